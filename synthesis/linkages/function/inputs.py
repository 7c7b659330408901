"""The inputs of the function generator."""

import math
from dataclasses import dataclass
from enum import StrEnum
from typing import Annotated

from geometry.base.errors import InputError
from geometry.base.fields import Choice, Field, Number, Numbers
from geometry.base.units import ANGLE, NUMBER, UnitSystem
from geometry.numerics.formula import parse
from synthesis.core.inputs import CANDIDATE, CYCLE_TIME, length
from synthesis.core.search import Found
from synthesis.core.table_fields import Rows, Table
from synthesis.linkages.limits import (
    MAX_LINK_LENGTH,
    MAX_LINK_RATIO,
    MIN_LINK_LENGTH,
    MIN_TRANSMISSION_ANGLE,
    SEED,
)
from synthesis.linkages.parts import PartInputs


@dataclass(frozen=True)
class Formula(Field):
    """The text of y in terms of x."""

    def read(self, given: object, system: UnitSystem) -> str:
        if not isinstance(given, str):
            raise InputError(f"it must be {self.accepts()}")
        return " ".join(given.split())

    def check(self, value: str) -> None:
        parse(value)

    def text(self, value: str, system: UnitSystem = UnitSystem.METRIC) -> str:
        return value

    def dump(self, value: str, *, exact: bool) -> object:
        return value

    def accepts(self, system: UnitSystem = UnitSystem.METRIC) -> str:
        return "a formula in x"


class Mode(StrEnum):
    FORMULA = "formula"
    TABLE = "table"
    CRANK_ROCKER = "crank-rocker"


class Fit(StrEnum):
    MINIMAX = "minimax"
    EXACT = "exact"


_FUNCTIONS = (Mode.FORMULA, Mode.TABLE)
# A throttle that opens slowly at first, for fine control near idle.
_THROTTLE = ((0, 0), (10, 5), (20, 12), (30, 20.5), (40, 30.5), (50, 42), (60, 55), (70, 70))


def _swing(label: str, help: str) -> Number:
    return Number(label, help, ANGLE, -math.tau, math.tau, when=Mode.FORMULA)


def _start(label: str, help: str) -> Number:
    return Number(label, help, ANGLE, -math.tau, math.tau, auto=True, when=_FUNCTIONS)


class FunctionInputs(PartInputs):
    mode: Annotated[
        Mode,
        Choice(
            "Task",
            "Follow a formula or a table of angles, or swing a rocker from a turning crank.",
            Mode,
        ),
    ] = Mode.FORMULA
    formula: Annotated[
        str,
        Formula(
            "Formula",
            "y in terms of x, such as x^2, 1/x or sin(x deg). Angles are in radians.",
            when=Mode.FORMULA,
        ),
    ] = "log10(x)"
    x_range: Annotated[
        tuple[float, ...],
        Numbers("Range of x", "The first and the last x.", NUMBER, -1e9, 1e9, 2, when=Mode.FORMULA),
    ] = (1.0, 5.0)
    input_swing: Annotated[
        float,
        _swing("Input swing", "The crank's turn from the first x to the last, anticlockwise."),
    ] = math.radians(90)
    output_swing: Annotated[
        float,
        _swing("Output swing", "The rocker's turn from the least y to the greatest, likewise."),
    ] = math.radians(60)
    pairs: Annotated[
        Rows,
        Table(
            "Angle pairs",
            "The output angle wanted at each input angle. Only their changes count.",
            {"input": ANGLE, "output": ANGLE},
            least_rows=3,
            when=Mode.TABLE,
        ),
    ] = tuple((math.radians(a), math.radians(b)) for a, b in _THROTTLE)
    fit: Annotated[
        Fit,
        Choice(
            "Fit",
            "Minimax makes the greatest error least. Exact meets three pairs at Chebyshev spacing.",
            Fit,
            when=_FUNCTIONS,
        ),
    ] = Fit.MINIMAX
    input_start: Annotated[
        float | None,
        _start("Input start", "The crank's first angle, from the line A0-B0. Auto leaves it free."),
    ] = None
    output_start: Annotated[
        float | None,
        _start("Output start", "The rocker's first wanted angle, likewise."),
    ] = None
    rocker_swing: Annotated[
        float,
        Number(
            "Rocker swing",
            "From one end of the stroke to the other.",
            ANGLE,
            math.radians(1),
            math.radians(170),
            when=Mode.CRANK_ROCKER,
        ),
    ] = math.radians(50)
    time_ratio: Annotated[
        float,
        Number(
            "Time ratio",
            "The slow stroke's time over the quick return's.",
            NUMBER,
            1.0,
            5.0,
            when=Mode.CRANK_ROCKER,
        ),
    ] = 1.2
    frame: Annotated[
        float, length("Frame length", "From A0 to B0. It sets the size, and not the motion.")
    ] = 0.1
    min_transmission_angle: Annotated[float, MIN_TRANSMISSION_ANGLE] = math.radians(30)
    max_link_ratio: Annotated[float, MAX_LINK_RATIO] = 10.0
    min_link_length: Annotated[float | None, MIN_LINK_LENGTH] = None
    max_link_length: Annotated[float | None, MAX_LINK_LENGTH] = None
    seed: Annotated[int, SEED] = 0
    candidate: Annotated[int, CANDIDATE] = 1
    cycle_time: Annotated[float, CYCLE_TIME] = 4.0
    found: Found = None
