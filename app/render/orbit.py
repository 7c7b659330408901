"""A turntable camera with z up and parallel projection, as CAD programs have."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from geometry.base.arrays import Floats

STANDARD_VIEWS = {
    "Angled": (22.0, 42.0),
    "Top": (0.0, 90.0),
    "Front": (0.0, 0.0),
    "Right": (90.0, 0.0),
}
"""Azimuth and elevation in degrees. Top matches the sketch."""


@dataclass(frozen=True, eq=False)
class Orbit:
    azimuth: float
    elevation: float
    focus: Floats
    half_height: float

    @classmethod
    def standard(cls, view: str) -> Self:
        return cls(*STANDARD_VIEWS[view], np.zeros(3), 1.0)

    @property
    def axes(self) -> Floats:
        """Rows: to the right, upwards, and towards the viewer."""
        turn, tilt = math.radians(self.azimuth), math.radians(self.elevation)
        right = np.array([math.cos(turn), math.sin(turn), 0])
        level = np.array([math.sin(turn), -math.cos(turn), 0])
        toward = level * math.cos(tilt) + [0, 0, math.sin(tilt)]
        return np.array([right, np.cross(toward, right), toward])

    def fitted(self, points: Floats, aspect: float) -> Self:
        seen = points @ self.axes.T
        low, high = seen.min(axis=0), seen.max(axis=0)
        half_height = 0.55 * max((high - low)[:2] / [aspect, 1])
        return replace(self, focus=(low + high) / 2 @ self.axes, half_height=float(half_height))

    def turned(self, across: float, up: float) -> Self:
        elevation = min(max(self.elevation + up, -90.0), 90.0)
        return replace(self, azimuth=self.azimuth + across, elevation=elevation)

    def panned(self, shift: complex) -> Self:
        """Move the picture by `shift`, in half heights."""
        step = np.array([shift.real, shift.imag, 0]) @ self.axes
        return replace(self, focus=self.focus - step * self.half_height)

    def zoomed(self, factor: float, about: complex) -> Self:
        """Magnify about a point, given in half heights from the middle."""
        closer = replace(self.panned(-about), half_height=self.half_height / factor)
        return closer.panned(about)
