"""The drive's inputs, and the ram that they describe."""

import math
from enum import StrEnum
from typing import Annotated

import numpy as np

from geometry.base.arrays import Floats
from geometry.base.fields import Choice, Number
from geometry.base.units import (
    AREA,
    DAMPING,
    FORCE,
    INCH,
    LENGTH,
    MASS,
    MODULUS,
    NUMBER,
    STIFFNESS,
    TIME,
    VOLUME,
    Quantity,
    Unit,
)
from synthesis.core.inputs import Inputs
from synthesis.studies.hydraulic_drive.ram import Ram
from synthesis.studies.quantities import PSI

LEAKAGE = Quantity(
    "leakage", "m^3/s/Pa", Unit("L/min/MPa", 1e-3 / 60 / 1e6), Unit("in^3/s/psi", INCH**3 / PSI)
)
_LEAK = 1.4 * LEAKAGE.metric.size
_STEEL_MODULUS = 210e9


class Springs(StrEnum):
    VOLUMES = "volumes"
    STIFFNESSES = "stiffnesses"


def _dead_volume(side: str) -> Number:
    meaning = f"The oil in the {side} pipe and cylinder end, which the piston never sweeps."
    return Number(f"{side.title()} dead volume", meaning, VOLUME, 0.0, 1.0, when=Springs.VOLUMES)


def _stiffness(side: str) -> Number:
    meaning = f"Of the oil on the {side} side."
    label = f"{side.title()} stiffness"
    return Number(label, meaning, STIFFNESS, 1e4, 1e11, when=Springs.STIFFNESSES)


def _leakage(side: str, section: str = "") -> Number:
    meaning = f"The flow lost from the {side} side, for each unit of its pressure."
    return Number(f"{side.title()} leakage", meaning, LEAKAGE, 0.0, 1e-8, section=section)


class HydraulicDriveInputs(Inputs):
    springs: Annotated[
        Springs,
        Choice("Oil springs from", "Work out the oil's stiffness, or give it.", Springs),
    ] = Springs.VOLUMES
    mass: Annotated[
        float,
        Number("Moving mass", "Ram, piston and oil together.", MASS, 0.1, 1e5, section="Ram"),
    ] = 216.0
    supply_area: Annotated[
        float, Number("Supply area", "The piston's, on the side that drives.", AREA, 5e-5, 1.0)
    ] = 63.6e-4
    return_area: Annotated[
        float, Number("Return area", "The piston's, on the other side.", AREA, 5e-5, 1.0)
    ] = 31e-4
    stroke: Annotated[float, Number("Stroke", "The piston's whole travel.", LENGTH, 0.01, 10.0)] = (
        0.8
    )
    position: Annotated[
        float,
        Number(
            "Piston position",
            "The share of the stroke from the supply end. 0.5 is the middle.",
            NUMBER,
            0.0,
            1.0,
            when=Springs.VOLUMES,
        ),
    ] = 0.5
    bulk_modulus: Annotated[
        float,
        Number(
            "Bulk modulus",
            "The oil's. Entrained air lowers it greatly.",
            MODULUS,
            1e7,
            3e10,
            section="Oil",
            when=Springs.VOLUMES,
        ),
    ] = 1.569e9
    supply_dead_volume: Annotated[float, _dead_volume("supply")] = 0.0
    return_dead_volume: Annotated[float, _dead_volume("return")] = 0.0
    wall_thickness: Annotated[
        float | None,
        Number(
            "Wall thickness",
            "Of a steel cylinder, which swells under pressure. Auto takes it as rigid.",
            LENGTH,
            5e-4,
            0.5,
            when=Springs.VOLUMES,
            auto=True,
        ),
    ] = None
    supply_stiffness: Annotated[float, _stiffness("supply")] = 1.3e8
    return_stiffness: Annotated[float, _stiffness("return")] = 6.07e7
    supply_leakage: Annotated[float, _leakage("supply", "Damping")] = _LEAK
    return_leakage: Annotated[float, _leakage("return")] = _LEAK
    viscous_friction: Annotated[
        float,
        Number(
            "Viscous friction",
            "The slope of friction force against speed. It is negative if friction falls.",
            DAMPING,
            -1e8,
            1e8,
        ),
    ] = 5260.0
    load: Annotated[
        float,
        Number("Load step", "A sudden force against the ram.", FORCE, 0.0, 1e8, section="Load"),
    ] = 1e4
    duration: Annotated[
        float | None,
        Number(
            "Time shown",
            "Auto follows the ringing until it dies, or for 16 cycles.",
            TIME,
            1e-6,
            1000.0,
            auto=True,
        ),
    ] = None

    @property
    def areas(self) -> Floats:
        return np.array([self.supply_area, self.return_area])

    @property
    def bore_area(self) -> float:
        """Unless the return side is clearly the smaller, the rod runs through both ends."""
        single = self.return_area < 0.95 * self.supply_area
        return self.supply_area if single else 1.25 * float(self.areas.max())

    @property
    def effective_modulus(self) -> float:
        """Of the oil and the swelling wall together."""
        if self.wall_thickness is None:
            return self.bulk_modulus
        bore = 2 * math.sqrt(self.bore_area / math.pi)
        return 1 / (1 / self.bulk_modulus + bore / (_STEEL_MODULUS * self.wall_thickness))

    def columns(self, position: float) -> Floats:
        """Each side's volume over its area, with the piston at a share of the stroke."""
        dead = np.array([self.supply_dead_volume, self.return_dead_volume]) / self.areas
        return np.asarray(dead + self.stroke * np.array([position, 1 - position]))

    @property
    def softest_position(self) -> float:
        """There the columns' lengths are as the square roots of their areas."""
        columns, roots = self.columns(0), np.sqrt(self.areas)
        supply = columns.sum() * roots[0] / roots.sum()
        return float(np.clip((supply - columns[0]) / self.stroke, 0, 1))

    def ram(self, position: float) -> Ram:
        if self.springs is Springs.VOLUMES:
            stiffnesses = self.effective_modulus * self.areas / self.columns(position)
        else:
            stiffnesses = np.array([self.supply_stiffness, self.return_stiffness])
        leakages = np.array([self.supply_leakage, self.return_leakage])
        return Ram(self.mass, self.viscous_friction, self.areas, stiffnesses, leakages)
