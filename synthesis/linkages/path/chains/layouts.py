"""What the fit needs to know of each mechanism.

A layout lies in its own frame, with A0 at 0 and B0 at 1. Its `shape` is what the fit may vary, with
lengths as logarithms, and its `variant` is what it may not, such as a branch. Both have one entry
for each parameter on their first axis, and one for each mechanism on their second, if any.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import TypeAlias

import numpy as np

from geometry.base.arrays import Floats, Points
from geometry.mechanism.elements.coupling import Coupling
from geometry.mechanism.elements.motor import Motor
from geometry.mechanism.elements.slider import Slider
from geometry.mechanism.linkage import Linkage
from synthesis.linkages.path.chains import residuals

Joints: TypeAlias = Mapping[str, complex]

_TURN = np.exp(1j * np.linspace(0, math.tau, 24, endpoint=False))


class Layout(ABC):
    kind: int
    links: int
    """How many lengths there are between two pins of one body."""
    rounds: int
    """How many rounds of search its number of parameters calls for."""
    pivots: tuple[str, ...]

    @abstractmethod
    def sample(self, rng: np.random.Generator, count: int, angle: float) -> tuple[Floats, Floats]:
        """Random shapes and variants, of which most keep this transmission angle."""

    def carrier(self, shape: Floats, variant: Floats, cranks: Points) -> tuple[Points, Points]:
        """A pin of the tracer's link and the unit vector to its other pin: mechanisms x cranks."""
        shapes, variants = (np.array(each.T, order="C", ndmin=2) for each in (shape, variant))
        size = len(shapes), cranks.shape[-1]
        pin, way = np.empty((2, *size), complex)
        cranks = np.broadcast_to(cranks, size).copy()
        residuals.carry(self.kind, shapes, variants, cranks, pin, way, np.empty(size))
        return pin, way

    @abstractmethod
    def joints(self, shape: Floats, variant: Floats, crank: Points) -> Joints:
        """Of one mechanism at one crank angle, without the tracer."""

    @abstractmethod
    def linkage(self, joints: Joints, variant: Floats, motor: Motor) -> Linkage: ...

    def frame(self, joints: Joints) -> complex:
        """What the layout's unit length along x has become in a linkage."""
        return joints["B0"] - joints["A0"]

    @abstractmethod
    def read(self, joints: Joints, linkage: Linkage) -> tuple[list[float], list[float]]:
        """The shape and variant of a linkage, whose `joints` are given in the layout's frame."""


class SliderCrank(Layout):
    """A unit crank, and a rod to B on a guide along x. The shape is the rod and the guide's y.

    The other branch is this one turned through half a turn, so it needs no variant.
    """

    kind, links, rounds = residuals.SLIDER_CRANK, 2, 2
    pivots = ("A0",)

    def sample(self, rng: np.random.Generator, count: int, angle: float) -> tuple[Floats, Floats]:
        rod = 10 ** (rng.random(count) ** 1.5) / math.cos(angle)
        offset = rng.uniform(-1, 1, count) * (rod * math.cos(angle) - 1)
        return np.array([np.log(rod), offset]), np.empty((0, count))

    def joints(self, shape: Floats, variant: Floats, crank: Points) -> Joints:
        rod, offset = math.exp(shape[0]), float(shape[1])
        slider = crank + rod * self.carrier(shape, variant, crank)[1]
        near, far = (math.sqrt(max((rod + end) ** 2 - offset**2, 0)) for end in (-1, 1))
        guide = {"G": complex(near, offset), "H": complex(far, offset)}
        return {"A0": 0j, "A": crank.item(), "B": slider.item(), **guide}

    def linkage(self, joints: Joints, variant: Floats, motor: Motor) -> Linkage:
        links = {"crank": ("A0", "A"), "rod": ("A", "B", "P")}
        slider = Slider("B", ("G", "H"))
        return Linkage.of(joints, ("A0", "G", "H"), links, (motor, slider), ("P",))

    def frame(self, joints: Joints) -> complex:
        guide = joints["H"] - joints["G"]
        return guide / abs(guide) * abs(joints["A"] - joints["A0"])

    def read(self, joints: Joints, linkage: Linkage) -> tuple[list[float], list[float]]:
        return [*_logs(joints, "A B"), joints["B"].imag], []


