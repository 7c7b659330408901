"""The sketch as pixels, drawn by Matplotlib's Agg without any window."""

import math
from functools import lru_cache

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path as AggPath
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D
from PIL import Image

from app.render.paper import stroke_path
from app.render.theme import FONT_FILES, Theme
from geometry.colours import rgb
from geometry.scene import Scene
from geometry.strokes import Stroke, Text, Viewing, exploded
from geometry.units import System

_DOTS_ACROSS = 900
"""Symbols keep their share of the picture, whatever its size in pixels."""


class SketchCamera:
    def __init__(self, scene: Scene, size: tuple[int, int], theme: Theme, system: System) -> None:
        self._scene, self._size, self._theme = scene, size, theme
        width, height = size
        self._pixels = width / _DOTS_ACROSS
        centre, dot = scene.fit(_DOTS_ACROSS, height / self._pixels, margin=70)
        self._viewing = Viewing(dot, system)
        self._to_picture = (
            Affine2D()
            .translate(-centre.real, -centre.imag)
            .scale(self._pixels / dot)
            .translate(width / 2, height / 2)
        )

    def picture(self, frame: int) -> Image.Image:
        renderer = RendererAgg(*self._size, dpi=72 * self._pixels)
        for element in exploded(self._scene.draw(frame, self._viewing), self._viewing):
            if isinstance(element, Stroke):
                self._stroke(renderer, element)
            else:
                self._text(renderer, element)
        paper = Image.new("RGBA", self._size, self._theme.paper)
        drawn = Image.fromarray(np.asarray(renderer.buffer_rgba()))
        return Image.alpha_composite(paper, drawn).convert("RGB")

    def close(self) -> None:
        """Nothing is held."""

    def _stroke(self, renderer: RendererAgg, stroke: Stroke) -> None:
        path = stroke_path(stroke, math.tau / 120)
        pen = renderer.new_gc()
        pen.set_foreground(self._theme.colour(stroke.colour))
        pen.set_linewidth(stroke.width)
        pen.set_capstyle("round")
        pen.set_snap(False)
        if stroke.dashed:
            pen.set_dashes(0, [6, 4])
        fill = (*rgb(self._theme.colour(stroke.fill)), stroke.opacity) if stroke.fill else None
        renderer.draw_path(pen, path, self._to_picture, fill)

    def _text(self, renderer: RendererAgg, text: Text) -> None:
        place = (
            Affine2D()
            .scale(text.size * self._viewing.dot)
            .rotate(text.angle)
            .translate(text.centre.real, text.centre.imag)
        ) + self._to_picture
        pen = renderer.new_gc()
        pen.set_foreground((*rgb(self._theme.paper), 0.8))
        pen.set_snap(False)
        pen.set_linewidth(3)
        renderer.draw_path(pen, _lettering(text.text), place)
        pen.set_linewidth(0)
        renderer.draw_path(pen, _lettering(text.text), place, rgb(self._theme.colour(text.colour)))


@lru_cache(maxsize=256)
def _lettering(text: str) -> AggPath:
    """The outline of a text of unit size, centred on the origin."""
    vertices, codes = text_to_path.get_text_path(FontProperties(fname=FONT_FILES[0]), text)
    points = np.reshape(vertices, (-1, 2)) / text_to_path.FONT_SCALE
    return AggPath(points - [points[:, 0].max(initial=0) / 2, 0.35], codes)
