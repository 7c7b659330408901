"""Runs a linkage against the task with the ordinary solver. Every stated figure comes from here."""

import math
from dataclasses import dataclass

import numpy as np

from geometry.analysis.transmission import angles_at
from geometry.base.arrays import Floats, Points
from geometry.base.units import AREA, LENGTH
from geometry.mechanism.linkage import Linkage
from geometry.mechanism.skeleton import Fault
from geometry.numerics.sampling import maxima
from geometry.shapes.clearance import segment_gaps
from geometry.solver.circuit import Circuit
from synthesis.core.design import Candidate, Figure
from synthesis.linkages.limits import link_lengths, size_figures
from synthesis.linkages.path.inputs import Mechanism
from synthesis.linkages.path.kernels.compiler import kernel
from synthesis.linkages.path.kernels.plane import nearest_on_segment
from synthesis.linkages.path.task import Task

_SAMPLES = 720
"""For each turn of the crank."""


@dataclass(frozen=True, eq=False)
class Run:
    """A linkage's cycle, and the phase and place at which P passes each target point."""

    circuit: Circuit
    trace: Points
    phases: Floats
    reached: Points
    least_transmission: float

    @property
    def turns(self) -> Floats:
        """The crank's signed angle at each point, from the first."""
        whole = math.copysign(self.circuit.sweeps[0].length, self.circuit.linkage.drivers[0].speed)
        return self.phases * whole

    def departures(self, task: Task) -> tuple[Floats, Floats]:
        """Places along the target, and at each how far P is from the chord that it is passing.

        The place 2.5 is halfway from the second point to the third.
        """
        phases = np.linspace(0, 1, len(self.trace))
        within = phases <= self._passed(task)[-1]
        return self._departures(task, phases[within], self.trace[within])

    def greatest_departure(self, task: Task) -> float:
        def departure(phases: Floats) -> Floats:
            return self._departures(task, phases, self.circuit.at(phases)["P"])[1][None]

        passed, phases = self._passed(task), np.linspace(0, 1, len(self.trace))
        grid = np.union1d(phases[phases <= passed[-1]], passed)
        return float(maxima(departure, grid, noise=1e-12 * task.size).values[0])

    def _passed(self, task: Task) -> Floats:
        return np.append(self.phases, 1.0) if task.closed else self.phases

    def _departures(self, task: Task, phases: Floats, places: Points) -> tuple[Floats, Floats]:
        passed = self._passed(task)
        along = np.interp(phases, passed, np.arange(len(passed)))
        chords = np.minimum(along.astype(int), len(passed) - 2)
        return along + 1, segment_gaps(places, task.outline[chords], task.outline[chords + 1])


def simulate(task: Task, linkage: Linkage) -> Run | None:
    """None unless the crank turns on and on, clear of every branch point, the way it is asked."""
    needed = {"A0", "A", "P"} | ({"B", "B0"} if task.mechanism is Mechanism.FOUR_BAR else set())
    if not needed <= {*linkage.joints} or min(link_lengths(linkage) or [0]) <= 1e-6 * linkage.size:
        return None
    try:
        circuit = Circuit(linkage)
        if not circuit.turns_fully or circuit.has_change_points:
            return None
        cycle = circuit.sweeps[0].length
        count = _SAMPLES * max(round(cycle / math.tau), 1)
        joints = circuit.frames(count)
        trace = np.append(joints["P"], joints["P"][0])
        if task.angles is None:
            phases = _nearest_in_order(circuit, trace, task.points)
        else:
            phases = (task.angles - task.angles[0]) / math.copysign(cycle, linkage.drivers[0].speed)
            if phases[-1] < 0:
                return None
        dips = [_dips(angle) / count for angle in angles_at(circuit, joints).values()]
        placed = circuit.at(np.concatenate([phases, *dips]))
    except Fault:
        return None
    least = min((a.min() for a in angles_at(circuit, placed).values()), default=0.0)
    return Run(circuit, trace, phases, placed["P"][: len(phases)], float(least))


