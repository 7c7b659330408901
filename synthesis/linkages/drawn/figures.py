"""The figures and warnings of a drawn linkage."""

import math
from collections.abc import Iterator

import numpy as np

from geometry.analysis.extremes import angle_range, path_size
from geometry.analysis.four_bar import grashof
from geometry.base.numbers import plain
from geometry.base.text import listed
from geometry.base.units import ANGLE, FORCE, LENGTH, MASS, NUMBER, SHARE, TIME
from geometry.mechanism.edit.pose import drawn_setting
from geometry.scene.scene import FRAMES
from geometry.solver.circuit import Circuit
from geometry.solver.kinematics import HAIR
from geometry.solver.travel import reached
from synthesis.core.design import Figure
from synthesis.linkages.drawn.study import Study, driver_names, effort_of, most_frames

_JERKY, _SMOOTH = 18, 90
"""Frames in a turn of the fastest wheel."""


def figures(study: Study) -> dict[str, Figure]:
    circuit = study.circuit
    label = "Cycle time" if circuit.repeats else "Time shown"
    found = _pad_force(study) | {"cycle_time": Figure(label, circuit.duration, TIME)}
    if four_bar := grashof(study.linkage):
        found["grashof_margin"] = Figure(f"Grashof: {four_bar[0]}", four_bar[1], LENGTH)
    found |= _driver_range(circuit) | study.transmission.figures
    return found | _watched(study) | _efforts(study) | _forces(study)


def details(study: Study) -> dict[str, object]:
    four_bar = grashof(study.linkage)
    return {"watched": study.watched, **({"grashof": four_bar[0]} if four_bar else {})}


def warnings(study: Study) -> Iterator[str]:
    circuit, linkage = study.circuit, study.linkage
    if study.missing:
        yield f"There is no joint or link '{study.missing}', so {study.watched} is plotted."
    yield from _cycle_warnings(circuit, study.frames)
    yield from _pad_warnings(study)
    yield from study.transmission.warnings
    if (circuit.has_limit_positions and not linkage.pads) or circuit.has_change_points:
        yield (
            "Forces grow without bound where links lie in line, so their peaks mean little. They "
            f"are cut off within {SHARE.show(HAIR)} of a cycle from there."
        )
    if circuit.has_limit_positions and not linkage.drivers[0].travel:
        yield "To keep clear of limit positions, set the motor's Motion to Rocking."
    if study.kinetics.redundant:
        yield (
            f"The linkage has a redundant link at {listed(study.kinetics.redundant)}. It "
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


def _pad_warnings(study: Study) -> Iterator[str]:
    found = study.on_grid
    for pad, forces in zip(study.linkage.pads, found.pad_forces, strict=True):
        advance = (found.velocity_coefficients[pad.joint] / pad.way).real
        if not forces.any():
            yield "Nothing presses the pad. Add a load, or give the driver a torque or a force."
        elif abs(forces[0]) >= found.pad_bound:
            yield (
                f"As drawn, {pad.joint} does not move towards the work, as at a toggle "
                "position, so its force has no bound. Draw it a little before that."
            )
        elif forces[0] < 0:
            yield f"As drawn, the loads lift {pad.joint} off the work: its force is negative."
        elif (advance.min() < 0 < advance.max()) or np.abs(forces).max() >= found.pad_bound:
            yield (
                "The pad passes a toggle position, where its force has no bound. The peak pin "
                "force means little unless the driver's range ends before that."
            )


def _pad_force(study: Study) -> dict[str, Figure]:
    found = study.kinetics
    if not found.pad_forces or abs(drawn := float(found.pad_forces[0][0])) >= found.pad_bound:
        return {}
    return {"pad_force": Figure("Pad force, as drawn", drawn, FORCE)}


def _driver_range(circuit: Circuit) -> dict[str, Figure]:
    if (ends := reached(circuit)) is None:
        return {}
    driver = circuit.linkage.drivers[0]
    drawn, quantity = drawn_setting(circuit.linkage, driver), LENGTH if driver.linear else ANGLE
    return {
        "driver_from": Figure("Driver goes from", drawn + ends[0], quantity),
        "driver_to": Figure("Driver goes to", drawn + ends[1], quantity),
    }


def _watched(study: Study) -> dict[str, Figure]:
    linkage, name, peaks = study.linkage, study.watched, study.peaks
    if name in linkage.joints:
        size = path_size(study.circuit, name)
        extent = {
            "path_width": Figure(f"Path of {name}, width", size.real, LENGTH),
            "path_height": Figure(f"Path of {name}, height", size.imag, LENGTH),
        }
    else:
        low, high = angle_range(study.circuit, linkage.axis(name))
        extent = {"swing": Figure(f"Swing of {name}", high - low, ANGLE)}
    _, first, second = study.watched_rates
    whose = f", {driver_names(linkage)[0]}" if len(linkage.drivers) > 1 else ""
    return extent | {
        "peak_speed": Figure(f"Peak speed of {name}", peaks.speed, first),
        "peak_acceleration": Figure(f"Peak acceleration of {name}", peaks.acceleration, second),
        "min_advantage": Figure(f"Least advantage{whose}", peaks.least_advantage, NUMBER),
    }


def _efforts(study: Study) -> dict[str, Figure]:
    """With a pad, the first driver's effort is given and not found."""
    drivers, names, found = study.linkage.drivers, driver_names(study.linkage), {}
    for index in range(1 if study.linkage.pads else 0, len(drivers)):
        kind, quantity = effort_of(drivers[index])
        key = f"peak_driving_{kind}_{index + 1}" if index else f"peak_driving_{kind}"
        name = names[index] if len(drivers) > 1 else ""
        label = f"Peak {kind}, {name}" if name else f"Peak driving {kind}"
        found[key] = Figure(label, study.peaks.efforts[index], quantity, name)
    return found


def _forces(study: Study) -> dict[str, Figure]:
    linkage, peaks = study.linkage, study.peaks
    found = {
        "peak_joint_force": Figure(f"Peak pin force, at {peaks.joint}", peaks.joint_force, FORCE)
    }
    if not linkage.pads:
        found["peak_shaking_force"] = Figure("Peak shaking force", peaks.shaking_force, FORCE)
    masses = [each.mass for each in study.inertias.values()] + [k.mass for k in linkage.loads]
    return found | {"moving_mass": Figure("Moving mass", sum(masses), MASS)}
