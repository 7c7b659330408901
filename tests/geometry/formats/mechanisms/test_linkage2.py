import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from geometry.base.errors import InputError
from geometry.mechanism.skeleton import Fault
from geometry.solver.circuit import Circuit
from geometry.solver.programs import cycle_time
from tests.mechanism_files import (
    DOT,
    TURNS,
    anchor,
    connector,
    link,
    linkage2,
    meeting,
    motor,
    ratio,
    read,
    slider_crank,
    tracks,
    turned,
)


@pytest.mark.parametrize(("rpm", "y"), [(15, 0), (-30, 0), (15, 0.0001)])
def test_a_slider_crank_has_its_size_speed_and_direction(rpm, y):
    linkage, _ = read(slider_crank(rpm=rpm, y=y))
    pin = 25.4j * np.exp(-1j * np.sign(rpm) * TURNS)
    found = tracks(linkage)
    assert_allclose(found["B"], pin, atol=1e-4)
    assert_allclose(found["C"], pin.real + np.sqrt(10 * 25.4**2 - pin.imag**2), atol=1e-4)
    assert cycle_time(Circuit(linkage)) == pytest.approx(60 / abs(rpm))


def test_a_slider_well_off_its_guide_is_imported_as_drawn():
    with pytest.raises(Fault, match="from its guide"):
        Circuit(read(slider_crank(y=20))[0])


@pytest.mark.parametrize(
    ("rpm", "offset", "ends", "first"),
    [
        (15, 0, (-60, 0), -1),
        (-15, 20, (-20, 40), 1),
        (15, 20, (-40, 20), -1),
        (15, 100, (-40, 20), 1),
    ],
)
def test_an_oscillating_input_sweeps_its_angle_from_its_offset(rpm, offset, ends, first):
    linkage, _ = read(slider_crank(rpm=rpm, limitangle=60, startoffset=offset))
    angles = np.degrees(turned(tracks(linkage, 720)["B"], 0))
    assert (angles.min(), angles.max()) == pytest.approx(ends, abs=0.01)
    assert np.sign(angles[5]) == first
    assert cycle_time(Circuit(linkage)) == pytest.approx(120 / (15 * 6))


@pytest.mark.parametrize(("cpm", "offset", "ends"), [(10, 0, (0, 48)), (-10, 12, (-36, 12))])
def test_an_actuator_has_its_throw_offset_and_direction(cpm, offset, ends):
    ram = link(1, 2, 1, actuator=True, throw=48, cpm=cpm, startoffset=offset)
    linkage, _ = read(
        linkage2(anchor(0, 0), connector(1, 96j), anchor(2, 200 + 96j), link(0, 0, 1), ram)
    )
    found = tracks(linkage, 720)
    extension = abs(found["B"] - found["C"]) / DOT - 200
    assert (extension.min(), extension.max()) == pytest.approx(ends, abs=0.01)
    assert np.sign(extension[5]) == np.sign(cpm)
    assert cycle_time(Circuit(linkage)) == pytest.approx(6)


def test_an_actuator_on_an_input_turns_while_it_extends():
    ram = link(0, 1, 0, actuator=True, throw=50, cpm=15)
    linkage, notes = read(linkage2(motor(0, 0), connector(1, 100), ram))
    tip = tracks(linkage)["B"] / DOT
    assert_allclose(tip, (125 - 25 * np.cos(TURNS)) * np.exp(-1j * TURNS), atol=1e-5)
    assert "ease in and out" in notes


def test_a_slider_on_a_moving_guide_swings_it():
    parts = motor(0, 0), connector(1, 30, 2, 3), anchor(2, -40j), connector(3, 90 + 80j)
    found = tracks(read(linkage2(*parts, link(0, 0, 1), link(1, 2, 3)))[0])
    towards = 30 * np.exp(-1j * TURNS) + 40j
    assert_allclose(found["D"] / DOT, -40j + 150 * towards / abs(towards), atol=1e-6)


def test_a_yoke_through_two_anchored_sliders_moves_harmonically():
    yoke = connector(2, -50j), connector(3, 50j), connector(4, 60), connector(5, 300)
    rails = anchor(6, 120, 4, 5), anchor(7, 200, 4, 5), link(2, 6), link(2, 7)
    parts = motor(0, 0), connector(1, 30j, 2, 3), *yoke, *rails, link(0, 0, 1), link(1, 2, 3, 4, 5)
    linkage, notes = read(linkage2(*parts))
    assert_allclose(tracks(linkage)["F"] / DOT, 300 + 30 * np.sin(TURNS), atol=1e-5)
    assert not notes


