import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import linkwright

CHECK = {
    "crank": 40,
    "coupler": 120,
    "rocker": 80,
    "frame": 100,
    "point_distance": 90,
    "point_angle": 30,
    "power": -6500,
}


def least_sine(points):
    """Of the transmission angles at E and Q."""
    angles = [
        (points[a] - points[j]) / (points[b] - points[j]) for j, a, b in [("E", "A0", "P"), "QCD"]
    ]
    return np.abs(np.sin(np.angle(angles))).min()


def longest_link(design):
    return max(design.linkage.distance(*pair) for pair in (("A0", "E"), ("A0", "D"), "EP", "DQ"))


def test_the_check_example():
    design = linkwright.solve("inversor", **CHECK, dyad_arm=110, dyad_link=60)
    figures, points = design.figures, design.scene.points
    assert [figures[f"lambda_{j}"].value for j in (1, 2)] == pytest.approx([1, -0.7647059])
    assert [figures[f"{end}_radius"].to("mm") for end in ("min", "max")] == pytest.approx([50, 130])
    assert 1000 * points["P"][0] == pytest.approx(76.12343 + 82.43238j, abs=1e-5)
    assert 1000 * points["Q"][0] == pytest.approx(-39.30161 - 42.55884j, abs=1e-5)
    assert points["Q"] == pytest.approx(-0.0065 / points["P"].conj(), abs=1e-11)


def test_the_check_examples_dyad_just_reaches_and_so_has_a_change_point():
    design = linkwright.solve("inversor", **CHECK, dyad_arm=110, dyad_link=60)
    assert "E and Q fold flat" in design.warnings[0]


def test_there_are_eight_links_and_ten_joints():
    linkage = linkwright.solve("inversor").linkage
    bodies = [linkage.ground, *linkage.links.values()]
    pairs = sum(sum(joint in body for body in bodies) - 1 for joint in linkage.joints)
    assert (len(bodies), pairs) == (8, 10)


def test_the_automatic_dyad_has_no_change_point_and_beats_others_of_its_size():
    design = linkwright.solve("inversor", **CHECK)
    assert design.warnings == ()
    others = [
        linkwright.solve("inversor", **CHECK, dyad_arm=arm, dyad_link=link)
        for arm in range(60, 130, 10)
        for link in range(55, 130, 10)
        if abs(arm - link) < 50 and arm + link > 130
    ]
    rivals = [other for other in others if longest_link(other) <= longest_link(design)]
    assert len(rivals) > 8
    assert least_sine(design.scene.points) > max(least_sine(r.scene.points) for r in rivals)


@pytest.mark.parametrize("name", ["dyad_arm", "dyad_link"])
def test_one_given_dyad_length_is_kept(name):
    assert linkwright.solve("inversor", **{name: 75}).figures[name].to("mm") == pytest.approx(75)


def test_the_other_assembly_starts_below_the_frame():
    assert linkwright.solve("inversor", assembly="below").linkage.joints["B"].imag < 0


@pytest.mark.slow
@given(
    st.lists(st.integers(1, 12), min_size=5, max_size=5),
    st.integers(-180, 180),
    st.sampled_from([-9000, -900, 2500, 14400]),
)
def test_any_four_bar_is_inverted_exactly(sizes, angle, power):
    assume(2 * max(sizes[:4]) < sum(sizes[:4]) and sizes[0] != sizes[4])
    inputs = dict(zip(CHECK, [*(10 * size for size in sizes), angle, power], strict=True))
    design = linkwright.solve("inversor", **inputs)
    points = design.scene.points
    inverse = power * 1e-6 / points["P"].conj()
    assert points["Q"] == pytest.approx(inverse, abs=1e-8 * design.linkage.size)


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"point_distance": 40}, "crank and point_distance are both 40 mm.*through the pole"),
        ({"dyad_arm": 90, "dyad_link": 90}, "dyad_arm and dyad_link are both 90 mm"),
        ({"dyad_arm": 110, "dyad_link": 30}, "between 60 mm and 160 mm"),
        ({"dyad_arm": 30}, "dyad_arm.*40.8 mm or more"),
        ({"frame": 300}, "cannot assemble.*Make frame 239.7 mm or less"),
    ],
)
def test_a_cell_that_cannot_exist_is_refused(inputs, message):
    with pytest.raises(linkwright.NoSolutionError, match=message):
        linkwright.solve("inversor", **CHECK | inputs)


def test_a_power_of_zero_is_refused():
    with pytest.raises(linkwright.InputError, match=r"power.*6500"):
        linkwright.solve("inversor", power=0)
