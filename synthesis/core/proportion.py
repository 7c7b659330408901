"""The warning that a result is far out of scale with its task."""

from typing import NamedTuple

from geometry.base.numbers import plain
from geometry.base.units import LENGTH, Quantity
from geometry.mechanism.linkage import Linkage

_LARGEST_LINKAGE = 10.0
"""Times the size of its task. Good planar linkages are two to five times that."""


class Size(NamedTuple):
    name: str
    """As it reads in a sentence, such as "the stroke"."""
    value: float


def out_of_scale(
    result: Size, task: Size, most: float, advice: str, quantity: Quantity = LENGTH
) -> list[str]:
    """A warning with both true values, if the result is more than `most` times the task."""
    if result.value <= most * task.value * (1 + 1e-9):
        return []
    found, given = (quantity.amount(size.value, 4) for size in (result, task))
    times = plain(result.value / task.value, 3)
    return [
        f"Out of scale: {result.name} is "
        + found
        + f", which is {times} times {task.name} of "
        + given
        + ". "
        + advice
    ]


def oversized(linkage: Linkage, task: Size, advice: str) -> list[str]:
    """The same for a planar linkage, by the diagonal of the box round its joints."""
    return out_of_scale(Size("the linkage's size", linkage.size), task, _LARGEST_LINKAGE, advice)
