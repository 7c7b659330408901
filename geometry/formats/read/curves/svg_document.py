"""Parses an SVG's XML within the limits. Nothing outside the file is ever fetched."""

import gzip
import io
import re
import zlib
from collections import Counter
from typing import NamedTuple
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from geometry.base.errors import InputError
from geometry.formats.read import limits
from geometry.formats.read.curves.curve import Pieces, check_entities, check_nesting, past_limit
from geometry.formats.read.curves.kinds import GZIP
from geometry.formats.read.source import Source
from geometry.formats.read.text import decode

NAMESPACE = "http://www.w3.org/2000/svg"
_REFERENCE = re.compile(r"&(?!(?:amp|lt|gt|quot|apos);)([^\s&;#]+);")
_DECLARATIONS = 10_000
_DEFAULTS = 100
_COMMENTS = 5
_SETTINGS = 20 * limits.ENTITIES


class Document(NamedTuple):
    root: Element
    """SVG's own tags lose their prefix, and every link is called `href`."""
    comments: list[str]
    """The first few, where a program may have signed its work."""


def parse(pieces: Pieces) -> Document:
    source = pieces.source
    text = decode(_unpacked(source)).lstrip()
    # Not defusedxml: it refuses all entities, and Illustrator declares some in every file.
    parser, builder = expat.ParserCreate(), TreeBuilder()
    parser.buffer_text = parser.specified_attributes = True
    uses = Counter(found[1] for found in _REFERENCE.finditer(text)) if "<!ENTITY" in text else None
    tags: list[str] = []
    comments: list[str] = []
    prefixes = {"", "svg"}
    tally: Counter[str] = Counter()

    def declare(what: str, most: int, amount: int = 1) -> None:
        tally[what] += amount
        if tally[what] > most:
            raise past_limit(source, f"has more than {most:,} {what}")

    def entity(name: str, parameter: bool, value: str | None, *_: object) -> None:
        declare("XML entities", _DECLARATIONS)
        if value is None:
            pieces.left_out["external reference"] += 1
        elif parameter or _REFERENCE.search(value):
            raise InputError(
                f"{source.name} has XML entities made of other entities, which could expand "
                "without bound. Save it as plain SVG."
            )
        elif uses:
            declare("characters from XML entities", limits.FILE_BYTES, uses[name] * len(value))

    def start(tag: str, attributes: dict[str, str]) -> None:
        tally["elements"] += 1
        check_entities(source, tally["elements"])
        check_nesting(source, len(tags), "elements")
        for key, value in list(attributes.items()):
            if key.endswith(":href"):
                attributes.setdefault("href", value)
            elif key.startswith("xmlns:") and value == NAMESPACE:
                prefixes.add(key.removeprefix("xmlns:"))
        prefix, _, name = tag.rpartition(":")
        tags.append(name if prefix in prefixes else tag)
        builder.start(tags[-1], attributes)

    def characters(data: str) -> None:
        if tags and tags[-1] == "style":
            builder.data(data)

    def comment(words: str) -> None:
        if len(comments) < _COMMENTS:
            comments.append(words)

    def instruction(target: str, _: str) -> None:
        if target == "xml-stylesheet":
            source.note(f"{source.name} imports a style sheet, which was not opened.")

    # Expat gathers all of an element's attributes before any handler could count them.
    declare("attributes and style rules", _SETTINGS, sum(map(text.count, "=;{}")))
    parser.EntityDeclHandler = entity
    parser.AttlistDeclHandler = lambda *_: declare("declared XML attributes", _DEFAULTS)
    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: builder.end(tags.pop())
    parser.CharacterDataHandler = characters
    parser.CommentHandler = comment
    parser.ProcessingInstructionHandler = instruction
    try:
        parser.Parse(text.rstrip("\0\x1a \t\r\n"), True)
    except (expat.ExpatError, UnicodeError) as error:
        raise InputError(f"{source.name} is damaged, or is not SVG: {error}.") from None
    root = builder.close()
    if root.tag != "svg":
        raise InputError(f"{source.name} is XML, but not SVG.")
    return Document(root, comments)


def _unpacked(source: Source) -> bytes:
    if not source.raw.startswith(GZIP):
        return source.raw
    try:
        raw = gzip.GzipFile(fileobj=io.BytesIO(source.raw)).read(limits.UNPACKED_BYTES + 1)
    except (OSError, EOFError, zlib.error):
        raise InputError(f"{source.name} is compressed, and damaged. Export it again.") from None
    if len(raw) > limits.UNPACKED_BYTES:
        raise past_limit(source, f"unpacks to more than {limits.UNPACKED_BYTES // 10**6} MB")
    return raw
