"""Draws and drags a search's task in the sketch: its curve, poses, pivots and pivot region."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QPainter

from app.editor.freehand import traced_points
from app.render.theme import Theme
from app.window.editor.grips import Grip, are_crowded, grips, ring
from app.window.project.session import Session
from app.window.views.sketch_painter import Viewport, grid_step, paint_elements
from app.window.views.sketch_view import SketchView
from geometry.base.errors import InputError
from geometry.base.fields import Field
from geometry.base.units import UnitSystem
from geometry.scene.strokes import Layer, Stroke, Text
from geometry.shapes.profiles import lines, polygon
from synthesis.core.search_fields import Area, Curve, Place, PlanarPoses
from synthesis.core.table_fields import Rows, Table

_REACH = 10
"""How many dots from a grip the pointer still takes it."""


@dataclass(frozen=True)
class TargetPen:
    key: str
    title: str
    icon: str
    prompt: str
    needs: type[Field] | tuple[type[Field], ...]


_ANY = (Curve, PlanarPoses, Area, Place)
TARGET_PENS = {
    pen.key: pen
    for pen in (
        TargetPen(
            "move",
            "Move",
            "cursor-default-outline",
            "Drag a point to refit, or a pivot to fix it. Ctrl-click removes or frees one.",
            _ANY,
        ),
        TargetPen(
            "freehand",
            "Freehand",
            "gesture",
            "Draw the curve in one stroke. End near its start for a loop.",
            Curve,
        ),
        TargetPen(
            "points",
            "Points",
            "vector-polyline-plus",
            "Click the curve's points in order. Esc ends.",
            Curve,
        ),
        TargetPen(
            "poses",
            "Poses",
            "axis-arrow",
            "Press to drop each pose in order, and drag to turn it. Esc ends.",
            PlanarPoses,
        ),
        TargetPen(
            "region",
            "Pivot region",
            "vector-polygon",
            "Drag a box for the ground pivots to lie in, or click an area's corners. Esc ends.",
            Area,
        ),
    )
}


class TargetEditor(QObject):
    changed = Signal()

    def __init__(self, session: Session, sketch: SketchView) -> None:
        super().__init__(sketch)
        self._session, self._sketch = session, sketch
        self.pen = TARGET_PENS["move"]
        self.drag: Grip | None = None
        self._held: Rows = ()
        """The rows under the pen or the pointer, which may be ahead of the design."""
        self._stroke: list[complex] = []
        self._corner: complex | None = None
        """Where the region's pen was first pressed, until it is released."""
        self._dropping = False
        self._hover: Grip | None = None

    def fields(self, kind: type[Field] | tuple[type[Field], ...] = _ANY) -> dict[str, Field]:
        inputs = self._session.drafted
        fields = inputs.fields().items() if inputs else ()
        return {
            k: field for k, field in fields if isinstance(field, kind) and inputs and inputs.uses(k)
        }

    @property
    def cursor(self) -> Qt.CursorShape:
        if self.pen.key != "move":
            return Qt.CursorShape.CrossCursor
        return Qt.CursorShape.ArrowCursor if self._hover is None else Qt.CursorShape.OpenHandCursor

    def take(self, pen: TargetPen) -> None:
        if self.pen.key != "move" and pen.key == "move":
            self._sketch.fit()
        self.pen, self._held, self._stroke, self.drag = pen, (), [], None
        self._corner = None
        self._sketch.update()
        self.changed.emit()

    def free_pivots(self) -> None:
        given: dict[str, object] = {
            **dict.fromkeys(self.fields(Place)),
            **{name: [] for name in self.fields(Area)},
        }
        self._session.edit(given, step="Free the pivots")

    def cancel(self) -> bool:
        """End a drag or a pen, and say whether there was one."""
        busy = self.drag is not None or self.pen.key != "move"
        if self.drag and self.pen.key == "move":
            self._session.abandon(self.drag)
        self.take(TARGET_PENS["move"])
        return busy

    def press(self, point: complex, keys: Qt.KeyboardModifier) -> bool:
        if self.pen.key == "move":
            return self._grab(point, remove=bool(keys & Qt.KeyboardModifier.ControlModifier))
        self._sketch.hold_view()
        name, point = next(iter(self.fields(self.pen.needs))), self._rounded(point)
        if self.pen.key == "freehand":
            self._stroke = [point]
        elif self.pen.key == "poses":
            self._held += ((point.real, point.imag, self._held[-1][2] if self._held else 0.0),)
            self.drag = Grip(name, len(self._held) - 1, point, turns_about=point)
        else:
            self._corner = point if self.pen.key == "region" and not self._held else None
            self._held += ((point.real, point.imag),)
            self._offer(name)
        self._sketch.update()
        return True

    def move(self, point: complex, keys: Qt.KeyboardModifier) -> None:
        if self._stroke:
            self._stroke.append(point)
        elif self._corner is not None:
            self._held = self._box(self._corner, self._rounded(point))
        elif grip := self.drag:
            x, y, *angle = self._held[grip.row]
            if grip.turns_about is None:
                place = self._rounded(point)
                row = (place.real, place.imag, *angle)
            elif abs(lever := point - complex(x, y)) > _REACH * self._sketch.viewport.dot:
                row = (x, y, math.radians(round(math.degrees(cmath.phase(lever)))))
            else:
                return
            self._held = (*self._held[: grip.row], row, *self._held[grip.row + 1 :])
            if self.pen.key == "move":
                self._send(grip.input, self._held, grip, nudge=True)
        else:
            self._hover = self._grip_at(point) if self.pen.key == "move" else None
        self._sketch.update()

    def release(self, keys: Qt.KeyboardModifier) -> None:
        grip, self.drag, stroke, self._stroke = self.drag, None, self._stroke, []
        boxed, self._corner = self._corner is not None and len(self._held) > 1, None
        dot = self._sketch.viewport.dot
        if boxed:
            self._send(next(iter(self.fields(Area))), self._held)
            self.take(TARGET_PENS["move"])
        elif stroke and np.abs(np.diff(stroke)).sum() > 4 * _REACH * dot:
            points = map(self._rounded, traced_points(np.array(stroke), dot))
            self._send(next(iter(self.fields(Curve))), tuple((p.real, p.imag) for p in points))
            self.take(TARGET_PENS["move"])
        elif grip and self.pen.key == "poses":
            self._offer(grip.input)
        elif grip:
            self._dropping = True
            self._session.solver.then(partial(self._drop, grip, self._held))
            self._held = ()
        self._sketch.update()

    def _drop(self, grip: Grip, rows: Rows) -> None:
        self._dropping = False
        if self._session.error:  # the linkage could not follow, so look for one that can
            self._send(grip.input, rows, grip)
        self._sketch.update()

    def leave(self) -> None:
        self._hover = None

    def paint_below(
        self, painter: QPainter, view: Viewport, theme: Theme, system: UnitSystem
    ) -> None:
        """Nothing: the scene shows the task."""

    def paint_above(
        self, painter: QPainter, view: Viewport, theme: Theme, system: UnitSystem
    ) -> None:
        drawing = self.pen.key != "move"
        drafted = self.fields().keys() & self._session.draft.keys()
        if (drawing and self.pen.key != "region") or (
            drafted and not (self.drag or self._dropping)
        ):
            veil = QColor(theme.paper)
            veil.setAlphaF(0.6 if self._held and not drafted else 0.82)
            painter.fillRect(self._sketch.rect(), veil)
        paint_elements(painter, self._elements(view.dot, theme.accent), view, theme)

    def _elements(self, dot: float, accent: str) -> Iterator[Stroke | Text]:
        if len(self._stroke) > 1:
            yield Stroke(Layer.LABELS, (lines(*self._stroke),), accent, 2.0)
        for name, field in self.fields().items():
            rows = self._rows(name)
            points = [complex(*row[:2]) for row in rows]
            staged = self._session.design is not None and name not in self._session.draft
            ahead = self.pen.key != "move" or not staged
            if len(points) > 1 and ahead and not isinstance(field, PlanarPoses):
                path = polygon(*points) if isinstance(field, Area) else lines(*points)
                yield Stroke(Layer.LABELS, (path,), accent, 1.0, dashed=True)
            crowded = self.pen.key != "points" and are_crowded(field, rows, dot)
            pointed = self.drag or self._hover
            for grip in grips(name, rows, dot):
                lit = grip.is_same(pointed)
                if lit or not crowded:
                    yield from ring(grip, field, dot, accent, lit=lit)
            if isinstance(field, Place) and self._value(name) and points:
                yield Text(Layer.LABELS, "fixed", points[0] - 32j * dot, accent, 11)

    def _value(self, name: str) -> Rows:
        """An input's rows as drafted or as in the project. A Place has one, or none."""
        session, field = self._session, self.fields()[name]
        value = getattr(session.drafted, name)
        try:
            value = (
                field.read(session.draft[name], session.project.system)
                if name in session.draft
                else value
            )
        except InputError:
            return ()
        rows: Rows = (
            ((value,) if value and len(value) == 2 else ()) if isinstance(field, Place) else value
        )
        return rows

    def _rows(self, name: str) -> Rows:
        field, design = self.fields()[name], self._session.design
        if (self.drag and self.drag.input == name) or (
            self.pen.key != "move" and isinstance(field, self.pen.needs)
        ):
            return self._held
        if isinstance(field, Place) and not self._value(name):
            joint = design.linkage.joints.get(field.joint) if design and design.linkage else None
            return () if joint is None or self.pen.key != "move" else ((joint.real, joint.imag),)
        return self._value(name)

    def _grip_at(self, point: complex) -> Grip | None:
        dot = self._sketch.viewport.dot
        every = (grip for name in self.fields() for grip in grips(name, self._rows(name), dot))
        nearest = min(every, key=lambda grip: abs(grip.point - point), default=None)
        return nearest if nearest and abs(nearest.point - point) < _REACH * dot else None

    def _grab(self, point: complex, *, remove: bool) -> bool:
        if grip := self._grip_at(point):
            rows = self._rows(grip.input)
            if remove:
                self._send(grip.input, rows[: grip.row] + rows[grip.row + 1 :])
            else:
                self._sketch.hold_view()
                self._held, self.drag = rows, grip
        return grip is not None

    def _box(self, first: complex, last: complex) -> Rows:
        """Its corners, or the first alone while it is so thin that a click was meant."""
        x, y, across, up = first.real, first.imag, last.real, last.imag
        if min(abs(across - x), abs(up - y)) < _REACH * self._sketch.viewport.dot:
            return ((x, y),)
        return (x, y), (across, y), (across, up), (x, up)

    def _offer(self, name: str) -> None:
        """Search with what the pen has drawn, once that is enough."""
        field = self.fields()[name]
        if isinstance(field, Table) and len(self._held) >= (field.least_rows or 3):
            self._send(name, self._held, self.pen)

    def _send(self, name: str, rows: Rows, gesture: object = None, *, nudge: bool = False) -> None:
        field = self.fields()[name]
        value = (rows[0] if rows else None) if isinstance(field, Place) else rows
        self._session.edit({name: field.dump(value, exact=True)}, gesture, nudge=nudge)

    def _rounded(self, point: complex) -> complex:
        step = grid_step(self._sketch.viewport.dot, self._sketch.system) / 50
        return complex(*(round(round(part / step) * step, 12) for part in (point.real, point.imag)))
