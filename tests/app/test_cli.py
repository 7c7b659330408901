import csv
import json
import subprocess
import sys

import ezdxf
import numpy as np
import pint
import pytest
from PIL import Image, ImageSequence

from app.cli import main
from app.project import Project, write_project
from synthesis.core.entry import Entry
from synthesis.core.registry import TOOLS
from tests.step_reader import read_step


@pytest.fixture
def run(capfd, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(line):
        status = main(line.split())
        return status, *capfd.readouterr()

    return call


@pytest.mark.slow
def test_one_command_writes_dxf_step_and_gif_without_a_display(headless, tmp_path):
    files = ("-o", "e.dxf", "-o", "e.step", "-o", "e.gif")
    done = headless("solve", "evans", "stroke=150mm", *files, "--json")
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["figures"]["stroke"] == {"value": 150, "unit": "mm"}
    dimensions = ezdxf.readfile(tmp_path / "e.dxf").modelspace().query("DIMENSION")
    assert max(dimension.get_measurement() for dimension in dimensions) == pytest.approx(150)
    assert {"crank", "coupler", "rocker", "base"} <= set(read_step(tmp_path / "e.step")[1])
    with Image.open(tmp_path / "e.gif") as gif:
        assert gif.info["loop"] == 0
        assert sum(frame.info["duration"] for frame in ImageSequence.Iterator(gif)) == 4000


@pytest.mark.slow
def test_with_no_display_and_no_arguments_an_example_is_written(headless, tmp_path):
    done = headless()
    written = list((tmp_path / "linkwright-example").iterdir())
    assert done.returncode == 0
    assert {path.suffix for path in written} == {".dxf", ".step", ".gif"}
    assert all(str(path.resolve()) in done.stdout for path in written)


@pytest.mark.slow
def test_the_3d_view_renders_without_a_display(headless, tmp_path):
    done = headless("solve", "evans", "--view", "3d", "-o", "e.png")
    assert done.stderr == "wrote e.png\n"
    red, _, blue = np.asarray(Image.open(tmp_path / "e.png"), int).T
    assert np.mean(red - blue > 100) > 0.02  # the orange coupler


def test_json_has_the_public_shape(run):
    status, out, _ = run("solve evans method=three-point arm=100mm --json")
    result = json.loads(out)
    assert status == 0 and result["tool"] == "evans" and result["warnings"] == []
    assert result["figures"]["stroke"] == {"value": pytest.approx(149.8426, 1e-6), "unit": "mm"}
    assert result["inputs"]["angles"] == {"value": [22, 16, 11], "unit": "deg"}
    linkage = result["linkage"]
    assert linkage["joints"]["B"] == pytest.approx([92.718, 37.461], abs=1e-3)
    assert (linkage["ground"], linkage["tracer"]) == (["O", "D"], "A")
    assert linkage["links"]["crank"] == ["O", "B"]
    assert linkage["drivers"] == [{"pivot": "O", "joint": "B", "travel": pytest.approx([-44, 0])}]


@pytest.mark.slow
def test_every_tool_lists_its_inputs_and_spells_units_for_pint(run):
    registry = pint.UnitRegistry()
    listed = [tool["name"] for tool in json.loads(run("tools --json")[1])["tools"]]
    assert listed == list(TOOLS)
    for tool in listed:
        inputs = json.loads(run(f"tools {tool} --json")[1])["inputs"]
        text = run(f"tools {tool}")[1]
        assert all(f"  {name} = " in text for name in inputs)
        for figure in json.loads(run(f"solve {tool} --json")[1])["figures"].values():
            assert np.isfinite(registry.Quantity(figure["value"], figure["unit"]).magnitude)


def test_a_saved_project_exports_what_was_solved(run, tmp_path):
    _, solved, _ = run("solve conic -o c.LINKWRIGHT kind=hyperbola semi_x=3.3in --json -o a.json")
    assert run("export c.LINKWRIGHT --json")[:2] == (0, solved)
    assert (tmp_path / "a.json").read_text() == solved
    assert "3.3" not in run("export c.LINKWRIGHT")[1]
    assert " in\n" in run("export c.LINKWRIGHT --units in")[1]


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("solve evans stroke=5kg", 2, "stroke: 'kg' is not a unit of length; use mm"),
        ("solve evans arm=-4in", 2, "arm: -101.6 mm is out of range; it must be from 0.1 mm"),
        ("solve evans stroke=nan", 2, "stroke: 'nan' is not a finite number"),
        ("solve recuperator rod_ratio=2", 2, "rod_ratio: 2 is out of range; it must be from 2.001"),
        ("solve inversor coupler=400", 3, "Make coupler 219.7 mm or less"),
        ("solve inversor point_distance=40", 3, "point_distance = 50 mm"),
        ("solve evans strok=1", 2, "Did you mean 'stroke'?"),
        ("solve evans stroke", 2, "NAME=VALUE"),
        ("solve evans arm=90 arm=80", 2, "arm is given twice"),
        ("solve evans method=best", 2, "use minimax or three-point"),
        ("solve evan", 2, "Did you mean 'evans'?"),
        ("solv evans", 2, "Did you mean 'solve'?"),
        ("solve evans --frame 360", 2, "from 0 to 359"),
        ("solve evans -o a.xyz", 2, "must end in one of .dxf"),
        ("solve evans -o a.csv -o nowhere/a.svg", 2, "there is no folder 'nowhere'"),
        ("export missing.linkwright", 2, "Cannot read 'missing.linkwright'"),
    ],
)
def test_bad_input_gets_a_message_a_status_and_no_file(run, tmp_path, line, status, message):
    result = run(f"{line} -o out.dxf")
    assert result[:2] == (status, "")
    assert message in result[2]
    assert list(tmp_path.iterdir()) == []


