"""Finds the keys that nothing reads, at any depth of a linkage's JSON or of a result round it."""

from collections.abc import Iterator, Mapping
from functools import cache
from itertools import islice
from typing import Any, get_args

from pydantic import BaseModel

from geometry.base.keys import UnknownKey, advice, meant_key
from geometry.base.text import listed

RESULT_KEYS = (
    *("linkage", "tool", "inputs", "warnings", "figures", "candidates", "name", "reason"),
    *("watched", "grashof", "stacking", "tolerances", "body_angle", "dyads", "detour"),
)
"""What `--json` may print beside a linkage."""

_MOST_LOOKED_AT = 1000
"""Of a list's items, an object's keys and the unknown keys in all. It bounds the work."""
_SYNONYMS = {
    "units": "unit scale",
    "joints": "points nodes pins vertices ends between",
    "ground": "fixed frame base anchors grounded",
    "links": "bars bodies members edges",
    "drivers": "motors inputs actuators drives cylinders cranks",
    "tracer": "trace traced output coupler_point",
    "also_traced": "tracers traces",
    "sliders": "slots guides prismatic rails",
    "couplings": "gears belts chains pulleys",
    "loads": "forces weights",
    "locks": "constraints dimensions",
    "backdrop": "background image picture",
    "pivot": "centre center axis anchor base from",
    "joint": "point pin node at tip to",
    "travel": "range limits stroke sweep swing min max",
    "speed": "rpm omega velocity rate frequency hz period direction clockwise",
    "linear": "actuator cylinder prismatic type kind",
    "effort": "torque force moment thrust",
    "along": "guide axis line rail slot track direction",
    "first": "driver input from",
    "second": "driven output to",
    "ratio": "teeth reduction",
    "stiffness": "k rate constant",
    "free_length": "length rest natural unstretched preload l",
    "force": "load fx fy vector",
    "mass": "weight kg m",
    "angle": "direction normal degrees",
    "link": "body name",
    "inertia": "moi i j",
    "centre": "center cg cog com centroid position origin",
    "torque": "moment",
    "held": "type kind hold",
    "picture": "image data file",
    "width": "size scale",
}
"""Other words for each key, as other programs and textbooks have them."""


def tidy_key(key: object) -> str:
    return str(key).strip().lower()


def singular(group: str) -> str:
    return "mass" if group == "masses" else group.removesuffix("s")


def tidied(given: Mapping[Any, Any]) -> dict[str, Any]:
    """With keys in lower case, and without nulls. Raises a ValueError if that loses a value."""
    spellings: dict[str, object] = {}
    for key, value in given.items():
        if value is not None:
            first = spellings.setdefault(tidy_key(key), key)
            if first != key and repr(given[first]) != repr(value):
                raise ValueError(
                    f"{str(first)[:40]!r} and {str(key)[:40]!r} are one key, which stands twice"
                )
    return {name: given[key] for name, key in spellings.items()}


def is_result(content: Mapping[Any, Any]) -> bool:
    """Whether it holds a linkage, and is not one itself."""
    held = {tidy_key(key): value for key, value in content.items()}
    return "linkage" in held and (isinstance(held["linkage"], Mapping) or "joints" not in held)


def unknown_keys_of(content: object, model: type[BaseModel]) -> list[UnknownKey]:
    """`model` reads the linkage. The content need not be valid."""
    if not isinstance(content, Mapping):
        return []
    found = _in_result(content, model) if is_result(content) else _in_linkage(content, model, "")
    return list(islice(found, _MOST_LOOKED_AT))


def _in_result(result: Mapping[Any, Any], model: type[BaseModel]) -> Iterator[UnknownKey]:
    for key, value in result.items():
        name = tidy_key(key)
        if name == "linkage":
            yield from _in_linkage(value, model, "")
        elif name == "inputs" and isinstance(value, Mapping):
            yield from _in_linkage(value.get("linkage"), model, "the inputs' linkage")
        elif name == "candidates":
            for rank, candidate in _numbered(value):
                yield from _in_linkage(candidate.get("linkage"), model, f"candidate {rank}")
        elif name in model.model_fields:
            yield UnknownKey(str(key), "", "It belongs inside 'linkage'.")
        elif name not in RESULT_KEYS:
            words = advice(meant_key(str(key), RESULT_KEYS), RESULT_KEYS[:6])
            yield UnknownKey(str(key), "", _home(str(key), model) or words)


def _in_linkage(linkage: object, model: type[BaseModel], place: str) -> Iterator[UnknownKey]:
    if not isinstance(linkage, Mapping):
        return
    for key in _strange(linkage, model):
        meant = meant_key(key, model.model_fields, _SYNONYMS)
        home = None if meant else _home(key, model)
        yield UnknownKey(key, place, home or advice(meant, model.model_fields), meant)
    held = {tidy_key(key): value for key, value in linkage.items() if value is not None}
    for name, part in _parts(model).items():
        for key, items in _in_items(name, held.get(name), part).items():
            meant = meant_key(key, part.model_fields, _SYNONYMS)
            where = f"{items} of {place}" if place else items
            yield UnknownKey(key, where, advice(meant, part.model_fields), meant)


def _in_items(name: str, value: object, model: type[BaseModel]) -> dict[str, str]:
    """Each unknown key with the items that have it, such as "drivers 1 and 2"."""
    if isinstance(value, Mapping):
        return dict.fromkeys(_strange(value, model), f"the {name}")
    numbers: dict[str, list[str]] = {}
    for number, item in _numbered(value):
        for key in _strange(item, model):
            numbers.setdefault(key, []).append(str(number))
    return {k: f"{name if n[1:] else singular(name)} {listed(n)}" for k, n in numbers.items()}


def _numbered(items: object) -> list[tuple[int, Mapping[Any, Any]]]:
    some = items[:_MOST_LOOKED_AT] if isinstance(items, list | tuple) else ()
    return [(number, item) for number, item in enumerate(some, 1) if isinstance(item, Mapping)]


def _strange(given: Mapping[Any, Any], model: type[BaseModel]) -> list[str]:
    known = model.model_fields
    return [str(key) for key in islice(given, _MOST_LOOKED_AT) if tidy_key(key) not in known]


def _home(key: str, model: type[BaseModel]) -> str | None:
    """Advice on a key that stands too far out, as `speed` does beside `drivers`."""
    for name, part in _parts(model).items():
        if tidy_key(key) in part.model_fields:
            return f"It belongs inside '{name}'."
    if tidy_key(key) in _SYNONYMS["speed"].split():
        return "Did you mean 'speed', inside 'drivers'?"
    return None


@cache
def _parts(model: type[BaseModel]) -> dict[str, type[BaseModel]]:
    """For each key that holds an object or a list of them, the model that reads those."""
    return {
        name: inner
        for name, field in model.model_fields.items()
        for inner in get_args(field.annotation)
        if isinstance(inner, type) and issubclass(inner, BaseModel)
    }
