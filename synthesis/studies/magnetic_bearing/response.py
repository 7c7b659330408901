"""The rotor's motion: in closed form, and by integration for as long as a current saturates."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.integrate import LSODA

from geometry.base.arrays import Floats, Points
from geometry.numerics.sampling import crossings, maxima
from synthesis.core import progress
from synthesis.studies.magnetic_bearing.inputs import Event
from synthesis.studies.magnetic_bearing.rotor import Rotor

MOST_STEPS = 20_000
_SAMPLES = 500
_IN_A_TURN, _MOST_SAMPLES = 12, 30_000


class Lost(Exception):
    """The rotor cannot be followed to the end. The text says why."""


@dataclass(frozen=True, eq=False)
class Run:
    at: Callable[[Floats], Points]
    """The states at some times, as columns."""
    times: Floats
    """Enough of them to show every feature, from 0 to the end."""
    saturated: float = 0.0
    """For how long, in all, some current is at its limit."""
    recovers: bool = True
    """Whether the currents leave their limits for good."""

    def peak(
        self, measure: Callable[[Points], Floats], spin: float, precision: float = 1e-5
    ) -> tuple[float, float]:
        """The time and size of the greatest `measure` of the states."""
        grid = self.whirling_times(spin)
        found = maxima(lambda times: measure(self.at(times))[None], grid, precision=precision)
        return float(found.parameters[0]), float(found.values[0])

    def whirling_times(self, spin: float) -> Floats:
        """`times`, and enough more to show each turn of the whirl."""
        end = self.times[-1]
        count = min(math.ceil(_IN_A_TURN * spin * end / math.tau), _MOST_SAMPLES)
        return np.union1d(self.times, np.linspace(0, end, count + 1))


def farthest(rotor: Rotor, states: Points) -> Floats:
    return np.asarray(np.abs(rotor.offsets(states)).max(axis=0))


def closed_form(rotor: Rotor, time: float, state: Points) -> Run:
    """The motion from a state onwards if no current were limited, with its times counted anew."""
    loops = (rotor.shift, rotor.tilt)
    waves = [
        loop.motion(steady, time, part)
        for loop, steady, part in zip(loops, rotor.steady, (state[:3], state[3:]), strict=True)
    ]
    end, fastest = rotor.window, max(np.abs(loop.poles).max() for loop in loops)
    early = np.geomspace(min(0.1 / fastest, end / _SAMPLES), end, 150)[:-1]
    times = np.union1d(np.linspace(0, end, _SAMPLES), early)
    return Run(lambda times: np.vstack([wave.at(times) for wave in waves]), times)


def holds(rotor: Rotor, run: Run) -> bool:
    """Whether a closed form is true: it neither saturates a current nor touches."""

    def use(states: Points) -> Floats:
        return np.maximum(rotor.demand(states), farthest(rotor, states) / rotor.limit)

    sampled = float(use(run.at(run.whirling_times(rotor.inputs.speed))).max())
    return sampled < 0.5 or (sampled < 1 and run.peak(use, rotor.inputs.speed)[1] < 1)


def follow(rotor: Rotor, steps: int = MOST_STEPS) -> Run:
    run = closed_form(rotor, 0.0, rotor.start())
    return run if holds(rotor, run) else integrated(rotor, steps)


def _solver(rotor: Rotor) -> LSODA:
    given = rotor.inputs
    unit = math.sqrt(given.mass / given.motor_stiffness)
    # Fast gains must not end the run before the motor has had time to pull the rotor over.
    end = 5 * rotor.window if given.event is Event.SHAKING else max(2 * rotor.window, 50 * unit)
    span, sizes = given.distance_a + given.distance_b, []
    for loop, arm in ((rotor.shift, 1.0), (rotor.tilt, span)):
        # An error in the state must be small beside the gap, and so must the force that it asks.
        force = (
            rotor.pull / given.air_gap**2 / (given.mass if arm == 1 else rotor.inertia / span**2)
        )
        gains, gap = np.array([loop.g0, loop.g1, loop.g2]), given.air_gap
        sizes += list(np.minimum(100 * force / gains, gap * unit ** np.array([1, 0, -1])) / arm)
    tolerances = 1e-7 * np.repeat(sizes, 2)
    return LSODA(rotor.rates, 0.0, rotor.start().view(float), end, rtol=1e-6, atol=tolerances)


def integrated(rotor: Rotor, steps: int = MOST_STEPS, *, hand_over: bool = True) -> Run:
    """The nonlinear run. It hands over to the closed form once that holds from there on."""
    solver, start = _solver(rotor), rotor.start()
    times, states, limited, retry, rest = [0.0], [start], False, 0, None
    while solver.status == "running" and rest is None:
        state = states[-1].tolist()
        offsets = rotor.offsets(state)
        if max(map(abs, offsets)) >= rotor.limit:
            bearing = "AB"[abs(offsets[1]) > abs(offsets[0]) * (1 + 1e-9)]
            when = f"after {1000 * times[-1]:.3g} ms" if times[-1] else "from the start"
            why = ", with its currents saturated" if limited else ""
            raise Lost(f"the rotor touches bearing {bearing} {when}{why}")
        saturated = any(map(rotor.shortfall, offsets, rotor.wanted(state)))
        if hand_over and limited and not saturated and len(times) > retry:
            retry, after = int(1.3 * len(times)) + 20, closed_form(rotor, times[-1], states[-1])
            if holds(rotor, after):
                rest = after
                break
        if len(times) % 100 == 0:
            progress.report(max(len(times) / steps, solver.t / solver.t_bound))
        with warnings.catch_warnings(action="ignore"):  # a failure is also returned
            failure = solver.step()
        if failure or len(times) > steps or not np.isfinite(solver.y).all():
            raise Lost("the currents switch between their limits too often to follow the rotor")
        if solver.t > times[-1]:
            limited |= saturated
            times.append(solver.t)
            states.append(solver.y.copy().view(complex))
    run = _joined(np.array(times), np.array(states).T, rest)
    if not limited:
        return run
    return replace(run, saturated=_time_saturated(rotor, run), recovers=rest is not None)


def _time_saturated(rotor: Rotor, run: Run) -> float:
    def excess(times: Floats) -> Floats:
        return rotor.demand(run.at(times)) - 1

    bounds = np.concatenate([[0], crossings(excess, run.times), run.times[-1:]])
    spans = np.diff(bounds)
    return float(spans[0 if excess(run.times[:1])[0] > 0 else 1 :: 2].sum())


def _joined(steps: Floats, states: Points, rest: Run | None) -> Run:
    def at(times: Floats) -> Points:
        # Straight lines between steps keep the wanted force, a small difference of large terms.
        found = np.array([np.interp(times, steps, row) for row in states])
        if rest:
            later = times > steps[-1]
            found[:, later] = rest.at(times[later] - steps[-1])
        return found

    times = np.append(steps, steps[-1] + rest.times[1:]) if rest else steps
    return Run(at, times)
