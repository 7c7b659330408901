"""The fine mesh of a turned part, against the equation of its surface."""

import math

import numpy as np
import pytest
import shapely

from geometry.base.arrays import xy
from geometry.formats.write.facets import faceted
from geometry.scene.parts import Part
from geometry.shapes.meshes import units
from geometry.shapes.profiles import Arc, Region, Spline, circle, lines, rectangle
from geometry.shapes.solids import Revolution


def turned_part(*paths):
    return faceted(Part("ring", Revolution(Region(paths[0], paths[1:])), "#ff0000"))


def in_section(surface):
    """The middle of each triangle and of each edge, turned back into the plane of the profile."""
    corners = surface.vertices[surface.triangles]
    x, y, z = np.vstack(
        [corners.mean(axis=1), *(corners + np.roll(corners, 1, 1)).swapaxes(0, 1) / 2]
    ).T
    return x + 1j * np.hypot(y, z)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("mean", "radius", "chord"),
    [(0.002, 0.0005, 5e-6), (0.05, 0.015, 1e-5), (1.0, 0.005, 4.02e-5), (5.5, 4.5, 4e-4)],
)
def test_a_torus_of_any_size_is_closed_and_keeps_its_tolerances(mean, radius, chord):
    surface = turned_part(circle(1j * mean, radius))
    assert surface.is_closed
    assert np.abs(np.abs(in_section(surface) - 1j * mean) - radius).max() <= chord
    volume = (surface.areas * surface.vertices[surface.triangles[:, 0]]).sum() / 3
    assert volume == pytest.approx(2 * math.pi**2 * mean * radius**2, rel=1e-3)
    assert len(surface.triangles) < 400_000


def test_a_small_ball_has_no_slivers_at_its_poles_and_turns_by_three_degrees():
    surface = turned_part((Arc(0j, 0.001, 0, math.pi), *lines(-0.001, 0.001)))
    assert surface.is_closed and len(surface.vertices) - len(surface.triangles) / 2 == 2
    outwards = units(surface.vertices[surface.triangles])
    cosines = (outwards * units(surface.areas)[:, None]).sum(axis=2)
    assert cosines.min() > math.cos(math.radians(3))


def test_a_hollow_ring_with_a_gently_curved_wall_keeps_the_chord_along_its_spline():
    x = np.array([0, 0.4])
    arch = Spline.through(x + 0.1j, 0.4 + np.array([0.01j, -0.01j]))
    surface = turned_part(
        (arch, *lines(0.4 + 0.1j, 0.4 + 0.02j, 0.02j, 0.1j)), rectangle(0.1 + 0.04j, 0.3 + 0.06j)
    )
    along = np.linspace(0, 1, 201)
    parabola = shapely.LineString(xy(0.4 * along + 0.1j + 0.01j * along * (1 - along)))
    points = in_section(surface)
    on_wall = shapely.points(xy(np.unique(points[points.imag > 0.099].round(9))))
    assert surface.is_closed and len(on_wall) > 20
    assert shapely.distance(parabola, on_wall).max() <= 1e-5
