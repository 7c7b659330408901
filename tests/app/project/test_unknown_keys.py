"""Whatever a project holds that this release does not know outlasts a save."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

import linkwright
from app.project import open_project, write_project
from geometry.formats.read.source import Source
from synthesis.core.entry import Entry
from tests.projects import read_project

FIXTURES = Path(__file__).parents[2] / "fixtures"
OTHER = {"name": "Other", "tool": "conic", "inputs": {}}


def saved_with(tmp_path, *designs, **more):
    content = {"format": "linkwright", "version": 1, "designs": designs, **more}
    (path := tmp_path / "p.linkwright").write_text(json.dumps(content))
    return path


@pytest.mark.parametrize(
    ("fixture", "place", "where"),
    [
        ("version-1-every-key", ("linkage",), "at its top level"),
        ("version-1-every-key", ("linkage", "drivers", 1), "in driver 2"),
        ("version-1-every-key", ("linkage", "backdrop"), "in the backdrop"),
        ("version-1/path", ("found", 0), "in answer 1"),
        ("version-1/path", ("found", 0, "drivers", 0), "in driver 1 of answer 1"),
        ("version-1/path", ("target",), "at its top level"),
        ("version-1/evans", ("cycle_time",), "at its top level"),
    ],
)
def test_an_unknown_key_within_an_input_sets_its_design_aside(tmp_path, fixture, place, where):
    design = json.loads((FIXTURES / f"{fixture}.linkwright").read_bytes())["designs"][0]
    inner = design["inputs"]
    for step in place:
        inner = inner[step]
    inner["colour"] = "red"
    project = read_project(path := saved_with(tmp_path, OTHER, design))
    (lost,) = project.unreadable
    assert lost.reason.startswith(f"{place[0]}: it has the unknown key 'colour' {where}. ")
    assert [entry.name for entry in project.entries] == ["Other"]
    assert json.dumps(design).encode() in write_project(project, path)


def test_a_key_beside_the_designs_or_the_inputs_is_named_and_kept_through_an_edit(tmp_path):
    path = saved_with(tmp_path, OTHER | {"notes": ["Ø", 1.5], "semi_x": 9}, Units="in")
    top, notes, misplaced = linkwright.load(path).warnings[:3]
    assert "'Units'" in top and top.endswith("kept but has no effect. Did you mean 'units'?")
    assert notes.startswith("The design 'Other' has the unknown key 'notes'")
    assert misplaced.endswith("It belongs inside 'inputs'.")
    edited = replace(Entry.of(linkwright.solve("conic", semi_x=123)), name="Renamed")
    saved = json.loads(write_project(read_project(path).with_current(edited), path))
    (design,) = saved["designs"]
    assert (saved["Units"], design["notes"], design["semi_x"]) == ("in", ["Ø", 1.5], 9)
    assert design["inputs"]["semi_x"]["value"] == 0.123


def test_the_frozen_projects_and_an_autosave_open_without_a_word(tmp_path):
    paths = [*FIXTURES.rglob("*.linkwright"), saved_with(tmp_path, OTHER, autosave_of=None)]
    for path in paths:
        assert open_project(source := Source.open(path)).entries and source.remarks == []
    assert len(paths) > 24
