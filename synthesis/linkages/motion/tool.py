"""Motion synthesis: linkages that carry a body through given poses."""

import cmath
import math

import numpy as np

from geometry.base.arrays import Floats
from geometry.base.errors import NoSolutionError
from geometry.base.messages import Message, named
from geometry.base.text import listed
from geometry.base.units import ANGLE, LENGTH, NUMBER, TIME
from geometry.mechanism.linkage import Linkage
from geometry.scene import colours
from geometry.scene.scene import FRAMES, Column, Scene
from synthesis.core import search as ranking
from synthesis.core.design import TIME_AXIS, Axis, Candidate, Curve, Design, Figure, Plot
from synthesis.core.proportion import Size, oversized
from synthesis.linkages.limits import Limits, length_figures
from synthesis.linkages.motion import advice
from synthesis.linkages.motion.dyads import Dyads, Kind
from synthesis.linkages.motion.inputs import MotionInputs
from synthesis.linkages.motion.poses import Poses
from synthesis.linkages.motion.proof import Proof, prove
from synthesis.linkages.motion.scene import scene
from synthesis.linkages.motion.search import refit, search
from synthesis.linkages.motion.task import PIVOTS, Task
from synthesis.linkages.parts import PartInputs, with_parts
from synthesis.linkages.transmission import Transmission


def _collides(proof: Proof) -> bool:
    return bool(PartInputs().assembled_along(proof.linkage, proof.circuit.path).collisions)


def _searched(task: Task) -> list[Proof]:
    proofs = search(task)
    if not advice.is_good(proofs) and (refusal := advice.refusal(task)):
        raise refusal
    if not proofs:
        remedy = advice.double_slider(task) or "Check their order, or use fewer."
        raise NoSolutionError.of(
            "poses", "no linkage passes near them in this order, whatever the limits. " + remedy
        )
    if proofs[-1].is_exact:
        proofs.sort(key=_collides)
    return proofs


def _ranked(inputs: MotionInputs, task: Task) -> tuple[ranking.Ranking, Proof]:
    proofs: dict[Candidate, Proof] = {}

    def entered(proof: Proof) -> Candidate:
        proofs[candidate := proof.candidate] = proof
        return candidate

    def proved(linkage: Linkage) -> Candidate | None:
        return entered(proof) if (proof := prove(task, linkage)) else None

    def refitted(linkage: Linkage) -> Candidate | None:
        return entered(proof) if (proof := refit(task, linkage)) else None

    ranked = ranking.rank(
        inputs.found, inputs.candidate, lambda: [*map(entered, _searched(task))], proved, refitted
    )
    return ranked, proofs[ranked.chosen]


def _listing(poses: Poses, dyads: Dyads) -> list[dict[str, object]]:
    """Dyads for JSON. A slider has its pin for both points, and the direction of its guide."""
    listing: list[dict[str, object]] = []
    for n, error in enumerate(dyads.errors(poses)):
        kind = Kind(dyads.kind[n])
        fixed, moving = (1000 * poses.world(ends[n]) for ends in (dyads.fixed, dyads.moving))
        guide = {"direction": math.degrees(cmath.phase(1j * (moving - fixed))) % 180}
        fixed, moving = (
            (moving if kind is Kind.PR else fixed),
            (fixed if kind is Kind.RP else moving),
        )
        listing.append(
            {
                "kind": kind.name,
                "fixed": [fixed.real, fixed.imag],
                "moving": [moving.real, moving.imag],
                **({} if kind is Kind.RR else guide),
                "error": float(1000 * poses.span * error),
            }
        )
    return listing


