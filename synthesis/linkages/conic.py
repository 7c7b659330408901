"""Linkages that draw an exact ellipse, hyperbola or line (Shakhbazyan and Dzhagatspanyan, 1974).

A kite with A0A = AB = a/2 and A0B0 = B0B = c/2 takes P = 2A - B along the curve
rho = sqrt(a^2 - c^2 sin^2 phi), and a rhombus E-P-F-Q inverts that curve into the conic. For a
line the kite only takes P round a circle through the pole, so one crank replaces it.
"""

import cmath
import math
from dataclasses import dataclass
from enum import StrEnum
from typing import Annotated

import numpy as np

from geometry.assembly.layout import Remedy
from geometry.assembly.scene_builder import linkage_scene
from geometry.base.arrays import Floats, Points
from geometry.base.errors import InputError
from geometry.base.fields import Choice
from geometry.base.messages import Message
from geometry.base.units import AREA, LENGTH
from geometry.mechanism.elements.motor import Motor
from geometry.mechanism.linkage import Linkage
from geometry.scene import colours
from geometry.scene.marks import Dimension, Mark, construction
from geometry.scene.scene import FRAMES, Handle, length_handle
from geometry.shapes.profiles import lines
from geometry.solver.circuit import Circuit
from geometry.solver.dyads.closed_forms import close_dyad
from synthesis.core.design import Axis, Design, Figure, time_plot
from synthesis.core.inputs import CYCLE_TIME, length
from synthesis.core.proportion import Size, oversized
from synthesis.linkages.parts import REMEDY, PartInputs, with_parts
from synthesis.linkages.transmission import Transmission


class Kind(StrEnum):
    ELLIPSE = "ellipse"
    HYPERBOLA = "hyperbola"
    LINE = "line"


class ConicInputs(PartInputs):
    kind: Annotated[Kind, Choice("Curve", "The curve to draw, centred on the origin.", Kind)] = (
        Kind.ELLIPSE
    )
    semi_x: Annotated[
        float,
        length(
            "Semi-axis x",
            "From the origin to where the curve crosses the x axis.",
            section="Dimensions",
        ),
    ] = 0.1
    semi_y: Annotated[
        float, length("Semi-axis y", "The other semi-axis. For a line, half its length.")
    ] = 0.06
    height: Annotated[
        float | None,
        length(
            "Drawn height",
            "How much of the hyperbola's branch to draw, along y. Auto is three semi-axes.",
            auto=True,
            when=Kind.HYPERBOLA,
        ),
    ] = None
    cycle_time: Annotated[float, CYCLE_TIME] = 6.0
    remedy: Annotated[Remedy, REMEDY] = Remedy.SPLIT  # an ellipse's links cross both pivots


_MAX_RATIO = 20.0
"""Between the semi-axes, and between the curve's farthest and nearest distance from the pole."""
_ROUND = 1e-4
"""Semi-axes nearer to each other than this share need a kite too small to solve or to build."""


@dataclass(frozen=True)
class Source:
    """The links that move P, and the nearest and farthest that P and Q come to the pole."""

    joints: dict[str, complex]
    links: dict[str, tuple[str, ...]]
    driver: Motor
    near: float
    far: float

    @property
    def power(self) -> float:
        """Makes the two curves equal in size. It is negative so that P never meets Q."""
        return -self.near * self.far


_KITE_LINKS = {"rocker": ("B0", "B"), "crank": ("A0", "A"), "coupler": ("P", "A", "B")}


def _kite(point: complex, pivot: complex) -> dict[str, complex]:
    """The kite's joints for a given P. B lies square to P, on its circle through the pole."""
    across = 1j * point / abs(point)
    b = across * 2 * (pivot * across.conjugate()).real
    return {"A0": 0j, "B0": pivot, "A": (point + b) / 2, "B": b, "P": point}


def ellipse_source(semi_x: float, semi_y: float) -> Source:
    near, far = sorted((semi_x, semi_y))
    # The frame lies along the minor axis: a = k2 / near and a^2 - c^2 = (k2 / far)^2.
    pivot = math.sqrt(far**2 - near**2) / 2 * (1 if semi_x < semi_y else -1j)
    tracer = complex(semi_x * math.cos(0.25), semi_y * math.sin(0.25))
    joints = _kite(-near * far / tracer.conjugate(), pivot)
    return Source(joints, _KITE_LINKS, Motor("A0", "A"), near, far)


