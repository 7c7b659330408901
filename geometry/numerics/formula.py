"""Reads a formula in x into a tree of allowed operations. Nothing typed is ever run as code."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from geometry.base.errors import InputError
from geometry.base.numbers import split_number
from geometry.base.text import suggestion

MAX_LENGTH = 200
MAX_DEPTH = 20

CONSTANTS = {"pi": math.pi, "e": math.e, "deg": math.pi / 180}
OF_ONE = (
    *("sqrt", "cbrt", "exp", "ln", "log10", "log2", "abs"),
    *("sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh"),
)
OF_TWO = ("min", "max", "pow")
_ALIASES = {"log": "ln", "lg": "log10", "arcsin": "asin", "arccos": "acos", "arctan": "atan"}
_NAMES = ("x", *CONSTANTS, *OF_ONE, *OF_TWO, *_ALIASES)
_SYMBOLS = str.maketrans(
    {"\N{MINUS SIGN}": "-", "\N{EN DASH}": "-", "×": "*", "·": "*", "÷": "/"}
    | {"²": "^2 ", "³": "^3 ", "π": " pi ", "°": " deg "}
)
_HEAD = re.compile(r"\s*(?:[yf]\s*(?:\(\s*x\s*\))?\s*)?=")
_WITH_POINT = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]+)?")
_WITH_COMMA = re.compile(r"[0-9]+,[0-9]+(?:e[+-]?[0-9]+)?")
_WORD = re.compile(r"[^\W\d]\w*|\*\*|\S")


@dataclass(frozen=True)
class Term:
    """An operation on other terms, or "x", or a "number"."""

    operation: str
    operands: tuple["Term", ...] = ()
    number: float = 0.0


def _number(value: float) -> Term:
    return Term("number", number=value)


def _tokens(text: str) -> Iterator[str]:
    """A comma between digits is a decimal comma, except where it could part two arguments."""
    parts_arguments, last, position = [False], "", 0
    while text[position:].strip():
        position = len(text) - len(text[position:].lstrip())
        decimal = None if parts_arguments[-1] else _WITH_COMMA.match(text, position)
        found = decimal or _WITH_POINT.match(text, position) or _WORD.match(text, position)
        assert found
        token, position = found.group(), found.end()
        if token == "(":
            parts_arguments.append(last in OF_TWO and ";" not in text)
        elif token == ")" and len(parts_arguments) > 1:
            parts_arguments.pop()
        yield (last := "^" if token == "**" else token)


class _Parser:
    """Recursive descent: sums of products of signed powers."""

    def __init__(self, text: str) -> None:
        self._left = [*_tokens(text)][::-1]
        self._last = ""
        self._depth = 0

    def whole(self) -> Term:
        term = self._sum()
        if self._next:
            raise self._unexpected()
        return term

    @property
    def _next(self) -> str:
        return self._left[-1] if self._left else ""

    def _take(self) -> str:
        self._last = self._left.pop()
        return self._last

    def _unexpected(self) -> InputError:
        if not self._next:
            return InputError(f"it ends after '{self._last}', where a value must follow")
        if self._next in ",;":
            return InputError(f"the '{self._next}' is out of place; write decimals as in 1.5")
        if self._next in "+-*/^()" or _WITH_POINT.match(self._next):
            where = f"follow '{self._last}'" if self._last else "come first"
            return InputError(f"'{self._next}' cannot {where}; check the operators and brackets")
        shown = self._next if self._next.isprintable() else ascii(self._next)[1:-1]
        return InputError(f"'{shown}' is not allowed; the operators are + - * / ^ and ( )")

    def _sum(self) -> Term:
        term = self._product()
        while self._next in ("+", "-"):
            term = Term(self._take(), (term, self._product()))
        return term

    def _product(self) -> Term:
        term, operation = self._signed(), "*"
        while True:
            if self._next in ("*", "/"):
                operation = self._take()
            elif not (self._next == "(" or self._next[:1].isalpha()):
                return term
            elif operation == "/":
                raise InputError(
                    f"it is not clear whether '{self._next}' is under the division; "
                    "write 1/(2*x) or (1/2)*x"
                )
            term = Term(operation, (term, self._signed()))

    def _signed(self) -> Term:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise InputError(f"it is nested more than {MAX_DEPTH} deep; simplify it")
        if self._next in ("+", "-"):
            term = Term(self._take(), (_number(0.0), self._signed()))
        else:
            term = self._value()
            if self._next == "^":
                self._take()
                term = Term("pow", (term, self._signed()))
        self._depth -= 1
        return term

    def _value(self) -> Term:
        if self._next == "(":
            return self._bracketed("a bracket", 1)[0]
        if _WITH_POINT.match(self._next):
            return _number(split_number(self._take())[0])
        if not self._next[:1].isalpha():
            raise self._unexpected()
        name = self._take()
        if name not in _NAMES:
            hint = " The variable is x." if len(name) == 1 else suggestion(name, _NAMES)
            raise InputError(f"'{name[:40]}' is not a known name." + hint)
        if name == "x":
            return Term("x")
        if name in CONSTANTS:
            return _number(CONSTANTS[name])
        if self._next != "(":
            raise InputError(f"{name} needs brackets, as in {name}(x)")
        return Term(_ALIASES.get(name, name), self._bracketed(name, 2 if name in OF_TWO else 1))

    def _bracketed(self, owner: str, count: int) -> tuple[Term, ...]:
        self._take()
        terms = [self._sum()]
        while self._next in (",", ";"):
            self._take()
            terms.append(self._sum())
        if self._next != ")":
            raise self._unexpected() if self._next else InputError("a ')' is missing")
        self._take()
        if len(terms) != count:
            wanted = "one value" if count == 1 else "two values"
            hint = f"; with decimal commas write {owner}(x; 0,5)" if len(terms) > count > 1 else ""
            raise InputError(f"{owner} takes {wanted}, not {len(terms)}{hint}")
        return tuple(terms)


@lru_cache(maxsize=32)
def parse(text: str) -> Term:
    if len(text) > MAX_LENGTH:
        raise InputError(f"it has {len(text)} characters, and may have {MAX_LENGTH} at most")
    text = text.lower().translate(_SYMBOLS)
    if head := _HEAD.match(text):
        text = text[head.end() :]
    if not text.strip():
        raise InputError("it is empty; write y in terms of x, such as x^2")
    return _Parser(text).whole()
