"""Quantities that several studies show, at the sizes usual in machines."""

from geometry.base.units import INCH, POUND_FORCE, STRESS, Quantity, Unit

PSI = POUND_FORCE / INCH**2

COMPLIANCE = Quantity(
    "compliance", "m/N", Unit("nm/N", 1e-9), Unit("µin/lbf", INCH / 1e6 / POUND_FORCE)
)
PRESSURE = Quantity("pressure", "Pa", STRESS.metric, Unit("psi", PSI))
FINE_ANGLE = Quantity("angle", "rad", Unit("mrad", 1e-3))
