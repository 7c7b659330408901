"""The plunger in a bore whose clearance is magnified. The open end is at x = 0."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geometry.base.arrays import Floats, Points
from geometry.base.units import ANGLE, FINE_LENGTH, FORCE, UnitSystem
from geometry.scene import colours
from geometry.scene.marks import Caption, Deforming, Dimension, Mark, Shape, construction, outline
from geometry.scene.parts import Part, Shading, Wire
from geometry.scene.scene import Handle, Scene, length_handle
from geometry.scene.strokes import Layer, Stroke
from geometry.shapes.poses import upright_poses
from geometry.shapes.profiles import Region, lines, mirrored_polygon, polygon
from geometry.shapes.solids import Revolution
from synthesis.studies.magnification import magnification, stating
from synthesis.studies.plunger_pair.inputs import FLOATING, Mode, PlungerPairInputs
from synthesis.studies.plunger_pair.orbit import Loading
from synthesis.studies.plunger_pair.pair import History, Pair, Snapshot
from synthesis.studies.plunger_pair.plots import history_columns
from synthesis.studies.quantities import PRESSURE

_DIAGRAM = colours.ORANGE
_TEETH = 25
"""The lines in a diagram of pressure along the guide."""


@dataclass(frozen=True, eq=False)
class Layout:
    inputs: PlungerPairInputs
    pair: Pair
    history: History

    @cached_property
    def factor(self) -> float:
        pair = self.pair
        room = min(0.3 * pair.radius, 0.06 * pair.length)
        return magnification(pair.clearance + pair.taper, room)

    @cached_property
    def bore(self) -> tuple[complex, complex]:
        """Its upper edge at both ends, as drawn."""
        pair = self.pair
        mouth = 1j * (pair.radius + self.factor * pair.clearance)
        return mouth, mouth + pair.length + 1j * self.factor * pair.taper

    @property
    def outside(self) -> float:
        return self.bore[1].imag + 0.5 * self.pair.radius

    @property
    def overhang(self) -> float:
        return self.inputs.overhang if self.inputs.mode in FLOATING else 0.0

    @property
    def tail(self) -> float:
        """Where the plunger ends as delivery starts."""
        return -self.pair.stroke - max(self.overhang, 0) - 0.4 * self.pair.radius

    @cached_property
    def axis(self) -> tuple[Points, Points]:
        """The plunger's direction, and where it crosses the open end."""
        at_open, at_chamber = self.factor * self.history.offsets.T
        return np.exp(1j * np.arctan2(at_chamber - at_open, self.pair.length)), 1j * at_open

    @cached_property
    def origin(self) -> Points:
        turn, shift = self.axis
        return np.asarray(shift + turn * self.pair.stroke / 2 * (1 - np.cos(self.history.angles)))

    def _plunger(self) -> list[complex]:
        top, cut = 1j * self.pair.radius, 0.08 * self.pair.radius
        tail, nose = complex(self.tail), complex(self.pair.length + 2 * cut)
        edge = [tail + top - 1j * cut, tail + top + cut, nose + top - cut, nose + top - 1j * cut]
        return [tail, *edge, nose]

    def _barrel(self) -> list[complex]:
        pair, (mouth, throat) = self.pair, self.bore
        wide, rim = 1j * (throat.imag + 0.2 * pair.radius), 1j * self.outside
        head = pair.length + pair.stroke + 0.5 * pair.radius
        back, port = head + 0.35 * pair.radius, 0.25j * pair.radius
        chamber = [pair.length + wide, head + wide, head + port, back + port]
        return [mouth, throat, *chamber, back + rim, rim]

    def _diagrams(self, frame: int) -> Points:
        """The pressure along the top and the bottom, as two rows of points off the barrel."""
        history, x = self.history, np.linspace(0, self.pair.length, _TEETH)
        known = np.linspace(0, self.pair.length, history.top.shape[1])
        scale = 0.9 * self.pair.radius / max(history.peak, 1.0)
        top, bottom = (
            self.outside + scale * np.interp(x, known, side[frame])
            for side in (history.top, history.bottom)
        )
        return np.array([x + 1j * top, x - 1j * bottom])

    def _combs(self, frame: int) -> Floats:
        tips = self._diagrams(frame)
        roots = tips.real + 1j * self.outside * np.array([[1], [-1]])
        starts, ends = np.hstack([roots, tips[:, :-1]]), np.hstack([tips, tips[:, 1:]])
        strokes = np.column_stack([starts.ravel(), ends.ravel()])
        return np.stack([strokes.real, np.zeros(strokes.shape), strokes.imag], axis=-1)

    def _parts(self, snapshot: Snapshot) -> tuple[Part, ...]:
        pair, (turn, shift) = self.pair, self.axis

        def pressures(vertices: Floats) -> Floats:
            return snapshot.at(vertices[:, 0], np.arctan2(vertices[:, 1], vertices[:, 2]))

        # The film's pressure stays in the guide, while the plunger slides on through it.
        skin = np.linspace(0, pair.length, 49) + 1.012j * pair.radius
        inner = 1.002j * pair.radius
        film = Revolution(Region(polygon(*skin, pair.length + inner, inner)))
        label = f"Pressure at {ANGLE.show(snapshot.angle, digits=3)}"
        shading = Shading(label, PRESSURE, 0.0, max(snapshot.pressure.max(), 1.0), pressures)
        barrel = Revolution(Region(polygon(*self._barrel())), math.pi)
        plunger = Revolution(Region(polygon(*self._plunger())))
        return (
            Part("plunger", plunger, colours.STEEL, upright_poses(turn, self.origin)),
            Part(
                "film",
                film,
                colours.GOLD,
                upright_poses(turn, shift),
                shading=shading,
                illustrative=True,
            ),
            Part("barrel", barrel, colours.SLATE, illustrative=True),
        )

    def _section(self) -> Iterator[Mark]:
        yield outline(mirrored_polygon(*self.bore), colour=colours.GOLD, opacity=0.5)
        for wall in (np.array(self._barrel()), np.conj(self._barrel())):
            yield outline(polygon(*wall), colour=colours.SLATE, opacity=0.4)
        body = mirrored_polygon(*self._plunger()[1:-1])
        yield Shape(Stroke(Layer.OUTLINES, (body,), fill=colours.PAPER), self.axis[0], self.origin)
        yield outline(body, colour=colours.SLATE, turn=self.axis[0], shift=self.origin)
        yield construction(lines(self.tail + self.pair.stroke, self._barrel()[-2].real))

        def diagrams(frame: int) -> Iterator[Stroke]:
            for tips, root in zip(self._diagrams(frame), (1j, -1j), strict=True):
                area = polygon(*tips, self.pair.length + root * self.outside)
                yield Stroke(Layer.OUTLINES, (area,), _DIAGRAM, 1.4, fill=_DIAGRAM, opacity=0.25)

        reach = 1j * (self.outside + 0.9 * self.pair.radius)
        yield Deforming(diagrams, (reach, -reach))

    def _load(self) -> Iterator[Mark]:
        inputs, history, radius = self.inputs, self.history, self.pair.radius
        reversing = inputs.loading is Loading.REVERSING
        shares = np.sin(history.angles) if reversing else history.delivering
        root = complex(-self.overhang)

        def arrow(frame: int) -> Iterator[Stroke]:
            tip = 0.8j * radius * shares[frame]
            barbs = lines(*(root + tip * np.array([0.7 + 0.15j, 1, 0.7 - 0.15j])))
            if abs(shares[frame]) > 1e-6:
                yield Stroke(Layer.SKELETON, (lines(root, root + tip), barbs), colours.RED, 2.2)

        def force(frame: int, system: UnitSystem) -> str:
            return FORCE.show(inputs.side_force * round(abs(shares[frame]), 9), system, 3)

        yield Deforming(arrow, (root,))
        yield Caption(force, root, -28 + 11j, colours.RED)

    def _dimensions(self) -> Iterator[Mark]:
        pair, history, (turn, _) = self.pair, self.history, self.axis
        tail, top = self.origin + turn * self.tail, 1j * pair.radius
        low = -1j * (self.outside + 0.9 * pair.radius)

        def film(end: int) -> Caption:
            def text(frame: int, system: UnitSystem) -> str:
                return f"film {FINE_LENGTH.show(history.films[frame, end], system, 3)}"

            return Caption(text, end * pair.length + 1j * self.outside, (88 * end - 44) + 11j)

        def peak(frame: int, system: UnitSystem) -> str:
            return PRESSURE.show(pair.pressure * history.delivering[frame], system, 3)

        yield Dimension(tail - top, tail + top, 20, "Ø")
        yield Dimension(low, low + pair.length, -14)
        yield construction(lines(low, -1j * self.outside))
        yield Dimension(self.tail + low, self.tail + pair.stroke + low, -14, "stroke ")
        yield from (film(0), film(1))
        yield Caption(peak, pair.length - 1j * self.outside, 44 - 12j, _DIAGRAM)

    def _handles(self) -> Iterator[Handle]:
        inputs, pair, (mouth, throat) = self.inputs, self.pair, self.bore
        gain, low = 1 / self.factor, -1j * self.outside
        yield length_handle("clearance", pair.clearance, 0j, mouth, gain)
        yield length_handle("taper", pair.taper, complex(pair.length), throat, gain)
        yield length_handle("guided_length", pair.length, low, low + pair.length)
        if inputs.mode in FLOATING:
            root = complex(-inputs.overhang)
            yield length_handle("overhang", inputs.overhang, root + pair.radius, root)
        if inputs.mode is Mode.HELD:
            for name, x in (("open_offset", 0.0), ("chamber_offset", pair.length)):
                centre = complex(x, self.factor * getattr(inputs, name))
                yield length_handle(name, getattr(inputs, name), centre - 1j, centre, gain)

    def scene(self, snapshot: Snapshot) -> Scene:
        history = self.history
        load = self._load() if self.inputs.mode in FLOATING else ()
        # The exported motion is the true one, not the magnified.
        travel = self.pair.stroke / 2 * (1 - np.cos(history.angles))
        lift = history.offsets[:, 0] + np.diff(history.offsets)[:, 0] * (
            1 + travel / self.pair.length
        )
        scene = Scene(
            (math.tau if history.returns else math.pi) / self.pair.speed,
            len(history.angles),
            self._parts(snapshot),
            (*self._section(), *load, *self._dimensions()),
            handles=tuple(self._handles()),
            points={"nose": np.column_stack([self.pair.length + travel, 0 * lift, lift])},
            series=history_columns(history),
            wires=(Wire(self._combs, _DIAGRAM),),
            repeats=history.returns,
        )
        return stating(scene, self.factor, "Clearance")
