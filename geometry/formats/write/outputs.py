"""The files that one command writes: all or none, and none over an input or over another."""

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from geometry.base.errors import InputError
from geometry.base.termination import handling_termination, postponing_termination
from geometry.formats.write.atomic import replacing


def same_file(first: Path, second: Path) -> bool:
    """Whether both exist and are one, by whatever spelling or link."""
    with suppress(OSError, ValueError):
        return first.samefile(second)
    return False


def refuse_input(path: Path, inputs: Iterable[Path]) -> None:
    for source in inputs:
        if same_file(path, source):
            raise InputError(
                f"Cannot write '{path}': it is the input file '{source.name}', which would be "
                "lost. Choose another name."
            )


class Outputs:
    def __init__(self, pending: ExitStack) -> None:
        self._pending = pending
        self._claims: dict[str, tuple[Path, object]] = {}

    def draft(self, path: Path, content: object, inputs: Iterable[Path]) -> Path:
        """An empty file that will take the place of `path`.

        A file may be named twice only for an equal `content`, which stands for what it will hold.
        """
        refuse_input(path, inputs)
        place = os.path.realpath(path)
        place = place.casefold() if sys.platform in ("win32", "darwin") else place
        other, held = self._claims.setdefault(place, (path, content))
        if held != content:
            clash = "it" if other == path else f"it is the same file as '{other}', and"
            raise InputError(
                f"Cannot write '{path}': {clash} would have to hold two different outputs. "
                "Choose another name for one."
            )
        return self._pending.enter_context(replacing(path))


@contextmanager
def writing() -> Iterator[Outputs]:
    """The drafts take their places together, if the block succeeds."""
    with handling_termination(), ExitStack() as pending:
        yield Outputs(pending)
        with postponing_termination():
            pending.close()
