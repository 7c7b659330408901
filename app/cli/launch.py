"""What runs without a command: the window, or an example where there is no display."""

import os
import sys
from pathlib import Path

from geometry.base.errors import InputError

_EXAMPLE_FOLDER = Path("linkwright-example")


def open_window(path: Path | None) -> int:
    needs_server = sys.platform not in ("win32", "darwin")
    if not needs_server or os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"):
        from app.window.application import run

        return run(path)
    if path:
        raise InputError(
            f"There is no display to open '{path}' on. "
            "To write files from it, use: linkwright export FILE -o FILE.dxf"
        )
    return _write_example()


def _write_example() -> int:
    from app.export import export
    from app.export.job import Job
    from app.reports.summary import design_text
    from geometry.base.units import UnitSystem
    from synthesis.core.registry import TOOLS

    print("There is no display, so here is an example in place of the window.", file=sys.stderr)
    try:
        _EXAMPLE_FOLDER.mkdir(exist_ok=True)
    except OSError as error:
        raise InputError(
            f"Cannot make the folder '{_EXAMPLE_FOLDER}': {error.strerror}. "
            "Run this in a folder that you can write to."
        ) from None
    design = TOOLS["evans"].solve_given({})
    paths = [_EXAMPLE_FOLDER.resolve() / f"evans{suffix}" for suffix in (".dxf", ".step", ".gif")]
    export(Job(design), paths)
    print(design_text(design, UnitSystem.METRIC), *(f"wrote {path}" for path in paths), sep="\n")
    return 0
