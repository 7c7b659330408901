"""Places the follower, and refuses a layout whose groove cannot be cut."""

import math

import numpy as np

from geometry.base.errors import InputError, NoSolutionError
from geometry.base.messages import Message, named
from geometry.base.units import ANGLE, LENGTH
from synthesis.elements.unloader_cam.groove import Survey
from synthesis.elements.unloader_cam.inputs import LEAST_ROLLER, LEAST_SWING, UnloaderInputs
from synthesis.elements.unloader_cam.laws import Law
from synthesis.elements.unloader_cam.mechanism import Follower, Mechanism

_LEAST_ANGLE = math.radians(5)
"""Between the arm and the line of centres, beyond which the groove would fold over itself."""
_ROLLER_SHARE = 0.7
"""Of the groove's least distance from the cam's axis. The rest is left for the shaft and hub."""


def place_follower(inputs: UnloaderInputs, law: Law) -> Mechanism:
    arm, radius = inputs.arm, inputs.cam_radius
    follower = Follower(inputs.centre_distance or math.hypot(arm, radius), arm)
    middle = float(follower.angle_at(np.array(radius)))
    mechanism = Mechanism(
        law, inputs.swing, inputs.unloader_swing, inputs.dwell / math.tau, follower, middle
    )
    room = 2 * (min(middle, math.pi - middle) - _LEAST_ANGLE)
    if mechanism.travel <= room * (1 + 1e-9):
        return mechanism

    cause = (
        f"the follower travels {ANGLE.show(mechanism.travel, digits=4)} and would come within "
        f"{ANGLE.show(_LEAST_ANGLE)} of the line of centres, where the groove folds over itself."
    )
    if (most := inputs.unloader_swing * room / mechanism.travel) >= LEAST_SWING:
        raise NoSolutionError.of(
            ("unloader_swing", "cam_radius"),
            f"{cause} Make it at most {ANGLE.at_most(most)}, or make "
            + named("cam_radius")
            + " larger beside the arm.",
        )
    if room >= inputs.unloader_swing:
        share = (room - inputs.unloader_swing) / (mechanism.coasting_rate * mechanism.stroke)
        most = math.pi * share / (1 + share)
        raise NoSolutionError.of("dwell", f"{cause} Make it at most {ANGLE.at_most(most)}.")
    if inputs.centre_distance:
        if not abs(arm - radius) < inputs.centre_distance < arm + radius:
            cause = "the arm cannot reach the groove from there."
        try:
            place_follower(inputs.replaced({"centre_distance": None}), law)
        except NoSolutionError as error:
            raise InputError.of(
                ("centre_distance", *error.inputs),
                Message("{} Set it to auto, and then change {}", cause, error),
            ) from None
        square = LENGTH.amount(math.hypot(arm, radius))
        raise InputError.of("centre_distance", f"{cause} Make it about " + square + ", or auto.")
    wanted = min(_LEAST_ANGLE + mechanism.travel / 2, math.pi / 4)
    if middle < wanted:
        least = LENGTH.at_least(arm * math.tan(wanted))
        raise NoSolutionError.of(("cam_radius", "arm"), f"{cause} Make it at least " + least + ".")
    raise NoSolutionError.of(("dwell", "unloader_swing"), f"{cause} Make it {ANGLE.show(0)}.")


def check_roller(survey: Survey, diameter: float) -> None:
    """The outer wall carries the load, so the roller may not undercut it."""
    by_hub = _ROLLER_SHARE * float(np.abs(survey.points).min())
    if diameter / 2 <= by_hub and survey.has_outer_wall(diameter / 2):
        return
    most = min(by_hub, 0.97 * survey.outer_radius, diameter / 2)
    while most > LEAST_ROLLER / 4 and not survey.has_outer_wall(most):
        most *= 0.95
    cause = (
        "run into the cam's hub" if most == by_hub else "undercut the outer wall, which drives it"
    )
    if 2 * most >= LEAST_ROLLER:
        raise NoSolutionError.of(
            "roller_diameter",
            Message("the roller would {}. Make it at most {}.", cause, LENGTH.at_most(2 * most)),
        )
    raise NoSolutionError.of(
        ("cam_radius", "arm"),
        Message(
            "even the smallest roller would {}. Make {cam_radius}, arm and any "
            "{centre_distance} at least {} times as large.",
            cause,
            math.ceil(diameter / 2 / most * 1.01),
        ),
    )
