"""The files that the manual's examples suppose a reader to have."""

import numpy as np
from openpyxl import Workbook

import linkwright
from tests import mechanism_files
from tests.drawings import new_dxf, svg_bytes


def _frame(path):
    document, space = new_dxf("R12")
    for half in (30, 20):
        space.add_polyline2d(
            [(-half, -half), (half, -half), (half, half), (-half, half)], close=True
        )
    document.saveas(path)


def _poses(path):
    book = Workbook()
    book.create_sheet("Trial 2")
    for sheet, rows in zip(
        book, ([], [("x", "y", "angle"), (0, 0, 0), (4, 3, 30), (9, 4, 60)]), strict=True
    ):
        for row in rows:
            sheet.append(row)
    book.save(path)


def _record(path):
    turn = np.linspace(0, 2 * np.pi, 24, endpoint=False)
    np.savetxt(path, np.column_stack([turn, 50 * np.cos(turn), 20 * np.sin(turn)]))


_WRITERS = {
    "frame.dxf": _frame,
    "lid.xlsx": _poses,
    "project.linkwright": lambda path: linkwright.export(linkwright.solve("evans"), path),
    "record.txt": _record,
    "shaper.pyslvs": lambda path: path.write_text(f"mechanism: {mechanism_files.FOUR_BAR}\n"),
    "stitch.svg": lambda path: path.write_bytes(svg_bytes('<ellipse cx="50" rx="40" ry="15"/>')),
    "walker.linkage2": lambda path: path.write_text(mechanism_files.slider_crank()),
}


def supply(page, folder):
    """Write those that the text of a page names."""
    for name, write in _WRITERS.items():
        if name in page:
            write(folder / name)
