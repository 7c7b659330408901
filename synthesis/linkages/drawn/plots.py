"""The plots of a drawn linkage, all against time."""

from collections.abc import Callable, Iterator, Mapping
from itertools import islice
from typing import TypeAlias

import numpy as np

from geometry.base.arrays import Floats, Points
from geometry.base.units import ANGLE, FORCE
from geometry.scene.scene import Scene
from synthesis.core.design import Axis, Plot, time_plot
from synthesis.linkages.drawn.study import Study, driver_names, effort_of

_MOST_CURVES = 4
_Curves: TypeAlias = Mapping[str, Floats]
_Plots: TypeAlias = Iterator[tuple[str, Axis, _Curves]]
"""The title, y axis and curves of each plot of one group."""


def plots(study: Study, scene: Scene) -> tuple[Plot, ...]:
    groups = {"Motion": _motion, "Transmission": _transmission, "Forces": _forces}
    drivers = study.linkage.drivers
    if len(drivers) > 1 and (study.linkage.pads or len(set(map(effort_of, drivers))) > 1):
        groups["Drivers"] = _efforts  # since the forces have no room for them all
    return tuple(
        time_plot(group, title, axis, scene, curves)
        for group, make in groups.items()
        for title, axis, curves in make(study)
    )


def _motion(study: Study) -> _Plots:
    is_joint = study.watched in study.linkage.joints
    words = "Position" if is_joint else "Angle", "Velocity", "Acceleration"
    for word, quantity, values in zip(
        words, study.watched_rates, study.watched_motion(), strict=True
    ):
        curves = _parts(values) if is_joint else {"": values}
        yield f"{word} of {study.watched}", Axis(word, quantity), curves


def _transmission(study: Study) -> _Plots:
    if angles := _foremost(study.transmission.angles, lambda angle: -angle.min()):
        yield "Transmission angle", Axis("Angle", ANGLE), angles
    yield (
        f"Mechanical advantage at {study.watched}",
        Axis("Advantage"),
        {"": study.advantage(study.kinetics)},
    )


def _efforts(study: Study) -> _Plots:
    """A plot for the motors, and one for the actuators."""
    drivers, efforts = study.linkage.drivers, study.kinetics.efforts
    names = driver_names(study.linkage) if len(drivers) > 1 else [""]
    for kind, quantity in dict.fromkeys(map(effort_of, drivers)):
        alike = {
            name: effort
            for name, driver, effort in zip(names, drivers, efforts, strict=True)
            if effort_of(driver)[0] == kind
        }
        yield f"Driving {kind}", Axis(kind.title(), quantity), alike


def _forces(study: Study) -> _Plots:
    found = study.kinetics
    force = Axis("Force", FORCE)
    pins = _foremost({joint: np.abs(each) for joint, each in study.joint_forces.items()}, np.max)
    if found.pad_forces:
        yield "Pad force", force, {"": found.pad_forces[0]}
        yield "Pin forces", force, pins
    else:
        yield from islice(_efforts(study), 1)
        yield "Pin forces", force, pins
        yield "Shaking force", force, _parts(found.shaking_force)


def _parts(values: Points) -> _Curves:
    return {"x": values.real, "y": values.imag}


def _foremost(curves: _Curves, weight: Callable[[Floats], float]) -> _Curves:
    return dict(sorted(curves.items(), key=lambda pair: -weight(pair[1]))[:_MOST_CURVES])