class GearedFiveBar(Layout):
    """Cranks A0-A and B0-C, geared together, and rods from both to B.

    The shape is A0-A, B0-C, A-B, C-B and the angle of B0-C when A0-A lies along x. The variant is
    the branch, the gear ratio, and whether the tracer is on C-B and not on A-B.
    """

    kind, links, rounds = residuals.GEARED_FIVE_BAR, 5, 4
    pivots = ("A0", "B0")

    def sample(self, rng: np.random.Generator, count: int, angle: float) -> tuple[Floats, Floats]:
        # The rods can only span a gap that stays open, so one of these three must dominate.
        total = _greatest_crank(angle) * rng.uniform(0.4, 1.25, count)
        share, longest = rng.uniform(0.15, 0.85, count), rng.choice(3, count, p=(0.7, 0.15, 0.15))
        three = np.array([np.ones(count), total * share, total * (1 - share)])
        frame, first, second = np.take_along_axis(three, (np.arange(3)[:, None] - longest) % 3, 0)
        shape = np.zeros((5, count))
        shape[:2], shape[4] = np.log([first / frame, second / frame]), _angles(rng, count)
        ratio = rng.choice([-2.0, -1.0, 1.0, 2.0], count)
        variant = np.array([_signs(rng, count), ratio, rng.integers(0, 2, count)])
        a, c = self._crank_pins(shape, variant, _TURN)
        shape[2:4] = _spanning_dyad(rng, np.abs(c - a).T, angle)
        return shape, variant

    def _crank_pins(self, shape: Floats, variant: Floats, crank: Points) -> tuple[Points, Points]:
        """A and C, which are the carrier's pin with the tracer on either rod."""
        on_either = (np.array([*variant[:2], 0 * variant[2] + rod]) for rod in (0, 1))
        a, c = (self.carrier(shape, each, crank)[0] for each in on_either)
        return a, c

    def joints(self, shape: Floats, variant: Floats, crank: Points) -> Joints:
        a, c = self._crank_pins(shape, variant, crank)
        pin, way = self.carrier(shape, variant, crank)
        b = pin + math.exp(shape[3 if variant[2] else 2]) * way
        return {"A0": 0j, "A": a.item(), "B": b.item(), "C": c.item(), "B0": 1 + 0j}

    def linkage(self, joints: Joints, variant: Floats, motor: Motor) -> Linkage:
        links: dict[str, tuple[str, ...]] = {
            "crank": ("A0", "A"),
            "first rod": ("A", "B"),
            "second rod": ("C", "B"),
            "geared crank": ("B0", "C"),
        }
        links["second rod" if variant[2] else "first rod"] += ("P",)
        gears = Coupling(("A0", "A"), ("B0", "C"), float(variant[1]))
        return Linkage.of(joints, self.pivots, links, (motor, gears), ("P",))

    def read(self, joints: Joints, linkage: Linkage) -> tuple[list[float], list[float]]:
        ratio = linkage.couplings[0].ratio
        phase = float(np.angle(joints["C"] - 1) - ratio * np.angle(joints["A"]))
        on_second = "P" in linkage.links["second rod"]
        shape = [*_logs(joints, "A0 A", "B0 C", "A B", "C B"), phase]
        return shape, [_branch(joints, "A B C"), ratio, on_second]


