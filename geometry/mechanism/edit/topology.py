"""Edits to what a linkage is made of. Each gives a new linkage and leaves the old one as it was."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import chain, count
from string import ascii_uppercase
from typing import Any

from geometry.base.errors import InputError
from geometry.mechanism.attributes import Pair
from geometry.mechanism.body import GROUND, Body, MassProperties
from geometry.mechanism.edit.pose import within_travel
from geometry.mechanism.elements import groups
from geometry.mechanism.elements.driver import Driver
from geometry.mechanism.elements.element import Element
from geometry.mechanism.linkage import Linkage
from geometry.mechanism.skeleton import Skeleton


class Kind(StrEnum):
    """The items that go by a name. The kind of any other is its element's group."""

    JOINT = "joints"
    LINK = "links"


@dataclass(frozen=True)
class Item:
    """Something that can be selected: a joint or link by its name, an element by its index."""

    kind: str
    key: Any

    @property
    def is_element(self) -> bool:
        return not isinstance(self.kind, Kind)

    def of(self, linkage: Linkage) -> Any:
        return getattr(linkage, self.kind)[self.key]

    def is_in(self, linkage: Linkage) -> bool:
        group = getattr(linkage, self.kind)
        return self.key in (range(len(group)) if self.is_element else group)

    def joints(self, linkage: Linkage) -> tuple[str, ...]:
        if self.kind is Kind.JOINT:
            return (self.key,)
        found: tuple[str, ...] = self.of(linkage).joints if self.is_element else self.of(linkage)
        return found

    def changed(self, linkage: Linkage, **values: Any) -> Linkage:
        """With other values for some fields of an element."""
        elements = element_items(linkage)
        elements[self] = replace(elements[self], **values)
        return replace(linkage, elements=tuple(elements.values()))


def element_items(linkage: Linkage) -> dict[Item, Element]:
    return {
        Item(group, n): each for group in groups() for n, each in enumerate(getattr(linkage, group))
    }


def items(linkage: Linkage) -> list[Item]:
    named = [Item(kind, name) for kind in Kind for name in getattr(linkage, kind)]
    return named + [item for item, each in element_items(linkage).items() if each.is_part]


def joints_of(linkage: Linkage, chosen: Iterable[Item]) -> list[str]:
    return list(dict.fromkeys(name for item in chosen for name in item.joints(linkage)))


def measured_pairs(joints: Sequence[str]) -> list[Pair]:
    """The lengths that give a link its shape: between its first two joints, and from them on."""
    first, second, *others = joints
    return [(first, second), *((end, name) for name in others for end in (first, second))]


def free_joint_name(taken: Collection[str]) -> str:
    names = (f"{letter}{lap or ''}" for lap in count() for letter in ascii_uppercase)
    return next(name for name in names if name not in taken)


def free_link_name(taken: Collection[str]) -> str:
    return next(name for number in count(1) if (name := f"link {number}") not in taken)


def add_joint(linkage: Linkage, point: complex, body: str | None = None) -> tuple[Linkage, str]:
    """A new joint, on a link or on the GROUND if one is given."""
    name = free_joint_name(linkage.joints)
    linkage = replace(linkage, joints={**linkage.joints, name: point})
    if body is not None:
        linkage = linkage.with_points(body, (*linkage.bodies[body].points, name))
    return linkage, name


def add_link(linkage: Linkage, joints: Iterable[str]) -> tuple[Linkage, str]:
    """A new link. One that shares two joints with a link that is there takes that link over."""
    joints = tuple(dict.fromkeys(joints))
    rigid = [name for name, held in linkage.links.items() if len(set(held) & set(joints)) > 1]
    if not rigid:
        name = free_link_name(linkage.links)
        body = Linkage.of(linkage.joints, (), {name: joints}).bodies[name]
    else:
        name, parts = rigid[0], [linkage.bodies[link] for link in rigid]
        points = dict.fromkeys(chain(*(part.points for part in parts), joints))
        mass = _as_one(parts) if any(part.mass for part in parts[1:]) else parts[0].mass
        body = Body(tuple(points), parts[0].frame, mass)
    others = {link: each for link, each in linkage.bodies.items() if link not in rigid[1:]}
    return replace(linkage, bodies=others | {name: body}), name


