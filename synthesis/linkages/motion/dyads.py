"""The dyads that can hold a body through its poses, exactly or nearly.

A dyad with the fixed pivot f and the moving pivot m is exact if f G m = 0 for every matrix G of
`Poses.forms`, (poses - 1, 3, 3). Given either pivot, that is linear in the other.
"""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from geometry.base.arrays import Floats, Indices, Points
from geometry.numerics.projection import project
from synthesis.linkages.motion.burmester import Cubic, homogeneous
from synthesis.linkages.motion.poses import Poses

EXACT = 1e-8
"""In spans of the poses. A smaller error is rounding."""
ROUNDED = 1e-4
"""In spans. The error that typed poses leave in a slider, which is exact only for true ones."""
_ENDLESS = 500.0
"""In spans. A longer link is taken for a slider, as rounded poses never give a true one."""


class Kind(IntEnum):
    RR = 0
    """A link between two pins."""
    PR = 1
    """A pin of the body, in a fixed guide."""
    RP = 2
    """A fixed pin, in a guide on the body."""


def unit(vectors: Points) -> Points:
    vectors = vectors + 1e-100
    return np.asarray(vectors / np.abs(vectors))


@dataclass(frozen=True, eq=False)
class Dyads:
    """Pivots at pose 1. A slider has one pin, and its other pivot lies square to the guide."""

    kind: Indices
    fixed: Points
    moving: Points

    @classmethod
    def of(cls, kind: Kind, fixed: Points, moving: Points) -> "Dyads":
        return cls(np.full(len(fixed), kind, np.intp), fixed, moving)

    def __len__(self) -> int:
        return len(self.kind)

    def __getitem__(self, chosen: Indices | NDArray[np.bool_]) -> "Dyads":
        return Dyads(self.kind[chosen], self.fixed[chosen], self.moving[chosen])

    def __add__(self, other: "Dyads") -> "Dyads":
        return Dyads(
            np.append(self.kind, other.kind),
            np.append(self.fixed, other.fixed),
            np.append(self.moving, other.moving),
        )

    def errors(self, poses: Poses) -> Floats:
        """The most that each would have to stretch, or its pin to leave the guide."""
        kind, fixed, moving = self.kind[:, None], self.fixed[:, None], self.moving[:, None]
        normal = unit(moving - fixed) * np.where(kind == Kind.RP, poses.turns, 1)
        arms = poses.carried(self.moving) - fixed
        reach = np.where(kind == Kind.RR, np.abs(arms), (arms * normal.conj()).real)
        return np.asarray(np.ptp(reach, axis=1))


NONE = Dyads.of(Kind.RR, np.empty(0, complex), np.empty(0, complex))


def fitted(poses: Poses) -> Dyads:
    """All real dyads of five poses, or algebraic fits to more (Deshpande and Purwar, 2017).

    With pivots f and m, the equations are linear in (q, u, v, w) = q (1, f, m, conj(f) m), where
    q = 0 for a slider. Their three least singular vectors span a plane, in which the condition
    q w = conj(u) v is two conics.
    """
    if poses.only_translate:
        return NONE
    g = poses.forms
    columns = g[:, 2, 2], g[:, 0, 2], g[:, 1, 2], g[:, 2, 0], g[:, 2, 1], g[:, 0, 0], g[:, 0, 1]
    matrix = np.vstack([np.column_stack(columns), np.zeros((3, 7))])
    if len(poses) > 5:  # the length is free, and need not be that at pose 1
        matrix[: len(poses)] -= matrix[: len(poses)].mean(0)
    basis = np.linalg.svd(matrix, full_matrices=False)[2][-3:]
    q, (u, v, w) = basis[:, 0], (basis[:, 1::2] + 1j * basis[:, 2::2]).T
    conics = np.outer(q, w) - np.outer(u.conj(), v)
    found = NONE
    for point in _meetings(conics + conics.T):
        found += _dyad(float(q @ point), *(complex(part @ point) for part in (u, v, w)))
    return found[np.argsort(np.abs(found.fixed - found.moving) + _ENDLESS * found.kind)]


