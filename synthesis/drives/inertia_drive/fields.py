"""The inputs that inertia drives share."""

from enum import StrEnum

from geometry.base.fields import Number
from geometry.base.units import ANGULAR_SPEED, INERTIA, TORQUE, Quantity, Unit


class Mode(StrEnum):
    ANALYSIS = "analysis"
    SYNTHESIS = "synthesis"


def _torque_over_speed(noun: str, per: str) -> Quantity:
    assert TORQUE.inch
    inch = Unit(f"{TORQUE.inch.name}*{per}", TORQUE.inch.size)
    return Quantity(noun, f"N*m*{per}", Unit(f"N*m*{per}"), inch)


LOAD_INERTIA = Number("Load", "About its own shaft.", INERTIA, 1e-9, 1e7, section="Inertias")
FLYWHEEL_INERTIA = Number("Flywheel", "About its own shaft.", INERTIA, 1e-12, 1e8)
FLYWHEEL_SPEED = Number(
    "Flywheel speed",
    "At the start, while the load is at rest.",
    ANGULAR_SPEED,
    1e-3,
    1e5,
    when=Mode.ANALYSIS,
)
COULOMB_FRICTION = Number(
    "Dry friction",
    "A torque on the load's shaft that is the same at any speed.",
    TORQUE,
    0.0,
    1e6,
    section="Losses",
)
VISCOUS_FRICTION = Number(
    "Viscous friction",
    "The torque on the load's shaft for each rad/s of its speed.",
    _torque_over_speed("torque over speed", "s/rad"),
    0.0,
    1e6,
)
SQUARE_FRICTION = Number(
    "Square-law friction",
    "The torque on the load's shaft over the square of its speed, as from air.",
    _torque_over_speed("torque over speed squared", "s^2/rad^2"),
    0.0,
    1e6,
)
