"""Where a design's inputs came from: the files that were read, and what reading remarked on."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from geometry.base.errors import LinkwrightError
from geometry.base.unit_sizes import noting_units
from geometry.formats.read.source import Source, opened_sources
from synthesis.core.design import Design


@dataclass(frozen=True)
class Provenance:
    sources: list[Source]
    notes: list[str]
    """On the values that were given directly."""

    @property
    def remarks(self) -> list[str]:
        on_files = (remark for source in self.sources for remark in source.remarks)
        return list(dict.fromkeys([*self.notes, *on_files]))

    @property
    def files(self) -> tuple[Path, ...]:
        return tuple(source.path.resolve() for source in self.sources if source.path)

    def recorded_in(self, design: Design) -> Design:
        """The remarks lead its warnings."""
        return replace(design, warnings=(*self.remarks, *design.warnings), sources=self.files)

    @contextmanager
    def explaining(self) -> Iterator[None]:
        """A refusal gets the remarks as its notes, since what was left out may be its cause."""
        try:
            yield
        except LinkwrightError as error:
            for remark in self.remarks:
                error.add_note(remark)
            raise


@contextmanager
def reading_inputs() -> Iterator[Provenance]:
    """Gathers the provenance of all that is read within."""
    notes: list[str] = []
    with opened_sources() as sources, noting_units(notes.append):
        yield Provenance(sources, notes)
