"""The outlines of spur gears and racks, with 20 degree teeth and a little backlash."""

import cmath
import math
from dataclasses import dataclass

import numpy as np

from geometry.base.arrays import Points
from geometry.shapes.profiles import Arc, Path, lines, moved

_PRESSURE = math.radians(20)
_DEDENDUM = 1.25
_THINNING = 0.05
"""How much thinner than half the pitch each tooth is, in modules."""


def _arc_through(start: complex, middle: complex, end: complex) -> Arc:
    shape = (end - start) / (middle - start)
    centre = start + (middle - start) * (shape - abs(shape) ** 2) / (2j * shape.imag)
    sweep = cmath.phase((end - centre) / (start - centre))
    return Arc(centre, abs(start - centre), cmath.phase(start - centre), sweep)


@dataclass(frozen=True)
class Pinion:
    """`radius` is the pitch radius. A tooth is centred on +x."""

    radius: float
    teeth: int

    @property
    def module(self) -> float:
        return 2 * self.radius / self.teeth

    @property
    def depth(self) -> float:
        """From the pitch line to the root."""
        return _DEDENDUM * self.module

    def _half_angle(self, radius: float) -> float:
        """Half the angle that an involute tooth takes up at a radius."""
        pressure = math.acos(min(self.radius * math.cos(_PRESSURE) / radius, 1.0))
        rolled = math.tan(pressure) - pressure - math.tan(_PRESSURE) + _PRESSURE
        return (math.pi / 2 - _THINNING) / self.teeth - rolled

    def outline(self) -> Path:
        """Each flank is an arc through three points of the involute, on a radial foot."""
        root, tip = self.radius - self.depth, self.radius + self.module
        foot = max(self.radius * math.cos(_PRESSURE), root + self.module / 4)
        flank = [cmath.rect(r, -self._half_angle(r)) for r in (foot, self.radius, tip)]
        wide, narrow, pitch = self._half_angle(foot), self._half_angle(tip), math.tau / self.teeth
        tooth = (
            *lines(cmath.rect(root, -wide), flank[0]),
            _arc_through(*flank),
            Arc(0, tip, -narrow, 2 * narrow),
            _arc_through(*(point.conjugate() for point in reversed(flank))),
            *lines(flank[0].conjugate(), cmath.rect(root, wide)),
            Arc(0, root, wide, pitch - 2 * wide),
        )
        turns = (cmath.rect(1, n * pitch) for n in range(self.teeth))
        return tuple(segment for turn in turns for segment in moved(tooth, turn, 0))

    def rack(self, start: float, end: float, gap: float) -> Points:
        """The corners of whole teeth from x = `start` to `end`, with a gap centred on `gap`.

        The pitch line is y = 0, and the teeth point to +y.
        """
        pitch = math.pi * self.module
        heights = np.array([-self.depth, self.module, self.module, -self.depth])
        halves = (pitch / 2 - _THINNING * self.module) / 2 - heights * math.tan(_PRESSURE)
        tooth = pitch / 2 + halves * [-1, -1, 1, 1] + 1j * heights
        numbers = np.arange(math.ceil((start - gap) / pitch), math.floor((end - gap) / pitch))
        return np.asarray(gap + pitch * numbers[:, None] + tooth).ravel()
