"""The fault frequencies of a rolling bearing, and the shaft speeds at which they meet resonances.

After Danylchenko and Petryshyn, with the cage slip of Drach, Royzman, Tkachuk and Goroshko.
"""

import math
from dataclasses import replace
from enum import StrEnum
from typing import Annotated

from geometry.base.errors import InputError
from geometry.base.fields import Choice, Number, Numbers, Whole
from geometry.base.messages import Message, named
from geometry.base.units import ANGLE, FREQUENCY, LENGTH, NUMBER, RPM, SHAFT_SPEED
from synthesis.core.design import Design, Figure
from synthesis.core.inputs import Inputs
from synthesis.studies.bearing_frequencies.kinematics import FAULTS, Bearing
from synthesis.studies.bearing_frequencies.plots import bearing_plots, bearing_tables
from synthesis.studies.bearing_frequencies.scene import bearing_scene

_SLIPS = (-0.2, 0.95)
_MOST_RESONANCES = 8
_MOST_WARNINGS = 4
_SLACK = 1e-9


class Cage(StrEnum):
    GIVEN_SLIP = "given-slip"
    MEASURED = "measured"


class BearingInputs(Inputs):
    ball_count: Annotated[int, Whole("Balls", "In one row.", 3, 60, section="Bearing")] = 9
    ball_diameter: Annotated[
        float, Number("Ball diameter", "Or a roller's mean diameter.", LENGTH, 5e-4, 0.2)
    ] = 6.747e-3
    pitch_diameter: Annotated[
        float, Number("Pitch diameter", "Through the balls' centres.", LENGTH, 2e-3, 5.0)
    ] = 0.0285
    contact_angle: Annotated[
        float, Number("Contact angle", "0 in a radial bearing.", ANGLE, 0.0, math.pi / 2)
    ] = 0.0
    speed: Annotated[
        float,
        Number(
            "Shaft speed",
            "Of the inner ring. The outer stands still.",
            SHAFT_SPEED,
            RPM,
            200_000 * RPM,
            section="Running",
        ),
    ] = 800 * RPM
    cage: Annotated[
        Cage, Choice("Cage", "Give its slip, or find that from its measured speed.", Cage)
    ] = Cage.GIVEN_SLIP
    slip: Annotated[
        float,
        Number(
            "Cage slip",
            "The share by which the cage lags pure rolling. 0.1 is 10%.",
            NUMBER,
            *_SLIPS,
            when=Cage.GIVEN_SLIP,
        ),
    ] = 0.0
    cage_speed: Annotated[
        float,
        Number(
            "Cage speed",
            "As measured at this shaft speed.",
            SHAFT_SPEED,
            0.001 * RPM,
            120_000 * RPM,
            when=Cage.MEASURED,
        ),
    ] = 290 * RPM
    resonances: Annotated[
        tuple[float, ...],
        Numbers(
            "Resonances",
            "Of the machine or test frame. The figures give the speeds that meet the first.",
            FREQUENCY,
            0.1,
            1e5,
            None,
            section="Resonance",
        ),
    ] = (33.0,)
    harmonics: Annotated[
        int, Whole("Harmonics", "How many multiples of each frequency to list and check.", 1, 10)
    ] = 3
    min_separation: Annotated[
        float,
        Number(
            "Separation wanted",
            "A line within this share of a resonance is warned of.",
            NUMBER,
            0.0,
            0.5,
        ),
    ] = 0.03


def _bearing(inputs: BearingInputs) -> Bearing:
    count, ball, pitch = inputs.ball_count, inputs.ball_diameter, inputs.pitch_diameter
    room = math.sin(math.pi / count)
    if ball > pitch * room * (1 + _SLACK):
        smaller = Message(", or {ball_diameter} at most {}", LENGTH.at_most(pitch * room))
        raise InputError.of(
            ("pitch_diameter", "ball_diameter", "ball_count"),
            Message(
                "{} balls of {} would overlap. Make {pitch_diameter} at least {}{}.",
                count,
                LENGTH.amount(ball),
                LENGTH.at_least(ball / room),
                smaller if pitch * room >= 0.0005 else "",
            ),
        )
    bearing = Bearing(count, ball, pitch, inputs.contact_angle)
    if inputs.cage is Cage.GIVEN_SLIP:
        return replace(bearing, slip=inputs.slip)
    rolling = bearing.rolling_order * inputs.speed
    slip = 1 - inputs.cage_speed / rolling
    if not _SLIPS[0] - _SLACK <= slip <= _SLIPS[1] + _SLACK:
        most, least = (rolling * (1 - limit) for limit in _SLIPS)
        raise InputError.of(
            ("cage_speed", "speed"),
            f"pure rolling gives {SHAFT_SPEED.show(rolling, digits=4)}, and slip cannot explain "
            "a reading so far from that. Make "
            + named("cage_speed")
            + f" from {SHAFT_SPEED.at_least(least)} to {SHAFT_SPEED.at_most(most)}.",
        )
    return replace(bearing, slip=slip)


