"""A report as one HTML file that needs nothing else, and whose sketch moves."""

import base64
import gzip
import io
import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from fontTools import subset, ttLib
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup
from PIL.Image import Image

import resources
from app.render.paper import lettering
from app.render.plots import Pane, lay_out
from app.render.theme import FALLBACK_FONT, FALLBACK_FONT_FILE, FONT, FONT_FILES, LIGHT
from app.reports.blocks import Plots, Report, Sketch, spans
from app.reports.flipbook import flipbook
from app.reports.framing import IDEOGRAPHS
from geometry.base.arrays import xy
from geometry.base.units import UnitSystem
from synthesis.core.design import Plot

_PLOT_SIZE = (400, 260)
_NOT_TEXT = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff]")
_UNWANTED = re.compile(r"<style.*?</style>|<metadata.*?</metadata>|(?<=<g) id=\"\w+\"", re.DOTALL)
"""Matplotlib's style rule would apply to the whole page, and its groups' names would repeat."""


@dataclass(frozen=True)
class _Chart:
    drawing: Markup
    pane: Pane
    tracks: list[list[list[float]]]
    """For each timed curve, its cursor's x and y in each frame."""


def write_html(report: Report, progress: Callable[[float], None], path: Path) -> None:
    blocks = list(report.blocks())
    scene = next((block.scene for block in blocks if isinstance(block, Sketch)), None)
    book = scene and flipbook(scene, report.system, lambda share: progress(0.2 + 0.5 * share))
    plots = [plot for block in blocks if isinstance(block, Plots) for plot in block.plots]
    charts = []
    for index, plot in enumerate(plots):
        progress(0.7 + 0.25 * index / len(plots))
        charts.append(_chart(plot, book.frames if book else [], report.system))
    motion = None
    if scene and book:
        motion = {
            "times": scene.times[book.frames].tolist(),
            "duration": scene.duration,
            "loop": scene.loop_time,
            "shapes": book.shapes,
            "placings": book.placings,
            "tracks": [chart.tracks for chart in charts],
        }
    templates = Environment(
        loader=FileSystemLoader(resources.FOLDER / "report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters |= {"spans": spans, "png": _png, "kind": lambda block: type(block).__name__}
    values = {
        "report": report,
        "blocks": blocks,
        "book": book,
        "charts": charts,
        "plot_size": _PLOT_SIZE,
        "theme": LIGHT,
        "motion": motion and _base64(gzip.compress(json.dumps(motion).encode(), 6, mtime=0)),
    }
    page = templates.get_template("report.html")
    letters = set(page.render(values, fonts=[])).union(
        *(shape.get("text", "") for shape in (book.shapes if book else ()))
    )
    faces = [(FONT, 400, FONT_FILES[0]), (FONT, 500, FONT_FILES[1])]
    if ord(max(letters)) >= IDEOGRAPHS:
        faces.append((FALLBACK_FONT, 400, FALLBACK_FONT_FILE))
    fonts = [(name, weight, _font(file, "".join(letters))) for name, weight, file in faces]
    path.write_text(_NOT_TEXT.sub(" ", page.render(values, fonts=fonts)), encoding="utf-8")


def _base64(data: bytes) -> str:
    return base64.b64encode(data).decode()


def _png(image: Image) -> str:
    image.save(file := io.BytesIO(), "PNG")
    return _base64(file.getvalue())


def _font(file: Path, letters: str) -> str:
    """The letters in use. The plots are laid out for them, and a reader may have no others."""
    cutter = subset.Subsetter(subset.Options(layout_features=[], hinting=False))
    cutter.populate(text=letters)
    with ttLib.TTFont(file) as font:
        for unused in {"GPOS", "GSUB"} & set(font.keys()):  # these are slow to read
            del font[unused]
        cutter.subset(font)
        font.flavor = "woff"
        font.save(packed := io.BytesIO())
    return _base64(packed.getvalue())


def _chart(plot: Plot, frames: list[int], system: UnitSystem) -> _Chart:
    with lettering():
        figure, (pane,) = lay_out([[plot]], _PLOT_SIZE, LIGHT, system)
        figure.savefig(file := io.StringIO(), format="svg")
    svg = file.getvalue()
    inner = svg[svg.index(">", svg.index("<svg")) + 1 : svg.rindex("</svg>")]
    tracks = [xy(track[frames]).round(1).tolist() for track, _ in pane.cursors]
    return _Chart(Markup(re.sub(r"\s+", " ", _UNWANTED.sub("", inner))), pane, tracks)
