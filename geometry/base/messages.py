"""Warnings, notes and errors that keep their quantities and names until they are shown.

    f"{link} does not fit. It needs " + LENGTH.at_least(room) + "."
    Message("Make {max_radius} at least {}.", LENGTH.at_least(radius))

A Message is a `str` in metric units, so any code may print it or compare it, and `wording.worded`
puts it in other words. `+`, `Message.join` and a template keep its pieces, and an f-string does
not: tests/geometry/base/test_messages.py looks for that slip.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from string import Formatter
from typing import Any


class Piece:
    """A part of a message whose words depend on the reader. `str` gives those for Python."""


@dataclass(frozen=True)
class InputName(Piece):
    """The window calls an input by its label."""

    name: str

    def __str__(self) -> str:
        return self.name


@dataclass(frozen=True)
class Advice(Piece):
    """What to do next. It is left out where the reader has no way to do that."""

    text: str

    def __str__(self) -> str:
        return self.text


class Message(str):
    pieces: tuple[str | Piece, ...]

    def __new__(cls, template: str, *values: object) -> "Message":
        """`{}` takes the next value, and `{max_radius}` names an input. The template is literal."""
        found: list[object] = []
        rest = iter(values)
        for text, name, spec, _ in Formatter().parse(template):
            found.append(text)
            if name is not None:
                value = InputName(name) if name else next(rest)
                found.append(format(value, spec) if spec else value)
        return _assembled(found)

    def __add__(self, other: str) -> str:
        return _assembled([self, other])

    def __radd__(self, other: str) -> str:
        return _assembled([other, self])

    def join(self, items: Iterable[object]) -> str:
        return _assembled([each for item in items for each in (self, item)][1:])

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy must not read the finished text as a template."""
        return _assembled, (self.pieces,)


def named(name: str) -> Message:
    """An input's name, where a template cannot spell it out."""
    return _assembled([InputName(name)])


def pieces_of(value: object) -> tuple[str | Piece, ...]:
    """Those of a message or of an error. Anything else is one piece."""
    if not isinstance(value, Piece | str):
        value = str(value)
    return value.pieces if isinstance(value, Message) else (value,)


def _assembled(values: Iterable[object]) -> Message:
    pieces = tuple(piece for value in values for piece in pieces_of(value) if piece)
    message = str.__new__(Message, "".join(map(str, pieces)))
    message.pieces = pieces
    return message