def _nearness(inputs: BearingInputs, bearing: Bearing) -> list[tuple[float, str, float, float]]:
    """Each line's share off each resonance, name, frequency and that resonance, nearest first."""
    orders = {"shaft speed": 1.0} | {FAULTS[k]: order for k, order in bearing.orders.items()}
    lines = {
        f"{n} × {name}": n * order * inputs.speed / math.tau
        for name, order in orders.items()
        for n in range(1, inputs.harmonics + 1)
    }
    return sorted(
        (abs(line / resonance - 1), name, line, resonance)
        for name, line in lines.items()
        for resonance in set(inputs.resonances)
    )


def _warnings(inputs: BearingInputs, bearing: Bearing) -> list[str]:
    warnings = [
        f"The line {name}, at {FREQUENCY.show(line, digits=4)}, meets the resonance at "
        f"{FREQUENCY.show(resonance, digits=4)}."
        for share, name, line, resonance in _nearness(inputs, bearing)
        if share <= inputs.min_separation + _SLACK
    ]
    if (more := len(warnings) - _MOST_WARNINGS) > 1:
        warnings[_MOST_WARNINGS:] = [f"{more} more lines are as near to a resonance."]
    if bearing.slip < -1e-4:
        warnings.append(
            "The cage runs ahead of pure rolling. The contact angle under load may be larger than "
            "the one given."
        )
    return warnings


def _figures(inputs: BearingInputs, bearing: Bearing) -> dict[str, Figure]:
    speed, orders = inputs.speed, bearing.orders
    hertz, meeting = speed / math.tau, math.tau * inputs.resonances[0]
    figures = {"shaft_frequency": Figure("Shaft, 1×", hertz, FREQUENCY)}
    for name, order in orders.items():
        label = f"{name.replace('_', ' ').capitalize()}, {FAULTS[name]}"
        figures[f"{name}_frequency"] = Figure(label, order * hertz, FREQUENCY)
    defect = 2 * orders["ball_spin"] * hertz
    figures |= {
        "ball_defect_frequency": Figure("Ball defect, 2 × BSF", defect, FREQUENCY),
        "cage_speed": Figure("Cage speed", orders["cage"] * speed, SHAFT_SPEED),
        "rolling_cage_speed": Figure(
            "Cage speed, no slip", bearing.rolling_order * speed, SHAFT_SPEED
        ),
        "slip": Figure("Cage slip", bearing.slip),
        "separation": Figure("Least separation", _nearness(inputs, bearing)[0][0]),
    }
    figures |= {f"{k}_order": Figure(f"{FAULTS[k]} order", order) for k, order in orders.items()}
    for n in (1, 2, 3):
        figures[f"shaft_{n}x_meets"] = Figure(f"{n}× resonates at", meeting / n, SHAFT_SPEED)
    for name, order in orders.items():
        label = f"{FAULTS[name]} resonates at"
        figures[f"{name}_meets"] = Figure(label, meeting / order, SHAFT_SPEED)
    return figures


def design(inputs: BearingInputs) -> Design:
    if not 1 <= len(inputs.resonances) <= _MOST_RESONANCES:
        raise InputError.of("resonances", f"give 1 to {_MOST_RESONANCES} values.")
    bearing = _bearing(inputs)
    running = bearing, inputs.speed, inputs.resonances, inputs.harmonics
    return Design(
        figures=_figures(inputs, bearing),
        scene=bearing_scene(bearing, inputs.speed),
        plots=bearing_plots(*running),
        warnings=tuple(_warnings(inputs, bearing)),
        tables=bearing_tables(*running),
    )
