"""A project as a value."""

from dataclasses import dataclass, replace
from typing import Self

from geometry.base.errors import InputError
from geometry.base.text import suggestion
from geometry.base.units import UnitSystem
from synthesis.core.entry import Entry, Foreign


@dataclass(frozen=True)
class Unreadable:
    """A saved design that this release cannot read. Saving writes its `text` back unchanged."""

    name: str
    reason: str
    text: str
    place: int
    """Its index among all of the file's designs."""
    was_open: bool = False

    def __str__(self) -> str:
        return f"The design '{self.name}' cannot be read. {self.reason}"


@dataclass(frozen=True)
class Project:
    entries: tuple[Entry, ...] = ()
    active: int = 0
    system: UnitSystem = UnitSystem.METRIC
    unreadable: tuple[Unreadable, ...] = ()
    foreign: Foreign = ()

    @property
    def current(self) -> Entry | None:
        return self.entries[self.active] if self.entries else None

    def added(self, entry: Entry) -> Self:
        entry = replace(entry, name=self.free_name(entry.name))
        return replace(self, entries=(*self.entries, entry), active=len(self.entries))

    def with_current(self, entry: Entry) -> Self:
        """With the current design edited. Its foreign keys outlast that."""
        if self.current and not entry.foreign:
            entry = replace(entry, foreign=self.current.foreign)
        entries = (*self.entries[: self.active], entry, *self.entries[self.active + 1 :])
        return replace(self, entries=entries)

    def without_current(self) -> Self:
        entries = self.entries[: self.active] + self.entries[self.active + 1 :]
        return replace(self, entries=entries, active=max(min(self.active, len(entries) - 1), 0))

    def free_name(self, name: str) -> str:
        taken = {each.name for group in (self.entries, self.unreadable) for each in group}
        numbered = (f"{name} {number}" for number in range(2, len(taken) + 2))
        return next(option for option in (name, *numbered) if option not in taken)

    def pick(self, name: str | None) -> Entry:
        """The design of this name, or the one that was open when the project was saved."""
        named = {entry.name: entry for entry in self.entries}
        if name in named:
            return named[name]
        for lost in self.unreadable:
            if lost.name == name or (name is None and (lost.was_open or not named)):
                others = f" These can be read: {', '.join(named)}." if named else ""
                raise InputError(f"{lost}{others}")
        if self.current is None:
            raise InputError("The project holds no design.")
        if name is None:
            return self.current
        raise InputError(f"The project has no design '{name}'." + suggestion(name, named))
