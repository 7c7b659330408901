"""The response at the tip, and what a reading on the housing means there."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from geometry.base.arrays import Floats, Points
from geometry.base.errors import InputError, NoSolutionError
from geometry.base.messages import Message, named
from geometry.base.units import FREQUENCY
from synthesis.studies.beam import Reduced
from synthesis.studies.frequency_response import with_peaks
from synthesis.studies.spindle.inputs import HIGHEST, Bearings, SpindleInputs
from synthesis.studies.spindle.layout import Layout, lay_out

TIP, SOURCE, SENSOR = range(3)
_UNDAMPED = 1e-11
"""A mode with less than this damping ratio counts as having none."""


def measured(inputs: SpindleInputs) -> Floats:
    """The spectrum's frequencies and amplitudes, by rising frequency."""
    rows = np.reshape(inputs.spectrum if inputs.uses("spectrum") else (), (-1, 2))
    for row in np.flatnonzero((rows < 0).any(axis=1) | (rows[:, 0] > HIGHEST)):
        raise InputError.of(
            "spectrum",
            f"row {row + 1} needs a frequency from 0 to {FREQUENCY.show(HIGHEST)} and an "
            "amplitude of 0 or more. Convert levels in decibels to amplitudes first.",
        )
    return rows[np.argsort(rows[:, 0], kind="stable")].T


def _refuse_undamped(inputs: SpindleInputs, layout: Layout, top: float, lines: Floats) -> None:
    hertz = layout.whole.frequencies / math.tau
    for mode in np.flatnonzero(layout.whole.damping_ratios < _UNDAMPED):
        plotted = hertz[mode] < 1.001 * top
        if not plotted and np.abs(lines / hertz[mode] - 1).min() > 1e-3:
            continue
        rolling = inputs.bearings is Bearings.ROLLING
        name, value, unit = (
            ("loss_factor", 0.03, "") if rolling else ("film_damping", 1e4, " N*s/m")
        )
        damped = lay_out(inputs.replaced({name: value})).whole.damping_ratios
        cures = []
        if damped[hertz < 1.001 * max(top, lines.max())].min() >= _UNDAMPED:
            cures.append("make " + named(name) + f" {value:g}{unit}")
        below = FREQUENCY.at_most(0.95 * hertz[mode])
        kept = named("max_frequency") if plotted else "every frequency"
        cures.append(Message("keep {} at most {}", kept, below))
        raise NoSolutionError.of(
            (name, "max_frequency" if plotted else "frequency"),
            f"mode {mode + 1} is an undamped resonance at {FREQUENCY.show(hertz[mode])}, where "
            "the response has no finite size. To go on, " + Message(", or ").join(cures) + ".",
        )


@dataclass(frozen=True, eq=False)
class Response:
    model: Reduced
    hertz: Floats
    direct: Points
    """The tip's motion per force at the tip, at each of `hertz`."""
    sourced: Points
    """The motion of each place per force at the source."""

    @classmethod
    def of(cls, inputs: SpindleInputs, layout: Layout, top: float, lines: Floats) -> Self:
        """Up to `top` Hz, and ready for the frequencies in `lines`."""
        _refuse_undamped(inputs, layout, top, lines)
        whole, sensor = layout.whole, layout.sensor
        places = [layout.tip, layout.source, sensor] if sensor else [layout.tip]
        model = whole.reduced(places, math.tau * max(top, lines.max()))
        modes = whole.frequencies / math.tau
        grid = np.geomspace(min(modes[0], top) / 5, top, 200)
        hertz = with_peaks(grid, modes[:20], (modes * whole.damping_ratios)[:20], 25)
        first = model.receptances(math.tau * hertz, TIP)
        apart = layout.source != layout.tip
        sourced = model.receptances(math.tau * hertz, SOURCE) if apart else first
        return cls(model, hertz, first[TIP], sourced)

    def at(self, hertz: Floats | float, loaded: int = TIP) -> Points:
        return self.model.receptances(math.tau * np.atleast_1d(hertz), loaded)

    def ratio(self, hertz: Floats | float) -> Points:
        """The tip's motion over the sensor's."""
        motion = self.at(hertz, SOURCE)
        return np.asarray(motion[TIP] / motion[SENSOR])

    def unsteady(self, hertz: Floats) -> Floats:
        """Those frequencies at which a shift of 2% changes the ratio by more than a quarter."""
        below, here, above = (np.abs(self.ratio(hertz * shift)) for shift in (0.98, 1, 1.02))
        return np.asarray(hertz[np.maximum(abs(below - here), abs(above - here)) > here / 4])

    def extreme(self, *, real: bool) -> tuple[float, float]:
        """The frequency and value of the tip's least real part, or else of its greatest size."""
        hertz, values = self.hertz, self.direct
        for closer in (True, True, True, False):
            best = int(np.argmin(values.real if real else -np.abs(values)))
            if closer:
                hertz = np.linspace(hertz[max(best - 1, 0)], hertz[: best + 2][-1], 21)
                values = self.at(hertz)[TIP]
        return float(hertz[best]), float(values[best].real if real else abs(values[best]))
