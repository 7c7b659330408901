import math
import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from geometry.base.errors import InputError
from geometry.base.units import ANGLE, LENGTH, TIME, UnitSystem
from geometry.formats.read.poses import poses_from
from geometry.formats.read.sheet import read_sheet
from geometry.formats.read.source import Ambiguous, Source
from geometry.shapes.poses import pose_matrices
from tests.geometry.formats.damage import mutations, survivors

COLUMNS = {"x": LENGTH, "y": LENGTH, "angle": ANGLE}
EXPECTED = np.array([[0.0015, -0.02, math.pi / 2], [1.2345, 0.004, math.pi / 4]])


def source(text, **answers):
    return Source("it", text if isinstance(text, bytes) else text.encode(), None, answers)


def read(given, columns=COLUMNS):
    return read_sheet(given).values(columns, UnitSystem.METRIC)


def besides_units(notes):
    return [note for note in notes if "states no unit for" not in note]


def values(text, **answers):
    return read(source(text, **answers))


def poses(text, **answers):
    return poses_from(read_sheet(source(text, **answers)), UnitSystem.METRIC)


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
        "Trial,3,4\n\n1,5;-20,0;90,0\n1234,5;4,0;45,0",
        "a,1.5,-2cm,90\nb,1234.5,4,45\n",
        "Naca 4412 By Naca.exe\n 1.5 -20 90\n 1234.5 4 45\n",
        "# run 7daf-4d34\n# s_m; x_m; y_m; psi_deg\n0; 0.0015; -0.02; 90\n3; 1.2345; 0.004; 45",
        "Rate,100\nTime,12:30\n\nX pos,Y pos,Theta\n1.5,-20,90\n1234.5,4,45",
        ",x,y,phi\n0,1.5,-20,90\n1,1234.5,4,45",
        '"x" "y" "angle"\n"1" 1.5 -20 90\n"2" 1234.5 4 45',
        '"x\n[cm]",y,angle,note\n0.15,-20,90,"shut,\n7,8,9\nor ""open"""\n123.45,4,45,',
        "x in mm  y in mm  Body angle\n1.5 -20 90 # open\n1234.5 4 45",
        "x y body angle\n1.5 mm -20 mm 90 deg\n1234.5 mm 4 mm 45 deg",
        "| x | y | angle |\n|---|---|---|\n| 1.5 | (20) | 90 |\n| 1'234.5 | 4 | 45 |",
        "% Xcm Ycm angle\n1.5D-01 -2 90\n1.2345E+02 .4 45.",
        "x,y,angle\n1 1/2,-20,90\nx,y,angle\n1234.5,4,45\n",
    ],
)
def test_a_table_as_people_save_it_gives_the_clean_result(text):
    assert read(given := source(text)) == pytest.approx(EXPECTED)
    assert not besides_units(given.notes)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("1,1.5,-20,90\n2,1234.5,4,45", "column 2 (1.5, 1234.5, …) as x"),
        ("u,v,w\n1.5,-20,90\n1234.5,4,45", "column 3 (w) as angle"),
        ("yaw,B.y,B.x\n90,-20,1.5\n45,4,1234.5", "column 3 (B.x) as x"),
        ("NACA 63 412\n1.5 -20 90\n1234.5 4 45", "line 1 was left out"),
        ("n,x,y,angle\na,1.5,-20,90\nb,1234.5,4,45\nTotal,1236,-16,135", "line 4 was left out"),
        ("1,5;-20;90\n1234.5;4;45", "both decimal points and decimal commas"),
    ],
)
def test_what_is_assumed_or_left_out_is_noted(text, note):
    assert read(given := source(text)) == pytest.approx(EXPECTED)
    assert note in besides_units(given.notes)[0]


@pytest.mark.parametrize(
    ("text", "answers"),
    [
        ("1,500;-20;90\n12345e-1;4;45", {"decimal": "comma"}),
        ("x,z,angle\n1.5,-20,90\n1234.5,4,45", {"y": "Z"}),
        ("90,7,1.5,-20\n45,7,1234.5,4", {"x": "3", "y": "4", "angle": "1"}),
        ("x,y,theta,phi\n1.5,-20,0,90\n1234.5,4,0,45", {"angle": "phi"}),
        ("x [blips],y [mm],angle\n0.15,-20,90\n123.45,4,45", {"units": "cm"}),
    ],
)
def test_a_truly_ambiguous_table_is_read_once_the_user_has_chosen(text, answers):
    with pytest.raises(Ambiguous):
        read(given := source(text))
    assert set(answers) == {key for key, asked in given.asked.items() if asked.usual is None}
    assert read(given := given.answering(answers)) == pytest.approx(EXPECTED)
    assert not besides_units(given.remarks)


