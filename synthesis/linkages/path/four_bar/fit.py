"""Levenberg-Marquardt on a four-bar's dimensions, sliding along the limits that it meets.

A row of unknowns holds A0, B0 and the tracer's arm p as x, y pairs, then the logarithms of the
crank, coupler and rocker over the frame. A tenth unknown turns all crank angles together. Where
timing is free, each point's own angle is eliminated by a Schur complement.
"""

import math

import numpy as np

from geometry.base.arrays import Floats, Points
from synthesis.linkages.path.kernels.compiler import inner, kernel

COSINE, RATIO, SHORTEST, LONGEST, ARM, ARM_PER_CRANK, FRAME_ANGLE = range(7)
"""Places in `bounds`. Ratios and lengths are logarithms, and a free frame angle is infinite."""

_SIZE = 10
_ROWS = 29
"""Limits: 2 on transmission, 20 on links, 1 on the arm, 2 on the frame's angle, 4 on the region."""
_MARGIN = 1e-7
"""Steps aim this far inside each limit."""


Space = tuple[Floats, Floats, Floats, Floats, Floats, Floats, Floats, Points]


def polishing_space(count: int) -> Space:
    """The arrays that `polish` works in, for so many points."""
    normal, system, rows, slides = (np.empty((n, _SIZE + 1)) for n in (_SIZE, _SIZE, _ROWS, count))
    step, x, turned = (np.empty(n) for n in (_SIZE, _SIZE - 1, count))
    return normal, system, rows, slides, step, x, turned, np.empty(_SIZE + 1, complex)


@inner
def _clear(table: Floats) -> None:
    for j in range(len(table)):
        for k in range(_SIZE + 1):
            table[j, k] = 0.0


@inner
def _region_rows(x: Floats, at: int, region: Points, rows: Floats, row: int) -> None:
    """A pivot's signed distance from an anticlockwise polygon, and from the next edge's line."""
    z, count = complex(x[at], x[at + 1]), len(region)
    least, edge, place, away, inside = math.inf, 0, 0.0, 0j, False
    for j in range(count):
        side, to = region[(j + 1) % count] - region[j], z - region[j]
        share = min(max((to * side.conjugate()).real / (side.real**2 + side.imag**2), 0.0), 1.0)
        off = to - share * side
        if off.real**2 + off.imag**2 < least:
            least, edge, place, away = off.real**2 + off.imag**2, j, share, off
        if (to.imag < 0) != (z.imag < region[(j + 1) % count].imag):
            inside ^= to.real < to.imag * side.real / side.imag
    side = region[(edge + 1) % count] - region[edge]
    distance = math.sqrt(least) * (-1.0 if inside else 1.0)
    normal = away * (1 / distance) if least > 1e-20 else side * (-1j * (1 / abs(side)))
    rows[row, at], rows[row, at + 1], rows[row, _SIZE] = normal.real, normal.imag, distance
    other = (edge + (1 if place > 0.5 else count - 1)) % count
    beside = region[(other + 1) % count] - region[other]
    if (side.conjugate() * beside).imag * (place - 0.5) > 0:
        normal = beside * (-1j * (1 / abs(beside)))
        rows[row + 1, at], rows[row + 1, at + 1] = normal.real, normal.imag
        rows[row + 1, _SIZE] = ((z - region[other]) * normal.conjugate()).real


