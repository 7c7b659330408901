"""An everting elastic torus that seals a rod in a bore (Nguyen, Do and Dinh).

The torus rolls on both without sliding, so it moves at half the rod's speed.
"""

import math
from enum import StrEnum
from typing import Annotated

from geometry.base.errors import InputError, NoSolutionError
from geometry.base.fields import Choice, Number
from geometry.base.messages import Message
from geometry.base.units import ACCELERATION, AREA, LENGTH, NUMBER, SPEED, TIME, VOLUME
from geometry.scene.scene import FRAMES, Handle, length_handle
from synthesis.core.design import Design, Figure
from synthesis.core.inputs import Inputs
from synthesis.core.proportion import Size, out_of_scale
from synthesis.elements.torus_seal.plots import seal_plots, turn_table
from synthesis.elements.torus_seal.rolling import Run, Torus
from synthesis.elements.torus_seal.scene import seal_scene
from synthesis.elements.torus_seal.section import Layout

_STRAINS = (0.01, 9.0)
"""The least and the greatest hoop strain that is worked out."""
_RODS = (1e-3, 2.0)
_LONGEST = 20.0
_MOST_TURNS = 5
_SLACK = 1e-4
"""A limit may be missed by this share, as it is by a size shown in inches and typed back."""


class Mode(StrEnum):
    SYNTHESIS = "synthesis"
    ANALYSIS = "analysis"


class TorusSealInputs(Inputs):
    mode: Annotated[
        Mode,
        Choice(
            "Mode",
            "Synthesis sizes the seal and its housing for a stroke. Analysis follows a seal of a "
            "given length.",
            Mode,
        ),
    ] = Mode.SYNTHESIS
    rod_diameter: Annotated[
        float,
        Number("Rod diameter", "The seal's inner diameter too.", LENGTH, *_RODS, section="Sizes"),
    ] = 0.08
    bore_diameter: Annotated[
        float | None,
        Number(
            "Bore diameter",
            "The seal's outer diameter too. Auto takes the widest that the allowed strain permits.",
            LENGTH,
            _RODS[0],
            _RODS[1] * (1 + _STRAINS[1]),
            auto=True,
        ),
    ] = None
    max_strain: Annotated[
        float,
        Number(
            "Allowed strain",
            "How far the skin may stretch as it rolls from the rod out to the bore. 0.5 is 50%.",
            NUMBER,
            2 * _STRAINS[0],  # clear of the least, so that a rounded bore can meet both limits
            _STRAINS[1],
        ),
    ] = 0.75
    length: Annotated[
        float,
        Number("Seal length", "From tip to tip.", LENGTH, 1e-4, _LONGEST, when=Mode.ANALYSIS),
    ] = 0.236
    grip_width: Annotated[
        float,
        Number(
            "Grip width",
            "The width of skin that never leaves the rod, and of that which never leaves the "
            "bore. The seal can be fastened there.",
            LENGTH,
            0.0,
            1.0,
            when=Mode.SYNTHESIS,
        ),
    ] = 0.01
    rod_speed: Annotated[
        float,
        Number("Rod speed", "The seal moves at half of it.", SPEED, 1e-5, 100.0, section="Motion"),
    ] = 0.06
    stroke: Annotated[
        float,
        Number("Stroke", "The rod's, one way.", LENGTH, 1e-4, _LONGEST, when=Mode.SYNTHESIS),
    ] = 0.2
    travel: Annotated[
        float | None,
        Number(
            "Rod travel",
            "A stroke to run out and back. Auto runs one way, through one whole turn of the skin.",
            LENGTH,
            1e-4,
            200.0,
            when=Mode.ANALYSIS,
            auto=True,
        ),
    ] = None
    point_start: Annotated[
        float,
        Number(
            "Marked point",
            "Where P starts, as a share of the way round the section. At 0 it is leaving the "
            "bore, and at 0.5 the rod.",
            NUMBER,
            0.0,
            1.0,
        ),
    ] = 0.0


