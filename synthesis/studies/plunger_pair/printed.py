"""The design table that Tokar and Oganesyan (1974) print for type NR radial-piston pumps."""

from typing import NamedTuple

import numpy as np

from synthesis.studies.plunger_pair.pair import Pair

PRESSURES = (10, 20, 30, 40, 60, 80, 100, 120)
LENGTHS = (4.0, 5.5)
_ECCENTRICITY = (
    (0.510, 0.583, 0.643, 0.690, 0.768, 0.821, 0.860, 0.882),
    (0.432, 0.476, 0.517, 0.550, 0.610, 0.655, 0.694, 0.720),
)
_LEAKAGE = (
    (0.018, 0.249, 0.628, 1.075, 1.925, 2.876, 3.790, 4.725),
    (0.003, 0.134, 0.278, 0.447, 0.883, 1.491, 2.302, 3.225),
)
_FRICTION = (
    (21.20, 42.24, 59.75, 76.05, 105.03, 131.49, 157.21, 182.02),
    (21.29, 42.38, 60.05, 77.02, 106.58, 134.00, 159.60, 184.83),
)


class Reading(NamedTuple):
    film: float
    leakage: float
    friction: float


def reading(pair: Pair) -> Reading | None:
    """Interpolated both ways. There is none beyond the table's edges."""
    for value, known in ((pair.chamber, PRESSURES), (pair.slenderness, LENGTHS)):
        if not known[0] * (1 - 1e-9) <= value <= known[-1] * (1 + 1e-9):
            return None
    eccentricity, flow, power = (
        float(
            np.interp(
                pair.slenderness, LENGTHS, [np.interp(pair.chamber, PRESSURES, r) for r in rows]
            )
        )
        for rows in (_ECCENTRICITY, _LEAKAGE, _FRICTION)
    )
    # The table's units hold the guided length where the solver's hold the radius.
    return Reading(
        pair.clearance * (1 - eccentricity),
        flow * pair.flow_unit * pair.slenderness,
        power * pair.power_unit * pair.slenderness,
    )
