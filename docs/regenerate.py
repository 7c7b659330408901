"""Rewrites the manual's tables and pictures, and those of the start page.

python docs/regenerate.py [TOOL, EXAMPLE, "animation" or "tutorials" ...]

The tables are always rewritten. Names limit the pictures to their own.
"""

import os
import re
import subprocess
import sys
from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import groupby
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from PIL import Image, ImageSequence

import linkwright
import resources
from app.export.settings import Settings
from app.project.examples import EXAMPLES
from app.render.encoder import encode, gif_options
from app.render.stage import SolidCamera
from app.render.theme import LIGHT
from geometry.base.text import suggestion
from synthesis.core.inputs import Inputs
from synthesis.core.registry import TOOLS
from synthesis.linkages.parts import PartInputs

DOCS = Path(__file__).resolve().parent
_TABLE = re.compile(
    r"(?:(?<=^## Inputs\n\n)|(?<=^## Settings\n\n)|(?<=^# Tools\n\n))(?:\|.*\n)*", re.MULTILINE
)


def _inputs(inputs: type[Inputs], names: Iterable[str], shown: Callable[[str], str] = str) -> str:
    defaults = inputs()
    rows = ["| input | default | accepts | meaning |", "|---|---|---|---|"]
    for name in names:
        field = inputs.fields()[name]
        only = f" *({' or '.join(field.options_needed)})*" if field.options_needed else ""
        default = field.text(getattr(defaults, name))
        rows.append(f"| `{shown(name)}` | {default} | {field.accepts()} | {field.help}{only} |")
    return "\n".join(rows) + "\n"


def _index() -> str:
    rows = ["| tool | command's name | what it does |", "|---|---|---|"]
    for group, tools in groupby(TOOLS.values(), lambda tool: tool.group):
        rows.append(f"| **{group}** | | |")
        rows += [f"| [{t.title}]({t.name}.md) | `{t.name}` | {t.summary} |" for t in tools]
    return "\n".join(rows) + "\n"


def tables() -> dict[Path, str]:
    """What stands under each page's "Inputs", "Settings" or "Tools" heading."""
    shared = PartInputs.fields()
    found = {
        DOCS / "tools" / "README.md": _index(),
        DOCS / "parts.md": _inputs(PartInputs, shared),
        DOCS / "files.md": _inputs(
            Settings, Settings.fields(), lambda name: f"--{name.replace('_', '-')}"
        ),
    }
    for name, tool in TOOLS.items():
        table = _inputs(tool.inputs, (k for k in tool.inputs.typed_fields() if k not in shared))
        if issubclass(tool.inputs, PartInputs):
            table += "| `pin_diameter`, … | | | Those of [the parts](../parts.md#inputs). |\n"
        found[DOCS / "tools" / f"{name}.md"] = table
    return found


def _design(name: str) -> linkwright.Design:
    if name in EXAMPLES:
        return linkwright.solve("linkage", linkage=EXAMPLES[name].file)
    return linkwright.solve(name)


def write_card(name: str) -> None:
    scene = replace(_design(name).scene, remark="")
    with closing(SolidCamera(scene, (900, 600), LIGHT, transparent=True)) as camera:
        picture = camera.picture(scene.frames // 12)
    picture = picture.crop(picture.getbbox())
    picture.thumbnail((520, 320))
    picture.save(resources.FOLDER / "pictures" / f"{name}.png", optimize=True)


def write_animation() -> None:
    """The README's: three exported videos, side by side."""
    panels = []
    with TemporaryDirectory() as scratch:
        for name, view in (("path", "sketch"), ("jansen", "3d"), ("recuperator", "3d")):
            path = Path(scratch, f"{name}.gif")
            looks = {"view": view, "size": "420x350", "background": "white"}
            linkwright.export(_design(name), path, seconds=3, fps=25, **looks)
            with Image.open(path) as video:
                panels.append([np.asarray(f.convert("RGB")) for f in ImageSequence.Iterator(video)])
    frames = [Image.fromarray(np.hstack(row)) for row in zip(*panels, strict=True)]
    encode(frames, frames[0].size, 25, gif_options(frames[::15], 4), DOCS / "linkwright.gif")


def write_tutorials() -> None:
    """Each tutorial's test follows it in the real window, and takes its pictures on the way."""
    tests = [sys.executable, "-m", "pytest", "-q", "tests/app/window/tutorials"]
    asked = os.environ | {"LINKWRIGHT_PICTURES": "1"}
    if subprocess.run(tests, cwd=DOCS.parent, env=asked, check=False).returncode:
        sys.exit("A tutorial no longer works, so some of its pictures are old.")


if __name__ == "__main__":
    writers: dict[str, Callable[[], None]] = {
        n: partial(write_card, n) for n in (*TOOLS, *EXAMPLES)
    }
    writers |= {"animation": write_animation, "tutorials": write_tutorials}
    for name in set(sys.argv[1:]) - writers.keys():
        sys.exit(f"There is no picture '{name}'. {suggestion(name, writers)}")
    for page, table in tables().items():
        text = _TABLE.sub(lambda _, table=table: table, page.read_text(encoding="utf-8"))
        page.write_text(text, encoding="utf-8")
    for name in sys.argv[1:] or writers:
        writers[name]()
