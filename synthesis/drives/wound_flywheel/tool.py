"""A wound flywheel that is held tight by ballast (Yudovskii, 1980).

A spinning winding tends to come apart between its layers. Loose, heavy segments inside it press
the layers together, and store energy themselves.
"""

from geometry.base.messages import Message, named
from geometry.base.units import (
    DENSITY,
    DISTANCE,
    INERTIA,
    LENGTH,
    MASS,
    NUMBER,
    SHAFT_SPEED,
    SPEED,
    STRESS,
    Quantity,
    Unit,
)
from geometry.scene.scene import Column
from synthesis.core.design import Design, Figure
from synthesis.core.proportion import Size, out_of_scale
from synthesis.drives.wound_flywheel.inputs import (
    STORED_ENERGY,
    Mode,
    Sizing,
    Winding,
    WoundFlywheelInputs,
)
from synthesis.drives.wound_flywheel.materials import BALLAST_DENSITIES, Ballast
from synthesis.drives.wound_flywheel.plots import (
    SPECIFIC_ENERGY,
    ballast_plots,
    efficiency_plots,
    stress_plots,
)
from synthesis.drives.wound_flywheel.rotor import Rotor, build_rotor, thickness_input
from synthesis.drives.wound_flywheel.scene import flywheel_scene

ENERGY_DENSITY = Quantity("energy for each unit of volume", "J/m^3", Unit("MJ/m^3", 1e6))
_FEWEST_LAYERS = 10


def _figures(inputs: WoundFlywheelInputs, rotor: Rotor) -> dict[str, Figure]:
    layup, energy, speed = rotor.layup, rotor.energy, rotor.top_speed
    mass, radii = rotor.winding_mass + rotor.ballast_mass, rotor.across_winding(401)
    is_wire = inputs.winding is Winding.WIRE
    stock, turn_width = ("Wire", layup.pitch) if is_wire else ("Strip", rotor.width)
    length = rotor.winding_volume / (layup.pitch * turn_width)
    tension = float(rotor.radial_without_ballast(radii).max())
    return {
        "energy": Figure("Energy", energy, STORED_ENERGY),
        "top_speed": Figure("Top speed", speed, SHAFT_SPEED),
        "mass": Figure("Mass", mass, MASS),
        "efficiency": Figure("Efficiency Kb", rotor.efficiency),
        "winding_ratio": Figure("Winding ratio x", rotor.winding_ratio),
        "bore_ratio": Figure("Bore ratio r", rotor.bore_ratio),
        "ballast_ratio": Figure("Ballast ratio", rotor.ballast_ratio),
        "anisotropy": Figure("Anisotropy k", rotor.rim.anisotropy),
        "outer_radius": Figure("Outer radius", rotor.outer_radius, LENGTH),
        "winding_radius": Figure("Winding's inner radius", rotor.winding_radius, LENGTH),
        "bore_radius": Figure("Bore radius", rotor.bore_radius, LENGTH),
        "wire_length": Figure(f"{stock} length", length, DISTANCE),
        "winding_layers": Figure("Layers", rotor.layers),
        "winding_mass": Figure("Winding mass", rotor.winding_mass, MASS),
        "ballast_mass": Figure("Ballast mass", rotor.ballast_mass, MASS),
        "ballast_density": Figure("Ballast density", rotor.ballast_density, DENSITY),
        "inertia": Figure("Inertia", 2 * energy / speed**2, INERTIA),
        "tip_speed": Figure("Tip speed", speed * rotor.outer_radius, SPEED),
        "specific_energy": Figure("Energy by mass", energy / mass, SPECIFIC_ENERGY),
        "energy_density": Figure("Energy by volume", energy / rotor.swept_volume, ENERGY_DENSITY),
        "hoop_stress": Figure("Peak hoop stress", rotor.peak_hoop, STRESS),
        "wire_stress": Figure(f"{stock} stress", rotor.peak_hoop * layup.stress_gain, STRESS),
        "bending_stress": Figure("Bending stress", rotor.bending_stress, STRESS),
        "ballast_pressure": Figure("Ballast pressure", rotor.ballast_pressure, STRESS),
        "unballasted_tension": Figure("Tension with no ballast", tension, STRESS),
        "growth": Figure("Inner radius growth", float(rotor.growth(radii)[0]), LENGTH),
        "hoop_factor": Figure("Hoop stress factor", rotor.peak_hoop / rotor.unit_stress),
        "radial_factor": Figure(
            "Radial stress factor", -rotor.ballast_pressure / rotor.unit_stress
        ),
    }


