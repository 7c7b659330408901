"""Any planar linkage, drawn by hand or read from a file, with its velocities and forces."""

from dataclasses import replace
from typing import Annotated

import numpy as np
from pydantic import InstanceOf

from geometry.assembly.assembly import Assembly
from geometry.assembly.scene_builder import linkage_scene
from geometry.base.errors import InputError
from geometry.base.fields import Choice, Number, Pick, Whole
from geometry.base.units import ACCELERATION, DENSITY
from geometry.mechanism.elements.motor import Motor
from geometry.mechanism.linkage import Linkage
from geometry.mechanism.skeleton import Fault
from geometry.scene.scene import FRAMES, Scene
from geometry.solver.dyads.decomposition import standing
from geometry.solver.inverse_dynamics import Loading
from geometry.solver.programs import Cycle, cycle_time
from synthesis.core.design import Design
from synthesis.core.linkage_field import Drawing
from synthesis.linkages.drawn.figures import details, figures, warnings
from synthesis.linkages.drawn.marks import Arrows, arrow_marks, drawing_marks
from synthesis.linkages.drawn.plots import plots
from synthesis.linkages.drawn.special_geometry import circuit_as_meant
from synthesis.linkages.drawn.study import MOST_FRAMES, Study, most_frames
from synthesis.linkages.drawn.tables import tables
from synthesis.linkages.parts import PartInputs, with_parts
from synthesis.linkages.transmission import Transmission

_FOUR_BAR = Linkage.of(
    joints={"A0": 0j, "A": 0.03j, "B": 0.11 + 0.08j, "B0": 0.12 + 0j, "P": 0.04 + 0.1j},
    ground=("A0", "B0"),
    links={"crank": ("A0", "A"), "coupler": ("A", "B", "P"), "rocker": ("B0", "B")},
    elements=(Motor("A0", "A"),),
    tracers=("P",),
)


class LinkageInputs(PartInputs):
    linkage: Annotated[
        InstanceOf[Linkage],
        Drawing("Linkage", "Its joints, links, drivers and loads.", lambda inputs: preview(inputs)),
    ] = _FOUR_BAR
    watch: Annotated[
        str | None,
        Pick(
            "Plot",
            "The joint or link to plot. Auto is a tracer, a pad or the last to follow.",
            lambda inputs: [*inputs.linkage.joints, *inputs.linkage.links],
            section="Analysis",
        ),
    ] = None
    arrows: Annotated[Arrows, Choice("Show", "What the sketch shows at the joints.", Arrows)] = (
        Arrows.NOTHING
    )
    gravity: Annotated[
        float,
        Number("Gravity", "Along -y. Use 0 for a linkage that lies flat.", ACCELERATION, 0, 1000),
    ] = 9.81
    density: Annotated[
        float,
        Number(
            "Plate density",
            "Gives a mass to each link that has none typed. Steel is 7850.",
            DENSITY,
            0,
            25_000,
        ),
    ] = 7850.0
    frames: Annotated[int, Whole("Frames", "In one cycle.", 2, MOST_FRAMES)] = FRAMES


def _check_frames(inputs: LinkageInputs) -> None:
    if inputs.frames > (most := most_frames(inputs.linkage)):
        raise InputError.of("frames", f"a linkage of this size can have up to {most}.")


def _at_rest(inputs: LinkageInputs) -> Scene:
    linkage = inputs.linkage
    still = standing(linkage, 1, tuple(linkage.joints))
    assembly = replace(inputs.assembled_along(linkage, still), remedy=None)
    marks = drawing_marks(linkage, still, None)
    return linkage_scene(assembly, still, 1.0, marks=marks)


def preview(inputs: LinkageInputs) -> tuple[Scene, Fault | None]:
    """The motion without its analysis, which is quick enough to follow the mouse."""
    try:
        circuit, _ = circuit_as_meant(inputs.linkage)
        _check_frames(inputs)
        assembly = replace(inputs.assembled(circuit), remedy=None)
        linkage, joints = circuit.linkage, circuit.frames(inputs.frames)
    except Fault as fault:
        return _at_rest(inputs), fault
    marks = drawing_marks(linkage, joints, circuit)
    return linkage_scene(assembly, joints, cycle_time(circuit), marks=marks), None


def design(inputs: LinkageInputs) -> Design:
    linkage = inputs.linkage
    try:
        circuit, notes = circuit_as_meant(linkage)
        _check_frames(inputs)
        assembly = inputs.assembled(circuit)
        loading = Loading(assembly.inertias(inputs.density), -1j * inputs.gravity)
        study = Study(Cycle(circuit, loading).frames(inputs.frames), inputs.watch)
        found = _analysed(study, assembly, loading, inputs.arrows)
    except Fault as fault:
        return Design({}, _at_rest(inputs), linkage=linkage, fault=fault)
    except np.linalg.LinAlgError:
        unfixed = Fault(
            "The linkage passes a position where its motion is not fixed. Change a length a little."
        )
        return Design({}, _at_rest(inputs), linkage=linkage, fault=unfixed)
    return with_parts(replace(found, warnings=(*notes, *found.warnings)), inputs, assembly)


def _analysed(study: Study, assembly: Assembly, loading: Loading, arrows: Arrows) -> Design:
    linkage, motion = study.linkage, study.motion
    transmission = Transmission(motion.circuit)
    masses = [each.mass for each in loading.inertias.values()] + [
        mass for each in linkage.elements for _, mass in each.point_masses()
    ]
    found = figures(study, transmission, sum(masses))
    marks = [
        *drawing_marks(linkage, motion.points, motion.circuit, motion.reactions),
        *arrow_marks(arrows, study),
    ]
    scene = linkage_scene(assembly, motion.points, motion.duration, marks=marks)
    return Design(
        figures=found,
        scene=scene,
        plots=plots(study, scene),
        warnings=tuple(warnings(study, transmission)),
        linkage=linkage,
        details=details(study),
        tables=tables(study, scene),
    )
