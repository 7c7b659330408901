"""A mass on a spring and a damper that moves as the strongest mode does, beside its trace."""

import math
from collections.abc import Iterator

import numpy as np

from geometry.base.arrays import Floats, in_space
from geometry.base.messages import Message
from geometry.base.numbers import plain
from geometry.base.round_numbers import round_size
from geometry.base.units import FREQUENCY, LENGTH, NUMBER, TIME
from geometry.scene import colours
from geometry.scene.marks import (
    Caption,
    Deforming,
    Dimension,
    Joint,
    Mark,
    Shape,
    construction,
    outline,
)
from geometry.scene.parts import Part, Wire
from geometry.scene.scene import Column, Handle, Scene
from geometry.scene.strokes import Layer, Stroke
from geometry.shapes.coil_spring import coils, zigzag
from geometry.shapes.poses import AXIS_UP, UPRIGHT, planar_poses
from geometry.shapes.profiles import Path, Polyline, Region, circle, lines, polygon, rectangle
from geometry.shapes.solids import Extrusion, Revolution
from synthesis.core.curves import thinned
from synthesis.studies.magnification import remarking
from synthesis.studies.ring_down.decay import Decay
from synthesis.studies.ring_down.modes import Mode
from synthesis.studies.ring_down.plots import envelope

_FRAMES, _MOST_CYCLES = 480, 30
_LEVEL, _SWING = 0.14, 0.032
"""The height of the mass's middle at rest, and the room for its motion."""
_HALF = 0.045 + 0.02j
"""Of the mass."""
_LEFT, _WIDTH, _HEIGHT = 0.09, 0.36, 0.075
"""Of the chart. Its height is either way from the middle."""
_SPRING, _DAMPER = -0.022, 0.025
_POT, _ROD = 0.082, 0.08
"""The damper's lengths, which keep its piston in the pot through the whole swing."""
_CARD = "#eef1f5"


def ring_scene(times: Floats, signal: Floats, decay: Decay, mode: Mode) -> Scene:
    samples = decay.samples
    life = min(decay.fit.lives[mode.term], decay.fit.count - 1) * samples.step
    duration = float(min(life, _MOST_CYCLES / mode.frequency))
    clock = np.linspace(0, duration, _FRAMES)
    motion = decay.fit.terms(clock / samples.step)[:, mode.term].real
    unit = round_size(mode.amplitude / _SWING / 100)  # the signal that a centimetre stands for
    while mode.amplitude / unit / 100 > 1.1 * _SWING:
        unit *= 2
    lift, size = motion / unit / 100, mode.amplitude / unit / 100
    parts, wires = _solids(lift, size, mode.decay_rate * duration)
    marks, handles = _chart(times, signal, decay, mode, clock, motion)
    scene = Scene(
        duration,
        _FRAMES,
        parts,
        (*_oscillator(lift, size), *marks),
        handles=handles,
        points={"M": np.column_stack([0 * lift, 0 * lift, _LEVEL + lift])},
        series=(Column("signal", NUMBER, motion),),
        wires=wires,
        repeats=False,
    )
    return remarking(
        scene, Message("The mass moves {} for a signal of {}", LENGTH.amount(0.01), plain(unit))
    )


def _stroke(path: Path, colour: str, width: float) -> Stroke:
    return Stroke(Layer.SKELETON, (path,), colour, width)


def _oscillator(lift: Floats, size: float) -> list[Mark]:
    under, middle = _LEVEL - _HALF.imag + lift, np.asarray(1j * (_LEVEL + lift), complex)
    top, foot, side = 1j * _POT, -1j * _ROD, 1j * _LEVEL - _HALF.real
    pot = lines(*(_DAMPER + corner for corner in (-0.01 + top, -0.01, 0.01, 0.01 + top)))
    rod = lines(0, foot, foot - 0.007, foot + 0.007)

    def spring(frame: int) -> Iterator[Stroke]:
        yield _stroke(zigzag(_SPRING, _SPRING + 1j * under[frame], 0.011), colours.TEAL, 2)

    return [
        outline(rectangle(-0.055 - 0.01j, 0.055), colour=colours.SLATE),
        outline(rectangle(-_HALF, _HALF), colour=colours.BLUE, shift=middle),
        Deforming(spring, (_SPRING + 0j,)),
        Shape(_stroke(pot, colours.SLATE, 2)),
        Shape(_stroke(rod, colours.SLATE, 2), shift=_DAMPER + 1j * under),
        Dimension(side - 1j * size, side + 1j * size, prefix="drawn "),
        Joint("M", middle, (middle + 1,)),
    ]


