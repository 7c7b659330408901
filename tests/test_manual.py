import re
import runpy
import shlex
from pathlib import Path

import pytest

from app.cli import main
from synthesis.registry import TOOLS

DOCS = Path(__file__).parents[1] / "docs"


def page(tool):
    return (DOCS / "tools" / f"{tool}.md").read_text(encoding="utf-8")


def test_the_tables_of_inputs_are_current():
    tables = runpy.run_path(DOCS / "regenerate.py")["input_tables"]()
    assert [
        path.name for path, table in tables.items() if table not in path.read_text("utf-8")
    ] == []


def test_a_tools_page_names_its_figures(design):
    text = page(design.tool) + (DOCS / "parts.md").read_text(encoding="utf-8")
    assert [name for name in design.figures if f"`{name}`" not in text] == []


def test_the_parts_pages_commands_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    commands = re.findall(r"^linkwright (.*)", (DOCS / "parts.md").read_text("utf-8"), re.MULTILINE)
    assert [main(shlex.split(line)) for line in commands] == [0, 0]


@pytest.mark.parametrize("tool", TOOLS)
def test_a_tools_example_commands_run(tool, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    commands = re.findall(r"^linkwright (solve .*)", page(tool), re.MULTILINE)
    assert commands and [main(shlex.split(line)) for line in commands] == [0] * len(commands)


def test_the_python_example_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = (DOCS / "command-line.md").read_text(encoding="utf-8")
    (tmp_path / "example.py").write_text(re.search(r"```python\n(.*?)```", text, re.DOTALL)[1])
    assert runpy.run_path("example.py")["again"].inputs.stroke == 0.15
