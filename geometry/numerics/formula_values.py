"""A formula's values, and interval arithmetic that finds its poles and gaps between samples."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from geometry.base.arrays import Floats
from geometry.numerics.formula import Term

_ROUNDING = 1e-13
"""An argument this far outside a domain is on its edge, as in sqrt(0.01 - x^2) at 0.1."""
_LARGEST = 1e100
_PIECES = 16
_MOST_CELLS = 128
_LEVELS = 10

_OPERATIONS: dict[str, Callable[..., Floats]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "pow": np.power,
    "min": np.minimum,
    "max": np.maximum,
    "sqrt": np.sqrt,
    "cbrt": np.cbrt,
    "exp": np.exp,
    "ln": np.log,
    "log10": np.log10,
    "log2": np.log2,
    "abs": np.abs,
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "asin": np.arcsin,
    "acos": np.arccos,
    "atan": np.arctan,
    "sinh": np.sinh,
    "cosh": np.cosh,
    "tanh": np.tanh,
}
_LOGARITHMS = ("ln", "log10", "log2")
_DOMAINS = {"sqrt": (0.0, np.inf), "asin": (-1.0, 1.0), "acos": (-1.0, 1.0)}
_POLES = {
    "/": "it divides by zero",
    "pow": "it takes a negative power of zero",
    "tan": "the tangent is infinite",
} | dict.fromkeys(_LOGARITHMS, "it takes the logarithm of zero")
_GAPS = {
    "sqrt": "it takes the root of a negative number",
    "pow": "it takes a fractional power of a negative number",
    "asin": "asin needs a value from -1 to 1",
    "acos": "acos needs a value from -1 to 1",
} | dict.fromkeys(_LOGARITHMS, "it takes the logarithm of a negative number")

Mask: TypeAlias = np.typing.NDArray[np.bool_]


@dataclass(frozen=True)
class Flaw:
    """A place where a formula has no finite value."""

    x: float
    is_pole: bool
    cause: str


def values(term: Term, x: Floats, flaws: list[Flaw] | None = None) -> Floats:
    """y at each x. `flaws` gains the first place at which each operation fails, innermost first."""
    if not term.operands:
        return x if term.operation == "x" else np.full(x.shape, term.number)
    name = term.operation
    first, *others = (values(operand, x, flaws) for operand in term.operands)
    with np.errstate(all="ignore"):
        if name in _DOMAINS or name == "pow":
            edge = np.clip(first, *_DOMAINS.get(name, _DOMAINS["sqrt"]))
            first = np.where(np.abs(edge - first) < _ROUNDING, edge, first)
        y = _OPERATIONS[name](first, *others)
    if flaws is not None and len(bad := np.flatnonzero(~(np.abs(y) < _LARGEST))):
        place = float(x[bad[0]])
        if np.isnan(y[bad[0]]) and name in _GAPS:
            flaws.append(Flaw(place, False, _GAPS[name]))
        elif name in _POLES and (others[0] if name == "/" else first)[bad[0]] == 0:
            flaws.append(Flaw(place, True, _POLES[name]))
        else:
            flaws.append(Flaw(place, False, "it grows too large to work with"))
    return y


class _Enclosure:
    """Bounds on a formula over each of some cells of x, and the cells that may hold a flaw."""

    def __init__(self, term: Term, low: Floats, high: Floats) -> None:
        self._cells = low, high
        self.poles: list[tuple[str, Mask]] = []
        self.doubtful = np.zeros(len(low), bool)
        with np.errstate(all="ignore"):
            self._bounds(term)

    def _pole(self, name: str, cells: Mask) -> None:
        self.poles.append((_POLES[name], cells))
        self.doubtful |= cells

    def _holds(self, low: Floats, high: Floats, angle: float, period: float) -> Mask:
        return np.asarray(np.floor((high - angle) / period + 1e-15) >= (low - angle) / period)

    def _bounds(self, term: Term) -> tuple[Floats, Floats]:
        name = term.operation
        if not term.operands:
            return values(term, self._cells[0]), values(term, self._cells[1])
        (low, high), *others = map(self._bounds, term.operands)
        operation, spans_zero = _OPERATIONS[name], (low <= 0) & (high >= 0)
        if name in _DOMAINS:
            least, most = _DOMAINS[name]
            self.doubtful |= (low < least) | (high > most)
            low, high = np.clip(low, least, most), np.clip(high, least, most)
        elif name in _LOGARITHMS:
            self._pole(name, low <= 0)
        elif name == "tan":
            self._pole(name, self._holds(low, high, np.pi / 2, np.pi))
        elif name == "/":
            self._pole(name, (others[0][0] <= 0) & (others[0][1] >= 0))
        elif name == "pow":
            least_power, most_power = others[0]
            whole = (least_power == most_power) & (least_power == np.round(least_power))
            self._pole(name, spans_zero & (least_power < 0))
            self.doubtful |= ~whole & (low < 0)
            low, high = (np.where(whole, end, np.maximum(end, 0)) for end in (low, high))
        # Each operation is monotonic but for a turn at zero, or the crests of a wave.
        firsts = [low, high]
        if name in ("abs", "cosh", "pow"):
            firsts.append(np.where(spans_zero, 0.0, low))
        if others:
            corners = [operation(first, second) for first in firsts for second in others[0]]
        else:
            corners = [operation(first) for first in firsts]
        if name in ("sin", "cos"):
            crest = np.pi / 2 if name == "sin" else 0.0
            for angle, peak in ((crest, 1.0), (crest + np.pi, -1.0)):
                corners.append(np.where(self._holds(low, high, angle, 2 * np.pi), peak, corners[0]))
        return np.min(corners, axis=0), np.max(corners, axis=0)


def find_flaw(term: Term, start: float, end: float) -> Flaw | None:
    """Splits the cells that may hold a flaw until they are cleared, or too narrow to split."""
    low, high = np.array([min(start, end)]), np.array([max(start, end)])
    for _ in range(_LEVELS):
        edges = np.linspace(low, high, _PIECES * (_PIECES if len(low) == 1 else 1) + 1, axis=1)
        flaws: list[Flaw] = []
        heights = np.abs(values(term, edges.ravel(), flaws)).reshape(edges.shape)[:, 1:].ravel()
        if flaws:
            return flaws[0]
        low, high = edges[:, :-1].ravel(), edges[:, 1:].ravel()
        enclosure = _Enclosure(term, low, high)
        doubtful = np.flatnonzero(enclosure.doubtful)
        if not len(doubtful):
            return None
        poles = [Flaw(float(low[at][0]), True, cause) for cause, at in enclosure.poles if at.any()]
        # Loose bounds cast doubt on a pole's neighbours too. It lies among the extreme values.
        order = doubtful[np.argsort(heights[doubtful])]
        kept = np.union1d(order[:_MOST_CELLS], order[-_MOST_CELLS:])
        low, high = low[kept], high[kept]
    return poles[0] if poles else None
