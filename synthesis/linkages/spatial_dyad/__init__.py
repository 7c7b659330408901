"""A link with two skewed hinges that guides a body through poses in space (Sarkisyan).

Three poses have two exact dyads, which together make a Bennett linkage. More poses are met as
nearly as may be.
"""

from enum import StrEnum
from typing import Annotated

import numpy as np

from geometry.arrays import Floats
from geometry.errors import InputError
from geometry.formats.poses import POSE_COLUMNS
from geometry.scene import FRAMES, Column, PoseHandles, Scene
from geometry.spatial import pose_rows, transformed
from geometry.units import ANGLE, LENGTH, NUMBER, Quantity
from synthesis.design import Candidate, Design, Figure
from synthesis.fields import Choice, Number, Numbers
from synthesis.inputs import CANDIDATE, CYCLE_TIME, Inputs, length
from synthesis.linkages.spatial_dyad import solids
from synthesis.linkages.spatial_dyad.collisions import check, in_red, warning
from synthesis.linkages.spatial_dyad.dyad import Line
from synthesis.linkages.spatial_dyad.layout import BORE, Layout, lay_out
from synthesis.linkages.spatial_dyad.motion import Chain, bennett_chain, open_chain, order_warning
from synthesis.linkages.spatial_dyad.plots import plots
from synthesis.linkages.spatial_dyad.sketch import LinkSize, link_sizes, sketch
from synthesis.linkages.spatial_dyad.task import (
    FARTHEST,
    Fit,
    Found,
    Task,
    analyse,
    axis_distance,
    read_task,
    synthesise,
)
from synthesis.table_fields import Poses, Rows

_DEFAULT_POSES = np.array(
    [[0, 0, 0, 0, 0, 0], [40, 30, 30, 5, -20, 0], [100, 40, 10, -35, -40, 20]]
)
_TO_SI = [quantity.metric.size for quantity in POSE_COLUMNS.values()]
_Vector = tuple[float, ...]


class Mode(StrEnum):
    SYNTHESIS = "synthesis"
    ANALYSIS = "analysis"


class Effort(StrEnum):
    QUICK = "quick"
    THOROUGH = "thorough"


def _point(label: str, help: str, section: str = "") -> Numbers:
    return Numbers(label, help, LENGTH, -FARTHEST, FARTHEST, 3, when=Mode.ANALYSIS, section=section)


def _direction(label: str) -> Numbers:
    return Numbers(
        label, "Along that axis, of any length.", NUMBER, -1e3, 1e3, 3, when=Mode.ANALYSIS
    )


class SpatialDyadInputs(Inputs):
    mode: Annotated[
        Mode,
        Choice(
            "Mode",
            "Synthesis finds the hinge axes. Analysis finds how well given axes meet the poses.",
            Mode,
        ),
    ] = Mode.SYNTHESIS
    poses: Annotated[
        Rows,
        Poses(
            "Poses",
            "The body's poses in order: its origin, and its rotation as a vector along the axis.",
            least_rows=3,
            section="Task",
        ),
    ] = tuple(map(tuple, (_DEFAULT_POSES * _TO_SI).tolist()))
    body_size: Annotated[
        float | None,
        length(
            "Body size",
            "Angle errors are weighed as arcs of this radius, so a larger body favours angles. "
            "Auto is twice the RMS distance of the poses from their centre.",
            auto=True,
        ),
    ] = None
    max_distance: Annotated[
        float | None,
        Number(
            "Axis distance limit",
            "How far the search lets the fixed axis lie from the poses' centre, and the moving "
            "axis from the body's origin. Auto is 10 times the size of the task.",
            LENGTH,
            1e-4,
            FARTHEST,
            auto=True,
            when=Mode.SYNTHESIS,
        ),
    ] = None
    candidate: Annotated[int, CANDIDATE] = 1
    fixed_point: Annotated[
        _Vector, _point("Fixed point", "Any point of the fixed axis.", "Hinge axes")
    ] = (0.002, 0.047, -0.037)
    fixed_direction: Annotated[_Vector, _direction("Fixed direction")] = (-0.3, 0.6, 0.75)
    moving_point: Annotated[
        _Vector, _point("Moving point", "Any point of the moving axis, in the body's frame.")
    ] = (-0.015, -0.005, -0.023)
    moving_direction: Annotated[_Vector, _direction("Moving direction")] = (-0.4, 0.9, 0.0)
    layout: Annotated[
        Effort,
        Choice(
            "Hub layout",
            "How hard to look for hub offsets that keep the parts clear. Thorough takes a second.",
            Effort,
            section="Model",
        ),
    ] = Effort.QUICK
    cycle_time: Annotated[float, CYCLE_TIME] = 8.0


