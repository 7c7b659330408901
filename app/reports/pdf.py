"""A report as numbered pages of vector drawings and selectable text."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from matplotlib.figure import Figure
from PIL.Image import Image

from app.render.paper import POINT, lettering, new_page, page_picture
from app.render.theme import LIGHT
from app.reports.blocks import Report, Span, faint
from app.reports.strips import BODY, SMALL, Strip, fill, strips, text, write
from app.reports.typesetting import unknown_letters, width, wrapped

_SIDE, _TOP, _FOOT = 54.0, 52.0, 58.0


def write_pdf(
    report: Report, size: complex, progress: Callable[[float], None], path: Path
) -> set[str]:
    """`size` is a page's width and height in metres, as x + iy. Returns the letters not shown."""
    from matplotlib.backends.backend_pdf import PdfPages  # a preview does without it

    about = {"Title": report.title, "Author": report.author, "Creator": "Linkwright"}
    with lettering(), PdfPages(path, metadata=about) as file:
        pages, lacking = [], set()
        for content in _pages(report, size / POINT):
            pages.append(content)
            progress(0.3 - 0.3 / (len(pages) + 1))
        for index, content in enumerate(pages):
            progress(0.3 + 0.6 * index / len(pages))
            page = _page(report, content, size, f"Page {index + 1} of {len(pages)}")
            lacking |= unknown_letters("".join(line.get_text() for line in page.texts))
            file.savefig(page)
    return lacking


def first_page(report: Report, size: complex, pixels: tuple[int, int]) -> Image:
    with lettering():
        content = next(_pages(report, size / POINT))
        return page_picture(_page(report, content, size, "Page 1"), pixels)


def _strips(report: Report, room: float) -> Iterator[Strip]:
    yield from text((Span(report.title, bold=True),), 21, room)
    yield from text(faint(report.byline), BODY, room)
    yield Strip(12, lambda page, corner: fill(page, corner - 7j, room, 1.2, LIGHT.accent))
    for block in report.blocks():
        yield from strips(block, room, report.system)


def _runs(every: Iterable[Strip], tallest: float) -> Iterator[list[Strip]]:
    """The strips that stay together, as far as a page can hold them."""
    run: list[Strip] = []
    for strip in every:
        if run and sum(each.height for each in (*run, strip, *run[0].head)) > tallest:
            yield run
            run = []
        run.append(strip)
        if not strip.keep:
            yield run
            run = []
    if run:
        yield run


def _pages(report: Report, size: complex) -> Iterator[list[Strip]]:
    room = size.imag - _TOP - _FOOT
    page: list[Strip] = []
    for run in _runs(_strips(report, size.real - 2 * _SIDE), room):
        is_gap = not any(strip.draw for strip in run)
        if not is_gap and sum(strip.height for strip in (*page, *run)) > room:
            yield page
            page = list(run[0].head)
        page += run
    yield page


def _page(report: Report, content: list[Strip], size: complex, number: str) -> Figure:
    page, far = new_page(size), size / POINT
    corner = complex(_SIDE, far.imag - _TOP)
    for strip in content:
        if strip.draw:
            strip.draw(page, corner)
        corner -= 1j * strip.height
    room = far.real - 2 * _SIDE
    fill(page, complex(_SIDE, 45), room, 0.5, LIGHT.border)
    name, *more = wrapped(faint(report.title), SMALL, room - 90)
    name = [replace(span, text=span.text + "…" * bool(more)) for span in name]
    write(page, name, SMALL, complex(_SIDE, 32))
    line = [Span(number, faint=True)]
    write(page, line, SMALL, complex(_SIDE + room - width(line, SMALL), 32))
    return page
