"""The figures and warnings of a drawn linkage."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from geometry.analysis import measures
from geometry.analysis.extremes import excursions, greatest
from geometry.analysis.four_bar import grashof
from geometry.analysis.measures import Measure
from geometry.base.numbers import plain
from geometry.base.text import listed
from geometry.base.units import ANGLE, FORCE, LENGTH, MASS, SHARE, TIME
from geometry.scene.scene import FRAMES
from geometry.solver.circuit import Circuit
from geometry.solver.kinematics import HAIR
from geometry.solver.travel import reached
from synthesis.core.design import Figure
from synthesis.linkages.drawn.study import Study, driver_names, most_frames
from synthesis.linkages.transmission import Transmission

_JERKY, _SMOOTH = 18, 90
"""Frames in a turn of the fastest wheel."""


class _Peak(NamedTuple):
    label: str
    measure: Measure
    of: str = ""


def figures(study: Study, transmission: Transmission, moving_mass: float) -> dict[str, Figure]:
    circuit = study.motion.circuit
    label = "Cycle time" if circuit.repeats else "Time shown"
    found = _contact_force(study) | {"cycle_time": Figure(label, study.motion.duration, TIME)}
    if four_bar := grashof(study.linkage):
        found["grashof_margin"] = Figure(f"Grashof: {four_bar[0]}", four_bar[1], LENGTH)
    found |= _driver_range(circuit) | transmission.figures | _extent(study) | _peaks(study)
    return found | {"moving_mass": Figure("Moving mass", moving_mass, MASS)}


def details(study: Study) -> dict[str, object]:
    four_bar = grashof(study.linkage)
    return {"watched": study.watched, **({"grashof": four_bar[0]} if four_bar else {})}


def warnings(study: Study, transmission: Transmission) -> Iterator[str]:
    circuit, linkage = study.motion.circuit, study.linkage
    if study.watch and study.watch != study.watched:
        yield f"There is no joint or link '{study.watch}', so {study.watched} is plotted."
    yield from _cycle_warnings(circuit, len(study.motion.times))
    yield from _contact_warnings(study)
    yield from transmission.warnings
    if (circuit.has_limit_positions and not linkage.contact) or circuit.has_change_points:
        yield (
            "Forces grow without bound where links lie in line, so their peaks mean little. They "
            f"are cut off within {SHARE.show(HAIR)} of a cycle from there."
        )
    if circuit.has_limit_positions and not linkage.drivers[0].travel:
        yield "To keep clear of limit positions, set the motor's Motion to Rocking."
    if redundant := study.motion.reactions.redundant:
        yield (
            f"The linkage has a redundant link at {listed(redundant)}. It "
            "moves only with exact lengths, and that link is taken to carry no force."
        )


def _cycle_warnings(circuit: Circuit, frames: int) -> Iterator[str]:
    laps = plain(circuit.laps, 3)
    if circuit.cut_after:
        yield (
            f"The motion never repeats, so it is turned back after {circuit.cut_after} turns. The "
            "figures are those of what is shown."
        )
    if not circuit.repeats:
        shown = "turn is" if laps == "1" else f"{laps} turns are"
        yield (
            f"The wheels and drivers do not soon come home together, so only the first {shown} "
            "shown. The figures are those of what is shown."
        )
    if _JERKY * circuit.revolutions > max(frames, FRAMES):
        smooth = _SMOOTH * math.ceil(circuit.revolutions)
        yield (
            f"The motion takes {plain(circuit.revolutions, 3)} turns of its fastest link, which "
            f"{frames} frames show in jumps. For smooth playing and plots, set frames to "
            f"{min(smooth, most_frames(circuit.linkage))}."
        )


def _contact_warnings(study: Study) -> Iterator[str]:
    whole, contact = study.motion.resolved, study.linkage.contact
    forces, bound = whole.reactions.contact_force, whole.reactions.contact_bound
    if contact is None or forces is None:
        return
    joint, noun = contact.joints[0], contact.noun
    advance = (whole.velocity_coefficients[joint] / contact.presses).real
    if not forces.any():
        yield f"Nothing presses the {noun}. Add a load, or give the driver a torque or a force."
    elif abs(forces[0]) >= bound:
        yield (
            f"As drawn, {joint} does not move towards the work, as at a toggle "
            "position, so its force has no bound. Draw it a little before that."
        )
    elif forces[0] < 0:
        yield f"As drawn, the loads lift {joint} off the work: its force is negative."
    elif (advance.min() < 0 < advance.max()) or np.abs(forces).max() >= bound:
        yield (
            f"The {noun} passes a toggle position, where its force has no bound. The peak pin "
            "force means little unless the driver's range ends before that."
        )


def _contact_force(study: Study) -> dict[str, Figure]:
    found, contact = study.motion.resolved.reactions, study.linkage.contact
    if not contact or found.contact_force is None:
        return {}
    drawn = Figure(f"{contact.noun.title()} force, as drawn", float(found.contact_force[0]), FORCE)
    return {f"{contact.noun}_force": drawn} if abs(drawn.value) < found.contact_bound else {}


def _driver_range(circuit: Circuit) -> dict[str, Figure]:
    if (ends := reached(circuit)) is None:
        return {}
    driver = circuit.linkage.drivers[0]
    drawn, quantity = driver.reading(circuit.linkage), driver.moves
    return {
        "driver_from": Figure("Driver goes from", drawn + ends[0], quantity),
        "driver_to": Figure("Driver goes to", drawn + ends[1], quantity),
    }


def _extent(study: Study) -> dict[str, Figure]:
    name = study.watched
    place = measures.motion_of(study.linkage, name)[0]
    if name in study.linkage.links:
        swing = float(excursions(study.motion, [place]).values.sum())
        return {"swing": Figure(f"Swing of {name}", swing, ANGLE)}
    width, height = excursions(study.motion, place.components).values.sum(axis=1).tolist()
    return {
        "path_width": Figure(f"Path of {name}, width", width, LENGTH),
        "path_height": Figure(f"Path of {name}, height", height, LENGTH),
    }


def _peaks(study: Study) -> dict[str, Figure]:
    """All in one search, since each of its rounds solves the linkage again."""
    linkage, name, names = study.linkage, study.watched, driver_names(study.linkage)
    _, speed, acceleration = measures.motion_of(linkage, name)
    several = len(names) > 1
    wanted = {
        "peak_speed": _Peak(f"Peak speed of {name}", speed.magnitude),
        "peak_acceleration": _Peak(f"Peak acceleration of {name}", acceleration.magnitude),
        "min_advantage": _Peak(
            f"Least advantage, {names[0]}" if several else "Least advantage",
            measures.mechanical_advantage(name).then(np.negative),
        ),
    }
    for index in range(1 if linkage.contact else 0, len(names)):  # at a contact, the first is given
        effort, whose = study.efforts[index], names[index] if several else ""
        kind = effort.quantity.noun
        key = f"peak_driving_{kind}_{index + 1}" if index else f"peak_driving_{kind}"
        label = f"Peak {kind}, {whose}" if several else f"Peak driving {kind}"
        wanted[key] = _Peak(label, effort.magnitude, whose)
    pins = _most_loaded_pins(study)
    shaking = measures.SHAKING_FORCE.magnitude
    values = greatest(
        study.motion, [*(p.measure for p in wanted.values()), *pins.values(), shaking]
    )
    *sizes, shake = np.abs(values.values).tolist()
    found = {
        key: Figure(peak.label, size, peak.measure.quantity, peak.of)
        for (key, peak), size in zip(wanted.items(), sizes, strict=False)
    }
    borne = dict(zip(pins, sizes[len(wanted) :], strict=True))
    joint = next(j for j, force in borne.items() if force >= max(borne.values()) * (1 - 1e-9))
    found["peak_joint_force"] = Figure(f"Peak pin force, at {joint}", borne[joint], FORCE)
    if not linkage.contact:
        found["peak_shaking_force"] = Figure("Peak shaking force", shake, FORCE)
    return found


def _most_loaded_pins(study: Study) -> dict[str, Measure]:
    """Those whose samples come near enough to the greatest that they could top it."""
    sizes = {joint: force.magnitude for joint, force in study.joint_forces.items()}
    peaks = {joint: size.samples(study.motion.resolved).max() for joint, size in sizes.items()}
    near = 0.9 * max(peaks.values())
    return {joint: size for joint, size in sizes.items() if peaks[joint] >= near}
