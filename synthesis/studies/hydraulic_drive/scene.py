"""The cylinder in section, with the piston and ram ringing about their place in the stroke."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from geometry.base.units import FORCE, MASS, UnitSystem
from geometry.scene import colours
from geometry.scene.marks import Caption, Deforming, Dimension, Mark, Shape, construction, outline
from geometry.scene.parts import Part, Wire
from geometry.scene.scene import Column, Handle, Scene, length_handle
from geometry.scene.strokes import Layer, Stroke
from geometry.shapes.poses import UPRIGHT, planar_poses
from geometry.shapes.profiles import Path, Region, lines, mirrored_polygon, polygon, rectangle
from geometry.shapes.solids import Compound, Extrusion, Revolution
from synthesis.studies.hydraulic_drive.inputs import HydraulicDriveInputs, Springs
from synthesis.studies.quantities import PRESSURE

ROOM = 0.1
"""The share of the stroke that the motion may take up. Each end is drawn that much longer."""
_OILS = colours.SERIES[:2]
"""As the plot of the pressures colours them."""
_OPEN = math.radians(130)


@dataclass(frozen=True)
class _Layout:
    """The piston's centre travels from x = 0 to the stroke. Sizes across are radii."""

    stroke: float
    centre: float
    bore: float
    tail_rod: float
    rod: float
    wall: float

    @property
    def half_piston(self) -> float:
        return min(0.5 * self.bore, 0.1 * self.stroke)

    @property
    def ends(self) -> tuple[float, float]:
        """The cylinder's inner faces."""
        beyond = 1.1 * ROOM * self.stroke + self.half_piston
        return -beyond, self.stroke + beyond

    @property
    def reach(self) -> float:
        """From the piston's centre to the ram, which so clears the cylinder at any position."""
        return self.ends[1] + 3 * self.wall + 1.2 * ROOM * self.stroke

    @property
    def ram(self) -> complex:
        """Its length and half its height."""
        outer = self.bore + self.wall
        return complex(max(0.3 * self.stroke, 2.5 * outer), 1.7 * outer)

    def cylinder(self) -> list[complex]:
        (first, last), cap = self.ends, 2 * self.wall
        bore, outer, rim = (1j * (self.bore + n * self.wall) for n in (0, 1, 1.7))
        tail, rod = 1j * self.tail_rod, 1j * self.rod
        inside = [first + tail, first + bore, last + bore, last + rod]
        front = [last + cap + rod, last + cap + rim, last + rim, last + outer]
        return [*inside, *front, first + outer, first + rim, first - cap + rim, first - cap + tail]

    def piston(self) -> list[complex]:
        """From the axis to the axis, about its own centre."""
        half, bore, rod, tail = self.half_piston, 1j * self.bore, 1j * self.rod, 1j * self.tail_rod
        rear = [-self.reach, tail - self.reach, tail - half] if tail else [-half]
        return [*rear, bore - half, bore + half, rod + half, rod + self.reach, self.reach]

    def block(self) -> Path:
        """The ram from the side, about the piston's centre."""
        start, end, up = self.reach, self.reach + self.ram.real, 1j * self.ram.imag
        cut = 0.6 * self.ram.imag
        return polygon(start - up, end - up, end + up - 1j * cut, end + up - cut, start + up)

    def oil(self, side: int, piston: float, inset: float = 0.0) -> tuple[complex, complex]:
        """Two corners of a chamber's section above the axis."""
        inner, outer = (self.tail_rod, self.rod)[side], self.bore
        gap = inset * (outer - inner)
        face = piston + (2 * side - 1) * self.half_piston
        first, last = sorted((self.ends[side], face))
        return complex(first, inner and inner + gap), complex(last, outer - gap)


def _layout(inputs: HydraulicDriveInputs) -> _Layout:
    areas = (inputs.bore_area, *(inputs.bore_area - inputs.areas))
    bore, tail_rod, rod = (math.sqrt(area / math.pi) for area in areas)
    by_volume = inputs.springs is Springs.VOLUMES
    centre = inputs.stroke * (inputs.position if by_volume else 0.5)
    wall = (by_volume and inputs.wall_thickness) or 0.25 * bore
    return _Layout(inputs.stroke, centre, bore, tail_rod, rod, wall)


