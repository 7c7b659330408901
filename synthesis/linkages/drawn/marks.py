"""What the sketch of a drawn linkage shows besides its parts."""

from collections.abc import Iterator
from enum import StrEnum

import numpy as np

from geometry import colours
from geometry.arrays import Points
from geometry.linkage.circuit import Circuit
from geometry.linkage.model import GROUND, Held
from geometry.linkage.staging import Staging
from geometry.linkage.symbols import Arrow, Centre, Motor
from geometry.marks import Caption, Dimension, Mark, Shape
from geometry.profiles import Arc, lines
from geometry.strokes import Layer, Stroke
from geometry.units import ACCELERATION, FORCE, SPEED
from synthesis.linkages.drawn.study import Study

_ARROW = 70.0
"""The length in dots of an arrow of the stated size."""


class Arrows(StrEnum):
    NOTHING = "nothing"
    VELOCITY = "velocity"
    ACCELERATION = "acceleration"
    FORCE = "force"
    CENTRES = "instant-centres"


def drawing_marks(staging: Staging, circuit: Circuit | None) -> Iterator[Mark]:
    """Motors, the range of each that rocks, and the links' lengths, of which locked ones stay."""
    linkage, positions = staging.linkage, staging.positions
    for motor in (driver for driver in linkage.drivers if not driver.linear):
        rocks = bool(motor.travel) or bool(circuit and not circuit.turns_fully)
        yield Motor(positions[motor.pivot], motor.speed, rocks)
        if circuit and rocks and motor.pivot in linkage.ground:
            pivot = linkage.joints[motor.pivot]
            angles = np.unwrap(np.angle(staging.motion[motor.joint] - pivot))
            arc = Arc(
                pivot,
                linkage.distance(*motor.joints),
                float(angles.min()),
                min(float(np.ptp(angles)), 6.28),
            )
            sector = (*lines(pivot, arc.start), arc, *lines(arc.end, pivot))
            yield Shape(
                Stroke(Layer.CONSTRUCTION, (sector,), colours.GREEN, 0.8, True, colours.GREEN, 0.07)
            )
    locked = {
        frozenset(lock.joints): lock.joints for lock in linkage.locks if lock.held is Held.LENGTH
    }
    sides = {frozenset(pair): pair for link in linkage.links for pair in linkage.sides(link)}
    for key, pair in (locked | sides).items():
        yield Dimension(positions[pair[0]], positions[pair[1]], -22, minor=key not in locked)


def arrow_marks(kind: Arrows, study: Study) -> list[Mark]:
    linkage, positions, found = study.linkage, study.staging.positions, study.kinetics
    if kind is Arrows.NOTHING:
        return []
    if kind is Arrows.CENTRES:
        return [
            Centre(
                first if second == GROUND else f"{first} / {second}",
                study.framed(track),
                tuple(
                    positions[name]
                    for name in (
                        linkage.links[first][:2]
                        if second == GROUND
                        else (linkage.links[first][0], linkage.links[second][0])
                    )
                ),
            )
            for (first, second), track in study.centres.items()
        ]
    vectors: dict[str, Points]
    if kind is Arrows.FORCE:
        vectors, quantity, colour = dict(study.joint_forces), FORCE, colours.BROWN
    elif kind is Arrows.VELOCITY:
        vectors, quantity, colour = found.motion.first, SPEED, colours.GREEN
    else:
        vectors, quantity, colour = found.motion.second, ACCELERATION, colours.VIOLET
    # A round size near the top, but below the spikes at toggle positions.
    size = float(f"{np.percentile(np.abs(list(vectors.values())).max(axis=0), 85):.0e}") or 1.0
    arrows = [
        Arrow(positions[name], study.framed(v) * _ARROW / size, colour)
        for name, v in vectors.items()
    ]
    points = np.concatenate(list(positions.values()))
    corner = complex(points.real.max(), points.imag.max())
    key = Caption(
        lambda _, system: quantity.show(size, system, 3), corner, _ARROW / 2 + 12j, colour
    )
    return [*arrows, Arrow(corner, complex(_ARROW), colour), key]
