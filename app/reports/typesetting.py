"""Breaks words into lines, and shares a width among a table's columns. Lengths are in points."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, lru_cache
from itertools import groupby

import numpy as np
from matplotlib import rcParams
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.textpath import text_to_path

from app.render.theme import FONT_FILES
from app.reports.blocks import Span, Words, spans

Line = list[Span]
_CODE_SCALE = 0.9
_LONGEST_WORD = 110.0
"""A table's column need not be wide enough for a word longer than this."""


def font(span: Span, size: float) -> FontProperties:
    """Use it within `paper.lettering()`, which names the typefaces."""
    family = rcParams["font.family"]
    if span.code:
        return FontProperties(family=["DejaVu Sans Mono", *family], size=size * _CODE_SCALE)
    if span.bold:
        return FontProperties(fname=FONT_FILES[1], size=size)
    return FontProperties(family=family, size=size)


@cache
def _bold_letters() -> frozenset[int]:
    """The fallback typefaces have no such weight."""
    return frozenset(get_font(FONT_FILES[1]).get_charmap())


def unknown_letters(text: str) -> set[str]:
    """Those that none of the typefaces has."""
    faces = [get_font(findfont(FontProperties(family=[name]))) for name in rcParams["font.family"]]
    return {c for c in set(text) if not any(face.get_char_index(ord(c)) for face in faces)}


@lru_cache(maxsize=4096)
def _advance(text: str, bold: bool, code: bool) -> float:
    """How far a text of unit size moves the pen. The bars make its spaces count."""
    face = font(Span(text, bold=bold, code=code), 100)
    barred, bars = (
        text_to_path.get_text_width_height_descent(each, face, ismath=False)[0]
        for each in (f"|{text}|", "||")
    )
    return float(barred - bars) / 100


def advance(span: Span, size: float) -> float:
    return size * _advance(span.text, span.bold, span.code)


def width(line: Sequence[Span], size: float) -> float:
    """Letter by letter, which is quick and, without kerning, a little too wide."""
    return size * sum(_advance(c, span.bold, span.code) for span in line for c in span.text)


def _words(words: Words) -> Iterator[Line]:
    """Each word with the spaces after it. One word may change its style on the way."""
    word: Line = []
    for span in spans(words):
        printable = "".join(c if c.isprintable() else " " for c in span.text)
        for piece in re.findall(r"[^ ]+ *| +", printable):
            bold = span.bold and _bold_letters().issuperset(map(ord, piece))
            word.append(replace(span, text=piece, bold=bold))
            if piece.endswith(" "):
                yield word
                word = []
    if word:
        yield word


def _trimmed(line: Line) -> Line:
    return [*line[:-1], replace(line[-1], text=line[-1].text.rstrip())] if line else []


def wrapped(words: Words, size: float, room: float) -> list[Line]:
    """At least one line. A word that is wider than the room is broken where it must be."""
    lines: list[Line] = [[]]
    used = 0.0
    for word in _words(words):
        pieces = [word]
        if width(_trimmed(word), size) > room:
            pieces = [[replace(span, text=letter)] for span in word for letter in span.text]
        for piece in pieces:
            if lines[-1] and used + width(_trimmed(piece), size) > room:
                lines.append([])
                used = 0.0
            lines[-1] += piece
            used += width(piece, size)
    return [
        [
            replace(style, text="".join(span.text for span in run))
            for style, run in groupby(_trimmed(line), lambda span: replace(span, text=""))
        ]
        for line in lines
    ]


def column_widths(rows: Sequence[Sequence[Words]], size: float, room: float) -> list[float]:
    """They fit the room. The first row, of headings, wraps first, and then the widest columns."""
    cells = [[[width(word, size) for word in _words(cell)] for cell in row] for row in rows]
    whole = np.array([[sum(cell) for cell in row] for row in cells]) + 0.1
    longest = np.array([[max(cell, default=0) for cell in row] for row in cells]) + 0.1
    widths = np.minimum(longest.max(axis=0), _LONGEST_WORD)
    if widths.sum() >= room:
        return list(widths * room / widths.sum())
    limits = np.linspace(0, room, 500)[:, None]
    for wanted in (whole[1:].max(axis=0, initial=0), whole[0]):
        options = np.maximum(widths, np.minimum(limits, wanted))
        widths = options[options.sum(axis=1) <= room][-1]
    return list(widths)
