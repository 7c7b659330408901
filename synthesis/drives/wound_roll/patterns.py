"""What a belt is made from: its profile and wound spiral at full size, and its thickness table."""

import math
from itertools import pairwise
from typing import TypeAlias

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from geometry.base.arrays import Floats
from geometry.base.units import DISTANCE, LENGTH, NUMBER
from geometry.scene.scene import Column
from geometry.shapes.profiles import Path, Polyline, Segment, Spline, circle, lines, moved
from synthesis.drives.wound_roll.belt import Belt

Columns: TypeAlias = tuple[Column, ...]

MOST_TURNS = 3000
"""A spiral of more turns is left out of the drawing."""
_SPANS_A_TURN = 8
_PROFILE_TOLERANCE = 1e-5
_TABLE_TOLERANCE = 2e-4
"""Both are shares of the thickness."""
_TO_BEZIER = np.array([[6, 0, 0, 0], [-5, 18, -9, 2], [2, -9, 18, -5], [0, 0, 0, 6]]).T / 6
"""From a cubic's values at thirds of a span to its control points."""


def _sampled(belt: Belt, knots: Floats, shares: Floats) -> Floats:
    """The thickness at shares of each span, on the span's own side of any step."""
    low, high = knots[:-1, None], knots[1:, None]
    return belt.thickness(np.clip(low + (high - low) * shares, np.nextafter(low, np.inf), high))


def _knots(belt: Belt, start: Floats, degree: int, tolerance: float) -> Floats:
    """Spans halved until a polynomial through even samples of each follows the thickness."""
    fitted, checked = np.linspace(0, 1, degree + 1), np.array([0.15, 0.5, 0.85])
    predict = np.linalg.solve(np.vander(fitted).T, np.vander(checked, degree + 1).T)
    knots = start
    for _ in range(30):
        true = _sampled(belt, knots, checked)
        errors = np.abs(_sampled(belt, knots, fitted) @ predict / true - 1).max(axis=1)
        coarse = (errors > tolerance) & (np.diff(knots) > 1e-9 * belt.length)
        if not coarse.any():
            break
        knots = np.union1d(knots, ((knots[:-1] + knots[1:]) / 2)[coarse])
    return knots


def _steps(ends: Floats) -> NDArray[np.bool_]:
    """Which spans end in a step, given each one's first and last thickness."""
    return np.asarray(~np.isclose(ends[:-1, -1], ends[1:, 0], rtol=1e-7, atol=0))


def profile(belt: Belt) -> Path:
    """The closed side view of the belt laid flat, with its outer end at the origin."""
    knots, thirds = _knots(belt, belt.breaks, 3, _PROFILE_TOLERANCE), np.linspace(0, 1, 4)
    heights = _sampled(belt, knots, thirds)
    controls = knots[:-1, None] + np.diff(knots)[:, None] * thirds + 1j * (heights @ _TO_BEZIER)
    straight = np.abs(np.diff(heights, 2)).max(axis=1) < 1e-9 * heights[:, 0]
    cuts = [0, *(np.flatnonzero(_steps(heights)) + 1).tolist(), len(controls)]
    path: list[Segment] = []
    for first, last in pairwise(cuts):
        run = controls[first:last]
        path += lines(path[-1].end if path else 0j, run[0, 0])
        if straight[first:last].all():
            path.append(Polyline(np.append(run[:, 0], run[-1, -1])))
        else:
            path.append(Spline(np.append(run[:, :3], run[-1, -1])))
    return (*path, *lines(path[-1].end, belt.length, 0))


def spiral(belt: Belt, sense: int) -> Spline:
    """The belt's line in the full roll, from the core to the top. `sense` 1 is anticlockwise."""
    even = np.linspace(0, belt.angles[-1], math.ceil(_SPANS_A_TURN * belt.turns) + 17)
    knots = np.union1d(belt.place_at(even[1:-1]), belt.breaks)
    angles, radii = belt.angle_at(knots), belt.radius(knots)
    outward, steps = 1j * np.exp(-1j * sense * angles), np.diff(angles)[:, None]
    ends = sliding_window_view(radii * outward, 2)
    # Handles of this length put the middle of each span on the curve as well as its ends.
    pitches = _sampled(belt, knots, np.array([0.0, 1.0])) / math.tau
    handles = (
        pitches * steps * sliding_window_view(outward, 2) + 4j * sense * np.tan(steps / 4) * ends
    ) / 3
    controls = np.column_stack([ends[:, 0], ends + handles * [-1, 1]])
    return Spline(np.append(controls, ends[-1, 1])[::-1])


def wound(belt: Belt, sense: int, centre: complex) -> tuple[Path, ...]:
    """The core, with the spiral on it, or with the roll's rim if the turns are too many."""
    core = circle(centre, belt.core_radius)
    if belt.turns > MOST_TURNS:
        return core, circle(centre, belt.full_radius)
    return core, moved((spiral(belt, sense),), 1, centre)


def spiral_warnings(*belts: Belt) -> list[str]:
    turns = max(belt.turns for belt in belts)
    if turns <= MOST_TURNS:
        return []
    return [
        f"A roll has {turns:.0f} turns. Beyond {MOST_TURNS}, DXF shows its rim and not its spiral."
    ]


def thickness_table(belt: Belt, place_name: str) -> Columns:
    """Rows so close that straight tapers join them. A step has two rows."""
    even = np.linspace(0, belt.length, 101)
    apart = np.abs(even[:, None] - belt.breaks).min(axis=1) > 1e-6 * belt.length
    knots = _knots(belt, np.union1d(even[apart], belt.breaks), 1, _TABLE_TOLERANCE)
    ends = _sampled(belt, knots, np.array([0.0, 1.0]))
    kept = np.column_stack([np.append(True, _steps(ends)), np.full(len(ends), True)])
    places = np.column_stack([knots[:-1], knots[1:]])[kept]
    return (
        Column(place_name, DISTANCE, places),
        Column("thickness", LENGTH, ends[kept]),
        Column("radius", LENGTH, belt.radius(places)),
        Column("turns", NUMBER, belt.angle_at(places) / math.tau),
    )
