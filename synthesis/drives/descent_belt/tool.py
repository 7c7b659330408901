"""The wound belt of a flywheel elevator (Gulia, Ochan and Yudovskii, 1982).

A load hangs on a belt wound on a flywheel's shaft. As the roll shrinks, the flywheel takes up the
load's energy, and the load lands softly with no brake.
"""

import math
from dataclasses import fields, replace

import numpy as np

from geometry.base.errors import InputError, NoSolutionError
from geometry.base.messages import Message, named
from geometry.base.units import (
    ACCELERATION,
    DISTANCE,
    ENERGY,
    FORCE,
    GRAVITY,
    INERTIA,
    LENGTH,
    MASS,
    SHAFT_SPEED,
    SPEED,
    STRESS,
    TIME,
)
from synthesis.core.design import Design, Figure
from synthesis.core.proportion import Size, out_of_scale
from synthesis.drives.descent_belt.inputs import LOWEST, THICKEST, THINNEST, DescentInputs, Mode
from synthesis.drives.descent_belt.motion import Descent
from synthesis.drives.descent_belt.optimum import Task, fastest, fastest_uniform
from synthesis.drives.descent_belt.plots import descent_plots
from synthesis.drives.descent_belt.rig import flywheel_mass, flywheel_radius
from synthesis.drives.descent_belt.scene import descent_scene
from synthesis.drives.wound_roll.belt import Belt, overgrown_belt_warnings, thick_belt_warnings
from synthesis.drives.wound_roll.patterns import spiral_warnings, thickness_table

_FAST_RIM = 200.0
"""A free steel rim at this speed, in m/s, has a hoop stress of over 300 MPa."""


def _task(inputs: DescentInputs) -> Task:
    task = Task(**{field.name: getattr(inputs, field.name) for field in fields(Task)})
    room = task.max_radius**2 - task.min_radius**2
    if room < task.thinnest_roll:
        needed = math.sqrt(task.min_radius**2 + task.thinnest_roll) * (1 + 1e-9)
        ways = [named("max_radius") + " at least " + LENGTH.at_least(needed)]
        fits = room / task.thinnest_roll * (1 - 1e-9)
        if fits * task.min_thickness >= THINNEST:
            thinner = LENGTH.at_most(fits * task.min_thickness)
            ways.append(Message("{min_thickness} at most {}", thinner))
        if fits * task.height >= LOWEST:
            ways.append(f"height at most {DISTANCE.at_most(fits * task.height)}")
        raise NoSolutionError.of(
            ("max_radius", "min_radius", "min_thickness", "height"),
            f"{DISTANCE.show(task.height)} of the thinnest belt does not fit on the reel. "
            "Make " + Message(", or ").join(ways) + ".",
        )
    free_fall = math.sqrt(2 * GRAVITY * task.height)
    if task.landing_speed > free_fall:
        raise InputError.of(
            ("landing_speed", "height"),
            "a free fall lands more slowly than this, so no flywheel is needed. Make "
            + named("landing_speed")
            + f" at most {SPEED.at_most(free_fall * (1 - 1e-9))}.",
        )
    return task


def _tabled_belt(inputs: DescentInputs) -> Belt:
    """The table's belt, cut off at the height."""
    depths, thicknesses = np.transpose(inputs.belt)
    if depths[0] != 0:
        raise InputError.of("belt", "the depth in row 1 must be 0, the end at the load.")
    for n, (depth, thickness) in enumerate(inputs.belt):
        if n and depth < depths[n - 1]:
            raise InputError.of(
                "belt",
                f"depths must not fall, so that of row {n + 1} must be at least "
                f"{DISTANCE.at_least(depths[n - 1])}.",
            )
        if not THINNEST * (1 - 1e-9) <= thickness <= THICKEST * (1 + 1e-9):
            raise InputError.of(
                "belt",
                Message(
                    "the thickness in row {} must be from {} to {}.",
                    n + 1,
                    LENGTH.at_least(THINNEST),
                    LENGTH.at_most(THICKEST),
                ),
            )
    if depths[-1] < inputs.height * (1 - 1e-9):
        lower = f", or make height at most {DISTANCE.at_most(depths[-1])}"
        raise InputError.of(
            ("belt", "height"),
            "it ends short of the ground. Add a row at "
            f"{DISTANCE.at_least(inputs.height)}{lower if depths[-1] >= LOWEST else ''}.",
        )
    used = depths < min(inputs.height, depths[-1])
    pair = slice(used.sum() - 1, used.sum() + 1)
    last = np.interp(inputs.height, depths[pair], thicknesses[pair])
    return Belt.tabled(
        np.append(depths[used], inputs.height),
        np.append(thicknesses[used], last),
        inputs.core_radius,
    )


