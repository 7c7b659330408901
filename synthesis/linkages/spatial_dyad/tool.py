"""A link with two skewed hinges that guides a body through poses in space (Sarkisyan).

Three poses have two exact dyads, which together make a Bennett linkage. More poses are met as
nearly as may be.
"""

from dataclasses import replace

import numpy as np

from geometry.base.arrays import Floats
from geometry.base.errors import InputError
from geometry.base.messages import Message
from geometry.base.units import ANGLE, LENGTH, NUMBER, Quantity
from geometry.formats.read.poses import POSE_COLUMNS
from geometry.scene.scene import FRAMES, Column, PoseHandles, Scene
from geometry.shapes.poses import pose_rows, transformed
from synthesis.core.design import Candidate, Design, Figure
from synthesis.core.proportion import Size, out_of_scale
from synthesis.linkages.spatial_dyad import solids
from synthesis.linkages.spatial_dyad.collisions import check, warning
from synthesis.linkages.spatial_dyad.dyad import Line
from synthesis.linkages.spatial_dyad.inputs import Effort, Mode, SpatialDyadInputs, Travel
from synthesis.linkages.spatial_dyad.layout import BORE, Layout, lay_out, pin_limits
from synthesis.linkages.spatial_dyad.motion import (
    Chain,
    bennett_chain,
    no_loop_warning,
    open_chain,
    order_warning,
)
from synthesis.linkages.spatial_dyad.plate import Plate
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

_LARGEST = 5.0
"""How many times the task's size a link may be, or an axis lie from it, without a warning."""


def _given_axis(name: str, point: tuple[float, ...], direction: tuple[float, ...]) -> Line:
    if not (largest := max(map(abs, direction))):
        raise InputError.of(name, "it has no length. Give a direction such as 0, 0, 1.")
    return Line(np.array(point), np.array(direction) / largest)


def _axis_object(axis: Line, pose: Floats | None = None) -> dict[str, list[float]]:
    """By its point nearest the origin, after a move to `pose`."""
    point, direction = axis
    if pose is not None:
        point, direction = transformed(pose, point[None])[0], pose[:3, :3] @ direction
    nearest = point - direction * (point @ direction)
    return {"point": (1000 * nearest).tolist(), "direction": direction.tolist()}


def _candidate(task: Task, fit: Fit, loop: Chain | None, *, exact: bool) -> Candidate:
    dyad, shape = fit.dyad, fit.dyad.shape
    spans = np.ptp(loop.angles[: loop.stops[-1] + 1] if loop else fit.angles, axis=0).tolist()

    def clean(error: float, scale: float = task.size) -> float:
        """Rounding noise is no error."""
        return float(error) if error > 1e-10 * scale else 0.0

    sizes = {
        "link_length": Figure("Link length", clean(shape.length), LENGTH),
        "twist": Figure("Twist", abs(shape.twist), ANGLE),
    }
    swings = {
        "fixed_swing": Figure("Swing of A0", spans[0], ANGLE),
        "moving_swing": Figure("Swing of A", spans[1], ANGLE),
    }
    errors = {
        "position_error": Figure("Position error", clean(fit.position_errors.max()), LENGTH),
        "angle_error": Figure("Angle error", clean(fit.angle_errors.max(), 1), ANGLE),
        "rms_error": Figure("RMS error", clean(fit.rms_error), LENGTH),
    }
    details = {
        "fixed_axis": _axis_object(dyad.fixed),
        "moving_axis": _axis_object(dyad.moving),
        "moving_axis_at_start": _axis_object(dyad.moving, fit.reached[0]),
    }
    # What tells candidates apart comes first, and an exact pair has no errors.
    figures = sizes | swings | errors if exact else sizes | errors | swings
    return Candidate(figures, details=details)


def _loops(task: Task, found: Found, travel: Travel) -> list[Chain | None]:
    """For each candidate, the Bennett linkage that it drives, if any."""
    if not found.exact_pair:
        return [None] * len(found.fits)
    pairs, full_turn = (found.fits, found.fits[::-1]), travel is Travel.FULL_TURN
    return [bennett_chain(task, *pair, full_turn=full_turn) for pair in pairs]


def _motion_warnings(task: Task, found: Found, fit: Fit, chain: Chain) -> list[str]:
    warnings = [no_loop_warning(task)] if found.exact_pair and not chain.closed else []
    if order := order_warning(task, fit, chain):
        warnings.append(order)
    if chain.speed_ratio > 10:
        warnings.append(
            f"Link B turns up to {chain.speed_ratio:.0f} times as fast as link A, so one motor "
            "must slow down there, as the animation does."
        )
    return warnings


