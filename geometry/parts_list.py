"""The parts list: identical parts as one item, with the sizes that buy or make it."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from geometry.arrays import Floats, in_space
from geometry.parts import Body, Extrusion, Part, Role, Solid
from geometry.profiles import Arc, Path, Polyline, flatten
from geometry.spatial import transformed
from geometry.units import INCH, LENGTH, Quantity, System, Unit, plain
from geometry.volume import FINE, volume

PART_VOLUME = Quantity("volume", "m^3", Unit("cm^3", 1e-6), Unit("in^3", INCH**3))
_ALIKE = 1e-6
"""Parts are the same if they differ by no more than this share of their size."""


@dataclass(frozen=True)
class Sizes:
    """In metres. A size that does not apply to the shape is None."""

    length: float | None = None
    width: float | None = None
    thickness: float | None = None
    diameter: float | None = None
    bore: float | None = None
    holes: tuple[float, ...] = ()
    """The diameter of each round hole but the bore."""
    centres: float | None = None
    """Between the holes, if there are just two."""
    cutouts: int = 0
    """Slots, and other openings that are not round."""


@dataclass(frozen=True, eq=False)
class Item:
    """One line of the list. A part that deforms is measured in the first frame."""

    number: int
    parts: tuple[Part, ...]

    @property
    def role(self) -> Role:
        return self.parts[0].role

    @property
    def quantity(self) -> int:
        return len(self.parts)

    @cached_property
    def name(self) -> str:
        """Such as "pin A, B", or "ballast 1 to 12"."""
        names = list(dict.fromkeys(part.name for part in self.parts))
        stem = f"{names[0].partition(' ')[0]} "
        if len(names) == 1 or not all(name.startswith(stem) for name in names):
            return ", ".join(names)
        ends = [name.removeprefix(stem) for name in names]
        if len(ends) > 3 and re.fullmatch(r"[0-9]{1,6}", ends[0]):
            run = range(int(ends[0]), int(ends[0]) + len(ends))
            if ends == list(map(str, run)):
                return f"{stem}{ends[0]} to {ends[-1]}"
        return stem + ", ".join(ends)

    @cached_property
    def kind(self) -> str:
        if self.role is not Role.MADE:
            return self.role.value
        if self.parts[0].deforms:
            return "flexible"
        if self.sizes.diameter is not None and self.sizes.length is not None:
            return "turned"
        return "plate" if len(self.parts[0].body()) == 1 else "built up"

    @cached_property
    def sizes(self) -> Sizes:
        body = self.parts[0].body()
        return _sizes(body[0], self.role) if len(body) == 1 else _overall(body)

    @cached_property
    def volume(self) -> float:
        """That of one part."""
        return volume(self.parts[0].body())

    def size(self, system: System = System.METRIC) -> str:
        """Such as "52 × 12 × 3 mm, 2 holes Ø4, 40 apart"."""
        sizes = self.sizes
        sides = (sizes.length, sizes.width, sizes.thickness)
        outline = [f"Ø{_figure(sizes.diameter, system)}"] if sizes.diameter else []
        outline += [_figure(side, system) for side in sides if side is not None]
        words = [LENGTH.unit(system).attach(" × ".join(outline))]
        if len(self.parts[0].body()) > 1:
            words[0] += " overall"
        if sizes.bore:
            words.append(f"bore Ø{_figure(sizes.bore, system)}")
        return ", ".join(filter(None, [*words, self.openings(system)]))

    def openings(self, system: System = System.METRIC) -> str:
        """The holes and cut-outs, in words."""
        sizes = self.sizes
        holes = Counter(_figure(hole, system) for hole in sorted(sizes.holes))
        words = [f"{_counted(count, 'hole')} Ø{hole}" for hole, count in holes.items()]
        if sizes.centres:
            words.append(f"{_figure(sizes.centres, system)} apart")
        return ", ".join(words + [_counted(sizes.cutouts, "cut-out")] * bool(sizes.cutouts))


def parts_list(parts: Iterable[Part]) -> list[Item]:
    """Made parts come first. Two are identical if one can be turned or flipped onto the other."""
    groups: list[tuple[Floats, list[Part]]] = []
    real = (part for part in parts if not part.illustrative)
    for part in sorted(real, key=lambda part: list(Role).index(part.role)):
        mark = _fingerprint(part.body())
        for known, members in groups:
            first = members[0]
            if (
                first.role is part.role
                and not (first.deforms or part.deforms)
                and known.shape == mark.shape
                and np.abs(known - mark).max() <= _ALIKE * mark[-1]
            ):
                members.append(part)
                break
        else:
            groups.append((mark, [part]))
    return [Item(n, tuple(members)) for n, (_, members) in enumerate(groups, 1)]


def _figure(length: float, system: System) -> str:
    """To 0.01 mm or 0.001 in, but never to fewer than three digits."""
    value = length / LENGTH.unit(system).size
    whole = math.floor(math.log10(value)) + 1 if value > 0 else 1
    return plain(value, max(3, whole + (3 if system is System.INCH else 2)))


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def _circle(path: Path) -> Arc | None:
    only = path[0]
    return only if len(path) == 1 and isinstance(only, Arc) and only.is_circle else None


def _sizes(solid: Solid, role: Role) -> Sizes:
    outline = flatten(solid.region.outer, FINE)
    if not isinstance(solid, Extrusion):
        inner, outer = 2 * float(outline.imag.min()), 2 * float(outline.imag.max())
        bore = inner if inner > _ALIKE * outer else None
        return Sizes(float(np.ptp(outline.real)), diameter=outer, bore=bore)
    height, rim = abs(solid.top - solid.bottom), _circle(solid.region.outer)
    holes = [hole for path in solid.region.holes if (hole := _circle(path))]
    cutouts, bore = len(solid.region.holes) - len(holes), None
    length: float | None
    if rim:
        for hole in [h for h in holes if abs(h.centre - rim.centre) <= _ALIKE * rim.radius]:
            bore = 2 * hole.radius
            holes.remove(hole)
        is_rod = role in (Role.PIN, Role.SPACER) or height > rim.radius
        length, width, thickness = (height, None, None) if is_rod else (None, None, height)
    else:
        (length, width), thickness = _blank(in_space(outline)[:, :2]), height
    return Sizes(
        length,
        width,
        thickness,
        2 * rim.radius if rim else None,
        bore,
        tuple(2 * hole.radius for hole in holes),
        abs(holes[0].centre - holes[1].centre) if len(holes) == 2 else None,
        cutouts,
    )


def _blank(points: Floats) -> tuple[float, float]:
    """The sides of the smallest rectangle that holds some points, the longer first."""
    corners = shapely.get_coordinates(shapely.oriented_envelope(shapely.LineString(points)))
    sides = np.hypot(*np.diff(corners[:3], axis=0).T)
    return float(sides.max()), float(sides.min())


def _overall(body: Body) -> Sizes:
    """The box about a body of several solids, whose thickness lies along the first one's z."""
    into_first, points = np.linalg.inv(body[0].placement), []
    for solid in body:
        outline = flatten(solid.region.outer, FINE)
        if isinstance(solid, Extrusion):
            own = np.vstack([in_space(outline, z) for z in (solid.bottom, solid.top)])
        else:
            hull = flatten(solid.region.outer)
            around = np.outer(np.exp(1j * math.tau * np.arange(360) / 360), hull.imag).ravel()
            own = np.column_stack([np.tile(hull.real, 360), around.real, around.imag])
        points.append(transformed(into_first @ solid.placement, own))
    cloud = np.vstack(points)
    return Sizes(*_blank(cloud[:, :2]), float(np.ptp(cloud[:, 2])))


