"""A ring of liquid that cuts a rotor's unbalance (Drach, Royzman, Tkachuk and Goroshko)."""

import math
from dataclasses import replace

import numpy as np

from geometry.base.arrays import Floats
from geometry.base.errors import InputError, NoSolutionError
from geometry.base.messages import Message, named
from geometry.base.round_numbers import round_size
from geometry.base.units import ANGLE, GRAVITY, LENGTH, MASS, SHAFT_SPEED, SHARE, UNBALANCE, VOLUME
from synthesis.core.design import Design, Figure
from synthesis.studies.liquid_balancer.inputs import LEAST_VOLUME, SPEEDS, BalancerInputs, Model
from synthesis.studies.liquid_balancer.plots import speed_plots, speed_table
from synthesis.studies.liquid_balancer.rotor import (
    Balancer,
    ClosedRing,
    FullCapacity,
    Rotor,
    bands,
)
from synthesis.studies.liquid_balancer.scene import balancer_scene, room
from synthesis.studies.magnification import magnification, magnification_figure, stating


def _rpm(speed: float) -> str:
    return SHAFT_SPEED.show(speed, digits=4)


def _full_capacity(inputs: BalancerInputs, rotor: Rotor) -> FullCapacity:
    balancer = FullCapacity(rotor, inputs.capacity)
    if not balancer.holds(np.array([inputs.speed]))[0]:
        raise NoSolutionError.of(
            ("capacity", "model"),
            f"the full-capacity model does not hold at {_rpm(inputs.speed)}. The liquid "
            "outweighs the unbalance, and has no steady place on one side. Make capacity at "
            "most " + UNBALANCE.at_most(inputs.unbalance) + ", or use the closed-ring model.",
        )
    return balancer


def _closed_ring(inputs: BalancerInputs, rotor: Rotor) -> ClosedRing:
    ring = ClosedRing(rotor, inputs.ring_radius, inputs.ring_height, inputs.density, inputs.volume)
    speed = np.array([inputs.speed])
    if ring.holds(speed)[0]:
        return ring
    least, most = max(ring.least_volume(speed)[0], LEAST_VOLUME), ring.most_volume(speed)[0]
    failure = f"the closed-ring model does not hold at {_rpm(inputs.speed)}"
    if 1.005 * least < most:
        advice = Message("Make volume from {} to {}.", VOLUME.at_least(least), VOLUME.at_most(most))
        if inputs.volume >= (full := ring.added_mass / ring.density):
            held = VOLUME.amount(full, 4)
            raise InputError.of("volume", Message("the ring holds only {}. {}", held, advice))
        cause = "part of the wall runs dry" if inputs.volume < least else "liquid covers the floor"
        raise NoSolutionError.of(("volume", "speed"), f"{failure}, as {cause}. " + advice)
    slumps = 2 * GRAVITY * ring.height > (0.99 * inputs.speed * ring.radius) ** 2
    cause = "gravity pulls the liquid off the wall" if slumps else "the rotor whirls too widely"
    changes = _closing(ring, inputs.speed)
    cures = Message(" and ").join(named(name) + " " + value for name, value in changes.items())
    raise NoSolutionError.of(
        tuple(changes), f"{failure} with any volume, as {cause}. Make " + cures + "."
    )


def _closing(ring: ClosedRing, running: float) -> dict[str, str]:
    """Inputs that close a half-full ring: the nearest speed, with less unbalance if none will."""
    half, given = ring.added_mass / ring.density / 2, ring.rotor.unbalance
    speeds, unbalance = np.append(np.geomspace(*SPEEDS, 200), running), given
    while True:
        trial = replace(ring, rotor=replace(ring.rotor, unbalance=unbalance))
        working = speeds[trial.least_volume(speeds) < 0.9 * half]
        if len(working):
            break
        unbalance = round_size(unbalance / 2)
    nearest = working[np.argmin(np.abs(np.log(working / running)))]
    changes = {} if unbalance == given else {"unbalance": UNBALANCE.amount(unbalance)}
    changes |= {} if nearest == running else {"speed": _rpm(nearest)}
    return changes | {"volume": VOLUME.amount(half, 3)}


def _speeds(inputs: BalancerInputs, balancer: Balancer) -> Floats:
    """From well under the resonances to past them and the running speed, closer at each peak."""
    peaks = [inputs.critical_speed]
    if isinstance(balancer, ClosedRing):
        peaks.append(balancer.critical_speed)
    low, high = min(0.25 * peaks[-1], 0.8 * inputs.speed), max(4 * peaks[0], 1.5 * inputs.speed)
    near = np.outer(peaks, np.exp(inputs.damping_ratio * np.sinh(np.linspace(-3, 3, 61))))
    return np.unique(
        np.r_[np.geomspace(low, high, 300), near.ravel().clip(low, high), inputs.speed]
    )


