"""Decides which column is which. What the table leaves open is asked."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

from geometry.base.errors import InputError
from geometry.base.units import Quantity, UnitSystem
from geometry.formats.read.sheet.cells import SIGNAL
from geometry.formats.read.sheet.column_units import ColumnUnits
from geometry.formats.read.sheet.headings import Match, heading
from geometry.formats.read.sheet.layout import Layout, is_index
from geometry.formats.read.sheet.lines import cell_at
from geometry.formats.read.source import Question, Source

_PLANES = ("xy", "xz", "yz", "yx", "zx", "zy")
_EDGE_ON = 0.05
"""A plain table's x and y stand, unless one of them spans less than this share of its z."""


@dataclass(frozen=True)
class Column:
    name: str
    quantity: Quantity
    index: int
    size: float
    """Of the unit of its bare numbers."""


def best_matches(layout: Layout, name: str) -> tuple[Match, list[int]]:
    matches = [heading(text).match(name)[0] for text in layout.header]
    best = max(matches, default=Match.NONE)
    return best, [n for n, match in enumerate(matches) if best and match is best]


@dataclass(frozen=True)
class Chooser:
    source: Source
    layout: Layout
    sample: Sequence[list[str]]
    """Rows from the top."""

    def columns(self, wanted: Mapping[str, Quantity], system: UnitSystem) -> list[Column]:
        surplus = self.layout.header[self.layout.width :]
        if self.layout.separator == " " and any(heading(text).is_known for text in surplus):
            raise InputError(
                f"{self.source.name} has more words in its header than cells in its rows. "
                "Separate the names with tabs or two spaces."
            )
        places = self._places(wanted)
        samples = {name: self._cells(index) for name, index in places.items()}
        sizes = ColumnUnits(self.source, self.layout, wanted, places, samples).sizes(system)
        return [Column(name, wanted[name], places[name], sizes[name]) for name in wanted]

    def _cells(self, index: int) -> list[str]:
        return [cell_at(row, index) for row in self.sample]

    def _places(self, wanted: Mapping[str, Quantity]) -> dict[str, int]:
        names = list(wanted)
        found = {name: best_matches(self.layout, name) for name in names}
        places = {
            name: indices[0]
            for name, (match, indices) in found.items()
            if match >= Match.SYNONYM and len(indices) == 1
        }
        if not self.layout.header and len(self.layout.numeric) == len(names):
            places = dict(zip(names, self.layout.numeric, strict=True))
        places |= self._signal(wanted, places)
        usual = places | self._likely(names, found, places)
        unclear = [name for name in names if name not in places or name in self.source.answers]
        settled = {index for name, index in places.items() if name not in unclear}
        offered = {*self.layout.numeric, *usual.values()}
        offered |= {index for _, indices in found.values() for index in indices}
        if len(offered) < len(names):
            raise self._too_few(names, places)
        answers = {str(n + 1): self._described(n) for n in sorted(offered - settled)}
        questions = [
            Question(
                name,
                f"Column for {name}",
                self._reason(name, names, len(found[name][1])),
                answers or {str(n + 1): self._described(n) for n in sorted(offered)},
                str(usual[name] + 1) if name in usual else None,
            )
            for name in unclear
        ]
        self.source.asked.update({question.key: question for question in questions})
        places |= {question.key: self._answer(question) for question in questions}
        if len(set(places.values())) < len(names):
            raise InputError(f"{self.source.name}: {', '.join(names)} each need their own column.")
        if any(name not in self.source.answers for name in unclear):
            taken = ", ".join(f"{self._described(places[name])} as {name}" for name in unclear)
            example = ",".join(f"{name}={places[name] + 1}" for name in unclear)
            self.source.note_taken(
                questions[0], f"these were taken: {taken}", f"#{example} or the like"
            )
        return places

    def _signal(self, wanted: Mapping[str, Quantity], places: dict[str, int]) -> dict[str, int]:
        """A signal needs no name where it is the only column left, but for a count of the rows."""
        missing = [name for name in wanted if name not in places]
        if len(missing) != 1 or wanted[missing[0]] is not SIGNAL:
            return {}
        left = [n for n in self.layout.numeric if n not in places.values()]
        left = [n for n in left if not is_index(self._cells(n))]
        return {missing[0]: left[0]} if len(left) == 1 else {}

    def _answer(self, question: Question) -> int:
        """A column may be given by its heading as well as by its number."""
        given = self.source.answers.get(question.key)
        if given is None and question.usual:
            return int(question.usual) - 1
        if given and given not in question.answers:
            for answer in question.answers:
                text = cell_at(self.layout.header, int(answer) - 1)
                if given.casefold() in (text.casefold(), " ".join(heading(text).words)):
                    return int(answer) - 1
            ending = f" {given.casefold()}"  # without its track's name
            fitting = [
                n for n, text in enumerate(self.layout.header) if text.casefold().endswith(ending)
            ]
            if len(fitting) == 1:
                return fitting[0]
        return int(self.source.ask(question)) - 1

    def _likely(
        self, names: list[str], found: Mapping[str, tuple[Match, list[int]]], places: dict[str, int]
    ) -> dict[str, int]:
        """What is taken, with a note, where the names do not decide."""
        if any(match for match, _ in found.values()):
            free = {name: set(found[name][1]) - {*places.values()} for name in names}
            return {k: min(v) for k, v in free.items() if len(v) == 1 and k not in places}
        if any(heading(text).is_known for text in self.layout.header):
            return {}
        numeric = list(self.layout.numeric)
        if len(numeric) > len(names) and is_index(self._cells(numeric[0])):
            del numeric[0]
        flat = not any(cell.strip("+-0.,eE mcin") for cell in self._cells(numeric[-1]))
        if names == ["x", "y"] and len(numeric) == 3 and flat:
            del numeric[-1]
        return dict(zip(names, numeric, strict=True)) if len(numeric) == len(names) else {}

    def _described(self, index: int) -> str:
        shown = cell_at(self.layout.header, index) or ", ".join([*self._cells(index)[:2], "…"])
        return f"column {index + 1} ({shown[:40]})"

    def _reason(self, name: str, names: list[str], matches: int) -> str:
        if not self.layout.header:
            count = len(self.layout.numeric)
            return f"has {count} columns of numbers and no header to name {', '.join(names)}"
        listed = ", ".join(text[:30] for text in self.layout.header[:8] if text)
        listed += ", …" if len(self.layout.header) > 8 else ""
        count_word = "more than one column" if matches > 1 else "no column named"
        return f"has {count_word} {name} among {listed}"

    def _too_few(self, names: list[str], places: Mapping[str, int]) -> InputError:
        missing = next(name for name in names if name not in places)
        count = len(self.layout.numeric)
        has = f"no column {missing}" if places else f"only {count} columns of numbers"
        return InputError(f"{self.source.name} has {has}; it needs {', '.join(names)}.")


