"""Kills a saving process at random moments, and prints what each kill left. Run in a child.

Every victim is forked from this one warm process, and saves two projects in turn until it dies.
"""

import json
import mmap
import os
import random
import signal
import sys
import time
from collections import Counter
from itertools import cycle
from pathlib import Path

from app.project import Project, write_project
from synthesis.core.entry import Entry
from synthesis.core.registry import TOOLS


def kill_while(save, path, contents, kills, longest):
    chance, seen, saving = random.Random(7), Counter(), mmap.mmap(-1, 1)
    for _ in range(kills):
        path.write_bytes(contents[0])
        ready, begun = os.pipe()
        if (victim := os.fork()) == 0:
            try:
                save(0)  # the first is slow, as the fork's pages are copied
                os.write(begun, b"!")
                for which in cycle((1, 0)):
                    saving[0] = 1
                    save(which)
                    saving[0] = 0
            finally:
                os._exit(1)
        os.close(begun)
        os.read(ready, 1)
        os.close(ready)
        time.sleep(chance.uniform(0, longest))
        os.kill(victim, signal.SIGKILL)
        seen["killed"] += os.waitpid(victim, 0)[1] == signal.SIGKILL
        seen[{contents[0]: "old", contents[1]: "new"}.get(path.read_bytes(), "torn")] += 1
        seen["inside a save"] += saving[0]
        saving[0] = 0
        seen["draft left"] += len(list(path.parent.iterdir())) > 1
    return seen


def main(path):
    tool = TOOLS["evans"]
    projects = [Project((Entry(name * 100_000, tool, tool.inputs()),)) for name in ("A", "Bb")]
    start = time.perf_counter()
    contents = [write_project(project, path) for project in projects * 3]
    longest = min(time.perf_counter() - start, 0.03)
    plain = kill_while(lambda n: path.write_bytes(contents[n]), path, contents, 25, longest)
    ours = kill_while(lambda n: write_project(projects[n], path), path, contents, 200, longest)
    write_project(projects[0], path)
    print(json.dumps({"plain": plain, "ours": ours}))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