def _in_words(ranges: list[tuple[float, float]], speeds: Floats) -> str:
    def words(low: float, high: float) -> str:
        if low == speeds[0]:
            return f"below {_rpm(high)}"
        return f"above {_rpm(low)}" if high == speeds[-1] else f"from {_rpm(low)} to {_rpm(high)}"

    return " and ".join(words(*each) for each in ranges)


def _figures(
    inputs: BalancerInputs, balancer: Balancer, helping: list[tuple[float, float]], top: float
) -> dict[str, Figure]:
    speed = np.array([inputs.speed])
    dry, wet = complex(balancer.rotor.whirl(speed)[0]), complex(balancer.whirl(speed)[0])
    residual = abs(wet / dry)
    figures = {"residual_ratio": Figure("Unbalance left", residual, SHARE)}
    if helping:
        low, high = next((b for b in helping if b[0] <= inputs.speed <= b[1]), helping[-1])
        figures["helps_from"] = Figure("Helps from", low, SHAFT_SPEED)
        if high < top:
            figures["helps_to"] = Figure("Helps up to", high, SHAFT_SPEED)
    figures |= {
        "residual_unbalance": Figure("Residual unbalance", residual * inputs.unbalance, UNBALANCE),
        "deflection": Figure("Deflection", abs(wet), LENGTH),
        "dry_deflection": Figure("Deflection when dry", abs(dry), LENGTH),
        "liquid_angle": Figure("Liquid angle", float(balancer.liquid_angle(speed)[0]), ANGLE),
        "phase_lag": Figure("Phase lag when dry", abs(float(np.angle(dry))), ANGLE),
    }
    if not isinstance(balancer, ClosedRing):
        ratio = inputs.unbalance / inputs.capacity
        return figures | {"unbalance_ratio": Figure("Unbalance over capacity", ratio)}
    added, least = balancer.added_mass, float(balancer.least_volume(speed)[0])
    return figures | {
        "liquid_unbalance": Figure("Liquid's unbalance", added * abs(wet), UNBALANCE),
        "effective_mass": Figure("Effective liquid mass", added, MASS),
        "wet_critical_speed": Figure(
            "Critical speed when wet", balancer.critical_speed, SHAFT_SPEED
        ),
        "min_volume": Figure("Least volume", least, VOLUME),
    }


def _doubts(inputs: BalancerInputs, deflection: float) -> list[str]:
    """Where the figures of the running speed promise more than a real ring gives."""
    warnings, radius = [], inputs.ring_radius
    most = inputs.density * math.pi * radius**2 * inputs.ring_height * deflection
    if inputs.model is Model.FULL_CAPACITY and inputs.capacity > most:
        shown = most if most > 1e-9 * inputs.capacity else 0.0
        warnings.append(
            "At this deflection a free liquid in this ring shifts by "
            + UNBALANCE.amount(shown, 3)
            + " at most, which is less than the capacity. These figures suit a mass that stays "
            "gathered, such as a ball. For a plain liquid, use the closed-ring model."
        )
    if deflection > 0.25 * radius:
        warnings.append("The rotor deflects by more than a quarter of the ring's radius.")
    return warnings


def design(inputs: BalancerInputs) -> Design:
    rotor = Rotor(inputs.rotor_mass, inputs.critical_speed, inputs.damping_ratio, inputs.unbalance)
    build = _closed_ring if inputs.model is Model.CLOSED_RING else _full_capacity
    balancer = build(inputs, rotor)
    speeds = _speeds(inputs, balancer)
    helping = bands(balancer.helps, speeds)
    figures = _figures(inputs, balancer, helping, speeds[-1])
    deflection, residual = figures["deflection"].value, figures["residual_ratio"].value

    warnings = []
    if residual >= 1:
        where = _in_words(helping, speeds) or "at none of the plotted speeds where the model holds"
        warnings.append(f"At this speed the liquid adds to the unbalance. It helps {where}.")
    if failing := bands(lambda each: ~balancer.holds(each), speeds):
        closed = inputs.model is Model.CLOSED_RING
        cause = "the liquid is no closed ring" if closed else "the liquid has no steady place"
        warnings.append(
            f"The model does not hold {_in_words(failing, speeds)}, where {cause}. The plots "
            "leave those speeds out."
        )
    warnings += _doubts(inputs, deflection)

    seen = deflection if residual > 1e-6 else figures["dry_deflection"].value
    factor = magnification(seen, room(inputs))
    scene = balancer_scene(inputs, deflection, figures["liquid_angle"].value, factor)
    return Design(
        figures | magnification_figure(factor),
        stating(scene, factor, "Deflection"),
        speed_plots(balancer, speeds, inputs.speed),
        tuple(warnings),
        tables={"response": speed_table(balancer, speeds)},
    )
