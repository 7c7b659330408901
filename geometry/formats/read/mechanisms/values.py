"""What every reader of mechanisms needs: numbers, names and refusals."""

from collections.abc import Iterable, Sequence

from geometry.base.errors import InputError
from geometry.base.text import listed, short_line
from geometry.formats.read.source import Question, Source

MAX_TEXT = 1_000_000
"""The characters of an expression, or of a list of joints."""


class Unreadable(InputError):
    """Its message is a clause, to follow the file's name and a colon."""


def at_most(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise Unreadable(f"it has more than {limit:,} {what}, which is the limit")


def number(text: str, what: str) -> float:
    try:
        value = float(text.replace("\N{MINUS SIGN}", "-"))
    except ValueError:
        raise Unreadable(f"{what} is '{short_line(text)}', which is not a number") from None
    if not abs(value) <= 1e10:
        raise Unreadable(f"{what} is '{short_line(text)}', which is out of range")
    return value


def chosen_address(source: Source, addresses: Sequence[str]) -> str:
    """The one of a text's web addresses that the user asks for."""
    if len(addresses) == 1:
        return addresses[0]
    answers = {str(n): f"mechanism {n}" for n in range(1, len(addresses) + 1)}
    which = Question("mechanism", "Mechanism", f"holds {len(answers)} mechanisms", answers, "1")
    return addresses[int(source.ask(which)) - 1]


def leave_out(source: Source, kind: str, names: Iterable[str], why: str = "") -> None:
    """Note some items of a kind, whose plural has its "s" where `kind` has "(s)"."""
    if quoted := [f"'{short_line(name)}'" for name in dict.fromkeys(names)]:
        kind = kind.replace("(s)", "s" * (len(quoted) > 1))
        verb = "are" if len(quoted) > 1 else "is"
        source.note(f"The {kind} {listed(quoted, 12)} {verb} left out{why}.")
