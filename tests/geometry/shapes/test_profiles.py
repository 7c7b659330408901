import math
from collections import Counter

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from geometry.shapes.meshes import mesh
from geometry.shapes.poses import AXIS_UP
from geometry.shapes.profiles import Arc, Region, Spline, circle, flatten, rounded_hull
from geometry.shapes.solids import Extrusion, Revolution

GRID_POINTS = st.lists(st.builds(complex, st.integers(-4, 4), st.integers(-4, 4)), min_size=1)


@given(GRID_POINTS, st.floats(0, 7))
def test_a_rounded_hull_has_the_area_of_steiners_formula(points, angle):
    hull = shapely.MultiPoint([(p.real, p.imag) for p in points]).convex_hull
    perimeter = hull.length * (1 if hull.area else 2)
    path = rounded_hull([p * np.exp(1j * angle) for p in points], 0.5)
    ring = flatten(path, 0.002)
    area = np.sum((ring[:-1].conj() * ring[1:]).imag) / 2
    assert area == pytest.approx(hull.area + 0.5 * perimeter + math.pi / 4, rel=1e-6)
    for before, after in zip(path, path[1:] + path[:1], strict=True):
        assert before.end == pytest.approx(after.start, abs=1e-12)


def test_a_ring_thinner_than_the_sag_of_its_chords_is_meshed():
    ring = Region(circle(0, 1.0), ((Arc(0, 0.9995, 0.04),),))
    made = mesh((Extrusion(ring, 0.0, 1.0),))
    volume = np.linalg.det(made.vertices[made.triangles]).sum() / 6
    assert volume == pytest.approx(math.pi * (1 - 0.9995**2), rel=0.01)


def test_a_cut_away_revolution_has_the_volume_of_pappus_theorem():
    made = mesh((Revolution(Region(circle(3j, 1.0)), math.pi / 2, AXIS_UP),))
    volume = np.linalg.det(made.vertices[made.triangles]).sum() / 6
    assert volume == pytest.approx(0.75 * math.tau * 3 * math.pi, rel=3e-3)


def test_a_spline_through_points_of_a_circle_stays_on_it():
    points = np.exp(1j * np.linspace(0, math.tau, 41))
    points[-1] = points[0]
    assert np.abs(Spline.through(points).points(0.01)) == pytest.approx(1, abs=1e-5)


def test_a_mesh_is_closed_faces_outwards_and_has_the_solids_volume():
    region = Region(rounded_hull([0, 4], 1.0), (circle(0, 0.5), circle(4, 0.5)))
    made = mesh((Extrusion(region, 1.0, 3.0),))
    edges = Counter((t[n], t[(n + 1) % 3]) for t in made.triangles.tolist() for n in range(3))
    assert all(count == 1 and edges[b, a] == 1 for (a, b), count in edges.items())
    volume = np.linalg.det(made.vertices[made.triangles]).sum() / 6
    assert volume == pytest.approx(2 * (8 + math.pi - math.pi / 2), rel=1e-3)
