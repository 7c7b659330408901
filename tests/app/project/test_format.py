"""The file format: its schema, its versions, and the projects that every release must open."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import jsonschema
import pytest

import linkwright
import resources
from app.cli import main
from app.project import Entry, Project, versions, write_project
from geometry.formats import limits
from geometry.units import System
from synthesis.registry import TOOLS
from synthesis.search_fields import Kept
from synthesis.table_fields import Table
from tests.projects import entry, read_project

FIXTURES = Path(__file__).parents[2] / "fixtures"
FROZEN = sorted(FIXTURES.glob("version-*/*.linkwright"))
SCHEMA = jsonschema.Draft202012Validator(
    json.loads((resources.FOLDER / "project.schema.json").read_bytes())
)


@pytest.mark.parametrize("tool", TOOLS)
def test_each_tool_has_a_frozen_project_that_uses_its_tables_and_answers(tool):
    path = FIXTURES / f"version-{versions.latest()}" / f"{tool}.linkwright"
    assert path.exists(), (
        f"Freeze one with inputs that are not the defaults, and a file for any table: "
        f"python -m tests.fixtures.freeze {tool} NAME=VALUE ..."
    )
    inputs, defaults = read_project(path).pick(None).inputs, TOOLS[tool].inputs()
    differing = [
        f for k, f in inputs.fields().items() if getattr(inputs, k) != getattr(defaults, k)
    ]
    assert differing
    for kind in (Table, Kept):
        if any(isinstance(field, kind) for field in inputs.fields().values()):
            assert any(isinstance(field, kind) for field in differing)


@pytest.mark.parametrize("path", FROZEN, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_frozen_project_gives_the_figures_that_it_gave_when_saved(path):
    expected = json.loads(path.with_suffix(".figures.json").read_bytes())
    design = linkwright.load(path)
    found = {name: design.figures[name].value for name in expected}
    assert found == pytest.approx(expected, rel=1e-5, abs=1e-9)


def test_saved_files_meet_the_schema_and_read_back_bit_for_bit(tmp_path):
    project = Project(system=System.INCH)
    examples = sorted((resources.FOLDER / "examples").glob("*.json"))
    for each in (
        *map(entry, TOOLS),
        *(read_project(path).pick(None) for path in (*FROZEN, *examples)),
        entry("evans", crank_angles="22.1,16.7,11.3", arm="3.937in"),
    ):
        project = project.added(replace(each, name=f'{each.name} "Ø" \\ 機'))
    project = replace(project, active=2)
    saved = json.loads(write_project(project, tmp_path / "p.linkwright"))
    SCHEMA.check_schema(SCHEMA.schema)
    SCHEMA.validate(saved)
    assert read_project(tmp_path / "p.linkwright") == project
    saved["designs"][0]["inputs"]["gravity"] = {"value": "much", "unit": ""}
    assert not SCHEMA.is_valid(saved)


def test_the_manuals_example_meets_the_schema_and_opens(tmp_path):
    page = (FIXTURES.parents[1] / "docs" / "project.md").read_text("utf-8")
    example = page.split("```json\n")[1].split("```")[0]
    SCHEMA.validate(json.loads(example))
    (tmp_path / "p.linkwright").write_text(example)
    assert linkwright.load(tmp_path / "p.linkwright").figures["stroke"].to("mm") == pytest.approx(
        200
    )


def test_an_older_file_is_migrated_step_by_step(tmp_path, monkeypatch):
    def renaming(old, new):
        return lambda content: json.loads(json.dumps(content).replace(old, new))

    path = tmp_path / "p.linkwright"
    saved = write_project(Project((entry("evans", stroke=123),)), path)
    path.write_bytes(saved.replace(b'"stroke"', b'"travel"'))
    steps = [renaming('"travel"', '"reach"'), renaming('"reach"', '"stroke"')]
    monkeypatch.setattr(versions, "MIGRATIONS", steps)
    project = read_project(path)
    assert project.pick(None).inputs.stroke == 0.123
    assert json.loads(write_project(project, path))["version"] == 3


def test_a_project_opens_with_the_imported_file_gone(tmp_path):
    (table := tmp_path / "ratios.csv").write_text("position [m],ratio\n0,3\n15,1\n30,0.5\n")
    linkwright.export(linkwright.solve("belt-variator", ratios=table), tmp_path / "p.linkwright")
    table.unlink()
    assert b"ratios.csv" not in (tmp_path / "p.linkwright").read_bytes()
    assert linkwright.load(tmp_path / "p.linkwright").inputs.ratios == ((0, 3), (15, 1), (30, 0.5))


def test_a_long_table_takes_little_more_room_than_its_numbers(tmp_path):
    rows = tuple((n / 7, n / 13) for n in range(5000))
    long = Entry("Long", TOOLS["path"], TOOLS["path"].inputs().replaced({"target": rows}))
    digits = sum(len(repr(cell)) for row in rows for cell in row)
    assert len(write_project(Project((long,)), tmp_path / "p.linkwright")) < digits + 6 * len(rows)


def test_a_project_that_could_not_be_read_back_is_not_saved(tmp_path, monkeypatch):
    path, small = tmp_path / "p.linkwright", Project((entry("evans"),))
    old = write_project(small, path)
    with pytest.raises(linkwright.InputError, match=r"not saved.*1000 designs"):
        write_project(Project(small.entries * 1001), path)
    monkeypatch.setattr(limits, "FILE_BYTES", len(old))
    write_project(small, path)
    with pytest.raises(linkwright.InputError, match=r"not saved.*could not be opened again"):
        write_project(small.added(entry("conic")), path)
    assert path.read_bytes() == old


def test_another_programs_mechanism_is_loaded_and_exported_with_its_remarks(tmp_path, capsys):
    path = tmp_path / "crank.txt"
    path.write_text(
        "M[J[R, P[0, 0], L[ground, a]], J[R, P[0, 30], L[a, b]], "
        "J[R, P[80, 60], L[b, c]], J[R, P[90, 0], L[ground, c]]]"
    )
    design = linkwright.load(path)
    assert sorted(abs(point) for point in design.inputs.linkage.joints.values()) == pytest.approx(
        [0, 0.03, 0.09, 0.1]
    )
    remarks = [warning for warning in design.warnings if "crank.txt" in warning]
    assert remarks and main(["export", str(path), "-o", str(tmp_path / "a.linkwright")]) == 0
    assert remarks[0] in capsys.readouterr().out
    assert read_project(tmp_path / "a.linkwright").pick("crank").inputs == design.inputs


def test_a_mechanism_that_cannot_move_still_tells_its_remarks(tmp_path, capsys):
    (path := tmp_path / "stiff.txt").write_text(
        "M[J[R, P[0, 0], L[ground, a]], J[R, P[0, 30], L[a, b]], J[R, P[90, 0], L[ground, b]]]"
    )
    with pytest.raises(linkwright.LinkwrightError) as refusal:
        linkwright.load(path)
    assert main(["export", str(path)]) == 3
    assert f"warning: {refusal.value.__notes__[0]}" in capsys.readouterr().err


def test_a_project_is_known_by_its_content_under_any_name(tmp_path):
    shutil.copy(FIXTURES / "version-1" / "linkage.linkwright", tmp_path / "p.json")
    assert linkwright.load(tmp_path / "p.json").inputs.frames == 120
