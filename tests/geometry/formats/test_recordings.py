"""Tables as trackers, motion capture and oscilloscopes write them."""

import math
import re

import numpy as np
import pytest
from pytest import approx

from geometry.base.errors import InputError
from geometry.base.units import ANGLE, LENGTH, TIME, UnitSystem
from geometry.formats.read.curves import read_curves
from geometry.formats.read.sheet import SIGNAL, read_sheet
from geometry.formats.read.source import Ambiguous, Source
from tests.geometry.formats.damage import mutations, survivors
from tests.geometry.formats.workbooks import xlsx, zipped

XY = {"x": LENGTH, "y": LENGTH}
RECORD = {"time": TIME, "signal": SIGNAL}
HIP = [(0, 90), (1.5, 91), (2, 90.5), (3, 92)]
ANKLE = [(0, 8), (2.5, 9), (4, 10), (6, 7.5)]
TIMES = ["0.0", "0.1", "0.2", "0.3"]


def source(text, **answers):
    return Source("it", text if isinstance(text, bytes) else text.encode(), None, answers)


def read(given, columns=XY):
    return read_sheet(given, columns).values(columns, UnitSystem.METRIC)


def lines(form, *columns):
    return "".join(form.format(*row) + "\n" for row in zip(*columns, strict=True))


def both(form):
    return lines(form, TIMES, HIP, ANKLE, range(1, 5))


def one(form, track):
    return lines(form, TIMES, track, range(4))


def excel_xml(rows):
    def cell(value):
        kind = "String" if isinstance(value, str) else "Number"
        return f'<Cell><Data ss:Type="{kind}">{value}</Data></Cell>'

    return book("".join(f"<Row>{''.join(map(cell, row))}</Row>" for row in rows))


def book(table):
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    return (
        '<?xml version="1.0"?>\n<?mso-application progid="Excel.Sheet"?>\n'
        f'<Workbook xmlns="{space}" xmlns:ss="{space}">'
        f'<Worksheet ss:Name="a"><Table>{table}</Table></Worksheet></Workbook>'
    )


def old_kinovea(name, track):
    rows = [(x, y, f"0:00:00:{10 * n:02}") for n, (x, y) in enumerate(track)]
    return [[""], ["Track"], ["Label :", name], ["Coords (x,y:cm; t:time)"], ["x", "y", "t"], *rows]


def new_kinovea(name, track):
    rows = [[n / 10, x, y] for n, (x, y) in enumerate(track)]
    return [[name], [None, "0"], ["Time (s)", "X (cm)", "Y (cm)"], *rows, []]


def trc(unit="cm", form="{3}\t{0}\t{1[0]}\t{1[1]}\t0\t{2[0]}\t{2[1]}\t0\t"):
    return (
        "PathFileType\t4\t(X/Y/Z)\twalk.trc\n"
        "DataRate\tCameraRate\tNumFrames\tNumMarkers\tUnits\tOrigDataRate\n"
        f"10\t10\t4\t2\t{unit}\t10\nFrame#\tTime\tHip\t\t\tAnkle\t\t\n"
        f"\t\tX1\tY1\tZ1\tX2\tY2\tZ2\n\n{both(form)}"
    )


