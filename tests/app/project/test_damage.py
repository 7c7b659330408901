"""Damaged projects, and designs that cannot be read."""

import io
import json
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import linkwright
from app.cli import main
from app.project import open_project, parse_project, write_project
from geometry.formats.read.source import Source
from synthesis.core.linkage_field import Drawing
from synthesis.core.registry import TOOLS
from synthesis.core.search_fields import Kept
from synthesis.core.table_fields import Table
from tests.projects import read_project

FIXTURES = Path(__file__).parents[2] / "fixtures"
GOOD = '{"name": "%s", "tool": "conic", "inputs": {"semi_x": {"value": 0.12, "unit": "m"}}}'
WHOLE = {"format": "linkwright", "version": 1, "units": "mm", "active": 1} | {
    "designs": [
        json.loads((FIXTURES / "version-1" / f"{tool}.linkwright").read_bytes())["designs"][0]
        for tool in ("evans", "linkage", "function", "belt-variator")
    ]
}


def holding(*designs, active=0):
    head = f'"format": "linkwright", "version": 1, "active": {active}'
    return f'{{{head}, "designs": [{", ".join(designs)}]}}'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "damaged: it is empty"),
        (holding(GOOD)[:70], "damaged.*line 1, column"),
        ("\0" * 4096, "damaged"),
        ("[" * 100_000, "damaged.*nested"),
        ("[1]", "not a Linkwright project"),
        (holding().replace('"version": 1', '"version": 9'), "newer Linkwright, in format 9"),
        (holding().replace('"version": 1', '"version": true'), "damaged.*version"),
        (holding().replace("[]", "{}"), "damaged.*designs"),
        (holding().replace('"active": 0', '"units": []'), "damaged.*units"),
        (holding().replace('"active": 0', f'"designs": [{GOOD}]'), "'designs' stands twice"),
        (holding(*["0"] * 1001), "more than 1000 designs"),
    ],
    ids=range(11),
)
def test_a_damaged_project_is_refused_and_left_untouched(tmp_path, text, message):
    (path := tmp_path / "p.linkwright").write_text(text)
    with pytest.raises(linkwright.InputError, match=message):
        read_project(path)
    assert [each.read_text() for each in tmp_path.iterdir()] == [text]


@pytest.mark.parametrize(
    ("bad", "reason"),
    [
        (
            '{"name":"B",  "tool":"warp","inputs":{"x": 1.50}}',
            "no tool 'warp'",
        ),
        ('{"name": "B", "tool": "evans", "inputs": {"wings": 2}}', "no input 'wings'"),
        ('{"name": "B", "tool": "evans", "inputs": {"stroke": "3 kg"}}', "stroke: "),
        ('{"name": "B", "tool": "evans", "inputs": {"arm": 1, "arm": 2}}', "'arm' stands twice"),
        ('{"name": "B", "tool": "evans", "inputs": []}', "must be an object"),
        ('{"name": "B", "tool": "path", "inputs": {"target": {"columns": ["y", "x"]}}}', "x, y"),
        ('{"name": "B", "tool": "evans", "inputs": {"arm": NaN, "stroke": 1e999}}', "not a finite"),
        ("[" * 70 + "]" * 70, "nested more than 64"),
        ("[17]", "must be an object"),
    ],
)
def test_one_unreadable_design_spares_the_others_and_is_saved_as_it_was(tmp_path, bad, reason):
    (path := tmp_path / "p.linkwright").write_text(holding(GOOD % "A", bad, GOOD % "C", active=2))
    project = read_project(path)
    (lost,) = project.unreadable
    assert [entry.name for entry in project.entries] == ["A", "C"] and reason in lost.reason
    assert project.current.name == "C"
    saved = write_project(project, path).decode()
    assert saved.index('"A"') < saved.index(bad) < saved.index('"C"')
    assert read_project(path) == project
    write_project(project.without_current().without_current(), path)
    assert [each.text for each in read_project(path).unreadable] == [bad]


