"""The drawing tools. Each turns a few clicks into a new linkage, and says what to click next.

One that cannot do what was clicked raises an InputError that says why.
"""

import cmath
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import chain

from app.editor.picker import Spot, gap, nearest_side
from geometry.base.errors import InputError
from geometry.base.text import listed
from geometry.mechanism.attributes import Pair
from geometry.mechanism.body import GROUND
from geometry.mechanism.edit.dimensions import dragged
from geometry.mechanism.edit.topology import Item, Kind, add, add_joint, add_link, toggled
from geometry.mechanism.elements.actuator import Actuator
from geometry.mechanism.elements.coupling import Coupling
from geometry.mechanism.elements.element import Element, Slot
from geometry.mechanism.elements.load import Load
from geometry.mechanism.elements.lock import Lock
from geometry.mechanism.elements.motor import Motor
from geometry.mechanism.elements.pad import Pad
from geometry.mechanism.elements.slider import Slider
from geometry.mechanism.elements.spring import Spring
from geometry.mechanism.linkage import Linkage
from geometry.solver.travel import circuit_of

Drawn = tuple[Linkage, Item]
"""The new linkage, and the item to select."""


@dataclass(frozen=True)
class Pen:
    """It builds once there is a click for each prompt, or when the user says so if it is `open`."""

    key: str
    title: str
    icon: str
    shortcut: str
    prompts: tuple[str, ...]
    build: Callable[[Linkage, Sequence[Spot]], Drawn] | None = None
    open: bool = False
    chains: bool = False
    """Whether its last click is the first of the next item."""
    leads: bool = False
    """Whether it begins a group of buttons."""


def _joint(linkage: Linkage, spot: Spot, otherwise: str | None = None) -> tuple[Linkage, str]:
    """The joint at a spot, or a new one on the link there, or on the body `otherwise`."""
    if spot.joint is not None:
        return linkage, spot.joint
    return add_joint(linkage, spot.point, spot.link or otherwise)


def _joints(
    linkage: Linkage, spots: Sequence[Spot], otherwise: str | None = None
) -> tuple[Linkage, list[str]]:
    names = []
    for spot in spots:
        linkage, name = _joint(linkage, spot, otherwise)
        names.append(name)
    return linkage, names


def _existing(spot: Spot, purpose: str) -> str:
    if spot.joint is None:
        raise InputError(f"Click a joint {purpose}.")
    return spot.joint


def _link(linkage: Linkage, spots: Sequence[Spot]) -> Drawn:
    linkage, names = _joints(linkage, spots)
    drawn, link = add_link(linkage, names)
    if drawn == linkage and all(spot.joint for spot in spots):
        raise InputError(f"{listed(names)} are already on one link, '{link}'.")
    return drawn, Item(Kind.LINK, link)


def _pin(linkage: Linkage, spots: Sequence[Spot]) -> Drawn:
    """Where links cross, one pin joins them all."""
    before = linkage
    linkage, name = _joint(linkage, spots[0])
    point, reach = linkage.joints[name], 0.015 * linkage.size
    for link, joints in linkage.links.items():
        if name not in joints and gap(linkage, nearest_side(linkage, link, point), point) < reach:
            linkage = linkage.with_points(link, (*joints, name))
    if linkage == before:
        raise InputError(f"There is a pin at {name} already, and no other link crosses there.")
    return linkage, Item(Kind.JOINT, name)


def _ground(linkage: Linkage, spots: Sequence[Spot]) -> Drawn:
    linkage, name = _joint(linkage, spots[0])
    ground = toggled(linkage.ground, name, name not in linkage.ground)
    return linkage.with_points(GROUND, ground), Item(Kind.JOINT, name)


