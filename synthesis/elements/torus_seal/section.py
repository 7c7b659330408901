"""The outlines of seal, rod and housing above the axis, and where they are in each frame."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from geometry.base.arrays import Floats, Points
from geometry.shapes.profiles import Arc, Path, circle, lines, polygon
from synthesis.elements.torus_seal.rolling import Motion, Run, Torus

SKIN_DEPTH = 0.36
"""How thick the skin is drawn, in section radii."""
_STRIPE_STEPS = 12


@dataclass(frozen=True, eq=False)
class Layout:
    """The housing starts at x = 0, and so does the seal in the first frame."""

    run: Run
    motion: Motion

    @classmethod
    def of(cls, run: Run, frames: int) -> Self:
        return cls(run, run.at(np.linspace(0, run.duration, frames, endpoint=not run.returns)))

    @property
    def torus(self) -> Torus:
        return self.run.torus

    @property
    def flange_radius(self) -> float:
        return 0.62 * self.torus.bore

    @property
    def overhang(self) -> float:
        """How far the rod still stands out of the seal at the end of a stroke."""
        return self.torus.rod / 5

    @property
    def rod_length(self) -> float:
        return self.run.housing_length + 2 * self.overhang

    @property
    def seal_tail(self) -> Points:
        """The point of the axis that is level with the seal's rear tip."""
        return self.motion.seal.astype(complex)

    @property
    def rod_tail(self) -> Points:
        return np.asarray(2 * self.seal_tail - self.run.stroke / 2 - self.overhang)

    def placed(self, motion: Motion) -> Points:
        """The marked point, in the section below the axis."""
        return motion.point + complex(self.torus.radius, -self.torus.bore / 2)

    def seal(self, inset: float = 0.0) -> Path:
        torus = self.torus
        rear, radius = complex(torus.radius, torus.mean_radius), torus.radius - inset
        if not torus.straight:
            return circle(rear, radius)
        front, up = rear + torus.straight, 1j * radius
        return (
            *lines(rear - up, front - up),
            Arc(front, radius, -math.pi / 2, math.pi),
            *lines(front + up, rear + up),
            Arc(rear, radius, math.pi / 2, math.pi),
        )

    def rod_edge(self) -> list[complex]:
        """From the axis at the tail to the axis at the nose, with both ends chamfered."""
        end, top, cut = self.rod_length, 0.5j * self.torus.rod, self.overhang / 5
        return [0j, top - 1j * cut, top + cut, end + top - cut, end + top - 1j * cut, end + 0j]

    def housing(self) -> Path:
        """A tube with a flange at each end."""
        end, bore = self.run.housing_length, self.torus.bore
        inner, outer, rim = 0.5j * bore, 0.55j * bore, 1j * self.flange_radius
        width = min(0.07 * bore, end / 5)
        rear = [outer + width, rim + width, rim, inner]
        return polygon(*rear, *(end - corner.conjugate() for corner in reversed(rear)))

    def stripes(self, frame: int, proud: float = 0.0) -> list[Points]:
        """The marks on the skin, as closed polygons that move with the seal."""
        torus = self.torus
        count = min(max(round(torus.perimeter / (2.4 * torus.radius)), 4), 12)
        pitch = torus.perimeter / count
        centre = complex(torus.radius, torus.mean_radius)
        stripes = []
        for first in self.run.start + self.motion.seal[frame] + pitch * np.arange(count):
            places = _spaced(torus, first, first + pitch / 2)
            outer, inner = (torus.skin(places, by) for by in (proud, -SKIN_DEPTH * torus.radius))
            stripes.append(centre + np.concatenate([outer, inner[::-1], outer[:1]]).conj())
        return stripes


def _spaced(torus: Torus, first: float, last: float) -> Floats:
    """The corners of a stripe, without the near repeats that would make slivers of its mesh."""
    places, least = torus.sample_places(first, last, _STRIPE_STEPS), torus.end / 200
    inside = places[1:-1][(np.diff(places)[:-1] > least) & (places[1:-1] < last - least)]
    return np.concatenate([[first], inside, [last]])
