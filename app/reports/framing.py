"""How much room a drawn sketch takes, with its symbols and lettering."""

import cmath
from collections.abc import Iterable

import numpy as np

from geometry.base.arrays import Points, bounding_box
from geometry.scene.scene import Scene
from geometry.scene.strokes import Stroke, Text, Viewing, exploded
from geometry.shapes.profiles import flatten

IDEOGRAPHS = 0x2E80
"""The first code point of Chinese and Japanese writing."""


def drawn(scene: Scene, frame: int, viewing: Viewing) -> list[Stroke | Text]:
    elements = exploded(scene.draw(frame, viewing), viewing)
    return [each for each in elements if (each.paths if isinstance(each, Stroke) else each.text)]


def text_corners(text: Text, dot: float) -> Points:
    # Capitals and ideographs are wider than the usual estimate.
    width = 1.15 * text.width + 0.5 * text.size * sum(ord(c) >= IDEOGRAPHS for c in text.text)
    corners = np.array([-1, -1, 1, 1]) * width / 2 + np.array([-1j, 1j, -1j, 1j]) * text.size * 0.7
    return np.asarray(text.centre + corners * cmath.rect(dot, text.angle))


def box(points: Iterable[Points], margin: float) -> tuple[complex, complex]:
    """The least and the greatest corner."""
    low, high = bounding_box(np.concatenate(list(points)))
    return low - margin * (1 + 1j), high + margin * (1 + 1j)


def extent(elements: Iterable[Stroke | Text], dot: float) -> tuple[complex, complex]:
    reach = (
        text_corners(each, dot)
        if isinstance(each, Text)
        else np.concatenate([flatten(path) for path in each.paths])
        for each in elements
    )
    return box(reach, 4 * dot)
