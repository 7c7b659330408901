"""How well a linkage passes force on, as a plot, a figure and a warning."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geometry.base.arrays import Floats
from geometry.base.units import ANGLE
from geometry.mechanism.linkage import Positions
from geometry.numerics.sampling import minima
from geometry.scene.scene import Scene
from geometry.solver.circuit import Circuit
from geometry.solver.dyads.closed_forms import RPR
from synthesis.core.design import Axis, Figure, Plot, time_plot

POOR = math.radians(15)


@dataclass(frozen=True)
class Transmission:
    """The transmission angle in each frame, at each dyad's joint and each pin in a slot."""

    circuit: Circuit
    angles: Mapping[str, Floats]

    @classmethod
    def of(cls, circuit: Circuit, positions: Positions) -> "Transmission":
        angles: dict[str, Floats] = {}
        for dyad in circuit.dyads:
            if isinstance(dyad, RPR):
                # The pin pushes square to the slot, so its lever arm is its reach along the slot.
                span = np.abs(positions[dyad.pin] - positions[dyad.pivot])
                along = np.sqrt(np.maximum(span**2 - dyad.offset**2, 0))
                angle = np.arctan2(along, abs(dyad.offset))
                angles[dyad.pin] = np.minimum(angle, angles.get(dyad.pin, angle))
            else:
                angles[dyad.joint] = dyad.transmission(positions)
        return cls(circuit, angles)

    @cached_property
    def least(self) -> dict[str, float]:
        """At each joint, over the whole motion."""
        circuit = self.circuit

        def angles(phases: Floats) -> Floats:
            return np.array(list(Transmission.of(circuit, circuit.at(phases)).angles.values()))

        if not self.angles:
            return {}
        return dict(zip(self.angles, minima(angles, circuit.grid).values.tolist(), strict=True))

    @property
    def figures(self) -> dict[str, Figure]:
        if not self.angles:
            return {}
        flat = self.circuit.has_limit_positions or self.circuit.has_change_points
        least = 0.0 if flat else min(self.least.values())
        return {"min_transmission_angle": Figure("Least transmission angle", least, ANGLE)}

    @property
    def warnings(self) -> list[str]:
        warnings = []
        if self.circuit.has_limit_positions:
            warnings.append(
                "The driver cannot go on for ever. It reverses at limit positions, where it cannot "
                "drive the linkage onwards by itself."
            )
        folding = self.circuit.change_joints
        if folding:
            warnings.append(
                f"The links at {' and '.join(folding)} fold flat at a change point. A built "
                "linkage needs momentum or a spring to follow the smooth motion through it."
            )
        swings = (dyad for dyad in self.circuit.dyads if isinstance(dyad, RPR))
        told = {*folding, *(swing.pin for swing in swings if swing.joint in folding)}
        least = {} if self.circuit.has_limit_positions else self.least
        if poor := {j: angle for j, angle in least.items() if j not in told and angle < POOR}:
            joint = min(poor, key=lambda name: poor[name])
            warnings.append(
                f"The transmission angle at {joint} falls to {ANGLE.show(poor[joint], digits=3)}, "
                "so friction and play at the pins will matter there."
            )
        return warnings

    def plots(self, group: str, scene: Scene) -> list[Plot]:
        curves = {f"at {joint}": angle for joint, angle in self.angles.items()}
        axis = Axis("Angle", ANGLE)
        return [time_plot(group, "Transmission angle", axis, scene, curves)] if curves else []
