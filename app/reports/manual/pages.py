"""Finds and parses the manual's Markdown pages."""

import posixpath
import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from urllib.parse import unquote, urlsplit

from markdown_it import MarkdownIt
from markdown_it.token import Token

import resources

HOME = "README.md"


@dataclass(frozen=True)
class Place:
    """A file of the manual, by its path from the manual's folder, and a heading in it."""

    page: str
    anchor: str = ""

    @property
    def file(self) -> Path:
        return resources.MANUAL / self.page

    def follow(self, link: str) -> "Place":
        """Where a relative link on this page leads."""
        parts = urlsplit(link)
        path = posixpath.join(posixpath.dirname(self.page), unquote(parts.path))
        return Place(posixpath.normpath(path) if parts.path else self.page, unquote(parts.fragment))


@dataclass(frozen=True)
class Section:
    place: Place
    heading: str
    text: str


def parser() -> MarkdownIt:
    return MarkdownIt("commonmark", {"html": False}).enable("table")


def parse(page: Place) -> list[Token]:
    """Each heading's `id` is the anchor that GitHub gives it."""
    text = re.sub(r"(?ms)^<!--.*?-->", "", page.file.read_text(encoding="utf-8"))
    tokens, seen = parser().parse(text), Counter[str]()
    for token, inline in pairwise(tokens):
        if token.type == "heading_open":
            anchor = re.sub(r"[^\w\- ]", "", words(inline).lower()).replace(" ", "-")
            token.attrSet("id", f"{anchor}-{seen[anchor]}" if seen[anchor] else anchor)
            seen[anchor] += 1
    return tokens


def words(token: Token) -> str:
    """A token's text, without its markup."""
    if token.type == "inline":
        return "".join(map(words, token.children or ()))
    return " " if token.type.endswith("break") else token.content


def sections(page: Place) -> list[Section]:
    """What stands under each heading. The first heading is the page's title."""
    found: list[tuple[str, list[str]]] = []
    for token in parse(page):
        if token.type == "heading_open":
            found.append((str(token.attrs["id"]), []))
        elif found and (token.content or token.type == "inline"):
            found[-1][1].append(words(token))
    return [
        Section(Place(page.page, anchor), heading, " ".join(" ".join(rest).split()))
        for anchor, (heading, *rest) in found
    ]


def title(page: Place) -> str:
    return next((section.heading for section in sections(page)), page.page)


def all_pages() -> list[Place]:
    return _matching("**/*.md")


def tool_pages(tool: str) -> list[Place]:
    """A tool's own page, and those named TOOL-TOPIC.md, which continue it."""
    return [Place(f"tools/{tool}.md"), *_matching(f"tools/{tool}-*.md")]


def _matching(pattern: str) -> list[Place]:
    files = sorted(resources.MANUAL.glob(pattern))
    return [Place(file.relative_to(resources.MANUAL).as_posix()) for file in files]
