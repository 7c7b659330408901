"""Two rolls that share a belt, and the belt that gives them a wanted ratio law.

What one roll loses in area the other gains, so C = R1² + R2² is constant. A ratio u = R1 / R2
then gives R1² = C u² / (1 + u²), and the thickness h = -π d(R1²)/dl = -2π C u u' / (1 + u²)².
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geometry.base.arrays import Floats
from synthesis.drives.wound_roll.belt import Belt, Law


@dataclass(frozen=True, eq=False)
class Variator:
    """Reel 1 pays the belt out. A place is the length that has passed to reel 2."""

    first: Belt
    second_core: float

    @cached_property
    def second(self) -> Belt:
        """The same belt as it lies on reel 2 at the end."""
        first, length = self.first, self.first.length
        full = first.square(first.breaks[:1])[0]
        return Belt(
            length - first.breaks[::-1],
            lambda place: first.thickness(length - place),
            lambda place: self.second_core**2 + (full - first.square(length - place)),
        )

    def second_radius(self, place: Floats) -> Floats:
        return self.second.radius(self.first.length - place)

    def second_angle(self, place: Floats) -> Floats:
        return np.asarray(self.second.angles[-1] - self.second.angle_at(self.first.length - place))

    def ratio(self, place: Floats) -> Floats:
        """The speed of reel 2 over that of reel 1."""
        return np.asarray(self.first.radius(place) / self.second_radius(place))


@dataclass(frozen=True, eq=False)
class RatioLaw:
    """A falling ratio and its slope along the belt, both smooth between `breaks`."""

    breaks: Floats
    ratio: Law
    slope: Law

    def variator(self, total: float) -> Variator:
        """For rolls whose radii squared add up to `total`."""

        def thickness(place: Floats) -> Floats:
            u = self.ratio(place)
            return np.asarray(-math.tau * total * u * self.slope(place) / (1 + u**2) ** 2)

        def square(place: Floats) -> Floats:
            return np.asarray(total / (1 + self.ratio(place) ** -2))

        start = self.ratio(self.breaks[:1])[0]
        return Variator(Belt(self.breaks, thickness, square), math.sqrt(total / (1 + start**2)))


def linear(start: float, end: float, length: float) -> RatioLaw:
    slope = (end - start) / length
    return RatioLaw(
        np.array([0, length]),
        lambda place: start + slope * place,
        lambda place: np.full_like(place, slope),
    )


def geometric(start: float, end: float, length: float) -> RatioLaw:
    return through(np.array([0, length]), np.array([start, end]))


def steady_slowing(start: float, end: float, length: float) -> RatioLaw:
    """The ratio is linear in the angle of reel 1. As dl = R1 dφ, √(1 + u²) is then linear in l."""
    first = math.hypot(1, start)
    rate = (math.hypot(1, end) - first) / length

    def ratio(place: Floats) -> Floats:
        return np.sqrt((first + rate * place) ** 2 - 1)

    return RatioLaw(
        np.array([0, length]), ratio, lambda place: rate * (first + rate * place) / ratio(place)
    )


def through(places: Floats, ratios: Floats) -> RatioLaw:
    """Cubics in the ratio's logarithm, which fall all the way so that the belt never thins to 0."""
    widths, logs = np.diff(places), np.log(ratios)
    chords = np.diff(logs) / widths
    slopes = np.gradient(logs, places, edge_order=2 if len(places) > 2 else 1)
    # Slopes of up to twice the neighbouring chords keep each cubic strictly monotone.
    gentler = np.maximum(np.append(chords[0], chords), np.append(chords, chords[-1]))
    slopes = np.clip(slopes, 2 * gentler, gentler / 4)
    second = 3 * chords - 2 * slopes[:-1] - slopes[1:]
    third = slopes[:-1] + slopes[1:] - 2 * chords

    def ratio(place: Floats) -> Floats:
        n = np.searchsorted(places[1:-1], place)
        t = (place - places[n]) / widths[n]
        rise = widths[n] * t * (slopes[n] + t * (second[n] + t * third[n]))
        return np.asarray(np.exp(logs[n] + rise))

    def slope(place: Floats) -> Floats:
        n = np.searchsorted(places[1:-1], place)
        t = (place - places[n]) / widths[n]
        return np.asarray(ratio(place) * (slopes[n] + t * (2 * second[n] + 3 * t * third[n])))

    return RatioLaw(places, ratio, slope)
