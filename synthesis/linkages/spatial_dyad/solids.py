"""The 3D model: skewed members with bored hubs, their pins, and ghosts at the poses."""

import cmath
import math

import numpy as np

from geometry.base.arrays import Floats
from geometry.scene import colours
from geometry.scene.parts import Part, Role, Wire, at_rest
from geometry.scene.wireframe import InSpace, Strand, ring
from geometry.shapes.poses import transformed
from geometry.shapes.profiles import Arc, Region, circle, lines, polygon, rounded_hull
from geometry.shapes.solids import Extrusion, Revolution, Solid
from synthesis.linkages.spatial_dyad.dyad import frame, unit
from synthesis.linkages.spatial_dyad.layout import (
    BALL,
    BORE,
    COLLAR,
    HALF_WIDTH,
    HEAD,
    HUB,
    LUG,
    PITCH,
    STEM,
    Layout,
    lugs_of,
)
from synthesis.linkages.spatial_dyad.motion import Chain
from synthesis.linkages.spatial_dyad.task import Fit, Task

MEMBER_COLOURS = (colours.SLATE, colours.BLUE, colours.ORANGE, colours.TEAL)
_MOST_GHOSTS = 10
_X_TO_Z = np.eye(4)[[1, 2, 0, 3]]


def _rod(start: Floats, end: Floats, radius: float) -> list[Solid]:
    length = float(np.linalg.norm(end - start))
    if length < 1e-3 * radius:
        return []
    return [Extrusion(Region(circle(0, radius)), 0, length, frame(start, unit(end - start)))]


def _lug(hub: Floats, knuckle: Floats, axis: Floats, r: float) -> Solid:
    region = Region(rounded_hull([0, LUG * r], HUB * r), (circle(0, BORE * r),))
    return Extrusion(region, -HALF_WIDTH * r, HALF_WIDTH * r, frame(hub, axis, unit(knuckle - hub)))


def _pin(centre: Floats, axis: Floats, r: float) -> Solid:
    """A collar keeps the two hubs apart, and a head at each end keeps them on."""
    inner, outer = PITCH / 2 - HALF_WIDTH, PITCH / 2 + HALF_WIDTH
    steps = [(inner, COLLAR), (inner, BORE), (outer, BORE), (outer, COLLAR), (outer + HEAD, COLLAR)]
    half = [r * complex(*step) for step in (*steps, (outer + HEAD, 0))]
    profile = polygon(*(-point.conjugate() for point in half[::-1]), *half)
    return Revolution(Region(profile), placement=frame(centre, axis) @ _X_TO_Z)


def _ball(centre: Floats, axis: Floats, radius: float) -> Solid:
    half_disc = Region((Arc(0, radius, 0, math.pi), *lines(-radius, radius)))
    return Revolution(half_disc, placement=frame(centre, axis) @ _X_TO_Z)


def _stand(chain: Chain, layout: Layout) -> list[Solid]:
    """The post, and a foot below everything that moves."""
    r, (top, far) = float(layout.radius), layout.stems[0]
    heights = [chain.body[:, 2, 3].min()]
    if plate := chain.plate:
        heights.append(transformed(chain.body, plate.corners)[..., 2].min() - plate.half_thickness)
    for member in range(len(chain.members)):
        for lug in lugs_of(chain, member):
            points = np.array([layout.hubs[lug], layout.knuckles[lug]])
            heights.append(chain.track(member, points)[..., 2].min())
    foot = top + (far - top) * (min(heights) - 6 * r - top[2]) / (far[2] - top[2])
    bolts = tuple(circle(cmath.rect(7 * r, (n + 0.5) * math.pi / 2), BORE * r) for n in range(4))
    corners = [cmath.rect(7 * r, (n + 0.5) * math.pi / 2) for n in range(4)]
    sole = Region(rounded_hull(corners, 2.5 * r), bolts)
    place = frame(foot, np.array([0.0, 0, 1]), np.array([1.0, 0, 0]))
    post = _rod(top, foot, (STEM if chain.closed else 1) * r)
    return [*post, Extrusion(sole, -HALF_WIDTH * r, HALF_WIDTH * r, place)]


