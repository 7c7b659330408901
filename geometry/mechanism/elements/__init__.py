"""The kinds of element, one in each file. A new file here is found by itself."""

import importlib
import inspect
import pkgutil
from functools import cache
from itertools import filterfalse

from geometry.mechanism.elements.element import Element


@cache
def kinds() -> tuple[type[Element], ...]:
    """In the order of their groups."""
    found = {
        each: None
        for module in pkgutil.iter_modules(__path__, f"{__name__}.")
        for each in vars(importlib.import_module(module.name)).values()
        if isinstance(each, type) and issubclass(each, Element) and hasattr(each, "group")
    }
    return tuple(
        sorted(filterfalse(inspect.isabstract, found), key=lambda kind: (kind.rank, kind.group))
    )


@cache
def groups() -> dict[str, list[type[Element]]]:
    """The kinds that each list of the file holds."""
    return {kind.group: [k for k in kinds() if k.group == kind.group] for kind in kinds()}
