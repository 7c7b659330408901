"""What holds for every tool."""

import math
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import linkwright
import resources
from app.examples import EXAMPLES
from geometry.arrays import at
from geometry.units import System
from synthesis.fields import Choice, Number
from synthesis.linkage_field import Drawing
from synthesis.linkages.making import PartInputs
from synthesis.registry import TOOLS
from synthesis.search_fields import Place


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


@pytest.mark.parametrize("tool", TOOLS.values(), ids=TOOLS)
@settings(max_examples=35)
@given(data=st.data())
def test_inputs_in_range_give_a_finite_design_or_a_message_that_names_an_input(tool, data):
    fuzz(
        tool, tool.inputs(), [k for k in tool.inputs.fields() if k not in PartInputs.fields()], data
    )


@settings(max_examples=25)
@given(data=st.data(), example=st.sampled_from(["geared-five-bar", "scissor-lift", "watt"]))
def test_so_do_the_sizes_of_the_parts(example, data):
    tool = TOOLS["linkage"]
    inputs = tool.inputs.read({"linkage": EXAMPLES[example].file, "builds": 10})
    fuzz(tool, inputs, PartInputs.fields(), data)


def fuzz(tool, defaults, names, data):
    fields = tool.inputs.fields()
    choices = {name: values_for(fields[name], getattr(defaults, name)) for name in names}
    inputs = defaults.replaced(data.draw(st.fixed_dictionaries({}, optional=choices)))
    try:
        design = tool.solve(inputs)
    except linkwright.LinkwrightError as error:
        assert error.inputs and set(error.inputs) <= set(fields), error
        assert any(name in str(error) for name in error.inputs), error
    else:
        assert np.isfinite([figure.value for figure in design.figures.values()]).all()
        assert np.isfinite(design.scene.bounds).all()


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
        for exact, system in product((True, False), System):
            saved = field.dump(value, exact=exact)
            assert field.read(saved, system) == pytest.approx(value, rel=1e-12), field.label
