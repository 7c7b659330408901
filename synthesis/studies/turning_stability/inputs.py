"""What describes a cut, the machine's modes and the two remedies."""

from enum import StrEnum
from typing import Annotated

from geometry.base.fields import Choice, Number, Numbers, Whole
from geometry.base.units import (
    FREQUENCY,
    INERTIA,
    LENGTH,
    MASS,
    NUMBER,
    RPM,
    SHAFT_SPEED,
    STRESS,
    TORQUE,
    UNBALANCE,
)
from synthesis.core.inputs import Inputs

WIDTHS = (1e-6, 0.1)
MODULATION_FREQUENCIES = (0.05, 50.0)
_FREQUENCIES, _MASSES, _DAMPING, _SHAPES = (10.0, 5000.0), (0.05, 2000.0), (0.0, 0.3), (-10.0, 10.0)


class Structure(StrEnum):
    ONE_MODE = "one-mode"
    SEVERAL_MODES = "several-modes"


class Drive(StrEnum):
    CONSTANT = "constant"
    MODULATED = "modulated"


_ONE, _SEVERAL, _MODULATED = Structure.ONE_MODE, Structure.SEVERAL_MODES, Drive.MODULATED


def _shapes(label: str, place: str) -> Numbers:
    help = f"How far each mode moves {place}, when it moves the tool by 1."
    return Numbers(label, help, NUMBER, *_SHAPES, None, when=_SEVERAL)


class TurningInputs(Inputs):
    speed: Annotated[
        float,
        Number("Spindle speed", "Its mean.", SHAFT_SPEED, 20 * RPM, 60_000 * RPM, section="Cut"),
    ] = 5400 * RPM
    chip_width: Annotated[
        float, Number("Chip width", "About the depth of cut.", LENGTH, *WIDTHS)
    ] = 1e-3
    feed: Annotated[
        float,
        Number("Feed per turn", "It scales the history, and moves no limit.", LENGTH, 1e-6, 5e-3),
    ] = 1e-4
    diameter: Annotated[
        float, Number("Work diameter", "It sets the cutting speed.", LENGTH, 1e-3, 2.0)
    ] = 0.02
    cutting_coefficient: Annotated[
        float,
        Number(
            "Cutting coefficient", "The force along the modes, over chip area.", STRESS, 5e7, 1e10
        ),
    ] = 2e9
    structure: Annotated[
        Structure,
        Choice(
            "Structure", "How the tool vibrates against the work.", Structure, section="Machine"
        ),
    ] = _ONE
    natural_frequency: Annotated[
        float,
        Number("Natural frequency", "Without the added mass.", FREQUENCY, *_FREQUENCIES, when=_ONE),
    ] = 135.0
    modal_mass: Annotated[
        float, Number("Modal mass", "As felt at the tool.", MASS, *_MASSES, when=_ONE)
    ] = 20.0
    damping_ratio: Annotated[
        float, Number("Damping ratio", "Without the added mass.", NUMBER, *_DAMPING, when=_ONE)
    ] = 0.03
    natural_frequencies: Annotated[
        tuple[float, ...],
        Numbers(
            "Natural frequencies",
            "One for each mode.",
            FREQUENCY,
            *_FREQUENCIES,
            None,
            when=_SEVERAL,
        ),
    ] = (135.0, 166.0)
    modal_masses: Annotated[
        tuple[float, ...],
        Numbers(
            "Modal masses",
            "As felt at the tool. In each list, a single value serves every mode.",
            MASS,
            *_MASSES,
            None,
            when=_SEVERAL,
        ),
    ] = (20.0,)
    damping_ratios: Annotated[
        tuple[float, ...],
        Numbers("Damping ratios", "Of each mode.", NUMBER, *_DAMPING, None, when=_SEVERAL),
    ] = (0.03,)
    unbalance: Annotated[
        float, Number("Unbalance", "Of the spindle, chuck and work.", UNBALANCE, 0.0, 0.1)
    ] = 2e-5
    unbalance_shapes: Annotated[tuple[float, ...], _shapes("Unbalance shapes", "the unbalance")] = (
        1.0,
    )
    added_mass: Annotated[
        float,
        Number("Added mass", "It adds no stiffness or damping.", MASS, 0, 500, section="Remedies"),
    ] = 8.0
    mass_position: Annotated[
        float,
        Number(
            "Mass position",
            "Along its seat, from 0 at the near end to 1 at the far. Shapes vary linearly.",
            NUMBER,
            0.0,
            1.0,
            when=_SEVERAL,
        ),
    ] = 0.0
    near_shapes: Annotated[tuple[float, ...], _shapes("Near shapes", "the seat's near end")] = (
        1.0,
    )
    far_shapes: Annotated[
        tuple[float, ...] | None,
        Numbers(
            "Far shapes",
            "The same at the far end. Auto reverses every second mode, as a slide that rocks does.",
            NUMBER,
            *_SHAPES,
            None,
            when=_SEVERAL,
            auto=True,
        ),
    ] = None
    drive: Annotated[
        Drive, Choice("Drive", "Whether the speed swings as a sine about its mean.", Drive)
    ] = Drive.CONSTANT
    modulation_amplitude: Annotated[
        float,
        Number("Swing", "To each side of the mean.", SHAFT_SPEED, RPM, 6000 * RPM, when=_MODULATED),
    ] = 150 * RPM
    modulation_frequency: Annotated[
        float,
        Number(
            "Swing frequency", "Of the speed.", FREQUENCY, *MODULATION_FREQUENCIES, when=_MODULATED
        ),
    ] = 3.0
    rotating_inertia: Annotated[
        float,
        Number(
            "Rotating inertia", "All that the drive turns.", INERTIA, 1e-5, 1e3, when=_MODULATED
        ),
    ] = 0.05
    max_torque: Annotated[
        float,
        Number(
            "Spare torque", "What the drive has for the swing.", TORQUE, 0.01, 1e5, when=_MODULATED
        ),
    ] = 20.0
    map_points: Annotated[
        int,
        Whole(
            "Map points",
            "Along each side of a map of the limit over swing and frequency. 0 leaves it out.",
            0,
            15,
            when=_MODULATED,
        ),
    ] = 0
