"""Pictures of a design at any moment: the sketch or the 3D view, alone or beside its plots."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np
from PIL import Image

from app.render import opengl
from app.render.orbit import STANDARD_VIEWS
from app.render.theme import DARK, LIGHT, THEMES, Theme, pixels_per_dot
from geometry.base.units import UnitSystem
from geometry.scene.colours import PAPER, rgb
from geometry.scene.exploded_view import exploded_scene
from geometry.scene.scene import Scene
from synthesis.core.design import Plot

_PLOT_SHARE = 0.38


class Camera(Protocol):
    def picture(self, frame: float) -> Image.Image:
        """A frame that is not whole lies between two of the scene's."""

    def close(self) -> None: ...


@dataclass(frozen=True, eq=False)
class Shot:
    """What a picture shows, and how."""

    scene: Scene
    size: tuple[int, int]
    theme: Theme = LIGHT
    system: UnitSystem = UnitSystem.METRIC
    solid: bool = False
    plots: Sequence[Plot] = ()
    bearing: tuple[float, float] = STANDARD_VIEWS["Angled"]
    explode: float = 0.0
    transparent: bool = False


def theme_on(background: str) -> Theme:
    """The theme of that name, or one whose ink can be read on a colour "#rrggbb"."""
    if background in THEMES:
        return THEMES[background]
    paper = background if background.startswith("#") else PAPER
    base = max((LIGHT, DARK), key=lambda theme: _contrast(theme.ink, paper))

    def tint(share: float) -> str:
        mixed = (1 - share) * np.array(rgb(paper)) + share * np.array(rgb(base.ink))
        return f"#{np.rint(255 * mixed).astype(np.uint8).tobytes().hex()}"

    faint = base.faint if _contrast(base.faint, paper) >= 4.5 else tint(0.85)
    lines = {"faint": faint, "border": tint(0.18), "grid_major": tint(0.12)}
    return replace(base, paper=paper, sky=paper, floor=paper, **lines)


def _contrast(*pair: str) -> float:
    """Nearly the contrast ratio of WCAG 2, from 1 to 21."""
    luminance = np.array([rgb(colour) for colour in pair]) ** 2.2 @ [0.2126, 0.7152, 0.0722] + 0.05
    return float(luminance.max() / luminance.min())


def open_camera(shot: Shot, progress: Callable[[float], None] = lambda share: None) -> Camera:
    """`progress` hears of each tile of a large picture of the 3D view."""
    pixels = pixels_per_dot(shot.size)
    if shot.plots:
        return _BesidePlots(shot, pixels, progress)
    return _view(shot, pixels, progress)


def _view(shot: Shot, pixels: float, progress: Callable[[float], None]) -> Camera:
    if shot.solid:
        opengl.trial()  # It runs while VTK loads.
        from app.render.stage import SolidCamera

        return SolidCamera(
            exploded_scene(shot.scene, shot.explode),
            shot.size,
            shot.theme,
            shot.system,
            transparent=shot.transparent,
            colour_scale=True,
            bearing=shot.bearing,
            pixels=pixels,
            progress=progress,
        )
    from app.render.sketch import SketchCamera

    return SketchCamera(
        shot.scene, shot.size, shot.theme, shot.system, transparent=shot.transparent, pixels=pixels
    )


class _BesidePlots:
    """The plots stand to the right of the view, or under it in an upright picture."""

    def __init__(self, shot: Shot, pixels: float, progress: Callable[[float], None]) -> None:
        from app.render.plot_camera import PlotCamera

        width, height = self._size = shot.size
        if height > width:
            share = min(0.2 * len(shot.plots), 0.55)
            view = width, round(height * (1 - share))
            self._corner = 0, view[1]
        else:
            view = round(width * (1 - _PLOT_SHARE)), height
            self._corner = view[0], 0
        room = width - self._corner[0], height - self._corner[1]
        self._plots = PlotCamera(
            shot.plots, room, pixels, shot.theme, shot.system, transparent=shot.transparent
        )
        self._view = _view(replace(shot, size=view), pixels, progress)

    def picture(self, frame: float) -> Image.Image:
        view = self._view.picture(frame)
        whole = Image.new(view.mode, self._size, None)
        whole.paste(view)
        del view  # At the largest sizes it takes most of a gigabyte.
        whole.paste(self._plots.picture(frame), self._corner)
        return whole

    def close(self) -> None:
        self._view.close()
