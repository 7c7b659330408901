import math
import re

import ezdxf
import numpy as np
import pytest
from scipy.integrate import solve_ivp

import linkwright
from geometry.shapes.meshes import mesh
from geometry.shapes.profiles import flatten, is_closed

CHECK = {"core_radius": 10, "thickness": 0.2, "length": 100}
ROWS = [[0, 5], [2, 4.9], [10, 1.5], [11, 1], [40, 0.3]]


def solve(**given):
    return linkwright.solve("belt-variator", **given)


def series(design):
    return {column.name: column.values for column in design.scene.series}


def rewound(design):
    """Each roll's radius, stepped by a thickness a turn along the exported table."""
    places, thicknesses = (column.values for column in design.tables["thickness"][:2])

    def rates(place, state):
        growth = np.interp(place, places, thicknesses) / math.tau
        return -growth / state[0], growth / state[1], 1 / state[0], 1 / state[1]

    start = [design.figures[name].value for name in ("full_radius", "second_core_radius")]
    span = (0, places[-1])
    run = solve_ivp(rates, span, [*start, 0, 0], rtol=1e-8, atol=1e-11, dense_output=True)
    return run.sol


def test_a_uniform_belt_has_its_closed_form():
    figures = solve(**CHECK).figures
    found = [figures[name].value for name in ("full_radius", "turns", "max_ratio")]
    assert found == pytest.approx([0.0804127, 352.06, 8.04127], rel=1e-5)
    assert figures["second_turns"].value == pytest.approx(
        (figures["full_radius"].to("mm") - 10) * 5
    )


def test_the_position_function_of_a_uniform_belt_is_a_circle():
    motion, full = series(solve(**CHECK)), math.sqrt(0.01**2 + 0.02 / math.pi)
    gain = math.tau / 2e-4
    radii = np.hypot(gain * full - motion["angle 1"], gain * 0.01 + motion["angle 2"])
    assert radii == pytest.approx(gain * math.hypot(full, 0.01), rel=1e-9)


@pytest.mark.parametrize(
    ("law", "wanted"),
    [
        ("linear", lambda place, _: 3 - 2.6 * place),
        ("geometric", lambda place, _: 3 * (0.4 / 3) ** place),
        ("steady-slowing", lambda _, angle: 3 - 2.6 * angle),
    ],
)
def test_winding_the_synthesised_belt_gives_the_wanted_ratio(law, wanted):
    design, shares = solve(law=law, start_ratio=3, end_ratio=0.4, length=20), np.linspace(0, 1, 41)
    first, second, *angles = rewound(design)(20 * shares)
    assert first / second == pytest.approx(wanted(shares, angles[0] / angles[0][-1]), rel=1e-3)
    turns = [design.figures[name].value for name in ("turns", "second_turns")]
    assert turns == pytest.approx([angle[-1] / math.tau for angle in angles], rel=3e-4)
    assert min(first[-1], second[0]) == pytest.approx(0.025)
    assert design.figures["min_centres"].value == pytest.approx((first + second).max(), rel=1e-3)


def test_a_tabled_law_passes_through_its_rows_on_a_belt_that_keeps_its_least_thickness():
    design = solve(ratios=ROWS, min_thickness=0.05)
    places, ratios = np.transpose(ROWS)
    first, second, *_ = rewound(design)(places)
    assert first / second == pytest.approx(ratios, rel=2e-3)
    assert design.tables["thickness"][1].values.min() == pytest.approx(5e-5, rel=1e-3)
    assert any("core has grown" in warning for warning in design.warnings)


def test_the_ratios_of_a_uniform_belt_give_that_belt_back(tmp_path):
    linkwright.export(solve(), tmp_path / "law.csv", table="thickness")
    figures = solve(ratios=tmp_path / "law.csv").figures
    found = [figures[name].to("mm") for name in ("min_thickness", "max_thickness")]
    assert found == pytest.approx([0.5, 0.5], rel=3e-3)


