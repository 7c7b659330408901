"""An SVG's page and viewports, and the true size of its pixel."""

import re
from dataclasses import replace
from xml.etree.ElementTree import Element

from geometry.base.units import INCH
from geometry.formats.read.curves.svg_document import Document
from geometry.formats.read.curves.svg_shapes import Frame, length, numbers, split_length
from geometry.formats.read.curves.svg_values import PHYSICAL
from geometry.formats.read.source import UNIT_SIZES, Question, Source

_UNITS = {
    "px": "96 to the inch",
    "pt": "72 to the inch (Illustrator)",
    "px90": "90 to the inch (Inkscape before 0.92)",
    "mm": "mm",
    "in": "in",
}
_FIRST_INKSCAPE_AT_96 = (0, 92)
_PAPER_AT_90 = (["1052", "744"], ["1052", "1488"], ["765", "990"])
"""The whole pixels in the sides of A4, A3 and Letter, sorted as text."""
_ILLUSTRATOR_LAYER = re.compile(
    r"(?:Layer|Ebene|Calque|Capa|Livello|Camada|Laag|レイヤー|图层)_\d+"
)


def page_frame(source: Source, document: Document) -> Frame:
    """The frame of the page's pixels, in metres."""
    root = document.root
    given = [root.get(key, "").strip() for key in ("width", "height")]
    given = ["" if text == "auto" or text.endswith("%") else text for text in given]
    width, height = (length(text, 0) if text else 0.0 for text in given)
    if box := _view_box(root):
        size = box[1]
        scale = width / size.real or height / size.imag or 1.0
        width, height = width or scale * size.real, height or scale * size.imag
    if width < 0 or height < 0:
        raise ValueError("the page has no size")
    size, pixel = complex(width, height), INCH / 96
    if not any(text and split_length(text)[1] in PHYSICAL for text in given):
        pixel = _ask_pixel(source, document, "gives its size only in pixels")
    elif not box:
        pixel = _ask_pixel(source, document, "has no viewBox to tie its pixels to its page")
        size *= INCH / 96 / pixel
    return Frame(1j * size.imag * pixel, pixel, -1j * pixel, size)


def _ask_pixel(source: Source, document: Document, reason: str) -> float:
    maker, usual = _maker(document)
    reason = f"was made by {maker} and {reason}" if maker else reason
    return UNIT_SIZES[source.ask(Question("units", "Units", reason, _UNITS, usual))]


def _maker(document: Document) -> tuple[str, str]:
    """A program whose pixel is not a browser's, or else "", and the key of that pixel."""
    root = document.root
    # Inkscape keeps Illustrator's signature in what it saves, so it is asked about first.
    if found := re.match(r"\s*(\d{1,3})\.(\d{1,3})", root.get("inkscape:version", "")):
        is_old = (int(found[1]), int(found[2])) < _FIRST_INKSCAPE_AT_96
        return (f"Inkscape {found[0].strip()}", "px90") if is_old else ("", "px")
    # Its plain SVG has no version, but a page of paper gives the scale away.
    sides = sorted(root.get(key, "").partition(".")[0] for key in ("width", "height"))
    if sides in _PAPER_AT_90 and any("with Inkscape" in words for words in document.comments):
        return "an old Inkscape", "px90"
    if (
        any(re.search(r"Generator:\s*Adobe Illustrator", words) for words in document.comments)
        or any("ns.adobe.com/AdobeIllustrator" in value for value in root.attrib.values())
        # Its "Export As" signs nothing, but names the root after the layer in a way of its own.
        or ("data-name" in root.attrib and _ILLUSTRATOR_LAYER.fullmatch(root.get("id", "")))
    ):
        return "Illustrator", "pt"
    return "", "px"


def _view_box(element: Element) -> tuple[complex, complex] | None:
    """Its corner and size."""
    if not (text := element.get("viewBox", "").strip()):
        return None
    x, y, width, height = numbers(text[:200], lambda _: None)
    if not (width > 0 and height > 0):
        raise ValueError("the viewBox is empty")
    return complex(x, y), complex(width, height)


def fitted(frame: Frame, element: Element, size: complex) -> Frame:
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
