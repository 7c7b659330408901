"""A report as numbered pages of vector drawings and selectable text. Lengths are in points.

Typst lays out the pages, as resources/report/report.typ says. It is given the blocks as JSON, so
no text of theirs is read as markup, and the drawings as the pages of a PDF made by Matplotlib.
"""

import io
import json
from collections.abc import Callable, Iterator
from dataclasses import asdict
from functools import cache
from pathlib import Path

import typst
from matplotlib import get_data_path, rc_context
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from PIL import Image

import resources
from app.render.paper import POINT, draw_on_page, lettering, new_page, unknown_letters
from app.render.plots import plot_figure
from app.render.theme import FALLBACK_FONT_FILE, FONT_FILES, LIGHT, TYPEFACES
from app.reports.blocks import Block, Grid, Picture, Plots, Report, Sketch
from app.reports.framing import drawn, extent
from geometry.base.text import printable
from geometry.base.units import UnitSystem
from geometry.scene.scene import Scene
from geometry.scene.strokes import Viewing

_SIDE_MARGIN = 54.0
_DOT = 0.66
"""The points in one of the sketch's dots."""
_SKETCH_HEIGHT = 370.0
_PLOT_HEIGHT = 163.0
_PLOT_SCALE = 0.76
"""Plots are lettered for a screen, so they are drawn large and set smaller."""


def write_pdf(
    report: Report, size: complex, progress: Callable[[float], None], path: Path
) -> set[str]:
    """`size` is a page's width and height in metres, as x + iy. Returns the letters not shown."""
    with lettering():
        document = _Document(report, size)
        for done, block in enumerate(_blocks(report)):
            document.add(block)
            progress(0.5 * done / (done + 20))  # their number is not known yet
        compiler = document.compiler(lambda share: progress(0.5 + 0.4 * share))
        pdf = compiler.compile(format="pdf")
        assert isinstance(pdf, bytes)
        path.write_bytes(pdf)
        return unknown_letters(document.text())


def first_page(report: Report, size: complex, pixels: tuple[int, int]) -> Image.Image:
    """The page as large as fits in so many pixels. Plots for later pages are not drawn."""
    ppi = 72 * POINT * min(pixels[0] / size.real, pixels[1] / size.imag)
    with lettering():
        document = _Document(report, size, is_whole=False)
        for block in _blocks(report):
            if isinstance(block, Plots) and len(pages := document.pictures(ppi)) > 1:
                break
            document.add(block)
        else:
            pages = document.pictures(ppi)
    return Image.open(io.BytesIO(pages[0])).convert("RGB")


def _blocks(report: Report) -> Iterator[Block]:
    """With the plots in rows of two, between which a page may break."""
    for block in report.blocks():
        if isinstance(block, Plots):
            yield from (Plots(block.plots[n : n + 2]) for n in range(0, len(block.plots), 2))
        else:
            yield block


class _Document:
    """What the template is given. Use it within `lettering()`."""

    def __init__(self, report: Report, size: complex, *, is_whole: bool = True) -> None:
        self._system = report.system
        self._room = size.real / POINT - 2 * _SIDE_MARGIN
        self._drawings: list[Figure] = []
        self._blocks: list[dict[str, object]] = []
        self._content = {
            "title": report.title,
            "byline": report.byline,
            "author": report.author,
            "paper": (size.real / POINT, size.imag / POINT),
            "margin": _SIDE_MARGIN,
            "typefaces": TYPEFACES,
            "theme": asdict(LIGHT),
            "is_whole": is_whole,
            "blocks": self._blocks,
        }

    def add(self, block: Block) -> None:
        fields: dict[str, object]
        match block:
            case Sketch(scene, caption):
                self._drawings.append(_sketch(scene, self._room, self._system))
                fields = {"page": len(self._drawings), "caption": caption}
            case Plots(plots):
                size = (self._room / _PLOT_SCALE, _PLOT_HEIGHT / _PLOT_SCALE)
                self._drawings.append(plot_figure(plots, size, LIGHT, self._system, 2))
                fields = {"page": len(self._drawings)}
            case Picture(image, caption):
                image.save(png := io.BytesIO(), "PNG", compress_level=1)
                fields = {"png": list(png.getvalue()), "size": image.size, "caption": caption}
            case Grid():
                fields = asdict(block) | {"numbers": list(block.numbers)}
            case _:
                fields = asdict(block)
        self._blocks.append({"kind": type(block).__name__, **fields})

    def text(self) -> str:
        """Every letter of the blocks and the sketch, among JSON's own."""
        labels = (label.get_text() for drawing in self._drawings for label in drawing.texts)
        return self._json() + "".join(labels)

    def compiler(self, progress: Callable[[float], None] = lambda share: None) -> typst.Compiler:
        with PdfPages(drawings := io.BytesIO()) as pages:
            for done, drawing in enumerate(self._drawings):
                progress(done / len(self._drawings))
                pages.savefig(drawing)
        template = (resources.FOLDER / "report" / "report.typ").read_bytes()
        given = {"report": self._json(), "drawings": json.dumps(list(drawings.getvalue()))}
        return typst.Compiler(template, font_paths=_fonts(), sys_inputs=given)

    def pictures(self, ppi: float) -> list[bytes]:
        """A PNG file for each page."""
        with rc_context({"pdf.fonttype": 3}):  # outlines are quicker to embed than a typeface
            pages = self.compiler().compile(format="png", ppi=ppi)
        assert pages
        return pages if isinstance(pages, list) else [pages]

    def _json(self) -> str:
        return printable(json.dumps(self._content, ensure_ascii=False))


@cache
def _fonts() -> typst.Fonts:
    """Only those that come with the program, so that a report is the same on every computer."""
    folders = [FONT_FILES[0].parent, FALLBACK_FONT_FILE.parent, Path(get_data_path(), "fonts/ttf")]
    return typst.Fonts(include_system_fonts=False, include_embedded_fonts=False, font_paths=folders)


def _sketch(scene: Scene, room: float, system: UnitSystem) -> Figure:
    viewing = Viewing(scene.fit(room / _DOT, _SKETCH_HEIGHT / _DOT + 90)[1], system)
    elements = drawn(scene, 0, viewing)
    low, high = extent(elements, viewing.dot)
    span = high - low
    scale = POINT * min(room / span.real, _SKETCH_HEIGHT / span.imag, 1.1 * _DOT / viewing.dot)
    page = new_page(span * scale)
    draw_on_page(page, elements, viewing, scale, -low * scale)
    for label in page.texts:  # so that a line behind it does not strike it out
        label.set_bbox({"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0})
    return page
