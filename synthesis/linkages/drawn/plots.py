"""The plots of a drawn linkage, all against time."""

from collections.abc import Callable, Iterator, Mapping
from itertools import islice
from typing import TypeAlias

import numpy as np

from geometry.analysis import measures
from geometry.analysis.measures import Measure
from geometry.analysis.transmission import transmission_angles
from geometry.base.arrays import Floats
from geometry.scene.scene import Scene
from synthesis.core.design import Axis, Plot, time_plot
from synthesis.linkages.drawn.study import Study, driver_names

_MOST_CURVES = 4
_Curves: TypeAlias = Mapping[str, Measure]
_Plots: TypeAlias = Iterator[tuple[str, str, _Curves]]
"""The title, the y axis's label and the curves of each plot of one group."""


def plots(study: Study, scene: Scene) -> tuple[Plot, ...]:
    groups = {"Motion": _motion, "Transmission": _transmission, "Forces": _forces}
    kinds = {effort.quantity for effort in study.efforts}
    if len(kinds) > 1 or (study.linkage.contact and len(study.efforts) > 1):
        groups["Drivers"] = _efforts  # since the forces have no room for them all
    found = []
    for group, make in groups.items():
        for title, label, curves in make(study):
            axis = Axis(label, next(iter(curves.values())).quantity)
            samples = {name: curve.samples(study.motion) for name, curve in curves.items()}
            found.append(time_plot(group, title, axis, scene, samples))
    return tuple(found)


def _motion(study: Study) -> _Plots:
    is_joint = study.watched in study.linkage.joints
    words = "Position" if is_joint else "Angle", "Velocity", "Acceleration"
    for word, measure in zip(words, measures.motion_of(study.linkage, study.watched), strict=True):
        yield f"{word} of {study.watched}", word, _parts(measure) if is_joint else {"": measure}


def _transmission(study: Study) -> _Plots:
    if angles := _foremost(study, transmission_angles(study.motion.circuit), lambda a: -a.min()):
        yield "Transmission angle", "Angle", angles
    advantage = measures.mechanical_advantage(study.watched)
    yield f"Mechanical advantage at {study.watched}", "Advantage", {"": advantage}


def _efforts(study: Study) -> _Plots:
    """A plot for the motors, and one for the actuators."""
    names = driver_names(study.linkage) if len(study.efforts) > 1 else [""]
    named = list(zip(names, study.efforts, strict=True))
    for kind in dict.fromkeys(effort.quantity for effort in study.efforts):
        alike = {name: effort for name, effort in named if effort.quantity is kind}
        yield f"Driving {kind.noun}", kind.noun.title(), alike


def _forces(study: Study) -> _Plots:
    pins = _foremost(study, {j: force.magnitude for j, force in study.joint_forces.items()}, np.max)
    if contact := study.linkage.contact:
        yield f"{contact.noun.title()} force", "Force", {"": measures.contact_force(contact)}
        yield "Pin forces", "Force", pins
    else:
        yield from islice(_efforts(study), 1)
        yield "Pin forces", "Force", pins
        yield "Shaking force", "Force", _parts(measures.SHAKING_FORCE)


def _parts(vector: Measure) -> _Curves:
    return dict(zip("xy", vector.components, strict=True))


def _foremost(study: Study, curves: _Curves, weight: Callable[[Floats], float]) -> _Curves:
    ranked = sorted(curves.items(), key=lambda pair: -weight(pair[1].samples(study.motion)))
    return dict(ranked[:_MOST_CURVES])
