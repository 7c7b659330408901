"""A linkage as JSON: in mm, degrees and rpm for people, or in SI to read back exactly.

The objects in its lists follow from the annotated fields of the classes that they stand for.
"""

import base64
from collections.abc import Mapping, Sequence
from dataclasses import MISSING, replace
from enum import StrEnum
from typing import Annotated, Any, Literal, TypeVar

import pydantic
from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    Field,
    create_model,
    field_validator,
    model_validator,
)

from geometry.base.errors import InputError
from geometry.base.keys import UnknownKey
from geometry.base.text import short_line
from geometry.base.units import LENGTH
from geometry.formats.backdrop import check_backdrop
from geometry.formats.linkage_keys import is_result, singular, tidied, unknown_keys_of
from geometry.mechanism.attributes import Attribute, Record, Role
from geometry.mechanism.body import MassProperties
from geometry.mechanism.elements import groups
from geometry.mechanism.linkage import Backdrop, Linkage

MAX_JOINTS = 500
MAX_LINKS = 1000
"""Also of drivers, sliders and each other kind of item."""
MAX_HOLES = 5000
"""The joints of all links, each counted once for every link that it is on."""
MAX_NAME = 60
MAX_VALUES = 5_000_000
"""Of a file, which may be a whole result with its frames."""
_MAX_KEYS = 100
_LARGEST = 1e9
_ALWAYS = "drivers", "sliders"
"""The lists that are written even when they are empty."""

_Number = Annotated[float, Field(allow_inf_nan=False, ge=-_LARGEST, le=_LARGEST)]
_Point = tuple[_Number, _Number]
_Name = Annotated[str, Field(min_length=1, max_length=MAX_NAME, pattern=r"^[^\x00-\x1f]*$")]
_Item = TypeVar("_Item")
_Some = Annotated[list[_Item], Field(max_length=MAX_LINKS, fail_fast=True)]


class _Object(BaseModel):
    model_config = ConfigDict(
        coerce_numbers_to_str=True, str_strip_whitespace=True, defer_build=True
    )

    @model_validator(mode="before")
    @classmethod
    def _tidy_keys(cls, given: Any) -> Any:
        """Keys may be in any case. `unknown_linkage_keys` finds those that are passed over."""
        if not isinstance(given, Mapping):
            return given
        if len(given) > _MAX_KEYS:
            raise ValueError(f"an object may have up to {_MAX_KEYS} keys")
        return tidied(given)


def _plain_picture(picture: bytes) -> bytes:
    check_backdrop(picture)
    return picture


_TYPES: dict[Any, Any] = {
    str: _Name,
    tuple[str, str]: tuple[_Name, _Name],
    tuple[str, ...]: _Some[_Name],
    float: _Number,
    complex: _Point,
    tuple[float, float]: _Point,
    bytes: Annotated[pydantic.Base64Bytes, AfterValidator(_plain_picture)],
}
"""How a field of each type is read."""


def _object(kind: type[Record], **first: Any) -> Any:
    """What reads a record. Of a number's range, a file is held only to its sign."""
    keys = dict(first)
    for name, each in kind.attributes().items():
        read, number = _TYPES.get(each.type, each.type), each.number
        if each.type is float and number and number.low >= 0 and Role.SIGNED not in each.roles:
            read = Annotated[read, Field(gt=0) if number.low else Field(ge=0)]
        keys[name] = read, ... if each.default is MISSING else None
    return create_model(f"_{singular(kind.group).title()}", __base__=_Object, **keys)


class _Skeleton(_Object):
    units: Literal["mm", "si"] = "mm"
    joints: dict[_Name, _Point]
    ground: _Some[_Name]
    links: dict[_Name, _Some[_Name]]

    @field_validator("joints", "links", mode="before")
    @classmethod
    def _few_and_distinct(cls, given: Any, info: pydantic.ValidationInfo) -> Any:
        if isinstance(given, dict):
            if len(given) > (most := MAX_JOINTS if info.field_name == "joints" else MAX_LINKS):
                raise ValueError(f"there are more than {most:,}, which is the limit")
            if len({str(name).strip() for name in given}) < len(given):
                raise ValueError("two names differ only by spaces")
        return given


_LISTED: list[type[Record]] = [*(kinds[0] for kinds in groups().values()), MassProperties]
_LISTED.sort(key=lambda kind: kind.rank)
"""One class for each list of objects, in the file's order."""


def _whole() -> Any:
    some: Any = _Some
    lists: dict[str, Any] = {kind.group: (some[_object(kind)], []) for kind in _LISTED}
    lists["masses"] = some[_object(MassProperties, link=(_Name, ...))], []
    return create_model(
        "_Linkage",
        __base__=_Skeleton,
        drivers=lists.pop("drivers"),
        tracer=(_Name | None, None),
        also_traced=(_Some[_Name], []),
        **lists,
        backdrop=(_object(Backdrop) | None, None),
    )


_Linkage = _whole()


def _written(value: Any, size: float) -> Any:
    """As JSON, in a unit of this size. It multiplies by 1000, since 0.001 is not exact."""
    match value:
        case StrEnum():
            return value.value
        case bytes():
            return base64.b64encode(value).decode()
        case tuple():
            return [_written(each, size) for each in value]
        case complex():
            return _written((value.real, value.imag), size)
    return value if size == 1 else value * (1 / size) if size < 1 else value / size


def _read(value: Any, size: float) -> Any:
    if isinstance(value, list | tuple):
        return tuple(_read(each, size) for each in value)
    return value if size == 1 else value / (1 / size) if size < 1 else value * size


