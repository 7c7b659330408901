"""What sweeps and comparisons share on their way out: aligned text, and all files or none."""

import unicodedata
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TypeAlias

from geometry.base.errors import InputError
from geometry.formats.write.outputs import writing

Cell: TypeAlias = str | float | None


@contextmanager
def drafting(
    paths: Iterable[Path], suffixes: Collection[str], inputs: Collection[Path]
) -> Iterator[list[Path]]:
    """Yields a draft for each path. Work done inside fails early on a path that is of no use."""
    with writing() as outputs:
        drafts = []
        for path in dict.fromkeys(paths):
            if path.suffix.lower() not in suffixes:
                kinds = ", ".join(suffixes)
                raise InputError(f"Cannot write '{path}': its name must end in one of {kinds}.")
            drafts.append(outputs.draft(path, path.suffix.lower(), inputs))
        yield drafts


def aligned(rows: Sequence[Sequence[str]], *, left: int = 0) -> list[str]:
    """Columns of text. The first `left` of them keep to the left, and the others to the right."""
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]

    def padded(index: int, cell: str) -> str:
        room = " " * (widths[index] - _width(cell))
        return cell + room if index < left else room + cell

    return ["  ".join(padded(*each) for each in enumerate(row)).rstrip() for row in rows]


def _width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)
