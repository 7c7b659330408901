"""The eight-bar that inverts a coupler curve (Shakhbazyan and Dzhagatspanyan, 1974).

A dyad A0-E-P joins the pole A0 to the coupler point P. A second dyad C-Q-D, hung on the crank and
on the link A0-E, holds Q at k2 / conj(P).
"""

import cmath
import math
from enum import StrEnum
from typing import Annotated

import numpy as np

from geometry.analysis.four_bar import FourBar
from geometry.assembly.scene_builder import linkage_scene
from geometry.base.arrays import Floats, Points, at, direction
from geometry.base.errors import InputError, NoSolutionError
from geometry.base.fields import Choice, Number
from geometry.base.messages import Message, named
from geometry.base.text import listed
from geometry.base.units import ANGLE, AREA, LENGTH
from geometry.mechanism.elements.motor import Motor
from geometry.mechanism.linkage import Linkage
from geometry.mechanism.skeleton import Positions
from geometry.numerics.sampling import maxima
from geometry.scene import colours
from geometry.scene.marks import Dimension, construction
from geometry.scene.scene import FRAMES, Handle, length_handle
from geometry.shapes.profiles import circle
from geometry.solver.circuit import Circuit
from geometry.solver.dyads.closed_forms import close_dyad
from synthesis.core.design import Axis, Design, Figure, time_plot
from synthesis.core.inputs import CYCLE_TIME, length
from synthesis.core.proportion import Size, oversized
from synthesis.linkages.parts import PartInputs, with_parts
from synthesis.linkages.transmission import Transmission


class Branch(StrEnum):
    ABOVE = "above"
    BELOW = "below"


class InversorInputs(PartInputs):
    crank: Annotated[
        float, length("Crank", "From the pole A0 to the crank pin A.", section="Four-bar")
    ] = 0.04
    coupler: Annotated[float, length("Coupler", "From A to B.")] = 0.12
    rocker: Annotated[float, length("Rocker", "From the pivot B0 to B.")] = 0.08
    frame: Annotated[float, length("Frame", "From A0 to B0, along x.")] = 0.1
    assembly: Annotated[
        Branch, Choice("Assembly", "The side of the frame on which B starts.", Branch)
    ] = Branch.ABOVE
    point_distance: Annotated[
        float, length("Distance", "From A to the coupler point P.", section="Coupler point")
    ] = 0.09
    point_angle: Annotated[
        float, Number("Angle", "From the line AB to AP, anticlockwise.", ANGLE, -math.tau, math.tau)
    ] = math.radians(30)
    power: Annotated[
        float,
        Number(
            "Power",
            "The product A0P × A0Q. A negative power puts Q on the far side of the pole.",
            AREA,
            -1e4,
            1e4,
            section="Inversion",
        ),
    ] = -0.0065
    dyad_arm: Annotated[
        float | None,
        length("Dyad arm", "From A0 to E. Auto gives the best transmission angles.", auto=True),
    ] = None
    dyad_link: Annotated[
        float | None,
        length("Dyad link", "From E to P. Auto gives the best transmission angles.", auto=True),
    ] = None
    cycle_time: Annotated[float, CYCLE_TIME] = 4.0


_SCALES = (1e-3, 1e3)
"""The range of |lambda|, the size of the added cell beside the links it copies."""
_GRAZING = 0.03
"""The sine of a transmission angle at Q that is no better than a change point."""


def scale(power: float, arm: float, link: float) -> float:
    """lambda = k2 / (r^2 - s^2): where along an arm r, with a link s to P, the cell is hung."""
    return power / ((arm - link) * (arm + link))


