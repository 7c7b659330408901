import math
import re

import numpy as np
import pytest

import linkwright
from geometry.base.arrays import at
from geometry.base.errors import InputError, NoSolutionError
from synthesis.core import progress
from synthesis.studies.beam import Place
from synthesis.studies.spindle.inputs import SpindleInputs
from synthesis.studies.spindle.layout import lay_out

OIL = {"bearings": "hydrostatic"}
# Hz, the tool's and the housing's motion per force at the first bearing, their ratio, its phase
TRANSFER_MATRICES = [
    (11, 1.94450e-7, 6.124015e-8, 3.17520, 0.1137),
    (33, 4.70087e-6, 1.54959e-6, 3.03363, 0.1165),
    (200, 4.47264e-8, 1.29721e-8, 3.44788, 0.9515),
    (1000, 5.50259e-9, 2.37821e-9, 2.31375, -15.6715),
]


def solve(**given):
    return linkwright.solve("spindle", **given)


def values(**given):
    return {name: figure.value for name, figure in solve(**given).figures.items()}


def columns(design, table):
    return {column.name: column.values for column in design.tables[table]}


def test_the_rolling_spindle_has_the_frequencies_of_its_transfer_matrices():
    found = values()
    expected = [32.9619, 286.663, 530.881, 767.354, 1042.49]
    assert [found[f"frequency_{n}"] for n in range(1, 6)] == pytest.approx(expected, rel=5e-6)


@pytest.mark.parametrize(("hertz", "tool", "housing", "ratio", "phase"), TRANSFER_MATRICES)
def test_a_housing_reading_is_carried_to_the_tool(hertz, tool, housing, ratio, phase):
    design = solve(frequency=hertz, sensor_amplitude="2 um", max_frequency=hertz, show="response")
    table, figures = columns(design, "response"), design.figures
    assert (table["tool"][-1], table["housing"][-1]) == pytest.approx((tool, housing), 2e-5, 0)
    assert figures["tip_ratio_phase"].to("deg") == pytest.approx(phase, abs=1e-3)
    assert figures["tip_amplitude"].to("um") == pytest.approx(2 * ratio, rel=2e-5)
    relative = 2 * abs(ratio * np.exp(1j * math.radians(phase)) - 1)
    assert figures["relative_amplitude"].to("um") == pytest.approx(relative, rel=5e-5)
    assert design.scene.duration == pytest.approx(1 / hertz)
    assert design.scene.points["Tip"][:, 2].max() == pytest.approx(2e-6 * ratio, rel=2e-3)


def test_a_spectrum_from_a_file_is_converted_line_by_line(tmp_path):
    path = tmp_path / "housing.csv"
    path.write_text("frequency [Hz],amplitude [um]\n200,1\n11,4\n1000,0.5\n33,2\n")
    design = solve(spectrum=path)
    tool = np.array([4, 2, 1, 0.5]) * [row[3] for row in TRANSFER_MATRICES]
    assert columns(design, "spectrum")["tool"] * 1e6 == pytest.approx(tool, rel=2e-5)
    assert design.figures["spectrum_peak_frequency"].value == 11
    assert design.figures["spectrum_total"].to("um") == pytest.approx(math.hypot(*tool), rel=2e-5)


def test_a_long_spectrum_can_be_cancelled():
    def cancel(share, found):
        raise progress.Cancelled

    with progress.listening(cancel), pytest.raises(progress.Cancelled):
        solve(spectrum=[(n / 4, 1.0) for n in range(4000)])


def test_cutting_and_a_bearing_fault_are_different_sources():
    table = columns(solve(source="cutting"), "response")
    assert table["tool"] / table["tip"] == pytest.approx(1)
    assert values(source="cutting")["tip_ratio"] > 2 * TRANSFER_MATRICES[2][3]


def test_a_reading_near_an_antiresonance_is_warned_of():
    assert not solve().warnings
    assert "antiresonance" in solve(frequency=78).warnings[0]


def test_a_hollow_shaft_on_two_bearings_has_the_handbook_stiffness():
    a, span, k, ei = 0.03, 0.166, 8e7, 210e9 * math.pi * (0.03**4 - 0.012**4) / 64
    compliance = a**2 * (a + span) / (3 * ei) + ((1 + a / span) ** 2 + (a / span) ** 2) / k
    design = solve(front_bearings=1, rear_bearings=1, sections=[(0, 30, 12)])
    assert design.figures["nose_stiffness"].value == pytest.approx(1 / compliance)
    (curve,) = next(plot for plot in design.plots if plot.title == "Nose stiffness").curves
    assert np.interp(span, curve.x, curve.y) == pytest.approx(1 / compliance, rel=1e-3)


def test_the_hydrostatic_spindle_matches_its_transfer_matrices():
    found, direct = values(**OIL, frequency=500), -11.2776e-9 - 5.02259e-9j
    expected = {
        "nose_stiffness": 86.8606e6,
        "frequency_1": 374.534,
        "frequency_2": 507.180,
        "frequency_3": 847.642,
        "compliance": abs(direct),
        "phase": np.angle(direct),
        "tip_amplitude": 100 * abs(direct),
        "peak_compliance": 135.678e-9,
        "peak_frequency": 373.837,
        "floor_width": 1 / (2 * 2e9 * 64.6862e-9),
        "floor_frequency": 389.690,
        "point_stiffness": 76.0051e6,
        "point_frequency": 348.891,
    }
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=5e-6, abs=0)
    shape = columns(solve(**OIL), "modes")["spindle mode 1"]
    assert shape[[0, -1]] == pytest.approx([1, 0.193620], abs=1e-6)


