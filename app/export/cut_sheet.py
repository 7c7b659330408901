"""The flat parts laid out for a laser or a router, as DXF or SVG. Each sheet is a file."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from app.export.job import Drafts, Job
from geometry.base.text import counted
from geometry.base.units import LENGTH
from geometry.fabrication.artwork import Artwork
from geometry.fabrication.blanks import Stock, stock_of
from geometry.fabrication.cutting import CutSheet, cut_sheets, full_size_artwork
from geometry.scene.strokes import Layer, Stroke
from geometry.shapes.profiles import rectangle

if TYPE_CHECKING:
    from PIL.Image import Image


def _sheets(job: Job, stock: Stock) -> Iterator[CutSheet]:
    stock.require_blanks()
    settings = job.settings
    size = complex(*settings.sheet) if settings.sheet else None
    return cut_sheets(stock.blanks, size, settings.kerf, settings.spacing)


def _save(job: Job, artwork: Artwork, path: Path) -> None:
    if job.suffix == ".dxf":
        from geometry.formats.write.dxf import save_dxf

        save_dxf(artwork, path, job.settings.dxf_version.upper())
    else:
        from geometry.formats.write.svg import save_svg

        save_svg(artwork, path)


def write(job: Job, drafts: Drafts) -> None:
    stock = stock_of(job.design.scene)
    sheets = list(_sheets(job, stock))
    for index, sheet in enumerate(sheets):
        artwork, notes = sheet.artwork(job.design.name, job.system)
        label = LENGTH.show(sheet.thickness, job.system, 4).replace(" ", "")
        label += f"-{sheet.number}" if sheet.count > 1 else ""
        _save(job, artwork, drafts.beside(label) if index else drafts.main)
        parts = counted(len(sheet.sheet.blanks), "part")
        for note in (f"{drafts.targets[-1].name}: {parts}, {sheet.stock(job.system)}.", *notes):
            job.note(note)
        job.progress((index + 1) / len(sheets))
    if patterns := job.design.scene.patterns:
        _save(job, full_size_artwork(patterns, job.design.name), drafts.beside("full-size"))
        job.note(f"{drafts.targets[-1].name}: {', '.join(patterns)}, with no kerf allowed for.")
    for note in stock.notes:
        job.note(note)


def preview(job: Job, size: tuple[int, int]) -> "Image":
    from app.render.artwork import artwork_picture

    stock = stock_of(job.design.scene)
    sheet = next(_sheets(job, stock))
    if rest := len(stock.blanks) - len(sheet.sheet.blanks):
        job.note(f"This is the first sheet. Further files hold {counted(rest, 'more part')}.")
    for note in stock.notes:
        job.note(note)
    artwork, _ = sheet.artwork(job.design.name, job.system)
    span = artwork.high
    # The file's hairlines would vanish in a picture of a whole sheet.
    width = max(span.real / size[0], span.imag / size[1]) / artwork.viewing.dot
    edge = Stroke(Layer.OUTLINES, (rectangle(0j, span),), "#b0a48c", width, fill="#faf5e8")
    layers = {
        name: [replace(f, width=width) if isinstance(f, Stroke) else f for f in figures]
        for name, figures in artwork.layers.items()
    }
    caption = replace(artwork.remarks[-1], centre=1j * span.imag, size=12 * width)
    margin = 10 * width * artwork.viewing.dot
    layers = {"sheet": [edge, replace(caption, centre=caption.centre + 1j * margin)], **layers}
    low, high = -margin * (1 + 1j), span + margin * (1 + 2.2j)
    high = complex(max(high.real, caption.width * artwork.viewing.dot), high.imag)
    return artwork_picture(replace(artwork, low=low, high=high, layers=layers), size)