def test_the_rolls_exchange_the_belt_and_keep_its_volume():
    parts = {part.name: part for part in solve().scene.parts}

    def volume(name, frame):
        shown = mesh(parts[name].body(frame))
        return np.linalg.det(shown.vertices[shown.triangles]).sum() / 6

    first, second = (np.array([volume(f"roll {k}", n) for n in (0, 150, 359)]) for k in "12")
    assert first + second == pytest.approx(30 * 5e-4 * 0.03, rel=3e-3)
    assert first == pytest.approx([second[2], first[1], second[0]]) and first[0] > first[1]


def test_both_reels_turn_the_same_way_without_aliasing():
    reels = [part for part in solve(**CHECK).scene.parts if part.name.startswith("reel")]
    assert len(reels) >= 2
    for part in reels:
        steps = -np.diff(np.unwrap(np.arctan2(part.poses[:, 2, 0], part.poses[:, 0, 0])))
        assert 0 < steps.min() < steps.max() < math.tau / 10


def test_the_profile_is_closed_and_has_the_area_of_the_roll():
    design = solve(law="linear")
    (path,) = design.scene.patterns["profile"]
    assert is_closed(path)
    area = 0.0
    for segment in path:
        controls = getattr(segment, "controls", None)
        if controls is None:
            points = flatten((segment,)) - path[0].start
            area += np.trapezoid(points.imag, points.real)
        else:
            spans = np.lib.stride_tricks.sliding_window_view(controls - path[0].start, 4)[::3]
            area += spans.imag.mean(axis=1) @ (spans[:, 3] - spans[:, 0]).real
    assert area == pytest.approx(math.pi * (0.1**2 - 0.025**2), rel=1e-5)


def test_the_dxf_has_an_archimedean_spiral_on_each_core(tmp_path):
    linkwright.export(solve(core_radius=20, thickness=2, length=3), tmp_path / "a.dxf")
    space = ezdxf.readfile(tmp_path / "a.dxf").modelspace()
    for layer, sense in (("SPIRAL_1", -1), ("SPIRAL_2", 1)):
        core, spiral = space.query(f'*[layer=="{layer}"]')
        curve = spiral.construction_tool().approximate(400)
        points = np.array([complex(*(point - core.dxf.center).vec2) for point in curve])
        angles = sense * np.unwrap(np.angle(points / points[0]))
        assert np.abs(points) == pytest.approx(20 + 2 * angles / math.tau, abs=1e-3)
        assert abs(points[-1]) == pytest.approx(math.sqrt(400 + 6000 / math.pi))


@pytest.mark.parametrize(
    ("given", "words"),
    [({"thickness": 0.01, "length": 2000}, "not its spiral"), ({"thickness": 9}, "far from round")],
)
def test_an_extreme_roll_is_warned_of(given, words):
    (warning,) = solve(**given).warnings
    assert words in warning


@pytest.mark.parametrize(("start", "end"), [(2, 2), (0.02, 50), (1.2345, 3)])
def test_a_ratio_that_does_not_fall_is_refused_with_values_that_work(start, end):
    given = {"start_ratio": start, "end_ratio": end}
    with pytest.raises(linkwright.InputError, match="can only fall") as refusal:
        solve(**given)
    offers = re.findall(r"(\w+) at (?:least|most) (\d+(?:\.\d+)?)", str(refusal.value))
    assert len(offers) == 2 and all(solve(**given | {name: value}) for name, value in offers)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([[1, 2], [5, 1]], "row 1 must be 0"),
        ([[0, 2], [5, 1], [5, 0.5]], "row 3 must be at least 5.001 m"),
        ([[0, 2], [5, 2]], "row 2 must be at most 1.999"),
        ([[0, 2], [5, -1]], "row 2 must be from 0.01 to 100"),
        ([[0, 2], [5000, 1]], "0.1 m to 2000 m"),
    ],
)
def test_a_faulty_table_is_refused_by_its_row(rows, cause):
    with pytest.raises(linkwright.InputError, match=f"^ratios: .*{cause}"):
        solve(ratios=rows)