def test_the_hydrostatic_influence_matrix_and_point_spring_modes_match_too():
    layout = lay_out(SpindleInputs.read(OIL))
    places = [Place("Spindle", x) for x in (0, 0.35, 0.68)]
    rows = layout.whole.at(*places)
    influence = 1e9 * np.array([rows @ layout.whole.deflected(place) for place in places])
    expected = [11.5127, -2.17952, 0.775731, 3.65947, -1.43841, 12.2123]
    assert influence[np.triu_indices(3)] == pytest.approx(expected, rel=5e-6)
    first = rows @ layout.whole.mode(0)
    assert first[1] / first[0] == pytest.approx(-0.255528, abs=1e-6)
    hertz = layout.on_point_springs().frequencies / math.tau
    assert hertz == pytest.approx([348.891, 491.683, 833.542], rel=5e-6)


def test_a_shaft_with_its_own_mass_rings_lower_and_has_more_modes():
    found = values(mass_model="distributed", mode_number=5)
    assert found["frequency_1"] < 374 and found["frequency_5"] > found["frequency_4"]


def test_no_chatter_limit_is_given_from_a_response_that_ends_too_soon():
    design = solve(**OIL, max_frequency=380)
    assert "floor_width" not in design.figures and "highest frequency" in design.warnings[0]


@pytest.mark.parametrize("given", [{"loss_factor": 0}, {"damping": "0, 0, 0"}])
def test_an_undamped_resonance_is_reported_with_two_cures_that_work(given):
    with pytest.raises(NoSolutionError, match="mode 1 is an undamped resonance") as caught:
        solve(**given)
    name, value, top = re.search(r"make (\w+) (.+), or .* most (.+)\.", str(caught.value)).groups()
    assert caught.value.inputs == (name, "max_frequency")
    assert values(**given | {name: value})["damping_ratio"] > 0
    assert values(**given, max_frequency=top)["damping_ratio"] == 0


def test_a_frequency_on_an_undamped_mode_above_the_plots_is_refused_too():
    with pytest.raises(NoSolutionError, match="mode 2 is an undamped resonance"):
        solve(loss_factor=0, max_frequency=20, frequency=286.663)


@pytest.mark.parametrize(
    ("name", "wrong", "mended"),
    [
        ("sensor_offset", 400, lambda limit: limit),
        ("fixture_inset", 125, lambda limit: limit),
        ("support_offset", 900, lambda limit: limit),
        ("sections", [(0, 20, 20)], lambda limit: [(0, 20, limit)]),
        ("sections", [(0, 30, 25), (50, 20, 0)], lambda limit: [(0, 30, limit), (50, 20, 0)]),
        ("sections", [(0, 20, 0), (0, 22, 0)], lambda limit: [(0, 20, 0), (limit, 22, 0)]),
        ("housing_sections", [(0, 65, 15)], lambda limit: [(0, 65, limit)]),
    ],
)
def test_what_does_not_fit_is_refused_with_a_value_that_does(name, wrong, mended):
    with pytest.raises(InputError, match=f"^{name}:") as caught:
        solve(**{name: wrong})
    limit = re.findall(r"[\d.]+ mm", str(caught.value))[-1]
    assert name in caught.value.inputs
    assert values(**{name: mended(limit)})["nose_stiffness"] > 0


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"spectrum": [(10, -3)]}, "spectrum: row 1"),
        ({"sections": [(5, 20, 0)]}, "start 0"),
        ({"tool_sections": [(0, 0, 0)]}, "diameter must be"),
        (OIL | {"mode_number": 4}, "at most 3"),
    ],
)
def test_other_bad_input_is_named(given, words):
    with pytest.raises(InputError, match=words):
        solve(**given)


def test_a_barely_damped_mode_is_warned_of():
    assert "all but undamped" in solve(loss_factor=1e-5).warnings[0]


def test_a_shaft_too_slender_to_work_out_is_refused_with_a_diameter_that_works():
    given = {"clear_span": 2000, "modulus": 10, "rear_stiffness": 20000, "film_damping": 1e4}
    with pytest.raises(NoSolutionError, match="at least 10 mm"):
        solve(**given, shaft_sections=[(0, 1, 0)])
    assert values(**given, shaft_sections=[(0, 10, 0)])["nose_stiffness"] > 0


def test_a_section_past_the_end_is_warned_of():
    assert "no effect" in solve(sections=[(0, 20, 0), (900, 30, 0)]).warnings[0]


@pytest.mark.parametrize("given", [{}, OIL])
def test_each_handle_starts_at_its_input(given):
    design = solve(**given)
    for handle in design.scene.handles:
        expected = getattr(design.inputs, handle.inputs[0])
        assert handle.drag(0, at(handle.track, 0)) == pytest.approx((expected,))
