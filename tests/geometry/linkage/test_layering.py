"""The fewest layers, against trying every assignment."""

import random
from itertools import combinations, product

from geometry.linkage.assembly.layering import Rule, layering


def keeps(levels, rule):
    group = [level for tier, level in enumerate(levels) if rule.group >> tier & 1]
    lowest = -1 if rule.anchored else min(group)
    return not lowest <= levels[rule.tier] <= max(group)


def problem(seed, count=5):
    dice = random.Random(seed)
    pairs = {pair for pair in combinations(range(count), 2) if dice.random() < 0.3}
    rules = set()
    for _ in range(dice.randrange(6)):
        tier, *group = dice.sample(range(count), dice.choice((2, 3, 3)))
        rules.add(Rule(tier, sum(1 << n for n in group), len(group) == 1 or dice.random() < 0.2))
        pairs |= set(combinations([tier, *group], 2))
    conflicts = [
        sum(1 << b for b in range(count) if {(a, b), (b, a)} & pairs) for a in range(count)
    ]
    return pairs, tuple(conflicts), tuple(sorted(rules))


def test_no_assignment_has_fewer_layers_and_every_rule_is_kept_if_that_can_be():
    outcomes = set()
    for pairs, conflicts, rules in map(problem, range(60)):
        found = layering(conflicts, rules)
        apart = [v for v in product(range(5), repeat=5) if all(v[a] != v[b] for a, b in pairs)]
        sound = [v for v in apart if all(keeps(v, rule) for rule in rules)]
        outcomes.add(bool(sound))
        assert found.levels in apart and found.fewest
        if sound:
            assert found.levels in sound and max(found.levels) == min(map(max, sound))
    assert outcomes == {True, False}


def test_a_long_chain_needs_only_two_layers():
    conflicts = tuple((0b101 << n >> 1) % (1 << 300) for n in range(300))
    assert max(layering(conflicts, ()).levels) == 1
