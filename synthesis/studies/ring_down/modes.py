"""Finds the terms that a decay is made of, and tells its modes from hum, drift and noise."""

import math
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from geometry.base.arrays import Floats
from synthesis.studies.ring_down.fitting import Fit, noise_near, refined, strongest_pole

_CLEAR = 60.0
"""A term's energy over the noise's variance. Noise alone reaches about 30 in a million samples."""
_FAINTEST = 1e-5
"""Of the strongest term's energy."""
_MOST_TERMS = 8
FLOOR = 1e-7
"""The least noise that is believed, as a share of the peak."""


@dataclass(frozen=True)
class Mode:
    """In seconds and hertz, and in the signal's unit at the start of the fit."""

    term: int
    frequency: float
    frequency_error: float
    decrement: float
    decrement_error: float
    amplitude: float
    misfit: float
    """What the fit leaves near this frequency besides white noise, over the mode's energy."""

    @property
    def decay_rate(self) -> float:
        return self.decrement * self.frequency

    @property
    def damping_ratio(self) -> float:
        return self.decrement / math.hypot(math.tau, self.decrement)

    @property
    def natural_frequency(self) -> float:
        return self.frequency * math.hypot(1, self.decrement / math.tau)


def all_terms(signal: Floats, share: float) -> Fit | None:
    """Adds the strongest term that is left, and fits all anew, until only noise is left."""
    fit, residual = None, signal - signal.mean()
    for n in range(min(_MOST_TERMS, len(signal) // 12)):
        done = share + 0.4 * n / _MOST_TERMS
        pole, energy = strongest_pole(residual, done)
        noise = max(float(residual @ residual - energy) / len(signal), FLOOR**2)
        if energy < _CLEAR / 2 * noise or (fit and energy < _FAINTEST * fit.energies.max()):
            break
        fit = refined(signal, np.append(fit.poles if fit else [], pole), done)
        residual = signal - fit.values(done)
    # Terms that the record cannot part are one mode, whose decay is not quite exponential.
    # One such pair puts that mode's other neighbours in doubt.
    doubted = np.zeros(0)
    while fit and (pair := _twins(fit, doubted)):
        doubted = np.append(doubted, fit.poles[pair[1]].imag)
        fit = refined(signal, np.delete(fit.poles, pair[0]), share + 0.4)
    return fit


def _twins(fit: Fit, doubted: Floats) -> tuple[int, int] | None:
    """The weakest term that lies within the bandwidth of a stronger one, and that one."""
    for weak, strong in combinations(np.argsort(fit.energies).tolist(), 2):
        a, b = fit.poles[weak], fit.poles[strong]
        width = max(abs(a.real) + abs(b.real), math.tau / fit.count)
        width *= 4 if (np.abs(doubted - b.imag) < 4 * width).any() else 1
        if b.imag > -b.real and abs(a.imag - b.imag) < min(width, 0.25 * b.imag):
            return weak, strong
    return None


def modes_and_tones(
    fit: Fit, residual: Floats, step: float, floor: float
) -> tuple[list[Mode], list[Mode]]:
    """The terms that ring down, and those that ring on, each with the strongest first."""
    white = max(float(residual @ residual) / (fit.count - 4 * len(fit.poles) - 1), floor**2)
    kept = _oscillating(fit)
    while True:
        # Noise that is filtered, or a misfit, is stronger near a mode than it is on average.
        near = {n: noise_near(residual, fit.poles[n], fit.lives[n]) for n in kept}
        noises = {n: near[n] if near[n] > 1.6 * white else white for n in kept}
        lost = [n for n in kept if fit.energies[n] < _CLEAR * noises[n]]
        if not lost:
            break
        # These were fitted to noise, so the others are judged with them put back.
        noise = replace(fit, offset=0.0, poles=fit.poles[lost], amplitudes=fit.amplitudes[lost])
        residual = residual + noise.values(0.9)
        kept = [n for n in kept if n not in lost]
    modes: list[Mode] = []
    tones: list[Mode] = []
    for n in kept:
        rate, turn = -float(fit.poles[n].real), float(fit.poles[n].imag)
        covariance = noises[n] * fit.covariances[n]
        slope = math.tau / turn * np.array([1, rate / turn])
        mode = Mode(
            n,
            turn / math.tau / step,
            math.sqrt(abs(covariance[1, 1])) / math.tau / step,
            math.tau * rate / turn,
            math.sqrt(abs(slope @ covariance @ slope)),
            abs(fit.amplitudes[n]),
            20 * max(noises[n] - 2 * white, 0) / fit.energies[n],
        )
        decays = mode.decrement > 4 * mode.decrement_error and rate * fit.count > 0.005
        (modes if decays else tones).append(mode)
    return modes, tones


def _oscillating(fit: Fit) -> list[int]:
    """The terms that are neither drift nor creep, nor a few wiggles on a stronger drift."""
    kept, drifts = [], False
    for n in np.argsort(-fit.energies).tolist():
        pole = fit.poles[n]
        cycles = pole.imag * fit.lives[n] / math.tau
        if cycles < 1.5:
            drifts = True
        elif cycles > 12 or not drifts:
            kept.append(n)
    return kept
