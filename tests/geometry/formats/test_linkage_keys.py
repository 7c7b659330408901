"""Keys that nothing reads, in a linkage's JSON and in the other inputs that are objects."""

import json
from pathlib import Path
from types import MappingProxyType

import pytest

import linkwright
import resources
from app.cli import main
from geometry.formats.linkage_json import unknown_linkage_keys
from geometry.formats.linkage_keys import RESULT_KEYS
from tests.interface.pin import PINNED
from tests.mechanism_files import read

FIXTURES = Path(__file__).parents[2] / "fixtures"
DRIVER = {"pivot": "O", "joint": "A"}
SLIDER = {"joint": "B", "along": ["G", "H"]}
ENGINE = {
    "joints": {"O": [0, 0], "A": [0, 30], "B": [40, 0], "G": [20, 0], "H": [120, 0]},
    "ground": ["O", "G", "H"],
    "links": {"crank": ["O", "A"], "rod": ["A", "B"]},
    "drivers": [DRIVER],
    "sliders": [SLIDER],
}
RACING = ENGINE | {"drivers": [DRIVER | {"rpm": 600}], "sliders": [SLIDER | {"friction": 0.2}]}
RPM = "has the unknown key 'rpm' in driver 1, which is ignored. Did you mean 'speed'?"
FRICTION = "'friction' in slider 1, which is ignored. The keys there are: joint, along."


def found(content):
    return [(each.key, each.place, each.advice) for each in unknown_linkage_keys(content)]


@pytest.mark.parametrize(
    "line",
    [
        "export a.json",
        "solve linkage linkage=a.json",
        "sweep a.json --vary gravity=0:1:2",
        "sweep linkage linkage=a.json --vary gravity=0:1:2",
        "compare a.json",
    ],
)
def test_every_command_warns_in_its_text_and_in_its_json(line, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("a.json").write_text(json.dumps(RACING))
    assert main(line.split()) == 0
    text = "".join(capsys.readouterr())
    assert text.count(f"warning: 'a.json' {RPM}") == text.count(FRICTION) == 1
    assert main([*line.split(), "--json"]) == 0
    assert RPM in capsys.readouterr().out


@pytest.mark.parametrize("given", [RACING, {"linkage": RACING}, MappingProxyType(RACING)])
def test_a_python_object_is_warned_of_too(given):
    design = linkwright.solve("linkage", linkage=given)
    assert design.warnings[0] == f"linkage: it {RPM}" and FRICTION in design.warnings[1]
    assert design.figures["cycle_time"].to("s") == pytest.approx(60 / 15)
    points = linkwright.sweep("linkage", "gravity", 0, 1, 2, linkage=given).points
    assert [RPM in point.warnings[0] for point in points] == [True, True]


def test_a_linkage_that_fails_for_a_misspelt_key_still_names_it(tmp_path, capsys):
    content = {key.replace("drivers", "drivrs"): value for key, value in ENGINE.items()}
    (path := tmp_path / "a.json").write_text(json.dumps(content))
    assert main(["solve", "linkage", f"linkage={path}"]) == 3
    assert "'drivrs' at its top level, which is ignored. Did you mean 'drivers'?" in (
        capsys.readouterr().err
    )


@pytest.mark.parametrize(
    ("part", "key", "meant"),
    [
        ("drivers", "sped", "speed"),
        ("drivers", "RPM", "speed"),
        ("drivers", "angularVelocity", "speed"),
        ("drivers", "motor_speed", "speed"),
        ("drivers", "torque", "effort"),
        ("drivers", "stroke", "travel"),
        ("springs", "k", "stiffness"),
        ("springs", "freeLength", "free_length"),
        ("springs", "rest length", "free_length"),
        ("masses", "center", "centre"),
        ("masses", "CoG", "centre"),
        ("loads", "weight", "mass"),
        ("couplings", "gear_ratio", "ratio"),
    ],
)
def test_a_key_is_suggested_by_spelling_or_by_meaning(part, key, meant):
    ((named, _, advice),) = found({part: [{key: 1}]})
    assert (named, advice) == (key, f"Did you mean '{meant}'?")


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"slider": []}, ("slider", "", "Did you mean 'sliders'?")),
        ({"gears": None}, ("gears", "", "Did you mean 'couplings'?")),
        ({"speed": 60}, ("speed", "", "It belongs inside 'drivers'.")),
        ({"rpm": 60}, ("rpm", "", "Did you mean 'speed', inside 'drivers'?")),
        ({"Masses": [{}, {"kg": 1}]}, ("kg", "mass 2", "Did you mean 'mass'?")),
        ({"pads": [{"pin": 1}] * 2}, ("pin", "pads 1 and 2", "Did you mean 'joint'?")),
    ],
)
def test_the_place_is_named(change, expected):
    assert found(ENGINE | change) == [expected]