def test_what_another_program_rewrote_harmlessly_still_opens():
    text = holding(GOOD % "A", GOOD % "B\\u0000\\ud800", GOOD % "A", active='"1"')
    project = parse_project(Source.pasted(text.replace('"version": 1', '"version": 1.0')))
    assert ([entry.name for entry in project.entries], project.active) == (["A", "B", "A 2"], 1)


def test_the_command_line_warns_unless_it_is_the_design_asked_for(tmp_path, capsys):
    path, bad = tmp_path / "p.linkwright", '{"name": "B", "tool": "warp", "inputs": {}}'
    for active, options, status in [
        (0, [], 0),
        (1, ["--design", "A"], 0),
        (0, ["--design", "B"], 2),
        (1, [], 2),
    ]:
        path.write_text(holding(GOOD % "A", bad, active=active))
        assert main(["export", str(path), *options]) == status
        printed = capsys.readouterr()
        assert "'B' cannot be read. There is no tool 'warp'" in printed[bool(status)]


def test_a_saved_value_is_never_taken_for_a_path(tmp_path, monkeypatch):
    (other := tmp_path / "other.csv").write_text("x,y\n0,0\n1,0\n1,1\n0,1\n2,2\n")
    name = str(other)
    designs = [
        json.dumps({"name": "A", "tool": tool.name, "inputs": {key: value}})
        for tool in TOOLS.values()
        for key, field in tool.inputs.fields().items()
        if isinstance(field, Table | Drawing | Kept)
        for value in (name, [name], {"linkage": name}, {"rows": name, "units": ["m", "m"]})
    ]
    opened, really_open = [], io.open
    monkeypatch.setattr(io, "open", lambda f, *a, **k: opened.append(f) or really_open(f, *a, **k))
    project = parse_project(Source.pasted(holding(*designs)))
    assert len(project.unreadable) == len(designs) > 40
    assert name not in map(str, opened)
    TOOLS["path"].inputs.read({"target": name})
    assert name in map(str, opened)


def places(value, path=()):
    yield path
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(min(len(value), 2)):
            yield from places(value[key], (*path, key))


LEAVES = st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=6)
VALUES = LEAVES | st.lists(LEAVES, max_size=3) | st.dictionaries(st.text(max_size=5), LEAVES)


@pytest.mark.slow
@settings(max_examples=150)
@given(st.sampled_from([p for p in places(WHOLE) if len(p) >= 2]), VALUES, st.booleans())
def test_a_changed_value_harms_only_its_own_design(tmp_path_factory, place, value, remove):
    parent = content = json.loads(json.dumps(WHOLE))
    for key in place[:-1]:
        parent = parent[key]
    if remove and len(place) > 2:
        del parent[place[-1]]
    else:
        parent[place[-1]] = value
    project = parse_project(Source.pasted(json.dumps(content)))
    assert len(project.entries) + len(project.unreadable) == 4
    assert {lost.place for lost in project.unreadable} <= {place[1]}
    assert not any("Error(" in lost.reason for lost in project.unreadable)
    raw = write_project(project, tmp_path_factory.getbasetemp() / "mutated.linkwright")
    again = json.loads(raw)["designs"]
    for index, design in enumerate(content["designs"]):
        if index != place[1]:
            assert design["inputs"].items() <= again[index]["inputs"].items()
        elif project.unreadable:
            assert json.dumps(again[index]) == json.dumps(design)


def test_changed_bytes_give_a_project_or_a_refusal():
    raw, opened = json.dumps(WHOLE).encode(), set()

    @settings(max_examples=150)
    @given(st.floats(0, 1), st.integers(0, 30), st.binary(max_size=4))
    def attempt(where, lost, put):
        at = int(where * len(raw))
        changed = raw[:at] + put + raw[at + lost :]
        source = replace(Source.pasted(""), path=Path("p.linkwright"), raw=changed)
        try:
            project = open_project(source)
        except linkwright.InputError as error:
            assert source.name in str(error)
        else:
            assert len(project.entries) >= 2
            opened.add(changed)

    attempt()
    assert len(opened - {raw}) >= 5
