"""Fault lines against speed, where they fall in a spectrum, and how slip moves them."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from geometry.base.units import FREQUENCY, NUMBER, SHAFT_SPEED
from geometry.scene import colours
from geometry.scene.scene import Column
from synthesis.core.curves import level
from synthesis.core.design import Axis, Curve, Plot
from synthesis.studies.bearing_frequencies.kinematics import FAULTS, Bearing
from synthesis.studies.frequency_response import HERTZ


def _campbell(
    title: str, orders: Mapping[str, float], speed: float, resonances: tuple[float, ...]
) -> Plot:
    hertz = np.tile(resonances, len(orders))
    meetings = math.tau * hertz / np.repeat(list(orders.values()), len(resonances))
    ends = np.array([min(speed, meetings.min()) / 1.5, max(speed, meetings.max()) * 1.5])
    speeds = np.geomspace(ends[0], ends[1], 40)
    curves = (
        *(Curve(k, speeds, order * speeds / math.tau, False) for k, order in orders.items()),
        *(level("", ends, each) for each in resonances),
        Curve("", meetings, hertz, False, colour=colours.RED, dots=True),
    )
    return Plot("Resonance", title, Axis("Shaft speed", SHAFT_SPEED, True), HERTZ, curves, speed)


def bearing_plots(
    bearing: Bearing, speed: float, resonances: tuple[float, ...], harmonics: int
) -> tuple[Plot, ...]:
    orders = {FAULTS[name]: order for name, order in bearing.orders.items()}
    multiples, hertz = np.arange(1.0, harmonics + 1), speed / math.tau
    reach = np.array([0.5, harmonics + 0.5])
    lines = (
        *(
            Curve(name, multiples * order * hertz, multiples, False, dots=True)
            for name, order in (orders | {"shaft": 1.0}).items()
        ),
        *(Curve("", np.full(2, each), reach, False, dashed=True) for each in resonances),
    )
    slips = np.linspace(min(bearing.slip, 0), max(0.3, bearing.slip), 31)
    slipping = [replace(bearing, slip=slip).orders for slip in slips]
    by_slip = tuple(
        Curve(label, slips, hertz * np.array([each[name] for each in slipping]), False)
        for name, label in FAULTS.items()
    )
    slip, linear = Axis("Cage slip"), Axis("Frequency", FREQUENCY)
    return (
        _campbell("Faults", orders, speed, resonances),
        _campbell("Shaft orders", {f"{n}×": n for n in (1, 2, 3)}, speed, resonances),
        Plot("Spectrum", "Lines", HERTZ, Axis("Harmonic"), lines),
        Plot("Spectrum", "By slip", slip, linear, by_slip, bearing.slip),
    )


def bearing_tables(
    bearing: Bearing, speed: float, resonances: tuple[float, ...], harmonics: int
) -> dict[str, tuple[Column, ...]]:
    orders = {"shaft": 1.0} | {FAULTS[name]: order for name, order in bearing.orders.items()}
    multiples = np.arange(1.0, harmonics + 1)
    hertz, each = np.repeat(resonances, harmonics), np.tile(multiples, len(resonances))
    return {
        "lines": (
            Column("harmonic", NUMBER, multiples),
            *(Column(k, FREQUENCY, multiples * v * speed / math.tau) for k, v in orders.items()),
        ),
        "meetings": (
            Column("resonance", FREQUENCY, hertz),
            Column("harmonic", NUMBER, each),
            *(Column(k, SHAFT_SPEED, math.tau * hertz / (each * v)) for k, v in orders.items()),
        ),
    }
