"""The tables of a drawn linkage, with a row for each frame."""

from collections.abc import Iterator

from geometry.analysis import measures
from geometry.analysis.measures import Measure
from geometry.analysis.transmission import transmission_angles
from geometry.base.units import TIME
from geometry.scene.scene import Column, Scene
from synthesis.linkages.drawn.study import Study


def tables(study: Study, scene: Scene) -> dict[str, tuple[Column, ...]]:
    makers = {"kinematics": _kinematics, "transmission": _transmission, "forces": _forces}
    return {
        name: (
            Column("time", TIME, scene.times),
            *(Column(each.name, each.quantity, each.samples(study.motion)) for each in make(study)),
        )
        for name, make in makers.items()
    }


def _kinematics(study: Study) -> Iterator[Measure]:
    for joint in study.linkage.joints:
        for vector in measures.point_motion(joint):
            yield from vector.components
    for link in study.linkage.links:
        yield from measures.line_motion(link, study.linkage.axis(link))


def _transmission(study: Study) -> Iterator[Measure]:
    yield from transmission_angles(study.motion.circuit).values()
    yield measures.mechanical_advantage(study.watched)
    for centre in study.centres.values():
        yield from centre.components


def _forces(study: Study) -> Iterator[Measure]:
    linkage = study.linkage
    yield from study.efforts
    if linkage.contact:
        yield measures.contact_force(linkage.contact)
    else:
        yield from measures.SHAKING_FORCE.components
    for joint, body in study.motion.reactions.pin_forces:
        yield from measures.pin_force(joint, body).components
    yield from measures.reactions(linkage)[len(linkage.drivers) :]
