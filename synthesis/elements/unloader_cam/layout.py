"""Places the follower, and refuses a layout whose groove cannot be cut."""

import math

import numpy as np

from geometry.base.errors import InputError, NoSolutionError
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
        raise NoSolutionError(
            f"unloader_swing: {cause} Make it at most {ANGLE.at_most(most)}, or make cam_radius "
            "larger beside the arm.",
            "unloader_swing",
            "cam_radius",
        )
    if room >= inputs.unloader_swing:
        share = (room - inputs.unloader_swing) / (mechanism.coasting_rate * mechanism.stroke)
        most = math.pi * share / (1 + share)
        raise NoSolutionError(f"dwell: {cause} Make it at most {ANGLE.at_most(most)}.", "dwell")
    if inputs.centre_distance:
        if not abs(arm - radius) < inputs.centre_distance < arm + radius:
            cause = "the arm cannot reach the groove from there."
        try:
            place_follower(inputs.replaced({"centre_distance": None}), law)
        except NoSolutionError as error:
            raise InputError(
                f"centre_distance: {cause} Set it to auto, and then change {error}",
                "centre_distance",
                *error.inputs,
            ) from None
        square = LENGTH.show(math.hypot(arm, radius))
        raise InputError(
            f"centre_distance: {cause} Make it about {square}, or auto.", "centre_distance"
        )
    wanted = min(_LEAST_ANGLE + mechanism.travel / 2, math.pi / 4)
    if middle < wanted:
        least = LENGTH.at_least(arm * math.tan(wanted))
        raise NoSolutionError(f"cam_radius: {cause} Make it at least {least}.", "cam_radius", "arm")
    raise NoSolutionError(f"dwell: {cause} Make it {ANGLE.show(0)}.", "dwell", "unloader_swing")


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
        raise NoSolutionError(
            f"roller_diameter: the roller would {cause}. "
            f"Make it at most {LENGTH.at_most(2 * most)}.",
            "roller_diameter",
        )
    raise NoSolutionError(
        f"cam_radius: even the smallest roller would {cause}. Make cam_radius, arm and any "
        f"centre_distance at least {math.ceil(diameter / 2 / most * 1.01)} times as large.",
        "cam_radius",
        "arm",
    )
