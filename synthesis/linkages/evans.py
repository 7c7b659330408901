"""The Evans straight-line four-bar (Shakhbazyan and Dzhagatspanyan, 1974).

The crank O-B carries the straight coupler A-B-C, with OB = AB = BC. If C slid on the x axis, A
would run exactly on the y axis. The rocker D-C stands in for that slide.
"""

import cmath
import math
from enum import StrEnum
from typing import Annotated

import numpy as np

from geometry.arrays import Floats, Points
from geometry.errors import InputError, NoSolutionError
from geometry.linkage.circuit import Circuit
from geometry.linkage.model import Driver, Linkage, Positions
from geometry.linkage.steps import close_dyad
from geometry.marks import Dimension, construction
from geometry.profiles import lines
from geometry.scene import FRAMES, Handle, length_handle
from geometry.units import ANGLE, LENGTH, NUMBER
from synthesis.design import Axis, Curve, Design, Figure, Plot, time_plot
from synthesis.fields import Choice, Numbers
from synthesis.inputs import CYCLE_TIME, length
from synthesis.linkages.making import PartInputs, with_parts
from synthesis.linkages.transmission import Transmission


class Method(StrEnum):
    MINIMAX = "minimax"
    THREE_POINT = "three-point"


class EvansInputs(PartInputs):
    method: Annotated[
        Method,
        Choice(
            "Method",
            "Minimax finds the straightest line for a stroke. Three-point passes the line "
            "through three offsets that you choose.",
            Method,
        ),
    ] = Method.MINIMAX
    stroke: Annotated[
        float,
        length(
            "Stroke", "The length of the straight line.", when=Method.MINIMAX, section="Dimensions"
        ),
    ] = 0.15
    arm: Annotated[
        float | None,
        length(
            "Arm",
            "The crank OB, and each half of the coupler. A longer arm gives a straighter line. "
            "Auto is two thirds of the stroke, or 100 mm for three points.",
            auto=True,
        ),
    ] = None
    max_rocker: Annotated[
        float | None,
        length(
            "Longest rocker",
            "The room there is for the rocker DC. The line is straightest when it takes all of "
            "it. Auto is the arm's length.",
            auto=True,
            when=Method.MINIMAX,
        ),
    ] = None
    crank_angles: Annotated[
        tuple[float, ...],
        Numbers(
            "Crank angles",
            "Three crank angles from the x axis. The largest sets the stroke.",
            ANGLE,
            math.radians(-80),
            math.radians(80),
            3,
            when=Method.THREE_POINT,
            section="Precision points",
        ),
    ] = (math.radians(22), math.radians(16), math.radians(11))
    offsets: Annotated[
        tuple[float, ...],
        Numbers(
            "Offsets",
            "How far A lies from the line at each crank angle, as a fraction of the arm.",
            NUMBER,
            -0.5,
            0.5,
            3,
            when=Method.THREE_POINT,
        ),
    ] = (0.0, -0.002, -0.001)
    cycle_time: Annotated[float, CYCLE_TIME] = 4.0


_LONGEST_STROKE = 3.0
"""In arms. Past this, a rocker as long as the arm soon fails to guide the stroke at all."""
_ROCKERS = (0.01, 1000.0)
"""The shortest and longest rocker, in arms."""


def rocker_pin(beta: float, offset: float) -> complex:
    """Where C must be, for a unit arm, if A is to lie `offset` from the y axis at angle `beta`."""
    cosine = math.cos(beta) - offset
    if abs(cosine) > 1:
        raise NoSolutionError(
            f"offsets: at {ANGLE.show(beta)} the coupler cannot reach {offset:g}; "
            f"use {NUMBER.at_least(math.cos(beta) - 1)} or more there.",
            "offsets",
        )
    return cmath.rect(1, beta) + cmath.rect(1, -math.copysign(math.acos(cosine), beta))


def three_point(angles: tuple[float, ...], offsets: tuple[float, ...]) -> tuple[complex, float]:
    """The pivot D and the rocker, for a unit arm: the circle through three positions of C."""
    if min(np.diff(sorted(map(abs, angles)))) < 1e-6:
        raise InputError(
            "crank_angles: the three must differ in size, since the stroke is symmetric; "
            "22, 16 and 11 work.",
            "crank_angles",
        )
    first, second, third = map(rocker_pin, angles, offsets)
    u, v = second - first, third - first
    twice_area = (u.conjugate() * v).imag
    if abs(u) * abs(v) * abs(u - v) >= 2 * _ROCKERS[1] * abs(twice_area):
        raise NoSolutionError(
            "offsets: these put C on a straight line, which needs an endless rocker. "
            "Let the middle one differ, as in 0, -0.002, -0.001.",
            "offsets",
        )
    spoke = 1j * (u * abs(v) ** 2 - v * abs(u) ** 2) / (2 * twice_area)
    return first + spoke, abs(spoke)


