"""Path synthesis with slider-cranks, geared five-bars and Stephenson six-bars."""

from synthesis.linkages.path.chains.search import refit, rounds

__all__ = ["refit", "rounds"]
