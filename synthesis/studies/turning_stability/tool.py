"""Chatter in turning, and the two remedies that Zaloga, Shapoval and Kolesnyk tried.

Their paper prints no equations, so this is the standard regenerative model.
"""

import math

import numpy as np

from geometry.base.arrays import Floats
from geometry.base.errors import InputError, NoSolutionError
from geometry.base.messages import Message, named
from geometry.base.units import (
    ANGULAR_ACCELERATION,
    FINE_LENGTH,
    FREQUENCY,
    INCH,
    LENGTH,
    RPM,
    SHAFT_SPEED,
    TORQUE,
    Quantity,
    Unit,
)
from synthesis.core import progress
from synthesis.core.design import Contours, Design, Figure
from synthesis.studies.magnification import magnification_figure
from synthesis.studies.turning_stability.inputs import (
    WIDTHS,
    Drive,
    Structure,
    TurningInputs,
)
from synthesis.studies.turning_stability.lobes import Machine
from synthesis.studies.turning_stability.plots import WIDTH_AXIS, Findings, presented
from synthesis.studies.turning_stability.regeneration import (
    MOST_CYCLES,
    Spindle,
    TooLong,
    entry,
    modulated_limit,
)
from synthesis.studies.turning_stability.scene import lathe_scene

CUTTING_SPEED = Quantity("speed", "m/s", Unit("m/min", 1 / 60), Unit("ft/min", 12 * INCH / 60))
_LEAST_DAMPING = 0.001
_MOST_MODES = 6
_MOST_SWING = 0.5
_MOST_TURNS = 200
"""In one period of the modulation."""


def _each_mode(inputs: TurningInputs, name: str) -> Floats:
    values, count = getattr(inputs, name), len(inputs.natural_frequencies)
    if len(values) not in (1, count):
        raise InputError.of(
            (name, "natural_frequencies"),
            f"it has {len(values)} values, and "
            + named("natural_frequencies")
            + f" has {count}. Give one for each mode, or one for all.",
        )
    return np.full(count, values, float)


def _machine(inputs: TurningInputs) -> tuple[Machine, Floats]:
    """With the shapes at the two ends of the added mass's seat."""
    if inputs.structure is Structure.ONE_MODE:
        modes = np.array(
            [[inputs.natural_frequency, inputs.modal_mass, inputs.damping_ratio, 1.0]]
        ).T
        seat = np.ones((2, 1))
    else:
        if not 1 <= len(inputs.natural_frequencies) <= _MOST_MODES:
            raise InputError.of("natural_frequencies", f"give 1 to {_MOST_MODES} values.")
        names = ("natural_frequencies", "modal_masses", "damping_ratios", "unbalance_shapes")
        modes = np.array([_each_mode(inputs, name) for name in names])
        near = _each_mode(inputs, "near_shapes")
        rocking = near * (-1) ** np.arange(len(near))
        far = rocking if inputs.far_shapes is None else _each_mode(inputs, "far_shapes")
        seat = np.array([near, far])
    at_mass = seat[0] + inputs.mass_position * (seat[1] - seat[0])
    hertz, masses, ratios, at_unbalance = modes
    mass, coefficient = inputs.added_mass, inputs.cutting_coefficient
    return Machine(math.tau * hertz, masses, ratios, at_unbalance, at_mass, mass, coefficient), seat


def _check_damping(inputs: TurningInputs, machine: Machine) -> None:
    if machine.damping_ratios.min() >= _LEAST_DAMPING:
        return
    name = "damping_ratio" if inputs.structure is Structure.ONE_MODE else "damping_ratios"
    omega = abs(max(machine.poles, key=lambda pole: pole.real / abs(pole)))
    raise NoSolutionError.of(
        name,
        "the machine has an undamped resonance, or all but, at "
        f"{FREQUENCY.show(omega / math.tau, digits=4)}. Unbalance drives it without bound at "
        f"{SHAFT_SPEED.show(omega, digits=4)}, and the lobes reach down to no width at all. "
        "Make " + named(name) + f" at least {_LEAST_DAMPING}; 0.03 is usual.",
    )


def _slowest_swing(machine: Machine, speed: float) -> float:
    return float(max(machine.omegas.max() / MOST_CYCLES, speed / _MOST_TURNS)) / math.tau


def _spindle(inputs: TurningInputs, machine: Machine) -> Spindle:
    speed = inputs.speed
    if inputs.drive is Drive.CONSTANT:
        return Spindle(speed)
    if inputs.modulation_amplitude > _MOST_SWING * speed * (1 + 1e-9):
        raise InputError.of(
            ("modulation_amplitude", "speed"),
            "the speed may swing by half of its mean at most. Make "
            + named("modulation_amplitude")
            + f" at most {SHAFT_SPEED.at_most(_MOST_SWING * speed)}.",
        )
    if inputs.modulation_frequency < (least := _slowest_swing(machine, speed)) * (1 - 1e-9):
        raise InputError.of(
            "modulation_frequency",
            "one swing would last too many turns or vibrations to follow. Make "
            + named("modulation_frequency")
            + f" at least {FREQUENCY.at_least(least)}.",
        )
    return Spindle(speed, inputs.modulation_amplitude, inputs.modulation_frequency)


