"""Runs a linkage through the planar solver, and measures it against its task."""

import cmath
import math
from dataclasses import dataclass

import numpy as np

from geometry.base.arrays import Floats, Points, acute_angle
from geometry.base.units import ANGLE
from geometry.mechanism.linkage import Linkage
from geometry.mechanism.skeleton import Fault, Positions
from geometry.solver.circuit import Circuit
from synthesis.core.design import Candidate, Figure
from synthesis.linkages.function.crank_rocker import slow_turn
from synthesis.linkages.function.shapes import LINKS
from synthesis.linkages.function.task import Task
from synthesis.linkages.limits import Limits, size_figures

_TOLERANCE = 1e-6
"""In radians, on what must be met exactly."""
_STEPS = 360


def rocker_angles(positions: Positions) -> Floats:
    return np.unwrap(np.angle(positions["B"] - positions["B0"]))


def transmission_angles(positions: Positions) -> Floats:
    return acute_angle(positions["B"] - positions["A"], positions["B"] - positions["B0"])


def outward_phases(shares: Floats) -> Floats:
    """When a rocking driver has gone these shares of its way out."""
    return np.asarray(np.arccos(1 - 2 * np.clip(shares, 0, 1)) / math.tau)


def _smooth_circuit(linkage: Linkage, frame: float) -> Circuit | None:
    """None unless this is the tool's four-bar, on its frame, and it moves without folding flat."""
    joints = linkage.joints
    if dict(linkage.links) != LINKS or [d.joints for d in linkage.drivers] != [("A0", "A")]:
        return None
    if abs(joints["A0"]) + abs(joints["B0"] - frame) > 1e-9 * frame:
        return None
    try:
        circuit = Circuit(linkage)
    except Fault:
        return None
    return None if circuit.has_limit_positions or circuit.has_change_points else circuit


def _in_line(linkage: Linkage, swing: float) -> Floats:
    """The shares of the swing at which the crank is along the frame, and transmission is worst."""
    shares = (np.pi * np.arange(-3, 4) - cmath.phase(linkage.joints["A"])) / swing
    return np.asarray(shares[(shares > 0) & (shares < 1)])


def _candidate(
    linkage: Linkage, errors: dict[str, Figure], least: float, trace: Points, target: Points
) -> Candidate:
    return Candidate(errors | size_figures(linkage, least), linkage, trace=trace, target=target)


@dataclass(frozen=True, eq=False)
class Following:
    """How a linkage follows a function."""

    circuit: Circuit
    output_start: float
    errors: Floats
    """The output's angle less the wanted one, at each of the task's samples."""
    candidate: Candidate


def follow(linkage: Linkage, task: Task, frame: float, limits: Limits) -> Following | None:
    """None if the linkage fails its task or a limit."""
    circuit, swing = _smooth_circuit(linkage, frame), task.input_swing
    if circuit is None or circuit.turns_fully:
        return None
    # Even steps among the samples carry the angles safely across a table's wide gaps.
    shares = np.concatenate(
        [task.input_turns / swing, _in_line(linkage, swing), np.linspace(0, 1, _STEPS)]
    )
    shares, places = np.unique(shares, return_inverse=True)
    positions, samples = circuit.at(outward_phases(shares)), places[: len(task.x)]
    start = cmath.phase(linkage.joints["A"]) if task.input_start is None else task.input_start
    if np.abs(np.angle(positions["A"] / np.exp(1j * (start + shares * swing)))).max() > _TOLERANCE:
        return None
    offsets = rocker_angles(positions)[samples] - task.output_turns
    zero = float(offsets.max() + offsets.min()) / 2
    if task.precision is not None:
        zero = float(offsets[task.precision].mean())
    if task.output_start is not None:
        zero += math.remainder(task.output_start - zero, math.tau)
    errors, least = offsets - zero, float(transmission_angles(positions).min())
    if task.precision is not None and np.abs(errors[task.precision]).max() > _TOLERANCE:
        return None
    if limits.broken_by(linkage, least):
        return None
    weights = None if task.is_table else np.abs(np.gradient(task.input_turns))
    figures = {
        "max_error": Figure("Greatest error", float(np.abs(errors).max()), ANGLE),
        "rms_error": Figure("RMS error", math.sqrt(np.average(errors**2, weights=weights)), ANGLE),
    }
    wanted = np.linspace(task.output_turns.min(), task.output_turns.max(), 40) + zero
    target = frame + linkage.distance("B0", "B") * np.exp(1j * wanted)
    trace = positions["B"][places[-_STEPS:]]
    return Following(circuit, zero, errors, _candidate(linkage, figures, least, trace, target))


@dataclass(frozen=True, eq=False)
class Rocking:
    """How a crank-rocker swings."""

    circuit: Circuit
    swing: float
    time_ratio: float
    ends: Positions
    """At the start and the end of the slow stroke."""
    candidate: Candidate


def _dead_centres(circuit: Circuit, phases: Floats, positions: Positions) -> Floats:
    """The phases at which the crank and the coupler come into line, by the secant method."""

    def bend(at: Positions) -> Floats:
        return np.asarray(((at["B"] - at["A"]) * at["A"].conj()).imag)

    bends = bend(positions)
    before = np.flatnonzero((bends[:-1] > 0) != (bends[1:] > 0))
    step = phases[1] - phases[0]
    found = phases[before] + step * bends[before] / (bends[before] - bends[before + 1])
    for _ in range(2):
        here, further = bend(circuit.at(np.append(found, found + 1e-7))).reshape(2, -1)
        found = found + 1e-7 * here / (here - further)
    return np.asarray(found)


def rock(
    linkage: Linkage, swing: float, time_ratio: float, frame: float, limits: Limits
) -> Rocking | None:
    """None if the linkage fails its task or a limit."""
    circuit = _smooth_circuit(linkage, frame)
    if circuit is None or not circuit.turns_fully:
        return None
    phases = np.linspace(0, 1, _STEPS + 1) - 0.5 / _STEPS
    positions = circuit.at(phases)
    centres = _dead_centres(circuit, phases, positions)
    if len(centres) != 2:
        return None
    ends, slow = circuit.at(centres), float(centres[1] - centres[0])
    first, last = rocker_angles(ends)
    error = max(abs(abs(last - first) - swing), abs(slow * math.tau - slow_turn(time_ratio)))
    in_line = np.array([0, 0.5]) - cmath.phase(linkage.joints["A"]) / math.tau
    least = float(transmission_angles(circuit.at(in_line)).min())
    if error > _TOLERANCE or limits.broken_by(linkage, least):
        return None
    figures = {"max_error": Figure("Greatest error", round(float(error), 10), ANGLE)}
    wanted = first + np.linspace(0, math.copysign(swing, last - first), 40)
    target = frame + linkage.distance("B0", "B") * np.exp(1j * wanted)
    candidate = _candidate(linkage, figures, least, positions["B"], target)
    return Rocking(circuit, float(abs(last - first)), slow / (1 - slow), ends, candidate)
