"""The pens and properties, without the window."""

import math
import random

import pytest

import linkwright
from app.editor.pens import PENS
from app.editor.picker import Picker
from app.editor.properties import Turning, sections
from app.project.examples import EXAMPLES
from geometry.base.fields import Choice, Number
from geometry.formats.linkage_json import dump_linkage, load_linkage
from geometry.mechanism.edit import dimensions, topology
from geometry.mechanism.edit.topology import Item
from geometry.mechanism.elements.driver import Driver
from geometry.mechanism.linkage import EMPTY
from geometry.scene.strokes import Viewing
from geometry.shapes.meshes import mesh
from synthesis.core.registry import TOOLS
from tests.linkages import build, changed, example

DOT, GRID = 5e-4, 0.01


def test_a_point_snaps_to_a_joint_a_link_the_grid_and_a_round_angle():
    picker = Picker(build({"O": 0, "A": 101 + 3j}, "O", "OA"), DOT, GRID)
    assert picker.spot(0.099 + 0.005j).joint == "A"
    assert picker.spot(0.051 + 0.003j).point == pytest.approx(0.0505 + 0.0015j)
    assert picker.spot(0.0411 + 0.0592j).point == 0.04 + 0.06j
    assert picker.spot(0.0445 + 0.0762j, anchor=0j).point == pytest.approx(
        0.088 * (0.5 + 0.75**0.5 * 1j)
    )
    assert Picker(EMPTY, DOT, 0).spot(0.0411 + 0.0592j).point == 0.0411 + 0.0592j


def set_property(linkage, item, label, value):
    properties = (each for section in sections(linkage, item) for each in section.properties)
    return next(each for each in properties if each.field.label == label).apply(value)


def test_a_motor_that_is_set_to_rocking_keeps_clear_of_a_limit_position():
    """This crank stands at 53.1 deg, and meets its limit at acos(0.8), which is 36.9 deg."""
    joints = {"O": 0, "A": 60 + 80j, "B": 20 + 80j, "Q": 80}
    chebyshev = build(joints, "OQ", "OA AB QB", "OA")
    rocks = set_property(chebyshev, Item(Driver.group, 0), "Motion", Turning.ROCKING)
    design = linkwright.solve("linkage", linkage=rocks)
    ends = [design.figures[f"driver_{end}"].to("deg") for end in ("from", "to")]
    assert math.degrees(math.acos(0.8)) + 2 < ends[0] < 45 and ends[1] == pytest.approx(83)
    assert not any("limit position" in warning for warning in design.warnings)


def random_edit(linkage, rng):
    def somewhere():
        joints = list(linkage.joints.values())
        a, b = rng.choices(joints, k=2) if joints else (0, 0)
        return rng.choice(
            [a, a, (a + b) / 2, complex(rng.randint(-3, 12), rng.randint(-3, 9)) / 100]
        )

    kind, everything = rng.random(), topology.items(linkage)
    if kind < 0.45 or not everything:
        pen = rng.choice([pen for pen in PENS.values() if pen.build])
        spots = [
            Picker(linkage, DOT, GRID).spot(somewhere()) for _ in range(len(pen.prompts) + pen.open)
        ]
        distinct = len({spot.point for spot in spots}) == len(spots)
        return pen.build(linkage, spots)[0] if distinct else linkage
    item, joint, other = rng.choice(everything), *rng.choices(list(linkage.joints), k=2)
    if kind < 0.55:
        return topology.remove(linkage, [item])
    if kind < 0.6:
        return topology.merged(linkage, joint, other) if joint != other else linkage
    if kind < 0.7:
        return rng.choice(
            [dimensions.moved_by_hand, lambda k, j, p: dimensions.dragged(k, {j: p})]
        )(linkage, joint, somewhere())
    properties = [each for section in sections(linkage, item) for each in section.properties]
    if not properties:
        return linkage
    chosen = rng.choice(properties)
    if chosen.lock and kind < 0.78:
        return changed(linkage, locks=topology.toggled(linkage.locks, chosen.lock, True))
    if isinstance(chosen.field, Choice):
        return chosen.apply(rng.choice(list(chosen.field.options)))
    if isinstance(chosen.field, Number):
        value = (chosen.value or 0.02) * rng.choice([0.5, 0.9, 1.2, 3])
        chosen.field.check(value)
        return chosen.apply(value)
    return chosen.apply(rng.choice(["A", "é <b>", "link 1"]))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(13))
def test_random_edits_give_a_linkage_that_shows_and_saves_or_a_refusal(seed):
    rng, tool = random.Random(seed), TOOLS["linkage"]
    linkage = [EMPTY, *map(example, EXAMPLES)][seed % 13]
    edited = 0
    for _ in range(12):
        try:
            linkage = random_edit(linkage, rng)
        except linkwright.LinkwrightError:
            continue
        edited += 1
        scene = tool.solve(tool.inputs(linkage=linkage, frames=12)).scene
        scene.draw(0, Viewing(scene.fit(800, 600)[1]))
        assert all(len(mesh(part.body()).triangles) for part in scene.parts)
        assert load_linkage(dump_linkage(linkage, exact=True)) == linkage
    assert edited >= 4
