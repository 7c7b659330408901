"""Which parts of a scene can be cut from sheet, and what is scribed on them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations

import numpy as np
import shapely

from geometry.base.arrays import direction
from geometry.base.errors import InputError
from geometry.fabrication.edges import Line, bounds, edges, heading, length
from geometry.fabrication.polygons import points_of, polygon_of, sides
from geometry.scene.parts import Part, Role
from geometry.scene.scene import Scene
from geometry.shapes.profiles import Arc, Path, Region, as_circle, moved, rectangle
from geometry.shapes.solids import Extrusion


@dataclass(frozen=True, eq=False)
class Blank:
    """A part seen face on. Its `marks`, by layer name, are scribed or milled and not cut."""

    part: Part
    region: Region
    thickness: float
    marks: Mapping[str, tuple[Path, ...]] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return self.part.name

    @cached_property
    def shape(self) -> shapely.Polygon:
        return polygon_of(self.region)

    @cached_property
    def box(self) -> tuple[complex, complex]:
        return bounds([self.region.outer])

    @property
    def size(self) -> complex:
        return self.box[1] - self.box[0]

    @property
    def is_bar(self) -> bool:
        """Whether it is sawn from round stock, as a shaft is."""
        is_round = as_circle(self.region.outer) is not None
        return is_round and not self.region.holes and self.thickness > self.size.real

    @property
    def drilled(self) -> list[Arc]:
        """Each round hole, and each end of a slot."""
        arcs = (s for hole in self.region.holes for s in hole if isinstance(s, Arc))
        return [arc for arc in arcs if abs(arc.sweep) > 3.1]

    def moved(self, turn: complex, shift: complex) -> "Blank":
        outer, *holes = (moved(path, turn, shift) for path in self.region.paths)
        marks = {
            layer: tuple(moved(path, turn, shift) for path in paths)
            for layer, paths in self.marks.items()
        }
        return replace(self, region=Region(outer, tuple(holes)), marks=marks)

    def squared(self) -> "Blank":
        """Turned to lie along x: by two of its holes if that takes little more room."""
        corners = points_of(self.shape.convex_hull)

        def room(along: complex) -> float:
            return float(np.ptp((corners / along).real) * np.ptp((corners / along).imag))

        chords = sorted(
            (b.centre - a.centre for a, b in combinations(self.drilled[:12], 2)), key=abs
        )
        best = min(sides(self.shape, 8), key=room)
        tried = [*(direction(chord) for chord in chords[-1:]), 1 + 0j, best]
        along = next(way for way in tried if room(way) <= 1.3 * room(best))
        if np.ptp((corners / along).imag) > 1.3 * np.ptp((corners / along).real):
            along *= 1j
        return self.moved(1 / along, 0)


def blank_of(part: Part) -> Blank | None:
    """None unless the part is one rigid extrusion."""
    if part.deforms or len(body := part.body()) > 1 or not isinstance(body[0], Extrusion):
        return None
    region, depth = body[0].region, abs(body[0].top - body[0].bottom)
    run = edges(region.outer)
    if len(run) == 4 and not region.holes and all(isinstance(edge, Line) for edge in run):
        turns = (heading(run[n], 0) / heading(run[n - 1], 0) for n in range(4))
        thinnest, middle, longest = sorted([length(run[0]), length(run[1]), depth])
        if thinnest < depth and all(abs(turn.real) < 1e-9 for turn in turns):
            # A board that was modelled edge on.
            return Blank(part, Region(rectangle(0j, complex(longest, middle))), thinnest)
    return Blank(part, region, depth, part.scribed)


def _milled(part: Part) -> Blank | None:
    """The plate from which a part of several extrusions is milled, if it names one."""
    if part.blank is None:
        return None
    faces = [z for s in part.body() if isinstance(s, Extrusion) for z in (s.bottom, s.top)]
    return Blank(part, part.blank, max(faces) - min(faces), part.scribed)


@dataclass(frozen=True)
class Stock:
    """A scene's parts, sorted by how they are made."""

    blanks: list[Blank]
    bars: list[Blank]
    shaped: list[Part]
    """Made, but not from one sheet."""
    supplied: list[Part]

    def require_blanks(self) -> None:
        if not self.blanks:
            raise InputError(
                "This design has no flat part to cut. Export its parts as STEP or STL, "
                "or a drawing of them.",
                "content",
            )

    @property
    def notes(self) -> list[str]:
        groups = {
            "Left out, since they are not flat": [*self.shaped, *(bar.part for bar in self.bars)],
            "Cut as a blank, with its recess only marked": [
                blank.part for blank in self.blanks if len(blank.part.body()) > 1
            ],
        }
        notes = [f"{why}: {listed(parts)}." for why, parts in groups.items() if parts]
        if self.supplied:
            notes.append("Pins, spacers and bought parts are left out; the parts list has them.")
        return notes


def listed(parts: list[Part]) -> str:
    return ", ".join(part.name for part in parts)


def stock_of(scene: Scene) -> Stock:
    parts = [part for part in scene.parts if not part.illustrative]
    blanks, shaped = [], []
    for part in (part for part in parts if part.role is Role.MADE):
        if blank := blank_of(part) or _milled(part):
            blanks.append(blank.squared())
        else:
            shaped.append(part)
    return Stock(
        [blank for blank in blanks if not blank.is_bar],
        [blank for blank in blanks if blank.is_bar],
        shaped,
        [part for part in parts if part.role is not Role.MADE],
    )
