"""SVG's transform attribute and CSS's transform properties, as 4 x 4 matrices on columns.

The definitions are those of CSS Transforms, levels 1 and 2. What is invalid raises ValueError.
"""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from geometry.base.arrays import Floats
from geometry.formats.read.curves.svg_shapes import NUMBER
from geometry.formats.read.curves.svg_values import (
    FONT_SIZE,
    Tokens,
    between_commas,
    css_angle,
    css_length,
    css_number,
    keyword,
    word,
)

TRANSFORMS = ("translate", "rotate", "scale", "transform")
"""The properties, from the outermost to the innermost."""

_LONGEST = 10_000
_STEP = re.compile(r"\s*(matrix|translate|scale|rotate|skewX|skewY)\s*\(([^()]*)\)\s*,?\s*")
_ARGUMENTS = re.compile(rf"\s*+(?:(?>{NUMBER.pattern})\s*+(?:,\s*+(?!$))?)+")
_AXES = {"x": (1.0, 0.0, 0.0), "y": (0.0, 1.0, 0.0), "z": (0.0, 0.0, 1.0)}
_SIDES = {"left": 0.0, "top": 0.0, "center": 0.5, "right": 1.0, "bottom": 1.0}


@dataclass(frozen=True)
class ReferenceBox:
    """What an origin and percentages refer to."""

    corner: complex = 0j
    size: complex = 0j
    font_size: float = FONT_SIZE

    def length(self, token: Any, axis: int, *, bare: bool = False) -> float:
        whole = (self.size.real, self.size.imag, 0.0)[axis]
        return css_length(token, whole, self.font_size, bare=bare)


def placement(style: Mapping[str, Any], box: ReferenceBox) -> tuple[complex, complex, complex]:
    """Where an element's origin and axes land. `transform` may be an attribute's matrix."""
    matrix = np.eye(4)
    for name in TRANSFORMS:
        if (value := style.get(name)) is not None:
            step = value if isinstance(value, np.ndarray) else property_matrix(name, value, box)
            matrix = matrix @ step
    pivot = np.array([box.corner.real, box.corner.imag, 0.0])
    if "transform-origin" in style:
        pivot += origin(style["transform-origin"], box)
    shift = matrix[:3, 3] + pivot - matrix[:3, :3] @ pivot
    return complex(*shift[:2]), complex(*matrix[:2, 0]), complex(*matrix[:2, 1])


def attribute_matrix(text: str) -> Floats:
    """The attribute has a grammar of its own, with no units."""
    matrix, at, text = np.eye(4), 0, text.strip()
    while at < len(text) and text != "none":
        step = _STEP.match(text, at, _LONGEST)
        if not step or not _ARGUMENTS.fullmatch(step[2]):
            raise ValueError("this is no list of transforms")
        at = step.end()
        match step[1], [float(number) for number in NUMBER.findall(step[2])]:
            case "matrix", numbers:
                matrix = matrix @ _planar(numbers)
            case "translate", ([_] | [_, _]) as numbers:
                matrix = matrix @ _translation(numbers)
            case "scale", ([_] | [_, _]) as numbers:
                matrix = matrix @ _scaling(numbers)
            case "rotate", [degrees, *centre] if len(centre) in (0, 2):
                turn = _rotation(_AXES["z"], math.radians(degrees))
                matrix = matrix @ _translation(centre) @ turn @ _translation([-c for c in centre])
            case "skewX", [degrees]:
                matrix = matrix @ _skew(math.radians(degrees))
            case "skewY", [degrees]:
                matrix = matrix @ _skew(0, math.radians(degrees))
            case _:
                raise ValueError("a transform has the wrong number of values")
    return matrix


