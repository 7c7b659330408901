"""Takes values of the expected types from another program's JSON, or says which one is wrong."""

import re
from typing import TypeVar

from geometry.base.text import short_line
from geometry.formats.linkage_json import MAX_VALUES
from geometry.formats.read.mechanisms.values import Unreadable, at_most, number
from geometry.formats.read.source import Source
from geometry.formats.read.text import parse_json

_Value = TypeVar("_Value")


def bounded_json(source: Source, raw: bytes) -> object:
    at_most(sum(map(raw.count, b",[{")), MAX_VALUES, "values")
    return parse_json(raw, source.name)


class JsonObject:
    """Keys may be in any letter case. A value without a `usual` one must be there."""

    def __init__(self, content: object, path: str = "") -> None:
        if not isinstance(content, dict):
            raise Unreadable(f"{path.rstrip('.') or 'it'} should be an object")
        self._keys, self._path = list(content), path
        self._values = {key.lower(): value for key, value in content.items() if value is not None}

    def has(self, key: str) -> bool:
        return key.lower() in self._values

    def holds(self, key: str) -> bool:
        """Whether there is anything in a list, or in any list of an object."""
        value = self._values.get(key.lower())
        return any(value.values()) if isinstance(value, dict) else bool(value)

    def keys_beyond(self, known: re.Pattern[str]) -> list[str]:
        return [key for key in self._keys if not known.fullmatch(key.lower())]

    def number(self, key: str, usual: float | None = None) -> float:
        value = self._values.get(key.lower())
        if usual is not None and value in (None, "NaN"):  # as .NET writes a value that is not set
            return usual
        return number(str(self._typed(key, object, "a number", None)), self._path + key)

    def text(self, key: str, usual: str | None = None) -> str:
        return self._typed(key, str, "text", usual)

    def flag(self, key: str, usual: bool = False) -> bool:
        return self._typed(key, bool, "true or false", usual)

    def texts(self, key: str) -> list[str]:
        items = self._typed(key, list, "a list of names", None)
        if not all(isinstance(item, str) and short_line(item) for item in items):
            raise Unreadable(f"{self._path}{key} should be a list of names")
        return [item.strip() for item in items]

    def inner(self, key: str) -> "JsonObject":
        return JsonObject(self._values.get(key.lower(), {}), f"{self._path}{key}.")

    def objects(self, key: str, most: int) -> list["JsonObject"]:
        at_most(len(items := self._typed(key, list, "a list", [])), most, key.lower())
        return [JsonObject(item, f"{self._path}{key}.{n}.") for n, item in enumerate(items)]

    def _typed(self, key: str, kind: type[_Value], what: str, usual: _Value | None) -> _Value:
        value = self._values.get(key.lower(), usual)
        if value is None or not isinstance(value, kind):
            raise Unreadable(f"{self._path}{key} should be {what}")
        return value
