"""Finds the free decay in a record, clear of the blow and of clipping, and fits it."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import uniform_filter1d

from geometry.base.arrays import Floats
from geometry.base.errors import InputError, NoSolutionError
from geometry.base.units import FREQUENCY
from synthesis.core import progress
from synthesis.studies.ring_down.fitting import Fit, strongest_pole
from synthesis.studies.ring_down.inputs import LEAST_SAMPLES, Stretch
from synthesis.studies.ring_down.modes import FLOOR, Mode, all_terms, modes_and_tones
from synthesis.studies.ring_down.samples import Samples, seconds


@dataclass(frozen=True, eq=False)
class Decay:
    samples: Samples
    """Those that were fitted."""
    fit: Fit
    residual: Floats
    modes: tuple[Mode, ...]
    """The strongest first."""
    warnings: tuple[str, ...]


def find_decay(samples: Samples, stretch: Stretch) -> Decay:
    centre = float(np.median(samples.signal))
    if (peak := float(np.abs(samples.signal - centre).max())) <= 1e-12 * abs(centre) + 1e-100:
        raise _no_oscillation(samples, "the signal is constant. Check the channel")
    signal = (samples.signal - centre) / peak
    progress.report(0.02)
    warnings: list[str] = []
    first, last = 0, len(signal)
    if len(clipped := _clipped(signal)):
        first = int(clipped[-1]) + 1
        place = f"from {seconds(samples.time(clipped[0]))} to {seconds(samples.time(first - 1))}"
        if stretch is Stretch.WHOLE or last - first < max(LEAST_SAMPLES, last / 50):
            cure = (
                f"Set start to {seconds(samples.time(first))}, or stretch to decay"
                if last - first >= max(LEAST_SAMPLES, last / 50)
                else "Record it again with less gain, or for longer"
            )
            raise InputError.of("record", f"it is clipped {place}. {cure}.")
        warnings.append(f"The record is clipped {place}. The fit starts after that.")

    earliest = first
    if stretch is Stretch.DECAY:
        first += _after_the_peak(signal[first:])
        if again := _next_blow(signal[first:]):
            last = first + again
            warnings.append(
                f"The signal jumps again just after {seconds(samples.time(last))}, as from a "
                "second blow. The fit ends there."
            )
    fit = all_terms(signal[first:last], 0.1)
    if fit is None and first > earliest:  # a brief decay has little left after its first swing
        first = earliest + int(np.abs(signal[earliest : first + 1]).argmax())
        fit = all_terms(signal[first:last], 0.1)
    if fit and stretch is Stretch.DECAY:
        moved = first + _first_explained(signal[earliest:last], fit, earliest - first)
        if moved != first:
            first, fit = moved, all_terms(signal[moved:last], 0.5)
    if fit is None:
        raise _no_oscillation(samples, "nothing stands out of the noise. Strike harder")

    fitted = Samples(samples.time(first), samples.step, samples.signal[first:last])
    offset = centre + peak * fit.offset
    fit = Fit(fit.count, offset, fit.poles, peak * fit.amplitudes, fit.covariances / peak**2)
    residual = fitted.signal - fit.values(0.9)
    modes, steady = modes_and_tones(fit, residual, samples.step, FLOOR * peak)
    if steady and not modes:
        tone = steady[0]
        does = "grows" if tone.decrement < -4 * tone.decrement_error - 1e-7 else "does not decay"
        raise NoSolutionError.of(
            "record",
            f"its oscillation at {FREQUENCY.show(tone.frequency, digits=4)} {does} from "
            f"{seconds(fitted.first)} to {seconds(fitted.time(fit.count - 1))}. Cut the drive, "
            "and record until the swing has clearly fallen.",
        )
    if not modes:
        raise _no_oscillation(
            samples, "it only drifts, creeps or varies at random. A fit needs two clear cycles"
        )
    warnings += [
        f"A tone at {FREQUENCY.show(tone.frequency, digits=4)} does not decay. It was fitted as "
        "hum, and is not counted as a mode."
        for tone in steady
        if tone.amplitude > 0.02 * modes[0].amplitude
        if abs(tone.decay_rate) * fit.count * samples.step < 1
    ]
    return Decay(fitted, fit, residual, tuple(modes), tuple(warnings))


def _no_oscillation(samples: Samples, reason: str) -> NoSolutionError:
    end = samples.time(len(samples.signal) - 1)
    return NoSolutionError.of(
        "record",
        f"it holds no oscillation from {seconds(samples.first)} to {seconds(end)}: {reason}.",
    )


def _clipped(signal: Floats) -> np.ndarray:
    """The samples at a limit, which holds far more of them than the levels next to it."""
    levels, counts = np.unique(signal, return_counts=True)
    limits = [
        levels[end]
        for end, inner in ((0, counts[1:4]), (-1, counts[-4:-1]))
        if len(levels) > 8 and abs(levels[end]) > 0.05 and counts[end] > 3 * inner.mean()
    ]
    return np.flatnonzero(np.isin(signal, limits))


def _after_the_peak(signal: Floats) -> int:
    """Where the signal first crosses its middle after its last great swing: a blow is over."""
    power = uniform_filter1d(signal**2, max(len(signal) // 40, 1))
    # Only where the record is loud, so that no stray peak of noise is taken for the swing.
    sizes = np.abs(signal) * (power >= (power.max() + power.min()) / 2)
    great = np.flatnonzero(sizes >= 0.9 * sizes.max())
    room = len(signal) - max(LEAST_SAMPLES, len(signal) // 20)
    for peak in (great[-1], great[0]):
        crossed = np.flatnonzero(signal[peak:] * signal[peak] <= 0)
        if len(crossed) and peak + crossed[0] <= room:
            return int(peak + crossed[0])
    return 0


def _next_blow(signal: Floats) -> int:
    """Where the swing leaps to more than beating could make it, or 0."""
    period = max(round(math.tau / strongest_pole(signal - signal.mean(), 0.05)[0].imag), 16)
    swings = np.ptp(signal[: len(signal) // period * period].reshape(-1, period), axis=1)
    if len(swings) < 6:
        return 0
    before = np.lib.stride_tricks.sliding_window_view(swings[:-2], 4).max(axis=1)
    leaps = np.flatnonzero((swings[5:] > 2.2 * before) & (swings[5:] > 0.15 * swings.max()))
    leaps = leaps[swings[5:][leaps] > 5 * np.quantile(swings, 0.25)] if len(leaps) > 8 else leaps
    return int(leaps[0] + 4) * period if len(leaps) else 0


def _first_explained(signal: Floats, fit: Fit, first: int) -> int:
    """From where on the fit, carried back to the sample `first`, leaves only its usual residual."""
    main = int(fit.energies.argmax())
    period = round(min(math.tau / max(fit.poles[main].imag, 1e-9), fit.count))
    residual = signal - fit.values(0.5, first)
    usual = residual[-first:][: max(6 * period, 200)]
    noise = max(1.48 * float(np.median(np.abs(usual))), float(usual[len(usual) // 2 :].std()))
    noise = max(noise, 10 * FLOOR)
    window = max(period, 40)
    ahead = uniform_filter1d(residual.clip(-9, 9) ** 2, window, origin=-(window // 2))
    wrong = (np.abs(residual) > 6 * noise) | (ahead > 2.5 * noise**2)
    reach = min(period, round(fit.lives[main] / 8), fit.count - LEAST_SAMPLES)
    found = np.flatnonzero(wrong[: reach - first])
    start = int(found[-1]) + 1 if len(found) else 0
    # In heavy noise no one sample shows the quiet stretch, but a level line fits it better.
    before = slice(start, max(start, -first))
    quiet = signal[before] - fit.offset
    excess = np.cumsum(np.append(0, residual[before].clip(-9, 9) ** 2 - quiet**2))
    return first + start + (int(excess.argmax()) if excess.max() > 10 * noise**2 else 0)