def _fingerprint(body: Body) -> Floats:
    """Lengths that fix a body's shape, and that no rigid motion changes."""
    marks = np.vstack([_landmarks(solid) for solid in body])
    points, radii = marks[:, :3] - marks[:, :3].mean(axis=0), marks[:, 3]
    reach = np.linalg.norm(points, axis=1)
    size = float(reach.max() + radii.max()) or 1.0
    # Each landmark's mean distance from the others tells of its place among them.
    apart = np.array([np.linalg.norm(points - point, axis=1).mean() for point in points])
    # A mirror image has the same distances, but these three vectors have the other hand.
    weights = np.array([reach, apart**2 / size, radii + reach**3 / size**2]) / size
    hand = size * np.linalg.det(weights @ points / size)
    lengths: Sequence[Floats] = (radii, reach, apart, apart + math.pi * radii)
    return np.concatenate([*map(np.sort, lengths), [hand, size]])


def _landmarks(solid: Solid) -> Floats:
    """Rows of x, y, z and a radius: corners, and the middles of arcs and circles."""
    found: list[tuple[complex, float]] = []
    for segment in (segment for path in solid.region.paths for segment in path):
        if not isinstance(segment, Arc):
            knots = segment.vertices if isinstance(segment, Polyline) else segment.controls
            found += [(point, 0.0) for point in (*knots[:-1], *(knots[:-1] + knots[1:]) / 2)]
        elif segment.is_circle:
            found.append((segment.centre, segment.radius))
        else:
            found += [(segment.start, 0.0), (segment.point(0.5), segment.radius)]
    points, radii = np.array([p for p, _ in found], complex), np.array([r for _, r in found])
    if isinstance(solid, Extrusion):
        own = np.vstack([in_space(points, z) for z in (solid.bottom, solid.top)])
        radii = np.tile(radii, 2)
    else:
        own, radii = in_space(points.real + 0j), points.imag + math.e * radii
    return np.column_stack([transformed(solid.placement, own), radii])
