"""A linkage as JSON: in mm, degrees and rpm for people, or in SI to read back exactly."""

import base64
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal, TypeVar

import pydantic
from pydantic import BaseModel, ConfigDict, Field, field_validator, model_validator

from geometry.base.errors import InputError
from geometry.base.keys import UnknownKey
from geometry.base.text import short_line
from geometry.formats.backdrop import check_backdrop
from geometry.formats.linkage_keys import is_result, tidied, unknown_keys_of
from geometry.mechanism import linkage as model
from geometry.mechanism.linkage import Held, Linkage

MAX_JOINTS = 500
MAX_LINKS = 1000
"""Also of drivers, sliders and each other kind of item."""
MAX_HOLES = 5000
"""The joints of all links, each counted once for every link that it is on."""
MAX_NAME = 60
MAX_VALUES = 5_000_000
"""Of a file, which may be a whole result with its frames."""
RATIOS = 0.01, 100
_MAX_KEYS = 100
_LARGEST = 1e9

_Number = Annotated[float, Field(allow_inf_nan=False, ge=-_LARGEST, le=_LARGEST)]
_Size = Annotated[_Number, Field(ge=0)]
_Point = tuple[_Number, _Number]
_Name = Annotated[str, Field(min_length=1, max_length=MAX_NAME, pattern=r"^[^\x00-\x1f]*$")]
_Pair = tuple[_Name, _Name]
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


class _Driver(_Object):
    pivot: _Name
    joint: _Name
    travel: _Point | None = None
    speed: _Number | None = None
    linear: bool = False
    effort: _Number = 0


class _Slider(_Object):
    joint: _Name
    along: _Pair


class _Coupling(_Object):
    first: _Pair
    second: _Pair
    ratio: _Number


class _Spring(_Object):
    joints: _Pair
    stiffness: _Size
    free_length: _Size


class _Load(_Object):
    joint: _Name
    force: _Point = (0, 0)
    mass: _Size = 0


class _Pad(_Object):
    joint: _Name
    angle: _Number


class _Ballast(_Object):
    link: _Name
    mass: _Size | None = None
    inertia: _Size | None = None
    centre: _Point | None = None
    torque: _Number = 0


class _Lock(_Object):
    held: Held
    joints: _Some[_Name]


class _Backdrop(_Object):
    picture: pydantic.Base64Bytes
    centre: _Point
    width: Annotated[_Number, Field(gt=0)]

    @field_validator("picture")
    @classmethod
    def _plain_picture(cls, picture: bytes) -> bytes:
        check_backdrop(picture)
        return picture


class _Linkage(_Object):
    units: Literal["mm", "si"] = "mm"
    joints: dict[_Name, _Point]
    ground: _Some[_Name]
    links: dict[_Name, _Some[_Name]]
    drivers: _Some[_Driver] = []
    tracer: _Name | None = None
    also_traced: _Some[_Name] = []
    sliders: _Some[_Slider] = []
    couplings: _Some[_Coupling] = []
    springs: _Some[_Spring] = []
    loads: _Some[_Load] = []
    pads: _Some[_Pad] = []
    masses: _Some[_Ballast] = []
    locks: _Some[_Lock] = []
    backdrop: _Backdrop | None = None

    @field_validator("joints", "links", mode="before")
    @classmethod
    def _few_and_distinct(cls, given: Any, info: pydantic.ValidationInfo) -> Any:
        if isinstance(given, dict):
            if len(given) > (most := MAX_JOINTS if info.field_name == "joints" else MAX_LINKS):
                raise ValueError(f"there are more than {most:,}, which is the limit")
            if len({str(name).strip() for name in given}) < len(given):
                raise ValueError("two names differ only by spaces")
        return given


@dataclass(frozen=True)
class _Scale:
    """How many of the file's units make one SI unit. Forces, masses and inertias are always SI."""

    length: float
    angle: float
    speed: float

    def pair(self, point: complex) -> list[float]:
        return [point.real * self.length + 0.0, point.imag * self.length + 0.0]

    def point(self, pair: tuple[float, float]) -> complex:
        return complex(pair[0] / self.length, pair[1] / self.length)

    def travel(self, linear: bool) -> float:
        return self.length if linear else self.angle


_SCALES = {"mm": _Scale(1000, 180 / math.pi, 60 / math.tau), "si": _Scale(1, 1, 1)}


def dump_linkage(linkage: Linkage, *, exact: bool = False) -> dict[str, object]:
    """Only the exact form carries the backdrop."""
    scale, backdrop = _SCALES["si" if exact else "mm"], linkage.backdrop

    def driver(d: model.Driver) -> dict[str, object]:
        travel = d.travel and [end * scale.travel(d.linear) for end in d.travel]
        speed = d.speed != model.Driver.speed and d.speed * scale.speed
        return {"pivot": d.pivot, "joint": d.joint} | _given(
            travel=travel, speed=speed, linear=d.linear, effort=d.effort
        )

    def ballast(b: model.Ballast) -> dict[str, object]:
        typed = {
            "mass": b.mass,
            "inertia": b.inertia,
            "centre": None if b.centre is None else scale.pair(b.centre),
        }
        return {
            "link": b.link,
            **{k: v for k, v in typed.items() if v is not None},
            **_given(torque=b.torque),
        }

    return {
        **_given(units=exact and "si"),
        "joints": {name: scale.pair(point) for name, point in linkage.joints.items()},
        "ground": list(linkage.ground),
        "links": {name: list(joints) for name, joints in linkage.links.items()},
        **_given(tracer=linkage.tracer, also_traced=list(linkage.tracers[1:])),
        "drivers": [driver(each) for each in linkage.drivers],
        "sliders": [{"joint": s.joint, "along": list(s.along)} for s in linkage.sliders],
        **_given(
            couplings=[
                {"first": list(c.first), "second": list(c.second), "ratio": c.ratio}
                for c in linkage.couplings
            ],
            springs=[
                {
                    "joints": list(s.joints),
                    "stiffness": s.stiffness / scale.length,
                    "free_length": s.free_length * scale.length,
                }
                for s in linkage.springs
            ],
            loads=[
                {
                    "joint": load.joint,
                    "force": [load.force.real, load.force.imag],
                    "mass": load.mass,
                }
                for load in linkage.loads
            ],
            pads=[{"joint": pad.joint, "angle": pad.angle * scale.angle} for pad in linkage.pads],
            masses=[ballast(each) for each in linkage.ballast],
            locks=[
                {"held": lock.held.value, "joints": list(lock.joints)} for lock in linkage.locks
            ],
            backdrop=exact
            and backdrop
            and {
                "picture": base64.b64encode(backdrop.picture).decode(),
                "centre": scale.pair(backdrop.centre),
                "width": backdrop.width,
            },
        ),
    }


