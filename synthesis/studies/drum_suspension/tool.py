"""An unbalanced drum in a tank on springs and dampers (Drach, Royzman, Tkachuk and Goroshko)."""

import math
from dataclasses import replace

import numpy as np
from scipy import linalg

from geometry.base.arrays import Floats, Points
from geometry.base.errors import InputError, NoSolutionError
from geometry.base.messages import Message
from geometry.base.units import (
    FORCE,
    FREQUENCY,
    GRAVITY,
    LENGTH,
    POWER,
    SHAFT_SPEED,
    SHARE,
    STIFFNESS,
)
from geometry.scene.scene import Column, Scene
from synthesis.core.design import Axis, Curve, Design, Figure, Plot
from synthesis.core.proportion import Size, out_of_scale
from synthesis.studies.drum_suspension.inputs import FARTHEST, DrumInputs, Layout, Show
from synthesis.studies.drum_suspension.machine import Machine, reach
from synthesis.studies.drum_suspension.run_up import (
    TURNS,
    RunUp,
    campbell_plot,
    frequency_table,
    turn_plots,
)
from synthesis.studies.drum_suspension.scene import drum_scene
from synthesis.studies.magnification import magnification, magnification_figure, remarking, stating
from synthesis.studies.quantities import FINE_ANGLE

_FREEDOMS = ("sideways", "axial", "vertical", *TURNS)
_ON_RESONANCE = 2e-3
"""A speed within this share of an undamped resonance is taken to be on it."""
_ROOM = 0.06
"""How far the tank is shown to move, in diameters."""


def _check_tables(inputs: DrumInputs) -> None:
    for name, rows in (("springs", inputs.springs), ("dampers", inputs.dampers)):
        for number, row in enumerate(rows, 1):
            if min(row[3:]) < 0:
                raise InputError.of(name, f"row {number} has a rate below 0. Use 0 or more.")
            if max(map(abs, row[:3])) > FARTHEST:
                raise InputError.of(
                    name,
                    f"row {number} lies too far from the tank's mass centre. Keep x, y and z "
                    "within " + LENGTH.amount(FARTHEST) + " of it.",
                )


def _chief_freedom(machine: Machine, shape: Floats | Points) -> str:
    return _FREEDOMS[np.argmax(np.diag(machine.mass) * np.abs(shape) ** 2)]


def _check_held(inputs: DrumInputs, machine: Machine) -> None:
    squares, shapes = linalg.eigh(machine.stiffness, machine.mass)
    if squares[0] > max(1e-12 * squares[-1], 1e-9):
        return
    loose = f"next to nothing holds the tank in its {_chief_freedom(machine, shapes[:, 0])} motion"
    if inputs.layout is Layout.TABLE:
        raise InputError.of(
            "springs",
            f"{loose}. Give three or more that are not in one line, each with some stiffness "
            "along every axis, such as " + STIFFNESS.amount(2e3) + ".",
        )
    raise InputError.of(
        ("spring_span", "spring_depth"),
        Message(
            "{}. Spread the springs and even out their stiffness: try {spring_span} {}, "
            "{spring_depth} {}, and {} for {stiffness_x}, {stiffness_y} and {stiffness_z}.",
            loose,
            LENGTH.amount(0.5),
            LENGTH.amount(0.3),
            STIFFNESS.amount(4e3),
        ),
    )


def _check_resonance(inputs: DrumInputs, machine: Machine) -> None:
    unbounded = machine.unbounded_speeds
    if not (np.abs(inputs.speed / unbounded - 1) < _ON_RESONANCE).any():
        return
    step = 1.1 if inputs.speed < 1000 * SHAFT_SPEED.metric.size else 1 / 1.1
    clear = inputs.speed * step
    while (np.abs(clear / unbounded - 1) < 0.04).any():
        clear *= step
    raise NoSolutionError.of(
        "speed",
        f"{SHAFT_SPEED.show(inputs.speed, digits=4)} is an undamped resonance, where the motion "
        f"grows without limit. Make speed {SHAFT_SPEED.show(clear, digits=3)}, or add damping "
        "that works on this mode.",
    )


def _figures(inputs: DrumInputs, run: RunUp, motion: Points, force: Points) -> dict[str, Figure]:
    machine, speed = run.machine, inputs.speed
    exciting, passed = inputs.unbalance * speed**2, float(reach(force))
    figures = {
        "rim_motion": Figure("Rim motion", float(machine.rim_motion(motion)), LENGTH),
        "cabinet_force": Figure("Cabinet force", passed, FORCE),
        "exciting_force": Figure("Force of the unbalance", exciting, FORCE),
        "transmissibility": Figure("Share of force passed on", passed / exciting, SHARE),
    }
    if not (machine.unbounded_speeds < speed).any():
        (widest, hardest), (where, _) = (row.tolist() for row in run.peaks)
        figures |= {
            "peak_rim_motion": Figure("Run-up peak rim motion", widest, LENGTH),
            "speed_at_peak": Figure("Speed at peak motion", where, SHAFT_SPEED),
            "peak_cabinet_force": Figure("Run-up peak force", hardest, FORCE),
        }
    for axis, size in zip("xyz", np.abs(motion[:3]).tolist(), strict=True):
        figures[f"amplitude_{axis}"] = Figure(f"Amplitude {axis}", size, LENGTH)
    for turn, axis, size in zip(TURNS, "xyz", np.abs(motion[3:]).tolist(), strict=True):
        figures[turn] = Figure(f"{turn.capitalize()}, about {axis}", size, FINE_ANGLE)
    for axis, size in zip("xyz", np.abs(force).tolist(), strict=True):
        figures[f"force_{axis}"] = Figure(f"Cabinet force {axis}", size, FORCE)
    power = speed**2 / 2 * np.vdot(motion, machine.damping @ motion).real
    return figures | {
        "damper_power": Figure("Power into the dampers", float(power), POWER),
        "static_sag": Figure("Sag under its weight", _sag(machine), LENGTH),
    }