def _unit(attribute: Attribute, exact: bool) -> float:
    return 1 if exact or attribute.quantity is None else attribute.quantity.metric.size


def _place(point: complex, size: float) -> list[float]:
    return [part + 0.0 for part in _written(complex(point), size)]  # with no negative zero


def _dumped(record: Record, exact: bool) -> dict[str, object]:
    found = {}
    for name, each in record.attributes().items():
        value, size = getattr(record, name), _unit(each, exact)
        if not value if each.is_tag else value is None or (record.sparse and value == each.default):
            continue
        value = complex(value) if each.type is complex else value
        is_place = each.type is complex and each.quantity is LENGTH
        found[name] = _place(value, size) if is_place else _written(value, size)
    return found


def _loaded(kinds: Sequence[type[Record]], saved: BaseModel, exact: bool) -> Any:
    """As the one of some kinds whose tags it has."""

    def is_meant(kind: type[Record]) -> bool:
        tags = (each for each in kind.attributes().values() if each.is_tag)
        return all((getattr(saved, tag.name) or tag.type()) == tag.default for tag in tags)

    kind, values = next(filter(is_meant, kinds)), {}
    for name, each in kind.attributes().items():
        if each.is_tag or (value := getattr(saved, name)) is None:
            continue
        value = _read(value, _unit(each, exact))
        values[name] = complex(*value) if each.type is complex else value
        # Limits hold in SI too, so that whatever is read here can be saved and opened again.
        if each.number and isinstance(value, float) and abs(value) > _LARGEST:
            unit = each.number.quantity.metric
            most = unit.attach(f"{_LARGEST / unit.size:,.0f}")
            raise InputError(f"a {singular(kind.group)}'s {name} may be up to {most}")
    record = kind(**values)
    record.validate()
    return record


def dump_linkage(linkage: Linkage, *, exact: bool = False) -> dict[str, object]:
    """Only the exact form carries the backdrop."""
    size = 1 if exact else LENGTH.metric.size
    lists: dict[str, list[object]] = {kind.group: [] for kind in _LISTED}
    for element in linkage.elements:
        lists[element.group].append(_dumped(element, exact))
    lists["masses"] = [{"link": k, **_dumped(v, exact)} for k, v in linkage.masses.items()]
    return {
        **_given(units=exact and "si"),
        "joints": {name: _place(point, size) for name, point in linkage.joints.items()},
        "ground": list(linkage.ground),
        "links": {name: list(joints) for name, joints in linkage.links.items()},
        **_given(tracer=linkage.tracer, also_traced=list(linkage.tracers[1:])),
        **{group: [] for group in _ALWAYS},
        **_given(**lists, backdrop=exact and linkage.backdrop and _dumped(linkage.backdrop, exact)),
    }


def _given(**values: object) -> dict[str, object]:
    return {key: value for key, value in values.items() if value}


def unknown_linkage_keys(content: object) -> list[UnknownKey]:
    """What `load_linkage` passes over. Whoever loads a user's linkage must tell of these."""
    return unknown_keys_of(content, _Linkage)


def _validated(content: object) -> Any:
    if not isinstance(content, Mapping):
        raise InputError("a linkage is an object with joints, ground, links and drivers")
    try:
        return _Linkage.model_validate(
            tidied(content).get("linkage") if is_result(content) else content
        )
    except pydantic.ValidationError as error:
        first = error.errors()[0]
        path = ".".join(str(step)[:MAX_NAME] for step in first["loc"])
        where = f"at {path}, " if path else ""
        reason = first["msg"].removeprefix("Value error, ")
        # What is missing may only be misspelt.
        unknown = unknown_linkage_keys(content) if first["type"] == "missing" else []
        if slips := [key for key in unknown if key.meant == first["loc"][-1]]:
            reason += f"; the unknown key '{short_line(slips[0].key)}' may be meant for it"
        raise InputError(f"{where}{reason[:1].lower()}{reason[1:]}") from None
    except ValueError as error:
        raise InputError(str(error)) from None


def load_linkage(content: object) -> Linkage:
    """From a `linkage` object, or from a whole result that holds one."""
    saved = _validated(content)
    exact = saved.units == "si"
    if sum(map(len, saved.links.values())) > MAX_HOLES:
        raise InputError(f"its links have more than {MAX_HOLES:,} holes, which is the limit")
    size = 1 if exact else LENGTH.metric.size
    linkage = Linkage.of(
        {name: complex(*_read(pair, size)) for name, pair in saved.joints.items()},
        dict.fromkeys(saved.ground),
        {name: tuple(joints) for name, joints in saved.links.items()},
        [_loaded(kinds, e, exact) for key, kinds in groups().items() for e in getattr(saved, key)],
        tuple(dict.fromkeys(filter(None, [saved.tracer, *saved.also_traced]))),
    )
    masses = {each.link: _loaded([MassProperties], each, exact) for each in saved.masses}
    backdrop = saved.backdrop and _loaded([Backdrop], saved.backdrop, exact)
    return replace(linkage if exact else _seated(linkage), backdrop=backdrop).with_masses(masses)


def _seated(linkage: Linkage) -> Linkage:
    """With each joint put into its slot, if it is off by no more than rounded coordinates are."""
    for slot in linkage.slots:
        if linkage.apart(*slot.along) and abs(off := slot.offset(linkage)) < 1e-4 * linkage.size:
            joints = {**linkage.joints, slot.joint: linkage.joints[slot.joint] - off}
            linkage = linkage.with_joints(joints)
    return linkage
