"""An edit leaves what the user typed alone, or says what became of it."""

import cmath
import math
import random
from collections import Counter

import numpy as np
import pytest

import linkwright
from app.editor.pens import PENS
from app.editor.picker import Picker, Spot
from app.editor.properties import sections, span
from app.editor.side_effects import Intent, side_effects
from geometry.base.fields import Number
from geometry.mechanism.body import MassProperties
from geometry.mechanism.edit import dimensions, topology, transforms
from geometry.mechanism.edit.topology import Item, Kind
from geometry.mechanism.elements.coupling import Coupling
from geometry.mechanism.elements.driver import Driver
from geometry.mechanism.elements.load import Load
from geometry.mechanism.elements.lock import Held, Lock
from geometry.mechanism.elements.motor import Motor
from geometry.mechanism.elements.pad import Pad
from geometry.mechanism.elements.slider import Slider
from geometry.mechanism.elements.spring import Spring
from geometry.mechanism.linkage import Backdrop
from geometry.mechanism.skeleton import Fault
from geometry.solver.circuit import Circuit
from geometry.solver.reassembly import with_length
from tests.linkages import bike, build, changed, example

SHOCK = Item(Driver.group, 0)


def properties(linkage, item):
    return {each.field.label: each for each in sections(linkage, item)[0].properties}


def shock_lengths(linkage):
    """As the solver moves it, in mm."""
    frames = Circuit(linkage).frames(4000)
    lengths = 1000 * np.abs(frames["SU"] - frames["SL"])
    return [lengths.min(), lengths.max()]


MOVES = {
    "drag away": lambda k: dimensions.dragged(k, {"SL": 0.075 + 0.065j}),
    "drag near": lambda k: dimensions.dragged(k, {"SL": 0.07 + 0.09j}),
    "drag the other end": lambda k: dimensions.dragged(k, {"SU": 0.08 + 0.3j}),
    "coordinate": lambda k: dimensions.with_coordinate(k, "SL", Held.Y, 0.06),
    "coordinate of the other end": lambda k: dimensions.with_coordinate(k, "SU", Held.Y, 0.295),
    "rocker's length": lambda k: with_length(k, ("RP", "SU"), 0.085),
    "frame's length": lambda k: with_length(k, ("RP", "SL"), 0.2),
    "frame's angle": lambda k: dimensions.with_angle(k, ("RP", "SL"), -1.3),
    "lock": lambda k: dimensions.dragged(
        changed(k, locks=(Lock(Held.LENGTH, ("SS", "SU")),)), {"SS": -0.1 + 0.3j}
    ),
    "scale of the rocker": lambda k: transforms.scaled(k, ["RP", "SS", "SU"], 1.1),
    "join": lambda k: topology.merged(topology.add_joint(k, 0.06 + 0.06j, "")[0], "SL", "A"),
}


@pytest.mark.parametrize("move", MOVES)
def test_a_shock_keeps_its_lengths_however_its_ends_move(move):
    after = MOVES[move](bike())
    if move == "join":
        after = topology.renamed(after, Item(Kind.JOINT, "A"), "SL")
    assert after.joints != bike().joints
    typed = properties(after, SHOCK)
    assert [typed["Shortest"].value, typed["Longest"].value] == pytest.approx([0.155, 0.21])
    assert shock_lengths(after) == pytest.approx([155, 210], abs=1e-3)


def test_a_shock_that_cannot_keep_its_lengths_refuses_the_move_or_says_so():
    travel = "travel of the actuator SL-SU, 155 mm to 210 mm"
    with pytest.raises(Fault, match=f"could not reach the {travel}"):
        dimensions.dragged(bike(), {"SL": 0.075 - 0.1j})
    with pytest.raises(Fault, match=f"kept from 230 mm by the {travel}"):
        span(bike(), ("SL", "SU")).apply(0.23)
    with pytest.raises(Fault, match=travel):
        dimensions.with_angle(bike(), ("RP", "SU"), math.radians(40))
    short = dimensions.dragged(bike(), {"SL": 0.075 + 0.03j})
    assert shock_lengths(short)[0] > 155.5
    assert f"A limit position now cuts short the {travel}." in side_effects(
        bike(), short, Intent(moved=["SL"])
    )


