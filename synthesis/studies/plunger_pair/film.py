"""Reynolds' equation for the film round a plunger, without units (Tokar and Oganesyan, 1974).

    d/dphi (h^3 dp/dphi) + d/dz (h^3 dp/dz) = 6 w dh/dz + 12 dh/dtau

for the pressure p in a film of thickness h, at a sliding speed w and a time tau.

z runs from the open end to the chamber in radii, and phi from the side that the load pushes the
plunger towards. The film is the same on both sides of that plane, so the grid covers half the bore.
`ends` are the plunger's offsets at the open end and at the chamber, in clearances.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from geometry.base.arrays import Floats

_MOST_DIRECT = 4000
"""Up to so many cells a banded solve is the faster. Its cost grows with their square."""
_TENSION = 1e-6
"""The share of a negative pressure that counts, so that a wholly torn film still has a balance."""


class Unsettled(Exception):
    """The plunger does not touch, but finds no balance or no orbit."""


@dataclass(frozen=True, eq=False)
class Grid:
    """Pressures lie at the middles of `around` cells, and at the edges of `along` cells."""

    length: float
    taper: float
    around: int
    along: int

    @property
    def dphi(self) -> float:
        return math.pi / self.around

    @property
    def dz(self) -> float:
        return self.length / self.along

    @cached_property
    def phi(self) -> Floats:
        return (np.arange(self.around) + 0.5) * self.dphi

    @cached_property
    def shares(self) -> Floats:
        """z over the length, for each row of pressures."""
        return np.linspace(0, 1, self.along + 1)

    def _gap_terms(self, shares: Floats, phi: Floats) -> Floats:
        """The film is these times the two offsets and 1, summed along the last axis."""
        s, cos = np.broadcast_arrays(shares[:, None], np.cos(phi))
        return np.stack([(s - 1) * cos, -s * cos, 1 + self.taper * s], axis=-1)

    @cached_property
    def between_rows(self) -> Floats:
        return self._gap_terms((self.shares[1:] + self.shares[:-1]) / 2, self.phi)

    @cached_property
    def between_columns(self) -> Floats:
        return self._gap_terms(self.shares[1:-1], self.phi[:-1] + self.dphi / 2)

    @cached_property
    def levers(self) -> Floats:
        """Two rows that sum a pressure field to its force, as shared between the two ends."""
        weights = np.full(self.along + 1, 2 * self.dphi * self.dz)
        weights[[0, -1]] /= 2
        terms = self._gap_terms(self.shares, self.phi)[..., :2] * weights[:, None, None]
        return np.ascontiguousarray(terms.reshape(-1, 2).T)

    @cached_property
    def squeezing(self) -> Floats:
        """-12 dh/dtau at the inner rows, for a unit rate of each end."""
        return -12 * np.moveaxis(self._gap_terms(self.shares[1:-1], self.phi)[..., :2], -1, 0)

    def thinnest(self, ends: Floats) -> Floats:
        """The least film at each end, for one pair of offsets or for rows of them."""
        return np.asarray(np.array([1, 1 + self.taper]) - np.abs(ends))


class Film:
    """The film at one place of the plunger.

    Pressure is linear in four `causes`: the chamber's pressure, the sliding speed and the rates of
    the two offsets. `fields` holds the pressure for a unit of each.
    """

    def __init__(self, grid: Grid, ends: Floats) -> None:
        self.grid = grid
        state = np.array([ends[0], ends[1], 1.0])
        self.gap = gap = grid.between_rows @ state
        side = grid.between_columns @ state
        axial, round_ = gap * gap * gap / grid.dz**2, side * side * side / grid.dphi**2
        sources = np.zeros((4, grid.along - 1, grid.around))
        sources[0, -1] = axial[-1]
        sources[1] = (gap[:-1] - gap[1:]) * (6 / grid.dz)
        sources[2:] = grid.squeezing
        self.fields = np.zeros((4, grid.along + 1, grid.around))
        self.fields[0, -1] = 1
        self.fields[:, 1:-1] = _solved(grid, axial, round_, sources).reshape(sources.shape)

    def pressure(self, causes: Floats) -> Floats:
        """With a row for each z. It is negative where the film tears."""
        return np.asarray(causes @ self.fields.reshape(4, -1)).reshape(self.fields.shape[1:])

    def support(self, causes: Floats) -> Floats:
        """The film's force on the plunger, as shared between the two ends."""
        return self.grid.levers @ np.maximum(self.pressure(causes), 0).ravel()

    @property
    def damping(self) -> float:
        """Of an untorn film, against both ends moving together."""
        return -float((self.grid.levers @ self.fields[2:].sum(axis=0).ravel()).sum())

    def losses(self, causes: Floats) -> tuple[float, float]:
        """The flow out of the open end, and the power that friction takes from the plunger."""
        grid, h, w = self.grid, self.gap, causes[1]
        slope = np.diff(self.pressure(causes), axis=0) / grid.dz
        flow = np.sum(h[0] ** 3 / 12 * slope[0] - w * h[0] / 2)
        power = w * np.sum(w / h + h / 2 * slope) * grid.dz
        return float(2 * grid.dphi * flow), float(2 * grid.dphi * power)

    def balanced(self, chamber: float, speed: float, load: Floats) -> Floats:
        """The causes, with the rates at which the film carries a `load` on the two ends.

        Each round of Newton's method takes the torn region as fixed.
        """
        fields, levers = self.fields.reshape(4, -1), self.grid.levers
        given, moving = chamber * fields[0] + speed * fields[1], fields[2:]
        enough = 1e-8 * (np.abs(load).sum() + np.abs(given).max() * self.grid.length) + 1e-14

        def settled(rates: Floats, tension: float) -> tuple[Floats, bool]:
            step, least = np.zeros(2), math.inf
            for _ in range(24):
                pressure = given + (rates + step) @ moving
                carrying = levers * np.where(pressure > 0, 1.0, tension)
                residuals = carrying @ pressure + load
                if (error := math.hypot(*residuals)) >= least:
                    step = step / 4
                    continue
                rates, least = rates + step, error
                if error <= enough:
                    return rates, True
                step = _newton_step(carrying @ moving.T, residuals)
            return rates, False

        untorn = _newton_step(levers @ moving.T, levers @ given + load)
        rates, found = settled(untorn, _TENSION)
        if not found:  # a film that is nearly all torn is reached by tearing it gradually
            rates = untorn
            for tension in np.geomspace(0.3, _TENSION, 12).tolist():
                rates, found = settled(rates, tension)
        if not found:
            raise Unsettled
        return np.array([chamber, speed, *rates])


