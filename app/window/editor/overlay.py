"""What the editor paints round the scene: the backdrop, selection, faults and guides."""

import cmath
from collections.abc import Iterator
from functools import lru_cache, partial

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen

from app.render.theme import Theme
from app.window.editor.editor import Editor
from app.window.views.sketch_painter import Viewport, paint_elements, qpoint
from app.window.widgets.look import font
from geometry.base.messages import Message
from geometry.base.units import ANGLE, LENGTH, UnitSystem
from geometry.base.wording import worded
from geometry.mechanism.edit.topology import Item, Kind
from geometry.mechanism.elements.lock import Held
from geometry.mechanism.linkage import Linkage
from geometry.mechanism.skeleton import Fault
from geometry.scene.element_symbols import SYMBOLS
from geometry.scene.strokes import Layer, Stroke, Text
from geometry.shapes.profiles import Arc, Path, circle, lines, moved, rectangle

_PADLOCK = (
    rectangle(-4 - 4j, 4 + 2j),
    (*lines(2.5 + 2j, 2.5 + 4j), Arc(4j, 2.5, 0, cmath.pi), *lines(-2.5 + 4j, -2.5 + 2j)),
)


@lru_cache(maxsize=1)
def _picture(data: bytes) -> QImage:
    return QImage.fromData(data)