def _scale_warnings(
    inputs: SpatialDyadInputs, task: Task, found: Found, fit: Fit, links: list[LinkSize], pin: float
) -> list[str]:
    """Of links that dwarf the task, or else of an axis far from it, or else of the pins alone."""
    plate = Size("the plate's length", max(inputs.plate or (0.0,)))
    body = plate if 2 * plate.value > task.extent else Size("the task's size", task.extent)
    if found.exact_pair:
        advice = "Three poses leave no choice of axes: change a pose, or add a fourth."
    elif inputs.mode is Mode.SYNTHESIS:
        advice = Message("A smaller {max_distance} gives a smaller mechanism.")
    else:
        advice = "Bring the axes nearer to the poses."
    advice = Message("The pins are {} thick. {}", LENGTH.amount(pin, 4), advice)
    longest = Size("the longest link", max(link.length for link in links))
    farthest = Size("the distance to an axis", axis_distance(task, fit.dyad))
    if far := out_of_scale(longest, body, _LARGEST, advice) or out_of_scale(
        farthest, body, _LARGEST, advice
    ):
        return far
    if inputs.pin_diameter or not inputs.plate:
        return []
    return out_of_scale(
        Size("the pins' diameter", pin), plate, 0.5, Message("Give a smaller {pin_diameter}.")
    )


def _layout(inputs: SpatialDyadInputs, task: Task, chain: Chain) -> Layout:
    pin, (least, most) = inputs.pin_diameter, pin_limits(chain, task.size)
    if pin and not least <= pin <= most:
        raise InputError.of(
            "pin_diameter",
            Message(
                "for a mechanism of this size it must be from {} to {}, or auto.",
                LENGTH.at_least(least),
                LENGTH.at_most(most),
            ),
        )
    return lay_out(chain, task.size, pin, thorough=inputs.hub_layout is Effort.THOROUGH)


def _scene(
    task: Task,
    fit: Fit,
    chain: Chain,
    layout: Layout,
    links: list[LinkSize],
    duration: float,
    struck: tuple[str, ...],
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
        parts=(*solids.parts(chain, layout, struck), *solids.markers(task, fit, chain, struck)),
        marks=(*marks, *solids.skeleton(chain, layout)),
        traces=(trace,),
        points={**points, "body": chain.body[:, :3, 3]},
        series=tuple(Column(name, ANGLE, values) for name, values in series.items()),
        wires=tuple(solids.wires(task, fit, chain, layout)),
        pose_handles=PoseHandles("poses", task.poses, 0.35 * task.size),
        repeats=chain.repeats,
    )


def _tables(
    fit: Fit, chain: Chain, layout: Layout, links: list[LinkSize]
) -> dict[str, tuple[Column, ...]]:
    def table(names: dict[str, Quantity], rows: Floats) -> tuple[Column, ...]:
        return tuple(map(Column, names, names.values(), rows.T))

    angles = fit.angles - fit.angles[0]
    reached = np.c_[pose_rows(fit.reached), angles, fit.position_errors, fit.angle_errors]
    results = {"A0.angle": ANGLE, "A.angle": ANGLE, "position error": LENGTH, "angle error": ANGLE}
    sizes = {"length": LENGTH, "twist": ANGLE, "first offset": LENGTH, "second offset": LENGTH}
    axes = dict.fromkeys("xyz", LENGTH) | dict.fromkeys(("dx", "dy", "dz"), NUMBER)
    directions = [axis.direction for axis in chain.hinges.values()]
    return {
        "hinges": table(axes, np.c_[layout.centres, directions]),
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
    fit, loops = found.fits[rank], _loops(task, found, inputs.travel)
    plate = Plate(*inputs.plate) if inputs.plate else None
    chain = replace(loops[rank] or open_chain(fit), plate=plate)
    warnings += _motion_warnings(task, found, fit, chain)

    distance = axis_distance(task, fit.dyad)
    if found.exact_pair and distance > reach:
        warnings.append(
            Message(
                "An axis lies {} away, beyond {max_distance}. Three poses leave no choice of "
                "axes, so change a pose to bring it nearer.",
                LENGTH.amount(distance, 4),
            )
        )
    elif inputs.mode is Mode.SYNTHESIS and distance > reach:
        warnings.append(
            Message("An axis is held at {max_distance}. A larger limit would fit better.")
        )
    layout = _layout(inputs, task, chain)
    gaps, collisions = check(chain, layout)

    links = link_sizes(chain, layout)
    pairs = zip(found.fits, loops, strict=True)
    candidates = tuple(_candidate(task, *pair, exact=found.exact_pair) for pair in pairs)
    figures = dict(candidates[rank].figures)
    if chain.closed:
        base = links[0]
        figures |= {
            "frame": Figure("Base and coupler length", base.length, LENGTH),
            "frame_twist": Figure("Base and coupler twist", abs(base.twist), ANGLE),
            "speed_ratio": Figure("Peak speed, link B over A", chain.speed_ratio),
        }
    pin = 2 * BORE * float(layout.radius)
    figures["pin_diameter"] = Figure("Pin diameter", pin, LENGTH)
    warnings += _scale_warnings(inputs, task, found, fit, links, pin)
    # Only the worst pair is red, since a loop of four red members would point to nothing.
    struck = collisions[0].parts if collisions else ()
    scene = _scene(task, fit, chain, layout, links, inputs.cycle_time, struck)
    if collisions:
        thorough = inputs.hub_layout is Effort.THOROUGH
        warnings.append(warning(collisions, chain, scene, thorough=thorough))
    return Design(
        figures=figures,
        scene=scene,
        plots=plots(task, fit, chain, scene, gaps),
        warnings=tuple(warnings),
        chosen={"body_size": task.size, "max_distance": reach, "pin_diameter": pin},
        candidates=candidates,
        details=candidates[rank].details,
        tables=_tables(fit, chain, layout, links),
    )
