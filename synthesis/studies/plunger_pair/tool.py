"""The oil film between a pump's plunger and its bore (Tokar and Oganesyan, 1974)."""

import math
from collections.abc import Iterator

import numpy as np

from geometry.base.errors import InputError
from geometry.base.messages import Message
from geometry.base.numbers import plain
from geometry.base.units import DAMPING, FINE_LENGTH, FORCE, POWER, SHARE, SPEED, TORQUE
from geometry.numerics.sampling import crossings
from synthesis.core.design import Design, Figure
from synthesis.studies.magnification import magnification_figure
from synthesis.studies.plunger_pair import printed
from synthesis.studies.plunger_pair.inputs import FLOATING, Mode, PlungerPairInputs
from synthesis.studies.plunger_pair.pair import History, Pair, Snapshot, State
from synthesis.studies.plunger_pair.plots import FLOW, pair_plots, pair_tables
from synthesis.studies.plunger_pair.position import (
    checked_pair,
    explaining,
    floated,
    held,
    reporter,
)
from synthesis.studies.plunger_pair.scene import Layout
from synthesis.studies.quantities import PRESSURE

_STEPS = 60
"""Frames in one stroke."""


def _delivery_leakage(pair: Pair, state: State, history: History) -> float:
    """The outward flow in delivery, as a mean over the cycle. It may reverse between frames."""
    from scipy.interpolate import CubicSpline

    last = pair.losses(*state(math.pi, True)[1:])[0]
    flows = np.append(history.leakage[:_STEPS], last)
    spline = CubicSpline(np.linspace(0, 0.5, _STEPS + 1), flows)
    bounds = np.concatenate([[0], crossings(spline, spline.x), [0.5]])
    return float(np.maximum(np.diff(spline.antiderivative()(bounds)), 0).sum())


def _figures(mode: Mode, pair: Pair, state: State, history: History) -> dict[str, Figure]:
    _, film, causes = state(math.pi / 2, True)
    leakage, friction = pair.losses(film, causes)
    films = history.films.min(axis=0)
    figures = {
        "min_film": Figure("Least film", films.min(), FINE_LENGTH),
        "open_film": Figure("Film at open end", films[0], FINE_LENGTH),
        "chamber_film": Figure("Film at chamber end", films[1], FINE_LENGTH),
    }
    if history.returns:
        outward = _delivery_leakage(pair, state, history)
        swept = pair.radius**2 * pair.peak_speed
        figures |= {
            "leakage": Figure("Mean leakage", history.leakage.mean(), FLOW),
            "leakage_share": Figure(
                "Leakage over swept flow", history.leakage.mean() / swept, SHARE
            ),
            "delivery_leakage": Figure("Leakage in delivery", outward, FLOW),
            "friction_loss": Figure("Mean friction loss", history.friction.mean(), POWER),
        }
    else:
        at_open, at_chamber = history.offsets[-1]
        figures |= {
            "final_open_offset": Figure("Final open end offset", at_open, FINE_LENGTH),
            "final_chamber_offset": Figure("Final chamber offset", at_chamber, FINE_LENGTH),
        }
    figures |= {
        "mid_leakage": Figure("Mid-stroke leakage", leakage, FLOW),
        "mid_friction_loss": Figure("Mid-stroke friction loss", friction, POWER),
        "peak_pressure": Figure("Peak film pressure", history.peak, PRESSURE),
    }
    if mode is Mode.HELD:
        support = film.support(causes) * pair.force_unit
        figures |= {
            "film_force": Figure("Film force", support.sum(), FORCE),
            "film_moment": Figure("Film moment", support[1] * pair.length, TORQUE),
        }
    if mode not in FLOATING:
        unit = pair.force_unit * pair.radius / (pair.clearance * pair.peak_speed)
        figures["squeeze_damping"] = Figure("Squeeze damping", film.damping * unit, DAMPING)
    return figures | {
        "peak_speed": Figure("Peak sliding speed", pair.peak_speed, SPEED),
        "pressure_number": Figure("Pressure number", pair.chamber),
    }


def _table_figures(pair: Pair) -> dict[str, Figure]:
    if not (reading := printed.reading(pair)):
        return {}
    return {
        "printed_film": Figure("Printed table: film", reading.film, FINE_LENGTH),
        "printed_leakage": Figure("Printed table: leakage", reading.leakage, FLOW),
        "printed_friction_loss": Figure("Printed table: friction", reading.friction, POWER),
    }


def _warnings(inputs: PlungerPairInputs, pair: Pair, history: History) -> Iterator[str]:
    if not (reading := printed.reading(pair)):
        yield (
            "The printed table is left out: it covers pressure numbers from 10 to 120 and guides "
            f"of 4 to 5.5 radii, and this pair has {plain(pair.chamber, 4)} and "
            f"{plain(pair.slenderness, 4)}."
        )
    elif reading.film < inputs.min_film:
        yield "By the printed table, the plunger of a type NR pump would touch this bore."
    if inputs.mode is Mode.RUNNING and not inputs.side_force:
        yield "With no side force the plunger stays centred, though a small one may upset it."
    # The film doubles within this share of the length from its thinnest end.
    tilt = np.abs(history.offsets[:, 1] - history.offsets[:, 0]) + pair.taper
    steep = (tilt / history.films.min(axis=1)).max()
    narrow = math.sqrt((np.abs(history.offsets) / history.films).max())
    if inputs.cells_along < 3 * steep or inputs.cells_around < 4 * narrow:
        yield "The film changes sharply within a few cells. Check the figures on a finer grid."
    if pair.clearance + pair.taper > 0.02 * pair.radius:
        yield "The clearance is over 2% of the radius, which is wide for a thin-film model."


def design(inputs: PlungerPairInputs) -> Design:
    pair, working = checked_pair(inputs), reporter()
    returns = inputs.mode is not Mode.FIRST_STROKE
    if not returns and inputs.shown_angle > math.pi * (1 + 1e-9):
        raise InputError.of(
            "shown_angle",
            Message("the first stroke ends at 180°. Make {shown_angle} at most 180°."),
        )
    grid = pair.grid(inputs.cells_around, inputs.cells_along)
    with explaining(inputs, working):
        state = floated(inputs, working) if inputs.mode in FLOATING else held(inputs, pair, grid)
        history = History.of(pair, grid, state, _STEPS, working, returns=returns)
        snapshot = Snapshot.of(pair, state, inputs.shown_angle)
        figures = _figures(inputs.mode, pair, state, history)
    layout = Layout(inputs, pair, history)
    return Design(
        figures=figures | _table_figures(pair) | magnification_figure(layout.factor),
        scene=layout.scene(snapshot),
        plots=pair_plots(pair, history, snapshot, inputs.min_film),
        warnings=tuple(_warnings(inputs, pair, history)),
        tables=pair_tables(snapshot),
    )
