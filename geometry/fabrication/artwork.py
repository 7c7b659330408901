"""A flat picture in named layers. DXF, SVG and PDF are each written from this."""

import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from geometry.base.units import UnitSystem
from geometry.fabrication.dimensions import Callout, Span
from geometry.scene.scene import Scene
from geometry.scene.strokes import Element, Layer, Text, Viewing

_SCREEN = (1000, 700)
"""A sketch's symbols and text are sized as if it filled a screen of so many dots."""
_MARGIN = 76


@dataclass(frozen=True)
class Lettering(Text):
    """Text that starts at its point, and is not centred on it."""


Figure: TypeAlias = Element | Span | Callout


@dataclass(frozen=True)
class Artwork:
    """The page runs from `low` to `high`. Layers are drawn in order."""

    title: str
    low: complex
    high: complex
    viewing: Viewing
    layers: Mapping[str, Sequence[Figure]]
    contours: bool = False
    """Whether each path must be one entity, as a cutter wants it."""
    remarks: Sequence[Text] = ()
    """Words beside the page, for a format that has no place for a title."""
    window: tuple[complex, complex] | None = None
    """On paper, only the layer "frame" is drawn outside these two corners."""


def text_width(text: str) -> float:
    """In units of the text's size, and a little more than a sans-serif typeface needs."""

    def width(letter: str) -> float:
        if unicodedata.east_asian_width(letter) in "WF" or letter in "MWmw@%…—":
            return 1.0
        return 0.32 if letter in " .,:;'|!ijlftI()" else 0.73 if letter.isupper() else 0.59

    return sum(map(width, text))


def sketch_artwork(scene: Scene, frame: int, system: UnitSystem, title: str) -> Artwork:
    viewing = Viewing(scene.fit(*_SCREEN)[1], system)
    elements, margin = scene.draw(frame, viewing), _MARGIN * viewing.dot * (1 + 1j)
    layers = {layer.value: [e for e in elements if e.layer is layer] for layer in Layer}
    return Artwork(title, scene.bounds[0] - margin, scene.bounds[1] + margin, viewing, layers)
