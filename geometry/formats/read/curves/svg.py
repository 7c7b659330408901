"""Walks an SVG and gathers the shapes that show, with y upwards from the foot of the page.

svgelements reads the paths. Its own walk is not used, because it expands `use` without bound and
draws symbols, markers and masks where they are defined.
"""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from xml.etree.ElementTree import Element

import numpy as np

from geometry.base.arrays import Points
from geometry.base.errors import InputError
from geometry.base.text import short_line
from geometry.formats.read import limits
from geometry.formats.read.curves.curve import FAULTS, Pieces, check_entities, check_nesting
from geometry.formats.read.curves.svg_document import parse
from geometry.formats.read.curves.svg_page import fitted, page_frame
from geometry.formats.read.curves.svg_shapes import SHAPES, Frame, shape
from geometry.formats.read.curves.svg_styles import GEOMETRY, Style, Styles
from geometry.formats.read.curves.svg_transforms import TRANSFORMS, ReferenceBox, placement
from geometry.formats.read.curves.svg_values import css_length, keyword, significant

_GROUPS = ("g", "a", "svg", "switch")
_DRAWN = (*SHAPES, *_GROUPS, "use", "symbol")
_NOUNS = {"text": "text", "flowRoot": "text", "image": "image"}
_STROKE_BOXES = ("stroke-box", "border-box")
_OWN_BOXES = ("fill-box", "content-box", *_STROKE_BOXES)


def read_svg(pieces: Pieces) -> None:
    document = parse(pieces)
    try:
        page = page_frame(pieces.source, document)
    except FAULTS:
        raise InputError(
            f"{pieces.source.name} has a width, height or viewBox that cannot be read."
        ) from None
    walk = _Walk(pieces, document.root, page.viewport)
    walk.count(document.root, ())
    walk.draw(document.root, _Setting(page, {}, document.root, size=page.viewport))


@dataclass(frozen=True)
class _Setting:
    """What an element takes over from the one that shows it."""

    frame: Frame
    style: Style
    tree: Element
    """The root, or within a clone its original. Selectors see nothing outside it."""
    name: str = ""
    depth: int = 0
    size: complex | None = None
    """That of the viewport, where the page or a `use` sets it."""


