"""Families of linkages that can be made as large as a file allows, for tests and benchmarks.

Each takes a number of joints, and gives a linkage with about so many and no more.
"""

import cmath
import math
import random

from geometry.mechanism.elements.coupling import Coupling
from geometry.mechanism.elements.motor import Motor
from geometry.mechanism.elements.slider import Slider
from geometry.mechanism.linkage import Linkage
from tests.linkages import chain, example


def legs(joints):
    """Crank-rockers all round one crank, whose pin carries every coupler."""
    count = joints // 2 - 1
    points, links = {"O": 0j, "A": 0.02 + 0j}, {"crank": ("O", "A")}
    for n in range(count):
        turn = cmath.rect(1, math.tau * n / count)
        points[f"G{n}"] = 0.1 * turn
        links |= {f"coupler {n}": ("A", f"B{n}"), f"rocker {n}": (f"G{n}", f"B{n}")}
        points[f"B{n}"] = _apex(points["A"], points[f"G{n}"], 0.082, 0.072)
    ground = tuple(name for name in points if name[0] in "OG")
    return Linkage.of(points, ground, links, (Motor("O", "A"),))


def _apex(start, end, first, second):
    """The point to the left that lies `first` from `start` and `second` from `end`."""
    span = abs(end - start)
    angle = math.acos((first**2 + span**2 - second**2) / (2 * first * span))
    return start + (end - start) / span * cmath.rect(first, angle)


def jansen_row(joints):
    """Legs so close that each overlaps its neighbours, with a belt from each crank to the next."""
    leg = example("jansen")
    count = joints // len(leg.joints)
    points = {f"{k}{n}": p + 0.11 * n for n in range(count) for k, p in leg.joints.items()}
    links = {
        f"{link} {n}": tuple(f"{name}{n}" for name in names)
        for n in range(count)
        for link, names in leg.links.items()
    }
    ground = tuple(f"{name}{n}" for n in range(count) for name in leg.ground)
    cranks = [(f"O{n}", f"A{n}") for n in range(count)]
    belts = tuple(Coupling(cranks[n - 1], cranks[n], 1.0) for n in range(1, count))
    return Linkage.of(points, ground, links, (Motor(*cranks[0]), *belts))


def scissor_lift(joints):
    points, links = {"L0": 0j, "R0": 0.2 + 0j, "G": 0.3 + 0j}, {}
    for n in range(1, joints // 3):
        points |= {f"M{n}": 0.1 + 0.1j * n - 0.05j, f"L{n}": 0.1j * n, f"R{n}": 0.2 + 0.1j * n}
        links[f"rising {n}"] = (f"L{n - 1}", f"M{n}", f"R{n}")
        links[f"falling {n}"] = (f"R{n - 1}", f"M{n}", f"L{n}")
    motor, foot = Motor("L0", "M1", travel=(0.0, 0.6)), Slider("R0", ("L0", "G"))
    return Linkage.of(points, ("L0", "G"), links, (motor, foot))


def gear_train(joints):
    arms = [(f"G{n}", f"A{n}") for n in range(joints // 2)]
    points = {
        name: 0.05 * n + 0.04j * k for n, arm in enumerate(arms) for k, name in enumerate(arm)
    }
    pairs = tuple(Coupling(arms[n - 1], arms[n], -1.0) for n in range(1, len(arms)))
    links = {f"arm {n}": arm for n, arm in enumerate(arms)}
    ground = tuple(pivot for pivot, _ in arms)
    return Linkage.of(points, ground, links, (Motor(*arms[0]), *pairs))


def tangle(joints, seed=0):
    """Dyads at random, all in one place, each from an earlier joint to a pivot of its own."""
    rng = random.Random(seed)
    points, links = {"O": 0j, "J0": 0.01 + 0j}, {"crank": ("O", "J0")}
    for n in range(1, joints // 2):
        parent = f"J{rng.randrange(min(n, 8))}"
        way = -points[parent] / abs(points[parent]) * cmath.rect(1, rng.uniform(-1.2, 1.2))
        points[f"J{n}"] = points[parent] + rng.uniform(0.1, 0.2) * way
        points[f"G{n}"] = points[f"J{n}"] + rng.choice((1j, -1j)) * rng.uniform(0.1, 0.2) * way
        links |= {f"rod {n}": (parent, f"J{n}"), f"rocker {n}": (f"G{n}", f"J{n}")}
    ground = tuple(name for name in points if name[0] in "OG")
    return Linkage.of(points, ground, links, (Motor("O", "J0"),))


FAMILIES = {
    "legs on one crank": legs,
    "chain of dyads": chain,
    "row of Jansen legs": jansen_row,
    "scissor lift": scissor_lift,
    "gear train": gear_train,
    "random tangle": tangle,
}
