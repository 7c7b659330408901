"""Whether an @media or @supports rule applies, on a light screen that the page fills.

A condition that cannot be decided raises ValueError.
"""

import operator
from collections.abc import Callable
from typing import Any

import tinycss2

from geometry.formats.read.curves.svg_values import (
    FONT_SIZE,
    Tokens,
    between_commas,
    css_length,
    significant,
    word,
)

_PREFERENCES = {
    "prefers-color-scheme": "light",
    "prefers-reduced-motion": "no-preference",
    "prefers-contrast": "no-preference",
    "forced-colors": "none",
}
_ORDER = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    ">=": operator.ge,
    ">": operator.gt,
}


def media_holds(queries: Tokens, page: complex) -> bool:
    """`page` is its size in pixels."""
    return any(
        condition_holds(query, lambda feature: _feature_holds(feature, page))
        for query in between_commas(queries)
    )


def condition_holds(tokens: Tokens, test: Callable[[Tokens], bool]) -> bool:
    """Terms joined by not, and, or. `test` decides what stands in the innermost brackets."""
    words = [word(token) for token in tokens]
    if words[:1] == ["not"]:
        return not condition_holds(tokens[1:], test)
    terms = (_term_holds(t, test) for t in tokens if word(t) not in ("only", "and", "or"))
    return any(terms) if "or" in words else all(terms)


def _term_holds(token: Any, test: Callable[[Tokens], bool]) -> bool:
    if word(token):
        return word(token) in ("all", "screen")
    if token.type != "() block" or not (inner := significant(token.content)):
        raise ValueError("this is no condition")
    is_nested = inner[0].type == "() block" or word(inner[0]) == "not"
    return condition_holds(inner, test) if is_nested else test(inner)


def _feature_holds(tokens: Tokens, page: complex) -> bool:
    sides = {"width": page.real, "height": page.imag}

    def size(token: Any) -> float:
        if not (page.real and page.imag):
            raise ValueError("the page has no size")
        return sides[word(token)] if word(token) in sides else css_length(token, 0, FONT_SIZE)

    if len(tokens) == 3 and tokens[1] == ":":
        name, wanted = word(tokens[0]), tokens[2]
        settings = _PREFERENCES | {
            "orientation": "landscape" if page.real > page.imag else "portrait"
        }
        if name in settings:
            return settings[name] == word(wanted)
        bound, _, side = name.rpartition("-")
        if side not in sides or bound not in ("", "min", "max") or not sides[side]:
            raise ValueError("this feature is unknown")
        return bool(_ORDER[{"": "=", "min": ">=", "max": "<="}[bound]](sides[side], size(wanted)))
    values = [size(token) for token in tokens if token.type != "literal"]
    signs = "".join(tinycss2.serialize([t]) if t.type == "literal" else " " for t in tokens).split()
    if not signs or set(signs) - set(_ORDER):
        raise ValueError("this is no range")
    return all(_ORDER[s](a, b) for s, a, b in zip(signs, values[:-1], values[1:], strict=True))
