"""A mechanism as Pyslvs and PMKS give it: a list of joints, each naming its links."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import combinations

from geometry.base.text import listed, short_line
from geometry.formats.read.mechanisms.draft import Draft, RotaryInput, Rotor
from geometry.formats.read.mechanisms.slot_travel import BoundedSlot
from geometry.formats.read.mechanisms.values import leave_out
from geometry.formats.read.source import Question, Source
from geometry.mechanism.attributes import Pair
from geometry.mechanism.body import GROUND
from geometry.mechanism.elements.actuator import Actuator
from geometry.mechanism.elements.driver import Driver
from geometry.mechanism.elements.slider import Slider

_SAME_PLACE = 1e-6
"""In the file's unit."""


class Kind(StrEnum):
    PIN = "R"
    BLOCK = "P"
    PIN_IN_SLOT = "RP"
    TEETH = "G"


@dataclass(frozen=True)
class Row:
    """The first link of a sliding joint has the slot, which lies at `angle` degrees as drawn."""

    name: str
    kind: Kind
    point: complex
    links: tuple[str, ...]
    angle: float = 0.0
    traced: bool = False
    ends: Pair | None = None
    """The names of the rows at which its slot ends, if it has ends."""

    @property
    def slides(self) -> bool:
        return self.kind in (Kind.BLOCK, Kind.PIN_IN_SLOT) and len(self.links) > 1

    @property
    def pinned(self) -> tuple[str, ...]:
        """The links on which its point is fixed."""
        return self.links[1:] if self.slides else self.links

    def is_at(self, other: "Row") -> bool:
        return abs(self.point - other.point) < _SAME_PLACE


def in_degrees(source: Source, rows: Sequence[Row]) -> list[Row]:
    """For a file that does not say what its slots' angles are in."""
    if not (largest := max((abs(row.angle) for row in rows if row.slides), default=0)):
        return list(rows)
    answers, usual = {"rad": "radians", "deg": "degrees"}, "deg" if largest > math.tau else "rad"
    unit = source.ask(Question("angles", "Angles", "states no unit of angle", answers, usual))
    return [replace(row, angle=math.degrees(row.angle)) if unit == "rad" else row for row in rows]


def _first_twins(rows: Sequence[Row]) -> dict[Row, Row]:
    """The rows that must be one pin with an earlier row, and that row.

    Pins that coincide on a link are one. It matters where that is all there is of the link, as of
    a roller, and where gears need one link to hold both of their centres.
    """
    geared = any(row.kind is Kind.TEETH for row in rows)
    pins = [row for row in rows if row.kind in (Kind.PIN, Kind.PIN_IN_SLOT)]
    groups = {row: {place} for place, row in enumerate(pins)}
    for link in dict.fromkeys(link for row in pins for link in row.pinned):
        own = [row for row in rows if link in row.links]
        held = [row for row in own if row in groups and link in row.pinned]
        is_point = link != GROUND and held == own and all(row.is_at(own[0]) for row in own)
        joining = held if is_point else [row for row in held if geared and len(row.links) > 1]
        for a, b in combinations(joining, 2):
            if groups[a] is not groups[b] and a.is_at(b):
                both = groups[a] | groups[b]
                groups.update((pins[place], both) for place in both)
    return {row: pins[min(group)] for row, group in groups.items() if pins[min(group)] != row}