def _tracer(linkage: Linkage, spots: Sequence[Spot]) -> Drawn:
    """In the open, the point joins the nearest link, and a floating one if there is any."""
    point = spots[0].point

    def remoteness(link: str) -> tuple[bool, float]:
        pivoted = bool({*linkage.links[link]} & {*linkage.ground})
        return pivoted, gap(linkage, linkage.axis(link), point)

    if not linkage.links and spots[0].joint is None:
        raise InputError("Draw a bar first, for the tracer to sit on.")
    if spots[0].joint in {*linkage.ground} - {*linkage.tracers}:
        raise InputError(f"{spots[0].joint} is fixed to the ground, so it has no path to trace.")
    drawn, name = _joint(linkage, spots[0], min(linkage.links, key=remoteness, default=None))
    tracers = toggled(drawn.tracers, name, name not in drawn.tracers)
    return replace(drawn, tracers=tracers), Item(Kind.JOINT, name)


def _slider(linkage: Linkage, spots: Sequence[Spot]) -> Drawn:
    linkage, name = _joint(linkage, spots[0])
    here, guide = linkage.joints[name], spots[1]
    guides = [linkage.body_of(*slot.along) for slot in linkage.slots if slot.joint == name]
    if guide.link is None or name in linkage.links[guide.link]:
        if GROUND in guides:
            raise InputError(f"{name} already slides on a fixed guide. Turn that, or delete it.")
        if name in linkage.ground and (held := _held_still_by(linkage, name)):
            raise InputError(f"{name} cannot slide, since it is {held}.")
        linkage, start = add_joint(linkage, 2 * here - guide.point, GROUND)
        linkage, end = add_joint(linkage, guide.point, GROUND)
        linkage = linkage.with_points(GROUND, toggled(linkage.ground, name, False))
        return add(linkage, Slider(name, (start, end)))
    if guide.link in guides:
        raise InputError(f"{name} already slides on '{guide.link}'.")
    slot = Slot(name, nearest_side(linkage, guide.link, guide.point))
    seated, item = add(dragged(linkage, {name: here - slot.offset(linkage)}), Slider(*slot))
    return dragged(seated, {name: seated.joints[name]}), item


def _held_still_by(linkage: Linkage, pivot: str) -> str | None:
    """What needs a ground pivot to stay one."""
    if any(motor.pivot == pivot for motor in linkage.all(Motor)):
        return "the pivot of a motor"
    if any(pivot in each.pivots for each in linkage.couplings):
        return "the pivot of a wheel"
    if any(pivot in slot.along for slot in linkage.slots):
        return "the end of a guide"
    return None


def _kept_moving_by(linkage: Linkage, joint: str) -> str | None:
    """Why a joint is more than the free end of a link, which may become a ground pivot."""
    links = linkage.bodies_at[joint]
    sliding = {slot.joint for slot in linkage.slots}
    if joint in sliding:
        return "it slides"
    if len(links) > 1:
        return "it joins moving links"
    if joint in linkage.tracers:
        return "it is a tracer"
    acting = (e for e in linkage.elements if e.is_part and not (e.is_firm or e.gains))
    if any(joint in element.joints for element in acting):
        return "a driver or a load acts on it"
    for link in links:
        others = [name for name in linkage.links[link] if name != joint]
        pinned = [name for name in others if len(linkage.bodies_at[name]) > 1 or name in sliding]
        if {*others} & {*linkage.ground} or (len(pinned) > 1 and circuit_of(linkage)):
            return f"'{link}' could not move if it were fixed"
    return None


def _pivoted(linkage: Linkage, joints: Sequence[str], need: str) -> Linkage:
    """With these free ends of links as ground pivots. Any other joint is refused, with `need`."""
    for name in joints:
        if reason := _kept_moving_by(linkage, name):
            raise InputError(f"{need} {name} is not a ground pivot, and {reason}.")
    return linkage.with_points(GROUND, (*linkage.ground, *joints))


def _arm(linkage: Linkage, pivot: str, besides: Sequence[str | None], purpose: str) -> Pair:
    """A pivot, and the farthest joint of a moving link on it."""
    for link in linkage.bodies_at[pivot]:
        if link != GROUND and link not in besides:
            return linkage.arm(link, pivot)
    raise InputError(f"{pivot} has no free link {purpose}. Draw a bar from it first.")


