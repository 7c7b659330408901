"""The fewest layers that keep some rules. Tiers are numbered, and a set of them is a bit mask.

Layers are filled from the bottom. Whether a tier may go in next depends only on the set of those
below it, so each such set is visited once. There are 2ⁿ such sets, so the work is counted and the
searches are cut short at a fixed count. The same problem thus has the same answer on any machine.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from geometry.assembly.precedence import Precedence, Rule, members

_EFFORT = 1_500_000
"""How many looks at a rule or a tier go to finding an order, and as many again to fewer layers."""
_FEW_TIERS = 30
"""More get a third of that effort, since a search of them ends at once or not at all."""
_VISIT = 12
"""What visiting a set costs besides, in such looks."""


@dataclass(frozen=True)
class Layering:
    levels: tuple[int, ...]
    fewest: bool
    """Whether the search was complete, so that no fewer layers will do."""
    conclusive: bool
    """False if rules were given up with no proof that some had to be."""


class _Effort:
    def __init__(self, tiers: int) -> None:
        self._left = _EFFORT if tiers <= _FEW_TIERS else _EFFORT // 3

    def spend(self, looks: int) -> None:
        self._left -= looks

    @property
    def spent(self) -> bool:
        return self._left < 0


@lru_cache(maxsize=16)
def layering(conflicts: tuple[int, ...], rules: tuple[Rule, ...]) -> Layering:
    """`conflicts` gives the tiers that may not share each tier's layer.

    Those must include the groups of its rules. Later rules are given up before earlier ones.
    """
    count, effort = len(conflicts), _Effort(len(conflicts))
    precedence = Precedence(count, rules)
    order = None if precedence.contradicted else _order(count, rules, effort)
    conclusive = order is not None or not effort.spent
    if order is None:
        order = _repaired(count, rules, effort)
    if effort.spent or count > _FEW_TIERS:

        def merit(each: list[int]) -> tuple[int, int]:
            return len(_kept(each, rules)), -len(_settled(each, conflicts))

        order = max(order, precedence.order(), key=merit)
    kept, layers = _kept(order, rules), _settled(order, conflicts)
    fewer, fewest = _fewer_layers(conflicts, kept, len(layers))
    levels = {tier: n for n, layer in enumerate(fewer or layers) for tier in members(layer)}
    return Layering(
        tuple(levels[tier] for tier in range(count)),
        fewest and (len(kept) == len(rules) or not effort.spent),
        conclusive or len(kept) == len(rules),
    )


def _beneath(order: Sequence[int]) -> dict[int, int]:
    """The set below each tier."""
    sets, below = {}, 0
    for tier in order:
        sets[tier] = below
        below |= 1 << tier
    return sets


def _kept(order: Sequence[int], rules: Sequence[Rule]) -> list[Rule]:
    below = _beneath(order)
    return [rule for rule in rules if rule.allows(below[rule.tier])]


def _settled(order: Sequence[int], conflicts: tuple[int, ...]) -> list[int]:
    """The layers if each tier in turn drops until it meets one that it conflicts with."""
    layers: list[int] = []
    for tier in order:
        level = len(layers)
        while level and not layers[level - 1] & conflicts[tier]:
            level -= 1
        if level == len(layers):
            layers.append(0)
        layers[level] |= 1 << tier
    return layers


def _allowed(left: int, below: int, rules: Sequence[Rule]) -> int:
    barred = {
        tier
        for tier, group, anchored in rules
        if (placed := below & group) != group and (anchored or placed)
    }
    return left & ~sum(1 << tier for tier in barred)


def _repaired(count: int, rules: Sequence[Rule], effort: _Effort) -> list[int]:
    """An order that keeps each rule which can be kept with those before it, while effort lasts."""
    order, kept = list(range(count)), list[Rule]()
    below = _beneath(order)
    for rule in rules:
        if effort.spent:
            break
        if not rule.allows(below[rule.tier]):
            wanted = [*kept, rule]
            effort.spend(_VISIT * (count + len(wanted)))
            if Precedence(count, wanted).contradicted:
                continue
            if (repaired := _order(count, wanted, effort)) is None:
                continue
            order, below = repaired, _beneath(repaired)
        kept.append(rule)
    return order


def _order(count: int, rules: Sequence[Rule], effort: _Effort) -> list[int] | None:
    """Any order from the bottom up that keeps the rules."""
    every, seen = (1 << count) - 1, {0}
    steps: list[int] = []
    choices = [_steps(every, 0, rules)]
    while choices and not effort.spent:
        del steps[len(choices) - 1 :]
        if not (step := next(choices[-1], 0)):
            choices.pop()
            continue
        steps.append(step)
        below = sum(steps)
        effort.spend(1 + len(steps) // _VISIT)
        if below == every:
            return [tier for each in steps for tier in members(each)]
        if below not in seen:
            seen.add(below)
            effort.spend(_VISIT + len(rules))
            choices.append(_steps(every, below, rules))
    return None


def _steps(every: int, below: int, rules: Sequence[Rule]) -> Iterator[int]:
    """The choices of what comes next in an order."""
    free, risky = _allowed(every & ~below, below, rules), 0
    for tier, group, anchored in rules:
        if not (anchored or below & group or below >> tier & 1):
            risky |= group
    # A tier that starts no group can bar nothing, so there is no choice to make about it.
    return iter([free & ~risky]) if free & ~risky else (1 << tier for tier in members(free))


def _fewer_layers(
    conflicts: tuple[int, ...], rules: Sequence[Rule], known: int
) -> tuple[list[int], bool]:
    """The fewest layers, if fewer than `known`, and whether the search was complete."""
    every, best, effort = (1 << len(conflicts)) - 1, list[int](), _Effort(len(conflicts))
    depths: dict[int, int] = {}
    layers: list[int] = []
    choices = [_independent_sets(_allowed(every, 0, rules), conflicts, effort)]
    least = _clique(every, conflicts, effort)
    while choices and known > least:
        if effort.spent:
            return best, False
        del layers[len(choices) - 1 :]
        if not (layer := next(choices[-1], 0)):
            choices.pop()
            continue
        layers.append(layer)
        below = sum(layers)
        effort.spend(_VISIT)
        if depths.get(below, known) <= len(layers):
            continue
        depths[below] = len(layers)
        if below == every:
            best, known = list(layers), len(layers)
        elif len(layers) + _clique(every & ~below, conflicts, effort) < known:
            effort.spend(len(rules))
            free = _allowed(every & ~below, below, rules)
            choices.append(_independent_sets(free, conflicts, effort))
    return best, True


def _independent_sets(tiers: int, conflicts: tuple[int, ...], effort: _Effort) -> Iterator[int]:
    """Every set of these that can share a layer, the fuller first and the empty one last."""
    pending = [(0, tiers)]
    while pending:
        chosen, left = pending.pop()
        if first := left & -left:
            effort.spend(2)
            left &= ~first
            pending += [(chosen, left), (chosen | first, left & ~conflicts[first.bit_length() - 1])]
        else:
            yield chosen


def _clique(tiers: int, conflicts: tuple[int, ...], effort: _Effort) -> int:
    """The size of some set of these that all conflict, which so many layers at least must hold."""
    size = 0
    while tiers:
        effort.spend(2 * tiers.bit_count())
        tiers &= max((conflicts[tier] & tiers for tier in members(tiers)), key=int.bit_count)
        size += 1
    return size
