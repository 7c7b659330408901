import subprocess
import sys
from unittest.mock import Mock

import pytest

from app import log
from app.cli import main
from synthesis.core.tool import Tool


@pytest.fixture(autouse=True)
def data(tmp_path, monkeypatch):
    monkeypatch.setenv("LINKWRIGHT_DATA", str(tmp_path / "data"))
    return tmp_path / "data"


@pytest.mark.parametrize("writable", [True, False])
def test_an_unexpected_error_is_one_line_and_status_1(data, monkeypatch, capsys, writable):
    monkeypatch.setattr(Tool, "solve", Mock(side_effect=ValueError("two\nlines")))
    if not writable:
        data.write_text("a file in the folder's place")
    assert main(["solve", "conic"]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert "ValueError: two lines" in line and str(data / "linkwright.log") in line
    assert "Traceback" in log.log_path().read_text() if writable else "could not be" in line


def test_the_log_rotates_and_a_hard_crash_reaches_the_newest(data):
    code = """
import os
from app import log
log.log_crashes()
for letter in "abcd":
    log.write_log(letter * 1_000_000)
log.write_log("last")
def doomed(): os.abort()
doomed()
"""
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode != 0
    older, oldest, newest = (path.read_text() for path in sorted(data.iterdir()))
    assert "dddd" in older and "cccc" in oldest
    assert "last" in newest and "Fatal Python error" in newest and "in doomed" in newest
