"""Names the limit that keeps a task from being met, and a value that works."""

import cmath
import math
from collections.abc import Iterator

import numpy as np

from geometry.base.errors import LinkwrightError, NoSolutionError
from geometry.base.messages import Message, named
from geometry.base.units import ANGLE, LENGTH, NUMBER
from synthesis.core.design import Candidate
from synthesis.linkages.limits import LEAST_TRANSMISSION, link_lengths
from synthesis.linkages.path.inputs import Mechanism, PathInputs
from synthesis.linkages.path.search import search
from synthesis.linkages.path.task import Task

_LIMITS = (
    "max_link_ratio",
    "min_transmission_angle",
    "min_link_length",
    "max_link_length",
    "max_tracer_arm",
    "frame_angle",
    "start_angle",
    "pivot_region",
    "rocker_pivot",
    "crank_pivot",
)


def check_limits(task: Task) -> None:
    """Refuse limits that contradict each other, whatever the target."""
    for message, *names in _contradictions(task):
        raise NoSolutionError(message, *names)


def _contradictions(task: Task) -> Iterator[tuple[str, ...]]:
    limits = task.limits
    a0, b0 = limits.crank_pivot, limits.rocker_pivot
    if task.mechanism is Mechanism.SLIDER_CRANK and b0 is not None:
        yield (
            named("rocker_pivot")
            + ": a slider-crank has no rocker, so there is no B0 to fix. Leave it on auto, or "
            "choose another mechanism.",
            "rocker_pivot",
            "mechanism",
        )
    for name, pivot in (("crank_pivot", a0), ("rocker_pivot", b0)):
        if pivot is not None and not limits.in_region(np.array([pivot]))[0]:
            yield (
                Message("{} lies outside {pivot_region}. Move it in, or free it.", named(name)),
                name,
                "pivot_region",
            )
    if task.mechanism is not Mechanism.FOUR_BAR:
        return
    # The frame over the crank is least where the coupler and rocker are equal and the transmission
    # angle meets its limit on both sides.
    angle = max(limits.min_transmission_angle, LEAST_TRANSMISSION)
    ratio = math.tan(math.pi / 4 + angle / 2)
    if limits.max_link_ratio < ratio:
        yield (
            named("max_link_ratio")
            + f": no four-bar with a ratio of {limits.max_link_ratio:.6g} turns fully and keeps a "
            + named("min_transmission_angle")
            + f" of {ANGLE.show(angle)}. A ratio of {NUMBER.at_least(1.01 * ratio)} or more works.",
            "max_link_ratio",
            "min_transmission_angle",
        )
    if limits.max_link_length < ratio * limits.min_link_length:
        yield (
            Message("{max_link_length} is too near {min_link_length} for a crank to turn fully; ")
            + LENGTH.at_least(1.01 * ratio * limits.min_link_length)
            + " or more works.",
            "max_link_length",
            "min_link_length",
        )
    if a0 is None or b0 is None:
        return
    if abs(b0 - a0) < 1e-6 * task.size:
        yield Message("{rocker_pivot} lies on {crank_pivot}. Move it, or free it."), "rocker_pivot"
    if abs(b0 - a0) > limits.max_link_length * (1 + 1e-12):
        yield (
            Message("{max_link_length} is less than the frame between the fixed pivots; ")
            + LENGTH.at_least(abs(b0 - a0))
            + " or more works.",
            "max_link_length",
        )
    given = task.frame_angle
    if given is not None and abs(cmath.phase((b0 - a0) * cmath.rect(1, -given))) > 1e-7:
        yield (
            Message("{frame_angle} differs from that of the fixed pivots. Leave it on auto."),
            "frame_angle",
        )


def nothing_found(inputs: PathInputs) -> NoSolutionError:
    """Searches again with looser limits. Only four-bars are quick enough to try each in turn."""
    easy = dict(PathInputs())
    easy["max_link_ratio"] = max(inputs.max_link_ratio, easy["max_link_ratio"])
    easy["min_transmission_angle"] = min(inputs.min_transmission_angle, math.radians(30))
    tight = [name for name in _LIMITS if inputs.uses(name) and getattr(inputs, name) != easy[name]]
    quick = inputs.mechanism is Mechanism.FOUR_BAR and len(tight) > 1
    trials = [{name: easy[name]} for name in tight if quick]
    trials += [{name: easy[name] for name in tight}] * bool(tight)
    trials.append({name: easy[name] for name in tight} | {"min_transmission_angle": 0.0})
    fields = inputs.fields()
    for relaxed in trials:
        if found := _first(inputs.replaced(relaxed)):
            advice = {name: fields[name].text(value) for name, value in relaxed.items()}
            nearer = {k: text for k, text in _values_of(found).items() if k in relaxed}
            if nearer and _works(inputs.replaced(relaxed), nearer):
                advice |= nearer
            changes = Message(" and ").join(named(k) + " = " + text for k, text in advice.items())
            found_none = f"No {inputs.mechanism} was found within the limits."
            return NoSolutionError(Message("{} It works with {}.", found_none, changes), *advice)
    return NoSolutionError(
        f"No {inputs.mechanism} was found that follows target in order. Simplify target, or try "
        "another mechanism.",
        "target",
        "mechanism",
    )


def _first(inputs: PathInputs) -> Candidate | None:
    try:
        task = Task.of(inputs)
        check_limits(task)
    except LinkwrightError:
        return None
    return next(iter(search(task, inputs.seed, any_will_do=True)), None)


def _works(inputs: PathInputs, changes: dict[str, str]) -> bool:
    try:
        return _first(inputs.changed(changes)) is not None
    except LinkwrightError:
        return False


def _values_of(found: Candidate) -> dict[str, str]:
    """The limits that a candidate just keeps."""
    assert found.linkage
    lengths, figures = link_lengths(found.linkage), found.figures
    return {
        "max_link_ratio": NUMBER.at_least(figures["link_ratio"].value),
        "min_transmission_angle": ANGLE.at_most(figures["min_transmission_angle"].value),
        "min_link_length": LENGTH.at_most(min(lengths)),
        "max_link_length": LENGTH.at_least(max(lengths)),
        "max_tracer_arm": LENGTH.at_least(found.linkage.distance("A", "P")),
    }
