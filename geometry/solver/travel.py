"""The range through which a driver goes, and edits to it. All count from the drawn position."""

import math
from dataclasses import replace

import numpy as np

from geometry.base.errors import InputError
from geometry.mechanism.edit.pose import driven
from geometry.mechanism.edit.topology import Item
from geometry.mechanism.elements.driver import Driver
from geometry.mechanism.linkage import Linkage
from geometry.mechanism.skeleton import Fault
from geometry.solver.circuit import Circuit

_SWING = math.radians(30)
_CLEAR = 0.8
"""The share of the way to a limit position that a new rocking motor goes."""
_PAST_SINGULAR = 0.005
"""Links in line fix no branch, so the linkage is drawn this many radians of its cycle later."""


def circuit_of(linkage: Linkage) -> Circuit | None:
    """None for a drawing that does not move."""
    try:
        return Circuit(linkage)
    except (Fault, np.linalg.LinAlgError):
        return None


def reached(circuit: Circuit) -> tuple[float, float] | None:
    """The exact turning points of a lone driver that reverses."""
    if circuit.turns_fully or len(circuit.linkage.drivers) > 1:
        return None
    ends = circuit.schedule.laws[0].value(np.array([sweep.turn for sweep in circuit.sweeps]))
    return float(ends.min()), float(ends.max())


def drawn_at(circuit: Circuit, phase: float) -> Linkage:
    """The linkage drawn at one phase of its cycle, from where it goes on as it would have.

    A driver sets off the way of its speed's sign, so one on its return stroke changes that sign.
    """
    linkage, radian = circuit.linkage, 1 / circuit.period
    from_singular = np.abs((circuit.singular_phases - phase + 0.5) % 1 - 0.5)
    if from_singular.min(initial=1) < _PAST_SINGULAR * radian / 2:
        phase += _PAST_SINGULAR * radian
    # The heading is read a moment later, since it is nil at the end of a stroke.
    turns, headings, _ = circuit.turns(np.array([phase, phase + 1e-6 * radian]))
    drivers = []
    for driver, law in zip(linkage.drivers, circuit.schedule.laws, strict=True):
        speed = math.copysign(driver.speed, law.derivative(turns, 1)[1] * headings[1])
        travel, gone = driver.travel, float(law.value(turns)[0])
        if travel:
            travel = min(travel[0] - gone, 0.0), max(travel[1] - gone, 0.0)
        drivers.append(replace(driver, speed=speed, travel=travel))
    return linkage.posed(circuit.at(np.array([phase]))).with_all(Driver, drivers)


def rocking(linkage: Linkage, motor: Item) -> Linkage:
    """With a motor that swings between whole degrees, and keeps clear of limit positions."""
    ends = -_SWING, _SWING
    if circuit := circuit_of(motor.changed(linkage, travel=ends)):
        ends = reached(circuit) or ends
    low, high = (_CLEAR * end if abs(end) < _SWING - 1e-6 else end for end in ends)
    drawn = motor.of(linkage).reading(linkage)
    first, last = (round(math.degrees(drawn + end), 6) for end in (low, high))
    if last - first > 3:
        low, high = (math.radians(end) - drawn for end in (math.ceil(first), math.floor(last)))
    return motor.changed(linkage, travel=(min(low, 0.0), max(high, 0.0)))


def with_travel(linkage: Linkage, driver: Item, low: float, high: float) -> Linkage:
    """The linkage is first moved into its new range, if it is drawn outside it."""
    if high - low < 1e-6:
        raise InputError("The range must run from a smaller value to a greater one.")
    inside = min(max(0.0, low), high)
    moved = driven(linkage, {driver.key: inside}) if inside else linkage
    if moved is None:
        raise Fault(
            "The linkage cannot reach that range from where it is drawn.", *driver.joints(linkage)
        )
    return driver.changed(moved, travel=(low - inside, high - inside))
