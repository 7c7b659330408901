"""The forces that act on a linkage besides those of its constraints, with d'Alembert's."""

from collections import defaultdict
from collections.abc import Mapping
from typing import TypeAlias

import numpy as np

from geometry.base.arrays import Points
from geometry.mechanism.linkage import Linkage
from geometry.shapes.mass_properties import Inertia
from geometry.solver.motion import Rates

Forces: TypeAlias = dict[tuple[str, str | None], Points]
"""By joint, and by body or None for the pin."""


def applied_forces(
    linkage: Linkage, motion: Rates, inertias: Mapping[str, Inertia], gravity: complex
) -> tuple[Forces, Points]:
    """All loads as forces, and the shaking force."""
    positions, accelerations = motion.positions, motion.second
    nothing = np.zeros(len(positions[linkage.ground[0]]), complex)
    forces: Forces = defaultdict(lambda: nothing)
    shaking = nothing
    torques = {link: typed.torque for link, typed in linkage.masses.items()}
    for link, inertia in inertias.items():
        a, b = linkage.axis(link)
        ratio = (inertia.centre - linkage.joints[a]) / (linkage.joints[b] - linkage.joints[a])
        inertial = -inertia.mass * (
            accelerations[a] + ratio * (accelerations[b] - accelerations[a])
        )
        force, shaking = inertial + inertia.mass * gravity, shaking + inertial
        torque = torques.get(link, 0.0) - inertia.moment * motion.turning(a, b)[1]
        couple = 1j * torque / np.conj(positions[b] - positions[a])
        forces[a, link] = force * (1 - ratio).conjugate() - couple
        forces[b, link] = force * ratio.conjugate() + couple
    for element in linkage.elements:
        for joint, mass in element.point_masses():
            inertial = -mass * accelerations[joint]
            forces[joint, None] = forces[joint, None] + inertial + mass * gravity
            shaking = shaking + inertial
        for joint, push in element.forces(positions):
            forces[joint, None] = forces[joint, None] + push
    return forces, shaking
