"""Runs a linkage in the planar solver, and measures how it meets the poses."""

import math
from dataclasses import dataclass

import numpy as np

from geometry.analysis.transmission import angles_at
from geometry.base.arrays import Floats, Points
from geometry.base.units import ANGLE, LENGTH, Quantity
from geometry.mechanism.linkage import Linkage
from geometry.mechanism.skeleton import Fault, Positions
from geometry.numerics.least_squares import Linearisation, damped_step
from geometry.numerics.matching import rising_match
from geometry.solver.circuit import Circuit
from synthesis.core.design import Candidate, Figure
from synthesis.linkages.limits import size_figures
from synthesis.linkages.motion.assembly import assemble, dismantle
from synthesis.linkages.motion.dyads import EXACT, unit
from synthesis.linkages.motion.pairs import Pairs, crank_angles
from synthesis.linkages.motion.task import Task

_SPARSE = 24
"""Among more poses than this, neighbours may be met at the same instant."""
_TRACE = np.linspace(0, 1, 97)


@dataclass(frozen=True, eq=False)
class Proof:
    """The body's turns are from the first pose's angle, and lengths are in metres."""

    task: Task
    circuit: Circuit
    pair: Pairs
    phases: Floats
    """When each pose is met."""
    gaps: Floats
    twists: Floats
    least_transmission: float
    trace: Points

    @property
    def linkage(self) -> Linkage:
        return self.circuit.linkage

    @property
    def rms_error(self) -> float:
        arcs = self.task.angle_weight * self.task.poses.span * self.twists
        return float(np.sqrt(np.mean(self.gaps**2 + arcs**2)))

    @property
    def is_exact(self) -> bool:
        return bool(max(self.gaps.max() / self.task.poses.span, *np.abs(self.twists)) < 30 * EXACT)

    @property
    def candidate(self) -> Candidate:
        figures = {
            "rms_error": _error("RMS error", self.rms_error, LENGTH),
            "position_error": _error("Position error", self.gaps.max(), LENGTH),
            "angle_error": _error("Angle error", np.abs(self.twists).max(), ANGLE),
            **size_figures(self.linkage, self.least_transmission),
        }
        angle = math.degrees(self.task.poses.first_angle + self.pair.tilt.item())
        target = self.task.poses.thinned(200).places
        return Candidate(figures, self.linkage, {"body_angle": angle}, self.trace, target)


def _error(label: str, value: float, quantity: Quantity) -> Figure:
    """An exact linkage's rounding noise is shown as 0."""
    return Figure(label, float(value) if value > 1e-12 else 0.0, quantity)


def body_turns(linkage: Linkage, positions: Positions, tilt: float) -> Points:
    first, far = linkage.axis("coupler")
    drawn = linkage.joints[far] - linkage.joints[first]
    return np.asarray(unit((positions[far] - positions[first]) / drawn) * np.exp(1j * tilt))


