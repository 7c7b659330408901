"""A linkage that is a parallelogram or a kite but for rounding."""

import cmath
import re
from dataclasses import replace

import numpy as np
import pytest

import linkwright
from tests.linkages import build


def solve(linkage, **inputs):
    return linkwright.solve("linkage", linkage=linkage, **inputs)


def rounded(joints, rng, step):
    turn, shift = cmath.rect(1, rng.uniform(0, 6.28)), complex(*rng.uniform(-200, 200, 2))
    placed = {name: (turn * point + shift) / step for name, point in joints.items()}
    return {name: step * complex(round(p.real), round(p.imag)) for name, p in placed.items()}


def parallelogram(rng, step):
    crank, frame = cmath.rect(rng.uniform(30, 50), rng.uniform(0.3, 2.8)), rng.uniform(80, 120)
    joints = rounded({"O": 0, "A": crank, "B": crank + frame, "G": frame}, rng, step)
    return build(joints, "OG", "OA AB GB", "OA")


@pytest.mark.slow
@pytest.mark.parametrize("step", [1e-4, 1e-3, 1e-2, 25.4e-4])
def test_a_rounded_parallelogram_stays_one(step):
    rng, noted = np.random.default_rng(0), 0
    for _ in range(12):
        design = solve(parallelogram(rng, step), watch="AB")
        assert design.figures["swing"].value == design.figures["peak_speed"].value == 0
        noted += "is a parallelogram" in design.warnings[0]
    assert noted >= 4


@pytest.mark.parametrize("step", [0.1, 1])
def test_a_coarser_one_is_told_what_makes_it_true(step):
    rng, cured = np.random.default_rng(1), 0
    for _ in range(12):
        linkage = parallelogram(rng, step)
        if (design := solve(linkage, watch="AB")).figures["swing"].value:
            assert "misses being a parallelogram" in design.warnings[0]
            joint, x, y = re.search(
                r"puts (\w) at x = (\S+) mm, y = (\S+) mm", design.warnings[0]
            ).groups()
            joints = {**linkage.joints, joint: complex(float(x), float(y)) / 1000}
            assert solve(replace(linkage, joints=joints), watch="AB").figures["swing"].value == 0
            cured += 1
    assert cured >= 3


@pytest.mark.parametrize("motor", ["OA", "GB"])
def test_a_rounded_kite_moves_as_the_exact_one(motor):
    rng = np.random.default_rng(2)
    for _ in range(6):
        half = cmath.rect(1, rng.uniform(0.4, 1.2))
        joints = {"O": 0, "A": 40 * half, "B": 110, "G": 40 / half}
        exact, design = (
            solve(build(each, "OG", "OA AB GB", motor), watch="AB")
            for each in (joints, rounded(joints, rng, 1e-3))
        )
        assert "is a kite" in design.warnings[0]
        for name in ("cycle_time", "swing", "peak_speed"):
            assert design.figures[name].value == pytest.approx(exact.figures[name].value, rel=1e-3)


def test_a_third_crank_does_not_lock_a_rounded_parallelogram():
    crank = cmath.rect(40, 1.1)
    joints = {"O": 0, "G": 100, "H": 45 + 30j}
    joints |= {pin: joints[pivot] + crank for pin, pivot in zip("ABC", "OGH", strict=True)}
    linkage = build(rounded(joints, np.random.default_rng(3), 1e-3), "OGH", "OA GB HC ABC", "OA")
    assert solve(linkage, watch="ABC").figures["swing"].value == 0


def test_a_difference_that_is_meant_is_kept_without_a_word():
    linkage = build({"O": 0, "A": 50j, "B": 59.222 + 59.63j, "G": 49}, "OG", "OA AB GB", "OA")
    design = solve(linkage)
    assert design.linkage == linkage and not any("kite" in each for each in design.warnings)
