"""How each kind of element is drawn in the sketch, and where it can be clicked. See SYMBOLS."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from geometry.base.arrays import Points, direction, nearest_on
from geometry.base.units import FORCE
from geometry.mechanism.attributes import Pair
from geometry.mechanism.body import GROUND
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
from geometry.mechanism.skeleton import Positions
from geometry.scene import colours
from geometry.scene.marks import Mark
from geometry.scene.symbols import (
    LOAD_ARROW,
    MOTOR_RADIUS,
    PAD_HEIGHT,
    Arrow,
    Guide,
    Ram,
    TurningArrow,
    Work,
    Zigzag,
)
from geometry.shapes.profiles import Path, circle, lines
from geometry.solver.motion import Reactions


@dataclass(frozen=True)
class Stage:
    """A linkage at some `positions`, and what is known of its whole motion."""

    linkage: Linkage
    positions: Positions
    path: Positions = field(default_factory=dict)
    slots: Mapping[Slot, tuple[complex, complex]] = field(default_factory=dict)
    reverses: bool = False
    reactions: Reactions | None = None

    def on_line(self, line: Pair, points: Iterable[complex]) -> tuple[Points, ...]:
        """The tracks of points on the line through two joints, which are given as drawn."""
        a, b = (self.linkage.joints[name] for name in line)
        start, end = (self.positions[name] for name in line)
        return tuple(start + (end - start) * ((point - a) / (b - a)).real for point in points)


def _line_gap(element: Element, linkage: Linkage, point: complex, dot: float) -> float:
    ends = [linkage.joints[name] for name in element.joints[-2:]]
    return abs(nearest_on(ends[0], ends[-1], point) - point)


def _line_halo(element: Element, linkage: Linkage, dot: float) -> Iterable[Path]:
    ends = [linkage.joints[name] for name in element.joints[-2:]]
    return [lines(*ends) if len(ends) > 1 else circle(ends[0], 7 * dot)]


@dataclass(frozen=True)
class Symbol:
    """Each function takes the element first. The last two also take the size of a dot."""

    marks: Callable[[Any, Stage], Iterable[Mark]]
    gap: Callable[[Any, Linkage, complex, float], float] = _line_gap
    """From a point, for picking. By default to the line between its last two joints."""
    halo: Callable[[Any, Linkage, float], Iterable[Path]] = _line_halo
    """What lights up when it is selected."""
    of_drawings: bool = False
    """Whether only a drawing shows it. The other tools time and load their linkages themselves."""


def _guide(slider: Slider, stage: Stage) -> Iterator[Mark]:
    if ends := stage.slots.get(Slot(slider.joint, slider.along)):
        a, b = (stage.linkage.joints[name] for name in slider.along)
        along = sorted([a, b, *ends], key=lambda point: ((point - a) / (b - a)).real)
        first, last = stage.on_line(slider.along, (along[0], along[-1]))
        is_fixed = stage.linkage.body_of(*slider.along) == GROUND
        yield Guide(stage.positions[slider.joint], first, last, is_fixed)


def _guide_gap(slider: Slider, linkage: Linkage, point: complex, dot: float) -> float:
    is_fixed = linkage.body_of(*slider.along) == GROUND  # or else a click there means the link
    return _line_gap(slider, linkage, point, dot) if is_fixed else math.inf


def _ram(actuator: Actuator, stage: Stage) -> Iterator[Mark]:
    a, b = actuator.joints
    shortest = float(np.abs(stage.path[b] - stage.path[a]).min())
    yield Ram(stage.positions[a], stage.positions[b], 0.8 * shortest)


def _zigzag(spring: Spring, stage: Stage) -> Iterator[Mark]:
    yield Zigzag(*(stage.positions[name] for name in spring.joints))


def _force(load: Load, stage: Stage) -> Iterator[Mark]:
    if load.force:
        vector = LOAD_ARROW * direction(load.force)
        yield Arrow(stage.positions[load.joint], vector, colours.BROWN, load.force, FORCE)


def _force_gap(load: Load, linkage: Linkage, point: complex, dot: float) -> float:
    tip = LOAD_ARROW * dot * direction(load.force) if load.force else 0j
    return _ray_gap(linkage.joints[load.joint], tip, point)


def _turning(motor: Motor, stage: Stage) -> Iterator[Mark]:
    rocks = bool(motor.travel) or stage.reverses
    yield TurningArrow(stage.positions[motor.pivot], motor.speed, rocks)


def _turning_gap(motor: Motor, linkage: Linkage, point: complex, dot: float) -> float:
    offset = point - linkage.joints[motor.pivot]
    return abs(abs(offset) - MOTOR_RADIUS * dot) + 3 * dot if offset.imag > 0 else math.inf


def _turning_halo(motor: Motor, linkage: Linkage, dot: float) -> Iterator[Path]:
    yield circle(linkage.joints[motor.pivot], MOTOR_RADIUS * dot)


def _work(pad: Pad, stage: Stage) -> Iterator[Mark]:
    """A linkage that works has one pad at most."""
    found = stage.reactions
    force, bound = (found.contact_force, found.contact_bound) if found else (None, math.inf)
    yield Work(stage.positions[pad.joint], pad.presses, force, bound)


def _work_gap(pad: Pad, linkage: Linkage, point: complex, dot: float) -> float:
    return _ray_gap(linkage.joints[pad.joint], PAD_HEIGHT * dot * pad.presses, point)


def _ray_gap(start: complex, ray: complex, point: complex) -> float:
    return abs(nearest_on(start, start + ray, point) - point)


def _wheels_gap(coupling: Coupling, linkage: Linkage, point: complex, dot: float) -> float:
    wheels = zip(coupling.pivots, coupling.radii(linkage), strict=True)
    return min(abs(abs(point - linkage.joints[pivot]) - radius) for pivot, radius in wheels)


def _wheels_halo(coupling: Coupling, linkage: Linkage, dot: float) -> Iterator[Path]:
    return map(circle, (linkage.joints[name] for name in coupling.pivots), coupling.radii(linkage))


def _nothing(element: Element, stage: Stage) -> Iterable[Mark]:
    return ()


SYMBOLS: dict[type[Element], Symbol] = {
    Slider: Symbol(_guide, _guide_gap),
    Actuator: Symbol(_ram),
    Coupling: Symbol(_nothing, _wheels_gap, _wheels_halo),  # its hardware is drawn in plan
    Spring: Symbol(_zigzag),
    Load: Symbol(_force, _force_gap),
    Motor: Symbol(_turning, _turning_gap, _turning_halo, of_drawings=True),
    Pad: Symbol(_work, _work_gap, of_drawings=True),
    Lock: Symbol(_nothing),  # the editor draws its padlock
}
"""In the order in which they are painted."""


def symbols(stage: Stage, *, of_drawings: bool = False) -> Iterator[Mark]:
    for kind, symbol in SYMBOLS.items():
        for element in stage.linkage.elements:
            if type(element) is kind and symbol.of_drawings == of_drawings:
                yield from symbol.marks(element, stage)