def best_dyad(
    pin: Points, point: Points, power: float, arm: float | None, link: float | None
) -> tuple[float, float, int]:
    """The lengths A0E and EP, where they are not given, and the branch of E.

    They make the least transmission angle, at E or at Q, as large as it can be. The angle at Q
    equals the angle APE. A dyad that lets it pass through zero has a change point and comes
    last, and should then cross cleanly. So that the cell stays compact, a dyad loses merit if a
    link outgrows the two curves, or if it hangs D very near the pole.
    """
    radius = np.abs(point)
    inner, outer = radius.min(), radius.max()
    size = max(outer, abs(power) / inner)
    to_pin = (pin - point) / np.abs(pin - point) * np.conj(point) / radius

    def merit(r: Floats, s: Floats, branch: int) -> Floats:
        cosine = (r[:, None] ** 2 + s[:, None] ** 2 - radius**2) / (2 * r * s)[:, None]
        at_e = np.sqrt(np.clip(1 - cosine**2, 0, 1))
        # With the x axis along A0-P, to_e is the x part of the direction from P to E.
        to_e = -(radius**2 + s[:, None] ** 2 - r[:, None] ** 2) / (2 * radius * s[:, None])
        at_q = to_e * to_pin.imag - branch * at_e * r[:, None] / radius * to_pin.real
        steady = np.maximum(at_q.min(axis=1), -at_q.max(axis=1))
        least = np.minimum(at_e.min(axis=1), steady)
        ratio = abs(power) / np.maximum(np.abs(r**2 - s**2), 1e-300)
        longest = np.maximum(r, s) * np.maximum(ratio, 1)
        bulk = np.maximum(longest / size, 1) * np.maximum(0.15 * inner / (ratio * r), 1)
        reaches = (np.abs(r - s) < inner) & (r + s > outer)
        crossing = np.minimum(at_e.min(axis=1), np.abs(steady)) / bulk - 1
        score = np.where(steady > _GRAZING, least / bulk, crossing)
        return np.asarray(np.where(reaches, score, -np.inf))

    def search(branch: int) -> tuple[float, float, float, int]:
        # The dyad reaches while |r - s| < inner and r + s > outer: a box in those two.
        centre, half = np.array([0.0, 2.0 * outer]), np.array([inner, outer])
        for _ in range(4):
            steps = np.linspace(-1, 1, 15)
            gap, total = (grid.ravel() for grid in np.meshgrid(steps, steps))
            gap, total = centre[0] + half[0] * gap, centre[1] + half[1] * total
            r, s = (total + gap) / 2, (total - gap) / 2
            if arm and link:
                r, s = np.array([arm]), np.array([link])
            elif arm or link:
                gap = np.linspace(-1, 1, 400) * inner
                r, s = (arm + 0 * gap, arm - gap) if arm else (link + gap, link + 0 * gap)
            r, s = np.maximum(r, 1e-6 * inner), np.maximum(s, 1e-6 * inner)
            scores = merit(r, s, branch)
            best = int(np.argmax(scores))
            if arm or link:
                break
            centre, half = np.array([gap[best], total[best]]), half / 5
        return float(scores[best]), float(r[best]), float(s[best]), branch

    return max(search(1), search(-1), key=lambda found: found[0])[1:]


def _check_cell(power: float, names: tuple[str, str], arm: float, link: float) -> None:
    """Refuse an arm and a link so nearly equal, or so unequal, that the cell cannot be built."""
    if abs(arm - link) <= 1e-4 * arm:
        through = " and the curve can pass through the pole" if names[0] == "crank" else ""
        raise NoSolutionError(
            Message("{} are both {}, so ", listed(map(named, names)), LENGTH.amount(arm, 4))
            + f"the inverting links would be endless{through}. Make them differ, for example "
            + Message("with {} = {}.", named(names[1]), LENGTH.amount(1.25 * arm, 3)),
            names[1],
            names[0],
        )
    if not _SCALES[0] <= abs(scale(power, arm, link)) <= _SCALES[1]:
        suiting = math.copysign(arm**2 - link**2, power)
        raise InputError.of(
            "power",
            f"{AREA.show(power)} is out of all proportion to "
            + listed(map(named, names))
            + f"; a value near {AREA.show(suiting, digits=3)} suits them.",
        )


