"""A scene in a VTK render window: its parts, traces, lights and axes marker."""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
from PIL import Image

from app.render import opengl
from app.render import vtk_classes as vtk
from app.render.actors import MM, Prop
from app.render.moments import pose_at
from app.render.orbit import STANDARD_VIEWS, Orbit
from app.render.overlays import AxesMarker, ColourScale, PoseFrames, Remark, View, frame_points
from app.render.theme import Theme, pixels_per_dot
from geometry.base.arrays import Floats, in_space
from geometry.base.units import UnitSystem
from geometry.base.wording import worded
from geometry.scene.colours import rgb
from geometry.scene.parts import Wire
from geometry.scene.scene import PoseHandles, Scene

_MARKER_DOTS = 96
_REMARK_DOTS = 22
_SCALE_DOTS = 90
"""The width of the colour scale."""
_LARGEST_TILE = 1920
"""Doubled, it stays near 4096 pixels, which even old graphics cards can draw."""


class Stage:
    """Rigid parts are meshed once for a scene; each frame only sets their matrices."""

    def __init__(self, window: Any, theme: Theme, *, marker: bool = True) -> None:
        self.window = window
        self.orbit = Orbit.standard("Angled")
        self.renderer = vtk.vtkRenderer()
        self.renderer.GradientBackgroundOn()
        self._lights = vtk.vtkLightKit()
        self._lights.SetKeyLightIntensity(0.82)
        self._lights.SetKeyLightWarmth(0.52)
        self._lights.SetFillLightWarmth(0.48)
        self._lights.SetKeyLightAngle(42, -28)
        self._lights.AddLightsToRenderer(self.renderer)
        window.AddRenderer(self.renderer)
        self._poses, self._marker = PoseFrames(window), AxesMarker(window)
        self._marker.renderer.SetDraw(marker)
        self._props: list[Prop] = []
        self._moving: list[Prop] = []
        self._scale: ColourScale | None = None
        self._remark: Remark | None = None
        self._extent: Floats = np.array([[-1.0, -1.0, -1.0], [1.0, 1.0, 1.0]])
        self._pixels, self._frames = 1.0, 1
        self.set_theme(theme)

    def set_theme(self, theme: Theme) -> None:
        """The lettering follows at the next `set_scene`."""
        self._theme = theme
        self.renderer.SetBackground(*rgb(theme.floor))
        self.renderer.SetBackground2(*rgb(theme.sky))

    def clear_background(self) -> None:
        self.renderer.GradientBackgroundOff()
        self.renderer.SetBackground(0, 0, 0)
        self.renderer.SetBackgroundAlpha(0)

    def set_scene(self, scene: Scene | None, system: UnitSystem = UnitSystem.METRIC) -> None:
        self.renderer.RemoveAllViewProps()
        self._props, self._moving, self._scale, self._remark = [], [], None, None
        self.show_poses(scene.pose_handles if scene else None)
        if scene is None:
            return
        self._frames = scene.frames
        traces = [
            Wire(in_space(trace.points, trace.height), trace.colour, width=2.0)
            for trace in scene.traces
            if trace.height is not None
        ]
        wires = [replace(w, colour=self._theme.colour(w.colour)) for w in (*scene.wires, *traces)]
        self._props = [*map(Prop, scene.parts), *map(Prop, wires)]
        self._moving = [prop for prop in self._props if prop.moves]
        actors = [actor for prop in self._props for actor in prop.actors]
        if shading := next((part.shading for part in scene.parts if part.shading), None):
            self._scale = ColourScale(shading, system, self._theme.ink)
            actors += self._scale.actors
        if scene.remark:
            self._remark = Remark(worded(scene.remark, system), self._theme.ink)
            actors += self._remark.actors
        for actor in actors:
            self.renderer.AddViewProp(actor)
        extents = [prop.extent(scene.frames) for prop in self._props]
        if scene.pose_handles:
            extents.append(frame_points(scene.pose_handles).reshape(-1, 3) * MM)
        self._extent = np.vstack(extents or [MM * np.eye(3)])
        self.resize(self._pixels)

    def show_poses(self, handles: PoseHandles | None) -> None:
        self._poses.show(handles, self._theme.ink)
        self._poses.set_pixels(self._pixels, self.window.GetDPI())

    def resize(self, pixels: float) -> None:
        """Follow the window's size. `pixels` is the number of them in a dot."""
        self._pixels, size, dpi = pixels, self.window.GetSize(), self.window.GetDPI()
        for prop in (*self._props, *self._marker.props):
            prop.set_pixels(pixels)
        self._poses.set_pixels(pixels, dpi)
        right, top = (min(_MARKER_DOTS * pixels / max(side, 1), 1.0) for side in size)
        self._marker.renderer.SetViewport(0, 0, right, top)
        self._place_overlays(size)
        self.look(self.orbit)

    def hide_scale(self) -> None:
        for actor in self._scale.actors if self._scale else ():
            actor.VisibilityOff()
        self._scale = None

    def set_frame(self, frame: int) -> None:
        for prop in self._moving:
            prop.set_frame(frame)

    def set_moment(self, frame: float) -> None:
        """Rigid parts move on between two frames. One that deforms shows the nearer."""
        for prop in self._moving:
            if prop.item.deforms:
                prop.set_frame(round(frame) % self._frames)
            else:
                pose = pose_at(prop.item.poses, frame).copy()
                pose[:3, 3] *= MM
                prop.actors[0].GetUserMatrix().DeepCopy(pose.ravel())

    def compose(self, orbit: Orbit, size: tuple[int, int]) -> None:
        """Fit the whole cycle into a picture of so many pixels, clear of the overlays."""
        width, height = size
        taken = min(_SCALE_DOTS * self._pixels, width / 3) if self._scale else 0
        above = min(_REMARK_DOTS * self._pixels, height / 4) if self._remark else 0
        fitted = orbit.fitted(self._extent, (width - taken) / (height - above))
        self.look(fitted.zoomed(1 - above / height, 0j).panned(-complex(taken, above) / height))

    def show_tile(self, corner: tuple[int, int], size: tuple[int, int]) -> None:
        """Let the window show the part of a larger picture from this lower left corner on."""
        start, whole, tile = np.array(corner), np.array(size), np.array(self.window.GetSize())
        for renderer in (self.renderer, self._poses.renderer):
            camera = renderer.GetActiveCamera()
            camera.SetParallelScale(self.orbit.half_height * tile[1] / whole[1])
            camera.SetWindowCenter(*((2 * start + tile - whole) / tile))
        if self.renderer.GetGradientBackground():
            floor, sky = np.array([rgb(self._theme.floor), rgb(self._theme.sky)])
            self.renderer.SetBackground(*(floor + (sky - floor) * start[1] / whole[1]))
            self.renderer.SetBackground2(*(floor + (sky - floor) * (start + tile)[1] / whole[1]))
        self._place_overlays(size, corner)

    def _place_overlays(self, size: tuple[int, int], start: tuple[int, int] = (0, 0)) -> None:
        window = np.maximum(self.window.GetSize(), 1.0)
        for overlay in (self._scale, self._remark):
            if overlay:
                overlay.place(View(size, self._pixels, self.window.GetDPI(), window, start))

    def fit(self, orbit: Orbit | None = None) -> None:
        """Show the whole cycle, from the direction of `orbit` or else the present one."""
        width, height = self.window.GetSize()
        self.compose(orbit or self.orbit, (max(width, 1), max(height, 1)))

    def look(self, orbit: Orbit) -> None:
        self.orbit = orbit
        reach = 1.2 * float(np.linalg.norm(self._extent - orbit.focus, axis=1).max())
        _aim(self.renderer, orbit, reach)
        _aim(self._poses.renderer, orbit, 10 * reach)
        self._marker.face(orbit.axes[:2])
        _aim(self._marker.renderer, Orbit(orbit.azimuth, orbit.elevation, np.zeros(3), 1.6), 2)

    def picture(self, *, transparent: bool = False) -> Image.Image:
        grab = vtk.vtkWindowToImageFilter()  # It renders the window itself.
        grab.SetInput(self.window)
        grab.ReadFrontBufferOff()
        if transparent:
            grab.SetInputBufferTypeToRGBA()
        grab.Update()
        width, height, _ = grab.GetOutput().GetDimensions()
        pixels = vtk.vtk_to_numpy(grab.GetOutput().GetPointData().GetScalars())
        return Image.fromarray(pixels.reshape(height, width, -1)[::-1].copy())


