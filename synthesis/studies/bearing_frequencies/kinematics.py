"""How often each part of a rolling bearing repeats itself, in one turn of its inner ring.

For n balls of diameter d on a pitch diameter D, and r = d cos(contact angle) / D,

    FTF = (1 - slip) (1 - r) / 2,  BSF = FTF (1 + r) D / d,  BPFO = n FTF,  BPFI = n (1 - FTF)
"""

import math
from dataclasses import dataclass

FAULTS = {
    "cage": "FTF",
    "ball_spin": "BSF",
    "outer_race": "BPFO",
    "inner_race": "BPFI",
}
"""The name of each in figures, and its usual abbreviation."""


@dataclass(frozen=True)
class Bearing:
    ball_count: int
    ball_diameter: float
    pitch_diameter: float
    contact_angle: float
    slip: float = 0.0

    @property
    def ratio(self) -> float:
        return self.ball_diameter / self.pitch_diameter * math.cos(self.contact_angle)

    @property
    def rolling_order(self) -> float:
        """The cage's, if nothing slips."""
        return (1 - self.ratio) / 2

    @property
    def orders(self) -> dict[str, float]:
        """After Danylchenko and Petryshyn, Table 1. Balls that slip do so on the inner race."""
        cage = self.rolling_order * (1 - self.slip)
        return {
            "cage": cage,
            "ball_spin": cage * (1 + self.ratio) * self.pitch_diameter / self.ball_diameter,
            "outer_race": self.ball_count * cage,
            "inner_race": self.ball_count * (1 - cage),
        }
