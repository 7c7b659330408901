"""What the writer of an export is given."""

import re
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from app.export.settings import Settings
from app.project import Project
from geometry.base.units import UnitSystem
from geometry.formats.write.outputs import Outputs
from synthesis.core.design import Design


@dataclass(frozen=True, eq=False)
class Job:
    design: Design
    settings: Settings = field(default_factory=Settings)
    system: UnitSystem = UnitSystem.METRIC
    """The unit of written dimensions and figures. Coordinates are always mm."""
    suffix: str = ""
    """That of the file being written, in lower case."""
    project: Project | None = None
    """What a project file holds, if more than the one design."""
    progress: Callable[[float], None] = lambda share: None
    note: Callable[[str], None] = lambda text: None
    """Tells the user of something that the file leaves out or does differently."""
    warn: Callable[[str], None] = warnings.warn
    """Tells of a saved design that was replaced, which a Python program must hear of too."""


def file_stem(name: str) -> str:
    """A name without the characters that some file system forbids."""
    return re.sub(r'[<>:"/\\|?*\x00-\x1f]', "_", name).strip(" .")[:80] or "design"


class Drafts:
    """Files to write into, which take their places only once the whole export has succeeded."""

    def __init__(self, target: Path, kind: str, outputs: Outputs, inputs: Sequence[Path]) -> None:
        """`kind` names the content and the format. No file may be one of the `inputs`."""
        self._target, self._kind, self._outputs, self._inputs = target, kind, outputs, inputs
        self.targets: list[Path] = []

    @cached_property
    def main(self) -> Path:
        return self._open(self._target, "")

    def beside(self, label: str) -> Path:
        """A further file, named as the main one with "-label" added."""
        path = self._target.with_stem(f"{self._target.stem}-{file_stem(label)}")
        while str(path).casefold() in (str(other).casefold() for other in self.targets):
            path = path.with_stem(f"{path.stem}_")
        return self._open(path, label)

    def _open(self, path: Path, label: str) -> Path:
        self.targets.append(path)
        return self._outputs.draft(path, (self._kind, label), self._inputs)
