"""Decides which strokes continue each other where their ends meet.

Stroke n has the ends 2n and 2n + 1, so `end ^ 1` is the other end of the same stroke.
"""

import cmath
import math
from collections.abc import Callable
from itertools import combinations

_BUSIEST = 8
"""More ends than this at one place are a hub, such as that of spokes, and stay loose."""


def partners(nodes: list[int], heading: Callable[[int], complex]) -> tuple[list[int], int]:
    """The end that each end is joined to, or -1, and the number of junctions.

    `nodes` numbers the place of each end, or is -1 for a stroke that is closed already.
    """
    ends_at: dict[int, list[int]] = {}
    for end, node in enumerate(nodes):
        if node >= 0:
            ends_at.setdefault(node, []).append(end)
    junctions = sum(len(ends) > 2 for ends in ends_at.values())
    bridges = _bridges(nodes, ends_at) if junctions else set()
    partner = [-1] * len(nodes)
    for ends in ends_at.values():
        # Strokes on a loop keep to themselves, so that a spur never breaks an outline open.
        for on_loop in (True, False):
            alike = [end for end in ends if (end // 2 not in bridges) == on_loop]
            while 2 <= len(alike) <= _BUSIEST:
                a, b = alike if len(alike) == 2 else _best_pair(alike, heading, on_loop)
                partner[a], partner[b] = b, a
                alike = [end for end in alike if end not in (a, b)]
    return partner, junctions


def _best_pair(
    ends: list[int], heading: Callable[[int], complex], on_loop: bool
) -> tuple[int, int]:
    """The two sides of an outline's outer corner, or else the straightest way through."""
    angle = {end: cmath.phase(heading(end)) for end in ends}
    if on_loop:
        order = sorted(ends, key=angle.__getitem__)
        for a, b in zip(order, [*order[1:], order[0]], strict=True):
            if (angle[b] - angle[a]) % math.tau > math.radians(190):
                return a, b
    return min(combinations(ends, 2), key=lambda pair: math.cos(angle[pair[0]] - angle[pair[1]]))


def _bridges(nodes: list[int], ends_at: dict[int, list[int]]) -> set[int]:
    """The strokes that lie on no loop, by the low points of a depth-first search."""
    order: dict[int, int] = {}
    low: dict[int, int] = {}
    bridges = set()
    for root in ends_at:
        if root in order:
            continue
        order[root] = low[root] = len(order)
        stack = [(root, -1, iter(ends_at[root]))]
        while stack:
            node, entry, exits = stack[-1]
            end = next(exits, None)
            if end is None:
                stack.pop()
                if stack:
                    parent = stack[-1][0]
                    low[parent] = min(low[parent], low[node])
                    if low[node] > order[parent]:
                        bridges.add(entry // 2)
            elif end != entry:
                beyond = nodes[end ^ 1]
                if beyond in order:
                    low[node] = min(low[node], order[beyond])
                else:
                    order[beyond] = low[beyond] = len(order)
                    stack.append((beyond, end ^ 1, iter(ends_at[beyond])))
    return bridges
