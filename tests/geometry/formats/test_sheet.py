import math

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from geometry.errors import InputError
from geometry.formats.poses import poses_from
from geometry.formats.sheet import parse_sheet, read_sheet
from geometry.formats.source import Source
from geometry.spatial import pose_matrices
from geometry.units import ANGLE, LENGTH, System

COLUMNS = {"x": LENGTH, "y": LENGTH, "angle": ANGLE}
EXPECTED = np.array([[0.0015, -0.02, math.pi / 2], [1.2345, 0.004, math.pi / 4]])


def values(text):
    return parse_sheet(text, "it").values(COLUMNS, System.METRIC)


@pytest.mark.parametrize(
    "text",
    [
        "x,y,angle\n1.5,-20,90\n1234.5,4,45\n",
        "1.5,-20,90\r\n1234.5,4,45",
        "1.5, -20, 90\r1234.5, 4, 45",
        "  1.5   -20  90\n1234.5  4  45\n",
        "1,5 -20 90\n1234,5 4 45\n",
        "X\tY\tAngle\n1,5\t\N{MINUS SIGN}20\t90°\n1 234,5\t4\t45°\n",
        "sep=;\nLid, trial 3;;\n\nx;y;angle\n1,5;-20;90\n;;\n1.234,5;4;45\n\nend of data",
        '"x","y","angle"\n"1,5","-20","90"\n"1234,5","4","45"\n',
        'x,y,angle,\n1.5,-20,90,\n"1,234.5",4,45,\n',
        "note,Angle (deg),y [cm],x_m\nopen,90,-2,0.0015\nshut,45,0.4,1.2345\n",
        "x,y,angle\ncm,cm,deg\n0.15,-2,90\n123.45,0.4,45\n",
        "# x [mm] y [mm] angle [deg]\n1.5 -20 90\n# halfway\n1234.5 4 45\n",
        "a,1.5,-2cm,90\nb,1234.5,4,45\n",
    ],
)
def test_a_table_as_people_save_it_gives_the_clean_result(text):
    assert values(text) == pytest.approx(EXPECTED)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_any_common_encoding_is_read(tmp_path, encoding):
    (tmp_path / "a.csv").write_text("Größe\nx;y;angle [°]\n1,5;-20;90\n1234,5;4;45", encoding)
    sheet = read_sheet(Source.open(tmp_path / "a.csv"))
    assert sheet.values(COLUMNS, System.METRIC) == pytest.approx(EXPECTED)


def test_a_spreadsheet_is_read(tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ["Lid"],
        [],
        [None, "X", "Y", "Angle"],
        [None, 1.5, -20, 90],
        [None, 1234.5, 4, 45],
    ):
        book.active.append(row)
    book.create_sheet("Notes").append(["nothing here"])
    book.save(tmp_path / "a.xlsx")
    sheet = read_sheet(Source.open(tmp_path / "a.xlsx"))
    assert sheet.values(COLUMNS, System.METRIC) == pytest.approx(EXPECTED)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x;y;angle\n1,500;2;3\n", "1,500, which may mean 1500 or 1.500"),
        ("x,y,angle\n1,5,2,5,3\n", "line 2 has more cells than the header"),
        ("x,y,angle\n1,2,3\n4,,6\n", "line 3, y: the cell is empty"),
        ("x,y,angle\n1,2,3\nn/a,n/a,n/a\n4,5,6", "line 3, x"),
        ("x,y,angle\nn/a,n/a,3\n4,5,6", "line 2"),
        ("x,y,angle\n1,2,nan\n", "line 2, angle"),
        ("x,y,x,angle\n1,2,3,4\n", "more than one column x"),
        ("x,y [kg],angle\n1,2,3\n", "column y: 'kg' is not a unit of length"),
        ("x,z,angle\n1,2,3\n", "no column named y"),
        ("1,2,3,4\n", "4 columns of numbers and no header"),
        ("", "no rows of numbers"),
    ],
)
def test_a_doubtful_table_is_refused_with_the_place(text, message):
    with pytest.raises(InputError, match=message):
        values(text)


@given(st.lists(st.sampled_from([*',;\t\n "#.-[', "x", "y", "angle", "1", "2,5", "1e9"])))
def test_any_text_gives_finite_numbers_or_a_refusal(pieces):
    try:
        assert np.isfinite(values("".join(pieces))).all()
    except InputError as error:
        assert str(error).startswith("it")


@pytest.mark.parametrize(
    ("names", "cells"),
    [
        ("rx,ry,rz", ",".join([str(120 / math.sqrt(3))] * 3)),
        ("Roll,Pitch,Yaw", "90,0,90"),
        ("phi,theta,psi", "90,90,0"),
        ("qx,qy,qz,qw", "0.5,0.5,0.5,0.5"),
        ("r11,r12,r13,r21,r22,r23,r31,r32,r33", "0,0,1,1,0,0,0,1,0"),
    ],
)
def test_each_orientation_convention_gives_the_turn_that_takes_x_to_y_to_z(names, cells):
    rows = poses_from(parse_sheet(f"x,y,z,{names}\n1,2,3,{cells}", "it"), System.METRIC)
    expected = [[0, 0, 1, 0.001], [1, 0, 0, 0.002], [0, 1, 0, 0.003], [0, 0, 0, 1]]
    assert pose_matrices(np.array(rows))[0] == pytest.approx(np.array(expected))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x,y,z,qw,qx,qy,qz\n0,0,0,2,0,0,0", "line 2 is not a quaternion"),
        ("x,y,z,a,b,c\n0,0,0,0,0,0", "not name its orientation.*roll, pitch, yaw"),
        ("x,y,z,rx,ry,rz,roll,pitch,yaw\n0,0,0,0,0,0,0,0,0", "twice"),
    ],
)
def test_an_unclear_orientation_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        poses_from(parse_sheet(text, "it"), System.METRIC)
