"""What holds for every tool."""

import json
import math
import re
from dataclasses import replace
from importlib import import_module
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import linkwright
import resources
from app.project.examples import EXAMPLES
from geometry.base.arrays import at
from geometry.base.fields import Choice, Number
from geometry.base.units import UnitSystem
from synthesis.core.design import Figure
from synthesis.core.linkage_field import Drawing
from synthesis.core.registry import TOOLS
from synthesis.core.search_fields import Place
from synthesis.linkages.parts import PartInputs


def test_link_lengths_hold_in_every_frame(design):
    if design.linkage is None:
        pytest.skip("not a planar linkage")
    drawn, points = design.linkage.joints, design.scene.points
    for joints in design.linkage.links.values():
        for a, b in combinations(joints, 2):
            length = abs(drawn[a] - drawn[b])
            assert np.abs(points[a] - points[b]) == pytest.approx(length, abs=1e-10)
    assert {name: track[0] for name, track in points.items()} == pytest.approx(drawn)


def test_a_handle_that_is_not_moved_changes_nothing(design):
    assert (
        design.scene.handles
        or design.scene.pose_handles
        or any(isinstance(field, Drawing | Place) for field in design.inputs.fields().values())
    )
    for handle in design.scene.handles:
        values = handle.drag(40, at(handle.track, 40))
        given_or_chosen = {**design.chosen, **{k: v for k, v in design.inputs if v is not None}}
        assert values == pytest.approx([given_or_chosen[name] for name in handle.inputs])


def test_timed_curves_and_moving_parts_have_one_sample_a_frame(design):
    frames = design.scene.frames
    timed = [curve for plot in design.plots for curve in plot.curves if curve.timed]
    assert design.plots and all(len(curve.x) == len(curve.y) == frames for curve in timed)
    assert {len(part.poses) for part in design.scene.parts} <= {1, frames}


def test_a_figure_that_has_an_inputs_name_has_its_unit(design):
    fields = design.inputs.fields()
    for name in design.figures.keys() & fields.keys():
        if isinstance(field := fields[name], Number):
            assert design.figures[name].quantity == field.quantity, name


def test_the_headings_of_columns_are_words(design):
    columns = [*design.scene.series, *(c for table in design.tables.values() for c in table)]
    assert not [column.name for column in columns if "_" in column.name]


def test_each_tool_has_a_picture(design):
    assert (resources.FOLDER / "pictures" / f"{design.tool}.png").stat().st_size > 5000


def values_for(field, default):
    """Anything in a field's stated range, with extra weight near its default."""
    if isinstance(field, Choice):
        return st.sampled_from(field.options)
    if not isinstance(field, Number):
        return st.just(default)
    options = [st.just(default), st.floats(field.low, field.high, allow_subnormal=False)]
    if field.low > 0:
        options.append(st.floats(math.log(field.low), math.log(field.high)).map(math.exp))
    if default:
        options.append(
            st.floats(0.3, 3).map(lambda k: min(max(k * default, field.low), field.high))
        )
    return st.one_of(options)


@pytest.mark.slow
@pytest.mark.parametrize("tool", TOOLS.values(), ids=TOOLS)
def test_inputs_in_range_give_a_finite_design_or_a_message_that_names_an_input(tool):
    names = [name for name in tool.inputs.fields() if name not in PartInputs.fields()]
    assert fuzz(tool, [tool.inputs()], names, 35) >= 8


@pytest.mark.slow
def test_so_do_the_sizes_of_the_parts():
    tool = TOOLS["linkage"]
    files = (EXAMPLES[name].file for name in ("geared-five-bar", "scissor-lift", "watt"))
    starts = [tool.inputs.read({"linkage": file, "builds": 10}) for file in files]
    assert fuzz(tool, starts, PartInputs.fields(), 25) >= 8


