import cmath
import json
import math

import numpy as np
import pytest

import linkwright
from app.project.examples import EXAMPLES
from geometry.formats.linkage_json import dump_linkage, load_linkage
from geometry.mechanism.body import MassProperties
from geometry.mechanism.edit import dimensions, topology, transforms
from geometry.mechanism.edit.topology import Item, Kind
from geometry.mechanism.elements.lock import Held, Lock
from geometry.mechanism.elements.slider import Slider
from geometry.mechanism.elements.spring import Spring
from geometry.mechanism.linkage import Backdrop
from geometry.mechanism.skeleton import Fault
from geometry.scene.strokes import Viewing
from geometry.shapes.meshes import mesh
from geometry.solver.circuit import Circuit
from geometry.solver.reassembly import with_length
from synthesis.core.registry import TOOLS
from tests.linkages import build, changed, example, stephenson_ii


def four_bar(b=90 + 60j, **more):
    return build({"O": 0, "A": 30j, "B": b, "Q": 100}, "OQ", "OA AB QB", "OA", **more)


def side(linkage):
    a, b, q = (linkage.joints[name] for name in "ABQ")
    return np.sign(((b - a) / (q - a)).imag)


@pytest.mark.slow
@pytest.mark.parametrize("b", [90 + 60j, 50 - 50j])
@pytest.mark.parametrize(
    ("pair", "length"), [("AB", 0.17), ("AB", 0.025), ("QB", 0.2), ("OA", 0.2), ("OQ", 0.02)]
)
def test_a_large_typed_change_of_length_keeps_the_branch_and_the_other_lengths(b, pair, length):
    before = four_bar(b)
    after = with_length(before, tuple(pair), length)
    for each in ("OA", "AB", "QB", "OQ"):
        assert after.distance(*each) == pytest.approx(
            length if each == pair else before.distance(*each)
        )
    assert side(after) == side(before) and after.joints["O"] == 0


def test_a_typed_length_keeps_the_cranks_angle_and_a_plates_other_sides():
    before = example("jansen")
    after = with_length(before, ("F", "G"), 0.15)
    assert after.joints["A"] == before.joints["A"]
    assert [after.distance(*pair) for pair in ("DF", "DG", "FG")] == pytest.approx(
        [0.0734, 0.098, 0.15]
    )
    assert with_length(stephenson_ii(), ("B", "D"), 0.1).distance("C", "E") == pytest.approx(
        stephenson_ii().distance("C", "E")
    )


def test_a_length_that_cannot_assemble_is_refused_with_the_limit():
    with pytest.raises(Fault, match=r"cannot assemble.*at 190\.[78] mm") as fault:
        with_length(four_bar(), ("A", "B"), 0.5)
    assert fault.value.joints == ("A", "B")


def test_a_typed_angle_moves_the_linkage_without_reshaping_it():
    before = example("chebyshev")
    after = dimensions.with_angle(before, ("O", "A"), math.radians(80))
    assert cmath.phase(after.joints["A"]) == pytest.approx(math.radians(80))
    assert after.distance("Q", "B") == pytest.approx(0.125)
    assert np.degrees(after.drivers[0].travel) == pytest.approx([-42, 10])


def test_locks_hold_while_a_joint_is_dragged():
    locks = (Lock(Held.LENGTH, ("O", "A")), Lock(Held.Y, ("B",)), Lock(Held.ANGLE, ("Q", "B")))
    before = four_bar(locks=locks)
    assert dimensions.dragged(before, {"A": 0.06 + 0.08j}).joints["A"] == pytest.approx(
        0.018 + 0.024j, abs=1e-4
    )
    after = dimensions.dragged(before, {"Q": 0.13 + 0j})
    assert [after.joints["Q"], after.joints["B"]] == pytest.approx([0.13, 0.12 + 0.06j])


def test_a_link_whose_angle_is_locked_cannot_be_dragged_to_no_length():
    bar = build({"O": 0, "A": 60}, "O", "OA", locks=(Lock(Held.ANGLE, ("O", "A")),))
    with pytest.raises(Fault, match="no room"):
        dimensions.dragged(bar, {"A": 0j})


def test_a_slider_stays_on_its_guide_whichever_is_dragged():
    before = example("slider-crank")
    assert dimensions.dragged(before, {"B": 0.17 + 0.03j}).joints["B"] == pytest.approx(
        0.17, abs=1e-9
    )
    after = dimensions.dragged(before, {"H": 0.19 + 0.02j})
    assert after.joints["H"] == pytest.approx(0.19 + 0.02j) and after.joints["G"] == 0.07
    assert abs(after.slots[0].offset(after)) < 1e-12


