"""Where the plunger lies in its bore, held or afloat, and what to change if it touches."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import numpy as np

from geometry.base.errors import InputError, NoSolutionError
from geometry.base.messages import Message, named
from geometry.base.numbers import plain
from geometry.base.units import ANGLE, FINE_LENGTH, FORCE, LENGTH
from synthesis.core import progress
from synthesis.studies.plunger_pair.film import Grid, Unsettled
from synthesis.studies.plunger_pair.inputs import FLOATING, Mode, PlungerPairInputs
from synthesis.studies.plunger_pair.orbit import MOST_FILMS, Contact, Floating, Loading
from synthesis.studies.plunger_pair.pair import Pair, State

_SLENDERNESS = (0.5, 40.0)
_THINNEST = 0.01
"""A film below this share of the clearance is beyond any grid, and counts as contact."""
_TRIAL_FILMS = 400
"""A remedy that takes longer than this to settle is too near to failing to suggest."""
_ENDS = ("open end", "chamber end")


def checked_pair(inputs: PlungerPairInputs) -> Pair:
    radius = inputs.diameter / 2
    shortest, longest = (radius * ratio for ratio in _SLENDERNESS)
    if not shortest * (1 - 1e-9) <= inputs.guided_length <= longest * (1 + 1e-9):
        raise InputError.of(
            ("guided_length", "diameter"),
            Message(
                "the guide must be from a quarter of a diameter to 20 diameters long. Make "
                "{guided_length} from {} to {}.",
                LENGTH.at_least(max(shortest, 0.001)),
                LENGTH.at_most(min(longest, 1.0)),
            ),
        )
    if inputs.clearance <= inputs.min_film * (1 + 1e-6):
        raise InputError.of(
            ("clearance", "min_film"),
            "even a centred plunger touches its bore, as the clearance is no more than the "
            "allowable film. Make clearance at least "
            + FINE_LENGTH.at_least(1.01 * inputs.min_film)
            + ".",
        )
    if inputs.mode in FLOATING and inputs.overhang < -inputs.guided_length * (1 + 1e-9):
        raise InputError.of(
            ("overhang", "guided_length"),
            "the side force would act inside the chamber. Make overhang at least "
            + LENGTH.at_least(-inputs.guided_length)
            + ".",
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


def held(inputs: PlungerPairInputs, pair: Pair, grid: Grid) -> State:
    if inputs.mode is Mode.CENTRED:
        return pair.held(grid, np.zeros(2))
    offsets = {"open_offset": inputs.open_offset, "chamber_offset": inputs.chamber_offset}
    for (name, offset), end, extra in zip(offsets.items(), _ENDS, (0, pair.taper), strict=True):
        room = pair.clearance + extra - _least_film(inputs)
        if abs(offset) > room * (1 + 1e-9):
            least, most = FINE_LENGTH.at_least(-room), FINE_LENGTH.at_most(room)
            raise NoSolutionError.of(
                (name, "clearance"),
                f"the plunger touches its bore at the {end}, where it leaves less than the "
                "allowable film. Make " + named(name) + " from " + least + " to " + most + ".",
            )
    return pair.held(grid, np.array([*offsets.values()]) / pair.clearance)


def floated(
    inputs: PlungerPairInputs, working: Callable[[], None], most_films: int = MOST_FILMS
) -> State:
    pair = checked_pair(inputs)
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
        yield {"taper": FINE_LENGTH.amount(inputs.clearance / 3, 2)}
    if inputs.mode is Mode.RUNNING and inputs.loading is Loading.DELIVERY:
        return  # less force only slows the creep
    for share in (2, 10) if cycle > 1 else (4, 100):
        yield {"side_force": FORCE.amount(inputs.side_force / share, 2)}


def _remedy(
    inputs: PlungerPairInputs, cycle: float, working: Callable[[], None]
) -> tuple[str, str]:
    """An input and a value of it that has been tried. Without a side force nothing moves."""
    for trial in _trials(inputs, cycle):
        with suppress(Contact, Unsettled):
            floated(inputs.changed(trial), working, _TRIAL_FILMS)
            return trial.popitem()
    return "side_force", FORCE.amount(0)


@contextmanager
def explaining(inputs: PlungerPairInputs, working: Callable[[], None]) -> Iterator[None]:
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
            "falls below " + FINE_LENGTH.amount(_least_film(inputs), 3)
        )
        if cycle > 1 and inputs.loading is Loading.DELIVERY:
            fault += ". A force that never reverses makes it creep to the wall"
    except Unsettled:
        cycle, fault = math.inf, "the plunger wanders in its bore, and no steady motion was found"
    name, value = _remedy(inputs, cycle, working)
    raise NoSolutionError.of(
        name, Message("{}. It runs clear with {} at {}.", fault, named(name), value)
    )


def reporter() -> Callable[[], None]:
    """The amount of work is not known ahead, so the share only nears 1."""
    calls = 0

    def working() -> None:
        nonlocal calls
        calls += 1
        progress.report(calls / (calls + 300))

    return working
