import csv
import math
import re
from itertools import combinations

import numpy as np
import pytest
import shapely
from scipy.optimize import minimize

import linkwright
from geometry.scene.strokes import Stroke, Viewing
from geometry.shapes.meshes import mesh
from geometry.shapes.profiles import flatten
from synthesis.drives.wound_flywheel.rim import Rim
from tests.step_reader import read_step

PAPER = {"poisson": 0.3, "winding_ratio": 0.73, "bore_ratio": 0.6}


def solve(**given):
    return linkwright.solve("wound-flywheel", **given)


def values(design):
    return {name: figure.value for name, figure in design.figures.items()}


def figures(**given):
    return values(solve(**given))


def closed_form(k, nu, x):
    """The hoop and radial stress at x, by the constants C1 and C2, which fail at k = 3."""
    alpha = (3 + nu) / (9 - k**2)
    c1, c2 = alpha * (k + 3) / (2 * k) * x ** (k - 3), alpha * (k - 3) / (2 * k) * x ** (-k - 3)
    return x**2 * (1 - 3 * alpha + k * (c1 - c2)), x**2 * (c1 + c2 - alpha)


def finite_elements(inner, outer, hoop_modulus, k, nu, body_force, pressure, count=600):
    """Radii, displacements and stresses at the middles of an orthotropic ring's elements.

    It knows only Hooke's law and the loads. `body_force` is density x speed^2.
    """
    nodes = np.linspace(inner, outer, count + 1)
    middles, step = (nodes[1:] + nodes[:-1]) / 2, (outer - inner) / count
    hooke = hoop_modulus * np.linalg.inv([[k**2, -nu], [-nu, 1]])
    strains = np.array([[[-1 / step, 1 / step], [0.5 / m, 0.5 / m]] for m in middles])
    stiffness, load = np.zeros((count + 1, count + 1)), np.zeros(count + 1)
    for n, (strain, middle) in enumerate(zip(strains, middles, strict=True)):
        stiffness[n : n + 2, n : n + 2] += strain.T @ hooke @ strain * middle * step
        load[n : n + 2] += body_force * middle**2 * step / 2
    load[0] += pressure * inner
    moved = np.linalg.solve(stiffness, load)
    ends = np.column_stack([moved[:-1], moved[1:]])
    radial, hoop = hooke @ np.einsum("nij,nj->in", strains, ends)
    return middles, ends.mean(axis=1), hoop, radial


def test_the_papers_proportions_need_its_ballast_but_give_a_lower_efficiency():
    got = figures(anisotropy=2, **PAPER)
    assert got["ballast_ratio"] == pytest.approx(2.19751, abs=5e-6)
    assert got["hoop_factor"] == pytest.approx(1.53055, abs=5e-6)
    assert got["radial_factor"] == pytest.approx(-0.17361, abs=5e-6)
    assert got["efficiency"] == pytest.approx(0.172368, abs=5e-7)


@pytest.mark.parametrize("offset", [0, 4.5e-16, -4.5e-16, 1e-13, -1e-11, 1e-9, -1e-7])
def test_an_anisotropy_at_or_next_to_three_gives_the_limit(offset):
    got = figures(anisotropy=3 + offset, **PAPER)
    assert got["ballast_ratio"] == pytest.approx(2.299915, abs=5e-7)
    assert got["efficiency"] == pytest.approx(0.164131, abs=5e-7)


@pytest.mark.parametrize("k", [0.5, 1, 2.999, 3.001, 7, 20])
def test_away_from_three_the_stresses_are_those_of_the_two_constants(k):
    rim, radii = Rim(k, 0.25), np.linspace(0.2, 0.99, 30)
    hoop, radial = closed_form(k, 0.25, radii)
    assert rim.hoop(radii) == pytest.approx(hoop, rel=1e-9)
    assert rim.radial(radii) == pytest.approx(radial, rel=1e-8)


