"""Reads users' files, in whatever encoding they were saved."""

import codecs
import json
from pathlib import Path

from geometry.errors import InputError
from geometry.formats.limits import FILE_BYTES


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            raw = file.read(FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or str(error)
        raise InputError(f"Cannot read '{path}': {reason.lower()}.") from None
    if len(raw) > FILE_BYTES:
        raise InputError(f"'{path}' is larger than {FILE_BYTES // 10**6} MB.")
    return raw


def _read_text(path: Path) -> str:
    """For a file whose words matter, so that a code page may not be guessed."""
    raw = read_bytes(path)
    try:
        return raw.decode(_encoding(raw))
    except UnicodeDecodeError:
        raise InputError(f"'{path}' is not text in UTF-8 or UTF-16. Save it as UTF-8.") from None


def read_json(path: Path) -> object:
    """A JSON file's content. A key that stands twice is refused, since one value would be lost."""

    def unique(pairs: list[tuple[str, object]]) -> dict[str, object]:
        content = dict(pairs)
        if len(content) < len(pairs):
            keys = [key for key, _ in pairs]
            raise ValueError(f"'{next(key for key in keys if keys.count(key) > 1)}' stands twice")
        return content

    try:
        return json.loads(_read_text(path), object_pairs_hook=unique)
    except (ValueError, RecursionError) as error:
        raise InputError(f"'{path}' is damaged, or is not JSON: {error}.") from None


def decode(raw: bytes) -> str:
    """For a table. Numbers and column names are ASCII, so a wrong code page does no harm."""
    try:
        return raw.decode(_encoding(raw))
    except UnicodeDecodeError:
        return raw.decode("cp1252", "replace")


def _encoding(raw: bytes) -> str:
    if raw.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    even, odd = raw[0:400:2].count(0), raw[1:400:2].count(0)
    if max(even, odd) > len(raw[:400]) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8-sig"
