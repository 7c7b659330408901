"""What the sketch of a drawn linkage shows besides its parts."""

from collections.abc import Iterator
from enum import StrEnum

import numpy as np

from geometry.analysis.extremes import excursions
from geometry.analysis.measures import line_motion
from geometry.base.arrays import Points
from geometry.base.units import ACCELERATION, FORCE, SPEED
from geometry.mechanism.body import GROUND
from geometry.mechanism.elements.lock import Held
from geometry.mechanism.linkage import Linkage
from geometry.mechanism.skeleton import Positions
from geometry.scene import colours
from geometry.scene.element_symbols import Stage, symbols
from geometry.scene.marks import Dimension, Mark, Shape
from geometry.scene.strokes import Layer, Stroke
from geometry.scene.symbols import Arrow, Centre
from geometry.shapes.profiles import Arc, lines
from geometry.solver.circuit import Circuit
from geometry.solver.motion import Reactions
from geometry.solver.programs import Cycle
from synthesis.linkages.drawn.study import Study

_ARROW, _FORCE_ARROW = 80.0, 50.0
"""In dots, of a large one. Forces run along links, where a longer one would hide the next pin."""


class Arrows(StrEnum):
    NOTHING = "nothing"
    VELOCITY = "velocity"
    ACCELERATION = "acceleration"
    FORCE = "force"
    CENTRES = "instant-centres"


def drawing_marks(
    linkage: Linkage,
    positions: Positions,
    circuit: Circuit | None,
    reactions: Reactions | None = None,
) -> Iterator[Mark]:
    """Motors, pads, each rocking motor's range, and the lengths, of which locked ones stay."""
    reverses = bool(circuit and not circuit.turns_fully)
    for motor in (driver for driver in linkage.drivers if driver.arms):
        if circuit and (motor.travel or reverses) and motor.pivot in linkage.ground:
            pivot = linkage.joints[motor.pivot]
            angle = line_motion("", (motor.pivot, motor.joint))[0]
            back, on = excursions(Cycle(circuit), [angle]).values[0].tolist()
            start = motor.setting(linkage) - back
            arc = Arc(pivot, linkage.distance(*motor.joints), start, min(back + on, 6.28))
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
    stage = Stage(linkage, positions, reverses=reverses, reactions=reactions)
    yield from symbols(stage, of_drawings=True)


def arrow_marks(kind: Arrows, study: Study) -> list[Mark]:
    positions, found = study.motion.points, study.motion
    if kind is Arrows.NOTHING:
        return []
    if kind is Arrows.CENTRES:
        return list(_centres(study))
    vectors: dict[str, Points]
    if kind is Arrows.FORCE:
        vectors, quantity, colour = _pin_forces(study), FORCE, colours.RED
    elif kind is Arrows.VELOCITY:
        vectors, quantity, colour = found.rates.first, SPEED, colours.GREEN
    else:
        vectors, quantity, colour = found.rates.second, ACCELERATION, colours.VIOLET
    # A size near the top, but below the spikes at toggle positions.
    size = float(np.percentile(np.abs(list(vectors.values())).max(axis=0), 85)) or 1.0
    scale = (_FORCE_ARROW if kind is Arrows.FORCE else _ARROW) / size
    return [Arrow(positions[k], v * scale, colour, v, quantity) for k, v in vectors.items()]


def _centres(study: Study) -> Iterator[Centre]:
    links, motion = study.linkage.links, study.motion
    for (first, second), centre in study.centres.items():
        name = first if second == GROUND else f"{first} / {second}"
        joints = links[first][:2] if second == GROUND else (links[first][0], links[second][0])
        yield Centre(name, centre.samples(motion), tuple(motion.points[j] for j in joints))


def _pin_forces(study: Study) -> dict[str, Points]:
    """A load or a pad at the free end of a link already says its force."""
    linkage = study.linkage
    lone = [each for each in linkage.elements if len(each.joints) == 1]
    said = {name for e in lone for name, force in e.forces(study.motion.points) if np.any(force)}
    said |= {each.joints[0] for each in lone if each.presses}
    said -= {name for slot in linkage.slots for name in (slot.joint, *slot.along)}
    ends = {name for name in said if len(linkage.bodies_at[name]) == 1}
    return {
        name: force.samples(study.motion)
        for name, force in study.joint_forces.items()
        if name not in ends
    }
