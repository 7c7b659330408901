"""Frozen dataclasses whose annotations say what each value means.

An annotation holds a Number, which gives the label, the quantity and the range, or a Role, or both.
The linkage file, the inspector and the report follow from them, and so do renaming, mirroring and
scaling. Whatever has the quantity of a length scales with the drawing.
"""

import cmath
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, replace
from enum import Enum, auto
from functools import cache
from types import UnionType
from typing import Annotated, Any, ClassVar, Self, TypeAlias, get_args, get_origin

from geometry.base.fields import Number
from geometry.base.units import LENGTH, Quantity

Pair: TypeAlias = tuple[str, str]


class Role(Enum):
    POINT = auto()
    """A joint's name, or several."""
    GUIDE = auto()
    """Two points that mark the line on which the first joint runs, in a slot."""
    SENSE = auto()
    """An anticlockwise amount, or a range of them, which a mirror reverses."""
    DIRECTION = auto()
    """An angle from the x axis."""
    VECTOR = auto()
    """A complex number in the ground's frame."""
    OFFSET = auto()
    """A complex number in a body's frame."""
    SIGNED = auto()
    """The Number gives the range of its size, and typing a size keeps its sign."""


Point: TypeAlias = Annotated[str, Role.POINT]
Line: TypeAlias = Annotated[Pair, Role.POINT]


@dataclass(frozen=True)
class Attribute:
    name: str
    type: Any
    """Of its value when that is not None."""
    default: Any
    """`dataclasses.MISSING` if it must be given."""
    number: Number | None
    roles: frozenset[Role]
    is_tag: bool
    """Whether it is fixed for its class, which it tells from the others in one list of the file."""

    @property
    def quantity(self) -> Quantity | None:
        return self.number.quantity if self.number else None


def signed(label: str, help: str, quantity: Quantity, most: float, **options: Any) -> Number:
    """A number that goes as far below zero as above."""
    return Number(label, help, quantity, -most, most, **options)


@dataclass(frozen=True)
class Record:
    """Values that make one object of the linkage file."""

    group: ClassVar[str]
    """The key that holds it in the file."""
    rank: ClassVar[int] = 65
    """Orders the groups, wherever they are listed."""
    sparse: ClassVar[bool] = False
    """Whether the file leaves out the values that are at their defaults."""

    @classmethod
    @cache
    def attributes(cls) -> Mapping[str, Attribute]:
        found = {}
        for field in fields(cls):
            plain, *notes = (
                get_args(field.type) if get_origin(field.type) is Annotated else [field.type]
            )
            plain = get_args(plain)[0] if isinstance(plain, UnionType) else plain
            number = next((note for note in notes if isinstance(note, Number)), None)
            roles = frozenset(note for note in notes if isinstance(note, Role))
            found[field.name] = Attribute(
                field.name, plain, field.default, number, roles, not field.init
            )
        return found

    def validate(self) -> None:
        """Raise an InputError for values that no file may hold."""

    def renamed(self, new: Callable[[str], str]) -> Self:
        """With other names for its joints."""
        return self._mapped(lambda a, value: _each(new, value) if Role.POINT in a.roles else value)

    def scaled(self, factor: float) -> Self:
        def scale(attribute: Attribute, value: Any) -> Any:
            return _each(lambda v: v * factor, value) if attribute.quantity is LENGTH else value

        return self._mapped(scale)

    def mirrored(self, sign: int) -> Self:
        """As the reflection z -> sign conj(z) leaves it."""

        def mirror(attribute: Attribute, value: Any) -> Any:
            if Role.SENSE in attribute.roles:
                return (-value[1], -value[0]) if isinstance(value, tuple) else -value
            if Role.DIRECTION in attribute.roles:
                return cmath.phase(sign * cmath.rect(1, -value))
            if Role.VECTOR in attribute.roles:
                return sign * value.conjugate()
            return value.conjugate() if Role.OFFSET in attribute.roles else value

        return self._mapped(mirror)

    def given(self) -> list[tuple[Attribute, Any]]:
        """Its values that are neither None nor a tag."""
        values = ((each, getattr(self, name)) for name, each in self.attributes().items())
        return [(each, value) for each, value in values if value is not None and not each.is_tag]

    def _mapped(self, change: Callable[[Attribute, Any], Any]) -> Self:
        return replace(self, **{each.name: change(each, value) for each, value in self.given()})


def _each(change: Callable[[Any], Any], value: Any) -> Any:
    return tuple(map(change, value)) if isinstance(value, tuple) else change(value)
