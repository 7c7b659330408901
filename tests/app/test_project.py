from pathlib import Path

import pytest

import linkwright
from app.history import History
from app.project import Project
from tests.projects import entry, read_project

FIXTURE = Path(__file__).parents[1] / "fixtures" / "version-1.linkwright"


@pytest.mark.parametrize(
    ("name", "figure", "unit", "expected"),
    [
        ("Turntable", "stroke_time", "s", 5.815841 / 5),
        ("Guide Ø", "deviation", "mm", 0.20817),
        ("Inverse", "lambda_2", "", -0.7647059),
        ("Line", "crank", "mm", 25),
    ],
)
def test_the_version_1_fixture_opens_whole(name, figure, unit, expected):
    design = linkwright.load(FIXTURE, design=name)
    assert design.figures[figure].to(unit) == pytest.approx(expected, rel=1e-4)


def test_loading_gives_the_design_that_was_open():
    assert linkwright.load(FIXTURE).name == "Guide Ø"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_project_saved_again_by_a_text_editor_opens(tmp_path, encoding):
    path = tmp_path / "p.linkwright"
    path.write_text(FIXTURE.read_text(encoding="utf-8"), encoding=encoding, newline="\r\n")
    assert read_project(path) == read_project(FIXTURE)


def test_names_are_kept_apart():
    project = Project().added(entry("evans")).added(entry("evans")).added(entry("evans"))
    assert [each.name for each in project.entries] == ["evans", "evans 2", "evans 3"]


def test_one_gesture_is_one_undo_step_and_a_new_change_ends_redo():
    start, a, b, c = (Project((entry("evans", stroke=size),)) for size in (100, 110, 120, 130))
    history = History(start)
    history.record("drag", a, gesture=1)
    history.record("drag", b, gesture=1)
    history.undo()
    assert (history.project, history.undo_name, history.redo_name) == (start, None, "drag")
    history.redo()
    assert history.project == b
    history.undo()
    history.record("type", c)
    assert (history.project, history.redo_name) == (c, None)
