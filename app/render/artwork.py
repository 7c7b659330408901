"""Artwork on paper: pages of a PDF at their true size, or a picture of one."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox, TransformedBbox
from PIL.Image import Image

from app.render.paper import draw_on_page, lettering, new_page, page_picture
from geometry.base.text import printable
from geometry.base.units import INCH
from geometry.fabrication.artwork import Artwork, Lettering
from geometry.scene.strokes import Text, exploded


def _page(artwork: Artwork, scale: float = 1) -> Figure:
    page = new_page((artwork.high - artwork.low) * scale)
    for layer, figures in artwork.layers.items():
        drawn = [
            replace(each, text=printable(each.text)) if isinstance(each, Text) else each
            for each in exploded(figures, artwork.viewing)
        ]
        strokes, texts = len(page.artists), len(page.texts)
        draw_on_page(page, drawn, artwork.viewing, scale, -artwork.low * scale)
        written = (each for each in drawn if isinstance(each, Text))
        for text, artist in zip(written, page.texts[texts:], strict=True):
            artist.set_horizontalalignment("left" if isinstance(text, Lettering) else "center")
        if artwork.window and layer != "frame":
            corners = [(corner - artwork.low) * scale / INCH for corner in artwork.window]
            box = TransformedBbox(Bbox([(c.real, c.imag) for c in corners]), page.dpi_scale_trans)
            for each in (*page.artists[strokes:], *page.texts[texts:]):
                each.set(clip_box=box, clip_on=True)
    return page


def save_pdf(pages: Sequence[Artwork], path: Path, progress: Callable[[float], None]) -> None:
    about = {"Title": printable(pages[0].title), "Creator": "Linkwright"}
    with lettering(), path.open("wb") as file, PdfPages(file, metadata=about) as document:
        for done, artwork in enumerate(pages, 1):
            document.savefig(_page(artwork))
            progress(done / len(pages))


def artwork_picture(artwork: Artwork, size: tuple[int, int]) -> Image:
    with lettering():
        return page_picture(_page(artwork, 0.3 / abs(artwork.high - artwork.low)), size)
