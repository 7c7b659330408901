"""Reads a `.linkage2` file of the program Linkage."""

import math
import re
from collections.abc import Iterable
from string import ascii_lowercase, ascii_uppercase
from xml.etree.ElementTree import Element

from geometry.base.arrays import direction
from geometry.base.text import short_line
from geometry.base.units import INCH, RPM
from geometry.formats.linkage_json import MAX_LINKS
from geometry.formats.read.mechanisms.draft import Draft, RotaryInput, Rotor
from geometry.formats.read.mechanisms.lax_xml import parse_xml
from geometry.formats.read.mechanisms.slot_travel import BoundedSlot
from geometry.formats.read.mechanisms.values import Unreadable, at_most, leave_out, number
from geometry.formats.read.source import Source
from geometry.mechanism.body import GROUND
from geometry.mechanism.elements.actuator import Actuator
from geometry.mechanism.elements.driver import Driver
from geometry.mechanism.elements.slider import Slider

_UNIT = INCH / 96
"""The file's `units` only say how Linkage shows lengths."""
_DRAWING_LAYERS = 0b1111
_KNOWN = {"program", "connector", "Link", "element", "ratios", "selected", "background"}
_CHILDREN = {
    "connector": {"slidelimit"},
    "Link": {"connector", "fastenconnector"},
    "ratios": {"ratio"},
}
_ATTRIBUTES = re.compile(
    r"id|x|y|layer|name|anchor|input|rpm|limitangle|startoffset|alwaysmanual|draw|slider"
    r"|slideradius|fasten(?:link|connector)?|actuator|throw|cpm|gear"
    r"|(?:user)?color|selected|locked|drawcircle|linesize|solid|shapetype|show\w+|measurement\w+"
)
"""Of connectors and links. Those of the last line say only how Linkage draws them."""


def read_linkage2(source: Source, text: str) -> Draft:
    root = parse_xml(text)
    if root.tag != "linkage2":
        raise Unreadable("it is XML, but not a file of Linkage")
    draft = _Document(source, root).draft
    unknown = [item.tag for item in root if item.tag not in _KNOWN]
    for parent, known in _CHILDREN.items():
        unknown += [item.tag for item in root.iterfind(f"{parent}/*") if item.tag not in known]
    leave_out(source, "unknown element(s)", unknown)
    keys = (key for item in root if item.tag in ("connector", "Link") for key in item.attrib)
    leave_out(source, "unknown attribute(s)", (k for k in keys if not _ATTRIBUTES.fullmatch(k)))
    if root.findtext("background", "").strip():
        source.note("The background picture is left out.")
    return draft


def _is(item: Element, flag: str) -> bool:
    return item.get(flag, "").strip().lower() == "true"


def _value(item: Element, key: str) -> float:
    what = f"the {key} of {item.tag.lower()} {short_line(item.get('id', ''))}"
    return number(item.get(key) or "0", what.strip())


def _id(item: Element) -> int:
    return int(_value(item, "id"))


def _by_id(items: Iterable[Element]) -> dict[int, Element]:
    """Early versions gave many links the same id. Later ones get a key that no id can be."""
    found: dict[int, Element] = {}
    for item in items:
        if found.setdefault(_id(item), item) is not item:
            if item.tag == "connector":
                raise Unreadable(f"two connectors have the id {_id(item)}")
            found[10**11 + len(found)] = item
    return found


def _name(item: Element) -> str:
    """As Linkage labels it: connectors by letters, and links by numbers from 1."""
    lap, letter = divmod(_id(item), 52)
    lettered = f"{(ascii_uppercase + ascii_lowercase)[letter]}{lap or ''}"
    usual = lettered if item.tag == "connector" else f"link {_id(item) + 1}"
    return short_line(item.get("name", "")) or usual


def _is_drawing(item: Element) -> bool:
    return 0 < _value(item, "layer") <= _DRAWING_LAYERS


def _fastened(item: Element, key: str = "fastenlink") -> int | None:
    keys = (key, "fasten") if key == "fastenlink" else (key,)
    return next((int(_value(item, key)) for key in keys if item.get(key)), None)


def _swing(span: float, offset: float, way: float) -> tuple[tuple[float, float], float]:
    """The travel and first heading of an input that starts `offset` into its out and back."""
    gone = offset % (2 * span)
    out, way = min(gone, 2 * span - gone), math.copysign(1, way)
    low, high = sorted((-way * out + 0.0, way * (span - out) + 0.0))
    return (low, high), way if gone < span else -way


