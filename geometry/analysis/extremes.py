"""The extremes of measures, found on the motion itself and not among its frames."""

from collections.abc import Sequence

import numpy as np

from geometry.analysis.measures import Measure
from geometry.base.arrays import Floats
from geometry.base.units import (
    ACCELERATION,
    ANGLE,
    ANGULAR_ACCELERATION,
    ANGULAR_SPEED,
    FORCE,
    LENGTH,
    SPEED,
    TORQUE,
    Quantity,
)
from geometry.numerics.sampling import Extremes, maxima
from geometry.solver.motion import Motion


def greatest(motion: Motion, measures: Sequence[Measure]) -> Extremes:
    """Of each measure over the whole motion, with its time."""

    def rows(part: Motion) -> Floats:
        return np.array([measure.samples(part) for measure in measures])

    whole = motion.resolved
    noise = {q: _noise(whole, q) for q in {measure.quantity for measure in measures}}
    return maxima(
        lambda times: rows(whole.at(times)),
        whole.times,
        rows(whole),
        noise=np.array([noise[measure.quantity] for measure in measures]),
    )


def least(motion: Motion, measures: Sequence[Measure]) -> Extremes:
    found = greatest(motion, [measure.then(np.negative) for measure in measures])
    return Extremes(0.0 - found.values, found.parameters)


def excursions(motion: Motion, measures: Sequence[Measure]) -> Extremes:
    """A row for each measure: how far it falls below its first value, and rises above it."""

    def both_ways(measure: Measure) -> tuple[Measure, Measure]:
        start = measure.samples(motion.resolved)[0]
        return measure.then(lambda v: start - v), measure.then(lambda v: v - start)

    found = greatest(motion, [way for measure in measures for way in both_ways(measure)])
    return Extremes(found.values.reshape(-1, 2), found.parameters.reshape(-1, 2))


def _noise(motion: Motion, quantity: Quantity) -> float:
    """What rounding leaves of a value that is zero. Rates have more near a singular position."""
    size, spin = motion.linkage.size, abs(motion.linkage.drivers[0].speed)
    if quantity in (LENGTH, ANGLE):
        return 1e-9 * (size if quantity is LENGTH else 1)
    scales = {SPEED: size * spin, ANGULAR_SPEED: spin}
    scales |= {ACCELERATION: 10 * size * spin**2, ANGULAR_ACCELERATION: 10 * spin**2}
    if quantity in (FORCE, TORQUE):
        force = np.median(np.abs(list(motion.reactions.pin_forces.values())), axis=1).max()
        scales |= {FORCE: force, TORQUE: force * size}
    return (1e-6 if motion.events else 1e-12) * scales.get(quantity, 1.0)
