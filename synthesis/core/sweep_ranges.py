"""The values that a sweep runs through: read from text, or suggested for a design."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from geometry.base.errors import InputError
from geometry.base.fields import Number, Whole
from geometry.base.numbers import plain, split_number
from geometry.base.text import full_stop
from geometry.base.units import ANGLE, LENGTH, UnitSystem
from synthesis.core.design import Design
from synthesis.core.variables import Variable, variables

STEPS = 21
_STEPS = Whole("Steps", "How many values to solve, both ends included.", 2, 1000)
_SEARCH_STEPS = 7
_TELLING = ("min_transmission_angle", "rod_ratio")
"""Inputs that trade one figure against another, where a tool's first would only set a size."""


@dataclass(frozen=True)
class Range:
    """In SI."""

    start: float
    stop: float
    steps: int = STEPS
    log: bool = False

    @classmethod
    def read(
        cls,
        variable: Variable,
        start: object,
        stop: object,
        steps: object = STEPS,
        *,
        log: bool = False,
        system: UnitSystem = UnitSystem.METRIC,
    ) -> Self:
        """From what a user gave. A unit on one end serves the other too."""
        ends = str(start), str(stop)
        try:
            count = _STEPS.read(steps, system)
            _STEPS.check(count)
        except InputError as error:
            raise InputError.of("steps", full_stop(str(error))) from None
        try:
            units = [split_number(end)[1] for end in ends]
            first, last = (
                variable.field.read(end if unit else f"{end} {max(units)}", system) or 0
                for end, unit in zip(ends, units, strict=True)
            )
            made = cls(first, last, count, log)
            made._check(variable, system)
        except InputError as error:
            raise InputError.of(variable.name, full_stop(str(error))) from None
        return made

    def _check(self, variable: Variable, system: UnitSystem) -> None:
        low, high = sorted((self.start, self.stop))
        field = variable.field
        if high < field.low or low > field.high or max(-low, high) > 1e100:
            limits = " to ".join(variable.show(end, system) for end in (field.low, field.high))
            raise InputError(f"the range lies outside what it accepts, which is {limits}")
        if math.isclose(low, high, rel_tol=1e-8, abs_tol=1e-100):
            raise InputError("the range needs two different ends")
        if self.log and low < 1e-100:
            raise InputError("a logarithmic range needs both ends above zero")

    def values(self, variable: Variable) -> list[float]:
        """Whole numbers are rounded, and each is taken once."""
        if self.log:
            spread = np.geomspace(self.start, self.stop, self.steps)
        else:
            spread = np.linspace(self.start, self.stop, self.steps)
            spread[1:-1][np.abs(spread[1:-1]) < 1e-12 * abs(self.stop - self.start)] = 0
        return list(dict.fromkeys((spread.round() if variable.is_whole else spread).tolist()))


def split_vary(text: str) -> tuple[str, str, str, object, bool]:
    """The name, ends, steps and spacing in NAME=FROM:TO[:STEPS][:log]."""
    name, _, rest = text.rpartition("=")
    parts = rest.split(":")
    log = parts[-1].strip().lower() == "log"
    parts = parts[:-1] if log else parts
    if not name or len(parts) not in (2, 3):
        raise InputError(
            f"'{text}' is not NAME=FROM:TO:STEPS. Write it as in stroke=100mm:300mm:21, "
            "and add :log for equal ratios."
        )
    return name.strip(), parts[0], parts[1], parts[2] if len(parts) == 3 else STEPS, log


def standing(variable: Variable, design: Design) -> float | None:
    """The design's own value, whether it was typed or left to the tool."""
    return design.chosen.get(variable.name) if variable.present is None else variable.present


def suggested_variable(design: Design) -> Variable | None:
    def dullness(variable: Variable) -> tuple[bool, bool, bool]:
        incidental = variable.is_whole or not variable.field.in_task
        return incidental, variable.name not in _TELLING, not standing(variable, design)

    return min(variables(design.inputs), key=dullness, default=None)


def suggested_range(variable: Variable, design: Design, system: UnitSystem) -> Range:
    """Round ends on either side of the design's own value."""
    field, value = variable.field, standing(variable, design)
    steps = _SEARCH_STEPS if design.candidates else STEPS
    if variable.name == "candidate":
        count = max(len(design.candidates), 2)
        return Range(1, count, count)
    if not isinstance(field, Number):
        middle = round(value or 0)
        half = max(middle // 2, 3)
        low = max(middle - half, field.low)
        return Range(low, min(low + 2 * half, field.high), min(steps, 2 * half + 1))
    unit = field.quantity.unit(system).size
    if value:
        ends = sorted((0.5 * value, 1.5 * value))
    else:
        corner, far = design.scene.bounds
        sizes = {ANGLE: math.pi / 3, LENGTH: abs(far - corner) / 2}
        reach = min(sizes.get(field.quantity, unit), field.high)
        ends = [reach / 10 if field.low > 0 else 0.0, reach]
    start, stop = (
        min(max(float(plain(end / unit, 2)) * unit, field.low), field.high) for end in ends
    )
    return Range(start, stop, steps) if start < stop else Range(field.low, field.high, steps)
