"""Words for messages and files: numbers of things, and users' text made fit to show."""

import difflib
import re
from collections.abc import Iterable

from geometry.base.messages import Advice, Message

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def counted(number: int, noun: str) -> str:
    """Such as "1 hole" or "1,200 points"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def printable(text: str) -> str:
    """With a space for each control character, and for each that XML or UTF-8 cannot hold."""
    return _UNPRINTABLE.sub(" ", text)


def short_line(text: str) -> str:
    """A file's own words as a name. There is room left for a number that makes it unique."""
    words = "".join(char if char.isprintable() else " " for char in text[:1000]).split()
    return " ".join(words)[:50].strip()


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def full_stop(text: str) -> str:
    """With one at its end. A Message keeps its pieces."""
    return text if text.endswith(".") else text + "."


def listed(names: Iterable[str], most: int = 6) -> str:
    """Names as a phrase: "A, B and C"."""
    *others, last = list(names) or ["nothing"]
    if len(others) >= most:
        others, last = others[: most - 1], f"{len(others) - most + 2} more"
    return Message(", ").join(others) + " and " + last if others else last


def suggestion(wrong: str, names: Iterable[str]) -> str:
    """A sentence to append, which leads from a misspelt name to a right one."""
    known = list(names)
    if close := difflib.get_close_matches(wrong.lower(), known, 1):
        return f" Did you mean '{close[0]}'?"
    return Message("{}", Advice(f" Use one of: {', '.join(known)}."))
