"""An engineering drawing: the assembly with its parts list, then each part by itself."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from statistics import median

from geometry.assembly.parts_list import Item, parts_list
from geometry.fabrication.artwork import Artwork, Figure
from geometry.fabrication.blanks import stock_of
from geometry.fabrication.dimensions import DOT
from geometry.fabrication.drafting.assembly import assembly_view
from geometry.fabrication.drafting.details import plate_view, section_view
from geometry.fabrication.drafting.frame import BLOCK, BORDER, TitleBlock
from geometry.fabrication.drafting.views import (
    View,
    filling,
    largest_view,
    paged,
    scale_name,
    scales,
)
from geometry.fabrication.edges import bounds
from geometry.fabrication.pen import MM, row_height, shifted, table, wrapped, written
from geometry.scene.parts import Role
from geometry.scene.scene import Scene
from geometry.scene.strokes import Layer, Stroke, Viewing
from geometry.shapes.solids import Revolution

_PAD = 4 * MM
_HEADING = ["Item", "Qty", "Name", "Size"]
_WIDTHS = [8 * MM, 7 * MM, 35 * MM, 70 * MM]
_LIST_SIZE = 9
_ASSEMBLY_STEPS = (5, 4, 2.5, 2, 1)
"""With 1:2.5 and 1:4, since the step from 1:2 to 1:5 would leave most of a page empty."""


@dataclass(frozen=True)
class Page:
    subject: str
    scale: str
    figures: list[Figure]


@dataclass(frozen=True)
class _Detail:
    size: complex
    draw: Callable[[float], View]


@dataclass(frozen=True)
class Drawing:
    scene: Scene
    frame: int
    paper: complex
    block: TitleBlock

    @cached_property
    def items(self) -> list[Item]:
        return parts_list(self.scene.parts)

    @property
    def _viewing(self) -> Viewing:
        return Viewing(DOT, self.block.system)

    @property
    def _inside(self) -> complex:
        return self.paper - 2 * BORDER * (1 + 1j)

    @cached_property
    def _details(self) -> dict[Item, _Detail]:
        stock, found = stock_of(self.scene), {}
        blanks = {blank.part: blank for blank in stock.blanks + stock.bars}
        for item in self.items:
            part, count = item.parts[0], len(item.parts)
            title = f"Item {item.number}: {item.name}" + (f" ({count} off)" if count > 1 else "")
            if blank := blanks.get(part):
                draw = partial(plate_view, blank, title, viewing=self._viewing)
                found[item] = _Detail(blank.size + blank.thickness, draw)
            elif item.role is Role.MADE and not part.deforms and len(body := part.body()) == 1:
                assert isinstance(body[0], Revolution)
                low, high = bounds([body[0].region.outer])
                draw = partial(section_view, body[0].region, title, viewing=self._viewing)
                found[item] = _Detail(complex((high - low).real, 2 * high.imag), draw)
        return found

    @property
    def undetailed(self) -> list[Item]:
        """The made parts that have no view of their own."""
        return [i for i in self.items if i.role is Role.MADE and i not in self._details]

    def pages(self) -> Iterator[Page]:
        """One at a time, so that a preview pays for the first alone."""
        rows = [
            [str(item.number), str(len(item.parts)), item.name, item.size(self.block.system)]
            for item in self.items
        ]
        lists = list(self._lists(rows))
        yield self._assembly(*(lists[0] if lists else ([], 0.0)))
        yield from (Page("Parts list", "none", figures) for figures, _ in lists[1:])
        yield from self._detail_pages()

    def _lists(self, rows: list[list[str]]) -> Iterator[tuple[list[Figure], float]]:
        """The parts list in pieces that stand on a title block, each with its height."""
        while rows:
            taken, height = [_HEADING], row_height(_HEADING, _WIDTHS, _LIST_SIZE)
            for row in rows:
                more = row_height(row, _WIDTHS, _LIST_SIZE)
                if len(taken) > 1 and height + more > (self._inside - BLOCK).imag:
                    break
                taken, height = [*taken, row], height + more
            rows = rows[len(taken) - 1 :]
            top = complex(self.paper.real - BORDER - BLOCK.real, BORDER + BLOCK.imag + height)
            yield table(taken, _WIDTHS, top, _LIST_SIZE), height

    def _assembly(self, listing: list[Figure], height: float) -> Page:
        """Left of the parts list or above it, whichever allows the larger scale."""
        inside, foot = self._inside, 12 * MM if self.undetailed else 0
        spaces = [
            (1j * foot, inside - BLOCK.real - 1j * foot),
            (1j * (BLOCK.imag + height), inside - 1j * (BLOCK.imag + height)),
        ]
        spaces = [(low, room - _PAD * (1 + 1j)) for low, room in spaces if room.imag > 50 * MM]
        size = self.scene.bounds[1] - self.scene.bounds[0]
        draw = assembly_view(self.scene, self.frame, self.items)
        # The bounds hold the whole cycle, and one frame may need less.
        most = 1.15 * max(filling(size, room) for _, room in spaces)
        for _ in range(8):
            scale = next(scales(most, _ASSEMBLY_STEPS))
            view = draw(scale, self._viewing)
            low, room = max(spaces, key=lambda space: filling(view.size, space[1]))
            if view.fits(room):
                break
            most = scale * min(filling(view.size, room), 0.99)
        shift = (BORDER + _PAD / 2) * (1 + 1j) + low + (room - view.size) / 2
        notes = []
        if self.undetailed:
            numbers = ", ".join(str(item.number) for item in self.undetailed)
            notes = [f"Items not detailed, to be made from the STEP model: {numbers}."]
        figures = [*shifted(view.figures, shift), *listing, *self._notes(notes)]
        return Page("Assembly", scale_name(scale), figures)

    def _detail_pages(self) -> Iterator[Page]:
        if not self._details:
            return
        corner = (BORDER + _PAD) * (1 + 1j) + 1j * BLOCK.imag
        room = self._inside - 1j * BLOCK.imag - 2 * _PAD * (1 + 1j)
        share = 0.45 if len(self._details) > 3 else 0.62
        usual = median(filling(detail.size, share * room) for detail in self._details.values())
        views = []
        for detail in self._details.values():
            # One scale for all, unless a part would be too small to read or too large to fit.
            most = max(next(scales(usual)), filling(detail.size, (45 + 45j) * MM))
            views.append(largest_view(detail.draw, min(most, filling(detail.size, room)), room))
        notes = [
            "Dimensions in brackets are for reference. Holes and slots go through.",
            "Straight edges are tangent to the arcs that they join, unless a corner is marked.",
        ]
        for placed in paged(views, corner, room):
            used = {view.scale for view, _ in placed}
            figures = [figure for view, at in placed for figure in shifted(view.figures, at)]
            scale = scale_name(used.pop()) if len(used) == 1 else "as noted"
            yield Page("Parts", scale, figures + self._notes(notes))

    def _notes(self, notes: list[str]) -> list[Figure]:
        room = (self._inside - BLOCK).real - 2 * _PAD
        rows = [row for note in notes for row in wrapped(note, 10, room)][:3]
        start = complex(BORDER + _PAD, BORDER + _PAD)
        return [written(row, start + 4j * MM * n, 10) for n, row in enumerate(reversed(rows))]

    def sheet(self, page: Page, number: int, count: int | None) -> Artwork:
        which = f"{number} of {count}" if count else str(number)
        layers: dict[str, list[Figure]] = defaultdict(list)
        layers["frame"] += self.block.figures(self.paper, page.subject, page.scale, which)
        names = {Layer.OUTLINES: "visible", Layer.DIMENSIONS: "annotation"}
        for figure in page.figures:
            layer = figure.layer if isinstance(figure, Stroke) else Layer.DIMENSIONS
            layers[names.get(layer, "centres")].append(figure)
        return Artwork(self.block.name, 0j, self.paper, self._viewing, layers)

    def sheets(self) -> list[Artwork]:
        pages = list(self.pages())
        return [self.sheet(page, n, len(pages)) for n, page in enumerate(pages, 1)]


def side_by_side(sheets: list[Artwork]) -> Artwork:
    """All in one picture, for a format that has no pages."""
    layers: dict[str, list[Figure]] = defaultdict(list)
    step = sheets[0].high.real + 20 * MM
    for index, sheet in enumerate(sheets):
        for name, figures in sheet.layers.items():
            layers[name] += shifted(figures, index * step)
    return replace(sheets[0], high=sheets[0].high + (len(sheets) - 1) * step, layers=layers)