@inner
def _limit_rows(x: Floats, bounds: Floats, region: Points, free: Floats, rows: Floats) -> float:
    """Fill in each limit's gradient and then its excess. Gives the sum of those above zero."""
    _clear(rows)
    a, b, c = math.exp(x[6]), math.exp(x[7]), math.exp(x[8])
    for row in range(2):  # the transmission angle, with the crank along the frame
        sign = 1.0 - 2 * row
        diagonal = 1 - sign * a
        cosine = (b * b + c * c - diagonal**2) / (2 * b * c)
        rows[row, 6] = diagonal * a / (b * c)
        rows[row, 7], rows[row, 8] = sign * (b / c - cosine), sign * (c / b - cosine)
        rows[row, _SIZE] = sign * cosine - bounds[COSINE]
    fx, fy = x[2] - x[0], x[3] - x[1]
    squared, arm = fx * fx + fy * fy + 1e-300, x[4] ** 2 + x[5] ** 2 + 1e-300
    frame, row = 0.5 * math.log(squared), 2
    for j in range(4):  # the crank, coupler, rocker and frame
        own = x[6 + j] if j < 3 else 0.0
        for k in range(4):
            if k != j:
                rows[row, 6 + j], rows[row, 6 + k] = 1.0, -1.0
                rows[row, _SIZE] = own - (x[6 + k] if k < 3 else 0.0) - bounds[RATIO]
                row += 1
        for k in range(2):
            sign = 2.0 * k - 1
            rows[row, 2], rows[row, 3] = sign * fx / squared, sign * fy / squared
            rows[row, 6 + j], rows[row, _SIZE] = sign, sign * (frame + own - bounds[SHORTEST + k])
            row += 1
    share = bounds[ARM_PER_CRANK]
    rows[22, 2], rows[22, 3], rows[22, 6] = -share * fx / squared, -share * fy / squared, -share
    rows[22, 4], rows[22, 5] = x[4] / arm, x[5] / arm
    rows[22, _SIZE] = 0.5 * math.log(arm) - bounds[ARM] - share * (frame + x[6])
    for row in range(23, _ROWS):
        rows[row, _SIZE] = -1.0
    if bounds[FRAME_ANGLE] < math.inf:
        off = (math.atan2(fy, fx) - bounds[FRAME_ANGLE] + math.pi) % math.tau - math.pi
        for k in range(2):
            sign = 2.0 * k - 1
            rows[23 + k, 2], rows[23 + k, 3] = -sign * fy / squared, sign * fx / squared
            rows[23 + k, _SIZE] = sign * off - _MARGIN
    for row in range(25):
        rows[row, 0], rows[row, 1], rows[row, 9] = -rows[row, 2], -rows[row, 3], 0.0
    for k in range(2):
        if len(region) and free[2 * k]:
            _region_rows(x, 2 * k, region, rows, 25 + 2 * k)
    violation = 0.0
    for row in range(_ROWS):
        violation += max(rows[row, _SIZE] - 1e-12, 0.0)
    return violation


@inner
def _linearise(
    x: Floats,
    branch: float,
    angles: Floats,
    points: Points,
    timed: bool,
    damping: float,
    normal: Floats,
    slides: Floats,
    d: Points,
) -> float:
    """Fill in the normal equations, and how each angle follows a step. Gives the squared error."""
    a, b, c = math.exp(x[6]), math.exp(x[7]), math.exp(x[8])
    origin, arm = complex(x[0], x[1]), complex(x[4], x[5])
    frame = complex(x[2], x[3]) - origin
    error = 0.0
    _clear(normal)
    for i in range(len(points)):
        pin = complex(a * math.cos(angles[i]), a * math.sin(angles[i]))
        base = 1 - pin
        squared = base.real**2 + base.imag**2 + 1e-300
        along = b * b - c * c + squared
        across = branch * math.sqrt(max(4 * b * b * squared - along * along, 1e-8 * (b * c) ** 2))
        e = base * complex(along, across) * (0.5 / (b * squared))
        rocker = (base - b * e).conjugate()
        swing = arm * e * complex(0.0, 1 / (b * (rocker * e).imag))
        d[0], d[1], d[2], d[3], d[4], d[5] = base, 1j * base, pin, 1j * pin, e, 1j * e
        d[6] = frame * pin + swing * (rocker * pin).real
        d[7], d[8] = swing * (b * (rocker * e).real), swing * (c * c)
        d[9] = tangent = 1j * frame * pin - swing * (rocker * pin).imag
        d[_SIZE] = miss = origin + frame * pin + arm * e - points[i]
        error += miss.real**2 + miss.imag**2
        stiffness = 0.0
        if not timed:
            # At a cusp the tangent vanishes, and the curve's bend is what holds the angle.
            bend = 0.5 * math.sqrt(miss.real**2 + miss.imag**2)
            stiffness = max(tangent.real**2 + tangent.imag**2, bend) + damping
        weight = 0.0 if timed else 1 / stiffness
        for j in range(_SIZE + 1):
            slides[i, j] = weight * (tangent.real * d[j].real + tangent.imag * d[j].imag)
        for j in range(_SIZE):
            left = d[j] - slides[i, j] * tangent
            for k in range(j, _SIZE + 1):
                normal[j, k] += left.real * d[k].real + left.imag * d[k].imag
    return error


