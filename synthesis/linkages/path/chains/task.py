"""A target and its limits in the fit's own units, and the trial mechanisms that aim at it."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from geometry.base.arrays import Floats, Indices, Points
from synthesis.linkages.limits import Limits
from synthesis.linkages.path.chains import residuals
from synthesis.linkages.path.chains.layouts import Layout
from synthesis.linkages.path.task import scaled_region

START, SHAPE, PLACING, BRACKET = 0, slice(1, -8), slice(-8, -2), slice(-2, None)
"""The parts of a trial's parameters.

The crank's angle at the first point; the layout's shape; x and y of A0, of the end of the layout's
unit length and of the tracer on its link; and two logarithms that every link's must lie between.
"""

_FLATTEST = math.radians(3)
"""A dyad any flatter is as good as at a change point, whatever the limit allows."""
_GREATEST_SIZE = 40.0
"""In RMS radii of the target. Unchecked, a fit to a straight line would grow without end."""
_FLAT_VIOLATION = 0.13
"""The least violation of a dyad that lies flat, or one that cannot close would cost too little."""
_LONGEST_ARM = 10.0
"""The tracer's arm over the shortest link, unless the link ratio allows more."""


@dataclass(frozen=True)
class Trials:
    """One mechanism in each row."""

    parameters: Floats
    variants: Floats
    directions: Floats
    turns: Floats
    """How far the crank has gone at each point, in its direction and from its start."""

    def __len__(self) -> int:
        return len(self.parameters)

    def __getitem__(self, rows: Indices | slice) -> "Trials":
        return Trials(*(each[rows] for each in self.arrays))

    @cached_property
    def arrays(self) -> tuple[Floats, Floats, Floats, Floats]:
        return self.parameters, self.variants, self.directions, self.turns

    def copy(self) -> "Trials":
        """Laid out row by row, as the kernels need."""
        return Trials(*(each.copy() for each in self.arrays))


def placing(parameters: Floats) -> tuple[Points, Points, Points]:
    """O, s and p of the tracer's path P = O + s pin + p way."""
    three = np.ascontiguousarray(parameters[..., PLACING]).view(complex)
    return three[..., 0], three[..., 1] - three[..., 0], three[..., 2]


@dataclass(frozen=True)
class Task:
    """Its points have their mean at 0 and an RMS radius of 1."""

    layout: Layout
    points: Points
    closed: bool
    angles: Floats | None
    limits: Limits
    """As given, in metres."""
    centre: complex
    radius: float
    stations: Floats
    """How far along the whole target each point is, as a share that always rises."""

    @classmethod
    def of(
        cls, layout: Layout, points: Points, closed: bool, angles: Floats | None, limits: Limits
    ) -> "Task":
        centre = complex(points.mean())
        radius = float(points.std()) or 1.0
        scaled = (points - centre) / radius
        along = np.cumsum(np.abs(scaled - np.roll(scaled, 1)) + 1e-9)
        stations = (along - along[0]) / (along[-1] - (0 if closed else along[0]) + 1e-12)
        angles = None if angles is None else np.asarray(angles, float) - angles[0]
        return cls(layout, scaled, closed, angles, limits, centre, radius, stations)

    def thinned(self, count: int) -> "Task":
        total = len(self.points)
        if total <= count:
            return self
        last = total if self.closed else total - 1
        kept = np.linspace(0, last, count, endpoint=not self.closed).round().astype(int)
        angles = None if self.angles is None else self.angles[kept]
        return replace(self, points=self.points[kept], angles=angles, stations=self.stations[kept])

    def adopt(self, trials: Trials, other: "Task") -> Trials:
        """Trials that were fitted to another thinning of this target."""
        if self.angles is not None:
            return replace(trials, turns=trials.directions[:, None] * self.angles)
        stations, turns = other.stations, trials.turns
        if self.closed:
            stations = np.append(stations, 1.0)
            turns = np.column_stack([turns, turns[:, 0] + math.tau])
        return replace(
            trials, turns=np.array([np.interp(self.stations, stations, t) for t in turns])
        )

    def scaled(self, point: complex) -> complex:
        return (point - self.centre) / self.radius

    @property
    def least_angle(self) -> float:
        return max(self.limits.min_transmission_angle, _FLATTEST)

    @cached_property
    def fixed_pivots(self) -> dict[int, complex]:
        """By their x in the layout's frame: 0 for A0 and 1 for B0."""
        places = self.limits.crank_pivot, self.limits.rocker_pivot
        return {x: self.scaled(place) for x, place in enumerate(places) if place is not None}

    @cached_property
    def region(self) -> Points:
        return scaled_region(self.limits, self.centre, self.radius)

    @cached_property
    def bounds(self) -> Floats:
        """The limits, as residuals.py takes them."""
        cosine, ratio = math.cos(self.least_angle), self.limits.max_link_ratio
        angle = cosine - residuals.MARGIN, max(1.0, _FLAT_VIOLATION / (1 - cosine))
        arm = math.log(max(ratio, _LONGEST_ARM))
        return np.array([*angle, math.log(ratio), *self.length_range, arm])

    @cached_property
    def arrays(self) -> tuple[Points, Floats, Points, Floats]:
        """The points, the bounds, the region, and 1 for each of three pivots that it confines."""
        pivots = len(self.layout.pivots) if len(self.region) else 0
        confined = [x < pivots and x not in self.fixed_pivots for x in range(3)]
        return self.points, self.bounds, self.region, np.array(confined, float)

    @cached_property
    def length_range(self) -> tuple[float, float]:
        """As logarithms."""
        least = max(self.limits.min_link_length / self.radius, 1e-4)
        far = [abs(place) for place in self.fixed_pivots.values()]
        far += [np.abs(self.region).min()] if len(self.region) else []
        most = max(_GREATEST_SIZE, 10 * least, *(4 * each for each in far))
        return math.log(least), math.log(min(self.limits.max_link_length / self.radius, most))

    def pin_pivots(self, parameters: Floats) -> None:
        for x, place in self.fixed_pivots.items():
            parameters[:, PLACING][:, 2 * x : 2 * x + 2] = place.real, place.imag

    def free_parameters(self, count: int) -> Floats:
        """1 for each that the fit may change. Without timing, the turns stand in for the start."""
        free = np.ones(count)
        free[START] = self.angles is not None
        for x in self.fixed_pivots:
            free[PLACING][2 * x : 2 * x + 2] = 0
        return free
