"""The linear system M q'' + C q' + K q = f, whose response and modes every study shares."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg

from geometry.base.arrays import Floats, Points

_FARTHEST_POLE = 1e12
"""A pole this many times the system's own rate belongs to a coordinate that has no mass."""


class Resonance(ArithmeticError):
    """A wanted frequency is that of an undamped mode, so the response has no finite size."""


@dataclass(frozen=True, eq=False)
class Modes:
    """Each mode moves as Re(shape exp(pole t)). Of two conjugate poles, the upper is kept."""

    poles: Points
    shapes: Points
    """A row for each mode, whose largest entry is 1."""

    @property
    def frequencies(self) -> Floats:
        """Of the ringing, in rad/s. A mode that only creeps has 0."""
        return self.poles.imag

    @property
    def damping_ratios(self) -> Floats:
        return np.asarray(-self.poles.real / np.maximum(np.abs(self.poles), 1e-300))


@dataclass(frozen=True, eq=False)
class Vibrating:
    """Square matrices. `mass` may be singular, and `stiffness` complex for a loss factor."""

    mass: Floats
    damping: Floats
    stiffness: Floats | Points

    def response(self, omegas: Floats, load: Floats | Points) -> Points:
        """The amplitudes under `load` exp(j w t), with a row for each frequency.

        The load and any matrix may have a first axis that runs with the frequencies, as the
        gyroscopic damping of a rotor does.
        """
        dynamic = self.dynamic_stiffness(omegas)
        loads = np.broadcast_to(load, dynamic.shape[:2])[..., None]
        try:
            return np.asarray(np.linalg.solve(dynamic, loads)[..., 0], complex)
        except np.linalg.LinAlgError:
            raise Resonance from None

    def dynamic_stiffness(self, omegas: Floats | Points) -> Points:
        """K + j w C - w^2 M for each frequency."""
        w, matrices = np.asarray(omegas), (self.stiffness, self.damping, self.mass)
        if np.ndim(self.mass) != 2 or len({np.shape(matrix) for matrix in matrices}) > 1:
            w = w[:, None, None]
            return np.asarray(self.stiffness + w * (1j * self.damping - w * self.mass))
        # One product writes each entry once, where the sum above makes four arrays of them.
        factors = np.column_stack([np.ones(len(w)), 1j * w, -w * w])
        return (factors @ np.reshape(matrices, (3, -1))).reshape(len(w), *self.mass.shape)

    def modes(self) -> Modes:
        """In rising order of frequency, and then of decay."""
        symmetric = all(np.array_equal(m, m.T) for m in (self.mass, self.stiffness))
        if symmetric and not self.damping.any() and np.isrealobj(self.stiffness):
            poles, shapes = self._undamped()
        else:
            poles, shapes = self._damped()
        largest = np.take_along_axis(shapes, np.abs(shapes).argmax(axis=1)[:, None], axis=1)
        order = np.lexsort((-poles.real, poles.imag))
        return Modes(poles[order], (shapes / largest)[order])

    def _undamped(self) -> tuple[Points, Points]:
        try:
            # Solving for 1 / w^2 keeps the lowest modes exact, and allows a singular mass.
            compliances, shapes = linalg.eigh(self.mass, self.stiffness)
        except linalg.LinAlgError:  # something is free to drift, or unstable
            return self._damped()
        kept = compliances > 1e-13 * compliances.max()
        return 1j / np.sqrt(compliances[kept]), shapes.T[kept].astype(complex)

    def _damped(self) -> tuple[Points, Points]:
        """By the first-order pencil, with time, rows and columns scaled to sizes near 1."""
        sizes = [np.abs(m).max() for m in (self.mass, self.stiffness)]
        rate = float(np.sqrt(sizes[1] / sizes[0])) if all(sizes) else 1.0
        terms = np.array([self.mass * rate**2, self.damping * rate, self.stiffness])
        terms = terms / np.maximum(np.abs(terms).max(axis=(0, 2)), 1e-300)[:, None]
        columns = np.maximum(np.abs(terms).max(axis=(0, 1)), 1e-300)
        (m, c, k), one = terms / columns, np.eye(len(columns))
        pencil = np.block([[0 * one, one], [-k, -c]]), linalg.block_diag(one, m)
        (tops, bottoms), vectors = linalg.eig(*pencil, homogeneous_eigvals=True)
        finite = np.abs(tops) < _FARTHEST_POLE * np.abs(bottoms)
        poles, shapes = rate * tops[finite] / bottoms[finite], vectors[: len(one), finite].T
        upper = poles.imag >= 0
        return poles[upper], shapes[upper] / columns
