"""The colours of parts, marks and curves. Each reads on light and on dark paper."""

import numpy as np

from geometry.base.arrays import Floats

BLUE = "#3b82e6"
ORANGE = "#f08c2e"
TEAL = "#1fa99b"
VIOLET = "#8f6be0"
GREEN = "#63ad45"
GOLD = "#d4a72c"
PINK = "#d96ba8"
CYAN = "#3fb2d9"
BROWN = "#ad7f5c"
RED = "#e5484d"
STEEL = "#b4bcc8"
SLATE = "#6f7c8f"

SERIES = (BLUE, ORANGE, TEAL, VIOLET, GREEN, GOLD, PINK, CYAN, BROWN)

# A theme replaces these three. The values here suit white paper.
INK = "#1f2733"
FAINT = "#66717f"
PAPER = "#ffffff"

RAMP = ("#2b4fa3", "#3b9fd9", "#58c2a0", "#f2d64b", "#f08c2e", "#d0342c")
"""From the least of a shaded value to the greatest."""


def ramp(shares: Floats) -> Floats:
    """Rows of red, green and blue for shares from 0 to 1 along the RAMP."""
    stops, channels = np.linspace(0, 1, len(RAMP)), np.transpose([rgb(stop) for stop in RAMP])
    return np.column_stack([np.interp(shares, stops, channel) for channel in channels])


def rgb(colour: str) -> tuple[float, float, float]:
    """The red, green and blue of "#rrggbb", each from 0 to 1."""
    red, green, blue = bytes.fromhex(colour[1:])
    return red / 255, green / 255, blue / 255
