"""The parts list: identical parts as one item, with the sizes that buy or make it."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from geometry.base.arrays import Floats, in_space, xy
from geometry.base.numbers import plain
from geometry.base.text import counted
from geometry.base.units import INCH, LENGTH, Quantity, Unit, UnitSystem
from geometry.scene.parts import Part, Role
from geometry.shapes.congruence import fingerprint, landmarks
from geometry.shapes.poses import transformed
from geometry.shapes.profiles import as_circle, flatten
from geometry.shapes.solids import Compound, Extrusion, Solid
from geometry.shapes.volume import FINE, volume

PART_VOLUME = Quantity("volume", "m^3", Unit("cm^3", 1e-6), Unit("in^3", INCH**3))
_MOST_NAMES = 12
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
    head: float | None = None
    """The diameter of a pin's head. Its `diameter` is then that of its shank."""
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
        """Such as "pin A, B", "spacer on A, B" or "ballast 1 to 12". A long list is cut short."""
        names = [part.listed_as or part.name for part in self.parts]
        words = [name.split(" ") for name in dict.fromkeys(names)]
        if len(words) == 1:
            return names[0]
        shared = 0
        while all(len(each) > shared + 1 and each[shared] == words[0][shared] for each in words):
            shared += 1
        ends = [" ".join(each[shared:]) for each in words]
        listed = ", ".join(ends[:_MOST_NAMES])
        if len(ends) > 3 and ends == [str(n + 1) for n in range(len(ends))]:
            listed = f"1 to {len(ends)}"
        elif len(ends) > _MOST_NAMES:
            listed += f" and {len(ends) - _MOST_NAMES} more"
        return " ".join([*words[0][:shared], listed])

    @cached_property
    def kind(self) -> str:
        if self.role is not Role.MADE:
            return self.role.value
        if self.parts[0].deforms:
            return "flexible"
        if len(self.parts[0].body()) > 1:
            return "built up"
        sizes = self.sizes
        if sizes.thickness is None:
            return "turned"
        return "block" if sizes.length and sizes.thickness > sizes.length else "plate"

    @cached_property
    def sizes(self) -> Sizes:
        body = self.parts[0].body()
        return _sizes(body[0], self.role) if len(body) == 1 else _overall(body)

    @cached_property
    def volume(self) -> float:
        """That of one part."""
        return volume(self.parts[0].body())

    def size(self, system: UnitSystem = UnitSystem.METRIC) -> str:
        """Such as "52 × 12 × 3 mm, 2 holes Ø4, 40 apart"."""
        sizes = self.sizes
        sides = (sizes.length, sizes.width, sizes.thickness)
        outline = [f"Ø{_figure(sizes.diameter, system)}"] if sizes.diameter else []
        outline += [_figure(side, system) for side in sides if side is not None]
        words = [LENGTH.unit(system).attach(" × ".join(outline))]
        if len(self.parts[0].body()) > 1:
            words[0] += " overall"
        if sizes.head:
            words.append(f"head Ø{_figure(sizes.head, system)}")
        if sizes.bore:
            words.append(f"bore Ø{_figure(sizes.bore, system)}")
        return ", ".join(filter(None, [*words, self.openings(system)]))

    def openings(self, system: UnitSystem = UnitSystem.METRIC) -> str:
        """The holes and cut-outs, in words."""
        sizes = self.sizes
        holes = Counter(_figure(hole, system) for hole in sorted(sizes.holes))
        words = [f"{counted(count, 'hole')} Ø{hole}" for hole, count in holes.items()]
        if sizes.centres:
            words.append(f"{_figure(sizes.centres, system)} apart")
        return ", ".join(words + [counted(sizes.cutouts, "cut-out")] * bool(sizes.cutouts))


def parts_list(parts: Iterable[Part]) -> list[Item]:
    """Made parts come first. Two are identical if one can be turned or flipped onto the other."""
    real = (part for part in parts if not part.illustrative)
    groups: list[list[_Shape]] = []
    for shape in map(_Shape, sorted(real, key=lambda part: list(Role).index(part.role))):
        if group := next((group for group in groups if shape.matches(group[0])), None):
            group.append(shape)
        else:
            groups.append([shape])
    return [Item(n, tuple(shape.part for shape in group)) for n, group in enumerate(groups, 1)]


@dataclass(frozen=True, eq=False)
class _Shape:
    part: Part

    @cached_property
    def landmarks(self) -> Floats:
        return landmarks(self.part.body())

    @cached_property
    def fingerprint(self) -> Floats:
        return fingerprint(self.landmarks)

    def matches(self, other: "_Shape") -> bool:
        return (
            self.part.role is other.part.role
            and not (self.part.deforms or other.part.deforms)
            and self.landmarks.shape == other.landmarks.shape
            and np.abs(self.fingerprint - other.fingerprint).max() <= _ALIKE * self.fingerprint[-1]
        )


def _figure(length: float, system: UnitSystem) -> str:
    """To 0.01 mm or 0.001 in, but never to fewer than three digits."""
    value = length / LENGTH.unit(system).size
    whole = math.floor(math.log10(value)) + 1 if value > 0 else 1
    return plain(value, max(3, whole + (3 if system is UnitSystem.INCH else 2)))


def _sizes(solid: Solid, role: Role) -> Sizes:
    outline = flatten(solid.region.outer, FINE)
    if not isinstance(solid, Extrusion):
        inner, outer = 2 * float(outline.imag.min()), 2 * float(outline.imag.max())
        bore = inner if inner > _ALIKE * outer else None
        runs = np.abs(np.diff(outline.real)) * (2 * outline.imag[1:] > inner + _ALIKE * outer)
        shank = 2 * float(outline.imag[1:][runs.argmax()]) if role is Role.PIN else outer
        head = outer if outer - shank > _ALIKE * outer else None
        return Sizes(float(np.ptp(outline.real)), diameter=shank, bore=bore, head=head)
    height, rim = abs(solid.top - solid.bottom), as_circle(solid.region.outer)
    holes = [hole for path in solid.region.holes if (hole := as_circle(path))]
    cutouts, bore = len(solid.region.holes) - len(holes), None
    sides: tuple[float | None, ...]
    if rim:
        for hole in [h for h in holes if abs(h.centre - rim.centre) <= _ALIKE * rim.radius]:
            bore = 2 * hole.radius
            holes.remove(hole)
        is_rod = role in (Role.PIN, Role.SPACER) or height > rim.radius
        sides = (height, None, None) if is_rod else (None, None, height)
    else:
        length, width = _blank(xy(outline))
        sides = length, width, height
        if len(outline) == 5 and volume((solid,)) >= (1 - _ALIKE) * length * width * height:
            sides = tuple(sorted((length, width, height), reverse=True))  # a box, whichever way up
    return Sizes(
        sides[0],
        sides[1],
        sides[2],
        diameter=2 * rim.radius if rim else None,
        bore=bore,
        holes=tuple(2 * hole.radius for hole in holes),
        centres=abs(holes[0].centre - holes[1].centre) if len(holes) == 2 else None,
        cutouts=cutouts,
    )


def _blank(points: Floats) -> tuple[float, float]:
    """The sides of the smallest rectangle that holds some points, the longer first."""
    corners = shapely.get_coordinates(shapely.oriented_envelope(shapely.LineString(points)))
    sides = np.hypot(*np.diff(corners[:3], axis=0).T)
    return float(sides.max()), float(sides.min())


def _overall(body: Compound) -> Sizes:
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