def test_thousands_marks_are_told_from_decimal_marks_by_the_other_cells():
    assert values("2.500;1.234,5;0")[0, 0] == values('"2,500","1,234.5",0')[0, 0] == 2.5
    assert values("2,500;0,5;0")[0, 0] == values("2.500;1;0")[0, 0] == 0.0025
    assert read(given := source("2.500;1,5;0"))[0, 0] == 2.5 and "2500" in given.notes[-1]
    assert values("2,500;1;0", decimal="point")[0, 0] == 2.5


def test_unstated_units_are_taken_with_a_note_and_stated_ones_are_not():
    read(given := source("x,y [cm],angle\n1,2,3"))
    assert {key: asked.usual for key, asked in given.asked.items()} == {
        "units": "mm",
        "angles": "deg",
    }
    assert [note.partition(".")[0] for note in given.notes] == [
        "it states no unit for x, so mm was taken",
        "it states no unit for angle, so deg was taken",
    ]
    assert read(given.answering({"units": "in", "angles": "rad"})).tolist() == [[0.0254, 0.02, 3]]
    assert read(source("1,2", units="rad"), {"input": ANGLE, "output": ANGLE}).tolist() == [[1, 2]]
    read(given := source("x_m,y_m,angle_rad\n1,2,3"))
    assert not given.asked and not given.notes


def test_a_record_may_have_clock_times():
    record = read(source("Zeit;Winkel [rad]\n0:01:02,5;1,5"), {"time": TIME, "angle": ANGLE})
    assert record.tolist() == [[62.5, 1.5]]


def test_an_airfoil_listed_surface_by_surface_becomes_one_outline():
    text = "Wing\n 3. 3.\n\n0 0\n.5 .1\n1 0\n\n0 0\n.5 -.1\n1 0"
    outline = read(source(text, units="m"), {"x": LENGTH, "y": LENGTH})
    assert outline.tolist() == [[1, 0], [0.5, 0.1], [0, 0], [0.5, -0.1], [1, 0]]


@pytest.mark.parametrize(
    ("encoding", "header"),
    [
        *((page, "x [µm];y;angle [°]") for page in ("cp1252", "mac_roman", "cp850")),
        *((page, "x [μm];y;angle [°]") for page in ("shift_jis", "gbk", "cp949")),
        ("shift_jis", "X座標 (um);Y座標;角度 [度]"),
        ("cp1251", "X, мкм;Y;Угол"),
        ("mac_roman", "x_um;y;Ángulo"),
    ],
)
def test_signs_and_names_are_read_in_their_code_page(encoding, header):
    given = source(f"{header}\n1500;-20;90\n1234500;4;45".encode(encoding))
    assert read(given) == pytest.approx(EXPECTED) and not besides_units(given.notes)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_any_common_encoding_is_read(tmp_path, encoding):
    (tmp_path / "a.csv").write_text("Größe\nx;y;angle [°]\n1,5;-20;90\n1234,5;4;45", encoding)
    sheet = read_sheet(Source.open(tmp_path / "a.csv"))
    assert sheet.values(COLUMNS, UnitSystem.METRIC) == pytest.approx(EXPECTED)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x;y;angle\n1,500;2;3\n", "1,500, which may mean 1500 or 1.500"),
        ("x,y,angle\n1,5,2,5,3\n", "line 2 has more cells than the header"),
        ("x,y,angle\n1,2,3\n4,,6\n", "line 3, y: the cell is empty"),
        ("x, y, angle\n1,,\n4,,\n", "line 2, y: the cell is empty"),
        ("x [mm], y [mm], angle [deg]\n1,,\n4,,\n", "line 2, y: the cell is empty"),
        ("x [mm],y [mm],angle\n1,,\n4,,\n", "line 2, y: the cell is empty"),
        ("x,y,angle\n1,2,3\nn/a,n/a,n/a\n4,5,6", "line 3, x"),
        ("x,y,angle\nn/a,n/a,3\n4,5,6", "line 2"),
        ("x,y,angle\n1,2,nan\n", "line 2, angle"),
        ("x,y,x,angle\n1,2,3,4\n", "more than one column x"),
        ("x,y [kg],angle\n1,2,3\n", "column y: 'kg' is not a unit of length"),
        ("x,z,angle\n1,2,3\n", "no column named y"),
        ("1,2,3,4\n", "4 columns of numbers and no header"),
        ("", "no rows of numbers"),
        ("abc,2,3\n4,5,6\n7,8,9", "line 1, x: 'abc'"),
        ("1,2,3\n4,5,6\nabc,8,9", "line 3, x: 'abc'"),
        ("1,2,3\n4,5,6\n#N/A,#N/A,#N/A", "line 3, x: '#N/A'"),
        ("1,2,3\n4,5,6\n7..1,8..1,9..1", "line 3, x"),
        ("x,y,angle\n1,2,10²", "line 2, angle"),
        ("n x y angle t\n1 2 3 4 5\n2 3 4 5\n3 4 5 6 7", "line 3 has fewer cells"),
        ("x raw y angle z\n1 2 3 4", "more words in its header"),
        ('x,y,angle,note\n1,2,3,"a\nb"\n4,5,z', "line 4, angle"),
    ],
)
def test_a_doubtful_table_is_refused_with_the_place(text, message):
    with pytest.raises(InputError, match=message):
        values(text)


