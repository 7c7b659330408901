"""Poses of an elliptic trammel or of its inversion, whose sliders the general equations miss."""

import numpy as np

from geometry.base.arrays import direction
from synthesis.linkages.motion.dyads import NONE, ROUNDED, Dyads, Kind
from synthesis.linkages.motion.poses import Poses

_GUIDES = np.exp(1j * np.radians(np.arange(0, 180, 15)))
_LONGEST_CRANK = 50.0
"""In spans. Any poses that turn very little are near those of some vast trammel."""


def trammel_dyads(poses: Poses) -> Dyads:
    """The one link and then a dozen of the endlessly many sliders, or none for other poses.

    A trammel's body rolls a circle inside one of twice the size. The centre rides on a crank that
    turns against the body, and each point of the rim runs along a diameter. In the inversion,
    Oldham's, the crank turns twice as far as the body.
    """
    if len(poses) < 4 or poses.only_translate:
        return NONE
    angles = np.unwrap(np.angle(poses.turns))
    midway = np.exp(0.5j * (angles.min() + angles.max()))
    for kind, cranked in ((Kind.PR, poses.turns.conj()), (Kind.RP, poses.turns**2)):
        matrix = np.column_stack([cranked - 1, poses.turns - cranked])
        pivots = np.asarray(np.linalg.lstsq(matrix, -poses.shifts)[0], complex)
        crossing, centre = pivots if kind is Kind.PR else pivots[::-1]
        residuals = np.abs(matrix @ pivots + poses.shifts)
        if residuals.max() > ROUNDED or not ROUNDED < abs(centre - crossing) < _LONGEST_CRANK:
            continue
        # The first guide lies along the crank at mid-swing, farthest from both dead points.
        ways = _GUIDES * direction(centre - crossing) * (1 / midway if kind is Kind.PR else midway)
        pins = crossing + 2 * ways * ((centre - crossing) / ways).real
        ends = (pins + 1j * ways, pins) if kind is Kind.PR else (pins, pins + 1j * ways)
        return Dyads.of(Kind.RR, pivots[:1], pivots[1:]) + Dyads.of(kind, *ends)
    return NONE
