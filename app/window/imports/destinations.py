"""Where imported values can go, worked out from the tools' Fields."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from geometry.base.errors import InputError
from geometry.base.fields import Choice, Field
from geometry.base.units import UnitSystem
from geometry.formats.read.source import Ambiguous, Source
from geometry.formats.read.text import decode
from synthesis.core.entry import Entry
from synthesis.core.registry import TOOLS
from synthesis.core.table_fields import Table
from synthesis.core.tool import Tool

_HEAD = 32_000


@dataclass(frozen=True)
class Destination:
    """The input `name` of the open design, or else of a new one."""

    tool: Tool
    name: str
    new: bool

    @property
    def field(self) -> Field:
        return self.tool.inputs.fields()[self.name]

    @property
    def title(self) -> str:
        return f"New design: {self.tool.title}" if self.new else f"This design: {self.field.label}"

    def given(self, value: object, entry: Entry | None) -> dict[str, object]:
        """The value, with the option under which the tool uses it."""
        given = {self.name: value}
        if not self.new and entry and not entry.inputs.uses(self.name):
            option = self.field.options_needed[0]
            for name, field in self.tool.inputs.fields().items():
                if isinstance(field, Choice) and isinstance(option, field.options):
                    given[name] = option
        return given


def load_tools() -> None:
    """Takes the seconds that the first call of `destinations` would."""
    destinations(lambda field: False, None)


def destinations(takes: Callable[[Field], bool], current: Tool | None) -> list[Destination]:
    """The open design's come first. This loads every tool, so it is for the reading thread."""
    places = [(current, False)] if current else []
    places += [(tool, True) for tool in TOOLS.values()]
    return [
        Destination(tool, name, new)
        for tool, new in places
        for name, field in tool.inputs.fields().items()
        if takes(field) and not (new and _is_optional(field))
    ]


def table_destinations(
    source: Source, system: UnitSystem, current: Tool | None
) -> tuple[list[Destination], bool]:
    """Those that can take a table, the likeliest first, or all if none can.

    Also whether that is settled: it is not while all have the same doubt, such as which sheet.
    """
    places = destinations(lambda field: isinstance(field, Table), current)
    head, doubts = _head(source), set[str]()
    ranks: dict[Destination, tuple[int, ...]] = {}
    for place in places:
        field, tried, doubt = place.field, head.answering({}), ""
        assert isinstance(field, Table)
        try:
            _try_reading(field, tried, system)
        except Ambiguous as error:
            doubt = error.question.reason
        except InputError as error:
            doubts.add(str(error))
            continue
        doubts.add(doubt)
        guessed = any(name in tried.asked for name in field.columns)
        used = 0 if guessed else len(field.columns)
        ranks[place] = guessed, bool(doubt), place.new, _is_optional(field), -used
    alike = len(doubts) == 1 and all(doubts)
    return sorted(ranks, key=ranks.__getitem__) or places, not alike


def _try_reading(field: Table, source: Source, system: UnitSystem) -> None:
    """Which track is meant is asked later. The columns of any show where they can go."""
    try:
        field.from_source(source, system)
    except Ambiguous as error:
        if error.question.key != "track":
            raise
        # The copy shares the source's record of what was asked.
        chosen = {**source.answers, "track": next(iter(error.question.answers))}
        field.from_source(replace(source, answers=chosen), system)


def _head(source: Source) -> Source:
    """Enough of a long text to tell its columns by."""
    if len(source.raw) <= _HEAD or "\0" in (text := decode(source.raw[:_HEAD])):
        return source
    if text.lstrip().startswith("<"):  # XML cannot be cut
        return source
    return replace(source, raw="\n".join(text.splitlines()[:-1]).encode("utf-8", "replace"))


def _is_optional(field: Field) -> bool:
    """Such a table is a limit on a task, and no reason to start a design."""
    return isinstance(field, Table) and field.least_rows == 0
