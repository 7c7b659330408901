"""The descent belt's inputs."""

from enum import StrEnum
from typing import Annotated, Any

from geometry.base.fields import Choice, Number
from geometry.base.units import ACCELERATION, DISTANCE, INERTIA, LENGTH, MASS, SPEED, STRESS
from synthesis.core.inputs import Inputs
from synthesis.core.table_fields import Rows, Table

THINNEST, THICKEST = 1e-5, 0.02
LOWEST = 1.0


class Mode(StrEnum):
    SYNTHESIS = "synthesis"
    ANALYSIS = "analysis"
    TABLE = "table"


_GIVEN = (Mode.ANALYSIS, Mode.TABLE)


def _thickness(label: str, help: str, **options: Any) -> Number:
    return Number(label, help, LENGTH, THINNEST, THICKEST, **options)


def _core(label: str, help: str, **options: Any) -> Number:
    return Number(label, help, LENGTH, 1e-3, 1.0, **options)


def _other_load(label: str, help: str, **options: Any) -> Number:
    return Number(label, help, MASS, 0.01, 1e6, auto=True, **options)


class DescentInputs(Inputs):
    mode: Annotated[
        Mode,
        Choice(
            "Mode",
            "Synthesis finds the belt and flywheel of the fastest descent. Analysis takes a given "
            "flywheel and a uniform belt, and table takes a belt of any profile.",
            Mode,
        ),
    ] = Mode.SYNTHESIS
    mass: Annotated[
        float, Number("Load", "The mass to be lowered.", MASS, 0.1, 1e5, section="Descent")
    ] = 100.0
    height: Annotated[
        float, Number("Height", "The drop, and so the belt's length.", DISTANCE, LOWEST, 2000.0)
    ] = 100.0
    landing_speed: Annotated[
        float, Number("Landing limit", "The greatest speed at the ground.", SPEED, 0.05, 30.0)
    ] = 2.0
    max_deceleration: Annotated[
        float,
        Number("Braking limit", "The hardest that the load may slow.", ACCELERATION, 0.01, 100.0),
    ] = 4.0
    flywheel_inertia: Annotated[
        float,
        Number(
            "Flywheel",
            "All that turns, reduced to the reel's shaft.",
            INERTIA,
            1e-6,
            1e9,
            when=_GIVEN,
            section="Reel and belt",
        ),
    ] = 5.0
    core_radius: Annotated[
        float, _core("Core radius", "The roll's radius at the landing.", when=_GIVEN)
    ] = 0.01
    thickness: Annotated[
        float, _thickness("Thickness", "Of the whole belt.", when=Mode.ANALYSIS)
    ] = 3e-4
    belt: Annotated[
        Rows,
        Table(
            "Belt",
            "The thickness at each distance from the load, starting at 0. It tapers straight "
            "between rows, and two rows at one depth make a step.",
            {"depth": DISTANCE, "thickness": LENGTH},
            most_rows=2000,
            when=Mode.TABLE,
        ),
    ] = ((0.0, 2e-4), (80.0, 2e-4), (80.0, 9e-4), (100.0, 6e-4))
    min_thickness: Annotated[
        float,
        _thickness(
            "Least thickness",
            "The thinnest that the belt may be.",
            when=Mode.SYNTHESIS,
            section="Size limits",
        ),
    ] = 2e-4
    min_radius: Annotated[
        float,
        _core("Least radius", "The tightest that the belt may bend.", when=Mode.SYNTHESIS),
    ] = 0.01
    max_radius: Annotated[
        float,
        Number("Full radius", "The room for the roll.", LENGTH, 2e-3, 5.0, when=Mode.SYNTHESIS),
    ] = 0.1
    width: Annotated[
        float,
        Number(
            "Belt width",
            "It sets the stress, and not the motion.",
            LENGTH,
            1e-3,
            2.0,
            section="Strength",
        ),
    ] = 0.04
    allowed_stress: Annotated[
        float, Number("Allowed stress", "The belt's working stress in tension.", STRESS, 1e5, 1e10)
    ] = 3e8
    light_mass: Annotated[
        float | None,
        _other_load(
            "Lighter load", "To try on the same belt. Auto is 0.6 of mass.", section="Other loads"
        ),
    ] = None
    heavy_mass: Annotated[
        float | None, _other_load("Heavier load", "To try on the same belt. Auto is 1.4 of mass.")
    ] = None
