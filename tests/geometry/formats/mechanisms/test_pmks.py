from urllib.parse import quote

import numpy as np
import pytest
from numpy.testing import assert_allclose

from geometry.base.errors import InputError
from geometry.solver.circuit import Circuit
from geometry.solver.programs import cycle_time
from tests.mechanism_files import (
    PMKS_FOUR_BAR,
    PMKS_SLIDER,
    TURNS,
    pmks_json,
    read,
    rocker_pin,
    tracks,
    turned,
)

IN_ADDRESS = PMKS_SLIDER.replace("\n", "|").replace(",", " ")


@pytest.mark.parametrize(
    ("text", "rpm"),
    [
        (PMKS_SLIDER, 10),
        (f"```\nlink,link,type,x,y\n{PMKS_SLIDER}```".replace(",10", ',"10,0"'), 10),
        (PMKS_SLIDER.replace("ground", "gnd").lower().replace(",", "\t").replace("10", "10,0"), 10),
        (f"set=s-20|e0.1\nmech=\n{PMKS_SLIDER}", -20),
        (f"A slider:\nhttp://pmks.invalid/pmks.html?set=f5|s30&mech={IN_ADDRESS}\nas sent", 30),
        (f"https://pmks.invalid/?mech={quote(IN_ADDRESS)}&set=s5", 5),
    ],
)
def test_text_and_addresses_give_the_slider_crank(text, rpm):
    linkage, _ = read(text)
    pin = 10j * np.exp(1j * np.sign(rpm) * TURNS)
    assert_allclose(tracks(linkage)["J3"], pin.real + np.sqrt(26**2 - pin.imag**2), atol=1e-5)
    assert cycle_time(Circuit(linkage)) == pytest.approx(60 / abs(rpm))


def test_flags_choose_the_input_and_the_traced_joints():
    linkage, notes = read(
        "ground a R 0 0 0 ffff\na b R 0 30 0 tfff\nb c R 40 10 0 ffff\nc ground R 40 0 0 ffft"
    )
    assert (linkage.drivers[0].joints, linkage.tracers) == (("J4", "J3"), ("J2",))
    assert "No input" not in notes


def test_a_block_on_the_ground_can_be_the_input():
    linkage, _ = read(PMKS_SLIDER.replace("-2,0", "-2,0,ffft"))
    slider = tracks(linkage, 360)["J3"].real
    assert linkage.drivers[0].linear
    assert 16 < slider.min() < 17 and 35 < slider.max() < 36


def test_gears_take_their_ratio_from_the_point_of_contact():
    found = tracks(read("ground a R 0 0\na b G 3.3333 0\nb ground R 10 0\na R 1 1\nb R 9 1")[0])
    assert_allclose(turned(found["J4"], 0), 2 * TURNS, atol=1e-7)
    assert_allclose(turned(found["J5"], 10), -TURNS, atol=1e-7)


def test_a_planet_in_a_ring_of_twice_its_size_draws_a_straight_line():
    linkage, notes = read("ground arm R 0 0\narm planet R 5 0\nplanet ground G 10 0\nplanet R 10 0")
    assert_allclose(tracks(linkage)["J4"], 10 * np.cos(TURNS), atol=1e-5)
    assert "J3 has inside teeth" in notes


def flagged(*flags):
    return "".join(
        f"{row},{flag}\n" for row, flag in zip(PMKS_FOUR_BAR.split(), flags, strict=True)
    )


@pytest.mark.parametrize(
    "text",
    [
        flagged("+--+", "+---", "+---", "+---"),
        flagged("0,tfft", "0,ffff", "tfff", "ffff"),
        flagged("True,False,false", "False", "0,True", ""),
        flagged("required,ffft", ",", "0,", "ffff"),
        "Four-bar of 2024\n" + PMKS_FOUR_BAR.replace("R,0,20", "R,\t0,20"),
        "name=rocker\ne=0.01\n" + PMKS_FOUR_BAR + "f=5\nd=0",
        'x?"mech=' + PMKS_FOUR_BAR.replace("\n", "|"),
        *(PMKS_FOUR_BAR.replace("ground", name, 1) for name in ("0", "GRND", "groud", "Ground2")),
    ],
)
def test_each_spelling_of_pmks_gives_the_crank_rocker(text):
    linkage, _ = read(text)
    assert_allclose(tracks(linkage)["J3"], rocker_pin(), atol=1e-6)
    assert cycle_time(Circuit(linkage)) == pytest.approx(6)