def _given_axis(name: str, point: _Vector, direction: _Vector) -> Line:
    if not (largest := max(map(abs, direction))):
        raise InputError(f"{name}: it has no length. Give a direction such as 0, 0, 1.", name)
    return Line(np.array(point), np.array(direction) / largest)


def _axis_object(axis: Line, pose: Floats | None = None) -> dict[str, list[float]]:
    """By its point nearest the origin, after a move to `pose`."""
    point, direction = axis
    if pose is not None:
        point, direction = transformed(pose, point[None])[0], pose[:3, :3] @ direction
    nearest = point - direction * (point @ direction)
    return {"point": (1000 * nearest).tolist(), "direction": direction.tolist()}


def _candidate(fit: Fit, task: Task) -> Candidate:
    dyad, shape = fit.dyad, fit.dyad.shape

    def clean(error: float, scale: float = task.size) -> float:
        """Rounding noise is no error."""
        return float(error) if error > 1e-10 * scale else 0.0

    figures = {
        "link_length": Figure("Link length", clean(shape.length), LENGTH),
        "twist": Figure("Twist", abs(shape.twist), ANGLE),
        "position_error": Figure("Position error", clean(fit.position_errors.max()), LENGTH),
        "angle_error": Figure("Angle error", clean(fit.angle_errors.max(), 1), ANGLE),
        "rms_error": Figure("RMS error", clean(fit.rms_error), LENGTH),
    }
    details = {
        "fixed_axis": _axis_object(dyad.fixed),
        "moving_axis": _axis_object(dyad.moving),
        "moving_axis_at_start": _axis_object(dyad.moving, fit.reached[0]),
    }
    return Candidate(figures, details=details)


def _chain(task: Task, found: Found, rank: int) -> tuple[Chain, list[str]]:
    fit, warnings = found.fits[rank], []
    chain = bennett_chain(task, fit, found.fits[1 - rank]) if found.exact_pair else None
    if found.exact_pair and not chain:
        warnings.append(
            "Both dyads are exact but make no working Bennett linkage, as when two poses differ "
            "by a pure turn. One is shown alone. Slide a pose along that turn's axis for a loop."
        )
    chain = chain or open_chain(fit)
    if order := order_warning(task, fit, chain):
        warnings.append(order)
    if chain.speed_ratio > 10:
        warnings.append(
            f"Link B turns up to {chain.speed_ratio:.0f} times as fast as link A, so one motor "
            "must slow down there, as the animation does."
        )
    return chain, warnings


def _scene(
    task: Task, fit: Fit, chain: Chain, layout: Layout, links: list[LinkSize], duration: float
) -> Scene:
    marks, trace = sketch(task, chain, layout, links)
    points = {
        name: chain.track(n, layout.centres[n, None])[:, 0] for n, name in enumerate(chain.hinges)
    }
    series = dict(zip((f"{name}.angle" for name in chain.hinges), chain.angles.T, strict=True))
    series |= zip(("body.rx", "body.ry", "body.rz"), pose_rows(chain.body)[:, 3:].T, strict=True)
    return Scene(
        duration,
        FRAMES,
        parts=(*solids.parts(chain, layout), *solids.markers(task, fit, chain)),
        marks=(*marks, *solids.skeleton(chain, layout)),
        traces=(trace,),
        points={**points, "body": chain.body[:, :3, 3]},
        series=tuple(Column(name, ANGLE, values) for name, values in series.items()),
        wires=tuple(solids.wires(task, fit, chain, layout)),
        pose_handles=PoseHandles("poses", task.poses, 0.35 * task.size),
        repeats=chain.closed,
    )


