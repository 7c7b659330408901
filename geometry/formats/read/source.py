"""A file or some pasted text to be read, with the user's answers to whatever it leaves open.

A path may carry answers after a "#", as in `foot.dxf#curve=2,units=in`.
"""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path

from geometry.base.errors import InputError
from geometry.base.messages import Advice, Message, Piece
from geometry.base.units import DISTANCE, INCH, LENGTH
from geometry.formats.read.text import read_bytes

LENGTHS = {"mm": 1e-3, "in": INCH, "cm": 1e-2, "m": 1.0, "ft": 12 * INCH}
UNIT_SIZES = LENGTHS | {"um": 1e-6, "px": INCH / 96, "px90": INCH / 90, "pt": INCH / 72}
"""In metres, of each answer that a reader may offer for a file's unit."""
_UNIT_WORDS = {
    "in": "inches",
    "m": "metres",
    "ft": "feet",
    "px": "pixels of 96 to the inch",
    "px90": "pixels of 90 to the inch",
    "pt": "points of 72 to the inch",
}
_PLAUSIBLE_SIZES = 2e-3, 5.0
"""In metres. Beyond them, a wrong unit is likelier than a true size."""


@dataclass(frozen=True)
class Question(Piece):
    """Something that a file leaves open."""

    key: str
    label: str
    reason: str
    """Why it must be asked, as a clause to follow the file's name: "states no unit"."""
    answers: Mapping[str, str]
    """Each answer as it is typed, with the words that a dialog shows for it."""
    usual: str | None = None
    """What is taken, with a note, if the user has not said. None means that they must."""
    is_stated: bool = False
    """Whether the file itself gives the usual answer, so that taking it assumes nothing."""

    def __str__(self) -> str:
        return self.reason


def answer_advice(example: str) -> Message:
    """A sentence to append, on how the command line takes an answer."""
    return Message("{}", Advice(f" To choose, add {example} to its name."))


class Ambiguous(InputError):
    def __init__(self, source: "Source", question: Question) -> None:
        options = [f"#{question.key}={answer}" for answer in question.answers]
        listed = " or ".join(options if len(options) <= 4 else [*options[:2], "…", options[-1]])
        advice = Advice(f" Choose by adding {listed} to its name.")
        super().__init__(Message("{} {}.{}", source.name, question, advice))
        self.question = question


_opened: ContextVar[list["Source"] | None] = ContextVar("opened", default=None)


@dataclass(frozen=True, eq=False)
class Source:
    """Readers see nothing but these bytes, so no file can make them open another."""

    name: str
    """Stands for it in messages."""
    raw: bytes
    path: Path | None = None
    answers: Mapping[str, str] = field(default_factory=dict)
    asked: dict[str, Question] = field(default_factory=dict)
    """What reading has asked so far, answered or not."""
    notes: list[str] = field(default_factory=list)
    """What reading has assumed or left out."""

    @classmethod
    def open(cls, given: "str | os.PathLike[str] | Source") -> "Source":
        if isinstance(given, Source):
            return given
        path, answers = _split(os.fspath(given))
        source = cls(f"'{path}'", read_bytes(path), path, answers)
        if (opened := _opened.get()) is not None:
            opened.append(source)
        return source

    @classmethod
    def pasted(cls, text: str) -> "Source":
        return cls("The clipboard", text.encode("utf-8", "replace"))

    @property
    def suffix(self) -> str:
        return self.path.suffix.lower() if self.path else ""

    def refuse_if_empty(self) -> None:
        if not self.raw or self.raw.isspace():
            raise InputError(f"{self.name} is empty.")

    def answering(self, answers: Mapping[str, str]) -> "Source":
        """A fresh copy, to be read again."""
        return Source(self.name, self.raw, self.path, {**self.answers, **answers})

    def ask(self, question: Question) -> str:
        self.asked[question.key] = question
        if (given := self.answers.get(question.key)) is not None:
            known = {answer.casefold(): answer for answer in question.answers}
            if given.casefold() not in known:
                listed = ", ".join(list(question.answers)[:20])
                raise InputError(f"{self.name}: {question.key} must be one of {listed}.")
            return given if given in question.answers else known[given.casefold()]
        if question.usual is None:
            raise Ambiguous(self, question)
        other = next((answer for answer in question.answers if answer != question.usual), "")
        taken = question.answers[question.usual] + " was taken"
        self.note_taken(question, taken, f"#{question.key}={other} or the like")
        return question.usual

    def note_taken(self, question: Question, taken: str, example: str) -> None:
        self.note(Message("{} {}, so {}.", self.name, question, taken) + answer_advice(example))

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    @property
    def remarks(self) -> list[str]:
        """The notes, and a word on each answer to a question that was never asked."""
        idle = (key for key in self.answers if key not in self.asked)
        return [
            *self.notes,
            *(f"#{key} was not used: {self.name} has no need of it." for key in idle),
        ]