def prove(task: Task, linkage: Linkage) -> Candidate | None:
    """The linkage, drawn at the first point, as a candidate; or None if it fails the task."""
    run = simulate(task, linkage)
    if run is None or task.broken_by(linkage, run.least_transmission):
        return None
    errors = np.abs(run.reached - task.points)
    detour = _detour(task, run, float(errors.max())) if task.angles is None else 0.0
    details = {"detour": 1000 * detour} if detour else {}
    squared = float(errors @ errors)
    figures = {
        "rms_error": Figure("RMS error", math.sqrt(squared / len(errors)), LENGTH),
        "max_error": Figure("Greatest error", float(errors.max()), LENGTH),
        "sum_squared_error": Figure("Sum of squared errors", squared, AREA),
        **size_figures(linkage, run.least_transmission),
    }
    return Candidate(figures, linkage, details, trace=run.trace[::4], target=task.outline)


def _detour(task: Task, run: Run, worst: float) -> float:
    """How far P leaves the chords between the points, if more than their errors explain; or 0."""
    phases = np.append(run.phases, 1.0) if task.closed else run.phases
    samples = np.linspace(0, 1, len(run.trace))
    within = samples <= phases[-1]
    on_chords = np.interp(samples[within], phases, task.outline)
    allowed = max(np.abs(np.diff(task.outline)).max(), 0.05 * task.size) + 2 * worst
    farthest = float(np.abs(run.trace[within] - on_chords).max())
    return farthest if farthest > allowed else 0.0


def _dips(values: Floats) -> Floats:
    """Where a periodic run of samples has its minima, between the samples."""
    before, after = np.roll(values, 1), np.roll(values, -1)
    at = np.flatnonzero((values <= before) & (values <= after))
    bend = before[at] + after[at] - 2 * values[at]
    return np.asarray(at + (before[at] - after[at]) / (2 * bend + 1e-300))


def _nearest_in_order(circuit: Circuit, trace: Points, points: Points) -> Floats:
    """The rising phases, from 0, at which P is nearest to the points."""
    chords = len(trace) - 1
    cell, h = 1 / chords, 1e-5
    phases = np.zeros(len(points))
    _match(trace, points, phases, np.zeros(chords), np.empty((len(points), chords), np.int16))
    trial, least = phases, np.full(len(points), np.inf)
    for _ in range(6):
        around = circuit.at(np.concatenate([trial - h, trial, trial + h]))["P"]
        before, here, after = around.reshape(3, -1)
        residual, speed = here - points, (after - before) / (2 * h)
        phases, least = (
            np.where(abs(residual) <= least, trial, phases),
            np.minimum(abs(residual), least),
        )
        bend = (residual.conj() * (after + before - 2 * here)).real / h**2
        curvature = np.maximum(abs(speed) ** 2 + bend, 0.1 * abs(speed) ** 2) + 1e-300
        step = (
            np.clip((residual.conj() * speed).real, -cell * curvature, cell * curvature) / curvature
        )
        step[0] = 0.0
        trial = np.clip(trial - step, 0.0, 1.0)
        if np.abs(step * speed).max() <= 1e-4 * least.max():
            break
    return np.maximum.accumulate(phases)


@kernel
def _match(
    trace: Points,
    points: Points,
    phases: Floats,
    costs: Floats,
    choices: np.typing.NDArray[np.int16],
) -> None:
    """Dynamic programming gives each point after the first a chord of the trace, in order."""
    chords = len(trace) - 1
    for i in range(1, len(points)):
        earlier, best, best_at = math.inf, math.inf, 0
        for j in range(chords):
            earlier = min(earlier, costs[j])
            off = nearest_on_segment(trace[j], trace[j + 1], points[i])[1]
            costs[j] = earlier + off.real**2 + off.imag**2
            if costs[j] < best:
                best, best_at = costs[j], j
            choices[i, j] = best_at
    j = chords - 1
    for i in range(len(points) - 1, 0, -1):
        j = int(choices[i, j])
        phases[i] = (j + nearest_on_segment(trace[j], trace[j + 1], points[i])[0]) / chords
