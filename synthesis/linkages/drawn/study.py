"""Which measures are taken of a drawn linkage."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

import numpy as np

from geometry.analysis import measures
from geometry.analysis.measures import Measure
from geometry.mechanism.attributes import Pair
from geometry.mechanism.body import GROUND
from geometry.mechanism.linkage import Linkage
from geometry.solver.programs import Cycle

MOST_FRAMES = 100_000
_MOST_SAMPLES = 2_000_000
"""Of joints times frames."""


def most_frames(linkage: Linkage) -> int:
    return min(_MOST_SAMPLES // len(linkage.joints), MOST_FRAMES)


def driver_names(linkage: Linkage) -> list[str]:
    """A driver that shares its pivot goes by both its joints."""
    pivots = [driver.pivot for driver in linkage.drivers]
    return ["-".join(d.joints) if pivots.count(d.pivot) > 1 else d.name for d in linkage.drivers]


@dataclass(frozen=True, eq=False)
class Study:
    motion: Cycle
    """In the scene's frames."""
    watch: str | None

    @property
    def linkage(self) -> Linkage:
        return self.motion.linkage

    @cached_property
    def watched(self) -> str:
        """What was asked for if it is there, and else a tracer, a pad or the last to follow."""
        linkage, circuit = self.linkage, self.motion.circuit
        if self.watch and (self.watch in linkage.joints or self.watch in linkage.links):
            return self.watch
        last = circuit.dyads[-1].joint if circuit.dyads else circuit.system.moving[-1]
        return linkage.tracer or (linkage.contact.joints[0] if linkage.contact else last)

    @cached_property
    def efforts(self) -> list[Measure]:
        """A column goes by its driver's pivot, unless an earlier one does."""
        found, reactions = list[Measure](), measures.reactions(self.linkage)
        for driver, own in zip(self.linkage.drivers, reactions, strict=False):
            longer = "-".join(driver.joints) + own.name.removeprefix(driver.pivot)
            found.append(replace(own, name=longer) if own.name in (e.name for e in found) else own)
        return found

    @cached_property
    def joint_forces(self) -> dict[str, Measure]:
        """At each joint that has a pin, the force on the body that bears most."""
        forces, found = self.motion.resolved.reactions.pin_forces, {}
        for joint, bodies in self.linkage.bodies_at.items():
            if holes := [(joint, body) for body in bodies if body != GROUND]:
                most = max(holes, key=lambda hole: np.abs(forces[hole]).max().round(9))
                found[joint] = measures.pin_force(*most)
        # An actuator that pushes a lone slider has no link at all.
        return found or {joint: measures.pin_force(joint, GROUND) for joint in self.linkage.ground}

    @cached_property
    def centres(self) -> dict[Pair, Measure]:
        """Those that are not pins: of each link on the ground, and in a four-bar all."""
        linkage = self.linkage
        pairs = [(link, GROUND) for link in linkage.links]
        if len(linkage.links) <= 3:
            pairs += combinations(linkage.links, 2)
        held = {name: set(body.points) for name, body in linkage.bodies.items()}
        unpinned = [(a, b) for a, b in pairs if held[a].isdisjoint(held[b])]
        return {pair: measures.instant_centre(*pair) for pair in unpinned}
