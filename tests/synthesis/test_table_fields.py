import json
import math
import re
import struct

import numpy as np
import pytest

from geometry.base.errors import InputError
from geometry.base.units import ANGLE, TIME, UnitSystem
from geometry.formats.read.source import Source
from synthesis.core.registry import TOOLS
from synthesis.core.table_fields import Table
from tests.capped import capped_errors
from tests.geometry.formats.workbooks import ods, parts_of, xlsx, zipped

FIELD = Table("Record", "", {"time": TIME, "angle": ANGLE}, most_rows=101)


def test_a_saved_table_reads_back_exactly_and_a_shown_one_is_tidy():
    rows = tuple(map(tuple, np.random.default_rng(1).normal(size=(50, 2)).tolist()))
    assert FIELD.read(json.loads(json.dumps(FIELD.dump(rows, exact=True))), UnitSystem.INCH) == rows
    typed = [[0.0, 30.0], [1e-12, -123.456], [1e8, 1e-11]]
    assert FIELD.dump(FIELD.read(typed, UnitSystem.METRIC), exact=False)["rows"] == typed


@pytest.mark.parametrize("given", [[[1, 90]], np.array([[1, 90]]), [("1000 ms", 90.0)]])
def test_rows_may_be_numbers_an_array_or_text(given):
    assert FIELD.read(given, UnitSystem.METRIC) == ((1.0, math.pi / 2),)


@pytest.mark.parametrize("row", [[1, True], [1, None], [1, math.nan], [1, 10**400], [1], "12"])
def test_a_bad_row_among_plain_ones_is_named(row):
    with pytest.raises(InputError, match="row 2"):
        FIELD.read([[0, 0], row], UnitSystem.METRIC)


def test_a_value_that_is_far_too_large_is_named_by_its_row():
    with pytest.raises(InputError, match="row 3 has"):
        FIELD.check(((0, 0), (1, 1), (2, math.inf)))


def test_a_long_record_is_thinned_evenly_with_a_note():
    source = Source.pasted("\n".join(f"{n}\t0" for n in range(1001)))
    assert [time for time, _ in FIELD.read(source, UnitSystem.METRIC)] == list(range(0, 1001, 10))
    assert "1,001 rows. They were thinned to 101" in source.notes[-1]


@pytest.mark.slow
def test_past_each_limit_the_refusal_is_cheap_and_names_it(tmp_path):
    far = parts_of(xlsx(A=[[1, 2], [3, 4]]))
    name = "xl/worksheets/sheet1.xml"
    far[name] = far[name].replace(b'"B2"', b'"XFD1048576"').replace(b'r="2"', b'r="1048576"')
    unmarked = far | {name: far[name].replace(b'r="XFD1048576"', b"r='XFD1048576'")}
    packed = zipped({"a.xml": bytes(10**6)})
    at = packed.rindex(b"PK\x01\x02") + 24
    files = [
        (b"1,2\n" * 1_000_001, "more than 1,000,000 rows"),
        (b"\n" * 20_000_000, "more than 1,000,000 rows"),
        (b"1," * 1001, "more than 1,000 columns"),
        (b'1,"' * 2_000_000, "line 1 is longer than 100,000 characters"),
        (zipped(far), "more than 10,000,000 cells"),
        (zipped(unmarked), "more than 10,000,000 cells"),
        (ods([[1.5]], repeats=9000), "more than 10,000,000 cells"),
        (packed[:at] + struct.pack("<I", 10**9) + packed[at + 4 :], "more than 200 MB"),
        (packed[:at] + struct.pack("<I", 10) + packed[at + 4 :], "not a readable spreadsheet"),
    ]
    cases = {}
    for n, (raw, message) in enumerate(files):
        (tmp_path / str(n)).write_bytes(raw)
        cases[f"Table('', '', dict(x=LENGTH, y=LENGTH)).read({str(tmp_path / str(n))!r}, 'mm')"] = (
            message
        )
    cases |= {
        "parse_json(b'[' * 10**7, 'it')": "nested more than 64 deep",
        "LENGTH.parse('1' * 10**7)": "200 characters at most",
        "LENGTH.parse('1 min' + '⁹' * 12)": "not a unit",
        "LENGTH.parse('1 min cubed cubed cubed cubed')": "not a unit",
        "LENGTH.parse('1 min^9^9^9')": "not a unit",
        "LENGTH.parse('1e308 km')": "far too large",
    }
    imports = (
        "from geometry.formats.read.text import parse_json\n"
        "from geometry.base.units import LENGTH\n"
        "from synthesis.core.table_fields import Table\n"
    )
    errors = capped_errors(imports + code for code in cases)
    for (code, message), error in zip(cases.items(), errors, strict=True):
        assert message in (error or ""), code