@pytest.mark.parametrize(
    ("text", "arm"),
    [
        (flagged("+---", "----", "----", "---+"), ("J4", "J3")),
        (flagged("---+", "----", "----", "---+"), ("J1", "J2")),
        (flagged("ffft", "ffff", "ffff", "ffff") + "d=3", ("J4", "J3")),
        ("D = 1\n" + PMKS_FOUR_BAR, ("J2", "J3")),
        ("rod R 9 9\n" + "\n".join(np.roll(PMKS_FOUR_BAR.split(), -2)), ("J2", "J3")),
    ],
)
def test_the_input_is_d_or_else_the_first_marked_or_else_the_first_of_two_links(text, arm):
    assert [driver.joints for driver in read(text)[0].drivers] == [arm]


def test_an_s_line_is_in_radians_a_second_and_says_so():
    linkage, notes = read(PMKS_FOUR_BAR + "s=-2.5")
    assert linkage.drivers[0].speed == pytest.approx(-2.5)
    assert "rad/s" in notes and "-23.87 rpm" in notes


@pytest.mark.parametrize("links", ["ground,block", "block,ground"])
@pytest.mark.parametrize(("angle", "pace"), [(0, 4), (180, 4), (0, -8)])
def test_a_sliding_input_has_its_speed_in_units_a_second(links, angle, pace):
    text = PMKS_SLIDER.replace("ground,block,P,24,-2,0", f"{links},P,24,-2,{angle}")
    linkage, _ = read(f"{text}d=3\ns={pace}")
    slider = tracks(linkage, 2000)["J3"].real
    assert 2 * np.ptp(slider) / cycle_time(Circuit(linkage)) == pytest.approx(abs(pace), rel=1e-4)
    assert np.sign(slider[1] - slider[0]) == np.sign(pace)


FOUR_BAR_JOINTS = (
    *(("ground crank", "R", 0), ("crank rod", "R", 20j)),
    *(("rod rocker", "R", 60 + 50j), ("rocker ground", "R", 70)),
)


@pytest.mark.parametrize(
    ("settings", "duration"),
    [
        ({}, 6),
        ({"InputSpeed": 20, "StartTime": 0, "EndTime": 3, "DrivingIndex": 0}, 3),
        ({"InputSpeed": 20, "StartTime": 0, "EndTime": 0.314, "AngleIncrement": "NaN"}, np.pi / 10),
    ],
)
def test_json_gives_the_crank_rocker_at_its_speed(settings, duration):
    linkage, notes = read(pmks_json(*FOUR_BAR_JOINTS, **settings))
    assert_allclose(tracks(linkage)["J3"], rocker_pin(), atol=1e-6)
    assert cycle_time(Circuit(linkage)) == pytest.approx(duration)
    assert "left out" not in notes


def test_json_names_its_input_by_index_and_its_unknown_keys_are_listed():
    linkage, notes = read(pmks_json(*FOUR_BAR_JOINTS, DrivingIndex=3, Gravity=1, TargetShape="h1"))
    assert linkage.drivers[0].joints == ("J4", "J3")
    assert "'Gravity'" in notes and "target shape" in notes


@pytest.mark.parametrize(
    ("angle", "answers"), [(np.radians(5), {}), (185, {}), (5, {"angles": "deg"})]
)
def test_a_slot_in_json_is_in_radians_unless_it_cannot_be(angle, answers):
    text = pmks_json(*FOUR_BAR_JOINTS[:2], ("ground rod", "RP", 60, angle))
    linkage, notes = read(text, **answers)
    offsets = (tracks(linkage)["J3"] - 60) / np.exp(1j * np.radians(5))
    assert np.ptp(offsets.real) > 30 and np.abs(offsets.imag).max() < 1e-6
    assert ("no unit of angle" in notes) == (not answers)


