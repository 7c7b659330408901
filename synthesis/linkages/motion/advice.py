"""Says why the poses are not met exactly, or not at all, and which limit to relax."""

import math
from contextvars import copy_context
from dataclasses import replace
from typing import Any

import numpy as np

from geometry.base.errors import NoSolutionError
from geometry.base.messages import Message, named
from geometry.base.text import listed
from geometry.base.units import ANGLE, LENGTH, NUMBER
from synthesis.core import progress
from synthesis.core.search import MOST_CANDIDATES
from synthesis.linkages.limits import Limits, link_lengths
from synthesis.linkages.motion.dyads import EXACT, ROUNDED, Kind
from synthesis.linkages.motion.inputs import Drive, Mechanism
from synthesis.linkages.motion.proof import Proof, prove_pair
from synthesis.linkages.motion.search import exact_pairs, search
from synthesis.linkages.motion.task import PIVOTS, Task, shown

POOR = 0.1
"""In spans of the poses. A linkage with a greater RMS error is no answer if limits cause it."""
_LOOSE: dict[str, Any] = {
    "min_transmission_angle": 0.0,
    "max_link_ratio": 1000.0,
    "min_link_length": 0.0,
    "max_link_length": math.inf,
}
_PLACES = (*PIVOTS, "pivot_region")
_PLAIN = {"drive": Drive.DIRECT, "mechanism": Mechanism.ANY}


def _kinds(changes: dict[str, Any]) -> dict[str, Any]:
    """Those that change the kind of linkage, and not its limits."""
    return {name: value for name, value in changes.items() if name in _PLAIN}


def _with(task: Task, changes: dict[str, Any]) -> Task:
    limits = {name: value for name, value in changes.items() if name not in _PLAIN}
    return replace(task, limits=replace(task.limits, **limits), **_kinds(changes))


def _needs(limits: Limits, proof: Proof) -> dict[str, Any]:
    """The values, as they would be typed, of the limits that a linkage breaks."""
    lengths = link_lengths(proof.linkage)
    values = {
        "min_transmission_angle": ANGLE.parse(ANGLE.at_most(0.99 * proof.least_transmission)),
        "max_link_ratio": float(NUMBER.at_least(min(1.01 * max(lengths) / min(lengths), 1000))),
        "min_link_length": LENGTH.parse(LENGTH.at_most(0.99 * min(lengths))),
        "max_link_length": LENGTH.parse(LENGTH.at_least(1.01 * max(lengths))),
    }
    if values["min_link_length"] < 1e-4:
        values["min_link_length"] = 0.0
    if values["max_link_length"] > 100:
        values["max_link_length"] = math.inf
    return {
        name: values.get(name) for name in limits.broken_by(proof.linkage, proof.least_transmission)
    }


def _strain(limits: Limits, needs: dict[str, Any]) -> float:
    """How much is asked of the designer: few changes, and small ones."""
    return sum(
        1 + (abs(math.log(value / getattr(limits, name))) if value else 3)
        for name, value in needs.items()
    )


def _phrase(changes: dict[str, Any]) -> str:
    def typed(name: str, value: Any) -> str:
        if isinstance(value, str):
            return value
        if name == "min_transmission_angle":
            return ANGLE.show(value)
        if value in (None, 0, math.inf):
            return "empty" if name == "pivot_region" else "auto"
        return (NUMBER if name == "max_link_ratio" else LENGTH).amount(value)

    return listed((named(name) + " " + typed(name, value) for name, value in changes.items()), 9)


def _freedoms(task: Task) -> list[dict[str, Any]]:
    """Ever wider changes: the lengths, all limits on sizes, the pivots, the kind of linkage."""
    sizes = {name: value for name, value in _LOOSE.items() if getattr(task.limits, name) != value}
    placed = {name: None for name in _PLACES if getattr(task.limits, name) is not None}
    kinds = {name: value for name, value in _PLAIN.items() if getattr(task, name) is not value}
    lengths = {name: value for name, value in sizes.items() if name.endswith("length")}
    steps = [lengths, sizes, sizes | placed, sizes | placed | kinds]
    return [step for n, step in enumerate(steps) if step and step not in steps[:n]]


def is_good(proofs: list[Proof]) -> bool:
    return bool(proofs) and proofs[0].rms_error <= POOR * proofs[0].task.poses.span


def _trial(task: Task, changes: dict[str, Any], most: int = MOST_CANDIDATES) -> list[Proof]:
    """A search under other limits. It can be cancelled, but its finds must not be shown."""
    outer = copy_context()
    with progress.listening(lambda share, found: outer.run(progress.report, 1.0)):
        return [proof for proof in search(_with(task, changes), most) if is_good([proof])]


