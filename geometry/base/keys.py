"""Finds the keys of a JSON object that nothing reads, and what may have been meant by them."""

import difflib
import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

from geometry.base.text import counted, short_line

_LIKENESS = 0.75
"""Below this, words such as "friction" and "joint" would pass for spellings of one another."""
_MOST_TOLD = 20
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+")


@dataclass(frozen=True)
class UnknownKey:
    key: str
    place: str
    """Such as "driver 2", or empty at the top level."""
    advice: str
    """A sentence."""
    meant: str | None = None
    """The known key that the advice suggests."""


def unknown_keys(given: object, known: Collection[str]) -> list[UnknownKey]:
    """Those of one object. Anything else has none. Only those that are told of get advice."""
    strange = [str(key) for key in given if key not in known] if isinstance(given, Mapping) else []
    return [
        UnknownKey(key, "", advice(meant_key(key, known), known) if index < _MOST_TOLD else "")
        for index, key in enumerate(strange)
    ]


def meant_key(
    key: str, known: Collection[str], synonyms: Mapping[str, str] | None = None
) -> str | None:
    """By meaning, or else by spelling. `synonyms` has a known key's, with spaces between."""
    meanings = {word: name for name in known for word in (synonyms or {}).get(name, "").split()}
    meanings |= {name: name for name in known}
    words = [word.lower() for word in _WORD.findall(key[:100])]
    whole = "_".join(words)
    close = difflib.get_close_matches(whole, meanings, 1, _LIKENESS)
    # In "motor_speed" and "speedRpm" alike, one word tells.
    return next((meanings[word] for word in (whole, *close, *words) if word in meanings), None)


def advice(meant: str | None, known: Iterable[str]) -> str:
    return f"Did you mean '{meant}'?" if meant else f"The keys there are: {', '.join(known)}."


def key_remarks(subject: str, found: list[UnknownKey], fate: str = "ignored") -> list[str]:
    """A remark on each key, which says what becomes of it unless `fate` is empty."""
    ending = f", which is {fate}" if fate else ""
    remarks = []
    for each in found[:_MOST_TOLD]:
        where = f"in {each.place}" if each.place else "at its top level"
        remarks.append(
            subject
            + f" has the unknown key '{short_line(each.key)}' {where}{ending}. {each.advice}"
        )
    if rest := found[_MOST_TOLD:]:
        names = list(dict.fromkeys(f"'{short_line(each.key)}'" for each in rest))
        listed = ", ".join(names[:_MOST_TOLD]) + (", …" if names[_MOST_TOLD:] else "")
        remarks.append(subject + f" has {counted(len(rest), 'more unknown key')}: {listed}.")
    return remarks
