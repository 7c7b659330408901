"""The clock: runs a linkage round its circuit in time.

The circuit's phase p goes steadily from 0 to 1 in the cycle time T. With the circuit's turn u(p)
and the joints q(u), the rates are q' u'/T and (q'' u'^2 + q' u'')/T^2.
"""

from dataclasses import replace
from functools import cached_property
from operator import itemgetter

import numpy as np

from geometry.base.arrays import Floats, Indices
from geometry.mechanism.skeleton import Positions
from geometry.solver.circuit import Circuit
from geometry.solver.inverse_dynamics import WEIGHTLESS, Loading, reactions
from geometry.solver.kinematics import Linearised, Sampling
from geometry.solver.motion import Motion, Rates, Reactions, TimedEvent, mapped


def cycle_time(circuit: Circuit) -> float:
    """At the drivers' own speeds."""
    return circuit.period / abs(circuit.linkage.drivers[0].speed)


class Cycle(Motion):
    """Once round a circuit, in `duration` or at the drivers' speeds. At first it is `resolved`."""

    def __init__(
        self, circuit: Circuit, loading: Loading = WEIGHTLESS, duration: float | None = None
    ) -> None:
        self.circuit, self.linkage, self._loading = circuit, circuit.linkage, loading
        self.duration = duration or cycle_time(circuit)

    def frames(self, count: int) -> "Cycle":
        """At equal steps of time."""
        return _Samples(self.resolved, self.circuit.phases(count), self.circuit.frames(count))

    def at(self, times: Floats) -> "Cycle":
        phases = times / self.duration
        return _Samples(self.resolved, phases, self.circuit.at(phases))

    @property
    def resolved(self) -> "Cycle":
        return self

    @property
    def phases(self) -> Floats:
        return self.circuit.grid

    @property
    def times(self) -> Floats:
        return self.phases * self.duration

    @property
    def points(self) -> Positions:
        return self.circuit.on_grid

    @property
    def events(self) -> list[TimedEvent]:
        return [TimedEvent(p * self.duration, kind) for p, kind in self.circuit.singularities]

    @cached_property
    def rates(self) -> Rates:
        return replace(mapped(self._rates, self._sampling.as_wanted), positions=self.points)

    @cached_property
    def velocity_coefficients(self) -> Positions:
        first = self._linearised.first
        tangents = self._linearised.tracks(first / np.linalg.norm(first, axis=1, keepdims=True))
        return {name: self._sampling.as_wanted(track) for name, track in tangents.items()}

    @cached_property
    def reactions(self) -> Reactions:
        found = reactions(self.circuit, self._linearised, self._rates, self._loading)
        return mapped(found, self._sampling.as_wanted)

    @cached_property
    def _sampling(self) -> Sampling:
        return Sampling(self.circuit, self.phases)

    @cached_property
    def _linearised(self) -> Linearised:
        phases = self._sampling.phases
        return Linearised(self.circuit, phases, self.points if phases is self.phases else None)

    @cached_property
    def _rates(self) -> Rates:
        """At the sampling's phases."""
        linear = self._linearised
        _, speed, acceleration = linear.turns[:, :, None] / self.duration ** np.c_[:3][..., None]
        second = linear.second * speed**2 + linear.first * acceleration
        return linear.rates(linear.first * speed, second)


class _Samples(Cycle):
    """A cycle at chosen phases. It reads the resolved one, if that has been solved at them all."""

    def __init__(self, whole: Cycle, phases: Floats, points: Positions) -> None:
        super().__init__(whole.circuit, whole._loading, whole.duration)
        self._whole, self._phases, self._points = whole, phases, points

    @property
    def resolved(self) -> Cycle:
        return self._whole

    @property
    def phases(self) -> Floats:
        return self._phases

    @property
    def points(self) -> Positions:
        return self._points

    @cached_property
    def _places(self) -> Indices | None:
        if "_linearised" not in vars(self._whole):
            return None
        grid = self._whole.phases
        places = np.searchsorted(grid, self._phases).clip(max=len(grid) - 1)
        return places if np.array_equal(grid[places], self._phases) else None

    @cached_property
    def rates(self) -> Rates:
        if self._places is None:
            return super().rates
        return mapped(self._whole.rates, itemgetter(self._places))

    @cached_property
    def velocity_coefficients(self) -> Positions:
        if self._places is None:
            return super().velocity_coefficients
        return {k: track[self._places] for k, track in self._whole.velocity_coefficients.items()}

    @cached_property
    def reactions(self) -> Reactions:
        if self._places is None:
            return super().reactions
        return mapped(self._whole.reactions, itemgetter(self._places))
