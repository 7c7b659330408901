import math
import re

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import linkwright
from synthesis.core import progress

RPM = math.tau / 60
SLOW = {"speed": 210, "modulation_amplitude": 60, "modulation_frequency": 1, "added_mass": 0}
FAST = {"speed": 5400, "modulation_amplitude": 150, "modulation_frequency": 3, "added_mass": 0}
TWO = {"natural_frequencies": [135, 166], "speed": 8100}


def solve(**given):
    return linkwright.solve("turning-stability", **given)


def table(design, name):
    return {column.name: column.values for column in design.tables[name]}


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({"added_mass": 0}, {"floor_width": 0.444647e-3, "floor_frequency": 138.991}),
        ({"added_mass": 0}, {"limit_width": 0.685086e-3, "lobe": 1, "chatter_frequency": 145.714}),
        (
            {"added_mass": 0, "speed": 210},
            {"limit_width": 0.444884e-3, "lobe": 39, "chatter_frequency": 139.123},
        ),
        ({}, {"lowest_frequency": 114.096, "floor_width": 0.374101e-3}),
        ({}, {"limit_width": 1.74584e-3, "bare_width": 0.685086e-3}),
        ({"speed": 8100}, {"bare_amplitude": 16.6667e-6, "forced_amplitude": 2.47234e-6}),
        ({"speed": 6800}, {"bare_amplitude": 2.35319e-6, "forced_amplitude": 13.5267e-6}),
        (TWO, {"bare_amplitude": 17.0501e-6, "forced_amplitude": 2.51439e-6}),
        (TWO | {"mass_position": 1}, {"forced_amplitude": 5.20861e-6}),
        (TWO | {"near_shapes": [1, -1]}, {"forced_amplitude": 5.20861e-6}),
        (SLOW, {"limit_width": 1.81713e-3, "modulation_gain": 1.81713 / 0.444884}),
        (FAST, {"limit_width": 0.691779e-3, "peak_acceleration": 296.088}),
        (FAST | {"rotating_inertia": 2}, {"modulation_torque": 592.176}),
        ({"speed": 212.207, "diameter": 60}, {"cutting_speed": 40 / 60}),
        ({"speed": 4774.65}, {"cutting_speed": 300 / 60}),
    ],
)
def test_the_reference_cases_are_met(given, expected):
    figures = solve(**given).figures
    assert {name: figures[name].value for name in expected} == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("speed", [400, 3000, 9000])
def test_a_faint_swing_gives_the_limit_of_the_lobes_for_several_modes(speed):
    given = {"natural_frequencies": [135, 166, 310], "mass_position": 0.8, "speed": speed}
    design = solve(**given, modulation_amplitude=1, modulation_frequency=20)
    assert design.figures["modulation_gain"].value == pytest.approx(1, abs=2e-3)


def test_the_chart_passes_through_the_limits_at_other_speeds():
    lobes = table(solve(**TWO), "lobes")
    for speed, limit in zip(lobes["speed"][::67], lobes["limit"][::67], strict=True):
        exact = solve(**TWO | {"speed": speed / RPM}).figures["limit_width"].value
        assert limit == pytest.approx(exact, rel=5e-3)


def test_the_history_is_that_of_integrating_over_the_spindles_angle():
    history = table(
        solve(**SLOW | {"speed": 2000, "modulation_amplitude": 900}, chip_width=0.3), "history"
    )
    omega, cut = math.tau * 135, 2e9 * 0.3e-3 / 20

    def rates(angle, state, before):
        x, v, time = state
        force = cut * (1e-4 + before(angle)[0] - x) - 0.06 * omega * v - omega**2 * x
        return np.array([v, force, 1]) / (RPM * (2000 + 900 * math.sin(math.tau * time)))

    state, before = np.zeros(3), lambda angle: [0.0]
    for _ in range(4):
        turn = solve_ivp(
            rates, (0, math.tau), state, args=(before,), dense_output=True, rtol=1e-6, atol=1e-11
        )
        state, before = turn.y[:, -1], turn.sol
    ours = np.interp(turn.y[2], history["time"], history["deflection"])
    assert ours == pytest.approx(turn.y[0], abs=0.01 * np.abs(turn.y[0]).max())


