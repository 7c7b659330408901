from urllib.parse import quote

import numpy as np
import pytest
from numpy.testing import assert_allclose

from geometry.errors import InputError
from geometry.linkage.circuit import Circuit
from tests.mechanism_files import PMKS_SLIDER, TURNS, read, tracks, turned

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
    assert Circuit(linkage).duration == pytest.approx(60 / abs(rpm))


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


def test_a_rack_and_a_target_shape_are_listed():
    _, notes = read("ts=h60v4\nmech=\nground a R 0 0\na b G 0 4\nground b P 0 6 0")
    assert "gear joint J2 is left out" in notes and "target shape" in notes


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
        ("https://app.pmksplus.com/?0P.TY.K", r"PMKS\+"),
    ],
)
def test_text_that_cannot_be_read_says_why(text, reason):
    with pytest.raises(InputError, match=reason):
        read(text)
