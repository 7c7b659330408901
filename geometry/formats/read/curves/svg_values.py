"""CSS's lengths, angles and numbers, from tinycss2's tokens. What is invalid raises ValueError."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

Tokens: TypeAlias = Sequence[Any]
"""Without white space and comments."""

PHYSICAL = {"in": 96.0, "mm": 96 / 25.4, "cm": 96 / 2.54, "q": 24 / 25.4, "pt": 4 / 3, "pc": 16.0}
"""In pixels. svgelements rounds these."""
FONT_SIZE = 16.0
"""A browser's own, in pixels."""
_RADIANS = {"deg": math.pi / 180, "rad": 1.0, "grad": math.pi / 200, "turn": math.tau}


def significant(tokens: Iterable[Any]) -> Tokens:
    return [token for token in tokens if token.type not in ("whitespace", "comment")]


def separated(tokens: Iterable[Any], *marks: str) -> list[list[Any]]:
    """The runs between the marks. Each but the first starts with its mark."""
    runs: list[list[Any]] = [[]]
    for token in significant(tokens):
        if token in marks:
            runs.append([])
        runs[-1].append(token)
    return runs


def between_commas(tokens: Iterable[Any]) -> list[Tokens]:
    first, *others = separated(tokens, ",")
    return [first, *(run[1:] for run in others)]


def word(token: Any) -> str:
    """An identifier in lower case, or "" for any other token."""
    return str(token.lower_value) if token.type == "ident" else ""


def keyword(tokens: Tokens) -> str:
    return word(tokens[0]) if len(tokens) == 1 else ""


def pixel_sizes(whole: float, font_size: float) -> dict[str, float]:
    """Of each unit of length, where 100 % is `whole`."""
    relative = {"%": whole / 100, "em": font_size, "ex": font_size / 2, "rem": FONT_SIZE}
    return {**PHYSICAL, **relative, "px": 1.0}


def css_length(token: Any, whole: float, font_size: float, *, bare: bool = False) -> float:
    """In pixels. Only zero needs no unit, unless `bare` numbers are allowed."""
    value, has_unit = _value(token, pixel_sizes(whole, font_size))
    if value and not (has_unit or bare):
        raise ValueError("a length needs a unit")
    return value


def css_angle(token: Any) -> float:
    value, has_unit = _value(token, _RADIANS)
    if value and not has_unit:
        raise ValueError("an angle needs a unit")
    return value


def css_number(token: Any) -> float:
    return _value(token, {"%": 0.01})[0]


def _value(token: Any, sizes: Mapping[str, float]) -> tuple[float, bool]:
    """The value, and whether it had a unit."""
    if token.type == "number":
        return token.value, False
    if token.type in ("dimension", "percentage"):
        if (unit := getattr(token, "lower_unit", "%")) in sizes:
            return token.value * sizes[unit], True
    elif token.type == "function" and token.lower_name == "calc":
        return _calculated(token.arguments, sizes)
    raise ValueError("this is no value of the kind that is wanted")


def _calculated(tokens: Tokens, sizes: Mapping[str, float]) -> tuple[float, bool]:
    total, units = 0.0, set()
    for n, term in enumerate(separated(tokens, "+", "-")):
        product, has_unit = -1.0 if n and term[0] == "-" else 1.0, False
        for m, factor in enumerate(separated(term[1:] if n else term, "*", "/")):
            (token,) = factor[1:] if m else factor
            bracketed = token.type == "() block"
            value, unit = _calculated(token.content, sizes) if bracketed else _value(token, sizes)
            if m and factor[0] == "/" and not value:
                raise ValueError("a division by zero")
            product *= 1 / value if m and factor[0] == "/" else value
            has_unit |= unit
        total += product
        units.add(has_unit)
    (has_unit,) = units
    return total, has_unit
