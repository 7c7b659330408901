"""Start-up and idling, each in a process of its own: python -m benchmarks.start"""

import os
import subprocess
import sys
import sysconfig
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.pairing import in_turn, print_table
from tests.display import start_display

ROUNDS = 11
COMMAND = [str(Path(sysconfig.get_path("scripts"), "linkwright")), "solve", "evans", "--json"]
IMPORTS = [sys.executable, "-c", "import numpy, scipy.optimize, pydantic, pint"]


def child(part):
    return [sys.executable, "-P", str(Path(__file__).with_name("start_windows.py")), part]


def finishing(command):
    return lambda: subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


def until_usable(part):
    """Seconds from starting the process to its word that the window has answered."""
    start = time.perf_counter()
    with subprocess.Popen(child(part), stdout=subprocess.PIPE, text=True) as process:
        said = process.stdout.readline()
        taken = time.perf_counter() - start
        process.kill()
    assert said == "usable\n", said
    return taken


def main():
    idle = subprocess.run(child("idle"), check=True, stdout=subprocess.PIPE, text=True).stdout
    rounds = [(until_usable("linkwright"), until_usable("bare")) for _ in range(ROUNDS + 1)]
    window, bare = map(median, zip(*rounds[1:], strict=True))
    solve, imports = in_turn(ROUNDS, finishing(COMMAND), finishing(IMPORTS))
    print_table(
        "Starting",
        ["what", "s", "beside it", "s", "ratio", "target"],
        [
            ["the window", window, "PySide6 with one VTK view", bare, window / bare, 1.3],
            ["solve evans --json", solve, "the four imports", imports, solve / imports, 1.5],
        ],
    )
    rows = [line.split("\t") for line in idle.splitlines()]
    print_table("Idle (target: under 1)", ["showing", "% of a core"], rows)


if __name__ == "__main__":
    start_display()
    with TemporaryDirectory() as scratch:
        os.environ.update(LINKWRIGHT_DATA=scratch, XDG_CONFIG_HOME=scratch)
        main()
