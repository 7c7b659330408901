"""The Draw menu's commands on the selection and the backdrop."""

import json
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QBuffer, QSize, Qt
from PySide6.QtGui import QGuiApplication, QImageReader

from app.editor.pens import PENS
from app.editor.side_effects import Intent
from app.window.editor.editor import Editor
from app.window.imports.importer import Importer
from app.window.views.sketch_painter import Viewport
from app.window.views.sketch_view import SketchView
from app.window.widgets.dialogs import ask_value, choose_file, listed, tell
from geometry.base.errors import InputError
from geometry.base.fields import Number
from geometry.base.keys import key_remarks
from geometry.base.units import NUMBER
from geometry.formats.linkage_json import dump_linkage, load_linkage, unknown_linkage_keys
from geometry.formats.read.text import parse_json
from geometry.mechanism.edit import topology, transforms
from geometry.mechanism.edit.topology import Kind
from geometry.mechanism.linkage import Backdrop, Linkage
from synthesis.core.inputs import length

_PICTURES = {"Pictures": ".png .jpg .jpeg .bmp .gif .webp .tif .tiff"}
_LARGEST = QSize(2000, 2000)
"""The picture is stored in the project, so it is reduced to this."""


class DrawCommands:
    def __init__(self, editor: Editor, sketch: SketchView) -> None:
        self._editor, self._sketch = editor, sketch
        editor.measured.connect(self._calibrate)

    @property
    def table(self) -> dict[str, Callable[[], object]]:
        editor = self._editor
        return {
            **{f"pen {key}": partial(editor.take, pen) for key, pen in PENS.items()},
            "snap": lambda: setattr(editor, "snapping", not editor.snapping),
            "select all": self._select_all,
            "cut": lambda: self._erase("Cut") if self.copy() else None,
            "paste": self._paste,
            "erase": lambda: self._erase("Delete"),
            "mirror sideways": lambda: self._mirror(sideways=True),
            "mirror upright": lambda: self._mirror(sideways=False),
            "scale": self._scale,
            "picture": self._picture,
        }

    def copy(self) -> bool:
        editor = self._editor
        if not (editor.active and editor.selection):
            return False
        piece = topology.copied(editor.linkage, editor.selection)
        QGuiApplication.clipboard().setText(json.dumps(dump_linkage(piece, exact=True)))
        return True

    @property
    def _joints(self) -> list[str]:
        """Those of the selection, or all."""
        editor = self._editor
        return topology.joints_of(editor.linkage, editor.selection) or list(editor.linkage.joints)

    def _select_all(self) -> None:
        everything = topology.items(self._editor.linkage)
        self._editor.select([item for item in everything if item.kind in (Kind.JOINT, Kind.LINK)])

    def _erase(self, step: str) -> None:
        editor = self._editor
        if chosen := editor.selection:
            remove = partial(topology.remove, editor.linkage, chosen)
            editor.apply(step, lambda: (remove(), []), intent=Intent(changed=chosen))

    def _paste(self) -> None:
        """A piece of a drawing joins the drawing on screen, and all else is imported."""
        piece = None
        if self._editor.active and self._sketch.isVisible():
            with suppress(UnicodeError, InputError):
                content = parse_json(QGuiApplication.clipboard().text().encode(), "It")
                piece = load_linkage(content)
        if piece is None:
            Importer.of(self._sketch).paste()
        else:
            self._add(piece)
            if remarks := key_remarks("The clipboard", unknown_linkage_keys(content)):
                tell(self._sketch, listed(remarks))

    def _add(self, piece: Linkage) -> None:
        linkage, shift = self._editor.linkage, 0j
        while {point + shift for point in piece.joints.values()} & {*linkage.joints.values()}:
            shift += (1 - 1j) * float(f"{40 * self._sketch.viewport.dot:.0e}")
        self._editor.pen = PENS["select"]
        self._editor.apply("Paste", partial(topology.pasted, linkage, piece, shift))

    def _mirror(self, *, sideways: bool) -> None:
        if joints := self._joints:
            self._editor.apply(
                "Mirror",
                partial(transforms.mirrored, self._editor.linkage, joints, sideways=sideways),
                intent=Intent(moved=joints),
            )

    def _scale(self) -> None:
        field = Number(
            "Scale factor",
            "For the selection, or for everything if there is none.\n"
            "Typed masses, inertias, stiffnesses and loads keep their values.",
            NUMBER,
            1e-3,
            1e3,
        )
        joints = self._joints
        if joints and (factor := ask_value(self._sketch, field, 2.0, self._sketch.system)):
            self._editor.apply(
                "Scale",
                partial(transforms.scaled, self._editor.linkage, joints, factor),
                intent=Intent(moved=joints),
                then=self._sketch.fit,
            )

    def _picture(self) -> None:
        editor = self._editor
        if path := choose_file(self._sketch, "Picture to trace", Path.cwd(), _PICTURES):
            linkage, view = editor.linkage, self._sketch.viewport
            editor.apply(
                "Add picture",
                lambda: (replace(linkage, backdrop=self._backdrop(path, view)), []),
                then=partial(editor.take, PENS["ruler"]),
            )

    def _backdrop(self, path: Path, view: Viewport) -> Backdrop:
        reader = QImageReader(str(path))
        reader.setAutoTransform(True)
        reader.setDecideFormatFromContent(True)
        if reader.size().boundedTo(_LARGEST) != reader.size():
            reader.setScaledSize(reader.size().scaled(_LARGEST, Qt.AspectRatioMode.KeepAspectRatio))
        picture, stored = reader.read(), QBuffer()
        if picture.isNull():
            raise InputError(
                f"Cannot read '{path.name}' as a picture: {reader.errorString().lower()}."
            )
        picture.save(stored, "PNG" if picture.hasAlphaChannel() else "JPEG", 88)  # type: ignore[call-overload]
        dots = 0.9 * min(view.size.real, view.size.imag * picture.width() / picture.height())
        return Backdrop(bytes(stored.data().data()), view.centre, dots * view.dot)

    def _calibrate(self, start: complex, end: complex) -> None:
        """Scale the picture about the first click, so that the two are a typed distance apart."""
        editor = self._editor
        field = length("True length", "Between the two points that you clicked.")
        if (picture := editor.linkage.backdrop) and (
            true := ask_value(self._sketch, field, abs(end - start), self._sketch.system)
        ):
            factor = true / abs(end - start)
            scaled = replace(
                picture,
                centre=start + (picture.centre - start) * factor,
                width=picture.width * factor,
            )
            centre = start + (self._sketch.viewport.centre - start) * factor
            zoom = partial(self._sketch.hold_view, centre, factor)
            editor.apply(
                "Scale picture", partial(replace, editor.linkage, backdrop=scaled), then=zoom
            )
        editor.take(PENS["bar"])
