"""Finds the sections of the manual that hold every word of a query."""

import math
from dataclasses import dataclass

from app.reports.manual.pages import HOME, Place, Section, all_pages, sections

_BEFORE, _LENGTH = 50, 190
"""An excerpt's letters before the word that was found, and in all."""


@dataclass(frozen=True)
class Hit:
    place: Place
    title: str
    excerpt: str


class Index:
    def __init__(self) -> None:
        pages = [sections(page) for page in all_pages() if page.page != HOME]
        self._sections = [(page[0].heading, section) for page in pages for section in page]

    def search(self, query: str) -> list[Hit]:
        """The best first."""
        wanted = query.lower().split()
        scored = [
            (_score(wanted, page, section), page, section) for page, section in self._sections
        ]
        return [
            Hit(
                section.place,
                page if page == section.heading else f"{page}: {section.heading}",
                _excerpt(section.text, wanted),
            )
            for score, page, section in sorted(scored, key=lambda each: -each[0])
            if score
        ]


def _score(wanted: list[str], page: str, section: Section) -> float:
    """A word counts most in the heading. The page's title may supply some words, but not all."""
    heading, text = section.heading.lower(), section.text.lower()
    own = [4 * (word in heading) + math.log1p(text.count(word)) for word in wanted]
    each = [score + (word in page.lower()) for score, word in zip(own, wanted, strict=True)]
    phrase = len(wanted) > 1 and " ".join(wanted) in f"{heading} {text}"
    return sum(each) + 3 * phrase if any(own) and all(each) else 0


def _excerpt(text: str, wanted: list[str]) -> str:
    places = (text.lower().find(each) for each in (" ".join(wanted), *wanted))
    found = next((place for place in places if place >= 0), 0)
    start = text.rfind(" ", 0, max(found - _BEFORE, 0)) + 1
    end = text.find(" ", start + _LENGTH)
    return "… " * (start > 0) + (text[start:] if end < 0 else f"{text[start:end]} …")
