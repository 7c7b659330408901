"""The spindle as it bends, in section and in 3D."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Self

import numpy as np

from geometry.base.arrays import Floats, Points
from geometry.base.units import FINE_LENGTH
from geometry.scene import colours
from geometry.scene.marks import Deforming, Dimension, Joint, Mark, construction, outline
from geometry.scene.parts import Part, Role, Shading
from geometry.scene.scene import Scene, length_handle
from geometry.scene.strokes import Layer, Stroke
from geometry.shapes.poses import UPRIGHT, upright_poses
from geometry.shapes.profiles import Path, Region, lines, polygon, rectangle
from geometry.shapes.solids import Compound, Extrusion, Revolution
from synthesis.studies.magnification import magnification, stating
from synthesis.studies.spindle.layout import FRAME, HOUSING, SPINDLE, TOOL, Layout, Tube
from synthesis.studies.spindle.plots import COLOURS

_FRAMES = 72
_PHASES = np.exp(1j * np.linspace(0, math.tau, _FRAMES, endpoint=False))
_SLICES = 24
_CUTAWAY = 0.75 * math.pi


@dataclass(frozen=True, eq=False)
class Motion:
    """The structure moves as Re(coordinates exp(j w t)), at true size."""

    layout: Layout
    coordinates: Points
    hertz: float
    subject: str

    @cached_property
    def lines(self) -> dict[str, tuple[Floats, Points]]:
        whole = self.layout.whole
        places = {k: np.linspace(b.edges[0], b.edges[-1], 49) for k, b in whole.beams.items()}
        return {k: (x, whole.along(k, x) @ self.coordinates) for k, x in places.items()}

    @cached_property
    def largest(self) -> complex:
        every = np.concatenate([y for _, y in self.lines.values()])
        return complex(every[np.abs(every).argmax()])

    def sized(self, amplitude: float) -> Self:
        return replace(self, coordinates=self.coordinates * amplitude / self.largest)

    @cached_property
    def factor(self) -> float:
        room = 0.06 * (self.layout.tubes[SPINDLE].edges[-1] - self.layout.tip.x)
        return magnification(abs(self.largest), room)

    def shown(self, beam: str, x: Floats | float) -> Points:
        """The magnified amplitude at each x."""
        return np.asarray(self.factor * np.interp(x, *self.lines[beam]))

    def bent(self, beam: str, points: Points, frame: int) -> Points:
        """Points of a beam's section, which stays square to its axis."""
        x, amplitudes = self.lines[beam]
        y = self.factor * (amplitudes * _PHASES[frame]).real
        tilt = np.exp(1j * np.arctan(np.interp(points.real, x, np.gradient(y, x))))
        return np.asarray(points.real + 1j * (np.interp(points.real, x, y) + points.imag * tilt))

    def carried(self, beam: str, start: float, end: float) -> tuple[Points, Points]:
        """The turn and shift, in each frame, of a rigid thing that rides on a beam at two x."""
        a, b = (x + 1j * (self.shown(beam, x) * _PHASES).real for x in (start, end))
        turn = (b - a) / abs(b - a)
        return turn, (a + b) / 2 - turn * (start + end) / 2


def _edge(edges: Floats, radii: Floats) -> Points:
    """The corners of a stepped line."""
    steps = np.flatnonzero(np.abs(np.diff(radii, prepend=-1.0)) > 1e-7)
    x = np.repeat(np.append(edges[steps], edges[-1]), 2)[1:-1]
    return np.asarray(x + 1j * np.repeat(radii[steps], 2))


def _wall(tube: Tube) -> Path:
    return polygon(*_edge(tube.edges, tube.inner), *_edge(tube.edges, tube.outer)[::-1])


def _pliable(corners: Points) -> Points:
    """A closed outline with points enough along it to bend smoothly."""
    step = np.ptp(corners.real) / 32
    runs = [
        np.linspace(a, b, 1 + int(abs((b - a).real) / step), endpoint=False)
        for a, b in pairwise([*corners, corners[0]])
    ]
    return np.concatenate(runs)


def _halves(tube: Tube) -> list[Points]:
    outer, inner = _edge(tube.edges, tube.outer), _edge(tube.edges, tube.inner)
    if not tube.inner.any():
        return [np.append(outer, outer[::-1].conj())]
    wall = np.append(inner, outer[::-1])
    return [wall, wall.conj()]


