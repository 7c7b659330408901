"""What the readers say, put into words for the window."""

from collections.abc import Iterable

import numpy as np

from app.window.imports.contents import Reading
from geometry.base.arrays import Points
from geometry.base.messages import pieces_of
from geometry.base.numbers import plain
from geometry.base.text import capitalised, counted, full_stop
from geometry.base.units import LENGTH, UnitSystem
from geometry.base.wording import worded
from geometry.formats.read.source import Source
from synthesis.core.table_fields import Rows


def for_window(message: str | Exception, system: UnitSystem) -> str:
    """As a sentence, and without the advice on how the command line takes an answer."""
    text = capitalised(worded(message, system, advice=False).strip())
    return text if text.endswith("?") else full_stop(text)


def notes_of(source: Source, more: Iterable[str], system: UnitSystem) -> list[str]:
    """Without those on a question, which is shown as a choice."""
    return [
        for_window(note, system)
        for note in (*source.notes, *more)
        if not any(question in pieces_of(note) for question in source.asked.values())
    ]


def assumed(source: Source) -> list[str]:
    """For the status bar: what was taken for each question that the user left alone."""
    return [
        f"{question.label} not stated: took {question.answers[question.usual]}."
        for key, question in source.asked.items()
        if question.usual and not question.is_stated and key not in source.answers
    ]


def described(reading: Reading, system: UnitSystem) -> str:
    """What the file holds, and how large that is."""
    if linkage := reading.linkage:
        counts = (
            f"{counted(len(linkage.joints), 'joint')} and {counted(len(linkage.links), 'link')}"
        )
    elif reading.is_drawing:
        counts = counted(len(reading.curves), "curve")
    else:
        counts = counted(len(reading.rows), "row")
    if reading.error:
        return ""
    return f"{counts}, {size_of(points, system)}" if len(points := reading.points) else counts


def extent(rows: Rows, system: UnitSystem) -> str:
    size = size_of(np.array(rows) @ [1, 1j], system)
    return f"It comes in as {counted(len(rows), 'point')}, {size}."


def size_of(points: Points, system: UnitSystem) -> str:
    unit = LENGTH.unit(system)
    sides = np.ptp(points.real), np.ptp(points.imag)
    width, height = (plain(round(side, 12) / unit.size, 4) for side in sides)
    return unit.attach(f"{width} \N{MULTIPLICATION SIGN} {height}")
