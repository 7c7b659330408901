"""CSS's cascade, for the properties that decide whether, and where, an SVG element shows."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import count
from typing import Any, NamedTuple, TypeAlias
from xml.etree.ElementTree import Element

import tinycss2
from cssselect2.parser import parse as parse_selectors

from geometry.base.text import short_line
from geometry.formats.read.curves.curve import FAULTS, past_limit
from geometry.formats.read.curves.svg_conditions import condition_holds, media_holds
from geometry.formats.read.curves.svg_selectors import Effort, Selection, looks_around
from geometry.formats.read.curves.svg_transforms import (
    TRANSFORMS,
    ReferenceBox,
    attribute_matrix,
    origin,
    property_matrix,
)
from geometry.formats.read.curves.svg_values import Tokens, keyword, significant, word
from geometry.formats.read.source import Source

Style: TypeAlias = Mapping[str, Any]
"""Each property's valid tokens. The transform attribute's value is a matrix."""

INHERITED = ("visibility", "font-size", "stroke", "stroke-width")
GEOMETRY = ("x", "y", "width", "height", "cx", "cy", "r", "rx", "ry", "d")
_ATTRIBUTES = (*INHERITED, "display", "clip-path", "mask", "transform", "transform-origin")
_PROPERTIES = frozenset((*_ATTRIBUTES, *GEOMETRY, *TRANSFORMS, "transform-box"))
_DISPLAYS = """none inline block contents flex grid table inline-block inline-flex inline-grid
    inline-table list-item flow-root flow table-cell table-row"""
_KEYWORDS = {
    "display": _DISPLAYS.split(),
    "visibility": ["visible", "hidden", "collapse"],
    "transform-box": ["view-box", "fill-box", "content-box", "stroke-box", "border-box"],
}
_RESETS = ("inherit", "initial", "unset", "revert")
_LONGEST_SHEET = 4_000_000
_LONGEST_SELECTOR = 100_000
_MOST_NOTES = 5
_STEPS_FOR_A_RULE = 10
_EMBEDDED = re.compile(r"base64,[\w+/=\s]{100,}+")
_NEEDS_PARSER = re.compile(r"""["'\\{]|/\*""")
_UNLAYERED = (float("inf"),)


class _Declaration(NamedTuple):
    name: str
    value: Tokens
    important: bool


class _Rule(NamedTuple):
    selector: Any
    declarations: list[tuple[Any, _Declaration]]
    """Each after its strength in the cascade."""


_Ruled: TypeAlias = dict[Element, dict[str, tuple[Any, _Declaration]]]
"""Each element's strongest declaration of each property, after its strength."""


@dataclass(frozen=True)
class _Scope:
    """Where a rule stands."""

    namespaces: dict[str | None, str] = field(default_factory=dict)
    layer: tuple[str, ...] = ()
    selector: str = ""
    """That of the rule in which it is nested."""


