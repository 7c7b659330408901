"""What describes a spindle. Both defaults are assumed, as neither paper prints its machine."""

from enum import StrEnum
from typing import Annotated, Any

from geometry.base.fields import Choice, Number, Numbers, Whole
from geometry.base.units import (
    DAMPING,
    DENSITY,
    FINE_LENGTH,
    FORCE,
    FREQUENCY,
    INCH,
    LENGTH,
    MASS,
    MODULUS,
    NUMBER,
    POUND_FORCE,
    STRESS,
    Quantity,
    Unit,
)
from synthesis.core.inputs import Inputs
from synthesis.core.table_fields import Rows, Table

RADIAL = Quantity(
    "stiffness", "N/m", Unit("N/µm", 1e6), Unit("lbf/thou", 1000 * POUND_FORCE / INCH)
)
_TILT = Quantity(
    "tilt stiffness", "N*m/rad", Unit("N*m/rad"), Unit("lbf*in/rad", POUND_FORCE * INCH)
)
_RIGIDITY = Quantity("rigidity", "N*m^2", Unit("N*m^2"), Unit("lbf*in^2", POUND_FORCE * INCH**2))
_LINE_MASS = Quantity(
    "mass per length", "kg/m", Unit("kg/m"), Unit("lb/in", MASS.size_of("lb") / INCH)
)
HIGHEST = 50_000.0
MODES = 5


class Bearings(StrEnum):
    ROLLING = "rolling"
    HYDROSTATIC = "hydrostatic"


class ShaftMass(StrEnum):
    LUMPED = "lumped"
    DISTRIBUTED = "distributed"


class Source(StrEnum):
    BEARING = "bearing"
    CUTTING = "cutting"


class Show(StrEnum):
    WEAKEST = "weakest-mode"
    MODE = "mode"
    RESPONSE = "response"


def _rolling(*field: Any, section: str = "") -> Number:
    return Number(*field, section=section, when=Bearings.ROLLING)


def _oil(*field: Any, section: str = "") -> Number:
    return Number(*field, section=section, when=Bearings.HYDROSTATIC)


def _sections(label: str, origin: str, when: Bearings = Bearings.ROLLING) -> Table:
    return Table(
        label,
        f"Each section starts so far from {origin} and runs to the next, or to the end. "
        "A bore of 0 is solid.",
        {"start": LENGTH, "diameter": LENGTH, "bore": LENGTH},
        least_rows=1,
        most_rows=200,
        thins=False,
        when=when,
    )


def _count(label: str, section: str = "") -> Whole:
    return Whole(
        label, "How many stand side by side.", 1, 4, when=Bearings.ROLLING, section=section
    )


_SHORT, _LONG = (LENGTH, 0.005, 0.5), (LENGTH, 0.02, 2.0)
_SPRING, _TILTING = (RADIAL, 1e6, 2e10), (_TILT, 1e3, 1e8)