def _as_one(bodies: Sequence[Body]) -> MassProperties:
    """What is typed for several bodies, for the first when it has taken over the others.

    Masses and torques add up. So do centres and inertias, by the parallel axis theorem, if each
    typed mass has them.
    """
    torque = sum(body.mass.torque for body in bodies if body.mass)
    massive = [(b.mass, b.centre) for b in bodies if b.mass and b.mass.is_massive]
    masses = [own.mass for own, _ in massive if own.mass is not None]
    placed = [(own.mass, at) for own, at in massive if own.mass is not None and at is not None]
    mass, inertia, centre = sum(masses) if masses else None, None, None
    if len(massive) == 1:
        inertia, centre = massive[0][0].inertia, massive[0][1]
    elif mass and len(placed) == len(massive):
        centre = sum(each * place for each, place in placed) / mass
        if all(own.inertia is not None for own, _ in massive):
            inertia = sum(own.inertia or 0.0 for own, _ in massive)
            inertia += sum(each * abs(place - centre) ** 2 for each, place in placed)
    offset = None if centre is None else bodies[0].frame.local(centre)
    return MassProperties(mass, inertia, offset, torque)


def add(linkage: Linkage, element: Element) -> tuple[Linkage, Item]:
    return linkage.plus(element), Item(element.group, len(getattr(linkage, element.group)))


def toggled(names: tuple[Any, ...], name: Any, on: bool) -> tuple[Any, ...]:
    return tuple(other for other in names if other != name) + (name,) * on


def remove(linkage: Linkage, chosen: Collection[Item]) -> Linkage:
    """Without some items, whatever hung on them, and the joints that only they used."""
    kept = tuple(each for item, each in element_items(linkage).items() if item not in chosen)
    gone = {item.key for item in chosen if item.kind is Kind.JOINT}
    left = _restricted(
        _rearmed(replace(linkage, elements=kept), gone),
        [name for name in linkage.joints if Item(Kind.JOINT, name) not in chosen],
        [name for name in linkage.links if Item(Kind.LINK, name) not in chosen],
    )
    stranded = _used(linkage) - _used(left)
    return _restricted(left, [name for name in left.joints if name not in stranded], left.links)


def copied(linkage: Linkage, chosen: Collection[Item]) -> Linkage:
    """The chosen items' joints, with everything that lies wholly among them."""
    joints = joints_of(linkage, chosen)
    links = [name for name, held in linkage.links.items() if set(held) <= set(joints)]
    return replace(_restricted(linkage, joints, links), backdrop=None)


def pasted(linkage: Linkage, piece: Linkage, shift: complex) -> tuple[Linkage, list[Item]]:
    """Both together, with new names where the piece's are taken."""
    joints: dict[str, str] = {}
    links = {GROUND: GROUND}
    for names, new, taken, fresh in (
        (piece.joints, joints, linkage.joints, free_joint_name),
        (piece.links, links, linkage.links, free_link_name),
    ):
        for name in names:
            new[name] = fresh({*taken, *names, *new.values()}) if name in taken else name
    piece = _renamed(piece, joints.__getitem__, links.__getitem__)
    piece = piece.with_joints({name: point + shift for name, point in piece.joints.items()})
    both = replace(
        linkage,
        joints={**linkage.joints, **piece.joints},
        bodies={**linkage.bodies, **piece.bodies, GROUND: Body(linkage.ground + piece.ground)},
        elements=linkage.elements + piece.elements,
        tracers=linkage.tracers + piece.tracers,
    )
    return both, [item for item in items(piece) if not item.is_element]


