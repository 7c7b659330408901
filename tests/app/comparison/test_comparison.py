import pytest

from app.reports.comparison import Compared, compare
from geometry.base.units import UnitSystem
from tests.projects import entry


def column(tool, **given):
    return Compared.solved(entry(tool, **given))


def rows(*columns, system=UnitSystem.METRIC):
    return {(row.kind, row.name): row for row in compare(columns, system)}


@pytest.mark.slow
def test_a_design_does_not_differ_from_itself(design):
    listed = rows(Compared.of(design), Compared.of(design))
    assert {name for kind, name in listed if kind == "figure"} == set(design.figures)
    assert not any(row.differs for row in listed.values())


def test_a_change_of_size_alters_the_lengths_and_no_angle():
    listed = rows(
        column("evans", stroke="4in"), column("evans", stroke="8in"), system=UnitSystem.INCH
    )
    assert [value.text for value in listed["input", "stroke"].values] == ["4 in", "8 in"]
    assert listed["figure", "deviation"].differs
    assert not listed["figure", "crank_swing"].differs


def test_one_length_in_two_units_is_the_same():
    listed = rows(column("evans", stroke="6in"), column("evans", stroke="152.4mm"))
    assert not listed["input", "stroke"].differs


def test_a_row_is_empty_for_a_tool_that_lacks_it():
    listed = rows(column("evans"), column("linkage"))
    assert [value and value.text for value in listed["input", "A0-A"].values] == [None, "30 mm"]
    assert None not in listed["figure", "min_transmission_angle"].values
