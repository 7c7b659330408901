"""The project format's version, and the way up from each earlier one."""

from collections.abc import Callable
from typing import Any

SUFFIX = ".linkwright"
FORMAT = "linkwright"
MOST_DESIGNS = 1000

MIGRATIONS: list[Callable[[dict[str, Any]], dict[str, Any]]] = []
"""The first takes a file's JSON from version 1 to 2, and so on. Adding one raises the version.

Each must pass over a design that it cannot make sense of, so that the others still open.
"""


def latest() -> int:
    return len(MIGRATIONS) + 1


def migrated(content: dict[str, Any]) -> dict[str, Any]:
    for migrate in MIGRATIONS[content["version"] - 1 :]:
        content = migrate(content)
    return content | {"version": latest()}