def _aim(renderer: Any, orbit: Orbit, reach: float) -> None:
    _, up, toward = orbit.axes
    camera = renderer.GetActiveCamera()
    camera.ParallelProjectionOn()
    camera.SetFocalPoint(*orbit.focus)
    camera.SetPosition(*(orbit.focus + 3 * reach * toward))
    camera.SetViewUp(*up)
    camera.SetParallelScale(orbit.half_height)
    camera.SetClippingRange(2 * reach, 4 * reach)


class SolidCamera:
    """Pictures of the 3D view, rendered off screen at twice their size and reduced.

    The colour scale is shown unless the picture is transparent, or as `colour_scale` says.
    """

    def __init__(
        self,
        scene: Scene,
        size: tuple[int, int],
        theme: Theme,
        system: UnitSystem = UnitSystem.METRIC,
        *,
        transparent: bool = False,
        colour_scale: bool | None = None,
        bearing: tuple[float, float] = STANDARD_VIEWS["Angled"],
        pixels: float | None = None,
        progress: Callable[[float], None] = lambda share: None,
    ) -> None:
        opengl.require()
        self._size, self._transparent, self._progress = size, transparent, progress
        fine = max(1.8 * (pixels or pixels_per_dot(size)), 1.0 if pixels else 1.5)
        # OpenGL drops a wide line or point whose middle is outside the window, so tiles overlap.
        self._rim = 0 if max(size) <= _LARGEST_TILE else math.ceil(4 * fine)
        self._tile = [math.ceil(side / math.ceil(side / _LARGEST_TILE)) for side in size]
        window = vtk.vtkRenderWindow()
        window.SetOffScreenRendering(True)
        window.SetMultiSamples(0)
        window.SetAlphaBitPlanes(transparent)
        window.SetSize(*(2 * (side + 2 * self._rim) for side in self._tile))
        self.stage = Stage(window, theme, marker=False)
        if transparent:
            self.stage.clear_background()
        self.stage.set_scene(scene, system)
        if not (not transparent if colour_scale is None else colour_scale):
            self.stage.hide_scale()
        self.stage.resize(fine)
        self.stage.compose(Orbit(*bearing, np.zeros(3), 1.0), (2 * size[0], 2 * size[1]))

    def picture(self, frame: float) -> Image.Image:
        self.stage.set_moment(frame)
        if not self._rim:
            return self._reduced()
        (width, height), (across, down), rim = self._size, self._tile, self._rim
        whole = Image.new("RGBA" if self._transparent else "RGB", self._size)
        corners = list(product(range(0, width, across), range(0, height, down)))
        for done, (left, top) in enumerate(corners):
            self._progress(done / len(corners))
            bottom = height - top - down
            self.stage.show_tile((2 * (left - rim), 2 * (bottom - rim)), (2 * width, 2 * height))
            whole.paste(self._reduced().crop((rim, rim, rim + across, rim + down)), (left, top))
        return whole

    def close(self) -> None:
        self.stage.window.Finalize()

    def _reduced(self) -> Image.Image:
        picture = self.stage.picture(transparent=self._transparent)
        if not self._transparent:
            return picture.reduce(2)
        # Drawn on clear black, each colour is already multiplied by its opacity.
        return Image.frombytes("RGBa", picture.size, picture.tobytes()).reduce(2).convert("RGBA")
