"""The pressure unrolled, the cycle, and what other clearances would give."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from geometry.base.arrays import Floats
from geometry.base.units import ANGLE, FINE_LENGTH, INCH, LENGTH, POWER, Quantity, Unit
from geometry.scene.scene import Column
from synthesis.core.curves import dot, limit_line
from synthesis.core.design import Axis, Contours, Curve, Plot
from synthesis.studies.plunger_pair import printed
from synthesis.studies.plunger_pair.film import Film
from synthesis.studies.plunger_pair.pair import History, Pair, Snapshot
from synthesis.studies.quantities import PRESSURE

FLOW = Quantity("flow", "m^3/s", Unit("cm^3/s", 1e-6), Unit("in^3/s", INCH**3))

_CRANK = Axis("Crank angle", ANGLE)
_CLEARANCE = Axis("Radial clearance", FINE_LENGTH)
_ALONG = Axis("From open end", LENGTH)
_FILM = Axis("Film", FINE_LENGTH)
_LEAKAGE = Axis("Leakage", FLOW)
_FRICTION = Axis("Loss", POWER)
_PRESSURE = Axis("Pressure", PRESSURE)


def _pressures(snapshot: Snapshot) -> Iterator[Plot]:
    x, half = snapshot.x, snapshot.pressure.T
    around = np.concatenate([-snapshot.around[:0:-1], snapshot.around])
    field = np.vstack([half[:0:-1], half])
    uneven = field - half[1:-1].mean(axis=0)
    for title, values in (
        (f"At {ANGLE.show(snapshot.angle, digits=3)}", field),
        ("Uneven part", uneven),
    ):
        # The contours of a level field would draw its rounding errors.
        if np.ptp(values) > 1e-6 * field.max() + 1e-3:
            contours = Contours(x, around, values, _PRESSURE)
            yield Plot("Pressure", title, _ALONG, Axis("From top", ANGLE), (), contours=contours)
    sides = (Curve("top", x, half[0], False), Curve("bottom", x, half[-1], False))
    yield Plot("Pressure", "Along the guide", _ALONG, _PRESSURE, sides)


def _cycle(history: History, allowable: float) -> Iterator[Plot]:
    angles = history.angles

    def ends(values: Floats) -> tuple[Curve, ...]:
        return Curve("open", angles, values[:, 0]), Curve("chamber", angles, values[:, 1])

    yield Plot("Film", "End offsets", _CRANK, Axis("Offset", FINE_LENGTH), ends(history.offsets))
    yield Plot(
        "Film",
        "Least film",
        _CRANK,
        _FILM,
        (*ends(history.films), limit_line("allowable", angles, allowable)),
    )
    yield Plot("Losses", "Leakage", _CRANK, _LEAKAGE, (Curve("", angles, history.leakage),))
    yield Plot("Losses", "Friction", _CRANK, _FRICTION, (Curve("", angles, history.friction),))


def _centred_means(pair: Pair) -> tuple[float, float]:
    """Over a cycle. The flow is linear in the speed, and the friction loss quadratic."""
    film = Film(pair.grid(2, 48), np.zeros(2))
    pressed, sliding = np.array([pair.chamber, 0, 0, 0]), np.array([0.0, 1, 0, 0])
    shear = pair.losses(film, sliding)[1]
    pushed = pair.losses(film, pressed + sliding)[1] - shear
    return pair.losses(film, pressed)[0] / 2, shear / 2 + pushed / math.pi


def _by_clearance(pair: Pair, history: History) -> Iterator[Plot]:
    clearances = pair.clearance * np.geomspace(0.5, 2, 13)
    flow, power = np.array([_centred_means(replace(pair, clearance=c)) for c in clearances]).T
    for title, axis, centred, own in (
        ("Mean leakage", _LEAKAGE, flow, history.leakage.mean()),
        ("Mean friction", _FRICTION, power, history.friction.mean()),
    ):
        curves = [Curve("centred", clearances, centred, False)]
        if history.returns:
            curves.append(dot("this design", pair.clearance, own))
        yield Plot("Clearance", title, _CLEARANCE, axis, tuple(curves), pair.clearance)


def _by_table(pair: Pair, allowable: float) -> Iterator[Plot]:
    if not printed.reading(pair):
        return
    numbers = np.arange(printed.PRESSURES[0], printed.PRESSURES[-1] + 1, 5)
    clearances = pair.clearance * np.sqrt(numbers / pair.chamber)
    film, flow, power = np.array(
        [printed.reading(replace(pair, clearance=c)) for c in clearances]
    ).T
    for title, axis, values, more in (
        ("Table: film", _FILM, film, (limit_line("allowable", clearances, allowable),)),
        ("Table: leakage", _LEAKAGE, flow, ()),
        ("Table: friction", _FRICTION, power, ()),
    ):
        curves = (Curve("", clearances, values, False), *more)
        yield Plot("Printed table", title, _CLEARANCE, axis, curves, pair.clearance)


def pair_plots(
    pair: Pair, history: History, snapshot: Snapshot, allowable: float
) -> tuple[Plot, ...]:
    return (
        *_pressures(snapshot),
        *_cycle(history, allowable),
        *_by_clearance(pair, history),
        *_by_table(pair, allowable),
    )


def history_columns(history: History) -> tuple[Column, ...]:
    return (
        Column("crank angle", ANGLE, history.angles),
        Column("open offset", FINE_LENGTH, history.offsets[:, 0]),
        Column("chamber offset", FINE_LENGTH, history.offsets[:, 1]),
        Column("least film", FINE_LENGTH, history.films.min(axis=1)),
        Column("leakage", FLOW, history.leakage),
        Column("friction loss", POWER, history.friction),
    )


def pair_tables(snapshot: Snapshot) -> dict[str, tuple[Column, ...]]:
    around, x = np.meshgrid(snapshot.around[1:-1], snapshot.x)
    return {
        "pressure": (
            Column("from open end", LENGTH, x.ravel()),
            Column("from top", ANGLE, around.ravel()),
            Column("pressure", PRESSURE, snapshot.pressure[:, 1:-1].ravel()),
        )
    }