def _check_reach(inputs: InversorInputs, inner: float, outer: float) -> None:
    """Refuse given dyad lengths that cannot follow P from `inner` to `outer`."""
    arm, link, slack = inputs.dyad_arm, inputs.dyad_link, 1e-12 * outer
    span = Message("P runs from {} to {} from A0", LENGTH.amount(inner, 5), LENGTH.amount(outer, 5))
    shortest = (outer - inner) / 2
    name, first = ("dyad_arm", arm) if arm else ("dyad_link", link)
    if first and first <= shortest * 1.01:
        raise NoSolutionError.of(
            name, Message("{}, which needs {} or more.", span, LENGTH.at_least(shortest * 1.02))
        )
    if arm and link and (abs(arm - link) > inner + slack or arm + link < outer - slack):
        low, high = max(arm - inner, outer - arm), arm + inner
        raise NoSolutionError.of(
            ("dyad_link", "dyad_arm"),
            Message(
                "{}. With {dyad_arm} = {} it must be between {} and {}, or auto.",
                span,
                LENGTH.amount(arm),
                LENGTH.at_least(low),
                LENGTH.at_most(high),
            ),
        )


def _four_bar(inputs: InversorInputs) -> Linkage:
    lengths = FourBar(inputs.crank, inputs.coupler, inputs.rocker, inputs.frame)
    side = 1 if inputs.assembly is Branch.ABOVE else -1
    closures = [lengths.joints(side * lengths.start_angle, branch) for branch in (1, -1)]
    joints = max(closures, key=lambda closure: side * closure["B"].imag)
    offset = cmath.rect(inputs.point_distance, inputs.point_angle)
    joints["P"] = joints["A"] + offset * direction(joints["B"] - joints["A"])
    links = {"rocker": ("B0", "B"), "crank": ("A0", "A"), "coupler": ("A", "B", "P")}
    return Linkage.of(joints, ("A0", "B0"), links, (Motor("A0", "A"),))


def _reach(circuit: Circuit) -> tuple[float, float]:
    """The least and greatest distance of P from the pole, to rounding error."""

    def radii(phases: Floats) -> Floats:
        return np.outer([-1, 1], np.abs(circuit.at(phases)["P"]))

    inner, outer = np.abs(maxima(radii, circuit.grid, precision=1e-13).values)
    return float(inner), float(outer)


def _eight_bar(four_bar: Linkage, power: float, arm: float, link: float, branch: int) -> Linkage:
    joints = dict(four_bar.joints)
    joints["E"] = complex(close_dyad(0j, joints["P"], arm, link, branch)[0])
    joints["C"] = joints["A"] * scale(power, abs(joints["A"]), four_bar.distance("A", "P"))
    joints["D"] = joints["E"] * scale(power, arm, link)
    joints["Q"] = power / joints["P"].conjugate()
    links = {
        **four_bar.links,
        "crank": ("A0", "A", "C"),
        "dyad link": ("E", "P"),
        "dyad arm": ("A0", "E", "D"),
        "link CQ": ("C", "Q"),
        "link DQ": ("D", "Q"),
    }
    return Linkage.of(joints, four_bar.ground, links, four_bar.elements, ("Q",))


def _handles(inputs: InversorInputs, joints: Positions) -> list[Handle]:
    def coupler_point(frame: int, pointer: complex) -> tuple[float, ...]:
        a, b = at(joints["A"], frame), at(joints["B"], frame)
        return cmath.polar((pointer - a) / direction(b - a))

    def dyad(frame: int, pointer: complex) -> tuple[float, ...]:
        return abs(pointer), abs(pointer - at(joints["P"], frame))

    def rocker_pin(frame: int, pointer: complex) -> tuple[float, ...]:
        return abs(pointer - at(joints["A"], frame)), abs(pointer - inputs.frame)

    def power(frame: int, pointer: complex) -> tuple[float, ...]:
        return ((pointer * at(joints["P"], frame).conjugate()).real,)

    return [
        length_handle("crank", inputs.crank, 0j, joints["A"]),
        length_handle("frame", inputs.frame, 0j, joints["B0"]),
        Handle(("coupler", "rocker"), joints["B"], rocker_pin),
        Handle(("point_distance", "point_angle"), joints["P"], coupler_point),
        Handle(("dyad_arm", "dyad_link"), joints["E"], dyad),
        Handle(("power",), joints["Q"], power),
    ]


