import csv
import math
import re
from dataclasses import replace

import pytest

import linkwright
from app.reports import method as manual
from app.reports.blocks import Code, Grid, Heading, Listing, Paragraph, Plots, Span, spans
from app.reports.content import report
from app.reports.flipbook import flipbook
from geometry.base.units import UnitSystem
from synthesis.core.registry import TOOLS


def plain(words):
    return "".join(span.text for span in spans(words))


def blocks_of(design, system=UnitSystem.METRIC, note=pytest.fail):
    return list(report(design, system, None, note, solid=False).blocks())


def table(blocks, heading):
    grid = next(b for b in blocks if isinstance(b, Grid) and plain(b.head[0]) == heading)
    return {plain(first): list(map(plain, rest)) for first, *rest in grid.rows}


@pytest.mark.parametrize("tool", TOOLS)
def test_every_tool_has_a_method_that_names_its_source(tool):
    text = " ".join(plain(b.words) for b in manual.method(tool) if isinstance(b, Paragraph))
    assert re.search(r"[A-Z]\w+ \((\d{4}|undated)\)|our own", text)


def test_the_method_is_its_section_of_the_tools_page(tmp_path, monkeypatch):
    page = (
        "# Evans\n\nno\n\n## Method\n\n**A** `b`\n[c](x.md) [d](https://d.example) <i>\n\n"
        "3. e\n   - f\n4. g\n\n| h |\n|---|\n| i |\n\n```text\n## j\n```\n\n## Limits\n\nno\n"
    )
    (tmp_path / "tools").mkdir()
    (tmp_path / "tools" / "evans.md").write_text(page)
    monkeypatch.setattr("resources.MANUAL", tmp_path)
    paragraph, listing, grid, code = manual.method("evans")
    assert plain(paragraph.words) == "A b c d <i>"
    styled = [Span("A", bold=True), Span("b", code=True), Span("d", link="https://d.example")]
    assert [span for span in paragraph.words if span != Span(span.text)] == styled
    assert isinstance(listing, Listing)
    assert (listing.start, list(map(plain, listing.items))) == (3, ["e f", "g"])
    assert (plain(grid.head[0]), plain(grid.rows[0][0]), code) == ("h", "i", Code("## j"))


def test_a_missing_manual_is_noted(four_bar, tmp_path, monkeypatch):
    monkeypatch.setattr("resources.MANUAL", tmp_path)
    notes = []
    assert Heading("Method") not in blocks_of(four_bar, note=notes.append)
    assert "no method" in notes[0]


@pytest.mark.slow
def test_every_tool_reports_all_its_results_and_plots_and_can_be_played(design):
    blocks = blocks_of(design)
    assert set(table(blocks, "Result")) == {figure.label for figure in design.figures.values()}
    (plots,) = (b.plots for b in blocks if isinstance(b, Plots))
    assert [plot.curves for plot in plots] == [plot.curves for plot in design.plots]
    assert len({plot.title for plot in plots}) == len(plots)
    assert (Heading("Candidates") in blocks) == bool(design.candidates)
    assert all(len(r) == len(b.head) for b in blocks if isinstance(b, Grid) for r in b.rows)
    book = flipbook(replace(design.scene, frames=2), UnitSystem.METRIC, lambda share: None)
    assert len(book.placings) == 2
    assert all(book.placings)
    assert "nan" not in "".join(shape.get("d", "") for shape in book.shapes)


def test_inputs_are_those_in_use_in_the_units_asked_for_with_auto_resolved():
    design = linkwright.solve("evans", stroke="6 in")
    inputs = table(blocks_of(design, UnitSystem.INCH), "Input")
    assert inputs["Stroke"][0] == "6 in"
    assert inputs["Arm"][0] == "4 in (auto)"  # two thirds of the stroke
    assert design.inputs.fields()["angles"].label not in inputs


def test_a_tool_that_times_its_linkage_itself_reports_no_motor():
    assert Heading("Drivers and fittings", minor=True) not in blocks_of(linkwright.solve("evans"))


def test_a_drawn_linkage_gives_its_joints_and_lengths(four_bar):
    blocks = blocks_of(four_bar)
    assert table(blocks, "Joint")["Q"] == ["100", "0", "ground pivot"]
    assert table(blocks, "Link")["crank"] == ["O–A 30 mm"]
    assert table(blocks, "Kind")["Motor"] == ["turns A about O at 15 rpm"]


def test_a_long_table_is_cut_short_with_its_count(four_bar):
    inputs = TOOLS["path"].inputs.read({"target": [(n, n * n) for n in range(500)]})
    blocks = blocks_of(replace(four_bar, inputs=inputs))
    assert list(table(blocks, "Row").items())[-1] == ("12", ["11", "121"])
    assert any("first 12 of 500" in plain(b.words) for b in blocks if isinstance(b, Paragraph))


def test_the_parts_list_has_numbers_in_the_units_of_its_headers(four_bar, awkward, tmp_path):
    (path,) = linkwright.export(four_bar, tmp_path / "a.csv", content="parts-list", units="in")
    with path.open(encoding="utf-8-sig") as file:
        rows = {row["name"]: row for row in csv.DictReader(file)}
    assert "'=" + awkward in rows
    crank = {k: float(v) for k, v in rows["crank"].items() if v and "[" in k}
    assert crank["hole centres [in]"] == pytest.approx(30 / 25.4)
    width, hole = crank["width [in]"], crank["hole diameter [in]"]
    area = 30 / 25.4 * width + math.pi / 4 * (width**2 - 2 * hole**2)
    assert crank["volume each [in^3]"] == pytest.approx(area * crank["thickness [in]"], rel=1e-4)


def test_a_plot_says_which_tab_it_is_from():
    blocks = blocks_of(linkwright.solve("recuperator", coulomb_friction=0.5))
    titles = {plot.title for block in blocks if isinstance(block, Plots) for plot in block.plots}
    assert {"Run-down: Energy, as a flywheel speed", "Motion: Angle", "Energy"} <= titles


def test_an_empty_drawing_has_a_report_but_no_parts_list(tmp_path):
    tool = TOOLS["linkage"]
    design = tool.solve(tool.inputs.read(tool.opens_with))
    assert Heading("Inputs") in blocks_of(design)
    with pytest.raises(linkwright.InputError, match="no parts"):
        linkwright.export(design, tmp_path / "a.csv", content="parts-list")
