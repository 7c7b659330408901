"""The seal's scene: a dimensioned section, and a cut-away with a striped skin."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from geometry.base.units import LENGTH, UnitSystem
from geometry.numerics.sampling import traced
from geometry.scene import colours
from geometry.scene.marks import Caption, Deforming, Dimension, Joint, Mark, Shape, construction
from geometry.scene.parts import Part
from geometry.scene.scene import Handle, Scene, Trace
from geometry.scene.strokes import Layer, Stroke
from geometry.shapes.poses import planar_poses
from geometry.shapes.profiles import (
    Arc,
    Path,
    Polyline,
    Region,
    lines,
    mirrored_polygon,
    moved,
    polygon,
)
from geometry.shapes.solids import Compound, Revolution
from synthesis.elements.torus_seal.plots import point_columns
from synthesis.elements.torus_seal.section import SKIN_DEPTH, Layout

_SKIN = colours.BLUE
_STRIPE = "#ffd23f"
_FILLING = "#cfe6fb"


def _cut(path: Path, first: float, last: float) -> Revolution:
    """A turned part, shown open from `first` to `last` degrees past +z towards the viewer."""
    cos, sin = math.cos(math.radians(first)), math.sin(math.radians(first))
    placement = np.eye(4)
    placement[1:3, 1:3] = [[cos, -sin], [sin, cos]]
    return Revolution(Region(path), math.radians(last - first), placement)


def _parts(layout: Layout) -> tuple[Part, ...]:
    torus, with_seal = layout.torus, planar_poses(1, layout.seal_tail)
    # The stripes and the filling stand a little proud of the seal, or it would hide them.
    proud = min(0.02 * torus.radius + 4e-4 * torus.bore, 0.2 * torus.radius)

    def stripes(frame: int) -> Compound:
        return tuple(_cut((Polyline(s),), 0.4, 89.6) for s in layout.stripes(frame, proud))

    ball = min(max(0.36 * torus.radius, 0.02 * torus.bore), torus.length / 4)
    marker = Revolution(Region((Arc(0j, ball, 0, math.pi), *lines(-ball, ball))))
    filling = _cut(layout.seal(SKIN_DEPTH * torus.radius), 0.2, 89.8)
    rod = Revolution(Region(polygon(*layout.rod_edge())))
    at_point = planar_poses(1, layout.placed(layout.motion))
    return (
        Part("housing", _cut(layout.housing(), -40, 125), colours.SLATE),
        Part("seal", _cut(layout.seal(), 0, 90), _SKIN, with_seal),
        Part("rod", rod, colours.STEEL, planar_poses(1, layout.rod_tail)),
        Part("stripes", stripes, _STRIPE, with_seal, illustrative=True),
        Part("filling", filling, _FILLING, with_seal, illustrative=True),
        Part("point P", marker, colours.RED, at_point, illustrative=True),
    )


def _section(layout: Layout) -> list[Mark]:
    torus, seal = layout.torus, layout.seal_tail
    edge = layout.rod_edge()[1:-1]
    rod = mirrored_polygon(*edge)
    steel = Stroke(Layer.OUTLINES, (rod,), colours.STEEL, 1.8, fill=colours.STEEL, opacity=0.3)
    marks: list[Mark] = [Shape(steel, shift=layout.rod_tail)]
    # Each outline is symmetric fore and aft, so half a turn about its middle mirrors it.
    for path in (layout.housing(), moved(layout.housing(), -1, layout.run.housing_length)):
        wall = Stroke(Layer.OUTLINES, (path,), colours.SLATE, fill=colours.SLATE, opacity=0.45)
        marks.append(Shape(wall))
    for path in (layout.seal(), moved(layout.seal(), -1, torus.length)):
        skin = Stroke(Layer.OUTLINES, (path,), _SKIN, 1.6, fill=_SKIN, opacity=0.2)
        marks.append(Shape(skin, shift=seal))

    def stripes(frame: int) -> Iterator[Stroke]:
        for upper in layout.stripes(frame):
            for stripe in (upper, upper.conj()):
                path = (Polyline(stripe + seal[frame]),)
                yield Stroke(Layer.CONSTRUCTION, (path,), _SKIN, 0.6, fill=_STRIPE)

    return [*marks, Deforming(stripes, (seal,))]


def _dimensions(layout: Layout) -> list[Mark]:
    torus, run, seal = layout.torus, layout.run, layout.seal_tail
    rim, rod, bore = 1j * layout.flange_radius, 0.5j * torus.rod, 0.5j * torus.bore
    tail, mouth = layout.rod_tail, run.housing_length
    nose = layout.rod_tail[0] + layout.rod_length
    farthest, middle = nose + run.stroke, 1j * torus.mean_radius
    tips = (lines(x + middle, x + rim) for x in (0, torus.length))
    below = -1.15 * rim

    def radius(frame: int, system: UnitSystem) -> str:
        return f"ends R {LENGTH.show(torus.radius, system, 4)}"

    return [
        construction(lines(tail[0] - layout.overhang, farthest + layout.overhang)),
        construction(lines(mouth + rod, farthest + rod, farthest - rod, mouth - rod)),
        construction(lines(farthest - rod, farthest + below)),
        construction(lines(nose - rod, nose + below)),
        Shape(Stroke(Layer.DIMENSIONS, tuple(tips), colours.FAINT, 0.8), shift=seal),
        Dimension(seal + rim, seal + rim + torus.length, 18),
        Dimension(-rim, mouth - rim, -12),
        Dimension(nose + below, farthest + below, -26, "stroke "),
        Dimension(tail - rod, tail + rod, 18, "Ø"),
        Dimension(mouth - bore, mouth + bore, -22, "Ø"),
        Caption(radius, seal + rim + torus.length, 56 + 18j),
    ]


def seal_scene(layout: Layout, handles: Iterable[Handle]) -> Scene:
    run, motion = layout.run, layout.motion
    point = layout.placed(motion)
    path = traced(lambda times: layout.placed(run.at(times)), run.outward_times())
    return Scene(
        run.duration,
        len(motion.times),
        _parts(layout),
        (
            *_section(layout),
            *_dimensions(layout),
            Joint("P", point, (point - 1j,), fill=colours.RED),
        ),
        traces=(Trace("P", path, colours.RED, 0.006 * layout.torus.bore),),
        handles=tuple(handles),
        points={"P": point},
        series=point_columns(motion),
        repeats=run.returns,
    )
