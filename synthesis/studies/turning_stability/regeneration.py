"""The cut in time, m x'' + c x' + k x = Kf b (feed + x(t - tau) - x), at a speed that may swing.

Within one turn the delayed term is already known, so each mode is a linear filter of it. Both the
delayed term and the filter's input are cubics through four samples, which is of fourth order.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import linalg, optimize

from geometry.base.arrays import Floats, Points
from synthesis.studies.turning_stability.lobes import Machine

_STEPS_A_CYCLE, _STEPS_A_TURN = 50, 16
_MOST_VECTORS = 80
_WIDENING = 1.3
MOST_CYCLES = 5000
"""Of the fastest vibration, in one period of the modulation or in a history."""


class TooLong(ArithmeticError):
    """A period of the modulation holds too many cycles to follow."""


@dataclass(frozen=True)
class Spindle:
    """The speed is `mean` + `amplitude` sin(2 pi `frequency` t)."""

    mean: float
    amplitude: float = 0.0
    frequency: float = 1.0

    @property
    def acceleration(self) -> float:
        return math.tau * self.frequency * self.amplitude

    @property
    def shortest_turn(self) -> float:
        return math.tau / (self.mean + self.amplitude)

    def speed(self, times: Floats) -> Floats:
        return self.mean + self.amplitude * np.sin(math.tau * self.frequency * times)

    def angle(self, times: Floats) -> Floats:
        rate = math.tau * self.frequency
        return np.asarray(self.mean * times + self.amplitude / rate * (1 - np.cos(rate * times)))

    def turn_before(self, times: Floats) -> Floats:
        """When the spindle was one turn short of where it is at each time."""
        if not self.amplitude:
            return times - math.tau / self.mean
        # No half period averages less than the slowest speed, nor a whole one less than the mean.
        slowest = self.mean - self.amplitude
        longest = min(math.tau / slowest, math.tau / self.mean + 1 / self.frequency)
        wanted = self.angle(times) - math.tau
        known = np.linspace(times[0] - longest, times[-1], 4000)
        earlier = np.interp(wanted, self.angle(known), known)
        for _ in range(2):
            earlier -= (self.angle(earlier) - wanted) / self.speed(earlier)
        return np.asarray(earlier)


def _cubic(s: Floats) -> Floats:
    """The weights of samples at -1, 0, 1 and 2 for the value at s."""
    a, b, c = s + 1, s - 1, s - 2
    return np.array([-s * b * c / 6, a * b * c / 2, -a * s * c / 2, a * s * b / 6])


_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)
_SHARES = (_NODES + 1) / 2
_QUADRATURE = _cubic(_SHARES) * _WEIGHTS / 2


class _Steps:
    """Equal steps of time, and where each looks back to among `lead` earlier samples and them."""

    def __init__(self, spindle: Spindle, duration: float, count: int, *, fresh: bool) -> None:
        self.count, self.step = count, duration / count
        places = spindle.turn_before(np.arange(-1, count + 2, dtype=float) * self.step) / self.step
        if fresh:  # all that came before is flat, so none of it needs keeping
            places = np.maximum(places, -3)
        before = np.floor(places).astype(int)
        self.lead = 1 - int(before[0])
        self.samples = before + self.lead + np.arange(-1, 3)[:, None]
        self.weights = _cubic(places - before)
        self.stride = int(spindle.shortest_turn / self.step) - 5


class _Cut:
    """The modes of the machine with the cut's own stiffness, as poles and residues."""

    def __init__(self, machine: Machine, width: float) -> None:
        system = machine.system(width)
        modes = system.modes()
        self.poles, shapes = modes.poles, modes.shapes
        derivatives = 2 * self.poles[:, None, None] * system.mass + system.damping
        norms = np.einsum("ni,nij,nj->n", shapes, derivatives, shapes)
        force = machine.cutting_coefficient * width * np.where(self.poles.imag > 0, 2, 1)
        self.residues = force * shapes.sum(axis=1) ** 2 / norms
        self.fastest = float(np.abs(self.poles).max()) / math.tau

    def runner(self, steps: _Steps) -> Callable[[Floats, Points, float], tuple[Floats, Points]]:
        """From the earlier samples, the modes' states and the feed, to all samples and states."""
        rates = self.poles * steps.step
        taps = np.exp(np.outer(rates, 1 - _SHARES)) @ _QUADRATURE.T
        taps = (taps * steps.step * self.residues[:, None])[:, ::-1]
        stride = min(steps.stride, steps.count)
        # z[n] = g z[n - 1] + u[n] is a banded triangular system.
        bands = [np.asfortranarray(np.full((2, stride), -g)) for g in np.exp(rates)]
        substitute = linalg.get_blas_funcs("tbsv", dtype=complex)

        def run(earlier: Floats, states: Points, feed: float) -> tuple[Floats, Points]:
            x, states = np.concatenate([earlier, np.zeros(steps.count)]), states.copy()
            for start in range(0, steps.count, stride):
                end = min(start + stride, steps.count)
                span = slice(start, end + 3)
                chip = np.einsum("ij,ij->j", x[steps.samples[:, span]], steps.weights[:, span])
                for n, band in enumerate(bands):
                    pushes = np.convolve(chip + feed, taps[n], "valid")
                    pushes[0] -= band[1, 0] * states[n]
                    z = substitute(1, band[:, : end - start], pushes, lower=1, diag=1)
                    x[steps.lead + 1 + start : steps.lead + 1 + end] += z.real
                    states[n] = z[-1]
            return x, states

        return run


