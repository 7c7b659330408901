"""The function generator between its two dials, and the crank-rocker between its two ends."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from geometry.assembly.assembly import Assembly
from geometry.assembly.scene_builder import linkage_scene
from geometry.assembly.sketch import link_colours
from geometry.base.arrays import Floats, Points
from geometry.base.units import ANGLE
from geometry.mechanism.linkage import Linkage
from geometry.mechanism.skeleton import Positions
from geometry.scene import colours
from geometry.scene.marks import Caption, Dimension, Mark, construction
from geometry.scene.parts import Part
from geometry.scene.scene import FRAMES, Column, Scene, length_handle
from geometry.scene.strokes import Element, Viewing
from geometry.shapes.profiles import Arc, circle, lines
from synthesis.linkages.function.dials import DIAL_LEVEL, Dial, dial_radius
from synthesis.linkages.function.proof import Rocking, rocker_angles
from synthesis.linkages.function.task import Task


@dataclass(frozen=True, eq=False)
class _ArmLength:
    """A dimension that keeps away from the other arm's `middle`, as the two arms may cross."""

    pivot: complex
    tip: Points
    middle: Points

    def draw(self, frame: int, viewing: Viewing) -> Iterator[Element]:
        side = ((self.middle[frame] - self.pivot) / (self.tip[frame] - self.pivot)).imag
        yield from Dimension(self.pivot, self.tip, -math.copysign(24, side)).draw(frame, viewing)

    def reach(self) -> Points:
        return self.tip


def _dimensions(positions: Positions) -> list[Mark]:
    """Each on the outside of the loop, as it stands in the middle of the first stroke."""
    a0, a, b, b0 = (positions[name] for name in ("A0", "A", "B", "B0"))
    middle = FRAMES // 4
    inside = (a[middle] + b[middle] + b0[0]) / 4

    def outside(start: Points, end: Points, offset: float) -> Dimension:
        side = ((inside - start[middle]) / (end[middle] - start[middle])).imag
        return Dimension(start, end, -math.copysign(offset, side))

    arms = _ArmLength(0j, a, (b0 + b) / 2), _ArmLength(complex(b0[0]), b, a / 2)
    return [outside(a0, b0, 40), outside(a, b, 24), *arms]


def _four_bar_scene(
    assembly: Assembly,
    positions: Positions,
    duration: float,
    marks: Sequence[Mark],
    attached: Sequence[Part] = (),
) -> Scene:
    pivot = assembly.linkage.joints["B0"]
    scene = linkage_scene(
        assembly,
        positions,
        duration,
        marks=[*marks, *_dimensions(positions)],
        handles=[length_handle("frame", pivot.real, 0j, pivot)],
        traced={"B": colours.RED},
        attached=attached,
        floor=DIAL_LEVEL if attached else 0,
    )
    series = (
        Column("input angle", ANGLE, np.unwrap(np.angle(positions["A"]))),
        Column("output angle", ANGLE, rocker_angles(positions)),
    )
    return replace(scene, series=series)


def _dials(task: Task, linkage: Linkage, positions: Positions, x: Floats, y: Floats) -> list[Dial]:
    frame, unit = linkage.distance("A0", "B0"), task.quantity.metric
    joints = np.concatenate(list(positions.values()))
    wanted = max(0.62 * np.ptp(joints.imag), 0.4 * np.ptp(joints.real))
    names = ("input", "output") if task.is_table else ("x", "y")
    gains = task.input_swing / (task.x[-1] - task.x[0]), task.output_gain
    dials = []
    for n, (link, samples, readings) in enumerate((("crank", task.x, x), ("rocker", task.y, y))):
        # A poor fit's pointer overshoots the scale, and must clear the other shaft all the same.
        middle = (samples.max() + samples.min()) / 2
        sweep = 2 * abs(gains[n]) * max(np.abs(readings - middle).max(), np.ptp(samples) / 2)
        # An arm that moves over the dial must keep its joint off the numbers round the rim.
        tips = (positions["AB"[n]] - n * frame) * (2 * n - 1)
        arm = abs(tips[0])
        crowds = np.abs(np.angle(tips)).min() < sweep / 2 and 0.85 < arm / wanted < 1.25
        dials.append(
            Dial(
                names[n],
                unit.symbol,
                complex(n * frame),
                dial_radius(float(1.3 * arm if crowds else wanted), float(sweep), frame),
                math.pi * (1 - n),
                float(samples.min()) / unit.size,
                float(samples.max()) / unit.size,
                float(gains[n] * np.ptp(samples)),
                readings / unit.size,
                link_colours(linkage)[link],
                () if task.precision is None else tuple(samples[task.precision] / unit.size),
            )
        )
    return dials


def function_scene(
    task: Task, assembly: Assembly, positions: Positions, x: Floats, y: Floats, duration: float
) -> Scene:
    """`x` and `y` are what the dials read in each frame."""
    linkage, stack = assembly.linkage, assembly.stack
    dials = _dials(task, linkage, positions, x, y)
    start = cmath.phase(linkage.joints["A"])
    travel = construction((Arc(0j, linkage.distance("A0", "A"), start, task.input_swing),))
    # A dial that would be all hub is in the sketch alone.
    made = [dial for dial in dials if dial.radius > 1.1 * max(stack.margin, stack.hole)]
    faces, pointers = ([dial.parts(stack)[n] for dial in made] for n in (0, 1))
    marks: list[Mark] = [travel, *dials]
    scene = _four_bar_scene(assembly, positions, duration, marks, [*faces, *pointers])
    graduations = tuple(lines(*ends) for dial in dials for ends in dial.graduations)
    readings = Column("x", task.quantity, x), Column("y", task.quantity, y)
    return replace(
        scene,
        wires=tuple(dial.wire(stack) for dial in made),
        series=scene.series + (() if task.is_table else readings),
        full_size={"graduations": graduations},
    )


def rocker_scene(
    rocking: Rocking, assembly: Assembly, positions: Positions, duration: float
) -> Scene:
    linkage, ends = rocking.circuit.linkage, rocking.ends
    pivot, (first, last) = linkage.joints["B0"], rocker_angles(ends)
    radius, middle = 0.45 * linkage.distance("B0", "B"), cmath.rect(1, (first + last) / 2)
    marks: list[Mark] = [
        construction(circle(0j, linkage.distance("A0", "A"))),
        *(construction(lines(a, 0j, b, pivot)) for a, b in zip(ends["A"], ends["B"], strict=True)),
        construction((Arc(pivot, radius, first, last - first),)),
        Caption(ANGLE.show(rocking.swing, digits=4), pivot + radius * middle, 14 * middle),
    ]
    return _four_bar_scene(assembly, positions, duration, marks)