@inner
def _step(
    normal: Floats,
    rows: Floats,
    free: Floats,
    damping: float,
    weight: float,
    step: Floats,
    system: Floats,
) -> None:
    """The damped step, with the limits that it would cross held by stiff springs."""
    active = 0
    for _ in range(12):
        for j in range(_SIZE):
            for k in range(j, _SIZE + 1):
                system[j, k] = normal[j, k]
            system[j, j] += damping
        for row in range(_ROWS):
            if active >> row & 1:
                for j in range(_SIZE):
                    for k in range(j, _SIZE):
                        system[j, k] += weight * rows[row, j] * rows[row, k]
                    system[j, _SIZE] += weight * rows[row, j] * min(rows[row, _SIZE] + _MARGIN, 0.5)
        for j in range(_SIZE):
            system[j, j] = free[j] / max(system[j, j], damping)
            for k in range(j + 1, _SIZE):
                factor = system[j, k] * system[j, j]
                for m in range(k, _SIZE + 1):
                    system[k, m] -= factor * system[j, m]
        for j in range(_SIZE - 1, -1, -1):
            rest = system[j, _SIZE]
            for k in range(j + 1, _SIZE):
                rest += system[j, k] * step[k]
            step[j] = -rest * system[j, j]
        crossed, slack, most, least = -1, -1, 1e-8, 0.0
        for row in range(_ROWS):
            violation = min(rows[row, _SIZE] + _MARGIN, 0.5)
            for j in range(_SIZE):
                violation += rows[row, j] * step[j]
            if active >> row & 1:
                if violation < least:
                    slack, least = row, violation
            elif violation > most:
                crossed, most = row, violation
        if max(slack, crossed) < 0:
            return
        active ^= 1 << (slack if slack >= 0 else crossed)


@inner
def _advance(x: Floats, angles: Floats, direction: float, step: Floats, slides: Floats) -> None:
    """Take a step, and keep the angles in order within one turn."""
    share = 1 / max(1.0, abs(step[6]), abs(step[7]), abs(step[8]))
    for j in range(9):
        x[j] += share * step[j]
    for i in range(len(angles)):
        slide = slides[i, _SIZE]
        for j in range(_SIZE):
            slide += slides[i, j] * step[j]
        angles[i] += share * step[9] - min(max(share * slide, -0.7), 0.7)
        if i and (angles[i] - angles[i - 1]) * direction < 0:
            first, total = i, angles[i]
            while first and (total / (i + 1 - first) - angles[first - 1]) * direction < 0:
                first -= 1
                total += angles[first]
            for j in range(first, i + 1):
                angles[j] = total / (i + 1 - first)
    for i in range(len(angles)):
        if (angles[i] - angles[0]) * direction > math.tau:
            angles[i] = angles[0] + direction * math.tau


@inner
def _copy(source: Floats, into: Floats) -> None:
    """A slice assignment takes seconds to compile."""
    for j in range(len(source)):
        into[j] = source[j]


@kernel
def polish(
    unknowns: Floats,
    senses: Floats,
    angles: Floats,
    points: Points,
    timed: bool,
    bounds: Floats,
    region: Points,
    free: Floats,
    rounds: int,
    errors: Floats,
    space: Space,
) -> None:
    """Improve each row in place. One that ends outside the limits gets an infinite error."""
    count = len(points)
    normal, system, rows, slides, step, x, turned, slopes = space
    for trial in range(len(unknowns)):
        kept, kept_angles, branch = unknowns[trial], angles[trial], senses[trial, 0]
        _copy(kept, x)
        _copy(kept_angles, turned)
        best, damping, misses, stalls, settling = math.inf, 1e-2, 0, 0, False
        errors[trial] = math.inf
        for done in range(rounds + 20):
            error = _linearise(x, branch, turned, points, timed, damping, normal, slides, slopes)
            violation = _limit_rows(x, bounds, region, free, rows)
            merit = error * (1 + 20 * violation) + 10 * count * violation**2
            if settling:  # heavily damped steps only move back inside the limits
                if violation == 0 and error < math.inf:
                    _copy(x, kept)
                    _copy(turned, kept_angles)
                    errors[trial] = error
                    break
            else:
                if merit < best:
                    stalls = stalls + 1 if merit > best * (1 - 1e-7) else 0
                    best, damping, misses = merit, max(damping * 0.3, 1e-14), 0
                    _copy(x, kept)
                    _copy(turned, kept_angles)
                else:
                    # A step along a curved valley may go uphill, and the next ones bring it down.
                    misses += 1
                settling = done >= rounds or stalls > 3 or damping > 1e4 or best < 1e-29 * count
                if settling or misses > 2:
                    _copy(kept, x)
                    _copy(kept_angles, turned)
                    damping, misses = 1.0 if settling else damping * 10, -1
                    continue
            weight = 1e5 * (count + damping) + 1e9 * error
            _step(normal, rows, free, damping, weight, step, system)
            _advance(x, turned, senses[trial, 1], step, slides)