@pytest.mark.parametrize(
    ("given", "hoop_modulus"),
    [
        ({}, 190e9 * math.pi / 4),
        ({"anisotropy": 3, **PAPER}, 190e9 * math.pi / 4),
        ({"winding": "strip", "material": "titanium", "ballast": "aluminium"}, 110e9),
        ({"winding": "strip", "material": "carbon-epoxy", "poisson": 0.28}, 130e9),
        ({"winding": "bonded-strip", "energy": 500}, 0.9 * 190e9 + 0.1 * 2.4e9),
    ],
)
def test_finite_elements_agree_with_the_stresses_at_real_size(given, hoop_modulus):
    design = solve(**given)
    got, table = values(design), {c.name: c.values for c in design.tables["stresses"]}
    outer, inner, bore = (got[f"{name}_radius"] for name in ("outer", "winding", "bore"))
    density = got["winding_mass"] / (math.pi * (outer**2 - inner**2) * design.inputs.width)
    spin = got["top_speed"] ** 2
    pressure = got["ballast_density"] * spin * (inner**3 - bore**3) / (3 * inner)
    ring = (
        inner,
        outer,
        hoop_modulus,
        got["anisotropy"],
        design.inputs.poisson,
        density * spin,
    )
    radii, growth, hoop, radial = finite_elements(*ring, pressure)
    *_, bare = finite_elements(*ring, 0.0)

    assert got["ballast_pressure"] == pytest.approx(pressure)
    expected = {"growth": growth, "hoop": hoop, "radial": radial, "radial without ballast": bare}
    for name, wanted in expected.items():
        found = np.interp(table["radius"][1:-1], radii, wanted)
        assert table[name][1:-1] == pytest.approx(found, abs=1e-4 * np.abs(wanted).max()), name
    assert got["hoop_stress"] == pytest.approx(hoop.max(), rel=2e-3)
    assert got["unballasted_tension"] == pytest.approx(bare.max(), rel=1e-4)
    # The ballast is just enough: no layer is in tension, and with 2% less some are.
    element_error = 1e-5 * pressure
    assert radial.max() < element_error < finite_elements(*ring, 0.98 * pressure)[3].max()


@pytest.mark.parametrize("k", [0.5, 1, 3, 20])
@pytest.mark.parametrize("nu", [0, 0.5])
def test_both_stresses_peak_at_the_inside_of_the_winding(k, nu):
    rim, inwards = Rim(k, nu), np.linspace(1, 0.2, 400)
    assert np.all(np.diff(rim.hoop(inwards)) > 0) and np.all(np.diff(rim.radial(inwards)) < 0)


@pytest.mark.parametrize(
    ("ratio", "x", "r", "efficiency"),
    [(2.23, 0.6965, 0.4914, 0.17561), (1, 0.7368, 0.3416, 0.16345)],
)
def test_the_optimum_for_a_ballast(ratio, x, r, efficiency):
    got = figures(anisotropy=2, poisson=0.3, ballast_ratio=ratio)
    assert [got["winding_ratio"], got["bore_ratio"]] == pytest.approx([x, r], abs=5e-5)
    assert got["efficiency"] == pytest.approx(efficiency, abs=5e-6)


@pytest.mark.parametrize(
    ("k", "ratio", "least"), [(1, 4, 0), (4, 0.7, 0.15), (2, 0.2, 0.15), (2, 2, 0.7), (12, 30, 0)]
)
def test_a_constrained_search_over_both_radii_finds_the_same_optimum(k, ratio, least):
    def loss(v):
        x, r = v
        return -(1 - x**4 + ratio * (x**4 - r**4)) / (4 * closed_form(k, 0.3, x)[0])

    def balance(v):
        x, r = v
        return ratio * (x**3 - r**3) / (3 * x) + closed_form(k, 0.3, x)[1]

    limits, held = [(0.5, 1), (least, 1)], {"type": "eq", "fun": balance}
    best = minimize(loss, [0.85, 0.8], bounds=limits, constraints=held, tol=1e-13)
    design = solve(anisotropy=k, ballast_ratio=ratio, min_bore_ratio=least)
    got = values(design)
    assert [got["winding_ratio"], got["bore_ratio"]] == pytest.approx(best.x, abs=1e-4)
    assert got["efficiency"] == pytest.approx(-best.fun, rel=1e-6)
    limited = any("min_bore_ratio" in warning for warning in design.warnings)
    assert limited == (best.x[1] < least + 1e-6)


