"""A spatial dyad, and the poses that it reaches. Arrays may carry leading axes, for batches.

A pose is a 4 x 4 matrix. The body's is ground Rz(theta) link Rz(phi) body, and its squared error
from a wanted pose is |dp|² + size² |dR|² / 2, with dp and dR the differences of shift and rotation.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from geometry.base.arrays import Floats, Indices

_GRID = np.linspace(0, math.tau, 36, endpoint=False)
_FLIP = np.diag([1.0, -1.0, -1.0, 1.0])
_TURN = np.zeros((3, 4, 4))
"""A turn about z is the sum of these, weighted by its cosine, its sine and 1."""
_TURN[0, :2, :2], _TURN[1, :2, :2], _TURN[2, 2:, 2:] = np.eye(2), [[0, -1], [1, 0]], np.eye(2)


class Line(NamedTuple):
    point: Floats
    direction: Floats


class Skew(NamedTuple):
    """The common normal of two lines. Its feet lie `start` and `end` along them."""

    length: float
    twist: float
    """The acute angle between the lines, positive for a right-hand screw along the normal."""
    start: float
    end: float


def cross(a: Floats, b: Floats) -> Floats:
    """The cross product, without the overhead that np.cross has on small arrays."""
    return a[..., [1, 2, 0]] * b[..., [2, 0, 1]] - a[..., [2, 0, 1]] * b[..., [1, 2, 0]]


def unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.sqrt((vectors**2).sum(-1, keepdims=True) + 1e-300))


def square_to(direction: Floats) -> Floats:
    """Some unit vector at right angles to a direction."""
    return unit(cross(direction, np.eye(3)[np.abs(direction).argmin(-1)]))


def frame(point: Floats, z: Floats, x: Floats | None = None) -> Floats:
    """The pose with this origin and z axis."""
    x = square_to(z) if x is None else x
    pose = np.zeros((*z.shape[:-1], 4, 4))
    pose[..., :3, :], pose[..., 3, 3] = np.stack([x, cross(z, x), z, point], -1), 1
    return pose


def z_axis(pose: Floats) -> Line:
    return Line(pose[..., :3, 3], pose[..., :3, 2])


def inverse(pose: Floats) -> Floats:
    result = pose.copy()
    result[..., :3, :3] = back = np.swapaxes(pose[..., :3, :3], -1, -2)
    result[..., :3, 3:] = -back @ pose[..., :3, 3:]
    return result


def _waves(angles: Floats) -> Floats:
    return np.stack([np.cos(angles), np.sin(angles), np.ones_like(angles)], -1)


def turn(angles: Floats) -> Floats:
    """Turns about z."""
    return (_waves(angles) @ _TURN.reshape(3, 16)).reshape(*angles.shape, 4, 4)


def skew(first: Line, second: Line) -> Skew:
    """Parallel lines have many normals; theirs is taken through the first line's point."""
    gap, normal = second.point - first.point, cross(first.direction, second.direction)
    sine, cosine = float(np.linalg.norm(normal)), float(first.direction @ second.direction)
    if sine < 1e-7:
        across = float(np.linalg.norm(cross(gap, first.direction)))
        return Skew(across, 0.0, 0.0, -float(gap @ second.direction))
    length = float(gap @ normal) / sine
    start, end = (float(cross(gap, line.direction) @ normal) / sine**2 for line in (second, first))
    twist = math.copysign(math.atan2(sine, abs(cosine)), length * cosine)
    return Skew(abs(length), twist, start, end)


def pose_errors(reached: Floats, wanted: Floats) -> tuple[Floats, Floats]:
    """The distance between the origins of poses, and the angle between the poses."""
    gap = reached - wanted
    chord = np.sqrt((gap[..., :3, :3] ** 2).sum((-1, -2)) / 8)
    return np.linalg.norm(gap[..., :3, 3], axis=-1), 2 * np.arcsin(np.minimum(chord, 1))


def squared_error(reached: Floats, wanted: Floats, size: float = 1.0) -> Floats:
    """The square of the distance, plus that of the angle's chord at the radius `size`."""
    return np.asarray(((reached - wanted) ** 2 @ [*[size**2 / 2] * 3, 1.0]).sum(-1))


