"""Which parts meet in plan, at any moment of the cycle.

A part is all points within a radius of a core. Two cores that start apart can first touch only
where a corner of one meets the other, so it is enough to follow each corner as the other part sees
it. That path is an unbroken line, which no thin part can jump.
"""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from geometry.assembly.fittings import gears
from geometry.assembly.members import Slots, line_motion, tier_name
from geometry.assembly.plates import Hubs, in_link, openings
from geometry.assembly.stack import Stack
from geometry.base.arrays import Floats, Points, xy
from geometry.mechanism.elements.driver import Driver
from geometry.mechanism.elements.spring import Spring
from geometry.mechanism.linkage import Linkage
from geometry.mechanism.skeleton import Positions

_SAMPLES = 360, 1440
"""The most frames that are followed, for the largest linkages and for ordinary ones."""
_MOST_POINTS = 20_000_000
"""Of all joints' paths as seen from all links, which are about as many as the joints."""


@dataclass(frozen=True, eq=False)
class Sweeper:
    """A core that moves with `turn` and `shift`, and the world tracks of its corners."""

    tier: str
    core: shapely.Geometry
    radius: float
    turn: Points
    shift: Points
    corners: Mapping[Hashable, Points]
    lengths: Floats | None = None
    """Of a spring or an actuator, whose core is its shortest."""

    def sees(self, tracks: Points) -> Points:
        local = (tracks - self.shift) / self.turn
        if self.lengths is None:
            return local
        shortest = self.lengths.min()
        return np.asarray(
            local - np.clip(local.real, 0, self.lengths) * (1 - shortest / self.lengths)
        )

    @cached_property
    def at_start(self) -> shapely.Geometry:
        if self.lengths is not None:
            return shapely.LineString(xy(np.array([t[0] for t in self.corners.values()])))
        turn, shift = self.turn[0], self.shift[0]
        return shapely.transform(self.core, lambda p: xy(p @ [turn, 1j * turn] + shift))

    def gaps(self, track: Points) -> Floats:
        """From the core to a point, at least, in each step from one frame to the next."""
        local = self.sees(track)
        chords = shapely.linestrings(xy(np.column_stack([local[:-1], local[1:]])))
        return np.asarray(shapely.distance(self.core, chords) - bulges(local))


def bulges(paths: Points) -> Floats:
    """How far a path may lie from each of its chords: twice the sagitta that its bend gives."""
    bends = np.abs(np.diff(paths, 2)) / 4
    padded = np.concatenate([bends[..., :1], bends, bends[..., -1:]], axis=-1)
    return np.asarray(np.maximum(padded[..., :-1], padded[..., 1:]))


