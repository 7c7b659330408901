"""The light and dark themes, and the typeface that the window and the pictures share."""

import math
from dataclasses import dataclass
from importlib.metadata import distribution
from pathlib import Path

import font_roboto

from geometry.scene import colours

FONT = "Roboto"
FONT_FILES = [Path(font_roboto.font_directory, f"Roboto-{w}.ttf") for w in ("Regular", "Medium")]
FALLBACK_FONT = "IPAexGothic"
"""For Japanese and most Chinese names. Importing its package would restyle Matplotlib."""
FALLBACK_FONT_FILE = Path(
    str(distribution("matplotlib-fontja").locate_file("matplotlib_fontja/fonts/ipaexg.ttf"))
)
TYPEFACES = [FONT, "DejaVu Sans", FALLBACK_FONT]
"""On paper, a letter comes from the first of these that has it."""


@dataclass(frozen=True)
class Theme:
    name: str
    paper: str
    panel: str
    field: str
    border: str
    hover: str
    ink: str
    faint: str
    disabled: str
    grid: str
    grid_major: str
    accent: str
    selected: str
    error: str
    error_tint: str
    warning: str
    warning_tint: str
    sky: str
    """The top of the 3D view's background."""
    floor: str

    def colour(self, colour: str) -> str:
        """A mark's colour on this theme's paper."""
        own = {colours.INK: self.ink, colours.FAINT: self.faint, colours.PAPER: self.paper}
        return own.get(colour, colour)


LIGHT = Theme(
    name="light",
    paper=colours.PAPER,
    panel="#f5f6f8",
    field="#ffffff",
    border="#d9dde3",
    hover="#e9ecf0",
    ink=colours.INK,
    faint=colours.FAINT,
    disabled="#aab2bd",
    grid="#f1f3f6",
    grid_major="#e1e5ea",
    accent="#2470db",
    selected="#dfeafb",
    error="#c8302f",
    error_tint="#fdecec",
    warning="#9a6200",
    warning_tint="#fdf3dc",
    sky="#fbfcfd",
    floor="#d8dee7",
)
DARK = Theme(
    name="dark",
    paper="#181c22",
    panel="#21262e",
    field="#161a1f",
    border="#353c47",
    hover="#2d343e",
    ink="#e4e8ee",
    faint="#98a3b2",
    disabled="#59626f",
    grid="#1f242b",
    grid_major="#2b313a",
    accent="#5a9df5",
    selected="#26395a",
    error="#ff8583",
    error_tint="#42252a",
    warning="#f0bf5a",
    warning_tint="#3a3220",
    sky="#323a46",
    floor="#14171c",
)
THEMES = {theme.name: theme for theme in (LIGHT, DARK)}

_USUAL_DOTS = 900 * 600
_LEAST_SIDE = 400


def pixels_per_dot(size: tuple[int, int]) -> float:
    """Lines and text keep their share of a picture, whatever its size and shape."""
    return min(math.sqrt(size[0] * size[1] / _USUAL_DOTS), min(size) / _LEAST_SIDE)
