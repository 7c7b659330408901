"""What a design's report says, and in which order."""

from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import replace
from datetime import date

from PIL import ImageOps

from app.render.opengl import NoOpenGLError
from app.render.theme import LIGHT
from app.reports.blocks import (
    Block,
    Grid,
    Heading,
    Notice,
    Paragraph,
    Picture,
    Plots,
    Report,
    Sketch,
    faint,
)
from app.reports.inputs import headed, input_blocks, linkage_blocks, number
from app.reports.method import method
from geometry.assembly.parts_list import PART_VOLUME, parts_list
from geometry.base.numbers import plain
from geometry.base.units import TIME, UnitSystem
from geometry.base.wording import worded
from geometry.scene.scene import Scene
from synthesis.core.design import Design, Plot
from synthesis.core.linkage_field import Drawing
from synthesis.core.registry import find_tool

_FIGURES_ACROSS = 6
_PICTURE_SIZE = (1400, 840)


def report(
    design: Design,
    system: UnitSystem,
    author: str | None,
    note: Callable[[str], None],
    *,
    solid: bool = True,
) -> Report:
    """Its blocks are worked out as they are read. Without `solid`, it has no 3D picture."""
    tool = find_tool(design.tool)
    byline = " · ".join(filter(None, [f"Linkwright: {tool.title}", author, str(date.today())]))
    return Report(design.name, byline, author, system, lambda: _blocks(design, system, note, solid))


def _blocks(
    design: Design, system: UnitSystem, note: Callable[[str], None], solid: bool
) -> Iterator[Block]:
    scene, warnings = design.scene, [design.inputs.worded(w, system) for w in design.warnings]
    warnings += [worded(design.fault, system)] if design.fault else []
    if warnings:
        yield Heading("Warnings")
        yield from map(Notice, warnings)
    if scene.marks:
        yield Heading("Drawing")
        lasts = f"The motion lasts {TIME.show(scene.duration, system, 4)}."
        unit = "inches" if system is UnitSystem.INCH else "millimetres"
        yield Sketch(scene, f"Dimensions are in {unit}. {lasts}")
    if design.figures:
        yield Heading("Results")
        yield _results(design, system)
    yield Heading("Inputs")
    yield from input_blocks(design, system)
    if design.candidates:
        yield Heading("Candidates")
        yield from _candidates(design, system)
    if design.linkage and design.linkage.joints:
        yield Heading("Linkage")
        drawn = any(isinstance(field, Drawing) for field in design.inputs.fields().values())
        yield from linkage_blocks(design.linkage, system, drawn=drawn)
    if design.plots:
        yield Heading("Plots")
        yield Plots(list(map(_with_group, design.plots)))
    if any(not part.illustrative for part in scene.parts):
        if solid:
            yield Heading("Assembly")
            yield _solid_picture(scene, system, note)
        yield Heading("Parts list")
        yield from _parts(scene, system)
    if isinstance(stacking := design.details.get("stacking"), dict):
        yield Heading("Layers, from the base up")
        yield _layers(stacking["layers"])
    if blocks := method(design.tool):
        yield Heading("Method")
        yield from blocks
    else:
        note("The report has no method, because the manual is not installed.")


def _with_group(plot: Plot) -> Plot:
    """In the window a tab says what a plot is of, such as a run-down. A report has no tabs."""
    return plot if plot.group in plot.title else replace(plot, title=f"{plot.group}: {plot.title}")


def _results(design: Design, system: UnitSystem) -> Grid:
    rows = []
    for figure in design.figures.values():
        unit = figure.quantity.unit(system)
        rows.append((figure.label, plain(figure.value / unit.size, 5), unit.symbol))
    return Grid(("Result", "Value", "Unit"), rows, numbers=[1])


def _candidates(design: Design, system: UnitSystem) -> Iterator[Block]:
    candidates = design.candidates
    rank = min(dict(design.inputs).get("candidate", 1), len(candidates))
    known = {name: figure for each in candidates for name, figure in each.figures.items()}
    tables = -(-len(known) // _FIGURES_ACROSS)
    for index in range(tables):
        names = list(known)[index * len(known) // tables : (index + 1) * len(known) // tables]
        head = ["Rank", *(headed(known[n].label, known[n].quantity, system) for n in names)]
        rows = []
        for place, candidate in enumerate(candidates, 1):
            figures = map(candidate.figures.get, names)
            cells = (number(f.value, f.quantity, system, 4) if f else "" for f in figures)
            rows.append([str(place), *cells])
        yield Grid(head, rows, range(len(head)), marked=rank - 1)
    yield Paragraph(faint(f"The best comes first. This report is of candidate {rank}."))


def _parts(scene: Scene, system: UnitSystem) -> Iterator[Block]:
    items = parts_list(scene.parts)
    head = ("Item", "Name", "Qty", "Kind", "Size", headed("Volume each", PART_VOLUME, system))
    rows = [
        (
            str(item.number),
            item.name,
            str(item.quantity),
            item.kind,
            item.size(system),
            number(item.volume, PART_VOLUME, system, 4),
        )
        for item in items
    ]
    yield Grid(head, rows, numbers=(0, 2, 5))
    if any(item.parts[0].deforms for item in items):
        yield Paragraph(faint("A flexible part is measured at the start of the motion."))


def _layers(levels: dict[str, int]) -> Grid:
    rows = [
        (str(level + 1), ", ".join(name for name in levels if levels[name] == level))
        for level in sorted(set(levels.values()))
    ]
    return Grid(("Layer", "Plates"), rows, numbers=[0])


def _solid_picture(scene: Scene, system: UnitSystem, note: Callable[[str], None]) -> Block:
    from app.render.stage import SolidCamera

    theme = replace(LIGHT, sky=LIGHT.paper, floor=LIGHT.paper)
    try:
        with closing(SolidCamera(scene, _PICTURE_SIZE, theme, system, pixels=2.6)) as camera:
            picture = camera.picture(0)
    except NoOpenGLError:
        note("The report has no 3D picture, because OpenGL 3.2 is missing.")
        return Paragraph(faint("There is no 3D picture: this was written without OpenGL 3.2."))
    cropped = picture.crop(ImageOps.invert(picture.convert("RGB")).getbbox())
    return Picture(cropped, "At the start of the motion.")
