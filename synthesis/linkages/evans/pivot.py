"""Where the rocker's pivot D goes, for a unit arm."""

import cmath
import math

import numpy as np

from geometry.base.arrays import Floats, Points
from geometry.base.errors import InputError, NoSolutionError
from geometry.base.units import ANGLE, NUMBER
from geometry.solver.dyads.closed_forms import close_dyad

ROCKERS = (0.01, 1000.0)
"""The shortest and longest rocker, in arms."""


def rocker_pin(beta: float, offset: float) -> complex:
    """Where C must be, for a unit arm, if A is to lie `offset` from the y axis at angle `beta`."""
    cosine = math.cos(beta) - offset
    if abs(cosine) > 1:
        raise NoSolutionError.of(
            "offsets",
            f"at {ANGLE.show(beta)} the coupler cannot reach {offset:g}; use "
            f"{NUMBER.at_least(math.cos(beta) - 1)} or more there.",
        )
    return cmath.rect(1, beta) + cmath.rect(1, -math.copysign(math.acos(cosine), beta))


def three_point(angles: tuple[float, ...], offsets: tuple[float, ...]) -> tuple[complex, float]:
    """The pivot D and the rocker, for a unit arm: the circle through three positions of C."""
    if min(np.diff(sorted(map(abs, angles)))) < 1e-6:
        raise InputError.of(
            "angles",
            "the three must differ in size, since the stroke is symmetric; 22, 16 and 11 work.",
        )
    first, second, third = map(rocker_pin, angles, offsets)
    u, v = second - first, third - first
    twice_area = (u.conjugate() * v).imag
    if abs(u) * abs(v) * abs(u - v) >= 2 * ROCKERS[1] * abs(twice_area):
        raise NoSolutionError.of(
            "offsets",
            "these put C on a straight line, which needs an endless rocker. Let the middle one "
            "differ, as in 0, -0.002, -0.001.",
        )
    spoke = 1j * (u * abs(v) ** 2 - v * abs(u) ** 2) / (2 * twice_area)
    return first + spoke, abs(spoke)


def minimax(beta: float, rocker: float) -> complex | None:
    """The pivot D, for a unit arm, that makes the largest offset from -beta to beta least.

    The offset is nearly an odd quintic along the stroke, so the search starts with its zeros at
    Chebyshev's nodes. Each step then solves the linearised minimax problem by Remez exchange.
    None means that the rocker is too short for the stroke.
    """
    nodes = [2 * math.sqrt(1 - (math.sin(beta) * math.cos(k * math.pi / 10)) ** 2) for k in (1, 3)]
    start, margin = close_dyad(complex(nodes[0]), complex(nodes[1]), rocker, rocker, -1)
    if margin <= 0:
        return None
    pivot = complex(start)
    crank = np.exp(1j * beta * np.linspace(-1, 1, 2001))
    for _ in range(30):
        pin, margin = close_dyad(crank, pivot, 1.0, rocker, 1)
        if margin.min() < 1e-4:
            return None
        coupler, arm = pin - crank, pin - pivot
        # Moving D turns the coupler just enough to keep the rocker's length.
        gradient = arm * coupler.imag / (arm.conj() * 1j * coupler).real
        step = _chebyshev_step((crank - coupler).real, gradient)
        pivot += step * min(1.0, 0.2 * rocker / max(abs(step), 1e-300))
        if abs(step) < 1e-9 * min(rocker, 1.0) * max(rocker, 1.0) ** 2:
            return pivot
    return None


def largest_offset(beta: float, pivot: complex, rocker: float) -> float:
    """Of A from the y axis, for a pivot that `minimax` found."""
    crank = np.exp(1j * beta * np.linspace(-1, 1, 2001))
    pin, _ = close_dyad(crank, pivot, 1.0, rocker, 1)
    return float(np.abs((2 * crank - pin).real).max())


def _chebyshev_step(error: Floats, gradient: Points) -> complex:
    """The step s that makes the largest of |error + gradient . s| least."""
    basis = np.column_stack([gradient.real, gradient.imag])
    # The optimum levels three samples. Each exchange brings in the worst and raises that level.
    active = [0, len(error) // 10, len(error) // 3]
    step: Floats = np.zeros(2)
    for _ in range(50):
        best = -1.0
        worst = int(np.argmax(np.abs(error + basis @ step)))
        pool = list(dict.fromkeys([*active, worst]))
        for trio in [pool[:n] + pool[n + 1 :] for n in range(4)] if len(pool) == 4 else [pool]:
            weights = np.cross(basis[trio, 0], basis[trio, 1])
            level = float(weights @ error[trio] / max(np.abs(weights).sum(), 1e-300))
            if abs(level) > best:
                best, active, targets = abs(level), trio, np.sign(weights) * level
        step = np.asarray(np.linalg.lstsq(basis[active], targets - error[active])[0], float)
        if np.abs(error + basis @ step).max() <= best * (1 + 1e-9) + 1e-16:
            break
    return complex(*step)
