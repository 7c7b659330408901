"""Stacking a linkage, against writing its STEP file.

python -m benchmarks.stacking
"""

from pathlib import Path
from tempfile import TemporaryDirectory

import linkwright
from app.examples import EXAMPLES
from benchmarks.pairing import in_turn, print_table
from geometry.linkage.assembly.layering import layering
from geometry.linkage.circuit import Circuit


def measured(name, folder):
    design = linkwright.solve("linkage", linkage=EXAMPLES[name].file)
    motion = Circuit(design.linkage).frames(360)

    def stack():
        layering.cache_clear()
        return design.inputs.staging(design.linkage, motion).layout

    stacked, written = in_turn(9, stack, lambda: linkwright.export(design, Path(folder, "a.step")))
    return [name, stack().layers, 1000 * stacked, 1000 * written, stacked / written]


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        rows = [measured(name, scratch) for name in ("jansen", "peaucellier", "hoecken")]
    headings = ["linkage", "layers", "stacking, ms", "STEP, ms", "ratio"]
    print_table("Stacking (target: ratio under 1)", headings, rows)
