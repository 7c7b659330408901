"""The recuperator's scene: the four-link above its two flywheels, and the load's gears if any."""

import math
from dataclasses import replace

import numpy as np

from geometry.assembly.assembly import Assembly
from geometry.assembly.hardware import pin
from geometry.assembly.scene_builder import linkage_scene
from geometry.assembly.stack import Stack
from geometry.base.arrays import Floats
from geometry.scene import colours
from geometry.scene.marks import Caption, Dimension, Mark, construction
from geometry.scene.parts import Part, Role
from geometry.scene.scene import Scene, length_handle
from geometry.shapes.poses import planar_poses
from geometry.shapes.profiles import Arc, Region, circle, ring_of_holes
from geometry.shapes.solids import Extrusion
from synthesis.drives.inertia_drive.results import Frames
from synthesis.drives.recuperator.four_link import FourLink, frame_ratio
from synthesis.linkages.parts import PartInputs


def _wheel(
    name: str, centre: complex, radius: float, angles: Floats, stack: Stack, level: int, colour: str
) -> Part:
    """A disc with a ring of holes, which show it turning."""
    holes = [circle(0, stack.hole / 2)]
    if radius > 2.5 * stack.hole:
        holes += ring_of_holes(0.6 * radius, 0.2 * radius, 5)
    solid = Extrusion(
        Region(circle(0, max(radius, stack.margin)), tuple(holes)), *stack.span(level)
    )
    return Part(name, solid, colour, planar_poses(np.exp(1j * angles), centre))


def wheel_radii(load_inertia: float, flywheel_inertia: float, larger: float) -> tuple[float, float]:
    """Discs of one thickness have radii as the fourth root of their inertias."""
    ratio = min(max(math.sqrt(math.sqrt(load_inertia / flywheel_inertia)), 0.4), 2.5)
    return larger * min(ratio, 1), larger * min(1 / ratio, 1)


def recuperator_scene(
    inputs: PartInputs,
    four_link: FourLink,
    arm: float,
    gear: float,
    frames: Frames,
    *,
    rod_is_given: bool,
) -> tuple[Scene, Assembly]:
    """The assembly's linkage stands as in the first frame."""
    joints, regime = four_link.joints_at(frames.phases, arm), frames.regime
    linkage, angles = four_link.linkage.posed(joints), frames.motion.angles * [[gear], [1]]
    far = linkage.joints["B0"]
    assembly = inputs.assembled_along(linkage, joints, repeats=regime.repeats)
    stack = assembly.stack
    drive = regime.drive
    load_radius, flywheel_radius = wheel_radii(
        drive.load_inertias[0], drive.flywheel_inertia, 0.7 * arm
    )
    parts = [_wheel("flywheel", far, flywheel_radius, angles[1], stack, -1, colours.GOLD)]
    marks: list[Mark] = []
    shaft, floor = 0j, -1
    if math.isclose(gear, 1):
        parts.append(_wheel("load", shaft, load_radius, angles[0], stack, -1, colours.VIOLET))
    else:
        smaller = max(1.2 * arm / (1 + max(gear, 1 / gear)), 1.2 * stack.hole)
        pinion = smaller / min(gear, 1)
        shaft, floor, turned = complex(-pinion * (1 + gear)), -2, -angles[0] / gear
        load_radius = min(load_radius, abs(shaft) - stack.pin)
        gears = (
            _wheel("arm gear", 0j, pinion, angles[0], stack, -2, colours.STEEL),
            _wheel("load gear", shaft, pinion * gear, turned, stack, -2, colours.STEEL),
        )
        marks.append(Caption("gear", -1j * pinion, -12j))
        parts += [
            *(replace(wheel, role=Role.BOUGHT) for wheel in gears),  # they have no teeth to cut
            _wheel("load", shaft, load_radius, turned, stack, -1, colours.VIOLET),
            pin("load shaft", shaft, stack.pin, stack.base_span(floor)[0], stack.span(-1)[1]),
        ]
    for pivot, row in ((0j, angles[0]), (far, angles[1])):
        marks.append(construction((Arc(pivot, arm, row.min(), float(np.ptp(row))),)))
    marks += [
        Caption("load", shaft + 1j * load_radius, 12j),
        Caption("flywheel", far + 1j * flywheel_radius, 12j),
        Dimension(0j, far, -48),
        Dimension(joints["A0"], joints["A"], 28),
        Dimension(joints["A"], joints["B"], 28),
    ]
    handles = [length_handle("arm", arm, 0j, joints["A"])]
    if rod_is_given:
        rod = four_link.rod_ratio
        gain = frame_ratio(rod) / (rod - 1) / arm
        handles.append(length_handle("rod_ratio", rod, 0j, joints["B0"], gain))
    scene = linkage_scene(
        assembly,
        joints,
        regime.run.duration,
        marks=marks,
        handles=handles,
        attached=parts,
        pivots=[shaft] if shaft else [],
        floor=floor,
    )
    return replace(scene, series=frames.series), assembly
