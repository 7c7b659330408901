import math
import re

import numpy as np
import pytest

import linkwright
from geometry.base.arrays import at
from geometry.shapes.meshes import mesh
from synthesis.core import progress
from synthesis.studies.plunger_pair import film
from synthesis.studies.plunger_pair.film import Film, Grid
from synthesis.studies.plunger_pair.orbit import Floating, Loading

# The printed pump, and the units in which its check values are given.
R, L, C, MU, P = 0.011, 0.059, 15e-6, 0.022555295, 49.03325e6
W = 0.0150323 / 2 * 50 * math.pi
PSI, SLENDER = C / R, L / R
P0 = P * PSI**2 * R / (MU * W)
FORCE, FLOW, POWER = MU * W * R / PSI**2, W * R * C, MU * W**2 * R / PSI
PUMP = {"stroke": 15.0323, "pressure": P / 1e6, "viscosity": MU * 1e3}
COARSE = {"cells_around": 6, "cells_along": 12}


def solve(**given):
    return linkwright.solve("plunger-pair", **PUMP | given)


def figures(**given):
    return {name: figure.value for name, figure in solve(**given).figures.items()}


def series(design, name):
    return next(column.values for column in design.scene.series if column.name == name)


def test_a_centred_plunger_meets_the_closed_forms():
    found = figures(mode="centred", taper=0, cells_around=32, cells_along=64)
    assert found["peak_speed"] == pytest.approx(1.18064, rel=1e-5)
    assert found["pressure_number"] == pytest.approx(37.6630, rel=1e-5)
    assert found["mid_leakage"] / FLOW == pytest.approx(0.535078, rel=1e-4)
    assert found["mid_friction_loss"] / POWER == pytest.approx(152.023, rel=1e-5)
    assert found["leakage"] == pytest.approx(math.pi * R * C**3 * P / (12 * MU * L))
    assert found["squeeze_damping"] * C * W / R / FORCE == pytest.approx(127.509, rel=2e-4)


def test_the_means_of_a_cycle_in_the_printed_units():
    pressure = 40 * MU * W / (PSI**2 * R)
    found = figures(mode="centred", taper=0, guided_length=60.5, pressure=f"{pressure} Pa")
    assert found["delivery_leakage"] / FLOW / 5.5 == pytest.approx(0.164363, rel=5e-4)
    assert found["friction_loss"] / POWER / 5.5 == pytest.approx(10.4143, rel=5e-4)


def test_a_tapered_gap_leaks_as_the_one_dimensional_formula_says():
    near, far = C, C + 10e-6
    flow = math.pi * R * P / (6 * MU * L) * 2 * near**2 * far**2 / (near + far)
    design = solve(mode="centred", taper=10, cells_along=96)
    assert design.figures["leakage"].value == pytest.approx(flow / 2, rel=1e-4)
    for plot in (plot for plot in design.plots if plot.group == "Clearance"):
        centred, own = plot.curves
        assert np.interp(C, centred.x, centred.y) == pytest.approx(own.y[0], rel=1e-3)


def test_a_held_plunger_converges_on_the_spectral_solution_at_second_order():
    def errors(cells):
        found = figures(mode="held", taper=0, cells_around=cells, cells_along=2 * cells)
        names = ("film_force", "film_moment", "mid_leakage", "mid_friction_loss")
        values = np.array([found[name] for name in names]) / [FORCE, FORCE * R, FLOW, POWER]
        return np.abs(values / [-22.2599, -62.2922, 0.708385, 151.554] - 1)

    assert errors(64).max() < 1e-4
    assert errors(8)[0] / errors(16)[0] == pytest.approx(4, rel=0.1)


def test_the_film_force_is_the_pressure_table_summed_in_newtons():
    design = solve(mode="held")
    x, around, pressure = (c.values.reshape(25, 12) for c in design.tables["pressure"])
    rings = -(pressure * np.cos(around)).mean(axis=1) * math.tau * R
    assert design.figures["film_force"].value == pytest.approx(np.trapezoid(rings, x[:, 0]))


def test_the_iterated_solve_agrees_with_the_direct_one(monkeypatch):
    grid, ends = Grid(5.0, 0.4, 20, 30), np.array([0.95, -1.3])
    direct = Film(grid, ends).fields
    monkeypatch.setattr(film, "_MOST_DIRECT", 0)
    assert Film(grid, ends).fields == pytest.approx(direct, rel=1e-6, abs=1e-6)


def test_the_first_stroke_ends_where_the_spectral_solution_does():
    load = {"side_force": 372.783, "loading": "delivery", "overhang": 11}
    found = figures(mode="first-stroke", taper=0, cells_around=32, cells_along=64, **load)
    assert found["final_open_offset"] / C == pytest.approx(0.165178, abs=3e-4)
    assert found["final_chamber_offset"] / C == pytest.approx(-0.446877, abs=8e-4)
    assert found["min_film"] == found["chamber_film"] < found["open_film"]


@pytest.mark.parametrize("speed", [-1.0, 0.0, 1.0])
@pytest.mark.parametrize("chamber", [0.0, 30.0])
def test_a_torn_film_still_carries_the_load(chamber, speed):
    load, oil = np.array([3.0, -0.5]), Film(Grid(5.0, 0.3, 12, 24), np.array([0.5, -0.6]))
    assert oil.support(oil.balanced(chamber, speed, load)) == pytest.approx(-load, abs=1e-3)


