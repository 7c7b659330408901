"""Labels for a figure that several designs have, where each may label it in its own way."""

import re
from collections.abc import Collection

_CLAUSE = re.compile(r"[,:] ")


def shared_label(name: str, labels: Collection[str]) -> str:
    """A label that holds wherever one of these does.

    "Peak pin force, at A" and "Peak pin force, at B" share "Peak pin force". Otherwise the name
    stands in, as it does where only its number tells the figure from its siblings.
    """
    if len(set(labels)) == 1:
        return next(iter(labels))
    heads = {label.partition(", ")[0] for label in labels}
    if len(heads) == 1 and not name[-1].isdigit():
        return heads.pop()
    return name[:1].upper() + name[1:].replace("_", " ")


def own_parts(labels: list[str | None]) -> list[str]:
    """What each label says beyond a first clause that all have, such as "at A"."""
    clauses = [_CLAUSE.split(label or "", maxsplit=1) for label in labels]
    if len({each[0] for each in clauses if each[0]}) == 1:
        return [" ".join(each[1:]) for each in clauses]
    return [label or "" for label in labels]