def rocker(low, high):
    travel = math.radians(low - 170), math.radians(high - 170)
    return build(
        {"O": 0, "A": cmath.rect(50, math.radians(170))}, "O", "OA", Motor("O", "A", travel)
    )


@pytest.mark.parametrize(("dragged_to", "stands_at"), [(160, 160), (200, 200), (240, 210)])
def test_a_rocking_motor_keeps_its_angles_when_its_crank_is_dragged(dragged_to, stands_at):
    after = dimensions.dragged(rocker(150, 210), {"A": cmath.rect(0.06, math.radians(dragged_to))})
    typed = properties(after, SHOCK)
    assert np.degrees([typed["From"].value, typed["To"].value]) == pytest.approx([150, 210])
    assert after.joints["A"] == pytest.approx(cmath.rect(0.06, math.radians(stands_at)))


def test_a_coordinate_that_is_typed_beyond_a_motors_travel_widens_it_and_says_so():
    before = rocker(150, 175)
    after = dimensions.with_coordinate(before, "A", Held.Y, 0.0)
    assert side_effects(before, after, Intent(moved=["A"])) == [
        "The travel of the motor at O now reads 150° to 180°."
    ]


def weighted(coupler):
    """The coupler's centre of mass is at (50, 50) mm, whichever way its joints are listed."""
    joints = {"O": 0, "A": 30j, "B": 90 + 60j, "Q": 100, "P": 40 + 90j}
    first, second = (joints[name] / 1000 for name in coupler[:2])
    centre = (0.05 + 0.05j - first) / cmath.rect(1, cmath.phase(second - first))
    masses = {coupler: MassProperties(2.0, 0.003, centre)}
    return build(joints, "OQ", f"OA {coupler} QB", "OA", tracers=("P",), masses=masses)


def torques(linkage):
    table = linkwright.solve("linkage", linkage=linkage, density=0, frames=12).tables["forces"]
    return next(column.values for column in table if "torque" in column.name.lower())


@pytest.mark.parametrize("coupler", ["ABP", "PAB", "APB", "BPA"])
def test_a_centre_of_mass_stays_put_whatever_happens_to_a_tracer(coupler):
    before = weighted(coupler)
    for after in (
        topology.remove(before, [Item(Kind.JOINT, "P")]),
        topology.merged(before, "P", "B"),
        topology.merged(before, "P", "A"),
        topology.add_joint(before, 0.2j, coupler)[0],
        dimensions.dragged(before, {"P": 0.1 + 0.1j}),
        with_length(before, ("P", "A"), 0.09),
        with_length(before, ("B", "P"), 0.07),
    ):
        assert after.bodies[coupler].centre == pytest.approx(0.05 + 0.05j)
        assert torques(after) == pytest.approx(torques(weighted("ABP")))


def test_a_centre_of_mass_scales_and_mirrors_with_its_link():
    before = weighted("PAB")
    for after, change in (
        (transforms.scaled(before, list(before.joints), 3.0), lambda z: 3 * z),
        (
            transforms.mirrored(before, list(before.joints), sideways=True),
            lambda z: -z.conjugate(),
        ),
        (transforms.mirrored(before, list(before.joints), sideways=False), complex.conjugate),
    ):
        centre = after.bodies["PAB"].centre - after.joints["O"]
        assert centre == pytest.approx(change(0.05 + 0.05j))
        assert (after.masses["PAB"].mass, after.masses["PAB"].inertia) == (2.0, 0.003)


def test_links_that_become_one_add_up_their_masses():
    """1 kg at (30, 0) and 3 kg at (70, 40) mm have their centre at (60, 30), and 0.0024 kg·m²."""
    masses = {
        "AB": MassProperties(1.0, 0.001, 0.03 + 0j, 2.0),
        "BC": MassProperties(3.0, 0.002, 0.04 + 0j, -0.5),
    }
    before = build({"A": 0, "B": 70, "C": 70 + 80j}, "", "AB BC", masses=masses)
    after, _ = topology.add_link(before, "ABC")
    (whole,) = after.masses.values()
    assert [whole.mass, whole.centre, whole.inertia, whole.torque] == pytest.approx(
        [4, 0.06 + 0.03j, 0.0054, 1.5]
    )
    assert "'BC' is now part of 'AB'" in side_effects(before, after, Intent())[0]