def _chart(
    times: Floats, signal: Floats, decay: Decay, mode: Mode, clock: Floats, motion: Floats
) -> tuple[list[Mark], tuple[Handle, ...]]:
    """The whole record, with the fitted stretch in colour between two handles."""
    samples, offset = decay.samples, decay.fit.offset
    early, span = float(times.min()), float(np.ptp(times))
    when, sizes = envelope(decay, decay.modes)
    tallest = max(float(np.abs(signal - offset).max()), float(sizes[0]))

    def placed(t: Floats, x: Floats) -> np.ndarray:
        across = _LEFT + _WIDTH * (t - early) / span
        return np.asarray(across + 1j * (_LEVEL + _HEIGHT * x / tallest))

    def curve(t: Floats, x: Floats, colour: str, width: float) -> Shape:
        return Shape(_stroke((Polyline(placed(*thinned(t, x))),), colour, width))

    start, end = samples.first, samples.time(decay.fit.count - 1)
    inside = (times >= start) & (times <= end)
    marks: list[Mark] = [
        curve(times[part], signal[part] - offset, colour, 0.8)
        for part, colour in (
            (times <= start, colours.STEEL),
            (times >= end, colours.STEEL),
            (inside, colours.BLUE),
        )
        if part.sum() > 1
    ]
    marks += [curve(when, side * sizes, colours.ORANGE, 1.6) for side in (1, -1)]
    left, right = placed(np.array([start, end]), np.zeros(2)).real
    low, high = 1j * (_LEVEL - _HEIGHT - 0.025), 1j * (_LEVEL + _HEIGHT)

    def handle(name: str, value: float, x: float) -> Handle:
        def drag(frame: int, pointer: complex) -> tuple[float]:
            return (value + (pointer.real - x) / _WIDTH * span,)

        return Handle((name,), x + low, drag)

    for x, way in ((left, 1), (right, -1)):
        tip = x + low
        head = polygon(tip, tip + way * 0.007 + 0.0016j, tip + way * 0.007 - 0.0016j)
        marks.append(construction(lines(tip, x + high)))
        marks.append(Shape(Stroke(Layer.DIMENSIONS, (head,), colours.FAINT, fill=colours.FAINT)))
    pen = Stroke(Layer.SKELETON, (circle(0, 0.003),), width=1.2, fill=colours.ORANGE)
    stretch = f"Fitted from {TIME.show(start, digits=4)} to {TIME.show(end, digits=4)}"
    places = min(max(1 - math.floor(math.log10(mode.decrement_error + 1e-12)), 2), 7)
    found = (
        f"{FREQUENCY.show(mode.frequency, digits=5)}, decrement {mode.decrement:.{places}f} "
        f"± {mode.decrement_error:.{places}f}"
    )
    marks += [
        Shape(Stroke(Layer.DIMENSIONS, (lines(left + low, right + low),), colours.FAINT, 0.8)),
        Caption(stretch, _LEFT + _WIDTH / 2 + low, -16j),
        Caption(found, _LEFT + _WIDTH / 2 + low, -38j, colours.INK),
        Shape(pen, shift=placed(start + clock, motion)),
    ]
    return marks, (handle("start", start, left), handle("end", end, right))


def _solids(lift: Floats, size: float, fall: float) -> tuple[tuple[Part, ...], tuple[Wire, ...]]:
    def rising(x: Floats | float) -> Floats:
        poses = np.tile(np.eye(4), (_FRAMES, 1, 1))
        poses[:, 0, 3], poses[:, 2, 3] = x, lift
        return poses

    under, right = _LEVEL - _HALF.imag, _LEFT + 0.7 * _WIDTH
    x = np.linspace(_LEFT, right, _FRAMES)
    pot = polygon(0, 0.003, 0.003 + 0.009j, _POT + 0.009j, _POT + 0.012j, 0.012j)
    foot = under - _ROD
    piston = polygon(
        *(foot, under, under + 0.003j),
        *(foot + corner for corner in (0.005 + 0.003j, 0.005 + 0.0085j, 0.0085j)),
    )
    base = Region(rectangle(-0.06 - 0.045j, right + 0.02 + 0.045j))
    block = Region(rectangle(-_HALF.real - 0.03j, _HALF.real + 0.03j))
    board = Region(rectangle(_LEFT - 0.012, right + 0.012 + 1j * (_LEVEL + 0.06)))
    dot = Extrusion(Region(circle(1j * _LEVEL, 0.004)), -0.003, 0.004, UPRIGHT)
    aside = planar_poses(1, _DAMPER)
    parts = (
        Part("base", Extrusion(base, -0.012, 0), colours.SLATE),
        Part("mass", Extrusion(block, under, _LEVEL + _HALF.imag), colours.BLUE, rising(0)),
        Part("dashpot", Revolution(Region(pot), math.pi / 2, AXIS_UP), colours.STEEL, aside),
        Part("piston", Revolution(Region(piston), 0, AXIS_UP), colours.GOLD, rising(_DAMPER)),
        Part("chart", Extrusion(board, -0.007, -0.003, UPRIGHT), _CARD, illustrative=True),
        Part("pen", dot, colours.ORANGE, rising(x), illustrative=True),
    )
    bound = size * np.exp(-fall * np.linspace(0, 1, _FRAMES))

    def spring(frame: int) -> Floats:
        return coils(in_space(_SPRING), in_space(_SPRING, under + lift[frame]), 0.015)

    def pointer(frame: int) -> Floats:
        return np.array([[at, 0, _LEVEL + lift[frame]] for at in (_HALF.real, x[frame])])

    def drawn(heights: Floats) -> Floats:
        return np.column_stack([x, 0 * x, _LEVEL + heights])

    return parts, (
        Wire(spring, colours.TEAL, width=4),
        Wire(pointer, colours.ORANGE),
        Wire(drawn(lift), colours.BLUE),
        Wire(np.array([drawn(bound), drawn(-bound)]), colours.ORANGE, width=2),
    )
