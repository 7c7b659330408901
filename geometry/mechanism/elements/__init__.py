"""The kinds of element, one in each file. A new file here is found by itself."""

import importlib
import pkgutil
from functools import cache

from geometry.mechanism.elements.element import Element


@cache
def kinds() -> tuple[type[Element], ...]:
    """The elements that no other extends, in the order of their groups."""
    found = {
        each: None
        for module in pkgutil.iter_modules(__path__, f"{__name__}.")
        for each in vars(importlib.import_module(module.name)).values()
        if isinstance(each, type) and issubclass(each, Element) and not each.__subclasses__()
    }
    return tuple(sorted(found, key=lambda kind: (kind.rank, kind.group)))


@cache
def groups() -> dict[str, list[type[Element]]]:
    """The kinds that each list of the file holds."""
    return {kind.group: [k for k in kinds() if k.group == kind.group] for kind in kinds()}
