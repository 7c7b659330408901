"""Turns another tool's result into a drawing, and says what a drawing cannot hold."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from geometry.assembly.assembly import Assembly
from geometry.assembly.scene_builder import linkage_scene
from geometry.base.fields import Choice
from geometry.base.units import UnitSystem
from geometry.mechanism.body import MassProperties
from geometry.mechanism.elements.driver import Driver
from geometry.mechanism.elements.lock import Held, Lock
from geometry.mechanism.linkage import Linkage
from geometry.scene.parts import Role
from geometry.scene.scene import FRAMES
from geometry.solver.circuit import Circuit
from geometry.solver.programs import cycle_time
from synthesis.core.design import Design
from synthesis.linkages.parts import PartInputs

_IN_THE_DRAWING = {
    *("cycle_time", "seed", "candidate", "angle_weight"),
    *("crank", "coupler", "rocker", "frame", "arm", "rod_ratio", "dyad_arm", "dyad_link"),
    *("point_distance", "point_angle", "input_start"),
    *("crank_pivot", "rocker_pivot", "frame_angle"),
    *("load_inertia", "flywheel_inertia", "period", "stroke_time"),
}
"""Inputs that the drawing holds in its own way, or that only steered a search. So do all choices.

Any other input is listed as left behind, which is safe for one that is added later.
"""
_PIVOTS = {"crank_pivot": "A0", "rocker_pivot": "B0"}


@dataclass(frozen=True)
class Conversion:
    given: dict[str, object]
    """The inputs of the linkage tool."""
    notes: list[str]
    """What is left behind or assumed, in sentences."""


def as_drawing(design: Design, linkage: Linkage, system: UnitSystem) -> Conversion:
    """A design's linkage, with its cycle time, traces, inertias, fixed pivots and parts."""
    circuit = Circuit(linkage)
    ratio = cycle_time(circuit) / design.scene.duration
    traced = [trace.name for trace in design.scene.traces if trace.name in linkage.joints]
    drivers = (replace(driver, speed=driver.speed * ratio) for driver in linkage.drivers)
    drawing = linkage.with_all(Driver, drivers).plus(*_fixed_pivots(design, linkage))
    drawing = replace(drawing, tracers=tuple(dict.fromkeys((*linkage.tracers, *traced))))
    drawing = drawing.with_masses(dict(_flywheels(design)))
    parts = design.inputs if isinstance(design.inputs, PartInputs) else PartInputs()
    assembly = parts.assembled_along(drawing, circuit.frames(FRAMES))
    given: dict[str, object] = {"linkage": drawing}
    for name, field in PartInputs.fields().items():
        if parts.uses(name):
            given[name] = field.dump(getattr(parts, name), exact=True)
    # A tool may have chosen a smaller pin than auto would, and the other sizes follow the pin.
    if (pin := design.chosen.get("pin_diameter", assembly.stack.pin)) != assembly.stack.pin:
        given["pin_diameter"] = PartInputs.fields()["pin_diameter"].dump(pin, exact=True)
    return Conversion(given, list(_notes(design, assembly, system)))


def _flywheels(design: Design) -> Iterator[tuple[str, MassProperties]]:
    """An inertia drive's two wheels, each balanced on its arm's pivot. Gears reduce the load's."""
    values = {**dict(design.inputs), **{name: f.value for name, f in design.figures.items()}}
    if "flywheel_inertia" in values:
        load = values["load_inertia"] / values.get("gear_ratio", 1.0) ** 2
        yield "load arm", MassProperties(inertia=load, centre=0j)
        yield "flywheel arm", MassProperties(inertia=values["flywheel_inertia"], centre=0j)


def _fixed_pivots(design: Design, linkage: Linkage) -> Iterator[Lock]:
    values = {name: value for name, value in design.inputs if design.inputs.uses(name)}
    for name, joint in _PIVOTS.items():
        if values.get(name) is not None and joint in linkage.ground:
            yield from (Lock(held, (joint,)) for held in (Held.X, Held.Y))
    if values.get("frame_angle") is not None and {*_PIVOTS.values()} <= {*linkage.ground}:
        yield Lock(Held.ANGLE, tuple(_PIVOTS.values()))


def _notes(design: Design, assembly: Assembly, system: UnitSystem) -> Iterator[str]:
    inputs = design.inputs
    left = [
        f"{field.label} ({field.text(getattr(inputs, name), system)})"
        for name, field in inputs.typed_fields().items()
        if name not in _IN_THE_DRAWING
        and name not in PartInputs.fields()
        and not isinstance(field, Choice)
        and inputs.uses(name)
        and getattr(inputs, name) not in (None, 0, ())
    ]
    if left:
        yield f"Inputs that the drawing neither holds nor checks: {', '.join(left)}."
    own = {part.name for part in linkage_scene(assembly, assembly.path, 1.0).parts}
    added = [p.name for p in design.scene.parts if p.name not in own and p.role is not Role.SPACER]
    if added:
        more = f" and {len(added) - 8} more" if len(added) > 9 else ""
        yield f"Parts that it lacks: {', '.join(added[:8] if more else added)}{more}."
    if assembly.linkage.masses:
        yield (
            "The motion differs: a motor now swings the load arm as a cosine, in the same cycle "
            "time, and the flywheel no longer coasts. Both inertias are on their arms."
        )
    others = ", and the other candidates," if len(design.candidates) > 1 else ""
    yield (
        f"This tool's own figures and plots{others} stay in '{design.name}'. The drawing's forces "
        "assume steel plates under gravity."
    )
