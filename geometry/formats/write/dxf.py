"""Artwork as DXF: in millimetres, in layers, with true arcs and real dimensions."""

import cmath
import math
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path as FilePath
from typing import Any

from ezdxf import bbox, units
from ezdxf.colors import rgb2int
from ezdxf.document import Drawing
from ezdxf.enums import TextEntityAlignment
from ezdxf.filemanagement import new
from ezdxf.layouts.base import BaseLayout
from ezdxf.math import BoundingBox

from geometry.base.text import printable
from geometry.base.units import LENGTH, UnitSystem
from geometry.fabrication.artwork import Artwork, Lettering, sketch_artwork
from geometry.fabrication.dimensions import BLACK, Callout, Span
from geometry.fabrication.edges import edges, is_loop
from geometry.scene import colours
from geometry.scene.scene import Scene
from geometry.scene.strokes import Layer, Measure, Stroke, Text, Viewing, decimals
from geometry.shapes.profiles import Arc, Path, Polyline, Spline, is_closed

_MM = 1000.0
_LAYER_COLOURS = {
    "outlines": 5,
    "construction": 8,
    "traces": 1,
    "dimensions": 8,
    "cut": 1,
    **dict.fromkeys(("skeleton", "labels", "frame", "visible", "annotation", "notes"), 7),
    "centres": 8,
}
_SCRIBED = 3
"""The colour of any other layer."""
_LINEWEIGHTS = {"visible": 50, "frame": 35, "annotation": 18, "centres": 18}
_STYLE = "LINKWRIGHT"
_VIEW_ASPECT = 4 / 3
"""A DXF gives its opening view by its height, so this is the narrowest window that shows all."""
_VIEW_MARGIN = 1.05


def write_dxf(scene: Scene, frame: int, path: FilePath) -> None:
    sketch = sketch_artwork(scene, frame, UnitSystem.METRIC, "")
    full_size = {**scene.full_size, **scene.patterns}
    more = {name: [Stroke(Layer.OUTLINES, paths)] for name, paths in full_size.items()}
    save_dxf(replace(sketch, layers={**sketch.layers, **more}), path)


def save_dxf(artwork: Artwork, path: FilePath, version: str = "R2010") -> None:
    """R12 has no splines, so there every path is a contour."""
    viewing, old = artwork.viewing, version == "R12"
    document = _new_drawing(viewing.dot * _MM, version)
    space, contours = document.modelspace(), artwork.contours or old
    remarks = {"notes": artwork.remarks} if artwork.remarks else {}
    for name, figures in {**artwork.layers, **remarks}.items():
        layer = document.layers.add(name.upper(), color=_LAYER_COLOURS.get(name, _SCRIBED))
        if name in _LINEWEIGHTS:
            layer.dxf.lineweight = _LINEWEIGHTS[name]
        for figure in figures:
            if isinstance(figure, Measure):
                _add_dimension(space, figure)
            elif isinstance(figure, Span | Callout):
                _add_drafted(space, figure, viewing, name.upper())
            else:
                _add_plain(space, figure, viewing, name.upper(), contours)
    _set_extents(document, BoundingBox([_xy(artwork.low), _xy(artwork.high)]))
    document.saveas(path)


def _set_extents(document: Drawing, page: BoundingBox) -> None:
    """The extents are those of what is drawn. The limits and the opening view add the page."""
    space = document.modelspace()
    drawn = bbox.extents(space)
    drawn = drawn if drawn.has_data else page
    limits = page.union(drawn)
    space.reset_extents(drawn.extmin, drawn.extmax)
    space.reset_limits(limits.extmin.vec2, limits.extmax.vec2)
    # ezdxf copies these to the header itself only if no corner is at the origin.
    document.header["$EXTMIN"], document.header["$EXTMAX"] = drawn.extmin, drawn.extmax
    document.header["$LIMMIN"], document.header["$LIMMAX"] = limits.extmin.vec2, limits.extmax.vec2
    height = _VIEW_MARGIN * max(limits.size.y, limits.size.x / _VIEW_ASPECT)
    view = document.set_modelspace_vport(height, limits.center.vec2)
    view.dxf.aspect_ratio = _VIEW_ASPECT


def _new_drawing(dot: float, version: str) -> Drawing:
    # R12 has no field for the unit, and ezdxf warns if one is given.
    document = Drawing.new(version) if version == "R12" else new(version, units=units.MM)
    document.linetypes.add("DASHED", [10 * dot, 6 * dot, -4 * dot])
    document.styles.add(_STYLE, font="arial.ttf")
    style = document.dimstyles.add(_STYLE)
    sizes = {"dimtxt": 9, "dimasz": 8, "dimexo": 7, "dimexe": 4, "dimgap": 3}
    style.update_dxf_attribs({name: size * dot for name, size in sizes.items()})
    style.update_dxf_attribs(
        {
            "dimtxsty": _STYLE,
            "dimtad": 1,
            "dimzin": 8,
            "dimdsep": ord("."),
            "dimtih": 0,
            "dimtoh": 0,
        }
    )
    style.copy_to_header(document)  # LibreCAD reads only these
    return document


def _xy(point: complex) -> tuple[float, float]:
    return point.real * _MM, point.imag * _MM