def test_no_ballast_reaches_the_papers_efficiency():
    """An infinitely dense ballast is a film, whose share of the energy is 4 x^2 N."""
    x = np.linspace(0.3, 0.99, 5000)
    hoop, radial = closed_form(2, 0.3, x)
    limit = ((1 - x**4 - 4 * x**2 * radial) / (4 * hoop)).max()
    assert limit == pytest.approx(0.1884, abs=5e-5)
    assert 0.995 * limit < figures(anisotropy=2, ballast_ratio=50)["efficiency"] < limit


def test_plain_metal_strip_is_isotropic_and_a_thin_rim_of_it_is_a_hoop():
    got = figures(winding="strip", winding_ratio=0.99, bore_ratio=0, safety_factor=1)
    assert got["anisotropy"] == 1
    assert got["tip_speed"] == pytest.approx(math.sqrt(2050e6 / 7800), rel=0.01)


def test_strip_with_binder_follows_the_papers_mixing_rule():
    strip, binder, stiffer = 0.3, 0.075, 190 / 3
    k = math.sqrt((strip + binder / stiffer) * (strip + binder * stiffer)) / (strip + binder)
    got = figures(binder_share=0.2, binder_modulus=3)
    assert got["anisotropy"] == pytest.approx(k)
    assert got["ballast_ratio"] == pytest.approx(11340 / (0.8 * 7800 + 0.2 * 1300))


def test_round_wire_has_the_anisotropy_of_its_own_mean_pressure():
    design = solve()
    radii, _, radial, *_ = (column.values for column in design.tables["stresses"])
    pressure = -np.trapezoid(radial, radii) / np.ptp(radii)
    k = values(design)["anisotropy"]
    assert k == pytest.approx(0.676 * math.sqrt(1.357 + math.log(190e9 / pressure)), rel=1e-4)
    assert k == pytest.approx(2, abs=0.15)


@pytest.mark.parametrize(
    ("given", "pitch", "turns", "section"),
    [
        ({"wire_diameter": 0.5}, 0.5e-3, 200, math.pi * 0.25e-3**2),
        ({"strip_thickness": 0.4}, 0.4e-3, 1, 0.4e-3 * 0.1),
        ({"strip_thickness": 0.4, "binder_share": 0.2}, 0.5e-3, 1, 0.5e-3 * 0.1 * 0.8),
    ],
)
def test_length_mass_and_energy_are_the_sums_over_the_turns(given, pitch, turns, section):
    got = figures(outer_radius=200, width=100, winding_ratio=0.7, bore_ratio=0.5, **given)
    radii = np.arange(0.14 + pitch / 2, 0.2, pitch)
    lengths = turns * math.tau * radii
    binder = 1300 * 0.1e-3 * 0.1 if "binder_share" in given else 0
    masses = (7800 * section + binder) * lengths
    ballast = got["ballast_density"] * math.pi * (0.14**2 - 0.1**2) * 0.1
    inertia = masses @ radii**2 + ballast * (0.14**2 + 0.1**2) / 2
    assert got["winding_layers"] == pytest.approx(len(radii))
    assert got["wire_length"] == pytest.approx(lengths.sum())
    assert got["mass"] == pytest.approx(masses.sum() + ballast)
    assert got["energy"] == pytest.approx(inertia * got["top_speed"] ** 2 / 2, rel=1e-5)
    assert got["wire_stress"] == pytest.approx(2050e6 / 1.5)