class _Document:
    def __init__(self, source: Source, root: Element) -> None:
        self.draft = draft = Draft(source, _UNIT)
        self._note = source.note
        self._connectors = _by_id(root.iterfind("connector"))
        self._links = _by_id(item for item in root if item.tag in ("Link", "element"))
        for link in self._links.values():  # early versions list these under the link
            for child in link.iterfind("fastenconnector"):
                if _id(child) in self._connectors:
                    self._connectors[_id(child)].set("fastenlink", str(_id(link)))
        self._joints: dict[int, str] = {}
        self._bodies: dict[int, str] = {}
        self._rams: dict[int, Actuator] = {}
        self._add_parts()
        self._fasten()
        draft.weld_rigid()
        rotors = {k: self._rotor(k) for k in self._joints if _is(self._connectors[k], "input")}
        draft.weld_rigid()
        for key, rotor in rotors.items():
            if rotor:
                self._add_motor(self._connectors[key], rotor)
        for key in self._joints:
            if _is(self._connectors[key], "slider"):
                self._add_slider(key)
        at_most(len(ratios := root.findall("ratios/ratio")), MAX_LINKS, "gear ratios")
        for ratio in ratios:
            self._add_ratio(ratio)
        travels = [motor.travel for motor in draft.motors] + [a.travel for a in draft.actuators]
        if len(travels) > 1 and any(travels):
            self._note(
                "Inputs that go to and fro keep their travel and period, but ease in and out, "
                "where Linkage runs them steadily. Paths that depend on their timing will differ."
            )

    def _add_parts(self) -> None:
        draft, drawn = self.draft, list[str]()
        links = {key: link for key, link in self._links.items() if not _is_drawing(link)}
        at_most(len(links), MAX_LINKS, "links")
        used = {_id(end) for link in links.values() for end in link.iterfind("connector")}
        for key, item in self._connectors.items():
            pen = _is(item, "draw") and _fastened(item) in links
            if _is_drawing(item) and key not in used and not pen:
                drawn.append(_name(item))
                continue
            point = complex(_value(item, "x"), _value(item, "y")) * _UNIT
            joint = draft.add_joint(_name(item), point, *[GROUND] * _is(item, "anchor"))
            self._joints[key] = joint
            draft.tracers += [joint] * _is(item, "draw")
        for key, link in links.items():
            joints = self._ends(link, "connector")
            if not (_is(link, "actuator") and self._add_actuator(key, joints)):
                self._bodies[key] = draft.add_body(_name(link), *joints)
        leave_out(draft.source, "drawing layer's point(s)", drawn)
        lines = (link for link in self._links.values() if _is_drawing(link) and len(link) > 1)
        leave_out(draft.source, "drawing layer's line(s)", map(_name, lines))

    def _ends(self, item: Element, tag: str) -> list[str]:
        keys = dict.fromkeys(map(_id, item.iterfind(tag)))
        for key in (key for key in keys if key not in self._connectors):
            raise Unreadable(f"'{_name(item)}' uses connector {key}, which is not in the file")
        return [self._joints[key] for key in keys if key in self._joints]

    def _rate(self, item: Element, key: str) -> float:
        """Turns or strokes a minute. An input that was worked by hand must run by itself here."""
        rate = _value(item, key)
        rate = rate if abs(rate) > 1e-3 else 0.0
        if _is(item, "alwaysmanual"):
            rate = rate or Driver.speed / RPM
            self._note(f"'{_name(item)}' was worked by hand. It now runs at {abs(rate):g} {key}.")
        return rate

    def _add_actuator(self, key: int, joints: list[str]) -> bool:
        link = self._links[key]
        throw, rate = abs(_value(link, "throw")) * _UNIT, self._rate(link, "cpm")
        if len(joints) != 2 or throw < 1e-6 or not rate:
            self._note(
                f"The actuator '{_name(link)}' is a plain link here: it needs two ends, a throw "
                "and a speed to move."
            )
            return False
        travel, heading = _swing(throw, _value(link, "startoffset") * _UNIT, rate)
        ram = Actuator(joints[0], joints[1], travel, heading * abs(rate) * RPM)
        self._rams[key] = ram
        self.draft.actuators.append(ram)
        return True

    def _body(self, key: int | None) -> str | None:
        """An actuator is no body here, so one that must carry something is given a barrel."""
        if key is None:
            return None
        if key in self._rams and key not in self._bodies:
            draft, ram, name = self.draft, self._rams[key], _name(self._links[key])
            tail, head = (draft.joints[joint] for joint in ram.joints)
            reach = abs(head - tail) + max(ram.travel or [0]) + draft.size / 25
            self._bodies[key] = body = draft.add_body(name, ram.pivot)
            end = draft.add_joint(f"{name} end", tail + reach * direction(head - tail), body)
            draft.sliders.append(Slider(ram.joint, (ram.pivot, end)))
            self._note(f"The actuator '{name}' carries something, so a slotted link was added.")
        return self.draft.whole(self._bodies[key]) if key in self._bodies else None

    def _fasten(self) -> None:
        draft, loose = self.draft, list[str]()
        members = [(self._connectors[key], joint) for key, joint in self._joints.items()]
        for item, joint in members:
            if (body := self._body(_fastened(item))) is not None and not _is(item, "anchor"):
                draft.attach(joint, body)
            elif _fastened(item) is not None or _fastened(item, "fastenconnector") is not None:
                loose.append(joint)
        for key, body in list(self._bodies.items()):
            link = self._links[key]
            anchor = _fastened(link, "fastenconnector")
            if (other := self._body(_fastened(link))) is not None:
                draft.weld(other, body)
            elif anchor in self._joints and _is(self._connectors[anchor], "anchor"):
                draft.weld(GROUND, body)
            elif anchor is not None or _fastened(link) is not None:
                loose.append(body)
        leave_out(draft.source, "fastening(s) of", loose, ", being to nothing that could hold it")

    def _rotor(self, key: int) -> Rotor | None:
        """An input turns every link on it, so those are one body."""
        draft, pivot = self.draft, self._joints[key]
        if pivot not in draft.on(GROUND):
            self._note(f"The input at {pivot} is left out: it is not an anchor.")
            return None
        for link, ram in self._rams.items():
            if pivot in ram.joints:
                if pivot == ram.joint:
                    self._rams[link] = Actuator(pivot, ram.pivot, ram.travel)
                self._body(link)
        bodies = [body for body in draft.holding(pivot) if body != GROUND]
        if not bodies:
            self._note(f"The input at {pivot} is left out: it has no link that can turn.")
            return None
        for body in bodies[1:]:
            draft.weld(bodies[0], body)
        return Rotor(pivot, bodies[0])

    def _add_motor(self, item: Element, rotor: Rotor) -> None:
        """Linkage counts clockwise, and an oscillating input keeps its rpm while it sweeps."""
        rpm, span = -self._rate(item, "rpm"), math.radians(_value(item, "limitangle"))
        if not rpm:
            self._note(f"The input at {rotor.pivot} has no speed, so its link is now ground.")
            self.draft.weld(GROUND, rotor.body)
        elif span > 1e-6:
            travel, heading = _swing(span, math.radians(_value(item, "startoffset")), rpm)
            speed = heading * abs(rpm) * RPM * math.pi / span
            self.draft.add_motor(RotaryInput(rotor, speed, travel))
        else:
            self.draft.add_motor(RotaryInput(rotor, rpm * RPM))

    def _add_slider(self, key: int) -> None:
        draft, item, pin = self.draft, self._connectors[key], self._joints[key]
        ends = self._ends(item, "slidelimit")
        if len(ends) != 2 or pin in ends:
            self._note(f"The slot of {pin} is left out: it needs two ends in the mechanism.")
            return
        along = ends[0], ends[1]
        for link, ram in self._rams.items():
            if set(ram.joints) == set(ends) and (barrel := self._body(link)):
                guides = (s.along for s in draft.sliders if s.joint == ram.joint)
                along = next((ends for ends in guides if barrel in draft.holding(*ends)), along)
        if radius := _value(item, "slideradius") * _UNIT:
            self._add_arc(pin, along, radius)
        else:
            draft.sliders.append(Slider(pin, along))
            draft.bounded.append(BoundedSlot(pin, (ends[0], ends[1])))

    def _add_arc(self, pin: str, along: tuple[str, str], radius: float) -> None:
        """A pin in a curved slot moves just as it would on a link from the arc's centre."""
        draft = self.draft
        point, start, end = (draft.joints[joint] for joint in (pin, *along))
        half, holders = abs(end - start) / 2, draft.holding(*along)
        if not holders or half < draft.rounding:
            self._note(f"The curved slot of {pin} is left out: its ends must be apart on one link.")
            return
        # The pin shows which way the arc bulges, unless it is at an end.
        bulge = ((point - start) * (end - start).conjugate()).imag / (2 * half)
        side = math.copysign(1, -bulge if abs(bulge) > draft.rounding else radius)
        rise = math.sqrt(max(abs(radius), half + 0.0009 * _UNIT) ** 2 - half**2)
        place = (start + end) / 2 + 1j * side * rise * (end - start) / (2 * half)
        centre = draft.joint_at(place, holders[0], f"{pin} centre")
        link = draft.add_body(f"{pin} radius", centre, pin)
        draft.bounded.append(BoundedSlot(pin, along if side > 0 else (along[1], along[0]), centre))
        self._note(
            f"The curved slot of {pin} is replaced by the link '{link}' from the arc's centre, "
            "which gives the same motion."
        )

    def _add_ratio(self, ratio: Element) -> None:
        wheels = [wheel for wheel in ratio.iterfind("link") if _id(wheel) in self._links][:3]
        links = [self._links[_id(wheel)] for wheel in wheels]
        kind = ratio.get("type", "gears").lower()
        names = " and ".join(f"'{_name(link)}'" for link in links) or "unknown links"
        what = f"The {'chain' if kind == 'chain' else 'mesh'} of {names}"
        rotors = [
            Rotor(ends[0], body)
            for link in links
            if (body := self._bodies.get(_id(link))) and (ends := self._ends(link, "connector"))
        ]
        sizes = [abs(_value(wheel, "size")) for wheel in wheels]
        if len(rotors) != 2 or len(sizes) != 2 or not all(sizes) or kind not in ("gears", "chain"):
            self._note(f"{what} is left out: it needs two wheels with sizes, as gears or a chain.")
        else:
            turns = sizes[0] / sizes[1] * (1 if kind == "chain" else -1)
            self.draft.add_mesh(rotors[0], rotors[1], turns, what)
