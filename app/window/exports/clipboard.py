"""Copies a view to the clipboard as a picture, and gives each view its context menu."""

from collections.abc import Mapping

from PySide6.QtCore import QEvent, QObject, QPoint, Qt, Signal
from PySide6.QtGui import QAction, QColor, QGuiApplication, QImage, QMouseEvent, QPainter
from PySide6.QtWidgets import QApplication, QMenu, QWidget

from app.window.exports.conversions import qimage
from app.window.panels.view_tabs import ViewTabs
from app.window.views.plot_canvas import PlotCanvas
from app.window.views.sketch_view import SketchView

_PIXELS = 2.0
"""The least number of pixels to a dot, so that a picture stays sharp in a document."""


def _sketch_picture(sketch: SketchView) -> QImage | None:
    if sketch.scene is None:
        return None
    ratio = max(sketch.devicePixelRatioF(), _PIXELS)
    image = QImage(sketch.size() * ratio, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(ratio)
    image.fill(QColor(sketch.theme.paper))
    with QPainter(image) as painter:
        sketch.paint_scene(painter)
    image.setDevicePixelRatio(1)
    return image


def _plots_picture(canvas: PlotCanvas) -> QImage:
    from PIL import Image

    from app.render.plots import draw_plots

    size = canvas.width(), max(canvas.height(), canvas.width() // 3)
    ratio = max(canvas.devicePixelRatioF(), _PIXELS)
    drawn = draw_plots(canvas.plots, size, ratio, canvas.theme, canvas.system)
    return qimage(Image.fromarray(drawn.pixels).convert("RGB"))


class _ClickMenu(QObject):
    """Opens on a right click that does not move, since a right drag pans."""

    def __init__(self, view: QWidget, actions: list[QAction]) -> None:
        super().__init__(view)
        self._view, self._actions = view, actions
        self._pressed: QPoint | None = None
        view.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QMouseEvent):
            place = event.globalPosition().toPoint()
            if event.type() is QEvent.Type.MouseButtonPress:
                self._pressed = place if event.buttons() == Qt.MouseButton.RightButton else None
            elif self._pressed is not None:
                if (place - self._pressed).manhattanLength() > QApplication.startDragDistance() / 2:
                    self._pressed = None
                elif event.type() is QEvent.Type.MouseButtonRelease:
                    self._pressed = None
                    self._open(place)
        return False

    def _open(self, place: QPoint) -> None:
        menu = QMenu(self._view.window())  # The 3D view is a native window, and cannot own one.
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addActions(self._actions)
        menu.popup(place)


class ViewCopier(QObject):
    said = Signal(str)

    def __init__(self, views: ViewTabs, plots: PlotCanvas, actions: Mapping[str, QAction]) -> None:
        super().__init__(views)
        self._views, self._plots = views, plots
        self._actions = [actions[key] for key in ("copy view", "fit", "export")]
        _ClickMenu(views.sketch, self._actions)
        _ClickMenu(plots, [actions["copy plots"], actions["export"]])
        views.solid_opened.connect(lambda solid: _ClickMenu(solid, self._actions))

    def copy_view(self) -> None:
        views = self._views
        if views.solid and views.view.is_solid:
            views.solid.repaint()
            self._copy(qimage(views.solid.stage.picture()), "the 3D view")
        else:
            self._copy(_sketch_picture(views.sketch), "the sketch")

    def copy_plots(self) -> None:
        if not self._plots.plots:
            self.said.emit("No plots are shown. Open a tab of plots to copy them.")
        else:
            self._copy(_plots_picture(self._plots), "the plots")

    def _copy(self, image: QImage | None, what: str) -> None:
        if image is None:
            self.said.emit("There is nothing to copy yet.")
        else:
            QGuiApplication.clipboard().setImage(image)
            self.said.emit(f"Copied {what}, {image.width()} × {image.height()} pixels")
