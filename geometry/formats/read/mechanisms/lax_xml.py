"""Parses the XML that Linkage writes, which is not always well formed."""

import io
import re
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from geometry.formats.read.limits import ENTITIES, NESTING, POINTS
from geometry.formats.read.mechanisms.values import Unreadable, at_most

_CONTROL = dict.fromkeys(set(range(32)) - set(b"\t\n\r"), " ")
_VALUE = re.compile(r'="([^\r\n]*?)(?:"(?=\s*+(?:[\w:.-]++\s*+=\s*+["\']|[/?]?>))|(?=[\r\n])|\Z)')
"""A value ends at the quote that another attribute, or the tag's end, follows."""
_BARE_AMPERSAND = re.compile(r"&(?!(?:amp|lt|gt|quot|apos|#[0-9]{1,7}|#x[0-9a-fA-F]{1,6});)")


def parse_xml(text: str) -> Element:
    at_most(text.count("<"), ENTITIES, "XML tags")
    at_most(text.count("=") + text.count("&"), POINTS, "XML attributes and entities")
    text = text.translate(_CONTROL).strip()
    try:
        return _parsed(text)
    except ParseError:
        pass
    try:
        return _parsed(_VALUE.sub(_repaired, text))
    except ParseError as error:
        reason = str(error).partition(":")[0]
        raise Unreadable(f"its XML is damaged at line {error.position[0]}: {reason}") from None


def _repaired(match: re.Match[str]) -> str:
    """The value escaped, and with a space after it."""
    value = _BARE_AMPERSAND.sub("&amp;", match[1]).replace("<", "&lt;").replace('"', "&quot;")
    return f'="{value}" '


def _parsed(text: str) -> Element:
    depth, elements = 0, list[Element]()
    try:
        for event, element in iterparse(io.StringIO(text), ("start", "end"), forbid_dtd=True):
            depth += 1 if event == "start" else -1
            at_most(depth, NESTING, "levels of nesting")
            elements = elements or [element]
    except DefusedXmlException:
        raise Unreadable(
            "it has a DOCTYPE, which Linkage never writes and which could name other files. "
            "Remove it"
        ) from None
    return elements[0]