def _motor(linkage: Linkage, spots: Sequence[Spot]) -> Drawn:
    """A lone link's end becomes a ground pivot. Between two links, one turns on the other."""
    pivot = _existing(spots[0], "for the motor to turn about")
    motors = linkage.all(Motor)
    driven = [linkage.body_of(*motor.joints) for motor in motors]
    if any(motor.pivot == pivot for motor in motors) and len(linkage.bodies_at[pivot]) < 3:
        raise InputError(f"{pivot} has a motor already.")
    arm = _arm(linkage, pivot, driven, "for a motor to turn")
    if len(linkage.bodies_at[pivot]) == 1:
        need = "A motor needs the ground or a second link to push against."
        linkage = _pivoted(linkage, [pivot], need)
    return add(linkage, Motor(*arm))


def _ends(linkage: Linkage, spots: Sequence[Spot], what: str) -> tuple[Linkage, Pair]:
    """Of something that changes its length. An end in the open is fixed to the ground."""
    linkage, (a, b) = _joints(linkage, spots, GROUND)
    if (body := linkage.body_of(a, b)) is not None:
        where = "the ground" if body == GROUND else f"'{body}'"
        raise InputError(
            f"Both ends of the {what} would be on {where}, so its length could never change."
        )
    return linkage, (a, b)


def _actuator(linkage: Linkage, spots: Sequence[Spot]) -> Drawn:
    linkage, (a, b) = _ends(linkage, spots, "actuator")
    if any({*driver.joints} == {a, b} for driver in linkage.drivers):
        raise InputError(f"There is an actuator between {a} and {b} already.")
    reach = float(f"{linkage.distance(a, b) / 5:.1e}")
    return add(linkage, Actuator(a, b, (-reach, reach)))


def _spring(linkage: Linkage, spots: Sequence[Spot]) -> Drawn:
    linkage, (a, b) = _ends(linkage, spots, "spring")
    return add(linkage, Spring((a, b), 100.0, float(f"{linkage.distance(a, b):.2e}")))


def _coupled(ratio: float) -> Callable[[Linkage, Sequence[Spot]], Drawn]:
    def build(linkage: Linkage, spots: Sequence[Spot]) -> Drawn:
        a, b = (_existing(spot, "on which a wheel turns") for spot in spots)
        if any({*each.pivots} == {a, b} for each in linkage.couplings):
            raise InputError(f"The wheels at {a} and {b} are coupled already. Delete those first.")
        if linkage.body_of(a, b) is None:
            loose = [name for name in (a, b) if name not in linkage.ground]
            need = "Both wheels must turn on the ground, or on one link."
            linkage = _pivoted(linkage, loose, need)
        first, second = (
            _arm(linkage, pivot, [linkage.body_of(a, b)], "to carry a wheel") for pivot in (a, b)
        )
        return add(linkage, Coupling(first, second, ratio))

    return build


def _bearer(linkage: Linkage, spot: Spot, what: str) -> tuple[Linkage, str]:
    if spot.link is None:
        _existing(spot, f"or a link to put the {what} on")
    if spot.joint in linkage.ground:
        raise InputError(f"{spot.joint} is fixed to the ground, so a {what} there does nothing.")
    return _joint(linkage, spot)


def _load(linkage: Linkage, spots: Sequence[Spot]) -> Drawn:
    """A joint that has a load keeps it, and that is selected."""
    if (name := spots[0].joint) in (loaded := [load.joint for load in linkage.loads]):
        return linkage, Item(Load.group, loaded.index(name))
    linkage, name = _bearer(linkage, spots[0], "load")
    return add(linkage, Load(name, -10j))


def _pad(linkage: Linkage, spots: Sequence[Spot]) -> Drawn:
    """It takes the place of any other."""
    linkage, name = _bearer(linkage, spots[0], "pad")
    angle = cmath.phase(spots[1].point - spots[0].point)
    return add(linkage.with_all(Pad, ()), Pad(name, angle))


