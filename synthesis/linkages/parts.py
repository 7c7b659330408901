"""The inputs that turn any planar linkage into parts, and what a Design then says of them."""

import math
from collections.abc import Iterator
from dataclasses import replace
from enum import StrEnum
from typing import Annotated

from geometry.assembly.assembly import Assembly
from geometry.assembly.layout import Clash, Remedy
from geometry.assembly.members import nearest_pins
from geometry.assembly.stack import Stack, suiting_pin
from geometry.base.errors import InputError
from geometry.base.fields import Choice, Number, Whole
from geometry.base.messages import Message
from geometry.base.units import LENGTH, TIME
from geometry.mechanism.linkage import Linkage
from geometry.mechanism.skeleton import Positions
from geometry.solver.circuit import Circuit
from synthesis.core.design import Design, Figure
from synthesis.core.inputs import Inputs

REMEDY = Choice("Collision remedy", "What to do if no stacking is clear.", Remedy, in_task=False)
_CURES = {
    Remedy.SPLIT: "carries a fixed pivot from a cover plate, so that no shaft crosses that layer",
    Remedy.BEND: "bends the link round the pin's path",
    Remedy.BOTH: "hangs a pivot from a cover plate and bends a link",
}


class Tolerances(StrEnum):
    IGNORE = "ignore"
    STUDY = "study"


def _size(label: str, help: str, low: float = 1e-5, section: str = "") -> Number:
    return Number(label, help, LENGTH, low, 100.0, auto=True, section=section, in_task=False)


class PartInputs(Inputs):
    """A tool that makes a planar linkage derives its inputs from these."""

    pin_diameter: Annotated[
        float | None,
        _size("Pin diameter", "Auto is a round size that suits the links.", section="Parts"),
    ] = None
    pin_clearance: Annotated[
        float | None,
        _size("Fit (clearance)", "A hole less its pin. Auto is 2 %; printed parts want more.", 0),
    ] = None
    plate_width: Annotated[float | None, _size("Plate width", "Auto is 2.4 pins.")] = None
    plate_thickness: Annotated[
        float | None, _size("Plate thickness", "The base's too. Auto is about 0.8 pins.")
    ] = None
    layer_gap: Annotated[
        float | None, _size("Layer gap", "The thinnest spacer. Auto is about 0.2 pins.")
    ] = None
    remedy: Annotated[Remedy, REMEDY] = Remedy.NONE
    tolerances: Annotated[
        Tolerances,
        Choice(
            "Tolerances",
            "Whether to simulate many builds with errors, and with the pins' clearance.",
            Tolerances,
            in_task=False,
        ),
    ] = Tolerances.IGNORE
    length_tolerance: Annotated[
        float,
        Number(
            "Length tolerance",
            "How far either way each hole may be off, within its plate or the base.",
            LENGTH,
            0,
            0.1,
            when=Tolerances.STUDY,
            in_task=False,
        ),
    ] = 1e-4
    builds: Annotated[
        int,
        Whole("Builds", "How many to simulate.", 10, 100_000, when=Tolerances.STUDY, in_task=False),
    ] = 200

    def assembled(self, circuit: Circuit, most_pin: float = math.inf) -> Assembly:
        found = self.assembled_along(
            circuit.linkage, circuit.path, most_pin=most_pin, repeats=circuit.repeats
        )
        return replace(found, circuit=circuit)

    def assembled_along(
        self,
        linkage: Linkage,
        path: Positions,
        *,
        most_pin: float = math.inf,
        repeats: bool = True,
    ) -> Assembly:
        """Of a linkage that stands still, or that does not run round its circuit."""
        most_pin = min(most_pin, (self.plate_width or math.inf) / 2.4)
        pin = self.pin_diameter or suiting_pin(linkage, nearest_pins(linkage, path), most_pin)
        sizes = self.plate_width, self.plate_thickness, self.pin_clearance, self.layer_gap
        stack = Stack.around(pin, *sizes)
        if stack.width < 1.2 * stack.hole * (1 - 1e-9):
            raise InputError.of(
                ("plate_width", "pin_diameter"),
                Message(
                    "it leaves too little round a hole of {}. Make it {} or more.",
                    LENGTH.amount(stack.hole),
                    LENGTH.at_least(1.2 * stack.hole),
                ),
            )
        return Assembly(linkage, path, stack, self.remedy, repeats)


def with_parts(design: Design, inputs: PartInputs, assembly: Assembly) -> Design:
    """The design, with its layers, the sizes that auto chose, and a warning of each collision."""
    stack, layout = assembly.stack, assembly.layout
    figures = {**design.figures, "layers": Figure("Layers of plates", layout.layers)}
    chosen = {
        "pin_diameter": stack.pin,
        "pin_clearance": stack.clearance,
        "plate_width": stack.width,
        "plate_thickness": stack.thickness,
        "layer_gap": stack.gap,
    }
    duration = design.scene.duration
    stacking = {
        "layers": dict(layout.levels),
        "fewest": layout.fewest,
        "bent": list(layout.hubs),
        "split": list(layout.hung),
        "collisions": [
            {"parts": [f"pin {clash.pin}", other], "time": round(clash.phase * duration, 9)}
            for clash, other in assembly.collisions
        ],
    }
    design = replace(
        design,
        figures=figures,
        warnings=(*design.warnings, *_warnings(assembly, duration)),
        chosen={**design.chosen, **chosen},
        details={**design.details, "stacking": stacking},
    )
    if inputs.tolerances is Tolerances.IGNORE:
        return design
    from synthesis.linkages.tolerance_study import with_tolerances

    return with_tolerances(design, assembly, inputs.length_tolerance, inputs.builds)


def _warnings(assembly: Assembly, duration: float) -> Iterator[str]:
    def moment(clash: Clash) -> str:
        return TIME.show(clash.phase * duration, digits=3)

    layout = assembly.layout
    if layout.blocked:
        hits = [f"pin {c.pin} hits '{c.other}' at {moment(c)}" for c in layout.blocked]
        more = f", and {len(hits) - 2} more" if len(hits) > 2 else ""
        cure = None if layout.crowded else assembly.stacker.cure()  # none parts two pins
        advice = (
            f"The remedy '{cure}' clears it: that {_CURES[cure]}."
            if cure
            else Message("No remedy clears it; try a smaller {pin_diameter} and {plate_width}.")
        )
        verdict = "No stacking is clear" if layout.conclusive else "No clear stacking was found"
        yield Message("{}: {}{} (in red). {}", verdict, "; ".join(hits[:2]), more, advice)
    if not layout.fewest:
        better = "fewer layers or fewer collisions" if layout.blocked else "fewer layers"
        yield (
            f"There are too many ways to stack {len(layout.levels)} parts to try them all, so this "
            f"is a plainer stacking, in {layout.layers} layers. One with {better} may exist."
        )
    for clash in layout.crowded[:2]:
        yield Message(
            "Pins {} and {} run into each other at {} (in red), so their holes are one slot. "
            "Move them apart, or use a smaller {pin_diameter}.",
            clash.pin,
            clash.other,
            moment(clash),
        )