def renamed(linkage: Linkage, item: Item, name: str) -> Linkage:
    if name != item.key and (name in linkage.joints or name in linkage.links):
        raise InputError(f"'{name}' is already the name of a joint or a link.")

    def rename(old: str) -> str:
        return name if old == item.key else old

    joint, link = (rename, str) if item.kind is Kind.JOINT else (str, rename)
    return _renamed(linkage, joint, link)


def merged(linkage: Linkage, gone: str, kept: str) -> Linkage:
    """With everything that was on one joint moved to another. The bodies' frames stay put."""
    links = [name for name, held in linkage.links.items() if set(held) != {gone, kept}]
    before = _rearmed(linkage, {gone}, where=lambda pivot: pivot == kept)
    places = {**linkage.joints, gone: linkage.joints[kept]}
    drivers = (
        replace(d, travel=d.travel_from(before, places)) if d.travel else d for d in before.drivers
    )
    joined = _renamed(
        _restricted(replace(before, joints=places).with_all(Driver, drivers), places, links),
        lambda name: kept if name == gone else name,
        str,
    )
    joined = _restricted(joined, joined.joints, joined.links)
    return within_travel(joined, joined.joints)


def dropped_on(before: Linkage, dragged: Linkage, gone: str, kept: str) -> Linkage:
    """Merges a joint that was dragged onto another. That drag takes no body's frame along."""
    still = {
        name: body
        for name, body in before.bodies.items()
        if all(dragged.joints[j] == before.joints[j] for j in body.points if j != gone)
    }
    return merged(replace(dragged, bodies={**dragged.bodies, **still}), gone, kept)


def _rearmed(
    linkage: Linkage, gone: Collection[str], where: Callable[[str], bool] = lambda pivot: True
) -> Linkage:
    """With elements' arms on other joints of their links, if they were on some that will go."""

    def arm(old: Pair) -> Pair:
        (pivot, joint), link = old, linkage.body_of(*old)
        if joint not in gone or not link or not where(pivot):
            return old
        others = [j for j in linkage.links[link] if j not in gone and linkage.apart(j, pivot)]
        return pivot, max(others, key=lambda j: linkage.distance(j, pivot), default=joint)

    return replace(linkage, elements=tuple(each.rearmed(arm) for each in linkage.elements))


def _used(linkage: Linkage) -> set[str]:
    """The joints that a link or an element ties to another."""
    tied = (item.joints(linkage) for item in items(linkage))
    return {name for joints in tied if len(joints) > 1 for name in joints}


def _restricted(linkage: Linkage, joints: Collection[str], links: Collection[str]) -> Linkage:
    """Only these joints and links, and of the rest only what still makes sense on them."""
    kept, bodies = set(joints), {}
    for name in (GROUND, *links):
        points = tuple(joint for joint in linkage.bodies[name].points if joint in kept)
        if name == GROUND or len(points) > 1:
            bodies[name] = replace(linkage.bodies[name], points=points)
    bare = Skeleton({name: at for name, at in linkage.joints.items() if name in kept}, bodies)
    return replace(
        linkage,
        joints=bare.joints,
        bodies=bodies,
        elements=tuple(e for e in linkage.elements if kept.issuperset(e.joints) and e.fits(bare)),
        tracers=tuple(name for name in linkage.tracers if name in kept),
    )


def _renamed(linkage: Linkage, joint: Callable[[str], str], link: Callable[[str], str]) -> Linkage:
    def each(names: Iterable[str]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(map(joint, names)))

    return replace(
        linkage,
        joints={joint(name): point for name, point in linkage.joints.items()},
        bodies={link(k): replace(v, points=each(v.points)) for k, v in linkage.bodies.items()},
        elements=tuple(element.renamed(joint) for element in linkage.elements),
        tracers=each(linkage.tracers),
        mass_order=tuple(map(link, linkage.mass_order)),
    )