class EditorOverlay:
    """It also passes the sketch's mouse on to the editor."""

    def __init__(self, editor: Editor) -> None:
        self._editor, self._pressed = editor, False

    def press(self, point: complex, keys: Qt.KeyboardModifier) -> bool:
        self._pressed = True
        self._editor.in_turn(partial(self._editor.press, point, keys))
        return True

    def move(self, point: complex, keys: Qt.KeyboardModifier) -> None:
        if self._pressed:
            self._editor.in_turn(partial(self._editor.move, point, keys), "move")
        self._editor.point_at(point, keys)

    def release(self, keys: Qt.KeyboardModifier) -> None:
        self._pressed = False
        self._editor.in_turn(partial(self._editor.release, keys))

    def leave(self) -> None:
        self._editor.leave()

    @property
    def cursor(self) -> Qt.CursorShape:
        shapes = {"select": Qt.CursorShape.ArrowCursor, "pose": Qt.CursorShape.OpenHandCursor}
        return shapes.get(self._editor.pen.key, Qt.CursorShape.CrossCursor)

    @property
    def _mistake(self) -> Fault | None:
        """A drawing that has no driver yet is only unfinished."""
        editor = self._editor
        return editor.fault if editor.linkage.drivers or editor.refusal else None

    def paint_below(
        self, painter: QPainter, view: Viewport, theme: Theme, system: UnitSystem
    ) -> None:
        editor, linkage = self._editor, self._editor.shown
        if (backdrop := linkage.backdrop) and not (picture := _picture(backdrop.picture)).isNull():
            half = backdrop.width / 2 * complex(1, -picture.height() / picture.width())
            corners = (qpoint(view.to_screen(backdrop.centre + side * half)) for side in (-1, 1))
            painter.save()
            painter.setOpacity(0.55)
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.drawImage(QRectF(*corners), picture)
            painter.restore()
        fault = self._mistake
        glows = [
            (theme.accent, 0.18, [editor.hovered] if editor.hovered and not editor.drag else []),
            (
                theme.error,
                0.4,
                [Item(Kind.JOINT, j) for j in fault.joints if j in linkage.joints] if fault else [],
            ),
            (theme.accent, 0.33, editor.selection),
        ]
        for colour, opacity, chosen in glows:
            strokes = [
                Stroke(Layer.OUTLINES, tuple(_halo(linkage, item, view.dot)), colour, 11)
                for item in chosen
                if item.is_in(linkage)
            ]
            painter.setOpacity(opacity)
            paint_elements(painter, strokes, view, theme)
        painter.setOpacity(1)

    def paint_above(
        self, painter: QPainter, view: Viewport, theme: Theme, system: UnitSystem
    ) -> None:
        editor = self._editor
        paint_elements(
            painter,
            [*self._padlocks(view.dot), *self._guides(view.dot, theme, system)],
            view,
            theme,
        )
        banners = []
        if fault := self._mistake:
            banners.append((str(fault), theme.error, theme.error_tint))
        if editor.refusal and editor.refusal is not fault:
            banners = [(str(editor.refusal), theme.error, theme.error_tint)]
        if editor.notes:
            banners.append((Message("\n").join(editor.notes), theme.warning, theme.warning_tint))
        if not (banners or editor.linkage.joints or editor.spots or editor.linkage.backdrop):
            advice = "Click four points in an arch to draw a four-bar."
            banners.append((advice, theme.accent, theme.selected))
        top = 12.0
        for text, colour, tint in banners:
            top = _banner(painter, view, top, worded(text, system), colour, tint) + 14

    def _padlocks(self, dot: float) -> Iterator[Stroke]:
        linkage = self._editor.shown
        for lock in linkage.locks:
            ends = [linkage.joints[name] for name in lock.joints]
            share, shift = {
                Held.LENGTH: (0.5, 0),
                Held.ANGLE: (0.25, 0),
                Held.X: (0, 14 - 12j),
                Held.Y: (0, 25 - 12j),
            }[lock.held]
            place = ends[0] + (ends[-1] - ends[0]) * share + shift * dot
            body, shackle = (moved(path, dot, place) for path in _PADLOCK)
            yield Stroke(Layer.LABELS, (shackle,), width=1.3)
            yield Stroke(Layer.LABELS, (body,), fill=Stroke.colour)

    def _guides(self, dot: float, theme: Theme, system: UnitSystem) -> Iterator[Stroke | Text]:
        editor, accent = self._editor, theme.accent
        drag, hover = editor.drag, editor.hover
        if drag and drag.moved and not drag.joints and editor.pen.key == "select":
            yield Stroke(
                Layer.LABELS, (rectangle(drag.start, drag.pointer),), accent, 1, True, accent, 0.08
            )
        if drag and drag.target:
            yield Text(
                Layer.LABELS,
                f"join to {drag.target}",
                drag.base.joints[drag.target] - 24j * dot,
                accent,
            )
        points = [spot.point for spot in (*editor.spots, *filter(None, [hover]))]
        if len(points) > 1:
            yield Stroke(Layer.LABELS, (lines(*points),), accent, 1.6, dashed=True)
        if hover and editor.spots and (span := hover.point - editor.spots[-1].point):
            words = (
                f"{LENGTH.show(abs(span), system, 4)}   {ANGLE.show(cmath.phase(span), system, 3)}"
            )
            yield Text(Layer.LABELS, words, hover.point + (62 + 16j) * dot, accent, 12)
        for point in points:
            radius = 8 if hover and hover.joint and point == hover.point else 4
            yield Stroke(
                Layer.LABELS, (circle(point, radius * dot),), accent, 1.6, fill=accent, opacity=0.25
            )


def _halo(linkage: Linkage, item: Item, dot: float) -> Iterator[Path]:
    if item.kind is Kind.LINK:
        yield from (lines(linkage.joints[a], linkage.joints[b]) for a, b in linkage.sides(item.key))
    elif item.kind is Kind.JOINT:
        yield circle(item.of(linkage), 7 * dot)
    else:
        yield from SYMBOLS[type(item.of(linkage))].halo(item.of(linkage), linkage, dot)


def _banner(
    painter: QPainter, view: Viewport, top: float, text: str, colour: str, tint: str
) -> float:
    """Returns where its text ends, from the top of the view."""
    painter.setFont(font(12))
    flags = Qt.AlignmentFlag.AlignHCenter | Qt.TextFlag.TextWordWrap
    box = painter.boundingRect(QRectF(60, top, view.size.real - 120, 200), flags, text)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(tint))
    painter.drawRoundedRect(box.adjusted(-10, -5, 10, 5), 6, 6)
    painter.setPen(QPen(QColor(colour)))
    painter.drawText(box.adjusted(-1, 0, 1, 0), flags, text)
    return box.bottom()