class _Walk:
    def __init__(self, pieces: Pieces, root: Element, page: complex) -> None:
        self._pieces, self._root, self._styles = pieces, root, Styles(pieces.source, root, page)
        self._ids = {each.get("id"): each for each in reversed(list(root.iter()))}
        self._counts: dict[Element, tuple[int, int]] = {}
        self._corners: dict[tuple[Element, Element, complex, float, bool], Points] = {}
        self._name = cache(short_line)

    def _inside(self, element: Element) -> list[Element]:
        """The elements that this one shows."""
        if element.tag == "use":
            link = element.get("href", "").strip()
            return [self._ids[link[1:]]] if link[:1] == "#" and link[1:] in self._ids else []
        if element.tag not in (*_GROUPS, "symbol"):
            return []
        children = [child for child in element if child.tag != "symbol"]
        if element.tag == "switch":
            # Illustrator puts its private data first, for readers that have its extension.
            drawn = (each for each in children if each.tag in (*_GROUPS, *SHAPES, *_NOUNS, "use"))
            return [each for each in drawn if "requiredExtensions" not in each.attrib][:1]
        return children

    def count(self, element: Element, within: tuple[Element, ...]) -> tuple[int, int]:
        """The elements and characters once each `use` is expanded, found without expanding it."""
        source = self._pieces.source
        if element in within:
            raise InputError(f"{source.name} has a clone that contains itself. Unlink the clone.")
        check_nesting(source, len(within), "elements")
        if element not in self._counts:
            elements = 1
            characters = 0 if element.tag == "image" else sum(map(len, element.attrib.values()))
            for child in self._inside(element):
                more, longer = self.count(child, (*within, element))
                elements, characters = elements + more, characters + longer
                check_entities(source, elements)
            if characters > limits.UNPACKED_BYTES:
                raise InputError(
                    f"{source.name} expands to more than {limits.UNPACKED_BYTES // 10**6} MB with "
                    "its clones, which is the limit."
                )
            self._counts[element] = elements, characters
        return self._counts[element]

    def draw(self, element: Element, outer: _Setting) -> None:
        pieces, tag = self._pieces, element.tag
        check_nesting(pieces.source, outer.depth, "elements")
        if tag not in _DRAWN:
            if tag in _NOUNS:
                pieces.left_out[_NOUNS[tag]] += 1
            return
        style = self._styles.of(element, outer.tree, outer.style)
        invisible = keyword(style.get("visibility", ())) in ("hidden", "collapse")
        if _is_removed(tag, style) or (tag in SHAPES and invisible):
            pieces.left_out["hidden object"] += 1
            return
        if any(keyword(style[key]) != "none" for key in ("clip-path", "mask") if key in style):
            pieces.source.note(f"{pieces.source.name} clips or masks shapes. They were read whole.")
        inside = self._inside(element)
        try:
            own = self._placed(element, style, outer)
            if tag in SHAPES:
                geometry = _geometry(element, style, own.frame)
                for run in shape(tag, geometry, own.frame, pieces.spend):
                    pieces.add(run, own.name)
            elif tag == "use" and not inside:
                is_own = element.get("href", "#").strip().startswith("#")
                pieces.left_out["missing clone" if is_own else "external reference"] += 1
            within = self._within(element, own)
        except FAULTS:
            pieces.left_out["damaged object"] += 1
            return
        for child in inside:
            self.draw(child, within)

    def _placed(self, element: Element, style: Style, outer: _Setting) -> _Setting:
        """The element's own setting, once its transforms are applied."""
        frame, name = outer.frame, outer.name
        if element is not self._root:
            name = self._name(element.get("inkscape:label") or element.get("id") or name)
        if style.get("font-size") is not outer.style.get("font-size"):
            with suppress(*FAULTS):  # a keyword, which is left at the size around it
                size = css_length(
                    style["font-size"][0], frame.font_size, frame.font_size, bare=True
                )
                frame = replace(frame, font_size=size)
        own = replace(outer, frame=frame, style=style, name=name)
        if not any(key in style for key in TRANSFORMS):
            return own
        box = ReferenceBox(0j, frame.viewport, frame.font_size)
        kind = keyword(style.get("transform-box", ()))
        if element is self._root:
            # It is a box of the page, which turns on its centre.
            if "transform-origin" not in style:
                box = replace(box, corner=frame.viewport / 2)
        elif kind in _OWN_BOXES:
            corners = self._bounding_corners(element, own, stroked=kind in _STROKE_BOXES)
            low, high = corners[[0, 2]] if len(corners) else (0j, 0j)
            # As in Chromium, the box of a clone is where its original lies.
            shift = frame.pair(element.attrib, "x", "y") if element.tag == "use" else 0
            box = replace(box, corner=low - shift, size=high - low)
        return replace(own, frame=frame.moved(*placement(style, box)))

    def _within(self, element: Element, own: _Setting) -> _Setting:
        """The setting of what an element holds."""
        frame, tag, tree, size = own.frame, element.tag, own.tree, None
        if tag in ("use", "svg", "symbol") and element is not self._root:
            frame = frame.moved(frame.pair(element.attrib, "x", "y"))
        if tag in ("svg", "symbol"):
            viewport = own.size or frame.pair(element.attrib, "width", "height", "100%")
            frame = fitted(frame, element, viewport)
        elif tag == "use" and (shown := self._inside(element)):
            tree = shown[0]
            if tree.tag in ("svg", "symbol"):
                size = frame.pair(tree.attrib | element.attrib, "width", "height", "100%")
        return _Setting(frame, own.style, tree, own.name, own.depth + 1, size)

    def _bounding_corners(self, element: Element, own: _Setting, *, stroked: bool) -> Points:
        """Round an element in its own coordinates, from the least corner. Empty if it is."""
        check_nesting(self._pieces.source, own.depth, "elements")
        frame = replace(own.frame, origin=0j, x=1, y=1j)
        key = element, own.tree, frame.viewport, frame.font_size, stroked
        if key in self._corners:
            return self._corners[key]
        runs, margin = [np.empty(0, complex)], 0.0
        if element.tag in SHAPES:
            with suppress(*FAULTS):  # it is reported when it is drawn
                geometry = _geometry(element, own.style, frame)
                runs.extend(shape(element.tag, geometry, frame, self._pieces.spend))
                margin = _stroke_width(own.style, frame) / 2 if stroked else 0.0
        within = self._within(element, replace(own, frame=frame))
        for child in self._inside(element):
            style = self._styles.of(child, within.tree, own.style)
            if child.tag in _DRAWN and not _is_removed(child.tag, style):
                placed = self._placed(child, style, within)
                runs.append(
                    placed.frame.place(self._bounding_corners(child, placed, stroked=stroked))
                )
            elif child.tag in _NOUNS:
                self._note_rough_box()
        if margin and element.tag not in ("rect", "circle", "ellipse"):
            self._note_rough_box()
        if len(points := np.concatenate(runs)):
            left, right = points.real.min() - margin, points.real.max() + margin
            top, bottom = 1j * (points.imag.min() - margin), 1j * (points.imag.max() + margin)
            points = np.array([left + top, right + top, right + bottom, left + bottom])
        self._corners[key] = points
        return points

    def _note_rough_box(self) -> None:
        source = self._pieces.source
        source.note(
            f"{source.name} transforms a shape about a box that depends on text, an image or "
            "the corners of a stroke. These were not measured, so check where it lies."
        )


def _is_removed(tag: str, style: Style) -> bool:
    display = keyword(style.get("display", ()))
    return display == "none" or (display == "contents" and tag in SHAPES)


def _stroke_width(style: Style, frame: Frame) -> float:
    if "stroke" not in style or keyword(style["stroke"]) == "none":
        return 0.0
    if "stroke-width" not in style:
        return 1.0
    return css_length(style["stroke-width"][0], frame.diagonal, frame.font_size, bare=True)


def _geometry(element: Element, style: Style, frame: Frame) -> dict[str, str]:
    """A shape's attributes, with those that its style overrules."""
    attributes = dict(element.attrib)
    for name in style.keys() & GEOMETRY:
        token = style[name][0]
        if keyword([token]):
            attributes.pop(name, None)
        elif name == "d":
            attributes[name] = significant(token.arguments)[-1].value
        else:
            across = name in ("x", "cx", "rx", "width")
            whole = frame.viewport.real if across else frame.viewport.imag
            whole = frame.diagonal if name == "r" else whole
            attributes[name] = str(css_length(token, whole, frame.font_size, bare=True))
    return attributes