def _add_plain(
    space: BaseLayout, figure: Stroke | Text, viewing: Viewing, layer: str, contours: bool = False
) -> None:
    attributes: dict[str, Any] = {"layer": layer}
    # A cutter tells its operations apart by the colour of the layer.
    if not contours and figure.colour not in (colours.INK, colours.FAINT, BLACK):
        red, green, blue = bytes.fromhex(figure.colour[1:])
        attributes["true_color"] = rgb2int((red, green, blue))
    if isinstance(figure, Text):
        _add_text(space, figure, viewing.dot * _MM, attributes)
        return
    if figure.dashed:
        attributes["linetype"] = "DASHED"
    if contours:
        for path in figure.paths:
            _add_contour(space, path, attributes)
    elif figure.fill == BLACK and isinstance(head := figure.paths[0][0], Polyline):
        space.add_solid([_xy(corner) for corner in head.vertices[:3]], attributes)
    else:
        _add_paths(space, figure.paths, attributes)


def _add_contour(space: BaseLayout, path: Path, attributes: dict[str, Any]) -> None:
    """One circle, or one polyline whose arcs are bulges."""
    if len(path) == 1 and isinstance(path[0], Arc) and path[0].is_circle:
        space.add_circle(_xy(path[0].centre), path[0].radius * _MM, attributes)
        return
    vertices = []
    for edge in edges(path):
        # A bulge grows without bound as an arc nears a whole turn.
        sweep = edge.sweep if isinstance(edge, Arc) else 0.0
        count = 2 if abs(sweep) > 3.2 else 1
        bulge = math.tan(sweep / count / 4)
        vertices += [(*_xy(edge.point(n / count)), bulge) for n in range(count)]
    if not (closed := is_loop(path)):
        vertices.append((*_xy(path[-1].end), 0.0))
    if space.doc and space.doc.acad_release == "R12":
        space.add_polyline2d(vertices, "xyb", close=closed, dxfattribs=attributes)
    else:
        space.add_lwpolyline(vertices, "xyb", close=closed, dxfattribs=attributes)


def _add_paths(space: BaseLayout, paths: Iterable[Path], attributes: dict[str, Any]) -> None:
    for segment in (segment for path in paths for segment in path):
        if isinstance(segment, Arc):
            centre, radius = _xy(segment.centre), segment.radius * _MM
            if segment.is_circle:
                space.add_circle(centre, radius, attributes)
            else:
                start, end = sorted((segment.angle, segment.angle + segment.sweep))
                angles = math.degrees(start) % 360, math.degrees(end) % 360
                space.add_arc(centre, radius, *angles, dxfattribs=attributes)
        elif isinstance(segment, Spline):
            knots = [0, *(n for n in range(segment.spans + 1) for _ in range(3)), segment.spans]
            controls = [(*_xy(point), 0.0) for point in segment.controls]
            space.add_open_spline(controls, 3, knots, attributes)
        elif len(segment.vertices) == 2:
            space.add_line(_xy(segment.start), _xy(segment.end), attributes)
        else:
            closed = is_closed((segment,))
            vertices = segment.vertices[:-1] if closed else segment.vertices
            space.add_lwpolyline(map(_xy, vertices), "xy", close=closed, dxfattribs=attributes)


def _add_text(space: BaseLayout, text: Text, dot: float, attributes: dict[str, Any]) -> None:
    # In DXF text, "%%" and "^" start control codes.
    literal = printable(text.text).replace("^", "^ ")
    if "%%" in literal:
        literal = literal.replace("%", "%%%")
    entity = space.add_text(
        literal,
        height=0.72 * text.size * dot,
        rotation=math.degrees(text.angle),
        dxfattribs={**attributes, "style": _STYLE},
    )
    align = "MIDDLE_LEFT" if isinstance(text, Lettering) else "MIDDLE_CENTER"
    entity.set_placement(_xy(text.centre), align=TextEntityAlignment[align])


def _add_dimension(space: BaseLayout, measure: Measure) -> None:
    start, end, offset = measure.start, measure.end, measure.offset
    if not measure.reads_forwards:
        start, end, offset = end, start, -offset
    space.add_aligned_dim(
        _xy(start),
        _xy(end),
        offset * _MM,
        text=f"{measure.prefix}<>",
        dimstyle=_STYLE,
        override={
            "dimdec": decimals(abs(end - start) / measure.scale * _MM, UnitSystem.METRIC),
            "dimlfac": 1 / measure.scale,
        },
        dxfattribs={"layer": measure.layer.name},
    ).render()


def _add_drafted(space: BaseLayout, figure: Span | Callout, viewing: Viewing, layer: str) -> None:
    """A real dimension, which looks as it does on paper until a CAD program redraws it."""
    pieces, unit = figure.explode(viewing), LENGTH.unit(viewing.system).size
    text = next(piece for piece in pieces if isinstance(piece, Text))
    factor = 1 / (figure.scale * unit * _MM)
    # LibreCAD ignores a dimension's own scale factor, and would show the length on the paper.
    measured = isinstance(figure, Span) and math.isclose(factor, 1)
    options: dict[str, Any] = {
        "text": figure.pattern.replace("{}", "<>") if measured else text.text,
        "dimstyle": _STYLE,
        "override": {"dimdec": decimals(figure.value / unit, viewing.system), "dimlfac": factor},
        "dxfattribs": {"layer": layer},
    }
    if isinstance(figure, Span):
        base, start, end = map(_xy, (figure.through, figure.start, figure.end))
        angle = math.degrees(cmath.phase(figure.forwards))
        added = space.add_linear_dim(base, start, end, angle=angle, **options)
    else:
        add = space.add_diameter_dim if figure.is_diameter else space.add_radius_dim
        added = add(_xy(figure.centre), _xy(figure.tip), **options)
    added.render()
    # LibreCAD places a radius well by itself, but would write a diameter across its hole.
    if isinstance(figure, Span) or figure.is_diameter:
        added.dimension.dxf.text_midpoint = _xy(text.centre)
    block = added.dimension.get_geometry_block()
    assert block is not None
    block.delete_all_entities()
    for piece in pieces:
        _add_plain(block, piece, viewing, "0")
