"""Runs every benchmark, each in its own process: python -m benchmarks [NAME ...]

The programs that some are measured against go into build/peers on first use. They bring a Qt of
their own, so they must not share Linkwright's environment.
"""

import os
import platform
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PEERS = ROOT / "build" / "peers" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
PEER_PACKAGES = ["pylinkage[numba]==1.3.0", "python-solvespace==3.0.8", "rational-linkages==3.0.1"]
RUNS = {
    "start": [[]],
    "window": [[]],
    "stacking": [[]],
    "meshing": [[]],
    "video": [[]],
    "reading": [[]],
    "tables": [[]],
    "solver": [[PEERS]],
    "path": [["--peers", PEERS]],
    "six_bar": [[], ["recovery"], ["speed"]],
    "motion": [[]],
    "spatial": [[PEERS]],
    "response": [[]],
    "studies": [[]],
}
"""The arguments of each run of each module."""


def install_peers():
    for command in (
        [sys.executable, "-m", "venv", PEERS.parents[1]],
        [PEERS, "-m", "pip", "install", "-q", "scipy", *PEER_PACKAGES],
    ):
        if subprocess.run(command, stdout=sys.stderr, check=False).returncode:
            sys.exit("The peers could not be installed, for the reason above.")


def main(names):
    if unknown := set(names) - RUNS.keys():
        sys.exit(f"There is no benchmark {unknown.pop()}. Use any of: {' '.join(RUNS)}")
    runs = [(name, arguments) for name in names for arguments in RUNS[name]]
    if any(PEERS in arguments for _, arguments in runs):
        install_peers()
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    failed = []
    for name, arguments in runs:
        print(f"\n## {name}", flush=True)
        command = [sys.executable, "-m", f"benchmarks.{name}", *arguments]
        if subprocess.run(command, cwd=ROOT, check=False).returncode:
            failed.append(name)
    if failed:
        sys.exit(f"These did not finish: {' '.join(failed)}")


if __name__ == "__main__":
    main(sys.argv[1:] or list(RUNS))
