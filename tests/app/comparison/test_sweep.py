import csv
import math
from dataclasses import replace

import numpy as np
import pypdfium2
import pytest
from lxml import etree

import linkwright
from app.render.paper import lettering
from app.render.sweep_plots import sweep_figure
from app.render.theme import LIGHT
from geometry.base.units import UnitSystem
from synthesis.core.entry import Entry
from synthesis.core.progress import Cancelled, listening
from synthesis.core.sweep import solve_points
from synthesis.core.sweep_ranges import Range, suggested_range, suggested_variable
from synthesis.core.variables import variables

AWKWARD = "<b>=1+1 $x$ Ø µ 日本"


def column(sweep, name, unit):
    return [point.figures[name].to(unit) for point in sweep.points]


def test_a_unit_on_one_end_serves_both_and_a_log_range_has_equal_ratios():
    sweep = linkwright.sweep("evans", "stroke", 1, "100 in", 3, log=True)
    assert column(sweep, "stroke", "mm") == pytest.approx([25.4, 254, 2540])


def test_whole_numbers_are_taken_once_each():
    sweep = linkwright.sweep("linkage", "frames", 12, 10, 21)
    assert [point.value.value for point in sweep.points] == [12, 11, 10]


def test_one_value_of_a_list_varies_and_selects_its_mode():
    sweep = linkwright.sweep("evans", "angles.2", 15, 17, 2)
    alone = [linkwright.solve("evans", angles=[22, middle, 11]) for middle in (15, 17)]
    expected = [design.figures["rocker"].to("mm") for design in alone]
    assert column(sweep, "rocker", "mm") == pytest.approx(expected)
    assert expected[0] != pytest.approx(expected[1])


def test_a_drawn_length_varies_and_the_others_stay():
    sweep = linkwright.sweep("linkage", "A-A0", 10, 40, 4)
    coupler, rocker, frame = math.hypot(110, 50), math.hypot(10, 80), 120

    def least(crank):  # by the law of cosines, with the crank along the frame
        cosines = [
            (coupler**2 + rocker**2 - diagonal**2) / (2 * coupler * rocker)
            for diagonal in (frame - crank, frame + crank)
        ]
        return math.degrees(math.acos(max(map(abs, cosines))))

    expected = [least(crank) for crank in (10, 20, 30, 40)]
    assert column(sweep, "min_transmission_angle", "deg") == pytest.approx(expected, abs=0.01)


def test_a_label_that_holds_for_only_some_points_is_not_put_on_the_axis():
    sweep = linkwright.sweep("linkage", "A0-A", 30, 100, 2)  # a crank, then a rocker
    assert sweep.axes["grashof_margin"].label == "Grashof margin"


def test_a_length_that_cannot_assemble_is_a_gap():
    good, *gaps = linkwright.sweep("linkage", "A0-B0", 120, 400, 3).points
    assert good.reason is None  # the other three links reach 231 mm
    assert all("cannot assemble" in gap.reason and not gap.figures for gap in gaps)


def test_a_gap_between_solutions_breaks_the_line_and_is_shaded():
    sweep = linkwright.sweep("function", "output_swing", -60, 60, 3)
    assert [point.reason is None for point in sweep.points] == [True, False, True]
    with lettering():
        (axes,) = sweep_figure(sweep, ["size"], None, (600, 400), LIGHT, UnitSystem.METRIC).axes
    assert np.isnan(axes.lines[0].get_ydata()).tolist() == [False, True, False]
    (shade,) = axes.patches
    assert (shade.get_x(), shade.get_width()) == pytest.approx((-30, 60))


@pytest.mark.slow
def test_a_search_runs_again_for_a_new_task_and_keeps_its_answers_otherwise():
    design = linkwright.solve("function", candidate=2)
    swings = linkwright.sweep(design, "output_swing", 50, 60, 2)
    fresh = [linkwright.solve("function", output_swing=swing) for swing in (50, 60)]
    assert column(swings, "crank", "mm") == pytest.approx(
        [each.figures["crank"].to("mm") for each in fresh]
    )
    count = len(design.candidates)
    second, beyond = linkwright.sweep(design, "candidate", 2, count + 1, 2).points
    assert second.figures["crank"].value == pytest.approx(design.figures["crank"].value)
    assert beyond.reason == f"The last candidate is number {count}."


def test_progress_rises_through_the_searches_and_a_listener_cancels_within_one():
    shares = []
    with listening(lambda share, _: shares.append(share)):
        linkwright.sweep("function", "output_swing", 50, 60, 2)
    assert (shares[0], shares[-1]) == (0, 1) and shares == sorted(shares)
    assert any(0.5 < share < 1 for share in shares)

    def cancel(share, found):
        shares.append(share)
        if share > 0:
            raise Cancelled

    with listening(cancel), pytest.raises(Cancelled):
        linkwright.sweep("function", "output_swing", 50, 60, 2)
    assert shares[-1] < 0.5


def test_every_suggested_range_is_one_that_its_input_accepts(design):
    for system in UnitSystem:
        for variable in variables(design.inputs):
            over = suggested_range(variable, design, system)
            assert variable.field.low <= over.start < over.stop <= variable.field.high


@pytest.mark.slow
def test_every_tool_opens_on_an_input_that_gives_its_own_design_back(design):
    variable = suggested_variable(design)
    over = suggested_range(variable, design, UnitSystem.METRIC)
    own = variable.present or design.chosen[variable.name]
    assert over.start <= own <= over.stop
    point = next(solve_points(Entry.of(design), variable, Range(own, over.stop, 2)))
    name = next(iter(design.figures))
    assert point.figures[name].value == pytest.approx(design.figures[name].value, rel=1e-6)


@pytest.mark.slow
def test_files_hold_the_numbers_in_the_chosen_unit_and_the_name_as_text(tmp_path):
    design = replace(linkwright.solve("evans"), name=AWKWARD)
    sweep = linkwright.sweep(design, "stroke", "-2 in", "4 in", 3, figures=["stroke"])
    for suffix in ("csv", "svg", "pdf"):
        linkwright.export(sweep, tmp_path / f"a.{suffix}", units="in")
    header, gap, *rows = csv.reader((tmp_path / "a.csv").read_text("utf-8-sig").splitlines())
    assert header == ["stroke [in]", "stroke (result) [in]", "reason", "warnings"]
    assert gap[:2] == ["-2.0", ""] and "out of range" in gap[2]
    assert [float(row[1]) for row in rows] == pytest.approx([1, 4])
    texts = list(etree.parse(tmp_path / "a.svg").getroot().itertext())
    assert AWKWARD in texts and "Stroke [in]" in texts
    assert AWKWARD in pypdfium2.PdfDocument(tmp_path / "a.pdf")[0].get_textpage().get_text_range()