def _bore(inputs: TorusSealInputs) -> float:
    rod, bore = inputs.rod_diameter, inputs.bore_diameter
    if bore is None:
        return rod * (1 + inputs.max_strain)
    least, most = (1 + strain for strain in _STRAINS)
    shown = Message("a rod of {} in a bore of {}", LENGTH.amount(rod), LENGTH.amount(bore))
    if bore < rod * least * (1 - _SLACK):
        thinner = Message(", or {rod_diameter} at most {}", LENGTH.at_most(bore / least))
        raise InputError.of(
            ("bore_diameter", "rod_diameter"),
            Message(
                "{} leaves no room for the seal. Make {bore_diameter} at least {}{}.",
                shown,
                LENGTH.at_least(rod * least),
                thinner if bore / least >= _RODS[0] else "",
            ),
        )
    if inputs.mode is Mode.SYNTHESIS and _overstrains(inputs, bore):
        raise NoSolutionError.of(("bore_diameter", "max_strain"), _strain_advice(inputs, bore))
    if bore > rod * most * (1 + _SLACK):
        raise InputError.of(
            ("bore_diameter", "rod_diameter"),
            Message(
                "{} would stretch the skin to more than {:g} times its width. Make "
                "{bore_diameter} at most {}.",
                shown,
                most,
                LENGTH.at_most(rod * most),
            ),
        )
    return bore


def _overstrains(inputs: TorusSealInputs, bore: float) -> bool:
    return bore > inputs.rod_diameter * (1 + inputs.max_strain) * (1 + _SLACK)


def _strain_advice(inputs: TorusSealInputs, bore: float) -> str:
    rod, allowed = inputs.rod_diameter, inputs.max_strain
    strain = bore / rod - 1
    softer = (
        Message(", or {max_strain} at least {}", NUMBER.at_least(strain))
        if strain <= _STRAINS[1]
        else ""
    )
    return Message(
        "the skin's hoop strain is {}, over the {} allowed. Make {bore_diameter} at most {}{}.",
        NUMBER.at_least(strain),
        NUMBER.show(allowed),
        LENGTH.at_most(rod * (1 + allowed)),
        softer,
    )


def _torus(inputs: TorusSealInputs) -> Torus:
    rod, bore = inputs.rod_diameter, _bore(inputs)
    if inputs.mode is Mode.SYNTHESIS:
        # Each run sheds half a stroke of skin, and the grip is what is left of it.
        return Torus(rod, bore, inputs.stroke / 2 + inputs.grip_width)
    gap = (bore - rod) / 2
    straight = inputs.length - gap
    if straight < -_SLACK * gap:
        raise InputError.of(
            ("length", "bore_diameter"),
            "a seal cannot be shorter than its section is thick, which is half the difference of "
            "the diameters. Make length at least " + LENGTH.at_least(gap) + ".",
        )
    # A run too short for a CAD program to hold is left out, and the section is a circle.
    return Torus(rod, bore, straight if straight > max(1e-6 * gap, 1e-8) else 0.0)


def _run(inputs: TorusSealInputs, torus: Torus) -> Run:
    turn = 2 * torus.perimeter
    stroke = inputs.stroke if inputs.mode is Mode.SYNTHESIS else inputs.travel
    start = inputs.point_start % 1 * torus.perimeter
    if stroke is None:
        return Run(torus, turn, inputs.rod_speed, start)
    if stroke > _MOST_TURNS * turn * (1 + _SLACK):
        raise InputError.of(
            "travel",
            f"the skin would turn more than {_MOST_TURNS} times, which is too often to follow. "
            "Make travel at most " + LENGTH.at_most(_MOST_TURNS * turn) + ".",
        )
    return Run(torus, stroke, inputs.rod_speed, start, returns=True)


