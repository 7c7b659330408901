"""Four-bars whose output angle follows a function of the input angle, and crank-rockers."""

import cmath
import math
from dataclasses import replace

import numpy as np

from geometry.base.errors import InputError
from geometry.base.messages import Message, named
from geometry.base.units import ANGLE, LENGTH, NUMBER, SHARE, TIME
from geometry.mechanism.linkage import Linkage
from geometry.scene.scene import FRAMES, Column
from synthesis.core.design import Candidate, Design, Figure
from synthesis.core.proportion import Size, oversized
from synthesis.core.search import Ranking, rank
from synthesis.linkages.function.crank_rocker import CrankRockers
from synthesis.linkages.function.inputs import FunctionInputs, Mode
from synthesis.linkages.function.plots import function_plots, motion_plots
from synthesis.linkages.function.proof import follow, rock, rocker_angles
from synthesis.linkages.function.scene import function_scene, rocker_scene
from synthesis.linkages.function.search import Search
from synthesis.linkages.function.shapes import Bounds
from synthesis.linkages.function.task import task_of
from synthesis.linkages.limits import Limits, length_figures
from synthesis.linkages.parts import with_parts
from synthesis.linkages.transmission import Transmission

_POOR_FIT = 0.05
"""Of the output's swing."""


def _limits(inputs: FunctionInputs) -> Limits:
    limits, frame = Limits.of(inputs), inputs.frame
    for name, broken, advice in (
        ("min_link_length", frame < limits.min_link_length, LENGTH.at_most(frame) + " or less"),
        ("max_link_length", frame > limits.max_link_length, LENGTH.at_least(frame) + " or more"),
    ):
        if broken:
            change = Message("{}. Change it, or make {} {}.", named(name), named(name), advice)
            raise InputError("The frame counts as a link, and it breaks " + change, name, "frame")
    return limits


def _ranking(inputs: FunctionInputs, search: Search | CrankRockers) -> Ranking:
    def refit(linkage: Linkage) -> Candidate | None:
        """Dragging the frame scales the linkage, which changes shape only if it then must."""
        scale = inputs.frame / linkage.distance("A0", "B0")
        scaled = linkage.with_joints({k: v * scale for k, v in linkage.joints.items()})
        return search.prove(scaled) or search.refit(scaled)

    return rank(
        inputs.found, inputs.candidate, lambda: search.run(inputs.seed), search.prove, refit
    )


def _function_generator(inputs: FunctionInputs, limits: Limits) -> Design:
    task, frame = task_of(inputs), inputs.frame

    def prove(linkage: Linkage) -> Candidate | None:
        following = follow(linkage, task, frame, limits)
        return following.candidate if following else None

    ranking = _ranking(inputs, Search(task, Bounds(limits, frame, task.input_swing), prove))
    linkage = ranking.chosen.linkage
    following = follow(linkage, task, frame, limits) if linkage else None
    assert linkage and following
    assembly = inputs.assembled(following.circuit, most_pin=frame / 8)  # the dials' hubs must fit
    positions = following.circuit.frames(FRAMES)
    turns = np.unwrap(np.angle(positions["A"] / linkage.joints["A"]))
    x = task.x[0] + turns / task.input_swing * (task.x[-1] - task.x[0])
    angles = rocker_angles(positions)
    y = task.y[0] + (angles - angles[0] + following.errors[0]) / task.output_gain
    scene, warnings = (
        function_scene(task, assembly, positions, x, y, inputs.cycle_time),
        [*ranking.warnings],
    )

    error = ranking.chosen.figures["max_error"].value
    if error > _POOR_FIT * task.output_swing:
        warnings.append(
            f"The error reaches {SHARE.show(error / task.output_swing, digits=3)} of the output's "
            "swing. Smaller swings, a narrower range, free start angles or looser limits may help."
        )
    starts = {
        "input_start": cmath.phase(linkage.joints["A"]) % math.tau,
        "output_start": following.output_start % math.tau,
    }
    starts |= {name: given for name in starts if (given := getattr(inputs, name)) is not None}
    figures = dict(ranking.chosen.figures)
    figures["relative_error"] = Figure("Error / output swing", error / task.output_swing, SHARE)
    if not task.is_table:
        figures["max_y_error"] = Figure("Greatest error in y", error / abs(task.output_gain))
    figures |= length_figures(linkage)
    figures |= {k: Figure(k.replace("_", " ").capitalize(), v, ANGLE) for k, v in starts.items()}
    wanted = starts["output_start"] + task.output_turns
    table = (
        Column("x", task.quantity, task.x),
        Column("y wanted", task.quantity, task.y),
        Column("y reached", task.quantity, task.y + following.errors / task.output_gain),
        Column("input angle", ANGLE, starts["input_start"] + task.input_turns),
        Column("output angle", ANGLE, wanted + following.errors),
        Column("error", ANGLE, following.errors),
    )
    found = Design(
        figures=figures,
        scene=scene,
        plots=(*function_plots(task, following, positions, x, y), *motion_plots(scene, positions)),
        warnings=(*warnings, *Transmission(following.circuit).warnings),
        linkage=linkage,
        chosen={name: start for name, start in starts.items() if getattr(inputs, name) is None},
        candidates=ranking.candidates,
        tables={"function": table},
        settled=ranking.settled,
    )
    return with_parts(found, inputs, assembly)


def _crank_rocker(inputs: FunctionInputs, limits: Limits) -> Design:
    swing, ratio, frame = inputs.rocker_swing, inputs.time_ratio, inputs.frame

    def prove(linkage: Linkage) -> Candidate | None:
        rocking = rock(linkage, swing, ratio, frame, limits)
        return rocking.candidate if rocking else None

    ranking = _ranking(inputs, CrankRockers(swing, ratio, Bounds(limits, frame, math.tau), prove))
    linkage = ranking.chosen.linkage
    rocking = rock(linkage, swing, ratio, frame, limits) if linkage else None
    assert linkage and rocking
    assembly, positions = inputs.assembled(rocking.circuit), rocking.circuit.frames(FRAMES)
    scene = rocker_scene(rocking, assembly, positions, inputs.cycle_time)
    quick = inputs.cycle_time / (1 + rocking.time_ratio)
    figures = {
        **ranking.chosen.figures,
        "rocker_swing": Figure("Rocker swing", rocking.swing, ANGLE),
        "time_ratio": Figure("Time ratio", rocking.time_ratio, NUMBER),
        "slow_stroke_time": Figure("Slow stroke time", inputs.cycle_time - quick, TIME),
        "quick_return_time": Figure("Quick return time", quick, TIME),
        **length_figures(linkage),
    }
    found = Design(
        figures=figures,
        scene=scene,
        plots=tuple(motion_plots(scene, positions)),
        warnings=(*ranking.warnings, *Transmission(rocking.circuit).warnings),
        linkage=linkage,
        candidates=ranking.candidates,
        settled=ranking.settled,
    )
    return with_parts(found, inputs, assembly)


def design(inputs: FunctionInputs) -> Design:
    build = _crank_rocker if inputs.mode is Mode.CRANK_ROCKER else _function_generator
    found = build(inputs, _limits(inputs))
    assert found.linkage
    large = oversized(
        found.linkage, Size("the frame", inputs.frame), Message("Lower {max_link_ratio}.")
    )
    return replace(found, warnings=(*found.warnings, *large))
