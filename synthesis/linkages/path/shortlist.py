"""Keeps the best distinct candidates of a search."""

from geometry.mechanism.linkage import Linkage
from synthesis.core.design import Candidate
from synthesis.core.search import MOST_CANDIDATES
from synthesis.linkages.path.proof import prove
from synthesis.linkages.path.task import POOR, Task

_ALIKE = 0.08
"""Linkages whose joints all lie within this share of their size are one design."""


class Shortlist:
    def __init__(self, task: Task) -> None:
        self.task = task
        self.direct: list[Candidate] = []
        self.detouring: list[Candidate] = []

    @property
    def candidates(self) -> list[Candidate]:
        """Those that make a detour are shown only where the others fit poorly, and far worse."""
        if not self.direct or not self.detouring:
            return self.direct or self.detouring
        bearable = max(POOR * self.task.size, 4 * self._merit(self.detouring[0])[0])
        return self.direct if self._merit(self.direct[0])[0] <= bearable else self.detouring

    def offer(self, linkage: Linkage) -> bool:
        """Whether the linkage passes its proof, and makes no detour."""
        new = prove(self.task, linkage)
        if new is None:
            return False
        kept = self.detouring if "detour" in new.details else self.direct
        twins = [each for each in kept if each.linkage and alike(linkage, each.linkage)]
        if all(self._merit(new) < self._merit(twin) for twin in twins):
            others = [each for each in kept if each not in twins]
            kept[:] = sorted([*others, new], key=self._merit)[:MOST_CANDIDATES]
        return kept is self.direct

    def _merit(self, candidate: Candidate) -> tuple[float, float]:
        """Of two with one error, such as cognates, the smaller comes first."""
        error = max(candidate.figures["rms_error"].value, 1e-13 * self.task.size)
        return float(f"{error:.6e}"), candidate.figures["size"].value


def alike(first: Linkage, second: Linkage) -> bool:
    if first.joints.keys() != second.joints.keys() or first.couplings != second.couplings:
        return False
    near = _ALIKE * min(first.size, second.size)
    return all(abs(point - second.joints[name]) <= near for name, point in first.joints.items())