def _descents(inputs: DescentInputs) -> tuple[Descent, Descent | None]:
    """The design, and the uniform belt to set beside it."""
    if inputs.mode is Mode.SYNTHESIS:
        task = _task(inputs)
        return fastest(task), fastest_uniform(task)
    height, core = inputs.height, inputs.core_radius
    if inputs.mode is Mode.ANALYSIS:
        belt = Belt.uniform(height, inputs.thickness, core)
        return Descent(belt, inputs.flywheel_inertia, inputs.mass), None
    descent = Descent(_tabled_belt(inputs), inputs.flywheel_inertia, inputs.mass)
    mean = math.pi * (descent.belt.full_radius**2 - core**2) / height
    return descent, replace(descent, belt=Belt.uniform(height, mean, core))


def _other_masses(inputs: DescentInputs) -> dict[str, float]:
    mass = inputs.mass
    light, heavy = inputs.light_mass or 0.6 * mass, inputs.heavy_mass or 1.4 * mass
    if light > mass * (1 + 1e-9):
        raise InputError.of(
            ("light_mass", "mass"),
            Message("it is heavier than mass. Make {light_mass} at most {}.", MASS.at_most(mass)),
        )
    if heavy < mass * (1 - 1e-9):
        raise InputError.of(
            ("heavy_mass", "mass"),
            Message("it is lighter than mass. Make {heavy_mass} at least {}.", MASS.at_least(mass)),
        )
    return {"light_mass": light, "heavy_mass": heavy}


def _smaller_roll_advice(task: Task) -> str:
    """Spare room on the reel all goes into thickness, so less room makes a thinner belt."""

    def is_thin(radius: float) -> bool:
        belt = fastest(replace(task, max_radius=radius)).belt
        return not (thick_belt_warnings(belt) or overgrown_belt_warnings(belt, task.min_thickness))

    low, high = math.sqrt(task.min_radius**2 + task.thinnest_roll) * 1.01, task.max_radius
    if low >= high or not is_thin(low):
        return ""
    for _ in range(10):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if is_thin(middle) else (low, middle)
    return Message(" A {max_radius} of {} keeps the belt thin.", LENGTH.at_most(low))


def _warnings(inputs: DescentInputs, descent: Descent, heavy: Descent) -> list[str]:
    belt, warnings = descent.belt, []
    if descent.landing_speed > inputs.landing_speed * (1 + 1e-6):
        enough = 2 * GRAVITY * inputs.height / inputs.landing_speed**2 - 1
        warnings.append(
            f"The load lands at {SPEED.show(descent.landing_speed, digits=4)}, over the limit. It "
            f"needs a flywheel of {INERTIA.at_least(enough * inputs.mass * belt.core_radius**2)}, "
            "or a smaller core."
        )
    if descent.peak_deceleration > inputs.max_deceleration * (1 + 1e-6):
        warnings.append(
            f"The load brakes at {ACCELERATION.show(descent.peak_deceleration, digits=4)}, over "
            "the limit. A heavier flywheel, or a thinner belt near the core, softens that."
        )
    if inputs.mode is Mode.SYNTHESIS and inputs.mass * belt.full_radius**2 > descent.inertia:
        warnings.append(
            "At the start the load has more inertia than the flywheel, and the optimum assumes "
            "far less. The limits are kept, but a faster design may exist."
        )
    if inputs.mode is Mode.TABLE and inputs.belt[-1][0] > inputs.height * (1 + 1e-9):
        warnings.append("The table's belt is longer than the height, and is cut off there.")
    stress = max(descent.peak_stress(inputs.width), heavy.peak_stress(inputs.width))
    if stress > inputs.allowed_stress * (1 + 1e-9):
        warnings.append(
            f"The belt's stress reaches {STRESS.show(stress, digits=4)} under the heavier load, "
            "over the allowed stress. It needs a width of "
            + LENGTH.at_least(inputs.width * stress / inputs.allowed_stress)
            + "."
        )
    rim = descent.peak_spin * flywheel_radius(descent.inertia)
    if rim > _FAST_RIM:
        warnings.append(
            f"The steel flywheel's rim reaches {SPEED.show(rim, digits=3)}, and may burst. A "
            "larger core slows it."
        )
    thick = thick_belt_warnings(belt)
    if inputs.mode is Mode.SYNTHESIS:
        flywheel = Size("the steel flywheel's mass", flywheel_mass(descent.inertia))
        lighter = Message("A higher {landing_speed} or a smaller {min_radius} needs less.")
        warnings += out_of_scale(flywheel, Size("the load", inputs.mass), 20, lighter, MASS)
        if thick := [*overgrown_belt_warnings(belt, inputs.min_thickness), *thick]:
            thick[-1] += _smaller_roll_advice(_task(inputs))
    return [*warnings, *thick, *spiral_warnings(belt)]


