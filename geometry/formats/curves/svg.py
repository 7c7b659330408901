"""Walks an SVG and gathers the shapes that show, with y upwards from the foot of the page.

svgelements reads paths and transforms. Its own walk is not used, because it expands `use` without
bound and draws symbols, markers and masks where they are defined.
"""

from dataclasses import replace
from functools import cache
from xml.etree.ElementTree import Element

from geometry.errors import InputError
from geometry.formats import limits
from geometry.formats.curves.curve import FAULTS, Pieces, check_entities, check_nesting
from geometry.formats.curves.svg_document import parse
from geometry.formats.curves.svg_shapes import (
    PHYSICAL,
    SHAPES,
    Frame,
    length,
    numbers,
    shape,
    split_length,
)
from geometry.formats.curves.svg_styles import Styles
from geometry.formats.source import Question, Source
from geometry.units import INCH
from geometry.wording import short_line

_GROUPS = ("g", "a", "svg", "switch")
_NOUNS = {"text": "text", "flowRoot": "text", "image": "image"}
_UNITS = {
    "px": ("96 to the inch", INCH / 96),
    "pt": ("72 to the inch (Illustrator)", INCH / 72),
    "px90": ("90 to the inch (Inkscape before 0.92)", INCH / 90),
    "mm": ("mm", 1e-3),
    "in": ("in", INCH),
}


def read_svg(pieces: Pieces) -> None:
    root = parse(pieces)
    walk = _Walk(pieces, root)
    walk.count(root, ())
    try:
        page = _page(pieces.source, root)
    except FAULTS:
        raise InputError(
            f"{pieces.source.name} has a width, height or viewBox that cannot be read."
        ) from None
    walk.draw(root, page, "", True, 0, page.viewport)


def _view_box(element: Element) -> tuple[complex, complex] | None:
    """Its corner and size."""
    if not (text := element.get("viewBox", "").strip()):
        return None
    x, y, width, height = numbers(text[:200], lambda _: None)
    if not (width > 0 and height > 0):
        raise ValueError("the viewBox is empty")
    return complex(x, y), complex(width, height)


def _page(source: Source, root: Element) -> Frame:
    """The frame of the page's pixels, in metres."""
    given = [root.get(key, "").strip() for key in ("width", "height")]
    given = ["" if text == "auto" or text.endswith("%") else text for text in given]
    width, height = (length(text, 0) if text else 0.0 for text in given)
    if box := _view_box(root):
        size = box[1]
        scale = width / size.real or height / size.imag or 1.0
        width, height = width or scale * size.real, height or scale * size.imag
    if width < 0 or height < 0:
        raise ValueError("the page has no size")
    pixel = INCH / 96
    if not any(text and split_length(text)[1] in PHYSICAL for text in given):
        answers = {key: words for key, (words, _) in _UNITS.items()}
        question = Question("units", "Units", "gives its size only in pixels", answers, "px")
        pixel = _UNITS[source.ask(question)][1]
    return Frame(1j * height * pixel, pixel, -1j * pixel, complex(width, height))


def _fitted(frame: Frame, element: Element, size: complex) -> Frame:
    """The frame within a viewport of this size."""
    if not (found := _view_box(element)):
        return replace(frame, viewport=size)
    corner, box = found
    x, y = size.real / box.real, size.imag / box.imag
    fit = element.get("preserveAspectRatio", "")
    if "none" not in fit:
        x = y = max(x, y) if "slice" in fit else min(x, y)
    across, down = (0 if f"{k}Min" in fit else 1 if f"{k}Max" in fit else 0.5 for k in "xY")
    origin = complex(
        across * (size.real - x * box.real) - x * corner.real,
        down * (size.imag - y * box.imag) - y * corner.imag,
    )
    return replace(frame.moved(origin, x, 1j * y), viewport=box)


class _Walk:
    def __init__(self, pieces: Pieces, root: Element) -> None:
        self._pieces, self._root, self._styles = pieces, root, Styles(root)
        self._ids = {each.get("id"): each for each in reversed(list(root.iter()))}
        self._counts: dict[Element, tuple[int, int]] = {}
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

    def draw(
        self,
        element: Element,
        frame: Frame,
        name: str,
        visible: bool,
        depth: int,
        size: complex | None = None,
    ) -> None:
        """`size` is that of the viewport, where the page or a `use` sets it."""
        pieces, tag = self._pieces, element.tag
        check_nesting(pieces.source, depth, "elements")
        if tag not in (*SHAPES, *_GROUPS, "use", "symbol"):
            if tag in _NOUNS:
                pieces.left_out[_NOUNS[tag]] += 1
            return
        style = self._styles.of(element)
        shown = {"visible": True, "hidden": False, "collapse": False}
        visible = shown.get(style.get("visibility", ""), visible)
        if style.get("display") == "none" or (tag in SHAPES and not visible):
            pieces.left_out["hidden object"] += 1
            return
        if style.get("clip-path", "none") != "none" or style.get("mask", "none") != "none":
            pieces.source.note(f"{pieces.source.name} clips or masks shapes. They were read whole.")
        if element is not self._root:
            name = self._name(element.get("inkscape:label") or element.get("id") or name)
        inside, inner_size = self._inside(element), None
        try:
            frame = frame.transformed(style.get("transform", ""))
            if tag in SHAPES:
                for run in shape(tag, element.attrib, frame, pieces.spend):
                    pieces.add(run, name)
            elif tag in ("use", "svg", "symbol") and element is not self._root:
                frame = frame.moved(frame.pair(element.attrib, "x", "y"))
            if tag in ("svg", "symbol"):
                size = size or frame.pair(element.attrib, "width", "height", "100%")
                frame = _fitted(frame, element, size)
            elif tag == "use" and not inside:
                own = element.get("href", "#").strip().startswith("#")
                pieces.left_out["missing clone" if own else "external reference"] += 1
            elif tag == "use" and inside[0].tag in ("svg", "symbol"):
                sizes = inside[0].attrib | element.attrib
                inner_size = frame.pair(sizes, "width", "height", "100%")
        except FAULTS:
            pieces.left_out["damaged object"] += 1
            return
        for child in inside:
            self.draw(child, frame, name, visible, depth + 1, inner_size)
