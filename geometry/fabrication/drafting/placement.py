"""Moves dimensions and names to where their text covers least."""

from dataclasses import replace

import numpy as np
import shapely

from geometry.base.arrays import direction
from geometry.fabrication.artwork import Figure
from geometry.fabrication.dimensions import DOT, Span
from geometry.fabrication.pen import MM, strokes_of, text_boxes
from geometry.scene.strokes import Stroke, Text, Viewing


def untangled(figures: list[Figure], viewing: Viewing, fixed_lines: bool) -> list[Figure]:
    """With `fixed_lines`, a dimension's text may only slide along its line."""
    settled: list[Figure] = [figure for figure in figures if isinstance(figure, Stroke)]
    strokes = strokes_of(figures if fixed_lines else settled, viewing)
    texts: list[shapely.Polygon] = []
    movable = [figure for figure in figures if isinstance(figure, Span | Text)]
    for figure in sorted(movable, key=lambda each: isinstance(each, Text)):
        options = _alternatives(figure, fixed_lines)
        frames = text_boxes([o.text(viewing) if isinstance(o, Span) else o for o in options])
        costs = 0.15 * np.arange(len(options))
        for obstacles, weight in ((strokes, 4), (texts, 24)):
            hits = shapely.STRtree(obstacles).query(frames, "intersects")[0]
            costs += weight * np.sqrt(np.bincount(hits, minlength=len(options)))
        best = int(costs.argmin())
        settled.append(options[best])
        texts.append(frames[best])
        strokes += [] if fixed_lines else strokes_of(settled[-1:], viewing)
    return settled


def _alternatives(figure: Span | Text, fixed_lines: bool) -> list[Span | Text]:
    """From the best place to the worst."""
    if isinstance(figure, Text):
        steps = [0, *(r * MM * 1j ** (n / 2) for r in (2, 4) for n in range(8))]
        return [replace(figure, centre=figure.centre + step) for step in steps]
    if fixed_lines:
        slides = (0, *(sign * far * MM for far in (3, 6, 10, 15, 21) for sign in (-1, 1)))
        return [replace(figure, slide=slide) for slide in slides]
    across = figure.through - figure.start
    out = direction(across) if abs(across) > DOT else 1j * figure.along
    # The sketch's offset often lands on a plate's edge, which colour tells apart but ink does not.
    least = abs(across) + 2 * MM * (abs(across) > DOT)
    reaches = [sign * (least + more * MM) for more in (0, 3, 6, 9, 12) for sign in (1, -1)]
    slides = (0, *(share * abs(figure.end - figure.start) for share in (-0.2, 0.2)))
    return [
        replace(figure, through=figure.start + out * reach, slide=slide)
        for reach in reaches
        for slide in slides
    ]
