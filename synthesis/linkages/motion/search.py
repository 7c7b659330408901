"""Finds linkages: exact pairs of dyads where there are any, and else the nearest."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from geometry.base.arrays import Floats, Indices, Points
from geometry.mechanism.linkage import Linkage
from synthesis.core import progress
from synthesis.core.search import MOST_CANDIDATES
from synthesis.linkages.motion import dyads
from synthesis.linkages.motion.assembly import dismantle
from synthesis.linkages.motion.dyads import EXACT, Dyads, Kind
from synthesis.linkages.motion.fit import Fit
from synthesis.linkages.motion.pairs import Pairs, crank_angles
from synthesis.linkages.motion.proof import Proof, matched, prove_pair
from synthesis.linkages.motion.task import Task

_SAMPLES = 160
_PAIRINGS = 20_000
_STARTS = 72
_SCREENED_POSES = 16
_FITTED_POSES = 120
_LEAP = 0.25
"""In spans. The farthest that a refit moves a pin in order to stay exact."""


def _pools(task: Task, rng: np.random.Generator, *, rough: bool = False) -> tuple[Dyads, Dyads]:
    """Cranks and second dyads, not all exact. `rough` adds those that meet just some poses."""
    poses = task.poses.thinned(_SCREENED_POSES)
    spread = max(1.0, task.limits.min_link_length / poses.span)

    def scatter(count: int = _SAMPLES) -> Points:
        return dyads.scatter(rng, count, spread)

    fixed = scatter()
    if task.region is not None:
        corners = rng.choice(task.region, (_SAMPLES * 3 // 4, 3))
        fixed[: len(corners)] = (corners * rng.dirichlet(np.ones(3), len(corners))).sum(1)
    free = task.dyads + task.trammel + dyads.sampled(poses, fixed, scatter())
    for kind in filter(None, task.kinds):
        count = _SAMPLES // 4 if Kind.RR in task.kinds else _SAMPLES
        free += dyads.sliders(poses, kind, dyads.unit(scatter(count)), scatter(count))
    for count in (4, 5) * (4 if rough else 0):
        if count < len(poses):
            later = np.sort(rng.choice(np.arange(1, len(poses)), count - 1, replace=False))
            few = poses.some(np.r_[0, later])
            free += (
                dyads.fitted(few) if count == 5 else dyads.sampled(few, scatter(30), scatter(30))
            )

    def pool(pivot: complex | None, kinds: list[Kind]) -> Dyads:
        found = free
        if pivot is not None:
            places = np.full(_SAMPLES if len(poses) == 2 else 1, pivot)
            found = dyads.from_fixed(poses, places, scatter(len(places)))
            # A pin in a guide has the pivot's path over the body for its line.
            path = (pivot - poses.shifts[-1]) / poses.turns[-1] - places[:1]
            found += Dyads.of(Kind.RP, places[:1], places[:1] + 1j * dyads.unit(path))
        sane = np.maximum(np.abs(found.fixed), np.abs(found.moving)) < 1e6
        sane &= np.abs(found.fixed - found.moving) > 1e-6
        return found[sane & np.isin(found.kind, kinds)]

    return pool(task.pivots[0], [Kind.RR]), pool(task.pivots[1], task.kinds)


def sound_pairs(task: Task, cranks: Dyads, others: Dyads, slack: float = EXACT) -> Pairs:
    """Every pairing of exact dyads that has no defect and keeps the limits, best first."""
    poses = task.poses.thinned(_FITTED_POSES)
    cranks, others = (
        each[
            (each.errors(poses) < slack) & ((task.outside(each.fixed) < 0) | (each.kind == Kind.PR))
        ]
        for each in (cranks, others)
    )
    angles = np.vstack([crank_angles(poses, cranks, heading) for heading in (1, -1)])
    ordered = (np.diff(np.abs(angles)) > 0).all(1) & (np.abs(angles[:, -1]) < task.greatest_swing)
    cranks, angles = (cranks + cranks)[ordered], angles[ordered]
    total = len(cranks) * len(others)
    chosen = np.linspace(0, total - 1, min(total, _PAIRINGS)).round().astype(np.intp)
    first, second = np.divmod(chosen, max(len(others), 1))
    pairs = Pairs.of(poses, cranks[first], others[second], angles[first, -1])
    anywhere = replace(task, limits=replace(task.limits, pivot_region=None))
    kept = (pairs.violations(anywhere) <= 0).all(1) & (pairs.lengths.min(1) > 1e-6)
    pairs, angles = pairs[kept], angles[first[kept]]
    pairs = pairs[np.abs(pairs.body(angles)[1] - poses.turns).max(1) < 100 * slack]  # on one branch
    return pairs[np.argsort(-pairs.merit(task), kind="stable")]


def exact_pairs(task: Task, slack: float = EXACT) -> Pairs:
    return sound_pairs(task, *_pools(task, np.random.default_rng(task.seed)), slack)


def _distinct(pairs: Pairs, most: int) -> Iterator[int]:
    left = np.ones(len(pairs), bool)
    for _ in range(most):
        if not left.any():
            return
        yield (index := int(left.argmax()))
        left &= pairs.differ(pairs[index : index + 1])


def _proved(task: Task, pairs: Pairs, most: int, done: float) -> list[Proof]:
    proofs: list[Proof] = []
    for index in _distinct(pairs, 5 * MOST_CANDIDATES):
        if proof := prove_pair(task, pairs[index : index + 1]):
            proofs.append(proof)
        progress.report(done + (1 - done) * len(proofs) / most, [p.candidate for p in proofs])
        if len(proofs) == most:
            break
    return proofs


def _shares(task: Task, cranks: Dyads) -> tuple[Floats, Floats]:
    """Each crank's swing, and its share of that at each pose, for dyads that are not exact."""
    arms = task.poses.carried(cranks.moving) - cranks.fixed[:, None]
    steps = np.angle(arms[:, 1:] * arms[:, :-1].conj())
    heading = np.where((np.sign(steps) + steps / 10).sum(1, keepdims=True) < 0, -1, 1)
    steps = np.maximum((heading * steps + 1) % math.tau - 1, 0.01)
    turned = np.pad(np.cumsum(steps, 1), ((0, 0), (1, 0)))
    return heading[:, 0] * np.minimum(turned[:, -1], task.greatest_swing), turned / turned[:, -1:]