def test_a_flywheel_sized_for_an_energy_stores_it_when_analysed():
    found = figures(energy="2 kWh", ballast="steel")
    again = figures(
        outer_radius=1000 * found["outer_radius"],
        winding_ratio=found["winding_ratio"],
        bore_ratio=found["bore_ratio"],
    )
    assert again["energy"] == pytest.approx(7.2e6, rel=1e-6)
    assert again["ballast_density"] == pytest.approx(7850, rel=1e-6)


def test_the_map_holds_the_efficiency_and_marks_this_design():
    (plot,) = (plot for plot in solve(anisotropy=2, **PAPER).plots if plot.contours)
    grid, mark = plot.contours, plot.curves[-1]
    assert (*mark.x, *mark.y) == (0.73, 0.6)
    row, column = np.abs(grid.y - 0.5).argmin(), np.abs(grid.x - 0.8).argmin()
    hoop, radial = closed_form(2, 0.3, 0.8)
    ratio = -3 * 0.8 * radial / (0.8**3 - 0.5**3)
    expected = (1 - 0.8**4 + ratio * (0.8**4 - 0.5**4)) / (4 * hoop)
    assert grid.values[row, column] == pytest.approx(expected)
    assert np.array_equal(grid.values.mask, grid.y[:, None] > grid.x)


@pytest.mark.parametrize(("stress", "which", "sign"), [("hoop", 0, 1), ("radial", 1, -1)])
def test_the_cutaway_stands_still_and_is_coloured_by_the_chosen_stress(stress, which, sign):
    design = solve(anisotropy=2, colour_by=stress, **PAPER)
    winding, *others = design.scene.parts
    vertices = mesh(winding.body()).vertices
    shares = np.hypot(*vertices.T[:2]) / 0.25
    unit = 7800 * math.pi / 4 * values(design)["tip_speed"] ** 2
    expected = sign * unit * closed_form(2, 0.3, shares)[which]
    assert winding.shading.values(vertices) == pytest.approx(expected, abs=1)
    limits = [winding.shading.low, winding.shading.high]
    assert limits == pytest.approx([expected.min(), expected.max()], abs=1)
    assert len(winding.poses) == 1
    assert not any(np.allclose(part.pose(0), part.pose(10)) for part in others)


def test_the_sketchs_bands_are_equal_steps_of_stress():
    design = solve(anisotropy=2, **PAPER)
    drawn = design.scene.draw(0, Viewing(1e-3))
    solid = [e for e in drawn if isinstance(e, Stroke) and e.fill and e.opacity == 1]
    rings = np.array([[path[0].radius for path in e.paths] for e in solid if len(e.paths) == 2])
    hoop, _ = closed_form(2, 0.3, rings / 0.25)
    assert np.diff(hoop).ravel() == pytest.approx([0.53055 / 12] * 12, rel=1e-3)


def test_the_solids_weigh_what_the_figures_say_and_do_not_overlap(tmp_path):
    design = solve()
    linkwright.export(design, tmp_path / "a.step")
    volumes = {name: part.volume / 1e9 for name, part in read_step(tmp_path / "a.step")[1].items()}
    ballast = sum(volume for name, volume in volumes.items() if name.startswith("ballast"))
    got = values(design)
    assert 11340 * ballast == pytest.approx(got["ballast_mass"])
    assert 7800 * math.pi / 4 * volumes["winding"] == pytest.approx(got["winding_mass"])

    def plan(part):
        turn = complex(*part.pose(50)[:2, 0])
        outer, *holes = (turn * flatten(path, 0.002) for path in part.shape.region.paths)
        return shapely.Polygon(
            np.c_[outer.real, outer.imag], [np.c_[h.real, h.imag] for h in holes]
        )

    plans = [plan(part) for part in design.scene.parts[1:]]
    assert max(a.intersection(b).area for a, b in combinations(plans, 2)) < 1e-8


