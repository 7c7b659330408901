"""Rewrites the start page's pictures and the manual's input tables.

python docs/regenerate.py [TOOL or EXAMPLE ...]
"""

import re
import sys
from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import resources
from app.examples import EXAMPLES
from app.export.settings import Settings
from app.render.stage import SolidCamera
from app.render.theme import LIGHT
from geometry.scene import Scene
from synthesis.inputs import Inputs
from synthesis.linkages.making import PartInputs
from synthesis.registry import TOOLS

PAGES = Path(__file__).parent / "tools"
_TABLE = re.compile(r"(?:(?<=^## Inputs\n\n)|(?<=^## Settings\n\n))(?:\|.*\n)*", re.MULTILINE)


def _table(inputs: type[Inputs], names: Iterable[str], shown: Callable[[str], str] = str) -> str:
    defaults = inputs()
    rows = ["| input | default | accepts | meaning |", "|---|---|---|---|"]
    for name in names:
        field = inputs.fields()[name]
        only = f" *({' or '.join(field.options_needed)})*" if field.options_needed else ""
        default = field.text(getattr(defaults, name))
        rows.append(f"| `{shown(name)}` | {default} | {field.accepts()} | {field.help}{only} |")
    return "\n".join(rows) + "\n"


def input_tables() -> dict[Path, str]:
    """What stands under each page's "Inputs" or "Settings" heading."""
    shared = PartInputs.fields()
    tables = {
        PAGES.parent / "parts.md": _table(PartInputs, shared),
        PAGES.parent / "files.md": _table(
            Settings, Settings.fields(), lambda name: f"--{name.replace('_', '-')}"
        ),
    }
    for name, tool in TOOLS.items():
        table = _table(tool.inputs, (k for k in tool.inputs.typed_fields() if k not in shared))
        if issubclass(tool.inputs, PartInputs):
            table += "| `pin_diameter`, … | | | Those of [the parts](../parts.md#inputs). |\n"
        tables[PAGES / f"{name}.md"] = table
    return tables


def write_picture(name: str, scene: Scene) -> None:
    with closing(
        SolidCamera(replace(scene, remark=""), (900, 600), LIGHT, transparent=True)
    ) as camera:
        picture = camera.picture(scene.frames // 12)
    picture = picture.crop(picture.getbbox())
    picture.thumbnail((520, 320))
    picture.save(resources.FOLDER / "pictures" / f"{name}.png", optimize=True)


if __name__ == "__main__":
    for page, table in input_tables().items():
        text = _TABLE.sub(lambda _, table=table: table, page.read_text(encoding="utf-8"))
        page.write_text(text, encoding="utf-8")
    for name in sys.argv[1:] or [*TOOLS, *EXAMPLES]:
        given = {"linkage": EXAMPLES[name].file} if name in EXAMPLES else {}
        write_picture(name, TOOLS["linkage" if given else name].solve_given(given).scene)
