import numpy as np
import pytest
from pytest import approx

import linkwright
from geometry.base.errors import InputError
from synthesis.core.registry import find_tool
from synthesis.core.search_fields import Answers
from synthesis.linkages.path.inputs import PathInputs
from synthesis.linkages.path.laps import fold


def coupler_curve(degrees):
    """Of a crank-rocker of 20, 70, 60 and 80 mm, by the law of cosines."""
    a = 20 * np.exp(1j * np.radians(degrees))
    reach = 80 - a
    turn = np.arccos((70**2 + abs(reach) ** 2 - 60**2) / (2 * 70 * abs(reach)))
    points = a + (35 + 30j) * np.exp(1j * (np.angle(reach) + turn))
    return np.column_stack([points.real, points.imag])


@pytest.mark.slow
@pytest.mark.parametrize("laps", [1.15, 3])
def test_a_table_of_several_laps_is_met_exactly_and_its_project_keeps_the_result(laps, tmp_path):
    np.savetxt(path := tmp_path / "laps.txt", coupler_curve(np.arange(0, 360 * laps + 1, 9)))
    design = linkwright.solve("path", target=path)
    assert design.figures["rms_error"].to("mm") < 1e-3
    assert any("folded into one of 40 points" in warning for warning in design.warnings)
    linkwright.export(design, saved := tmp_path / "laps.linkwright")
    assert linkwright.load(saved).figures["rms_error"].value == approx(
        design.figures["rms_error"].value, abs=1e-9
    )


@pytest.mark.slow
def test_a_timed_target_is_folded_at_each_turn_of_the_crank():
    angles = np.arange(30, -1000, -20)
    design = linkwright.solve("path", target=coupler_curve(angles), crank_angles=angles.tolist())
    assert design.figures["rms_error"].to("mm") < 1e-3
    assert np.degrees(design.inputs.crank_angles) == approx(angles[:18])


@pytest.mark.parametrize("way", [1, -1])
def test_sparse_timed_laps_add_up_with_their_angles(way):
    angles = 30 + way * 25 * np.arange(73)  # the last is the first again
    values = fold(
        PathInputs.read({"target": coupler_curve(angles), "crank_angles": angles.tolist()})
    ).values
    merged = 30 + way * np.arange(0, 360, 5)
    assert np.degrees(values["crank_angles"]) == approx(merged, abs=1e-6)
    assert 1000 * np.array(values["target"]) == approx(coupler_curve(merged))


def test_a_timed_target_that_does_not_repeat_with_its_crank_is_refused():
    angles = np.arange(0, 700, 20)
    with pytest.raises(InputError, match="only if target repeats"):
        linkwright.solve("path", target=coupler_curve(1.3 * angles), crank_angles=angles.tolist())


def test_laps_within_one_turn_of_the_crank_are_what_was_asked_for():
    angles = np.arange(0, 360, 5)
    given = {"target": coupler_curve(2 * angles), "crank_angles": angles.tolist()}
    assert not fold(PathInputs.read(given)).values


def test_an_open_target_and_one_with_kept_linkages_are_not_folded_but_told_of():
    inputs = PathInputs.read({"target": coupler_curve(np.arange(0, 721, 9))})
    kept = Answers((find_tool("evans").solve_given({}).linkage,))
    for changed, advice in (
        (inputs.changed({"closed": "no"}), "set closed to auto"),
        (inputs.replaced({"found": kept}), "search again"),
    ):
        folding = fold(changed)
        assert not folding.values and advice in folding.notes[0]


def test_a_drawing_of_several_laps_keeps_its_detail_in_the_one(tmp_path):
    points = " ".join(f"{x},{y}" for x, y in coupler_curve(np.arange(0, 1000, 3)))
    (path := tmp_path / "laps.svg").write_text(
        f'<svg width="99mm" height="99mm" viewBox="0 0 99 99"><polyline points="{points}"/></svg>'
    )
    assert len(fold(PathInputs.read({"target": path})).values["target"]) == approx(48, abs=1)


def test_ten_laps_of_seven_points_each_keep_all_their_points():
    angles = 57 + np.arange(73) * 3600 / 73
    values = fold(PathInputs.read({"target": coupler_curve(angles)})).values
    assert 1000 * np.array(values["target"]) == approx(coupler_curve(57 + np.arange(73) * 360 / 73))
