"""Round numbers, as stock is sold in and as scales are stated."""

import math

_ROUND = (1.0, 1.2, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0)


def round_size(most: float) -> float:
    """The largest round size that is no more than this."""
    decade = 10.0 ** math.floor(math.log10(most) + 1e-9)
    return max(size for size in _ROUND if size * decade <= most * (1 + 1e-6)) * decade
