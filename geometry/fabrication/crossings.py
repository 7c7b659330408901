"""Where lines and arcs cross, worked out exactly."""

import math
from itertools import pairwise

import shapely

from geometry.base.arrays import direction
from geometry.fabrication.edges import (
    JOINED,
    Edge,
    Line,
    as_path,
    bounds,
    fraction_at,
    heading,
    length,
    stretch,
)


def crossings(first: Edge, second: Edge) -> list[tuple[float, float]]:
    """The fractions of both edges at each point where they cross."""
    shares = ((fraction_at(first, p), fraction_at(second, p)) for p in _meetings(first, second))
    return [pair for pair in shares if all(-1e-9 <= share <= 1 + 1e-9 for share in pair)]


def _meetings(first: Edge, second: Edge) -> list[complex]:
    """Of the whole lines or circles."""
    if isinstance(first, Line):
        along = heading(first, 0)
        if isinstance(second, Line):
            a, b = ((point - first.start) / along for point in (second.start, second.end))
            parallel = abs(a.imag - b.imag) <= 1e-12 * abs(a - b)
            return [] if parallel else [second.point(a.imag / (a.imag - b.imag))]
        centre = (second.centre - first.start) / along
        foot, square = first.start + along * centre.real, second.radius**2 - centre.imag**2
    elif isinstance(second, Line):
        return _meetings(second, first)
    else:
        apart = second.centre - first.centre
        if abs(apart) < 1e-11:
            return []
        reach = (abs(apart) ** 2 + first.radius**2 - second.radius**2) / (2 * abs(apart))
        along, foot = 1j * direction(apart), first.centre + reach * direction(apart)
        square = first.radius**2 - reach**2
    return [foot + sign * math.sqrt(square) * along for sign in (-1, 1)] if square >= 0 else []


def edge_boxes(run: list[Edge], margin: float) -> list[shapely.Polygon]:
    corners = (bounds([as_path([edge])]) for edge in run)
    return [
        shapely.box(low.real - margin, low.imag - margin, high.real + margin, high.imag + margin)
        for low, high in corners
    ]


def split(run: list[Edge]) -> list[list[Edge]]:
    """Each edge in the pieces that the others cut it into."""
    if not run:
        return []
    boxes = edge_boxes(run, JOINED)
    cuts: list[list[float]] = [[] for _ in run]
    for a, b in shapely.STRtree(boxes).query(boxes).T.tolist():
        for first, second in crossings(run[a], run[b]) if a < b else ():
            cuts[a].append(first)
            cuts[b].append(second)
    pieces = []
    for edge, shares in zip(run, cuts, strict=True):
        least, stops = JOINED / 4 / length(edge), [0.0]
        for share in sorted(shares):
            if stops[-1] + least < share < 1 - least:
                stops.append(share)
        pieces.append([stretch(edge, a, b) for a, b in pairwise([*stops, 1.0])])
    return pieces
