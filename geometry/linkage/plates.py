"""A moving linkage as solid parts: a plate for each link, a pin for each joint, and a base."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import combinations, product

import numpy as np

from geometry import colours
from geometry.arrays import Points, Track, direction
from geometry.linkage.kinetics import Inertia
from geometry.linkage.model import GROUND, Coupling, Linkage, Positions, Slider
from geometry.parts import Extrusion, Part, Role, planar_poses
from geometry.profiles import Path, Region, circle, flatten, rounded_hull

_PIN_DIAMETERS = (1.0, 1.2, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0)

Slots = Mapping[Slider, tuple[complex, complex]]
"""The two ends of each slider's travel, with its guide in the drawn position."""


def tiers(linkage: Linkage) -> dict[str, tuple[str, ...]]:
    """Everything that needs a level, from the bottom up, with the pins that pass through it."""
    found: dict[str, tuple[str, ...]] = {
        wheels_name(c): (c.first[0], c.second[0]) for c in linkage.couplings
    }
    for link, joints in linkage.links.items():
        found[link] = (
            *joints,
            *(s.joint for s in linkage.sliders if linkage.body_of(*s.along) == link),
        )
    found |= {f"actuator {d.pivot}-{d.joint}": d.joints for d in linkage.drivers if d.linear}
    return found | {
        f"spring {'-'.join(spring.joints)}": spring.joints for spring in linkage.springs
    }


def wheels_name(coupling: Coupling) -> str:
    return f"{'gears' if coupling.ratio < 0 else 'belt'} {coupling.first[0]}-{coupling.second[0]}"


@dataclass(frozen=True)
class Stack:
    """The sizes of plates and pins, and the level of each of the `tiers`, above z = 0."""

    pin: float
    """The pins' diameter, which every other size follows."""
    levels: Mapping[str, int]

    @classmethod
    def suiting(
        cls, linkage: Linkage, levels: Mapping[str, int] | None = None, pin: float | None = None
    ) -> "Stack":
        """Stock sizes in proportion to a linkage. By default each link has a level of its own."""
        spans = (
            max(linkage.distance(*pair) for pair in combinations(joints, 2))
            for joints in linkage.links.values()
        )
        lengths = [span for span in spans if span > 1e-3 * linkage.size] or [
            max(linkage.size, 0.05)
        ]
        wanted = min(float(np.median(lengths)) / 15, min(lengths) / 5)
        decade = 10.0 ** np.floor(np.log10(wanted) + 1e-9)
        stock = (
            max(size for size in _PIN_DIAMETERS if size * decade <= wanted * (1 + 1e-6)) * decade
        )
        return cls(
            pin or float(stock), levels or {name: n for n, name in enumerate(tiers(linkage))}
        )

    @property
    def margin(self) -> float:
        """From a hole's centre to the plate's edge."""
        return 1.2 * self.pin

    @property
    def gap(self) -> float:
        return 0.2 * self.pin

    @property
    def thickness(self) -> float:
        return 0.8 * self.pin

    def span(self, level: int) -> tuple[float, float]:
        """The bottom and top of a level."""
        bottom = level * self.pin + self.gap
        return bottom, bottom + self.thickness

    def base_span(self, floor: int) -> tuple[float, float]:
        """The bottom and top of a base that lies under level `floor`."""
        top = self.span(floor)[0] - self.gap
        return top - 1.2 * self.pin, top

    def levels_at(self, linkage: Linkage) -> dict[str, list[int]]:
        """The levels that each joint's pin passes through."""
        found: dict[str, list[int]] = {name: [] for name in linkage.joints}
        for tier, joints in tiers(linkage).items():
            for name in joints:
                found[name].append(self.levels[tier])
        return found


def link_colours(linkage: Linkage) -> dict[str, str]:
    return {link: colours.SERIES[n % len(colours.SERIES)] for n, link in enumerate(linkage.links)}


def shared_pins(linkage: Linkage) -> list[list[str]]:
    """The joints in groups that need one pin: those that coincide on one link, or on the ground."""
    groups: dict[str, list[str]] = {}
    for name in linkage.joints:
        mates = (other for body in linkage.bodies_at[name] for other in linkage.bodies[body])
        twin = next(
            (other for other in mates if other in groups and not linkage.apart(name, other)), name
        )
        groups.setdefault(twin, []).append(name)
    return list(groups.values())


def crowded_holes(linkage: Linkage, stack: Stack) -> list[tuple[str, str]]:
    """The pairs of joints whose holes would run into each other."""
    return [
        (a, b)
        for joints in linkage.bodies.values()
        for a, b in combinations(joints, 2)
        if linkage.distance(a, b) < 1.05 * stack.pin and linkage.apart(a, b)
    ]


def slots(linkage: Linkage, positions: Positions) -> Slots:
    found = {}
    for slider in linkage.sliders:
        if linkage.apart(*slider.along):
            joint, start, end = (positions[name] for name in slider.joints)
            shares = ((joint - start) / (end - start)).real
            a, b = (linkage.joints[name] for name in slider.along)
            found[slider] = a + (b - a) * float(shares.min()), a + (b - a) * float(shares.max())
    return found