def _spectral_radius(apply: Callable[[Floats], Floats], size: int) -> float:
    """By Arnoldi's method. ARPACK would fill its basis first, where a few vectors often do."""
    most = min(_MOST_VECTORS, size)
    basis, hessenberg = np.empty((most + 1, size)), np.zeros((most + 1, most))
    start = apply(np.random.default_rng(0).standard_normal(size))
    radius = float(np.linalg.norm(start))
    if not 1e-100 < radius < 1e100:
        return 1e-100 if radius < 1 else 1e100
    basis[0] = start / radius
    for n in range(1, most + 1):
        vector = apply(basis[n - 1])
        for _ in range(2):
            shares = basis[:n] @ vector
            vector -= shares @ basis[:n]
            hessenberg[:n, n - 1] += shares
        hessenberg[n, n - 1] = rest = np.linalg.norm(vector)
        if n < 12 or n % 4 == 0 or n == most or not rest:
            values, vectors = np.linalg.eig(hessenberg[:n, :n])
            best = np.abs(values).argmax()
            radius = float(abs(values[best]))
            # Far from 1, the search needs little more than the side that it lies on.
            tolerance = 1e-7 if 0.9 < radius < 1.1 else 1e-4
            if rest * abs(vectors[-1, best]) <= tolerance * radius:
                break
        basis[n] = vector / rest
    return max(radius, 1e-100)


def modulated_limit(machine: Machine, spindle: Spindle, tick: Callable[[float], None]) -> float:
    """The first width, going up from the floor, at which a period's largest multiplier is 1."""
    # Over less than a turn the map is mostly a shift, whose multipliers are hard to tell apart.
    period = math.ceil(spindle.frequency * math.tau / spindle.mean) / spindle.frequency
    share = 0.0

    @cache
    def steps_of(count: int) -> _Steps:
        return _Steps(spindle, period, count, fresh=False)

    @cache
    def growth(log_width: float) -> float:
        nonlocal share
        share += (1 - share) / 8
        cut = _Cut(machine, math.exp(log_width))
        if cut.fastest * period > 4 * MOST_CYCLES:
            raise TooLong
        rate = max(_STEPS_A_CYCLE * cut.fastest, _STEPS_A_TURN / spindle.shortest_turn)
        steps = steps_of(math.ceil(1.2 ** math.ceil(math.log(max(rate * period, 32), 1.2))))
        run, kept = cut.runner(steps), steps.lead + 1

        def through_a_period(state: Floats) -> Floats:
            tick(share)
            x, states = run(state[:kept], state[kept:].view(complex), 0.0)
            return np.concatenate([x[-kept:], states.view(float)])

        with np.errstate(over="ignore", invalid="ignore"):
            return math.log(_spectral_radius(through_a_period, kept + 2 * len(cut.poles)))

    near = math.log(machine.floor[0])
    stable = growth(near) < 0
    stride = math.log(_WIDENING) * (1 if stable else -1)
    while (growth(far := near + stride) < 0) == stable:
        near = far
    return math.exp(optimize.brentq(growth, near, far, xtol=1e-6))


@dataclass(frozen=True, eq=False)
class History:
    """The tool's deflection away from the work, from the moment that it meets the full chip."""

    times: Floats
    deflection: Floats
    leaves_cut: bool
    """If so, it ends where the chip has thinned to nothing, and the linear model with it."""


def entry(machine: Machine, spindle: Spindle, width: float, feed: float) -> History:
    cut, turn = _Cut(machine, width), math.tau / spindle.mean
    duration = min(max(12 * turn, 40 * math.tau / np.abs(cut.poles).min()), 200 * turn)
    if spindle.amplitude:
        duration = max(duration, 2 / spindle.frequency)
    duration = min(duration, MOST_CYCLES / cut.fastest)
    rate = max(24 * cut.fastest, _STEPS_A_TURN / spindle.shortest_turn)
    steps = _Steps(spindle, duration, math.ceil(rate * duration), fresh=True)
    with np.errstate(over="ignore", invalid="ignore"):
        x, _ = cut.runner(steps)(np.zeros(steps.lead + 1), np.zeros_like(cut.poles), feed)
        chip = feed + (x[steps.samples] * steps.weights).sum(axis=0)[1:-1] - x[steps.lead :]
    gone = np.flatnonzero(~(chip > 0))
    deflection = x[steps.lead :][: gone[0] + 1 if len(gone) else None]
    times = np.arange(len(deflection), dtype=float) * steps.step
    return History(times, deflection, bool(len(gone)))
