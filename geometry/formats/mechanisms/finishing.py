"""Turns a draft into a linkage, and supplies from its motion what the file does not give."""

from dataclasses import replace

import numpy as np

from geometry.errors import InputError
from geometry.formats.linkage_json import dump_linkage, load_linkage
from geometry.formats.mechanisms.draft import Draft, Motor, Rotor
from geometry.formats.mechanisms.reading import Unreadable
from geometry.linkage.circuit import Circuit
from geometry.linkage.model import GROUND, Fault, Linkage, Pair, Positions
from geometry.linkage.special import unrounded
from geometry.units import LENGTH

_MOST_JOINTS, _MOST_CRANKS = 100, 12
"""Each trial solves the whole motion, so a larger linkage is left as the file has it."""
_STROKE = 0.95
"""The share of its free travel that a driven slider takes, to keep clear of the dead points."""


def finished(draft: Draft) -> Linkage:
    draft.drop_strays()
    if not draft.joints:
        raise Unreadable("it holds no mechanism")
    _unround(draft)
    _keep_in_step(draft)
    if not draft.motors and not draft.actuators:
        _choose_motor(draft)
    if draft.slots and (positions := _motion(draft.linkage())):
        for slot in draft.slots:
            _fit(draft, slot, positions)
    for actuator in draft.actuators:
        if actuator.travel and any(actuator.pivot in slot for slot in draft.slots):
            stroke = LENGTH.show(actuator.travel[1] - actuator.travel[0], digits=4)
            draft.source.note(
                f"The sliding input at {actuator.joint} is an actuator. No stroke is stored, so "
                f"it was given {stroke}."
            )
    try:  # whatever is imported must also save and open again
        return load_linkage(dump_linkage(draft.linkage(), exact=True))
    except InputError as error:
        raise Unreadable(str(error)) from None


def _unround(draft: Draft) -> None:
    places = unrounded(draft.linkage(), draft.rounding)
    moves = {joint: abs(place - draft.joints[joint]) for joint, place in places.items()}
    draft.joints = places
    farthest = max(moves, key=moves.__getitem__)
    if moves[farthest] > 1e-7 * draft.size:
        draft.source.note(
            "Joints were moved to make good the file's rounding, so that sliders lie on their "
            f"guides and equal links are equal. {farthest} moved most, by "
            f"{LENGTH.show(moves[farthest], digits=2)}."
        )


def _keep_in_step(draft: Draft) -> None:
    drivers = draft.linkage().drivers

    def speed(own: float, pivot: str) -> float:
        what = f"The speed at {pivot}, against that at {drivers[0].pivot},"
        return drivers[0].speed * draft.repeating(own / drivers[0].speed, 0.01, what)

    draft.motors = [replace(m, speed=speed(m.speed, m.rotor.pivot)) for m in draft.motors]
    draft.actuators = [replace(a, speed=speed(a.speed, a.pivot)) for a in draft.actuators]


def _circuit(linkage: Linkage) -> Circuit | None:
    if len(linkage.joints) > _MOST_JOINTS:
        return None
    try:
        return Circuit(linkage)
    except (Fault, np.linalg.LinAlgError):
        return None


def _motion(linkage: Linkage) -> Positions | None:
    try:
        return circuit.frames(360) if (circuit := _circuit(linkage)) else None
    except (Fault, np.linalg.LinAlgError):
        return None


def _choose_motor(draft: Draft) -> None:
    """The first link on the ground that turns fully, or else the first that rocks."""
    linkage = draft.linkage()
    cranks = [
        Motor(Rotor(pivot, body))
        for pivot in linkage.ground
        for body in linkage.bodies_at[pivot]
        if body != GROUND
    ]
    chosen: list[Motor] = []
    for crank in cranks[:_MOST_CRANKS]:
        draft.motors = [crank]
        if circuit := _circuit(draft.linkage()):
            if circuit.turns_fully:
                chosen = [crank]
                break
            chosen = chosen or [crank]
    draft.motors = chosen
    if chosen:
        rotor = chosen[0].rotor
        outcome = f"so a motor was put on '{rotor.body}' at {rotor.pivot}"
    else:
        outcome = "and no single motor was found that moves it. Add drivers in the editor"
    draft.source.note(f"{draft.source.name} gives no input, {outcome}.")


def _fit(draft: Draft, slot: Pair, positions: Positions) -> None:
    """Move a slot's ends to just beyond the travel of what slides in it."""
    start, end = (draft.joints[name] for name in slot)
    way, margin = (end - start) / abs(end - start), draft.size / 25
    ways = (positions[slot[1]] - positions[slot[0]]) / abs(end - start)
    runs = {
        slider.joint: ((positions[slider.joint] - positions[slot[0]]) / ways).real
        for slider in draft.sliders
        if slider.along == slot
    }
    if not runs:
        return
    draft.joints[slot[0]] = start + way * float(min(map(np.min, runs.values())) - margin)
    draft.joints[slot[1]] = start + way * float(max(map(np.max, runs.values())) + margin)
    for index, actuator in enumerate(draft.actuators):
        if actuator.pivot == slot[0] and actuator.joint in runs:
            gone = _STROKE * (runs[actuator.joint] - abs(draft.joints[actuator.joint] - start))
            travel = min(float(gone.min()), 0.0), max(float(gone.max()), 0.0)
            draft.actuators[index] = replace(actuator, travel=travel)