def _plots(proof: Proof, shown: Scene) -> list[Plot]:
    """The body's motion with the poses on it, and any errors."""
    poses, times, track = proof.task.poses, proof.phases * shown.duration, shown.points["P"]
    angles = shown.series[0].values
    passing = np.interp(times, shown.times, angles)
    wanted = passing + np.angle(poses.turns * np.exp(1j * (poses.first_angle - passing)))

    def dots(label: str, x: Floats, y: Floats) -> Curve:
        return Curve(label, x, y, timed=False, dots=True, colour=colours.INK)

    place = (
        Curve("x", shown.times, track.real),
        Curve("y", shown.times, track.imag),
        dots("poses", np.tile(times, 2), np.append(poses.places.real, poses.places.imag)),
    )
    turn = Curve("", shown.times, angles), dots("", times, wanted)
    plots = [
        Plot("Motion", "Position of P", TIME_AXIS, Axis("Position", LENGTH), place),
        Plot("Motion", "Body angle", TIME_AXIS, Axis("Angle", ANGLE), turn),
    ]
    if not proof.is_exact:
        numbers = poses.numbers.astype(float)
        plots += [
            Plot("Errors", title, Axis("Pose"), Axis("Error", quantity), (dots("", numbers, y),))
            for title, quantity, y in (
                ("Position error", LENGTH, proof.gaps),
                ("Angle error", ANGLE, proof.twists),
            )
        ]
    return plots


def _repeats(inputs: MotionInputs, poses: Poses) -> list[str]:
    rows = sorted({*range(1, len(inputs.poses) + 1)} - {*poses.numbers.tolist()})
    if len(rows) > 1:
        return [f"Poses {listed(map(str, rows))} repeat earlier ones, so they are left out."]
    return [f"Pose {row} repeats an earlier one, so it is left out." for row in rows]


def _moved_pivots(inputs: MotionInputs, task: Task) -> list[str]:
    given = Limits.of(inputs)
    return [
        named(name)
        + " has moved "
        + LENGTH.amount(gap, 3)
        + " to the centre-point curve, as only a pivot on that meets four poses."
        for name in PIVOTS
        if (place := getattr(given, name)) is not None
        and (gap := abs(getattr(task.limits, name) - place)) > 0.01 * task.poses.span
    ]


def _oversized(linkage: Linkage, poses: Poses) -> list[str]:
    if np.abs(poses.origins).max() < 0.1:  # they turn on the spot, so they have no size
        return []
    smaller = Message("Set {max_link_length}, try another candidate, or change a pose.")
    return oversized(linkage, Size("the poses' span", poses.span), smaller)


def design(inputs: MotionInputs) -> Design:
    task = Task.of(inputs)
    ranked, proof = _ranked(inputs, task)
    poses, linkage = task.poses, proof.linkage
    assembly, positions = inputs.assembled(proof.circuit), proof.circuit.frames(FRAMES)
    shown = scene(proof, assembly, positions, inputs.cycle_time)
    transmission = Transmission(proof.circuit)

    figures = {
        **ranked.chosen.figures,
        **length_figures(linkage),
        "crank_swing": Figure("Crank swing", abs(proof.pair.swing.item()), ANGLE),
    }
    refitting = inputs.found is not None and inputs.found.refit
    places = {name: getattr(task.limits, name) for name in PIVOTS}
    crank, other = proof.pair.dyads
    errors = (
        Column("pose", NUMBER, poses.numbers.astype(float)),
        Column("time", TIME, proof.phases * inputs.cycle_time),
        Column("position error", LENGTH, proof.gaps),
        Column("angle error", ANGLE, proof.twists),
    )
    found = Design(
        figures=figures,
        scene=shown,
        plots=(*_plots(proof, shown), *transmission.plots("Motion", shown)),
        warnings=(
            *ranked.warnings,
            *_repeats(inputs, poses),
            *([] if refitting else _moved_pivots(inputs, task)),
            *advice.shortfall(proof, look_further=not refitting),
            *_oversized(linkage, poses),
            *transmission.warnings,
        ),
        linkage=linkage,
        chosen={"angle_weight": task.angle_weight * poses.span},
        candidates=ranked.candidates,
        details={
            **ranked.chosen.details,
            "dyads": _listing(poses, task.dyads if len(poses) >= 5 else crank + other),
        },
        tables={"poses": errors},
        settled=ranked.settled | {k: (p.real, p.imag) for k, p in places.items() if p is not None},
    )
    return with_parts(found, inputs, assembly)