def _sag(machine: Machine) -> float:
    return float(np.linalg.solve(machine.stiffness, GRAVITY * machine.mass[:, 2])[2])


def _warnings(inputs: DrumInputs, run: RunUp, rim_motion: float) -> list[str]:
    warnings, unbounded = [], run.machine.unbounded_speeds
    if len(met := unbounded[unbounded <= run.speeds[-1]]):
        speeds = ", ".join(dict.fromkeys(SHAFT_SPEED.show(speed, digits=4) for speed in met))
        warnings.append(
            f"There is an undamped resonance at {speeds}: no damper works on that motion, so it "
            "grows without limit. The plots have a gap there."
        )
    passes_one = (unbounded < inputs.speed).any()
    widest, where = (rim_motion, inputs.speed) if passes_one else (row[0] for row in run.peaks)
    if widest > 0.1 * inputs.tank_diameter:
        warnings.append(
            f"At {SHAFT_SPEED.show(where, digits=4)} the rim moves by more than a tenth of the "
            "tank's diameter. The model is for small motions, so take that as a rough figure."
        )
    sag, tank = (
        Size("the sag", _sag(run.machine)),
        Size("the tank's diameter", inputs.tank_diameter),
    )
    warnings += out_of_scale(sag, tank, 1, "Stiffer springs sag less.")
    if inputs.polar_inertia > 2.001 * inputs.transverse_inertia:
        warnings.append("No real drum has a polar inertia of over twice its transverse inertia.")
    if 2 * max(inputs.tank_inertia) > 1.001 * sum(inputs.tank_inertia):
        warnings.append("No real tank has one inertia above the sum of the other two.")
    return warnings


def _offset_plot(inputs: DrumInputs) -> list[Plot]:
    """The paper's design rule: a drum that is centred on its suspension does not tilt it."""
    span = min(max(inputs.tank_length / 2, abs(inputs.drum_offset)), 1.0)
    offsets, tilts = np.linspace(-span, span, 21), []
    for offset in offsets:
        machine = Machine.of(inputs.model_copy(update={"drum_offset": offset}))
        tilts.append(np.abs(machine.motion(np.array([inputs.speed]))[0, 3:]))
    rows = zip(TURNS, np.transpose(tilts), strict=True)
    curves = tuple(Curve(turn, offsets, row, timed=False) for turn, row in rows)
    axes = Axis("Drum offset", LENGTH), Axis("Amplitude", FINE_ANGLE)
    return [Plot("Resonances", "Tilt by drum offset", *axes, curves, inputs.drum_offset)]


def _mode_scene(inputs: DrumInputs, machine: Machine, shape: Points, omega: float) -> Scene:
    # The first frame, which a still picture shows, has the chief freedom at its extreme.
    chief = shape[_FREEDOMS.index(_chief_freedom(machine, shape))]
    size = _ROOM * inputs.tank_diameter / machine.rim_motion(shape) * abs(chief) / chief
    hertz = FREQUENCY.show(omega / math.tau, digits=4)
    text = f"Mode {inputs.mode_number}, {hertz}, chiefly {_chief_freedom(machine, shape)}"
    return remarking(drum_scene(inputs, size * shape, 1.0, omega), f"{text}; size arbitrary")


def design(inputs: DrumInputs) -> Design:
    if inputs.layout is Layout.TABLE:
        _check_tables(inputs)
    machine, speeds = Machine.of(inputs), np.array([inputs.speed])
    _check_held(inputs, machine)
    _check_resonance(inputs, machine)
    motions = machine.motion(speeds)
    motion, force = motions[0], machine.force(speeds, motions)[0]
    run, modes = RunUp.of(machine, inputs.speed), machine.modes(inputs.speed)

    figures = _figures(inputs, run, motion, force)
    for n, (omega, shape) in enumerate(zip(modes.frequencies, modes.shapes, strict=True), 1):
        label = f"Mode {n}, {_chief_freedom(machine, shape)}"
        figures[f"frequency_{n}"] = Figure(label, float(omega) / math.tau, FREQUENCY)

    running = inputs.show is Show.RUNNING
    centre = np.array(inputs.drum_centre)
    turn = turn_plots(centre, inputs.speed, motion, force, timed=running)
    if running:
        factor = magnification(figures["rim_motion"].value, _ROOM * inputs.tank_diameter)
        figures |= magnification_figure(factor)
        series = tuple(Column(f"force {c.label}", FORCE, c.y) for c in turn[-1].curves)
        scene = stating(drum_scene(inputs, motion, factor, inputs.speed), factor)
        scene = replace(scene, series=series)
    else:
        index = inputs.mode_number - 1
        scene = _mode_scene(inputs, machine, modes.shapes[index], float(modes.frequencies[index]))

    frequencies = frequency_table(machine, run.speeds[-1])
    plots = [*run.plots(), campbell_plot(frequencies, inputs.speed), run.clearance_plot()]
    # Moving the drum moves the resonances, and an undamped one might then meet this speed.
    plots += [] if len(machine.unbounded_speeds) else _offset_plot(inputs)
    tables = {
        "response": run.table(),
        "frequencies": frequencies,
        "critical-speeds": (Column("speed", SHAFT_SPEED, machine.critical_speeds),),
    }
    warnings = _warnings(inputs, run, figures["rim_motion"].value)
    return Design(figures, scene, (*plots, *turn), tuple(warnings), tables=tables)
