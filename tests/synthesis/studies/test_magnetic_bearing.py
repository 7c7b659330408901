import math

import numpy as np
import pytest
from scipy import signal
from scipy.integrate import solve_ivp

import linkwright
from synthesis.core import progress
from synthesis.studies.magnetic_bearing import plots, response
from synthesis.studies.magnetic_bearing.inputs import MagneticBearingInputs
from synthesis.studies.magnetic_bearing.rotor import Rotor

BALANCED = {"eccentricity": 0, "skew": 0}
MASS, GAP, MAGNET, BIAS, MOTOR = 0.01242, 2e-4, 1e-6, 0.1, 6000
GAINS = (5.56078e5, 2.20846e7, 2.86434e8)


def solve(**given):
    return linkwright.solve("magnetic-bearing", **given)


def values(**given):
    return {name: figure.value for name, figure in solve(**given).figures.items()}


def pull(current, x):
    return MAGNET * (((BIAS + current) / (GAP - x)) ** 2 - ((BIAS - current) / (GAP + x)) ** 2)


def test_the_pump_has_its_inertias_poles_and_orbit():
    design = solve()
    inertia, polar = design.chosen["transverse_inertia"], design.chosen["polar_inertia"]
    assert (inertia, polar) == pytest.approx((6.89848e-7, 3.77816e-7), rel=1e-5, abs=0)
    assert MASS * 0.022**2 / inertia == pytest.approx(8.71392, 1e-5)
    shift, shift_j, tilt, tilt_j = (column.values for column in design.tables["poles"])
    assert [*shift, shift_j[2]] == pytest.approx([-5.56038e5, -19.8584, -19.8584, 10.9899], 1e-5)
    assert [*tilt, tilt_j[2]] == pytest.approx([-3.33623e6, -19.8585, -19.8585, 10.9897], 1e-5)
    assert design.figures["orbit_radius"].to("nm") == pytest.approx(0.723535, 1e-5)
    assert "531 kHz" in design.warnings[0]


def test_the_printed_inertias_give_the_dimensionless_groups():
    rotor = Rotor(solve(transverse_inertia=6.9e-7, polar_inertia=3.78e-7).inputs)
    drag = rotor.drag * 1.43875e-3 / rotor.inertia
    groups = (rotor.polar / rotor.inertia, MASS * 0.022**2 / rotor.inertia, drag)
    assert groups == pytest.approx((0.547826, 8.712, 4.46815e-4), 1e-5)


def test_a_step_of_1_g_has_its_check_values():
    design = solve(**BALANCED)
    found = {name: figure.value for name, figure in design.figures.items()}
    expected = {
        "peak_offset": 0.311847e-6,
        "peak_time": 45.9949e-3,
        "holding_current_a": -6.09201e-3,
        "holding_current_b": -6.09201e-3,
        "settling_time": 0.241415,
        "allowed_step": 12.8268 * 9.81,
        "saturated_time": 0,
    }
    assert {name: found[name] for name in expected} == pytest.approx(expected, 1e-5)
    assert found["peak_current"] == pytest.approx(6.342e-3, 1e-4)
    late = np.interp(0.4, design.scene.times, design.scene.series[0].values)
    assert abs(late) / found["peak_offset"] == pytest.approx(0.0017, abs=5e-5)


def test_a_small_release_overshoots_as_the_closed_form():
    found = values(start_offset=0.5, **BALANCED)
    assert (found["overshoot"], found["peak_time"]) == pytest.approx((0.160955, 0.0919863), 1e-5)
    assert found["saturated_time"] == 0


def test_a_lift_off_saturates_and_overshoots_more():
    design = solve(start_offset=100, **BALANCED)
    assert design.figures["overshoot"].value == pytest.approx(0.161488, 1e-5)
    assert design.figures["peak_current"].value == pytest.approx(BIAS)
    assert "overshoots the centre by 16.15 µm" in design.warnings[0]
    assert "saturate" in design.warnings[1]


def test_the_nonlinear_run_meets_the_closed_form_where_nothing_saturates():
    rotor = Rotor(MagneticBearingInputs(eccentricity=0, skew=0))
    run = response.integrated(rotor, hand_over=False)
    assert run.peak(lambda states: states[1].real, 0)[1] == pytest.approx(0.311847e-6, 1e-3)
    assert rotor.currents(run.at(run.times[-1:]))[0] == pytest.approx(-6.09201e-3, 1e-4)


def test_the_currents_invert_the_magnets_law_where_it_is_far_from_linear():
    assert 1 - 4 * MAGNET * BIAS**2 * 0.5 / GAP**2 / pull(0, GAP / 2) == pytest.approx(0.4375)
    rotor, state = Rotor(MagneticBearingInputs()), np.zeros((6, 1), complex)
    state[1], state[2] = GAP / 2, -GAP / 2 * rotor.shift.g1 / rotor.shift.g2
    assert pull(rotor.currents(state)[0, 0], GAP / 2) == pytest.approx(-MOTOR * GAP / 4)


