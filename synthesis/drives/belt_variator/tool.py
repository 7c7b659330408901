"""The belt variator (Yudovskii, 1990): one belt, wound from reel to reel.

As one roll shrinks the other grows, so their speed ratio sweeps a wide range with no slip. The
belt's thickness along its length sets how.
"""

import math

import numpy as np

from geometry.base.arrays import Floats
from geometry.base.errors import InputError
from geometry.base.messages import Message
from geometry.base.units import DISTANCE, LENGTH, NUMBER, SHAFT_SPEED, SPEED, TIME
from geometry.scene import colours
from geometry.scene.scene import FRAMES, Column, Scene
from synthesis.core.design import TIME_AXIS, Axis, Curve, Design, Figure, Plot, time_plot
from synthesis.drives.belt_variator import laws
from synthesis.drives.belt_variator.inputs import (
    LEAST_RATIO,
    LONGEST,
    MOST_RATIO,
    SHORTEST,
    LawName,
    VariatorInputs,
)
from synthesis.drives.belt_variator.laws import RatioLaw, Variator
from synthesis.drives.belt_variator.scene import variator_scene
from synthesis.drives.wound_roll.belt import Belt, overgrown_belt_warnings, thick_belt_warnings
from synthesis.drives.wound_roll.patterns import spiral_warnings, thickness_table

_LAWS = {
    LawName.LINEAR: laws.linear,
    LawName.GEOMETRIC: laws.geometric,
    LawName.STEADY_SLOWING: laws.steady_slowing,
}
_LEAST_FALL = 1.01
_ROW_GAP, _ROW_FALL = 1e-6, 1 + 1e-7


def _tabled_law(inputs: VariatorInputs) -> RatioLaw:
    def refuse(reason: str) -> InputError:
        return InputError.of("ratios", reason + ".")

    places, ratios = np.transpose(inputs.ratios)
    if places[0] != 0:
        raise refuse("the position in row 1 must be 0")
    for n, (place, ratio) in enumerate(inputs.ratios):
        if not LEAST_RATIO <= ratio <= MOST_RATIO:
            raise refuse(f"the ratio in row {n + 1} must be from {LEAST_RATIO:g} to {MOST_RATIO:g}")
        if n and place < places[n - 1] + _ROW_GAP:
            least = DISTANCE.at_least(places[n - 1] + 2 * _ROW_GAP)
            raise refuse(f"positions must rise, so that of row {n + 1} must be at least {least}")
        if n and ratio * _ROW_FALL > ratios[n - 1]:
            raise refuse(
                f"the ratio can only fall as reel 1 empties, so that of row {n + 1} must be at "
                f"most {NUMBER.at_most(ratios[n - 1] / _ROW_FALL**2)}"
            )
    if not SHORTEST <= places[-1] <= LONGEST:
        limits = f"{DISTANCE.show(SHORTEST)} to {DISTANCE.show(LONGEST)}"
        raise refuse(f"the last position is the belt's length, and must be from {limits}")
    return laws.through(places, ratios)


def _wanted_law(inputs: VariatorInputs) -> RatioLaw:
    if inputs.law is LawName.TABLE:
        return _tabled_law(inputs)
    start, end = inputs.start_ratio, inputs.end_ratio
    if end * _LEAST_FALL > start * (1 + 1e-9):
        raise InputError.of(
            ("end_ratio", "start_ratio"),
            Message(
                "the ratio can only fall as reel 1 empties; to have it rise, run the belt "
                "back. Make {end_ratio} at most {}, or {start_ratio} at least {}.",
                NUMBER.at_most(start / _LEAST_FALL),
                NUMBER.at_least(end * _LEAST_FALL),
            ),
        )
    return _LAWS[inputs.law](start, end, inputs.length)


def _variator(inputs: VariatorInputs) -> Variator:
    core = inputs.core_radius
    if inputs.law is LawName.UNIFORM_BELT:
        return Variator(Belt.uniform(inputs.length, inputs.thickness, core), core)
    # Areas and thicknesses scale together, so the smallest rolls follow from those of unit size.
    law = _wanted_law(inputs)
    unit = law.variator(1.0)
    for_cores = (core / min(unit.first.core_radius, unit.second_core)) ** 2
    return law.variator(
        max(for_cores, inputs.min_thickness / unit.first.least(unit.first.thickness))
    )


