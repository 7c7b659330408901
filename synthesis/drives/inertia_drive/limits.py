"""The refusal of inertias and frictions that cannot work."""

from collections.abc import Callable
from dataclasses import astuple
from typing import TypeVar

from geometry.base.errors import InputError, NoSolutionError
from geometry.base.messages import Message, named
from geometry.base.units import INERTIA
from synthesis.drives.inertia_drive.dynamics import Friction
from synthesis.drives.inertia_drive.fields import (
    COULOMB_FRICTION,
    SQUARE_FRICTION,
    VISCOUS_FRICTION,
)
from synthesis.drives.inertia_drive.regimes import Overdamped

_Result = TypeVar("_Result")

_FRICTIONS = {
    "coulomb_friction": COULOMB_FRICTION,
    "viscous_friction": VISCOUS_FRICTION,
    "square_friction": SQUARE_FRICTION,
}

INERTIA_RATIOS = (1e-3, 1e3)


def significant(torque: float) -> float:
    """Zero for a torque or a friction so small that its effects would overflow."""
    return torque if torque >= 1e-30 else 0.0


def is_usable_ratio(inertia_ratio: float) -> bool:
    low, high = INERTIA_RATIOS
    return low * (1 - 1e-9) <= inertia_ratio <= high * (1 + 1e-9)


def check_flywheel(reduced_load: float, flywheel_inertia: float) -> None:
    if not is_usable_ratio(reduced_load / flywheel_inertia):
        low, high = INERTIA_RATIOS
        raise InputError.of(
            ("flywheel_inertia", "load_inertia"),
            f"for this load it must be from {INERTIA.at_least(reduced_load / high)} to "
            f"{INERTIA.at_most(reduced_load / low)}, or the exchange of energy is a blow.",
        )


def with_friction(given: Friction, solve: Callable[[Friction], _Result]) -> _Result:
    """Solve, or refuse friction that smothers the oscillation and say how much would do."""
    try:
        return solve(Friction(*map(significant, astuple(given))))
    except Overdamped:
        pass

    def lessened(power: float) -> dict[str, str]:
        pairs = zip(_FRICTIONS.items(), astuple(given), strict=True)
        return {k: field.quantity.at_most(significant(v * 10**power)) for (k, field), v in pairs}

    works, fails = -40.0, 0.0
    while fails - works > 0.01:
        middle = (works + fails) / 2
        values = [_FRICTIONS[k].quantity.parse(text) for k, text in lessened(middle).items()]
        try:
            solve(Friction(*values))
            works = middle
        except Overdamped:
            fails = middle
    names = [name for name, value in zip(_FRICTIONS, astuple(given), strict=True) if value]
    remedy = Message(" and ").join(named(name) + " to " + lessened(works)[name] for name in names)
    raise NoSolutionError(
        "Friction so outweighs the inertias that the drive creeps or stops at once, and does not "
        "oscillate. Lower " + remedy + ", or less.",
        *names,
    )
