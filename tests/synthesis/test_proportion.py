"""A result far out of scale with its task is pointed out, with its true size."""

import pytest

import linkwright
from synthesis.core.proportion import Size, out_of_scale
from synthesis.core.registry import TOOLS

HATCH = "x,y,z,roll,pitch,yaw\n0,0,0,0,0,0\n60,120,250,35,10,5\n200,300,420,80,15,20\n"


def alarms(design):
    return [warning for warning in design.warnings if warning.startswith("Out of scale")]


def test_the_warning_gives_both_sizes_and_their_ratio_and_only_beyond_the_limit():
    link, lid = Size("the link", 3.6), Size("the lid", 0.4)
    assert out_of_scale(link, lid, 8, "Move it.") == [
        "Out of scale: the link is 3600 mm, which is 9 times the lid of 400 mm. Move it."
    ]
    assert not out_of_scale(link, lid, 9, "Move it.")


def test_a_hatch_on_links_of_metres_is_warned_of_with_its_links_and_pins(tmp_path):
    (poses := tmp_path / "hatch.csv").write_text(HATCH)
    (alarm,) = alarms(linkwright.solve("spatial-dyad", poses=poses, plate="400,300"))
    assert "3574 mm" in alarm and "400 mm" in alarm and "272.2 mm" in alarm
    (alarm,) = alarms(linkwright.solve("spatial-dyad", poses=poses))
    assert "3574 mm" in alarm


@pytest.mark.parametrize(
    ("tool", "given", "figure"),
    [
        ("descent-belt", {"height": 10}, "max_thickness"),
        ("belt-variator", {"law": "geometric", "length": 2}, "max_thickness"),
        ("unloader-cam", {"unloader_swing": 3}, "unloader_inertia"),
        ("torus-seal", {"max_strain": 8}, "bore_diameter"),
        ("drum-suspension", {"stiffness_z": 0.1}, "static_sag"),
        (
            "motion",
            {"poses": [[0, 0, 0], [50, 10, 20], [99, 0, 30]], "min_link_length": 2e3},
            "size",
        ),
        pytest.param("path", {"min_link_length": 800}, "size", marks=pytest.mark.slow),
    ],
)
def test_the_warning_quotes_the_figure(tool, given, figure):
    design = linkwright.solve(tool, **given)
    (alarm,), found = alarms(design), design.figures[figure]
    assert f" is {found.quantity.show(found.value, digits=4)}," in alarm


@pytest.mark.parametrize(
    ("tool", "given", "task"),
    [
        ("evans", {"max_rocker": 3000}, "the stroke of 150 mm"),
        ("inversor", {"power": -200_000}, "the four-bar's size"),
        ("wound-flywheel", {"sizing": "by-energy", "energy": "100 kWh"}, "the width of 120 mm"),
        ("descent-belt", {"landing_speed": 0.1}, "the load of 100 kg"),
    ],
)
def test_the_warning_names_the_task(tool, given, task):
    assert any(task in alarm for alarm in alarms(linkwright.solve(tool, **given)))


def test_the_roll_that_is_advised_for_too_thick_a_belt_gives_a_thin_one():
    (alarm,) = alarms(linkwright.solve("descent-belt", height=10))
    radius = alarm.split("A max_radius of ")[1].split(" keeps")[0]
    design = linkwright.solve("descent-belt", height=10, max_radius=radius)
    assert design.figures["max_thickness"].to("mm") <= 10 and not alarms(design)


@pytest.mark.slow
@pytest.mark.parametrize("tool", TOOLS)
def test_no_default_design_is_out_of_scale(tool):
    assert not alarms(linkwright.solve(tool))
