"""Fits the minimax linkage to a stroke, and finds the arm for a wanted straightness."""

import math
from bisect import bisect_left

import numpy as np

from geometry.base.errors import InputError, NoSolutionError
from geometry.base.messages import Message
from geometry.base.units import LENGTH
from synthesis.linkages.evans.inputs import EvansInputs
from synthesis.linkages.evans.pivot import ROCKERS, largest_offset, minimax

_SHORTEST_STROKE, _LONGEST_STROKE = 0.05, 3.0
"""In arms. Past the longest, a rocker as long as the arm soon fails to guide the stroke at all."""


def _proportions(inputs: EvansInputs, arm: float) -> tuple[float, float]:
    """Half the crank's swing, and the rocker in arms."""
    return math.asin(inputs.stroke / (4 * arm)), min((inputs.max_rocker or arm) / arm, ROCKERS[1])


def fit_minimax(inputs: EvansInputs, arm: float) -> tuple[float, complex, float]:
    """Half the crank's swing, and the pivot D and the rocker in arms."""
    if inputs.stroke > _LONGEST_STROKE * arm * (1 + 1e-12):
        raise NoSolutionError.of(
            ("stroke", "arm"),
            Message(
                "an arm of {} gives a straight stroke of at most {}. For {}, make arm {} or more.",
                LENGTH.amount(arm),
                LENGTH.at_most(_LONGEST_STROKE * arm),
                LENGTH.amount(inputs.stroke),
                LENGTH.at_least(inputs.stroke / _LONGEST_STROKE),
            ),
        )
    if inputs.stroke < _SHORTEST_STROKE * arm * (1 - 1e-12):
        raise InputError.of(
            "arm",
            LENGTH.amount(arm)
            + " is out of all proportion to the stroke; use "
            + LENGTH.at_most(inputs.stroke / _SHORTEST_STROKE)
            + " or less.",
        )
    beta, rocker = _proportions(inputs, arm)
    if rocker >= ROCKERS[0] and (pivot := minimax(beta, rocker)) is not None:
        return beta, pivot, rocker
    longer = (float(size) for size in np.geomspace(*ROCKERS, 121) if size > rocker)
    enough = next(size for size in longer if minimax(beta, size) is not None)
    raise NoSolutionError.of(
        "max_rocker",
        LENGTH.amount(rocker * arm)
        + " is too short to guide this stroke; "
        + LENGTH.at_least(enough * arm)
        + " or more works.",
    )


def shortest_arm(inputs: EvansInputs, limit: float) -> float:
    """The shortest of three digits whose line keeps the limit. A longer one is straighter."""

    def deviation(arm: float) -> float:
        beta, rocker = _proportions(inputs, arm)
        pivot = minimax(beta, rocker)
        return math.inf if pivot is None else arm * largest_offset(beta, pivot, rocker)

    least = inputs.stroke / _LONGEST_STROKE
    most = min(inputs.stroke / _SHORTEST_STROKE, (inputs.max_rocker or math.inf) / ROCKERS[0])
    power = math.floor(math.log10(least)) - 2
    sizes = (digits * 10.0 ** (power + more) for more in range(3) for digits in range(100, 1000))
    arms = [arm for arm in sizes if least <= arm <= most]
    index = bisect_left(arms, True, key=lambda arm: deviation(arm) <= limit)
    if index < len(arms):
        return arms[index]
    if not arms or math.isinf(best := deviation(arms[-1])):
        raise NoSolutionError.of(
            "max_rocker",
            "it is too short to guide this stroke with any arm. Make it "
            + LENGTH.at_least(least)
            + " or more, or auto.",
        )
    room = ", or a longer rocker" if inputs.max_rocker else ""
    raise NoSolutionError.of(
        "max_deviation",
        "no arm gives so straight a line. Allow "
        + LENGTH.at_least(best)
        + f" or more{room}. The conic tracer draws an exact line.",
    )
