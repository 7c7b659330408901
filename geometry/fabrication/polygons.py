"""Outlines as Shapely's polygons, for questions of room."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from geometry.base.arrays import Points, Track, xy
from geometry.fabrication.edges import bounds, sampled
from geometry.shapes.profiles import Path, Region


def tolerance_of(path: Path) -> float:
    low, high = bounds([path])
    return 1e-4 * abs(high - low)


def rows(path: Path, tolerance: float) -> np.ndarray:
    return xy(sampled(path, tolerance))


def polygon_of(region: Region) -> shapely.Polygon:
    tolerance = tolerance_of(region.outer)
    outer, *holes = (rows(path, tolerance) for path in region.paths)
    return shapely.Polygon(outer, holes)


def line_of(path: Path) -> shapely.LineString:
    return shapely.LineString(rows(path, max(tolerance_of(path), 1e-12)))


def points_of(shape: BaseGeometry | np.ndarray) -> Points:
    return np.asarray(shapely.get_coordinates(shape) @ [1, 1j])


def boxes(centres: Points, size: Track, turn: Track = 1) -> np.ndarray:
    """A rectangle round each centre."""
    corners = np.array([size, -np.conj(size), -size, np.conj(size)]) / 2 * turn
    placed = centres[:, None] + corners.T
    return np.asarray(shapely.polygons(xy(placed)))


def sides(shape: BaseGeometry, most: int) -> list[complex]:
    """The directions of the longest sides of a shape's hull, anticlockwise round it."""
    steps = np.diff(points_of(shapely.orient_polygons(shape.convex_hull)))
    steps = steps[np.argsort(-np.abs(steps).round(9), kind="stable")][:most]
    return [complex(step / abs(step)) for step in steps if abs(step) > 0.2 * abs(steps[0])]
