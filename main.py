"""Runs Linkwright from a checkout, and sets up .venv on first use.

python main.py [ARGUMENTS]       the `linkwright` command
python main.py test [ARGUMENTS]  the tests, with any arguments for pytest, such as --quick
"""

import runpy
import sys
from pathlib import Path

if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Linkwright needs Python 3.11 or later.")
    # By its path, since the folder must not shadow the PyPI package named packaging.
    runpy.run_path(str(Path(__file__).resolve().parent / "packaging" / "bootstrap.py"))["main"]()
