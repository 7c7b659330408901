"""A driven linkage as a system of equations, scaled to a size of 1.

A state is a row of the moving joints' x and y, then the elements' own unknowns, then the turn.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from geometry.base.arrays import Floats, Indices, Points
from geometry.base.units import Quantity
from geometry.mechanism.body import GROUND
from geometry.mechanism.constraints import Constraints
from geometry.mechanism.elements.driver import Driver
from geometry.mechanism.elements.element import Element
from geometry.mechanism.linkage import Linkage
from geometry.mechanism.skeleton import Positions
from geometry.solver.schedule import Schedule

_DENSE = 24
"""Up to this many unknowns, a dense inverse for each frame beats one sparse factorisation."""


class System:
    def __init__(self, linkage: Linkage, schedule: Schedule | None) -> None:
        self.linkage, size = linkage, linkage.size
        self.moving = [name for name in linkage.joints if GROUND not in linkage.bodies_at[name]]
        drawn = {name: point / size for name, point in linkage.joints.items()}
        self.constraints = system = Constraints(drawn)
        for link, joints in linkage.links.items():
            system.rigid(link, linkage.axis(link), {name: drawn[name] for name in joints})
        self.row_owners: list[Element | None] = [None] * len(system.targets)
        """The element that each equation belongs to, or None for a link's."""
        self.reaction_rows: list[tuple[int, Quantity]] = []
        """Those of the elements' `reactions`, in order."""
        self._shared: list[tuple[int, int, float]] = []
        """The row, column and gain of each entry of an element's own unknown."""
        column = 2 * len(self.moving)
        for element in (each for each in linkage.elements if each.removes):
            rows = element.constrain(system, linkage)
            self.row_owners += [element] * len(rows)
            self.reaction_rows += zip(rows, (q for _, q in element.reactions), strict=False)
            if element.gains:
                self._shared += zip(rows, [column] * len(rows), element.gains, strict=True)
                column += 1
        self.driver_rows = self.rows_of(Driver)
        self._laws = schedule.laws if schedule else []
        self._scales = [driver.lever(size) / size for driver in linkage.drivers]
        self.count, self.unknowns = len(system.targets), column + 1
        self._columns = np.array([system.index[name] for name in self.moving], np.intp)

    def rows_of(self, kind: type[Element]) -> list[int]:
        return [row for row, owner in enumerate(self.row_owners) if isinstance(owner, kind)]

    def states(self, positions: Positions, turns: Floats) -> Floats:
        """The elements' own unknowns are left at zero, since no derivative depends on them."""
        states = np.zeros((len(turns), self.unknowns))
        for index, name in enumerate(self.moving):
            track = positions[name] / self.linkage.size
            states[:, 2 * index], states[:, 2 * index + 1] = track.real, track.imag
        states[:, -1] = turns
        return states

    @property
    def drawn(self) -> Floats:
        joints = self.constraints.start[self._columns].view(float)
        return np.concatenate([joints, np.zeros(self.unknowns - len(joints))])

    def tracks(self, states: Floats) -> Positions:
        """The moving joints' part of some states, or of their derivatives, at true size."""
        return dict(zip(self.moving, self._moving(states).T * self.linkage.size, strict=True))

    def points(self, states: Floats, *, ground: bool = True) -> Points:
        """States as the positions that Constraints takes. Without `ground`, as velocities."""
        z = (self.constraints.start[None] * ground).repeat(len(states), axis=0)
        z[:, self._columns] = self._moving(states)
        return z

    def residuals(self, states: Floats) -> Floats:
        shifts = np.zeros((len(states), self.count))
        for row, law, scale in zip(self.driver_rows, self._laws, self._scales, strict=True):
            shifts[:, row] = scale * law.value(states[:, -1])
        for row, column, gain in self._shared:
            shifts[:, row] = gain * states[:, column]
        return self.constraints.residuals(self.points(states), shifts)

    def curvatures(self, states: Floats, rates: Floats) -> Floats:
        values = self.constraints.curvatures(self.points(states), self.points(rates, ground=False))
        for row, law, scale in zip(self.driver_rows, self._laws, self._scales, strict=True):
            values[:, row] -= scale * law.derivative(states[:, -1], 2) * rates[:, -1] ** 2
        return values

    def jacobians(self, states: Floats) -> Floats:
        cells = self.count * self.unknowns
        places = np.arange(0, len(states) * cells, cells)[:, None] + self._cells
        dense = np.bincount(places.ravel(), self._values(states).ravel(), len(states) * cells)
        return np.asarray(dense, float).reshape(len(states), self.count, self.unknowns)

    def independent(self, state: Floats) -> Indices:
        """Equations that leave one degree of freedom. The rest are redundant near this state."""
        if self.count < self.unknowns:
            return np.arange(self.count)
        from scipy.linalg import qr

        matrix = self.jacobians(state[None])[0]
        matrix[self.driver_rows] *= 1e3  # so that a link is left out, and never a driver
        *_, order = qr(matrix.T, mode="economic", pivoting=True)
        return np.sort(order[: self.unknowns - 1]).astype(np.intp)

    def solver(self, states: Floats, kept: Indices, border: Floats) -> Callable[..., Floats]:
        """For each state, solves the square system of the Jacobian's rows `kept` and `border`.

        The function takes right-hand sides and, optionally, `transposed=True`.
        """
        count, size = states.shape
        if size <= _DENSE:
            square = np.concatenate([self.jacobians(states)[:, kept], border[:, None]], axis=1)
            inverse = np.linalg.inv(square)
            return lambda sides, transposed=False: np.einsum(
                "nji,nj->ni" if transposed else "nij,nj->ni", inverse, sides
            )
        from scipy.sparse import coo_array
        from scipy.sparse.linalg import splu

        rows, columns = self._pattern
        used, edge = np.isin(rows, kept), np.flatnonzero(border.any(axis=0))
        rows = np.concatenate([np.searchsorted(kept, rows[used]), np.full(len(edge), size - 1)])
        columns = np.concatenate([columns[used], edge])
        values = np.hstack([self._values(states)[:, used], border[:, edge]])
        corners = size * np.arange(count)[:, None]
        places = (corners + rows).ravel(), (corners + columns).ravel()
        matrix = coo_array((values.ravel(), places), (count * size,) * 2).tocsc()
        try:
            factors = splu(matrix, relax=1, panel_size=1)  # too sparse to gain from dense blocks
        except RuntimeError as error:
            raise np.linalg.LinAlgError(error) from None
        solve: Callable[..., Floats] = factors.solve
        return lambda sides, transposed=False: solve(
            sides.ravel(), "T" if transposed else "N"
        ).reshape(count, size)

    def _moving(self, states: Floats) -> Points:
        return np.ascontiguousarray(states[:, : 2 * len(self.moving)]).view(complex)

    @cached_property
    def _free(self) -> Indices:
        """The entries of the constraints' gradients that belong to moving joints."""
        return np.flatnonzero(np.isin(self.constraints.entries[1], self._columns))

    @cached_property
    def _pattern(self) -> tuple[Indices, Indices]:
        """The row and column in the Jacobian of each of the `_values`."""
        rows, joints = (indices[self._free] for indices in self.constraints.entries)
        columns = 2 * np.searchsorted(self._columns, joints)
        extra = [(row, self.unknowns - 1) for row in self.driver_rows]
        more = np.array(extra + [entry[:2] for entry in self._shared], np.intp).reshape(-1, 2).T
        return np.r_[rows, rows, more[0]], np.r_[columns, columns + 1, more[1]]

    @cached_property
    def _cells(self) -> Indices:
        return self._pattern[0] * self.unknowns + self._pattern[1]

    def _values(self, states: Floats) -> Floats:
        gradients = self.constraints.gradients(self.points(states)).take(self._free, axis=1)
        laws = zip(self._laws, self._scales, strict=True)
        extra = [-scale * law.derivative(states[:, -1], 1) for law, scale in laws]
        extra += [np.full(len(states), -float(gain)) for *_, gain in self._shared]
        return np.hstack([gradients.real, gradients.imag, *(e[:, None] for e in extra)])
