"""A complex response against frequency: where to sample it, its plots and its columns."""

import numpy as np

from geometry.base.arrays import Floats, Points
from geometry.base.units import ANGLE, FREQUENCY, Quantity
from geometry.scene.scene import Column
from synthesis.core.design import Axis, Curve, Plot
from synthesis.studies.quantities import COMPLIANCE

HERTZ = Axis("Frequency", FREQUENCY, log=True)


def with_peaks(grid: Floats, centres: Floats, half_widths: Floats, count: int) -> Floats:
    """A rising grid, with `count` more samples evenly round each resonance's Nyquist circle."""
    offsets = np.tan(np.pi / 2 * np.linspace(-1, 1, count + 2)[1:-1])
    peaks = centres[:, None] + half_widths[:, None] * offsets
    return np.union1d(grid, peaks[(peaks > grid[0]) & (peaks < grid[-1])])


def _phase(values: Points) -> Floats:
    return np.unwrap(np.angle(values))


def bode_plots(
    group: str, title: str, hertz: Floats, values: Points, size: Axis, marked: float | None = None
) -> list[Plot]:
    return [
        Plot(group, heading, HERTZ, axis, (Curve("", hertz, y, timed=False),), marked)
        for heading, axis, y in (
            (title, size, np.abs(values)),
            ("Its phase", Axis("Phase", ANGLE), _phase(values)),
        )
    ]


def compliance_plots(
    title: str, hertz: Floats, values: Points, marked: float | None = None
) -> list[Plot]:
    """Bode's two and Nyquist's."""
    group, size = "Response", Axis("Size", COMPLIANCE, log=True)
    axes = Axis("Real", COMPLIANCE), Axis("Imaginary", COMPLIANCE)
    circles = Curve("", values.real, values.imag, timed=False)
    nyquist = Plot(group, "Nyquist", *axes, (circles,), to_scale=True)
    return [*bode_plots(group, title, hertz, values, size, marked), nyquist]


def size_and_phase(
    name: str, quantity: Quantity, values: Points, phase: str = "phase"
) -> tuple[Column, Column]:
    return Column(name, quantity, np.abs(values)), Column(phase, ANGLE, _phase(values))
