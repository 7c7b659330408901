"""The ram's response to a step and to a harmonic force, and how its ringing can be changed."""

import math
from dataclasses import replace

import numpy as np

from geometry.scene import Column, Scene
from geometry.units import (
    ANGLE,
    DAMPING,
    FINE_LENGTH,
    FREQUENCY,
    MODULUS,
    NUMBER,
    RATE,
    SLOW_SPEED,
    STIFFNESS,
    STRESS,
    Quantity,
    Unit,
)
from synthesis.design import Axis, Curve, Plot, time_plot
from synthesis.studies.hydraulic_drive.inputs import LEAKAGE, HydraulicDriveInputs
from synthesis.studies.hydraulic_drive.ram import Ram

COMPLIANCE = Quantity("compliance", "m/N", Unit("µm/kN", 1e-9))


def step_plots(scene: Scene) -> list[Plot]:
    travel, speed, supply, back = (column.values for column in scene.series)
    group, pressures = "Load step", {"supply": supply, "return": back}
    return [
        time_plot(
            group, "Lag behind steady travel", Axis("Travel", FINE_LENGTH), scene, {"": travel}
        ),
        time_plot(group, "Change of speed", Axis("Speed", SLOW_SPEED), scene, {"": speed}),
        time_plot(group, "Change of pressure", Axis("Pressure", STRESS), scene, pressures),
    ]


def response_table(ram: Ram) -> tuple[Column, ...]:
    omegas = ram.natural * np.geomspace(0.1, 5, 240)
    if ram.rings:
        # Even steps of phase through the resonance keep a sharp peak and its circle smooth.
        peak = ram.root.imag + ram.root.real * np.tan(np.linspace(-1.53, 1.53, 121))
        omegas = np.union1d(omegas, peak[(peak > omegas[0]) & (peak < omegas[-1])])
    receptance = ram.receptance(omegas)
    return (
        Column("frequency", FREQUENCY, omegas / math.tau),
        Column("receptance", COMPLIANCE, np.abs(receptance)),
        Column("phase", ANGLE, np.unwrap(np.angle(receptance))),
    )


def response_plots(table: tuple[Column, ...]) -> list[Plot]:
    hertz, size, phase = (column.values for column in table)
    group, x = "Response", Axis("Frequency", FREQUENCY, log=True)
    circle = Curve("", size * np.cos(phase), size * np.sin(phase), False)
    sizes = Axis("Size", COMPLIANCE, log=True)
    return [
        Plot(group, "Receptance", x, sizes, (Curve("", hertz, size, False),)),
        Plot(group, "Phase", x, Axis("Phase", ANGLE), (Curve("", hertz, phase, False),)),
        Plot(group, "Nyquist", Axis("Real", COMPLIANCE), Axis("Imag.", COMPLIANCE), (circle,)),
    ]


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
        Plot(group, "Undamped, by oil", oil, y, (aired,), inputs.bulk_modulus),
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
