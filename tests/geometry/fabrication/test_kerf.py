import math

import numpy as np
import pytest
import shapely

from geometry.fabrication.kerf import offset
from geometry.shapes.profiles import (
    Arc,
    Spline,
    circle,
    flatten,
    lines,
    polygon,
    rectangle,
    rounded_hull,
)

MM = 1e-3
ELL = polygon(*(MM * p for p in (0, 40, 40 + 10j, 10 + 10j, 10 + 30j, 30j)))
BITE = Arc(20 * MM + 20j * MM, 8 * MM, 0, -math.pi)
BITTEN = (*lines(0, 40 * MM, (40 + 20j) * MM, BITE.start), BITE, *lines(BITE.end, 20j * MM, 0))
LOBES = (Arc(0j, 10 * MM, math.pi / 6, 5 * math.pi / 3),)
LOBES += (Arc(20 * MM * math.cos(math.pi / 6), 10 * MM, -5 * math.pi / 6, 5 * math.pi / 3),)
NICKED = polygon(*(MM * p for p in (0, 10, 10 + 5j, 10.3 + 5j, 10.3, 30, 30 + 20j, 20j)))
SHALLOW = polygon(0, 20 * MM + 1e-6j, 40 * MM, (40 + 20j) * MM, 20j * MM)


def shape(path):
    ring = flatten(path, 0.005)
    return shapely.Polygon(np.column_stack([ring.real, ring.imag]))


def agree(first, second, tolerance):
    """Whether each corner of either lies that near to the other's outline."""
    outlines = first.boundary, second.boundary
    shapely.prepare(outlines)
    corners = (shapely.points(shapely.get_coordinates(line)) for line in outlines[::-1])
    return all(
        shapely.dwithin(a, b, tolerance).all() for a, b in zip(outlines, corners, strict=True)
    )


def matches_buffer(path, distance, tolerance=1e-7):
    buffer = shape(path).buffer(distance, quad_segs=128)
    return agree(shape(offset(path, distance)), buffer, tolerance)


@pytest.mark.parametrize("distance", [0.1 * MM, -0.1 * MM, MM, -MM])
@pytest.mark.parametrize("path", [ELL, BITTEN, LOBES, NICKED, SHALLOW])
def test_lines_and_arcs_match_shapelys_buffer(path, distance):
    assert matches_buffer(path, distance)


@pytest.mark.parametrize("distance", [MM, -0.1 * MM, -0.4 * MM, -MM])
def test_rounded_corners_grow_shrink_and_turn_sharp(distance):
    corners = (0, 50 * MM, (20 + 30j) * MM)
    exact = shape(polygon(*corners)).buffer(0.4 * MM + distance, quad_segs=256)
    assert agree(shape(offset(rounded_hull(corners, 0.4 * MM), distance)), exact, 1e-7)


def test_random_stars_match_shapelys_buffer_whichever_way_they_run():
    random = np.random.default_rng(6)
    for sense in (1, -1) * 15:
        angles = sense * (np.arange(14) + random.uniform(0, 0.9, 14)) * math.tau / 14
        star = polygon(*(random.uniform(8, 20, 14) * MM * np.exp(1j * angles)))
        assert matches_buffer(star, random.uniform(-0.5, 0.5) * MM)


def test_corners_become_true_arcs_and_stay_sharp_inside():
    arcs = [segment for segment in offset(ELL, MM) if isinstance(segment, Arc)]
    assert [(arc.radius, arc.sweep) for arc in arcs] == [pytest.approx((MM, math.pi / 2))] * 5
    assert min(abs(segment.start - (11 + 11j) * MM) for segment in offset(ELL, MM)) < 1e-15


@pytest.mark.parametrize("distance", [0.2 * MM, -0.2 * MM])
def test_a_spline_stays_within_two_micrometres(distance):
    angles = np.arange(25) % 24 * math.tau / 24
    bean = (Spline.through((20 + 6 * np.cos(3 * angles)) * MM * np.exp(1j * angles)),)
    assert matches_buffer(bean, distance, 2.05e-6)


@pytest.mark.parametrize("path", [circle(0, MM), rectangle(0, (30 + 2j) * MM)])
def test_an_opening_that_vanishes_has_no_offset(path):
    assert offset(path, -0.99 * MM) and offset(path, -MM) is None


def test_an_opening_that_falls_in_two_has_no_offset():
    assert offset(LOBES, -4.9 * MM) and offset(LOBES, -5.1 * MM) is None
