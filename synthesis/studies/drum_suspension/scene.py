"""The tank on its springs in a cabinet, in space."""

import math
from itertools import product

import numpy as np

from geometry.base.arrays import Floats, Points
from geometry.scene import colours
from geometry.scene.parts import Part, Wire
from geometry.scene.scene import FRAMES, Scene
from geometry.shapes.coil_spring import coils
from geometry.shapes.poses import pose_matrices, transformed
from geometry.shapes.profiles import Region, circle, polygon, rectangle
from geometry.shapes.solids import Extrusion, Revolution
from synthesis.studies.drum_suspension.cabinet import Cabinet
from synthesis.studies.drum_suspension.inputs import DrumInputs, Show
from synthesis.studies.drum_suspension.machine import point_jacobians
from synthesis.studies.drum_suspension.run_up import CYCLE
from synthesis.studies.drum_suspension.sketch import drum_sketch


def _cup(radius: float, length: float, mouth: float, centre: tuple[float, ...]) -> Revolution:
    """Closed at the back, with an opening of radius `mouth` at the front."""
    end, wall = length / 2, 0.04 * min(radius, length)
    outside = [end, end + 1j * radius, -end + 1j * radius, -end + 1j * mouth]
    back, side = end - wall, 1j * (radius - wall)
    inside = [-back + 1j * mouth, -back + side, back + side, back]
    along_y = pose_matrices(np.array([[*centre, 0, 0, math.pi / 2]]))[0]
    return Revolution(Region(polygon(*outside, *inside)), placement=along_y)


def _drum(inputs: DrumInputs, poses: Floats) -> list[Part]:
    radius, length = 0.43 * inputs.tank_diameter, 0.62 * inputs.tank_length
    running = inputs.show is Show.RUNNING
    spin = np.zeros((FRAMES, 6))
    spin[:, :3], spin[:, 4] = inputs.drum_centre, np.angle(CYCLE) * running
    poses = poses @ pose_matrices(spin)
    parts = [
        Part(
            "drum",
            _cup(radius, length, 0.88 * radius, (0, 0, 0)),
            colours.STEEL,
            poses,
            opacity=0.7,
        )
    ]
    if running:
        facing = pose_matrices(np.array([[0, 0, 0, math.pi / 2, 0, 0]]))[0]
        lump = Region(circle(0.68j * radius, 0.19 * radius))
        load = Extrusion(lump, -0.45 * length, 0.55 * length, facing)
        parts.append(Part("unbalance", load, colours.RED, poses, illustrative=True))
    return parts


def _dampers(cabinet: Cabinet, eyes: Floats) -> list[Part]:
    """A barrel on the floor and a rod on the tank, each aimed at the other."""
    parts, radius = [], 0.03 * cabinet.size
    for n, foot in enumerate(cabinet.feet):
        length, axes = float(np.linalg.norm(cabinet.dampers[n] - foot)), eyes[:, n] - foot
        lean = np.arctan2(np.hypot(axes[:, 0], axes[:, 1]), axes[:, 2])
        about = 1j * lean * np.exp(1j * np.arctan2(axes[:, 1], axes[:, 0]))
        for name, start, size, ends, colour in (
            ("barrel", np.tile(foot, (FRAMES, 1)), radius, (0, 0.62 * length), colours.TEAL),
            ("rod", eyes[:, n], 0.4 * radius, (-0.7 * length, 0), colours.STEEL),
        ):
            poses = pose_matrices(np.column_stack([start, about.real, about.imag, 0 * lean]))
            solid = Extrusion(Region(circle(0, size)), *ends)
            parts.append(Part(f"damper {n + 1} {name}", solid, colour, poses, illustrative=True))
    return parts


def _frame(cabinet: Cabinet) -> list[Wire]:
    """The cabinet's edges, and a bar across its top for each spring."""
    low, high = cabinet.low, cabinet.high
    corners = np.array(list(product(*zip(low, high, strict=True))))
    edges = [corners[[a, a | bit]] for a in range(8) for bit in (1, 2, 4) if not a & bit]
    bars = [[(low[0], y, z), (high[0], y, z)] for _, y, z in cabinet.hooks]
    return [Wire(np.array([*edges, *bars]), colours.SLATE)]


def drum_scene(inputs: DrumInputs, motion: Points, factor: float, omega: float) -> Scene:
    """One cycle of the six amplitudes `motion`, shown `factor` times as large."""
    cabinet, cycle = Cabinet.of(inputs), np.outer(CYCLE, motion).real
    poses = pose_matrices(factor * cycle)
    hung, eyes = transformed(poses, cabinet.springs), transformed(poses, cabinet.dampers)
    radius, low, high = inputs.tank_diameter / 2, cabinet.low, cabinet.high
    tank = _cup(radius, inputs.tank_length, 0.8 * radius, (inputs.drum_side, 0, inputs.drum_height))
    base = Region(rectangle(complex(*low[:2]), complex(*high[:2])))
    floor = Extrusion(base, low[2] - 0.03 * cabinet.size, low[2])
    centre = np.array(inputs.drum_centre)
    marks, handles = drum_sketch(inputs, cabinet, factor * cycle)

    def springs(frame: int) -> Floats:
        return coils(hung[frame], cabinet.hooks, 0.035 * cabinet.size)

    return Scene(
        math.tau / omega,
        FRAMES,
        (
            Part("floor", floor, colours.SLATE),
            *_drum(inputs, poses),
            *_dampers(cabinet, eyes),
            Part("tank", tank, colours.BLUE, poses, opacity=0.25),
        ),
        marks,
        handles=handles,
        points={"drum": centre + cycle @ point_jacobians(centre).T, "tank": cycle[:, :3]},
        wires=(
            *_frame(cabinet),
            Wire(springs, colours.ORANGE, width=2.5),
            Wire(cabinet.brackets, colours.BLUE, poses, 4.0),
        ),
    )
