"""A belt on a reel. A place on it is its distance l from the roll's outer end.

Each length paid out takes its side area from the roll, so d(R²)/dl = -h / π for a thickness h
(Gulia, Ochan and Yudovskii, 1982).
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np

from geometry.base.arrays import Floats
from geometry.base.messages import Message
from geometry.base.units import LENGTH
from synthesis.core.proportion import Size, out_of_scale

Law: TypeAlias = Callable[[Floats], Floats]
"""A value at each of some places on the belt."""

_STEPS = 160
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(3)
_THICK = 0.25
"""The thickness, as a share of the roll's radius, beyond which a roll is far from round."""
_HEAVY_BELT = 0.01
"""In metres. Few flat belts that can be wound are thicker."""


def integrals(rate: Law, low: Floats, high: Floats) -> Floats:
    """The integral of a smooth law over each of some short intervals."""
    half = (high - low) / 2
    return np.asarray(rate((low + half)[:, None] + half[:, None] * _NODES) @ _WEIGHTS * half)


@dataclass(frozen=True, eq=False)
class Belt:
    """The laws are smooth between `breaks`, and at a step give the value just before it."""

    breaks: Floats
    """From 0 to the belt's length."""
    thickness: Law
    square: Law
    """The roll's radius squared, when the belt has been paid out as far as a place."""

    @classmethod
    def uniform(cls, length: float, thickness: float, core: float) -> "Belt":
        return cls.tabled(np.array([0.0, length]), np.full(2, thickness), core)

    @classmethod
    def tabled(cls, places: Floats, thicknesses: Floats, core: float) -> "Belt":
        """Straight tapers between rows. Two rows at one place make a step."""
        real = np.diff(places) > 0
        ends, widths = places[1:][real], np.diff(places)[real]
        first, last = thicknesses[:-1][real], thicknesses[1:][real]
        areas = widths * (first + last) / 2
        beyond = np.append(np.cumsum(areas[:0:-1])[::-1], 0.0)

        def thickness(place: Floats) -> Floats:
            n = np.searchsorted(ends[:-1], place)
            return np.asarray(last[n] + (first[n] - last[n]) * ((ends[n] - place) / widths[n]))

        def square(place: Floats) -> Floats:
            n = np.searchsorted(ends[:-1], place)
            area = beyond[n] + (ends[n] - place) * (thickness(place) + last[n]) / 2
            return np.asarray(core**2 + area / math.pi)

        return cls(np.append(0.0, ends), thickness, square)

    @property
    def length(self) -> float:
        return float(self.breaks[-1])

    def radius(self, place: Floats) -> Floats:
        return np.sqrt(self.square(place))

    @cached_property
    def full_radius(self) -> float:
        return float(self.radius(self.breaks[:1])[0])

    @cached_property
    def core_radius(self) -> float:
        return float(self.radius(self.breaks[-1:])[0])

    @cached_property
    def places(self) -> Floats:
        """Both sides of each break, and places so close that the radius changes little between."""
        even = np.linspace(0, 1, _STEPS + 1)
        after = np.nextafter(self.breaks[1:-1], np.inf)
        places = np.unique(
            np.concatenate([self.breaks, after, self.length * even, self.length * even**2])
        )
        levels = np.geomspace(self.core_radius**2, self.full_radius**2, _STEPS)[1:-1]
        for _ in range(2):
            found = np.interp(levels, self.square(places)[::-1], places[::-1])
            places = np.union1d(places, np.clip(found, 0, self.length))
        return places

    @cached_property
    def angles(self) -> Floats:
        """How far the reel has turned at each of `places`."""
        return np.append(0.0, np.cumsum(self._turned(self.places[:-1], self.places[1:])))

    @property
    def turns(self) -> float:
        return float(self.angles[-1]) / math.tau

    def angle_at(self, place: Floats) -> Floats:
        n = np.searchsorted(self.places[1:], place, "right")
        return np.asarray(self.angles[n] + self._turned(self.places[n], place))

    def place_at(self, angle: Floats) -> Floats:
        near = np.interp(angle, self.angles, self.places)
        return np.clip(near + (angle - self.angle_at(near)) * self.radius(near), 0, self.length)

    def greatest(self, law: Law) -> float:
        """The peak of a law, looked for again between the neighbours of the best place."""
        values = law(self.places)
        best = self.places[np.argmax(values)]
        near = self.places[np.abs(self.places - best) <= 1.5 * self.length / _STEPS]
        return float(max(values.max(), law(np.linspace(near[0], near[-1], 129)).max()))

    def least(self, law: Law) -> float:
        return -self.greatest(lambda place: -law(place))

    def _turned(self, low: Floats, high: Floats) -> Floats:
        return integrals(lambda place: 1 / self.radius(place), low, high)


def overgrown_belt_warnings(belt: Belt, least: float, advice: str = "") -> list[str]:
    """For a belt whose thickness was worked out, from the `least` that the user allows."""
    greatest = Size("the belt's greatest thickness", belt.greatest(belt.thickness))
    most = max(_HEAVY_BELT / least, 1.5)
    advice = "So thick a belt will hardly wind." + advice
    return out_of_scale(greatest, Size("the least thickness", least), most, advice)


def thick_belt_warnings(*belts: Belt) -> list[str]:
    for belt in belts:
        thickness, radius = belt.thickness(belt.places), belt.radius(belt.places)
        worst = np.argmax(thickness / radius)
        if thickness[worst] > _THICK * radius[worst]:
            return [
                Message(
                    "The belt is {} thick where the roll's radius is {}. Such a roll is far from "
                    "round, so the results are rough.",
                    LENGTH.amount(thickness[worst], 3),
                    LENGTH.amount(radius[worst], 3),
                )
            ]
    return []
