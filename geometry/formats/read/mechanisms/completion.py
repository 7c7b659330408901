"""Turns a draft into a linkage, and supplies from its motion what the file does not give."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from geometry.base.errors import InputError
from geometry.base.units import LENGTH, RPM
from geometry.formats.linkage_json import dump_linkage, load_linkage
from geometry.formats.read.mechanisms.draft import Draft, RotaryInput, Rotor
from geometry.formats.read.mechanisms.slot_travel import BoundedSlot, overrun_warning, travels
from geometry.formats.read.mechanisms.values import Unreadable
from geometry.formats.read.source import note_implausible_size
from geometry.mechanism.body import GROUND
from geometry.mechanism.elements.actuator import Actuator
from geometry.mechanism.linkage import Linkage
from geometry.mechanism.skeleton import Fault
from geometry.mechanism.special_geometry import unrounded
from geometry.solver.circuit import Circuit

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
    if draft.open_strokes:
        _give_strokes(draft)
        _keep_in_step(draft)
    _fit_slots(draft)
    _check_slot_ends(draft)
    note_implausible_size(draft.source, draft.linkage().size)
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
            + LENGTH.amount(moves[farthest], 2)
            + "."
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


def _travels(
    linkage: Linkage, slots: Sequence[BoundedSlot]
) -> dict[BoundedSlot, tuple[float, float]]:
    """Nothing, if the linkage does not move."""
    try:
        circuit = _circuit(linkage) if slots else None
        return dict(zip(slots, travels(circuit, slots), strict=True)) if circuit else {}
    except (Fault, np.linalg.LinAlgError):
        return {}


def _choose_motor(draft: Draft) -> None:
    """The first link on the ground that turns fully, or else the first that rocks."""
    linkage = draft.linkage()
    cranks = [
        RotaryInput(Rotor(pivot, body))
        for pivot in linkage.ground
        for body in linkage.bodies_at[pivot]
        if body != GROUND
    ]
    chosen: list[RotaryInput] = []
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
        rpm = chosen[0].speed / RPM
        outcome = f"so a motor was put on '{rotor.body}' at {rotor.pivot}, at {rpm:g} rpm"
    else:
        outcome = "and no single motor was found that moves it. Add drivers in the editor"
    draft.source.note(f"{draft.source.name} gives no input, {outcome}.")


def _give_strokes(draft: Draft) -> None:
    """A sliding input takes as long over its stroke as it would at the file's steady speed."""
    free = _free_travels(draft.linkage(), draft.actuators)
    for index, actuator in enumerate(draft.actuators):
        if (ends := (actuator.pivot, actuator.joint)) not in draft.open_strokes:
            continue
        low, high = (_STROKE * end for end in free.get(actuator) or actuator.travel or (0, 0))
        low, high, speed, timing = min(low, 0.0), max(high, 0.0), actuator.speed, ""
        if (stroke := high - low) and (pace := draft.open_strokes[ends]):
            speed, timing = math.pi * pace / stroke, f", which takes it {stroke / abs(pace):.3g} s"
        draft.actuators[index] = replace(actuator, travel=(low, high), speed=speed)
        draft.source.note(
            f"The sliding input at {actuator.joint} is an actuator. No stroke is stored, so it "
            "was given " + LENGTH.amount(stroke, 4) + f"{timing}."
        )


def _free_travels(
    linkage: Linkage, actuators: list[Actuator]
) -> dict[Actuator, tuple[float, float]]:
    """How far each goes either way. A lone one stops at its first dead points, on its branch."""
    if len(linkage.drivers) > 1:
        lines = {each: BoundedSlot(each.joint, (each.pivot, each.joint)) for each in actuators}
        lengths = _travels(linkage, list(lines.values()))
        drawn = {each: each.setting(linkage) for each, line in lines.items() if line in lengths}
        return {
            each: (lengths[lines[each]][0] - length, lengths[lines[each]][1] - length)
            for each, length in drawn.items()
        }
    if not (circuit := _circuit(linkage)):
        return {}
    sweep = circuit.sweeps[0]
    ends = circuit.schedule.laws[0].value(sweep.turn + sweep.heading * np.array([0, sweep.length]))
    return {actuators[0]: (float(ends.min()), float(ends.max()))}


def _fit_slots(draft: Draft) -> None:
    """Move the ends that the file does not give to just beyond the travel of the slot's pins."""
    open_ended = [BoundedSlot(s.joint, s.along) for s in draft.sliders if s.along in draft.slots]
    found = _travels(draft.linkage(), open_ended)
    for ends in draft.slots:
        if reached := [end for slot, both in found.items() if slot.ends == ends for end in both]:
            start, end = (draft.joints[name] for name in ends)
            way, margin = (end - start) / abs(end - start), draft.size / 25
            draft.joints[ends[0]] = start + way * (min(reached) - margin)
            draft.joints[ends[1]] = start + way * (max(reached) + margin)


def _check_slot_ends(draft: Draft) -> None:
    linkage = draft.linkage()
    slots = [slot for slot in draft.bounded if {slot.pin, *slot.ends} <= linkage.joints.keys()]
    slots = [slot for slot in slots if linkage.apart(*slot.ends)]
    if slots and len(linkage.joints) > _MOST_JOINTS:
        draft.source.note(
            f"A slot's ends do not stop the motion yet. With more than {_MOST_JOINTS} joints, it "
            "was not checked that each slider stays between them."
        )
    for slot, travel in _travels(linkage, slots).items():
        if warning := overrun_warning(linkage, slot, travel):
            draft.source.note(warning)
