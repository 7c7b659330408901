"""Rules on the order of tiers, and a quick way to keep most of them.

Tiers are numbered, and a set of them is a bit mask. Keeping all rules is a betweenness problem, for
which no quick method is known. What the rules force, though, follows by transitivity alone.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

_MOST_CHECKS = 300_000
"""How many times rules are looked at for what they force. After that, each is taken in its turn."""


class Rule(NamedTuple):
    """`tier` may not lie between members of `group`, nor below any of them if `anchored`."""

    tier: int
    group: int
    anchored: bool

    def allows(self, below: int) -> bool:
        return below & self.group == self.group or not (self.anchored or below & self.group)


def members(mask: int) -> Iterator[int]:
    while mask:
        yield (mask & -mask).bit_length() - 1
        mask &= mask - 1


class Precedence:
    """A partial order of the tiers, which grows by one rule at a time and is never taken back."""

    def __init__(self, count: int, rules: Sequence[Rule]) -> None:
        self._rules = rules
        self._below, self._above = [0] * count, [0] * count
        self._open: list[list[Rule]] = [[] for _ in range(count)]
        self._changed, self._checks = 0, 0
        self._broken = False
        for rule in rules:
            if rule.anchored:
                self._keep(rule)
            else:
                self._open[rule.tier].append(rule)
        self._keep_forced()
        self.contradicted = self._broken
        """Whether it is proved that no order keeps all the rules."""

    def order(self) -> list[int]:
        """From the bottom up. A rule is given up if the choices before it leave it no side."""
        for rule in self._rules:
            self._keep(rule)
            self._keep_forced()
        return sorted(range(len(self._below)), key=lambda tier: self._below[tier].bit_count())

    def _keep_forced(self) -> None:
        """A tier that lies to one side of some of its group must lie to that side of it all."""
        while self._changed and self._checks < _MOST_CHECKS:
            tier = next(members(self._changed))
            self._changed &= self._changed - 1
            rules, self._open[tier] = self._open[tier], []
            self._checks += 1 + len(rules)
            for rule in rules:
                if rule.group & (self._below[tier] | self._above[tier]):
                    self._keep(rule)
                else:
                    self._open[tier].append(rule)

    def _keep(self, rule: Rule) -> None:
        if not rule.group & self._above[rule.tier]:
            self._put_beyond(rule.tier, rule.group, self._below, self._above)
        elif not (rule.anchored or rule.group & self._below[rule.tier]):
            self._put_beyond(rule.tier, rule.group, self._above, self._below)
        else:
            self._broken = True

    def _put_beyond(self, tier: int, group: int, behind: list[int], ahead: list[int]) -> None:
        """Only tiers that gain a relation are visited, so all calls together cost O(tiers²)."""
        if not (group := group & ~behind[tier]):
            return
        near, past_group = group, -1
        for member in members(group):
            near |= behind[member]
            past_group &= ahead[member]
        near &= ~behind[tier]
        far = (1 << tier | ahead[tier]) & ~past_group
        for each in members(near):
            ahead[each] |= far
        for each in members(far):
            behind[each] |= near
        self._changed |= near | far
