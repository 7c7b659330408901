"""The mass properties of a flat body."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Inertia:
    """A link's mass, its centre in the drawn position, and its moment of inertia about that."""

    mass: float
    centre: complex
    moment: float