def test_gears_find_their_carrier_through_pins_that_coincide():
    """An arm takes a planet round a fixed ring, and the planet turns a sun: 1 + 9 / 3 to 1."""
    rows = "ground arm R 0 0|arm planet R 6 0|planet ground G 9 0|planet sun G 3 0"
    linkage, notes = read(f"{rows}|ground sun R 0 0|sun R 2 0")
    assert_allclose(turned(tracks(linkage)["J6"], 0), 4 * TURNS, atol=1e-7)
    assert "J5 coincides with J1" in notes


@pytest.mark.parametrize("slide", ["ground end RP", "ground end P", "end ground P"])
def test_a_roller_or_a_block_may_be_drawn_on_its_own_pin(slide):
    linkage, _ = read(f"ground crank R 0 0|crank rod R 0 10|rod end R 24 0|{slide} 24 0 0")
    pin = 10j * np.exp(1j * TURNS)
    assert_allclose(tracks(linkage)["J3"], pin.real + np.sqrt(26**2 - pin.imag**2), atol=1e-5)
    assert "J4" not in linkage.joints


RACK = "ground,pinion,R,0,0,0,ffft\npinion,rack,G,0,-20,0,ffff\nground,rack,P,40,-20,0,tfff\n"


@pytest.mark.parametrize(
    "text", [RACK, RACK.replace("pinion,rack", "rack,pinion"), RACK + "rack,R,9,-25\nd=2"]
)
def test_a_rack_is_said_not_to_be_modelled_and_its_pinion_turns(text):
    linkage, notes = read(text)
    assert "Racks are not modelled yet" in notes and "20 mm for each radian" in notes
    assert_allclose(tracks(linkage)["J2"], -20j * np.exp(1j * TURNS), atol=1e-6)


def test_a_rack_that_drives_other_links_is_kept_without_its_mesh():
    linkage, notes = read(RACK + "rack,rod,R,50,-20\nrod,arm,R,70,10\narm,ground,R,90,-9")
    assert "rack" in linkage.links and "The mesh is left out" in notes


def test_what_is_left_out_or_reinterpreted_is_named():
    more = "stub,rod,R,5,5,0,ffff,note\ngroundbar,brace,R,1,1\nbrace,ground,R,2,2\nw=3\ns=0"
    _, notes = read(f"ts=h60v4\nmech=\n{PMKS_FOUR_BAR}{more}")
    for item in ("target shape", "'stub'", "'note'", "'groundbar'", "'brace'", "'w'", "no speed"):
        assert item in notes


def test_one_of_several_addresses_can_be_chosen():
    text = f"x?mech={IN_ADDRESS}\nx?mech={IN_ADDRESS.replace('0 10', '0 7')}"
    assert "holds 2 mechanisms" in read(text)[1]
    assert read(text, mechanism="2")[0].distance("J1", "J2") == pytest.approx(0.007)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (PMKS_SLIDER + "rod,Q,1,2", "row 5 should be like"),
        (PMKS_SLIDER + "rod,R,,2,0", "row 5 should be like"),
        (PMKS_SLIDER + "rod,R,1,inf", "out of range"),
        (PMKS_SLIDER + "rod,R,1,5,2,5", "row 5 should be like"),
        (PMKS_FOUR_BAR.replace("R,0,0", "R,n/a,0"), "row 1 should be like"),
        (PMKS_SLIDER + "d=4", "makes joint 4 the input, but it has 4 joints"),
        (PMKS_SLIDER + "s=fast", "the speed is 'fast'"),
        (pmks_json(("ground a", "Q", 0)), "joint 1 needs the type"),
        (pmks_json(("ground a", "R", 0)).replace('"X": 0.0', '"X": []'), r"Joints\.0\.X"),
        ("https://app.pmksplus.com/?0P.TY.K", r"PMKS\+"),
    ],
)
def test_text_that_cannot_be_read_says_why(text, reason):
    with pytest.raises(InputError, match=reason):
        read(text)