def test_a_motor_and_a_wheel_outlive_a_tracer_that_marked_their_arm():
    joints = {"O": 0, "A": 20, "P": 50j, "G": 100, "B": 120}
    gears = (Coupling(("O", "P"), ("G", "B"), -2.0),)
    before = build(joints, "OG", "OAP GB", Motor("O", "P", speed=-3.0), couplings=gears)
    after = topology.remove(before, [Item(Kind.JOINT, "P")])
    assert Circuit(after).frames(12)["B"] == pytest.approx(Circuit(before).frames(12)["B"])


def test_one_length_of_a_four_jointed_plate_leaves_the_others_in_the_panel():
    before = build({"A": 0, "B": 100, "C": 70 + 50j, "D": 20 + 60j}, "A", "ABCD")
    plate = Item(Kind.LINK, "ABCD")
    old = {k: v.value for k, v in properties(before, plate).items() if k.startswith("Length")}
    for label in old:
        new = properties(properties(before, plate)[label].apply(old[label] + 0.005), plate)
        assert {k: new[k].value for k in old} == pytest.approx(old | {label: old[label] + 0.005})


def test_a_locked_guide_takes_a_typed_angle():
    before = example("slider-crank")
    before = changed(before, locks=(Lock(Held.ANGLE, before.sliders[0].along),))
    after = properties(before, Item(Slider.group, 0))["Guide angle"].apply(0.3)
    assert cmath.phase(after.joints["H"] - after.joints["G"]) == pytest.approx(0.3)


@pytest.mark.parametrize(
    ("name", "pen", "clicks", "message"),
    [
        ("slider-crank", "gears", "OB", "B is not a ground pivot, and it slides"),
        ("slider-crank", "belt", "BO", "it slides"),
        ("slider-crank", "motor", "B", "it slides"),
        ("slider-crank", "motor", "O", "has a motor already"),
        ("slider-crank", "slider", "B.", "already slides on a fixed guide"),
        ("slider-crank", "slider", "O.", "the pivot of a motor"),
        ("slider-crank", "slider", "G.", "the end of a guide"),
        ("slider-crank", "actuator", "AB", "could never change"),
        ("slider-crank", "spring", "O.", "on the ground"),
        ("slider-crank", "bar", "AB", "already on one link"),
        ("slider-crank", "pin", "A", "a pin at A already"),
        ("slider-crank", "tracer", "O", "no path"),
        ("slider-crank", "load", "O", "does nothing"),
        ("slider-crank", "pad", "O.", "does nothing"),
        ("four-bar", "gears", "OP", "it is a tracer"),
        ("four-bar", "motor", "P", "it is a tracer"),
        ("four-bar", "gears", "OB", "joins moving links"),
    ],
)
def test_a_pen_that_cannot_do_what_was_clicked_says_why(name, pen, clicks, message):
    linkage = weighted("ABP") if name == "four-bar" else example(name)
    spots = [Spot(linkage.joints[j], j) if j != "." else Spot(0.3 + 0.3j) for j in clicks]
    with pytest.raises(linkwright.InputError, match=message):
        PENS[pen].build(linkage, spots)


def furnished(linkage):
    """With a typed value of every kind."""
    moving = [name for name in linkage.joints if name not in linkage.ground]
    joints = [*linkage.links.values()][-1]
    return changed(
        linkage,
        springs=(Spring((linkage.ground[0], moving[-1]), 321.0, 0.0456),),
        loads=(Load(moving[-1], 3 - 4j, 0.7),),
        pads=(Pad(moving[0], 0.4),),
        masses={
            name: MassProperties(1.0 + n, 0.002, 0.01 + 0.004j, 0.3)
            for n, name in enumerate(linkage.links)
        },
        locks=(Lock(Held.LENGTH, joints[:2]), Lock(Held.X, linkage.ground[:1])),
        backdrop=Backdrop(b"picture", 0.1j, 0.3),
    )


def owner(linkage, item):
    return item.key if item.kind is Kind.LINK else item.joints(linkage)[0]