def _figures(inputs: DescentInputs, descent: Descent) -> dict[str, Figure]:
    belt = descent.belt
    figures = {
        "descent_time": Figure("Descent time", descent.duration, TIME),
        "landing_speed": Figure("Landing speed", descent.landing_speed, SPEED),
        "peak_speed": Figure("Peak speed", belt.greatest(descent.speed), SPEED),
        "peak_deceleration": Figure("Peak braking", descent.peak_deceleration, ACCELERATION),
        "inertia": Figure("Flywheel inertia", descent.inertia, INERTIA),
    }
    if inputs.mode is Mode.SYNTHESIS:
        figures["switch_depth"] = Figure("Belt thickens at", float(belt.breaks[1]), DISTANCE)
    at_core = float(belt.thickness(belt.breaks[-1:])[0])
    return figures | {
        "max_thickness": Figure("Greatest thickness", belt.greatest(belt.thickness), LENGTH),
        "end_thickness": Figure("Thickness at the core", at_core, LENGTH),
        "full_radius": Figure("Full radius", belt.full_radius, LENGTH),
        "core_radius": Figure("Core radius", belt.core_radius, LENGTH),
        "turns": Figure("Turns", belt.turns),
        "peak_tension": Figure("Peak tension", belt.greatest(descent.tension), FORCE),
        "peak_stress": Figure("Peak stress", descent.peak_stress(inputs.width), STRESS),
        "flywheel_radius": Figure(
            "Steel flywheel radius", flywheel_radius(descent.inertia), LENGTH
        ),
        "flywheel_speed": Figure("Flywheel top speed", descent.peak_spin, SHAFT_SPEED),
        "energy": Figure("Energy stored", descent.inertia * descent.peak_spin**2 / 2, ENERGY),
    }


def design(inputs: DescentInputs) -> Design:
    descent, uniform = _descents(inputs)
    masses = _other_masses(inputs)
    light, heavy = (replace(descent, mass=mass) for mass in masses.values())
    figures = _figures(inputs, descent)
    if uniform:
        thickness = uniform.belt.greatest(uniform.belt.thickness)
        figures["uniform_time"] = Figure("Uniform belt: time", uniform.duration, TIME)
        figures["uniform_thickness"] = Figure("Uniform belt: thickness", thickness, LENGTH)
        figures["uniform_inertia"] = Figure("Uniform belt: flywheel", uniform.inertia, INERTIA)
    for name, label, other in (("light", "Lighter", light), ("heavy", "Heavier", heavy)):
        figures |= {
            f"{name}_time": Figure(f"{label}: time", other.duration, TIME),
            f"{name}_landing_speed": Figure(f"{label}: landing", other.landing_speed, SPEED),
            f"{name}_deceleration": Figure(
                f"{label}: braking", other.peak_deceleration, ACCELERATION
            ),
        }
    table = thickness_table(descent.belt, "depth")
    scene, depths = descent_scene(inputs, descent, table)
    return Design(
        figures=figures,
        scene=scene,
        plots=descent_plots(inputs, descent, depths, uniform, light, heavy),
        warnings=tuple(_warnings(inputs, descent, heavy)),
        chosen=masses,
        tables={"thickness": table},
    )
