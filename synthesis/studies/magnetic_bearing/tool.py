"""A rotor held by two active magnetic bearings: how far it moves, and at what current."""

import math

import numpy as np

from geometry.base.units import ACCELERATION, FINE_LENGTH, FREQUENCY, RATE, SHARE, TIME
from geometry.scene.scene import FRAMES, Column
from synthesis.core.design import Design, Figure
from synthesis.studies.magnetic_bearing import advice, plots, response
from synthesis.studies.magnetic_bearing.inputs import CURRENT, Event, MagneticBearingInputs
from synthesis.studies.magnetic_bearing.response import Run
from synthesis.studies.magnetic_bearing.rotor import Rotor
from synthesis.studies.magnetic_bearing.scene import bearing_scene, room
from synthesis.studies.magnification import magnification, magnification_figure, stating

_AMPLIFIER_BAND = 1e4
"""In Hz. Few amplifiers and sensors follow a faster loop."""
_TIMING = 1e-9
"""A peak is flat, so its time is known only to the root of this precision in its size."""


def _run(inputs: MagneticBearingInputs) -> tuple[Rotor, Run]:
    for motion, loop in zip(("shift", "tilt"), Rotor.loops(inputs), strict=True):
        if not loop.stable:
            hertz = FREQUENCY.show(abs(loop.poles[-1].imag) / math.tau, digits=3)
            cause = f"the controller is unstable: a {motion} of the rotor swings at {hertz}"
            raise advice.refusal(inputs, f"{cause} and never dies away", advice.STEADYING)
    rotor = Rotor(inputs)
    try:
        return rotor, response.follow(rotor)
    except response.Lost as lost:
        raise advice.refusal(inputs, str(lost), advice.HOLDING) from None


def _settling_time(rotor: Rotor, run: Run) -> float:
    """When the departure from the steady motion last exceeds 2% of its greatest."""
    times = run.times
    steady = np.vstack([waves.at(times) for waves in rotor.steady])
    left = response.farthest(rotor, run.at(times) - steady)
    if left.max() < 1e-12 * rotor.limit:
        return 0.0
    band = 0.02 * left.max()
    last = np.flatnonzero(left > band)[-1]
    if times[last] > 0.95 * times[-1]:  # it still rings, so follow its envelope
        tail = left[times > 0.95 * times[-1]].max()
        return float(times[-1] + math.log(tail / band) / min(rotor.shift.decay, rotor.tilt.decay))
    return float(np.interp(band, left[[last + 1, last]], times[[last + 1, last]]))


def _event_figures(rotor: Rotor, run: Run) -> dict[str, Figure]:
    inputs = rotor.inputs
    when, peak = run.peak(lambda states: response.farthest(rotor, states), inputs.speed, _TIMING)
    _, current = run.peak(lambda states: np.abs(rotor.currents(states)).max(axis=0), inputs.speed)
    figures = {
        "peak_offset": Figure("Greatest offset", peak, FINE_LENGTH),
        "peak_current": Figure("Greatest control current", current, CURRENT),
    }
    if inputs.event is Event.LIFT_OFF:
        when, beyond = run.peak(lambda states: -states[1].real, inputs.speed, _TIMING)
        figures["overshoot"] = Figure("Overshoot", max(beyond, 0) / inputs.start_offset, SHARE)
    if inputs.event is not Event.SHAKING:
        label = "Time of the overshoot" if "overshoot" in figures else "Time of the peak"
        figures["peak_time"] = Figure(label, when, TIME)
        if run.recovers:
            settling = _settling_time(rotor, run)
            figures["settling_time"] = Figure("Settling time, to 2%", settling, TIME)
    if inputs.event is Event.LOAD_STEP:
        held = np.zeros((6, 1), complex)
        held[[0, 3], 0] = [waves.sizes[1] for waves in rotor.steady]
        a, _, b, _ = rotor.currents(held)[:, 0]
        figures["holding_current_a"] = Figure("Holding current at A", a + 0.0, CURRENT)
        figures["holding_current_b"] = Figure("Holding current at B", b + 0.0, CURRENT)
    return figures | {"saturated_time": Figure("Time in saturation", run.saturated, TIME)}