def test_a_saturated_tilting_run_is_that_of_the_four_real_axes():
    a, b, ix, iz, spin, mus = 0.006, 0.011, 6.9e-7, 3.78e-7, 300 * math.pi, np.array([1, 1, 2, 2])
    design = solve(
        acceleration=80,
        moment=0.002,
        distance_a=6,
        distance_b=11,
        skew="0.002 rad",
        transverse_inertia=ix,
        polar_inertia=iz,
        velocity_time=1,
        position_time=1,
        estimate_gain=5,
        shift_rate=1,
        tilt_rate=2,
        bias_current=81,
    )
    tb = np.array([[1, 0, 0, -a], [0, 1, a, 0], [1, 0, 0, b], [0, 1, -b, 0]])
    motor = tb.T @ np.kron([[1.202, 0.798], [0.798, 1.202]], np.eye(2)) @ tb * MOTOR / 4
    masses, unit, bias = np.array([MASS, MASS, ix, ix]), math.sqrt(MASS / MOTOR), 0.081
    g2, g1, g0 = (2 + 5 * mus) / unit, (1 + 10 * mus) / unit**2, 6 * mus / unit**3
    drag = 0.91 * 0.056 * math.pi * 0.0078**2 * 0.022
    sizes = spin**2 * np.array([MASS * 4.27e-7, 0.002 * (ix - iz)])
    unbalance = np.kron(sizes, [1, -1j])

    def rates(time, state):
        w, q, v = state.reshape(3, 4)
        f0, x = motor @ q, tb @ q
        f0[2] += -iz * spin * v[3] - drag * (v[2] + spin * q[3])
        f0[3] += iz * spin * v[2] - drag * (v[3] - spin * q[2])
        wanted = np.linalg.solve(tb.T, masses * (-g2 * v - g1 * q - g0 * w) - f0)
        near, far = (GAP - x) ** -2, (GAP + x) ** -2
        bb, cc = 2 * bias * (near + far), (near - far) * bias**2 - wanted / MAGNET
        i = np.clip(-2 * cc / (bb + np.sqrt(bb**2 - 4 * (near - far) * cc)), -bias, bias)
        magnets = MAGNET * ((bias + i) ** 2 * near - (bias - i) ** 2 * far)
        loads = (unbalance * np.exp(1j * spin * time)).real + np.array([80 * MASS, 0, 0, 0.002])
        return np.concatenate([q, v, (f0 + tb.T @ magnets + loads) / masses])

    s, times = 1j * spin, design.scene.times
    whirl = unbalance / masses / (s**3 + g2 * s**2 + g1 * s + g0)
    start = np.concatenate([whirl, s * whirl, s * s * whirl]).real
    run = solve_ivp(rates, times[[0, -1]], start, t_eval=times, rtol=1e-7, atol=1e-14)
    expected = tb @ run.y[4:8]
    found = np.array([column.values for column in design.scene.series[:4]])
    assert design.figures["saturated_time"].value > 0
    assert found == pytest.approx(expected, abs=2e-3 * np.abs(expected).max())


def test_shaking_gives_the_amplitude_of_the_transfer_function():
    s = 100j * math.pi
    expected = 9.81 * abs(s / np.polyval([1, *GAINS], s))
    assert values(event="shaking", **BALANCED)["peak_offset"] == pytest.approx(expected, 1e-5)


def test_weak_magnets_act_as_a_linear_plant_says():
    loop = plots.mistaken(Rotor(MagneticBearingInputs()), mass=2, magnets=0.5, motor=2)
    controller = MASS * np.array([0, *GAINS]) + [0, 0, MOTOR, 0]
    plant = np.array([2 * MASS, 0, -2 * MOTOR, 0])
    times = np.linspace(0, 0.4, 50)
    _, expected = signal.step(([2 * MASS, 0], plant + 0.5 * controller), T=times)
    assert loop.step(times) == pytest.approx(expected, abs=1e-4 * expected.max())


def test_the_loop_turns_unstable_where_hurwitz_says():
    edge = (math.sqrt(0.2 * 35 / 2) - 1 / 35) / 0.2  # (2 / T) (1 / T + h mu)² = mu
    assert values(estimate_gain=1.01 * edge, acceleration=0.01, speed=0)["decay_rate"] > 0
    with pytest.raises(linkwright.NoSolutionError, match="unstable"):
        solve(estimate_gain=0.99 * edge, acceleration=0.01, speed=0)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"estimate_gain": 1}, "controller is unstable"),
        ({"acceleration": 170, **BALANCED}, "touches bearing A after .* saturated"),
        ({"moment": 0.05, "distance_b": 12}, "touches bearing B"),
        ({"start_offset": 140, **BALANCED}, "touches bearing A after"),
        ({"start_offset": 170, **BALANCED}, "touches bearing A from the start"),
        ({"event": "shaking", "acceleration": 400}, "touches bearing"),
        ({"magnet_constant": 0.001, "bias_current": 1, "estimate_gain": 0.01}, "unstable"),
    ],
)
def test_a_refusal_names_its_cause_and_values_that_work(given, words):
    with pytest.raises(linkwright.NoSolutionError, match=words) as caught:
        solve(**given)
    advice = str(caught.value).partition("held with ")[2].removesuffix(".")
    changes = dict(change.split(" = ") for change in advice.split(" and "))
    assert tuple(changes) == caught.value.inputs
    assert values(**given | changes)["peak_offset"] < 0.8 * GAP


def test_a_saturated_run_can_be_cancelled():
    def cancel(share, found):
        raise progress.Cancelled

    with progress.listening(cancel), pytest.raises(progress.Cancelled):
        solve(event="shaking", acceleration=163)


def test_the_rotor_moves_by_the_stated_magnification():
    design = solve(moment=0.002, skew=0.1)
    factor, scene = design.figures["magnification"].value, design.scene
    shown = scene.parts[0].poses @ [0.009, 0, 0, 1]
    bx, by = (column.values for column in scene.series[2:4])
    assert shown[:, 1:3] == pytest.approx(factor * np.column_stack([by, -bx]), abs=3e-5)
    assert factor > 1 and f"× {factor:g}" in scene.remark