TABLES = {
    f"{tool.name} {name}": field
    for tool in TOOLS.values()
    for name, field in tool.inputs.fields().items()
    if isinstance(field, Table)
}


@pytest.mark.parametrize("system", UnitSystem)
@pytest.mark.parametrize("name", TABLES)
def test_every_assumed_unit_is_told_and_may_be_changed(name, system):
    columns = TABLES[name].columns
    rows = (",".join(str(n + k) for k in range(len(columns))) for n in (1, 2, 3))
    source = Source.pasted("\n".join([",".join(columns), *rows]))
    taken = np.array(TABLES[name].read(source, system))
    told = re.findall(r"states no unit for (.*?), so .*? add #(\w+)=(\S+)", " ".join(source.notes))
    measured = [column for column, quantity in columns.items() if quantity.si]
    assert sorted(", ".join(names for names, _, _ in told).split(", ")) == sorted(measured)
    for names, key, other in told:
        changed = np.array(TABLES[name].read(source.answering({key: other}), system))
        moved = {
            column for column, each in zip(columns, (changed != taken).T, strict=True) if each.any()
        }
        assert moved and moved <= {*names.split(", ")}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("path target", "x,y\n0,0\n0.3,0\n0.3,0.4"),
        ("motion poses", "x,y,angle\n0,0,0\n0.3,0.4,90"),
        ("spatial-dyad poses", "x,y,z,rx,ry,rz\n0,0,0,0,0,0\n0,0.3,0.4,9,0,0"),
    ],
)
def test_an_implausible_size_is_pointed_out_until_the_unit_is_right(name, text):
    TABLES[name].read(source := Source.pasted(text), UnitSystem.METRIC)
    assert "0.5 mm across, which is implausibly small" in source.notes[-1]
    TABLES[name].read(source := source.answering({"units": "m"}), UnitSystem.METRIC)
    assert "implausibl" not in " ".join(source.notes)


def test_a_list_of_parts_loses_no_row():
    rows = "\n".join(f"{n},0,0,1,1,1" for n in range(5))
    with pytest.raises(InputError, match="line 6, kz"):
        TABLES["drum-suspension springs"].read(
            Source.pasted(f"{rows}\n9,0,0,1,1"), UnitSystem.METRIC
        )


def test_a_ring_down_with_a_start_an_increment_and_lost_samples_is_fitted(tmp_path):
    times = 0.002 * np.arange(200)
    cells = [f"{v:.3e}," for v in np.exp(-8 * times) * np.sin(math.tau * 25 * times)]
    cells[70:72] = ["NaN,"] * 2
    (path := tmp_path / "a.csv").write_text(
        "\n".join(["CH1,Start,Increment,\nVolt,0,2e-3", *cells])
    )
    design = TOOLS["ring-down"].solve_given({"record": path})
    assert design.figures["frequency"].value == pytest.approx(25, rel=1e-4)
    assert design.figures["decrement"].value == pytest.approx(8 / 25, rel=1e-3)
    assert "stands in for 2 lost samples" in design.warnings[1]
