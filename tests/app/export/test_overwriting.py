"""An output never destroys an input, another output, or a project's other designs."""

import json
import os
import shutil
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import linkwright
import resources
from app.cli import main

A = {"name": "A", "tool": "evans", "inputs": {"stroke": 120}}
B = {"name": "B", "tool": "conic", "inputs": {"semi_x": 77}, "notes": "keep"}
ASIDE = {"name": "C", "tool": "warp", "inputs": {"x": 1}}
RATIOS = "position [m],ratio\n0,3\n15,1\n30,0.5\n"
needs_links = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX links")


def project_text(*designs, **more):
    return json.dumps({"format": "linkwright", "version": 1, "designs": designs, **more})


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("p.linkwright").write_text(project_text(A, ASIDE, B, units="in", client="Ø"))
    Path("project.json").write_text(project_text(A))
    Path("t.csv").write_text(RATIOS)
    shutil.copy(resources.FOLDER / "examples" / "hoecken.json", "h.json")
    Path("sub").mkdir()


def contents():
    return {path.name: path.read_bytes() for path in Path().iterdir() if path.is_file()}


def names(path="p.linkwright"):
    return [design["name"] for design in json.loads(Path(path).read_bytes())["designs"]]


def assert_the_rest_is_kept():
    saved = json.loads(Path("p.linkwright").read_bytes())
    assert (saved["units"], saved["client"], saved["designs"][1]) == ("in", "Ø", ASIDE)
    assert saved["designs"][2]["notes"] == "keep"
    assert linkwright.load("p.linkwright", design="B").inputs.semi_x == 0.077


@pytest.mark.parametrize("options", ["--design A", "--design B", ""])
@pytest.mark.parametrize("output", ["p.linkwright", "sub/../p.linkwright"])
def test_exporting_a_design_onto_its_own_project_keeps_the_others(options, output):
    assert main(f"export p.linkwright {options} -o {output}".split()) == 0
    assert names() == ["A", "C", "B"]
    assert_the_rest_is_kept()
    assert linkwright.load("p.linkwright", design="A").inputs.stroke == 0.12


@pytest.mark.filterwarnings("error")
def test_so_does_python_and_a_renamed_design_joins_its_original():
    design = linkwright.load("p.linkwright")
    linkwright.export(design, "p.linkwright")
    assert names() == ["A", "C", "B"]
    assert_the_rest_is_kept()
    linkwright.export(design, "one.linkwright")
    linkwright.export(replace(linkwright.load("one.linkwright"), name="A2"), "one.linkwright")
    assert names("one.linkwright") == ["A", "A2"]


def test_a_design_joins_another_project_and_is_its_open_one(capsys):
    assert main(["export", "h.json", "-o", "p.linkwright"]) == 0
    assert "keeps its 3 other designs" in capsys.readouterr().err
    assert names() == ["A", "C", "B", "h"] and linkwright.load("p.linkwright").name == "h"
    assert_the_rest_is_kept()


def test_a_whole_project_joins_another_with_what_was_set_aside():
    Path("q.linkwright").write_text(project_text(A | {"name": "X"}, A | {"name": "Y"}))
    for _ in range(2):
        assert main(["export", "p.linkwright", "-o", "q.linkwright"]) == 0
        assert names("q.linkwright") == ["X", "Y", "A", "B", "C"]


def test_replacing_a_design_of_another_project_is_said(capsys):
    with pytest.warns(UserWarning, match="what was saved as 'A' was replaced"):
        linkwright.export(replace(linkwright.solve("conic"), name="A"), "p.linkwright")
    assert names() == ["A", "C", "B"] and linkwright.load("p.linkwright").tool == "conic"
    Path("one.linkwright").write_text(project_text(A))
    assert main(["export", "h.json", "-o", "one.linkwright"]) == 0
    assert "warning: 'one.linkwright' held the design 'A'" in capsys.readouterr().err
    assert names("one.linkwright") == ["h"]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("old", ["", "no project"])
def test_an_old_output_is_replaced_without_a_word(old):
    Path("out.linkwright").write_text(old)
    for stroke in (100, 200):
        linkwright.export(linkwright.solve("evans", stroke=stroke), "out.linkwright")
    assert len(names("out.linkwright")) == 1
    assert linkwright.load("out.linkwright").inputs.stroke == 0.2


@pytest.mark.parametrize("text", [project_text(A, B)[:-9], project_text(A, B, version=2)])
def test_a_damaged_or_a_newer_project_is_not_written_over(text, capsys):
    Path("p.linkwright").write_text(text)
    before = contents()
    assert main(["solve", "evans", "-o", "e.csv", "-o", "p.linkwright"]) == 2
    assert "without losing its designs" in capsys.readouterr().err and contents() == before


