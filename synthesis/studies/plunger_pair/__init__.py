"""The oil film between a pump's plunger and its bore (Tokar and Oganesyan, 1974)."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import numpy as np

from geometry.errors import InputError, NoSolutionError
from geometry.units import (
    ANGLE,
    DAMPING,
    FINE_LENGTH,
    FORCE,
    LENGTH,
    POWER,
    SHARE,
    SPEED,
    TORQUE,
    plain,
)
from synthesis import progress
from synthesis.design import Design, Figure
from synthesis.studies.magnifying import magnification_figure
from synthesis.studies.plunger_pair import printed
from synthesis.studies.plunger_pair.film import Grid, Unsettled
from synthesis.studies.plunger_pair.inputs import FLOATING, Mode, PlungerPairInputs
from synthesis.studies.plunger_pair.orbit import MOST_FILMS, Contact, Floating, Loading
from synthesis.studies.plunger_pair.pair import History, Pair, Snapshot, State
from synthesis.studies.plunger_pair.plots import FLOW, pair_plots, pair_tables
from synthesis.studies.plunger_pair.scene import Layout
from synthesis.studies.quantities import PRESSURE

_STEPS = 60
"""Frames in one stroke."""
_SLENDERNESS = (0.5, 40.0)
_THINNEST = 0.01
"""A film below this share of the clearance is beyond any grid, and counts as contact."""
_TRIAL_FILMS = 400
"""A remedy that takes longer than this to settle is too near to failing to suggest."""
_ENDS = ("open end", "chamber end")


def _pair(inputs: PlungerPairInputs) -> Pair:
    radius = inputs.diameter / 2
    shortest, longest = (radius * ratio for ratio in _SLENDERNESS)
    if not shortest * (1 - 1e-9) <= inputs.guided_length <= longest * (1 + 1e-9):
        raise InputError(
            "guided_length: the guide must be from a quarter of a diameter to 20 diameters long. "
            f"Make guided_length from {LENGTH.at_least(max(shortest, 1e-3))} to "
            f"{LENGTH.at_most(min(longest, 1.0))}.",
            "guided_length",
            "diameter",
        )
    if inputs.clearance <= inputs.min_film * (1 + 1e-6):
        raise InputError(
            "clearance: even a centred plunger touches its bore, as the clearance is no more than "
            "the allowable film. Make clearance at least "
            f"{FINE_LENGTH.at_least(1.01 * inputs.min_film)}.",
            "clearance",
            "min_film",
        )
    if inputs.mode in FLOATING and inputs.overhang < -inputs.guided_length * (1 + 1e-9):
        raise InputError(
            "overhang: the side force would act inside the chamber. Make overhang at least "
            f"{LENGTH.at_least(-inputs.guided_length)}.",
            "overhang",
            "guided_length",
        )
    return Pair(
        radius,
        inputs.guided_length,
        inputs.clearance,
        inputs.taper,
        inputs.stroke,
        inputs.speed,
        inputs.viscosity,
        inputs.pressure,
    )


def _least_film(inputs: PlungerPairInputs) -> float:
    return max(inputs.min_film, _THINNEST * inputs.clearance)


def _held(inputs: PlungerPairInputs, pair: Pair, grid: Grid) -> State:
    if inputs.mode is Mode.CENTRED:
        return pair.held(grid, np.zeros(2))
    offsets = {"open_offset": inputs.open_offset, "chamber_offset": inputs.chamber_offset}
    for (name, offset), end, extra in zip(offsets.items(), _ENDS, (0, pair.taper), strict=True):
        room = pair.clearance + extra - _least_film(inputs)
        if abs(offset) > room * (1 + 1e-9):
            most = FINE_LENGTH.at_most(room)
            raise NoSolutionError(
                f"{name}: the plunger touches its bore at the {end}, where it leaves less than "
                f"the allowable film. Make {name} from -{most} to {most}.",
                name,
                "clearance",
            )
    return pair.held(grid, np.array([*offsets.values()]) / pair.clearance)


def _floated(
    inputs: PlungerPairInputs, working: Callable[[], None], most_films: int = MOST_FILMS
) -> State:
    pair = _pair(inputs)
    lever = inputs.overhang / pair.length
    floating = Floating(
        pair.grid(inputs.cells_around, inputs.cells_along),
        pair.chamber,
        pair.stroke / 2 / pair.radius,
        inputs.side_force / pair.force_unit * np.array([1 + lever, -lever]),
        inputs.loading,
        _least_film(inputs) / pair.clearance,
        working,
        most_films,
    )
    if not inputs.side_force:
        return pair.held(floating.grid, np.zeros(2))
    running = inputs.mode is Mode.RUNNING
    course = floating.orbit() if running else floating.stroke(np.zeros(2), delivering=True)
    return lambda angle, delivering: (
        ends := course(angle),
        *floating.state(angle, ends, delivering),
    )


def _trials(inputs: PlungerPairInputs, cycle: float) -> Iterator[dict[str, str]]:
    """Changes that may keep a plunger clear, if it failed in this cycle."""
    if inputs.mode is Mode.RUNNING and inputs.taper < inputs.clearance / 4:
        yield {"taper": FINE_LENGTH.show(inputs.clearance / 3, digits=2)}
    if inputs.mode is Mode.RUNNING and inputs.loading is Loading.DELIVERY:
        return  # less force only slows the creep
    for share in (2, 10) if cycle > 1 else (4, 100):
        yield {"side_force": FORCE.show(inputs.side_force / share, digits=2)}


def _remedy(
    inputs: PlungerPairInputs, cycle: float, working: Callable[[], None]
) -> tuple[str, str]:
    """An input and a value of it that has been tried. Without a side force nothing moves."""
    for trial in _trials(inputs, cycle):
        with suppress(Contact, Unsettled):
            _floated(inputs.changed(trial), working, _TRIAL_FILMS)
            return trial.popitem()
    return "side_force", FORCE.show(0)


@contextmanager
def _explaining(inputs: PlungerPairInputs, working: Callable[[], None]) -> Iterator[None]:
    """Turns a floating plunger's failure into a refusal."""
    try:
        yield
        return
    except Contact as contact:
        cycle = float(plain(contact.cycle, 2))
        when = f"after about {cycle:.0f} cycles"
        if cycle == 1:
            when = f"{ANGLE.show(contact.angle, digits=3)} into the first cycle"
        fault = (
            f"the plunger touches its bore at the {_ENDS[contact.end]} {when}, where the film "
            f"falls below {FINE_LENGTH.show(_least_film(inputs), digits=3)}"
        )
        if cycle > 1 and inputs.loading is Loading.DELIVERY:
            fault += ". A force that never reverses makes it creep to the wall"
    except Unsettled:
        cycle, fault = math.inf, "the plunger wanders in its bore, and no steady motion was found"
    name, value = _remedy(inputs, cycle, working)
    raise NoSolutionError(f"{name}: {fault}. It runs clear with {name} at {value}.", name)


def _reporter() -> Callable[[], None]:
    """The amount of work is not known ahead, so the share only nears 1."""
    calls = 0

    def working() -> None:
        nonlocal calls
        calls += 1
        progress.report(calls / (calls + 300))

    return working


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
        outward = float(np.mean(np.maximum(history.leakage, 0) * history.delivering))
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
    pair, working = _pair(inputs), _reporter()
    returns = inputs.mode is not Mode.FIRST_STROKE
    if not returns and inputs.shown_angle > math.pi * (1 + 1e-9):
        raise InputError(
            "shown_angle: the first stroke ends at 180°. Make shown_angle at most 180°.",
            "shown_angle",
        )
    grid = pair.grid(inputs.cells_around, inputs.cells_along)
    with _explaining(inputs, working):
        state = _floated(inputs, working) if inputs.mode in FLOATING else _held(inputs, pair, grid)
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
