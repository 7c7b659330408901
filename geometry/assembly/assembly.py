"""A linkage as parts that can be made: their sizes, their layers and their masses."""

from dataclasses import dataclass
from functools import cached_property

from geometry.analysis.extremes import excursions
from geometry.analysis.measures import Measure
from geometry.assembly.layout import Clash, Layout, Remedy, Stacker
from geometry.assembly.members import Slots, slots
from geometry.assembly.plates import plate_inertia, plate_region
from geometry.assembly.stack import Stack
from geometry.base.arrays import Points
from geometry.base.units import NUMBER
from geometry.mechanism.body import MassProperties
from geometry.mechanism.elements.element import Slot
from geometry.mechanism.linkage import Linkage
from geometry.mechanism.skeleton import Positions
from geometry.shapes.mass_properties import Inertia
from geometry.shapes.profiles import Region
from geometry.solver.circuit import Circuit
from geometry.solver.programs import Cycle


def _slide(slot: Slot) -> Measure:
    return Measure(f"{slot.joint}.slide", NUMBER, lambda motion: slot.shares(motion.points))


@dataclass(frozen=True, eq=False)
class Assembly:
    """It follows from the geometric path alone, so it is the same at any speed or frame count."""

    linkage: Linkage
    path: Positions
    """The joints at equal steps through the whole motion."""
    stack: Stack
    remedy: Remedy | None = Remedy.NONE
    """None leaves the stacking unchecked."""
    repeats: bool = True
    circuit: Circuit | None = None
    """Gives the path between its steps, for the traces and the ends of the slots."""

    @cached_property
    def slots(self) -> Slots:
        if self.circuit and self.linkage.slots:
            slides = list(map(_slide, self.linkage.slots))
            phases = excursions(Cycle(self.circuit, duration=1), slides).parameters
            return slots(self.linkage, self.circuit.at(phases.ravel()))
        return slots(self.linkage, self.path)

    @cached_property
    def stacker(self) -> Stacker:
        return Stacker(self.linkage, self.path, self.stack, self.slots, repeats=self.repeats)

    @cached_property
    def layout(self) -> Layout:
        return self.stacker.layout(self.remedy) if self.remedy else Layout.unchecked(self.linkage)

    @cached_property
    def collisions(self) -> list[tuple[Clash, str]]:
        """Each with the name of the part, or the tier of parts, that its pin meets."""
        blocked = [(clash, clash.other) for clash in self.layout.blocked]
        return blocked + [(clash, f"pin {clash.other}") for clash in self.layout.crowded]

    def plate(self, link: str) -> Region:
        return plate_region(self.linkage, link, self.stack, self.slots, self.layout.hubs)

    def trace(self, joint: str) -> Points:
        return self.circuit.trace(joint) if self.circuit else self.path[joint]

    def inertias(self, density: float) -> dict[str, Inertia]:
        """Each link's, from its plate where nothing is typed. A typed mass keeps that shape."""
        linkage, found = self.linkage, {}
        for link in linkage.links:
            plate = plate_inertia(linkage, link, self.plate(link), self.stack.thickness)
            body = linkage.bodies[link]
            entry, centre = body.mass or MassProperties(), body.centre
            mass = plate.mass * density if entry.mass is None else entry.mass
            moment = plate.moment * mass / plate.mass if entry.inertia is None else entry.inertia
            found[link] = Inertia(mass, plate.centre if centre is None else centre, moment)
        return found