def fuzz(tool, starts, names, examples):
    """Returns how many sets of inputs gave a working design, apart from the `starts`."""
    fields, solved = tool.inputs.fields(), []

    @settings(max_examples=examples)
    @given(st.sampled_from(starts), st.data())
    def change_many(start, data):
        choices = {name: values_for(fields[name], getattr(start, name)) for name in names}
        attempt(start.replaced(data.draw(st.fixed_dictionaries({}, optional=choices))))

    # Many changes at once are nearly always refused by a tool whose inputs must fit together.
    varied = [name for name in names if isinstance(fields[name], Number | Choice)]

    @settings(max_examples=20)
    @given(st.sampled_from(starts), st.sampled_from(varied), st.data())
    def change_one(start, name, data):
        attempt(start.replaced({name: data.draw(values_for(fields[name], getattr(start, name)))}))

    def attempt(inputs):
        try:
            # Not Tool.solve, which turns a design that is not finite into a refusal.
            design = import_module(tool.module).design(inputs)
        except linkwright.LinkwrightError as error:
            assert error.inputs and set(error.inputs) <= set(fields), error
            assert any(name in str(error) for name in error.inputs), error
        else:
            assert not_finite(design) == []
            if not design.fault and inputs not in (*starts, *solved):
                solved.append(inputs)

    change_many()
    change_one()
    return len(solved)


def not_finite(design):
    """The names of whatever would show a user NaN or infinity."""
    scene, results = design.scene, (design, *design.candidates)
    numbers = [
        *((name, figure.value) for each in results for name, figure in each.figures.items()),
        *design.chosen.items(),
        *scene.points.items(),
        *((part.name, part.poses) for part in scene.parts),
        *((plot.title, axis) for plot in design.plots for c in plot.curves for axis in (c.x, c.y)),
        ("bounds", scene.bounds),
        ("duration", scene.duration),
    ]
    texts = [*design.warnings, *(json.dumps(dict(each.details)) for each in results)]
    return [
        *(name for name, values in numbers if not np.isfinite(values).all()),
        *(text for text in texts if re.search(r"\b(nan|inf|NaN|Infinity)\b", text)),
    ]


def test_the_search_for_what_is_not_finite_finds_it():
    design = linkwright.solve("evans")
    flawed = replace(design, figures={"stroke": Figure("Stroke", math.nan)}, warnings=("inf mm",))
    assert (not_finite(design), not_finite(flawed)) == ([], ["stroke", "inf mm"])


def test_giving_an_input_of_one_mode_selects_that_mode():
    assert linkwright.solve("evans", angles=[20, 15, 10]).inputs.method == "three-point"
    assert linkwright.solve("recuperator", stroke_time=2).inputs.mode == "synthesis"


def test_an_input_that_the_chosen_mode_ignores_is_reported():
    design = linkwright.solve("evans", method="three-point", stroke=80)
    assert design.warnings[0].startswith("stroke was not used")


def test_a_list_takes_its_unit_from_the_last_value():
    design = linkwright.solve("evans", angles="0.4; 0,3; 0.2 rad")
    assert design.inputs.angles == pytest.approx((0.4, 0.3, 0.2))


@pytest.mark.parametrize("value", [float("nan"), float("inf"), True, None, [1], {"a": 1}, 10**400])
def test_a_python_value_that_is_no_length_is_refused(value):
    with pytest.raises(linkwright.InputError, match=r"^stroke: "):
        linkwright.solve("evans", stroke=value)


@pytest.mark.parametrize("tool", TOOLS.values(), ids=TOOLS)
def test_every_number_reads_back_as_it_was_saved(tool):
    for field in (field for field in tool.inputs.fields().values() if isinstance(field, Number)):
        value = (field.low + 2 * field.high) / 3
        for exact, system in product((True, False), UnitSystem):
            saved = field.dump(value, exact=exact)
            assert field.read(saved, system) == pytest.approx(value, rel=1e-12), field.label
