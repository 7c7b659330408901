"""Themes, pictures, icons and the manual that ship with the program."""

from pathlib import Path

FOLDER = Path(__file__).parent
MANUAL = FOLDER / "manual" if (FOLDER / "manual").is_dir() else FOLDER.parent / "docs"
"""An installed program has its own copy of the checkout's docs/."""
