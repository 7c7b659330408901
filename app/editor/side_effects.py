"""What an edit has done besides what was asked for, in sentences for the user."""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field

from geometry.base.messages import Message
from geometry.base.text import listed
from geometry.base.units import LENGTH
from geometry.mechanism.attributes import Pair
from geometry.mechanism.body import MassProperties
from geometry.mechanism.edit.pose import ends_text, range_text
from geometry.mechanism.edit.topology import Item, Kind, element_items, measured_pairs
from geometry.mechanism.elements.driver import Driver
from geometry.mechanism.elements.element import Element
from geometry.mechanism.elements.lock import Lock
from geometry.mechanism.linkage import Linkage
from geometry.solver.travel import circuit_of


@dataclass(frozen=True)
class Intent:
    """What the user asked of an edit, which needs no word."""

    moved: Collection[str] = ()
    """The joints that were to move."""
    sized: Collection[str] = ()
    """The two joints between which a length was typed."""
    changed: Collection[Item] = ()
    """The items that were to go, or to take a typed value."""
    names: Mapping[str, str] = field(default_factory=dict)
    """The new name of a joint or link that was renamed, or joined to another."""
    unlocked: Lock | None = None


def side_effects(before: Linkage, after: Linkage, intent: Intent) -> list[str]:
    notes = (
        *_losses(before, after, intent),
        *_fixings(before, after, intent),
        *_lengths(before, after, intent),
        *_travels(before, after, intent),
        *_centres(before, after, intent),
    )
    return [note[0].upper() + note[1:] for note in notes]


def turned_round(drawn: Linkage, redrawn: Linkage) -> list[str]:
    """Of each motor whose Motion reads otherwise once the linkage is drawn on its way back."""
    return [
        f"The motor at {new.pivot} was on its way back from a limit position, so its Motion is now "
        f"{'Clockwise' if new.speed < 0 else 'Anticlockwise'}."
        for old, new in zip(drawn.drivers, redrawn.drivers, strict=True)
        if not new.travel and old.speed != new.speed
    ]


def _phrase(element: Element, intent: Intent) -> str:
    return element.renamed(lambda name: intent.names.get(name, name)).phrase


def _contents(linkage: Linkage, intent: Intent) -> Counter[str]:
    """The elements, except those that were asked to change."""
    return Counter(
        _phrase(element, intent)
        for item, element in element_items(linkage).items()
        if item not in intent.changed and element != intent.unlocked
    )


def _losses(before: Linkage, after: Linkage, intent: Intent) -> Iterator[str]:
    lost = list(_contents(before, intent) - _contents(after, Intent()))
    for link, joints in before.links.items():
        if intent.names.get(link, link) in after.links or Item(Kind.LINK, link) in intent.changed:
            continue
        typed = link in before.masses
        heirs = [name for name, held in after.links.items() if {*joints} <= {*held}]
        if heirs and typed:
            yield (
                f"'{link}' is now part of '{heirs[0]}', and what was typed for their masses and "
                "torques is added up. Check the sum, since it leaves out whatever was auto."
            )
        elif heirs:
            yield f"'{link}' is now part of '{heirs[0]}'."
        elif typed:
            lost.append(f"'{link}' with its typed mass and torque")
    if lost:
        yield f"This also removed {listed(lost)}."


def _fixings(before: Linkage, after: Linkage, intent: Intent) -> Iterator[str]:
    both = [name for name in before.joints if name in after.joints]
    both = [name for name in both if Item(Kind.JOINT, name) not in intent.changed]
    if fixed := [name for name in both if name in after.ground and name not in before.ground]:
        yield f"This also fixed {listed(fixed)} to the ground."
    if freed := [name for name in both if name in before.ground and name not in after.ground]:
        yield f"This also freed {listed(freed)} from the ground."
    others = [name for name in before.ground if name not in (*intent.moved, *intent.sized)]
    if moved := [name for name in others if _has_moved(before, after, name)]:
        yield f"This also moved {listed(moved)} on the ground."


def _has_moved(before: Linkage, after: Linkage, joint: str) -> bool:
    place = before.joints[joint]
    return abs(after.joints.get(joint, place) - place) > 1e-7 * before.size


def _lengths(before: Linkage, after: Linkage, intent: Intent) -> Iterator[str]:
    def has_changed(pair: Pair) -> bool:
        if {*pair} & {*intent.moved} or {*pair} == {*intent.sized}:
            return False
        return {*pair} <= after.joints.keys() and not math.isclose(
            before.distance(*pair), after.distance(*pair), abs_tol=1e-7 * before.size
        )

    changed = [
        Message("{} to {}", "-".join(pair), LENGTH.amount(after.distance(*pair), 5))
        for joints in before.links.values()
        for pair in filter(has_changed, measured_pairs(joints))
    ]
    if changed:
        yield Message("This also changed {}.", listed(changed, 4))


def _travels(before: Linkage, after: Linkage, intent: Intent) -> Iterator[str]:
    earlier = {
        _phrase(driver, intent): driver
        for index, driver in enumerate(before.drivers)
        if driver.travel and Item(Driver.group, index) not in intent.changed
    }
    others_moved = any(_has_moved(before, after, j) for j in before.joints if j not in intent.moved)
    for driver in after.drivers:
        old = earlier.get(driver.phrase)
        if not (old and driver.travel):
            continue
        if ends_text(before, old) != ends_text(after, driver):
            yield f"The travel of {driver.phrase} now reads " + ends_text(after, driver) + "."
        elif others_moved and {*driver.joints} & {*intent.moved} and _is_at_end(driver):
            yield "The linkage has moved to stay within " + range_text(after, driver) + "."
    limited = [range_text(after, driver) for driver in after.drivers if driver.travel]
    if limited and _meets_limit(after) and not _meets_limit(before):
        travel = limited[0] if len(after.drivers) == 1 else "the drivers' travel"
        yield "A limit position now cuts short " + travel + "."


def _is_at_end(driver: Driver) -> bool:
    return any(abs(end) < 1e-9 for end in driver.travel or ())


def _meets_limit(linkage: Linkage) -> bool:
    circuit = circuit_of(linkage)
    return circuit is not None and circuit.has_limit_positions


def _centres(before: Linkage, after: Linkage, intent: Intent) -> Iterator[str]:
    for link, typed in after.masses.items():
        old, new = before.masses.get(link, MassProperties()).centre, typed.centre
        if old is None or new is None or abs(old - new) < 1e-9:
            continue
        if Item(Kind.LINK, link) in intent.changed or {*before.links[link]} <= {*intent.moved}:
            continue
        along, across = (LENGTH.amount(round(part, 9), 5) for part in (new.real, new.imag))
        was, now = (each.bodies[link].centre or 0j for each in (before, after))
        stays = " stays put, and" if abs(now - was) < 1e-9 else ""
        axis = "-".join(after.links[link][:2])
        reads = Message("{} along {} and {} across.", along, axis, across)
        yield f"The centre of mass of '{link}'{stays} now reads " + reads