def matched(task: Task, pair: Pairs) -> tuple[Pairs, Floats]:
    """The crank angle nearest to each pose, and the pair with the body's best tilt.

    The best rising choice from a grid starts Gauss-Newton steps, which are free to break the order.
    """
    poses, swing = task.poses, pair.swing.item()
    turning = abs(swing) == math.tau
    # An exact crank gives its angles outright, even where the body moves too fast for the grid.
    angles = crank_angles(poses, pair.dyads[0], math.copysign(1, swing))[0]
    if not turning:
        angles[-1] = swing
    if (
        np.abs(angles).max() <= abs(swing)
        and np.abs(pair.residuals(task, angles[None])).max() < EXACT
    ):
        return Pairs(pair.kind, pair.values.copy()), angles
    grid = np.linspace(0, swing, 181)
    places, turns = pair.body(grid[None])
    costs = np.abs(places - poses.origins[:, None]) ** 2
    costs += (task.angle_weight * np.abs(turns - poses.turns[:, None])) ** 2
    costs[0, 1:] = np.inf
    if not turning:
        costs[-1, :-1] = np.inf
    angles, pair = grid[rising_match(costs)], Pairs(pair.kind, pair.values.copy())
    free, nudge, longest = np.r_[0, np.ones(len(poses) - 2), turning], 1e-6, abs(swing) / 60
    by_tilt = np.tile([[0], [0], [task.angle_weight]], (1, len(poses), 1, 1))
    for _ in range(25):
        probes = np.concatenate([angles - nudge, angles, angles + nudge]).reshape(3, 1, -1)
        thrice = Pairs(pair.kind, np.tile(pair.values, (3, 1, 1)))
        before, here, after = thrice.residuals(task, probes)
        model = Linearisation(here, by_tilt, (after - before) * (free[:, None] / (2 * nudge)))
        ((tilt,),), (slide,) = damped_step(model, np.array([1e-18]))
        angles = np.clip(angles + slide.clip(-longest, longest), min(swing, 0), max(swing, 0))
        pair.values[0, 10] += np.clip(tilt, -0.1, 0.1)
        if max(np.abs(slide).max(), abs(tilt)) < 1e-7:
            break
    return pair, angles


def _phases(linkage: Linkage, swing: float, angles: Floats) -> Floats:
    """When the crank first stands at these angles."""
    if "M0" in linkage.joints:
        a0, d, m, m0 = (linkage.joints[name] for name in ("A0", "D", "M", "M0"))
        # M is where the rod from D reaches the motor's circle, on the outward half turn.
        reach = a0 + (d - a0) * np.exp(1j * angles) - m0
        cosine = (np.abs(reach) ** 2 + abs(m - m0) ** 2 - abs(d - m) ** 2) / (2 * np.abs(reach))
        opening = np.arccos(np.clip(cosine / abs(m - m0), -1, 1))
        side = -math.copysign(1, ((m - m0) / (d - m0)).real)
        turns = np.angle(reach / (m - m0) * np.exp(-1j * side * opening))
        return np.asarray(turns / math.tau % 1)
    if linkage.drivers[0].travel:
        return np.asarray(np.arccos(np.clip(1 - 2 * angles / swing, -1, 1)) / math.tau)
    return angles / swing


def prove(task: Task, linkage: Linkage) -> Proof | None:
    """None for a linkage with a defect, or one that breaks a limit."""
    pair = dismantle(task, linkage)
    if pair is None or "coupler" not in linkage.links:
        return None
    try:
        circuit = Circuit(linkage)
        if circuit.has_limit_positions or circuit.has_change_points:
            return None
        pair, angles = matched(task, pair)
        swing, count = pair.swing.item(), len(angles)
        if count <= _SPARSE and np.diff(angles / swing).min() <= 0:
            return None
        angles = swing * np.maximum.accumulate(angles / swing)
        phases = _phases(linkage, swing, np.append(angles, pair.worst_angles(full_turn=False)))
        if "M0" in linkage.joints:
            a0, m, m0 = (linkage.joints[name] for name in ("A0", "M", "M0"))
            aligned = np.angle((a0 - m0) / (m - m0)) / math.tau + np.array([0, 0.5])
            phases = np.append(phases, aligned % 1)
            phases[0] = 0
        positions = circuit.at(np.append(phases, _TRACE))
    except Fault:
        return None
    least = min(float(each.min()) for each in angles_at(circuit, positions).values())
    if task.limits.broken_by(linkage, least):
        return None
    turns = body_turns(linkage, positions, pair.tilt.item())[:count]
    gaps = np.abs(positions["P"][:count] - task.poses.places)
    twists = np.angle(turns / task.poses.turns)
    trace = positions["P"][-len(_TRACE) :]
    return Proof(task, circuit, pair, phases[:count], gaps, twists, least, trace)


def prove_pair(task: Task, pair: Pairs) -> Proof | None:
    linkage = assemble(task, pair)
    return prove(task, linkage) if linkage else None