class SpindleInputs(Inputs):
    bearings: Annotated[
        Bearings,
        Choice(
            "Bearings",
            "Rolling bearings carry the spindle and its tool in a housing on a frame. Hydrostatic "
            "ones are long oil films in a rigid housing.",
            Bearings,
        ),
    ] = Bearings.ROLLING

    overhang: Annotated[
        float, _rolling("Overhang", "From the nose to the first bearing.", *_SHORT, section="Shaft")
    ] = 0.03
    span: Annotated[float, _rolling("Span", "Between the two inner bearings.", *_LONG)] = 0.166
    tail: Annotated[float, _rolling("Tail", "Behind the last bearing.", *_SHORT)] = 0.04
    sections: Annotated[Rows, _sections("Shaft steps", "the nose")] = ((0.0, 0.02, 0.0),)
    pulley_mass: Annotated[float, _rolling("Pulley mass", "On the tail.", MASS, 0.0, 100.0)] = 0.3
    pulley_position: Annotated[
        float,
        _rolling("Pulley position", "As a share of the way along the tail.", NUMBER, 0.0, 1.0),
    ] = 0.75
    front_bearings: Annotated[int, _count("Front bearings", "Bearings")] = 2
    rear_bearings: Annotated[int, _count("Rear bearings")] = 2
    bearing_pitch: Annotated[
        float, _rolling("Bearing pitch", "Between neighbours in a set.", LENGTH, 0.002, 0.1)
    ] = 0.012
    bearing_stiffness: Annotated[
        float, _rolling("Bearing stiffness", "Radial, of each.", *_SPRING)
    ] = 8e7
    loss_factor: Annotated[
        float, _rolling("Loss factor", "Of every bearing, joint and support.", NUMBER, 0.0, 0.5)
    ] = 0.03
    tool_length: Annotated[
        float, _rolling("Tool length", "From the tip to the nose.", *_SHORT, section="Tool")
    ] = 0.06
    tool_sections: Annotated[Rows, _sections("Tool steps", "the tip")] = ((0.0, 0.016, 0.0),)
    tool_mass: Annotated[float, _rolling("Mass at the tip", "A cutter's.", MASS, 0.0, 100.0)] = 0.1
    joint_stiffness: Annotated[
        float, _rolling("Joint stiffness", "Radial, of the tool in the nose.", *_SPRING)
    ] = 2e8
    joint_tilt_stiffness: Annotated[
        float, _rolling("Joint in tilt", "The same against tilting.", *_TILTING)
    ] = 5e4
    housing_ends: Annotated[
        float,
        _rolling("Housing ends", "Its length past each outer bearing.", *_SHORT, section="Housing"),
    ] = 0.03
    housing_sections: Annotated[Rows, _sections("Housing steps", "its front face")] = (
        (0.0, 0.065, 0.042),
    )
    fixture_inset: Annotated[
        float,
        _rolling("Fixture inset", "From each end of the housing to its clamp.", LENGTH, 0.0, 0.5),
    ] = 0.015
    fixture_stiffness: Annotated[
        float, _rolling("Fixture stiffness", "Of each clamp to the frame.", *_SPRING)
    ] = 3e8
    frame_rigidity: Annotated[
        float,
        _rolling(
            "Frame rigidity", "Its bending stiffness, EI.", _RIGIDITY, 1e3, 1e9, section="Frame"
        ),
    ] = 2e5
    frame_line_mass: Annotated[
        float, _rolling("Frame mass", "Per length.", _LINE_MASS, 1.0, 2000.0)
    ] = 60.0
    frame_front: Annotated[
        float, _rolling("Frame in front", "Its length ahead of the front clamp.", *_LONG)
    ] = 0.2
    frame_rear: Annotated[
        float, _rolling("Frame behind", "Its length past the rear clamp.", *_LONG)
    ] = 0.15
    support_offset: Annotated[
        float,
        _rolling(
            "Support offset", "Of the frame's foot, behind the front clamp.", LENGTH, -2.0, 2.0
        ),
    ] = 0.06
    support_stiffness: Annotated[
        float, _rolling("Support stiffness", "Of that foot on the ground.", *_SPRING)
    ] = 2e8
    support_tilt_stiffness: Annotated[
        float, _rolling("Support in tilt", "The same against tilting.", *_TILTING)
    ] = 4.3e4

    nose_length: Annotated[
        float, _oil("Nose length", "Ahead of the front bearing.", *_SHORT, section="Shaft")
    ] = 0.1
    clear_span: Annotated[float, _oil("Clear span", "Between the two oil films.", *_LONG)] = 0.3
    tail_length: Annotated[float, _oil("Tail length", "Behind the rear bearing.", *_SHORT)] = 0.1
    shaft_sections: Annotated[Rows, _sections("Shaft steps", "the nose", Bearings.HYDROSTATIC)] = (
        (0.0, 0.08, 0.0),
    )
    mass_model: Annotated[
        ShaftMass,
        Choice(
            "Shaft's own mass",
            "Lumped counts it as part of the three masses. Distributed adds it from the density.",
            ShaftMass,
            when=Bearings.HYDROSTATIC,
        ),
    ] = ShaftMass.LUMPED
    nose_mass: Annotated[float, _oil("Nose mass", "Such as a chuck.", MASS, 0.01, 1e3)] = 15.0
    span_mass: Annotated[
        float, _oil("Span mass", "In the middle of the clear span.", MASS, 0.01, 1e3)
    ] = 12.0
    tail_mass: Annotated[float, _oil("Tail mass", "Such as a pulley.", MASS, 0.01, 1e3)] = 8.0
    damping: Annotated[
        tuple[float, ...],
        Numbers(
            "Damping",
            "To the ground from the nose, span and tail masses.",
            *(DAMPING, 0.0, 1e6, 3),
            when=Bearings.HYDROSTATIC,
        ),
    ] = (3000.0, 1500.0, 1000.0)
    front_length: Annotated[
        float, _oil("Front length", "Of the front oil film.", *_SHORT, section="Bearings")
    ] = 0.1
    front_stiffness: Annotated[float, _oil("Front stiffness", "Radial, in all.", *_SPRING)] = 6e8
    rear_length: Annotated[float, _oil("Rear length", "Of the rear oil film.", *_SHORT)] = 0.08
    rear_stiffness: Annotated[float, _oil("Rear stiffness", "Radial, in all.", *_SPRING)] = 4e8
    film_damping: Annotated[
        float, _oil("Film damping", "Of each bearing, besides the dampers.", DAMPING, 0.0, 1e7)
    ] = 0.0

    modulus: Annotated[
        float,
        Number(
            "Modulus", "Young's modulus, of every section.", MODULUS, 1e10, 7e11, section="Material"
        ),
    ] = 210e9
    density: Annotated[float, Number("Density", "Of every section.", DENSITY, 1e3, 2e4)] = 7850.0
    frequency: Annotated[
        float,
        Number(
            "Frequency",
            "Of the housing reading, or of the force at the nose.",
            *(FREQUENCY, 0.1, HIGHEST),
            section="Vibration",
        ),
    ] = 200.0
    sensor_amplitude: Annotated[
        float, _rolling("Sensor amplitude", "As read on the housing.", FINE_LENGTH, 1e-9, 1e-3)
    ] = 1e-6
    spectrum: Annotated[
        Rows,
        Table(
            "Spectrum",
            "Amplitudes measured at the sensor, to convert besides the one reading.",
            {"frequency": FREQUENCY, "amplitude": FINE_LENGTH},
            least_rows=0,
            most_rows=30_000,
            thins=False,
            when=Bearings.ROLLING,
        ),
    ] = ()
    sensor_offset: Annotated[
        float,
        _rolling("Sensor offset", "On the housing, behind the first bearing.", LENGTH, -0.5, 2.0),
    ] = 0.0
    source: Annotated[
        Source,
        Choice(
            "Source",
            "What shakes the spindle: a fault in the first bearing, or cutting at the tip.",
            Source,
            when=Bearings.ROLLING,
        ),
    ] = Source.BEARING
    force: Annotated[float, _oil("Force", "Its amplitude at the nose.", FORCE, 0.01, 1e5)] = 100.0
    cutting_coefficient: Annotated[
        float, _oil("Cutting coefficient", "Force per area of chip.", STRESS, 1e7, 1e10)
    ] = 2e9
    max_frequency: Annotated[
        float | None,
        Number(
            "Highest frequency",
            "Where the response plots end. Auto goes past the last mode listed.",
            *(FREQUENCY, 0.001, HIGHEST),
            auto=True,
        ),
    ] = None
    show: Annotated[
        Show,
        Choice(
            "Show",
            "Animate the mode nearest the tip's peak compliance, a mode by its number, or the "
            "response at the frequency.",
            Show,
            section="View",
        ),
    ] = Show.WEAKEST
    mode_number: Annotated[
        int, Whole("Mode number", "1 is the lowest.", 1, MODES, when=Show.MODE)
    ] = 1
