"""A tool's inputs: a frozen set of SI values, each annotated with its Field."""

import inspect
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, model_validator

from geometry.base.errors import InputError
from geometry.base.fields import Choice, Field, Number, Whole
from geometry.base.keys import key_remarks
from geometry.base.messages import named
from geometry.base.text import capitalised, full_stop, suggestion
from geometry.base.unit_sizes import noting_units, tell_of_unit
from geometry.base.units import LENGTH, TIME, UnitSystem
from geometry.base.wording import worded
from synthesis.core.search_fields import Kept


class Inputs(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", arbitrary_types_allowed=True)

    @classmethod
    @cache
    def fields(cls) -> Mapping[str, Field]:
        """A tool's own come before those that it shares with others."""
        declared = [name for each in cls.__mro__ for name in inspect.get_annotations(each)]
        names = reversed(dict.fromkeys(reversed(declared)))
        return {
            name: next(item for item in info.metadata if isinstance(item, Field))
            for name in names
            if (info := cls.model_fields.get(name))
        }

    @classmethod
    def changes_task(cls, names: Iterable[str]) -> bool:
        """Whether a search's answers are out of date once these inputs have changed."""
        return any(cls.fields()[name].in_task for name in names)

    @classmethod
    def typed_fields(cls) -> dict[str, Field]:
        """Those that a user sets."""
        return {name: field for name, field in cls.fields().items() if not isinstance(field, Kept)}

    @classmethod
    def read(cls, given: Mapping[str, object]) -> Self:
        """The defaults with some values given. Giving an input of one mode selects that mode."""
        inputs = cls().changed(given)
        for name, field in cls.fields().items():
            if isinstance(field, Choice) and name not in given:
                needs = [cls.fields()[other].options_needed for other in given]
                needs = [need for need in needs if need and isinstance(need[0], field.options)]
                suiting = [option for option in field.options if all(option in n for n in needs)]
                if suiting and getattr(inputs, name) not in suiting:
                    inputs = inputs.replaced({name: suiting[0]})
        return inputs

    def changed(self, given: Mapping[str, object], system: UnitSystem = UnitSystem.METRIC) -> Self:
        """A copy with some values read from what a user gave."""
        fields, values = self.fields(), {}
        for name, raw in given.items():
            if name not in fields:
                raise InputError(f"There is no input '{name}'." + suggestion(name, fields))
            notes: list[str] = []
            with _naming(name), noting_units(notes.append):
                values[name] = fields[name].read(raw, system)
            for note in dict.fromkeys(notes):
                tell_of_unit(named(name) + ": " + note)
        if self.changes_task(name for name, v in values.items() if v != getattr(self, name)):
            values = {k: None for k, field in fields.items() if isinstance(field, Kept)} | values
        return self.replaced(values)

    def replaced(self, values: Mapping[str, Any]) -> Self:
        """A copy with some SI values."""
        return type(self)(**{**dict(self), **values})

    def uses(self, name: str) -> bool:
        """Whether an input counts under the options now chosen."""
        needed = self.fields()[name].options_needed
        return not needed or any(value is option for _, value in self for option in needed)

    def unused(self, given: Iterable[str]) -> list[str]:
        """A sentence on each of these inputs that the chosen options ignore."""
        needs = {name: self.fields()[name].options_needed for name in given if not self.uses(name)}
        return [
            named(name) + f" was not used: it applies to {' or '.join(options)} only."
            for name, options in needs.items()
        ]

    @classmethod
    def unknown_keys(cls, given: Mapping[str, object], fate: str = "ignored") -> list[str]:
        """A remark on each key that is passed over, within the values that are objects."""
        return [
            remark
            for name, field in cls.fields().items()
            for remark in key_remarks(
                named(name) + ": it", field.passed_over(given.get(name)), fate
            )
        ]

    @classmethod
    def worded(cls, message: str | Exception, system: UnitSystem) -> str:
        """A message that calls the inputs by their labels, for those who never see their names."""
        labels = {name: field.label for name, field in cls.fields().items()}
        return capitalised(worded(message, system, labels))

    def dump(self, *, exact: bool) -> dict[str, object]:
        """Every value, for JSON."""
        return {k: field.dump(getattr(self, k), exact=exact) for k, field in self.fields().items()}

    @model_validator(mode="after")
    def _in_range(self) -> Self:
        for name, field in self.fields().items():
            with _naming(name):
                field.check(getattr(self, name))
        return self


@contextmanager
def _naming(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError.of(name, full_stop(str(error))) from None


def length(label: str, help: str, **options: Any) -> Number:
    """A length anywhere in the range of sizes that the program handles."""
    return Number(label, help, LENGTH, 1e-4, 100.0, **options)


CANDIDATE = Whole(
    "Candidate", "Which of the ranked answers to show. 1 is the best.", 1, 99, in_task=False
)
"""A tool that returns candidates declares this as its input `candidate`."""

CYCLE_TIME = Number(
    "Cycle time",
    "The time of one whole cycle in the animation and in the exported motion.",
    TIME,
    0.01,
    3600.0,
    section="Motion",
    in_task=False,
)