@pytest.mark.parametrize("damage", ["1,oops,3", "1,inf,3", "1,2,3,4", "1,2", '1,"2,3'])
def test_damage_deep_in_a_long_record_is_reported_with_its_line(damage):
    lines = ["x,y,angle", *["1.5,2,3", ""] * 2500]
    lines[4321] = damage
    with pytest.raises(InputError, match="line 4322"):
        values("\n".join(lines))


def test_a_long_record_with_odd_lines_keeps_every_row_in_order():
    lines = [f"{n},5;{-n};0" for n in range(7000)]
    lines[2500] = "# paused\n250,05 cm;-2500;0"
    table = values("\n".join(lines))
    assert table[:, 0] == pytest.approx((np.arange(7000) + 0.5) / 1000)


@given(
    st.lists(st.tuples(*[st.integers(-(10**8), 10**8)] * 3), min_size=1, max_size=6),
    st.sampled_from([",.", ";,", ";.", "\t,", "\t.", " .", " ,"]),
    st.sampled_from(["", "Trial 3 of 5\n\n", "# made on 1.2.2026\n"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.permutations(range(3)),
    st.sampled_from(["{}", '"{}"']),
)
def test_a_written_table_reads_back(rows, marks, title, encoding, end, order, quoting):
    separator, decimal = marks
    lines = [("X[m]", "y(m)", "ANGLE_rad")]
    lines += [[f"{n / 100:.2f}".replace(".", decimal) for n in row] for row in rows]
    text = title + "\n".join(separator.join(quoting.format(c[n]) for n in order) for c in lines)
    assert values(text.replace("\n", end).encode(encoding)).tolist() == [
        [n / 100 for n in row] for row in rows
    ]


@pytest.mark.parametrize(
    "text",
    [
        'Lid\nx [mm];y;angle [°];note\n1,5;-20;90;"a\nb"\n1.234,5;4;45;\n',
        "# x y angle\n# mm mm deg\n1.5 -20 90\n1e3 4 45\nend",
        "x,y,z,qw,qx,qy,qz\n1,2,3,1,0,0,0\n4,5,6,0,1,0,0",
    ],
)
def test_mutated_bytes_give_finite_numbers_or_a_refusal(text):
    reader = poses if "qw" in text else values
    read_back = survivors(reader, mutations(text.encode(), 300))
    assert all(np.isfinite(table).all() for table in read_back)
    assert 10 < len(read_back) < 300


def test_any_text_gives_finite_numbers_or_a_refusal_that_names_the_file():
    rng, read_back = random.Random(1), 0
    pieces = [*',;\t\n "#.-[', "x", "y", "angle", "1", "2,5", "1e9", "NaN", *["\n1;2;3\n"] * 3]
    for _ in range(300):
        try:
            assert np.isfinite(values("".join(rng.choices(pieces, k=rng.randrange(16))))).all()
            read_back += 1
        except InputError as error:
            assert str(error).startswith("it")
    assert 30 < read_back < 300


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
    rows = poses(f"x,y,z,{names}\n1,2,3,{cells}")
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
        poses(text)


@pytest.mark.parametrize(
    ("text", "orientation"),
    [
        ("1,2,3,0,0,0.6,0.8", "xyzw"),
        ("1,2,3,0.8,0,0,0.6", "wxyz"),
        (
            f"x,y,z,rx,ry,rz,roll,pitch,yaw\n1,2,3,0,0,0,0,0,{math.degrees(2 * math.asin(0.6))}",
            "rpy",
        ),
    ],
)
def test_the_user_may_say_how_the_orientation_is_given(text, orientation):
    with pytest.raises(Ambiguous):
        poses(text)
    assert poses(text, orientation=orientation)[0, 3:] == pytest.approx([0, 0, 2 * math.asin(0.6)])
