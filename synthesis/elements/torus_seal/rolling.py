"""How the skin of an everting torus rolls between rod and bore (Nguyen, Do and Dinh).

Points lie in the section below the axis, with x along the rod's motion and y towards the axis.
A place on the skin is its distance round the section from where the skin leaves the bore.
"""

import math
from dataclasses import dataclass

import numpy as np

from geometry.base.arrays import Floats, Points

_END_STEPS = 48


@dataclass(frozen=True)
class Torus:
    """A seal whose section is two half circles joined by runs of length `straight`."""

    rod: float
    bore: float
    straight: float

    @property
    def radius(self) -> float:
        return (self.bore - self.rod) / 4

    @property
    def mean_radius(self) -> float:
        """From the axis to the middle of the section."""
        return (self.bore + self.rod) / 4

    @property
    def length(self) -> float:
        return self.straight + 2 * self.radius

    @property
    def end(self) -> float:
        """The distance round one end."""
        return math.pi * self.radius

    @property
    def perimeter(self) -> float:
        return 2 * (self.end + self.straight)

    @property
    def phases(self) -> Floats:
        """Where the skin leaves the bore, meets the rod, leaves it and meets the bore."""
        return np.cumsum([0, self.end, self.straight, self.end])

    @property
    def volume(self) -> float:
        return math.tau * self.mean_radius * self.radius * (2 * self.straight + self.end)

    @property
    def hoop_strain(self) -> float:
        return self.bore / self.rod - 1

    def normal(self, places: Floats) -> Points:
        """The skin's outward direction."""
        places = places % self.perimeter
        rolled = sum(np.clip(places - start, 0, self.end) for start in self.phases[::2])
        return np.asarray(-1j * np.exp(-1j * rolled / self.radius))

    def skin(self, places: Floats, proud: float = 0.0) -> Points:
        """Points `proud` outside the skin, measured from the centre of the rear end."""
        there, back = (
            np.clip(places % self.perimeter - start, 0, self.straight)
            for start in self.phases[1::2]
        )
        return np.asarray(there - back + (self.radius + proud) * self.normal(places))

    def on_an_end(self, places: Floats) -> Floats:
        return np.asarray(places % (self.perimeter / 2) < self.end, float)

    def sample_places(self, first: float, last: float, steps: int = _END_STEPS) -> Floats:
        """Places from `first` to `last`: `steps` round each end, and none along the runs."""
        half, hair = self.perimeter / 2, 1e-6 * self.end
        # A place on either side of each change of phase keeps the jumps in acceleration upright.
        end = np.concatenate(
            [[-hair], np.linspace(hair, self.end - hair, steps + 1), [self.end + hair]]
        )
        starts = half * np.arange(math.floor(first / half), math.floor(last / half) + 1)
        places = np.unique(starts[:, None] + end)
        return np.concatenate([[first], places[(first < places) & (places < last)], [last]])


@dataclass(frozen=True, eq=False)
class Motion:
    """The seal and one point of its skin at some `times`."""

    times: Floats
    seal: Floats
    """How far the seal has moved. The rod has moved twice as far."""
    point: Points
    """From the bore, under the centre of the seal's rear end as it starts."""
    velocity: Points
    acceleration: Points
    strain: Floats
    """The hoop strain of a skin that is slack on the rod."""


@dataclass(frozen=True)
class Run:
    """The rod goes through `stroke` at `rod_speed`, and the marked point sets out from `start`."""

    torus: Torus
    stroke: float
    rod_speed: float
    start: float = 0.0
    returns: bool = False

    @property
    def stroke_time(self) -> float:
        return self.stroke / self.rod_speed

    @property
    def duration(self) -> float:
        return self.stroke_time * (2 if self.returns else 1)

    @property
    def housing_length(self) -> float:
        return self.torus.length + self.stroke / 2

    def at(self, times: Floats) -> Motion:
        """The skin runs round the section at the seal's own speed v, so it rests on the bore."""
        torus, v = self.torus, self.rod_speed / 2
        back = (times >= self.stroke_time) & self.returns
        seal = v * np.where(back, self.duration - times, times)
        places = self.start + seal
        normal, point = torus.normal(places), seal + torus.skin(places) + 1j * torus.radius
        # At each end of the stroke, the phase that counts is the one within the stroke.
        within = self.start + np.clip(seal, 1e-13 * torus.perimeter, self.stroke / 2 * (1 - 1e-12))
        return Motion(
            times,
            seal,
            point,
            np.where(back, -v, v) * (1 - 1j * normal),
            -normal * torus.on_an_end(within) * v**2 / torus.radius,
            (torus.bore - 2 * point.imag) / torus.rod - 1,
        )

    def outward_times(self) -> Floats:
        """Times that show every phase of the way out, however brief."""
        places = self.torus.sample_places(self.start, self.start + self.stroke / 2)
        return (places - self.start) / (self.rod_speed / 2)

    def sample_times(self) -> Floats:
        """The same through the whole run."""
        out = self.outward_times()
        if not self.returns:
            return out
        out = out * (1 - 1e-12)  # so that the two speeds at the reversal each have a sample
        return np.concatenate([out, self.duration - out[::-1]])