class Styles:
    def __init__(self, source: Source, root: Element, page: complex) -> None:
        """`page` is its size in pixels."""
        self._source, self._page = source, page
        self._ignored: set[str] = set()
        self._layers: dict[tuple[str, ...], int] = {}
        self._effort, self._order = Effort(source), count()
        self._anywhere: _Ruled = {}
        """From the rules that hold for an element wherever it is shown."""
        self._by_place: dict[Element, _Ruled] = {root: {}}
        """From the others, for the document and for the original of each clone."""
        self._placed_rules: list[_Rule] = []
        self._root = root
        self._attribute = cache(self._read_attribute)
        self._inline = cache(self._read_inline)
        sheets = [
            each for each in root.iter("style") if each.get("type", "").lower() in ("", "text/css")
        ]
        if sheets:
            self._selection = Selection(root, self._effort)
        for sheet in sheets:
            with self._ignoring(f"media={sheet.get('media')}"):
                if media_holds(self._tokens(sheet.get("media", "")), page):
                    rules = tinycss2.parse_stylesheet(self._bounded(sheet.text or ""), True, True)
                    self._apply(rules, _Scope())

    def of(self, element: Element, tree: Element, outer: Style) -> Style:
        """`tree` is the root or a clone's original. `outer` is the style that it inherits from."""
        own = {
            name: value
            for name, text in element.items()
            if name in _ATTRIBUTES and (value := self._attribute(name, text)) is not None
        }
        both = self._anywhere, self._ruled_within(tree)
        ranked = (pair for each in both for pair in each.get(element, {}).values())
        ruled = (declaration for _, declaration in sorted(ranked, key=lambda pair: pair[0]))
        declared = [*ruled, *self._inline(element.get("style", ""))]
        own |= {each.name: each.value for each in sorted(declared, key=lambda d: d.important)}
        style = {name: outer[name] for name in INHERITED if name in outer}
        for name, value in own.items():
            reset = keyword(value)
            if reset not in _RESETS:
                style[name] = value
            elif reset == "initial":
                style.pop(name, None)
            elif reset == "inherit" and name in outer:
                style[name] = outer[name]
        return style

    def _ruled_within(self, tree: Element) -> _Ruled:
        if tree not in self._by_place:
            ruled = self._by_place[tree] = {}
            if self._placed_rules:
                selection = Selection(tree, self._effort, is_clone=True)
                for rule in self._placed_rules:
                    self._impose(rule, selection, ruled)
        return self._by_place[tree]

    @contextmanager
    def _ignoring(self, text: str) -> Iterator[None]:
        """What is invalid is passed over, as a browser does, but with a note."""
        try:
            yield
        except (*FAULTS, RuntimeError, StopIteration):  # the parsers let the last two through
            if len(self._ignored) < _MOST_NOTES:
                self._ignored.add(text)
                self._source.note(
                    f"{self._source.name} has '{short_line(text)}', which is invalid or "
                    "unsupported, and was ignored."
                )

    def _bounded(self, text: str) -> str:
        if len(text := _EMBEDDED.sub("", text)) > _LONGEST_SHEET:
            fault = f"has a style of more than {_LONGEST_SHEET:,} characters"
            raise past_limit(self._source, fault, "Save it as plain SVG.")
        return text

    def _tokens(self, text: str) -> Tokens:
        return significant(tinycss2.parse_component_value_list(self._bounded(text)))

    def _read_attribute(self, name: str, text: str) -> Any:
        with self._ignoring(f'{name}="{text[:50]}"'):
            if name == "transform":
                return attribute_matrix(text)
            if tokens := self._tokens(text):
                return _checked(name, tokens)
        return None

    def _read_inline(self, text: str) -> list[_Declaration]:
        if ";" in text and not _NEEDS_PARSER.search(text):
            # Most of a style is paint, and the rest repeats, so this spares most of the parsing.
            wanted = (
                t for t in text.split(";") if t.partition(":")[0].strip().lower() in _PROPERTIES
            )
            return [declaration for piece in wanted for declaration in self._inline(piece)]
        return self._declarations(tinycss2.parse_blocks_contents(self._bounded(text), True, True))

    def _declarations(self, nodes: Iterable[Any]) -> list[_Declaration]:
        found = []
        for node in nodes:
            if node.type != "declaration":
                continue
            if (name := node.lower_name.removeprefix("-webkit-")) in _PROPERTIES:
                with self._ignoring(f"{name}: {_text(node.value)}"):
                    value = _checked(name, significant(node.value))
                    is_bare = any(token.type == "number" and token.value for token in value)
                    if name == "transform-origin" and is_bare:
                        raise ValueError("only the attribute may leave out the unit")
                    found.append(_Declaration(name, value, node.important))
        return found

    def _apply(self, nodes: list[Any], scope: _Scope) -> None:
        """The rules of a sheet, or the contents of a rule's block."""
        if scope.selector and (declarations := self._declarations(nodes)):
            self._declare(declarations, scope)
        for node in nodes:
            if node.type == "qualified-rule":
                with self._ignoring(selector := _text(node.prelude)):
                    self._apply(_contents(node), replace(scope, selector=_nested(selector, scope)))
            elif node.type == "at-rule":
                with self._ignoring(f"@{node.at_keyword} {_text(node.prelude)}"):
                    self._apply_at_rule(node, scope)

    def _apply_at_rule(self, rule: Any, scope: _Scope) -> None:
        prelude = significant(rule.prelude)
        match rule.lower_at_keyword:
            case "import":
                self._source.note(
                    f"{self._source.name} imports a style sheet, which was not opened."
                )
            case "namespace":
                *prefix, address = prelude
                name = re.sub(r"""^url\(|["')]""", "", _text([address]))
                scope.namespaces[_text(prefix) or None] = name
            case "media" if media_holds(prelude, self._page):
                self._apply(_contents(rule), scope)
            case "supports" if condition_holds(prelude, _is_supported):
                self._apply(_contents(rule), scope)
            case "layer":
                for name in (_text(prelude) or f" {id(rule)}").split(","):
                    layer = scope.layer
                    for part in name.strip().split("."):
                        self._layers.setdefault(layer := (*layer, part), len(self._layers))
                self._apply(_contents(rule), replace(scope, layer=layer))
            case "container" | "scope":
                raise ValueError("these rules are not followed")

    def _declare(self, declarations: list[_Declaration], scope: _Scope) -> None:
        depths = range(1, len(scope.layer) + 1)
        layer = (*(self._layers[scope.layer[:depth]] for depth in depths), *_UNLAYERED)
        ranks = {False: layer, True: tuple(-n for n in layer)}
        last = {(each.name, each.important): each for each in declarations}.values()
        for selector in list(parse_selectors(scope.selector, scope.namespaces)):
            if selector.pseudo_element:
                continue
            place = selector.specificity, next(self._order)
            ranked = [((each.important, ranks[each.important], place), each) for each in last]
            rule = _Rule(selector.parsed_tree, ranked)
            if looks_around(rule.selector):
                self._impose(rule, self._selection, self._by_place[self._root])
                self._placed_rules.append(rule)
            else:
                self._impose(rule, self._selection, self._anywhere)

    def _impose(self, rule: _Rule, selection: Selection, ruled: _Ruled) -> None:
        elements = selection.matching(rule.selector)
        self._effort.spend(_STEPS_FOR_A_RULE + len(elements) * len(rule.declarations))
        for element in elements:
            held = ruled.setdefault(element, {})
            for strength, declaration in rule.declarations:
                if declaration.name not in held or held[declaration.name][0] < strength:
                    held[declaration.name] = strength, declaration


