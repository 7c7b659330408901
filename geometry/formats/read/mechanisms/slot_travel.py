"""Finds how far pins travel in their slots, and warns of one that runs past a slot's end."""

import cmath
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from geometry.base.arrays import Floats
from geometry.base.messages import Message
from geometry.base.numbers import plain
from geometry.base.units import LENGTH
from geometry.mechanism.attributes import Pair
from geometry.mechanism.linkage import Linkage
from geometry.mechanism.skeleton import Positions
from geometry.numerics.sampling import maxima
from geometry.solver.circuit import Circuit

_OVERRUN = 1e-4
"""The share of a slot's length by which a pin may pass its end, for the file's rounding."""


@dataclass(frozen=True)
class BoundedSlot:
    """A pin between two ends. A curved slot runs anticlockwise about `centre` from the first."""

    pin: str
    ends: Pair
    centre: str | None = None

    def along(self, positions: Positions, joint: str) -> Floats:
        """How far along the slot a joint is, from the first end."""
        point, start, end = (positions[name] for name in (joint, *self.ends))
        if self.centre is None:
            return np.asarray(((point - start) * np.conj(end - start)).real / np.abs(end - start))
        centre, middle = positions[self.centre], -1j * (end - start)
        turned = np.angle((point - centre) / middle) - np.angle((start - centre) / middle)
        return np.asarray(turned * np.abs(start - centre))


def travels(circuit: Circuit, slots: Sequence[BoundedSlot]) -> list[tuple[float, float]]:
    """The least and the greatest distance of each slot's pin along it, in the whole motion."""

    def both_ways(phases: Floats) -> Floats:
        positions = circuit.at(phases)
        along = np.array([slot.along(positions, slot.pin) for slot in slots])
        return np.concatenate([-along, along])

    lows, highs = np.split(maxima(both_ways, circuit.grid).values, 2)
    return list(zip((-lows).tolist(), highs.tolist(), strict=True))


def overrun_warning(linkage: Linkage, slot: BoundedSlot, travel: tuple[float, float]) -> str | None:
    """A fixed slot that is level or upright is measured in x or y, and any other from its end."""
    drawn = {name: np.array([point]) for name, point in linkage.joints.items()}
    length = float(slot.along(drawn, slot.ends[1])[0])
    if (overrun := max(-travel[0], travel[1] - length)) <= _OVERRUN * length:
        return None
    start, end = (linkage.joints[name] for name in slot.ends)
    origin, sign, measure = 0.0, 1.0, f"along the slot from {slot.ends[0]}"
    if slot.centre is None and set(slot.ends) <= set(linkage.ground):
        for axis, way in (("x", 1), ("y", 1j)):
            if abs(cmath.phase(((end - start) / way) ** 2)) < 1e-6:
                origin, measure = (start / way).real, f"in {axis}"
                sign = float(np.sign(((end - start) / way).real))

    def span(*distances: float) -> str:
        low, high = sorted(origin + sign * distance for distance in distances)
        # To a hundredth of the slot or finer, and finely enough to show the overrun.
        step = min(length / 100, overrun, 1e-4)
        decimals = -int(np.floor(np.log10(step / LENGTH.metric.size) + 1e-9))
        low, high = (round(v / LENGTH.metric.size, decimals) for v in (low, high))
        return f"{plain(low, 9)} to " + LENGTH.amount(high * LENGTH.metric.size, 9)

    return (
        Message("The slider {} runs from {}, while its slot runs from ", slot.pin, span(*travel))
        + span(0, length)
        + f", measured {measure}. A slot's ends do not stop the motion yet, so lengthen the slot "
        "or limit the driver's travel."
    )
