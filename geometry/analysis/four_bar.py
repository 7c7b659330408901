"""Facts about a four-bar that follow from its lengths alone."""

import cmath
import math
from dataclasses import asdict, dataclass

from geometry.base.errors import NoSolutionError
from geometry.base.messages import Message, named
from geometry.base.units import LENGTH
from geometry.mechanism.body import GROUND
from geometry.mechanism.linkage import Linkage
from geometry.solver.dyads.closed_forms import close_dyad


@dataclass(frozen=True)
class FourBar:
    """The crank A0-A, the coupler A-B and the rocker B0-B, with A0 at the origin and B0 on +x."""

    crank: float
    coupler: float
    rocker: float
    frame: float

    def __post_init__(self) -> None:
        lengths = asdict(self)
        name = max(lengths, key=lambda link: lengths[link])
        others = sum(lengths.values()) - lengths[name]
        if lengths[name] >= others * (1 - 1e-6):
            raise NoSolutionError(
                Message(
                    "The four-bar cannot assemble: {} is {}, and the other three links together "
                    "reach only {}. Make {} {} or less, or lengthen another link.",
                    named(name),
                    LENGTH.amount(lengths[name]),
                    LENGTH.amount(others),
                    named(name),
                    LENGTH.at_most(others * 0.999),
                ),
                name,
            )

    @property
    def crank_range(self) -> tuple[float, float]:
        """The least and greatest crank angle between 0 and pi at which the loop closes."""

        def angle(diagonal: float) -> float:
            cosine = (self.crank**2 + self.frame**2 - diagonal**2) / (2 * self.crank * self.frame)
            return math.acos(max(-1.0, min(1.0, cosine)))

        return angle(self.coupler - self.rocker), angle(self.coupler + self.rocker)

    @property
    def start_angle(self) -> float:
        """Zero if the loop closes there and is not flat, else the middle of the crank's range."""
        closes = abs(self.crank - self.frame) > abs(self.coupler - self.rocker) + 1e-4 * self.frame
        return 0.0 if closes else sum(self.crank_range) / 2

    def joints(self, crank_angle: float, branch: int = 1) -> dict[str, complex]:
        """The four joints, with B to the left of the line from A to B0 if `branch` is +1."""
        a = cmath.rect(self.crank, crank_angle)
        b, _ = close_dyad(a, complex(self.frame), self.coupler, self.rocker, branch)
        return {"A0": 0j, "A": a, "B": complex(b), "B0": complex(self.frame)}


def grashof(linkage: Linkage) -> tuple[str, float] | None:
    """The class of a pinned four-bar as driven, and its margin. None for any other linkage.

    The margin is the two middle lengths less the shortest and the longest. Where it is positive,
    the shortest link turns fully.
    """
    pins = [name for name, bodies in linkage.bodies_at.items() if len(bodies) > 1]
    sides = {name: [j for j in body.points if j in pins] for name, body in linkage.bodies.items()}
    if len(pins) != 4 or len(sides) != 4 or linkage.slots or {*map(len, sides.values())} != {2}:
        return None
    lengths = {body: linkage.distance(*pair) for body, pair in sides.items()}
    shortest, second, third, longest = sorted(lengths, key=lambda body: lengths[body])
    margin = lengths[second] + lengths[third] - lengths[shortest] - lengths[longest]
    if abs(margin) < 1e-9 * linkage.size:
        return "change point", 0.0
    if margin < 0:
        return "triple rocker", margin
    if shortest == GROUND:
        return "double crank", margin
    if not {*sides[shortest]} & {*linkage.ground}:
        return "double rocker", margin
    driven = any(linkage.body_of(*driver.joints) == shortest for driver in linkage.drivers)
    return "crank-rocker" if driven else "rocker-crank", margin