@dataclass(frozen=True, eq=False)
class Dyad:
    """The body's pose is `ground @ turn(theta) @ link @ turn(phi) @ body`."""

    ground: Floats
    link: Floats
    body: Floats

    @classmethod
    def joining(cls, fixed: Line, moving: Line, pose: Floats) -> Self:
        """The dyad on these axes that meets one pose exactly. `moving` is in the body's frame."""
        ground, hinge = frame(*fixed), frame(*moving)
        return cls(ground, inverse(ground) @ pose @ hinge, inverse(hinge))

    def __getitem__(self, index: int | slice | Indices) -> Self:
        parts = np.stack([self.ground, self.link, self.body], -3)[index]
        return type(self)(*np.moveaxis(parts, -3, 0))

    @property
    def fixed(self) -> Line:
        return z_axis(self.ground)

    @property
    def moving(self) -> Line:
        """In the body's frame."""
        return z_axis(inverse(self.body))

    @property
    def shape(self) -> Skew:
        return skew(z_axis(np.eye(4)), z_axis(self.link))

    def frames(self, angles: Floats) -> tuple[Floats, Floats, Floats]:
        """The poses of the link, the moving hinge and the body, for rows of theta and phi."""
        link = self.ground[..., None, :, :] @ turn(angles[..., 0])
        hinge = link @ self.link[..., None, :, :] @ turn(angles[..., 1])
        return link, hinge, hinge @ self.body[..., None, :, :]

    def poses(self, angles: Floats) -> Floats:
        return self.frames(angles)[2]

    def nearest(self, wanted: Floats, size: float = 1.0) -> Floats:
        """Rows of theta and phi that bring the body nearest to each pose, by `squared_error`.

        Nearness is bilinear in (cos, sin, 1) of the two angles. So theta follows from phi in
        closed form, and phi is found on a grid and refined by Newton's method.
        """
        local = inverse(self.ground)[..., None, :, :] @ wanted
        swung = self.link[..., None, :, :] @ _TURN @ self.body[..., None, :, :]
        terms = (_TURN[:, None] @ swung[..., None, :, :, :]).reshape(*swung.shape[:-3], 9, 16)
        weighted = (local * [*[size**2 / 2] * 3, 1.0])[..., :3, :].reshape(*local.shape[:-2], 12)
        form = (weighted @ np.swapaxes(terms[..., :12], -1, -2)).reshape(*local.shape[:-2], 3, 3)
        form[..., 2, :2] -= (swung[..., :2, :3, 3] @ swung[..., 2, :3, 3:])[..., None, :, 0]

        # A long dyad's best phi lies in a valley that the grid may miss, so the phi that lines up
        # the fixed axis, as the body sees it, is tried too.
        seen = self.body[..., None, :, :] @ inverse(local)
        built = inverse(self.link)[..., None, :, :]
        a, b = (pose[..., 0, 2:] + 1j * pose[..., 1, 2:] for pose in (seen, built))
        lined_up = np.angle((b * a.conj()) @ [size**2, 1.0])
        tried = np.concatenate([form @ _waves(_GRID).T, form @ _waves(lined_up)[..., None]], -1)
        best = (np.hypot(tried[..., 0, :], tried[..., 1, :]) + tried[..., 2, :]).argmax(-1)
        phi = np.where(best == len(_GRID), lined_up, _GRID[best % len(_GRID)])

        pull = form[..., 0, :] + 1j * form[..., 1, :]
        (p, q, r), (s, t) = np.moveaxis(pull, -1, 0), np.moveaxis(form[..., 2, :2], -1, 0)
        for _ in range(8):
            cos, sin = np.cos(phi), np.sin(phi)
            z = p * cos + q * sin + r
            strength = np.abs(z) + 1e-30 * size**2
            rate, bend = (q * cos - p * sin) * z.conj() / strength, (r - z) * z.conj() / strength
            gradient = rate.real + t * cos - s * sin
            curvature = bend.real + rate.imag**2 / strength - s * cos - t * sin
            step = np.clip(gradient / (np.abs(curvature) + 1e-12 * size**2), -0.15, 0.15)
            phi = phi + step
            if np.abs(step).max() < 1e-8:
                break
        return np.stack([np.angle(p * np.cos(phi) + q * np.sin(phi) + r), phi], -1)

    def placed(self, centre: Floats, size: float) -> Self:
        """One dyad of a task that was centred and scaled to size 1, back in the task's place.

        Its frames slide to the points nearest the task, and its axes make an acute angle.
        """
        ground, link, body = self.ground.copy(), self.link.copy(), self.body.copy()
        if link[2, 2] < 0:
            link, body = link @ _FLIP, _FLIP @ body
        along = ground[:3, 3] @ ground[:3, 2]
        ground[:3, 3] -= along * ground[:3, 2]
        link[:3, 3] += body[2, 3] * link[:3, 2] + [0, 0, along]
        body[2, 3] = 0
        for pose in (ground, link, body):
            pose[:3, 3] *= size
        ground[:3, 3] += centre
        return type(self)(ground, link, body)

    def reversed(self) -> Self:
        """The same dyad with both axes pointing the other way."""
        return type(self)(self.ground @ _FLIP, _FLIP @ self.link @ _FLIP, _FLIP @ self.body)
