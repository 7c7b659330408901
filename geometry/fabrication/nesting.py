"""Lays blanks on sheets. Each is dropped, in several turns, onto the skyline of those before."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.lib.stride_tricks import sliding_window_view

from geometry.base.arrays import Floats
from geometry.fabrication.blanks import Blank
from geometry.fabrication.edges import bounds
from geometry.fabrication.polygons import points_of, sides, tolerance_of
from geometry.shapes.profiles import moved

_COLUMNS = 240
_SLACK = 1e-9
_WASTE_WEIGHTS = (0.5, 3.0)
"""How much the room that is lost under a part counts against the height that it reaches."""


@dataclass(frozen=True)
class Sheet:
    """Blanks in their places, on a sheet from the origin to `size`."""

    size: complex
    blanks: list[Blank]

    def turned(self) -> "Sheet":
        width, height = self.size.real, self.size.imag
        return Sheet(complex(height, width), [b.moved(-1j, 1j * width) for b in self.blanks])


@dataclass(frozen=True, eq=False)
class _Outline:
    """A turned blank with half the spacing round it, and its lowest and highest in each column."""

    turn: complex
    corner: complex
    size: complex
    under: Floats
    over: Floats


_Places = list[tuple[int, _Outline, complex]]
"""For each blank on a sheet, its index, how it is turned and where its corner lies."""


def _outlines(blank: Blank, turns: list[complex], spacing: float, step: float) -> list[_Outline]:
    grown = shapely.Polygon(blank.shape.exterior).buffer(
        1.005 * spacing / 2 + tolerance_of(blank.region.outer)
    )
    ring, found = points_of(grown.exterior.segmentize(step / 2)), []
    for turn in turns:
        low, high = bounds([moved(blank.region.outer, turn, 0)])
        corner, size = low - spacing * (0.5 + 0.5j), high - low + spacing * (1 + 1j)
        points, count = ring * turn - corner, max(math.ceil(size.real / step - _SLACK), 1)
        columns = np.clip(points.real // step, 0, count - 1).astype(int)
        y = np.clip(points.imag, 0, size.imag)
        under, over = np.full(count, size.imag), np.zeros(count)
        for ends in (columns[:-1], columns[1:]):
            np.minimum.at(under, ends, np.minimum(y[:-1], y[1:]))
            np.maximum.at(over, ends, np.maximum(y[:-1], y[1:]))
        found.append(_Outline(turn, corner, size, under, over))
    return found


def _usual_turns(blank: Blank) -> list[complex]:
    ways = [1 + 0j, *sides(blank.shape, 3)]
    turns = (quarter / way for way in ways for quarter in (1, -1, 1j, -1j))
    return list({(round(t.real, 6), round(t.imag, 6)): t for t in turns}.values())


def fitting_turns(blank: Blank, size: complex, spacing: float) -> list[complex]:
    """The turns in which a blank fits a sheet. It lies aslant only if it must."""
    room = size - 2 * spacing * (1 + 1j) + _SLACK * (1 + 1j)

    def fits(turn: complex) -> bool:
        low, high = bounds([moved(blank.region.outer, turn, 0)])
        return (high - low).real <= room.real and (high - low).imag <= room.imag

    if usual := list(filter(fits, _usual_turns(blank))):
        return usual
    aslant = list(filter(fits, (cmath.rect(1, math.radians(n / 2)) for n in range(360))))
    return [sign * turn for turn in aslant[:1] + aslant[-1:] for sign in (1, -1)]


def _drop(
    skyline: Floats, choices: list[_Outline], room: complex, step: float, weight: float
) -> tuple[_Outline, int, float] | None:
    best, least = None, math.inf
    sums = np.append(0, np.cumsum(skyline))
    for outline in choices:
        count = len(outline.under)
        places = math.floor((room.real - outline.size.real + 2 * _SLACK) / step) + 1
        if places < 1:
            continue
        rests = (sliding_window_view(skyline, count)[:places] - outline.under).max(axis=1).clip(0)
        lost = rests * count + outline.under.sum() - (sums[count:][:places] - sums[:places])
        tops = rests + outline.size.imag
        costs = (tops + weight * lost * step / room.real).round(9)
        costs[tops > room.imag + 2 * _SLACK] = math.inf
        if costs[column := int(costs.argmin())] < least:
            best, least = (outline, column, float(rests[column])), costs[column]
    return best


def _fill(choices: list[list[_Outline]], room: complex, step: float) -> list[_Places]:
    """The best of a few attempts: that with the fewest sheets, and the least of the last used."""
    attempts = []
    for weight in _WASTE_WEIGHTS:
        sheets: list[tuple[Floats, _Places]] = []
        for index, outlines in enumerate(choices):
            fresh: tuple[Floats, _Places] = np.zeros(math.ceil(room.real / step) + 2), []
            for skyline, places in [*sheets, fresh]:
                if landed := _drop(skyline, outlines, room, step, weight):
                    outline, column, rest = landed
                    covered = skyline[column : column + len(outline.over)]
                    np.maximum(covered, rest + outline.over, out=covered)
                    places.append((index, outline, complex(column * step, rest)))
                    break
            else:
                raise ValueError("A blank is larger than the sheet.")
            sheets += [fresh] if fresh[1] else []
        attempts.append([places for _, places in sheets])
    return min(attempts, key=lambda filled: (len(filled), _reach(filled[-1]).imag))


def _reach(places: _Places) -> complex:
    corners = np.array([at + outline.size for _, outline, at in places])
    return complex(corners.real.max(), corners.imag.max())


def _placed(blanks: list[Blank], places: _Places, spacing: float) -> list[Blank]:
    edge = spacing * (0.5 + 0.5j)
    return [blanks[n].moved(each.turn, at - each.corner + edge) for n, each, at in places]


def _largest_first(blanks: Sequence[Blank]) -> list[Blank]:
    return sorted(blanks, key=lambda blank: -blank.size.real * math.sqrt(blank.size.imag))


def nest(blanks: Sequence[Blank], size: complex, spacing: float) -> list[Sheet]:
    """On as many sheets as it takes. Every blank must have `fitting_turns`."""
    # A sheet fills from one short side, so that what is left over is in one useful piece.
    lying = size.real > size.imag
    upright = complex(size.imag, size.real) if lying else size
    room, ordered = upright - spacing * (1 + 1j), _largest_first(blanks)
    needed = sum(abs(blank.size) + spacing for blank in ordered)
    step = min(room.real, needed) / _COLUMNS
    room = complex(min(room.real, 2 * needed), room.imag)
    choices = [_outlines(b, fitting_turns(b, upright, spacing), spacing, step) for b in ordered]
    sheets = [
        Sheet(upright, _placed(ordered, each, spacing)) for each in _fill(choices, room, step)
    ]
    return [sheet.turned() for sheet in sheets] if lying else sheets


def nest_tightly(blanks: Sequence[Blank], spacing: float) -> Sheet:
    """On one sheet of whole millimetres, as small as a few tries find."""
    ordered = _largest_first(blanks)
    sizes = np.array([blank.size + spacing * (1 + 1j) for blank in ordered])
    side, longest = math.sqrt(sizes.real @ sizes.imag), float(sizes.real.max())
    step = max(longest, 1.5 * side) / _COLUMNS
    widths = {longest, *(max(share * side, longest) for share in (0.8, 1, 1.25, 1.5))}
    choices = [_outlines(blank, _usual_turns(blank), spacing, step) for blank in ordered]
    tries = [_fill(choices, complex(width, math.inf), step)[0] for width in sorted(widths)]
    best = min(tries, key=lambda places: _reach(places).real * _reach(places).imag)
    size = _reach(best) + spacing * (1 + 1j)
    whole = complex(*(math.ceil(side * 1000 - 1e-6) / 1000 for side in (size.real, size.imag)))
    sheet = Sheet(whole, _placed(ordered, best, spacing))
    return sheet.turned() if whole.imag > whole.real else sheet
