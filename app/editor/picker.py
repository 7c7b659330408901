"""What lies under the pointer, and where a point snaps to."""

import cmath
import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from geometry.base.arrays import nearest_on
from geometry.mechanism.attributes import Pair
from geometry.mechanism.edit.topology import Item, Kind, items
from geometry.mechanism.linkage import Linkage
from geometry.scene.element_symbols import SYMBOLS

_REACH = 10.0
_MAGNET = 5.0
"""In dots: how near the pointer must be to an item, and to the grid or a round angle."""
_ANGLE_STEP = math.radians(15)


@dataclass(frozen=True)
class Spot:
    """A place that was clicked, and the joint or else the link that is there."""

    point: complex
    joint: str | None = None
    link: str | None = None


def gap(linkage: Linkage, ends: Sequence[str], point: complex) -> float:
    """From a point to the line between two joints."""
    return abs(nearest_on(linkage.joints[ends[0]], linkage.joints[ends[1]], point) - point)


def nearest_side(linkage: Linkage, link: str, point: complex) -> Pair:
    return min(linkage.sides(link), key=lambda side: gap(linkage, side, point))


@dataclass(frozen=True)
class Picker:
    """For a view whose dots are `dot` metres wide. `grid` is its step, or 0 for no snapping."""

    linkage: Linkage
    dot: float
    grid: float

    def joint_at(self, point: complex, besides: Collection[str] = ()) -> str | None:
        gaps = {
            name: abs(at - point) for name, at in self.linkage.joints.items() if name not in besides
        }
        nearest = min(gaps, key=gaps.__getitem__, default=None)
        return nearest if nearest is not None and gaps[nearest] <= _REACH * self.dot else None

    def item_at(self, point: complex) -> Item | None:
        if (joint := self.joint_at(point)) is not None:
            return Item(Kind.JOINT, joint)
        gaps = {item: self._distance(item, point) / self.dot for item in items(self.linkage)}
        nearest = min(gaps, key=gaps.__getitem__, default=None)
        return nearest if nearest and gaps[nearest] <= 0.8 * _REACH else None

    def items_in(self, corner: complex, opposite: complex) -> list[Item]:
        """The joints in a box, and the links that lie wholly in it."""
        xs, ys = sorted((corner.real, opposite.real)), sorted((corner.imag, opposite.imag))
        inside = {
            n
            for n, p in self.linkage.joints.items()
            if xs[0] <= p.real <= xs[1] and ys[0] <= p.imag <= ys[1]
        }
        return [
            item
            for item in items(self.linkage)
            if not item.is_element and inside.issuperset(item.joints(self.linkage))
        ]

    def spot(
        self,
        point: complex,
        anchor: complex | None = None,
        besides: Collection[str] = (),
        *,
        on_links: bool = True,
    ) -> Spot:
        """Snap to a joint, else a link's side, else the grid, else a round angle from `anchor`."""
        linkage = self.linkage
        if (joint := self.joint_at(point, besides)) is not None:
            return Spot(linkage.joints[joint], joint)
        item = self.item_at(point) if on_links else None
        link = item.key if item and item.kind is Kind.LINK else None
        side = nearest_side(linkage, link, point) if link else None
        if side and gap(linkage, side, point) < 0.8 * _REACH * self.dot:
            a, b = (linkage.joints[name] for name in side)
            if abs((a + b) / 2 - point) < _MAGNET * self.dot:
                return Spot((a + b) / 2, link=link)
            return Spot(nearest_on(a, b, self._rounded(point)), link=link)
        node = self._rounded(point, 1)
        if not self.grid or abs(node - point) < _MAGNET * self.dot:
            return Spot(node, link=link)
        if anchor is not None:
            way = cmath.rect(1, round(cmath.phase(point - anchor) / _ANGLE_STEP) * _ANGLE_STEP)
            way = complex(round(way.real, 15), round(way.imag, 15))
            along = (point - anchor) / way
            if abs(along.imag) < _MAGNET * self.dot and along.real > 3 * _REACH * self.dot:
                return Spot(anchor + way * self._rounded(along).real, link=link)
        return Spot(self._rounded(point), link=link)

    def _rounded(self, point: complex, share: float = 0.1) -> complex:
        if not (step := self.grid * share):
            return point
        return complex(*(round(round(part / step) * step, 12) for part in (point.real, point.imag)))

    def _distance(self, item: Item, point: complex) -> float:
        linkage = self.linkage
        if item.kind is Kind.LINK:
            edges = [(linkage.joints[a], linkage.joints[b]) for a, b in linkage.sides(item.key)]
            inside = len(edges) > 2 and all(((point - a) / (b - a)).imag > 0 for a, b in edges)
            return min(
                gap(linkage, nearest_side(linkage, item.key, point), point),
                0.7 * _REACH * self.dot if inside else math.inf,
            )
        if item.kind is Kind.JOINT:
            return math.inf
        element = item.of(linkage)
        return SYMBOLS[type(element)].gap(element, linkage, point, self.dot)
