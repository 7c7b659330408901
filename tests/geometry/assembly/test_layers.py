"""The fewest layers, against trying every assignment."""

import random
from itertools import combinations, permutations, product

import pytest

from geometry.assembly.layers import layering
from geometry.assembly.precedence import Precedence, Rule


def keeps(levels, rule):
    group = [level for tier, level in enumerate(levels) if rule.group >> tier & 1]
    lowest = -1 if rule.anchored else min(group)
    return not lowest <= levels[rule.tier] <= max(group)


def problem(seed, count=5):
    rng = random.Random(seed)
    pairs = {pair for pair in combinations(range(count), 2) if rng.random() < 0.3}
    rules = set()
    for _ in range(rng.randrange(6)):
        tier, *group = rng.sample(range(count), rng.choice((2, 3, 3)))
        rules.add(Rule(tier, sum(1 << n for n in group), len(group) == 1 or rng.random() < 0.2))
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


def planted(seed, count):
    """Rules that the order of a hidden shuffle keeps."""
    rng = random.Random(seed)
    hidden, rules, conflicts = rng.sample(range(count), count), [], [0] * count
    for _ in range(4 * count):
        low, middle, high = (hidden[n] for n in sorted(rng.sample(range(count), 3)))
        tier, other = rng.choice([(low, high), (high, low)])
        rules.append(Rule(tier, 1 << middle | 1 << other, tier == high and rng.random() < 0.5))
        for a, b in permutations((low, middle, high), 2):
            conflicts[a] |= 1 << b
    return tuple(conflicts), tuple(rules)


@pytest.mark.slow
@pytest.mark.parametrize("count", [40, 200])
def test_a_search_that_is_cut_short_claims_no_proof_and_keeps_conflicts_apart(count):
    conflicts, rules = planted(1, count)
    found = layering(conflicts, rules)
    for a, b in combinations(range(count), 2):
        assert found.levels[a] != found.levels[b] or not conflicts[a] >> b & 1
    kept = sum(keeps(found.levels, rule) for rule in rules)
    assert kept > 0.9 * len(rules)
    assert found.conclusive == (kept == len(rules))


def test_a_contradiction_is_claimed_only_where_no_order_keeps_the_rules():
    claims = 0
    for _, _, rules in map(problem, range(300)):
        if Precedence(5, rules).contradicted:
            claims += 1
            assert not any(all(keeps(v, rule) for rule in rules) for v in permutations(range(5)))
    assert claims > 10
