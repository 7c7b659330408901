"""A plunger pair in SI: its sizes, the scales that take the units off, and its film in time."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from geometry.base.arrays import Floats
from synthesis.studies.plunger_pair.film import Film, Grid

State = Callable[[float, bool], tuple[Floats, Film, Floats]]
"""The offsets, film and causes at a crank angle, in delivery or not."""


@dataclass(frozen=True)
class Pair:
    radius: float
    length: float
    clearance: float
    taper: float
    stroke: float
    speed: float
    viscosity: float
    pressure: float

    @property
    def peak_speed(self) -> float:
        return self.stroke / 2 * self.speed

    @property
    def slenderness(self) -> float:
        return self.length / self.radius

    @property
    def pressure_unit(self) -> float:
        return self.viscosity * self.peak_speed * self.radius / self.clearance**2

    @property
    def chamber(self) -> float:
        """The pressure number p0."""
        return self.pressure / self.pressure_unit

    @property
    def force_unit(self) -> float:
        return self.pressure_unit * self.radius**2

    @property
    def flow_unit(self) -> float:
        return self.peak_speed * self.radius * self.clearance

    @property
    def power_unit(self) -> float:
        return self.viscosity * (self.peak_speed * self.radius) ** 2 / self.clearance

    def grid(self, around: int, along: int) -> Grid:
        return Grid(self.slenderness, self.taper / self.clearance, around, along)

    def held(self, grid: Grid, ends: Floats) -> State:
        film = Film(grid, ends)

        def state(angle: float, delivering: bool) -> tuple[Floats, Film, Floats]:
            return ends, film, np.array([self.chamber * delivering, math.sin(angle), 0, 0])

        return state

    def losses(self, film: Film, causes: Floats) -> tuple[float, float]:
        """The leakage and the friction loss."""
        flow, power = film.losses(causes)
        return flow * self.flow_unit, power * self.power_unit


@dataclass(frozen=True, eq=False)
class History:
    """SI values, with a row for each frame. Pairs are of the open end and the chamber end."""

    angles: Floats
    delivering: Floats
    offsets: Floats
    films: Floats
    leakage: Floats
    friction: Floats
    top: Floats
    """The pressure along the side that a positive offset moves towards."""
    bottom: Floats
    peak: float

    @classmethod
    def of(
        cls,
        pair: Pair,
        grid: Grid,
        state: State,
        steps: int,
        working: Callable[[], None],
        *,
        returns: bool,
    ) -> Self:
        """With so many `steps` in a stroke."""
        count = np.arange(2 * steps if returns else steps + 1)
        angles, delivering = count * math.pi / steps, count < steps + (not returns)
        rows, peak = [], 0.0
        for angle, forwards in zip(angles.tolist(), delivering.tolist(), strict=True):
            working()
            ends, film, causes = state(angle, forwards)
            field = film.pressure(causes)
            peak = max(peak, field.max())
            rows.append((ends, pair.losses(film, causes), field[:, [0, -1]]))
        ends, losses, sides = (np.array(column) for column in zip(*rows, strict=True))
        sides = np.maximum(sides, 0) * pair.pressure_unit
        return cls(
            angles,
            delivering.astype(float),
            ends * pair.clearance,
            grid.thinnest(ends) * pair.clearance,
            losses[:, 0],
            losses[:, 1],
            sides[..., 0],
            sides[..., 1],
            peak * pair.pressure_unit,
        )

    @property
    def returns(self) -> bool:
        return not self.delivering[-1]


@dataclass(frozen=True, eq=False)
class Snapshot:
    """The pressure at one crank angle: a row for each x, and a column for each angle round."""

    angle: float
    x: Floats
    around: Floats
    pressure: Floats

    @classmethod
    def of(cls, pair: Pair, state: State, angle: float) -> Self:
        _, film, causes = state(angle, angle <= math.pi * (1 + 1e-9))
        field = np.maximum(film.pressure(causes), 0) * pair.pressure_unit
        # By symmetry the pressure is level across the top and the bottom.
        around = np.concatenate([[0], film.grid.phi, [math.pi]])
        field = np.pad(field, ((0, 0), (1, 1)), "edge")
        return cls(angle, film.grid.shares * pair.length, around, field)

    def at(self, x: Floats, around: Floats) -> Floats:
        from scipy.interpolate import interpn

        places = np.column_stack([np.clip(x, 0, self.x[-1]), np.abs(around)])
        return np.asarray(interpn((self.x, self.around), self.pressure, places))
