from urllib.parse import quote

import numpy as np
import pytest
from numpy.testing import assert_allclose

from geometry.base.errors import InputError
from geometry.solver.circuit import Circuit
from geometry.solver.programs import cycle_time
from tests.mechanism_files import (
    PLUS_JOINTS,
    PLUS_LINKS,
    TURNS,
    plus_joint,
    plus_link,
    pmks_plus,
    read,
    rocker_pin,
    tracks,
)

SITE = "https://pmksplus.invalid/?"
FOUR_BAR = pmks_plus(PLUS_JOINTS, PLUS_LINKS, digest=True)
CRANK = plus_joint("A", 0, "ig"), plus_joint("B", 1j)


def query(joints, links, settings="20,false,false,cm"):
    lines = ("".join(f"{line}\n" for line in part.split()) for part in (joints, links))
    return SITE + quote("j={}&l={}&f=&pp=&tp=&s=".format(*lines) + settings, safe="=&,")


OLD_JOINTS = "A,0,0,AB,R,t,0,0.1,t, B,0,2,AB|BC,R,f,0,0.1,f, C,6,5,BC|CD,R,f,0,0.1,f,"
OLD_JOINTS += " D,7,0,CD,R,t,0,0.1,f,"
OLD_LINKS = "AB,1,1,0,1,A|B,,l BC,1,1,3,3,B|C,,l CD,1,1,6,2,C|D,,l"


@pytest.mark.parametrize(
    ("text", "way"),
    [
        (FOUR_BAR, 1),
        (f"My rocker: <{SITE}{quote(FOUR_BAR)}> as promised.", 1),
        (f"{SITE}{pmks_plus(PLUS_JOINTS, PLUS_LINKS, clockwise=True)}&from=mail\r\n", -1),
        (query(OLD_JOINTS, OLD_LINKS), 1),
        (query(OLD_JOINTS.replace("0,0.1", "Null"), OLD_LINKS, "20,true,false,cm"), -1),
        (query(OLD_JOINTS, OLD_LINKS.replace(",1,1,", ",R,1,1,")), 1),
    ],
    ids=["file", "in a remark", "no digest", "query", "first query", "typed links"],
)
def test_each_form_gives_the_crank_rocker_with_its_unit_and_speed(text, way):
    linkage, notes = read(text)
    assert_allclose(tracks(linkage)["C"], rocker_pin(way), atol=1e-6)
    assert cycle_time(Circuit(linkage)) == pytest.approx(3)
    assert "unit" not in notes


@pytest.mark.parametrize(("unit", "crank"), [(0, 0.0508), (2, 2.0)])
def test_inches_and_metres_are_read(unit, crank):
    linkage, _ = read(pmks_plus(PLUS_JOINTS, PLUS_LINKS, unit=unit))
    assert linkage.distance("A", "B") == pytest.approx(crank)


def test_names_exact_places_and_a_joints_own_speed_are_kept():
    joints = plus_joint("A", 0, "ig", speed=-30, name="Main shaft"), *PLUS_JOINTS[1:]
    links = plus_link("AB", name="Crank"), *(plus_link(key, name="Bar") for key in ("BC", "CD"))
    text = pmks_plus(joints, links, extras="PJD~0~7.00025,KLAB~303e9f", digest=True)
    for spelling in (text, SITE + quote(text)):
        linkage, notes = read(spelling)
        assert (list(linkage.links), linkage.tracers) == (["Crank", "BC", "CD"], ("C",))
        assert linkage.distance("Main shaft", "D") == pytest.approx(0.0700025, abs=1e-12)
        assert linkage.drivers[0].speed == pytest.approx(-np.pi)
        assert not notes


@pytest.mark.parametrize(
    "text",
    [
        pmks_plus([*CRANK, plus_joint("C", 2.4, "pg")], [plus_link("AB"), plus_link("BC")]),
        pmks_plus(
            [*CRANK, plus_joint("C", 2.4), plus_joint("D", 2.4, "pg")],
            [plus_link("AB"), plus_link("BC"), plus_link("CD", "YP")],
        ),
        query(
            "A,0,0,AB,R,t,0,0.1,t, B,0,1,AB|BC,R,f,0,0.1,f, C,2.4,0,BC,P,t,0,0.1,f,",
            "AB,1,1,0,0,A|B,,l BC,1,1,0,0,B|C,,l",
        ),
    ],
    ids=["one joint", "pin and block", "query"],
)
def test_each_spelling_of_a_slider_gives_the_slider_crank(text):
    pin = 10j * np.exp(1j * TURNS)
    assert_allclose(tracks(read(text)[0])["C"], pin.real + np.sqrt(26**2 - pin.imag**2), atol=1e-5)


@pytest.mark.parametrize(("top", "overruns"), [(3, False), (0.5, True)])
def test_a_yoke_on_a_welded_slide_moves_harmonically_and_its_slot_has_ends(top, overruns):
    joints = plus_joint("B", 1, "p", slot="CD C D"), plus_joint("C", 1 - 2j, "pgw")
    text = pmks_plus(
        [CRANK[0], *joints, plus_joint("D", 1 + top * 1j)], [plus_link("AB"), plus_link("CD")]
    )
    linkage, notes = read(text)
    assert_allclose(tracks(linkage)["D"], 10 * np.cos(TURNS) + 10j * top, atol=1e-5)
    assert ("B runs from 10 to 30 mm, while its slot runs from 0 to 25 mm" in notes) == overruns


