"""Stepped Euler-Bernoulli beams that bend in one plane, joined and grounded by springs.

    (EI y'')'' + m d^2y/dt^2 = f,    for a deflection y, a mass m and a force f per length

A beam's coordinates are the shift and the tilt of its start, and a cubic bending moment in each of
a few elements. Curvature is moment over the local rigidity, so a step needs no element of its
own: the matrices keep their size for any number of sections, and a short one costs no accuracy.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np
from numpy.polynomial.legendre import leggauss, legvander
from scipy import linalg

from geometry.base.arrays import Floats, Indices, Points
from synthesis.core import progress
from synthesis.studies.vibration import Modes, Vibrating

_TERMS = 4
"""Of the bending moment in each element."""
_ELEMENTS = 7
"""The least number along a beam."""
_COARSE, _FINE = leggauss(_TERMS), leggauss(_TERMS + 2)
_FEWEST_MODES, _MOST_MODES = 8, 36
_BATCH = 500


class Place(NamedTuple):
    beam: str
    x: float


@dataclass(frozen=True, eq=False)
class Beam:
    """Sections between rising `edges`, each with its EI and its mass per length."""

    edges: Floats
    rigidity: Floats
    line_mass: Floats

    def section_at(self, x: Floats) -> Indices:
        return np.searchsorted(self.edges[1:-1], x, side="right")


@dataclass(frozen=True)
class Link:
    """Springs and a damper from a place to the same x on beam `to`, or else to the ground.

    With a `length`, they are spread evenly over that much of the beam, centred on the place.
    """

    place: Place
    stiffness: complex = 0.0
    to: str | None = None
    tilt_stiffness: complex = 0.0
    damping: float = 0.0
    length: float = 0.0


def _quadrature(edges: Floats, rule: tuple[Floats, Floats]) -> tuple[Floats, Floats]:
    """Gauss points and weights, with a row for each interval."""
    half = np.diff(edges)[:, None] / 2
    return edges[:-1, None] + half * (1 + rule[0]), half * rule[1]


@dataclass(frozen=True, eq=False)
class _Elements:
    beam: Beam
    nodes: Floats

    @classmethod
    def through(cls, beam: Beam, stations: Sequence[float]) -> Self:
        start, end = beam.edges[[0, -1]]
        near = 1e-9 * (end - start)
        stops = np.unique([start, *(x for x in stations if start < x < end - near), end])
        stops = stops[np.diff(stops, prepend=-np.inf) > near]
        counts = np.ceil(np.diff(stops) / (end - start) * _ELEMENTS).astype(int)
        runs = [
            a + (b - a) / n * np.arange(n)
            for (a, b), n in zip(pairwise(stops), counts, strict=True)
        ]
        return cls(beam, np.concatenate([*runs, stops[-1:]]))

    @property
    def size(self) -> int:
        return 2 + _TERMS * (len(self.nodes) - 1)

    @cached_property
    def breaks(self) -> Floats:
        return np.union1d(self.nodes, self.beam.edges)

    def _moments(self, grid: Floats) -> tuple[Floats, Floats, Floats, Indices]:
        """In each interval: Gauss points, dx / EI and the moments there, and their coordinates."""
        x, weights = _quadrature(grid, _COARSE)
        element = np.searchsorted(self.nodes[1:-1], grid[:-1], side="right")
        start, end = self.nodes[element, None], self.nodes[element + 1, None]
        moments = np.asarray(legvander((2 * x - start - end) / (end - start), _TERMS - 1), float)
        yielding = weights / self.beam.rigidity[self.beam.section_at(grid[:-1]), None]
        return x, yielding, moments, 2 + _TERMS * element[:, None] + np.arange(_TERMS)

    def stiffness(self) -> Floats:
        _, yielding, moments, own = self._moments(self.breaks)
        matrix = np.zeros((self.size, self.size))
        blocks = np.swapaxes(moments * yielding[..., None], 1, 2) @ moments
        np.add.at(matrix, (own[:, :, None], own[:, None]), blocks)
        return matrix

    def shapes(self, places: Floats) -> Floats:
        """The deflections and the slopes, each with a row a place and a column a coordinate."""
        places = np.clip(places, self.breaks[0], self.breaks[-1])
        grid = np.union1d(self.breaks, places)
        x, yielding, moments, own = self._moments(grid)
        both = np.zeros((2, len(grid), self.size))
        (deflection, slope), rows = both, np.arange(1, len(grid))[:, None]
        deflection[0, 0] = slope[0, 1] = 1
        slope[rows, own] = np.einsum("ig,igt->it", yielding, moments)
        deflection[rows, own] = np.einsum("ig,igt->it", yielding * (grid[1:, None] - x), moments)
        slope.cumsum(axis=0, out=slope)
        deflection[1:] += slope[:-1] * np.diff(grid)[:, None]
        deflection.cumsum(axis=0, out=deflection)
        return both[:, np.searchsorted(grid, places)]


@dataclass(frozen=True, eq=False)
class Structure:
    """Named beams along one x axis. A force may act at any link or mass, or at a beam's end."""

    beams: Mapping[str, Beam]
    links: Sequence[Link]
    masses: Sequence[tuple[Place, float]] = ()

    @cached_property
    def _elements(self) -> dict[str, _Elements]:
        stations = [place for place, _ in self.masses] + [
            Place(name, link.place.x + side * link.length / 2)
            for link in self.links
            for name in (link.place.beam, link.to)
            for side in (-1, 1)
            if name
        ]
        return {
            name: _Elements.through(beam, [x for on, x in stations if on == name])
            for name, beam in self.beams.items()
        }

    def _shapes(self, beam: str, x: Floats) -> Floats:
        return np.concatenate(
            [
                each.shapes(x) if name == beam else np.zeros((2, len(x), each.size))
                for name, each in self._elements.items()
            ],
            axis=2,
        )

    def along(self, beam: str, x: Floats) -> Floats:
        """A row for each x, which turns the coordinates into the deflection there."""
        return np.asarray(self._shapes(beam, x)[0])

    def at(self, *places: Place) -> Floats:
        """The same for some places. A row is also the load of a unit force at its place."""
        return np.vstack([self.along(beam, np.array([x])) for beam, x in places])

    @cached_property
    def _linking(self) -> tuple[Floats, Points]:
        """The damping and the stiffness of all links."""
        points: list[tuple[Link, float, float]] = []
        for link in self.links:
            (beam, middle), half = link.place, link.length / 2
            if half:
                edges = np.unique(self._elements[beam].breaks.clip(middle - half, middle + half))
                spread, weights = _quadrature(edges, _FINE)
                shares = weights / link.length
                points += [(link, *pair) for pair in zip(spread.flat, shares.flat, strict=True)]
            else:
                points.append((link, middle, 1.0))
        x = np.array([x for _, x, _ in points])
        stretch, tilt = np.concatenate(
            [
                each.shapes(x) * [[(k.place.beam == name) - (k.to == name)] for k, _, _ in points]
                for name, each in self._elements.items()
            ],
            axis=2,
        )
        damping, radial, angular = np.transpose(
            [(k.damping * s, k.stiffness * s, k.tilt_stiffness * s) for k, _, s in points]
        )
        springs = stretch.T * radial @ stretch + tilt.T * angular @ tilt
        return stretch.T * damping.real @ stretch, springs

    @cached_property
    def _stiffness(self) -> Points:
        bending = linalg.block_diag(*(each.stiffness() for each in self._elements.values()))
        return np.asarray(bending + self._linking[1])

    @cached_property
    def _unit(self) -> Floats:
        """Columns of shapes in which the stiffness is the identity. LinAlgError if it is loose."""
        upper = linalg.cholesky(self._stiffness.real)
        if (upper.diagonal() ** 2 < 1e-12 * self._stiffness.real.diagonal()).any():
            raise linalg.LinAlgError("a beam's stiffness is lost in the rounding of its links")
        return np.asarray(linalg.solve_triangular(upper, np.eye(len(upper))))

    def deflected(self, place: Place) -> Floats:
        """The coordinates under a steady unit force."""
        return np.asarray(self._unit @ (self.at(place)[0] @ self._unit))

    def stiffness_at(self, place: Place) -> float:
        return float(1 / np.sum((self.at(place) @ self._unit) ** 2))

    @cached_property
    def _system(self) -> Vibrating:
        """In the shapes of `_unit`."""
        unit, rows = self._unit, []
        for name, each in self._elements.items():
            x, weights = (values.ravel() for values in _quadrature(each.breaks, _FINE))
            lumps = np.reshape([(p.x, m) for p, m in self.masses if p.beam == name], (-1, 2))
            masses = np.append(weights * each.beam.line_mass[each.beam.section_at(x)], lumps[:, 1])
            rows.append(np.sqrt(masses)[:, None] * self.along(name, np.append(x, lumps[:, 0])))
        moving = np.vstack(rows) @ unit
        mass, losses = moving.T @ moving, unit.T @ self._stiffness.imag @ unit
        damping = unit.T @ self._linking[0] @ unit
        return Vibrating((mass + mass.T) / 2, damping, np.eye(len(unit)) + 1j * losses)

    @cached_property
    def _modes(self) -> Modes:
        mass = self._system.mass
        return Vibrating(mass, np.zeros_like(mass), np.eye(len(mass))).modes()

    @property
    def frequencies(self) -> Floats:
        """Undamped, in rad/s and in rising order."""
        return self._modes.frequencies

    def mode(self, index: int) -> Floats:
        """The coordinates of an undamped mode, at no particular size."""
        return np.asarray(self._unit @ self._modes.shapes[index].real)

    @cached_property
    def damping_ratios(self) -> Floats:
        """From the energy that each undamped mode loses in a cycle."""
        shapes, system = self._modes.shapes.real, self._system
        viscous, hysteretic = (
            np.sum(shapes @ matrix * shapes, axis=1)
            for matrix in (system.damping, system.stiffness.imag)
        )
        lost = viscous * self.frequencies + hysteretic
        return np.asarray(np.maximum(lost, 0) / (2 * np.sum(shapes**2, axis=1)))

    def reduced(self, places: Sequence[Place], highest: float) -> "Reduced":
        """A small system that responds alike between some places, up to `highest` rad/s.

        It holds the lower modes. The exact responses at rest and high in the range stand
        in for the others.
        """
        system, loads = self._system, self.at(*places) @ self._unit
        count = np.clip(np.searchsorted(self.frequencies, 2 * highest), _FEWEST_MODES, _MOST_MODES)
        # A frequency off the real axis cannot be that of an undamped mode.
        dynamic = system.dynamic_stiffness(highest * (1 - 0.1j) * np.array([0, 0.7, 1]))
        forced = np.hstack(list(np.linalg.solve(dynamic, loads.T))).T
        forced /= linalg.norm(forced, axis=1, keepdims=True)
        shapes = np.vstack([self._modes.shapes[:count].real, forced.real, forced.imag])
        basis = linalg.orth(shapes.T, 1e-9)
        mass, damping, stiffness = (
            basis.T @ matrix @ basis for matrix in (system.mass, system.damping, system.stiffness)
        )
        small = Vibrating(mass.real, damping.real, stiffness)
        return Reduced(small, loads @ basis, self._unit @ basis)


@dataclass(frozen=True, eq=False)
class Reduced:
    system: Vibrating
    places: Floats
    """A row for each place, as from `Structure.at`."""
    basis: Floats

    def receptances(self, omegas: Floats, loaded: int) -> Points:
        """Motion per force at place number `loaded`: a row for each place, along `omegas`."""
        batches = []
        for start in range(0, len(omegas), _BATCH):
            if len(omegas) > 4 * _BATCH:
                progress.report(start / len(omegas))
            motion = self.system.response(omegas[start : start + _BATCH], self.places[loaded])
            batches.append(self.places @ motion.T)
        return np.hstack(batches)

    def shaken(self, omega: float, loaded: int) -> Points:
        """The structure's coordinates under a unit force of one frequency."""
        motion = self.system.response(np.array([omega]), self.places[loaded])
        return np.asarray(self.basis @ motion[0])
