"""The fewest layers that keep some rules. Tiers are numbered, and a set of them is a bit mask.

Layers are filled from the bottom. Whether a tier may go in next depends only on the set of those
below it, so each such set is visited once.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

_EFFORT = 20_000
"""The most sets that one search visits. Twelve tiers have 4,096."""
_MOST_REPAIRS = 40


class Rule(NamedTuple):
    """`tier` may not lie between members of `group`, nor below any of them if `anchored`."""

    tier: int
    group: int
    anchored: bool

    def allows(self, below: int) -> bool:
        return below & self.group == self.group or not (self.anchored or below & self.group)


@dataclass(frozen=True)
class Layering:
    levels: tuple[int, ...]
    fewest: bool
    """Whether the search was complete, so that no fewer layers will do."""


@lru_cache(maxsize=64)
def layering(conflicts: tuple[int, ...], rules: tuple[Rule, ...]) -> Layering:
    """`conflicts` gives the tiers that may not share each tier's layer.

    Those must include the groups of its rules. Later rules are given up before earlier ones.
    """
    count, kept = len(conflicts), list(rules)
    if (order := _order(count, rules)) is None:
        order, kept, repairs = list(range(count)), [], 0
        for rule in rules:
            if not rule.allows(sum(1 << tier for tier in order[: order.index(rule.tier)])):
                repairs += 1
                repaired = _order(count, [*kept, rule]) if repairs <= _MOST_REPAIRS else None
                if repaired is None:
                    continue
                order = repaired
            kept.append(rule)
    levels: dict[int, int] = {}
    for tier in order:
        levels[tier] = 1 + max((levels.get(n, -1) for n in _members(conflicts[tier])), default=-1)
    layers, fewest = _fewer_layers(conflicts, kept, max(levels.values(), default=-1) + 1)
    levels |= {tier: level for level, layer in enumerate(layers) for tier in _members(layer)}
    return Layering(tuple(levels[tier] for tier in range(count)), fewest)


def _members(mask: int) -> Iterator[int]:
    while mask:
        yield (mask & -mask).bit_length() - 1
        mask &= mask - 1


def _allowed(left: int, below: int, rules: Sequence[Rule]) -> int:
    for rule in rules:
        if left >> rule.tier & 1 and not rule.allows(below):
            left &= ~(1 << rule.tier)
    return left


def _order(count: int, rules: Sequence[Rule]) -> list[int] | None:
    """Any order from the bottom up that keeps the rules."""
    every, seen = (1 << count) - 1, set[int]()
    paths: list[tuple[int, list[int]]] = [(0, [])]
    while paths and len(seen) * (len(rules) + 20) < 100 * _EFFORT:
        below, order = paths.pop()
        if below == every:
            return order
        if below in seen:
            continue
        seen.add(below)
        free, risky = _allowed(every & ~below, below, rules), 0
        for rule in rules:
            if not (rule.anchored or below & rule.group or below >> rule.tier & 1):
                risky |= rule.group
        # A tier that starts no group can bar nothing, so there is no choice to make about it.
        steps = [free & ~risky] if free & ~risky else [1 << tier for tier in _members(free)]
        paths += [(below | step, [*order, *_members(step)]) for step in reversed(steps)]
    return None


def _fewer_layers(
    conflicts: tuple[int, ...], rules: Sequence[Rule], known: int
) -> tuple[list[int], bool]:
    """The fewest layers, if fewer than `known`, and whether the search was complete."""
    every, best = (1 << len(conflicts)) - 1, list[int]()
    depths: dict[int, int] = {}
    layers: list[int] = []
    choices = [_independent_sets(_allowed(every, 0, rules), conflicts)]
    least = _clique(every, conflicts)
    for _ in range(_EFFORT * 12 // max(len(conflicts), 12)):
        if not choices or known <= least:
            return best, True
        del layers[len(choices) - 1 :]
        if not (layer := next(choices[-1], 0)):
            choices.pop()
            continue
        layers.append(layer)
        below = sum(layers)
        if depths.get(below, known) <= len(layers):
            continue
        depths[below] = len(layers)
        if below == every:
            best, known = list(layers), len(layers)
        elif len(layers) + _clique(every & ~below, conflicts) < known:
            choices.append(_independent_sets(_allowed(every & ~below, below, rules), conflicts))
    return best, False


def _independent_sets(tiers: int, conflicts: tuple[int, ...]) -> Iterator[int]:
    """Every set of these that can share a layer, the fuller first and the empty one last."""
    pending = [(0, tiers)]
    while pending:
        chosen, left = pending.pop()
        if first := left & -left:
            left &= ~first
            pending += [(chosen, left), (chosen | first, left & ~conflicts[first.bit_length() - 1])]
        else:
            yield chosen


def _clique(tiers: int, conflicts: tuple[int, ...]) -> int:
    """The size of some set of these that all conflict, which so many layers at least must hold."""
    size = 0
    while tiers:
        tiers &= max((conflicts[tier] & tiers for tier in _members(tiers)), key=int.bit_count)
        size += 1
    return size