def test_a_pin_in_a_curved_slot_keeps_to_its_arc():
    slot = (
        anchor(3, 40 + 80j),
        anchor(4, 160 + 80j),
        connector(2, 100 + 100j, 3, 4, slideradius=-100),
    )
    linkage, notes = read(
        linkage2(motor(0, 0), connector(1, 20), *slot, link(0, 0, 1), link(1, 1, 2))
    )
    expected = meeting(20 * np.exp(-1j * TURNS), 100, math.hypot(80, 100), 100)
    assert_allclose(tracks(linkage)["C"] / DOT, expected, atol=1e-6)
    assert "curved slot of C" in notes


@pytest.mark.parametrize(("kind", "sign"), [("gears", -1), ("chain", 1)])
def test_a_wheel_turns_the_link_fastened_to_it_by_the_ratio(kind, sign):
    wheels = link(0, 0, gear=True), link(1, 1, gear=True, fastenlink=2), link(2, 1, 2)
    parts = motor(0, 0), anchor(1, 100), connector(2, 130), *wheels
    found = tracks(read(linkage2(*parts, ratio(kind, (1, 1), (0, 0.333333))))[0])
    assert_allclose(turned(found["A rim"], 0), -3 * TURNS, atol=1e-7)
    assert_allclose(turned(found["C"], found["B"]), -sign * TURNS, atol=1e-7)


def test_a_planet_rolls_round_a_sun_that_is_fastened_to_an_anchor():
    wheels = link(0, 0, gear=True, fastenconnector=3), link(1, 1, gear=True, fastenlink=3)
    parts = motor(0, 0), connector(1, 90), connector(2, 60), anchor(3, -99), *wheels
    text = linkage2(*parts, link(2, 0, 1), link(3, 1, 2), ratio("gears", (0, 2), (1, 1)))
    nephroid = 90 * np.exp(-1j * TURNS) - 30 * np.exp(-3j * TURNS)
    assert_allclose(tracks(read(text)[0])["C"] / DOT, nephroid, atol=1e-5)


def test_an_input_turns_every_link_on_it():
    found = tracks(read(slider_crank(connector(5, 50), link(3, 0, 5)))[0])
    assert_allclose(found["F"] / DOT, 50 * np.exp(-1j * TURNS), atol=1e-7)


def test_speeds_that_would_never_repeat_are_rounded_with_a_note():
    linkage, notes = read(slider_crank(motor(5, -200, 30.01), connector(6, -250), link(3, 5, 6)))
    assert cycle_time(Circuit(linkage)) == pytest.approx(4)
    assert "ratio 2 in place of 2.00067" in notes


def test_drawings_are_listed_but_a_fastened_pen_is_traced():
    drawing = (
        connector(5, 9, layer=1),
        connector(6, 7j, layer=1),
        link(3, 5, 6, layer=1, name="rule"),
    )
    pen = connector(7, 48j, layer=1, draw=True, fasten=0)
    rest = "<spring/><background>AAAA</background>", '<selected><connector id="-99"/></selected>'
    linkage, notes = read(slider_crank(*drawing, pen, *rest, connector(8, 5j), link(4, 8)))
    assert list(linkage.joints) == list("ABCDEH")
    assert_allclose(tracks(linkage)[linkage.tracer], 12.7j * np.exp(-1j * TURNS), atol=1e-7)
    for item in ("'F' and 'G'", "'rule'", "'spring'", "background picture", "point 'I'"):
        assert item in notes


def test_malformed_xml_is_repaired_and_names_stay_distinct():
    names = ['5" <arm> & co', "b", "B", "tab\there\x07", "Größe", "x" * 300, "x" * 301]
    points = [anchor(5 + n, 10 * n - 99, name=name) for n, name in enumerate(names)]
    text = (
        slider_crank(*points).replace('" y=', '"y=').replace('Link id="1"', 'Link name="A" id="1"')
    )
    linkage, _ = read(text.encode("cp1252"))
    assert list(linkage.joints)[5:10] == ['5" <arm> & co', "b 2", "B 3", "tab here", "Größe"]
    assert list(linkage.links) == ["link 1", "A 2"]
    assert len(linkage.joints) == 12


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (slider_crank(link(5, 0, 77)), "uses connector 77"),
        (slider_crank(connector(1, 5)), "two connectors have the id 1"),
        (slider_crank(rpm="fast"), "rpm of connector 0 is 'fast'"),
        (slider_crank(rpm="nan"), "out of range"),
        (slider_crank()[:-30], "damaged at line"),
        (linkage2(), "holds no mechanism"),
        ('<!DOCTYPE a [<!ENTITY e SYSTEM "other.txt">]><linkage2>&e;</linkage2>', "DOCTYPE"),
    ],
)
def test_a_damaged_file_is_refused_with_the_reason(text, reason):
    with pytest.raises(InputError, match=reason):
        read(text)


