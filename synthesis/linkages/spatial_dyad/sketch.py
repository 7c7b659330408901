"""The sketch: a moving projection, and beside it each two-hinge member at full size."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from geometry.base.arrays import Points, bounding_box
from geometry.base.numbers import plain
from geometry.base.units import LENGTH, UnitSystem
from geometry.scene import colours
from geometry.scene.marks import (
    Bar,
    Caption,
    Deforming,
    Dimension,
    Joint,
    Mark,
    Shape,
    construction,
    outline,
)
from geometry.scene.scene import Trace
from geometry.scene.strokes import Layer, Stroke
from geometry.shapes.profiles import Arc, Path, Polyline, lines, rectangle
from synthesis.linkages.spatial_dyad.dyad import Line, skew
from synthesis.linkages.spatial_dyad.layout import BORE, HALF_WIDTH, HUB, LUG, Layout, lugs_of
from synthesis.linkages.spatial_dyad.motion import Chain
from synthesis.linkages.spatial_dyad.solids import MEMBER_COLOURS
from synthesis.linkages.spatial_dyad.task import Task, direction_text

_VIEW = np.array([0.866 - 0.211j, 0.5 + 0.366j, 0.906j])
"""Where x, y and z point on paper, seen from the front right and above."""
_AXIS_COLOURS = (colours.RED, colours.GREEN, colours.BLUE)
_MOST_FRAMES, _MOST_NUMBERS = 40, 10


@dataclass(frozen=True)
class LinkSize:
    """A member with two hinges. Its offsets run from the common normal to the hubs' middles."""

    member: int
    name: str
    hinges: tuple[str, str]
    length: float
    twist: float
    offsets: tuple[float, float]


def link_sizes(chain: Chain, layout: Layout) -> list[LinkSize]:
    names, axes, sizes = list(chain.hinges), list(chain.hinges.values()), []
    for member, name in enumerate(chain.members):
        if len(lugs := lugs_of(chain, member)) == 2:
            (a, _), (b, _) = lugs
            first, second = axes[a].direction, axes[b].direction
            second = second if first @ second >= 0 else -second
            shape = skew(Line(layout.hubs[lugs[0]], first), Line(layout.hubs[lugs[1]], second))
            hinges, offsets = (names[a], names[b]), (-shape.start, -shape.end)
            sizes.append(LinkSize(member, name, hinges, shape.length, shape.twist, offsets))
    return sizes


def _drawing(link: LinkSize, r: float, centre: complex, height: float) -> list[Mark]:
    """The member untwisted about its common normal, above a view along that normal."""
    colour, (first, second) = MEMBER_COLOURS[link.member], link.offsets
    low, high = min(0, first, second), max(0, first, second)
    left = centre - link.length / 2 + 1j * (0.14 * height - (low + high) / 2)
    feet = (left, left + link.length)
    marks: list[Mark] = [construction(lines(*feet))]
    knuckles = []
    for foot, offset, inward, name in zip(feet, link.offsets, (1, -1), link.hinges, strict=True):
        hub = foot + 1j * offset
        knuckles.append(hub + inward * min(LUG * r, link.length / 2))
        far = knuckles[-1] + r * complex(inward * HUB, HALF_WIDTH)
        bore = r * complex(BORE, HALF_WIDTH)
        top = foot + 1j * (high + 3 * r)
        marks += [
            outline(rectangle(hub - r * complex(inward * HUB, HALF_WIDTH), far), colour=colour),
            Shape(Stroke(Layer.OUTLINES, (rectangle(hub - bore, hub + bore),), colour)),
            construction(lines(foot + 1j * (low - 3 * r), top)),
            Caption(name, top, complex(-5 * inward, 9)),
        ]
        if abs(offset) > 1e-6 * r:
            edge = inward * HUB * r
            marks.append(Dimension(foot - edge, hub - edge, math.copysign(9, offset * inward)))
    below = 1j * (low - 2 * r)
    marks.append(Bar(tuple(knuckles), colour))
    if link.length > 1e-6 * r:
        marks.append(Dimension(feet[0] + below, feet[1] + below, -14))

    # Looking along the normal from the first hinge, a right-hand screw turns clockwise.
    pivot, reach = centre - 0.37j * height, 0.07 * height
    crossed = tuple(
        lines(pivot - way, pivot + way) for way in (1j * reach, 1j * cmath.rect(reach, -link.twist))
    )
    degrees = abs(math.degrees(link.twist))
    hand = "" if degrees < 0.005 else " right" if link.twist > 0 else " left"
    marks += [
        Shape(Stroke(Layer.SKELETON, crossed, colour, 1.8)),
        Caption(f"{degrees:.2f}°{hand}", pivot - 1j * reach, -12j),
        Caption(link.name, centre + 0.5j * height, 14j, colour),
    ]
    if hand:
        arc = Arc(pivot, 0.75 * reach, math.pi / 2 - max(link.twist, 0), abs(link.twist))
        marks.append(Shape(Stroke(Layer.DIMENSIONS, ((arc,),), colours.FAINT, 0.8)))
    return marks