def _given(**values: object) -> dict[str, object]:
    return {key: value for key, value in values.items() if value}


def unknown_linkage_keys(content: object) -> list[UnknownKey]:
    """What `load_linkage` passes over. Whoever loads a user's linkage must tell of these."""
    return unknown_keys_of(content, _Linkage)


def _validated(content: object) -> _Linkage:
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
        if first["type"] == "missing":  # it may only be misspelt
            meant = f"'{first['loc'][-1]}'?"
            slips = [key for key in unknown_linkage_keys(content) if key.advice.endswith(meant)]
            if slips:
                reason += f"; the unknown key '{short_line(slips[0].key)}' may be meant for it"
        raise InputError(f"{where}{reason[:1].lower()}{reason[1:]}") from None
    except ValueError as error:
        raise InputError(str(error)) from None


def load_linkage(content: object) -> Linkage:
    """From a `linkage` object, or from a whole result that holds one."""
    saved = _validated(content)
    scale, picture = _SCALES[saved.units], saved.backdrop
    if sum(map(len, saved.links.values())) > MAX_HOLES:
        raise InputError(f"its links have more than {MAX_HOLES:,} holes, which is the limit")
    for coupling in saved.couplings:
        if not RATIOS[0] <= abs(coupling.ratio) <= RATIOS[1]:
            raise InputError(f"a coupling's ratio must be from {RATIOS[0]} to {RATIOS[1]} in size")
    # Limits hold in SI too, so that whatever is read here can be saved and opened again.
    if any(spring.stiffness * scale.length > _LARGEST for spring in saved.springs):
        raise InputError(f"a spring's stiffness may be up to {_LARGEST / scale.length:,.0f} N/mm")
    for lock in saved.locks:
        if len(lock.joints) != (1 if lock.held in (Held.X, Held.Y) else 2):
            raise InputError("a lock names one joint for x or y, and two for a length or an angle")
    linkage = Linkage(
        joints={name: scale.point(pair) for name, pair in saved.joints.items()},
        ground=tuple(dict.fromkeys(saved.ground)),
        links={name: tuple(joints) for name, joints in saved.links.items()},
        drivers=tuple(_driver(driver, scale) for driver in saved.drivers),
        tracers=tuple(dict.fromkeys(filter(None, [saved.tracer, *saved.also_traced]))),
        sliders=tuple(model.Slider(slider.joint, slider.along) for slider in saved.sliders),
        couplings=tuple(model.Coupling(c.first, c.second, c.ratio) for c in saved.couplings),
        springs=tuple(
            model.Spring(s.joints, s.stiffness * scale.length, s.free_length / scale.length)
            for s in saved.springs
        ),
        loads=tuple(
            model.Load(load.joint, complex(*load.force), load.mass) for load in saved.loads
        ),
        pads=tuple(model.Pad(pad.joint, pad.angle / scale.angle) for pad in saved.pads),
        ballast=tuple(
            model.Ballast(
                b.link, b.mass, b.inertia, scale.point(b.centre) if b.centre else None, b.torque
            )
            for b in saved.masses
        ),
        locks=tuple(model.Lock(lock.held, tuple(lock.joints)) for lock in saved.locks),
        backdrop=model.Backdrop(
            picture.picture, scale.point(picture.centre), picture.width / scale.length
        )
        if picture
        else None,
    )
    return linkage if saved.units == "si" else _seated(linkage)


def _driver(saved: _Driver, scale: _Scale) -> model.Driver:
    driver = model.Driver(saved.pivot, saved.joint, linear=saved.linear, effort=saved.effort)
    if saved.speed is not None:
        if abs(saved.speed) / scale.speed < 1e-6:
            raise InputError(f"the driver at {saved.pivot} needs a speed that is not zero")
        driver = replace(driver, speed=saved.speed / scale.speed)
    if saved.travel is None:
        return driver
    low, high = (end / scale.travel(saved.linear) for end in saved.travel)
    if not low <= 0 <= high or high - low < 1e-7:
        raise InputError(
            f"the travel of the driver at {saved.pivot} counts from the drawn position, so it must "
            "run from 0 or less to 0 or more, as in [-30, 45]"
        )
    return replace(driver, travel=(low, high))


def _seated(linkage: Linkage) -> Linkage:
    """With each slider put onto its guide, if it is off by no more than rounded coordinates are."""
    for slider in linkage.sliders:
        if (
            linkage.apart(*slider.along)
            and abs(off := linkage.off_guide(slider)) < 1e-4 * linkage.size
        ):
            joints = {**linkage.joints, slider.joint: linkage.joints[slider.joint] - off}
            linkage = replace(linkage, joints=joints)
    return linkage
