"""Numbers as people type and read them."""

import math
import re

from geometry.base.errors import InputError

MAX_LENGTH = 200
"""Of a number with its unit."""
_FRACTION = re.compile(r"([+-]?)(?:(\d{1,9})[ -])?(\d{1,9})/([1-9]\d{0,8})(?![\d.])")
_DECIMAL = re.compile(r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?")
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


def split_number(text: str) -> tuple[float, str]:
    """The number that starts `text` ("1.5", "1,5", "1 1/2") and the unit that follows it."""
    if len(text) > MAX_LENGTH:
        raise InputError(f"a number may have {MAX_LENGTH} characters at most, not {len(text)}")
    text = " ".join(text.replace("\N{MINUS SIGN}", "-").split())
    if found := _FRACTION.match(text):
        sign, whole, top, bottom = found.groups()
        number = (int(whole or 0) + int(top) / int(bottom)) * (-1 if sign == "-" else 1)
    elif found := _DECIMAL.match(text):
        written = found.group()
        if _THOUSANDS.fullmatch(written):
            readings = f"{written.replace(',', '')} or {written.replace(',', '.')}"
            raise InputError(f"'{written}' is ambiguous; write {readings}")
        number = float(written.replace(",", "."))
    unit = text[found.end() :].strip() if found else ""
    if not found or not math.isfinite(number) or re.match(r"(?!1 ?/ ?[^\W\d])[\d.,+-]", unit):
        raise InputError(f"'{text[:40]}' is not a finite number; write one such as 12.5")
    if joined := re.match(r"([+-]?[\d.,]*\d)1(/[^\W\d]+)", text):
        readings = f"{joined[1]} 1{joined[2]} or {joined[1]}1 1{joined[2]}"
        raise InputError(f"'{text[:40]}' is ambiguous; write {readings}")
    return number, unit


def plain(value: float, digits: int = 6) -> str:
    """A number to so many significant digits, without an exponent at everyday sizes."""
    rounded = float(f"{value:.{digits}g}") + 0.0
    return f"{rounded:.0f}" if 10**digits <= abs(rounded) < 1e9 else f"{rounded:.{digits}g}"


def rounded_limit(value: float, *, up: bool) -> float:
    """`value` to four significant digits, always up or always down."""
    if not value:
        return 0.0
    step = 10.0 ** (math.floor(math.log10(abs(value))) - 3)
    steps = round(value / step, 8)
    return (math.ceil(steps) if up else math.floor(steps)) * step