def length_unit(source: Source, reason: str = "states no unit", usual: str = "mm") -> float:
    """The metres in the unit of a drawing or a mechanism that states none."""
    question = Question("units", "Units", reason, {k: k for k in LENGTHS}, usual)
    return LENGTHS[source.ask(question)]


def stated_length_unit(source: Source, name: str, size: float) -> float:
    """The same where a file states its unit. That needs no note, but the user may overrule it."""
    sizes = LENGTHS | {name: size}
    reason = f"states that it is in {_UNIT_WORDS.get(name, name)}"
    question = Question("units", "Units", reason, {k: k for k in sizes}, name, is_stated=True)
    source.asked[question.key] = question
    return sizes[source.ask(question) if question.key in source.answers else name]


def note_implausible_size(source: Source, size: float) -> None:
    """Points out a curve or a mechanism whose `size`, as it was read, suggests a wrong unit."""
    least, most = _PLAUSIBLE_SIZES
    if 0 < size < least:
        odd = LENGTH.amount(size, 3) + " across, which is implausibly small"
    elif size > most:
        odd = DISTANCE.amount(size, 3) + " across, which is implausibly large"
    else:
        return
    question = source.asked.get("units")
    given = source.answers.get("units", "").casefold()
    taken = question and (given if given in question.answers else question.usual)
    if not question or not taken:
        source.note(Message("{} comes out {}. Check its unit.", source.name, odd))
        return
    # Metres taken for millimetres, and the reverse, is the commonest slip.
    others = sorted((k for k in question.answers if k != taken), key=lambda k: k not in ("mm", "m"))
    likely = [
        other
        for other in others
        if {taken, other} <= UNIT_SIZES.keys()
        if least <= size * UNIT_SIZES[other] / UNIT_SIZES[taken] <= most
    ]
    unit = _UNIT_WORDS.get(taken, question.answers[taken])
    advice = answer_advice(f"#units={likely[0]} or the like") if likely else " Check its scale."
    source.note(Message("{} was read in {} and comes out {}.{}", source.name, unit, odd, advice))


@contextmanager
def opened_sources() -> Iterator[list[Source]]:
    """Gathers the files that are opened within, so that their remarks can be passed on."""
    token = _opened.set(opened := list[Source]())
    try:
        yield opened
    finally:
        _opened.reset(token)


def _split(given: str) -> tuple[Path, dict[str, str]]:
    name, mark, tail = given.rpartition("#")
    if not mark or "=" not in tail or os.path.lexists(given):
        return Path(given), {}
    answers: dict[str, str] = {}
    for piece in tail.split(","):
        key, equals, answer = piece.partition("=")
        if equals or not answers:
            answers[key.strip().lower()] = answer.strip()
        else:  # a comma within an answer
            answers[next(reversed(answers))] += f",{piece}"
    return Path(name), answers