def _loop_figures(rotor: Rotor) -> dict[str, Figure]:
    inputs, shift = rotor.inputs, rotor.shift
    arms = (inputs.distance_a, inputs.distance_b)
    capacity = rotor.pull / inputs.air_gap**2 * sum(arms) / max(arms) / inputs.mass
    fast_shift, fast_tilt = (np.abs(loop.poles).max() / math.tau for loop in (shift, rotor.tilt))
    orbit = abs(rotor.steady[0].sizes[0]) * inputs.speed
    return {
        "orbit_radius": Figure("Unbalance orbit radius", orbit, FINE_LENGTH),
        "allowed_step": Figure(
            "Largest step allowed", inputs.max_offset / shift.step_peak, ACCELERATION
        ),
        "acceleration_capacity": Figure("Most the magnets hold", capacity, ACCELERATION),
        "decay_rate": Figure("Slow pole's decay rate", shift.decay, RATE),
        "ringing_frequency": Figure(
            "Slow pole's frequency", abs(shift.poles[-1].imag) / math.tau, FREQUENCY
        ),
        "shift_bandwidth": Figure("Fast pole of shift", fast_shift, FREQUENCY),
        "tilt_bandwidth": Figure("Fast pole of tilt", fast_tilt, FREQUENCY),
    }


def _warnings(rotor: Rotor, run: Run, figures: dict[str, Figure]) -> list[str]:
    inputs, warnings = rotor.inputs, []
    offset, verb = figures["peak_offset"].value, "moves off centre"
    if inputs.event is Event.LIFT_OFF:
        offset, verb = figures["overshoot"].value * inputs.start_offset, "overshoots the centre"
    if offset > inputs.max_offset:
        warnings.append(
            f"The rotor {verb} by "
            + FINE_LENGTH.amount(offset, 4)
            + ", more than the "
            + FINE_LENGTH.amount(inputs.max_offset)
            + " allowed."
        )
    if not run.recovers:
        warnings.append(
            "The currents keep saturating. The rotor stays clear for the time shown, but may "
            "touch later. Raise the bias current."
        )
    elif run.saturated:
        warnings.append(
            f"The currents saturate for {1000 * run.saturated:.3g} ms. The plots of frequency, "
            "gains and robustness assume that they do not."
        )
    fastest = max(figures[f"{motion}_bandwidth"].value for motion in ("shift", "tilt"))
    if fastest > _AMPLIFIER_BAND:
        warnings.append(
            f"The fastest pole is at {fastest / 1000:.0f} kHz, which needs nearly ideal sensors "
            "and amplifiers. A lower estimate gain slows it."
        )
    return warnings


def design(inputs: MagneticBearingInputs) -> Design:
    rotor, run = _run(inputs)
    duration = float(run.times[-1])
    states = run.at(np.linspace(0, duration, FRAMES))
    offsets, currents, axes = rotor.axes(states)[0], rotor.currents(states), plots.AXES
    series = (
        *(Column(f"offset {k}", FINE_LENGTH, row) for k, row in zip(axes, offsets, strict=True)),
        *(Column(f"current {k}", CURRENT, row) for k, row in zip(axes, currents, strict=True)),
    )
    figures = _event_figures(rotor, run) | _loop_figures(rotor)
    factor = magnification(figures["peak_offset"].value, 0.8 * room(inputs))
    scene = stating(bearing_scene(rotor, run, states, series, factor), factor)
    return Design(
        figures=figures | magnification_figure(factor),
        scene=scene,
        plots=(
            *plots.event_plots(rotor, run, scene),
            *plots.response_plots(rotor),
            *plots.gain_plots(inputs),
            *plots.robustness_plots(rotor),
        ),
        warnings=tuple(_warnings(rotor, run, figures)),
        chosen={"transverse_inertia": rotor.inertia, "polar_inertia": rotor.polar},
        tables={"response": plots.response_table(rotor), "poles": plots.pole_table(rotor)},
    )
