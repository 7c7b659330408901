"""Finds four-bars that follow a function: Freudenstein's equation, then a minimax polish.

The structural error at input turn φ is ψ(φ) - ψ0 - (the wanted output turn), an array of (shapes,
samples). Freudenstein (1955) makes the loop equation linear in three ratios of the lengths, so each
pair of start angles gives a shape to polish.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from geometry.base.arrays import Floats, Indices
from geometry.base.errors import NoSolutionError
from geometry.base.messages import Message, named
from geometry.base.text import listed
from geometry.base.units import ANGLE
from geometry.mechanism.linkage import Linkage
from geometry.numerics.minimax import NEGLIGIBLE, merit, minimax
from synthesis.core import progress
from synthesis.core.design import Candidate
from synthesis.core.search import MOST_CANDIDATES
from synthesis.linkages.function.shapes import (
    BRANCH,
    INPUT_START,
    OUTPUT_START,
    Bounds,
    distinct,
    linkage_of,
    output_angles,
    shape_of,
    transmission_cosines,
    wrapped,
)
from synthesis.linkages.function.task import Task

_GRID = 44
"""Start angles tried over half a turn of each link. A negative length stands for the other half."""
_RANDOM_SHAPES = 1200
_FREE_STARTS = 20
_SCREENING_SAMPLES = 11
_POLISHING_SAMPLES = 25
_STEPS = 30
_FINAL_STEPS = 8


def freudenstein(starts: Floats, input_turns: Floats, output_turns: Floats) -> Floats:
    """Shapes from rows of two start angles: exact for three pairs, by least squares for more.

    With a unit frame, cos(φ - ψ) = cos(ψ) / a - cos(φ) / c + (a² - b² + c² + 1) / (2 a c).
    A link whose length comes out negative points the other way, so its start moves by 180°.
    """
    phi, psi = starts[..., :1] + input_turns, starts[..., 1:] + output_turns
    terms = np.stack([np.cos(psi), -np.cos(phi), np.cos(phi - psi)])
    means = terms.mean(axis=-1)
    u, v, w = terms - means[..., None]
    # Orthogonalising keeps the digits that normal equations would lose on a small swing.
    overlap = (u * v).sum(axis=-1) / ((u * u).sum(axis=-1) + 1e-60)
    across = v - overlap[..., None] * u
    second = (across * w).sum(axis=-1) / ((across * across).sum(axis=-1) + 1e-60)
    first = (u * w).sum(axis=-1) / ((u * u).sum(axis=-1) + 1e-60) - overlap * second
    third = means[2] - first * means[0] - second * means[1]
    a, c = (np.copysign(1 / np.clip(np.abs(k), 1e-6, 1e6), k) for k in (first, second))
    b = np.sqrt(np.maximum(a * a + c * c + 1 - 2 * a * c * third, 1e-12))
    middle = len(input_turns) // 2
    phi, psi = phi[..., middle], psi[..., middle]
    branch = np.where(c * (np.sin(psi) + a * np.sin(phi - psi)) > 0, 1.0, -1.0)
    turned = (starts[..., n] + np.pi * (length < 0) for n, length in enumerate((a, c)))
    return np.stack([*np.log(np.abs([a, b, c])), *turned, branch], axis=-1)


@dataclass(frozen=True, eq=False)
class Search:
    task: Task
    bounds: Bounds
    prove: Callable[[Linkage], Candidate | None]

    @property
    def _starts(self) -> dict[int, float | None]:
        return {INPUT_START: self.task.input_start, OUTPUT_START: self.task.output_start}

    def _free(self, count: int, *, starts: bool) -> Floats:
        lengths = [self.task.precision is None] * 3
        angles = [starts and start is None for start in self._starts.values()]
        return np.tile(np.array([*lengths, *angles, False], float), (count, 1))

    def _fitted(self, starts: Floats, samples: Indices) -> Floats:
        return freudenstein(starts, self.task.input_turns[samples], self.task.output_turns[samples])

    def _settled(self, shapes: Floats) -> Floats:
        """An exact fit's lengths follow from its start angles."""
        if self.task.precision is None:
            return shapes
        return self._fitted(shapes[..., INPUT_START:BRANCH], self.task.precision)

    def _errors(self, shapes: Floats, samples: Indices) -> Floats:
        wanted = shapes[..., OUTPUT_START, None] + self.task.output_turns[samples]
        return wrapped(output_angles(shapes, self.task.input_turns[samples]) - wanted)

    def _is_sound(self, shapes: Floats) -> np.typing.NDArray[np.bool_]:
        """Whether the given start angles hold, and the precision points lie on one branch."""
        sound = np.ones(shapes.shape[:-1], bool)
        for column, start in self._starts.items():
            if start is not None:
                sound &= np.abs(wrapped(shapes[..., column] - start)) < 1e-9
        if self.task.precision is not None:
            sound &= np.abs(self._errors(shapes, self.task.precision)).max(axis=-1) < 1e-8
        return sound

    def _model(self, samples: Indices, shapes: Floats) -> tuple[Floats, Floats]:
        shapes = self._settled(shapes)
        violations = self.bounds.violations(shapes)
        if self.task.precision is not None:
            violations = np.where(
                self._is_sound(shapes)[..., None], violations, violations.clip(0) + 1
            )
        return self._errors(shapes, samples), violations

    def _pool(self, seed: int) -> Floats:
        """Shapes to start from. They ignore the limits, so any that a message offers is found."""
        task, rng = self.task, np.random.default_rng(seed)
        count = _GRID if task.input_start is task.output_start is None else 12 * _GRID
        axes = [
            (np.arange(count) + rng.random()) * np.pi / count if start is None else [start]
            for start in self._starts.values()
        ]
        starts = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 2)
        samples = task.spread(_SCREENING_SAMPLES) if task.precision is None else task.precision
        shapes = self._fitted(starts, samples)
        if task.precision is None:
            shapes = np.vstack([shapes, self._random_shapes(rng, samples)])
        return np.asarray(shapes[self._is_sound(shapes)])

    def _random_shapes(self, rng: np.random.Generator, samples: Indices) -> Floats:
        """Sound mechanisms, for tasks whose least-squares fits all lie far outside the limits."""
        task, count = self.task, _RANDOM_SHAPES
        shapes = np.zeros((count, 6))
        shapes[:, 0] = rng.normal(-0.4, 1.2, count)
        shapes[:, INPUT_START] = rng.uniform(0, math.tau, count)
        if task.input_start is not None:
            shapes[:, INPUT_START] = task.input_start
        shapes[:, BRANCH] = rng.choice([-1.0, 1.0], count)
        # With a unit coupler and rocker, these cosines give the diagonal's mean square.
        square = 2 - transmission_cosines(shapes, task.input_swing) @ np.array([1.0, -1.0])
        slant = np.pi / 4 + rng.uniform(-0.7, 0.7, count) * rng.random(count)
        sides = np.column_stack([np.cos(slant), np.sin(slant)])
        shapes[:, 1:3] = np.log(np.sqrt(square)[:, None] * sides) + rng.normal(0, 0.1, (count, 1))
        if task.output_start is None:
            shapes[:, OUTPUT_START] = np.angle(np.exp(1j * self._errors(shapes, samples)).sum(1))
        else:
            shapes[:, OUTPUT_START] = task.output_start
        return shapes

    def _ranked(self, shapes: Floats, samples: Indices, penalty: float | None = None) -> Indices:
        """Best first. Without a penalty, those that break a limit are left out."""
        errors, violations = self._model(samples, shapes)
        flatness = transmission_cosines(shapes, self.task.input_swing).max(axis=1)
        order = np.argsort(merit(errors, violations, penalty or 0.0) + 1e-2 * flatness)
        return order if penalty else order[violations.max(axis=1)[order] <= 0]

    def _proved(self, shapes: Floats) -> list[Candidate]:
        frame, swing = self.bounds.frame, self.task.input_swing
        linkages = (linkage_of(shape, frame, swing) for shape in shapes[self.bounds.met_by(shapes)])
        return sorted(filter(None, map(self.prove, linkages)), key=_standing)

    def _with_peaks(self, shapes: Floats, samples: Indices) -> Indices:
        """The samples, and those at which each shape's error peaks."""
        sizes = np.abs(self._errors(shapes, np.arange(len(self.task.x))))
        inner = sizes[:, 1:-1]
        peaks = np.where((inner >= sizes[:, :-2]) & (inner > sizes[:, 2:]), inner, 0.0)
        highest = np.argsort(-peaks, axis=1)[:, :6]
        return np.union1d(samples, highest[np.take_along_axis(peaks, highest, axis=1) > 0] + 1)

    def run(self, seed: int) -> list[Candidate]:
        progress.report(0.0)
        pool, coarse = self._pool(seed), self.task.spread(_SCREENING_SAMPLES)
        # Many starts polish to the same few optima. Those that keep their start angles add choice.
        held = pool[distinct(pool, self._ranked(pool, coarse), MOST_CANDIDATES, 0.35)]
        early = self._proved(held[:2])
        progress.report(0.1, early)
        roaming = pool[distinct(pool, self._ranked(pool, coarse, 3.0), _FREE_STARTS, 0.5)]
        roaming = np.vstack([roaming, held[:4]])
        free = np.vstack(
            [self._free(len(roaming), starts=True), self._free(len(held), starts=False)]
        )
        shapes, samples = np.vstack([roaming, held]), self.task.spread(_POLISHING_SAMPLES)
        for steps, begun, part in ((_STEPS, 0.1, 0.6), (_FINAL_STEPS, 0.7, 0.1), (4, 0.8, 0.1)):

            def watch(share: float, begun: float = begun, part: float = part) -> None:
                progress.report(begun + part * share, early)

            model = partial(self._model, samples)
            shapes = self._settled(minimax(model, shapes, free, steps, watch))
            samples = self._with_peaks(shapes[self._ranked(shapes, samples)[:8]], samples)
            kept = distinct(shapes, self._ranked(shapes, samples), MOST_CANDIDATES)
            shapes, free = shapes[kept], free[kept]
        found = self._proved(shapes) or early
        if not found:
            raise self._refusal(pool)
        worst = max(5 * found[0].figures["max_error"].value, 0.03 * self.task.output_swing)
        found = [each for each in found if each.figures["max_error"].value <= worst]
        progress.report(1.0, found)
        return found

    def refit(self, linkage: Linkage) -> Candidate | None:
        """A few steps from a linkage that no longer suits its task or its limits."""
        shapes, samples = shape_of(linkage)[None], self.task.spread(_POLISHING_SAMPLES)
        for column, start in self._starts.items():
            if start is not None:
                shapes[:, column] = start
        shapes = minimax(partial(self._model, samples), shapes, self._free(1, starts=True), 6)
        return next(iter(self._proved(self._settled(shapes))), None)

    def _refusal(self, pool: Floats) -> NoSolutionError:
        task = self.task
        given = [
            name for name in ("input_start", "output_start") if getattr(task, name) is not None
        ]
        wanted = "follows the function" if task.precision is None else "meets the three pairs"
        freed = Message(" Leaving {} on auto widens the search.", listed(map(named, given)))
        hint = freed if given else ""
        if error := self.bounds.refusal(pool, wanted, hint):
            return error
        if task.precision is None:
            return NoSolutionError(
                Message(
                    "No four-bar was found with links of these sizes. Leave "
                    "{min_link_length} and {max_link_length} on auto."
                ),
                "min_link_length",
                "max_link_length",
            )
        if np.ptp((task.output_turns - task.input_turns)[task.precision]) < 1e-9:
            return NoSolutionError(
                "The three pairs turn both links equally, as any parallelogram does, so they do "
                "not fix the lengths. Make fit minimax.",
                "fit",
            )
        if len(given) == 2:
            shape = self._fitted(np.array([task.input_start, task.output_start]), task.precision)
            first, second = (float(start) for start in wrapped(shape[INPUT_START:BRANCH]))
            turned = replace(self, task=replace(task, input_start=first, output_start=second))
            if turned._is_sound(shape) and self.bounds.met_by(shape):
                return NoSolutionError(
                    Message(
                        "The four-bar through the three pairs has a link that points the "
                        "other way. Make {input_start} {} and {output_start} {}.",
                        ANGLE.show(first),
                        ANGLE.show(second),
                    ),
                    *given,
                )
        return NoSolutionError(
            "No four-bar was found that passes through the three pairs on one branch, clear of "
            "dead points. Make fit minimax." + hint,
            "fit",
            *given,
        )


def _standing(candidate: Candidate) -> tuple[float, float]:
    """Among those without error, the best transmission comes first."""
    error, angle = (candidate.figures[k].value for k in ("max_error", "min_transmission_angle"))
    return max(error, NEGLIGIBLE / 100), -angle
