"""Artwork as SVG at full size: one user unit is one millimetre."""

import math
from pathlib import Path as FilePath
from xml.etree.ElementTree import Element, ElementTree, SubElement, indent

from geometry.base.text import printable
from geometry.fabrication.artwork import Artwork, Lettering
from geometry.fabrication.edges import is_loop
from geometry.scene.strokes import Stroke, Text, exploded
from geometry.shapes.profiles import Arc, Path, Spline

_MM = 1000.0


def save_svg(artwork: Artwork, path: FilePath) -> None:
    size, dot = artwork.high - artwork.low, artwork.viewing.dot
    width, height = _number(size.real), _number(size.imag)
    corner = complex(artwork.low.real, artwork.high.imag)
    root = Element(
        "svg",
        xmlns="http://www.w3.org/2000/svg",
        width=f"{width}mm",
        height=f"{height}mm",
        viewBox=f"{_point(corner)} {width} {height}",
    )
    root.attrib |= {
        "xmlns:inkscape": "http://www.inkscape.org/namespaces/inkscape",
        "stroke-linecap": "round",
        "stroke-linejoin": "round",
        "font-family": "Roboto, Arial, sans-serif",
    }
    SubElement(root, "title").text = printable(artwork.title)
    if artwork.remarks:
        SubElement(root, "desc").text = "\n".join(printable(r.text) for r in artwork.remarks)
    for layer, figures in artwork.layers.items():
        if drawn := exploded(figures, artwork.viewing):
            group = SubElement(root, "g", {"id": layer, "inkscape:groupmode": "layer"})
            group.extend(_stroke(e, dot) if isinstance(e, Stroke) else _text(e, dot) for e in drawn)
    indent(root)
    ElementTree(root).write(path, encoding="utf-8", xml_declaration=True)


def _number(metres: float) -> str:
    return f"{round(metres * _MM, 6) + 0.0:.12g}"


def _point(point: complex) -> str:
    return f"{_number(point.real)} {_number(-point.imag)}"


def _commands(path: Path) -> str:
    commands = [f"M {_point(path[0].start)}"]
    for segment in path:
        if isinstance(segment, Arc):
            # Near a half turn, an arc's ends say little about its centre. Quarter turns are safe.
            pieces, radius = math.ceil(abs(segment.sweep) / 1.6), _number(segment.radius)
            arc = f"A {radius} {radius} 0 0 {int(segment.sweep < 0)}"
            commands += [f"{arc} {_point(segment.point((n + 1) / pieces))}" for n in range(pieces)]
        elif isinstance(segment, Spline):
            spans = segment.controls[1:].reshape(-1, 3)
            commands += [f"C {' '.join(map(_point, span))}" for span in spans]
        else:
            commands += [f"L {_point(vertex)}" for vertex in segment.vertices[1:]]
    return " ".join(commands + ["Z"] * is_loop(path))


def _stroke(stroke: Stroke, dot: float) -> Element:
    attributes = {
        "d": " ".join(map(_commands, stroke.paths)),
        "stroke": stroke.colour,
        "stroke-width": _number(stroke.width * dot),
        "fill": stroke.fill or "none",
    }
    if stroke.fill:
        attributes |= {"fill-rule": "evenodd", "fill-opacity": f"{stroke.opacity:g}"}
    if stroke.dashed:
        attributes["stroke-dasharray"] = f"{_number(6 * dot)} {_number(4 * dot)}"
    return Element("path", attributes)


def _text(text: Text, dot: float) -> Element:
    # The size is in the transform because some viewers round a small font size.
    place = f"translate({_point(text.centre)}) rotate({-math.degrees(text.angle):.3f})"
    anchor = "start" if isinstance(text, Lettering) else "middle"
    element = Element(
        "text",
        {"font-size": f"{text.size:g}", "text-anchor": anchor},
        y=f"{0.35 * text.size:g}",
        transform=f"{place} scale({dot * _MM:.6g})",
        fill=text.colour,
    )
    element.text = printable(text.text)
    return element
