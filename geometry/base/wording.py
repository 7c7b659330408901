"""Puts a message into the words of the place that shows it."""

from collections.abc import Mapping

from geometry.base import units
from geometry.base.messages import Advice, InputName, Message, Piece, pieces_of
from geometry.base.units import Amount, UnitSystem

GIVEN_IN_INCHES = (
    *(units.LENGTH, units.FINE_LENGTH, units.VOLUME, units.FORCE, units.TORQUE),
    *(units.STIFFNESS, units.DAMPING, units.UNBALANCE),
)
"""In inch mode, a message follows each of these with its value in inch units."""


def worded(
    message: str | Exception,
    system: UnitSystem = UnitSystem.METRIC,
    labels: Mapping[str, str] | None = None,
    *,
    advice: bool = True,
) -> str:
    """`labels` stand for the inputs' names, for a reader who never sees those."""

    def words(piece: str | Piece, *, leads: bool) -> str:
        match piece:
            case Amount(quantity) if system is UnitSystem.INCH and quantity in GIVEN_IN_INCHES:
                return f"{piece} ({piece.in_inches()})"
            case InputName(name) if labels and name in labels and leads:
                return labels[name]
            case InputName(name) if labels and name in labels and "_" in name:
                return labels[name].lower()  # a name of one word already reads as English
            case Advice() if not advice:
                return ""
            case Piece() if isinstance(inner := str(piece), Message):
                return worded(inner, system, labels, advice=advice)
        return str(piece)

    return "".join(words(piece, leads=not n) for n, piece in enumerate(pieces_of(message)))