def test_welded_links_are_one():
    links = plus_link("AB"), plus_link("BEC", parts=("BE", "EC")), plus_link("CD")
    parts = plus_link("BE", "NR"), plus_link("EC", "aR")
    linkage, _ = read(pmks_plus([*PLUS_JOINTS, plus_joint("E", 6j, "w")], [*links, *parts]))
    assert list(linkage.links) == ["AB", "BEC", "CD"]
    assert_allclose(tracks(linkage)["C"], rocker_pin(), atol=1e-6)


@pytest.mark.parametrize("carries", [False, True])
def test_a_cylinder_keeps_its_piston_in_its_barrel_at_its_speed(carries):
    joints = [plus_joint("O", 0, "g"), plus_joint("C", 4j), plus_joint("G", 5 + 4j, "g")]
    joints += [plus_joint("N", 3 + 4j), plus_joint("P", 4 + 4j, "piw", slot="GN G N")]
    joints += [plus_joint("T", 2 + 5j)] * carries
    links = plus_link("OC"), plus_link("GN"), plus_link("PCT" if carries else "PC")
    linkage, notes = read(pmks_plus(joints, links))
    lengths = np.abs(tracks(linkage, 2000)["C"] - (50 + 40j))
    assert 40 < lengths.min() < 42 and 58 < lengths.max() < 60 and lengths[1] > 50
    assert 2 * np.ptp(lengths) / cycle_time(Circuit(linkage)) == pytest.approx(20, rel=1e-4)
    assert len(linkage.links) == (3 if carries else 1) and "No stroke is stored" in notes


def test_a_long_cylinder_stops_short_of_the_dead_points():
    """A boom of 10 mm, 50 mm from the mount, lets the cylinder go from 40 to 60 mm."""
    joints = [plus_joint("O", 0, "g"), plus_joint("C", 1j), plus_joint("G", 5, "g")]
    joints += [plus_joint("N", 1 + 0.8j), plus_joint("P", 3 + 0.4j, "piw", slot="GN G N")]
    linkage, _ = read(pmks_plus(joints, map(plus_link, ("OC", "GN", "PC"))))
    lengths = np.abs(tracks(linkage, 360)["C"] - 50)
    assert 40.2 < lengths.min() < 41 and 59 < lengths.max() < 59.8
    assert not Circuit(linkage).has_limit_positions


def test_two_machines_with_sliding_inputs_each_keep_their_stroke():
    joints, links = [], []
    for (o, c, g, n, p), x in (("OCGNP", 0), ("ocgnp", 10)):
        joints += [plus_joint(o, x, "g"), plus_joint(c, x + 4j), plus_joint(g, x + 5 + 4j, "g")]
        joints += [
            plus_joint(n, x + 3 + 4j),
            plus_joint(p, x + 4 + 4j, "piw", slot=f"{g}{n} {g} {n}"),
        ]
        links += map(plus_link, (o + c, g + n, p + c))
    linkage, _ = read(pmks_plus(joints, links))
    travels = [driver.travel for driver in linkage.drivers]
    assert_allclose(travels, [(-0.0095, 0.0095)] * 2, atol=1e-7)


def test_masses_forces_and_gears_are_said_to_be_left_out():
    links = plus_link("AB", mass=2), *PLUS_LINKS[1:]
    _, notes = read(pmks_plus(PLUS_JOINTS, links, ["2F,BC,F,0,0,Fe,0,Fe"], extras="G1~e30,JA"))
    assert "its masses, forces, gears and locks" in notes


def test_one_of_several_addresses_can_be_chosen():
    text = f"{SITE}{FOUR_BAR}\n\n{SITE}{pmks_plus(PLUS_JOINTS, PLUS_LINKS, unit=2)}"
    assert read(text, mechanism="2")[0].distance("A", "B") == pytest.approx(2)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (SITE + FOUR_BAR[:-20], "cut short or changed"),
        (FOUR_BAR.replace("B,0,VG", "B,0,VH"), "cut short or changed"),
        (pmks_plus(PLUS_JOINTS[:3], PLUS_LINKS), "joint 'D' that it lacks"),
        (pmks_plus(PLUS_JOINTS * 2, PLUS_LINKS), "has one twice"),
        (pmks_plus(PLUS_JOINTS, [plus_link("AB", "ZR")]), "kind of link"),
        (query("A,0,0", OLD_LINKS), "damaged joint"),
        (SITE + "pmks2:0123abcd.e30", r"newer form of PMKS\+"),
        ("joints\nid,x,y,links,type\nA,0,0,AB,R", r"early PMKS\+"),
    ],
    ids=lambda value: value if len(value) < 30 else "",
)
def test_an_address_that_cannot_be_read_says_why(text, reason):
    with pytest.raises(InputError, match=reason):
        read(text)