def minimax(beta: float, rocker: float) -> complex | None:
    """The pivot D, for a unit arm, that makes the largest offset from -beta to beta least.

    The offset is nearly an odd quintic along the stroke, so the search starts with its zeros at
    Chebyshev's nodes. Each step then solves the linearised minimax problem by Remez exchange.
    None means that the rocker is too short for the stroke.
    """
    nodes = [2 * math.sqrt(1 - (math.sin(beta) * math.cos(k * math.pi / 10)) ** 2) for k in (1, 3)]
    start, margin = close_dyad(complex(nodes[0]), complex(nodes[1]), rocker, rocker, -1)
    if margin <= 0:
        return None
    pivot = complex(start)
    crank = np.exp(1j * beta * np.linspace(-1, 1, 2001))
    for _ in range(30):
        pin, margin = close_dyad(crank, pivot, 1.0, rocker, 1)
        if margin.min() < 1e-4:
            return None
        coupler, arm = pin - crank, pin - pivot
        # Moving D turns the coupler just enough to keep the rocker's length.
        gradient = arm * coupler.imag / (arm.conj() * 1j * coupler).real
        step = _chebyshev_step((crank - coupler).real, gradient)
        pivot += step * min(1.0, 0.2 * rocker / max(abs(step), 1e-300))
        if abs(step) < 1e-9 * min(rocker, 1.0) * max(rocker, 1.0) ** 2:
            return pivot
    return None


