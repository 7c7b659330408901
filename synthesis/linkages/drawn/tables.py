"""The tables of a drawn linkage, with a row for each frame."""

from collections.abc import Iterator

from geometry.base.arrays import Points
from geometry.base.units import ANGLE, FORCE, LENGTH, NUMBER, TIME, Quantity
from geometry.scene.scene import Column, Scene
from synthesis.linkages.drawn.study import JOINT_RATES, LINK_RATES, Study, effort_of


def tables(study: Study, scene: Scene) -> dict[str, tuple[Column, ...]]:
    makers = {"kinematics": _kinematics, "transmission": _transmission, "forces": _forces}
    time = Column("time", TIME, scene.times)
    return {name: (time, *make(study)) for name, make in makers.items()}


def _kinematics(study: Study) -> Iterator[Column]:
    linkage, motion = study.linkage, study.kinetics.motion
    tracks = motion.positions, motion.first, motion.second
    for joint in linkage.joints:
        for symbol, quantity, track in zip(("", "v", "a"), JOINT_RATES, tracks, strict=True):
            yield from _vector(f"{joint}.{symbol}", quantity, track[joint])
    words = "angle", "angular velocity", "angular acceleration"
    for link in linkage.links:
        for word, quantity, values in zip(words, LINK_RATES, study.turning(link), strict=True):
            yield Column(f"{link}.{word}", quantity, values)


def _transmission(study: Study) -> Iterator[Column]:
    for joint, angle in study.transmission.angles.items():
        yield Column(f"{joint}.transmission angle", ANGLE, angle)
    yield Column(f"{study.watched}.mechanical advantage", NUMBER, study.advantage(study.kinetics))
    for (first, second), track in study.centres.items():
        yield from _vector(f"centre of {first} on {second or 'ground'}.", LENGTH, track)


def _forces(study: Study) -> Iterator[Column]:
    linkage, found = study.linkage, study.kinetics
    headed = set()
    for driver, effort in zip(linkage.drivers, found.efforts, strict=True):
        kind, quantity = effort_of(driver)
        name = "-".join(driver.joints) if (driver.pivot, kind) in headed else driver.pivot
        headed.add((driver.pivot, kind))
        yield Column(f"{name}.driving {kind}", quantity, effort)
    for pad, force in zip(linkage.pads, found.pad_forces, strict=True):
        yield Column(f"{pad.joint}.pad force", FORCE, force)
    if not linkage.pads:
        yield from _vector("shaking.F", FORCE, found.shaking_force)
    for (joint, body), vector in found.pin_forces.items():
        yield from _vector(f"{joint} on {body or 'ground'}.F", FORCE, vector)
    for slider, push in zip(linkage.sliders, found.guide_forces, strict=True):
        yield Column(f"{slider.joint}.guide force", FORCE, push)


def _vector(name: str, quantity: Quantity, values: Points) -> Iterator[Column]:
    yield Column(f"{name}x", quantity, values.real)
    yield Column(f"{name}y", quantity, values.imag)
