"""The record, and the choice of what to look for in it."""

import math
from enum import StrEnum
from typing import Annotated

import numpy as np

from geometry.base.arrays import Floats
from geometry.base.fields import Choice, Number, Whole
from geometry.base.numbers import plain
from geometry.base.text import counted
from geometry.base.units import FREQUENCY, MASS, TIME, UnitSystem
from geometry.formats.read.sheet import SIGNAL, Sheet
from synthesis.core.inputs import Inputs
from synthesis.core.table_fields import Rows, Table

LEAST_SAMPLES = 24
_CALENDAR = 1e8
"""A time of more seconds than this is a date, such as a logger's Unix time."""
_LONGEST_FILLED = 3
"""Lost samples in a row. A spline cannot be trusted with more."""


class Stretch(StrEnum):
    DECAY = "decay"
    WHOLE = "whole"


class _Record(Table):
    def from_sheet(self, sheet: Sheet, system: UnitSystem) -> Floats:
        numbers = sheet.with_lost_frames(self.columns, system)[0]
        if filled := _fill_short_gaps(numbers):
            sheet.source.note(
                f"{sheet.name}: to keep the record evenly spaced, a spline stands in for "
                f"{counted(filled, 'lost sample')}."
            )
        numbers = numbers[~np.isnan(numbers[:, 0])]
        if len(numbers) and (first := numbers[:, 0].min()) > _CALENDAR:
            sheet.source.note(f"{sheet.name}: times are counted from {plain(first, 15)} s.")
            # A float holds such a date to a quarter of a microsecond.
            numbers[:, 0] = np.round(numbers[:, 0] - first, 6)
        return numbers


def _fill_short_gaps(numbers: Floats) -> int:
    """Interpolates each short run of NaN rows between whole ones, and counts the rows."""
    lost = np.isnan(numbers[:, 0])
    if not lost.any():
        return 0
    from scipy.interpolate import make_interp_spline

    kept, gaps = np.flatnonzero(~lost), np.flatnonzero(lost)
    gaps = gaps[(gaps > kept[0]) & (gaps < kept[-1])]
    after = np.searchsorted(kept, gaps)
    before, after = kept[after - 1], kept[after]
    # An empty row between two samples that follow each other lost nothing.
    step = np.median(np.abs(np.diff(numbers[kept, 0])))
    took_time = np.abs(numbers[after, 0] - numbers[before, 0]) > (after - before - 0.5) * step
    gaps = gaps[took_time & (after - before <= _LONGEST_FILLED + 1)]
    if len(kept) < LEAST_SAMPLES or not len(gaps):
        return 0
    numbers[gaps, 0] = np.interp(gaps, kept, numbers[kept, 0])
    numbers[gaps, 1] = make_interp_spline(kept, numbers[kept, 1], k=5)(gaps)
    return len(gaps)


def _example() -> Rows:
    """18.4 Hz with a decrement of 0.01, and uniform noise from Lehmer's generator."""
    rows, modulus = [], 2**31 - 1
    for n in range(1000):
        time, noise = n / 200, 0.05 * (2 * pow(16807, n + 1, modulus) / modulus - 1)
        clean = math.exp(-0.184 * time) * math.sin(math.tau * 18.4 * time + 0.3)
        rows.append((time, round(clean + noise, 6)))
    return tuple(rows)


def _time(label: str, help: str) -> Number:
    return Number(label, help, TIME, -_CALENDAR, _CALENDAR, auto=True)


def _frequency(label: str, help: str) -> Number:
    return Number(label, help, FREQUENCY, 1e-6, 1e9, auto=True)


class RingDownInputs(Inputs):
    record: Annotated[
        Rows,
        _Record(
            "Record",
            "Evenly spaced samples. The signal may have any name and any unit.",
            {"time": TIME, "signal": SIGNAL},
            least_rows=LEAST_SAMPLES,
            most_rows=1_000_000,
            section="Record",
        ),
    ] = _example()
    start: Annotated[float | None, _time("Start", "Earlier samples are left out.")] = None
    end: Annotated[float | None, _time("End", "Later samples are left out.")] = None
    stretch: Annotated[
        Stretch,
        Choice(
            "Stretch to fit",
            "Decay finds the free decay between start and end, clear of the blow and of clipping. "
            "Whole fits every sample between them.",
            Stretch,
        ),
    ] = Stretch.DECAY
    max_modes: Annotated[
        int, Whole("Most modes", "How many to report, the strongest first.", 1, 6, section="Modes")
    ] = 3
    min_frequency: Annotated[
        float | None, _frequency("Lowest frequency", "Modes below it are not reported.")
    ] = None
    max_frequency: Annotated[
        float | None, _frequency("Highest frequency", "Modes above it are not reported.")
    ] = None
    modal_mass: Annotated[
        float | None,
        Number(
            "Modal mass",
            "Of the strongest mode, to give its spring and damper. Auto leaves those out.",
            MASS,
            1e-9,
            1e9,
            auto=True,
        ),
    ] = None
    max_order: Annotated[
        int,
        Whole("Highest order", "Of the autoregression that the Order plots check with.", 2, 40),
    ] = 20
