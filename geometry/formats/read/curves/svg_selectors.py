"""Finds the elements that a CSS selector picks.

cssselect2 parses the selectors. Its own matching is not used: it compiles the file's text with
eval, and takes exponential time on a long chain of descendants. Here each part of a selector gives
a set of elements, and the work is counted.
"""

import operator
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Set
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any
from xml.etree.ElementTree import Element

from cssselect2 import parser
from tinycss2.nth import parse_nth

from geometry.formats.read.curves.curve import past_limit
from geometry.formats.read.curves.svg_document import NAMESPACE
from geometry.formats.read.source import Source

_MOST_STEPS = 20_000_000
_COMPARISONS: dict[str | None, Callable[[str, str], bool]] = {
    None: lambda value, wanted: True,
    "=": operator.eq,
    "~=": lambda value, wanted: wanted in value.split(),
    "|=": lambda value, wanted: f"{value}-".startswith(f"{wanted}-"),
    "^=": lambda value, wanted: bool(wanted) and value.startswith(wanted),
    "$=": lambda value, wanted: bool(wanted) and value.endswith(wanted),
    "*=": lambda value, wanted: bool(wanted) and wanted in value,
}
_NEVER_AT_REST = ("hover", "active", "focus", "focus-within", "focus-visible", "target", "visited")


@dataclass
class Effort:
    """Keeps the work of applying a file's rules within the limit."""

    source: Source
    steps: int = 0

    def spend(self, steps: int) -> None:
        self.steps += steps
        if self.steps > _MOST_STEPS:
            fault = f"has style rules that take more than {_MOST_STEPS:,} steps to apply"
            raise past_limit(self.source, fault, "Save it as plain SVG.")


def looks_around(node: Any) -> bool:
    """Whether a selector may depend on more than an element's own tag, id and classes."""
    own = parser.LocalNameSelector | parser.ClassSelector | parser.IDSelector
    return not isinstance(node, parser.CompoundSelector) or not all(
        isinstance(part, own) for part in node.simple_selectors
    )


class Selection:
    """Within the document, or a clone. It raises ValueError for a selector that is unknown."""

    def __init__(self, root: Element, effort: Effort, *, is_clone: bool = False) -> None:
        self._root, self._spend, self._is_clone = root, effort.spend, is_clone
        self._all = frozenset(root.iter())
        self._parents = {child: parent for parent in root.iter() for child in parent}
        self._named = defaultdict[str, set[Element]](set)
        for element in self._all:
            classes = (f".{name}" for name in element.get("class", "").split())
            for name in (f"<{element.tag}", f"#{element.get('id', '')}", *classes):
                self._named[name].add(element)

    def matching(self, node: Any, among: Set[Element] | None = None) -> Set[Element]:
        """`node` is from cssselect2's tree of a selector."""
        among = self._all if among is None else among
        match node:
            case parser.CompoundSelector():
                for part in node.simple_selectors:
                    among = self.matching(part, among)
                return among
            case parser.LocalNameSelector():
                return self._called(f"<{node.local_name}", among)
            case parser.ClassSelector():
                return self._called(f".{node.class_name}", among)
            case parser.IDSelector():
                return self._called(f"#{node.ident}", among)
            case parser.NamespaceSelector():
                return among if node.namespace == NAMESPACE else set()
            case parser.CombinedSelector():
                right, left = self.matching(node.right, among), self.matching(node.left)
                return {e for e in right if not left.isdisjoint(self._before(e, node.combinator))}
        self._spend(len(among))
        match node:
            case parser.AttributeSelector():
                return {each for each in among if _has_attribute(each, node)}
            case parser.NegationSelector():
                return among - self._any_of(node.selector_list, among)
            case parser.MatchesAnySelector() | parser.SpecificityAdjustmentSelector():
                return self._any_of(node.selector_list, among)
            case parser.RelationalSelector():
                return among & {
                    other
                    for relative in node.selector_list
                    for each in self.matching(relative.selector.parsed_tree)
                    for other in self._before(each, relative.combinator)
                }
        return self._in_state(node.name, getattr(node, "arguments", None), among)

    def _called(self, name: str, among: Set[Element]) -> Set[Element]:
        named = self._named.get(name, set())
        if among is self._all:
            return named
        self._spend(min(len(named), len(among)))
        return among & named

    def _any_of(self, selectors: Iterable[Any], among: Set[Element]) -> set[Element]:
        return {each for one in selectors for each in self.matching(one.parsed_tree, among)}

    def _before(self, element: Element, combinator: str) -> Iterator[Element]:
        """The elements that may stand on the left of a combinator."""
        steps = self._parents if combinator in " >" else self._previous
        self._spend(1)
        while element in steps:
            yield (element := steps[element])
            if combinator in ">+":
                return
            self._spend(1)

    @cached_property
    def _previous(self) -> dict[Element, Element]:
        return {b: a for parent in self._all for a, b in pairwise(parent)}

    def _in_state(self, name: str, arguments: Any, among: Set[Element]) -> Set[Element]:
        """A pseudo-class."""
        if name in _NEVER_AT_REST:
            return set()
        if name in ("root", "scope"):
            return set() if self._is_clone else among & {self._root}
        if name == "empty":
            return {each for each in among if not len(each)}
        place, _, kind = name.removesuffix("-child").partition("-of-")
        if place == "only":
            first = self._in_state(name.replace(place, "first"), None, among)
            return self._in_state(name.replace(place, "last"), None, first)
        formula = (0, 1) if place in ("first", "last") else parse_nth(arguments or [])
        if not formula or place not in ("first", "last", "nth", "nth-last"):
            raise ValueError(f"the pseudo-class {name} is unknown")
        step, offset = formula
        found = set()
        for parent in {self._parents.get(each) for each in among}:
            siblings = [self._root] if parent is None else list(parent)
            self._spend(len(siblings))
            counts = defaultdict[str, int](int)
            for each in reversed(siblings) if "last" in place else siblings:
                counts[key := each.tag if kind else ""] += 1
                beyond = counts[key] - offset
                if beyond == 0 or (beyond * step > 0 and beyond % step == 0):
                    found.add(each)
        return among & found


def _has_attribute(element: Element, node: Any) -> bool:
    if node.namespace:
        raise ValueError("the document keeps no namespaces of attributes")
    if (value := element.get(node.name)) is None:
        return False
    if node.case_sensitive is False:
        return _COMPARISONS[node.operator](value.lower(), node.value.lower())
    return _COMPARISONS[node.operator](value, node.value)
