"""What the window runs to export: the command line, with its refusals in the window's words."""

import sys

from app.cli import main
from app.export.settings import Settings
from geometry.base.units import UnitSystem

if __name__ == "__main__":
    system, *arguments = sys.argv[1:]
    sys.exit(main(arguments, lambda error: Settings.worded(error, UnitSystem(system))))
