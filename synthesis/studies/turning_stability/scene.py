"""A schematic lathe, seen along its spindle, with the waves that the tool leaves on the work.

Outlines are in radii of the work. The tool stands on its right, and the work turns clockwise.
"""

import math
from collections.abc import Iterator

import numpy as np

from geometry.base.arrays import Floats, Points, in_space
from geometry.base.units import FINE_LENGTH, MASS, SHAFT_SPEED
from geometry.scene import colours
from geometry.scene.marks import Caption, Deforming, Dimension, Mark, construction, outline
from geometry.scene.parts import Part, Wire
from geometry.scene.scene import FRAMES, Column, Scene, length_handle
from geometry.scene.strokes import Layer, Stroke
from geometry.shapes.coil_spring import coils, zigzag
from geometry.shapes.poses import UPRIGHT, planar_poses
from geometry.shapes.profiles import Path, Region, circle, lines, moved, polygon, rectangle
from geometry.shapes.solids import Compound, Extrusion
from synthesis.studies.magnification import magnification, stating
from synthesis.studies.turning_stability.inputs import Structure
from synthesis.studies.turning_stability.plots import Findings

_CYCLES, _TURNS = 14, 10
"""The most that are animated."""
_TOOL = polygon(1, 1.12 - 0.5j, 2.4 - 0.5j, 2.4, 1.5, 1.4 - 0.06j)
_SLIDE = rectangle(2.4 - 0.9j, 4.4 + 0.5j)
_BED = polygon(2 - 1.3j, 6.2 - 1.3j, 6.2 + 0.5j, 5.9 + 0.5j, 5.9 - 0.92j, 2 - 0.92j)
_JAW = polygon(0.75 - 0.2j, 1.55 - 0.2j, 1.55 + 0.2j, 0.75 + 0.2j)
_THIRDS = np.exp(1j * math.tau * np.arange(3) / 3)


def _surface(angles: Floats, waves: Floats, now: float) -> Points:
    """The work's edge. Each place keeps the deflection that the tool had in passing it."""
    cut = min(now, math.tau - 0.02)
    behind = np.linspace(0, cut, min(300, int(cut * 400)) + 1)
    if (rest := math.tau - 0.02 - cut) > 0.02:
        behind = np.append(behind, np.linspace(cut, cut + rest, math.ceil(rest * 12) + 1)[1:])
    return np.asarray((1 + np.interp(now - behind, angles, waves)) * np.exp(-1j * behind))


def _spring_and_damper(shift: float) -> Iterator[Path]:
    start, pot = (
        4.4 + shift,
        (4.9 + 0.17j, 5.55 + 0.17j, 5.55, 5.9, 5.55, 5.55 - 0.17j, 4.9 - 0.17j),
    )
    yield zigzag(start + 0.15j, 5.9 + 0.15j, 0.16)
    yield moved(lines(0, 0.75, 0.75 + 0.12j, 0.75 - 0.12j), 1, start - 0.5j)
    yield moved(lines(*pot), 1, -0.5j)


def _coil(shift: float) -> Floats:
    return coils(in_space(4.4 + shift), in_space(5.9), 0.24)