def _warnings(inputs: WoundFlywheelInputs, rotor: Rotor) -> list[str]:
    warnings, layup, name = [], rotor.layup, thickness_input(inputs)
    densest = BALLAST_DENSITIES[Ballast.TUNGSTEN]
    if rotor.ballast_density > densest * (1 + 1e-9):
        remedy = (
            Message("A smaller {bore_ratio} or a greater {winding_ratio} needs less.")
            if inputs.mode is Mode.ANALYSIS
            else Message(
                "Tungsten gives a {ballast_ratio} of {}.", NUMBER.at_most(densest / layup.density)
            )
        )
        warnings.append(
            f"The ballast must weigh {DENSITY.show(rotor.ballast_density, digits=4)}, which is "
            "denser than tungsten. " + remedy
        )
    if inputs.mode is Mode.SYNTHESIS and rotor.bore_ratio <= inputs.min_bore_ratio:
        warnings.append(
            Message(
                "The ballast reaches in as far as {min_bore_ratio} allows. A denser one "
                "would store more."
            )
        )
    if rotor.layers < _FEWEST_LAYERS:
        most = LENGTH.at_most(layup.thickness * rotor.layers / _FEWEST_LAYERS)
        warnings.append(
            f"With only {rotor.layers:.2g} layers the stresses are rough, because the winding is "
            "taken as continuous. A " + named(name) + " of " + most + f" gives {_FEWEST_LAYERS}."
        )
    if inputs.sizing is Sizing.ENERGY:
        diameter, width = (
            Size("the diameter", 2 * rotor.outer_radius),
            Size("the width", rotor.width),
        )
        warnings += out_of_scale(diameter, width, 25, "A greater width needs a smaller diameter.")
    spare = layup.stock.strength * (1 - 1 / inputs.safety_factor)
    if rotor.bending_stress > spare:
        warnings.append(
            f"Bending round the ballast adds {STRESS.show(rotor.bending_stress, digits=3)}, which "
            "takes the innermost layer past its strength. Use a smaller "
            + named(name)
            + Message(" or a greater {safety_factor}.")
        )
    return warnings


def _stress_table(rotor: Rotor) -> tuple[Column, ...]:
    radii = rotor.across_winding(101)
    return (
        Column("radius", LENGTH, radii),
        Column("hoop", STRESS, rotor.hoop(radii)),
        Column("radial", STRESS, rotor.radial(radii)),
        Column("radial without ballast", STRESS, rotor.radial_without_ballast(radii)),
        Column("growth", LENGTH, rotor.growth(radii)),
    )


def design(inputs: WoundFlywheelInputs) -> Design:
    rotor = build_rotor(inputs)
    least_bore = inputs.min_bore_ratio if inputs.mode is Mode.SYNTHESIS else 0.0
    stock = rotor.layup.stock
    chosen = {
        "ballast_ratio": rotor.ballast_ratio,
        "anisotropy": rotor.rim.anisotropy,
        "density": stock.density,
        "strength": stock.strength,
        "modulus": stock.modulus,
    }
    return Design(
        figures=_figures(inputs, rotor),
        scene=flywheel_scene(inputs, rotor),
        plots=(
            *stress_plots(rotor, "wire" if inputs.winding is Winding.WIRE else "strip"),
            *efficiency_plots(rotor),
            *ballast_plots(rotor, least_bore),
        ),
        warnings=tuple(_warnings(inputs, rotor)),
        chosen=chosen,
        tables={"stresses": _stress_table(rotor)},
    )
