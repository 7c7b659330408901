"""Builds a linkage many times with its holes a little off, and runs each with the solver."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
from scipy.spatial import KDTree

from geometry.base.arrays import Floats, Points, direction, xy
from geometry.mechanism.body import GROUND
from geometry.mechanism.edit.equations import shapes_of
from geometry.mechanism.linkage import Linkage
from geometry.mechanism.skeleton import Fault
from geometry.shapes.clearance import segment_gaps
from geometry.solver.circuit import Circuit
from geometry.solver.reassembly import reassembled

_SAMPLES = 1440
_ASTRAY = 0.2
"""A build whose path is off by this share of the linkage's size has left its branch."""
_TRIES = 3


class Outcome(Enum):
    BINDS = auto()
    """It runs only where its pins' play happens to take up its errors."""
    JAMS = auto()


@dataclass(frozen=True)
class Dimension:
    """Its error moves one hole of a body along `way`."""

    name: str
    body: str
    joint: str
    way: complex


def dimensions(linkage: Linkage) -> list[Dimension]:
    """Of each body: from its first hole to its farthest, and each other hole along and across."""
    found = []
    for body in linkage.bodies:
        if len(joints := linkage.bodies[body].points) < 2:
            continue
        first = joints[0]
        far = max(joints, key=lambda name: linkage.distance(first, name))
        along = direction(linkage.joints[far] - linkage.joints[first])
        found.append(Dimension(f"{first}–{far}", body, far, along))
        for name in (n for n in joints if linkage.apart(n, first) and linkage.apart(n, far)):
            found.append(Dimension(f"{name} along {first}–{far}", body, name, along))
            found.append(Dimension(f"{name} across {first}–{far}", body, name, 1j * along))
    return found


class Builds:
    """`path` is the true track of `joint`, and a build's strays are its distances from that."""

    def __init__(self, linkage: Linkage, joint: str, path: Points) -> None:
        self._joint, self._path = joint, path
        circuit = Circuit(linkage)
        self._reverses = circuit.has_limit_positions
        # Builds are assembled as far as can be from any position where links fold flat.
        phases, singular = np.linspace(0, 1, 64, endpoint=False), circuit.singular_phases
        room = np.abs((phases[:, None] - singular + 0.5) % 1 - 0.5).min(axis=1, initial=1)
        self.linkage = linkage.posed(circuit.at(phases[[room.argmax()]]))
        self.dimensions = dimensions(self.linkage)
        sliding = {slot.joint for slot in linkage.slots}
        self._holes = [
            (body, name)
            for name, bodies in linkage.bodies_at.items()
            if len(bodies) > 1 or name in sliding
            for body in bodies
        ]

    def path_deviation(self, errors: Floats, play: Points | None = None) -> Floats | None:
        """Or None if the build jams. `play` is how far off centre each pin sits in each hole."""
        shifts: dict[tuple[str, str], complex] = {}
        if play is not None:
            shifts = dict(zip(self._holes, play.tolist(), strict=True))
        for dimension, error in zip(self.dimensions, errors, strict=True):
            hole = dimension.body, dimension.joint
            shifts[hole] = shifts.get(hole, 0) + error * dimension.way
        if (track := self._track(shifts)) is None:
            return None
        _, nearest = KDTree(xy(track)).query(xy(self._path), 4)
        ends = (track[(nearest + step).clip(0, len(track) - 1)] for step in (-1, 1))
        gaps = [segment_gaps(self._path[:, None], track[nearest], end) for end in ends]
        path_deviation: Floats = np.min(gaps, axis=(0, 2))
        return path_deviation if path_deviation.max() < _ASTRAY * self.linkage.size else None

    def random(
        self, rng: np.random.Generator, tolerance: float, clearance: float
    ) -> Floats | Outcome:
        """One build's strays, with each pin against a random side of its hole, if it runs so."""
        errors = rng.uniform(-tolerance, tolerance, len(self.dimensions))
        for _ in range(_TRIES if clearance else 1):
            play = clearance / 2 * np.exp(1j * rng.uniform(0, math.tau, len(self._holes)))
            if (path_deviation := self.path_deviation(errors, play)) is not None:
                return path_deviation
        eased = errors - np.clip(errors, -clearance, clearance)
        return (
            Outcome.BINDS if clearance and self.path_deviation(eased) is not None else Outcome.JAMS
        )

    def _track(self, shifts: Mapping[tuple[str, str], complex]) -> Points | None:
        linkage = self.linkage
        shapes = {
            body: {name: place + shifts.get((body, name), 0) for name, place in shape.items()}
            for body, shape in shapes_of(linkage).items()
        }
        try:
            circuit = Circuit(reassembled(linkage, shapes))
            if circuit.has_limit_positions and not self._reverses:
                return None
            return circuit.trace(self._joint, _SAMPLES)
        except (Fault, np.linalg.LinAlgError):
            return None


def traced_joint(linkage: Linkage) -> str:
    """The tracer, or else the last joint that neither stands still nor is turned by a motor."""
    moving = [name for name in linkage.joints if GROUND not in linkage.bodies_at[name]]
    driven = {joint for driver in linkage.drivers for _, joint in driver.arms}
    return linkage.tracer or ([name for name in moving if name not in driven] or moving)[-1]
