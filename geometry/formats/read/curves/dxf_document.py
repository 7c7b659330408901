"""Loads a DXF, text or binary, and finds its unit."""

import io
import logging
import re
from collections.abc import Iterable
from itertools import islice

from ezdxf import recover
from ezdxf.document import Drawing
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.lldxf.types import DXFTag

from geometry.base.errors import InputError
from geometry.base.units import INCH
from geometry.formats.read import limits
from geometry.formats.read.curves.curve import check_entities, check_points
from geometry.formats.read.curves.kinds import BINARY_DXF
from geometry.formats.read.source import Source, answer_advice, length_unit, stated_length_unit
from geometry.formats.read.text import decode

# Its remarks on a damaged file would reach standard error, and may quote bytes that are no text.
logging.getLogger("ezdxf").disabled = True

_ENTITY = re.compile(rb"\n[ \t]*0+[ \t]*\n[ \t]*3?[A-Za-z]")
_POINT = re.compile(rb"\n[ \t]*1[01][ \t]*\n[^\n]*\n[ \t]*2[01][ \t]*(?=\n)")
_FOOT, _SURVEY_FOOT = 12 * INCH, 1200 / 3937
_INSUNITS = {
    1: ("in", INCH),
    2: ("ft", _FOOT),
    3: ("miles", 5280 * _FOOT),
    4: ("mm", 1e-3),
    5: ("cm", 1e-2),
    6: ("m", 1.0),
    7: ("km", 1e3),
    8: ("microinches", 1e-6 * INCH),
    9: ("mils", 1e-3 * INCH),
    10: ("yards", 3 * _FOOT),
    11: ("angstroms", 1e-10),
    12: ("nm", 1e-9),
    13: ("microns", 1e-6),
    14: ("dm", 0.1),
    15: ("dam", 10.0),
    16: ("hm", 100.0),
    21: ("survey-feet", _SURVEY_FOOT),
    22: ("survey-inches", _SURVEY_FOOT / 12),
    23: ("survey-yards", 3 * _SURVEY_FOOT),
    24: ("survey-miles", 5280 * _SURVEY_FOOT),
}
"""Each code's name and metres. Those from 17 to 20 are astronomical."""
_UNIT_SETTINGS = ("$INSUNITS", "$MEASUREMENT", "$LUNITS")
_IMPERIAL, _METRIC = 0, 1
"""Values of $MEASUREMENT."""
_FEET_AND_INCHES = (3, 4)
"""The engineering and architectural values of $LUNITS, under which a unit is an inch."""


def load(source: Source) -> tuple[Drawing, float]:
    """The document, and the metres in its unit."""
    try:
        if source.raw.startswith(BINARY_DXF):
            raw = source.raw
            _count(source, binary_tags_loader(source.raw))
            document = Drawing.load(binary_tags_loader(source.raw))
        else:
            raw = _plain(source.raw)
            document = _from_text(source, raw)
        document.modelspace()
        # ezdxf gives a file without a header its own, which says metres.
        settings = [document.header.get(k) if k.encode() in raw else None for k in _UNIT_SETTINGS]
    except (InputError, MemoryError):
        raise
    except Exception:  # ezdxf lets errors of many types through
        raise InputError(
            f"{source.name} is a DXF that is damaged beyond repair. Export it again."
        ) from None
    return document, _unit(source, *settings)


def _unit(source: Source, code: int | None, measurement: int | None, notation: int | None) -> float:
    """$MEASUREMENT only picks hatches and line types, and is often left unset, so is a hint."""
    if code in _INSUNITS:
        name, size = _INSUNITS[code]
        if name == "in" and measurement == _METRIC and "units" not in source.answers:
            source.note(
                f"{source.name} states inches, which were taken, though its $MEASUREMENT is "
                "metric." + answer_advice("#units=mm or the like")
            )
        return stated_length_unit(source, name, size)
    if notation in _FEET_AND_INCHES:
        return length_unit(source, "states no unit but shows lengths in feet and inches", "in")
    if measurement == _IMPERIAL:
        return length_unit(source, "states no unit (its $MEASUREMENT hints at inches)")
    return length_unit(source)


def _plain(raw: bytes) -> bytes:
    """As UTF-8, with every line ending in a line feed and no padding before it."""
    raw = decode(raw).lstrip().encode("utf-8", "replace")
    for ending in (b"\r\r\n", b"\r\n", b"\r"):
        raw = raw.replace(ending, b"\n")
    if b" \n" not in raw and b"\t\n" not in raw:
        return raw
    trimmed = io.BytesIO()
    trimmed.writelines(line.rstrip() + b"\n" for line in io.BytesIO(raw))
    return trimmed.getvalue()


def _count(source: Source, tags: Iterable[DXFTag]) -> None:
    entities = points = 0
    for tag in tags:
        if tag.code == 0:
            check_entities(source, entities := entities + 1)
        elif tag.code in (10, 11):
            check_points(source, points := points + 1)


def _from_text(source: Source, raw: bytes) -> Drawing:
    # Counting first makes a refusal quick: loading takes a hundred times as long.
    check_entities(source, sum(1 for _ in islice(_ENTITY.finditer(raw), limits.ENTITIES + 1)))
    check_points(source, sum(1 for _ in islice(_POINT.finditer(raw), limits.POINTS + 1)))
    try:
        return Drawing.read(io.TextIOWrapper(io.BytesIO(raw), "utf-8"))
    except MemoryError:
        raise
    except Exception:  # whatever the fault, the slower loader may get past it
        if b"\nEOF" not in raw:
            # The file was cut short, probably within its last entity.
            cut = max((found.start() for found in _ENTITY.finditer(raw)), default=0)
            raw = raw[:cut] + b"\n0\nENDSEC\n0\nEOF\n"
        document, _ = recover.read(io.BytesIO(raw))
    source.note(f"{source.name} is damaged, and was read as far as possible. Check its curves.")
    return document