SIDE_BY_SIDE = both("{0},{1[0]},{1[1]},{2[0]},{2[1]}")
MULTI = "#multi:\n,Hip,,Ankle,,\nt,x,y,x,y,\n" + SIDE_BY_SIDE.replace("\n", ",\n")
SPACED = "{0} {1[0]} {1[1]} "
STACKED = "Hip,,\nTime (s),X (cm),Y (cm)\n{},,\nAnkle,,\nTime (s),X (cm),Y (cm)\n{}".format(
    *(one("{0},{1[0]},{1[1]}", track) for track in (HIP, ANKLE))
)
TWO_TRACKS = {
    "Tracker": (MULTI, 1e-3),
    "Tracker in German": (MULTI.replace(",", ";").replace(".", ","), 1e-3),
    "Tracker with speeds": (
        "\tHip\t\t\tAnkle\nt\tx\ty\tv_{x}\tx\ty\tv_{x}\n"
        + both("{0}\t{1[0]}\t{1[1]}\t\t{2[0]}\t{2[1]}\t"),
        1e-3,
    ),
    "Kinovea CSV": ('"Time","Hip/0/X","Hip/0/Y","Ankle/0/X","Ankle/0/Y"\n' + SIDE_BY_SIDE, 1e-3),
    "Kinovea text": (
        f"#Kinovea Trajectory data export\n#T X Y\n\n# Hip\n{one(SPACED, HIP)}\n"
        f"# Ankle\n{one(SPACED, ANKLE)}\n",
        1e-3,
    ),
    "Kinovea stacked": (STACKED, 1e-2),
    "Kinovea XML": (
        excel_xml(
            [
                *(["Key Images"], ["Title", "Time"], ["start", "0:00:00:00"]),
                *old_kinovea("Hip", HIP),
                *old_kinovea("Ankle", ANKLE),
            ]
        ),
        1e-2,
    ),
    "Kinovea xlsx": (
        xlsx(
            A=[
                *(["Distances"], ["Name", "Time (s)", "Length (cm)"]),
                *[["Line", 0, 40.5]] * 4,
                [],
                *new_kinovea("Hip", HIP),
                *new_kinovea("Ankle", ANKLE),
            ]
        ),
        1e-2,
    ),
    "titles alone": (
        "Hip\nx,y\n{}\nAnkle\n{}".format(*(one("{1[0]},{1[1]}", each) for each in (HIP, ANKLE))),
        1e-3,
    ),
    "suffixes": ("t,Hip_x_m,Hip_y_m,Ankle_x_m,Ankle_y_m\n" + SIDE_BY_SIDE, 1.0),
    "TRC": (trc(), 1e-2),
    "TRC with z up": (trc("m", "{3}\t{0}\t{1[0]}\t0.0{3}\t{1[1]}\t{2[0]}\t1\t{2[1]}"), 1.0),
    "STO": (
        "Positions\nnRows=4\nUnits are S.I. units (second, meters)\nendheader\n"
        "time\tHip_tx\tHip_ty\tAnkle_tx\tAnkle_ty\n" + SIDE_BY_SIDE.replace(",", "\t"),
        1.0,
    ),
    "STO of vectors": (
        "DataType=Vec3\nUnits=mm\nendheader\ntime\tHip\tAnkle\n"
        + both("{0}\t{1[0]},{1[1]},0\t{2[0]},{2[1]},0"),
        1e-3,
    ),
}


@pytest.mark.parametrize("kind", TWO_TRACKS)
def test_each_track_is_listed_and_is_chosen_by_its_name_or_number(kind):
    text, size = TWO_TRACKS[kind]
    curves = read_curves(source(text))
    assert [curve.name for curve in curves] == ["Hip", "Ankle"]
    for curve, track in zip(curves, (HIP, ANKLE), strict=True):
        assert curve.points == approx(size * np.array(track) @ [1, 1j])
    with pytest.raises(Ambiguous, match=r"2 tracks: Hip, Ankle.*#track=Hip"):
        read(source(text))
    for answers in ({"track": "ankle"}, {"marker": "Ankle"}, {"curve": "2"}):
        assert read(given := source(text, **answers)) == approx(size * np.array(ANKLE))
        assert given.remarks == given.notes


def test_tracks_without_names_part_where_their_time_starts_again():
    form = "0:00:00:{2}0 {1[0]} {1[1]} "
    text = f"#Kinovea Trajectory data export\n#T X Y\n{one(form, HIP)}\n\n{one(form, ANKLE)}\n\n"
    record = read(source(text.replace(".", ","), track="2", signal="y"), RECORD)
    assert record == approx(np.array([[n / 10, y] for n, (_, y) in enumerate(ANKLE)]))
    plain = "t x y\n" + one(SPACED, HIP) + "\n" + one(SPACED, ANKLE)
    assert [curve.name for curve in read_curves(source(plain))] == ["1", "2"]


def test_a_track_s_columns_may_still_be_chosen_singly():
    assert read(source(MULTI, x="4", y="5")) == approx(np.array(ANKLE) / 1000)
    assert read(source(trc(), x="X2", y="Y2")) == approx(np.array(ANKLE) / 100)
    assert read(source(MULTI, signal="Ankle y"), RECORD)[:, 1].tolist() == [y for _, y in ANKLE]