def sampled(motion: Positions, *, repeats: bool) -> Positions:
    """The motion through to its very end, in three frames or more."""
    count = max(map(len, motion.values()), default=1)
    steps = count if repeats else count - 1
    wanted = max(_SAMPLES[1], steps // 4)  # a long cycle has more, at 4° of its turns
    most = int(np.clip(_MOST_POINTS // max(len(motion), 1) ** 2, _SAMPLES[0], wanted))
    frames = np.linspace(0, steps, min(max(steps, 2), most) + 1).round().astype(int)
    return {name: track[frames % count] for name, track in motion.items()}


def sweepers(
    linkage: Linkage, tracks: Positions, stack: Stack, cut: Slots, hubs: Hubs
) -> Iterator[Sweeper]:
    for link, joints in linkage.links.items():
        turn, shift = line_motion(*(tracks[name] for name in linkage.axis(link)))
        points = [point for opening in openings(linkage, link, cut) for point in opening]
        corners: dict[Hashable, Points] = {name: tracks[name] for name in joints}
        extra = points[len(joints) :]
        core: shapely.Geometry
        if link in hubs:
            extra = [hub := in_link(linkage, link, hubs[link])]
            core = shapely.MultiLineString([xy(np.array([hub, point])) for point in points])
        else:
            core = shapely.MultiPoint(xy(np.array(points))).convex_hull
        corners |= {(link, n): point * turn + shift for n, point in enumerate(extra)}
        yield Sweeper(link, core, stack.margin, turn, shift, corners)
    for coupling in linkage.couplings:
        name, pivots = tier_name(coupling), (coupling.first[0], coupling.second[0])
        turn, shift = line_motion(*(tracks[pivot] for pivot in pivots))
        ends = xy(np.array([0, linkage.distance(*pivots)]))
        pair = gears(linkage, coupling)
        rim = pair[0].module if pair else stack.gap
        radii = [max(r + rim, stack.margin) for r in coupling.radii(linkage)]
        if coupling.ratio > 0:
            both: dict[Hashable, Points] = {pivot: tracks[pivot] for pivot in pivots}
            yield Sweeper(name, shapely.LineString(ends), max(radii), turn, shift, both)
        for pivot, end, radius in zip(pivots, ends, radii, strict=True):
            yield Sweeper(name, shapely.Point(end), radius, turn, shift, {pivot: tracks[pivot]})
    struts: list[Driver | Spring] = [*(d for d in linkage.drivers if d.linear), *linkage.springs]
    for strut in struts:
        start, end = (tracks[name] for name in strut.joints)
        lengths = np.abs(end - start) + 1e-12
        core = shapely.LineString([(0, 0), (lengths.min(), 0)])
        corners = {name: tracks[name] for name in strut.joints}
        yield Sweeper(
            tier_name(strut), core, stack.margin, *line_motion(start, end), corners, lengths
        )


class Sweeps:
    """The distance from each core to each corner that comes near it, over the whole cycle."""

    def __init__(self, bodies: list[Sweeper], air: float) -> None:
        self.bodies, self._air = bodies, air
        self.tracks = {key: track for body in bodies for key, track in body.corners.items()}
        self._owners: dict[Hashable, list[Sweeper]] = {key: [] for key in self.tracks}
        for body in bodies:
            for key in body.corners:
                self._owners[key].append(body)
        self._near: dict[Sweeper, dict[Hashable, tuple[float, float]]] = {}
        if not bodies:
            return
        keys, tracks = list(self.tracks), np.array(list(self.tracks.values()))
        rows = {key: row for row, key in enumerate(keys)}
        points = xy(tracks)
        spare = bulges(tracks).max(axis=1, keepdims=True)
        lows, highs = points.min(axis=1) - spare, points.max(axis=1) + spare
        widest = max(body.radius for body in bodies) + air
        for body in bodies:
            own, reach = [rows[key] for key in body.corners], body.radius + widest
            near = (lows <= highs[own].max(axis=0) + reach) & (
                highs >= lows[own].min(axis=0) - reach
            )
            near[own] = False
            chosen = np.flatnonzero(near.all(axis=1))
            paths = body.sees(tracks[chosen])
            distances = np.asarray(shapely.distance(body.core, shapely.linestrings(xy(paths))))
            found = zip(chosen, distances, bulges(paths).max(axis=1), strict=True)
            self._near[body] = {keys[row]: (distance, bulge) for row, distance, bulge in found}

    def touches(self, body: Sweeper, corner: Hashable, radius: float) -> bool:
        """Whether a body comes within the air gap of a disc round another's corner."""
        if corner not in self._near[body]:
            return corner in body.corners
        (distance, bulge), needed = self._near[body][corner], body.radius + radius + self._air
        if distance < needed or distance - bulge >= needed:
            return distance < needed
        return bool(body.gaps(self.tracks[corner]).min() < needed)

    def near(self, body: Sweeper) -> list[Hashable]:
        return list(self._near[body])

    @cached_property
    def meetings(self) -> set[tuple[str, str]]:
        """The pairs of tiers that cannot share a layer."""
        found = {
            (body.tier, other.tier)
            for body in self.bodies
            for corner in (*self._near[body], *body.corners)
            for other in self._owners[corner]
            if self.touches(body, corner, other.radius)
        }
        if self.bodies:
            cores = np.array([body.at_start for body in self.bodies])
            crossing = shapely.STRtree(cores).query(cores, "intersects").T
            found |= {(self.bodies[a].tier, self.bodies[b].tier) for a, b in crossing}
        return {(a, b) for a, b in found if a != b}
