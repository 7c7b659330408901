"""The equations that an edit must keep, and the nearest position of the joints that meets them."""

from collections.abc import Callable, Collection, Mapping, Sequence

import numpy as np

from geometry.base.arrays import Floats, Points
from geometry.mechanism.body import GROUND
from geometry.mechanism.constraints import Constraints
from geometry.mechanism.elements.lock import Lock
from geometry.mechanism.linkage import Linkage
from geometry.numerics.projection import project

_STEPS = 24
"""A change is made in small steps, so that the linkage stays on its branch."""

Shapes = Mapping[str, Mapping[str, complex]]
"""For each body, where its joints are."""


class Meshed(Constraints):
    """Equations among which wheels may be in mesh: the second turns by the ratio times the first.

    Angles are known only to within a turn, so the wheels' count from the last call of `engage`.
    """

    def __init__(self, drawn: Mapping[str, complex]) -> None:
        super().__init__(drawn)
        self._meshes: list[tuple[int, int, float]] = []

    def mesh(self, rows: Sequence[int], gains: Sequence[float]) -> None:
        """Tie the rows of an element that share its own unknown."""
        for row, gain in zip(rows[1:], gains[1:], strict=False):
            self._meshes.append((rows[0], row, gain / gains[0]))

    def engage(self, z: Points) -> None:
        """Take the wheels to be in mesh in this position."""
        if self._meshes:
            turned = super().residuals(z[None])[0]
            for row in {row for mesh in self._meshes for row in mesh[:2]}:
                self.targets[row] += turned[row]

    def residuals(self, z: Points, shifts: Floats | float = 0.0) -> Floats:
        return self._combined(super().residuals(z, shifts).T).T

    def jacobian(self, z: Points) -> Floats:
        return self._combined(super().jacobian(z))

    def _combined(self, rows: Floats) -> Floats:
        for first, second, ratio in self._meshes:
            rows[second] -= ratio * rows[first]
        rows[[first for first, _, _ in self._meshes]] = 0
        return rows


def shapes_of(linkage: Linkage) -> Shapes:
    return {
        name: {joint: linkage.joints[joint] for joint in body.points}
        for name, body in linkage.bodies.items()
    }


def holding(linkage: Linkage, locks: Collection[Lock]) -> Meshed:
    """Sliders stay on their guides and locks hold. Links may change shape."""
    system = Meshed(linkage.joints)
    for element in (*(each for each in linkage.elements if each.is_part and each.is_firm), *locks):
        element.constrain(system, linkage)
    return system


def rigid(linkage: Linkage, shapes: Shapes, locks: Collection[Lock]) -> Meshed:
    """Also, every body has its given shape."""
    system = holding(linkage, locks)
    for link in linkage.links:
        if linkage.apart(*linkage.axis(link)):
            system.rigid(link, linkage.axis(link), shapes[link])
    for name, point in shapes[GROUND].items():
        for part in (1, 1j):
            system.targets[system.coordinate(name, part)] = (point / part).real
    return system


def stalled(linkage: Linkage, shapes: Shapes, locks: Collection[Lock]) -> Meshed:
    """As `rigid`, and the drivers and wheels stand still."""
    system = rigid(linkage, shapes, locks)
    for arm in dict.fromkeys(arm for each in linkage.elements for arm in each.arms):
        if linkage.apart(*arm):
            system.angle(arm)
    for element in linkage.elements:
        if not (element.is_firm or element.arms):
            element.constrain(system, linkage)
    return system


def geared(linkage: Linkage, shapes: Shapes, locks: Collection[Lock]) -> Meshed:
    """As `rigid`, and the wheels turn together."""
    system = rigid(linkage, shapes, locks)
    for element in linkage.elements:
        if element.gains:
            system.mesh(element.constrain(system, linkage), element.gains)
    return system


def freedom_of(linkage: Linkage, special: Mapping[str, float]) -> Floats:
    """How readily each coordinate gives way. The ground does not, unless it is `special`."""
    each = [special.get(name, float(name not in linkage.ground)) for name in linkage.joints]
    return np.repeat([*each, 0.0, 0.0], 2)


def nearest_position(system: Constraints, z: Points, freedom: Floats) -> Points | None:
    """The position nearest to `z` that meets the equations, if there is one."""

    def distances(coordinates: Floats) -> tuple[Floats, Floats]:
        """Each row is scaled to a length, so that one tolerance serves them all."""
        joints = coordinates.view(complex)
        with np.errstate(divide="ignore", invalid="ignore"):  # a held line may lose its length
            residuals, jacobian = system.residuals(joints[None])[0], system.jacobian(joints)
            norms = np.linalg.norm(jacobian, axis=1) + 1e-300
            return residuals / norms, jacobian / norms[:, None]

    size = max(float(np.abs(z[:-2] - z[0]).max()), 1e-6)
    found = project(
        distances,
        z.view(float),
        tolerance=1e-13 * size + 1e-15 * np.abs(z[:-2]).max(),
        steps=24,
        weights=freedom,
        rank_tolerance=1e-11,
        longest_step=size,
    )
    return found.point.view(complex) if found.converged else None


def pull(
    system: Constraints, freedom: Floats, targets: Mapping[str, complex], steps: int, *, hold: bool
) -> Points | None:
    """Move some joints towards their targets, and let the equations pull everything into line."""
    z, columns = system.start, [system.index[name] for name in targets]
    for left in [*range(steps, 0, -1), *[1] * 4 * hold]:
        moved = z.copy()
        moved[columns] += (np.array(list(targets.values()), complex) - z[columns]) / left
        settled = nearest_position(system, moved, freedom)
        if settled is None:
            return None
        z = settled
    return z


def follow(
    linkage: Linkage, system: Callable[[float], Meshed], steps: int = _STEPS
) -> tuple[dict[str, complex], float]:
    """Follow equations as their share goes from 0 to 1. Gives the joints, and the share reached."""
    first = system(0.0)
    z, freedom = first.start, freedom_of(linkage, dict.fromkeys(linkage.ground, 1.0))
    share, step = 0.0, 1 / steps
    while share < 1 and step > 1e-4:
        trial = min(share + step, 1.0)
        equations = system(trial)
        equations.engage(z)
        settled = nearest_position(equations, z, freedom)
        if settled is None or np.abs(settled - z).max() > 0.25 * np.abs(z[:-2] - z[0]).max():
            step /= 2
        else:
            z, share, step = settled, trial, min(2 * step, 1 / steps)
    return joints_at(first, z), share


def joints_at(system: Constraints, z: Points) -> dict[str, complex]:
    """A joint that has moved by rounding alone keeps its exact place."""
    still = np.abs(z - system.start) < 1e-13 * np.abs(z[:-2]).max()
    return dict(zip(system.index, np.where(still, system.start, z).tolist(), strict=False))
