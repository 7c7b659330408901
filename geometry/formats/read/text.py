"""Reads users' files, in whatever encoding they were saved."""

import codecs
import json
import math
import re
import stat
from collections import Counter
from collections.abc import Callable
from pathlib import Path

import numpy as np

from geometry.base.errors import InputError
from geometry.formats.read.limits import FILE_BYTES, NESTING

_CODE_PAGES = (
    *("cp1252", "mac_roman", "cp1250", "cp1251", "cp932", "gb18030", "cp949", "cp950"),
    *("cp1253", "cp850", "cp866", "koi8_r"),
)
_SIGNS = re.compile(r"(?<![^ -@\[_\s])(?:°|[µμ](?:m|s|rad))(?![^ -@\]\s])")
_JSON_STRING = re.compile(rb'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_ALL_BUT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_DIGITS_ALIKE = bytes.maketrans(b"123456789E", b"000000000e")


def read_bytes(path: Path) -> bytes:
    try:
        # Looked at first, because opening a pipe waits for a writer.
        if not stat.S_ISREG(mode := path.stat().st_mode):
            kind = "folder" if stat.S_ISDIR(mode) else "device or a pipe"
            raise InputError(f"Cannot read '{path}': it is a {kind}, not a file.")
        with path.open("rb") as file:
            raw = file.read(FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or str(error)
        raise InputError(f"Cannot read '{path}': {reason.lower()}.") from None
    if len(raw) > FILE_BYTES:
        raise InputError(f"'{path}' is larger than {FILE_BYTES // 10**6} MB.")
    return raw


def parse_json(raw: bytes, name: str) -> object:
    """A key that stands twice is refused, since one value would be lost."""
    try:
        text = raw.decode(_encoding(raw))
    except UnicodeDecodeError:
        raise InputError(f"{name} is not text in UTF-8 or UTF-16. Save it as UTF-8.") from None
    bare = _JSON_STRING.sub(b"", text.encode())
    if _depth(bare) > NESTING:
        raise InputError(f"{name} is damaged, or is nested more than {NESTING} deep.")
    # Checking each number is slow, and only a long one or a large exponent can overflow.
    shapes = bare.translate(_DIGITS_ALIKE, b"+")
    may_overflow = b"e000" in shapes or b"0" * 200 in shapes
    try:
        return json.loads(
            text,
            object_pairs_hook=_unique,
            parse_constant=_finite,
            parse_float=_finite if may_overflow else None,
            parse_int=_whole if may_overflow else None,
        )
    except ValueError as error:
        raise InputError(f"{name} is damaged, or is not JSON: {error}.") from None


def _depth(bare: bytes) -> int:
    brackets = np.frombuffer(bare.translate(None, _ALL_BUT_BRACKETS), np.uint8)
    opening = (brackets == ord("[")) | (brackets == ord("{"))
    return int(np.cumsum(2 * opening.view(np.int8) - 1, dtype=np.int32).max(initial=0))


def _unique(pairs: list[tuple[str, object]]) -> dict[str, object]:
    content = dict(pairs)
    if len(content) < len(pairs):
        ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
        raise ValueError(f"'{key[:40]}' stands twice")
    return content


def _finite(written: str) -> float:
    if not math.isfinite(number := float(written)):
        raise ValueError(f"{written[:20]} is not a finite number")
    return number


def _whole(written: str) -> int:
    _finite(written)
    return int(written)


def decode(raw: bytes, sense: Callable[[str], int] = lambda text: 0) -> str:
    """Text in any common encoding.

    Nothing in a file names its code page, so the one is taken in which it makes the most `sense`,
    counting ° and µm too. Digits read the same in all of them.
    """
    encoding = _encoding(raw)
    try:
        return raw.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8-sig" or raw.startswith(codecs.BOM_UTF8):
            return raw.decode(encoding, "replace")
    start = max(0, raw.decode("ascii", "replace").find("\ufffd") - 200)
    lines = raw[start : start + 20_000].splitlines()
    sample = b"\n".join([line for line in lines if not line.isascii()][:50])

    def merit(page: str) -> int:
        text = sample.decode(page, "replace")
        return len(_SIGNS.findall(text)) + sense(text)

    best = max(("utf-8", *_CODE_PAGES), key=merit)
    return raw.decode(best if merit(best) else _likeliest_page(sample), "replace")


def _likeliest_page(sample: bytes) -> str:
    # Accents are few and stand singly. Statistics help only with the runs of another script.
    if not re.search(rb"[\x80-\xff]{3}", sample):
        return _CODE_PAGES[0]
    from charset_normalizer import from_bytes

    found = from_bytes(sample, cp_isolation=list(_CODE_PAGES), preemptive_behaviour=False).best()
    return found.encoding if found else _CODE_PAGES[0]


def _encoding(raw: bytes) -> str:
    if raw.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    even, odd = raw[0:400:2].count(0), raw[1:400:2].count(0)
    if abs(even - odd) > len(raw[:400]) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8-sig"
