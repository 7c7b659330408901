"""The chosen linkage over its target, and the plots of how well it follows."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from geometry.assembly.assembly import Assembly
from geometry.assembly.scene_builder import linkage_scene
from geometry.base.arrays import Points
from geometry.base.units import ANGLE, LENGTH, SPEED
from geometry.mechanism.linkage import Linkage
from geometry.mechanism.skeleton import Positions
from geometry.scene import colours
from geometry.scene.marks import Dimension, Mark
from geometry.scene.scene import Scene, Trace
from geometry.scene.strokes import Element, Layer, Stroke, Viewing
from geometry.shapes.profiles import Polyline, circle
from synthesis.core.design import Axis, Curve, Plot, time_plot
from synthesis.linkages.path.proof import Run
from synthesis.linkages.path.task import Task

_MOST_DOTS = 60


@dataclass(frozen=True, eq=False)
class _Dots:
    """Left out while they would run together and hide the path."""

    points: Points

    def draw(self, frame: int, viewing: Viewing) -> Iterator[Element]:
        if np.abs(np.diff(self.points)).mean() < 9 * viewing.dot:
            return
        for point in self.points:
            dot = circle(complex(point), 2.5 * viewing.dot)
            yield Stroke(Layer.TRACES, (dot,), colours.GREEN, 1.0, fill=colours.GREEN)

    def reach(self) -> Points:
        return self.points


def scene(task: Task, assembly: Assembly, joints: Positions, duration: float) -> Scene:
    marks = [*_dimensions(assembly.linkage, joints), *task.limits.marks]
    if len(task.points) <= _MOST_DOTS:
        marks.append(_Dots(task.points))
    shown = linkage_scene(assembly, joints, duration, marks=marks)
    target = Trace("target", task.outline, colours.GREEN, shown.traces[0].height)
    return replace(
        shown, traces=(target, *shown.traces), full_size={"target": ((Polyline(task.outline),),)}
    )


def _dimensions(linkage: Linkage, joints: Positions) -> Iterator[Mark]:
    """The sides of each body, written away from its own middle, or else from the linkage's."""
    drawn = linkage.joints
    pivots = tuple(name for name in linkage.ground if len(linkage.bodies_at[name]) > 1)
    for names in (pivots[:2], *linkage.links.values()):
        if len(names) > 2 and len(drawn) > 6:
            continue  # a six-bar's plates overlap too much to carry them
        around = names if len(names) > 2 else tuple(drawn)
        middle = sum(drawn[name] for name in around) / len(around)
        for a, b in combinations(names[:3], 2):
            inside = ((middle - drawn[a]) * (drawn[b] - drawn[a]).conjugate()).imag
            minor = len(drawn) > 5 or linkage.distance(a, b) < 0.2 * linkage.size
            if linkage.distance(a, b) > 0.1 * linkage.size:
                yield Dimension(joints[a], joints[b], -40 if inside > 0 else 40, minor=minor)


def plots(task: Task, run: Run, shown: Scene, joints: Positions) -> list[Plot]:
    numbers, few = np.arange(1.0, len(task.points) + 1), len(task.points) <= _MOST_DOTS
    tracer, point = joints["P"], Axis("Target point")
    speed = np.abs(np.roll(tracer, -1) - np.roll(tracer, 1)) * shown.frames / shown.duration / 2
    target = Curve("Target", task.points.real, task.points.imag, False, False, colours.GREEN, few)
    traced = Curve("P", tracer.real, tracer.imag, colour=colours.RED)
    distances = np.abs(run.reached - task.points).round(13)  # an exact fit's rounding is no pattern
    errors = Curve("at points", numbers, distances, timed=False, colour=colours.GREEN, dots=few)
    between = Curve("departure", *run.departures(task), timed=False, colour=colours.RED)
    timing = Curve("", numbers, run.turns, timed=False, dots=few)
    return [
        Plot("Fit", "Path", Axis("x", LENGTH), Axis("y", LENGTH), (target, traced), to_scale=True),
        Plot("Fit", "Error", point, Axis("Distance", LENGTH), (between, errors)),
        Plot("Fit", "Timing", point, Axis("Crank turn", ANGLE), (timing,)),
        time_plot("Motion", "Speed of P", Axis("Speed", SPEED), shown, {"": speed}),
    ]