def test_the_python_interface_loads_no_heavy_library():
    heavy = ("PySide6", "vtkmodules", "OCP", "matplotlib", "synthesis.studies")
    code = f"import sys, linkwright; linkwright.solve('evans'); print({heavy} & sys.modules.keys())"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


AWKWARD = "=1+1 <b> $x$ Ø µ 日本"


@pytest.fixture
def project(tmp_path):
    tool = TOOLS["torus-seal"]
    bores = {"long": 130, AWKWARD: 120, "broken": 70}  # round a rod of 80 mm
    entries = [Entry(k, tool, tool.inputs.read({"bore_diameter": v})) for k, v in bores.items()]
    write_project(Project(tuple(entries)), tmp_path / "p.linkwright")


def test_a_sweep_prints_a_row_for_each_value_and_a_reason_for_each_gap(run):
    status, out, _ = run("sweep recuperator arm=50 --vary rod_ratio=2:4:3 --figure rod")
    _, names, units, gap, *rows = out.splitlines()
    assert (status, names.split(), units.split()) == (0, ["rod_ratio", "rod"], ["mm"])
    assert "no solution: rod_ratio: 2 is out of range" in gap
    assert [row.split() for row in rows[:2]] == [["3", "150"], ["4", "200"]]


def test_a_sweep_has_the_public_shape_in_json(run, project, tmp_path):
    line = "sweep p.linkwright rod_diameter=90 --design broken --vary bore_diameter=120:60:2"
    status, out, _ = run(f"{line} --figure section_radius --json -o a.json -o a.PNG")
    result = json.loads(out)
    assert status == 0 and (tmp_path / "a.json").read_text() == out
    assert (result["tool"], result["name"], result["vary"]) == (
        "torus-seal",
        "broken",
        "bore_diameter",
    )
    assert result["inputs"]["rod_diameter"] == {"value": 90, "unit": "mm"}
    good, gap = result["points"]
    assert good["value"] == {"value": 120, "unit": "mm"} and good["reason"] is None
    assert good["figures"]["section_radius"] == {"value": (120 - 90) / 4, "unit": "mm"}
    assert gap["figures"] == {} and "leaves no room" in gap["reason"]
    assert Image.open(tmp_path / "a.PNG").format == "PNG"


