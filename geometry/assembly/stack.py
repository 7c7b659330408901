"""The sizes of plates and pins, and the heights of their layers."""

import math
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from geometry.base.round_numbers import round_size
from geometry.mechanism.linkage import Linkage


def suiting_pin(linkage: Linkage, nearest: float, most: float = math.inf) -> float:
    """In proportion to the links. It is thinner, down to a quarter, if two pins come `nearest`."""
    spans = (
        max(linkage.distance(*pair) for pair in combinations(joints, 2))
        for joints in linkage.links.values()
    )
    lengths = [span for span in spans if span > 1e-3 * linkage.size] or [max(linkage.size, 0.05)]
    wanted = min(float(np.median(lengths)) / 15, min(lengths) / 5, most)
    return round_size(nearest / 1.4 if wanted / 4 <= nearest / 1.4 < wanted else wanted)


@dataclass(frozen=True)
class Stack:
    """Level 0 lies one gap above z = 0."""

    pin: float
    """The pins' diameter."""
    width: float
    thickness: float
    clearance: float
    """A hole's diameter less its pin's."""
    gap: float
    """Between one layer and the next."""

    @classmethod
    def around(
        cls,
        pin: float,
        width: float | None = None,
        thickness: float | None = None,
        clearance: float | None = None,
        gap: float | None = None,
    ) -> "Stack":
        """Whatever is not given follows from the pin."""
        clearance = round_size(pin / 50) if clearance is None else clearance
        return cls(
            pin,
            width or max(2.4 * pin, 1.5 * (pin + clearance)),
            thickness or round_size(0.84 * pin),
            clearance,
            gap or round_size(0.2 * pin),
        )

    @property
    def hole(self) -> float:
        return self.pin + self.clearance

    @property
    def margin(self) -> float:
        """From a hole's centre to the plate's edge."""
        return self.width / 2

    @property
    def air(self) -> float:
        """The least that parts must pass each other by, which covers the play at two pins."""
        return self.clearance + self.pin / 10

    def span(self, level: int) -> tuple[float, float]:
        """The bottom and top of a level."""
        bottom = level * (self.thickness + self.gap) + self.gap
        return bottom, bottom + self.thickness

    def base_span(self, floor: int) -> tuple[float, float]:
        """The bottom and top of a base that lies under level `floor`."""
        return self.span(floor - 1)
