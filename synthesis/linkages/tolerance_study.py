"""Adds to a design how far its path may stray when it is built, and how often it jams."""

from dataclasses import replace

import numpy as np
import shapely

from geometry.analysis.tolerances import Builds, Outcome, traced_joint
from geometry.assembly.assembly import Assembly
from geometry.base.arrays import Floats, Points
from geometry.base.messages import Message
from geometry.base.units import LENGTH, NUMBER, SHARE, TIME
from geometry.scene import colours
from geometry.scene.marks import Shape
from geometry.scene.scene import Column
from geometry.scene.strokes import Layer, Stroke
from geometry.shapes.profiles import Polyline
from synthesis.core import progress
from synthesis.core.design import TIME_AXIS, Axis, Curve, Design, Figure, Plot

_RANKED = 3
_MOST_SAMPLES = 720


def with_tolerances(design: Design, assembly: Assembly, tolerance: float, count: int) -> Design:
    linkage, clearance = assembly.linkage, assembly.stack.clearance
    joint = traced_joint(linkage)
    step = -(-len(assembly.path[joint]) // _MOST_SAMPLES)
    path = assembly.path[joint][::step]
    times = np.linspace(0, design.scene.duration, len(path), endpoint=not assembly.repeats)
    builds, rng = Builds(linkage, joint, path), np.random.default_rng(0)
    total = count + len(builds.dimensions)
    working, failures = [], list[Outcome]()
    for number in range(count):
        progress.report(number / total)
        if isinstance(outcome := builds.random(rng, tolerance, clearance), Outcome):
            failures.append(outcome)
        else:
            working.append(outcome)
    shares: dict[str, Floats | None] = {}
    for number, dimension in enumerate(builds.dimensions if tolerance else ()):
        progress.report((count + number) / total)
        error = tolerance * np.eye(1, len(builds.dimensions), number)[0]
        long, short = builds.path_deviation(error), builds.path_deviation(-error)
        shares[dimension.name] = None if long is None or short is None else np.maximum(long, short)
    jamming = [name for name, path_deviation in shares.items() if path_deviation is None]
    smooth = {
        name: path_deviation
        for name, path_deviation in shares.items()
        if path_deviation is not None
    }
    ranked = sorted(smooth, key=lambda name: -smooth[name].max())

    jammed, binding = (failures.count(failure) / count for failure in (Outcome.JAMS, Outcome.BINDS))
    figures = {"jam_share": Figure("Builds that jam", jammed, SHARE)}
    plots, marks, tables = [], [], {}
    axis = Axis(f"Stray of {joint}", LENGTH)
    if working:
        band, usual = np.max(working, axis=0), np.percentile(working, 95, axis=0)
        figures["path_band"] = Figure(f"{joint} strays at most", float(band.max()), LENGTH)
        curves = (Curve("worst", times, band, False), Curve("95 %", times, usual, False))
        plots.append(Plot("Tolerances", "Band", TIME_AXIS, axis, curves))
        marks.append(_band_mark(path, band, 1e-9 * linkage.size))
        tables["tolerances"] = (
            Column("time", TIME, times),
            Column("worst stray", LENGTH, band),
            Column("stray of 95 %", LENGTH, usual),
            *(Column(f"stray from {name}", LENGTH, smooth[name]) for name in ranked),
        )
    for rank, name in enumerate(ranked[:_RANKED], 1):
        gain = float(smooth[name].max()) / tolerance
        figures[f"sensitivity_{rank}"] = Figure(f"Sensitivity to {name}", gain, NUMBER)
    if ranked:
        curves_each = tuple(Curve(name, times, smooth[name], False) for name in ranked[:_RANKED])
        plots.append(Plot("Tolerances", "From one dimension", TIME_AXIS, axis, curves_each))
    cause = f" An error in {' or '.join(jamming[:_RANKED])} alone can do it." if jamming else ""
    warnings = []
    if binding:
        warnings.append(
            f"{SHARE.show(binding, digits=3)} of builds run only where the pins' play takes up "
            "their errors, so they may bind. The band leaves them out."
        )
    if jammed:
        warnings.append(
            Message(
                "{} of builds jam or leave their path.{} Tighten {length_tolerance}, or "
                "give more {pin_clearance}.",
                SHARE.show(jammed, digits=3),
                cause,
            )
        )
    return replace(
        design,
        figures={**design.figures, **figures},
        scene=replace(design.scene, marks=(*marks, *design.scene.marks)),
        plots=(*design.plots, *plots),
        warnings=(*design.warnings, *warnings),
        tables={**design.tables, **tables},
        details={**design.details, "tolerances": {"joint": joint, "ranked": [*jamming, *ranked]}},
    )


def _band_mark(path: Points, widths: Floats, least: float) -> Shape:
    discs = shapely.buffer(shapely.points(path.real, path.imag), widths + least, quad_segs=4)
    band = shapely.union_all(shapely.convex_hull(shapely.union(discs[:-1], discs[1:])))
    rings = shapely.get_rings(shapely.get_parts(band))
    paths = tuple((Polyline(shapely.get_coordinates(ring) @ np.array([1, 1j])),) for ring in rings)
    return Shape(Stroke(Layer.TRACES, paths, colours.GOLD, 0.8, fill=colours.GOLD, opacity=0.35))
