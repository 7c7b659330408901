"""Records are made from known modes, and the check values come from a separate calculation."""

import math
import re

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import curve_fit
from scipy.signal import lfilter

import linkwright
from linkwright import InputError, NoSolutionError
from synthesis.core import progress
from synthesis.studies.ring_down.checks import least_squares, ringing_poles, yule_walker

T = np.arange(4000) / 1000


def ring(t, frequency=37, decrement=0.04, amplitude=1.0):
    """At rest until t = 0."""
    return amplitude * np.exp(frequency * (2j * np.pi - decrement) * t.clip(0)).imag


def noise(size=0.01, count=4000, seed=1):
    return np.random.default_rng(seed).normal(0, size, count)


TAP = ring(T - 0.5) + noise()


def solve(times, signal, **given):
    return linkwright.solve("ring-down", record=np.column_stack([times, signal]), **given)


def values(design):
    return {name: figure.value for name, figure in design.figures.items()}


def assert_mode(design, frequency=37, decrement=0.04, suffix=""):
    found = values(design)
    for name, true in (("frequency", frequency), ("decrement", decrement)):
        assert found[name + suffix] == approx(true, abs=4 * found[f"{name}_error{suffix}"])
        assert found[name + suffix] == approx(true, rel=0.03)


def curve(design, title, label):
    (plot,) = (plot for plot in design.plots if plot.title == title)
    return next(each for each in plot.curves if each.label == label)


def test_the_default_record_gives_the_check_values():
    design = linkwright.solve("ring-down")
    found = values(design)
    assert [x for _, x in design.inputs.record[:3]] == [0.245521, 0.731943, 1.017165]
    assert found["frequency"] == approx(18.3999, abs=5e-5)
    assert found["decrement"] == approx(0.00996334, abs=1e-8)
    assert found["frequency_error"] == approx(0.00022, abs=5e-6)
    assert found["decrement_error"] == approx(0.000076, abs=5e-7)
    assert found["decrement"] == approx(0.00993446, abs=found["decrement_error"])  # matrix pencil
    assert found["modes_found"] == 1 and not design.warnings
    decrements, poles = curve(design, "Decrement", "Least squares"), curve(design, "Poles", "Poles")
    assert decrements.y[[0, -1]] == approx([0.149897, 0.0107097], rel=1e-5)
    assert poles.y[0] == approx(18.5580, abs=5e-5)
    assert np.abs(poles.y[poles.x == 20] - 18.3990).min() < 5e-5


def test_a_clean_record_gives_its_mode_and_its_spring_and_damper():
    t = np.arange(1000) * 0.005
    signal = np.exp(-0.184 * t) * np.sin(math.tau * 18.4 * t + 0.3)
    design = solve(t, signal, modal_mass=265)
    wanted = {"frequency": 18.4, "decrement": 0.01, "damping": 97.52, "stiffness": 3.54195e6}
    assert {name: values(design)[name] for name in wanted} == approx(wanted, rel=2e-6)
    assert curve(design, "Decrement", "Least squares").y[0] == approx(0.01)
    assert curve(design, "Decrement", "Yule-Walker").y[0] == approx(0.0075126, abs=1e-7)
    assert least_squares(signal, 2)[0] == approx([1.673516, -0.998162], abs=1e-6)
    assert design.scene.series[0].values == approx(
        np.exp(-0.184 * design.scene.times) * np.sin(math.tau * 18.4 * design.scene.times + 0.3),
        abs=1e-6,
    )


def test_the_printed_covariances_give_the_papers_autoregression():
    covariances = np.array([1.783, 0.984, -0.314, -1.057, -0.876, -0.110])
    fits = [yule_walker(covariances, 82, order) for order in range(1, 6)]
    assert [s2 for _, s2 in fits] == approx([1.28704, 0.68961, 0.69615, 0.71296, 0.7326], abs=1e-5)
    assert np.concatenate([a for a, _ in fits]) == approx(
        [
            *(0.551879, 0.933335, -0.691196, 0.843893, -0.570420, -0.129403),
            *(0.836620, -0.602478, -0.081974, -0.056202),
            *(0.838003, -0.600461, -0.067145, -0.076795, 0.024614),
        ],
        abs=1e-6,
    )
    (pole,) = ringing_poles(fits[1][0])
    found = math.exp(pole.real), pole.imag / math.tau, -math.tau * pole.real / pole.imag
    assert found == approx((0.831382, 0.155148, 1.19026), rel=1e-5)


