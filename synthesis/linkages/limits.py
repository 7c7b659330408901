"""What makes a found linkage practical, declared and checked in one way for every search."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from geometry.base.arrays import Points, signed_area
from geometry.base.errors import InputError
from geometry.base.fields import Number, Whole
from geometry.base.messages import Message
from geometry.base.units import ANGLE, LENGTH, NUMBER
from geometry.mechanism.linkage import Linkage
from geometry.scene import colours
from geometry.scene.marks import Mark, Shape
from geometry.scene.strokes import Layer, Stroke
from geometry.shapes.profiles import polygon
from synthesis.core.design import Figure
from synthesis.core.inputs import length
from synthesis.core.search_fields import Area, Place

MIN_TRANSMISSION_ANGLE = Number(
    "Least transmission",
    "The least transmission angle allowed anywhere in the motion.",
    ANGLE,
    0.0,
    math.radians(80),
    section="Limits",
)
MAX_LINK_RATIO = Number(
    "Greatest link ratio", "The longest link over the shortest.", NUMBER, 1.0, 1000.0
)
MIN_LINK_LENGTH = length("Shortest link", "From pin to pin. Auto sets no limit.", auto=True)
MAX_LINK_LENGTH = length(
    "Longest link", "The frame counts as a link. Auto sets no limit.", auto=True
)
CRANK_PIVOT = Place.of(
    "A0", "Crank pivot", "x, y of A0. Or drag it in the sketch.", section="Pivots"
)
ROCKER_PIVOT = Place.of("B0", "Rocker pivot", "x, y of B0. Or drag it in the sketch.")
PIVOT_REGION = Area("Pivot region", "A polygon that every ground pivot must lie in.")
SEED = Whole("Seed", "The same seed gives the same answers.", 0, 2**31 - 1, section="Search")

LEAST_TRANSMISSION = math.radians(0.5)
"""Below this a four-bar is all but at a change point, whatever the limit says."""
_SLACK = 1e-9
_LINKS = {"crank": ("A0", "A"), "coupler": ("A", "B"), "rocker": ("B0", "B"), "frame": ("A0", "B0")}


def _pins(linkage: Linkage) -> set[str]:
    """The joints that join two bodies or run in a guide. A tracer or a guide's end is no pin."""
    shared = {name for name, bodies in linkage.bodies_at.items() if len(bodies) > 1}
    return shared | {slot.joint for slot in linkage.slots}


def link_lengths(linkage: Linkage) -> list[float]:
    """Between the pins of each body, the frame included."""
    pins = _pins(linkage)
    held = ([name for name in body.points if name in pins] for body in linkage.bodies.values())
    return [
        linkage.distance(a, b) for names in held for n, a in enumerate(names) for b in names[:n]
    ]


def link_ratio(linkage: Linkage) -> float:
    lengths = link_lengths(linkage)
    return max(lengths) / max(min(lengths), 1e-300)


def size_figures(linkage: Linkage, least_transmission: float) -> dict[str, Figure]:
    """Those that every candidate has after its errors, and that the gallery sorts by."""
    return {
        "min_transmission_angle": Figure("Least transmission angle", least_transmission, ANGLE),
        "size": Figure("Size", linkage.size, LENGTH),
        "link_ratio": Figure("Link ratio", link_ratio(linkage)),
    }


def length_figures(linkage: Linkage) -> dict[str, Figure]:
    """Those of a four-bar's links that this linkage has."""
    return {
        name: Figure(name.capitalize(), linkage.distance(*ends), LENGTH)
        for name, ends in _LINKS.items()
        if any({*ends} <= {*body.points} for body in linkage.bodies.values())
    }


@dataclass(frozen=True, eq=False)
class Limits:
    """Each is named as the input that sets it. A tool need not have them all."""

    min_transmission_angle: float
    max_link_ratio: float
    min_link_length: float = 0.0
    max_link_length: float = math.inf
    crank_pivot: complex | None = None
    rocker_pivot: complex | None = None
    pivot_region: Points | None = None

    @classmethod
    def of(cls, inputs: Any) -> "Limits":
        given: Mapping[str, Any] = dict(inputs)
        region = np.array([complex(*row) for row in given.get("pivot_region", ())])
        if len(region) and 2 * abs(signed_area(region)) < 1e-12:
            raise InputError.of(
                "pivot_region", "it needs three or more corners round an area, or none."
            )
        a0, b0 = (given.get(name) for name in ("crank_pivot", "rocker_pivot"))
        limits = cls(
            given["min_transmission_angle"],
            given["max_link_ratio"],
            given.get("min_link_length") or 0.0,
            given.get("max_link_length") or math.inf,
            complex(*a0) if a0 else None,
            complex(*b0) if b0 else None,
            region if len(region) else None,
        )
        if limits.min_link_length > limits.max_link_length:
            raise InputError(
                Message("{min_link_length} is greater than {max_link_length}."),
                "min_link_length",
                "max_link_length",
            )
        return limits

    @property
    def marks(self) -> list[Mark]:
        """The pivot region, for the sketch."""
        if self.pivot_region is None:
            return []
        border, tint = (polygon(*self.pivot_region),), colours.GOLD
        return [
            Shape(Stroke(Layer.CONSTRUCTION, border, tint, dashed=True, fill=tint, opacity=0.1))
        ]

    def in_region(self, points: Points) -> np.typing.NDArray[np.bool_]:
        if self.pivot_region is None:
            return np.ones(np.shape(points), bool)
        import shapely

        corners = np.column_stack([self.pivot_region.real, self.pivot_region.imag])
        return np.asarray(shapely.intersects_xy(shapely.Polygon(corners), points.real, points.imag))

    def broken_by(self, linkage: Linkage, least_transmission: float) -> list[str]:
        """The names of the limits that a linkage does not keep."""
        lengths, joints = link_lengths(linkage), linkage.joints
        pivots = [joints[name] for name in _pins(linkage).intersection(linkage.ground)]

        def at(name: str, place: complex | None) -> bool:
            return place is None or (
                name in joints and abs(joints[name] - place) <= 1e-7 * linkage.size
            )

        kept = {
            "min_transmission_angle": least_transmission >= self.min_transmission_angle - _SLACK,
            "max_link_ratio": link_ratio(linkage) <= self.max_link_ratio * (1 + _SLACK),
            "min_link_length": min(lengths) >= self.min_link_length * (1 - _SLACK),
            "max_link_length": max(lengths) <= self.max_link_length * (1 + _SLACK),
            "crank_pivot": at("A0", self.crank_pivot),
            "rocker_pivot": at("B0", self.rocker_pivot),
            "pivot_region": bool(self.in_region(np.array(pivots)).all()),
        }
        return [name for name, holds in kept.items() if not holds]