def hyperbola_source(semi_x: float, semi_y: float, height: float) -> Source:
    tracer = complex(semi_x * math.hypot(1, height / (2 * semi_y)), height / 2)
    far = abs(tracer)
    pivot = math.hypot(far, semi_x * far / semi_y) / 2
    joints = _kite(-semi_x * far / tracer.conjugate(), pivot)
    # The stroke is symmetric about the vertex, where the crank points along -x.
    swing = -2 * cmath.phase(-joints["A"])
    driver = Motor("A0", "A", (min(swing, 0), max(swing, 0)))
    return Source(joints, _KITE_LINKS, driver, semi_x, far)


def line_source(distance: float, half_length: float) -> Source:
    tracer = complex(distance, half_length)
    far = abs(tracer)
    joints = {"A0": 0j, "B0": complex(-far / 2), "P": -distance * far / tracer.conjugate()}
    driver = Motor("B0", "P", (-4 * cmath.phase(tracer), 0.0))
    return Source(joints, {"crank": ("B0", "P")}, driver, distance, far)


def best_cell(near: float, far: float) -> tuple[float, float]:
    """The arm r and rhombus side s, with s^2 - r^2 = near * far, of best transmission angles."""
    total = far * np.geomspace(1.001, 4, 400)
    side, arm = (total + near * far / total) / 2, (total - near * far / total) / 2
    cosines = [(arm**2 + side**2 - radius**2) / (2 * arm * side) for radius in (near, far)]
    diagonals = (near + far, 2 * math.sqrt(near * far))
    cosines += [diagonal**2 / (2 * side**2) - 1 for diagonal in diagonals]
    best = np.argmin(np.max(np.abs(cosines), axis=0))
    return float(arm[best]), float(side[best])


def invert(source: Source) -> Linkage:
    """The source with a rhombus that holds Q at power / conj(P)."""
    arm, side = best_cell(source.near, source.far)
    joints, point = dict(source.joints), source.joints["P"]
    for name, branch in (("E", 1), ("F", -1)):
        joints[name] = complex(close_dyad(0j, point, arm, side, branch)[0])
    joints["Q"] = source.power / point.conjugate()
    links = dict(source.links)
    for name in "EF":
        links |= {f"link {name}P": (name, "P"), f"arm {name}": ("A0", name)}
    links |= {f"link {name}Q": (name, "Q") for name in "EF"}
    return Linkage.of(joints, ("A0", "B0"), links, (source.driver,), ("Q",))


def distance_from_conic(inputs: ConicInputs, points: Points) -> Floats:
    """How far points lie from the wanted curve, to first order."""
    if inputs.kind is Kind.LINE:
        return points.real - inputs.semi_x
    x, y = points.real / inputs.semi_x, points.imag / inputs.semi_y
    sign = 1 if inputs.kind is Kind.ELLIPSE else -1
    return np.asarray(
        (x**2 + sign * y**2 - 1) / (2 * np.hypot(x / inputs.semi_x, y / inputs.semi_y))
    )


def _source(inputs: ConicInputs, height: float) -> Source | None:
    """None stands for a circle."""
    x, y = inputs.semi_x, inputs.semi_y
    if max(x / y, y / x) > _MAX_RATIO * (1 + 1e-12):
        raise InputError.of(
            ("semi_y", "semi_x"),
            Message(
                "with {semi_x} = {} it must be from {} to {}, or the links fold nearly flat.",
                LENGTH.amount(x),
                LENGTH.at_least(x / _MAX_RATIO),
                LENGTH.at_most(x * _MAX_RATIO),
            ),
        )
    if inputs.kind is Kind.LINE:
        return line_source(x, y)
    if inputs.kind is Kind.HYPERBOLA:
        tallest = 2 * y * x * math.sqrt((4 * _MAX_RATIO**2 - 1) / (x**2 + y**2))
        if not y / _MAX_RATIO * (1 - 1e-12) <= height <= tallest:
            raise InputError.of(
                "height",
                Message(
                    "for these semi-axes it must be from {} to {}.",
                    LENGTH.at_least(y / _MAX_RATIO),
                    LENGTH.at_most(tallest),
                ),
            )
        return hyperbola_source(x, y, height)
    if math.isclose(x, y, rel_tol=1e-12):
        return None
    if math.isclose(x, y, rel_tol=_ROUND):
        raise InputError(
            Message(
                "{semi_y} is too near {semi_x} for a kite that can be built. Make them equal for "
                "a circle, or let them differ by {} or more.",
                LENGTH.at_least(1.01 * _ROUND * max(x, y)),
            ),
            "semi_y",
        )
    return ellipse_source(x, y)


