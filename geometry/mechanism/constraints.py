"""Equations between joints, with their gradients, for many positions at once.

Positions are arrays with a column for each joint and then two more, at 0 and 1, which stand for the
x axis. A gradient is a complex number: the change of an equation is Re(conj(gradient) * dz).
"""

import cmath
from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from geometry.base.arrays import Floats, Indices, Points
from geometry.mechanism.attributes import Pair
from geometry.mechanism.body import GROUND


class Constraints:
    """Each method adds an equation that holds in the position `drawn`, and returns its row.

    Every entry of a gradient has an owner: the body on which that share of the force acts.
    """

    def __init__(self, drawn: Mapping[str, complex]) -> None:
        self.drawn = drawn
        self.index = {name: column for column, name in enumerate(drawn)}
        self.start: Points = np.array([*drawn.values(), 0, 1], complex)
        self.targets: list[float] = []
        self._equations: dict[str, list[tuple[int, ...]]] = {kind: [] for kind in _WIDTHS}
        self._owners: dict[str, list[tuple[str | None, ...]]] = {kind: [] for kind in _WIDTHS}
        self._weights: list[tuple[complex, ...]] = []
        self._guides: list[float] = []

    def distance(
        self, a: str, b: str, owner: str | None = None, length: float | None = None
    ) -> int:
        target = abs(self.drawn[a] - self.drawn[b]) if length is None else length
        return self._add("distance", self._columns(a, b), (owner, owner), target)

    def rigid(self, owner: str, axis: Pair, shape: Mapping[str, complex]) -> None:
        """Hold a link's joints in a `shape`, of which `axis` is a pair well apart."""
        a, b = axis
        self.distance(a, b, owner, abs(shape[b] - shape[a]))
        for name in (name for name in shape if name not in axis):
            ratio = (shape[name] - shape[a]) / (shape[b] - shape[a])
            for part in (1, 1j):
                self._weights.append(
                    tuple(part * complex(w).conjugate() for w in (1, ratio - 1, -ratio))
                )
                self._add("linear", self._columns(name, a, b), (owner,) * 3, 0.0)

    def coordinate(self, name: str, part: complex) -> int:
        """Hold a joint's x if `part` is 1, or its y if that is 1j."""
        self._weights.append((part, 0, 0))
        return self._add(
            "linear", self._columns(name) * 3, (None,) * 3, (self.drawn[name] / part).real
        )

    def on_line(self, joint: str, along: Pair, owner: str | None = None) -> int:
        self._guides.append(abs(self.drawn[along[1]] - self.drawn[along[0]]))
        return self._add("line", self._columns(joint, *along), (None, owner, owner), 0.0)

    def angle(
        self,
        arm: Pair,
        base: Pair | None = None,
        owners: tuple[str | None, ...] = (None, None, GROUND, GROUND),
    ) -> int:
        """Hold the angle from `base`, or the x axis, to `arm`."""
        count = len(self.index)
        columns = self._columns(*arm) + (self._columns(*base) if base else (count, count + 1))
        a, b, c, d = self.start[list(columns)]
        return self._add("angle", columns, owners, cmath.phase((b - a) * (d - c).conjugate()))

    def residuals(self, z: Points, shifts: Floats | float = 0.0) -> Floats:
        """How far each equation is from its target plus `shifts`, with a row for each position."""
        values = np.empty((len(z), len(self.targets)))
        rows, (a, b) = self._take("distance", z)
        values[:, rows] = np.abs(b - a)
        if self._weights:
            rows, terms = self._take("linear", z)
            values[:, rows] = (terms * self._linear.conj()).real.sum(axis=0)
        if self._guides:
            rows, (joint, start, end) = self._take("line", z)
            values[:, rows] = ((joint - start) * np.conj(end - start)).imag / self._guides
        rows, (a, b, c, d) = self._take("angle", z)
        values[:, rows] = np.angle((b - a) * (d - c).conj())
        values -= shifts
        values -= self.targets
        values[:, rows] = (values[:, rows] + np.pi) % (2 * np.pi) - np.pi
        return values

    def gradients(self, z: Points) -> Points:
        """A row for each position, and a column for each of the `entries`."""
        _, (a, b) = self._take("distance", z)
        unit = b - a
        unit /= np.abs(unit) + 1e-300
        blocks = [-unit, unit, self._linear.reshape(1, -1).repeat(len(z), axis=0)]
        if self._guides:
            _, (joint, start, end) = self._take("line", z)
            blocks += [
                1j * side / self._guides for side in (end - start, joint - end, start - joint)
            ]
        _, (a, b, c, d) = self._take("angle", z)
        arm, base = 1j / (b - a).conj(), 1j / (d - c).conj()
        return np.concatenate([*blocks, -arm, arm, base, -base], axis=1)

    def curvatures(self, z: Points, velocities: Points) -> Floats:
        """Each equation's second derivative along straight motions at these velocities."""
        values = np.zeros((len(z), len(self.targets)))
        rows, (a, b) = self._take("distance", z)
        _, (va, vb) = self._take("distance", velocities)
        values[:, rows] = ((vb - va) / (b - a)).imag ** 2 * np.abs(b - a)
        rows, (joint, start, end) = self._take("line", velocities)
        values[:, rows] = 2 * ((joint - start) * np.conj(end - start)).imag / self._guides
        (rows, (a, b, c, d)), (_, v) = self._take("angle", z), self._take("angle", velocities)
        values[:, rows] = (((v[3] - v[2]) / (d - c)) ** 2 - ((v[1] - v[0]) / (b - a)) ** 2).imag
        return values

    @cached_property
    def entries(self) -> tuple[Indices, Indices]:
        """The equation and the joint of each column of `gradients`."""
        tables = self._tables.values()
        rows = np.concatenate([np.tile(table[0], len(table) - 1) for table in tables])
        return rows, np.concatenate([table[1:].ravel() for table in tables])

    @property
    def owners(self) -> list[str | None]:
        places = (place for rows in self._owners.values() for place in zip(*rows, strict=True))
        return [body for place in places for body in place]

    def joints_of(self, rows: Sequence[int] | Indices) -> list[str]:
        involved = set(self.entries[1][np.isin(self.entries[0], rows)].tolist())
        return [name for name, column in self.index.items() if column in involved]

    def jacobian(self, z: Points) -> Floats:
        """Dense, for one position, with columns x and y for each joint."""
        matrix = np.zeros((len(self.targets), len(z)), complex)
        np.add.at(matrix, self.entries, self.gradients(z[None])[0])
        return matrix.view(float)

    @cached_property
    def _tables(self) -> dict[str, Indices]:
        return {
            kind: np.array(equations, np.intp).reshape(-1, _WIDTHS[kind] + 1).T
            for kind, equations in self._equations.items()
        }

    @cached_property
    def _linear(self) -> Points:
        return np.array(self._weights, complex).reshape(-1, 3).T[:, None, :]

    def _take(self, kind: str, z: Points) -> tuple[Indices, Points]:
        table = self._tables[kind]
        return table[0], z.take(table[1:], axis=1).transpose(1, 0, 2)

    def _columns(self, *names: str) -> tuple[int, ...]:
        return tuple(self.index[name] for name in names)

    def _add(
        self, kind: str, columns: tuple[int, ...], owners: tuple[str | None, ...], target: float
    ) -> int:
        self._equations[kind].append((len(self.targets), *columns))
        self._owners[kind].append(owners)
        self.targets.append(target)
        return len(self.targets) - 1


_WIDTHS = {"distance": 2, "linear": 3, "line": 3, "angle": 4}
"""How many joints each kind of equation ties."""
