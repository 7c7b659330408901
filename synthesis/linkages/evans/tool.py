"""The Evans straight-line four-bar (Shakhbazyan and Dzhagatspanyan, 1974).

The crank O-B carries the straight coupler A-B-C, with OB = AB = BC. If C slid on the x axis, A
would run exactly on the y axis. The rocker D-C stands in for that slide.
"""

import cmath
import math
from collections.abc import Iterator

import numpy as np

from geometry.assembly.scene_builder import linkage_scene
from geometry.base.arrays import Points
from geometry.base.errors import NoSolutionError
from geometry.base.messages import Message
from geometry.base.units import ANGLE, LENGTH
from geometry.mechanism.elements.motor import Motor
from geometry.mechanism.linkage import Linkage
from geometry.mechanism.skeleton import Positions
from geometry.scene.marks import Dimension, construction
from geometry.scene.scene import FRAMES, Handle, length_handle
from geometry.shapes.profiles import lines
from geometry.solver.circuit import Circuit
from geometry.solver.dyads.closed_forms import close_dyad
from synthesis.core.design import Axis, Curve, Design, Figure, Plot, time_plot
from synthesis.core.proportion import Size, oversized
from synthesis.linkages.evans.inputs import EvansInputs, Method
from synthesis.linkages.evans.pivot import rocker_pin, three_point
from synthesis.linkages.evans.sizing import fit_minimax, shortest_arm
from synthesis.linkages.parts import with_parts
from synthesis.linkages.transmission import Transmission


def _assemble(arm: float, beta: float, pivot: complex, rocker: float) -> Linkage | None:
    """The linkage at the top of its stroke, or None if the rocker cannot reach."""
    crank = cmath.rect(1, beta)
    closures = [close_dyad(crank, pivot, 1.0, rocker, branch) for branch in (1, -1)]
    if closures[0][1] <= 1e-6:
        return None
    pin = min((complex(pin) for pin, _ in closures), key=lambda c: abs(c - 2 * math.cos(beta)))
    joints = {"O": 0j, "B": crank, "A": 2 * crank - pin, "C": pin, "D": pivot}
    return Linkage.of(
        joints={name: arm * point for name, point in joints.items()},
        ground=("O", "D"),
        links={"crank": ("O", "B"), "coupler": ("A", "B", "C"), "rocker": ("D", "C")},
        elements=(Motor("O", "B", (-2 * beta, 0.0)),),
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
    limit = inputs.max_deviation if inputs.uses("max_deviation") else None
    if inputs.method is Method.MINIMAX:
        arm = inputs.arm or (shortest_arm(inputs, limit) if limit else inputs.stroke / 1.5)
        beta, pivot, rocker = fit_minimax(inputs, arm)
    else:
        arm, beta = inputs.arm or 0.1, max(map(abs, inputs.angles))
        pivot, rocker = three_point(inputs.angles, inputs.offsets)
    linkage = _assemble(arm, beta, pivot, rocker)
    circuit = Circuit(linkage) if linkage else None
    if not linkage or not circuit or circuit.has_limit_positions:
        raise NoSolutionError.of(
            ("offsets", "angles"),
            "these give a rocker of "
            + LENGTH.amount(rocker * arm, 4)
            + ", which stops the crank before the stroke's end. Use smaller offsets, or the "
            "minimax method.",
        )

    assembly, joints = inputs.assembled(circuit), circuit.frames(FRAMES)
    path = circuit.at(np.linspace(0, 0.5, 4001))["A"]
    deviation = float(np.abs(path.real).max())
    stroke = 4 * arm * math.sin(beta)
    transmission = Transmission(circuit)
    warnings = transmission.warnings + _missed_points(inputs, arm, path)

    shorter = "A shorter arm or rocker is less straight, but smaller."
    warnings += oversized(linkage, Size("the stroke", stroke), shorter)

    top = 0.5j * stroke
    if limit:
        warnings += _over_limit(inputs, limit, deviation, assembly.stack.clearance)
    outward = 28 if pivot.imag < 0 else -28
    scene = linkage_scene(
        assembly,
        joints,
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
    level = np.full(2, limit or deviation)
    deviation_plot = Plot(
        "Straightness",
        "Deviation, magnified",
        Axis("Position along the line", LENGTH),
        Axis("Offset of A", LENGTH),
        (
            Curve("", tracer.imag, tracer.real),
            *(Curve("", bounds, side * level, timed=False, dashed=True) for side in (1, -1)),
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
    return with_parts(found, inputs, assembly)


def _over_limit(inputs: EvansInputs, limit: float, deviation: float, play: float) -> Iterator[str]:
    if inputs.arm and deviation > limit:
        yield Message(
            "A leaves the line by {}, which is over the limit. Set the arm to auto for one that "
            "keeps it.",
            LENGTH.amount(deviation, 3),
        )
    if play > limit:
        yield Message(
            "The pins' play of {} is more than the deviation limit. To build so straight a "
            "guide, use bearings and a closer fit.",
            LENGTH.amount(play, 3),
        )


def _missed_points(inputs: EvansInputs, arm: float, path: Points) -> list[str]:
    """A warning if the three points lie on the circle of C but not on one branch of the motion."""
    if inputs.method is Method.MINIMAX:
        return []
    for beta, offset in zip(inputs.angles, inputs.offsets, strict=True):
        wanted = arm * (2 * cmath.rect(1, beta) - rocker_pin(beta, offset))
        if np.abs(path - wanted).min() > np.abs(np.diff(path)).max():
            return [f"The point at {ANGLE.show(beta)} lies on another branch, so A misses it."]
    return []
