"""Quantities, the units they are shown in, and the reading of text such as "4 in"."""

import math
from dataclasses import dataclass
from enum import StrEnum

from geometry.base.errors import InputError
from geometry.base.messages import Message, Piece
from geometry.base.numbers import plain, rounded_limit, split_number
from geometry.base.unit_sizes import read_unit, tell_of_unit


class UnitSystem(StrEnum):
    """The units that results are shown in and that a bare number is read in."""

    METRIC = "mm"
    INCH = "in"


@dataclass(frozen=True)
class Unit:
    """A unit as Pint spells it, and its size in SI. The size spares most runs Pint's start-up."""

    name: str
    size: float = 1.0

    @property
    def symbol(self) -> str:
        """The unit as it is printed."""
        symbol = self.name.replace("^2", "²").replace("^3", "³").replace("*", "·")
        return "°" if symbol == "deg" else symbol

    def heading(self, name: str) -> str:
        """Of a column of numbers in this unit."""
        return f"{name} [{self.name}]" if self.name else name

    def attach(self, number: str) -> str:
        """A written number followed by this unit."""
        return f"{number}{'' if self.symbol in ('', '°') else ' '}{self.symbol}"


@dataclass(frozen=True)
class Quantity:
    """A kind of value, such as a length: its SI unit and the units it is shown in."""

    noun: str
    si: str
    metric: Unit
    inch: Unit | None = None

    def unit(self, system: UnitSystem = UnitSystem.METRIC) -> Unit:
        return self.inch if self.inch and system is UnitSystem.INCH else self.metric

    def show(self, value: float, system: UnitSystem = UnitSystem.METRIC, digits: int = 6) -> str:
        """An SI value as text with its unit."""
        unit = self.unit(system)
        return unit.attach(plain(value / unit.size, digits))

    def number(self, value: float, system: UnitSystem = UnitSystem.METRIC) -> float:
        """An SI value in the shown unit, without the last digits that the change disturbs."""
        return float(f"{value / self.unit(system).size:.14g}") + 0.0

    def amount(self, value: float, digits: int = 6) -> str:
        """An SI value for a message, whose reader's units are not yet known."""
        return Message("{}", Amount(self, float(plain(value / self.metric.size, digits)), digits))

    def at_least(self, value: float) -> str:
        """A lower limit, rounded up so that typing it back works."""
        return Message(
            "{}", Amount(self, rounded_limit(value / self.metric.size, up=True), up=True)
        )

    def at_most(self, value: float) -> str:
        """An upper limit, rounded down so that typing it back works."""
        return Message(
            "{}", Amount(self, rounded_limit(value / self.metric.size, up=False), up=False)
        )

    def parse(self, text: str, system: UnitSystem = UnitSystem.METRIC) -> float:
        """The SI value of a number with an optional unit."""
        return self.parse_with(text, self.unit(system).size)

    def parse_with(self, text: str, size: float) -> float:
        """The same, where a bare number is in a unit of this `size`."""
        number, unit = split_number(text)
        if not math.isfinite(value := number * (self.size_of(unit) if unit else size)):
            raise InputError(f"'{text[:40]}' is far too large")
        return value

    def size_of(self, unit: str) -> float:
        """The SI size of a unit of this quantity. `noting_units` hears of a doubtful one."""
        for known in (Unit(self.si), self.metric, self.unit(UnitSystem.INCH)):
            if unit in (known.name, known.symbol):
                return known.size
        if reading := read_unit(unit, self.si):
            for note in reading.notes:
                tell_of_unit(note)
            return reading.size
        if not self.si:
            raise InputError(f"it is a plain number, so leave out '{unit}'")
        usual = dict.fromkeys([self.metric.name, self.unit(UnitSystem.INCH).name, self.si])
        if self.si == "N":
            usual["kgf"] = None
        raise InputError(f"'{unit}' is not a unit of {self.noun}; use {' or '.join(usual)}")