def _best_first(fit: Fit, penalty: float) -> Indices:
    """Meeting two poses at once hides an order defect at little cost, so those come last."""
    tied = np.diff(fit.shares * np.abs(fit.pairs.swing)).min(1) < 0.011
    return np.argsort(fit.costs(penalty) * np.where(tied, 30, 1), kind="stable")


def _starts(task: Task) -> tuple[Pairs, Floats]:
    """Random pairings, with the truest dyads most often, screened by their error as they stand."""
    rng = np.random.default_rng(task.seed)
    picked: list[Dyads] = []
    for pool, pivot in zip(_pools(task, rng, rough=True), task.pivots, strict=True):
        pool = pool[np.abs(pool.moving - pool.fixed) < 50 + 5 * task.limits.min_link_length]
        # Poses such as those along a line suit no dyad, so some are drawn at random.
        fixed = dyads.scatter(rng, 60) if pivot is None else np.full(60, pivot)
        kinds = rng.choice(task.kinds if picked else [Kind.RR], 60).astype(np.intp)
        pool += Dyads(kinds, fixed, dyads.scatter(rng, 60))
        ranked = np.argsort(pool.errors(task.poses), kind="stable")
        picked.append(pool[ranked[(len(pool) * rng.random(2500) ** 2.5).astype(np.intp)]])
    swings, shares = _shares(task, picked[0])
    pairs = Pairs.of(task.poses, picked[0], picked[1], swings)
    progress.report(0.1)
    order = _best_first(Fit(task, pairs, shares), 0.2)
    chosen = []
    for kind in task.kinds:
        ranked = order[pairs.kind[order] == kind]
        count = _STARTS // (1 if len(task.kinds) == 1 else 6 if kind else 1.5)
        chosen += [ranked[index] for index in _distinct(pairs[ranked], int(count))]
    return pairs[np.array(chosen)], shares[chosen]


def _spread(task: Task, pairs: Pairs, coarse: Task, shares: Floats) -> Floats:
    """Shares for more poses than they were found for."""
    numbers = task.poses.numbers, coarse.poses.numbers
    return np.array([np.interp(*numbers, row) for row in shares]).reshape(len(pairs), -1)


