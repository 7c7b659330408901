"""The extremes of a cycle, found on the motion itself. Torques are at one cycle a second."""

import math
from typing import NamedTuple

import numpy as np

from geometry.base.arrays import Floats
from geometry.numerics.sampling import crossings, maxima
from synthesis.elements.unloader_cam.groove import Survey
from synthesis.elements.unloader_cam.rolling import Rolling

_DEGREE = 1 / 180
"""Of the drive shaft, as a share of a stroke with no dwell."""
_INSTANT = 1e-4
"""A share of a stroke over which a mean is the value itself."""


class Peaks(NamedTuple):
    link_with: float
    drive_without: float
    drive_with: float
    contact_force: float


def peak_loads(survey: Survey, rolling: Rolling, inertias: tuple[float, float]) -> Peaks:
    """For the inertias of the load and the unloader.

    The torque that is left has two parts. That of a mismatched inertia follows the law. That of
    the splines' errors jumps at each knot, so it is a mean over the degree about each moment.
    """
    mechanism, (load, unloader) = survey.mechanism, inertias
    balanced, window = unloader / mechanism.inertia_ratio, _DEGREE * mechanism.stroke
    # A force with no bound has a mean all the same.
    step = window if mechanism.law.jumps_at_mid_stroke else _INSTANT * mechanism.stroke
    speed_errors = rolling.motion.cam_rate - mechanism.motion(rolling.phases).cam_rate

    def loads(phases: Floats) -> Floats:
        acceleration = mechanism.cam_acceleration(phases)
        ripple = balanced * rolling.mean_rate(speed_errors, phases, window)
        left = (load - balanced) * acceleration - ripple
        velocity_coefficient = mechanism.motion(phases).cam_rate / math.tau
        before, after = (mechanism.motion(phases + side * step / 2) for side in (-1, 1))
        on_follower = unloader * (after.follower_rate - before.follower_rate) / step
        force = np.hypot(balanced * acceleration, on_follower) / np.hypot(*mechanism.arms(phases))
        on_drive = velocity_coefficient * np.array([load * acceleration, left])
        return np.abs([left, *on_drive, force])

    return Peaks(*maxima(loads, survey.phases).values.tolist())


class Steepness(NamedTuple):
    pressure_angle: float
    """The worst in the middle half of the swing."""
    jam_angle: float
    """How far from an end of its swing the cam can jam."""
    jam_phase: float
    """The drive's angle about each end through which it can."""


def steepness(survey: Survey, jamming: float) -> Steepness:
    """`jamming` is the pressure angle beyond which friction holds the roller."""
    mechanism = survey.mechanism

    def from_end(phases: Floats) -> Floats:
        half = mechanism.swing / 2
        return np.asarray(half - np.abs(mechanism.motion(phases).cam - half))

    def excess(phases: Floats) -> Floats:
        return mechanism.pressure_angle(phases) - jamming

    first = crossings(lambda k: mechanism.law.position(k) - 0.25, np.linspace(0, 0.5, 65))[0]
    middle = mechanism.stroke * np.linspace(first, 1 - first, 129)
    strokes = maxima(lambda at: mechanism.pressure_angle(np.array([at, at + 0.5])), middle)
    edges = crossings(excess, survey.phases)
    bounds = np.concatenate([[0], edges, [1]])
    jammed = excess(bounds[:-1] + np.diff(bounds) / 2) > 0
    reach = from_end(np.append(edges, survey.phases[excess(survey.phases) > 0])).max(initial=0)
    return Steepness(
        float(strokes.values.max()), float(reach), math.pi * float(np.diff(bounds) @ jammed)
    )