def test_oscillating_inputs_that_all_start_at_an_end_come_home():
    """A platform on three legs, which does not split into dyads."""
    parts = [link(9, 2, 5, 8)]
    for leg in range(3):
        way, key = np.exp(2j * np.pi * leg / 3), 3 * leg
        parts += motor(key, 200 * way, -15, limitangle=10), connector(key + 1, (140 + 90j) * way)
        parts += connector(key + 2, 50 * way), link(key, key, key + 1)
        parts.append(link(key + 1, key + 1, key + 2))
    found = tracks(read(linkage2(*parts))[0])
    assert_allclose(np.degrees(turned(found["B"], found["A"])), 5 - 5 * np.cos(TURNS), atol=1e-4)
    assert_allclose(abs(found["C"]), 50 * DOT, atol=1e-6)


def short_slot(ends, way=1):
    """A crank of 90 dots and a rod of 150, so the slider runs from 60 to 240."""
    slot = (anchor(key, end * way) for key, end in zip((3, 4), ends, strict=True))
    parts = motor(0, 0), connector(1, 90j * way), connector(2, 120 * way, 3, 4), *slot
    return linkage2(*parts, link(0, 0, 1), link(1, 1, 2))


@pytest.mark.parametrize(
    ("ends", "way", "travel", "slot", "measure"),
    [
        ((100, 180), 1, "15.9 to 63.5", "26.5 to 47.6", "in x"),
        ((180, 100), 1, "15.9 to 63.5", "26.5 to 47.6", "in x"),
        ((100, 180), -1j, "-63.5 to -15.9", "-47.6 to -26.5", "in y"),
        ((100, 180), 0.6 + 0.8j, "-10.6 to 37", "0 to 21.2", "along the slot from D"),
        ((0, 239.97), 1, "15.875 to 63.5", "0 to 63.492", "in x"),
    ],
)
def test_a_slider_that_leaves_its_slot_is_given_with_both_ranges(ends, way, travel, slot, measure):
    warning = f"C runs from {travel} mm, while its slot runs from {slot} mm, measured {measure}."
    assert warning in read(short_slot(ends, way))[1]


def test_a_slider_that_just_reaches_its_slots_ends_gets_no_warning():
    assert not read(short_slot((60, 240)))[1]


def test_a_slot_on_a_moving_link_is_measured_on_that_link():
    """The pin is from 400 - 300 to 400 + 300 dots from the lever's pivot."""
    parts = motor(0, 0), connector(1, 300, 2, 3), anchor(2, -400j), connector(3, 330 + 40j)
    _, notes = read(linkage2(*parts, link(0, 0, 1), link(1, 2, 3)))
    assert "B runs from 26.5 to 185.2 mm, while its slot runs from 0 to 145.5 mm" in notes


@pytest.mark.parametrize("limits", [(3, 4), (4, 3)])
def test_a_curved_slot_is_measured_along_its_arc(limits):
    ends = anchor(3, 72 + 96j), anchor(4, 128 + 96j)
    pin = connector(2, 100 + 100j, *limits, slideradius=100)
    parts = motor(0, 0), connector(1, 30), *ends, pin, link(0, 0, 1), link(1, 1, 2)
    rod, start = math.hypot(70, 100), math.atan2(96, 28)
    low, high = (
        (np.angle(meeting(0, 100, rod + crank, 100) - 100) - start) * 100 * DOT
        for crank in (30, -30)
    )
    assert f"C runs from {low:.1f} to {high:.1f} mm" in read(linkage2(*parts))[1]


def test_an_unknown_attribute_and_a_slider_that_cannot_slide_are_named():
    stuck = anchor(5, 200, 3, 4, friction=0.1, color=255)
    _, notes = read(slider_crank(stuck))
    assert "attribute 'friction' is left out" in notes and "slider 'F' is left out" in notes
