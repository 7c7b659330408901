import cmath
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from geometry.assembly.parts_list import parts_list
from geometry.base.units import UnitSystem
from geometry.scene.parts import Part, Role
from geometry.shapes.profiles import Region, circle, polygon, rectangle, rounded_hull
from geometry.shapes.solids import Extrusion, Revolution
from geometry.shapes.volume import volume

MM = 1e-3


def plate(name, *joints, hole=4, thickness=3, level=0):
    points = [joint * MM for joint in joints]
    region = Region(rounded_hull(points, 6 * MM), tuple(circle(p, hole * MM / 2) for p in points))
    return Part(name, Extrusion(region, level * MM, (level + thickness) * MM), "#000000")


def rod(name, diameter, length, bore=0, role=Role.PIN):
    region = Region(circle(0.3, diameter * MM / 2), (circle(0.3, bore * MM / 2),) * bool(bore))
    return Part(name, Extrusion(region, 0, length * MM), "#000000", role=role)


def box(low, high, bottom, top, placement=None):
    placement = np.eye(4) if placement is None else placement
    return Extrusion(Region(rectangle(low, high)), bottom, top, placement)


def turned(*vector):
    placement = np.eye(4)
    placement[:3, :3] = Rotation.from_rotvec(vector).as_matrix()
    return placement


def test_a_bar_has_its_blank_its_holes_and_its_volume():
    (item,) = parts_list([plate("crank", 5 + 5j, 5 + 5j + cmath.rect(40, 0.7))])
    assert (item.kind, item.size()) == ("plate", "52 × 12 × 3 mm, 2 holes Ø4, 40 apart")
    assert item.size(UnitSystem.INCH) == "2.047 × 0.472 × 0.118 in, 2 holes Ø0.157, 1.575 apart"
    assert item.volume == pytest.approx((40 * 12 + math.pi * (36 - 8)) * 3 * MM**3, rel=1e-5)


def test_pins_and_spacers_have_their_diameters_and_length():
    steps = np.array([0, 20, 20 + 4j, 18 + 4j, 18 + 2.5j, 2.5j]) * MM
    headed = Part("pin B", Revolution(Region(polygon(*steps))), "#000000", role=Role.PIN)
    items = parts_list([rod("spacer", 8, 1.5, 4.2, Role.SPACER), rod("pin A", 4, 12), headed])
    sizes = ["Ø4 × 12 mm", "Ø5 × 20 mm, head Ø8", "Ø8 × 1.5 mm, bore Ø4.2"]
    assert [item.size() for item in items] == sizes
    assert items[1].volume == pytest.approx(math.pi * (2.5**2 * 18 + 4**2 * 2) * MM**3)


def test_plates_that_are_turned_flipped_or_raised_are_one_item():
    joints = np.array([0, 50, 12 + 30j])
    copies = [joints, joints * cmath.rect(1, 2) + 70j, joints.conj()]
    (item,) = parts_list(plate(f"link {n}", *each, level=4 * n) for n, each in enumerate(copies))
    assert (item.quantity, item.name) == (3, "link 0, 1, 2")


@pytest.mark.parametrize(
    "other",
    [
        plate("b", 0, 15, 50.01),
        plate("b", 0, 15.01, 50),
        plate("b", 0, 15, 50, hole=4.01),
        plate("b", 0, 15, 50, thickness=3.01),
    ],
)
def test_a_hundredth_of_a_millimetre_makes_another_item(other):
    assert len(parts_list([plate("a", 0, 15, 50), other])) == 2


def test_a_left_hand_body_is_not_grouped_with_a_right_hand_one():
    def bracket(hand, placement=None):
        arms = [(0, 5 + 1j, 0, 1), (0, 1 + 3j, 0, 1), (4, 5 + 1j, 0, 2)]
        solids = (box(a, b, *sorted([hand * z, hand * top]), placement) for a, b, z, top in arms)
        return Part(f"hand {hand}", tuple(solids), "#000000")

    items = parts_list([bracket(1), bracket(-1), bracket(1, turned(1, 2, 0.5))])
    assert [item.quantity for item in items] == [2, 1]


def test_long_lists_of_names_are_shortened():
    def name(names, role=Role.PIN):
        return parts_list(rod(each, 4, 9, role=role) for each in names)[0].name

    assert name(f"pin {n}" for n in range(1, 31)) == "pin 1 to 30"
    assert name(f"pin J{n}" for n in range(30)).endswith("J10, J11 and 18 more")
    spacers = [
        replace(rod(f"spacer {n} on {pin}", 4, 9, role=Role.PIN), listed_as=f"spacer on {pin}")
        for n, pin in ((1, "A"), (2, "A"), (1, "B"))
    ]
    assert parts_list(spacers)[0].name == "spacer on A, B"


def test_what_solids_share_counts_once():
    """Two like cylinders that cross at a right angle share Steinmetz's 16 r³ / 3."""
    disc = Region(circle(0, 1))
    cross = Extrusion(disc, -2, 2), Extrusion(disc, -2, 2, turned(math.pi / 2, 0, 0))
    assert volume(cross) == pytest.approx(8 * math.pi - 16 / 3, abs=16 / 3 * 1e-3)
    assert volume([box(0, 2 + 1j, 0, 1)] * 3) == pytest.approx(2)


@pytest.mark.slow
def test_every_real_part_of_a_tool_is_listed_once_with_a_size(design):
    items = parts_list(design.scene.parts)
    listed = [part for item in items for part in item.parts]
    real = [part for part in design.scene.parts if not part.illustrative]
    assert sorted(map(id, listed)) == sorted(map(id, real))
    assert [item.number for item in items] == list(range(1, len(items) + 1))
    assert all(" × " in item.size() and "nan" not in item.size() for item in items)
