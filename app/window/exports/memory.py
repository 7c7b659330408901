"""The choices of earlier exports. A stored value that no longer makes sense is passed over."""

import json
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QFileInfo, QSettings

from app.export.contents import CONTENTS, Content
from app.export.settings import Settings
from app.window.exports.request import Request
from geometry.base.errors import InputError
from synthesis.core.design import Design


def adopted(settings: Settings, given: Mapping[str, object], design: Design) -> Settings:
    """The settings with each of the given values that suits the design."""
    for name, value in given.items():
        with suppress(InputError):
            tried = settings.changed({name: value})
            tried.check_against(design)
            settings = tried
    return settings


class ExportMemory:
    def __init__(self, store: QSettings) -> None:
        self._store = store

    @property
    def content(self) -> Content:
        return CONTENTS.get(self._text("content")) or next(iter(CONTENTS.values()))

    @property
    def folder(self) -> Path | None:
        stored = self._text("folder")
        return Path(stored) if stored and QFileInfo(stored).isDir() else None

    def recall(self, content: Content, design: Design) -> Request:
        suffix = self._text(f"formats/{content.name}")
        try:
            stored = json.loads(self._text(f"settings/{content.name}"))
        except ValueError:
            stored = None
        pairs = stored.items() if isinstance(stored, dict) else ()
        texts = {name: text for name, text in pairs if isinstance(text, str)}
        return Request(
            content,
            suffix if suffix in content.formats else next(iter(content.formats)),
            adopted(Settings(), texts, design),
        )

    def keep(self, request: Request) -> None:
        """Defaults are not stored, so that a later version's own apply."""
        fields, usual = Settings.fields(), Settings()
        texts = {k: fields[k].text(v) for k, v in request.chosen if v != getattr(usual, k)}
        self._store.setValue(f"export/formats/{request.content.name}", request.suffix)
        self._store.setValue(f"export/settings/{request.content.name}", json.dumps(texts))

    def keep_content(self, content: Content) -> None:
        self._store.setValue("export/content", content.name)

    def keep_folder(self, folder: Path) -> None:
        self._store.setValue("export/folder", str(folder))

    def _text(self, key: str) -> str:
        stored = self._store.value(f"export/{key}")
        return stored if isinstance(stored, str) else ""
