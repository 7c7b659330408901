"""Edits to what a linkage is made of. Each gives a new linkage and leaves the old one as it was."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import count
from string import ascii_uppercase
from typing import Any

from geometry.base.errors import InputError
from geometry.mechanism.edit.pose import within_travel
from geometry.mechanism.linkage import EMPTY, GROUND, Ballast, Held, Linkage, Pair


class Kind(StrEnum):
    """Each value is the field of a Linkage that holds such items."""

    JOINT = "joints"
    LINK = "links"
    DRIVER = "drivers"
    SLIDER = "sliders"
    COUPLING = "couplings"
    SPRING = "springs"
    LOAD = "loads"
    PAD = "pads"


@dataclass(frozen=True)
class Item:
    """Something that can be selected: a joint or link by its name, anything else by its index."""

    kind: Kind
    key: Any

    def of(self, linkage: Linkage) -> Any:
        return getattr(linkage, self.kind)[self.key]

    def is_in(self, linkage: Linkage) -> bool:
        group = getattr(linkage, self.kind)
        return self.key in (range(len(group)) if isinstance(group, tuple) else group)

    def joints(self, linkage: Linkage) -> tuple[str, ...]:
        if self.kind is Kind.JOINT:
            return (self.key,)
        found: tuple[str, ...] = (
            self.of(linkage) if self.kind is Kind.LINK else self.of(linkage).joints
        )
        return found

    def changed(self, linkage: Linkage, **values: Any) -> Linkage:
        """With other values for some fields of an item that has an index."""
        group = list(getattr(linkage, self.kind))
        group[self.key] = replace(group[self.key], **values)
        return _with(linkage, {self.kind: tuple(group)})


_LISTED = (Kind.DRIVER, Kind.SLIDER, Kind.COUPLING, Kind.SPRING, Kind.LOAD, Kind.PAD)


def items(linkage: Linkage) -> list[Item]:
    found = [
        Item(kind, name) for kind in (Kind.JOINT, Kind.LINK) for name in getattr(linkage, kind)
    ]
    return found + [Item(kind, n) for kind in _LISTED for n in range(len(getattr(linkage, kind)))]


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
    if body == GROUND:
        return replace(linkage, ground=(*linkage.ground, name)), name
    if body is not None:
        linkage = replace(linkage, links={**linkage.links, body: (*linkage.links[body], name)})
    return linkage, name


def add_link(linkage: Linkage, joints: Iterable[str]) -> tuple[Linkage, str]:
    """A new link. One that shares two joints with a link that is there takes that link over."""
    joints = tuple(dict.fromkeys(joints))
    rigid = [name for name, held in linkage.links.items() if len(set(held) & set(joints)) > 1]
    name = rigid[0] if rigid else free_link_name(linkage.links)
    merged = dict.fromkeys((*(joint for link in rigid for joint in linkage.links[link]), *joints))
    links = {link: held for link, held in linkage.links.items() if link not in rigid[1:]}
    joined = replace(linkage, links=links | {name: tuple(merged)}, ballast=())
    ballast = linkage.ballast
    if any(entry.link in rigid[1:] for entry in ballast):
        ballast = (*(e for e in ballast if e.link not in rigid), _as_one(linkage, rigid))
    return replace(joined, ballast=ballast), name


def _as_one(linkage: Linkage, links: Sequence[str]) -> Ballast:
    """What is typed for several links, for the first when it has taken over the others.

    Masses and torques add up. So do centres and inertias, by the parallel axis theorem, if each
    typed mass has them.
    """
    entries = [entry for entry in linkage.ballast if entry.link in links]
    torque, centres = sum(entry.torque for entry in entries), linkage.typed_centres()
    massive = [e for e in entries if (e.mass, e.inertia, e.centre) != (None, None, None)]
    masses = {e.link: e.mass for e in massive if e.mass is not None}
    mass, inertia, centre = sum(masses.values()) if masses else None, None, None
    if len(massive) == 1:
        inertia, centre = massive[0].inertia, centres.get(massive[0].link)
    elif mass and all(e.link in masses and e.link in centres for e in massive):
        centre = sum(each * centres[link] for link, each in masses.items()) / mass
        if all(e.inertia is not None for e in massive):
            inertia = sum(e.inertia or 0.0 for e in massive)
            inertia += sum(m * abs(centres[link] - centre) ** 2 for link, m in masses.items())
    origin, axis = linkage.link_frame(links[0])
    offset = None if centre is None else (centre - origin) * axis.conjugate()
    return Ballast(links[0], mass, inertia, offset, torque)


def add(linkage: Linkage, kind: Kind, value: object) -> tuple[Linkage, Item]:
    group = getattr(linkage, kind)
    return _with(linkage, {kind: (*group, value)}), Item(kind, len(group))


def toggled(names: tuple[Any, ...], name: Any, on: bool) -> tuple[Any, ...]:
    return tuple(other for other in names if other != name) + (name,) * on


def remove(linkage: Linkage, chosen: Collection[Item]) -> Linkage:
    """Without some items, whatever hung on them, and the joints that only they used."""
    groups = {
        kind: tuple(
            each for n, each in enumerate(getattr(linkage, kind)) if Item(kind, n) not in chosen
        )
        for kind in _LISTED
    }
    left = _restricted(
        _rearmed(_with(linkage, groups), {item.key for item in chosen if item.kind is Kind.JOINT}),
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
    links: dict[str, str] = {}
    for names, new, taken, fresh in (
        (piece.joints, joints, linkage.joints, free_joint_name),
        (piece.links, links, linkage.links, free_link_name),
    ):
        for name in names:
            new[name] = fresh({*taken, *names, *new.values()}) if name in taken else name
    piece = _renamed(piece, joints.__getitem__, links.__getitem__)
    both = {
        field: getattr(linkage, field) + getattr(piece, field)
        for field in (*_LISTED, "ground", "tracers", "ballast", "locks")
    }
    both["joints"] = {
        **linkage.joints,
        **{name: point + shift for name, point in piece.joints.items()},
    }
    both["links"] = {**linkage.links, **piece.links}
    return _with(linkage, both), [item for item in items(piece) if item.kind not in _LISTED]


def renamed(linkage: Linkage, item: Item, name: str) -> Linkage:
    if name != item.key and (name in linkage.joints or name in linkage.links):
        raise InputError(f"'{name}' is already the name of a joint or a link.")

    def rename(old: str) -> str:
        return name if old == item.key else old

    return (
        _renamed(linkage, rename, str)
        if item.kind is Kind.JOINT
        else _renamed(linkage, str, rename)
    )


def merged(linkage: Linkage, gone: str, kept: str) -> Linkage:
    """With everything that was on one joint moved to another. Centres of mass stay put."""
    links = [name for name, held in linkage.links.items() if set(held) != {gone, kept}]
    before = _rearmed(linkage, {gone}, where=lambda pivot: pivot == kept)
    places = {**linkage.joints, gone: linkage.joints[kept]}
    drivers = tuple(
        replace(d, travel=before.travel_from(places, d)) if d.travel else d for d in before.drivers
    )
    joined = _renamed(
        _restricted(replace(before, joints=places, drivers=drivers), places, links),
        lambda name: kept if name == gone else name,
        str,
    )
    joined = _restricted(joined, joined.joints, joined.links).with_centres(linkage.typed_centres())
    return within_travel(joined, joined.joints)


def dropped_on(before: Linkage, dragged: Linkage, gone: str, kept: str) -> Linkage:
    """Merges a joint that was dragged onto another. That drag takes no centre of mass along."""
    centres = {
        link: centre
        for link, centre in before.typed_centres().items()
        if all(dragged.joints[j] == before.joints[j] for j in before.links[link] if j != gone)
    }
    return merged(dragged.with_centres(centres), gone, kept)


def _rearmed(
    linkage: Linkage, gone: Collection[str], where: Callable[[str], bool] = lambda pivot: True
) -> Linkage:
    """With motors and wheels on other joints of their links, if they were on some that will go."""

    def arm(pivot: str, joint: str) -> Pair:
        link = linkage.body_of(pivot, joint)
        if joint not in gone or not link or not where(pivot):
            return pivot, joint
        others = [j for j in linkage.links[link] if j not in gone and linkage.apart(j, pivot)]
        return pivot, max(others, key=lambda j: linkage.distance(j, pivot), default=joint)

    return replace(
        linkage,
        drivers=tuple(
            d if d.linear else replace(d, joint=arm(*d.joints)[1]) for d in linkage.drivers
        ),
        couplings=tuple(
            replace(c, first=arm(*c.first), second=arm(*c.second)) for c in linkage.couplings
        ),
    )


def _with(linkage: Linkage, fields: Mapping[Any, Any]) -> Linkage:
    return replace(linkage, **{str(name): value for name, value in fields.items()})


def _used(linkage: Linkage) -> set[str]:
    tied = [item for item in items(linkage) if item.kind not in (Kind.JOINT, Kind.LOAD, Kind.PAD)]
    return set(joints_of(linkage, tied))


def _restricted(linkage: Linkage, joints: Collection[str], links: Collection[str]) -> Linkage:
    """Only these joints and links, and of the rest only what still makes sense on them.

    A centre of mass stays put, even if a joint from which it counted is gone.
    """
    kept = set(joints)
    held = {name: tuple(j for j in linkage.links[name] if j in kept) for name in links}
    bare = replace(
        EMPTY,
        joints={name: point for name, point in linkage.joints.items() if name in kept},
        ground=tuple(name for name in linkage.ground if name in kept),
        links={name: names for name, names in held.items() if len(names) > 1},
    )

    def whole(group: Iterable[Any]) -> list[Any]:
        return [each for each in group if kept.issuperset(each.joints)]

    def rigid(pair: tuple[str, ...]) -> bool:
        return pair[0] != pair[-1] and bare.body_of(pair[0], pair[-1]) is not None

    return replace(
        bare,
        drivers=tuple(
            d
            for d in whole(linkage.drivers)
            if rigid(d.joints) or (d.linear and d.pivot != d.joint)
        ),
        tracers=tuple(name for name in linkage.tracers if name in kept),
        sliders=tuple(
            s for s in whole(linkage.sliders) if rigid(s.along) and s.joint not in s.along
        ),
        couplings=tuple(c for c in whole(linkage.couplings) if rigid(c.first) and rigid(c.second)),
        springs=tuple(s for s in whole(linkage.springs) if len(set(s.joints)) > 1),
        loads=tuple(whole(linkage.loads)),
        pads=tuple(whole(linkage.pads)),
        ballast=tuple(entry for entry in linkage.ballast if entry.link in bare.links),
        locks=tuple(
            k for k in whole(linkage.locks) if k.held in (Held.X, Held.Y) or rigid(k.joints)
        ),
        backdrop=linkage.backdrop,
    ).with_centres(linkage.typed_centres())


def _renamed(linkage: Linkage, joint: Callable[[str], str], link: Callable[[str], str]) -> Linkage:
    def each(names: Iterable[str]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(map(joint, names)))

    def pair(names: Pair) -> Pair:
        return joint(names[0]), joint(names[1])

    return Linkage(
        joints={joint(name): point for name, point in linkage.joints.items()},
        ground=each(linkage.ground),
        links={link(name): each(joints) for name, joints in linkage.links.items()},
        drivers=tuple(
            replace(d, pivot=joint(d.pivot), joint=joint(d.joint)) for d in linkage.drivers
        ),
        tracers=each(linkage.tracers),
        sliders=tuple(
            replace(s, joint=joint(s.joint), along=pair(s.along)) for s in linkage.sliders
        ),
        couplings=tuple(
            replace(c, first=pair(c.first), second=pair(c.second)) for c in linkage.couplings
        ),
        springs=tuple(replace(s, joints=pair(s.joints)) for s in linkage.springs),
        loads=tuple(replace(load, joint=joint(load.joint)) for load in linkage.loads),
        pads=tuple(replace(pad, joint=joint(pad.joint)) for pad in linkage.pads),
        ballast=tuple(replace(entry, link=link(entry.link)) for entry in linkage.ballast),
        locks=tuple(replace(lock, joints=tuple(map(joint, lock.joints))) for lock in linkage.locks),
        backdrop=linkage.backdrop,
    )