def test_a_loose_chain_follows_the_hand_without_stretching():
    chain = build({"O": 0, "A": 50, "B": 50 + 50j}, "O", "OA AB")
    posed = dimensions.moved_by_hand(chain, "B", 0.06 + 0.03j)
    assert posed.joints["B"] == pytest.approx(0.06 + 0.03j, abs=1e-4)
    assert [posed.distance(*pair) for pair in ("OA", "AB")] == pytest.approx([0.05, 0.05])


@pytest.mark.parametrize("name", ["chebyshev", "whitworth", "scissor-lift"])
def test_a_mirrored_or_scaled_linkage_has_the_mirrored_or_scaled_motion(name):
    linkage = example(name)
    path = Circuit(linkage).frames(24)[linkage.tracer]
    for edited, expected in (
        (transforms.mirrored(linkage, list(linkage.joints), sideways=True), -path.conj()),
        (transforms.scaled(linkage, list(linkage.joints), 3.0), 3 * path),
    ):
        moved = Circuit(edited).frames(24)[linkage.tracer]
        assert moved - moved[0] == pytest.approx(expected - expected[0], abs=1e-7)


def test_a_pasted_copy_moves_beside_its_original():
    linkage = example("whitworth")
    both, chosen = topology.pasted(linkage, topology.copied(linkage, topology.items(linkage)), 0.3j)
    moving = Circuit(both).frames(12)
    first, second = both.tracers
    assert moving[second] == pytest.approx(moving[first] + 0.3j)
    assert len(chosen) == len(linkage.joints) + len(linkage.links)


def test_deleting_takes_along_only_what_hung_on_the_item():
    left = topology.remove(example("slider-crank"), [Item(Kind.LINK, "crank")])
    assert (list(left.joints), left.drivers, len(left.sliders)) == (["A", "B", "G", "H"], (), 1)
    assert list(topology.remove(left, [Item(Slider.group, 0)]).joints) == ["A", "B"]


@pytest.mark.slow
@pytest.mark.parametrize("name", EXAMPLES)
def test_deleting_any_one_item_of_an_example_leaves_something_to_edit(name):
    linkage, tool = example(name), TOOLS["linkage"]
    for item in topology.items(linkage):
        design = tool.solve(tool.inputs(linkage=topology.remove(linkage, [item]), frames=24))
        assert design.figures or design.fault.joints or not design.linkage.links
        assert design.scene.draw(0, Viewing(1e-3))
        assert all(len(mesh(part.body()).triangles) for part in design.scene.parts)


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_linkage_reads_back_from_json(name):
    drawn = example(name)
    a, *_, b = drawn.joints
    linkage = changed(
        drawn,
        springs=(Spring((a, b), 123.4, 0.05),),
        masses={next(iter(drawn.links)): MassProperties(0.0, 1e-3, 0j, -2.0)},
        locks=(Lock(Held.X, (a,)),),
        backdrop=Backdrop(b"\x89PNG\x00", 0.1 + 0.2j, 0.3),
    )
    assert load_linkage(json.loads(json.dumps(dump_linkage(linkage, exact=True)))) == linkage
    rounded = load_linkage(dump_linkage(linkage))
    assert rounded.joints == pytest.approx(linkage.joints)
    assert rounded.springs[0].stiffness == pytest.approx(123.4)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"ground": ["O", "Z"]}, "no joint named 'Z'"),
        ({"joints": {"O": [0, "far"]}}, r"at joints\.O\.1"),
        ({"links": None, "lnks": {}}, "at links, .*'lnks' may be meant for it"),
        ({"links": {"bar": ["O", "O"]}}, "two or more different joints"),
        (
            {"drivers": [{"pivot": "O", "joint": "A", "travel": [10, 40]}]},
            "from the drawn position",
        ),
        ({"drivers": [{"pivot": "O", "joint": "A", "speed": 0}]}, "not zero"),
    ],
)
def test_a_faulty_linkage_object_is_refused_with_the_place(change, message):
    with pytest.raises(linkwright.InputError, match=f"^linkage: .*{message}"):
        linkwright.solve("linkage", linkage=dump_linkage(four_bar()) | change)