def test_the_errors_of_a_heavily_damped_mode_agree_with_a_plain_curve_fit():
    t = T[:300]
    signal = ring(t, 20, 0.8) + noise(0.02, 300, seed=3)

    def model(t, f, d, a, phase, offset):
        return offset + a * np.exp(-d * f * t) * np.sin(math.tau * f * t + phase)

    best, covariance = curve_fit(model, t, signal, [20, 0.8, 1, 0, 0])
    found = values(solve(t, signal, stretch="whole"))
    assert [found["frequency"], found["decrement"]] == approx(best[:2], rel=1e-5)
    errors = np.sqrt(covariance.diagonal()[:2])
    assert [found["frequency_error"], found["decrement_error"]] == approx(errors, rel=1e-3)


def test_modes_come_strongest_first_and_a_band_picks_among_them():
    signal = TAP + ring(T - 0.5, 39, 0.03, 0.7) + ring(T - 0.5, 180, 0.02, 0.5)
    design = solve(T, signal)
    assert_mode(design)
    assert_mode(design, 39, 0.03, "_2")
    assert_mode(design, 180, 0.02, "_3")
    assert_mode(solve(T, signal, min_frequency=100), 180, 0.02)
    assert "also rings at 39 Hz, 180 Hz" in solve(T, signal, max_modes=1).warnings[0]


def test_an_empty_band_is_refused_with_limits_that_work():
    with pytest.raises(NoSolutionError, match="rings at 37 Hz") as refusal:
        solve(T, TAP, min_frequency=90, max_frequency=5)
    cures = dict(re.findall(r"(\w+) to ([\d.]+)", str(refusal.value)))
    assert_mode(solve(T, TAP, **cures))


@pytest.mark.parametrize(
    ("signal", "start", "warning"),
    [
        (2.5 + TAP + 9 * np.exp(-(((T - 0.5) / 0.002) ** 2)), 0.505, ""),
        (1e-6 * TAP, 0.5, ""),
        (TAP + 0.2 * T, 0.5, ""),
        (TAP + 0.1 * np.sin(math.tau * 50 * T), 0.5, "A tone at 50 Hz"),
        (TAP + ring(T - 2.5, amplitude=0.7), 0.5, "just after 2.4"),
        (TAP.clip(-2, 0.5), 0.5 + math.log(2) / 1.48, "clipped from 0.50"),
        (np.round(100 * TAP), 0.5, ""),
    ],
    ids=["blow", "tiny", "drift", "hum", "second blow", "clipped", "counts"],
)
def test_the_free_decay_is_found_in_a_record_as_it_was_taken(signal, start, warning):
    design = solve(T, signal)
    assert_mode(design)
    assert values(design)["fit_start"] == approx(start, abs=0.03)
    assert values(design)["modes_found"] == 1
    assert [warning in each for each in design.warnings] == [True] * bool(warning)


def test_a_clipped_stretch_is_never_fitted():
    with pytest.raises(InputError, match="clipped from") as refusal:
        solve(T, TAP.clip(-0.5, 0.5), stretch="whole")
    start = re.search(r"start to (\S+)", str(refusal.value))[1]
    assert_mode(solve(T, TAP.clip(-0.5, 0.5), stretch="whole", start=start))


