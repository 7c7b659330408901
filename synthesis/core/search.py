"""When a search tool searches, when it refits, and when it shows what the project has kept."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Annotated

from pydantic import InstanceOf

from geometry.base.errors import NoSolutionError
from geometry.base.text import counted
from geometry.mechanism.linkage import Linkage
from synthesis.core.design import Candidate
from synthesis.core.search_fields import Answers, Kept

MOST_CANDIDATES = 12
Found = Annotated[InstanceOf[Answers] | None, Kept("Found", "The linkages that the search found.")]
"""Declare `found: Found = None` beside `candidate`."""


@dataclass(frozen=True)
class Ranking:
    candidates: tuple[Candidate, ...]
    rank: int
    """Of the chosen one, from 1."""
    warnings: tuple[str, ...] = ()

    @property
    def chosen(self) -> Candidate:
        return self.candidates[self.rank - 1]

    @property
    def settled(self) -> dict[str, object]:
        """For `Design.settled`."""
        linkages = tuple(each.linkage for each in self.candidates if each.linkage)
        return {"found": Answers(linkages), "candidate": self.rank}


def rank(
    found: Answers | None,
    candidate: int,
    search: Callable[[], Sequence[Candidate]],
    prove: Callable[[Linkage], Candidate | None],
    refit: Callable[[Linkage], Candidate | None],
) -> Ranking:
    """`search` gives proved candidates, best first, or raises with the limit to relax.

    `prove` simulates one linkage against the task, and `refit` first moves it a little to suit a
    task that has been dragged. Both give None for a linkage that fails.
    """
    if found is None:
        candidates = tuple(search())
    elif found.refit:
        candidates = tuple(filter(None, map(refit, found.linkages)))
        if not candidates:
            raise NoSolutionError(
                "This linkage cannot follow so far within its limits. Search again."
            )
    else:
        proved = [prove(linkage) for linkage in found.linkages]
        if not proved[min(candidate, len(proved)) - 1]:
            raise NoSolutionError("The stored linkage no longer meets its task. Search again.")
        candidate -= proved[: candidate - 1].count(None)
        candidates = tuple(filter(None, proved))
    if candidate <= len(candidates):
        return Ranking(candidates, candidate)
    short = f"The search found {counted(len(candidates), 'candidate')}, so the last is shown."
    return Ranking(candidates, len(candidates), () if found and found.refit else (short,))
