"""A view is some figures at a standard scale. This finds the scale, and places views on pages."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from geometry.fabrication.artwork import Figure
from geometry.fabrication.pen import MM, extent, shifted
from geometry.scene.strokes import Viewing

_GAP = 7 * MM


@dataclass(frozen=True)
class View:
    """Its figures lie between the origin and `size`."""

    figures: list[Figure]
    size: complex
    scale: float

    @classmethod
    def of(cls, figures: list[Figure], scale: float, viewing: Viewing) -> "View":
        low, high = extent(figures, viewing)
        return cls(shifted(figures, -low), high - low, scale)

    def fits(self, room: complex) -> bool:
        return self.size.real <= room.real and self.size.imag <= room.imag


def scales(most: float, steps: tuple[float, ...] = (5, 2, 1)) -> Iterator[float]:
    """Downwards from the largest that is no more than `most`. The usual steps are ISO 5455's."""
    decade = math.floor(math.log10(most) + 1e-9)
    for power in range(decade, decade - 3, -1):
        yield from (n * 10.0**power for n in steps if n * 10.0**power <= most * (1 + 1e-9))


def scale_name(scale: float) -> str:
    return f"{scale:g}:1" if scale >= 1 else f"1:{1 / scale:g}"


def filling(size: complex, room: complex) -> float:
    return min(room.real / max(size.real, 1e-9), room.imag / max(size.imag, 1e-9))


def largest_view(draw: Callable[[float], View], most: float, room: complex) -> View:
    for scale in scales(most):
        if (view := draw(scale)).fits(room):
            break
    return view


def paged(views: list[View], corner: complex, room: complex) -> list[list[tuple[View, complex]]]:
    """Views in rows on pages, evenly spaced, each with the place of its lower left corner."""

    def width(row: list[View]) -> float:
        return sum(view.size.real + _GAP for view in row) - _GAP

    def height(rows: list[list[View]]) -> float:
        return sum(max(view.size.imag for view in row) + _GAP for row in rows) - _GAP

    def added(rows: list[list[View]], view: View) -> bool:
        for index in range(len(rows) + 1):
            tried = [*rows[:index], [*(rows[index] if index < len(rows) else []), view]]
            tried += rows[index + 1 :]
            if width(tried[index]) <= room.real and height(tried) <= room.imag:
                rows[:] = tried
                return True
        return False

    pages: list[list[list[View]]] = []
    for view in views:
        if not any(added(rows, view) for rows in pages):
            pages.append([[view]])
    placed: list[list[tuple[View, complex]]] = []
    for rows in pages:
        placed.append([])
        spare = (room.imag - height(rows)) / (len(rows) + 1)
        y = room.imag + _GAP
        for row in rows:
            y -= spare + _GAP + height([row])
            x = between = (room.real - width(row)) / (len(row) + 1)
            for view in row:
                placed[-1].append((view, corner + complex(x, y)))
                x += view.size.real + _GAP + between
    return placed