def test_a_key_is_found_in_every_object_of_a_linkage_that_has_them_all():
    project = json.loads((FIXTURES / "version-1-every-key.linkwright").read_bytes())
    linkage = project["designs"][0]["inputs"]["linkage"]
    assert found(linkage) == []
    items = [each for value in linkage.values() if isinstance(value, list) for each in value]
    objects = [linkage, linkage["backdrop"], *(each for each in items if isinstance(each, dict))]
    for number, each in enumerate(objects):
        each[f"odd{number}"] = 1
    _, notes = read(json.dumps(linkage))
    assert len(objects) >= 14 and all(f"'odd{n}'" in notes for n in range(len(objects)))


def test_a_key_is_found_in_every_part_of_a_result():
    result = {"linkage": RACING, "inputs": {"linkage": RACING}, "candidates": [{"linkage": RACING}]}
    places = [place for key, place, _ in found(result) if key == "rpm"]
    assert places == ["driver 1", "driver 1 of the inputs' linkage", "driver 1 of candidate 1"]
    assert found({"linkage": ENGINE, "loads": []}) == [
        ("loads", "", "It belongs inside 'linkage'.")
    ]


def test_our_own_files_have_no_unknown_key():
    examples = list((resources.FOLDER / "examples").glob("*.json"))
    assert examples and not [
        key for path in examples for key in found(json.loads(path.read_bytes()))
    ]
    tools = [path.read_text("utf-8").splitlines() for path in PINNED.glob("tools/*.txt")]
    printed = {line for lines in tools if "key linkage" in lines for line in lines}
    keys = {line.removeprefix("key ") for line in printed if line.startswith("key ")}
    assert "watched" in keys and keys <= set(RESULT_KEYS)


def test_a_flood_of_keys_is_summed_up_and_users_text_stays_on_one_line():
    _, notes = read(json.dumps(ENGINE | {f"note\n{n}": n for n in range(60)}))
    assert len(notes.splitlines()) == 21 and "40 more unknown keys: 'note 20', " in notes


@pytest.mark.parametrize(
    "content",
    [
        ENGINE | {"drivers": [DRIVER | {"speed": 60, "Speed": 600}]},
        ENGINE | {"SLIDERS ": []},
        {"linkage": ENGINE, "Linkage": RACING},
    ],
)
def test_keys_that_differ_only_in_case_are_refused_since_one_would_be_lost(content):
    with pytest.raises(linkwright.InputError, match="are one key, which stands twice"):
        read(json.dumps(content))


def test_a_key_in_another_case_is_read_without_a_word():
    linkage, notes = read(json.dumps({"Linkage": ENGINE | {"drivers": [DRIVER | {"SPEED": 60}]}}))
    assert (linkage.drivers[0].speed, notes) == (pytest.approx(6.283185), "")


def test_a_number_or_a_table_given_as_an_object_is_warned_of():
    design = linkwright.solve("evans", stroke={"value": 80, "units": "in"})
    assert "'units'" in design.warnings[0] and "Did you mean 'unit'?" in design.warnings[0]
    table = {"units": ["m", ""], "rows": [[0, 3], [15, 1], [30, 0.5]], "scale": 2}
    assert "'scale'" in linkwright.solve("belt-variator", ratios=table).warnings[0]


def test_json_under_a_comment_is_refused_with_the_place(tmp_path):
    (path := tmp_path / "a.json").write_text(f"// engine\n{json.dumps(ENGINE)}")
    with pytest.raises(linkwright.InputError, match=r"is not JSON.*line 1 column 1"):
        linkwright.load(path)
