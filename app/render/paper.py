"""Vector pages: sketch elements on a Matplotlib figure, with text that stays text in a PDF."""

import math
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import numpy as np
from matplotlib import font_manager, rc_context
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path as AggPath
from matplotlib.transforms import Affine2D
from PIL import Image

from app.render.theme import FALLBACK_FONT_FILE, FONT_FILES, TYPEFACES
from geometry.base.arrays import signed_area, xy
from geometry.base.units import INCH
from geometry.scene.colours import rgb
from geometry.scene.strokes import Element, Stroke, Viewing, exploded
from geometry.shapes.profiles import flatten

POINT = INCH / 72


@cache
def _load_fonts() -> None:
    for file in (*FONT_FILES, FALLBACK_FONT_FILE):
        font_manager.fontManager.addfont(file)


@contextmanager
def lettering() -> Iterator[None]:
    """Make and save figures within this: it gives the typefaces, and keeps "$x$" as it is."""
    _load_fonts()
    style: Any = {
        "font.family": TYPEFACES,
        "font.size": 11,
        "text.parse_math": False,
        "text.hinting": "none",
        "axes.formatter.limits": (-4, 6),
        "axes.formatter.useoffset": False,
        "pdf.fonttype": 42,
        "svg.fonttype": "none",
    }
    with rc_context(style), warnings.catch_warnings():
        # A letter that no typeface has becomes a box.
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not")
        yield


def unknown_letters(text: str) -> set[str]:
    """Those that none of the typefaces has. Call it within `lettering()`."""
    faces = [font_manager.get_font(font_manager.findfont(name)) for name in TYPEFACES]
    letters = filter(str.isprintable, set(text))
    return {c for c in letters if not any(face.get_char_index(ord(c)) for face in faces)}


def new_page(size: complex) -> Figure:
    """A white page whose width and height, in metres, are x + iy."""
    return Figure((size.real / INCH, size.imag / INCH), facecolor="white")


def stroke_path(stroke: Stroke, step: float) -> AggPath:
    rings = [flatten(path, step) for path in stroke.paths]
    if stroke.fill:
        # Matplotlib fills by winding, so holes must run against the outline.
        areas = list(map(signed_area, rings))
        rings = [
            ring[::-1] if n and area * areas[0] > 0 else ring
            for n, (ring, area) in enumerate(zip(rings, areas, strict=True))
        ]
    return AggPath.make_compound_path(*(AggPath(xy(ring)) for ring in rings))


def draw_on_page(
    page: Figure,
    elements: Iterable[Element],
    viewing: Viewing,
    scale: float = 1,
    shift: complex = 0,
) -> None:
    """A point p lands `scale * p + shift` metres from the page's lower left corner."""
    place = Affine2D().scale(scale).translate(shift.real, shift.imag).scale(1 / INCH)
    to_page, dot = place + page.dpi_scale_trans, viewing.dot * scale / POINT
    for element in exploded(elements, viewing):
        if isinstance(element, Stroke):
            patch = PathPatch(
                stroke_path(element, math.tau / 360),
                transform=to_page,
                edgecolor=element.colour,
                facecolor=(*rgb(element.fill), element.opacity) if element.fill else "none",
                linewidth=element.width * dot,
                linestyle=(0, (6, 4)) if element.dashed else "-",
                capstyle="round",
                joinstyle="round",
                snap=False,
            )
            page.add_artist(patch)
        else:
            page.text(
                element.centre.real,
                element.centre.imag,
                element.text,
                transform=to_page,
                color=element.colour,
                fontsize=element.size * dot,
                rotation=math.degrees(element.angle),
                rotation_mode="anchor",
                ha="center",
                va="center",
            )


def page_picture(page: Figure, size: tuple[int, int]) -> Image.Image:
    """The page as large as fits in so many pixels."""
    page.set_dpi(float((size / page.get_size_inches()).min()))
    canvas = FigureCanvasAgg(page)
    canvas.draw()
    return Image.fromarray(np.array(canvas.buffer_rgba())).convert("RGB")