def parts(chain: Chain, layout: Layout, struck: tuple[str, ...] = ()) -> list[Part]:
    """The members and their pins. Those that are `struck` are red."""
    r, axes, made = float(layout.radius), list(chain.hinges.values()), []
    for member, (name, poses) in enumerate(chain.members.items()):
        lugs = lugs_of(chain, member)
        tips = [layout.knuckles[lug] for lug in lugs]
        first, *second = (
            _lug(layout.hubs[lug], layout.knuckles[lug], axes[lug[0]].direction, r) for lug in lugs
        )
        solids = [first, *(_rod(tips[0], tips[1], r) if second else ()), *second]
        if member == 0:
            solids += _stand(chain, layout)
        if member == 2:
            root, origin = layout.stems[1]
            solids += _rod(root, origin, STEM * r)
            solids.append(_ball(origin, unit(origin - root + [0, 0, 1e-9 * r]), BALL * r))
        colour = colours.RED if name in struck else MEMBER_COLOURS[member]
        made.append(Part(name, tuple(solids), colour, poses))
    carriers = zip(chain.hinges.items(), layout.centres, chain.members.values(), strict=False)
    for (name, axis), centre, poses in carriers:
        pin = f"pin {name}"
        colour = colours.RED if pin in struck else colours.STEEL
        made.append(Part(pin, _pin(centre, axis.direction, r), colour, poses, role=Role.PIN))
    return made


def markers(task: Task, fit: Fit, chain: Chain, struck: tuple[str, ...] = ()) -> list[Part]:
    """A plate or an arrowhead in the body's xy plane: riding on it, and as ghosts at the poses."""
    size = 0.3 * task.size
    outline = polygon(size, size * (-0.35 + 0.45j), -0.15 * size, size * (-0.35 - 0.45j))
    name, thickest = "body marker", 0.04 * size
    if plate := chain.plate:
        name, thickest = "plate", plate.half_thickness
        outline = polygon(*plate.corners @ [1, 1j, 0])

    def marker(name: str, colour: str, poses: Floats, opacity: float, share: float) -> Part:
        solid = Extrusion(Region(outline), -share * thickest, share * thickest)
        return Part(name, solid, colour, poses, opacity=opacity, illustrative=True)

    made = [marker(name, colours.RED if name in struck else colours.ORANGE, chain.body, 1.0, 1.0)]
    rows = task.distinct
    for row in rows[np.linspace(0, len(rows) - 1, min(len(rows), _MOST_GHOSTS)).astype(int)]:
        made.append(marker(f"wanted {row + 1}", colours.GREEN, task.poses[[row]], 0.35, 0.5))
        if fit.rms_error > 1e-6 * task.size:
            made.append(marker(f"reached {row + 1}", colours.RED, fit.reached[[row]], 0.3, 0.75))
    return made


def skeleton(chain: Chain, layout: Layout) -> list[InSpace]:
    """For a wire sketch: lines from hinge to hinge, the axes, and the body's path."""
    path, made = chain.body[:, :3, 3], []
    for member, (name, poses) in enumerate(chain.members.items()):
        corners = [*layout.centres[chain.hinges_of(member)], *[path[0]] * (member == 2)]
        if len(corners) > 1:
            strand = Strand(name, ring(np.array(corners)), MEMBER_COLOURS[member])
            made.append(InSpace(strand, poses))
    for name, axis in zip(chain.hinges, _centre_lines(chain, layout), strict=True):
        made.append(InSpace(Strand(f"axis {name}", axis.lines()[0], axis.colour), axis.poses))
    trace = Strand("trace body", chain.path, colours.RED, smooth=True)
    return [*made, InSpace(trace, at_rest())]


def _centre_lines(chain: Chain, layout: Layout) -> list[Wire]:
    carriers = zip(chain.hinges.values(), layout.centres, chain.members.values(), strict=False)
    return [
        Wire(centre + np.outer([-8, 8], axis.direction) * layout.radius, colours.FAINT, poses, 1.0)
        for axis, centre, poses in carriers
    ]


def wires(task: Task, fit: Fit, chain: Chain, layout: Layout) -> list[Wire]:
    """The body's path, each hinge's centre line, and the errors."""
    made = [Wire(chain.path, colours.RED, width=2.0), *_centre_lines(chain, layout)]
    if fit.position_errors.max() > 1e-6 * task.size:
        made.append(Wire(np.stack([task.poses, fit.reached], 1)[..., :3, 3], colours.RED, width=1))
    return made
