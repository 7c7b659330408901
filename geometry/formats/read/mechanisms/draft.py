"""A linkage in the making, from which each reader builds what its program means."""

import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import count

from geometry.base.text import listed, short_line
from geometry.formats.linkage_json import MAX_HOLES, MAX_JOINTS, MAX_LINKS
from geometry.formats.read.mechanisms.slot_travel import BoundedSlot
from geometry.formats.read.mechanisms.values import at_most, leave_out
from geometry.formats.read.source import Source
from geometry.mechanism.attributes import Pair
from geometry.mechanism.body import GROUND
from geometry.mechanism.elements.actuator import Actuator
from geometry.mechanism.elements.coupling import RATIOS, Coupling
from geometry.mechanism.elements.driver import Driver
from geometry.mechanism.elements.motor import Motor
from geometry.mechanism.elements.slider import Slider
from geometry.mechanism.linkage import Linkage
from geometry.solver.route import MAX_LAPS

_SHORT_CYCLE = 60
"""In turns."""


@dataclass(frozen=True)
class Rotor:
    """A body that turns about one of its joints."""

    pivot: str
    body: str


@dataclass(frozen=True)
class RotaryInput:
    rotor: Rotor
    speed: float = Driver.speed
    travel: tuple[float, float] | None = None


class Draft:
    """Bodies may have any number of joints here, and may be welded together. Places are in metres.

    `unit` is the size of the file's unit, to which its numbers were rounded.
    """

    def __init__(self, source: Source, unit: float) -> None:
        self.source, self.unit = source, unit
        self.joints: dict[str, complex] = {}
        self.bodies: dict[str, list[str]] = {GROUND: []}
        self.motors: list[RotaryInput] = []
        self.actuators: list[Actuator] = []
        self.sliders: list[Slider] = []
        self.tracers: list[str] = []
        self.slots: list[Pair] = []
        """The guides whose ends the file does not give."""
        self.bounded: list[BoundedSlot] = []
        """The slots whose ends it does give."""
        self.open_strokes: dict[Pair, float | None] = {}
        """The actuators whose travel is only a bound, each with its speed in m/s, if known."""
        self._meshes: list[tuple[Rotor, Rotor, float]] = []
        self._welded: dict[str, str] = {}
        self._taken, self._holes = {"ground"}, 0

    @property
    def size(self) -> float:
        return max(Linkage.of(self.joints, (), {}).size, 1e-3 * self.unit)

    @property
    def rounding(self) -> float:
        """How far two equal lengths can differ once their ends are rounded to four decimals."""
        return min(3e-4 * self.unit, 1e-3 * self.size)

    def add_joint(self, name: str, point: complex, *bodies: str) -> str:
        at_most(len(self.joints) + 1, MAX_JOINTS, "joints")
        self.joints[name := self._unique(name)] = point
        for body in bodies:
            self.attach(name, body)
        return name

    def add_body(self, name: str, *joints: str) -> str:
        at_most(len(self.bodies) + len(self._welded), MAX_LINKS, "links")
        self.bodies[name := self._unique(name)] = []
        for joint in joints:
            self.attach(joint, name)
        return name

    def _unique(self, wanted: str) -> str:
        """Joints and links share one list of names, and some exports ignore letter case."""
        stem = short_line(wanted) or "unnamed"
        names = (f"{stem} {n}" if n > 1 else stem for n in count(1))
        name = next(name for name in names if name.casefold() not in self._taken)
        self._taken.add(name.casefold())
        return name

    def whole(self, body: str) -> str:
        """The body that this one has become a part of, if any."""
        while body in self._welded:
            body = self._welded[body]
        return body

    def on(self, body: str) -> list[str]:
        return self.bodies[self.whole(body)]

    def holding(self, *joints: str) -> list[str]:
        return [body for body, held in self.bodies.items() if all(j in held for j in joints)]

    def attach(self, joint: str, body: str) -> None:
        if joint not in self.on(body):
            self.on(body).append(joint)
            self._holes += body != GROUND
            at_most(self._holes, MAX_HOLES, "holes in its links")

    def joint_at(self, point: complex, body: str, name: str) -> str:
        """A body's joint at this place, or else a new one."""
        near = (joint for joint in self.on(body) if abs(self.joints[joint] - point) < self.rounding)
        return next(near, None) or self.add_joint(name, point, body)

    def weld(self, first: str, second: str) -> str:
        """Make two bodies one. The ground keeps its name, or else the one with more joints."""
        pair = self.whole(first), self.whole(second)
        kept, gone = sorted(pair, key=lambda body: (body != GROUND, -len(self.bodies[body])))
        if kept != gone:
            if kept != GROUND and len(self.bodies[gone]) > 1:
                self.source.note(f"'{gone}' moves as one with '{kept}', and is now a part of it.")
            self.bodies[kept] = list(dict.fromkeys(self.bodies[kept] + self.bodies.pop(gone)))
            self._welded[gone] = kept
        return kept

    def weld_rigid(self) -> None:
        """Bodies that are pinned together at two places are one."""
        settled: dict[str, set[str]] = {}
        waiting, least = list(self.bodies)[::-1], self.rounding
        while waiting:
            held = set(self.bodies[body := waiting.pop()])
            for other, joints in settled.items():
                shared = [self.joints[joint] for joint in held & joints]
                if any(abs(point - shared[0]) > least for point in shared):
                    del settled[other]
                    waiting.append(self.weld(other, body))
                    break
            else:
                settled[body] = held

    def give_arm(self, rotor: Rotor, arm: complex) -> None:
        """A body needs a second joint to have an angle."""
        centre, least = self.joints[rotor.pivot], self.rounding
        if all(abs(self.joints[joint] - centre) <= least for joint in self.on(rotor.body)):
            self.add_joint(f"{rotor.pivot} rim", centre + arm, rotor.body)

    def add_motor(self, motor: RotaryInput) -> None:
        self.give_arm(motor.rotor, max(self.size / 8, self.unit))
        self.motors.append(motor)

    def add_mesh(self, first: Rotor, second: Rotor, ratio: float, what: str) -> None:
        """Two wheels, of which the second turns `ratio` times as far. One may be the ground."""
        span = self.joints[second.pivot] - self.joints[first.pivot]
        if not RATIOS[0] <= abs(ratio) <= RATIOS[1]:
            self.source.note(f"{what} is left out: its ratio is beyond {RATIOS[1]} to 1.")
        elif abs(span) <= self.rounding or self.whole(first.body) == self.whole(second.body):
            self.source.note(f"{what} is left out: its wheels cannot turn against each other.")
        else:
            share = abs(ratio) / (1 + abs(ratio))
            wheels = (
                self._wheel(first, 0.7j * span * share),
                self._wheel(second, 0.7j * span * (1 - share)),
            )
            has_teeth = math.isclose(Fraction(ratio).limit_denominator(MAX_LAPS), ratio)
            self._meshes.append(
                (*wheels, ratio if has_teeth else self.repeating(ratio, 2e-4, what))
            )

    def repeating(self, ratio: float, within: float, what: str) -> float:
        """A fraction close to a ratio. With 0.3333 for a third, the motion would never repeat."""
        fraction = Fraction(ratio).limit_denominator(_SHORT_CYCLE)
        if not math.isclose(fraction, ratio, rel_tol=within):
            return ratio
        if not math.isclose(fraction, ratio, rel_tol=1e-5):
            self.source.note(
                f"{what} has the ratio {abs(fraction)} in place of {abs(ratio):.6g}, so that the "
                "motion repeats."
            )
        return float(fraction)

    def _wheel(self, rotor: Rotor, arm: complex) -> Rotor:
        """A coupling joins two links, so a fixed wheel becomes a link that a stay holds still."""
        if self.whole(rotor.body) != GROUND:
            self.give_arm(rotor, arm)
            return rotor
        pivot = rotor.pivot
        wheel = self.add_body(f"{pivot} wheel", pivot)
        rim = self.add_joint(f"{pivot} rim", self.joints[pivot] + arm, wheel)
        foot = self.add_joint(f"{pivot} foot", self.joints[rim] + 1j * arm, GROUND)
        stay = self.add_body(f"{pivot} stay", rim, foot)
        self.source.note(f"The fixed wheel at {pivot} is held still by an added link, '{stay}'.")
        return Rotor(pivot, wheel)

    def drop_strays(self) -> None:
        """Leave out what takes no part in the motion, and would only make the linkage loose."""
        stuck = [slider for slider in self.sliders if self.holding(*slider.joints)]
        pins = (slider.joint for slider in stuck)
        leave_out(self.source, "slider(s)", pins, ", being on the same link as the slot")
        self.sliders = [slider for slider in self.sliders if slider not in stuck]
        used = {joint for slider in self.sliders for joint in slider.joints}
        used.update(joint for actuator in self.actuators for joint in actuator.joints)
        for body, held in self.bodies.items():
            used.update(held if body == GROUND or len(held) > 1 else ())
        unlinked = [joint for joint in self.joints if joint not in used]
        leave_out(self.source, "point(s)", unlinked, ", being on no link")
        self.joints = {name: point for name, point in self.joints.items() if name in used}
        if idle := [m for m in self.motors if self.whole(m.rotor.body) == GROUND]:
            pivots = listed(motor.rotor.pivot for motor in idle)
            self.source.note(f"The input at {pivots} is left out: its link is fixed to the ground.")
            self.motors = [motor for motor in self.motors if motor not in idle]

    def _arm(self, rotor: Rotor) -> Pair:
        """From the pivot to the farthest joint, and to a slot's end only for want of another."""
        centre, least = self.joints[rotor.pivot], self.rounding
        ends = {end for slot in self.slots for end in slot}

        def merit(joint: str) -> tuple[bool, bool, float]:
            reach = abs(self.joints[joint] - centre)
            return reach > least, joint not in ends, reach

        return rotor.pivot, max(self.on(rotor.body), key=merit)

    def linkage(self) -> Linkage:
        motors = (Motor(*self._arm(m.rotor), m.travel, m.speed) for m in self.motors)
        couplings = (Coupling(self._arm(a), self._arm(b), ratio) for a, b, ratio in self._meshes)
        moving = self.joints.keys() - self.bodies[GROUND]
        return Linkage.of(
            dict(self.joints),
            self.bodies[GROUND],
            {k: tuple(held) for k, held in self.bodies.items() if k != GROUND and len(held) > 1},
            (*motors, *self.actuators, *self.sliders, *couplings),
            tuple(dict.fromkeys(joint for joint in self.tracers if joint in moving)),
        )