class JointList:
    """Builds a draft from the rows. The reader then says which of them are driven."""

    def __init__(self, source: Source, rows: Sequence[Row], unit: float) -> None:
        self.rows = rows
        self.draft = draft = Draft(source, unit)
        self._twins = _first_twins(rows)
        self._bodies = {GROUND: GROUND}
        for link in (link for row in rows for link in row.links):
            if link not in self._bodies:
                self._bodies[link] = draft.add_body(link)
        self._joints: dict[Row, str] = {}
        self._slots: dict[Row, Pair] = {}
        # Blocks come last, so that one drawn on its own pin can use that joint.
        for row in sorted(rows, key=lambda row: row.kind is Kind.BLOCK):
            self._add_joint(row)
        self.named = {row.name: joint for row, joint in self._joints.items()}
        points = [row.point * draft.unit for row in rows]
        self._reach = max((abs(point - points[0]) for point in points), default=0) or draft.unit
        for row in (row for row in rows if row.slides):
            self._add_slot(row)
        draft.weld_rigid()
        for row in rows:
            if row.kind is Kind.TEETH and len(row.links) > 1:
                self._add_teeth(row)
            elif row.kind is not Kind.PIN and len(row.links) == 1:
                name = self._joints[row]
                source.note(f"{name} names only one link, so it is a plain point on that link.")
        traced = sorted((row for row in self._joints if row.traced), key=lambda row: len(row.links))
        draft.tracers = [self._joints[row] for row in traced]

    def _held_by(self, row: Row) -> list[str]:
        links = row.links[::-1] if self._is_inverted(row) else row.links
        return [self.draft.whole(self._bodies[link]) for link in links]

    def _is_inverted(self, row: Row) -> bool:
        """Either link of a P joint may have the slot. One with a pin just there is the block."""
        if row.kind is not Kind.BLOCK or len(row.links) != 2 or row.ends:
            return False
        pins = (other for other in self.rows if other.kind is Kind.PIN and other.is_at(row))
        pinned = {link for pin in pins if len(pin.links) > 1 for link in pin.links}
        return row.links[0] in pinned - {GROUND} and row.links[1] not in pinned - {GROUND}

    def _add_joint(self, row: Row) -> None:
        draft, bodies, point = self.draft, self._held_by(row), row.point * self.draft.unit
        if row.kind is Kind.BLOCK and row.slides:
            for body in bodies[2:]:
                draft.weld(bodies[1], body)
            self._joints[row] = draft.joint_at(point, bodies[1], row.name)
        elif twin := self._twins.get(row):
            self._joints[row] = joint = self._joints[twin]
            for body in bodies[row.slides :]:
                draft.attach(joint, body)
            draft.source.note(
                f"{short_line(row.name)} coincides with {joint}, and is that pin here."
            )
        elif row.kind is not Kind.TEETH or len(bodies) < 2:
            self._joints[row] = draft.add_joint(row.name, point, *bodies[row.slides :])

    def _add_slot(self, row: Row) -> None:
        """A block is two pins in one slot."""
        draft, pins, (guide, block, *_) = self.draft, [self._joints[row]], self._held_by(row)
        point, way = draft.joints[pins[0]], cmath.rect(self._reach, math.radians(row.angle))
        slot = self._slots[row] = (
            draft.add_joint(f"{row.name} start", point - way / 4, guide),
            draft.add_joint(f"{row.name} end", point + way / 4, guide),
        )
        draft.slots.append(slot)
        if row.ends:
            draft.bounded.append(
                BoundedSlot(pins[0], (self.named[row.ends[0]], self.named[row.ends[1]]))
            )
        if row.kind is Kind.BLOCK:
            pins.append(draft.add_joint(f"{row.name} shoe", point + way / 6, block))
        draft.sliders += [Slider(pin, slot) for pin in pins]

    def _add_teeth(self, row: Row) -> None:
        """The wheels' centres are pins of a third body, in line with the point of contact."""
        draft, contact = self.draft, row.point * self.draft.unit
        first, second, *more = self._held_by(row)
        ours, theirs = set(draft.on(first)), set(draft.on(second))
        found = [
            (a, b)
            for body, held in draft.bodies.items()
            if body not in (first, second)
            for a in [joint for joint in held if joint in ours][:2]
            for b in [joint for joint in held if joint in theirs][:2]
            if min(abs(draft.joints[b] - point) for point in (contact, draft.joints[a])) > 1e-12
        ]
        ratios = {
            (a, b): (contact - draft.joints[a]) / (contact - draft.joints[b]) for a, b in found
        }
        centres = min(ratios, key=lambda pair: abs(ratios[pair].imag), default=None)
        what = f"The gear joint {row.name}"
        if more or not centres or abs(ratios[centres].imag) > 0.05 * abs(ratios[centres]):
            draft.source.note(
                f"{what} is left out. It needs two wheels that turn on one link, with their "
                "centres in line with it."
            )
            return
        ratio = math.copysign(abs(ratios[centres]), ratios[centres].real)
        draft.add_mesh(Rotor(centres[0], first), Rotor(centres[1], second), ratio, what)
        if ratio > 0:
            draft.source.note(f"{what} has inside teeth. It is a belt here, of the same ratio.")

    def turn(self, row: Row, link: str, speed: float = Driver.speed) -> None:
        """Drive a link about the joint of a row."""
        draft, pivot = self.draft, self._joints[row]
        rotor = Rotor(pivot, draft.whole(self._bodies[link]))
        if pivot not in draft.on(rotor.body) or len(draft.holding(pivot)) < 2:
            leave_out(draft.source, "input at", [row.name], ", having no pin to turn on")
        elif all(motor.rotor != rotor for motor in draft.motors):
            draft.add_motor(RotaryInput(rotor, speed))
            if pivot not in draft.on(GROUND):
                others = (f"'{body}'" for body in draft.holding(pivot) if body != rotor.body)
                draft.source.note(
                    f"The input at {pivot} is not on the ground. Its motor turns '{rotor.body}' "
                    f"against {next(others)}."
                )

    def push(self, row: Row, pace: float | None = None) -> None:
        """Drive a sliding joint to its slot's ends, or as far either way as the mechanism is wide.

        `pace` is its speed in m/s, in the direction of the row's angle.
        """
        draft, start, pin = self.draft, self._slots[row][0], self._joints[row]
        if any(actuator.pivot == start for actuator in draft.actuators):
            return
        place, travel = draft.joints[pin], (-self._reach, self._reach)
        if row.ends:
            way = cmath.rect(1, math.radians(row.angle))
            ends = [((draft.joints[self.named[end]] - place) / way).real for end in row.ends]
            travel = max(min(*ends, 0), -self._reach), min(max(*ends, 0), self._reach)
        draft.joints[start] = place + 6 * (draft.joints[start] - place)
        draft.actuators.append(Actuator(start, pin, travel))
        draft.open_strokes[start, pin] = -pace if pace and self._is_inverted(row) else pace

    def completed(self) -> Draft:
        """The draft, once it has its drivers, with a word on the links that came to nothing."""
        draft, bodies = self.draft, [body for body in self._bodies.values() if body != GROUND]
        stubs = (body for body in bodies if len(draft.bodies.get(body, ())) == 1)
        leave_out(draft.source, "link(s)", stubs, ", having only one joint")
        if fixed := [f"'{body}'" for body in bodies if draft.whole(body) == GROUND]:
            draft.source.note(f"The ground takes in {listed(fixed)}, which cannot move against it.")
        return draft
