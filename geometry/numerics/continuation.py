"""Pseudo-arc-length continuation (Keller, 1977): follows the curve on which F(y) = 0.

F has one equation fewer than the state y has unknowns, and its Jacobian is J. From a guess,
Newton's method finds the curve on the plane square to a normal n, with the tangent t there:

    [J; n] dy = [-F; 0]        [J; n] t = [0; 1]

The determinant of [J; n] changes sign only where two branches cross, or where a step has jumped
between them. States are rows, and should be scaled so that the curve's features are of size 1.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicHermiteSpline
from scipy.linalg.lapack import dgesv, dgetrs

from geometry.base.arrays import Floats

_LONGEST, _CROSSING, SHORTEST = 0.3, 1e-4, 1e-8
"""Steps. One that crosses another branch must be short."""
_EXACT, _POLISHED = 1e-10, 3e-8
"""The last Newton step, for one state and for many."""
_CONTRACTION = 0.002
_MOST_PIECES = 6
"""Of a gap in one round. Finer cuts from a rough spline would each take more Newton steps."""


class Node(NamedTuple):
    state: Floats
    tangent: Floats
    """Of unit length."""
    orientation: int = 0
    """The sign of the determinant, where it is known."""


@dataclass(frozen=True)
class Curve:
    residuals: Callable[[Floats], Floats]
    jacobians: Callable[[Floats], Floats]
    solver: Callable[[Floats, Floats], Callable[[Floats], Floats]]
    """For some states and a normal for each, solves [J; n] for right-hand sides."""

    def follow(self, start: Node, most_bend: float) -> Iterator[tuple[Node, float, bool]]:
        """Rough nodes, each with its step and whether that crossed a branch. It ends if stuck."""
        last = self.corrected(start.state, start.tangent) or start
        step, curvature = _LONGEST / 4, np.zeros(len(start.state))
        while step >= SHORTEST:
            state, tangent, orientation = last
            ahead = state + step * tangent
            guess = ahead + step**2 / 2 * (curvature - (curvature @ tangent) * tangent)
            found = self.corrected(guess, tangent, rough=step > 10 * _CROSSING)
            if found:
                # An S between two equal tangents shows only in how far the curve is from the line.
                turn, off = found.tangent - tangent, found.state - ahead
                bend = math.sqrt(max(turn @ turn, off @ off * (2 / step) ** 2))
                crossed = found.orientation != orientation
                if bend <= most_bend and (step <= _CROSSING or not crossed):
                    yield found, step, crossed
                    last, curvature = found, turn / step
                    step = min(step * min(max(0.7 * most_bend / (bend + 1e-9), 0.7), 2), _LONGEST)
                    continue
            step /= 2.3

    def corrected(self, guess: Floats, normal: Floats, *, rough: bool = False) -> Node | None:
        """The node on the plane through `guess`, or None if Newton's method fails.

        A `rough` one is taken once the same matrix gives a next step so much shorter than the last
        that no other branch can be near (Deuflhard's monotonicity test).
        """
        state, size = guess, len(guess)
        matrix, sides = np.empty((size, size)), np.zeros((size, 2))
        matrix[-1], sides[-1, 1] = normal, 1
        for _ in range(7):
            matrix[:-1], sides[:-1, 0] = self.jacobians(state[None])[0], self.residuals(state[None])
            factors, pivots, solution, is_singular = dgesv(matrix, sides)
            move, tangent = solution.T
            state, moved = state - move, np.abs(move).max()
            if is_singular or not moved < _LONGEST:
                break
            if rough and moved > _EXACT:
                sides[:-1, 0] = self.residuals(state[None])
                move = dgetrs(factors, pivots, sides[:, 0])[0]
                if np.abs(move).max() < _CONTRACTION * moved:
                    state, moved = state - move, 0
            if moved < _EXACT:
                flips = np.count_nonzero((factors.diagonal() < 0) != (pivots != np.arange(size)))
                return Node(state, tangent / math.sqrt(tangent @ tangent), (-1) ** int(flips))
        return None

    def polished(self, states: Floats, normals: Floats) -> tuple[Floats, Floats]:
        """The same for many states that are nearly right. Gives them, and their tangents."""
        sides, last = np.zeros((2, *states.shape))
        last[:, -1] = 1
        for _ in range(8):
            solve, sides[:, :-1] = self.solver(states, normals), self.residuals(states)
            moves = solve(sides)
            states = states - moves
            if np.abs(moves).max() < _POLISHED:
                break
        tangents = solve(last)
        return states, tangents / np.linalg.norm(tangents, axis=1, keepdims=True)

    def refined(self, nodes: list[Node], origin: int, error: float) -> tuple[Floats, ...] | None:
        """Arc lengths from the node `origin`, states and tangents, whose spline keeps the `error`.

        None means that a step jumped to a neighbouring branch, so no curve joins its ends.
        """
        states, tangents = self.polished(*(np.array([node[n] for node in nodes]) for n in (0, 1)))
        for _ in range(10):
            chords, bends = (np.linalg.norm(np.diff(a, axis=0), axis=1) for a in (states, tangents))
            if not (gaps := chords * (1 + bends**2 / 24)).min() > 0:
                break
            knots = np.append(0, np.cumsum(gaps))
            spline = CubicHermiteSpline(knots, states, tangents)
            probes = (knots[:-1] + gaps * np.array([[0.25], [0.5], [0.75]])).ravel()
            errors = np.abs(self.residuals(spline(probes))).max(axis=1)
            if errors.max() <= error:
                return knots - knots[origin], states, tangents
            excess = errors.reshape(3, -1).max(axis=0) / error * (gaps > 100 * SHORTEST)
            if excess.max() <= 1:
                break
            # The error goes as the fourth power of the gap.
            pieces = np.where(excess > 1, np.ceil(1.2 * excess**0.25).clip(max=_MOST_PIECES), 1)
            old = np.append(0, np.cumsum(pieces.astype(int)))
            finer, origin = np.interp(np.arange(old[-1] + 1), old, knots), old[origin]
            new = np.delete(np.arange(len(finer)), old)
            states, tangents = spline(finer), spline(finer, 1)
            states[new], tangents[new] = self.polished(states[new], tangents[new])
        return None