def _newton_step(jacobian: Floats, residuals: Floats) -> Floats:
    """Cramer's rule, which for two unknowns costs a fifth of a call to LAPACK."""
    (a, b), (c, d) = jacobian.tolist()
    x, y = residuals.tolist()
    determinant = a * d - b * c or math.inf
    return np.array([(b * y - d * x) / determinant, (c * x - a * y) / determinant])


def _solved(grid: Grid, axial: Floats, round_: Floats, sources: Floats) -> Floats:
    """The five-point scheme's pressures, from the conductances between neighbours."""
    from scipy.linalg.lapack import dpbsv

    beside = np.zeros(sources.shape[1:])
    beside[:, :-1] = -round_
    own = axial[:-1] + axial[1:] - beside
    own[:, 1:] += round_
    sides = sources.reshape(len(sources), -1)
    if own.size > _MOST_DIRECT:
        return _iterated(grid, own, beside.ravel()[:-1], -axial[1:-1].ravel(), sides)
    bands = np.zeros((own.size, grid.around + 1))
    bands[:, 0], bands[:, 1] = own.ravel(), beside.ravel()
    bands[: -grid.around, -1] = -axial[1:-1].ravel()
    return np.asarray(dpbsv(bands.T, sides.T, lower=1, overwrite_ab=1, overwrite_b=1)[1].T)


def _iterated(grid: Grid, own: Floats, beside: Floats, above: Floats, sides: Floats) -> Floats:
    """Conjugate gradients, in a number of rounds that does not grow with the grid.

    Scaled by its diagonal, the scheme is nearly that of an even film, which a cosine transform
    round the bore splits into one tridiagonal system for each wave.
    """
    from scipy.fft import dct
    from scipy.linalg.lapack import dpttrf, dpttrs
    from scipy.sparse import diags_array
    from scipy.sparse.linalg import LinearOperator, cg

    diagonals: Any = [own.ravel(), beside, beside, above, above]
    matrix: Any = diags_array(diagonals, offsets=[0, 1, -1, grid.around, -grid.around])
    around = (2 / grid.dphi * np.sin(np.arange(grid.around) * grid.dphi / 2)) ** 2
    links = np.full(own.T.shape, -1 / grid.dz**2)
    links[:, -1] = 0
    factors = dpttrf(np.repeat(around + 2 / grid.dz**2, len(own)), links.ravel()[:-1])[:2]
    even = np.full(grid.around, 2 / grid.dz**2 + 2 / grid.dphi**2)
    even[[0, -1]] -= 1 / grid.dphi**2
    scale = np.sqrt(even / own)

    def guess(flows: Floats) -> Floats:
        waves = dct(flows.reshape(own.shape) * scale, norm="ortho")
        solved = dpttrs(*factors, waves.T.ravel())[0].reshape(own.T.shape).T
        return np.asarray(dct(solved, 3, norm="ortho") * scale).ravel()

    preconditioner = LinearOperator(matrix.shape, guess, dtype=float)
    return np.array([cg(matrix, side, rtol=1e-8, M=preconditioner)[0] for side in sides])
