"""The manual's contents: the groups of its home page, and the tools of the registry."""

from dataclasses import dataclass, field
from itertools import groupby, takewhile

from app.reports.manual.pages import HOME, Place, parse, title, tool_pages, words
from synthesis.core.registry import TOOLS


@dataclass(frozen=True)
class Group:
    title: str
    place: Place
    entries: dict[Place, str] = field(default_factory=dict)


def contents() -> list[Group]:
    """The tools follow the home page's first group."""
    listed = [group for group in _listed() if group.entries]
    return [*listed[:1], *_tools(), *listed[1:]]


def tutorials() -> Place:
    """Where the home page lists them."""
    for group in _listed():
        if any(place.page.startswith("tutorials/") for place in group.entries):
            return group.place
    return Place(HOME)


def _listed() -> list[Group]:
    """A group for each second-level heading, with the links that begin its lists' items."""
    home = Place(HOME)
    tokens = parse(home) if home.file.is_file() else []
    groups: list[Group] = []
    for index, token in enumerate(tokens):
        if (token.type, token.tag) == ("heading_open", "h2"):
            groups.append(Group(words(tokens[index + 1]), Place(HOME, str(token.attrs["id"]))))
        elif groups and token.type == "inline" and tokens[index - 2].type == "list_item_open":
            inside = token.children or []
            link = str(inside[0].attrs.get("href", "")) if inside else ""
            if link and ":" not in link:
                text = takewhile(lambda each: each.type != "link_close", inside)
                groups[-1].entries[home.follow(link)] = "".join(map(words, text))
    return groups


def _tools() -> list[Group]:
    groups = []
    for name, tools in groupby(TOOLS.values(), lambda tool: tool.group):
        groups.append(group := Group(name, Place(HOME)))
        for tool in tools:
            own, *more = tool_pages(tool.name)
            group.entries.update({own: tool.title} | {page: title(page) for page in more})
    return groups
