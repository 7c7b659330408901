"""Path synthesis with slider-cranks, geared five-bars and Stephenson six-bars."""

from synthesis.linkages.path.other_mechanisms.narrowing import refit, rounds

__all__ = ["refit", "rounds"]
