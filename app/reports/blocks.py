"""What a report is made of. All of its text is plain, and each format escapes it."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, TypeAlias

from geometry.base.units import UnitSystem
from geometry.scene.scene import Scene
from synthesis.core.design import Plot

if TYPE_CHECKING:
    from PIL.Image import Image


@dataclass(frozen=True)
class Span:
    text: str
    _: KW_ONLY
    bold: bool = False
    code: bool = False
    faint: bool = False
    link: str | None = None


Words: TypeAlias = str | tuple[Span, ...]


def spans(words: Words) -> tuple[Span, ...]:
    return (Span(words),) if isinstance(words, str) else words


def faint(text: str) -> Words:
    return (Span(text, faint=True),)


@dataclass(frozen=True)
class Heading:
    text: str
    minor: bool = False


@dataclass(frozen=True)
class Paragraph:
    words: Words


@dataclass(frozen=True)
class Notice:
    """A warning."""

    text: str


@dataclass(frozen=True)
class Listing:
    items: Sequence[Words]
    start: int | None = None
    """The first item's number, or None for bullets."""


@dataclass(frozen=True)
class Code:
    text: str


@dataclass(frozen=True)
class Grid:
    """A table. The columns that hold `numbers` are set to the right."""

    head: Sequence[Words]
    rows: Sequence[Sequence[Words]]
    numbers: Collection[int] = ()
    marked: int | None = None
    """The index of a row that stands out."""


@dataclass(frozen=True, eq=False)
class Sketch:
    """The dimensioned sketch. It moves where the format allows."""

    scene: Scene
    caption: str


@dataclass(frozen=True, eq=False)
class Picture:
    image: "Image"
    caption: str


@dataclass(frozen=True, eq=False)
class Plots:
    plots: Sequence[Plot]


Block: TypeAlias = Heading | Paragraph | Notice | Listing | Code | Grid | Sketch | Picture | Plots


@dataclass(frozen=True, eq=False)
class Report:
    title: str
    byline: str
    author: str | None
    system: UnitSystem
    blocks: Callable[[], Iterator[Block]]