def lathe_scene(found: Findings) -> tuple[Scene, float]:
    """The start of the history, or its end if the cut chatters, and the magnification."""
    inputs, history, spindle = found.inputs, found.history, found.spindle
    r, cycle = inputs.diameter / 2, math.tau / found.machine.floor[1]
    duration = min(history.times[-1], _CYCLES * cycle, _TURNS * math.tau / spindle.mean)
    times = np.linspace(0, duration, FRAMES) + (0 if found.stable else history.times[-1] - duration)
    past = slice(int(np.searchsorted(history.times, times[-1])) + 1)
    deflection, angles = np.interp(times, history.times, history.deflection), spindle.angle(times)
    largest = float(np.abs(history.deflection[past]).max())
    factor = magnification(largest, 0.22 * r)
    if largest > 0.22 * r:  # it would pass through the parts around it
        factor = 10.0 ** math.floor(math.log10(0.22 * r / largest))
    waves = factor * deflection / r
    left_behind = spindle.angle(history.times[past]), factor * history.deflection[past] / r
    shift, turn = (r * waves).astype(complex), np.exp(-1j * angles)
    sliding, turning = UPRIGHT @ planar_poses(1, shift), UPRIGHT @ planar_poses(turn, 0)
    half = float(np.clip(inputs.chip_width / inputs.diameter, 0.06, 0.6))

    def sized(path: Path, way: complex = 1) -> Path:
        return moved(path, r * way, 0)

    def block(path: Path, back: float, front: float, way: complex = 1) -> Extrusion:
        return Extrusion(Region(sized(path, way)), back * r, front * r)

    def collar(frame: int) -> Compound:
        return (block(polygon(*_surface(*left_behind, angles[frame])), -half, half),)

    def strokes(frame: int) -> Iterator[Stroke]:
        edge = sized(polygon(*_surface(*left_behind, angles[frame])))
        yield Stroke(Layer.OUTLINES, (edge,), cut_colour, 1.8, fill=cut_colour, opacity=0.2)
        paths = tuple(map(sized, _spring_and_damper(waves[frame])))
        yield Stroke(Layer.SKELETON, paths, width=1.3)

    cut_colour = colours.ORANGE if found.stable else colours.RED
    bar = circle(0, 0.74)
    chuck = (block(circle(0, 1.7), -3.2, -2.1), *(block(_JAW, -2.2, -1.5, w) for w in _THIRDS))
    parts = [
        Part("chuck", chuck, colours.SLATE, turning),
        Part("work", block(bar, -2.1, half + 0.1), colours.STEEL, turning),
        Part("cut surface", collar, cut_colour, UPRIGHT[None], illustrative=True),
        Part("tool", block(_TOOL, -half, half), colours.GOLD, sliding),
        Part("slide", block(_SLIDE, -0.8, 0.8), colours.BLUE, sliding),
        Part("bed", block(_BED, -1.0, 1.0), colours.SLATE, UPRIGHT[None]),
    ]
    marks: list[Mark] = [
        construction(sized(circle(0, 1))),
        Deforming(strokes, (-1.25 * r * (1 + 1j), 1.25 * r * (1 + 1j))),
        outline(sized(circle(0.55, 0.07)), colour=colours.SLATE, turn=turn),
        outline(sized(_TOOL), colour=colours.GOLD, shift=shift),
        outline(sized(_SLIDE), colour=colours.BLUE, shift=shift),
        outline(sized(_BED), colour=colours.SLATE),
        Dimension(-r - 1.25j * r, r - 1.25j * r, -14, "Ø"),
        Caption(lambda frame, system: SHAFT_SPEED.show(speeds[frame], system, 4), 0j),
        Caption("tool and slide", shift + r * (3.4 - 0.2j)),
    ]
    speeds = spindle.speed(times)
    per_mass = 1.5 * r / float(found.machine.masses.min())
    along = inputs.mass_position if inputs.structure is Structure.SEVERAL_MODES else 0.0
    foot, height = 3 + 0.8 * along + 0.5j, min(inputs.added_mass * per_mass / r, 1.5)
    if inputs.added_mass:
        weight = rectangle(foot - 0.6, foot + 0.6 + 1j * max(height, 0.05))
        parts.append(Part("added mass", block(weight, -0.6, 0.6), colours.TEAL, sliding))
        marks.append(outline(sized(weight), colour=colours.TEAL, shift=shift))
    top = shift + r * (foot + 1j * height)
    marks.append(
        Caption(lambda _, system: f"added {MASS.show(inputs.added_mass, system, 4)}", top, 18j)
    )
    scene = Scene(
        duration,
        FRAMES,
        tuple(parts),
        tuple(marks),
        handles=(
            length_handle("diameter", inputs.diameter, 0j, -r + 0j, 2),
            length_handle("added_mass", inputs.added_mass, top - 1j * r, top, 1 / per_mass),
        ),
        points={"tool tip": r + deflection.astype(complex)},
        series=(
            Column("deflection", FINE_LENGTH, deflection),
            Column("spindle speed", SHAFT_SPEED, speeds),
        ),
        wires=(Wire(lambda frame: r * _coil(waves[frame]), colours.STEEL, width=3.0),),
        repeats=False,
    )
    subject = "Deflection" if found.stable else "Unstable: chatter. Deflection"
    return stating(scene, factor, subject), factor