def test_a_sweep_with_no_solution_at_all_still_gives_its_reasons(run, tmp_path):
    status, out, _ = run("sweep torus-seal --vary bore_diameter=40:50:2 -o a.svg")
    assert (status, out.count("leaves no room")) == (0, 2)
    assert "No value has a solution" in (tmp_path / "a.svg").read_text("utf-8")


def test_compare_lists_designs_in_columns_and_keeps_a_name_from_being_a_formula(
    run, project, tmp_path
):
    status, out, _ = run("compare p.linkwright -o a.csv")
    lines = [line.split() for line in out.splitlines()]
    assert status == 0 and AWKWARD in out and "broken: no solution" in out
    assert ["*", "bore_diameter", "130", "mm", "120", "mm", "70", "mm"] in lines
    assert ["rod_diameter", *["80", "mm"] * 3] in lines
    header, *rows = csv.reader((tmp_path / "a.csv").read_text("utf-8-sig").splitlines())
    assert header[4:] == ["long", f"'{AWKWARD}", "broken"]
    assert ["input", "bore_diameter", "mm", "yes", "130.0", "120.0", "70.0"] in rows


def test_compare_tells_designs_of_one_name_apart_by_their_files(run):
    for name, stroke in (("a", 100), ("b", 200)):
        run(f"solve evans stroke={stroke} -o {name}.linkwright")
    result = json.loads(run("compare a.linkwright b.linkwright --json")[1])
    assert [design["name"][-3:] for design in result["designs"]] == ["(a)", "(b)"]
    assert [design["figures"]["stroke"]["value"] for design in result["designs"]] == [100, 200]
    assert "stroke" in result["differing"]["inputs"]
    assert "crank_swing" not in result["differing"]["figures"]


def test_compare_takes_the_named_designs_in_their_order(run, project):
    result = json.loads(run("compare p.linkwright --design broken --design long --json")[1])
    assert [design["name"] for design in result["designs"]] == ["broken", "long"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("sweep evans --vary stroke=100", "is not NAME=FROM:TO:STEPS"),
        ("sweep evans --vary strok=1:2", "Did you mean 'stroke'?"),
        ("sweep evans --vary stroke=1:2kg", "stroke: 'kg' is not a unit of length"),
        ("sweep evans --vary arm=auto:2", "'auto' is not a finite number"),
        ("sweep evans --vary stroke=5:5", "two different ends"),
        ("sweep evans --vary stroke=1:5:1", "steps: 1 is out of range; it must be from 2 to 1000"),
        ("sweep evans --vary stroke=0:5:3:log", "both ends above zero"),
        ("sweep evans --vary stroke=-5:-1", "outside what it accepts, which is 0.1 mm to"),
        ("sweep evans --vary method=1:2", "it is not a number"),
        (
            "sweep evans --vary angles=1:2",
            "vary angles.1 or angles.2 or angles.3",
        ),
        ("sweep evans method=minimax --vary angles.1=1:2", "applies to three-point only"),
        ("sweep motion --vary crank_pivot.1=1:2", "it is on auto"),
        ("sweep evans --vary stroke=1:2 --vary arm=1:2", "Give --vary once"),
        ("sweep evans --vary stroke=90:99:2 --figure deviaton", "Did you mean 'deviation'?"),
        ("sweep evans --vary stroke=1:2 --design a", "--design picks from a project"),
        ("sweep evans --vary stroke=1:2 -o a.dxf", "must end in one of .csv, .json, .png"),
        ("sweep evans --vary stroke=1:2 -o nowhere/a.png", "there is no folder 'nowhere'"),
        ("compare p.linkwright --design lnog", "Did you mean 'long'?"),
        ("compare p.linkwright -o a.png", "must end in one of .csv, .json."),
    ],
)
def test_a_bad_sweep_or_comparison_leaves_an_old_file_alone(run, project, tmp_path, line, message):
    (tmp_path / "old.csv").write_text("old")
    status, out, error = run(line.replace(" ", " -o old.csv ", 1))
    assert (status, out) == (2, "") and message in error
    assert (tmp_path / "old.csv").read_text() == "old"
    assert len(list(tmp_path.iterdir())) == 2
