"""The plots of a drawn linkage, all against time."""

from collections.abc import Callable, Iterator, Mapping
from typing import TypeAlias

import numpy as np

from geometry.arrays import Floats, Points
from geometry.scene import Scene
from geometry.units import ANGLE, FORCE
from synthesis.design import Axis, Plot, time_plot
from synthesis.linkages.drawn.study import Study, effort_of

_MOST_CURVES = 4
_Curves: TypeAlias = Mapping[str, Floats]
_Plots: TypeAlias = Iterator[tuple[str, Axis, _Curves]]
"""The title, y axis and curves of each plot of one group."""


def plots(study: Study, scene: Scene) -> tuple[Plot, ...]:
    groups = {"Motion": _motion, "Transmission": _transmission, "Forces": _forces}
    return tuple(
        time_plot(group, title, axis, scene, {k: study.framed(v) for k, v in curves.items()})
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
    yield f"Mechanical advantage at {study.watched}", Axis("Advantage"), {"": study.advantage}


def _forces(study: Study) -> _Plots:
    found, drivers = study.kinetics, study.linkage.drivers
    kind, quantity = effort_of(drivers[0])
    alike = {
        driver.pivot if len(drivers) > 1 else "": effort
        for driver, effort in zip(drivers, found.efforts, strict=True)
        if driver.linear == drivers[0].linear
    }
    force = Axis("Force", FORCE)
    pins = _foremost({joint: np.abs(each) for joint, each in study.joint_forces.items()}, np.max)
    if found.pad_forces:
        yield "Pad force", force, {"": found.pad_forces[0]}
        yield "Pin forces", force, pins
    else:
        yield f"Driving {kind}", Axis(kind.title(), quantity), alike
        yield "Pin forces", force, pins
        yield "Shaking force", force, _parts(found.shaking_force)


def _parts(values: Points) -> _Curves:
    return {"x": values.real, "y": values.imag}


def _foremost(curves: _Curves, weight: Callable[[Floats], float]) -> _Curves:
    return dict(sorted(curves.items(), key=lambda pair: -weight(pair[1]))[:_MOST_CURVES])
