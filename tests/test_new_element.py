"""Adds the manual's rail to a copy of the program, and uses it there as a user would."""

import math
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from markdown_it import MarkdownIt

ROOT = Path(__file__).parents[1]


def add_the_example(root):
    """A block names its file. If that exists, the block ends with rows for a table in it."""
    page = (ROOT / "docs" / "adding-an-element.md").read_text("utf-8")
    for block in (each for each in MarkdownIt().parse(page) if each.type == "fence"):
        path, text = root / block.info.split()[1], block.content
        if path.exists():
            head, rows = text.split(" = {\n")
            definitions, table = head.rsplit("\n", 1)
            before, rest = path.read_text("utf-8").split(f"\n{table}:")
            rest = rest.replace("\n}\n", f"\n{rows}", 1)
            text = f"{before}\n{definitions}\n{table}:{rest}"
        path.write_text(text, "utf-8")


@pytest.mark.slow
def test_the_manuals_new_element_works_from_one_file_and_three_rows(tmp_path):
    for package in ("app", "geometry", "synthesis", "resources"):
        shutil.copytree(ROOT / package, tmp_path / package)
    shutil.copy(ROOT / "linkwright.py", tmp_path)
    add_the_example(tmp_path)
    done = subprocess.run(
        [sys.executable, __file__],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr


def use_the_rail():
    """A slider-crank with a crank of 30 mm and a rod of 100 mm, on a rail through the pivot."""
    import linkwright
    from app.editor.pens import PENS
    from app.editor.picker import Spot
    from app.editor.properties import sections
    from geometry.formats.linkage_json import dump_linkage, load_linkage, unknown_linkage_keys
    from geometry.mechanism.edit import dimensions, topology, transforms
    from geometry.scene.symbols import Guide

    def stroke(linkage, joint, angle):
        design = linkwright.solve("linkage", linkage=linkage, frames=36).working()
        track = design.scene.points[joint] - linkage.joints["O"]
        turns = np.radians(np.arange(0, 360, 10))
        reach = 0.03 * np.cos(turns) + np.sqrt(0.1**2 - (0.03 * np.sin(turns)) ** 2)
        assert track == pytest.approx(reach * np.exp(1j * angle), abs=1e-8)
        return design

    loose = load_linkage(
        {
            "joints": {"O": [0, 0], "A": [24, 18], "B": [104, 78]},
            "ground": ["O"],
            "links": {"crank": ["O", "A"], "rod": ["A", "B"]},
            "drivers": [{"pivot": "O", "joint": "A"}],
        }
    )
    angle, joint = math.atan2(3, 4), topology.Item(topology.Kind.JOINT, "B")
    drawn, _ = PENS["rail"].build(loose, [Spot(loose.joints["B"], "B"), Spot(0.2 + 0.15j)])
    design = stroke(drawn, "B", angle)
    (guide,) = (mark for mark in design.scene.marks if isinstance(mark, Guide))
    assert (abs(guide.start), abs(guide.end)) == pytest.approx((0.07, 0.13), abs=1e-5)
    assert "pin B" in [part.name for part in design.scene.parts]

    pushed = dump_linkage(drawn) | {"loads": [{"joint": "B", "force": [-80, -60]}]}
    static = linkwright.solve("linkage", linkage=pushed, frames=36, gravity=0, density=0)
    thrust, lean = static.tables["forces"][-1], np.arcsin(0.3 * np.sin(np.radians(10 * np.r_[:36])))
    assert thrust.name == "B.rail force"
    assert thrust.values == pytest.approx(100 * np.tan(lean), abs=1e-6)

    for suffix in ("linkwright", "svg", "html"):
        linkwright.export(design, f"rail.{suffix}")
    assert linkwright.load("rail.linkwright").linkage == drawn
    assert "at B, rail angle 36.8699°" in Path("rail.html").read_text("utf-8")
    saved = dump_linkage(drawn)
    assert saved["rails"] == [{"joint": "B", "angle": pytest.approx(math.degrees(angle))}]
    (slip,) = unknown_linkage_keys(saved | {"rails": [{"joint": "B", "angel": 5}]})
    assert (slip.place, slip.advice) == ("rail 1", "Did you mean 'angle'?")

    section = sections(drawn, joint)[-1]
    (typed,) = section.properties
    assert (section.title, typed.field.label) == ("Rail", "Rail angle")
    assert typed.apply(0.2).rails[0].angle == 0.2

    renamed = topology.renamed(drawn, joint, "shoe")
    stroke(transforms.mirrored(renamed, list(renamed.joints), sideways=False), "shoe", -angle)
    posed = dimensions.moved_by_hand(drawn, "A", 0.03j)
    assert posed.distance("O", "B") < 0.125 and np.angle(posed.joints["B"]) == pytest.approx(angle)
    assert topology.remove(drawn, [section.item]) == loose
    with pytest.raises(linkwright.NoSolutionError, match="cannot run on a rail"):
        linkwright.solve("linkage", linkage=saved | {"ground": ["O", "B"]})


if __name__ == "__main__":
    use_the_rail()
