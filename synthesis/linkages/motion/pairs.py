"""Pairs of dyads as mechanisms, moved and measured many at a time.

With the crank pin at A, the coupler's turn u from the drawn pose has |u| = 1 and Re(u K) = C, where
K and C depend on the kind of the second dyad. So u = conj(K) (C ± i sqrt(|K|² - C²)) / |K|², and
the sign is the branch.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from geometry.base.arrays import Floats, Indices, Points
from synthesis.linkages.motion.dyads import Dyads, Kind, unit
from synthesis.linkages.motion.inputs import Drive
from synthesis.linkages.motion.poses import Poses
from synthesis.linkages.motion.task import Task

FLAT = 1e-3
"""A transmission angle that is taken for a dead point, whatever the limit."""
_TWO_OF_FOUR = np.triu_indices(4, 1)


def crank_angles(poses: Poses, cranks: Dyads, heading: Floats | float) -> Floats:
    """How far each crank has turned at each pose, going the way of `heading` (+1 or -1)."""
    arms = poses.carried(cranks.moving) - cranks.fixed[:, None]
    angles = np.angle(arms * arms[:, :1].conj())
    angles[:, 0] = 0
    return np.asarray(heading * ((heading * angles) % math.tau))


@dataclass(frozen=True, eq=False)
class Pairs:
    """A crank A0-A and a second dyad B0-B of some `kind`, drawn at the first pose.

    A row of `values` holds x and y of A0, A, B0, B and P, then the body's `tilt` from the first
    pose's angle, and the crank's `swing` to the last pose. Further axes may come before the rows.
    Each property keeps a last axis, along which crank angles broadcast.
    """

    kind: Indices
    values: Floats

    @classmethod
    def of(cls, poses: Poses, cranks: Dyads, others: Dyads, swings: Floats) -> "Pairs":
        tracers = np.full(len(cranks), poses.origins[0])
        columns = cranks.fixed, cranks.moving, others.fixed, others.moving, tracers, 1j * swings
        return cls(others.kind, np.column_stack(columns).view(float))

    def __len__(self) -> int:
        return len(self.kind)

    def __getitem__(self, chosen: Indices | NDArray[np.bool_] | slice) -> "Pairs":
        return Pairs(self.kind[chosen], self.values[chosen])

    def __add__(self, other: "Pairs") -> "Pairs":
        return Pairs(np.append(self.kind, other.kind), np.vstack([self.values, other.values]))

    @cached_property
    def joints(self) -> tuple[Points, ...]:
        """A0, A, B0, B and P."""
        points = self.values.view(complex)
        return tuple(points[..., n, None] for n in range(5))

    @property
    def tilt(self) -> Floats:
        return self.values[..., 10:11]

    @property
    def swing(self) -> Floats:
        return self.values[..., 11:]

    @property
    def dyads(self) -> tuple[Dyads, Dyads]:
        a0, a, b0, b, _ = (joint[:, 0] for joint in self.joints)
        return Dyads.of(Kind.RR, a0, a), Dyads(self.kind, b0, b)

    @cached_property
    def _sliding(self) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
        return self.kind[:, None] == Kind.PR, self.kind[:, None] == Kind.RP

    @cached_property
    def pins(self) -> Points:
        """A0, A, B0 and B, with a slider's one pin twice."""
        (a0, a, b0, b, _), (on_ground, on_body) = self.joints, self._sliding
        return np.concatenate([a0, a, np.where(on_ground, b, b0), np.where(on_body, b0, b)], -1)

    @cached_property
    def lengths(self) -> Floats:
        """The crank, coupler, rocker and frame. The crank stands in for any that a slider lacks."""
        (a0, a, b0, b, _), (on_ground, on_body) = self.joints, self._sliding
        crank = a - a0
        links = (
            crank,
            np.where(on_body, crank, b - a),
            np.where(on_body | on_ground, crank, b - b0),
            np.where(on_ground, crank, b0 - a0),
        )
        return np.asarray(np.abs(np.concatenate(links, -1)) + 1e-12)

    def _closure(self, pin: Points) -> tuple[Points, Floats, Floats]:
        """With A at `pin`, the coupler's turn u has Re(u K) = C. This gives K, C and ±cos μ."""
        (_, a, b0, b, _), (on_ground, on_body) = self.joints, self._sliding
        coupler, rocker, diagonal = b - a, b - b0, pin - b0
        sides, squared = np.abs(coupler) * np.abs(rocker) + 1e-30, np.abs(diagonal) ** 2
        k = coupler * diagonal.conj()
        c = (np.abs(rocker) ** 2 - np.abs(coupler) ** 2 - squared) / 2
        cosine = (np.abs(rocker) ** 2 + np.abs(coupler) ** 2 - squared) / (2 * sides)
        if self.kind.any():
            across = rocker.conj()
            k = np.where(
                on_ground, coupler * across, np.where(on_body, rocker * diagonal.conj(), k)
            )
            slid = (across * np.where(on_ground, b - pin, a - b0)).real
            c = np.where(on_ground | on_body, slid, c)
            # Where A runs over the pin in its own guide, 0 / 0 must count as a dead point.
            slant = np.hypot(c, 1e-9) / (np.abs(k) + 1e-30)
            cosine = np.where(on_ground | on_body, slant, cosine)
        return k, c, cosine

    def _crank_pin(self, angles: Floats) -> Points:
        a0, a, *_ = self.joints
        return np.asarray(a0 + (a - a0) * np.exp(1j * angles))

    def body(self, angles: Floats) -> tuple[Points, Points]:
        """Where P is and how far the body has turned, on the drawn branch."""
        _, a, _, _, p = self.joints
        pin = self._crank_pin(angles)
        k, c, _ = self._closure(np.concatenate([a, pin], -1))
        root = np.copysign(np.sqrt(np.maximum(np.abs(k) ** 2 - c**2, 0)), k[..., :1].imag)
        turn = unit(k.conj() * (c + 1j * root))[..., 1:]
        return pin + turn * (p - a), turn

    def residuals(self, task: Task, angles: Floats) -> Floats:
        """At each pose: the errors in x and y, and the weighted error in angle."""
        place, turn = self.body(angles)
        gap = place - task.poses.origins
        twist = np.angle(turn * np.exp(1j * self.tilt) * task.poses.turns.conj())
        return np.stack([gap.real, gap.imag, task.angle_weight * twist], -1)

    def worst_angles(self, *, full_turn: bool) -> Floats:
        """The crank angles at which the transmission angle may be least.

        Those are the ends of the swing, and where the crank lies along the frame or square to a
        fixed guide.
        """
        a0, a, b0, b, _ = self.joints
        line = np.where(self._sliding[0], b - b0, b0 - a0)
        aligned = np.angle(line * (a - a0).conj()) + np.array([0, math.pi])
        heading = np.copysign(1.0, self.swing)
        aligned = (heading * aligned) % math.tau
        if not full_turn:
            aligned = np.where(aligned < np.abs(self.swing), aligned, 0.0)
        return np.concatenate([0 * self.swing, self.swing, heading * aligned], -1)

    def cosines(self, *, full_turn: bool) -> Floats:
        """Of the transmission angle at the worst angles. Above 1, the loop does not close."""
        pins = self._crank_pin(self.worst_angles(full_turn=full_turn))
        return np.abs(self._closure(pins)[2])

    def transmission(self, *, full_turn: bool) -> Floats:
        return np.asarray(np.arccos(np.minimum(self.cosines(full_turn=full_turn).max(-1), 1)))

    def turn_fully(self, task: Task) -> NDArray[np.bool_]:
        least = max(task.limits.min_transmission_angle, FLAT)
        return (self.transmission(full_turn=True) >= least) & (task.drive is not Drive.DYAD)

    def violations(self, task: Task, flat: float = FLAT) -> Floats:
        """A column for each limit, which is positive where that is broken."""
        limits, span, logs = task.limits, task.poses.span, np.log(self.lengths)
        first, second = _TWO_OF_FOUR
        cosines = self.cosines(full_turn=task.drive is Drive.FULL_TURN)
        columns = [
            np.minimum(cosines, 1e3) - math.cos(max(limits.min_transmission_angle, flat)),
            np.abs(logs[..., first] - logs[..., second]) - math.log(limits.max_link_ratio),
            np.abs(self.swing) - task.greatest_swing,
        ]
        if limits.min_link_length:
            columns.append(math.log(limits.min_link_length / span) - logs)
        if limits.max_link_length < math.inf:
            columns.append(logs - math.log(limits.max_link_length / span))
        if task.region is not None:
            a0, _, b0, *_ = self.joints
            pivots = np.concatenate([a0, np.where(self._sliding[0], a0, b0)], -1)
            columns.append(task.outside(pivots))
        return np.concatenate(columns, -1)

    def merit(self, task: Task) -> Floats:
        """What ranks those that are equally accurate: force passed on well, by few, even links."""
        turning = self.turn_fully(task)
        angle = np.where(
            turning, self.transmission(full_turn=True), self.transmission(full_turn=False)
        )
        if task.drive is Drive.DYAD:
            angle = np.minimum(angle, (math.pi - np.abs(self.swing[:, 0])) / 2)
        arms = np.abs(self.pins[:, 1::2] - self.joints[4])
        ratio = np.maximum(self.lengths.max(1), arms.max(1)) / self.lengths.min(1)
        reach = np.maximum(np.abs(self.pins).max(1), 0.7)
        crowded = arms.min(1) < 0.12 * self.lengths.max(1)
        return np.asarray(
            np.minimum(angle, 1.0)
            - 0.5 * np.log(reach)
            - 0.3 * np.log(np.maximum(ratio, 2))
            + 0.3 * turning
            - 0.3 * crowded
            - 0.6 * (self.kind != Kind.RR)
        )

    def differ(self, other: "Pairs") -> NDArray[np.bool_]:
        """Whether each is a design of its own, beside a single other."""
        apart = np.abs(self.pins - other.pins).max(1) > 0.2 * np.median(other.lengths)
        return np.asarray(apart | (self.kind != other.kind))
