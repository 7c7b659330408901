"""Every choice about an export. One declaration gives the flags, the dialog and the checks."""

import re
from dataclasses import dataclass
from enum import StrEnum
from typing import Annotated

from app.render.orbit import STANDARD_VIEWS
from geometry.base.errors import InputError
from geometry.base.fields import AUTO, Choice, Name, Number, Numbers, Pick, Whole
from geometry.base.units import LENGTH, NUMBER, TIME, UnitSystem
from synthesis.core.design import Design
from synthesis.core.inputs import Inputs

MOTION = "motion"
BACKGROUNDS = ("light", "dark", "white", "transparent")
_MOST_PIXELS = 16_384


class View(StrEnum):
    SKETCH = "sketch"
    SOLID = "3d"
    SKETCH_AND_PLOTS = "sketch+plots"
    SOLID_AND_PLOTS = "3d+plots"

    @property
    def is_solid(self) -> bool:
        return self in (View.SOLID, View.SOLID_AND_PLOTS)

    @property
    def has_plots(self) -> bool:
        return self in (View.SKETCH_AND_PLOTS, View.SOLID_AND_PLOTS)


class DxfVersion(StrEnum):
    R2010 = "r2010"
    R12 = "r12"


class Paper(StrEnum):
    A4 = "a4"
    A3 = "a3"
    LETTER = "letter"
    TABLOID = "tabloid"

    @property
    def size(self) -> complex:
        """Its width and height in landscape, as x + iy."""
        sizes = {"a4": 297 + 210j, "a3": 420 + 297j, "letter": 279.4 + 215.9j}
        return sizes.get(self, 431.8 + 279.4j) / 1000


@dataclass(frozen=True)
class Patterned(Name):
    """Text of a fixed form. A dialog offers the `usual` values, and lets others be typed."""

    pattern: str
    hint: str
    usual: tuple[str, ...]

    def read(self, given: object, system: UnitSystem) -> str:
        text = ",".join(map(str, given)) if isinstance(given, tuple | list) else str(given)
        return "".join(text.lower().replace("×", "x").split()) or self.usual[0]

    def check(self, value: str | None) -> None:
        if value not in self.usual and not re.fullmatch(self.pattern, value or ""):
            raise InputError(f"'{value}' is not understood; use {self.hint}")

    def accepts(self, system: UnitSystem = UnitSystem.METRIC) -> str:
        return self.hint


@dataclass(frozen=True)
class Pixels(Patterned):
    def check(self, value: str | None) -> None:
        super().check(value)
        if not all(64 <= side <= _MOST_PIXELS for side in _whole_numbers(value or "")):
            raise InputError(f"each side must be from 64 to {_MOST_PIXELS} pixels")


@dataclass(frozen=True)
class Sides(Numbers):
    """A width and a height, as "600 x 400" or "600, 400"."""

    def read(self, given: object, system: UnitSystem) -> tuple[float, ...] | None:
        if isinstance(given, str):
            given = re.sub(r"[xX×*](?=\s*[\d.])", ";", given)
        return super().read(given, system)

    def text(self, value: tuple[float, ...] | None, system: UnitSystem = UnitSystem.METRIC) -> str:
        return super().text(value, system).replace(", ", " x ")


def _whole_numbers(text: str) -> list[int]:
    return list(map(int, re.findall(r"\d+", text)))


def plot_groups(design: Design) -> list[str]:
    return list(dict.fromkeys(plot.group for plot in design.plots))


def _part_names(design: Design) -> list[str]:
    return [part.name for part in design.scene.parts if not part.illustrative]


_CAMERAS = tuple(name.lower() for name in STANDARD_VIEWS)
_DEGREES = r"[+-]?\d{1,3}(\.\d*)?"


