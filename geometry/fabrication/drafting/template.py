"""Print templates: the flat parts at 1:1, with those too large for the paper in tiles."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import shapely

from geometry.base.errors import InputError
from geometry.base.units import INCH, LENGTH, UnitSystem
from geometry.fabrication.artwork import Artwork, Figure
from geometry.fabrication.blanks import Blank
from geometry.fabrication.dimensions import BLACK, DOT, thin
from geometry.fabrication.labels import label
from geometry.fabrication.nesting import fitting_turns, nest
from geometry.fabrication.pen import MM, centred, cross, shifted, written
from geometry.scene.strokes import Layer, Stroke, Viewing
from geometry.shapes.profiles import Path, lines, moved, rectangle

OVERLAP = 20 * MM
MOST_PAGES = 300
_MARGIN, _FOOT, _SPACING = 10 * MM, 16 * MM, 4 * MM
_CORNER = complex(_MARGIN, _MARGIN + _FOOT)


@dataclass(frozen=True)
class _Page:
    figures: list[Figure]
    caption: str
    marks: tuple[Figure, ...] = ()


def template(blanks: list[Blank], paper: complex, title: str, system: UnitSystem) -> list[Artwork]:
    window = paper - _CORNER - _MARGIN * (1 + 1j)
    small = [blank for blank in blanks if fitting_turns(blank, window, _SPACING)]
    large = [blank for blank in blanks if blank not in small]
    if (count := sum(math.prod(_grid(blank, window)) for blank in large)) > MOST_PAGES:
        raise InputError.of(
            "paper",
            f"the template would take about {count} pages, and {MOST_PAGES} is the most. Use "
            "larger paper, or send the cut sheet to a plotter.",
        )
    pages = [
        _Page([f for blank in sheet.blanks for f in _traced(blank.moved(1, _CORNER), system)], "")
        for sheet in (nest(small, window, _SPACING) if small else [])
    ]
    pages += [page for blank in large for page in _tiles(blank, window, system)]
    return [
        Artwork(
            title,
            0j,
            paper,
            Viewing(DOT, system),
            {
                "visible": page.figures,
                "frame": [
                    *page.marks,
                    *_scale_bars(system),
                    *_footer(paper, title, f"Page {number} of {len(pages)}", page),
                ],
            },
            window=(_CORNER, _CORNER + window),
        )
        for number, page in enumerate(pages, 1)
    ]


def _traced(blank: Blank, system: UnitSystem, seams: tuple[Path, ...] = ()) -> Iterator[Figure]:
    yield Stroke(Layer.OUTLINES, blank.region.paths, BLACK, 1.0)
    yield from (thin(*paths) for paths in blank.marks.values())
    for arc in blank.drilled:
        yield cross(arc.centre, arc.radius + min(arc.radius / 2, MM))
    thickness = LENGTH.show(blank.thickness, system, 4)
    for words in (f"{blank.name}, {thickness} thick", blank.name):
        text = label(
            replace(blank, marks={**blank.marks, "seams": seams}),
            words,
            DOT,
            0.8 * MM,
            largest=5 * MM,
        )
        if text and (text.size >= 8 or words == blank.name):
            yield replace(text, colour=BLACK)
            return


def _grid(blank: Blank, window: complex) -> tuple[int, int]:
    """The columns and rows of tiles that cover a blank."""
    size, step = blank.size + (2 * _SPACING - OVERLAP) * (1 + 1j), window - OVERLAP * (1 + 1j)
    return max(math.ceil(size.real / step.real), 1), max(math.ceil(size.imag / step.imag), 1)


def _tiles(blank: Blank, window: complex, system: UnitSystem) -> Iterator[_Page]:
    """Row by row from the top. Neighbours share a strip, with two targets on its middle line."""
    blank = min(blank, blank.moved(1j, 0), key=lambda turned: math.prod(_grid(turned, window)))
    (columns, rows), step = _grid(blank, window), window - OVERLAP * (1 + 1j)
    whole = window + complex((columns - 1) * step.real, (rows - 1) * step.imag)
    blank = blank.moved(1, (whole - blank.size) / 2 - blank.box[0])
    middles = [OVERLAP * (0.5 + 0.5j) + n * step for n in range(max(columns, rows))]
    cuts = [lines(m.real, m.real + 1j * whole.imag) for m in middles[1:columns]]
    cuts += [lines(1j * m.imag, whole.real + 1j * m.imag) for m in middles[1:rows]]
    figures, face = list(_traced(blank, system, tuple(cuts))), shapely.Polygon(blank.shape.exterior)
    corners = {
        (row, column): complex(column * step.real, (rows - 1 - row) * step.imag)
        for row in range(rows)
        for column in range(columns)
    }
    used = {
        place: low
        for place, low in corners.items()
        if face.intersects(
            shapely.box(low.real, low.imag, (low + window).real, (low + window).imag)
        )
    }
    near = _CORNER + OVERLAP * (0.5 + 0.5j)
    a, b, c, d = near, near + step.real, near + step, near + 1j * step.imag
    for (row, column), low in used.items():
        seams = {(1, 0): (a, b), (0, 1): (b, c), (-1, 0): (c, d), (0, -1): (d, a)}
        joins = [ends for (down, on), ends in seams.items() if (row + down, column + on) in used]
        marks: list[Figure] = [replace(thin(lines(*ends)), dashed=True) for ends in joins]
        for spot in dict.fromkeys(end for ends in joins for end in ends):
            marks += _target(spot)
        where = f"row {row + 1} of {rows}, column {column + 1} of {columns}"
        caption = f"{blank.name}, {LENGTH.show(blank.thickness, system, 4)} thick: {where}."
        yield _Page(shifted(figures, _CORNER - low), caption, tuple(marks))


def _target(spot: complex) -> list[Figure]:
    """Unlike a centre mark, so that nobody drills it."""
    quarters = (moved(rectangle(0j, (2.5 + 2.5j) * MM), turn, spot) for turn in (1, -1))
    return [
        cross(spot, 5 * MM),
        *(Stroke(Layer.OUTLINES, (q,), BLACK, 0.2, fill=BLACK) for q in quarters),
    ]


def _scale_bars(system: UnitSystem) -> Iterator[Figure]:
    """One each way, since a printer may stretch the paper along its feed."""
    inch = system is UnitSystem.INCH
    step, count = (INCH / 2, 8) if inch else (10 * MM, 10)
    words = f"{LENGTH.show(step * count, system)} when printed at actual size"
    for start, way in ((_MARGIN * (1 + 1j), 1 + 0j), (_CORNER - 1.5 * MM, 1j)):
        for n in range(count):
            block = rectangle(start + n * step * way, start + ((n + 1) * step + 1.5j * MM) * way)
            yield Stroke(Layer.OUTLINES, (block,), BLACK, 0.2, fill=None if n % 2 else BLACK)
    yield centred(words, _MARGIN * (1 + 1j) + step * count / 2 + 4.5j * MM, 11)


def _footer(paper: complex, title: str, count: str, page: _Page) -> Iterator[Figure]:
    left = _MARGIN + 110 * MM
    room = paper.real - _MARGIN - left
    advice = "To join tiles, trim one on its dashed line and match the targets."
    yield written(title, complex(left, _MARGIN + 10.5 * MM), 15, room)
    yield written(
        f"{count}, scale 1:1. {page.caption}".strip(), complex(left, _MARGIN + 5.5 * MM), 11, room
    )
    if page.marks:
        yield written(advice, complex(left, _MARGIN + MM), 11, room)