def _handles(inputs: TorusSealInputs, layout: Layout) -> list[Handle]:
    torus, run = layout.torus, layout.run
    tail, mouth = layout.rod_tail, complex(run.housing_length)
    rim = mouth + 0.5j * torus.bore
    handles = [length_handle("rod_diameter", torus.rod, tail, tail + 0.5j * torus.rod, 2)]
    if inputs.bore_diameter is None:
        handles.append(length_handle("max_strain", inputs.max_strain, mouth, rim, 2 / torus.rod))
    else:
        handles.append(length_handle("bore_diameter", torus.bore, mouth, rim, 2))
    if inputs.mode is Mode.SYNTHESIS:
        # The housing grows by half the stroke for the seal, and by half for its travel.
        foot = -1j * layout.flange_radius
        return [*handles, length_handle("stroke", run.stroke, foot, foot + mouth)]
    tip = layout.seal_tail + 1j * torus.mean_radius
    return [*handles, length_handle("length", inputs.length, tip, tip + torus.length)]


def _warnings(inputs: TorusSealInputs, run: Run) -> list[str]:
    torus, warnings = run.torus, []
    if _overstrains(inputs, torus.bore):
        warnings.append("At the bore " + _strain_advice(inputs, torus.bore))
    if inputs.bore_diameter is None:
        sizes = Size("the bore", torus.bore), Size("the rod", torus.rod)
        warnings += out_of_scale(
            *sizes, 5, Message("Give a {bore_diameter}, or a lower {max_strain}.")
        )
    if run.returns and run.stroke > 2 * torus.straight + 2 * _SLACK * torus.length:
        warnings.append(
            "No part of the skin stays on the rod or on the bore through this travel, so the seal "
            "cannot be fastened and may creep. That needs a length of more than "
            + LENGTH.at_least(run.stroke / 2 + 2 * torus.radius)
            + "."
        )
    return warnings


def _figures(layout: Layout) -> dict[str, Figure]:
    torus, run = layout.torus, layout.run
    v = run.rod_speed / 2
    return {
        "length": Figure("Seal length", torus.length, LENGTH),
        "housing_length": Figure("Housing length", run.housing_length, LENGTH),
        "rod_length": Figure("Rod length", layout.rod_length, LENGTH),
        "bore_diameter": Figure("Bore diameter", torus.bore, LENGTH),
        "section_radius": Figure("Section radius", torus.radius, LENGTH),
        "advance": Figure("Tube length for the skin", torus.perimeter, LENGTH),
        "hoop_strain": Figure("Hoop strain", torus.hoop_strain),
        "stroke": Figure("Rod stroke", run.stroke, LENGTH),
        "fastened_stroke": Figure("Most stroke if fastened", 2 * torus.straight, LENGTH),
        "stroke_time": Figure("Stroke time", run.stroke_time, TIME),
        "seal_speed": Figure("Seal speed", v, SPEED),
        "peak_acceleration": Figure("Skin acceleration", v**2 / torus.radius, ACCELERATION),
        "cycle_time": Figure("Time of a whole turn", torus.perimeter / v, TIME),
        "end_time": Figure("Time round one end", torus.end / v, TIME),
        "run_time": Figure("Time on rod or bore", torus.straight / v, TIME),
        "volume": Figure("Volume", torus.volume, VOLUME),
        "skin_area": Figure("Skin area", math.tau * torus.mean_radius * torus.perimeter, AREA),
        "piston_area": Figure("Piston area", math.pi / 8 * (torus.rod**2 + torus.bore**2), AREA),
    }


def design(inputs: TorusSealInputs) -> Design:
    torus = _torus(inputs)
    run = _run(inputs, torus)
    layout = Layout.of(run, FRAMES)
    turn = Run(torus, 2 * torus.perimeter, inputs.rod_speed)
    return Design(
        figures=_figures(layout),
        scene=seal_scene(layout, _handles(inputs, layout)),
        plots=seal_plots(run, layout.motion, turn),
        warnings=tuple(_warnings(inputs, run)),
        chosen={"bore_diameter": torus.bore, "travel": turn.stroke},
        tables={"turn": turn_table(turn)},
    )
