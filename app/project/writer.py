"""Saves a project."""

from collections.abc import Mapping
from pathlib import Path

from app.project.json_text import Verbatim, laid_out
from app.project.model import Project
from app.project.versions import FORMAT, MOST_DESIGNS, latest
from geometry.base.errors import InputError
from geometry.formats.read import limits
from geometry.formats.write.atomic import replacing
from synthesis.core.entry import Foreign


def write_project(project: Project, path: Path, extra: Mapping[str, object] | None = None) -> bytes:
    """Replace the file whole or not at all, and return what it now holds."""
    designs: list[object] = [
        {"name": entry.name, "tool": entry.tool.name, "inputs": entry.inputs.dump(exact=True)}
        | _verbatim(entry.foreign)
        for entry in project.entries
    ]
    active = project.active
    for lost in project.unreadable:
        place = min(lost.place, len(designs))
        designs.insert(place, Verbatim(lost.text))
        if lost.was_open:
            active = place
        elif place <= active and project.entries:
            active += 1
    if len(designs) > MOST_DESIGNS:
        raise InputError(f"The project was not saved: it may hold up to {MOST_DESIGNS} designs.")
    content = {
        "format": FORMAT,
        "version": latest(),
        **(extra or {}),
        "units": project.system.value,
        "active": active,
        **_verbatim(project.foreign),
        "designs": designs,
    }
    # A name taken from a file's may hold a lone surrogate, which JSON can only escape.
    raw = f"{laid_out(content)}\n".encode("utf-8", "backslashreplace")
    if len(raw) > limits.FILE_BYTES:
        raise InputError(
            f"The project was not saved: it comes to {len(raw) / 1e6:.1f} MB, and a file over "
            f"{limits.FILE_BYTES / 1e6:g} MB could not be opened again. Remove a background "
            "picture, a long table or a design."
        )
    with replacing(path) as draft:
        draft.write_bytes(raw)
    return raw


def _verbatim(foreign: Foreign) -> dict[str, object]:
    return {key: Verbatim(text) for key, text in foreign}
