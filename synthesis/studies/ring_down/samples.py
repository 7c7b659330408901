"""Takes the wanted samples from a record, and makes sure that they are evenly spaced."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from geometry.base.arrays import Floats
from geometry.base.errors import InputError
from geometry.base.numbers import plain
from geometry.base.units import TIME
from synthesis.core import progress
from synthesis.core.table_fields import Rows
from synthesis.studies.ring_down.inputs import LEAST_SAMPLES

_JITTER = 0.02
"""The share of a step by which a time stamp may be off, besides its rounding."""
_BLOCK = 50_000


@dataclass(frozen=True, eq=False)
class Samples:
    first: float
    step: float
    signal: Floats
    rounding: float = 0.0
    """What the time stamps were rounded to, if that is coarse enough to matter."""

    def time(self, index: float) -> float:
        return self.first + self.step * index


def seconds(time: float) -> str:
    """With the digits to tell one sample from the next."""
    return TIME.show(round(time, 12), digits=9)


def as_columns(record: Rows) -> tuple[Floats, Floats]:
    blocks = []
    for n in range(0, len(record), _BLOCK):
        progress.report(0.0)
        blocks.append(np.array(record[n : n + _BLOCK], float))
    times, signal = np.concatenate(blocks).T
    return times, signal


def even_samples(times: Floats, signal: Floats, start: float | None, end: float | None) -> Samples:
    low, high = -np.inf if start is None else start, np.inf if end is None else end
    slack = 1e-4 * np.ptp(times) / len(times)
    rows = np.flatnonzero((times >= low - slack) & (times <= high + slack))
    if len(rows) < LEAST_SAMPLES:
        raise InputError(
            f"start and end leave {len(rows)} samples, and a fit needs {LEAST_SAMPLES}. The record "
            f"runs from {seconds(times.min())} to {seconds(times.max())}: use those, or auto.",
            "start",
            "end",
        )
    if (np.diff(times[rows]) <= 0).all():  # saved with the newest first
        rows = rows[::-1]
    times, signal = times[rows], signal[rows]
    steps = np.diff(times)
    if times.max() - times.min() < 1e-12 * len(times):
        raise InputError.of(
            "record", f"its time stands still at {seconds(times[0])}. Save it with more digits."
        )
    if len(back := np.flatnonzero(steps < 0)):
        n = back[0]
        raise InputError.of(
            "record",
            f"its time runs back from {seconds(times[n])} to {seconds(times[n + 1])} at row "
            f"{rows[n + 1] + 1}. Keep one recording in the table, in order of time.",
        )

    index = np.arange(len(times)) - (len(times) - 1) / 2
    step = float(index @ (times - times[0]) / (index @ index))
    stray = np.ptp(times - step * index) / 2
    grain = _grain(times)
    # Instruments keep time in single precision, which is good to 1e-7 of the time itself.
    blur = _JITTER * step + min(1.2e-7 * np.abs(times).max(), step / 4)
    median = float(np.median(steps))
    usual = float(steps[steps <= 1.01 * (median + grain)].mean())
    gaps = np.flatnonzero(steps > 1.5 * median) if median else np.array([], int)
    # Rounding too makes some steps long, but makes many, and keeps every stamp near its place.
    if stray <= 0.75 * grain + blur and not 0 < len(gaps) < 3:
        rounding = grain if stray > blur else 0.0
        first = times.mean() + step * index[0]
        return Samples(
            float(times[0] if abs(first - times[0]) < 1e-6 * step else first),
            step,
            signal,
            rounding,
        )
    if len(long := np.flatnonzero(steps > 1.5 * usual + grain)) or len(gaps) > len(steps) / 50:
        gaps = long
    even_between = np.quantile(np.abs(steps - usual), 0.8) <= grain + 2 * blur
    if even_between and 0 < len(gaps) <= max(len(steps) / 50, 2):
        raise _gap(times, signal, gaps, int(rows[gaps[0]]) + 1)
    # A step that is out by itself shows the place best. Failing that, the rate has changed.
    odd = np.flatnonzero(np.abs(steps - steps[0]) > 1.01 * min(grain, usual / 4) + 2 * blur)
    n = int(
        odd[0] + 1 if len(odd) else np.argmax(np.abs(times - times[0] - step * (index - index[0])))
    )
    raise InputError.of(
        "record",
        f"its sampling is uneven, first at row {rows[n] + 1} ({seconds(times[n])}). Its steps "
        f"range from {TIME.show(steps.min(), digits=4)} to {TIME.show(steps.max(), digits=4)}. "
        "Record at a fixed rate, or set start and end round a stretch that has one.",
    )


def _grain(times: Floats) -> float:
    """The last decimal place of the largest stamps, which are the most coarsely written."""
    count = max(len(times) // 20, LEAST_SAMPLES)
    largest = times[-count:] if abs(times[-1]) > abs(times[0]) else times[:count]
    for power in range(0, -13, -1):
        units = largest / 10.0**power
        if np.abs(units - units.round()).max() < 1e-4 and np.ptp(units) > 0.5:
            return 10.0**power
    return 0.0


def _gap(times: Floats, signal: Floats, gaps: np.ndarray, row: int) -> InputError:
    n = gaps[0]
    others = f", the first of {plain(len(gaps))}" if len(gaps) > 1 else ""
    pieces = [(a, b) for a, b in pairwise([0, *(gaps + 1), len(times)]) if b - a >= LEAST_SAMPLES]
    advice = "Record it again."
    if pieces:
        a, b = max(pieces, key=lambda piece: signal[slice(*piece)].var() * (piece[1] - piece[0]))
        advice = (
            f"To use the strongest unbroken stretch, set start to {seconds(times[a])} and end to "
            f"{seconds(times[b - 1])}."
        )
    return InputError.of(
        "record",
        f"it has a gap from {seconds(times[n])} to {seconds(times[n + 1])}, after row "
        f"{row}{others}. {advice}",
    )