def chosen_plane(source: Source, layout: Layout, sample: Sequence[list[str]], track: str) -> str:
    """The two axes that become x and y. A marker's are the two along which it moves most."""
    places = {axis: best_matches(layout, axis)[1][0] for axis in "xyz"}
    # Rows of zeros may be lost frames, and would then pass for a motion along every axis.
    seen = [row for row in sample if any(_numbers([row], n) != [0] for n in places.values())]
    numbers = {axis: _numbers(seen if len(seen) > 2 else sample, n) for axis, n in places.items()}
    spans = {axis: max(each, default=0) - min(each, default=0) for axis, each in numbers.items()}
    if "plane" not in source.answers and (not spans["z"] or {"x", "y"} & {*source.answers}):
        return "xy"
    stillest = min("yx", key=spans.__getitem__)
    is_edge_on = spans[stillest] < spans["z"] * (1 if track else _EDGE_ON)
    usual = "xyz".replace(stillest, "") if is_edge_on else "xy"
    earlier = source.asked.get("plane")
    if earlier and earlier.usual != usual and "plane" not in source.answers:
        source.note(f"{source.name}: {track} moves most in the {usual} plane, so that was taken.")
        return usual
    answers = {plane: f"the {plane} plane ({plane[1]} up)" for plane in _PLANES}
    return source.ask(Question("plane", "Plane", "has a z as well as x and y", answers, usual))


def _numbers(sample: Sequence[list[str]], index: int) -> list[float]:
    numbers = []
    for row in sample:
        with suppress(ValueError, IndexError):
            numbers.append(float(row[index].replace(",", ".").partition(" ")[0]))
    return list(filter(math.isfinite, numbers))