def line_motion(start: Points, end: Points) -> tuple[Points, Points]:
    """The turn and shift that put the origin at `start` and +x towards `end`."""
    arm = end - start + 1e-150
    return arm / np.abs(arm), start


def plate_region(linkage: Linkage, link: str, stack: Stack, cut: Slots) -> Region:
    """A link's plate, with its first joint at the origin and its farthest on +x."""
    first, far = (linkage.joints[name] for name in linkage.axis(link))
    openings = [[linkage.joints[name]] for name in linkage.links[link]]
    openings += [
        list(ends) for slider, ends in cut.items() if linkage.body_of(*slider.along) == link
    ]
    openings = [
        [(point - first) / direction(far - first) for point in opening] for opening in openings
    ]
    outer = rounded_hull((point for opening in openings for point in opening), stack.margin)
    return Region(outer, _holes(openings, stack.pin))


def plate_inertia(linkage: Linkage, link: str, stack: Stack, cut: Slots, density: float) -> Inertia:
    """By Green's theorem round the outline and the holes."""
    area, first, second = 0.0, 0j, 0.0
    for index, path in enumerate(plate_region(linkage, link, stack, cut).paths):
        ring = flatten(path, 0.01)
        a, b = ring[:-1], ring[1:]
        cross = (a.conj() * b).imag * (-1 if index else 1)
        area += cross.sum() / 2
        first += complex(cross @ (a + b)) / 6
        second += cross @ (np.abs(a) ** 2 + np.abs(b) ** 2 + (a.conj() * b).real) / 12
    start, far = (linkage.joints[name] for name in linkage.axis(link))
    sheet, centre = density * stack.thickness, complex(first / area)
    moment = sheet * (second - area * abs(centre) ** 2)
    return Inertia(float(sheet * area), start + centre * direction(far - start), float(moment))


def plates(linkage: Linkage, positions: Positions, stack: Stack, cut: Slots) -> list[Part]:
    parts = []
    for link, colour in link_colours(linkage).items():
        solid = Extrusion(plate_region(linkage, link, stack, cut), *stack.span(stack.levels[link]))
        motion = line_motion(*(positions[name] for name in linkage.axis(link)))
        parts.append(Part(link, solid, colour, planar_poses(*motion)))
    return parts


def pins(linkage: Linkage, positions: Positions, stack: Stack, floor: int = 0) -> list[Part]:
    """A pin through the links at each joint. Those of the base start in it, under `floor`."""
    parts, through = [], stack.levels_at(linkage)
    railed = {
        slider.joint for slider in linkage.sliders if linkage.body_of(*slider.along) == GROUND
    }
    for group in shared_pins(linkage):
        name, levels = group[0], [level for joint in group for level in through[joint]]
        if not levels:
            continue
        grounded = name in linkage.ground
        bottom = (
            stack.base_span(floor)[0] if grounded or name in railed else stack.span(min(levels))[0]
        )
        top = stack.span(max(levels))[1] + stack.gap / 2
        colour = colours.RED if linkage.tracer in group else colours.STEEL
        track = linkage.joints[name] if grounded else positions[name]
        parts.append(pin(f"pin {name}", track, stack.pin, bottom, top, colour))
    return parts


def pin(
    name: str, track: Track, diameter: float, bottom: float, top: float, colour: str = colours.STEEL
) -> Part:
    solid = Extrusion(Region(circle(0, diameter / 2)), bottom, top)
    return Part(name, solid, colour, planar_poses(1, track), role=Role.PIN)


def base(openings: Iterable[list[complex]], stack: Stack, floor: int = 0) -> Part:
    """The plate under level `floor`, with a hole or a slot through each list of points."""
    openings = list(openings)
    centres = [point for opening in openings for point in opening]
    reach = 1.8 * stack.pin

    def box(along: complex) -> list[complex]:
        local = np.array(centres) / along
        xs, ys = ((part.min() - reach, part.max() + reach) for part in (local.real, local.imag))
        return [complex(x, y) for x, y in product(xs, ys)]

    def area(along: complex) -> float:
        diagonal = box(along)[-1] - box(along)[0]
        return diagonal.real * diagonal.imag

    along = min((direction(max((c - centres[0] for c in centres), key=abs)), 1 + 0j), key=area)
    outer = rounded_hull((corner * along for corner in box(along)), stack.margin)
    region = Region(outer, _holes(openings, stack.pin))
    return Part("base", Extrusion(region, *stack.base_span(floor)), colours.SLATE)


def _holes(openings: list[list[complex]], diameter: float) -> tuple[Path, ...]:
    """A hole or a slot round each list of points. Those that would overlap become one."""
    clusters: list[list[complex]] = []
    for opening in openings:
        while near := [c for c in clusters if _gap(c, opening) < 1.05 * diameter]:
            clusters = [c for c in clusters if c not in near]
            opening = [*(point for cluster in near for point in cluster), *opening]
        clusters.append(opening)
    return tuple(rounded_hull(cluster, diameter / 2) for cluster in clusters)


def _gap(first: list[complex], second: list[complex]) -> float:
    """Between two convex hulls."""
    if len(first) == len(second) == 1:
        return abs(first[0] - second[0])
    import shapely

    a, b = (
        shapely.MultiPoint([(p.real, p.imag) for p in points]).convex_hull
        for points in (first, second)
    )
    return float(a.distance(b))