def typed_values(linkage):
    """The locked dimensions, and all else that the panel shows, by the name that a note gives."""
    found = {("picture",): linkage.backdrop.width + linkage.backdrop.centre}
    for lock in linkage.locks:
        first, last = (linkage.joints[lock.joints[end]] for end in (0, -1))
        found["lock", *lock.joints] = first.real if lock.held is Held.X else abs(last - first)
    padded = changed(
        linkage, pads=(Pad(next(iter(linkage.joints)), 0.0),)
    )  # which shows the effort
    for item in topology.items(linkage):
        for label, each in properties(linkage if item.kind == Pad.group else padded, item).items():
            if isinstance(each.field, Number) and not (each.lock or each.spans):
                found.setdefault((owner(linkage, item), item.kind, label), each.value)
    return found


def random_edit(linkage, rng):
    """The kind of edit, the edited linkage, the intent, and the values that it is meant to set."""
    item, (joint, other) = rng.choice(topology.items(linkage)), rng.sample(list(linkage.joints), 2)
    near = linkage.joints[joint] + cmath.rect(0.08 * linkage.size, rng.uniform(0, 7))
    kind = rng.choice(["drag", "pose", "delete", "join", "pen", "pen", "type", "type"])
    if kind == "drag":
        return kind, dimensions.dragged(linkage, {joint: near}), Intent(moved=[joint]), ()
    if kind == "pose":
        return kind, dimensions.moved_by_hand(linkage, joint, near), Intent(), ()
    if kind == "delete":
        meant = [(owner(linkage, item), item.kind)]
        return kind, topology.remove(linkage, [item]), Intent(changed=[item]), meant
    if kind == "join":
        moved = dimensions.dragged(linkage, {joint: linkage.joints[other]})
        if moved.distance(joint, other) > 1e-9:
            raise Fault("It did not get there.")
        # What was on the joint goes on under the other's name.
        meant = [
            (joint,),
            (other,),
            *(("lock", *k.joints) for k in linkage.locks if joint in k.joints),
        ]
        intent = Intent(moved=[joint], names={joint: other})
        return kind, topology.dropped_on(linkage, moved, joint, other), intent, meant
    if kind == "pen":
        pen = rng.choice([pen for pen in PENS.values() if pen.build])
        places = rng.sample([linkage.joints[joint], linkage.joints[other], near], 3)
        spots = [*map(Picker(linkage, 1e-4, 0).spot, places[: len(pen.prompts) + pen.open])]
        meant = [(spots[0].joint, Pad.group)] if pen.key == "pad" else []
        return kind, pen.build(linkage, spots)[0], Intent(), meant
    numbers = [p for p in properties(linkage, item).values() if isinstance(p.field, Number)]
    chosen = rng.choice(numbers or [span(linkage, (joint, other))])
    value = (chosen.value or 0.02) * rng.choice([0.9, 1.1])
    meant = [(owner(linkage, item), item.kind, chosen.field.label)]
    meant += [("lock", *chosen.lock.joints)] if chosen.lock else []
    return kind, chosen.apply(value), chosen.intent(item, value), meant


LINKAGES = {"bike": bike(), "weighted": weighted("PAB")} | {
    name: example(name) for name in ("chebyshev", "scissor-lift", "whitworth", "geared-five-bar")
}


@pytest.mark.slow
@pytest.mark.parametrize("name", LINKAGES)
def test_a_random_edit_leaves_every_other_typed_value_alone_or_names_its_owner(name):
    rng, before, done = random.Random(name), furnished(LINKAGES[name]), Counter()
    old = typed_values(before)
    for _ in range(300):
        try:
            kind, after, intent, meant = random_edit(before, rng)
        except linkwright.LinkwrightError:
            continue
        done[kind] += after != before
        new, notes = typed_values(after), side_effects(before, after, intent)
        for key, value in old.items():
            if any(key[: len(start)] == start for start in meant):
                continue
            if key not in new or new[key] != pytest.approx(value, abs=1e-9):
                assert kind != "pose" and key[0] in " ".join(notes), (kind, key, intent, notes)
    assert len(done) == 6 and min(done.values()) >= 2