def test_a_long_oversampled_file_is_fitted_whole_and_plotted_thin(tmp_path):
    t = np.arange(40_000) / 25_600
    rows = np.column_stack([t, ring(t - 0.1, 9, 0.2) + noise(0.05, len(t))])
    np.savetxt(path := tmp_path / "long.csv", rows, "%.4f", ",", header="t,CH1")
    design = linkwright.solve("ring-down", record=path)
    assert_mode(design, 9, 0.2)
    assert len(design.inputs.record) == len(t)
    assert values(design)["sample_rate"] == approx(25_600)
    assert any("rounded to 0.0001 s" in each for each in design.warnings)
    shown = curve(design, "Decay", "Record").y
    assert len(shown) <= 1400 and shown.max() == approx(rows[:, 1].max(), abs=1e-4)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Time (s),Accel (g)", "{t},{x}"),
        ("x [mm];time [ms]", "{x};{ms}"),
        ("Sample,Time,Voltage [mV]", "{n},{t},{x}"),
        ("Time,Accel\ns,g", "{t},{x}"),
        ("millis,value", "{ms},{x}"),
        ("timestamp,strain", "{date},{x}"),
        ("time,signal", "{t},{milli} mV"),
        ("", "{t} {x}"),
    ],
)
def test_the_signal_may_have_any_name_and_keeps_its_unit(tmp_path, header, row):
    t = T[:400]
    lines = [
        row.format(n=n, t=at, ms=n, date=1.7e9 + at, x=x, milli=1000 * x)
        for n, (at, x) in enumerate(zip(t, ring(t, amplitude=3), strict=True))
    ]
    (path := tmp_path / "tap.csv").write_text("\n".join([header, *lines]))
    found = values(linkwright.solve("ring-down", record=path))
    assert [found[k] for k in ("frequency", "decrement", "amplitude")] == approx([37, 0.04, 3])


def test_one_of_several_channels_must_be_chosen(tmp_path):
    rows = np.column_stack([T, TAP, ring(T, 60)])[:900]
    np.savetxt(
        path := tmp_path / "scope.csv", rows, "%.5f", ",", header="Time,CH1,CH2", comments=""
    )
    with pytest.raises(InputError, match="CH2"):
        linkwright.solve("ring-down", record=path)
    assert values(linkwright.solve("ring-down", record=f"{path}#signal=CH2"))[
        "frequency"
    ] == approx(60)


@pytest.mark.parametrize("lost", [1, 50])
def test_a_gap_is_placed_and_the_suggested_stretch_works(lost):
    kept = np.delete(np.arange(len(T)), range(2000, 2000 + lost))
    with pytest.raises(InputError, match=r"gap from 1\.999 s to 2\.0\d+ s, after row 2000") as gap:
        solve(T[kept], TAP[kept])
    assert_mode(
        solve(T[kept], TAP[kept], **dict(re.findall(r"(start|end) to (\S+)", str(gap.value))))
    )


@pytest.mark.parametrize(
    ("times", "message"),
    [
        (np.where(T < 2, T, 1.3 * T - 0.6), r"uneven, first at row 2002 \(2.0013 s\)"),
        (T + noise(1e-4), "uneven"),
        (T % 2, "runs back from 1.999 s to 0 s at row 2001"),
        (0 * T, "stands still"),
    ],
)
def test_bad_time_stamps_are_refused_with_the_place(times, message):
    with pytest.raises(InputError, match=message):
        solve(times, TAP)


@pytest.mark.parametrize(
    ("signal", "message"),
    [
        (0 * T + 3, "constant"),
        (noise(), "no oscillation"),
        (noise().cumsum(), "no oscillation"),
        (lfilter([1], [1, -0.9], noise()), "no oscillation"),
        (np.exp(-T) + noise(), "no oscillation"),
        (np.sin(99 * T) + noise(), "15.76 Hz does not decay"),
        (np.exp(T) * np.sin(99 * T), "15.76 Hz grows"),
    ],
    ids=["constant", "noise", "random walk", "filtered noise", "creep", "steady", "growing"],
)
def test_a_record_that_does_not_ring_down_is_refused(signal, message):
    with pytest.raises(NoSolutionError, match=message) as refusal:
        solve(T[:1500], signal[:1500])
    assert refusal.value.inputs == ("record",)


def test_dry_friction_shows_as_a_decrement_that_rises_as_the_swing_falls():
    design = solve(T, (1 - T / 4.4) * np.sin(math.tau * 37 * T) + noise(0.003))
    assert values(design)["modes_found"] == 1 and "dry friction" in design.warnings[0]
    found = curve(design, "Decrement by amplitude", "Windows")
    assert found.y == approx(1 / (4.4 * 37 * found.x), rel=0.1)  # the loss in a cycle is constant


def test_a_fit_reports_progress_and_can_be_cancelled():
    shares = []

    def listener(share, found):
        shares.append(share)
        if share > 0.9:
            raise progress.Cancelled

    with progress.listening(listener), pytest.raises(progress.Cancelled):
        solve(T, TAP)
    assert shares == sorted(shares) and len(set(shares)) > 3
