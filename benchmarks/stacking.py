"""Stacking a linkage, against writing its STEP file, and as it grows to the joint limit.

python -m benchmarks.stacking
"""

from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import linkwright
from app.project.examples import EXAMPLES
from benchmarks.pairing import in_turn, print_table
from geometry.assembly.layers import layering
from geometry.solver.circuit import Circuit
from synthesis.linkages.parts import PartInputs
from tests.large_linkages import FAMILIES


def measured(name, folder):
    design = linkwright.solve("linkage", linkage=EXAMPLES[name].file)
    motion = Circuit(design.linkage).frames(360)

    def stack():
        layering.cache_clear()
        return design.inputs.assembled_along(design.linkage, motion).layout

    stacked, written = in_turn(9, stack, lambda: linkwright.export(design, Path(folder, "a.step")))
    return [name, stack().layers, 1000 * stacked, 1000 * written, stacked / written]


def stack_with_advice(linkage, motion):
    layering.cache_clear()
    assembly = PartInputs().assembled_along(linkage, motion)
    if assembly.layout.blocked:
        assembly.stacker.cure()


def growth(name):
    linkages = [FAMILIES[name](joints) for joints in (98, 106, 500)]
    jobs = [partial(stack_with_advice, each, Circuit(each).frames(360)) for each in linkages]
    small, larger, largest = in_turn(3, *jobs)
    return [name, small, larger, largest, larger / small, largest / small]


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        rows = [measured(name, scratch) for name in ("jansen", "peaucellier", "hoecken")]
    headings = ["linkage", "layers", "stacking, ms", "STEP, ms", "ratio"]
    print_table("Stacking (target: ratio under 1)", headings, rows)
    headings = ["family", "98 joints, s", "106 joints, s", "500 joints, s", "106 ÷ 98", "500 ÷ 98"]
    print_table("Growth (target: 500 ÷ 98 under 26)", headings, list(map(growth, FAMILIES)))
