"""How a hydraulic ram rings on its oil after a sudden load, and how soon it settles."""

import math

import numpy as np

from geometry.base.errors import InputError, NoSolutionError
from geometry.base.messages import Message, named
from geometry.base.units import (
    DAMPING,
    FINE_LENGTH,
    FORCE,
    FREQUENCY,
    LENGTH,
    RATE,
    SLOW_SPEED,
    STIFFNESS,
    TIME,
)
from geometry.scene.scene import FRAMES, Column
from synthesis.core.design import Design, Figure
from synthesis.studies.hydraulic_drive import plots
from synthesis.studies.hydraulic_drive.inputs import HydraulicDriveInputs, Springs
from synthesis.studies.hydraulic_drive.ram import LEAST_DAMPING, Ram
from synthesis.studies.hydraulic_drive.scene import ROOM, drive_scene
from synthesis.studies.magnification import magnification, magnification_figure, stating
from synthesis.studies.quantities import PRESSURE

_AUTO_CYCLES, _MOST_CYCLES = 16, 45
_POSITIONS = 0.5 - 0.48 * np.cos(np.linspace(0, math.pi, 33))
"""Closest at the ends, where the stiffness changes fastest."""
_SHORTEST_COLUMN = 1e-3
"""As a share of the stroke."""


def _ram(inputs: HydraulicDriveInputs) -> Ram:
    columns = inputs.columns(inputs.position) / inputs.stroke
    if inputs.springs is Springs.VOLUMES and columns.min() < _SHORTEST_COLUMN:
        side, limit = (("supply", "least 0.01"), ("return", "most 0.99"))[columns.argmin()]
        dead_volume = f"{side}_dead_volume"
        raise InputError.of(
            ("position", dead_volume),
            f"the piston leaves next to no oil on the {side} side. Make position at {limit}, or "
            "give a " + named(dead_volume) + ".",
        )
    ram = inputs.ram(inputs.position)
    if ram.settles:
        return ram
    critical, unit = ram.critical_friction, 2 * ram.mass * ram.natural
    if ram.friction < critical - LEAST_DAMPING * unit:
        cause = (
            "the ram self-excites, because friction falls with speed faster than leakage can damp "
            "it. Its motion grows at any friction below " + DAMPING.amount(critical, 4)
        )
    else:
        cause = (
            f"the ram has no damping, so it would ring at {ram.natural / math.tau:.4g} Hz for "
            "ever, and its resonance has no finite height"
        )
    enough = DAMPING.at_least(max(critical + 1e-3 * unit, critical / 1.1))
    raise NoSolutionError.of(
        "viscous_friction", Message("{}. Make {viscous_friction} at least {}.", cause, enough)
    )


def _duration(inputs: HydraulicDriveInputs, ram: Ram) -> float:
    period = math.tau / (ram.root.imag or ram.natural)
    if inputs.duration is None:
        return float(np.clip(min(-5 / ram.root.real, _AUTO_CYCLES * period), 1e-6, 1000))
    if ram.rings and inputs.duration > max(_MOST_CYCLES * period, 1e-6):
        raise InputError.of(
            "duration",
            f"more than {_MOST_CYCLES} cycles of ringing cannot be drawn. Make duration at most "
            f"{TIME.at_most(max(_MOST_CYCLES * period, 1e-6))}, or auto.",
        )
    return inputs.duration


def _figures(inputs: HydraulicDriveInputs, ram: Ram) -> dict[str, Figure]:
    decay, shares = -ram.root.real, ram.decay_shares
    figures = {
        "frequency": Figure("Ringing frequency", ram.root.imag / math.tau, FREQUENCY),
        "settling_time": Figure("Settling time, to 2%", math.log(50) / decay, TIME),
        "deflection": Figure("Deflection of the oil", inputs.load / ram.stiffness, FINE_LENGTH),
        "speed_loss": Figure("Steady loss of speed", inputs.load * ram.yielding, SLOW_SPEED),
        "natural_frequency": Figure("Undamped frequency", ram.natural / math.tau, FREQUENCY),
        "decay_rate": Figure("Decay rate", decay, RATE),
    }
    if ram.rings:
        figures["decrement"] = Figure("Logarithmic decrement", ram.decrement)
        figures["creep_rate"] = Figure("Creep rate", abs(ram.roots[0].real), RATE)
    figures |= {
        "supply_decay": Figure("Decay by supply leakage", shares[0], RATE),
        "return_decay": Figure("Decay by return leakage", shares[1], RATE),
        "friction_decay": Figure("Decay by friction", shares[2], RATE),
        "critical_friction": Figure("Critical friction", ram.critical_friction, DAMPING),
        "supply_stiffness": Figure("Supply stiffness", ram.stiffnesses[0], STIFFNESS),
        "return_stiffness": Figure("Return stiffness", ram.stiffnesses[1], STIFFNESS),
    }
    if inputs.springs is Springs.VOLUMES:
        softest = inputs.softest_position
        lowest = inputs.ram(softest).natural / math.tau
        figures["softest_position"] = Figure("Softest position", softest)
        figures["lowest_frequency"] = Figure("Frequency where softest", lowest, FREQUENCY)
    return figures


def _warnings(ram: Ram, along: dict[float, Ram]) -> list[str]:
    warnings = []
    if not ram.rings:
        warnings.append("The ram is damped too heavily to ring. It creeps to its new speed.")
    if unsettled := [position for position, other in along.items() if not other.settles]:
        first, last = (f"{p:.2f}" for p in (unsettled[0], unsettled[-1]))
        warnings.append(
            f"The ram settles here, but self-excites at some positions from {first} to {last} of "
            "the stroke. The plots leave those out."
        )
    return warnings


def design(inputs: HydraulicDriveInputs) -> Design:
    ram = _ram(inputs)
    duration = _duration(inputs, ram)
    unit_step = ram.step(duration, FRAMES)
    compliance, room = float(np.abs(unit_step[0]).max()), ROOM * inputs.stroke
    if inputs.load * compliance > room:
        raise NoSolutionError.of(
            "load",
            "it pushes the ram back by "
            + LENGTH.amount(inputs.load * compliance, 4)
            + f" in the time shown. That is over {ROOM:.0%} of the stroke, and no small "
            "vibration. Make load at most " + FORCE.at_most(room / compliance) + ".",
        )
    travel, speed, supply, back = inputs.load * unit_step
    series = (
        Column("travel", FINE_LENGTH, travel),
        Column("speed", SLOW_SPEED, speed),
        Column("supply pressure", PRESSURE, supply),
        Column("return pressure", PRESSURE, back),
    )
    factor = magnification(inputs.load * compliance, room)
    scene = stating(drive_scene(inputs, duration, series, factor), factor)
    positions = _POSITIONS if inputs.springs is Springs.VOLUMES else ()
    along = {float(position): inputs.ram(position) for position in positions}
    tables = {"response": plots.response_table(ram)}
    if along:
        tables["stroke"] = plots.stroke_table(along)
    swing = Figure("Greatest pressure change", inputs.load * ram.peak_pressure(duration), PRESSURE)
    return Design(
        figures=_figures(inputs, ram) | {"peak_pressure": swing} | magnification_figure(factor),
        scene=scene,
        plots=(
            *plots.step_plots(scene),
            *plots.response_plots(ram),
            *plots.stroke_plots(inputs, along),
            *plots.damping_plots(ram),
        ),
        warnings=tuple(_warnings(ram, along)),
        chosen={"duration": duration},
        tables=tables,
    )
