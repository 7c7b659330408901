"""The sketch as pixels, drawn by Matplotlib's Agg without any window."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.path import Path as AggPath
from matplotlib.transforms import Affine2D
from PIL import Image

from app.render.glyphs import outline
from app.render.moments import neighbours
from app.render.paper import stroke_path
from app.render.theme import Theme, pixels_per_dot
from geometry.base.arrays import Floats
from geometry.base.units import UnitSystem
from geometry.scene.colours import rgb
from geometry.scene.scene import Scene
from geometry.scene.strokes import Stroke, Text, Viewing, exploded

_MARGIN, _LEAST_MARGIN = 70, 10
_JUMP = 80
"""What moves more dots than this from one frame to the next has jumped, and is not blended."""


@dataclass(frozen=True, eq=False)
class _Drawn:
    element: Stroke | Text
    path: AggPath

    @property
    def points(self) -> Floats:
        return np.asarray(self.path.vertices)


class SketchCamera:
    def __init__(
        self,
        scene: Scene,
        size: tuple[int, int],
        theme: Theme,
        system: UnitSystem,
        *,
        transparent: bool = False,
        pixels: float | None = None,
    ) -> None:
        self._scene, self._size, self._theme, self._transparent = scene, size, theme, transparent
        self._pixels = pixels or pixels_per_dot(size)
        centre, dot = _framing(scene, np.divide(size, self._pixels), system)
        self._viewing = Viewing(dot, system)
        self._to_picture = (
            Affine2D()
            .translate(-centre.real, -centre.imag)
            .scale(self._pixels / dot)
            .translate(size[0] / 2, size[1] / 2)
        )
        # A large picture would show the corners of a coarsely divided arc.
        step = math.tau / 120 / math.sqrt(max(self._pixels / 1.5, 1))
        viewing = self._viewing
        self._frame = lru_cache(maxsize=2)(lambda frame: _drawn(scene, frame, viewing, step))

    def picture(self, frame: float) -> Image.Image:
        renderer = RendererAgg(*self._size, dpi=72 * self._pixels)
        if not self._transparent:
            paper = np.frombuffer(bytes.fromhex(f"{self._theme.paper[1:]}ff"), np.uint32)
            np.asarray(renderer.buffer_rgba()).view(np.uint32).fill(paper[0])
        for drawn in self._moment(frame):
            if isinstance(drawn.element, Stroke):
                self._stroke(renderer, drawn.element, drawn.path)
            else:
                self._text(renderer, drawn.element, drawn.path)
        return image_of(renderer, transparent=self._transparent)

    def close(self) -> None:
        """Nothing is held."""

    def _moment(self, frame: float) -> list[_Drawn]:
        nearest, other, share = neighbours(frame, self._scene.frames)
        here = self._frame(nearest)
        if not share or len(there := self._frame(other)) != len(here):
            return here
        jump = _JUMP * self._viewing.dot
        return [_blended(*pair, share, jump) for pair in zip(here, there, strict=True)]

    def _stroke(self, renderer: RendererAgg, stroke: Stroke, path: AggPath) -> None:
        pen = renderer.new_gc()
        pen.set_foreground(self._theme.colour(stroke.colour))
        pen.set_linewidth(stroke.width)
        pen.set_capstyle("round")
        pen.set_snap(False)
        if stroke.dashed:
            pen.set_dashes(0, [6, 4])
        fill = (*rgb(self._theme.colour(stroke.fill)), stroke.opacity) if stroke.fill else None
        renderer.draw_path(pen, path, self._to_picture, fill)

    def _text(self, renderer: RendererAgg, text: Text, path: AggPath) -> None:
        pen = renderer.new_gc()
        pen.set_snap(False)
        if not self._transparent:  # On another background, the halo would be a fringe.
            pen.set_foreground((*rgb(self._theme.paper), 0.8))
            pen.set_linewidth(3)
            renderer.draw_path(pen, path, self._to_picture)
        pen.set_linewidth(0)
        renderer.draw_path(pen, path, self._to_picture, rgb(self._theme.colour(text.colour)))


def image_of(renderer: RendererAgg, *, transparent: bool) -> Image.Image:
    picture = Image.fromarray(np.asarray(renderer.buffer_rgba()))
    return picture if transparent else picture.convert("RGB")


def _drawn(scene: Scene, frame: int, viewing: Viewing, step: float) -> list[_Drawn]:
    return [
        _Drawn(each, stroke_path(each, step) if isinstance(each, Stroke) else _set(each, viewing))
        for each in exploded(scene.draw(frame, viewing), viewing)
    ]


def _set(text: Text, viewing: Viewing) -> AggPath:
    place = Affine2D().scale(text.size * viewing.dot).rotate(text.angle)
    return outline(text.text).transformed(place.translate(text.centre.real, text.centre.imag))


def _blended(here: _Drawn, there: _Drawn, share: float, jump: float) -> _Drawn:
    near, far = here.element, there.element
    if isinstance(near, Text) and isinstance(far, Text):
        if near.text == far.text and abs(near.angle - far.angle) < 0.5:
            steps = there.points - here.points
        else:  # A reading that changes, or a text that turns over, only moves.
            shift = far.centre - near.centre
            steps = np.array([shift.real, shift.imag])
    elif here.points.shape == there.points.shape:
        steps = there.points - here.points
    else:
        return here
    if np.abs(steps).max(initial=0) > jump:
        return here
    return _Drawn(near, AggPath(here.points + share * steps, here.path.codes))


def _framing(scene: Scene, dots: Floats, system: UnitSystem) -> tuple[complex, float]:
    """The centre and dot size. They give way to a long name, which the scene's bounds leave out."""
    centre, dot = scene.fit(dots[0], dots[1], _MARGIN)
    frames = sorted({scene.frames * n // 12 for n in range(12)} | {scene.frames - 1})
    low, high = scene.bounds
    anchors, reaches = [low, high], [20 + 20j, 20 + 20j]
    viewing = Viewing(dot, system)
    for frame in frames:
        for text in exploded(scene.draw(frame, viewing), viewing):
            if isinstance(text, Text):
                width = 2 * np.asarray(outline(text.text).vertices)[:, 0].max(initial=0)
                turned = complex(abs(math.cos(text.angle)), abs(math.sin(text.angle)))
                anchors.append(text.centre)
                reaches.append(text.size * (width * turned + 1 + 1j) / 2)
    places, halves = (np.array(each, complex)[:, None].view(float) for each in (anchors, reaches))
    room = dots - 2 * _LEAST_MARGIN
    if (np.abs(places - [centre.real, centre.imag]) / dot + halves <= room / 2).all():
        return centre, dot
    # A label stands off its joint by dots too, so it moves outwards as the sketch shrinks.
    stands = np.clip(places, [low.real, low.imag], [high.real, high.imag])
    beyond = (places - stands) / dot
    for _ in range(40):
        least = (stands + (beyond - halves) * dot).min(axis=0)
        most = (stands + (beyond + halves) * dot).max(axis=0)
        if (most - least <= room * dot).all():
            break
        dot *= 1.03
    return complex(*(least + most) / 2), dot
