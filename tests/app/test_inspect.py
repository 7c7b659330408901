import json

import pytest
from pytest import approx

from app.cli import main
from tests.drawings import loose_lines, svg_bytes

TRIANGLE = {
    "dxf": loose_lines([(0, 30), (30 + 40j, 30), (0, 30 + 40j)]),
    "svg": svg_bytes('<path d="M0 100h30v-40z"/>'),
    "csv": b"x,y\n0,0\n30,0\n30,40\n0,0\n",
}


@pytest.mark.parametrize("name", ["a.DXF", "a.Svg", "a.csv", "a"])
@pytest.mark.parametrize("kind", TRIANGLE)
def test_the_content_tells_the_kind_whatever_the_name(kind, name, tmp_path, capsys):
    (tmp_path / name).write_bytes(TRIANGLE[kind])
    assert main(["inspect", str(tmp_path / name), "--json"]) == 0
    (curve,) = json.loads(capsys.readouterr().out)["curves"]
    assert curve["closed"] is True and curve["bounds"] == approx([0, 0, 30, 40])


def test_a_table_is_open_unless_it_repeats_its_first_point(tmp_path, capsys):
    (tmp_path / "a.csv").write_text("x [mm],y [mm]\n0,0\n30,0\n30,40\n0,0.001\n")
    assert main(["inspect", str(tmp_path / "a.csv")]) == 0
    assert capsys.readouterr().out.splitlines()[1].split() == ["1", "open", "0", "0", "30", "40"]


def test_notes_go_to_standard_error_and_answers_follow_the_name(tmp_path, capsys):
    (path := tmp_path / "a.dxf").write_bytes(TRIANGLE["dxf"])
    assert main(["inspect", str(path)]) == 0
    assert "states no unit" in capsys.readouterr().err
    assert main(["inspect", f"{path}#units=cm"]) == 0
    out, err = capsys.readouterr()
    assert out.split()[-2:] == ["300", "400"] and not err


@pytest.mark.parametrize("name", ["a.dxf", "a.svg", "a.svgz", "a.csv"])
def test_an_empty_file_is_bad_input(name, tmp_path, capsys):
    (tmp_path / name).touch()
    assert main(["inspect", str(tmp_path / name)]) == 2
    out, err = capsys.readouterr()
    assert name in err and not out
