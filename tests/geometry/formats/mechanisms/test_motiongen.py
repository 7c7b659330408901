import pytest
from numpy.testing import assert_allclose

from geometry.base.errors import InputError
from geometry.solver.circuit import Circuit
from geometry.solver.programs import cycle_time
from tests.mechanism_files import MOTIONGEN_FOUR_BAR, motiongen, read, rocker_pin, tracks

POINTS, LINKS = MOTIONGEN_FOUR_BAR


@pytest.mark.parametrize(("actuator", "way"), [({}, 1), ({"from": "j1", "to": "j3"}, -1)])
def test_a_four_bar_turns_its_crank_against_the_ground(actuator, way):
    linkage, notes = read(motiongen(POINTS, LINKS, actuator))
    assert_allclose(tracks(linkage)["C"], rocker_pin(way), atol=1e-6)
    assert cycle_time(Circuit(linkage)) == pytest.approx(5)
    assert "so cm was taken" in notes and f"{12 * way} rpm" in notes and "eft out" not in notes


def test_the_unit_is_that_of_its_settings_unless_one_is_chosen():
    text = motiongen(POINTS, LINKS, unit="inch")
    assert read(text)[0].distance("A", "B") == pytest.approx(0.0508)
    assert read(text, units="mm")[0].distance("A", "B") == pytest.approx(0.002)


def test_links_at_a_welded_joint_are_one():
    links = (0, 3), (0, 1), (1, 4), (4, 2), (2, 3)
    linkage, _ = read(motiongen((*POINTS, 6j), links, welded=[4]))
    assert_allclose(tracks(linkage)["C"], rocker_pin(), atol=1e-6)


def test_limits_and_a_synthesis_task_are_said_to_be_left_out():
    text = motiongen(POINTS, LINKS, {"min": 20, "max": 120}).replace('"poses": []', '"poses": [1]')
    _, notes = read(text)
    assert "20 to 120, are left out" in notes and "synthesis task" in notes


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (motiongen(POINTS, LINKS, slots=[{}]), "MotionGen file with slots"),
        (motiongen(POINTS, LINKS, {"type": "linear"}, cylinders=[{}]), "cylinders and linear"),
        (motiongen(POINTS[:3], LINKS), "not in the file"),
        ("https://motiongen.invalid/share/12", "address of MotionGen"),
    ],
    ids=lambda value: value if len(value) < 30 else "",
)
def test_what_cannot_be_read_is_refused_by_name(text, reason):
    with pytest.raises(InputError, match=reason):
        read(text)