@pytest.mark.parametrize(
    "line",
    [
        "export h.json -o h.json",
        "export h.json -o sub/../h.json",
        "export project.json -o project.json",
        "solve linkage linkage=h.json -o h.json",
        "solve belt-variator ratios=t.csv -o t.csv",
        "solve belt-variator ratios=t.csv#units=m -o t.csv",
        "sweep h.json --vary gravity=0:1:2 -o h.json",
        "sweep linkage linkage=h.json --vary gravity=0:1:2 -o h.json",
        "compare p.linkwright h.json -o h.json",
    ],
)
def test_an_output_that_is_an_input_is_refused_and_nothing_is_written(line, capsys):
    before = contents()
    assert main(line.replace(" -o ", " -o fine.csv -o ").split()) == 2
    assert "it is the input file" in capsys.readouterr().err and contents() == before


@needs_links
@pytest.mark.parametrize("link", [os.symlink, os.link])
@pytest.mark.parametrize("name", ["other.json", "other.linkwright"])
def test_so_is_a_link_to_an_input(link, name):
    link("h.json", name)
    before = contents()
    assert main(["export", "h.json", "-o", name]) == main(["export", name, "-o", "h.json"]) == 2
    assert contents() == before


def test_python_refuses_as_well_from_any_folder(monkeypatch):
    loaded, before = linkwright.load("h.json"), contents()
    cases = [
        (loaded, "h.json"),
        (linkwright.solve("belt-variator", ratios="t.csv"), "t.csv"),
        (linkwright.sweep(loaded, "gravity", 0, 1, 2), "h.json"),
        (linkwright.sweep("linkage", "gravity", 0, 1, 2, linkage="h.json"), "h.json"),
    ]
    with monkeypatch.context() as patch:
        patch.chdir("sub")
        for result, name in cases:
            with pytest.raises(linkwright.InputError, match="it is the input file"):
                linkwright.export(result, f"../{name}")
    assert contents() == before


def test_a_result_may_replace_the_result_that_it_was_read_from():
    assert main(["export", "h.json", "-o", "r.json"]) == 0
    first = json.loads(Path("r.json").read_bytes())
    assert main(["export", "r.json", "-o", "r.json"]) == 0
    again = json.loads(Path("r.json").read_bytes())
    assert (
        again["warnings"] == first["warnings"]
        and again["figures"].keys() == first["figures"].keys()
    )


def test_a_result_opens_with_the_inputs_that_gave_it():
    first = linkwright.solve("linkage", gravity=0, density=1200, pin_diameter=3, watch="rocker")
    linkwright.export(first, "r.json")
    values = (
        {k: f.value for k, f in d.figures.items()} for d in (linkwright.load("r.json"), first)
    )
    assert next(values) == pytest.approx(next(values))


def test_another_tools_result_is_not_replaced_by_that_of_its_linkage():
    linkwright.export(linkwright.solve("evans"), "r.json")
    before = contents()
    assert main(["export", "r.json", "-o", "r.json"]) == 2 and contents() == before


def test_a_further_sheet_replaces_neither_an_input_nor_another_output(capsys):
    options = ["--content", "cut-sheet", "--sheet", "300,50", "-o", "cut.svg"]
    linkwright.export(linkwright.solve("evans"), "e.linkwright")
    _, further, *_ = written = linkwright.export(
        linkwright.load("e.linkwright"), "cut.svg", content="cut-sheet", sheet="300,50"
    )
    for path in written:
        path.unlink()
    before = contents()
    assert main(["export", "e.linkwright", *options, "-o", str(further)]) == 2
    assert "two different outputs" in capsys.readouterr().err and contents() == before
    Path("e.linkwright").rename(further)
    before = contents()
    assert main(["export", str(further), *options]) == 2
    assert "it is the input file" in capsys.readouterr().err and contents() == before


@needs_links
@pytest.mark.parametrize("command", ["export h.json", "compare h.json"])
def test_two_outputs_may_be_one_file_only_for_one_content(command, capsys):
    Path("b.json").symlink_to("a.csv")
    assert main([*command.split(), "-o", "a.csv", "-o", "b.json"]) == 2
    assert "the same file as 'a.csv'" in capsys.readouterr().err and not Path("a.csv").exists()
    assert main([*command.split(), "-o", "a.csv", "-o", "sub/../a.csv"]) == 0
