"""From a pair of dyads to a Linkage, with a driving dyad if one is wanted, and back."""

import cmath
import math
from itertools import combinations

import numpy as np

from geometry.base.arrays import Points, direction
from geometry.mechanism.elements.driver import Driver
from geometry.mechanism.elements.motor import Motor
from geometry.mechanism.elements.slider import Slider
from geometry.mechanism.linkage import Linkage
from synthesis.linkages.motion.dyads import Kind
from synthesis.linkages.motion.inputs import Drive
from synthesis.linkages.motion.pairs import FLAT, Pairs
from synthesis.linkages.motion.task import Task

GUIDE = ("G", "H")


def assemble(task: Task, pair: Pairs) -> Linkage | None:
    """A single pair's linkage. None means that no driving dyad fits it."""
    a0, a, b0, b, p = (task.poses.world(joint.item()) for joint in pair.joints)
    kind, swing, turning = Kind(pair.kind[0]), pair.swing.item(), bool(pair.turn_fully(task)[0])
    travel = None if turning else (min(swing, 0.0), max(swing, 0.0))
    drivers = (Motor("A0", "A", travel, math.copysign(Driver.speed, swing)),)
    links: dict[str, tuple[str, ...]] = {"crank": ("A0", "A"), "coupler": ("A", "B", "P")}
    joints = {"A0": a0, "A": a}
    ground: tuple[str, ...] = ("A0", "B0")
    sliders: tuple[Slider, ...] = ()
    if kind is Kind.RR:
        joints |= {"B": b, "B0": b0, "P": p}
        links["rocker"] = ("B0", "B")
    else:
        pin, name = (b, "B") if kind is Kind.PR else (b0, "B0")
        places, turns = pair.body(np.linspace(0, math.tau if turning else swing, 90)[None])
        places = places * task.poses.span + task.poses.middle
        track = places + turns * (b - p) if kind is Kind.PR else p + (b0 - places) / turns
        way = 1j * direction(b - b0)
        slid = ((track - pin) / way).real
        spare = 0.12 * max(abs(a - a0), abs(pin - a), np.ptp(slid))
        ends = (complex(pin + way * end) for end in (slid.min() - spare, slid.max() + spare))
        joints |= {name: pin, "P": p, **dict(zip(GUIDE, ends, strict=True))}
        sliders = (Slider(name, GUIDE),)
        if kind is Kind.PR:
            ground = ("A0", *GUIDE)
        else:
            links["coupler"] = ("A", "P", *GUIDE)
    linkage = Linkage.of(joints, ground, links, (*drivers, *sliders), ("P",))
    return _motorised(task, linkage, pair) if task.drive is Drive.DYAD else linkage


def _swept(task: Task, linkage: Linkage, pair: Pairs) -> Points:
    """Points that the links pass over."""
    joints = linkage.joints
    places, turns = (row[0] for row in pair.body(np.linspace(0, pair.swing.item(), 5)[None]))
    tracks = {name: np.full(len(turns), point) for name, point in joints.items()}
    for name in linkage.links["coupler"]:
        tracks[name] = (
            places * task.poses.span + task.poses.middle + turns * (joints[name] - joints["P"])
        )
    sides = [side for body in linkage.bodies.values() for side in combinations(body.points, 2)]
    shares = np.linspace(0, 1, 4)[:, None]
    return np.ravel([tracks[a] + shares * (tracks[b] - tracks[a]) for a, b in sides])


