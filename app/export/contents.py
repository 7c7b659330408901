"""Everything that can be exported. The first content that lists an extension is its default."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Protocol, cast

from app.export.job import Drafts, Job
from app.project import SUFFIX
from app.project.reader import has_project_mark
from app.reports.summary import is_linkage_result
from geometry.base.errors import InputError
from geometry.base.text import suggestion
from geometry.formats.read.source import Source

if TYPE_CHECKING:
    from PIL.Image import Image


class Writer(Protocol):
    def write(self, job: Job, drafts: Drafts) -> None: ...

    def preview(self, job: Job, size: tuple[int, int]) -> "Image | str":
        """A picture within `size` pixels, or some text. It is quick, and spares OpenCascade."""


@dataclass(frozen=True)
class Content:
    """Its writer is the module of its name in this folder, which loads on first use."""

    name: str
    title: str
    summary: str
    formats: dict[str, str]
    """For each extension, the names of the settings that count."""
    recognises: Callable[[Source], bool] | None = None
    """Whether a file holds this content, where the program can read it again."""

    @property
    def writer(self) -> Writer:
        return cast(Writer, import_module(f"app.export.{self.name.replace('-', '_')}"))

    def settings(self, suffix: str) -> list[str]:
        return self.formats[suffix].split()

    def spared(self, inputs: Iterable[Path]) -> list[Path]:
        """The input files that it must not replace, which are those of another content."""
        return [path for path in inputs if not self._is_in(path)]

    def _is_in(self, path: Path) -> bool:
        with suppress(InputError):
            return self.recognises is not None and self.recognises(Source.open(path))
        return False


_PICTURE = "view plots size camera explode background"
_BLOCK = "paper author material"
CONTENTS = {
    content.name: content
    for content in (
        Content(
            "sketch",
            "Sketch",
            "The sketch at full size, in layers.",
            {".dxf": "frame", ".svg": "frame"},
        ),
        Content(
            "cut-sheet",
            "Cut sheet",
            "Every flat part laid out for a laser or a router.",
            {".dxf": "sheet kerf spacing dxf_version", ".svg": "sheet kerf spacing"},
        ),
        Content(
            "assembly",
            "Assembly",
            "All the solids in place. GLB holds their motion too.",
            {".step": "frame", ".stl": "frame", ".3mf": "frame", ".glb": ""},
        ),
        Content(
            "parts",
            "Single parts",
            "Each solid by itself, lying flat.",
            {".step": "part", ".stl": "part", ".3mf": "part"},
        ),
        Content(
            "wire-sketch",
            "Wire sketch",
            "The skeleton and the traces, to build on in CAD.",
            {".step": "frame"},
        ),
        Content(
            "report",
            "Report",
            "Inputs, results, drawing, plots, parts and method in one file.",
            {".pdf": "paper author", ".html": "author"},
        ),
        Content(
            "drawing",
            "Drawing",
            "The assembly and its parts, dimensioned, with a title block.",
            {".pdf": f"frame {_BLOCK}", ".dxf": f"frame {_BLOCK}"},
        ),
        Content(
            "template",
            "Print template",
            "The flat parts at 1:1, to glue on and saw out.",
            {".pdf": "paper"},
        ),
        Content("picture", "Picture", "One moment, at any size.", {".png": f"{_PICTURE} frame"}),
        Content(
            "video",
            "Video",
            "The motion. A GIF loops.",
            dict.fromkeys((".mp4", ".gif"), f"{_PICTURE} fps seconds cycles"),
        ),
        Content(
            "plots",
            "Plots",
            "The plots alone.",
            {".pdf": "plots", ".svg": "plots", ".png": "plots size background"},
        ),
        Content("table", "Table", "The motion, or another of its tables.", {".csv": "table"}),
        Content("parts-list", "Parts list", "Each part, its size and how many.", {".csv": ""}),
        Content(
            "results",
            "Results",
            "Inputs, figures and linkage, for programs.",
            {".json": ""},
            is_linkage_result,
        ),
        Content(
            "project",
            "Project",
            "The design's inputs, to open again.",
            {SUFFIX: ""},
            has_project_mark,
        ),
    )
}
SUFFIXES = list(dict.fromkeys(suffix for each in CONTENTS.values() for suffix in each.formats))
_SPELLINGS = {".stp": ".step", ".htm": ".html"}


def suffix_of(path: Path) -> str:
    suffix = _SPELLINGS.get(path.suffix.lower(), path.suffix.lower())
    if suffix not in SUFFIXES:
        raise InputError(
            f"Cannot write '{path}': its name must end in one of {', '.join(SUFFIXES)}."
        )
    return suffix


def contents_of(paths: list[Path], wanted: str | None) -> dict[Path, Content]:
    """What goes into each file: the `wanted` content where its format can hold that."""
    if wanted is not None and wanted not in CONTENTS:
        raise InputError(f"content: there is no '{wanted}'." + suggestion(wanted, CONTENTS))
    options = [*([CONTENTS[wanted]] if wanted else []), *CONTENTS.values()]
    found = {path: next(c for c in options if suffix_of(path) in c.formats) for path in paths}
    if wanted and options[0] not in found.values():
        kinds = " or ".join(options[0].formats)
        raise InputError(f"content: {wanted} needs a file that ends in {kinds}.")
    return found
