"""A tool's method, read from its page of the manual."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import dropwhile, takewhile

from markdown_it.tree import SyntaxTreeNode

from app.reports.blocks import Block, Code, Grid, Heading, Listing, Paragraph, Span
from app.reports.manual.pages import Place, parse, tool_pages

_PLAIN = Span("")


def method(tool: str) -> list[Block]:
    """Nothing if the manual is missing."""
    own, *continued = tool_pages(tool)
    if not own.file.is_file():
        return []
    blocks = _section(own)[1]
    for title, more in map(_section, continued):
        blocks += [Heading(title, minor=True), *more] if more else []
    return blocks


def _section(page: Place) -> tuple[str, list[Block]]:
    """A page's title, and what stands under its heading "Method"."""
    nodes = SyntaxTreeNode(parse(page)).children
    rest = list(dropwhile(lambda node: node.tag != "h2" or _text(node) != "Method", nodes))
    section = takewhile(lambda node: node.tag not in ("h1", "h2"), rest[1:])
    return _text(nodes[0]) if nodes else "", list(map(_block, section))


def _block(node: SyntaxTreeNode) -> Block:
    match node.type:
        case "heading":
            return Heading(_text(node), minor=True)
        case "fence" | "code_block":
            return Code(node.content.rstrip("\n"))
        case "bullet_list" | "ordered_list":
            start = int(node.attrs.get("start", 1)) if node.type == "ordered_list" else None
            return Listing([tuple(_spans(item)) for item in node.children], start)
        case "table":
            rows = (row for part in node.children for row in part.children)
            head, *body = ([tuple(_spans(cell)) for cell in row.children] for row in rows)
            return Grid(head, body)
    return Paragraph(tuple(_spans(node)))


def _text(node: SyntaxTreeNode) -> str:
    return "".join(span.text for span in _spans(node))


def _spans(node: SyntaxTreeNode, style: Span = _PLAIN) -> Iterator[Span]:
    match node.type:
        case "text" | "code_inline" | "fence" | "code_block" if node.content:
            yield replace(style, text=node.content, code=node.type != "text")
        case "softbreak" | "hardbreak":
            yield replace(style, text=" ")
        case "strong" | "em":
            style = replace(style, bold=True)
        # A link to another page of the manual would lead nowhere from a report.
        case "link" if str(node.attrs["href"]).startswith("https://"):
            style = replace(style, link=str(node.attrs["href"]))
    for index, child in enumerate(node.children):
        if index and child.block:  # blocks within blocks run on
            yield replace(style, text=" ")
        yield from _spans(child, style)
