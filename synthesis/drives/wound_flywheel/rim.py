"""The stresses in a wound rim and the best proportions for it (Yudovskii, 1980).

Radii are fractions of the outer radius R, and stresses are in units of the winding's density times
(speed x R)^2. The winding lies from x to 1, and the ballast from r to x.

With t = ln(radius), F = radius x radial stress and the anisotropy k, equilibrium and compatibility
give

    F'' - k^2 F = -(3 + nu) exp(3t),    hoop stress = F' / radius + radius^2

With just enough ballast, the radial stress and its slope are 0 at the outside. So the stresses at a
radius do not depend on where the winding ends.
"""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from geometry.base.arrays import Floats

Values: TypeAlias = float | Floats

THICKEST = 0.2
"""The least x that is looked at. The best lies well above it for any ballast."""


@dataclass(frozen=True)
class Rim:
    """A winding with just enough ballast."""

    anisotropy: float
    poisson: float

    def _forced(self, t: Values) -> Floats:
        """The F that is 0 at the outside and stays small within. It has no pole at k = 3."""
        k = self.anisotropy
        growth = t if k == 3 else np.expm1((k - 3) * t) / (k - 3)
        return np.asarray(-(3 + self.poisson) / (3 + k) * np.exp(3 * t) * growth)

    def radial(self, radius: Values) -> Floats:
        k, t = self.anisotropy, np.log(radius)
        free = (3 + self.poisson) / (3 + k) * np.sinh(k * t) / k
        return np.asarray((self._forced(t) + free) / radius)

    def hoop(self, radius: Values) -> Floats:
        k = self.anisotropy
        free = (3 + self.poisson) * np.sinh(k * np.log(radius)) / (k * radius)
        return np.asarray(3 * self.radial(radius) - free + radius**2)

    def radial_without_ballast(self, radius: Floats, x: float) -> Floats:
        """The tension that would part the layers of the same winding with a free bore."""
        k, t, inner = self.anisotropy, np.log(radius), np.log(x)
        relief = self._forced(inner) * np.sinh(k * t) / np.sinh(k * inner)
        return np.asarray((self._forced(t) - relief) / radius)

    def ballast_ratio(self, x: Values, r: Values) -> Floats:
        """The ballast's density over the winding's that gives the pressure needed at x."""
        return np.asarray(-3 * x * self.radial(x) / (x**3 - r**3))

    def bore(self, x: Values, ballast_ratio: Values) -> Floats:
        """The r at which this ballast gives that pressure. Negative if a full core is too light."""
        return np.asarray(np.cbrt(x**3 + 3 * x * self.radial(x) / ballast_ratio))

    def efficiency(self, x: Values, r: Values, ballast_ratio: Values) -> Floats:
        """Kb: the energy in a unit of swept volume, over the peak hoop stress."""
        return np.asarray((1 - x**4 + ballast_ratio * (x**4 - r**4)) / (4 * self.hoop(x)))

    def optimum(self, ballast_ratios: Floats, least_bore: float) -> tuple[Floats, Floats]:
        """For each ballast, the x and r of the greatest efficiency, to about 1e-7.

        A grid closes in on the best x. It serves all ballasts at once, whether or not the bore's
        limit decides.
        """
        ratios, rows = ballast_ratios[:, None], np.arange(len(ballast_ratios))
        low, high = np.full(len(rows), THICKEST), np.ones(len(rows))
        steps = np.linspace(0, 1, 65)
        for _ in range(5):
            x = low[:, None] + (high - low)[:, None] * steps
            r = self.bore(x, ratios)
            merit = np.where(r >= least_bore, self.efficiency(x, r, ratios), -1)
            best = merit.argmax(axis=1)
            low, high = (x[rows, np.clip(best + side, 0, len(steps) - 1)] for side in (-1, 1))
        at_limit = self.bore(low, ballast_ratios) < least_bore
        return x[rows, best], np.where(at_limit, least_bore, r[rows, best])


def ballast_radial(radius: Floats, r: float, ballast_ratio: float) -> Floats:
    """The radial stress in ballast, which has no hoop stiffness and so bears all that is within."""
    within = np.divide(r**3, radius, out=np.zeros_like(radius), where=radius > 0)
    return np.asarray(-ballast_ratio * (radius**2 - within) / 3)
