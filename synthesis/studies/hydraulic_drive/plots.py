"""The ram's response to a step and to a harmonic force, and how its ringing can be changed."""

import math
from dataclasses import replace

import numpy as np

from geometry.base.arrays import Floats, Points
from geometry.base.units import (
    DAMPING,
    FINE_LENGTH,
    FREQUENCY,
    MODULUS,
    NUMBER,
    RATE,
    SLOW_SPEED,
    STIFFNESS,
)
from geometry.scene.scene import Column, Scene
from synthesis.core.design import Axis, Curve, Plot, time_plot
from synthesis.studies.frequency_response import compliance_plots, size_and_phase, with_peaks
from synthesis.studies.hydraulic_drive.inputs import LEAKAGE, HydraulicDriveInputs
from synthesis.studies.hydraulic_drive.ram import Ram
from synthesis.studies.quantities import COMPLIANCE, PRESSURE


def step_plots(scene: Scene) -> list[Plot]:
    travel, speed, supply, back = (column.values for column in scene.series)
    group, pressures = "Load step", {"supply": supply, "return": back}
    return [
        time_plot(group, "Change of travel", Axis("Travel", FINE_LENGTH), scene, {"": travel}),
        time_plot(group, "Change of speed", Axis("Speed", SLOW_SPEED), scene, {"": speed}),
        time_plot(group, "Change of pressure", Axis("Pressure", PRESSURE), scene, pressures),
    ]


def _compliance(ram: Ram) -> tuple[Floats, Points]:
    """Frequencies in Hz, and the ram's motion per force at each."""
    omegas = ram.natural * np.geomspace(0.1, 5, 240)
    if ram.rings:
        omegas = with_peaks(omegas, np.array([ram.root.imag]), np.array([ram.root.real]), 121)
    return omegas / math.tau, ram.compliance(omegas)


def response_table(ram: Ram) -> tuple[Column, ...]:
    hertz, values = _compliance(ram)
    return Column("frequency", FREQUENCY, hertz), *size_and_phase("compliance", COMPLIANCE, values)


def response_plots(ram: Ram) -> list[Plot]:
    return compliance_plots("Compliance", *_compliance(ram))


def stroke_table(along: dict[float, Ram]) -> tuple[Column, ...]:
    rams = along.values()
    return (
        Column("position", NUMBER, np.array(list(along))),
        Column("stiffness", STIFFNESS, np.array([ram.stiffness for ram in rams])),
        Column("undamped frequency", FREQUENCY, np.array([ram.natural for ram in rams]) / math.tau),
        Column("critical friction", DAMPING, np.array([ram.critical_friction for ram in rams])),
    )


def stroke_plots(inputs: HydraulicDriveInputs, along: dict[float, Ram]) -> list[Plot]:
    ringing = {position: ram for position, ram in along.items() if ram.settles and ram.rings}
    if not ringing:
        return []
    positions, gaps = np.array(list(ringing)), len(ringing) < len(along)
    hertz = np.array([ram.root.imag / math.tau for ram in ringing.values()])
    decrements = np.array([ram.decrement for ram in ringing.values()])
    moduli = inputs.bulk_modulus * np.geomspace(0.05, 1.5, 40)
    wall = 1 / inputs.effective_modulus - 1 / inputs.bulk_modulus
    softening = 1 / (1 / moduli + wall) / inputs.effective_modulus
    aired = Curve(
        "", moduli, inputs.ram(inputs.position).natural / math.tau * softening**0.5, False
    )
    group, x, y = "Stroke and oil", Axis("Position"), Axis("Frequency", FREQUENCY)
    by_place = [(Curve("", positions, values, False, dots=gaps),) for values in (hertz, decrements)]
    oil = Axis("Bulk modulus", MODULUS)
    return [
        Plot(group, "Ringing along the stroke", x, y, by_place[0], inputs.position),
        Plot(group, "Damping along the stroke", x, Axis("Decrement"), by_place[1], inputs.position),
        Plot(group, "Undamped, by bulk modulus", oil, y, (aired,), inputs.bulk_modulus),
    ]


def damping_plots(ram: Ram) -> list[Plot]:
    """Leakage damps most where its rate equals the frequency, so the range is set about that."""
    total = float(ram.leakages.sum())
    leaks = total > 1e-20
    split = ram.leakages / total if leaks else np.full(2, 0.5)
    best = ram.natural / float(replace(ram, leakages=split).leak_rates.max())
    here = total if leaks else best
    totals = np.geomspace(min(best / 100, here), max(best * 30, here), 80)
    others = [replace(ram, leakages=split * each) for each in totals]
    shares = np.transpose([other.decay_shares for other in others])
    names = ("supply", "return", "friction")
    curves = tuple(Curve(k, totals, y, False) for k, y in zip(names, shares, strict=True))
    limit = Curve("", totals, np.array([other.critical_friction for other in others]), False)
    x, marked = Axis("Leakage of both sides", LEAKAGE, log=True), total if leaks else None
    return [
        Plot("Damping", "Shares of light damping", x, Axis("Decay", RATE), curves, marked),
        Plot("Damping", "Self-excites below", x, Axis("Friction", DAMPING), (limit,), marked),
    ]
