import math
from dataclasses import replace

import numpy as np
import pytest

from geometry.analysis import measures
from geometry.analysis.extremes import excursions, greatest, least
from geometry.analysis.transmission import transmission_angles
from geometry.solver.circuit import Circuit
from geometry.solver.programs import Cycle
from geometry.solver.route import Event
from tests.linkages import build, example

FOUR_BAR = build({"O": 0, "A": 30j, "B": 90 + 60j, "Q": 100}, "OQ", "OA AB QB", "OA")


def test_one_circuit_runs_to_any_clock():
    circuit = Circuit(FOUR_BAR)
    place, speed, acceleration = measures.point_motion("A")
    for duration in (0.01, 4, 3600):
        motion, spin = Cycle(circuit, duration=duration).frames(12), math.tau / duration
        crank = 0.03j * np.exp(1j * spin * motion.times)
        assert motion.times == pytest.approx(np.arange(12) * duration / 12)
        assert place.samples(motion) == pytest.approx(crank)
        assert speed.samples(motion) == pytest.approx(1j * spin * crank)
        assert acceleration.samples(motion) == pytest.approx(-(spin**2) * crank)


def test_a_pose_carries_a_links_points_from_where_they_are_drawn():
    linkage = example("hoecken")
    motion = Cycle(Circuit(linkage)).at(np.array([0.3, 2.9]))
    turn, shift = motion.pose("coupler")
    assert np.abs(turn) == pytest.approx(1)
    for joint in linkage.links["coupler"]:
        assert turn * linkage.joints[joint] + shift == pytest.approx(motion.points[joint])


def test_extremes_come_with_their_times_and_not_from_the_frames():
    """The transmission angle is least, and the rocker at its ends, where links lie in line."""
    circuit = Circuit(FOUR_BAR)
    motion, coupler, rocker = Cycle(circuit).frames(2), *(FOUR_BAR.distance("B", j) for j in "AQ")
    found = least(motion, [transmission_angles(circuit)["B"]])
    cosine = (coupler**2 + rocker**2 - 0.07**2) / (2 * coupler * rocker)
    assert (*found.values, *found.parameters) == pytest.approx((math.acos(cosine), 3))
    reach = coupler + np.array([-0.03, 0.03])
    swing = np.ptp(np.arccos((0.1**2 + rocker**2 - reach**2) / (0.2 * rocker)))
    angle = measures.motion_of(FOUR_BAR, "QB")[0]
    assert excursions(motion, [angle]).values.sum() == pytest.approx(swing, rel=1e-5)
    left = measures.point_motion("A")[0].components[0].then(np.negative)
    assert np.ravel(greatest(motion, [left])) == pytest.approx([0.03, 1])


def test_a_parallelograms_events_are_its_two_change_points():
    linkage = replace(FOUR_BAR, joints={**FOUR_BAR.joints, "B": 0.1 + 0.03j})
    times, kinds = zip(*Cycle(Circuit(linkage)).events, strict=True)
    assert times == pytest.approx((1, 3), abs=1e-5) and kinds == (Event.CHANGE,) * 2