def design(inputs: InversorInputs) -> Design:
    four_bar, power = _four_bar(inputs), inputs.power
    _check_cell(power, ("crank", "point_distance"), inputs.crank, inputs.point_distance)
    if inputs.dyad_arm and inputs.dyad_link:
        _check_cell(power, ("dyad_arm", "dyad_link"), inputs.dyad_arm, inputs.dyad_link)
    source = Circuit(four_bar)
    inner, outer = _reach(source)
    _check_reach(inputs, inner, outer)
    curve = source.frames(120)
    # The true extremes of |P| may fall between frames, and the dyad must reach them too.
    radius = np.abs(curve["P"])
    for frame, extreme in ((radius.argmin(), inner), (radius.argmax(), outer)):
        curve["P"][frame] *= extreme / radius[frame]
    arm, link, branch = best_dyad(curve["A"], curve["P"], power, inputs.dyad_arm, inputs.dyad_link)

    linkage = _eight_bar(four_bar, power, arm, link, branch)
    circuit = Circuit(linkage)
    assembly, joints = inputs.assembled(circuit), circuit.frames(FRAMES)
    error = np.abs(joints["Q"] - power / joints["P"].conj()).max()
    if error > 1e-6 * linkage.size:
        raise NoSolutionError(
            Message(
                "{dyad_arm} and {dyad_link} pass so near a change point that Q leaves the "
                "inverse curve. Change one of them a little, or leave both on auto."
            ),
            "dyad_link",
            "dyad_arm",
        )

    transmission = Transmission(circuit)
    warnings = transmission.warnings
    if outer > 20 * inner:
        warnings.append(
            Message(
                "P passes within {} of the pole, so Q flies out to {}.",
                LENGTH.amount(inner, 3),
                LENGTH.amount(abs(power) / inner, 3),
            )
        )
    given = Size("the four-bar's size", four_bar.size)
    warnings += oversized(linkage, given, "A power nearer to zero shrinks it.")
    scene = linkage_scene(
        assembly,
        joints,
        inputs.cycle_time,
        traced={"P": colours.BLUE},
        marks=[
            construction(circle(0, math.sqrt(abs(power)))),
            Dimension(joints["A0"], joints["B0"], -44),
            Dimension(joints["B0"], joints["B"], -24),
            Dimension(joints["A0"], joints["E"], 24 * branch),
            Dimension(joints["E"], joints["P"], 24 * branch),
            Dimension(joints["A0"], joints["A"], 24, minor=True),
            Dimension(joints["A"], joints["B"], -24, minor=True),
            Dimension(joints["A"], joints["P"], 24, minor=True),
        ],
        handles=_handles(inputs, joints),
    )
    radii = {name: np.abs(joints[name]) for name in "PQ"}
    found = Design(
        figures={
            "dyad_arm": Figure("Dyad arm A0E", arm, LENGTH),
            "dyad_link": Figure("Dyad link EP", link, LENGTH),
            "lambda_1": Figure("λ₁ = A0C / A0A", scale(power, inputs.crank, inputs.point_distance)),
            "lambda_2": Figure("λ₂ = A0D / A0E", scale(power, arm, link)),
            "link_cq": Figure("Link CQ", linkage.distance("C", "Q"), LENGTH),
            "link_dq": Figure("Link DQ", linkage.distance("D", "Q"), LENGTH),
            "min_radius": Figure("P nearest the pole", inner, LENGTH),
            "max_radius": Figure("P farthest from the pole", outer, LENGTH),
            **transmission.figures,
        },
        scene=scene,
        plots=(
            time_plot("Motion", "Distance from the pole", Axis("Radius", LENGTH), scene, radii),
            *transmission.plots("Motion", scene),
        ),
        warnings=tuple(warnings),
        linkage=linkage.posed(joints),
        chosen={"dyad_arm": arm, "dyad_link": link},
    )
    return with_parts(found, inputs, assembly)