def test_a_marker_s_plane_and_unit_may_be_chosen_and_the_plane_taken_is_told():
    text, _ = TWO_TRACKS["TRC with z up"]
    read(given := source(text, marker="Hip"))
    assert "so the xz plane (z up) was taken" in given.notes[0]
    seen = read(source(text, marker="Ankle", plane="zy", units="mm"))
    assert seen == approx(np.array([(y, 1) for _, y in ANKLE]) / 1000)


def test_a_plain_table_keeps_x_and_y_unless_it_is_edge_on_to_them():
    assert read(source("x,y,z\n0,0,0\n1,2,9\n3,1,20", units="m")).tolist()[2] == [3, 1]
    assert read(source("x,y,z\n0,5,0\n1,5,9\n3,5,20", units="m")).tolist()[2] == [3, 20]


def test_a_marker_that_was_never_seen_spoils_no_other():
    given = source(trc(form="{3}\t{0}\t\t\t\t{2[0]}\t{2[1]}\t0"))
    assert [curve.name for curve in read_curves(given)] == ["Ankle"]
    assert "track Hip" in given.notes[0]


@pytest.mark.parametrize(
    ("setting", "size"),
    [("inDegrees=no", 1), ("inDegrees=yes", math.pi / 180), ("Angles are in radians.", 1)],
)
def test_a_motion_file_s_angles_are_in_the_unit_of_its_header(setting, size):
    text = f"Coordinates\nnRows=2\n{setting}\nendheader\ntime\thip\tknee\n0\t1\t2\n0.1\t3\t4\n"
    given = source(text, input="hip", output="knee")
    assert read(given, {"input": ANGLE, "output": ANGLE}) == approx(
        size * np.array([[1, 2], [3, 4]])
    )
    assert not given.remarks


def test_excel_xml_keeps_cells_in_their_columns_and_rows_on_their_lines():
    def cell(value, more=""):
        return f'<Cell {more}><Data ss:Type="Number">{value}</Data></Cell>'

    header = "".join(f'<Cell><Data ss:Type="String">{n}</Data></Cell>' for n in "abxy")
    rows = [
        f"<Row>{header}</Row>",
        "<Row>" + cell(1.125, 'ss:Index="3"') + cell(2) + "</Row>",
        "<Row>" + cell(9, 'ss:MergeAcross="1"') + cell(3) + cell(4) + "</Row>",
    ]
    assert read(source(book("".join(rows)), units="m")).tolist() == [[1.125, 2], [3, 4]]
    rows.append('<Row ss:Index="9"><Cell ss:Index="3" ss:Formula="=1"/>' + cell(4) + "</Row>")
    with pytest.raises(InputError, match="line 9, x: its formula has no stored value"):
        read(source(book("".join(rows))))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (book('<Row ss:Index="999999999"/>'), "more than 1,000,000 rows"),
        (book('<Row><Cell ss:Index="999999999"/></Row>'), "more than 1,000 columns"),
        (book("<a>" * 70), "nested more than 64"),
        (book("<Row>"), "not a readable spreadsheet"),
        (book("").replace("<Workbook", '<!DOCTYPE a [<!ENTITY b "c">]><Workbook'), "DOCTYPE"),
    ],
    ids=range(5),
)
def test_excel_xml_past_a_limit_or_damaged_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read(source(text))


VOLTS = ["1.5e-01", "-2.5e-01", "3.0e-01", "4.0e-01"]
STAMPS = ["-0.004", "-0.002", "0.000", "0.002"]
SETTINGS = ["Record Length,4,", "Sample Interval,2e-3,", "Source,CH1,", ",,"]


def samples(form):
    return lines(form, VOLTS, STAMPS, range(4), range(22, 26), SETTINGS)


