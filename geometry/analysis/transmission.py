"""The transmission angle: the acute angle between a force and the way in which it cannot act.

It is 90 degrees where a dyad passes force on best, and 0 where it lies flat.
"""

import numpy as np

from geometry.analysis.measures import Measure
from geometry.base.arrays import Floats
from geometry.base.units import ANGLE
from geometry.mechanism.skeleton import Positions
from geometry.solver.circuit import Circuit
from geometry.solver.dyads.closed_forms import Dyad


def transmission_angles(circuit: Circuit) -> dict[str, Measure]:
    """At each dyad's joint and each pin in a slot. A linkage without dyads has none."""

    def measure(joint: str, dyads: list[Dyad]) -> Measure:
        name = f"{joint}.transmission angle"
        return Measure(name, ANGLE, lambda motion: _least(dyads, motion.points))

    return {joint: measure(joint, dyads) for joint, dyads in _by_joint(circuit).items()}


def angles_at(circuit: Circuit, positions: Positions) -> dict[str, Floats]:
    """The same in some positions, for a search that proves its candidates without a clock."""
    return {joint: _least(dyads, positions) for joint, dyads in _by_joint(circuit).items()}


def _by_joint(circuit: Circuit) -> dict[str, list[Dyad]]:
    found: dict[str, list[Dyad]] = {}
    for dyad in circuit.dyads:
        found.setdefault(dyad.loaded_joint, []).append(dyad)
    return found


def _least(dyads: list[Dyad], positions: Positions) -> Floats:
    return np.asarray(np.min([dyad.transmission(positions) for dyad in dyads], axis=0))
