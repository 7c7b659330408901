"""Where a desktop bundle starts. It stands in for both `linkwright` and `python -P -m MODULE`."""

import os
import runpy
import sys

from platformdirs import user_cache_dir


def main() -> None:
    # The bundle's libraries are found by now. The system's programs, such as FFmpeg and the file
    # manager, must not be given them, and so a child of our own has to set them up afresh.
    if sys.platform == "linux":
        os.environ.pop("LD_LIBRARY_PATH", None)
        if original := os.environ.pop("LD_LIBRARY_PATH_ORIG", None):
            os.environ["LD_LIBRARY_PATH"] = original
    os.environ["PYINSTALLER_RESET_ENVIRONMENT"] = "1"
    os.environ.setdefault("NUMBA_CACHE_DIR", user_cache_dir("Linkwright", appauthor=False))

    module = "app"
    if sys.argv[1:3] == ["-P", "-m"] and sys.argv[3:]:
        module = sys.argv[3]
        del sys.argv[1:4]
    runpy.run_module(module, run_name="__main__")


if __name__ == "__main__":
    main()
