"""The cubic curves on which the pivots of a four-pose dyad lie.

The three equations f G m = 0 of `Poses.forms` share a solution m where the determinant of their
rows f G vanishes. That is a cubic in f = (x, y, 1), Burmester's centre-point curve. With each G
transposed it is his circle-point curve, of m.
"""

from dataclasses import dataclass
from itertools import permutations, product

import numpy as np

from geometry.base.arrays import Floats, Points
from synthesis.linkages.motion.poses import Poses

_GRID = 140


def homogeneous(points: Points, weight: float = 1.0) -> Floats:
    return np.stack([points.real, points.imag, np.full(points.shape, weight)], axis=-1)


@dataclass(frozen=True, eq=False)
class Cubic:
    """The points p at which T(p, p, p) = 0, for a symmetric tensor T."""

    tensor: Floats

    @classmethod
    def of(cls, forms: Floats) -> "Cubic":
        """Where the three equations p G m = 0 share a solution m: their determinant vanishes."""
        tensor = np.einsum("ia,jka->ijk", forms[0], np.cross(forms[1][:, None], forms[2][None]))
        tensor = np.mean([tensor.transpose(order) for order in permutations(range(3))], axis=0)
        rounding = 1e-13 * np.abs(forms).max(axis=(1, 2)).prod()
        return cls(np.where(np.abs(tensor) > rounding, tensor, 0.0) / (np.abs(tensor).max() or 1))

    @classmethod
    def centre_points(cls, poses: Poses) -> "Cubic":
        return cls.of(poses.forms)

    @classmethod
    def circle_points(cls, poses: Poses) -> "Cubic":
        """As they lie at pose 1."""
        return cls.of(poses.forms.transpose(0, 2, 1))

    def _polar(self, points: Floats) -> Floats:
        """T(p, p, .), a third of the gradient."""
        squares = points[..., :, None] * points[..., None, :]
        return np.asarray(squares.reshape(*points.shape[:-1], 9) @ self.tensor.reshape(9, 3))

    @property
    def asymptote(self) -> complex:
        """Its direction. The cubic terms are (x² + y²)(a x + b y)."""
        return complex(-self.tensor[1, 1, 1], self.tensor[0, 0, 0])

    def projected(self, points: Points) -> Points:
        """Points of the curve near these, by Newton's method. A few may not get there."""
        for _ in range(14):
            rows = homogeneous(points)
            polar = self._polar(rows)
            gradient = polar[:, 0] + 1j * polar[:, 1]
            points = points - (polar * rows).sum(1) * gradient / (3 * np.abs(gradient) ** 2 + 1e-20)
        return points

    def nearest(self, point: complex) -> complex:
        """The nearest crossing on a fan of lines through the point, narrowed several times.

        A point that is on the curve stays where it is, as does any if there is no curve.
        """
        here = homogeneous(np.array(point))
        polar = self._polar(here)
        value = float(polar @ here)
        if abs(value) <= 1e-12 * np.hypot(*polar[:2]) or abs(value) < 1e-30:
            return point
        angle, width, inverse = 0.0, np.pi / 2, 0.0
        for count in (61, 17, 17, 17):
            angles = angle + width * np.linspace(-1, 1, count)
            ways = homogeneous(np.exp(1j * angles), 0.0)
            across = self._polar(ways)
            # The roots are inverse distances, so that a line may meet the curve at infinity.
            companion = np.tile(np.eye(3, k=-1), (count, 1, 1))
            terms = [3 * ways @ polar, 3 * across @ here, (across * ways).sum(1)]
            companion[:, 0] = np.column_stack(terms) / -value
            roots = np.linalg.eigvals(companion)
            real = np.where(roots.imag == 0, roots.real, 0.0)
            line, root = divmod(int(np.abs(real).argmax()), 3)
            angle, width, inverse = angles[line], 2 * width / (count - 1), real[line, root]
        return complex(point + np.exp(1j * angle) / inverse) if abs(inverse) > 1e-3 else point

    def branches(self, low: complex, high: complex) -> list[Points]:
        """The curve within a box, as polylines, by marching squares."""
        import shapely

        xs, ys = np.linspace(low.real, high.real, _GRID), np.linspace(low.imag, high.imag, _GRID)
        grid = xs + 1j * ys[:, None]
        terms = np.zeros((4, 4))
        for axes in product(range(3), repeat=3):
            terms[axes.count(1), axes.count(0)] += self.tensor[axes]
        values = np.vander(ys, 4, increasing=True) @ terms @ np.vander(xs, 4, increasing=True).T
        above = values > 0
        mixed = above[:-1, :-1].astype(int) + above[:-1, 1:] + above[1:, :-1] + above[1:, 1:]
        cells = np.flatnonzero(np.pad(mixed % 4 > 0, (0, 1)))[:, None]
        if not len(cells):
            return []
        # Both cells at an edge run it the same way, so that they agree to the last digit.
        start = cells + np.array([0, 1, _GRID, 0])
        end = cells + np.array([1, _GRID + 1, _GRID + 1, _GRID])
        crossed = above.flat[start] != above.flat[end]
        start, end = start[crossed], end[crossed]
        share = values.flat[start] / (values.flat[start] - values.flat[end])
        points = grid.flat[start] + share * (grid.flat[end] - grid.flat[start])
        pieces = shapely.multilinestrings(shapely.linestrings(points.view(float).reshape(-1, 2, 2)))
        merged = shapely.get_parts(shapely.line_merge(pieces))
        return [shapely.get_coordinates(line) @ np.array([1, 1j]) for line in merged]