def nearest(task: Task, most: int = MOST_CANDIDATES) -> list[Proof]:
    """The least-squares linkages within the limits, best first."""
    coarse, fine = (
        replace(task, poses=task.poses.thinned(count)) for count in (_SCREENED_POSES, _FITTED_POSES)
    )
    steps = iter(np.linspace(0.15, 0.8, 100).tolist())

    def tick() -> None:
        progress.report(next(steps, 0.8))

    pairs, shares = _starts(coarse)
    # Only a start that all but meets the poses may stay far from them.
    close = np.abs(pairs.residuals(coarse, shares * pairs.swing)).max((1, 2)) < 4e-3
    fit = Fit(coarse, pairs, shares, np.where(close, 1.3, 0.0)[:, None])
    fit.run([(0.1, 12), (1.0, 16)], tick)
    order = _best_first(fit, 1.0)
    order = order[list(_distinct(fit.pairs[order], 2 * MOST_CANDIDATES))]
    pairs = fit.pairs[order]
    fit = Fit(fine, pairs, _spread(fine, pairs, coarse, fit.shares[order]))
    fit.run([(1.0, 25), (20.0, 20)], tick)
    order = np.lexsort((-fit.pairs.merit(task), np.maximum(fit.costs(0.0), EXACT**2)))
    pairs = fit.pairs[order]
    pairs = pairs[np.flatnonzero(pairs.violations(task).max(1) <= 1e-9)]
    proofs = _proved(task, pairs, most, 0.8)
    return sorted(proofs, key=lambda proof: 0.0 if proof.is_exact else proof.rms_error)


def search(task: Task, most: int = MOST_CANDIDATES) -> list[Proof]:
    progress.report(0.0)
    pairs = exact_pairs(task)
    return (_proved(task, pairs, most, 0.1) if len(pairs) else []) or nearest(task, most)


def _followed(task: Task, dyad: Dyads, pivot: complex | None) -> Dyads:
    """The exact dyad next to one of a task that has changed a little, if there is one."""
    poses, kind = task.poses, Kind(dyad.kind[0])
    if len(poses) >= 5:
        alike = task.dyads[task.dyads.kind == kind]
        gaps = np.abs(alike.fixed - dyad.fixed) + np.abs(alike.moving - dyad.moving)
        return alike[np.argsort(gaps)[:1]]
    if kind is not Kind.RR:
        pin = dyad.moving if kind is Kind.PR else dyad.fixed
        return dyads.sliders(poses, kind, dyads.unit(dyad.moving - dyad.fixed), pin)
    if pivot is None:
        moved = dyads.corrected(poses, dyad)
        if task.outside(moved.fixed)[0] < 0:
            return moved
        pivot = dyad.fixed.item()
    return dyads.from_fixed(poses, np.array([pivot]), dyad.moving)


def _followed_pair(task: Task, pair: Pairs) -> tuple[Dyads, Dyads]:
    crank, other = (_followed(task, *each) for each in zip(pair.dyads, task.pivots, strict=True))
    return crank, other


def usable_centres(task: Task, pair: Pairs, centres: Points) -> dict[str, NDArray[np.bool_]]:
    """Which of four poses' centre points each link may pivot on, while the other stays as it is."""
    crank, other = _followed_pair(task, pair)
    links = dyads.from_fixed(task.poses, centres, centres)
    usable = {"crank": np.isin(centres, sound_pairs(task, links, other).joints[0])}
    if pair.kind[0] == Kind.RR:
        usable["rocker"] = np.isin(centres, sound_pairs(task, crank, links).joints[2])
    return usable


def _exact_near(task: Task, pair: Pairs) -> Iterator[Pairs]:
    """The pair followed to its new task. Should that fail, under five poses have others near it."""
    followed = sound_pairs(task, *_followed_pair(task, pair))
    for index in np.argsort(followed.swing[:, 0] * pair.swing.item() < 0):  # same heading first
        yield followed[index : index + 1]
    if len(task.poses) < 5:
        others = exact_pairs(task)
        moves = np.abs(others.pins - pair.pins).max(1)
        # A dragged pose must keep the chosen design, but a dragged pivot asks for another.
        near = (others.kind == pair.kind) & ((moves < _LEAP) | (task.pivots != [None, None]))
        others = others[near]
        for index in np.argsort(moves[near])[:3]:
            yield others[index : index + 1]


def refit(task: Task, linkage: Linkage) -> Proof | None:
    """The linkage moved as little as will suit the task."""
    pair = dismantle(task, linkage)
    if pair is None or pair.kind[0] not in task.kinds:
        return None
    for exact in _exact_near(task, pair):
        if proof := prove_pair(task, exact):
            return proof
    fine = replace(task, poses=task.poses.thinned(_FITTED_POSES))
    pair, angles = matched(fine, pair)
    if not angles[-1]:
        return None
    pair.values[0, 11] = angles[-1]
    fit = Fit(fine, pair, angles[None] / angles[-1])
    for stages in ([(1.0, 5), (20.0, 5)], [(20.0, 15), (100.0, 15)]):
        fit.run(stages, lambda: None)
        if proof := prove_pair(task, fit.pairs):
            return proof
    return None
