"""Plots with a time cursor, for pictures and videos. The plots themselves are drawn once."""

from collections.abc import Sequence

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.path import Path as AggPath
from matplotlib.transforms import Affine2D
from PIL import Image

from app.render.moments import point_at
from app.render.paper import lettering
from app.render.plots import lay_out, rasterised
from app.render.sketch import image_of
from app.render.theme import Theme
from geometry.base.units import UnitSystem
from geometry.scene.colours import rgb
from synthesis.core.design import Plot

_CURSOR_RADIUS = 4.5
_PADDING = 8


class PlotCamera:
    """Plots one above another, `size` pixels large."""

    def __init__(
        self,
        plots: Sequence[Plot],
        size: tuple[int, int],
        pixels: float,
        theme: Theme,
        system: UnitSystem,
        *,
        transparent: bool = False,
    ) -> None:
        self._size, self._pixels, self._theme, self._transparent = size, pixels, theme, transparent
        dots = size[0] / pixels, size[1] / pixels
        with lettering():
            figure, self._panes = lay_out([[p] for p in plots], dots, theme, system, _PADDING)
            self._plots = rasterised(figure, size, transparent=transparent)
        self._to_picture = Affine2D().scale(pixels, -pixels).translate(0, size[1])

    def picture(self, frame: float) -> Image.Image:
        renderer = RendererAgg(*self._size, dpi=72 * self._pixels)
        np.asarray(renderer.buffer_rgba())[:] = self._plots.buffer_rgba()
        pen = renderer.new_gc()
        pen.set_snap(False)
        for pane in self._panes:
            box = pane.bottom_right - pane.top_left
            jump = min(box.real, box.imag) / 3
            points = [point_at(track, frame, jump) for track, _ in pane.cursors]
            if points and pane.is_over_time:
                pen.set_foreground(self._theme.ink)
                pen.set_linewidth(1)
                ends = [(points[0].real, end.imag) for end in (pane.top_left, pane.bottom_right)]
                renderer.draw_path(pen, AggPath(ends), self._to_picture)
            pen.set_foreground(self._theme.paper)
            pen.set_linewidth(0 if self._transparent else 1.5)
            for point, (_, colour) in zip(points, pane.cursors, strict=True):
                spot = AggPath.circle((point.real, point.imag), _CURSOR_RADIUS)
                renderer.draw_path(pen, spot, self._to_picture, rgb(colour))
        return image_of(renderer, transparent=self._transparent)
