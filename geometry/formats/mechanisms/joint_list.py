"""A mechanism as Pyslvs and PMKS both give it: a list of joints, each naming its links."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from geometry.formats.mechanisms.draft import Draft, Motor, Rotor
from geometry.formats.mechanisms.reading import leave_out
from geometry.formats.source import Source, length_unit
from geometry.linkage.model import GROUND, Driver, Pair, Slider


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

    @property
    def slides(self) -> bool:
        return self.kind in (Kind.BLOCK, Kind.PIN_IN_SLOT) and len(self.links) > 1


class JointList:
    """Builds a draft from the rows. The reader then says which of them are driven."""

    def __init__(self, source: Source, rows: Sequence[Row]) -> None:
        self.rows = rows
        self.draft = draft = Draft(source, length_unit(source))
        self._bodies = {GROUND: GROUND}
        for link in (link for row in rows for link in row.links):
            if link not in self._bodies:
                self._bodies[link] = draft.add_body(link)
        self._joints: dict[Row, str] = {}
        self._slots: dict[Row, Pair] = {}
        # Blocks come last, so that one drawn on its own pin can use that joint.
        for row in sorted(rows, key=lambda row: row.kind is Kind.BLOCK):
            self._add_joint(row)
        points = [row.point * draft.unit for row in rows]
        self._reach = max((abs(point - points[0]) for point in points), default=0) or draft.unit
        for row in (row for row in rows if row.slides):
            self._add_slot(row)
        draft.weld_rigid()
        for row in rows:
            if row.kind is Kind.TEETH and len(row.links) > 1:
                self._add_teeth(row)
            elif row.kind is not Kind.PIN and len(row.links) == 1:
                source.note(f"{row.name} names only one link, so it is a plain point on that link.")
        traced = sorted((row for row in self._joints if row.traced), key=lambda row: len(row.links))
        draft.tracers = [self._joints[row] for row in traced]

    def _held_by(self, row: Row) -> list[str]:
        return [self.draft.whole(self._bodies[link]) for link in row.links]

    def _add_joint(self, row: Row) -> None:
        draft, bodies, point = self.draft, self._held_by(row), row.point * self.draft.unit
        if row.kind is Kind.BLOCK and row.slides:
            for body in bodies[2:]:
                draft.weld(bodies[1], body)
            self._joints[row] = draft.joint_at(point, bodies[1], row.name)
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
                "centres in line with it; racks are not read."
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
            draft.add_motor(Motor(rotor, speed))
            if pivot not in draft.on(GROUND):
                others = (f"'{body}'" for body in draft.holding(pivot) if body != rotor.body)
                draft.source.note(
                    f"The input at {pivot} is not on the ground. Its motor turns '{rotor.body}' "
                    f"against {next(others)}."
                )

    def push(self, row: Row, speed: float = Driver.speed) -> None:
        """Drive a sliding joint along its slot, as far either way as the mechanism is wide."""
        draft, start, pin = self.draft, self._slots[row][0], self._joints[row]
        if all(actuator.pivot != start for actuator in draft.actuators):
            draft.joints[start] = draft.joints[pin] + 6 * (draft.joints[start] - draft.joints[pin])
            draft.actuators.append(Driver(start, pin, (-self._reach, self._reach), speed, True))