class Settings(Inputs):
    """The options of each Pick are a function of the Design."""

    view: Annotated[View, Choice("View", "What the picture shows.", View)] = View.SKETCH
    plots: Annotated[
        str | None,
        Pick("Plots", "A group of plots. Auto is all, or beside a view the first.", plot_groups),
    ] = None
    frame: Annotated[int, Whole("Frame", "The moment that is shown.", 0, 1_000_000)] = 0
    size: Annotated[
        str,
        Pixels(
            "Size",
            "In pixels. Auto suits the format.",
            r"\d{1,6}[x,]\d{1,6}",
            "WIDTHxHEIGHT, or auto",
            (AUTO, "640x480", "1280x720", "1920x1080", "3840x2160"),
        ),
    ] = AUTO
    fps: Annotated[
        float | None,
        Number("Frame rate", "Auto is 30 a second for MP4, 25 for GIF.", NUMBER, 1, 120, auto=True),
    ] = None
    cycles: Annotated[int, Whole("Cycles", "How many the video shows.", 1, 1000)] = 1
    seconds: Annotated[
        float | None,
        Number(
            "Cycle lasts",
            "Auto is the true time, held to between 1 and 10 s.",
            TIME,
            0.1,
            600,
            auto=True,
        ),
    ] = None
    camera: Annotated[
        str,
        Patterned(
            "Camera",
            "Where the 3D view is seen from.",
            f"{_DEGREES},{_DEGREES}",
            f"{', '.join(_CAMERAS)}, or AZIMUTH,ELEVATION in degrees",
            _CAMERAS,
        ),
    ] = _CAMERAS[0]
    explode: Annotated[
        float, Number("Explode", "How far the parts are drawn apart.", NUMBER, 0, 1)
    ] = 0.0
    background: Annotated[
        str,
        Patterned(
            "Background",
            "Only PNG can be transparent.",
            r"#[0-9a-f]{6}",
            f"{', '.join(BACKGROUNDS)}, or a colour such as #fff8e0",
            BACKGROUNDS,
        ),
    ] = BACKGROUNDS[0]
    sheet: Annotated[
        tuple[float, ...] | None,
        Sides(
            "Sheet",
            "Such as 600 x 400. Auto is one sheet, just large enough.",
            LENGTH,
            0.005,
            200,
            2,
            auto=True,
        ),
    ] = None
    kerf: Annotated[
        float,
        Number("Kerf", "The cut's width. Outlines and holes allow for it.", LENGTH, 0, 0.01),
    ] = 0.0
    spacing: Annotated[
        float, Number("Spacing", "Between parts, and from the sheet's edge.", LENGTH, 0, 0.1)
    ] = 0.003
    dxf_version: Annotated[
        DxfVersion, Choice("DXF version", "R12 is for old cutters.", DxfVersion)
    ] = DxfVersion.R2010
    paper: Annotated[Paper, Choice("Paper", "The size of a page.", Paper)] = Paper.A4
    author: Annotated[str | None, Pick("Author", "The name under the title.", lambda _: [])] = None
    material: Annotated[str | None, Pick("Material", "For the title block.", lambda _: [])] = None
    part: Annotated[str | None, Pick("Part", "One part. Auto is all.", _part_names)] = None
    table: Annotated[
        str | None,
        Pick("Table", "Auto is the motion.", lambda design: [MOTION, *design.tables]),
    ] = None

    def pixels(self, usual: tuple[int, int]) -> tuple[int, int]:
        width, height = _whole_numbers(self.size) or usual
        return width, height

    @property
    def bearing(self) -> tuple[float, float]:
        """The camera's azimuth and elevation, in degrees."""
        if standard := STANDARD_VIEWS.get(self.camera.title()):
            return standard
        azimuth, elevation = map(float, self.camera.split(","))
        return azimuth, elevation

    def check_against(self, design: Design) -> None:
        if self.frame >= design.scene.frames:
            raise InputError.of("frame", f"it must be from 0 to {design.scene.frames - 1}.")
        for name in ("plots", "part", "table"):
            field, value = self.fields()[name], getattr(self, name)
            assert isinstance(field, Pick)
            if value is not None and value not in (options := field.options(design)):
                advice = f"; use {' or '.join(options)}" if options else ""
                raise InputError.of(name, f"this design has no '{value}'{advice}.")
