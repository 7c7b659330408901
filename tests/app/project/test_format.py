"""The file format: its schema, its versions, and the projects that every release must open."""

import json
import math
import shutil
from dataclasses import replace
from pathlib import Path

import jsonschema
import pytest

import linkwright
import resources
from app.cli import main
from app.project import Project, versions, write_project
from geometry.base.units import UnitSystem
from geometry.formats import linkage_json, linkage_keys
from geometry.formats.read import limits
from geometry.mechanism.body import MassProperties
from geometry.mechanism.elements.actuator import Actuator
from geometry.mechanism.elements.coupling import Coupling
from geometry.mechanism.elements.load import Load
from geometry.mechanism.elements.lock import Held
from geometry.mechanism.elements.motor import Motor
from geometry.mechanism.elements.pad import Pad
from geometry.mechanism.elements.slider import Slider
from geometry.mechanism.elements.spring import Spring
from synthesis.core.entry import Entry
from synthesis.core.registry import TOOLS
from synthesis.core.search_fields import Kept
from synthesis.core.table_fields import Table
from tests.projects import entry, read_project

FIXTURES = Path(__file__).parents[2] / "fixtures"
SEVERAL, EVERY_KEY = FIXTURES / "version-1.linkwright", FIXTURES / "version-1-every-key.linkwright"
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
    design = linkwright.load(SEVERAL, design=name)
    assert design.figures[figure].to(unit) == pytest.approx(expected, rel=1e-4)


def test_loading_gives_the_design_that_was_open():
    assert linkwright.load(SEVERAL).name == "Guide Ø"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_project_saved_again_by_a_text_editor_opens(tmp_path, encoding):
    path = tmp_path / "p.linkwright"
    path.write_text(SEVERAL.read_text(encoding="utf-8"), encoding=encoding, newline="\r\n")
    assert read_project(path) == read_project(SEVERAL)


def test_names_are_kept_apart():
    project = Project().added(entry("evans")).added(entry("evans")).added(entry("evans"))
    assert [each.name for each in project.entries] == ["evans", "evans 2", "evans 3"]


def keys_in(value):
    items = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    return set(value if isinstance(value, dict) else ()).union(*map(keys_in, items))


def test_the_frozen_projects_meet_the_schema_and_use_each_of_its_keys():
    used = set()
    for path in (SEVERAL, EVERY_KEY, *FROZEN):
        SCHEMA.validate(content := json.loads(path.read_bytes()))
        used |= keys_in(content)
    for part in (SCHEMA.schema, *SCHEMA.schema["$defs"].values()):
        assert part.get("properties", {}).keys() <= used


def test_the_schema_and_the_frozen_linkage_have_just_the_keys_that_are_read():
    read = linkage_json._Linkage.model_json_schema()
    parts = {name[1:].lower(): part for name, part in read["$defs"].items() if name[0] == "_"}
    parts |= {"linkage": read}
    frozen = json.loads(EVERY_KEY.read_bytes())["designs"][0]["inputs"]["linkage"]
    for name, part in parts.items():
        assert SCHEMA.schema["$defs"][name]["properties"].keys() == part["properties"].keys()
        assert part["properties"].keys() <= keys_in(frozen)
        if name != "linkage":  # a project's must also say that it is in SI
            assert set(SCHEMA.schema["$defs"][name]["required"]) == set(part["required"])


def test_every_key_that_is_read_has_synonyms_and_no_other_has():
    read = linkage_json._Linkage.model_json_schema()
    keys = {key for part in (read, *read["$defs"].values()) for key in part.get("properties", ())}
    assert linkage_keys._SYNONYMS.keys() == keys - {"springs", "pads", "masses"}


def test_masses_are_written_in_the_order_typed_and_a_load_without_one_has_0():
    given = {
        "joints": {"O": [0, 0], "A": [0, 30], "B": [40, 0]},
        "ground": ["O"],
        "links": {"crank": ["O", "A"], "rod": ["A", "B"]},
        "loads": [{"joint": "B", "force": [1, 0]}],
        "masses": [{"link": "rod", "mass": 2}, {"link": "crank", "mass": 1}],
    }
    written = linkage_json.dump_linkage(linkage_json.load_linkage(given))
    assert written["masses"] == given["masses"]
    assert json.dumps(written["loads"][0]["mass"]) == "0"


def test_each_key_of_a_frozen_linkage_keeps_its_meaning_and_its_spelling(tmp_path):
    project = read_project(EVERY_KEY)
    linkage = project.pick(None).inputs.linkage
    assert project.system is UnitSystem.INCH
    assert linkage.joints["T"] == 0.1 - 0.12j and linkage.tracers == ("B", "V", "T")
    assert linkage.drivers == (
        Motor("O", "A", travel=None, speed=math.pi / 2, effort=1.5),
        Actuator("R", "T", travel=(-0.01, 0.02), speed=math.pi),
    )
    assert linkage.sliders == (Slider("B", along=("O", "G")),)
    assert linkage.couplings == (Coupling(first=("O", "A"), second=("W", "V"), ratio=-2),)
    assert linkage.springs == (Spring(("B", "G"), stiffness=400, free_length=0.08),)
    assert linkage.loads == (Load("B", force=-20 + 5j, mass=0.3),)
    assert linkage.pads == (Pad("B", angle=0.25),)
    assert linkage.masses == {
        "rod": MassProperties(mass=0.2, inertia=4e-4, centre=0.04 + 0.005j, torque=0.1),
    }
    assert [lock.held for lock in linkage.locks] == list(Held)
    assert (linkage.backdrop.centre, linkage.backdrop.width) == (0.05 - 0.1j, 0.5)

    scene = project.pick(None).solve().working().scene
    a, v, r, t = (scene.points[name] for name in "AVRT")
    assert scene.duration == pytest.approx(4)  # one turn, and two strokes out and back
    quarter = scene.frames // 4
    assert (a[quarter], v[quarter]) == pytest.approx((-0.03, -0.09 - 0.02j))
    reach = abs(t - r) - math.hypot(0.1, 0.08)
    assert (reach.min(), reach.max()) == pytest.approx((-0.01, 0.02), abs=1e-5)

    frozen, saved = (
        json.loads(raw)["designs"][0]["inputs"]["linkage"]
        for raw in (EVERY_KEY.read_bytes(), write_project(project, tmp_path / "p.linkwright"))
    )
    assert saved == frozen


def test_a_value_typed_into_the_file_is_read_as_on_the_command_line(tmp_path):
    content = json.loads(EVERY_KEY.read_bytes())  # which shows inches
    content["designs"] = [{"tool": "conic", "inputs": {"semi_x": "4 in", "semi_y": 50}}]
    (tmp_path / "p.linkwright").write_text(json.dumps(content))
    inputs = read_project(tmp_path / "p.linkwright").pick("Design 1").inputs
    assert (inputs.semi_x, inputs.semi_y) == pytest.approx((0.1016, 0.05))


def test_saved_files_meet_the_schema_and_read_back_bit_for_bit(tmp_path):
    project = Project(system=UnitSystem.INCH)
    examples = sorted((resources.FOLDER / "examples").glob("*.json"))
    for each in (
        *map(entry, TOOLS),
        *(read_project(path).pick(None) for path in (EVERY_KEY, *FROZEN, *examples)),
        entry("evans", angles="22.1,16.7,11.3", arm="3.937in"),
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
