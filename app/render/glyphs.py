"""The outlines and widths of text, in the program's typeface and its fallbacks."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache

import numpy as np
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path as AggPath
from matplotlib.textpath import text_to_path

from app.render.paper import lettering


@contextmanager
def quiet_lettering() -> Iterator[None]:
    """`lettering`, where a letter that no typeface has becomes a box without a warning."""
    with lettering(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not")
        yield


@lru_cache(maxsize=256)
def outline(text: str) -> AggPath:
    """A text of unit size, centred on the origin."""
    with quiet_lettering():
        vertices, codes = text_to_path.get_text_path(FontProperties(), text)
    points = np.reshape(vertices, (-1, 2)) / text_to_path.FONT_SCALE
    return AggPath(points - [points[:, 0].max(initial=0) / 2, 0.35], codes)


@lru_cache(maxsize=1024)
def text_width(text: str) -> float:
    """At unit size. Call it within `lettering`."""
    return float(text_to_path.get_text_width_height_descent(text, FontProperties(size=1), False)[0])


def shortened(text: str, width: float) -> str:
    """The text, or as much of it with an ellipsis as fits in `width` at unit size."""
    if text_width(text) <= width:
        return text
    kept = int(len(text) * width / text_width(text))
    while kept > 1 and text_width(f"{text[:kept]}…") > width:
        kept -= 1
    return f"{text[:kept]}…"