def _parts(layout: _Layout, places: list[float]) -> tuple[Part, ...]:
    moving, length, half = planar_poses(1, np.array(places) + 0j), layout.ram.real, layout.ram.imag

    def oil(side: int) -> Callable[[int], Compound]:
        return lambda frame: (
            Revolution(Region(rectangle(*layout.oil(side, places[frame], 0.02))), _OPEN),
        )

    start = layout.centre + layout.reach - 1.15 * ROOM * layout.stroke
    end = layout.centre + layout.reach + 1.55 * length + 0.5 * ROOM * layout.stroke
    slide = Region(rectangle(complex(start, -1.4 * half), complex(end, -half)))
    cylinder = Revolution(Region(polygon(*layout.cylinder())), _OPEN)
    return (
        Part("cylinder", cylinder, colours.SLATE),
        Part("piston", Revolution(Region(polygon(*layout.piston()))), colours.STEEL, moving),
        Part("ram", Extrusion(Region(layout.block()), -half, half, UPRIGHT), colours.TEAL, moving),
        Part("slideway", Extrusion(slide, -1.4 * half, 1.4 * half, UPRIGHT), colours.SLATE),
        Part("supply oil", oil(0), _OILS[0], illustrative=True),
        Part("return oil", oil(1), _OILS[1], illustrative=True),
    )


def _arrow(layout: _Layout) -> list[complex]:
    """The load, pointing at the ram's nose."""
    tip, size = layout.reach + 1.04 * layout.ram.real, 0.5 * layout.ram.real
    return [tip + size * p for p in (1, 0, 0.3 + 0.13j, 0, 0.3 - 0.13j)]


def _marks(
    inputs: HydraulicDriveInputs, layout: _Layout, places: list[float], series: tuple[Column, ...]
) -> list[Mark]:
    track, (first, last) = np.array(places) + 0j, layout.ends
    rim, edge = 1j * (layout.bore + 1.7 * layout.wall), layout.piston()[1:-1]

    def oils(frame: int) -> Iterator[Stroke]:
        for side, colour in enumerate(_OILS):
            low, high = layout.oil(side, places[frame])
            halves = (rectangle(low, high), rectangle(low.conjugate(), high.conjugate()))
            for half in halves:
                yield Stroke(Layer.OUTLINES, (half,), colour, 0.3, fill=colour, opacity=0.35)

    def pressure(side: int) -> Callable[[int, UnitSystem], str]:
        def text(frame: int, system: UnitSystem) -> str:
            values = series[2 + side].values
            change = PRESSURE.show(values[frame], system, 3)
            return f"{('supply', 'return')[side]} {'+' * int(values[frame] > 0)}{change}"

        return text

    marks: list[Mark] = [Deforming(oils, (first, last))]
    for wall in (layout.cylinder(), [corner.conjugate() for corner in layout.cylinder()]):
        marks.append(outline(polygon(*wall), colour=colours.SLATE, opacity=0.45))
    piston = mirrored_polygon(*edge)
    middle = track + layout.reach + layout.ram.real / 2
    arrow = Stroke(Layer.SKELETON, (lines(*_arrow(layout)),), colours.RED, 2.0)
    return [
        *marks,
        outline(piston, colour=colours.SLATE, shift=track),
        outline(layout.block(), colour=colours.TEAL, shift=track),
        Shape(arrow, shift=track),
        construction(lines(layout.centre - rim, layout.centre + rim)),
        Dimension(-rim, layout.stroke - rim, -52, "stroke "),
        Dimension(-rim, layout.centre - rim, -22),
        Dimension(first - 1j * layout.bore, first + 1j * layout.bore, 14, "Ø"),
        Caption(pressure(0), first + rim, 50 + 16j, _OILS[0]),
        Caption(pressure(1), last + rim, -50 + 16j, _OILS[1]),
        Caption(
            lambda _, units: MASS.show(inputs.mass, units, 4), middle + 1j * layout.ram.imag, 14j
        ),
        Caption(
            lambda _, units: FORCE.show(inputs.load, units, 4),
            track + _arrow(layout)[0],
            -8 + 20j,
            colours.RED,
        ),
    ]


def _handles(inputs: HydraulicDriveInputs, layout: _Layout) -> tuple[Handle, ...]:
    below = -1j * (layout.bore + 1.7 * layout.wall)
    stroke = length_handle("stroke", inputs.stroke, below, below + inputs.stroke)
    if inputs.springs is not Springs.VOLUMES:
        return (stroke,)
    root, tip = -inputs.stroke - below, layout.centre - below
    return stroke, length_handle("position", inputs.position, root, tip, 1 / inputs.stroke)


def drive_scene(
    inputs: HydraulicDriveInputs, duration: float, series: tuple[Column, ...], factor: float
) -> Scene:
    """`series` holds the travel, the speed and both pressures. The named point moves true size."""
    layout, travel = _layout(inputs), series[0].values
    shown = layout.centre + factor * travel
    places, arrow = shown.tolist(), np.array(_arrow(layout))
    load = np.column_stack([arrow.real, 0 * arrow.real, arrow.imag])
    return Scene(
        duration,
        len(travel),
        _parts(layout, places),
        tuple(_marks(inputs, layout, places, series)),
        handles=_handles(inputs, layout),
        points={"piston": (layout.centre + travel).astype(complex)},
        series=series,
        wires=(Wire(load, colours.RED, planar_poses(1, shown.astype(complex)), 3.0),),
        repeats=False,
    )
