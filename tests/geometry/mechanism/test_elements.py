"""What must hold for every kind of element, and for a body's frame."""

import cmath
from dataclasses import replace

import numpy as np
import pytest

from app.editor.pens import TOOLS
from geometry.assembly.fittings import FITTINGS
from geometry.formats.linkage_json import dump_linkage, load_linkage
from geometry.mechanism.body import Frame, MassProperties
from geometry.mechanism.edit import topology
from geometry.mechanism.edit.topology import Item, Kind
from geometry.mechanism.elements import kinds
from geometry.mechanism.elements.actuator import Actuator
from geometry.mechanism.elements.coupling import Coupling
from geometry.mechanism.elements.load import Load
from geometry.mechanism.elements.lock import Held, Lock
from geometry.mechanism.elements.motor import Motor
from geometry.mechanism.elements.pad import Pad
from geometry.mechanism.elements.slider import Slider
from geometry.mechanism.elements.spring import Spring
from geometry.scene.element_symbols import SYMBOLS
from geometry.solver.schedule import Schedule
from geometry.solver.system import System
from tests.linkages import build

SPECIMEN = build(
    {"O": 0, "A": 10 + 30j, "B": 90 + 60j, "Q": 100, "C": 50 + 45j, "D": 130 - 40j},
    "OQ",
    "OA AB QB QD CD",
    Motor("O", "A"),
    Motor("A", "B", (-0.4, 0.7), 2.0, effort=3.0),
    Actuator("O", "D", (-0.01, 0.02), -3.0),
    sliders=[Slider("C", ("A", "B"))],
    couplings=[Coupling(("O", "A"), ("Q", "D"), -2.5)],
    springs=[Spring(("A", "D"), 300.0, 0.05)],
    loads=[Load("B", 3 - 4j, 0.2)],
    pads=[Pad("C", 0.3)],
    locks=[Lock(Held.ANGLE, ("C", "D"))],
)
"""It has each kind. It cannot move, which its equations' derivatives do not mind."""


def test_every_kind_has_a_symbol_a_tool_and_hardware():
    assert len(kinds()) >= 8
    for table in (SYMBOLS, TOOLS, FITTINGS, map(type, SPECIMEN.elements)):
        assert set(table) == set(kinds())


@pytest.mark.parametrize("kind", kinds())
def test_a_kinds_jacobian_and_acceleration_terms_match_differences(kind):
    system, rng, step = System(SPECIMEN, Schedule(SPECIMEN)), np.random.default_rng(1), 1e-4
    rows, own = system.rows_of(kind), SPECIMEN.all(kind)
    assert len(rows) == sum(each.removes + bool(each.gains) for each in own)
    assert system.residuals(system.drawn[None])[0, rows] == pytest.approx(0, abs=1e-12)
    states = system.drawn + 0.05 * rng.normal(size=(20, system.unknowns))
    rates = rng.normal(size=states.shape)
    behind, here, ahead = (system.residuals(states + n * step * rates)[:, rows] for n in (-1, 0, 1))
    first = np.einsum("nij,nj->ni", system.jacobians(states), rates)[:, rows]
    assert first == pytest.approx((ahead - behind) / (2 * step), rel=1e-4, abs=1e-4)
    second = system.curvatures(states, rates)[:, rows]
    assert second == pytest.approx((ahead - 2 * here + behind) / step**2, rel=1e-4, abs=1e-4)


@pytest.mark.parametrize("kind", kinds())
def test_a_kind_reads_back_and_follows_its_joints(kind):
    linkage = replace(SPECIMEN, elements=tuple(SPECIMEN.all(kind)))
    assert load_linkage(dump_linkage(linkage, exact=True)) == linkage
    for joint in linkage.elements[0].joints:
        renamed = topology.renamed(linkage, Item(Kind.JOINT, joint), "new").elements[0]
        assert "new" in renamed.joints and joint not in renamed.joints
        assert (
            linkage.elements[0] not in topology.remove(linkage, [Item(Kind.JOINT, joint)]).elements
        )


def test_a_frame_outlives_the_joint_that_it_started_on_and_moves_with_its_body():
    masses = {"PAB": MassProperties(centre=0.03 + 0.01j)}
    before = build({"P": 10j, "A": 50j, "B": 40 + 50j}, "", "PAB", masses=masses)
    after = topology.remove(before, [Item(Kind.JOINT, "P")])
    assert after.bodies["PAB"].frame == Frame(0.01j, 1j)
    assert dump_linkage(after)["masses"][0]["centre"] == pytest.approx([-10, -10])
    turn = cmath.rect(1, 0.7)
    moved = after.with_joints({name: 0.2 + turn * at for name, at in after.joints.items()})
    assert moved.bodies["PAB"].centre == pytest.approx(0.2 + turn * (-0.01 + 0.04j))
