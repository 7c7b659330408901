"""Which parts meet in plan, at any moment of the cycle.

A part is all points within a radius of a core. Two cores that start apart can first touch only
where a corner of one meets the other, so it is enough to follow each corner as the other part sees
it. That path is an unbroken line, which no thin part can jump.
"""

from collections.abc import Hashable, Iterator
from functools import cached_property

import numpy as np
import shapely

from geometry.assembly.fittings import layered
from geometry.assembly.members import Slots
from geometry.assembly.plates import Hubs, in_link, openings
from geometry.assembly.stack import Stack
from geometry.assembly.sweeper import Sweeper, bulges
from geometry.base.arrays import Points, xy
from geometry.mechanism.linkage import Linkage
from geometry.mechanism.skeleton import Positions
from geometry.shapes.poses import line_motion

_SAMPLES = 360, 1440
"""The most frames that are followed, for the largest linkages and for ordinary ones."""
_MOST_POINTS = 20_000_000
"""Of all joints' paths as seen from all links, which are about as many as the joints."""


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
    for fitting in layered(linkage):
        yield from fitting.sweepers(tracks, stack)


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