def property_matrix(name: str, tokens: Tokens, box: ReferenceBox) -> Floats:
    matrix = np.eye(4)
    if keyword(tokens) == "none":
        return matrix
    if name == "rotate":
        if tokens[0].type == "dimension":
            tokens = [*tokens[1:], tokens[0]]
        axis = keyword(tokens[:-1])
        if axis in _AXES:
            return _function(f"rotate{axis}", tokens[-1:], box)
    if name != "transform":
        return _function(f"{name}3d" if len(tokens) > 2 else name, tokens, box)
    for token in tokens:
        if token.type != "function":
            raise ValueError("this is no list of transforms")
        arguments = [argument for (argument,) in between_commas(token.arguments)]
        matrix = matrix @ _function(token.lower_name, arguments, box)
    return matrix


def origin(tokens: Tokens, box: ReferenceBox) -> Floats:
    """From the corner of the box."""
    across, down, depth = [*tokens, None, None][:3]
    words = [word(token) if token else "center" for token in (across, down)]
    if words[0] in ("top", "bottom") or words[1] in ("left", "right"):
        across, down, words = down, across, words[::-1]
        if not all(words):
            raise ValueError("only keywords may come in the other order")
    if len(tokens) > 3 or words[0] in ("top", "bottom") or words[1] in ("left", "right"):
        raise ValueError("this is no position")
    x, y = (
        _SIDES[side] * whole if side in _SIDES else box.length(token, axis, bare=True)
        for axis, (token, side, whole) in enumerate(
            [(across, words[0], box.size.real), (down, words[1], box.size.imag)]
        )
    )
    return np.array([x, y, box.length(depth, 2, bare=True) if depth else 0.0])


def _function(name: str, arguments: Tokens, box: ReferenceBox) -> Floats:
    match name, len(arguments):
        case "matrix", 6:
            return _planar([*map(css_number, arguments)])
        case "matrix3d", 16:
            return np.reshape([*map(css_number, arguments)], (4, 4)).T
        case ("translate", 1 | 2) | ("translate3d", 3):
            return _translation([box.length(token, axis) for axis, token in enumerate(arguments)])
        case "translatex" | "translatey" | "translatez", 1:
            axis = "xyz".index(name[-1])
            return _translation([*[0.0] * axis, box.length(arguments[0], axis)])
        case ("scale", 1 | 2) | ("scale3d", 3):
            return _scaling([*map(css_number, arguments)])
        case "scalex" | "scaley" | "scalez", 1:
            return _scaling([css_number(arguments[0]) if k == name[-1] else 1 for k in "xyz"])
        case "rotate" | "rotatex" | "rotatey" | "rotatez", 1:
            return _rotation(_AXES.get(name[-1], _AXES["z"]), css_angle(arguments[0]))
        case "rotate3d", 4:
            return _rotation([*map(css_number, arguments[:3])], css_angle(arguments[3]))
        case ("skew", 1 | 2) | ("skewx", 1):
            return _skew(*map(css_angle, arguments))
        case "skewy", 1:
            return _skew(0, css_angle(arguments[0]))
    raise ValueError("this transform is unknown, or has the wrong number of values")


def _planar(numbers: Sequence[float]) -> Floats:
    a, b, c, d, e, f = numbers
    return np.array([[a, c, 0, e], [b, d, 0, f], [0, 0, 1, 0], [0, 0, 0, 1]], float)


def _translation(offsets: Sequence[float]) -> Floats:
    matrix = np.eye(4)
    matrix[: len(offsets), 3] = offsets
    return matrix


def _scaling(factors: Sequence[float]) -> Floats:
    x, y, z = factors if len(factors) == 3 else (factors[0], factors[-1], 1.0)
    return np.diag([x, y, z, 1.0])


def _skew(across: float, down: float = 0.0) -> Floats:
    return _planar([1, math.tan(down), math.tan(across), 1, 0, 0])


def _rotation(axis: Sequence[float], angle: float) -> Floats:
    """Rodrigues' formula."""
    x, y, z = np.divide(axis, math.hypot(*axis) or 1)
    cross = np.array([[0, -z, y, 0], [z, 0, -x, 0], [-y, x, 0, 0], [0, 0, 0, 0]])
    matrix: Floats = np.eye(4) + math.sin(angle) * cross + (1 - math.cos(angle)) * cross @ cross
    return matrix
