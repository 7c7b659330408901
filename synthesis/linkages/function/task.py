"""A formula or a table, checked and turned into the angles that the two links should take."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from geometry.base.arrays import Floats, Indices
from geometry.base.errors import InputError
from geometry.base.messages import Message
from geometry.base.numbers import plain
from geometry.base.units import ANGLE, NUMBER, Quantity
from geometry.numerics.formula import Term, parse
from geometry.numerics.formula_values import Flaw, find_flaw, values
from synthesis.linkages.function.inputs import Fit, FunctionInputs, Mode

LEAST_SWING = math.radians(1)
CHEBYSHEV = (1 - np.cos(np.pi * np.array([1, 3, 5]) / 6)) / 2
"""Where three precision points lie, as shares of the range."""
_SAMPLES = 1201
"""One more than a multiple of six, so that the precision points are among them."""


@dataclass(frozen=True, eq=False)
class Task:
    """Samples of y against x, with the links' wanted turns from their start angles."""

    x: Floats
    y: Floats
    input_turns: Floats
    output_gain: float
    """The output's turn for each unit of y."""
    quantity: Quantity
    """Of both x and y."""
    precision: Indices | None
    """The samples that an exact fit must meet."""
    input_start: float | None
    output_start: float | None

    @property
    def output_turns(self) -> Floats:
        return np.asarray((self.y - self.y[0]) * self.output_gain)

    @property
    def input_swing(self) -> float:
        return float(self.input_turns[-1])

    @property
    def output_swing(self) -> float:
        return float(np.ptp(self.output_turns))

    @property
    def is_table(self) -> bool:
        return self.quantity is ANGLE

    def spread(self, count: int) -> Indices:
        """So many of the samples at most, from the first to the last."""
        return np.unique(np.linspace(0, len(self.x) - 1, count).round().astype(np.intp))


def task_of(inputs: FunctionInputs) -> Task:
    if inputs.mode is Mode.TABLE:
        x, y = _checked_pairs(inputs)
        turns, gain, quantity = x - x[0], 1.0, ANGLE
    else:
        for name in ("input_swing", "output_swing"):
            if abs(getattr(inputs, name)) < LEAST_SWING * (1 - 1e-9):
                raise InputError.of(name, "it must be 1° or more, in either direction.")
        x, y = _sampled(inputs.formula, *inputs.x_range)
        turns = (x - x[0]) / (x[-1] - x[0]) * inputs.input_swing
        gain, quantity = inputs.output_swing / float(np.ptp(y)), NUMBER
    precision = _nearest_to_chebyshev(turns / turns[-1]) if inputs.fit is Fit.EXACT else None
    return Task(x, y, turns, gain, quantity, precision, inputs.input_start, inputs.output_start)


def _nearest_to_chebyshev(shares: Floats) -> Indices:
    first, middle, last = np.abs(shares - CHEBYSHEV[:, None]).argmin(axis=1)
    middle = min(max(middle, 1), len(shares) - 2)
    return np.array([min(first, middle - 1), middle, max(last, middle + 1)])


def _checked_pairs(inputs: FunctionInputs) -> tuple[Floats, Floats]:
    x, y = np.array(inputs.pairs).T
    steps = np.diff(x) * (1 if x[1] > x[0] else -1)
    if len(wrong := np.flatnonzero(steps < 1e-9)):
        row = int(wrong[0]) + 1
        fault = "repeats" if abs(steps[row - 1]) < 1e-9 else "turns back from"
        raise InputError.of(
            "pairs",
            f"the input angle of row {row + 1}, {ANGLE.show(x[row])}, {fault} that of row {row}. "
            "Inputs must rise or fall throughout; past a full turn, write 370° for 10°.",
        )
    for name, column in (("input", x), ("output", y)):
        span = float(np.ptp(column))
        if not LEAST_SWING * (1 - 1e-9) <= span <= math.tau * (1 + 1e-9):
            moves = f"spans {ANGLE.show(span)}" if span else "is constant"
            raise InputError.of("pairs", f"the {name} angle {moves}. It must span from 1° to 360°.")
    return x, y


@lru_cache(maxsize=8)
def _sampled(formula: str, start: float, end: float) -> tuple[Floats, Floats]:
    """The samples crowd towards the ends, where the error changes fastest."""
    if abs(end - start) <= max(1e-6 * max(abs(start), abs(end)), 1e-12):
        raise InputError.of(
            "x_range",
            "the first and the last x are the same, or nearly so. Give two that differ within "
            "their first six digits, such as 1, 2.",
        )
    term = parse(formula)
    x = start + (end - start) * (1 - np.cos(np.linspace(0, np.pi, _SAMPLES))) / 2
    x[-1] = end
    flaws: list[Flaw] = []
    y = values(term, x, flaws)
    if flaw := find_flaw(term, start, end) or next(iter(flaws), None):
        place = plain(0.0 if abs(flaw.x) < 1e-9 * abs(end - start) else flaw.x)
        raise InputError.of(
            ("formula", "x_range"),
            f"it has {'a pole' if flaw.is_pole else 'no value'} at x = {place}, where "
            f"{flaw.cause}. " + _sound_range(term, start, end),
        )
    if _is_constant(y):
        raise InputError.of(
            ("formula", "x_range"),
            Message(
                "y is constant over {x_range}, so the output would not move. Give a "
                "formula that changes with x, such as x^2."
            ),
        )
    return x, y


def _is_constant(y: Floats) -> bool:
    return bool(np.ptp(y) <= max(1e-10 * np.abs(y).max(), 1e-14))


def _sound_range(term: Term, start: float, end: float) -> str:
    """Advice that names the longest part of the range without a flaw."""
    digits = 3 + max(0, math.ceil(math.log10(max(abs(start), abs(end)) / abs(end - start))))
    edges = [start, *(float(plain(x, digits)) for x in np.linspace(start, end, 21)[1:-1]), end]
    best, first = (0, 0), 0
    for last in range(1, len(edges)):
        if find_flaw(term, edges[last - 1], edges[last]):
            first = last
        elif last - first > best[1] - best[0]:
            best = first, last
    low, high = (edges[index] for index in best)
    if _is_constant(np.nan_to_num(values(term, np.linspace(low, high, 101)))) or low == high:
        return Message("Change it, or move {x_range} to where it has values.")
    return Message("Keep {x_range} clear of that: {}, {} works.", plain(low, 12), plain(high, 12))