def _chebyshev_step(error: Floats, gradient: Points) -> complex:
    """The step s that makes the largest of |error + gradient . s| least."""
    basis = np.column_stack([gradient.real, gradient.imag])
    # The optimum levels three samples. Each exchange brings in the worst and raises that level.
    active = [0, len(error) // 10, len(error) // 3]
    step: Floats = np.zeros(2)
    for _ in range(50):
        best = -1.0
        worst = int(np.argmax(np.abs(error + basis @ step)))
        pool = list(dict.fromkeys([*active, worst]))
        for trio in [pool[:n] + pool[n + 1 :] for n in range(4)] if len(pool) == 4 else [pool]:
            weights = np.cross(basis[trio, 0], basis[trio, 1])
            level = float(weights @ error[trio] / max(np.abs(weights).sum(), 1e-300))
            if abs(level) > best:
                best, active, targets = abs(level), trio, np.sign(weights) * level
        step = np.asarray(np.linalg.lstsq(basis[active], targets - error[active])[0], float)
        if np.abs(error + basis @ step).max() <= best * (1 + 1e-9) + 1e-16:
            break
    return complex(*step)


def _fit_minimax(inputs: EvansInputs, arm: float) -> tuple[float, complex, float]:
    if inputs.stroke > _LONGEST_STROKE * arm * (1 + 1e-12):
        raise NoSolutionError(
            f"stroke: an arm of {LENGTH.show(arm)} gives a straight stroke of at most "
            f"{LENGTH.at_most(_LONGEST_STROKE * arm)}. For {LENGTH.show(inputs.stroke)}, make arm "
            f"{LENGTH.at_least(inputs.stroke / _LONGEST_STROKE)} or more.",
            "stroke",
            "arm",
        )
    if inputs.stroke < 0.05 * arm * (1 - 1e-12):
        raise InputError(
            f"arm: {LENGTH.show(arm)} is out of all proportion to the stroke; "
            f"use {LENGTH.at_most(20 * inputs.stroke)} or less.",
            "arm",
        )
    beta = math.asin(inputs.stroke / (4 * arm))
    rocker = min((inputs.max_rocker or arm) / arm, _ROCKERS[1])
    if rocker >= _ROCKERS[0] and (pivot := minimax(beta, rocker)) is not None:
        return beta, pivot, rocker
    longer = (float(size) for size in np.geomspace(*_ROCKERS, 121) if size > rocker)
    enough = next(size for size in longer if minimax(beta, size) is not None)
    raise NoSolutionError(
        f"max_rocker: {LENGTH.show(rocker * arm)} is too short to guide this stroke; "
        f"{LENGTH.at_least(enough * arm)} or more works.",
        "max_rocker",
    )


def _assemble(arm: float, beta: float, pivot: complex, rocker: float) -> Linkage | None:
    """The linkage at the top of its stroke, or None if the rocker cannot reach."""
    crank = cmath.rect(1, beta)
    closures = [close_dyad(crank, pivot, 1.0, rocker, branch) for branch in (1, -1)]
    if closures[0][1] <= 1e-6:
        return None
    pin = min((complex(pin) for pin, _ in closures), key=lambda c: abs(c - 2 * math.cos(beta)))
    joints = {"O": 0j, "B": crank, "A": 2 * crank - pin, "C": pin, "D": pivot}
    return Linkage(
        joints={name: arm * point for name, point in joints.items()},
        ground=("O", "D"),
        links={"crank": ("O", "B"), "coupler": ("A", "B", "C"), "rocker": ("D", "C")},
        drivers=(Driver("O", "B", (-2 * beta, 0.0)),),
        tracers=("A",),
    )


def _handles(inputs: EvansInputs, arm: float, rocker: float, joints: Positions) -> list[Handle]:
    handles = [length_handle("arm", arm, joints["O"], joints["B"])]
    if inputs.method is Method.MINIMAX:
        end = -0.5j * inputs.stroke
        handles.append(length_handle("stroke", inputs.stroke, 0j, end, gain=2))
        handles.append(length_handle("max_rocker", rocker, joints["C"], joints["D"]))
    return handles


def design(inputs: EvansInputs) -> Design:
    if inputs.method is Method.MINIMAX:
        arm = inputs.arm or inputs.stroke / 1.5
        beta, pivot, rocker = _fit_minimax(inputs, arm)
    else:
        arm, beta = inputs.arm or 0.1, max(map(abs, inputs.crank_angles))
        pivot, rocker = three_point(inputs.crank_angles, inputs.offsets)
    linkage = _assemble(arm, beta, pivot, rocker)
    circuit = Circuit(linkage) if linkage else None
    if not linkage or not circuit or circuit.has_limit_positions:
        raise NoSolutionError(
            f"offsets: these give a rocker of {LENGTH.show(rocker * arm, digits=4)}, which stops "
            "the crank before the stroke's end. Use smaller offsets, or the minimax method.",
            "offsets",
            "crank_angles",
        )

    joints = circuit.frames(FRAMES)
    path = circuit.at(np.linspace(0, 0.5, 4001))["A"]
    deviation = float(np.abs(path.real).max())
    stroke = 4 * arm * math.sin(beta)
    transmission = Transmission.of(circuit, joints)
    warnings = transmission.warnings + _missed_points(inputs, arm, path)

    top = 0.5j * stroke
    staging = inputs.staging(linkage, joints)
    outward = 28 if pivot.imag < 0 else -28
    scene = staging.scene(
        inputs.cycle_time,
        marks=[
            construction(lines(-1.1 * top, 1.1 * top)),
            construction(lines(0, 2.1 * arm)),
            Dimension(-top, top, 44),
            Dimension(joints["O"], joints["B"], -28),
            Dimension(joints["B"], joints["C"], 28),
            Dimension(joints["C"], joints["D"], outward * 1.3),
        ],
        handles=_handles(inputs, arm, rocker * arm, joints),
    )
    tracer = joints["A"]
    bounds = np.array([-stroke, stroke]) / 2
    limit = np.full(2, deviation)
    deviation_plot = Plot(
        "Straightness",
        "Deviation, magnified",
        Axis("Position along the line", LENGTH),
        Axis("Offset of A", LENGTH),
        (
            Curve("", tracer.imag, tracer.real),
            *(Curve("", bounds, side * limit, timed=False, dashed=True) for side in (1, -1)),
        ),
    )
    found = Design(
        figures={
            "stroke": Figure("Stroke", stroke, LENGTH),
            "deviation": Figure("Deviation", deviation, LENGTH),
            "arm": Figure("Arm", arm, LENGTH),
            "rocker": Figure("Rocker", rocker * arm, LENGTH),
            "pivot_x": Figure("Pivot D, x", pivot.real * arm, LENGTH),
            "pivot_y": Figure("Pivot D, y", pivot.imag * arm, LENGTH),
            "crank_swing": Figure("Crank swing", 2 * beta, ANGLE),
            **transmission.figures,
        },
        scene=scene,
        plots=(
            deviation_plot,
            time_plot("Motion", "Position of A", Axis("y", LENGTH), scene, {"": tracer.imag}),
            *transmission.plots("Motion", scene),
        ),
        warnings=tuple(warnings),
        linkage=linkage.posed(joints),
        chosen={"arm": arm, "max_rocker": rocker * arm},
    )
    return with_parts(found, inputs, staging)


def _missed_points(inputs: EvansInputs, arm: float, path: Points) -> list[str]:
    """A warning if the three points lie on the circle of C but not on one branch of the motion."""
    if inputs.method is Method.MINIMAX:
        return []
    for beta, offset in zip(inputs.crank_angles, inputs.offsets, strict=True):
        wanted = arm * (2 * cmath.rect(1, beta) - rocker_pin(beta, offset))
        if np.abs(path - wanted).min() > np.abs(np.diff(path)).max():
            return [f"The point at {ANGLE.show(beta)} lies on another branch, so A misses it."]
    return []