def _text(tokens: Tokens) -> str:
    try:
        return str(tinycss2.serialize(tokens)).strip()
    except (RecursionError, TypeError):  # brackets nested without end, or a broken token
        return "…"


def _contents(rule: Any) -> list[Any]:
    return list(tinycss2.parse_blocks_contents(rule.content or [], True, True))


def _nested(selector: str, scope: _Scope) -> str:
    """A selector that stands alone, for one within another rule."""
    if not scope.selector:
        return selector
    if len(scope.selector) * len(selector) > _LONGEST_SELECTOR:
        raise ValueError("nesting has made the selector too long")
    parts = re.split(r",(?![^(\[]*[)\]])", selector)
    whole = ",".join(part if "&" in part else f"& {part}" for part in parts)
    return whole.replace("&", f":is({scope.selector})")


def _is_supported(declaration: Tokens) -> bool:
    try:
        _checked(word(declaration[0]), declaration[2:])
    except ValueError:
        return False
    return True


def _checked(name: str, tokens: Tokens) -> Tokens:
    """An invalid value must not outrank a valid one, so each is tried before the cascade."""
    if not tokens:
        raise ValueError("there is no value")
    if keyword(tokens) in _RESETS:
        return tokens
    if name in _KEYWORDS and keyword(tokens) not in _KEYWORDS[name]:
        raise ValueError("the keyword is unknown")
    if name in TRANSFORMS:
        property_matrix(name, tokens, ReferenceBox())
    elif name == "transform-origin":
        origin(tokens, ReferenceBox())
    elif name in GEOMETRY and name != "d" and keyword(tokens) != "auto":
        (length,) = tokens
        ReferenceBox().length(length, 0, bare=True)
    return tokens