@dataclass(frozen=True)
class _Ring:
    """A bearing or a mass, drawn in proportion: the two corners of its section."""

    name: str
    beam: str | None
    low: complex
    high: complex
    colour: str
    is_cut_away: bool = False

    def ride(self, motion: Motion) -> tuple[Points, Points]:
        if not self.beam:
            return np.ones(1, complex), np.zeros(1, complex)
        x = motion.lines[self.beam][0]
        start, end = np.clip([self.low.real, self.high.real], x[0], x[-1])
        return motion.carried(self.beam, start, end)


def _rings(layout: Layout) -> Iterator[_Ring]:
    shaft, housing = layout.tubes[SPINDLE], layout.tubes.get(HOUSING)
    pitch = np.diff([bearing.place.x for bearing in layout.bearings]).min()
    for n, bearing in enumerate(layout.bearings, 1):
        x = bearing.place.x
        inner = float(shaft.radii(x)[0])
        outer = float(housing.radii(x)[1]) if housing else 1.6 * inner
        half = bearing.length / 2 or min(0.45 * pitch, 0.6 * inner)
        corners = complex(x - half, inner), complex(x + half, outer)
        yield _Ring(f"Bearing {n}", bearing.to, *corners, colours.GOLD, is_cut_away=True)
    names = ("Cutter", "Pulley") if housing else ("Nose mass", "Span mass", "Tail mass")
    for name, ((beam, x), mass) in zip(names, layout.whole.masses, strict=True):
        if mass:
            inner = float(layout.tubes[beam].radii(x)[0])
            half, outer = inner * (0.5 if housing else 0.3), inner * (2.0 if housing else 1.7)
            yield _Ring(
                name, beam, complex(x - half, inner), complex(x + half, outer), colours.SLATE
            )


def _mounting(layout: Layout) -> tuple[Points, list[_Ring], Path]:
    """The outlines of the frame, the clamps and the foot."""
    radius = float(layout.tubes[HOUSING].outer.max())
    start, end = layout.whole.beams[FRAME].edges
    top, bottom = -1.5j * radius, -2.3j * radius
    *clamps, foot = (link.place.x for link in layout.whole.links[-3:])
    blocks = [
        _Ring(
            f"Clamp {n}",
            HOUSING,
            x - radius / 4 + top,
            x + radius / 4 - 0.9j * radius,
            colours.SLATE,
        )
        for n, x in enumerate(clamps, 1)
    ]
    stand = polygon(*(foot + bottom + radius * np.array([0, -0.6 - 0.8j, 0.6 - 0.8j])))
    return np.array([start + bottom, end + bottom, end + top, start + top]), blocks, stand


def _bent_shaft(motion: Motion) -> Part:
    """Short rigid slices along the bent axis, coloured by their amplitude."""
    tubes = {k: tube for k, tube in motion.layout.tubes.items() if k != HOUSING}
    length = sum(np.ptp(tube.edges) for tube in tubes.values())
    cuts = {}
    for name, tube in tubes.items():
        steps = tube.edges if len(tube.edges) < 12 else tube.edges[[0, -1]]
        runs = [
            np.linspace(a, b, math.ceil(_SLICES * (b - a) / length), endpoint=False)
            for a, b in pairwise(steps)
        ]
        cuts[name] = np.concatenate([*runs, steps[-1:]])

    def slices(frame: int) -> Compound:
        solids = []
        for name, x in cuts.items():
            axis = motion.bent(name, x + 0j, frame)
            chords = np.diff(axis)
            poses = upright_poses(chords / abs(chords), axis[:-1])
            radii = tubes[name].radii((x[1:] + x[:-1]) / 2)
            for run, pose, outer, inner in zip(abs(chords), poses, *radii, strict=True):
                section = Region(rectangle(1j * inner, complex(run, outer)))
                solids.append(Revolution(section, placement=pose))
        return tuple(solids)

    x, y = (np.concatenate([motion.lines[name][n] for name in tubes]) for n in (0, 1))
    places, sizes = x.real, np.abs(y)
    shading = Shading(
        "Amplitude", FINE_LENGTH, 0.0, sizes.max(), lambda at: np.interp(at[:, 0], places, sizes)
    )
    return Part("Bent spindle", slices, colours.BLUE, shading=shading, illustrative=True)


