"""Linkages whose tracer follows a curve."""

import numpy as np

from geometry.base.messages import Message
from geometry.base.units import ANGLE, LENGTH
from geometry.scene.scene import FRAMES, Column
from synthesis.core import search as ranking
from synthesis.core.design import Candidate, Design, Figure
from synthesis.core.proportion import Size, oversized
from synthesis.linkages.limits import length_figures
from synthesis.linkages.parts import with_parts
from synthesis.linkages.path.inputs import Mechanism, PathInputs
from synthesis.linkages.path.laps import fold
from synthesis.linkages.path.precompilation import wait_for_kernels
from synthesis.linkages.path.task import POOR, Task
from synthesis.linkages.transmission import Transmission


def design(inputs: PathInputs) -> Design:
    folding = fold(inputs)
    inputs = inputs.replaced(folding.values)
    task = Task.of(inputs)
    wait_for_kernels(four_bar_only=task.mechanism is Mechanism.FOUR_BAR)
    # These load Numba, which listing the tool's inputs need not wait for.
    from synthesis.linkages.path import advice, proof, scene
    from synthesis.linkages.path.search import refit, search

    advice.check_limits(task)

    def searched() -> list[Candidate]:
        if found := search(task, inputs.seed):
            return found
        raise advice.nothing_found(inputs)

    ranked = ranking.rank(
        inputs.found,
        inputs.candidate,
        searched,
        lambda linkage: proof.prove(task, linkage),
        lambda linkage: refit(task, linkage),
    )
    linkage = ranked.chosen.linkage
    run = proof.simulate(task, linkage) if linkage else None
    assert linkage and run
    assembly = inputs.assembled(run.circuit)
    joints = run.circuit.frames(FRAMES * max(round(run.circuit.laps), 1))
    transmission = Transmission(run.circuit)
    shown = scene.scene(task, assembly, joints, inputs.cycle_time)
    points = (
        Column("target.x", LENGTH, task.points.real),
        Column("target.y", LENGTH, task.points.imag),
        Column("crank turn", ANGLE, run.turns),
        Column("P.x", LENGTH, run.reached.real),
        Column("P.y", LENGTH, run.reached.imag),
        Column("error", LENGTH, np.abs(run.reached - task.points)),
    )
    found = Design(
        figures=_figures(task, ranked.chosen, run.greatest_departure(task)),
        scene=shown,
        plots=(*scene.plots(task, run, shown, joints), *transmission.plots("Motion", shown)),
        warnings=(*folding.notes, *_warnings(inputs, task, ranked), *transmission.warnings),
        linkage=linkage,
        candidates=ranked.candidates,
        tables={"points": points},
        settled=ranked.settled | folding.values,
    )
    return with_parts(found, inputs, assembly)


def _figures(task: Task, chosen: Candidate, departure: float) -> dict[str, Figure]:
    assert chosen.linkage
    figures = {
        **{name: chosen.figures[name] for name in ("rms_error", "max_error")},
        "max_departure": Figure("Greatest departure", departure, LENGTH),
        **chosen.figures,
        **length_figures(chosen.linkage),
    }
    if task.mechanism is Mechanism.FOUR_BAR:
        figures["tracer_arm"] = Figure("Tracer arm", chosen.linkage.distance("A", "P"), LENGTH)
    return figures


def _warnings(inputs: PathInputs, task: Task, ranked: ranking.Ranking) -> list[str]:
    warnings = [*ranked.warnings]
    share = ranked.chosen.figures["rms_error"].value / task.size
    if share > POOR:
        other = "a six-bar" if task.mechanism is not Mechanism.SIX_BAR else "another seed"
        warnings.append(
            f"The RMS error is {100 * share:.0f} % of the target's size. Looser limits or {other} "
            "may follow it better."
        )
    if isinstance(detour := ranked.chosen.details.get("detour"), float):
        warnings.append(
            "P makes a detour of "
            + LENGTH.amount(detour / 1000, 3)
            + " between two points. Loosen the limits, or add points there."
        )
    assert ranked.chosen.linkage
    smaller = Message("Set {max_link_length}, or try another candidate.")
    warnings += oversized(ranked.chosen.linkage, Size("the target's size", task.size), smaller)
    if inputs.start_angle is not None and inputs.uses("start_angle") and task.angles is None:
        warnings.append(Message("{start_angle} was not used: it needs {crank_angles}."))
    return warnings