SCOPES = {
    "Rigol": "CH1,Start,Increment,\nVolt,-4.0e-03,2.0e-03\n" + samples("{0},"),
    "Rigol counted": "X,CH1,Start,Increment,\nSequence,Volt,-4e-3,2e-3\n" + samples("{2},{0},"),
    "Rigol late": "X,CH1,Start,Increment,\nSequence,Volt,-4.8e-2,2e-3,\n" + samples("{3},{0},"),
    "Rigol in ms": "CH1,Start (ms),Increment [us],\nVolt,-4,2000\n" + samples("{0},"),
    "Rigol DHO": "CH1V,t0 =-4.000000e-03, tInc = 2.000000e-03,\n" + samples("{0},,"),
    "Rigol timed": "X,CH1,\nSecond,Volt,\n" + samples("{1},{0},"),
    "Rigol bare": "X,CH 1 (V)\n" + samples("{1},{0}"),
    "Keysight": "x-axis,1\nsecond,Volt\n" + samples("{1},{0}"),
    "origin": "Points:,4\nXInc:,2E-3\nXOrg:,-4E-3\nYUnits:,Volt\n" + samples("{0}"),
    "Siglent": "Record Length,Analog:4\nSample Interval,CH1:0.002\nSource,CH1\nSecond,Value\n"
    + samples("{1},{0}"),
    "Tektronix TDS": samples("{4},{1},{0},"),
    "Tektronix MSO": "Model,MSO\nSample Interval,0.002\nRecord Length,4\n\nTIME,CH1\n"
    + samples("{1},{0}"),
    "interval": "Start time:,-4ms\nTime interval   :,2000.0uS\n\nindex,CH1(mV)\n"
    + samples("{2},{0}"),
    "rate": "Sample rate: 0.5 kHz\nt0 = -0.004 s\n" + samples("{0}"),
}


@pytest.mark.parametrize("in_german", [False, True])
@pytest.mark.parametrize("kind", SCOPES)
def test_a_scope_s_record_has_its_true_times(kind, in_german):
    text = SCOPES[kind].replace(",", ";").replace(".", ",") if in_german else SCOPES[kind]
    expected = np.array([STAMPS, VOLTS], float).T
    assert read(given := source(text), RECORD) == approx(expected)
    assert kind == "Tektronix MSO" or not given.notes


@pytest.mark.parametrize(
    "text",
    [
        "X,CH1,CH2,Start,Increment,\nSequence,Volt,Volt,-4e-3,2e-3\n" + samples("{2},7,{0},"),
        "CH1,CH2,Start,Increment,\nVolt,Volt,-4e-3,2e-3\n" + samples("7,{0},"),
        "x-axis,1,2\nsecond,Volt,Volt\n-0.006,,\n" + samples("{1},7,{0}"),
        "Model,MSO\nProbe Attenuation,1,1\nVertical Offset,0,0\nVertical Scale,2,2\n"
        "Vertical Position,0,0\n\nLabel,,\nTIME,CH1,CH2\n" + samples("{1},7,{0}"),
    ],
)
def test_one_of_a_scope_s_channels_is_chosen_by_its_name(text):
    with pytest.raises(Ambiguous):
        read(source(text), RECORD)
    assert read(source(text, signal="ch2"), RECORD) == approx(np.array([STAMPS, VOLTS], float).T)


@pytest.mark.parametrize("settings", ["Volt,", "Volt,0,0", "Volt,0,-1"])
def test_a_scope_s_record_with_no_usable_increment_is_refused(settings):
    with pytest.raises(InputError, match=r"Increment|no positive time"):
        read(source(f"CH1,Start,Increment,\n{settings}\n" + samples("{0},")), RECORD)


WHOLE = "0.0,1,2\n0.1,3,4\n{}0.3,5,6\n0.4,7,8\n"