class Stephenson(Layout):
    """Stephenson III: a four-bar whose coupler point C drives the dyad C-D-D0.

    The shape is A0-A, A-B, B0-B, C-D, D0-D, then C as a multiple of A-B, then D0. The variant is
    the branches at B and D.
    """

    kind, links, rounds = residuals.STEPHENSON, 10, 6
    pivots = ("A0", "B0", "D0")

    def sample(self, rng: np.random.Generator, count: int, angle: float) -> tuple[Floats, Floats]:
        shape, variant = np.zeros((9, count)), np.array([_signs(rng, count), _signs(rng, count)])
        drags = rng.random(count) < 0.4
        crank = _greatest_crank(angle) * rng.uniform(0.25, 1, count)
        shape[0] = np.log(crank) * np.where(drags, -1, 1)
        shape[1:3] = _spanning_dyad(rng, np.abs(1 - np.exp(shape[0]) * _TURN[:, None]), angle)
        shape[5:7] = rng.normal([[0.5], [0.0]], 0.8, (2, count))
        path = self.carrier(shape, variant, _TURN)[0].T
        centre = path.mean(axis=0)
        reach = _greatest_crank(angle) * rng.uniform(0.3, 1.1, count)
        inside = drags & (rng.random(count) < 0.6)
        away = np.abs(path - centre).max(axis=0) * np.where(inside, reach / 2, 1 / reach)
        pivot = centre + away * np.exp(1j * _angles(rng, count))
        shape[3:5] = _spanning_dyad(rng, np.abs(pivot - path), angle)
        shape[7:] = pivot.real, pivot.imag
        return shape, variant

    def joints(self, shape: Floats, variant: Floats, crank: Points) -> Joints:
        c, way = (each.item() for each in self.carrier(shape, variant, crank))
        a, d = math.exp(shape[0]) * crank.item(), c + math.exp(shape[3]) * way
        b = a + (c - a) / complex(*shape[5:7])
        return {"A0": 0j, "A": a, "B": b, "B0": 1 + 0j, "C": c, "D": d, "D0": complex(*shape[7:])}

    def linkage(self, joints: Joints, variant: Floats, motor: Motor) -> Linkage:
        links = {
            "crank": ("A0", "A"),
            "coupler": ("A", "B", "C"),
            "rocker": ("B0", "B"),
            "second coupler": ("C", "D", "P"),
            "second rocker": ("D0", "D"),
        }
        return Linkage.of(joints, self.pivots, links, (motor,), ("P",))

    def read(self, joints: Joints, linkage: Linkage) -> tuple[list[float], list[float]]:
        point, pivot = (joints["C"] - joints["A"]) / (joints["B"] - joints["A"]), joints["D0"]
        shape = _logs(joints, "A0 A", "A B", "B0 B", "C D", "D0 D")
        shape += point.real, point.imag, pivot.real, pivot.imag
        return shape, [_branch(joints, "A B B0"), _branch(joints, "C D D0")]


LAYOUTS: Mapping[str, Layout] = {
    "slider-crank": SliderCrank(),
    "geared-five-bar": GearedFiveBar(),
    "six-bar": Stephenson(),
}


def _spanning_dyad(rng: np.random.Generator, spans: Floats, angle: float) -> Floats:
    """Random log lengths a and b that bridge each column of `spans` with this transmission angle.

    With the angle g between them, span^2 = (a + b)^2 sin^2(g / 2) + (a - b)^2 cos^2(g / 2).
    """
    least, most = spans.min(axis=0) + 1e-3, spans.max(axis=0) + 1e-3
    sin2, cos2, ratio2 = math.sin(angle / 2) ** 2, math.cos(angle / 2) ** 2, (least / most) ** 2
    room = np.clip((ratio2 * cos2 - sin2) / (cos2 - ratio2 * sin2), 0, 0.6)
    skew = np.sqrt(room) * rng.uniform(-1, 1, len(room))
    low, high = most / np.sqrt(cos2 + skew**2 * sin2), least / np.sqrt(sin2 + skew**2 * cos2)
    total = low * (high / low) ** (rng.random(len(room)) ** 1.5)
    return np.asarray(np.log([total * (1 + skew) / 2, total * (1 - skew) / 2]))


def _greatest_crank(angle: float) -> float:
    """That a four-bar with a unit frame can have at this transmission angle."""
    return math.tan(math.pi / 4 - angle / 2)


def _angles(rng: np.random.Generator, count: int) -> Floats:
    return rng.uniform(0, math.tau, count)


def _signs(rng: np.random.Generator, count: int) -> Floats:
    return rng.choice([-1.0, 1.0], count)


def _logs(joints: Joints, *pairs: str) -> list[float]:
    return [math.log(abs(joints[a] - joints[b])) for a, b in map(str.split, pairs)]


def _branch(joints: Joints, dyad: str) -> float:
    start, knee, end = (joints[name] for name in dyad.split())
    return math.copysign(1, ((knee - start) / (end - start)).imag)
