"""Finds values that hold a rotor which is unstable or lost. Each is tried before it is offered."""

from collections.abc import Iterator

from geometry.base.errors import NoSolutionError
from geometry.base.fields import Number
from geometry.base.messages import Message, named
from geometry.base.numbers import plain
from synthesis.core import progress
from synthesis.studies.magnetic_bearing import response
from synthesis.studies.magnetic_bearing.inputs import MagneticBearingInputs
from synthesis.studies.magnetic_bearing.rotor import Rotor

Changes = dict[str, float | None]

STEADYING = (("estimate_gain", 4.0),)
HOLDING = (
    ("start_offset", 0.6),
    ("acceleration", 0.5),
    ("moment", 0.25),
    ("bias_current", 2.0),
    ("estimate_gain", 4.0),
    ("eccentricity", 0.2),
)
"""The inputs to try, each with the factor by which to change it again and again."""
_TRIES = 6


def _works(inputs: MagneticBearingInputs, changes: Changes, steps: int = 0) -> bool:
    """With no `steps` of integration allowed, only a run that never saturates counts."""
    progress.report(1.0)
    changed = inputs.replaced(changes)
    if not all(loop.stable for loop in Rotor.loops(changed)):
        return False
    rotor = Rotor(changed)
    if not steps:
        return response.holds(rotor, response.closed_form(rotor, 0.0, rotor.start()))
    try:
        return response.follow(rotor, steps).recovers
    except response.Lost:
        return False


def _values(inputs: MagneticBearingInputs, name: str, factor: float) -> Iterator[float]:
    field, value = inputs.fields()[name], getattr(inputs, name)
    assert isinstance(field, Number)
    size = field.quantity.metric.size
    for power in range(1, _TRIES + 1):
        tried = float(plain(value * factor**power / size, 2)) * size
        if value and inputs.uses(name) and field.low <= tried <= field.high:
            yield tried


def _remedy(inputs: MagneticBearingInputs, levers: tuple[tuple[str, float], ...]) -> Changes:
    for name, factor in levers:
        # A lift-off saturates at first even when it goes well.
        steps = 600 if name == "start_offset" else 0
        values = list(_values(inputs, name, factor))
        if values and _works(inputs, {name: values[-1]}, steps):
            return next({name: v} for v in values if _works(inputs, {name: v}, steps))
    # No one input will do. Go back to a rotor that works, and keep all that can be kept.
    known = MagneticBearingInputs(event=inputs.event, start_offset=1e-6)
    changes = {k: v for k, v in known if v != getattr(inputs, k) and inputs.uses(k)}
    for name in reversed(list(changes)):
        fewer = {k: v for k, v in changes.items() if k != name}
        if fewer and _works(inputs, fewer):
            changes = fewer
    return changes


def refusal(
    inputs: MagneticBearingInputs, cause: str, levers: tuple[tuple[str, float], ...]
) -> NoSolutionError:
    changes = _remedy(inputs, levers)
    values = Message(" and ").join(
        named(k) + " = " + inputs.fields()[k].text(v) for k, v in changes.items()
    )
    return NoSolutionError.of(tuple(changes), Message("{}. It is held with {}.", cause, values))