def _annotations(inputs: ConicInputs, top: complex) -> tuple[list[Mark], list[Handle]]:
    """The axes, dimensions and handles. `top` is the highest point of an open curve."""
    x, y = inputs.semi_x, inputs.semi_y
    handles = [length_handle("semi_x", x, 0j, complex(x))]
    marks: list[Mark] = [construction(lines(-0.1 * x, 1.1 * x)), Dimension(0j, complex(x), -44)]
    if inputs.kind is Kind.ELLIPSE:
        handles.append(length_handle("semi_y", y, 0j, 1j * y))
        marks += [construction(lines(-1.1j * y, 1.1j * y)), Dimension(0j, 1j * y, 30)]
        return marks, handles
    marks.append(Dimension(top, top.conjugate(), 36))
    if inputs.kind is Kind.LINE:
        handles.append(length_handle("semi_y", y, complex(x), top.conjugate()))
    else:
        corner = complex(x, y) * top.real / x
        marks.append(construction(lines(corner, 0, corner.conjugate())))
        handles.append(length_handle("semi_y", y, complex(x), complex(x, y)))
        handles.append(length_handle("height", 2 * top.imag, top.real, top.conjugate(), gain=2))
    return marks, handles


def design(inputs: ConicInputs) -> Design:
    height = inputs.height or min(3 * inputs.semi_y, 60 * inputs.semi_x)
    source = _source(inputs, height)
    if source:
        linkage, warnings = invert(source), []
    else:
        pins = {"A0": 0j, "Q": complex(inputs.semi_x)}
        linkage = Linkage.of(pins, ("A0",), {"crank": ("A0", "Q")}, (Motor("A0", "Q"),), ("Q",))
        warnings = ["Equal semi-axes make a circle, which a single crank draws."]
    curve = Size("the curve's size", max(inputs.semi_x, inputs.semi_y, abs(linkage.joints["Q"])))
    warnings += oversized(linkage, curve, "Semi-axes that are more alike need a smaller one.")
    circuit = Circuit(linkage)
    assembly, joints = inputs.assembled(circuit), circuit.frames(FRAMES)
    transmission = Transmission(circuit)
    marks, handles = _annotations(inputs, linkage.joints["Q"])
    traced = {"P": colours.BLUE} if source else {}
    scene = linkage_scene(
        assembly, joints, inputs.cycle_time, marks=marks, handles=handles, traced=traced
    )

    tracer, driver = joints["Q"], linkage.drivers[0]
    deviation = float(np.abs(distance_from_conic(inputs, tracer)).max())
    figures = {
        "links": Figure("Links, with the frame", len(linkage.links) + 1),
        "crank": Figure("Crank", linkage.distance(driver.pivot, driver.joint), LENGTH),
    }
    if source:
        figures |= {
            "frame": Figure("Frame", linkage.distance("A0", "B0"), LENGTH),
            "cell_arm": Figure("Arms A0E, A0F", linkage.distance("A0", "E"), LENGTH),
            "cell_side": Figure("Rhombus side", linkage.distance("E", "Q"), LENGTH),
            "power": Figure("Power of inversion", source.power, AREA),
        }
    figures["deviation"] = Figure("Deviation", deviation, LENGTH)
    coordinates = {"x": tracer.real, "y": tracer.imag}
    found = Design(
        figures=figures | transmission.figures,
        scene=scene,
        plots=(
            time_plot("Motion", "Position of Q", Axis("Coordinate", LENGTH), scene, coordinates),
            *transmission.plots("Motion", scene),
        ),
        warnings=(*warnings, *transmission.warnings),
        linkage=linkage.posed(joints),
        chosen={"height": height},
    )
    return with_parts(found, inputs, assembly)
