"""Exact first and second derivatives of a linkage's motion, from its Jacobian.

The system's equations are Phi(y) = 0, where a state y holds the joints' coordinates and the turn u.
Its Jacobian J has one more column than independent rows, so a last row b picks the parameter:

    [J; b] y'  = [0; 1]
    [J; b] y'' = [-y'^T Phi_yy y'; 0]

The parameter is the turn itself, or else the arc length. Arrays have a row for each position.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geometry.base.arrays import Floats, Indices
from geometry.mechanism.skeleton import Positions
from geometry.solver.circuit import Circuit
from geometry.solver.motion import Rates

HAIR = 4e-4
"""How near to a singular position the Jacobian is used, in turns or in swings out and back."""
_NODES = np.array([1.0, 2.0, 3.0, 4.0])


class Linearised:
    """The Jacobian at phases that are not singular, with a last row that picks the parameter."""

    def __init__(
        self,
        circuit: Circuit,
        phases: Floats,
        positions: Positions | None = None,
        *,
        by_arc_length: bool = False,
    ) -> None:
        self.system = system = circuit.system
        self.positions, self.turns = positions or circuit.at(phases), circuit.turns(phases)
        self.states = system.states(self.positions, self.turns[0])
        border = last = np.tile(np.eye(system.unknowns)[-1], (len(phases), 1))
        if by_arc_length:
            border = 1e4 * (system.states(circuit.at(phases + 1e-4), self.turns[0]) - self.states)
        self.kept: Indices = np.arange(system.count)
        if system.count >= system.unknowns:
            regular = np.array([_clear_phase(circuit)])
            state = system.states(circuit.at(regular), circuit.turns(regular)[0])
            self.kept = system.independent(state[0])
        self.solve: Callable[..., Floats] = system.solver(self.states, self.kept, border)
        self.first = self.solve(last)
        curvatures = system.curvatures(self.states, self.first)[:, self.kept]
        self.second = self.solve(np.pad(-curvatures, ((0, 0), (0, 1))))

    def tracks(self, derivatives: Floats) -> Positions:
        still = dict.fromkeys(self.system.linkage.ground, np.zeros(len(derivatives), complex))
        return still | self.system.tracks(derivatives)

    def rates(self, first: Floats, second: Floats) -> Rates:
        return Rates(self.positions, self.tracks(first), self.tracks(second))


def _clear_phase(circuit: Circuit) -> float:
    """The phase that is farthest from any singular one."""
    marks = np.sort(np.append(circuit.singular_phases, 0.0))
    gaps = np.diff(marks, append=1.0)
    return float(marks[gaps.argmax()] + 0.45 * gaps.max())


def rates_by_arc_length(circuit: Circuit, phases: Floats) -> Rates:
    """Derivatives by the distance that all joints travel together, away from change points.

    Unlike the driver's turn, that distance keeps growing through a limit position.
    """
    linear = Linearised(circuit, phases, by_arc_length=True)
    joints, size = slice(2 * len(linear.system.moving)), circuit.linkage.size
    speed = np.linalg.norm(linear.first[:, joints], axis=1, keepdims=True)
    tangent, bend = linear.first / speed, linear.second / speed**2
    bend -= tangent * np.sum((bend * tangent)[:, joints], axis=1, keepdims=True)
    return linear.rates(tangent / size, bend / size**2)


class Sampling:
    """Phases at which to work out something that is `wanted` at others, clear of singular ones.

    The motion is smooth up to one but the Jacobian is not, so within a hair of it the value is
    read off a cubic through four phases on the same side.
    """

    def __init__(self, circuit: Circuit, wanted: Floats) -> None:
        singular, hairs = _hairs(circuit)
        self._count = len(wanted)
        self._near = np.empty(0, np.intp)
        self.phases = wanted
        if not len(singular):
            return
        after = np.searchsorted(singular, wanted).clip(1, len(singular) - 1)
        nearest = after - (wanted - singular[after - 1] < singular[after] - wanted)
        offsets = (wanted - singular[nearest]) / hairs[nearest]
        self._near = np.flatnonzero(np.abs(offsets) < 1)
        places, offsets = nearest[self._near], offsets[self._near]
        sides, self._bridge = np.unique(2 * places + (offsets >= 0), return_inverse=True)
        self._weights = np.vander(np.abs(offsets), 4) @ np.linalg.inv(np.vander(_NODES))
        steps = hairs[sides // 2] * np.where(sides % 2, 1, -1)
        nodes = singular[sides // 2, None] + steps[:, None] * _NODES
        self.phases = np.concatenate([wanted, nodes.ravel()])
        self.phases[self._near] = nodes[self._bridge, 0]

    def as_wanted(self, values: NDArray[Any]) -> NDArray[Any]:
        """Values at the `phases`, as values at the wanted ones."""
        if not len(self._near):
            return values
        merged, nodes = np.array(values[: self._count]), values[self._count :].reshape(-1, 4)
        merged[self._near] = np.sum(self._weights * nodes[self._bridge], axis=1)
        return merged


def _hairs(circuit: Circuit) -> tuple[Floats, Floats]:
    """The singular phases through three cycles, rising, and how far each is kept clear of."""
    cycles = np.array([[-1], [0], [1]] if circuit.repeats else [[-2], [0], [2]])
    singular = np.unique(circuit.singular_phases + cycles)
    marks = np.unique((np.append(circuit.singular_phases, circuit.reversals % 1) + cycles).round(9))
    distances = np.abs(singular[:, None] - marks)
    room = np.min(distances, axis=1, where=distances > 1e-8, initial=1.0)
    return singular, np.minimum(HAIR / max(circuit.laps, len(circuit.sweeps) / 2, 1), room / 5)
