"""The rotor's motion: in closed form, and by integration for as long as a current saturates."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.integrate import LSODA

from geometry.arrays import Floats, Points
from synthesis import progress
from synthesis.studies.magnetic_bearing.inputs import Event
from synthesis.studies.magnetic_bearing.rotor import Rotor

MOST_STEPS = 20_000
_SAMPLES = 500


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

    def peak(self, measure: Callable[[Points], Floats], spin: float) -> tuple[float, float]:
        """The time and size of the greatest `measure` of the states."""
        times, turn = self.times, math.tau / max(spin, 1e-9)
        values = measure(self.at(times))
        for reach in (min(turn, times[-1]), 0.0, 0.0):  # the whirl may fall between the samples
            top = int(values.argmax())
            first = max(min(times[max(top - 1, 0)], times[top] - reach), 0)
            last = max(times[min(top + 1, len(times) - 1)], times[top] + reach)
            times = np.union1d(np.linspace(first, min(last, self.times[-1]), 64), times[top])
            values = measure(self.at(times))
        return float(times[values.argmax()]), float(values.max())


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

    return bool(use(run.at(run.times)).max() < 1) and run.peak(use, rotor.inputs.speed)[1] < 1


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
    times, states, limited, retry, rest = [0.0], [start], 0.0, 0, None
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
            limited += (solver.t - times[-1]) * saturated
            times.append(solver.t)
            states.append(solver.y.copy().view(complex))
    return _joined(np.array(times), np.array(states).T, rest, limited)


def _joined(steps: Floats, states: Points, rest: Run | None, limited: float) -> Run:
    def at(times: Floats) -> Points:
        # Straight lines between steps keep the wanted force, a small difference of large terms.
        found = np.array([np.interp(times, steps, row) for row in states])
        if rest:
            later = times > steps[-1]
            found[:, later] = rest.at(times[later] - steps[-1])
        return found

    times = np.append(steps, steps[-1] + rest.times[1:]) if rest else steps
    return Run(at, times, limited, recovers=rest is not None or not limited)
