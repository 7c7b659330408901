"""The range through which a driver goes, and edits to it. All count from the drawn position."""

import math
from contextlib import suppress

import numpy as np

from geometry.errors import InputError
from geometry.linkage.circuit import Circuit
from geometry.linkage.constraints import Constraints
from geometry.linkage.editing import Item
from geometry.linkage.model import Driver, Fault, Linkage
from geometry.linkage.settling import follow, rigid, shapes_of

_SWING = math.radians(30)
_CLEAR = 0.8
"""The share of the way to a limit position that a new rocking motor goes."""


def reached(circuit: Circuit) -> tuple[float, float] | None:
    """The exact turning points of a lone driver that reverses."""
    if circuit.turns_fully or len(circuit.linkage.drivers) > 1:
        return None
    ends = circuit.schedule.laws[0].value(np.array([sweep.turn for sweep in circuit.sweeps]))
    return float(ends.min()), float(ends.max())


def drawn_setting(linkage: Linkage, driver: Driver) -> float:
    """Zero for a motor that has nothing to push against yet."""
    try:
        return linkage.setting(driver)
    except Fault:
        return 0.0


def rocking(linkage: Linkage, motor: Item) -> Linkage:
    """With a motor that swings between whole degrees, and keeps clear of limit positions."""
    ends = -_SWING, _SWING
    with suppress(Fault):
        ends = reached(Circuit(motor.changed(linkage, travel=ends))) or ends
    low, high = (_CLEAR * end if abs(end) < _SWING - 1e-6 else end for end in ends)
    drawn = drawn_setting(linkage, motor.of(linkage))
    first, last = (round(math.degrees(drawn + end), 6) for end in (low, high))
    if last - first > 3:
        low, high = (math.radians(end) - drawn for end in (math.ceil(first), math.floor(last)))
    return motor.changed(linkage, travel=(min(low, 0.0), max(high, 0.0)))


def with_travel(linkage: Linkage, driver: Item, low: float, high: float) -> Linkage:
    """The linkage is first moved into its new range, if it is drawn outside it."""
    if high - low < 1e-6:
        raise InputError("The range must run from a smaller value to a greater one.")
    inside = min(max(0.0, low), high)
    moved = _driven(linkage, driver.of(linkage), inside) if inside else linkage
    return driver.changed(moved, travel=(low - inside, high - inside))


def _driven(linkage: Linkage, driver: Driver, amount: float) -> Linkage:
    """In the position that a driver reaches after turning or extending by `amount`."""

    def system(share: float) -> Constraints:
        made = rigid(linkage, shapes_of(linkage), linkage.locks)
        if driver.linear:
            made.distance(
                driver.pivot, driver.joint, length=linkage.setting(driver) + share * amount
            )
        else:
            made.angle((driver.pivot, driver.joint), linkage.stator(driver), turned=share * amount)
        return made

    joints, share = follow(linkage, system)
    if share < 1:
        raise Fault("The linkage cannot reach that range from where it is drawn.", *driver.joints)
    return linkage.reposed(joints)