def test_a_flywheel_with_no_bore_has_wedges_and_no_hub(tmp_path):
    linkwright.export(solve(bore_ratio=0), tmp_path / "a.step")
    _, parts = read_step(tmp_path / "a.step")
    assert "hub" not in parts and all(part.is_one_valid_solid for part in parts.values())


def test_the_stress_table_runs_from_the_ballast_to_a_free_outside(tmp_path):
    linkwright.export(solve(**PAPER), tmp_path / "a.csv", table="stresses")
    with (tmp_path / "a.csv").open() as file:
        first, *_, last = csv.DictReader(file)
    assert float(first["radius [mm]"]) == pytest.approx(182.5)
    assert float(first["hoop [MPa]"]) == pytest.approx(2050 / 1.5 * math.pi / 4)
    assert (float(last["radius [mm]"]), float(last["radial [MPa]"])) == (250, 0)


@pytest.mark.parametrize("given", [PAPER, {"energy": 1000}])
def test_a_dragged_handle_follows_the_pointer(given):
    design = solve(**given)
    for n, handle in enumerate(design.scene.handles):
        (name,) = handle.inputs
        pointer = handle.track + (-0.01j if name == "width" else 0.03 * handle.track)
        inputs = design.inputs.replaced({name: handle.drag(0, pointer)[0]})
        reached = solve(**{k: v for k, v in inputs.dump(exact=True).items() if inputs.uses(k)})
        track = reached.scene.handles[n].track
        assert track.imag == pytest.approx(pointer.imag)
        assert name == "width" or track.real == pytest.approx(pointer.real)


@pytest.mark.parametrize(
    ("given", "name"),
    [
        ({"winding_ratio": 0.6, "bore_ratio": 0.7}, "bore_ratio"),
        ({"winding_ratio": 0.6, "bore_ratio": 0.6}, "bore_ratio"),
        ({"wire_diameter": 8, "outer_radius": 12}, "wire_diameter"),
        ({"wire_diameter": 8, "width": 3}, "wire_diameter"),
        ({"strip_thickness": 5, "binder_share": 0.4, "outer_radius": 20}, "strip_thickness"),
        ({"binder_modulus": "1 MPa"}, "binder_modulus"),
        ({"binder_modulus": "2 MPa", "material": "carbon-epoxy"}, "binder_modulus"),
        ({"modulus": 3}, "strength"),
        ({"energy": 1e8}, "energy"),
        ({"energy": 0.01}, "energy"),
    ],
)
def test_a_refusal_names_the_input_and_the_nearest_value_that_works(given, name):
    with pytest.raises(linkwright.LinkwrightError, match=f"^{name}: ") as refusal:
        solve(**given)
    assert refusal.value.inputs[0] == name
    side, number, unit = re.search(
        r"at (most|least) ([\d.e+]*\d) ?(\w*)", str(refusal.value)
    ).groups()
    solve(**{**given, name: f"{number} {unit}"})
    beyond = float(number) * (1.002 if side == "most" else 0.998)
    with pytest.raises(linkwright.LinkwrightError, match=f"^{name}: "):
        solve(**{**given, name: f"{beyond} {unit}"})


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"winding_ratio": 0.65, "bore_ratio": 0.6}, "denser than tungsten"),
        ({"ballast_ratio": 5}, "denser than tungsten"),
        ({"wire_diameter": 9}, "layers"),
        ({"wire_diameter": 2}, "Bending"),
    ],
)
def test_a_doubtful_design_comes_with_a_warning(given, words):
    assert any(words in warning for warning in solve(**given).warnings)


@pytest.mark.parametrize("given", [{}, PAPER, {"ballast": "tungsten"}, {"winding": "strip"}])
def test_an_ordinary_design_has_no_warning(given):
    assert solve(**given).warnings == ()