def _modulated(machine: Machine, spindle: Spindle, points: int) -> tuple[float, Contours | None]:
    """The limit, and its map round this modulation if that is wanted."""
    if points == 1:
        raise InputError.of("map_points", "a map needs at least 2, and 0 leaves it out.")
    most = min(2 * spindle.amplitude, _MOST_SWING * spindle.mean)
    least = max(spindle.frequency / 2, _slowest_swing(machine, spindle.mean))
    amplitudes = np.linspace(most / 5, most, points)
    frequencies = np.linspace(least, 2 * spindle.frequency, points)
    spindles = [spindle, *(Spindle(spindle.mean, a, f) for f in frequencies for a in amplitudes)]
    limits: list[float] = []

    def tick(share: float) -> None:
        progress.report((len(limits) + share) / len(spindles))

    try:
        for each in spindles:
            limits.append(modulated_limit(machine, each, tick))
    except TooLong:
        raise NoSolutionError.of(
            "drive",
            "the search for the modulated limit meets vibrations too fast to follow through a "
            "turn or a swing. Set drive to constant.",
        ) from None
    grid = np.reshape(limits[1:], (points, points))
    return limits[0], Contours(amplitudes, frequencies, grid, WIDTH_AXIS) if points else None


def _warnings(inputs: TurningInputs, found: Findings) -> list[str]:
    warnings, spindle = [], found.spindle
    if not found.stable:
        advice = "Make the chip width at most " + LENGTH.at_most(found.limit * (1 - 1e-6)) + "."
        warnings.append(
            "The cut is unstable: it chatters, and the vibration grows until the tool leaves the "
            "work. " + (advice if found.limit > WIDTHS[0] else "The machine is too soft to cut.")
        )
    elif found.history.leaves_cut:
        warnings.append(
            "The cut is stable in the end, but first its vibration swells until the tool leaves "
            "the work. The history stops there. A narrower cut avoids that."
        )
    if spindle.amplitude and found.limit < 0.99 * found.constant_limit:
        warnings.append("This modulation lowers the limit: constant speed allows a wider cut.")
    if (torque := inputs.rotating_inertia * spindle.acceleration) > inputs.max_torque:
        most = spindle.amplitude * inputs.max_torque / torque
        warnings.append(
            Message("The swing needs {}, more than the drive can spare.", TORQUE.at_least(torque))
            + (f" It can swing by {SHAFT_SPEED.at_most(most)}." if most >= RPM else "")
        )
    for pole in found.machine.poles:
        if inputs.unbalance and abs(spindle.mean - abs(pole)) < spindle.amplitude - pole.real:
            warnings.append(
                f"The spindle runs in the resonance at {SHAFT_SPEED.show(abs(pole), digits=4)}, "
                "where only damping limits the vibration from unbalance."
            )
    return warnings


def design(inputs: TurningInputs) -> Design:
    machine, seat = _machine(inputs)
    _check_damping(inputs, machine)
    spindle, speed = _spindle(inputs, machine), inputs.speed
    constant, chatter, lobe = machine.limit(speed)
    limit, limit_map = constant, None
    if spindle.amplitude:
        limit, limit_map = _modulated(machine, spindle, inputs.map_points)
    history = entry(machine, spindle, inputs.chip_width, inputs.feed)
    found = Findings(inputs, machine, seat, spindle, constant, limit, limit_map, history)
    scene, factor = lathe_scene(found)
    plots, tables = presented(found, scene)
    forced, bare = (float(m.forced(speed, inputs.unbalance)[0]) for m in (machine, machine.bare))
    lowest = float(np.abs(machine.poles).min())
    figures = {
        "limit_width": Figure("Widest stable cut", limit, LENGTH),
        "stability_margin": Figure("Limit over chip width", limit / inputs.chip_width),
        "constant_speed_width": Figure("Limit at constant speed", constant, LENGTH),
        "bare_width": Figure("Limit with no remedy", machine.bare.limit(speed)[0], LENGTH),
        "floor_width": Figure("Limit at the worst speed", machine.floor[0], LENGTH),
        "floor_frequency": Figure(
            "Chatter at the worst speed", machine.floor[1] / math.tau, FREQUENCY
        ),
        "chatter_frequency": Figure("Chatter at this speed", chatter / math.tau, FREQUENCY),
        "lobe": Figure("Lobe number", lobe),
        "lowest_frequency": Figure("Lowest mode", lowest / math.tau, FREQUENCY),
        "forced_amplitude": Figure("Amplitude by unbalance", forced, FINE_LENGTH),
        "bare_amplitude": Figure("Amplitude, no added mass", bare, FINE_LENGTH),
        "cutting_speed": Figure("Cutting speed", speed * inputs.diameter / 2, CUTTING_SPEED),
    }
    if spindle.amplitude:
        peak = spindle.acceleration
        figures |= {
            "modulation_gain": Figure("Gain by modulation", limit / constant),
            "peak_acceleration": Figure("Spindle acceleration", peak, ANGULAR_ACCELERATION),
            "modulation_torque": Figure("Torque to swing", inputs.rotating_inertia * peak, TORQUE),
        }
    figures |= magnification_figure(factor)
    return Design(figures, scene, plots, tuple(_warnings(inputs, found)), tables=tables)