@pytest.mark.parametrize(
    ("text", "note"),
    [
        *(
            ("t,x,y\n" + WHOLE.format(f"0.2{cells}\n"), "1 lost frame.*at line 4")
            for cells in (",,", "", ",NaN,NaN", ",9,", ",#N/A,#N/A", ",-,-")
        ),
        ("t x y\n" + WHOLE.format("0.2\n").replace(",", " "), "1 lost frame"),
        ("t,x,y\n" + "0,,\n" * 90 + WHOLE.format(""), "90 lost frames.*lines 2 to 91"),
        ("x,y\nnan,nan\n1,2\n3,4\nnan,nan\n5,6\n7,8", "2 lost frames.*lines 2, 5"),
        *(
            ("t,x,y\n" + WHOLE.format("") + end, "last row, which is cut off, at line 6")
            for end in ("0.5,9", "0.", "0.5,9,-", "0.5,9,1.2e-")
        ),
        ("x y\n1 2\n3 4\n5 6\n7 8\n9", "cut off"),
        ("x,y,force\n1,2,0\n3,4,0\n5,6,0\n7,8,0\n,,\n,,9", "a stray cell, at line 7"),
        ("x,y\n1,2\n3,4\n5,6\n7,8\n\n\n,20\n16,\n", "stray cells, at lines 8 to 9"),
        ("x,y\n1,2\n3,4\n5,6\n7,8\n\nstat,value\nmax,8\n", "stray cells, at lines 7 to 8"),
        ("x,y\n1,2\n3,4\nlens changed\n5,6\n7,8", "a stray cell, at line 4"),
        ("x,y\n1,2\n3,4,,99\n5,6\n7,8", "a stray cell, at line 3"),
    ],
)
def test_lost_frames_a_cut_off_row_and_stray_cells_are_skipped_with_a_note(text, note):
    given = source(text, units="m")
    assert read(given).tolist() == [[1, 2], [3, 4], [5, 6], [7, 8]]
    (said,) = given.notes
    assert re.search(note, said)


@pytest.mark.parametrize("form", ["{0:.4f},{0:.4f}\n", "{0:.3E},{0:.3E}\n", "{0},{0},1\n"])
def test_a_file_that_stops_within_a_number_loses_that_row(form):
    text = "x,y,v\n" + "".join(form.format(n + 10.125) for n in range(8))
    assert len(read(source(text.rstrip()))) == 8
    assert len(read(given := source(text[:-4]))) == 7 and "cut off" in given.notes[-1]


def circle(form, centre=300 + 400j):
    """Thirty frames of a circle of radius 40, which starts on the right."""
    points = centre + 40 * np.exp(0.2j * np.arange(30))
    return [form.format(n / 30, z.real, z.imag, n + 1) for n, z in enumerate(points.tolist())]


@pytest.mark.parametrize("form", ["{},{},{}", "{:.2f},{:.2f},{:.2f}", "{:.4f},{:.4f},{:.4f}"])
def test_a_last_number_that_has_lost_its_decimals_and_leaps_is_cut_off(form):
    text = "\n".join(["t,x,y", *circle(form)])
    assert len(read(given := source(text, units="mm"))) == 30 and not given.notes
    cut = source(text[: text.rindex(",") + 3], units="mm")
    assert len(read(cut)) == 29 and "cut off, at line 31" in cut.notes[0]


@pytest.mark.parametrize("last", ["335,382", "335.5,381.5", "335.421,382", "0,0"])
def test_a_short_last_row_that_may_have_been_typed_is_kept_with_a_note(last):
    text = "\n".join(["x,y", *circle("{1:.3f},{2:.3f}")[:-1], last])
    assert read(given := source(text, units="m"))[-1].tolist() == [*map(float, last.split(","))]
    assert "kept its last row, at line 31" in given.notes[0]
    assert len(read(ended := source(text + "\n", units="m"))) == 30 and not ended.notes


@pytest.mark.parametrize("lost", [[0], [4, 5], [9, 27, 28, 29]])
def test_frames_written_as_zeros_are_lost_and_do_not_choose_the_plane(lost):
    rows = circle("{3}\t{0}\t{1}\t900\t{2}")
    whole = read(source(trc(form="") + "\n".join(rows), marker="Hip"))
    for n in lost:
        rows[n] = f"{n + 1}\t{n / 30}\t0.000\t0.000\t0.000"
    given = source(trc(form="") + "\n".join(rows), marker="Hip")
    assert read(given) == approx(np.delete(whole, lost, axis=0))
    assert "xz plane" in given.notes[0]
    assert re.search(f"{len(lost)} lost frames?, written as zeros", given.notes[-1])