def _motorised(task: Task, linkage: Linkage, pair: Pairs) -> Linkage | None:
    """Adds a motor crank M0-M and a rod M-D to a pin D on the crank.

    M0 lies in line with both ends of D's arc, and M0-M is half their distance. The dead points
    then fall on the first and last poses, half a turn apart. The best of a grid of these is taken.
    """
    swing = pair.swing.item()
    if not 1e-3 < abs(swing) < math.pi:
        return None
    joints, limits = linkage.joints, task.limits
    a0, a = joints["A0"], joints["A"]
    radii, bearings, rods = (
        grid.ravel()
        for grid in np.meshgrid(
            [0.35, 0.5, 0.7, 1.0, 1.4, 2.0],
            np.radians(np.arange(0, 360, 30)),
            [sign * rod for sign in (1, -1) for rod in (2.0, 2.6, 3.3, 4.2, 5.5, 8.0)],
        )
    )
    arm = (a - a0) * radii * np.exp(1j * bearings)
    throw = arm * (cmath.rect(1, swing) - 1) / 2
    d = a0 + arm
    m = d - rods * throw
    m0 = m + throw
    crank, rod, rocker, frame = np.abs([throw, d - m, arm, m0 - a0])
    cosines = (rod**2 + rocker**2 - np.array([frame - crank, frame + crank]) ** 2) / 2
    angle = np.arccos(np.minimum(np.abs(cosines).max(0) / (rod * rocker), 1))
    added = [crank, rod, rocker, frame, np.abs(d - a)]
    added += [np.abs(m0 - joints["B0"])] if "B0" in joints else []
    pins = [name for name in ("A0", "A", "B", "B0") if name in joints]
    sides = zip(pins, [*pins[1:], "A0"], strict=True)
    own = [linkage.distance(*side) for side in sides if linkage.body_of(*side) is not None]
    shortest = np.minimum(np.min(added, 0), min(own))
    longest = np.maximum(np.max(added, 0), max(own))
    fits = (angle >= max(limits.min_transmission_angle, FLAT)) & limits.in_region(m0)
    fits &= (shortest >= limits.min_link_length) & (longest <= limits.max_link_length)
    fits &= (longest <= limits.max_link_ratio * shortest) & (shortest > 1e-6 * longest)
    if not fits.any():
        return None
    middle = sum(joints.values()) / len(joints)
    merit = np.minimum(angle, 0.9) + 0.25 * np.log(shortest / longest + 1e-9)
    merit -= 0.25 * np.abs(m0 - middle) / linkage.size + 0.1 * radii
    room = np.abs(m0[:, None] - _swept(task, linkage, pair)).min(1)
    merit += 0.6 * np.minimum(room / (crank + 0.15 * linkage.size), 1)
    best = np.where(fits, merit, -np.inf).argmax()
    return Linkage.of(
        joints={**joints, "D": complex(d[best]), "M": complex(m[best]), "M0": complex(m0[best])},
        ground=(*linkage.ground, "M0"),
        links={**linkage.links, "crank": ("A0", "A", "D"), "rod": ("M", "D"), "motor": ("M0", "M")},
        elements=(Motor("M0", "M"), *linkage.sliders),
        tracers=linkage.tracers,
    )


def dismantle(task: Task, linkage: Linkage) -> Pairs | None:
    """The pair in one of this tool's linkages, with no tilt. One that turns has a swing of 2π."""
    at = {name: task.poses.local(point) for name, point in linkage.joints.items()}
    if not {"A0", "A", "P"} <= at.keys() or len(linkage.drivers) != 1:
        return None
    if {"B", "B0"} <= at.keys():
        kind, b0, b = Kind.RR, at["B0"], at["B"]
    elif {*GUIDE} <= at.keys() and at.keys() & {"B", "B0"}:
        normal = 1j * direction(at[GUIDE[1]] - at[GUIDE[0]])
        kind = Kind.PR if "B" in at else Kind.RP
        b0, b = (at["B"] + normal, at["B"]) if "B" in at else (at["B0"], at["B0"] + normal)
    else:
        return None
    (driver,) = linkage.drivers
    swing = sum(driver.travel) if driver.travel else math.copysign(math.tau, driver.speed)
    if {"D", "M", "M0"} <= at.keys():
        arm = at["D"] - at["A0"]
        swing = cmath.phase((arm + 2 * (at["M0"] - at["M"])) * arm.conjugate())
    row = np.array([[at["A0"], at["A"], b0, b, at["P"], 1j * swing]])
    return Pairs(np.array([kind], np.intp), row.view(float)) if swing else None
