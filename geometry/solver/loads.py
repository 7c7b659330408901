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
    torques = {entry.link: entry.torque for entry in linkage.ballast}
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
    for load in linkage.loads:
        inertial = -load.mass * accelerations[load.joint]
        forces[load.joint, None] = (
            forces[load.joint, None] + inertial + load.mass * gravity + load.force
        )
        shaking = shaking + inertial
    for spring in linkage.springs:
        a, b = spring.joints
        span = positions[b] - positions[a]
        pull = spring.stiffness * (span - spring.free_length * span / (np.abs(span) + 1e-300))
        forces[a, None], forces[b, None] = forces[a, None] + pull, forces[b, None] - pull
    return forces, shaking
