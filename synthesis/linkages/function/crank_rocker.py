"""Crank-rockers with a given swing and time ratio, the best transmission first."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from geometry.base.arrays import Floats
from geometry.base.errors import NoSolutionError
from geometry.base.messages import Message
from geometry.base.units import NUMBER
from geometry.mechanism.linkage import Linkage
from synthesis.core import progress
from synthesis.core.design import Candidate
from synthesis.core.search import MOST_CANDIDATES
from synthesis.linkages.function.shapes import (
    Bounds,
    distinct,
    linkage_of,
    shape_of,
    transmission_cosines,
)

_LOGITS = np.linspace(-7, 7, 1401)
"""Of the crank over the coupler, which lies between 0 and 1."""


def slow_turn(time_ratio: float) -> float:
    """The crank's turn during the slow stroke."""
    return math.tau * time_ratio / (1 + time_ratio)


def family(swing: float, time_ratio: float, logits: Floats, side: int) -> tuple[Floats, Floats]:
    """Those shapes that are crank-rockers, drawn at the start of the slow stroke, and their logits.

    At the ends of the stroke, B is b + a and b - a from A0, on rays that are θ = slow turn - 180°
    apart. B0 lies on either `side` of the chord between them, where the chord subtends the swing.
    """
    crank, slow = 1 / (1 + np.exp(-logits)), slow_turn(time_ratio)
    far, near = 1 + crank + 0j, (1 - crank) * np.exp(1j * (slow - np.pi))
    pivot = (far + near) / 2 + side * 0.5j * (near - far) / math.tan(swing / 2)
    lengths = np.column_stack([crank, np.ones_like(crank), np.abs(far - pivot)])
    far, near = far / pivot, near / pivot
    logs = np.log(lengths / np.abs(pivot)[:, None])
    shapes = np.column_stack([logs, np.angle(far), np.angle(far - 1), np.sign(far.imag)])
    # Mirror those below the frame. Their slow stroke then starts from the folded position.
    below = far.imag < 0
    shapes[below, 3:] = np.column_stack(
        [np.pi - np.angle(near), -np.angle(near - 1), np.ones_like(crank)]
    )[below]
    turns_fully = transmission_cosines(shapes, math.tau).max(axis=1) < 1
    sound = (far.imag * near.imag > 0) & turns_fully & (logs[:, 0] < 0)
    return shapes[sound], logits[sound]


@dataclass(frozen=True, eq=False)
class CrankRockers:
    swing: float
    time_ratio: float
    bounds: Bounds
    prove: Callable[[Linkage], Candidate | None]

    def _all(self) -> Floats:
        return np.vstack([family(self.swing, self.time_ratio, _LOGITS, s)[0] for s in (1, -1)])

    def _allowed(self) -> Floats:
        """Those within the limits, sampled ever more finely round the best of each side."""
        found = []
        for side in (1, -1):
            logits = _LOGITS
            for _ in range(4):
                step = logits[1] - logits[0]
                shapes, logits = family(self.swing, self.time_ratio, logits, side)
                met = self.bounds.met_by(shapes)
                found.append(shapes[met])
                if not met.any():
                    break
                best = logits[met][_flatness(shapes[met]).argmin()]
                logits = best + np.linspace(-step, step, 41)
        return np.vstack(found)

    def _proved(self, shape: Floats) -> Candidate | None:
        return self.prove(linkage_of(shape, self.bounds.frame, None))

    def run(self, seed: int) -> list[Candidate]:
        """The whole family is scanned, so the seed changes nothing."""
        progress.report(0.0)
        shapes = self._allowed()
        found: list[Candidate] = []
        # With equal strokes, the two sides give the same lengths drawn at opposite ends.
        lengths = shapes * [1, 1, 1, 0, 0, 0]
        for index in distinct(lengths, np.argsort(_flatness(shapes)), MOST_CANDIDATES, 0.15):
            found += filter(None, [self._proved(shapes[index])])
            progress.report(len(found) / MOST_CANDIDATES, tuple(found))
        if not found:
            raise self._refusal()
        return found

    def refit(self, linkage: Linkage) -> Candidate | None:
        """The nearest in its proportions that keeps the limits."""
        shapes = self._allowed()
        distances = np.abs(shapes - shape_of(linkage))[:, :3].sum(axis=1)
        return self._proved(shapes[distances.argmin()]) if len(shapes) else None

    def _refusal(self) -> NoSolutionError:
        lower = self._greatest_time_ratio()
        hint = Message(" Or keep the limits, and make {time_ratio} {}.", lower) if lower else ""
        if error := self.bounds.refusal(
            self._all(), Message("has this {rocker_swing} and {time_ratio}"), hint
        ):
            return error
        cause = Message(
            "No crank-rocker has this {rocker_swing} and {time_ratio} clear of dead points."
        )
        even = replace(self, time_ratio=1.0)._all()
        if not lower and (error := self.bounds.refusal(even, "has even that")):
            return NoSolutionError(
                Message("{} Make {time_ratio} 1. {}", cause, error), "time_ratio", *error.inputs
            )
        advice = (
            Message("Make {time_ratio} {}", lower) if lower else "Leave the length limits on auto"
        )
        return NoSolutionError(Message("{} {}.", cause, advice), "time_ratio", "rocker_swing")

    def _greatest_time_ratio(self) -> str | None:
        def works(ratio: float) -> bool:
            progress.report(0.5)
            return bool(self.bounds.met_by(replace(self, time_ratio=ratio)._all()).any())

        low, high = 1.0, self.time_ratio
        if not works(low):
            return None
        for _ in range(10):
            middle = float(NUMBER.at_most((low + high) / 2))
            low, high = (middle, high) if works(middle) else (low, middle)
        return NUMBER.show(low)


def _flatness(shapes: Floats) -> Floats:
    return np.asarray(transmission_cosines(shapes, math.tau).max(axis=1))