def _plots(variator: Variator, places: Floats, scene: Scene, speed: float) -> tuple[Plot, ...]:
    first, ratios = variator.first, variator.ratio(places)
    passed, radii = Axis("Belt passed", DISTANCE), first.radius(places)
    turns = first.angle_at(places) / math.tau, variator.second_angle(places) / math.tau
    rolls = (
        Curve("1", places, radii),
        Curve("2", places, variator.second_radius(places), colour=colours.TEAL),
    )
    spins = (
        Curve("1", scene.times, np.full(FRAMES, speed)),
        Curve("2", scene.times, speed * ratios, colour=colours.TEAL),
    )
    thickness = Curve("", places, first.thickness(places))
    return (
        Plot("Belt", "Ratio", passed, Axis("R1 / R2"), (Curve("", places, ratios),)),
        Plot("Belt", "Thickness", passed, Axis("h", LENGTH), (thickness,)),
        Plot("Belt", "Roll radii", passed, Axis("R", LENGTH), rolls),
        Plot("Motion", "Reel speeds", TIME_AXIS, Axis("Speed", SHAFT_SPEED), spins),
        time_plot("Motion", "Belt speed", Axis("Speed", SPEED), scene, {"": speed * radii}),
        Plot(
            "Motion",
            "Position function",
            Axis("Turns of reel 1"),
            Axis("Turns of reel 2"),
            (Curve("", *turns),),
        ),
    )


def design(inputs: VariatorInputs) -> Design:
    variator, speed = _variator(inputs), inputs.input_speed
    first, second = variator.first, variator.second
    places = first.place_at(np.linspace(0, first.angles[-1], FRAMES))
    table = thickness_table(first, "position")
    scene = variator_scene(inputs, variator, places, table)
    most, least = variator.ratio(np.array([0, first.length])).tolist()
    figures = {
        "max_ratio": Figure("Start ratio", most),
        "min_ratio": Figure("End ratio", least),
        "ratio_range": Figure("Range of ratio", most / least),
        "full_radius": Figure("Reel 1: full radius", first.full_radius, LENGTH),
        "core_radius": Figure("Reel 1: core radius", first.core_radius, LENGTH),
        "turns": Figure("Reel 1: turns", first.turns),
        "second_full_radius": Figure("Reel 2: full radius", second.full_radius, LENGTH),
        "second_core_radius": Figure("Reel 2: core radius", second.core_radius, LENGTH),
        "second_turns": Figure("Reel 2: turns", second.turns),
        "min_thickness": Figure("Least thickness", first.least(first.thickness), LENGTH),
        "max_thickness": Figure("Greatest thickness", first.greatest(first.thickness), LENGTH),
        "min_centres": Figure("Least centre distance", _least_centres(variator), LENGTH),
        "run_time": Figure("Run time", scene.duration, TIME),
        "peak_speed": Figure("Reel 2: top speed", most * speed, SHAFT_SPEED),
    }
    warnings = [*thick_belt_warnings(first, second), *spiral_warnings(first, second)]
    if inputs.law is not LawName.UNIFORM_BELT:
        thinner = " A longer belt, a narrower range of ratio or smaller cores make it thinner."
        warnings += overgrown_belt_warnings(first, inputs.min_thickness, thinner)
    smaller = min(first.core_radius, second.core_radius)
    if smaller > inputs.core_radius * (1 + 1e-6):
        warnings.append(
            "To keep the least thickness, the smaller core has grown to a radius of "
            + LENGTH.amount(smaller, 4)
            + ". A shorter belt fits smaller reels."
        )
    ratios = Column("ratio", NUMBER, variator.ratio(table[0].values))
    return Design(
        figures=figures,
        scene=scene,
        plots=_plots(variator, places, scene, speed),
        warnings=tuple(warnings),
        tables={"thickness": (*table, ratios)},
    )


def _least_centres(variator: Variator) -> float:
    """At which the rolls just touch. R1 + R2 peaks where the ratio is nearest to 1."""
    first = variator.first
    total = first.full_radius**2 + variator.second_core**2
    radius = min(max(math.sqrt(total / 2), first.core_radius), first.full_radius)
    return radius + math.sqrt(total - radius**2)
