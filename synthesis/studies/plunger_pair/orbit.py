"""How a plunger without inertia floats in its bore, stroke by stroke, in the units of film.py.

The crank angle is 0 where delivery starts, and pi where the return starts.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from geometry.base.arrays import Floats
from synthesis.studies.plunger_pair.film import Film, Grid, Unsettled

Course = Callable[[float], Floats]
"""The two offsets at a crank angle."""

_REPEATS = 1e-3
"""An orbit repeats once it is this near to its final place, in clearances."""
_DIFFERENCE_STEP = 1e-4
_LEAP = 0.2
_MOST_LEAPS = 60
MOST_FILMS = 4000
_STIFF = 2000.0
"""Above this pressure times travel, the plunger answers far faster than the crank turns."""


class Loading(StrEnum):
    REVERSING = "reversing"
    DELIVERY = "delivery"


@dataclass
class Contact(Exception):
    """The film has thinned to its limit. `end` is 0 at the open end, and 1 at the chamber."""

    end: int
    angle: float
    cycle: float = 1.0


@dataclass
class Floating:
    """`travel` is the crank's radius over the plunger's, and `load` acts on the two ends."""

    grid: Grid
    chamber: float
    travel: float
    load: Floats
    loading: Loading
    least_film: float
    working: Callable[[], None]
    """Called before each film is solved."""
    most_films: int = MOST_FILMS
    films: int = 0

    def state(self, angle: float, ends: Floats, delivering: bool) -> tuple[Film, Floats]:
        """The film, and the causes of its pressure."""
        self.films += 1
        self.working()
        speed = math.sin(angle)
        share = speed if self.loading is Loading.REVERSING else float(delivering)
        # A trial step of the integrator may land beyond the wall.
        room = np.array([1, 1 + self.grid.taper]) - self.least_film / 2
        film = Film(self.grid, np.minimum(np.maximum(ends, -room), room))
        return film, film.balanced(self.chamber * delivering, speed, share * self.load)

    def stroke(self, start: Floats, *, delivering: bool) -> Course:
        from scipy.integrate import solve_ivp

        def rates(angle: float, ends: Floats) -> Floats:
            if self.films > self.most_films:
                raise Unsettled
            return self.travel * self.state(angle, ends, delivering)[1][2:]

        def spare(angle: float, ends: Floats) -> float:
            return float(self.grid.thinnest(ends).min()) - self.least_film

        spare.terminal = True  # type: ignore[attr-defined]
        first = 0.0 if delivering else math.pi
        if spare(first, start) < 0:
            raise Contact(int(self.grid.thinnest(start).argmin()), first)
        # Equal steps, wherever they are accurate enough, keep the drift of a cycle smooth.
        run = solve_ivp(
            rates,
            (first, first + math.pi),
            start,
            "BDF" if delivering and self.chamber * self.travel > _STIFF else "RK45",
            dense_output=True,
            events=spare,
            first_step=math.pi / 2,
            max_step=math.pi / 2,
            rtol=1e-4,
            atol=2e-4,
        )
        if run.status < 0 or run.sol is None:
            raise Unsettled
        angles = np.linspace(first, run.t[-1], 61)
        films = self.grid.thinnest(run.sol(angles).T)
        if (through := np.argwhere(films < self.least_film)).size:
            raise Contact(int(through[0, 1]), float(angles[through[0, 0]]))
        if run.status:
            raise Contact(int(films[-1].argmin()), float(angles[-1]))
        return run.sol

    def cycle(self, start: Floats) -> Course:
        delivery = self.stroke(start, delivering=True)
        back = self.stroke(delivery(math.pi), delivering=False)
        return lambda angle: (delivery if angle < math.pi else back)(angle)

    def _drift(self, start: Floats) -> Floats:
        return self.cycle(start)(math.tau) - start

    def orbit(self) -> Course:
        """The cycle that a plunger settles into from the centre.

        It may creep for thousands of cycles, so this leaps many at once, by the implicit Euler
        rule on the drift of one cycle. Near a stable orbit that becomes Newton's method.
        """
        here = known = np.zeros(2)
        course = self.cycle(here)
        first = last = math.hypot(*course(math.tau))
        # One of these follows the slow creep, which the curvature of the fast tilt would drown.
        wide = 1 + self.grid.taper
        perturbations = _DIFFERENCE_STEP * np.array([[1, wide], [wide, -1]]) / wide
        jacobian, room, cycles = None, _LEAP, 1.0
        for _ in range(_MOST_LEAPS):
            drift = course(math.tau) - here
            size, step = math.hypot(*drift), drift
            if size <= 1e-7 * first:
                return course
            try:
                stale = math.dist(here, known) > (_LEAP / 2 if size < last / 2 else 10 * _REPEATS)
                if jacobian is None or stale:
                    perturbed = [self._drift(here + perturbation) for perturbation in perturbations]
                    jacobian = np.linalg.solve(perturbations, np.array(perturbed) - drift).T
                    known = here
                step, count, final = _leap(drift, jacobian, room)
                if final and max(math.hypot(*step), 10 * size) < _REPEATS:
                    return course
                course = self.cycle(here + step)
            except Contact as contact:
                room = math.hypot(*step) / 3  # a leap may have overshot an orbit
                if step is drift or room < _REPEATS:
                    raise Contact(contact.end, contact.angle, cycles + 1) from None
            else:
                here, last = here + step, size
                cycles += min(count, 2 * math.hypot(*step) / size)
        raise Unsettled


def _leap(drift: Floats, jacobian: Floats, room: float) -> tuple[Floats, float, bool]:
    """The longest step within `room`, its cycles, and whether it ends on a stable orbit."""
    roots = np.linalg.eigvals(jacobian)
    stable = bool((np.abs(1 + roots) < 1).all())
    # A longer leap would turn a growing motion back, on to an orbit that no plunger keeps.
    most = 1e9 if stable else min(0.5 / max(roots.real.max(), 1e-9), 1e9)
    counts = most / 1.5 ** np.arange(52)
    for count in counts[counts >= 2]:
        step = np.linalg.solve(np.eye(2) / count - jacobian, drift)
        if math.hypot(*step) <= room:
            return step, float(count), stable and count == most
    return drift, 1.0, False
