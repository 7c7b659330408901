"""Gathers the licences of all that a bundle holds into one text."""

import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable
from importlib.metadata import Distribution, distribution
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

HERE = Path(__file__).parent
_NOTICE = re.compile(r"licen[cs]e|copying|copyright|notice", re.IGNORECASE)


def dependencies(name: str) -> dict[str, Distribution]:
    """All that an installed package needs on this system, by name."""
    found: dict[str, Distribution] = {}
    waiting = [distribution(name)]
    while waiting:
        for need in map(Requirement, waiting.pop().requires or ()):
            key = canonicalize_name(need.name)
            if key not in found and (not need.marker or need.marker.evaluate({"extra": ""})):
                found[key] = distribution(key)
                waiting.append(found[key])
    return dict(sorted(found.items()))


def _own_notices(package: Distribution) -> list[Path]:
    return [
        Path(file.locate())
        for file in package.files or ()
        if (_NOTICE.search(file.name) or "licenses" in file.parts)
        and file.suffix not in (".py", ".pyc", ".pyi")
    ]


def _debian_notice(library: Path) -> Path | None:
    if not shutil.which("dpkg"):
        return None
    owner = subprocess.run(["dpkg", "-S", f"*/{library.name}"], capture_output=True, text=True)
    notice = Path("/usr/share/doc", owner.stdout.partition(":")[0], "copyright")
    return notice if notice.is_file() else None


def _section(title: str, files: Iterable[Path]) -> str:
    texts = dict.fromkeys(file.read_text("utf-8", errors="replace").strip() for file in files)
    return "\n\n".join([f"{'=' * 79}\n{title}\n{'=' * 79}", *texts])


def notices(system_libraries: Iterable[Path] = ()) -> str:
    """The manual's summary, each package's own notices, then the texts that some leave out."""
    sections = [(HERE.parent / "docs" / "licences.md").read_text("utf-8")]
    homes = (sysconfig.get_path("stdlib"), sys.base_prefix)  # the second is for Windows
    python = (Path(home, "LICENSE.txt") for home in homes)
    sections.append(_section("Python", filter(Path.is_file, python)))
    for name, package in dependencies("linkwright").items():
        sections.append(_section(f"{name} {package.version}", _own_notices(package)))
    for library in sorted(system_libraries):
        sections.append(_section(library.name, filter(None, [_debian_notice(library)])))
    sections += [_section(text.stem, [text]) for text in sorted(HERE.glob("licences/*.txt"))]
    return "\n\n".join(sections) + "\n"