def test_a_cut_that_chatters_is_named_as_unstable_and_the_advice_cures_it():
    design = solve(added_mass=0)
    assert design.warnings[0].startswith("The cut is unstable")
    assert design.scene.remark.startswith("Unstable")
    assert all(p.title.startswith("Unstable") for p in design.plots if p.y.label == "Deflection")
    assert "unstable deflection" in table(design, "history")
    cured = solve(added_mass=0, chip_width=re.search(r"at most (.* mm)", design.warnings[0])[1])
    assert not any("unstable" in warning for warning in cured.warnings)


def test_a_stable_cut_that_swells_out_of_the_work_is_warned_of():
    assert "swells" in solve(**SLOW | {"modulation_frequency": 0.1}, chip_width=1.2).warnings[0]
    assert not solve(**SLOW, chip_width=0.5).warnings


def test_running_in_a_resonance_is_warned_of():
    assert "resonance at 8100 rpm" in solve(speed=8100, added_mass=0, chip_width=0.1).warnings[0]


def test_the_swing_that_a_weak_drive_is_offered_is_within_its_torque():
    weak = FAST | {"max_torque": 5, "chip_width": 0.5}
    swing = re.search(r"swing by (.* rpm)", solve(**weak).warnings[0])[1]
    design = solve(**weak | {"modulation_amplitude": swing})
    assert not design.warnings
    assert design.figures["modulation_torque"].value == pytest.approx(5, rel=1e-3)


@pytest.mark.parametrize(
    ("given", "name", "cause"),
    [
        ({"damping_ratio": 0, "speed": 8100, "added_mass": 0}, "damping_ratio", "undamped.*135 Hz"),
        (TWO | {"damping_ratios": [0.03, 0], "added_mass": 0}, "damping_ratios", "undamped.*166"),
        (SLOW | {"modulation_amplitude": 210}, "modulation_amplitude", "half"),
        (FAST | {"modulation_frequency": 0.1}, "modulation_frequency", "too many"),
    ],
)
def test_a_refusal_names_its_cause_and_a_value_that_works(given, name, cause):
    with pytest.raises(linkwright.LinkwrightError, match=cause) as refusal:
        solve(**given)
    assert name in refusal.value.inputs
    advice = re.search(rf"Make {name} at \w+ ([\d.]*\d)", str(refusal.value))[1]
    assert solve(**given | {name: advice}).figures


@pytest.mark.parametrize(
    "given", [{"modal_masses": [1, 2, 3]}, {"natural_frequencies": []}, {"map_points": 1}]
)
def test_a_wrong_count_is_refused(given):
    with pytest.raises(linkwright.InputError, match=f"^{next(iter(given))}: "):
        solve(**given)


def test_the_map_holds_the_limit_of_each_modulation_and_reports_progress():
    shares = []
    with progress.listening(lambda share, _: shares.append(share)):
        grid = table(solve(**FAST, map_points=2), "map")
    assert shares == sorted(shares) and 0.8 < shares[-1] <= 1
    swing = {"modulation_amplitude": grid["amplitude"][1] / RPM}
    alone = solve(**FAST | swing | {"modulation_frequency": grid["frequency"][1]})
    assert grid["limit"][1] == pytest.approx(alone.figures["limit_width"].value, rel=1e-5)


def test_the_map_can_be_cancelled():
    def cancel(share, found):
        raise progress.Cancelled

    with progress.listening(cancel), pytest.raises(progress.Cancelled):
        solve(**SLOW, map_points=15)


def test_the_tool_is_shown_moving_by_the_stated_magnification():
    design = solve()
    tool = next(part for part in design.scene.parts if part.name == "tool")
    true = design.scene.points["tool tip"].real - 0.01
    assert tool.poses[:, 0, 3] == pytest.approx(design.figures["magnification"].value * true)
