import numpy as np
import pytest
import shapely
from pytest import approx

from geometry.base.units import UnitSystem
from geometry.formats.read.source import Ambiguous, Source
from synthesis.linkages.limits import PIVOT_REGION
from synthesis.linkages.path.inputs import PathInputs
from synthesis.linkages.path.task import Task
from tests.drawings import svg_bytes

TARGET = PathInputs.fields()["target"]


def taken(field, raw, **answers):
    """The points in mm, and the notes."""
    source = Source("'test'", raw, None, answers)
    return 1000 * np.array(field.read(source, UnitSystem.METRIC)) @ [1, 1j], " ".join(source.notes)


def is_closed(points):
    return Task.of(PathInputs(target=tuple((p.real / 1000, p.imag / 1000) for p in points))).closed


def test_a_circle_becomes_evenly_spaced_points_that_pass_for_closed():
    points, notes = taken(TARGET, svg_bytes('<circle cy="100" r="20"/>'))
    steps = np.abs(points - np.roll(points, 1))
    assert np.abs(points) == approx(20, rel=5e-4) and is_closed(points) and not notes
    assert steps == approx(40 * np.sin(np.pi / len(points)), rel=1e-3)


@pytest.mark.parametrize("closed", [True, False])
def test_corners_and_ends_are_kept(closed):
    body = f'<path d="M7 100H61A33 33 0 0 0 13 71L0 60V100{"z" if closed else "L-30 90"}"/>'
    points, _ = taken(TARGET, svg_bytes(body))
    for corner in (61, 13 + 29j, 40j, 0) + (() if closed else (7, -30 + 10j)):
        assert np.abs(points - corner).min() < 1e-9
    steps = np.abs(np.diff(points))
    assert steps.max() < 1.4 * steps.min() and is_closed(points) == closed


def test_a_long_open_curve_with_a_small_gap_stays_open():
    teeth = "v-60h4v55h4v-55h4v60h4" * 4
    points, notes = taken(TARGET, svg_bytes(f'<path d="M0 90{teeth}v9H14"/>'))
    assert not is_closed(points) and not notes


def test_an_open_curve_that_passes_for_closed_says_so():
    points, notes = taken(TARGET, svg_bytes('<path d="M0 0H50V50H0V3"/>'))
    assert is_closed(points) and "set closed to no" in notes


def test_one_of_several_curves_must_be_chosen():
    raw = svg_bytes('<circle r="5"/><circle cy="100" r="9"/>')
    with pytest.raises(Ambiguous, match="#curve=1 or #curve=2"):
        taken(TARGET, raw)
    assert np.abs(taken(TARGET, raw, curve="2")[0]) == approx(9, rel=5e-4)


def test_a_region_keeps_a_polygon_s_corners_alone():
    points, _ = taken(PIVOT_REGION, svg_bytes('<path d="M0 100h20h20v-30h-9v10H0z"/>'))
    assert points == approx([0, 40, 40 + 30j, 31 + 30j, 31 + 20j, 20j])


def test_a_region_of_very_many_points_keeps_its_area():
    t = np.linspace(0, 2 * np.pi, 5000, endpoint=False)
    listed = " ".join(f"{p.real},{p.imag}" for p in (30 + 5 * np.cos(7 * t)) * np.exp(1j * t))
    points, _ = taken(PIVOT_REGION, svg_bytes(f'<polygon points="{listed}"/>'))
    area = shapely.Polygon(points.view(float).reshape(-1, 2)).area
    assert len(points) <= PIVOT_REGION.most_rows and area == approx(np.pi * 912.5, rel=2e-3)


@pytest.mark.parametrize("count", [200, 201])
def test_a_table_is_thinned_only_beyond_the_most_rows(count):
    text = "x [mm],y [mm]\n" + "".join(f"{n},{n * n}\n" for n in range(count))
    points, notes = taken(PIVOT_REGION, text.encode())
    assert len(np.unique(points)) == 200 and points.imag == approx(points.real**2)
    assert points[[0, -1]].real == approx([0, count - 1]) and ("thinned" in notes) == (count > 200)