def _mountings(chain: Chain, layout: Layout, place: complex) -> Iterator[Caption]:
    """Where each fixed hinge goes, which a projection cannot show."""

    def words(hinge: int, _frame: int, system: UnitSystem) -> str:
        name, axis = list(chain.hinges.items())[hinge]
        unit = LENGTH.unit(system)
        centre = ", ".join(plain(round(v / unit.size, 6), 4) for v in layout.centres[hinge])
        return f"{name} at ({centre}) {unit.symbol}, along {direction_text(axis.direction)}"

    for line, hinge in enumerate(sorted(chain.hinges_of(0))):
        yield Caption(partial(words, hinge), place, -1j * (20 + 17 * line))


def sketch(
    task: Task, chain: Chain, layout: Layout, links: list[LinkSize]
) -> tuple[list[Mark], Trace]:
    r = float(layout.radius)
    tall = max(max(0, *link.offsets) - min(0, *link.offsets) for link in links) + 6 * r
    wide = max(link.length for link in links) + 2 * HUB * r
    height = max(tall / 0.56, wide * (4.6 if chain.closed else 1.6))
    pitch = wide + 0.26 * height

    hinges = [chain.track(n, centre[None])[:, 0] @ _VIEW for n, centre in enumerate(layout.centres)]
    shown = task.distinct[:: math.ceil(len(task.distinct) / _MOST_FRAMES)]
    tips = np.vstack([[0, 0, 0, 1], np.c_[0.25 * task.size * np.eye(3), np.ones(3)]]).T
    body, wanted = (_VIEW @ (poses @ tips)[:, :3] for poses in (chain.body, task.poses[shown]))
    every = np.concatenate([*hinges, body.ravel(), wanted.ravel()])
    low, high = bounding_box(every)
    span = high - low
    scale = height * min(0.9 / span.imag, (1.0 if chain.closed else 1.4) / span.real)

    def on_paper(points: Points) -> Points:
        return (points - low - complex(span.real, span.imag / 2)) * scale - 0.16 * height

    hinges, body, wanted = [on_paper(h) for h in hinges], on_paper(body), on_paper(wanted)
    marks: list[Mark] = []
    for member, colour in enumerate(MEMBER_COLOURS[: len(chain.members)]):
        ends = [hinges[n] for n in chain.hinges_of(member)] + [body[:, 0]] * (member == 2)
        if len(ends) > 1:
            marks.append(Bar(tuple(ends), colour))
    ways = [
        (poses[np.arange(len(body)) % len(poses), :3, :3] @ axis.direction) @ _VIEW * 0.07 * height
        for poses, axis in zip(chain.members.values(), chain.hinges.values(), strict=False)
    ]

    def triads(points: Points, width: float) -> list[Stroke]:
        return [
            Stroke(Layer.SKELETON, tuple(lines(p[0], p[n]) for p in points), colour, width)
            for n, colour in enumerate(_AXIS_COLOURS, 1)
        ]

    def moving(frame: int) -> list[Stroke]:
        pairs = zip(hinges, ways, strict=True)
        axes: tuple[Path, ...] = tuple(
            (Polyline(hinge[frame] + way[frame] * np.array([-1, 1])),) for hinge, way in pairs
        )
        return [Stroke(Layer.SKELETON, axes, colours.INK, 1.2), *triads(body[[frame]], 2.2)]

    extent = [
        hinge + sign * way for hinge, way in zip(hinges, ways, strict=True) for sign in (-1, 1)
    ]
    marks += [*map(Shape, triads(wanted, 1.0)), Deforming(moving, (*extent, body.ravel()))]
    for n, name in enumerate(chain.hinges):
        others = tuple(hinge for m, hinge in enumerate(hinges) if m != n)
        marks.append(Joint(name, hinges[n], others, grounded=n in chain.hinges_of(0)))
    if len(shown) <= _MOST_NUMBERS:
        for row, points in zip(shown, wanted, strict=True):
            marks.append(Caption(str(row + 1), complex(points[0]), -7 - 9j, colours.INK))
    middle = complex(-0.16 * height - scale * span.real / 2, 0.5 * height)
    marks.append(Caption("projection, not to scale", middle, 14j))
    for n, link in enumerate(links):
        marks += _drawing(link, r, complex((n + 0.5) * pitch), height)
    marks += _mountings(chain, layout, -0.5j * height)
    return marks, Trace("body", on_paper(chain.path @ _VIEW), colours.PINK, None)