def _parts(motion: Motion) -> Iterator[Part]:
    layout = motion.layout
    yield _bent_shaft(motion)
    for name, tube in layout.tubes.items():
        if name == HOUSING:
            poses = upright_poses(*motion.carried(name, *tube.edges[[0, -1]]))
            yield Part(name, Revolution(Region(_wall(tube)), _CUTAWAY), colours.STEEL, poses)
        else:
            yield Part(name, Revolution(Region(_wall(tube))), colours.STEEL, opacity=0.18)
    for ring in _rings(layout):
        solid = Revolution(Region(rectangle(ring.low, ring.high)), _CUTAWAY * ring.is_cut_away)
        poses = upright_poses(*ring.ride(motion))
        yield Part(ring.name, solid, ring.colour, poses, role=Role.BOUGHT, illustrative=True)
    if layout.sensor:
        corners, clamps, stand = _mounting(layout)
        slab, half = _pliable(corners), float(layout.tubes[HOUSING].outer.max())

        def block(path: Path, width: float) -> Extrusion:
            return Extrusion(Region(path), -width * half, width * half, UPRIGHT)

        def bent(frame: int) -> Compound:
            return (block(polygon(*motion.bent(FRAME, slab, frame)), 1.2),)

        yield Part(FRAME, bent, colours.STEEL, illustrative=True)
        yield Part("Foot", block(stand, 1.2), colours.SLATE, illustrative=True)
        for clamp in clamps:
            path, poses = rectangle(clamp.low, clamp.high), upright_poses(*clamp.ride(motion))
            yield Part(clamp.name, block(path, 0.6), clamp.colour, poses, illustrative=True)


def _bending(motion: Motion, beam: str, outlines: list[Points]) -> Deforming:
    colour, reach = COLOURS[beam], motion.factor * np.abs(motion.lines[beam][1]).max()

    def strokes(frame: int) -> Iterator[Stroke]:
        for corners in outlines:
            path = polygon(*motion.bent(beam, _pliable(corners), frame))
            yield Stroke(Layer.OUTLINES, (path,), colour, 1.3, fill=colour, opacity=0.2)

    every = np.concatenate(outlines)
    return Deforming(strokes, tuple(every + reach * way for way in (1j, -1j, 0.6, -0.6)))


def _section(motion: Motion) -> Iterator[Mark]:
    layout = motion.layout
    for name, tube in layout.tubes.items():
        yield _bending(motion, name, _halves(tube))
    for ring in _rings(layout):
        turn, shift = (track if ring.beam else track[0] for track in ring.ride(motion))
        for low, high in ((ring.low, ring.high), (ring.low.conjugate(), ring.high.conjugate())):
            yield outline(rectangle(low, high), colour=ring.colour, turn=turn, shift=shift)
    if layout.sensor:
        corners, clamps, stand = _mounting(layout)
        yield _bending(motion, FRAME, [corners])
        yield outline(stand, colour=colours.SLATE)
        for clamp in clamps:
            turn, shift = clamp.ride(motion)
            path = rectangle(clamp.low, clamp.high)
            yield outline(path, colour=clamp.colour, turn=turn, shift=shift)


def spindle_scene(motion: Motion) -> Scene:
    layout = motion.layout
    shaft, (beam, x) = layout.tubes[SPINDLE], layout.tip
    widest = max(float(tube.outer.max()) for tube in layout.tubes.values())
    above = 1j * (widest * (1.2 if layout.sensor else 1.7) + motion.factor * abs(motion.largest))
    marks = [*_section(motion), construction(lines(x, shaft.edges[-1]))]
    handles = []
    for name, start, end in layout.stops:
        marks.append(Dimension(min(start, end) + above, max(start, end) + above, 4))
        handles.append(length_handle(name, abs(end - start), start + above, end + above))
    ends = sorted({x for _, *both in layout.stops for x in both})
    marks += [construction(lines(end, end + above)) for end in ends]
    swing = (motion.shown(beam, x) * _PHASES).real
    marks.append(
        Joint("Tip" if beam == TOOL else "Nose", x + 1j * swing, (2 + 0j,), fill=colours.RED)
    )
    if sensor := layout.sensor:
        rim = layout.tubes[HOUSING].radii(sensor.x)[0]
        track = sensor.x + 1j * (rim + (motion.shown(*sensor) * _PHASES).real)
        marks.append(Joint("Sensor", track, (track - 1 - 0.4j,), fill=colours.TEAL))
    true_tip = np.column_stack([np.full(_FRAMES, x), np.zeros(_FRAMES), swing / motion.factor])
    scene = Scene(
        1 / motion.hertz,
        _FRAMES,
        tuple(_parts(motion)),
        tuple(marks),
        handles=tuple(handles),
        points={"Tip": true_tip},
    )
    return stating(scene, motion.factor, motion.subject)