_WHEELS = ("Click the pivot of the first wheel.", "Click the pivot of the second wheel.")
_SLIDES = (
    "Click the joint that slides.",
    "Click a link for it to slide on, or any point along a fixed guide.",
)
_TURNS = ("Click the pivot of the link to turn.",)
_PUSHES = ("Click where the actuator is mounted.", "Click the joint that it pushes.")
_STRETCHES = ("Click one end of the spring.", "Click its other end.")
_CARRIES = ("Click the joint that carries a force or a mass.",)
_PRESSES = (
    "Click the joint that presses on the work, to read its force.",
    "Click a point in the direction that it presses.",
)
TOOLS: dict[type[Element], list[Pen]] = {
    Slider: [Pen("slider", "Slider", "ray-vertex", "S", _SLIDES, _slider)],
    Motor: [Pen("motor", "Motor", "rotate-left", "M", _TURNS, _motor, leads=True)],
    Actuator: [Pen("actuator", "Actuator", "piston", "A", _PUSHES, _actuator)],
    Coupling: [
        Pen("gears", "Gears", "cog-outline", "", _WHEELS, _coupled(-1.0)),
        Pen("belt", "Belt", "all-inclusive", "", _WHEELS, _coupled(1.0)),
    ],
    Spring: [Pen("spring", "Spring", "resistor", "", _STRETCHES, _spring, leads=True)],
    Load: [Pen("load", "Load", "weight", "L", _CARRIES, _load)],
    Pad: [Pen("pad", "Pad", "arrow-collapse-down", "D", _PRESSES, _pad)],
    Lock: [],  # it is set in the inspector
}
"""The pens of each kind of element, in the order of the toolbar."""

_SELECTS = ("Drag a joint to reshape, or a box to select.",)
_POSES = ("Drag a joint to move the linkage by hand.",)
_BAR = ("Click where the bar starts.", "Click its other end. Go on for a chain; Esc ends it.")
_PLATE = (
    "Click the plate's first joint.",
    "Click its next joint. Click any of them again to finish.",
)
_PINS = ("Click a link to add a pin, or a crossing to join links.",)
_FIXES = ("Click a joint to fix it to the ground, or to free it.",)
_TRACES = ("Click a joint, or a point on or near a link, to trace its path.",)
_MEASURES = ("Click one end of a known length in the picture.", "Click its other end.")
PENS = {
    pen.key: pen
    for pen in (
        Pen("select", "Select", "cursor-default-outline", "V", _SELECTS),
        Pen("pose", "Pose", "hand-back-right-outline", "H", _POSES),
        Pen("bar", "Bar", "vector-line", "B", _BAR, _link, chains=True, leads=True),
        Pen("plate", "Plate", "vector-triangle", "P", _PLATE, _link, open=True),
        Pen("pin", "Pin", "circle-double", "J", _PINS, _pin),
        Pen("ground", "Ground pivot", "triangle-outline", "G", _FIXES, _ground),
        Pen("tracer", "Tracer", "vector-curve", "T", _TRACES, _tracer),
        *chain(*TOOLS.values()),
        Pen("ruler", "Picture scale", "ruler-square", "", _MEASURES),
    )
}


def next_step(linkage: Linkage, pen: Pen) -> str | None:
    """What a drawing that does not move yet most likely needs."""
    plates = pen.key == "plate" or any(len(joints) > 2 for joints in linkage.links.values())
    if len(linkage.links) < 3 and not linkage.drivers and not linkage.ground:
        if plates:
            return None
        if linkage.links:
            return "A four-bar needs a chain of three bars."
        return "For a four-bar, take the Bar tool (B) and click four points in an arch."
    if not linkage.drivers:
        pivot = "a ground pivot" if linkage.ground else "the free end of the shortest bar"
        return f"Next: take the Motor tool (M) and click {pivot}."
    bar_ends = {name for joints in linkage.links.values() if len(joints) == 2 for name in joints}
    loose = bar_ends - {slot.joint for slot in linkage.slots}
    free = [name for name, bodies in linkage.bodies_at.items() if name in loose and not bodies[1:]]
    return f"Next: take the Ground pivot tool (G) and click {free[0]}." if free else None
