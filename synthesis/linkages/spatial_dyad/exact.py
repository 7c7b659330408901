"""The two dyads that meet three poses exactly, in closed form.

As dual quaternions the poses span a plane, which carries two quadratic forms: the real and the
dual part of the norm. In a basis v1, v2, v3 that makes the first the identity and the second
diagonal, with values m1 <= m2 <= m3, put b = sqrt(m3 - m2) v1 +- sqrt(m2 - m1) v3. A fixed axis is
then b conj(v2), and its moving axis is conj(v2) b with the other sign.
"""

import numpy as np
from scipy.spatial.transform import Rotation

from geometry.base.arrays import Floats
from synthesis.linkages.spatial_dyad.dyad import Dyad, Line, cross

_CONJUGATE = np.array([-1.0, -1.0, -1.0, 1.0])


def _product(a: Floats, b: Floats) -> Floats:
    """Of quaternions, with the scalar last."""
    u, s, v, t = a[..., :3], a[..., 3:], b[..., :3], b[..., 3:]
    return np.concatenate([s * v + t * u + cross(u, v), s * t - (u * v).sum(-1, keepdims=True)], -1)


def _line(a: Floats, b: Floats) -> Line:
    """The axis of the product of two dual quaternions, each a real row above a dual one."""
    terms = _product(a[..., [0, 0, 1], :], b[..., [0, 1, 0], :])[..., :3]
    direction, moment = terms[..., 0, :], terms[..., 1, :] + terms[..., 2, :]
    norm = np.linalg.norm(direction, axis=-1, keepdims=True)
    return Line(cross(direction, moment) / norm**2, direction / norm)


def exact_dyads(poses: Floats) -> Dyad | None:
    """A batch of both dyads for three poses of size 1. None if they are not two definite ones."""
    real = Rotation.from_matrix(poses[:, :3, :3]).as_quat()
    dual = _product(poses[:, :, 3] * [0.5, 0.5, 0.5, 0], real)
    mix, spread, real = np.linalg.svd(real, full_matrices=False)
    if spread[2] < 1e-7:
        return None
    dual = mix.T @ dual / spread[:, None]
    values, vectors = np.linalg.eigh(real @ dual.T + dual @ real.T)
    below, above = np.sqrt(np.diff(values))
    if below + above < 1e-5:
        return None
    v1, v2, v3 = np.stack([vectors.T @ real, vectors.T @ dual], 1)
    b = np.stack([above * v1 + below * v3, above * v1 - below * v3])
    return Dyad.joining(_line(b, v2 * _CONJUGATE), _line(v2 * _CONJUGATE, b[::-1]), poses[0])