def refusal(task: Task) -> NoSolutionError | None:
    """Names changes with which a search has just succeeded. None if no limit is to blame."""
    for freedom in _freedoms(task):
        proofs = _trial(task, freedom)
        if not proofs:
            continue
        kinds = _kinds(freedom)
        needs = min(
            (_needs(task.limits, proof) for proof in proofs), key=lambda n: _strain(task.limits, n)
        )
        trials = [needs | kinds, {name: freedom[name] for name in needs} | kinds]
        changes = next((t for t in trials if t and _trial(task, t, 1)), freedom)
        return NoSolutionError(
            listed(map(named, changes), 9)
            + ": no linkage within the limits comes near the poses. One does if you make "
            + _phrase(changes)
            + ".",
            *changes,
        )
    return None


def _exact_within(task: Task) -> dict[str, Any]:
    """The least change to the limits that lets an exact linkage in."""
    for freedom in _freedoms(task):
        loose = _with(task, freedom)
        rounded = len(task.poses) == 5 or len(task.trammel)
        pairs = exact_pairs(loose, ROUNDED if rounded else EXACT)
        broken = np.maximum(pairs.violations(task), 0).sum(1)
        for index in np.argsort(broken, kind="stable")[:4]:
            # The limit on transmission decides whether a crank is left to turn or made to rock.
            pair = pairs[index : index + 1]
            rocking = 1.001 * pair.transmission(full_turn=True).item()
            least = rocking if loose.drive is Drive.DIRECT else 0.0
            proof = prove_pair(_with(loose, {"min_transmission_angle": least}), pair)
            if proof := proof or prove_pair(loose, pair):
                return _needs(task.limits, proof) | _kinds(freedom)
    return {}


def double_slider(task: Task) -> str:
    """How to build poses that two sliders meet, as the search pairs a slider only with a crank."""
    poses = task.poses
    if len(task.trammel):
        (crank,), (pin,) = task.trammel.fixed[:1], task.trammel.moving[:1]
        name = "an elliptic trammel" if task.trammel.kind[1] == Kind.PR else "an Oldham coupling"
        return (
            f"The poses are those of a double slider, {name}. Its crank runs from "
            + Message("({}) to ({})", shown(poses.world(crank)), shown(poses.world(pin)))
            + ", and with one slider comes to a dead point. To pass that, use both sliders in "
            "Draw a linkage."
        )
    sliders = task.dyads[(task.dyads.kind != Kind.RR) & (task.dyads.errors(poses) < ROUNDED)]
    if len(sliders) < 2:
        return ""
    pins = np.where(sliders.kind == Kind.PR, sliders.moving, sliders.fixed)
    first, second = (shown(poses.world(pin)) for pin in pins[:2])
    return (
        Message("Two sliders meet the poses, with pins at ({}) and ({}), ", first, second)
        + "but they leave no crank to drive. Build them with an actuator in Draw a linkage."
    )


def shortfall(proof: Proof, *, look_further: bool) -> list[str]:
    """A warning for a linkage that misses poses. `look_further` may take a search's time."""
    task, poses = proof.task, proof.task.poses
    if proof.is_exact:
        return []
    misses = Message(
        "misses the poses by up to {} and {}.",
        LENGTH.amount(proof.gaps.max(), 3),
        ANGLE.show(np.abs(proof.twists).max(), digits=3),
    )
    sliders = double_slider(task) if proof.rms_error > ROUNDED * poses.span else ""
    if poses.only_translate and not len(exact_pairs(_with(task, _LOOSE))):
        cause = (
            "The poses only translate, which a four-bar does exactly only as a parallelogram, "
            "with the poses in order on a short arc of a circle. On a line, use a plain slide."
        )
    elif len(poses) > 5 and not (sliders and look_further):
        poor = ["No linkage within the limits follows closely. This one " + misses]
        return [] if is_good([proof]) else poor
    elif not look_further:
        placed = len(poses) == 4 and task.pivots != [None, None]
        hint = " It is exact with a pivot on a thick stretch of its link's colour." * placed
        return ["The linkage is no longer exact. It " + misses + hint]
    elif changes := _exact_within(task):
        cause = "No exact linkage keeps the limits. One does if you make " + _phrase(changes) + "."
    elif sliders:
        cause = sliders
    elif len(poses) == 5 and len(task.dyads) < 2:
        cause = "These five poses have no pair of real dyads, so no four-bar meets them exactly."
    elif (
        proof.pair.kind[0] in task.dyads.kind[task.dyads.errors(poses) > EXACT]
        and proof.rms_error < ROUNDED * poses.span
    ):
        cause = "One exact link would be very long, so a slider stands in for it."
    else:
        cause = "No exact pair of dyads is free of circuit, branch and order defects."
    return [cause + " The sound linkage shown here " + misses]