def floating(force):
    load = force / FORCE * np.array([1 + R / L, -R / L])
    grid, travel = Grid(SLENDER, 1 / 3, 6, 12), 0.0150323 / 2 / R
    return Floating(grid, P0, travel, load, Loading.REVERSING, 4.9 / 15, lambda: None)


def test_the_orbit_is_the_one_that_plain_cycles_settle_into():
    plunger, ends = floating(250), np.zeros(2)
    for _ in range(70):
        ends = plunger.cycle(ends)(math.tau)
    design = solve(**COARSE)
    start = [series(design, name)[0] / C for name in ("open offset", "chamber offset")]
    assert start == pytest.approx(ends, abs=1e-3)
    assert design.figures["min_film"].value == series(design, "least film").min() < 0.9 * C


def test_the_printed_table_is_read_between_its_entries():
    found = figures(mode="centred")
    read = [found[f"printed_{name}"] for name in ("film", "leakage", "friction_loss")]
    assert read == pytest.approx([6.67923e-6, 0.479269e-6, 99.2751], rel=1e-5)


@pytest.mark.parametrize(
    "given", [{"clearance": 7}, {"clearance": 28}, {"guided_length": 43}, {"guided_length": 61}]
)
def test_the_printed_table_is_never_extrapolated(given):
    design = solve(mode="centred", **given)
    assert not [name for name in design.figures if name.startswith("table")]
    assert "Printed table" not in {plot.group for plot in design.plots}
    assert "printed table is left out" in design.warnings[0]


@pytest.mark.parametrize(
    ("given", "name", "words"),
    [
        ({"side_force": 373}, "side_force", "touches its bore at the chamber end after about"),
        ({"side_force": 1200}, "side_force", "touches its bore .* into the first cycle"),
        ({"mode": "first-stroke", "side_force": 3000}, "side_force", "touches its bore"),
        ({"loading": "delivery", "side_force": 10}, "side_force", "touches .* never reverses"),
        ({"taper": 0}, "taper", "touches its bore"),
        ({"open_offset": 11}, "open_offset", "touches its bore at the open end"),
        ({"chamber_offset": -16}, "chamber_offset", "touches its bore at the chamber end"),
        ({"mode": "centred", "clearance": 4}, "clearance", "centred plunger touches"),
        ({"mode": "centred", "guided_length": 900}, "guided_length", "20 diameters"),
        ({"mode": "first-stroke", "overhang": -70}, "overhang", "inside the chamber"),
        ({"mode": "first-stroke", "shown_angle": 200}, "shown_angle", "ends at 180"),
    ],
)
def test_a_refusal_names_its_cause_and_a_value_that_works(given, name, words):
    with pytest.raises(linkwright.LinkwrightError, match=f"^{name}: .*{words}") as refusal:
        solve(**COARSE, **given)
    assert name in refusal.value.inputs
    value = re.search(r"(-?[\d.]+ ?[^\d\s]+)\.$", str(refusal.value))[1]
    assert figures(**COARSE, **given | {name: value})["min_film"] >= 4.9e-6 * (1 - 1e-6)


def test_a_film_too_sharp_for_the_grid_is_warned_of():
    sharp = {"open_offset": 14.5, "min_film": 0.2}
    assert any("finer grid" in warning for warning in solve(**sharp).warnings)
    warnings = solve(**sharp, cells_around=40, cells_along=160).warnings
    assert not any("finer grid" in warning for warning in warnings)


def test_the_plunger_is_shaded_by_the_pressure_that_the_map_shows():
    design = solve(mode="held", taper=0)
    part = next(part for part in design.scene.parts if part.shading)
    vertices = mesh(part.body()).vertices
    values = part.shading.values(vertices)
    assert values[vertices[:, 0] == 0] == pytest.approx(0)
    assert values[np.isclose(vertices[:, 0], L)] == pytest.approx(P)
    top, bottom = part.shading.values(np.array([[L / 2, 0, R], [L / 2, 0, -R]]))
    assert top > P / 2 > bottom  # the gap along the top narrows towards the open end
    unrolled = design.plots[0].contours
    assert unrolled.values[unrolled.y == 0, 12] == pytest.approx(top)


def test_the_scene_magnifies_the_offsets_by_the_factor_that_it_states():
    design = solve(mode="held")
    factor = design.figures["magnification"].value
    assert design.scene.remark.endswith(f"× {factor:g}")
    assert design.scene.parts[0].pose(0)[2, 3] == pytest.approx(factor * 7.5e-6)
    assert np.ptp(design.scene.points["nose"][:, 0]) == pytest.approx(0.0150323)
    handle = next(h for h in design.scene.handles if h.inputs == ("clearance",))
    assert handle.drag(0, at(handle.track, 0) + 2e-6j * factor) == pytest.approx([17e-6])


def test_a_run_reports_its_progress_and_can_be_cancelled():
    shares = []

    def listen(share, found):
        shares.append(share)
        if len(shares) == 50:
            raise progress.Cancelled

    with progress.listening(listen), pytest.raises(progress.Cancelled):
        solve()
    assert shares == sorted(shares) and 0 < shares[-1] < 1