def _tables(fit: Fit, links: list[LinkSize]) -> dict[str, tuple[Column, ...]]:
    def table(names: dict[str, Quantity], rows: Floats) -> tuple[Column, ...]:
        return tuple(map(Column, names, names.values(), rows.T))

    angles = fit.angles - fit.angles[0]
    reached = np.c_[pose_rows(fit.reached), angles, fit.position_errors, fit.angle_errors]
    results = {"A0.angle": ANGLE, "A.angle": ANGLE, "position_error": LENGTH, "angle_error": ANGLE}
    sizes = {"length": LENGTH, "twist": ANGLE, "first_offset": LENGTH, "second_offset": LENGTH}
    return {
        "reached": table(POSE_COLUMNS | results, reached),
        "links": table(sizes, np.array([[k.length, k.twist, *k.offsets] for k in links])),
    }


def design(inputs: SpatialDyadInputs) -> Design:
    task = read_task(inputs.poses, inputs.body_size)
    reach = inputs.max_distance or min(10 * task.extent, FARTHEST)
    if inputs.mode is Mode.SYNTHESIS:
        found = synthesise(task, reach)
    else:
        fixed = _given_axis("fixed_direction", inputs.fixed_point, inputs.fixed_direction)
        moving = _given_axis("moving_direction", inputs.moving_point, inputs.moving_direction)
        found = analyse(task, fixed, moving)
    warnings, count = [*task.warnings, *found.warnings], len(found.fits)
    if inputs.candidate > count:
        warnings.append(
            f"There is no candidate {inputs.candidate}, so the last, {count}, is shown."
        )
    rank = min(inputs.candidate, count) - 1
    fit = found.fits[rank]
    chain, notes = _chain(task, found, rank)
    warnings += notes

    distance = axis_distance(task, fit.dyad)
    if found.exact_pair and distance > reach:
        warnings.append(
            f"An axis lies {LENGTH.show(distance, digits=4)} away, beyond max_distance. Three "
            "poses leave no choice of axes, so change a pose to bring it nearer."
        )
    elif inputs.mode is Mode.SYNTHESIS and distance > reach:
        warnings.append("An axis is held at max_distance. A larger limit would fit better.")
    thorough = inputs.layout is Effort.THOROUGH
    layout = lay_out(chain, task.size, thorough=thorough)
    gaps, collisions = check(chain, layout)

    links = link_sizes(chain, layout)
    candidates = tuple(_candidate(each, task) for each in found.fits)
    figures = dict(candidates[rank].figures)
    if chain.closed:
        base = links[0]
        figures |= {
            "frame": Figure("Frame and coupler", base.length, LENGTH),
            "frame_twist": Figure("Their twist", abs(base.twist), ANGLE),
            "speed_ratio": Figure("Peak speed, B over A", chain.speed_ratio),
        }
    travel = chain.angles[: chain.stops[-1] + 1]
    figures |= {
        "fixed_swing": Figure("Swing of hinge A0", float(np.ptp(travel[:, 0])), ANGLE),
        "moving_swing": Figure("Swing of hinge A", float(np.ptp(travel[:, 1])), ANGLE),
        "pin_diameter": Figure("Pin diameter", 2 * BORE * float(layout.radius), LENGTH),
    }
    scene = _scene(task, fit, chain, layout, links, inputs.cycle_time)
    if collisions:
        scene = in_red(scene, collisions)
        warnings.append(warning(collisions, chain, scene, thorough=thorough))
    return Design(
        figures=figures,
        scene=scene,
        plots=plots(task, fit, chain, scene, gaps),
        warnings=tuple(warnings),
        chosen={
            name: value
            for name, value in (("body_size", task.size), ("max_distance", reach))
            if getattr(inputs, name) is None
        },
        candidates=candidates,
        details=candidates[rank].details,
        tables=_tables(fit, links),
    )
