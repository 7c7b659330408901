"""Where the views put the cabinet and the far ends of the springs and dampers."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from geometry.base.arrays import Floats
from synthesis.studies.drum_suspension.inputs import DrumInputs


@dataclass(frozen=True, eq=False)
class Cabinet:
    """Points are rows of x, y, z, at rest."""

    size: float
    low: Floats
    high: Floats
    springs: Floats
    dampers: Floats
    brackets: Floats
    """A line from the tank's wall to each spring and damper."""

    @classmethod
    def of(cls, inputs: DrumInputs) -> Self:
        springs, dampers = (
            np.reshape(rows, (-1, 6))[:, :3] for rows in (inputs.spring_rows, inputs.damper_rows)
        )
        held = np.vstack([springs, dampers])
        middle = np.array([inputs.drum_side, 0, inputs.drum_height])
        half = np.array([inputs.tank_diameter, inputs.tank_length, inputs.tank_diameter]) / 2
        around = np.angle((held - middle) @ [1, 0, 1j])
        along = held[:, 1].clip(-half[1], half[1])
        wall = middle + np.column_stack([half[0] * np.cos(around), along, half[0] * np.sin(around)])
        inside = np.vstack([held, middle - half, middle + half])
        size = float(np.ptp(inside, axis=0).max())
        margin = size * np.array([0.16, 0.12, 0.27])
        low, high = inside.min(axis=0) - margin, inside.max(axis=0) + margin
        return cls(size, low, high, springs, dampers, np.stack([wall, held], axis=1))

    def _splayed(self, points: Floats, height: float) -> Floats:
        ends = points + np.sign(points) * [0.09 * self.size, 0, 0]
        ends[:, 2] = height
        return np.asarray(ends)

    @property
    def hooks(self) -> Floats:
        """Where the springs meet the cabinet: its top, or its floor for those under the tank."""
        hooks = self._splayed(self.springs, self.high[2])
        hooks[self.springs[:, 2] < 0, 2] = self.low[2]
        return hooks

    @property
    def feet(self) -> Floats:
        return self._splayed(self.dampers, self.low[2])
