"""From a file to all that the import dialog shows. It has no Qt, and runs on the reading thread."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from app.project import is_project
from app.window.imports.destinations import Destination, destinations, table_destinations
from geometry.assembly.scene_builder import linkage_scene
from geometry.base.arrays import Points
from geometry.base.errors import InputError, LinkwrightError
from geometry.base.messages import Message, pieces_of
from geometry.base.numbers import plain
from geometry.base.units import UnitSystem
from geometry.formats.read.curves import ImportedCurve, is_drawing, read_curves
from geometry.formats.read.mechanisms import is_mechanism, read_mechanism
from geometry.formats.read.sheet import LengthQuestion, UnitQuestion
from geometry.formats.read.source import Question, Source
from geometry.mechanism.linkage import Linkage
from geometry.scene.element_symbols import Stage, symbols
from geometry.scene.scene import Scene
from geometry.shapes.laps import find_laps
from geometry.solver.dyads.decomposition import standing
from synthesis.core.linkage_field import Drawing
from synthesis.core.search_fields import Area, Curve
from synthesis.core.table_fields import Rows, Table
from synthesis.core.tool import Tool
from synthesis.linkages.parts import PartInputs


@dataclass(frozen=True)
class Request:
    given: Path | Source
    system: UnitSystem
    current: Tool | None
    """That of the design on screen."""
    destination: Destination | None = None
    """Unless it is given, the likeliest is taken."""
    answers: Mapping[str, str] = field(default_factory=dict)
    destinations: Sequence[Destination] = ()
    """Those of a table, once they are known."""

    @property
    def title(self) -> str:
        path = self.given if isinstance(self.given, Path) else self.given.path
        return path.name if path else "Clipboard"


@dataclass
class Reading:
    request: Request
    """To read it again, without going back to the disk."""
    source: Source
    is_project: bool = False
    is_drawing: bool = False
    destinations: Sequence[Destination] = ()
    destination: Destination | None = None
    curves: Sequence[ImportedCurve] = ()
    rows: Rows = ()
    linkage: Linkage | None = None
    scene: Scene | None = None
    error: LinkwrightError | None = None

    @property
    def questions(self) -> list[Question]:
        return list(self.source.asked.values())

    @property
    def is_clean(self) -> bool:
        """Whether it is a table that was read just as its destination shows it."""
        return bool(self.rows) and all(  # the status bar tells of a unit that was assumed
            any(isinstance(piece, UnitQuestion) for piece in pieces_of(note))
            for note in self.source.notes
        )

    @property
    def points(self) -> Points:
        """All that it has in the plane, if anything."""
        if self.curves:
            return np.concatenate([curve.points for curve in self.curves])
        into = self.destination and self.destination.field
        names = [*into.columns] if isinstance(into, Table) else []
        if names[:2] == ["x", "y"] and "z" not in names:
            return np.array([complex(*row[:2]) for row in self.rows])
        return np.array([*self.linkage.joints.values()] if self.linkage else [], complex)

    def rows_of(self, index: int) -> tuple[Rows, list[str]]:
        """A curve as its destination takes it, and the notes on that."""
        into = self.destination and self.destination.field
        rows, noted = self.rows, self.source.answering({})
        if self.is_drawing and isinstance(into, Curve | Area):
            points = into.from_curve(self.curves[index], noted)
            rows = tuple((point.real, point.imag) for point in points.tolist())
        if isinstance(into, Curve) and (laps := find_laps(np.array(rows) @ [1, 1j])):
            times = plain(laps.count, 3)
            noted.note(f"It goes round {times} times. The search will fold its laps into one.")
        return rows, noted.notes


def read(request: Request) -> Reading:
    try:
        opened = Source.open(request.given)
    except InputError as error:
        return Reading(request, Source(request.title, b""), error=error)
    if opened.path:
        opened = replace(opened, name=f"'{opened.path.name}'")
    reading = Reading(replace(request, given=opened), opened.answering(request.answers))
    try:
        _fill(reading)
    except LinkwrightError as error:
        reading.error = error
        # Another sheet or destination may have left an earlier answer without a meaning.
        asked = {k: q for k, q in reading.source.asked.items() if not isinstance(q, LengthQuestion)}
        kept = {k: v for k, v in request.answers.items() if k not in asked or v in asked[k].answers}
        if kept != request.answers:
            return read(replace(reading.request, answers=kept))
    return reading


def _fill(reading: Reading) -> None:
    request, source = reading.request, reading.source
    if is_project(source):
        if not source.path:
            raise InputError(f"{source.name} holds a project. Save it as a file, and open that.")
        reading.is_project = True
    elif is_mechanism(source):
        _fill_mechanism(reading)
    elif is_drawing(source):
        reading.is_drawing = True
        reading.curves = read_curves(source, request.system)
        _offer(reading, destinations(lambda each: isinstance(each, Curve | Area), request.current))
    else:
        _fill_table(reading)


def _offer(reading: Reading, places: Sequence[Destination]) -> Destination:
    wanted = reading.request.destination
    reading.destinations = places
    reading.destination = wanted if wanted and wanted in places else places[0]
    return reading.destination


def _fill_mechanism(reading: Reading) -> None:
    """It never replaces the open drawing. It is shown at rest, since solving it may take long."""
    linkage = read_mechanism(reading.source)
    _offer(reading, destinations(lambda each: isinstance(each, Drawing), None)).field.check(linkage)
    still = standing(linkage, 1, tuple(linkage.joints))
    marks = symbols(Stage(linkage, still), of_drawings=True)
    assembly = replace(PartInputs().assembled_along(linkage, still), remedy=None)
    reading.linkage, reading.scene = linkage, linkage_scene(assembly, still, 1.0, marks=marks)


def _fill_table(reading: Reading) -> None:
    request, source = reading.request, reading.source
    places, settled = request.destinations, True
    if not places:
        places, settled = table_destinations(source, request.system, request.current)
    if request.destination and request.destination not in places:
        places = [request.destination, *places]
    place = _offer(reading, places)
    if settled:
        reading.request = replace(request, destination=place, destinations=places)
    elif not request.destination:
        reading.destination = None
    assert isinstance(place.field, Table)
    rows = place.field.from_source(source, request.system)
    try:
        place.field.check(rows)
    except InputError as error:
        raise InputError(Message("{}: {}", place.field.label, error)) from None
    reading.rows = rows
    if isinstance(place.field, Curve | Area) and len(rows) > 1:
        closed = rows[0] == rows[-1]
        reading.curves = [ImportedCurve(np.array(rows[: len(rows) - closed]) @ [1, 1j], closed)]