def _meetings(conics: Points) -> list[Floats]:
    """The real common points of two conics, given as one matrix's real and imaginary parts."""

    def on_conics_and_sphere(point: Floats) -> tuple[Floats, Floats]:
        rows = np.array([conics.real @ point, conics.imag @ point, point])
        return rows @ point - [0, 0, 1], 2 * rows

    # Any skew frame will do: it keeps symmetric poses from giving two points the same x.
    frame = np.linalg.qr(np.array([[3.1, 1.3, -0.7], [-1.9, 2.3, 1.1], [0.5, -1.7, 2.9]]))[0]
    (a1, b1, c1), (a2, b2, c2) = (
        (m[1, 1], 2 * m[1, ::2], np.array([m[0, 0], 2 * m[0, 2], m[2, 2]]))
        for m in (frame.T @ conics.real @ frame, frame.T @ conics.imag @ frame)
    )
    ac, ab, bc = a1 * c2 - a2 * c1, a1 * b2 - a2 * b1, np.convolve(b1, c2) - np.convolve(b2, c1)
    found: list[Floats] = []
    for root in np.roots(np.convolve(ac, ac) - np.convolve(ab, bc)):
        if abs(root.imag) > 1e-3 * (1 + abs(root)):
            continue
        x = root.real + root.imag  # rounding can turn two close real roots into a complex pair
        below = np.polyval(ab, x)
        point = frame @ np.array([x * below, -np.polyval(ac, x), below])
        start = point / (np.linalg.norm(point) or 1)
        point, error, _ = project(on_conics_and_sphere, start, tolerance=1e-15, steps=12)
        if error < 1e-13 and all(np.abs(np.cross(point, p)).max() > 1e-9 for p in found):
            found.append(point)
    return found


def _dyad(q: float, u: complex, v: complex, w: complex) -> Dyads:
    if max(abs(u), abs(v)) < _ENDLESS * abs(q):
        kind, fixed, moving = Kind.RR, u / q, v / q
    elif abs(w) >= _ENDLESS * max(abs(u), abs(v)):
        return NONE  # both pivots at infinity
    elif abs(u) > abs(v):
        moving = w / u.conjugate()
        kind, fixed = Kind.PR, moving + (u - q * moving) / abs(u - q * moving)
    else:
        fixed = (w / v).conjugate()
        kind, moving = Kind.RP, fixed + (v - q * fixed) / abs(v - q * fixed)
    return Dyads.of(kind, np.array([fixed]), np.array([moving]))


def _partners(forms: Floats, pivots: Floats, near: Points) -> Points:
    """The other pivot of each, by least squares. Where there is a choice, that nearest `near`."""
    rows = np.einsum("ni,pij->npj", pivots, forms)
    residuals = rows @ homogeneous(near)[:, :, None]
    step = (np.linalg.pinv(rows[:, :, :2], 1e-10) @ residuals)[:, :, 0]
    return np.asarray(near - step[:, 0] - 1j * step[:, 1])


def from_fixed(poses: Poses, fixed: Points, near: Points) -> Dyads:
    return Dyads.of(Kind.RR, fixed, _partners(poses.forms, homogeneous(fixed), near))


def from_moving(poses: Poses, moving: Points, near: Points) -> Dyads:
    fixed = _partners(poses.forms.transpose(0, 2, 1), homogeneous(moving), near)
    return Dyads.of(Kind.RR, fixed, moving)


def corrected(poses: Poses, link: Dyads) -> Dyads:
    """The nearest exact link to a single one. Its fixed pivot moves less than the other."""

    def linearised(coordinates: Floats) -> tuple[Floats, Floats]:
        fixed, moving = homogeneous(coordinates.view(complex))
        by_fixed, by_moving = poses.forms @ moving, fixed @ poses.forms
        return by_moving @ moving, np.hstack([by_fixed[:, :2], by_moving[:, :2]])

    start, weights = np.append(link.fixed, link.moving).view(float), np.array([0.3, 0.3, 1, 1])
    found = project(linearised, start, tolerance=1e-15, steps=12, weights=weights, longest_step=1e6)
    pivots = found.point.view(complex)
    return Dyads.of(Kind.RR, pivots[:1], pivots[1:])


def sliders(poses: Poses, kind: Kind, normals: Points, near: Points) -> Dyads:
    """Those whose guides lie square to these unit vectors. Four poses allow just one."""
    forms = poses.forms if kind is Kind.PR else poses.forms.transpose(0, 2, 1)
    if len(poses) == 4 and (way := Cubic.of(forms).asymptote):
        normals, near = np.array([way / abs(way)]), near[:1]
    pins = _partners(forms, homogeneous(normals, 0.0), near)
    ends = (pins + normals, pins) if kind is Kind.PR else (pins, pins + normals)
    return Dyads.of(kind, *ends)


def scatter(rng: np.random.Generator, count: int, spread: float = 1.0) -> Points:
    """Points round the poses, most of them within a span or two."""
    radii = spread * np.exp(rng.normal(-0.3, 0.7, count))
    return np.asarray(radii * np.exp(2j * np.pi * rng.random(count)))


def sampled(poses: Poses, fixed: Points, moving: Points) -> Dyads:
    """A link from near each of these fixed pivots, and one from near each moving pivot."""
    if len(poses) == 4:
        fixed = Cubic.centre_points(poses).projected(fixed)
        moving = Cubic.circle_points(poses).projected(moving)
    return from_fixed(poses, fixed, moving) + from_moving(poses, moving, fixed)
