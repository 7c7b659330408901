"""JSON as text: laid out to be short and readable, and taken apart without being rewritten."""

import json
import re
from collections.abc import Iterator

_WIDTH = 100
_GAP = re.compile(r"[\s,:]*")
_encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode
_encode_tightly = json.JSONEncoder(allow_nan=False, separators=(",", ":")).encode


class Verbatim(str):
    """JSON that is text already."""


def laid_out(value: object, indent: str = "") -> str:
    """What is short stands on one line, and so does each row of a table."""
    if isinstance(value, Verbatim):
        return value
    if not value or not isinstance(value, dict | list):
        return _encode(value)
    inner = indent + "  "
    if isinstance(value, dict):
        ends, items = "{}", [f"{_encode(k)}: {laid_out(v, inner)}" for k, v in value.items()]
    elif all(isinstance(row, list) for row in value):
        return "[\n" + ",\n".join(map(_encode_tightly, value)) + f"\n{indent}]"
    else:
        ends, items = "[]", [laid_out(item, inner) for item in value]
    if indent and sum(map(len, items)) < _WIDTH and "\n" not in (line := ", ".join(items)):
        return line.join(ends)
    return (f"\n{inner}" + f",\n{inner}".join(items) + f"\n{indent}").join(ends)


def pieces(text: str) -> Iterator[str]:
    """The text of each item of a valid array, or of each key and value of a valid object."""
    decoder, text, end = json.JSONDecoder(), text.strip(), 1
    while (gap := _GAP.match(text, end)) and gap.end() < len(text) - 1:
        _, end = decoder.raw_decode(text, gap.end())
        yield text[gap.end() : end]


def members(text: str) -> list[tuple[str, str]]:
    """Each key of a valid object, with the text of its value."""
    texts = list(pieces(text))
    return list(zip(map(json.loads, texts[::2]), texts[1::2], strict=True))
