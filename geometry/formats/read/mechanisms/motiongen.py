"""Reads a `.motiongen` file that has only pins and rotary actuators.

MotionGen's source is closed. What is read here is what its saved files show, and no public one
has a slot, a cylinder or a linear actuator, so those are refused and not guessed at.
"""

import math
import re
from itertools import count, product
from string import ascii_uppercase

from geometry.base.text import listed
from geometry.base.units import RPM
from geometry.formats.linkage_json import MAX_JOINTS, MAX_LINKS
from geometry.formats.read.mechanisms.draft import Draft, RotaryInput, Rotor
from geometry.formats.read.mechanisms.json_object import JsonObject, bounded_json
from geometry.formats.read.mechanisms.values import Unreadable, leave_out
from geometry.formats.read.source import LENGTHS, Source, length_unit
from geometry.mechanism.body import GROUND
from geometry.mechanism.elements.driver import Driver

_KEYS = re.compile(r"name|version|mechanism|settings|motionsynthesis|geometry|shapes|images")
_UNCARRIED = {
    "motionSynthesis": "synthesis task",
    "geometry": "construction geometry",
    "shapes": "shapes",
    "images": "pictures",
}


def is_motiongen(head: str) -> bool:
    return bool(re.search(r'"name"\s*+:\s*+"motiongen"', head, re.IGNORECASE))


def read_motiongen(source: Source, text: str) -> Draft:
    content = JsonObject(bounded_json(source, text.encode()))
    mechanism = content.inner("mechanism")
    actuators = mechanism.objects("actuators", MAX_LINKS)
    _refuse_sliding(mechanism, actuators)
    draft = Draft(source, _unit(source, content.inner("settings")))
    names = _add_parts(draft, mechanism)
    for actuator in actuators:
        _add_motor(draft, actuator, names)
    if lost := [what for key, what in _UNCARRIED.items() if content.holds(key)]:
        source.note(f"Left out of the MotionGen file: its {listed(lost)}.")
    leave_out(source, "unknown key(s)", content.keys_beyond(_KEYS))
    return draft


def _refuse_sliding(mechanism: JsonObject, actuators: list[JsonObject]) -> None:
    unread = [key for key in ("slots", "cylinders") if mechanism.holds(key)]
    if any(actuator.text("type") != "rotary" for actuator in actuators):
        unread.append("linear actuators")
    if unread:
        raise Unreadable(
            f"it is a MotionGen file with {listed(unread)}, and only MotionGen's pins and rotary "
            "actuators are read. Delete the rest there, and draw them again here"
        )


def _unit(source: Source, settings: JsonObject) -> float:
    shown = settings.text("linearUnit", "").lower()
    shown = {"inch": "in", "inches": "in"}.get(shown, shown)
    if shown in LENGTHS:
        return length_unit(source, "names a unit only among its settings", shown)
    return length_unit(source)


def _add_parts(draft: Draft, mechanism: JsonObject) -> dict[str, str]:
    """Gives the joints' names by their ids. They are lettered in order."""
    letters = ("".join(word) for n in count(1) for word in product(ascii_uppercase, repeat=n))
    joints, names = mechanism.objects("joints", MAX_JOINTS), dict[str, str]()
    for joint in joints:
        if (key := joint.text("id")) in names:
            raise Unreadable("two of its joints have the same id")
        point = complex(joint.number("x"), joint.number("y")) * draft.unit
        names[key] = draft.add_joint(next(letters), point)
    for place, link in enumerate(mechanism.objects("links", MAX_LINKS), 1):
        body = GROUND if link.flag("isGround") else draft.add_body(f"L{place}")
        for key in link.texts("jointIds"):
            draft.attach(_known(names, key), body)
    shown = [names[joint.text("id")] for joint in joints if joint.flag("isShowCurve")]
    shown.reverse()  # all are shown at first, and the crank's pin is the dullest
    draft.tracers = sorted(shown, key=lambda name: len(draft.holding(name)))
    for joint in (joint for joint in joints if joint.flag("isWelded")):
        bodies = draft.holding(names[joint.text("id")])
        for body in bodies[1:]:
            draft.weld(bodies[0], body)
    draft.weld_rigid()
    return names


def _known(names: dict[str, str], key: str) -> str:
    if key not in names:
        raise Unreadable("a link or an actuator uses a joint that is not in the file")
    return names[key]


def _add_motor(draft: Draft, actuator: JsonObject, names: dict[str, str]) -> None:
    """It turns the arm to the joint `to` against the arm to the joint `from`."""
    pivot, base, tip = (_known(names, actuator.text(key)) for key in ("at", "from", "to"))
    note, rpm = draft.source.note, actuator.number("velocity", 0)
    arms = draft.holding(pivot, tip)
    if GROUND in arms:
        arms, rpm = draft.holding(pivot, base), -rpm
    if not arms or len(draft.holding(pivot)) < 2:
        note(f"The actuator at {pivot} is left out: it joins no two links.")
        return
    speed = rpm * RPM if abs(rpm) > 1e-3 else Driver.speed
    draft.add_motor(RotaryInput(Rotor(pivot, arms[0]), speed))
    note(f"MotionGen's speeds have no unit. The motor at {pivot} was given {speed / RPM:g} rpm.")
    low, high = actuator.number("min", 0), actuator.number("max", 360)
    if not math.isclose(high - low, 360):
        note(
            f"The limits of the motor at {pivot}, {low:g} to {high:g}, are left out, so it turns "
            "as far as the linkage allows."
        )
