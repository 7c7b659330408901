"""The wound flywheel's inputs."""

from dataclasses import replace
from enum import StrEnum
from typing import Annotated

from geometry.base.fields import Choice, Number
from geometry.base.units import DENSITY, LENGTH, MODULUS, NUMBER, STRESS, Quantity, Unit
from synthesis.core.inputs import CYCLE_TIME, Inputs
from synthesis.drives.wound_flywheel.materials import (
    EPOXY_DENSITY,
    EPOXY_MODULUS,
    Ballast,
    Material,
)
from synthesis.drives.wound_flywheel.rim import THICKEST

STORED_ENERGY = Quantity("energy", "J", Unit("kJ", 1e3))

RADII = (0.01, 5.0)
MOST_ANISOTROPY = 20.0


class Mode(StrEnum):
    SYNTHESIS = "synthesis"
    ANALYSIS = "analysis"


class Sizing(StrEnum):
    RADIUS = "by-radius"
    ENERGY = "by-energy"


class Winding(StrEnum):
    WIRE = "wire"
    STRIP = "strip"
    BONDED = "bonded-strip"


class Stress(StrEnum):
    HOOP = "hoop"
    RADIAL = "radial"


class WoundFlywheelInputs(Inputs):
    mode: Annotated[
        Mode,
        Choice(
            "Mode",
            "Synthesis finds the proportions that store most with a chosen ballast. Analysis "
            "finds the ballast that given proportions need.",
            Mode,
        ),
    ] = Mode.SYNTHESIS
    ballast: Annotated[
        Ballast,
        Choice(
            "Ballast",
            "The material of the loose segments that press on the winding from within.",
            Ballast,
            when=Mode.SYNTHESIS,
        ),
    ] = Ballast.LEAD
    ballast_ratio: Annotated[
        float | None,
        Number(
            "Ballast ratio",
            "The ballast's density over the winding's, gaps included. Auto takes the material's.",
            NUMBER,
            0.05,
            50.0,
            auto=True,
            when=Mode.SYNTHESIS,
        ),
    ] = None
    min_bore_ratio: Annotated[
        float,
        Number(
            "Least bore ratio",
            "The room to keep for a hub, as a fraction of the outer radius.",
            NUMBER,
            0.0,
            0.95,
            when=Mode.SYNTHESIS,
        ),
    ] = 0.15
    winding_ratio: Annotated[
        float,
        Number(
            "Winding ratio",
            "x: the winding's inner radius over its outer radius.",
            NUMBER,
            THICKEST,
            0.99,
            when=Mode.ANALYSIS,
        ),
    ] = 0.73
    bore_ratio: Annotated[
        float,
        Number(
            "Bore ratio",
            "r: the ballast's inner radius over the winding's outer radius.",
            NUMBER,
            0.0,
            0.98,
            when=Mode.ANALYSIS,
        ),
    ] = 0.6
    sizing: Annotated[
        Sizing,
        Choice("Sizing", "Give the outer radius, or the energy to store.", Sizing, section="Size"),
    ] = Sizing.RADIUS
    outer_radius: Annotated[
        float, Number("Outer radius", "Of the winding.", LENGTH, *RADII, when=Sizing.RADIUS)
    ] = 0.25
    energy: Annotated[
        float,
        Number("Energy", "To store at top speed.", STORED_ENERGY, 1.0, 1e12, when=Sizing.ENERGY),
    ] = 3.6e6
    width: Annotated[float, Number("Width", "Along the axis.", LENGTH, 1e-3, 5.0)] = 0.12
    safety_factor: Annotated[
        float,
        Number(
            "Safety factor",
            "The strength over the peak hoop stress in the wire or strip at top speed.",
            NUMBER,
            1.0,
            10.0,
        ),
    ] = 1.5
    winding: Annotated[
        Winding,
        Choice(
            "Winding",
            "Round wire, or strip of the full width with or without a binder between its layers.",
            Winding,
            section="Winding",
        ),
    ] = Winding.WIRE
    wire_diameter: Annotated[
        float, Number("Wire diameter", "Of the bare wire.", LENGTH, 1e-5, 0.01, when=Winding.WIRE)
    ] = 5e-4
    strip_thickness: Annotated[
        float,
        Number(
            "Strip thickness",
            "Without its binder.",
            LENGTH,
            1e-5,
            0.01,
            when=(Winding.STRIP, Winding.BONDED),
        ),
    ] = 3e-4
    binder_share: Annotated[
        float,
        Number(
            "Binder share",
            "The fraction of each layer's thickness that is binder.",
            NUMBER,
            0.001,
            0.5,
            when=Winding.BONDED,
        ),
    ] = 0.1
    binder_modulus: Annotated[
        float,
        Number("Binder modulus", "The default is epoxy.", MODULUS, 1e6, 2e10, when=Winding.BONDED),
    ] = EPOXY_MODULUS
    binder_density: Annotated[
        float,
        Number("Binder density", "The default is epoxy.", DENSITY, 500, 1e4, when=Winding.BONDED),
    ] = EPOXY_DENSITY
    anisotropy: Annotated[
        float | None,
        Number(
            "Anisotropy",
            "k: the square root of the hoop modulus over the radial one. Auto finds it from the "
            "winding.",
            NUMBER,
            0.5,
            MOST_ANISOTROPY,
            auto=True,
        ),
    ] = None
    poisson: Annotated[
        float,
        Number("Poisson's ratio", "The radial contraction under hoop stress.", NUMBER, 0.0, 0.5),
    ] = 0.3
    material: Annotated[
        Material, Choice("Material", "Of the wire or strip.", Material, section="Material")
    ] = Material.MUSIC_WIRE
    density: Annotated[
        float | None,
        Number("Density", "Auto takes the material's.", DENSITY, 500, 25000, auto=True),
    ] = None
    strength: Annotated[
        float | None,
        Number("Strength", "In tension. Auto takes the material's.", STRESS, 1e7, 1e10, auto=True),
    ] = None
    modulus: Annotated[
        float | None,
        Number("Modulus", "Lengthwise. Auto takes the material's.", MODULUS, 1e9, 1e12, auto=True),
    ] = None
    colour_by: Annotated[
        Stress,
        Choice("Colour by", "The stress that is shown in colour.", Stress, section="View"),
    ] = Stress.HOOP
    cycle_time: Annotated[
        float,
        replace(CYCLE_TIME, help="One turn in the animation, which is slowed down.", section=""),
    ] = 6.0
