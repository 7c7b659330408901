"""How well a linkage passes force on, as a plot, a figure and a warning."""

import math
from dataclasses import dataclass
from functools import cached_property

from geometry.analysis import extremes
from geometry.analysis.transmission import transmission_angles
from geometry.base.units import ANGLE
from geometry.scene.scene import Scene
from geometry.solver.circuit import Circuit
from geometry.solver.programs import Cycle
from synthesis.core.design import Axis, Figure, Plot, time_plot

POOR = math.radians(15)


@dataclass(frozen=True)
class Transmission:
    circuit: Circuit

    @cached_property
    def least(self) -> dict[str, float]:
        """The least transmission angle at each joint, over the whole motion."""
        if not (angles := transmission_angles(self.circuit)):
            return {}
        found = extremes.least(Cycle(self.circuit), [*angles.values()])
        return dict(zip(angles, found.values.tolist(), strict=True))

    @property
    def figures(self) -> dict[str, Figure]:
        if not self.circuit.dyads:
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
        told = {*folding, *(d.loaded_joint for d in self.circuit.dyads if d.joint in folding)}
        least = {} if self.circuit.has_limit_positions else self.least
        if poor := {j: angle for j, angle in least.items() if j not in told and angle < POOR}:
            joint = min(poor, key=lambda name: poor[name])
            warnings.append(
                f"The transmission angle at {joint} falls to {ANGLE.show(poor[joint], digits=3)}, "
                "so friction and play at the pins will matter there."
            )
        return warnings

    def plots(self, group: str, scene: Scene) -> list[Plot]:
        motion = Cycle(self.circuit).frames(scene.frames)
        angles = transmission_angles(self.circuit)
        curves = {f"at {joint}": angle.samples(motion) for joint, angle in angles.items()}
        axis = Axis("Angle", ANGLE)
        return [time_plot(group, "Transmission angle", axis, scene, curves)] if curves else []
