"""What the designer gives: the tank, the drum, and where the springs and dampers stand."""

from enum import StrEnum
from typing import Annotated, Any

from geometry.base.fields import Choice, Number, Numbers, Whole
from geometry.base.units import (
    DAMPING,
    INERTIA,
    LENGTH,
    MASS,
    RPM,
    SHAFT_SPEED,
    STIFFNESS,
    UNBALANCE,
)
from synthesis.core.inputs import Inputs
from synthesis.core.table_fields import Rows, Table

_PLACE = dict.fromkeys("xyz", LENGTH)
FARTHEST = 3.0
"""That a spring or a damper may stand from the mass centre, along each axis."""


class Show(StrEnum):
    RUNNING = "running"
    MODE = "mode"


class Layout(StrEnum):
    SYMMETRIC = "symmetric"
    TABLE = "table"


def _place(label: str, help: str, low: float = -FARTHEST, **options: Any) -> Number:
    return Number(label, help, LENGTH, low, FARTHEST, when=Layout.SYMMETRIC, **options)


def _rate(axis: str, way: str) -> Number:
    help = f"Of each spring, {way}."
    return Number(f"Stiffness {axis}", help, STIFFNESS, 50.0, 1e7, when=Layout.SYMMETRIC)


def _damping(axis: str, way: str) -> Number:
    help = f"Of each damper, {way}."
    return Number(f"Damping {axis}", help, DAMPING, 0.0, 1e5, when=Layout.SYMMETRIC)


def _centre(label: str, way: str) -> Number:
    return Number(label, f"How far the drum's centre lies {way} the tank's.", LENGTH, -1.0, 1.0)


class DrumInputs(Inputs):
    speed: Annotated[
        float, Number("Speed", "Of the drum.", SHAFT_SPEED, RPM, 20_000 * RPM, section="Running")
    ] = 800 * RPM
    unbalance: Annotated[
        float, Number("Unbalance", "The stray mass times its radius.", UNBALANCE, 1e-6, 100.0)
    ] = 0.22
    show: Annotated[
        Show, Choice("Show", "The steady running motion, or one mode at this speed.", Show)
    ] = Show.RUNNING
    mode_number: Annotated[
        int, Whole("Mode number", "1 has the lowest frequency.", 1, 6, when=Show.MODE)
    ] = 1

    tank_mass: Annotated[
        float,
        Number("Tank mass", "All that hangs and does not spin.", MASS, 0.5, 5e3, section="Tank"),
    ] = 35.0
    tank_inertia: Annotated[
        tuple[float, ...],
        Numbers("Tank inertia", "About x, y and z through its mass centre.", INERTIA, 1e-3, 5e3, 3),
    ] = (1.2, 1.5, 1.3)
    tank_diameter: Annotated[
        float, Number("Tank diameter", "For the views and the rim's motion.", LENGTH, 0.05, 4.0)
    ] = 0.54
    tank_length: Annotated[float, Number("Tank length", "Likewise.", LENGTH, 0.05, 4.0)] = 0.42

    drum_mass: Annotated[
        float, Number("Drum mass", "With its load.", MASS, 0.1, 5e3, section="Drum")
    ] = 10.0
    transverse_inertia: Annotated[
        float,
        Number("Transverse inertia", "About a diameter through its centre.", INERTIA, 1e-3, 5e3),
    ] = 0.3
    polar_inertia: Annotated[
        float, Number("Polar inertia", "About the drum's axis.", INERTIA, 1e-3, 5e3)
    ] = 0.45
    drum_offset: Annotated[float, _centre("Drum offset", "behind")] = 0.06
    drum_side: Annotated[float, _centre("Drum to the side", "to the right of")] = 0.0
    drum_height: Annotated[float, _centre("Drum height", "above")] = 0.0

    layout: Annotated[
        Layout,
        Choice(
            "Layout",
            "Four equal springs and two equal dampers, or tables that place each one.",
            Layout,
            section="Springs",
        ),
    ] = Layout.SYMMETRIC
    spring_span: Annotated[float, _place("Spring span", "From left to right.", 0.01)] = 0.5
    spring_depth: Annotated[float, _place("Spring depth", "From front to back.", 0.01)] = 0.3
    spring_height: Annotated[float, _place("Spring height", "Above the mass centre.")] = 0.2
    spring_offset: Annotated[float, _place("Spring offset", "Of their middle, backwards.")] = 0.0
    stiffness_x: Annotated[float, _rate("x", "sideways")] = 2000.0
    stiffness_y: Annotated[float, _rate("y", "along the drum's axis")] = 1500.0
    stiffness_z: Annotated[float, _rate("z", "up and down")] = 4000.0
    springs: Annotated[
        Rows,
        Table(
            "Springs",
            "Where each holds the tank, and its stiffness along each axis.",
            _PLACE | dict.fromkeys(("kx", "ky", "kz"), STIFFNESS),
            least_rows=1,
            most_rows=12,
            thins=False,
            when=Layout.TABLE,
        ),
    ] = tuple((x, y, 0.2, 2000.0, 1500.0, 4000.0) for x in (-0.25, 0.25) for y in (-0.15, 0.15))

    damper_span: Annotated[
        float, _place("Damper span", "From left to right.", 0.01, section="Dampers")
    ] = 0.4
    damper_height: Annotated[float, _place("Damper height", "Above the mass centre.")] = -0.2
    damper_offset: Annotated[float, _place("Damper offset", "Behind the mass centre.")] = 0.0
    damping_x: Annotated[float, _damping("x", "sideways")] = 80.0
    damping_y: Annotated[float, _damping("y", "along the drum's axis")] = 40.0
    damping_z: Annotated[float, _damping("z", "up and down")] = 150.0
    dampers: Annotated[
        Rows,
        Table(
            "Dampers",
            "Where each holds the tank, and its damping along each axis.",
            _PLACE | dict.fromkeys(("cx", "cy", "cz"), DAMPING),
            least_rows=0,
            most_rows=12,
            thins=False,
            when=Layout.TABLE,
        ),
    ] = tuple((x, 0.0, -0.2, 80.0, 40.0, 150.0) for x in (-0.2, 0.2))

    @property
    def drum_centre(self) -> tuple[float, float, float]:
        return self.drum_side, self.drum_offset, self.drum_height

    @property
    def spring_rows(self) -> Rows:
        if self.layout is Layout.TABLE:
            return self.springs
        rates = self.stiffness_x, self.stiffness_y, self.stiffness_z
        return tuple(
            (x * self.spring_span, y, self.spring_height, *rates)
            for x in (-0.5, 0.5)
            for y in (self.spring_offset + end * self.spring_depth for end in (-0.5, 0.5))
        )

    @property
    def damper_rows(self) -> Rows:
        if self.layout is Layout.TABLE:
            return self.dampers
        rates = self.damping_x, self.damping_y, self.damping_z
        return tuple(
            (x * self.damper_span, self.damper_offset, self.damper_height, *rates)
            for x in (-0.5, 0.5)
        )