@dataclass(frozen=True)
class Amount(Piece):
    """A quantity in a message. `number` is in the metric unit, and is already rounded."""

    quantity: Quantity
    number: float
    digits: int = 6
    up: bool | None = None
    """Which way a limit is rounded. None means to the nearest."""

    def __str__(self) -> str:
        return self.quantity.metric.attach(plain(self.number, self.digits))

    def in_inches(self) -> str:
        unit = self.quantity.unit(UnitSystem.INCH)
        number = self.number * self.quantity.metric.size / unit.size
        if self.up is not None:
            number = rounded_limit(number, up=self.up)
        return unit.attach(plain(number, 5))


INCH = 0.0254
RPM = math.tau / 60
GRAVITY = 9.81
"""In m/s², as the papers behind the tools round it."""
_POUND = 0.45359237
POUND_FORCE = _POUND * 9.80665
_DEGREE = math.pi / 180

NUMBER = Quantity("number", "", Unit(""))
SHARE = Quantity("share", "dimensionless", Unit("%", 0.01))
LENGTH = Quantity("length", "m", Unit("mm", 1e-3), Unit("in", INCH))
AREA = Quantity("area", "m^2", Unit("mm^2", 1e-6), Unit("in^2", INCH**2))
ANGLE = Quantity("angle", "rad", Unit("deg", _DEGREE))
TIME = Quantity("time", "s", Unit("s"))
FINE_LENGTH = Quantity("length", "m", Unit("µm", 1e-6), Unit("thou", INCH / 1000))
FREQUENCY = Quantity("frequency", "Hz", Unit("Hz"))
STIFFNESS = Quantity("stiffness", "N/m", Unit("N/mm", 1e3), Unit("lbf/in", POUND_FORCE / INCH))
DAMPING = Quantity("damping", "N*s/m", Unit("N*s/m"), Unit("lbf*s/in", POUND_FORCE / INCH))
UNBALANCE = Quantity("unbalance", "kg*m", Unit("g*mm", 1e-6), Unit("oz*in", _POUND / 16 * INCH))
VISCOSITY = Quantity("viscosity", "Pa*s", Unit("mPa*s", 1e-3))
ANGULAR_SPEED = Quantity("angular speed, such as rpm", "rad/s", Unit("rad/s"))
ANGULAR_ACCELERATION = Quantity("angular acceleration", "rad/s^2", Unit("rad/s^2"))
INERTIA = Quantity("moment of inertia", "kg*m^2", Unit("kg*m^2"), Unit("lb*in^2", _POUND * INCH**2))
TORQUE = Quantity("torque", "N*m", Unit("N*m"), Unit("lbf*in", POUND_FORCE * INCH))
ENERGY = Quantity("energy", "J", Unit("J"))
POWER = Quantity("power", "W", Unit("W"))
DISTANCE = Quantity("length", "m", Unit("m"), Unit("ft", 12 * INCH))
VOLUME = Quantity("volume", "m^3", Unit("L", 1e-3), Unit("in^3", INCH**3))
SPEED = Quantity("speed", "m/s", Unit("m/s"), Unit("in/s", INCH))
SLOW_SPEED = Quantity("speed", "m/s", Unit("mm/s", 1e-3), Unit("in/s", INCH))
RATE = Quantity("rate", "s^-1", Unit("1/s"))
ACCELERATION = Quantity("acceleration", "m/s^2", Unit("m/s^2"), Unit("in/s^2", INCH))
SHAFT_SPEED = Quantity("angular speed", "rad/s", Unit("rpm", RPM))
MASS = Quantity("mass", "kg", Unit("kg"), Unit("lb", _POUND))
DENSITY = Quantity("density", "kg/m^3", Unit("kg/m^3"), Unit("lb/in^3", _POUND / INCH**3))
FORCE = Quantity("force", "N", Unit("N"), Unit("lbf", POUND_FORCE))
STRESS = Quantity("stress", "Pa", Unit("MPa", 1e6), Unit("ksi", 1e3 * POUND_FORCE / INCH**2))
MODULUS = Quantity("modulus", "Pa", Unit("GPa", 1e9), STRESS.inch)