def test_a_pass_through_the_origin_a_rest_there_and_an_outline_s_corner_are_kept():
    rows = circle("{},{},{}", centre=-40)
    passing = ["-0.07,-3,-16", "-0.03,-1,-8", *rows]
    resting = ["-0.07,0,0", "-0.03,0,0", *rows]
    sector = ["x,y", "0,0", *circle("{1},{2}")]
    for table in (["t,x,y", *passing], ["t,x,y", *resting], sector):
        given = source("\n".join(table), units="mm")
        assert len(read(given)) == len(table) - 1 and not given.notes


@pytest.mark.parametrize("row", ["9,", "9,oops", "oops,NaN", "9,inf"])
def test_damage_that_is_no_lost_frame_is_still_refused(row):
    with pytest.raises(InputError, match="line 4"):
        read(source(f"x,y\n1,2\n3,4\n{row}\n5,6\n7,8"))


@pytest.mark.parametrize(
    "text",
    [
        *(
            f"{header}\n96,48\n192,0"
            for header in ("x [px],y [px]", "pixelx,pixely", "x_px,y_px", "X (pixels),Y (pixels)")
        ),
        "x,y\npx,px\n96,48\n192,0",
        "x,y\n96 px,48 px\n192 px,0 px",
        excel_xml([["Coords (x,y:pixels; t:time)"], ["x", "y"], [96, 48], [192, 0]]),
    ],
)
def test_video_pixels_ask_for_their_true_size(text):
    assert read(given := source(text))[0] == approx([0.0254, 0.0127])
    assert any("video pixels" in note and "#pixel=" in note for note in given.notes)
    for size in ("0.5mm", "0.5", "32 cm / 640"):
        given = source(text, **{"pixel": size, "y-axis": "down"})
        assert read(given)[0] == approx([0.048, -0.024]) and not given.remarks
    for size in ("0", "5 kg", "3mm/0"):
        with pytest.raises(InputError, match="a pixel's size must be a length"):
            read(source(text, pixel=size))


def test_calibrated_columns_go_before_pixels_and_a_position_s_px_is_none():
    assert read(source("pixelx,pixely,x [m],y [m]\n96,48,1,2")).tolist() == [[1, 2]]
    assert read(source("foot_px,foot_py\n1,2", units="m")).tolist() == [[1, 2]]


@pytest.mark.parametrize(
    ("raw", "name"),
    [
        (b"\x02\x50\x04\x00" + bytes(600), "C3D"),
        (b"MATLAB 5.0 MAT-file, Platform: GLNXA64\n1 2\n3 4\n", "MAT"),
        (b'<?xml?>\n<object class="org.opensourcephysics.cabrillo.tracker.TrackerPanel">', "TRK"),
        (zipped({"run.trk": b"<a/>"}), "TRZ"),
        (b"\xef\xbb\xbf<?xml?><KinoveaVideoAnalysis>", "KVA"),
        (b"HIERARCHY\nROOT Hips\n{\nOFFSET 0 0 0\nOFFSET 1 2 3", "BVH"),
        (b"#9000001346WAVEDESC\0\0", "LeCroy"),
        (b"\x93NUMPY\x01\x00", "NumPy"),
        (b"<!DOCTYPE html>\n<html><table>", "HTML"),
    ],
    ids=range(9),
)
def test_a_format_that_is_not_read_is_refused_by_its_name(raw, name):
    with pytest.raises(InputError, match=f"^it is .*{name}.*, which Linkwright does not read"):
        read_curves(source(raw))


@pytest.mark.parametrize("kind", ["Tracker", "Kinovea text", "Kinovea stacked", "TRC", "STO"])
def test_mutated_tracks_give_finite_curves_or_a_refusal(kind):
    damaged = mutations(TWO_TRACKS[kind][0].encode(), 100)
    read_back = survivors(lambda raw: read_curves(source(raw)), damaged)
    assert all(np.isfinite(curve.points).all() for curves in read_back for curve in curves)
    assert len(read_back) > 30


def test_mutated_scope_records_give_finite_numbers_or_a_refusal():
    damaged = [raw for text in SCOPES.values() for raw in mutations(text.encode(), 30)]
    read_back = survivors(lambda raw: read(source(raw), RECORD), damaged)
    assert all(np.isfinite(record).all() for record in read_back)
    assert len(read_back) > 80
