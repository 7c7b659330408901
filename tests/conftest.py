import gc
import os
import subprocess
import sys
from functools import cache

import pytest
from hypothesis import settings

import linkwright
from synthesis.core.registry import TOOLS
from tests.display import start_display

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="leave out the tests marked slow")


def pytest_configure(config):
    if config.getoption("quick"):
        config.option.markexpr = "not slow"
    # The workers already fill the cores, and idle BLAS and Mesa threads would spin beside them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("LP_NUM_THREADS", "1")
    start_display()


def pytest_collection_finish():
    """The modules and the tests last to the end, so the collector need not search them."""
    gc.collect()
    gc.freeze()


@pytest.fixture(scope="session", autouse=True)
def _own_data_folder(tmp_path_factory):
    """No test, and no command that one starts, writes a log in the user's own."""
    os.environ["LINKWRIGHT_DATA"] = str(tmp_path_factory.mktemp("data"))


@cache
def _default_design(tool):
    return linkwright.solve(tool)


@pytest.fixture(params=TOOLS)
def design(request):
    """Each tool's default design in turn."""
    return _default_design(request.param)


@pytest.fixture
def headless(tmp_path):
    """Runs the `linkwright` command in a process of its own, in tmp_path, with no display."""

    def run(*arguments):
        return subprocess.run(
            [sys.executable, "-P", "-m", "app", *arguments],
            cwd=tmp_path,
            env={k: v for k, v in os.environ.items() if k != "DISPLAY"} | {"PYTHONUTF8": "1"},
            capture_output=True,
            encoding="utf-8",
            check=False,
        )

    return run
