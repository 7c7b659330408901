import itertools
import re

import ezdxf
import numpy as np
import pytest
from OCP.BRepAlgoAPI import BRepAlgoAPI_Common
from scipy.optimize import least_squares
from scipy.spatial.transform import Rotation

import linkwright
from geometry.scene import colours
from geometry.scene.parts import at_rest
from geometry.shapes.meshes import mesh
from synthesis.linkages.spatial_dyad import collisions, layout, motion, task
from synthesis.linkages.spatial_dyad.dyad import Line
from tests.step_reader import ReadPart, overlaps, read_step

THREE = [[0, 0, 0, 0, 0, 0], [40, 10, 15, 20, -10, 35], [60, 50, -10, -15, 40, 60]]
FIVE = [*THREE, [50, 80, -30, -40, 60, 70], [20, 100, -20, -60, 60, 90]]


def solve(poses=THREE, **inputs):
    return linkwright.solve("spatial-dyad", poses=np.asarray(poses).tolist(), **inputs)


def matrices(rows):
    rows = np.array(rows, float)
    poses = np.tile(np.eye(4), (len(rows), 1, 1))
    poses[:, :3, :3] = Rotation.from_rotvec(rows[:, 3:], degrees=True).as_matrix()
    poses[:, :3, 3] = rows[:, :3]
    return poses


def rows_of(poses):
    return np.c_[poses[:, :3, 3], Rotation.from_matrix(poses[:, :3, :3]).as_rotvec(degrees=True)]


def about(point, direction, degrees):
    (pose,) = matrices([[0, 0, 0, *(degrees * np.array(direction) / np.linalg.norm(direction))]])
    pose[:3, 3] = point - pose[:3, :3] @ point
    return pose


def is_line(axis, point, direction, tolerance=2e-5):
    """Whether a reported axis runs through a point in mm, along a direction."""
    along = np.array(direction) / np.linalg.norm(direction)
    off = np.cross(np.subtract(point, axis["point"]), axis["direction"])
    return (
        max(np.abs(off).max(), 100 * np.abs(np.cross(along, axis["direction"])).max()) < tolerance
    )


def sizes(design, *names):
    return [design.figures[k].to("deg" if "twist" in k or "angle" in k else "mm") for k in names]


def says(design, words):
    return any(words in warning for warning in design.warnings)


def part_poses(design, name):
    return next(part.poses for part in design.scene.parts if part.name == name)


@pytest.mark.parametrize("travel", ["first-to-last", "full-turn"])
def test_the_default_runs_evenly_and_clear_of_itself(travel):
    assert linkwright.solve("spatial-dyad", travel=travel).warnings == ()


def test_the_check_poses_have_both_exact_dyads_and_meet_bennetts_condition():
    design = solve(travel="full-turn")
    expected = [
        ("fixed_axis", (1.7679451, 47.0275966, -36.9299685), (-0.3242625, 0.5917508, 0.7380277)),
        ("moving_axis", (-14.9857474, -5.3538397, -22.9785196), (-0.3859365, 0.9217861, 0.0369237)),
        ("fixed_axis", (9.0324426, 16.4126393, -9.5515803), (-0.8153467, 0.5514198, 0.1764820)),
        ("moving_axis", (-0.5022070, 45.0268373, -40.3744695), (-0.2661543, 0.6418691, 0.7191425)),
    ]
    for n, (name, *line) in enumerate(expected):
        assert is_line(design.candidates[n // 2].details[name], *line)
    for candidate in design.candidates:
        found = sizes(candidate, "link_length", "twist", "position_error", "angle_error")
        assert found == pytest.approx([33.983981, 45.744188, 0, 0], abs=1e-6)
    length, twist = sizes(design, "frame", "frame_twist")
    assert [length, twist] == pytest.approx([32.881677, 43.868016], abs=1e-6)
    assert length / np.sin(np.radians(twist)) == pytest.approx(47.448342, abs=1e-6)
    a, b = np.radians([45.744188, 43.868016])
    ratio = np.sin((a + b) / 2) / np.sin((a - b) / 2)
    assert design.figures["speed_ratio"].value == pytest.approx(ratio, rel=1e-5)


@pytest.mark.parametrize("size", [0.1, 5000])
def test_the_exact_dyads_do_not_depend_on_the_body_size(size):
    found = sizes(solve(body_size=size), "link_length", "frame")
    assert found == pytest.approx([33.983981, 32.881677])


def from_study(parameters):
    real, dual = np.hsplit(np.array(parameters, float), 2)
    shifts = dual[:, :1] * real[:, 1:] - real[:, :1] * dual[:, 1:]
    shifts = (shifts + np.cross(dual[:, 1:], real[:, 1:])) / (real**2).sum(1, keepdims=True)
    return np.c_[2000 * shifts, Rotation.from_quat(real, scalar_first=True).as_rotvec(degrees=True)]


def from_axes(origins, x, z):
    turns = Rotation.from_matrix(np.stack([x, np.cross(z, x), z], -1))
    return np.c_[origins, turns.as_rotvec(degrees=True)]


# The poses are from the rational-linkages repository, at commit 02ca9c2: the tutorials
# synthesis_bennett.ipynb and ark2024.rst, which print the sizes, and the example tom_bennett.py,
# whose sizes were computed apart from this tool.
PUBLISHED = {
    "tutorial": (
        [[0, 0, 0, 0, 0, 0], [30, 100, 20, -40, 0, 0], [90, -50, -20, 0, 90, 0]],
        [68.274374, 180 - 128.164082, 82.009314, 180 - 109.193213],
        [(24.511, 34.3228, -66.1577), (-0.1668737, 0.8991209, 0.4046414)],
    ),
    "ark2024": (
        from_study(
            [
                [0, 17, -33, -89, 0, -6, 5, -3],
                [0, 84, -21, -287, 0, -30, 3, -9],
                [0, 10, 37, -84, 0, -3, -6, -3],
            ]
        ),
        [242.589805, 180 - 144.679172, 418.543805, 180 - 94.053746],
        [(6.8178, 224.8944, -2.1383), (0.7174032, -0.028367, -0.6960804)],
    ),
    "example": (
        from_axes(
            [[0, 0, 0], [33.635718, 94.36004, 34.28654], [-52.857769, -44.63076, -81.766]],
            [
                [1, 0, 0],
                [0.9887513356, -0.118680057, 0.0910265921],
                [0.9851611974, 0.1276549876, 0.1147241006],
            ],
            [
                [0, 0, 1],
                [-0.0362862491, 0.4000740855, 0.9157641805],
                [-0.0463677985, -0.4456218309, 0.8940196928],
            ],
        ),
        [192.3138, 36.86275, 320.5685, 89.60093],
        [(72.6426, 357.9779, -29.635), (-0.1439247, -0.0526008, -0.9881897)],
    ),
}


@pytest.mark.parametrize("name", PUBLISHED)
def test_published_bennett_linkages_are_reproduced(name):
    poses, expected, axis = PUBLISHED[name]
    design = solve(poses)
    pairs = sorted([sizes(design, "link_length", "twist"), sizes(design, "frame", "frame_twist")])
    assert np.ravel(pairs) == pytest.approx(expected, abs=1e-4)
    assert any(is_line(c.details["fixed_axis"], *axis, 3e-4) for c in design.candidates)


@pytest.mark.parametrize("travel", ["first-to-last", "full-turn"])
@pytest.mark.parametrize("seed", range(8))
def test_the_loop_stays_closed_and_passes_the_poses_in_order(seed, travel):
    rows = np.random.default_rng(seed).uniform(-80, 80, (3, 6))
    design = solve(rows, candidate=1 + seed % 2, travel=travel)
    members = ["base", "link A", "coupler", "link B"]
    for n, hinge in enumerate(["A0", "A", "B", "B0"]):
        (pin,) = next(p for p in design.scene.parts if p.name == f"pin {hinge}").body()
        line = pin.placement[:, [0, 3]]
        before, after = (part_poses(design, members[m % 4]) @ line for m in (n, n + 1))
        assert np.abs(before - after).max() < 1e-7
    body = part_poses(design, "body marker")
    gaps = np.abs(body - matrices(rows * ([1e-3] * 3 + [1] * 3))[:, None]).max((2, 3))
    assert gaps.min(1).max() < 1e-8 and list(gaps.argmin(1)) == sorted(gaps.argmin(1))
    drive, _, _, driven = (np.diff(column.values) for column in design.scene.series[:4])
    assert np.all(drive > 0)
    assert design.figures["speed_ratio"].value == pytest.approx(np.abs(driven / drive).max(), 0.03)
    assert design.scene.repeats == (travel == "full-turn") == (gaps[2, -1] > 1e-8)


@pytest.mark.parametrize("middle", [THREE[1], [0, 20, 60, -30, 0, 0]])
def test_two_exact_candidates_are_told_apart_by_their_first_figures(middle):
    candidates = solve([THREE[0], middle, THREE[2]]).candidates
    first, second = ([f.value for f in c.figures.values()][:4] for c in candidates)
    assert first != pytest.approx(second)


def test_a_pure_turn_is_named_with_a_slide_that_closes_the_loop():
    rows = np.array([THREE[2], THREE[0], [0, 20, 60, -30, 0, 0]])
    assert says(solve(rows), "Poses 2 and 3 are a pure turn apart")
    assert says(solve(rows), "slide pose 3 along the turn's axis, (1, 0, 0)")
    rows[2, 0] += 10
    assert "speed_ratio" in solve(rows).figures


def test_the_sketch_and_a_table_say_where_the_fixed_hinges_go(tmp_path):
    design = solve()
    linkwright.export(design, tmp_path / "a.dxf")
    texts = [e.dxf.text for e in ezdxf.readfile(tmp_path / "a.dxf").modelspace().query("TEXT")]
    table = np.transpose([column.values for column in design.tables["hinges"]])
    for name, row, candidate in zip(("A0", "B0"), table[[0, 3]], design.candidates, strict=True):
        axis = candidate.details["fixed_axis"]
        assert is_line(axis, 1000 * row[:3], row[3:])
        (caption,) = (text for text in texts if text.startswith(f"{name} at"))
        point, direction = (
            np.array(v.split(","), float) for v in re.findall(r"\((.*?)\)", caption)
        )
        assert is_line(axis, point, direction, 0.1)


def test_a_plate_of_the_given_size_stands_for_the_body():
    (solid,) = next(p for p in solve(plate="160, 120").scene.parts if p.name == "plate").body()
    assert mesh((solid,)).vertices.max(0)[:2] == pytest.approx([0.08, 0.06])


@pytest.mark.parametrize(("scale", "pin"), [(10, 0.1), (1, 500)])
def test_a_pin_out_of_proportion_is_refused_with_sizes_that_work(scale, pin):
    rows = np.multiply(THREE, [scale] * 3 + [1] * 3)
    with pytest.raises(linkwright.InputError, match="pin_diameter") as refusal:
        solve(rows, pin_diameter=pin)
    for size in map(float, re.findall(r"(\S+) mm", str(refusal.value))):
        assert sizes(solve(rows, pin_diameter=size), "pin_diameter") == pytest.approx([size])


FIXED, MOVING = ((10, -20, 5), (0, 0, 1)), ((60, 10, 30), (1, 2, 2))


def dyad_poses(angles):
    start = matrices([[90, 40, 20, 0, 0, 0]])[0]
    return rows_of(np.array([about(*FIXED, a) @ about(*MOVING, b) @ start for a, b in angles]))


@pytest.mark.parametrize(
    ("drive", "late"),
    [((0, 40, 90), 0), ((0, -40, -90), 0), ((0, 150, 300), 0), ((0, 90, 40), 3), ((40, 0, 90), 1)],
)
def test_a_pose_is_out_of_order_if_the_driving_hinge_would_turn_back(drive, late):
    poses = dyad_poses(zip(drive, (0, 30, 70), strict=True))
    designs = [solve(poses, candidate=n) for n in (1, 2)]
    (design,) = (d for d in designs if is_line(d.details["fixed_axis"], *FIXED))
    found = re.findall(r"Pose (\d) is out of order", " ".join(design.warnings))
    assert found == [str(late)] * bool(late)


@pytest.mark.parametrize("count", [4, 9, 500])
def test_the_dyad_that_made_the_poses_is_found_again(count):
    s = np.linspace(0, 1, count)
    design = solve(dyad_poses(zip(100 * s, 50 * np.sin(4 * s), strict=True)))
    assert is_line(design.details["fixed_axis"], *FIXED)
    assert is_line(design.details["moving_axis_at_start"], *MOVING)
    assert sizes(design, "position_error", "angle_error") == pytest.approx([0, 0], abs=1e-7)
    expected = [70 / 5**0.5, np.degrees(np.arccos(2 / 3))]
    assert sizes(design, "link_length", "twist") == pytest.approx(expected)
    assert not says(design, "order")


def test_candidates_are_ranked_distinct_minima_by_an_independent_fit():
    design, wanted = solve(FIVE, body_size=60), matrices(FIVE)
    errors = [sizes(candidate, "rms_error")[0] for candidate in design.candidates]
    assert len(errors) > 1 and np.all(np.diff(errors) > 1e-3)
    for rank, error in enumerate(errors, 1):
        shown = solve(FIVE, body_size=60, candidate=rank)
        table = np.transpose([column.values for column in shown.tables["reached"]])
        axes = [shown.details[k].values() for k in ("fixed_axis", "moving_axis_at_start")]
        start = np.r_[*axes[0], *axes[1], 1000 * table[0, :3], np.degrees(table[0, 3:6])]
        start = np.r_[start, np.degrees(table[:, 6:8]).ravel()]

        def residuals(x):
            (first,) = matrices([x[12:18]])
            pairs = x[18:].reshape(-1, 2)
            poses = [about(x[:3], x[3:6], a) @ about(x[6:9], x[9:12], b) @ first for a, b in pairs]
            return ((poses - wanted) * ([60 / 2**0.5] * 3 + [1])).ravel() / 5**0.5

        assert np.linalg.norm(residuals(start)) == pytest.approx(error, rel=1e-9)
        assert np.linalg.norm(least_squares(residuals, start, max_nfev=8).fun) > error * (1 - 1e-7)
        gaps = np.linalg.norm(1000 * table[:, :3] - wanted[:, :3, 3], axis=1)
        assert sizes(shown, "position_error") == pytest.approx([gaps.max()])
        assert 1000 * part_poses(shown, "reached 3")[0, :3, 3] == pytest.approx(1000 * table[2, :3])
        assert shown.scene.points["body"][[0, -1]] == pytest.approx(table[[0, -1], :3])


@pytest.mark.parametrize("rows", [THREE, FIVE])
def test_moving_and_scaling_the_task_moves_and_scales_the_answer(rows):
    (move,) = matrices([[900, -400, 250, 70, -110, 30]])
    moved = solve(rows_of(move @ matrices(np.multiply(rows, [7, 7, 7, 1, 1, 1]))))
    for before, after in zip(solve(rows).candidates, moved.candidates, strict=True):
        point, direction = map(np.array, before.details["fixed_axis"].values())
        line = move[:3, :3] @ (7 * point) + move[:3, 3], move[:3, :3] @ direction
        assert is_line(after.details["fixed_axis"], *line, 0.02)
        lengths = sizes(before, "link_length", "rms_error")
        assert sizes(after, "link_length", "rms_error") == pytest.approx(
            np.multiply(lengths, 7), 1e-4
        )


def test_analysis_keeps_the_given_axes_and_reports_their_fit():
    poses = dyad_poses([(0, 0), (30, 40), (70, 10), (100, -30)])
    given = {"fixed_point": FIXED[0], "fixed_direction": FIXED[1], "moving_direction": MOVING[1]}
    right = solve(poses, **given, moving_point=(-30, -30, 10))
    assert sizes(right, "link_length", "position_error") == pytest.approx(
        [70 / 5**0.5, 0], abs=1e-7
    )
    wrong = solve(poses, **given, moving_point=(-20, -30, 10))
    assert is_line(wrong.details["moving_axis"], (-20, -30, 10), MOVING[1])
    assert is_line(wrong.details["fixed_axis"], *FIXED)
    assert 0.1 < sizes(wrong, "position_error")[0] < 10
    with pytest.raises(linkwright.InputError, match=r"fixed_direction.*0, 0, 1"):
        solve(fixed_direction=(0, 0, 0))


def test_another_candidate_reuses_the_search_and_one_too_many_shows_the_last(monkeypatch):
    first = solve(FIVE)
    monkeypatch.setattr(task, "best_dyads", None)
    last = solve(FIVE, candidate=99)
    assert says(last, "no candidate 99") and last.details == first.candidates[-1].details


def test_a_planar_task_gets_parallel_axes_in_any_plane():
    flat = matrices([[0, 0, 0, 0, 0, 0], [40, 10, 0, 0, 0, 35], [60, 50, 0, 0, 0, 60]])
    design = solve(rows_of(about((0, 0, 9), (1, 0, 0), 30) @ flat))
    assert says(design, "planar") and says(design, "(0, -0.5, 0.866)")
    assert sizes(design, "twist", "rms_error") == pytest.approx([0, 0], abs=1e-6)


def test_a_spherical_task_gets_axes_that_meet():
    turns = [about((10, 20, 30), way, 40) for way in np.eye(3)]
    design = solve(rows_of(np.array(turns)))
    assert says(design, "spherical") and says(design, "(10 mm, 20 mm, 30 mm)")
    assert sizes(design, "link_length", "rms_error") == pytest.approx([0, 0], abs=1e-6)


def test_translated_poses_are_carried_round_their_circle():
    design = solve([[0, 0, 0, 9, 0, 0], [30, 0, 0, 9, 0, 0], [0, 0, 40, 9, 0, 0]])
    assert says(design, "merely translated")
    assert sizes(design, "link_length", "twist", "rms_error") == pytest.approx([25, 0, 0], abs=1e-6)


@pytest.mark.parametrize(
    ("rows", "words", "exact"),
    [
        ([*THREE, THREE[0]], "Pose 4 repeats pose 1", True),
        ([THREE[0], [40, 10, 0, 0, 0, 35], THREE[2]], "pure turn", True),
        ([THREE[0], [40, 10, 0, 0, 0, 0], THREE[2]], "Poses 1 and 2 are merely translated", False),
        ([THREE[0], [40, 10, 9, 0, 0, 35], [60, 50, 5, 0, 0, 60]], "slides along it", False),
    ],
)
def test_other_special_tasks_are_named(rows, words, exact):
    design = solve(rows)
    assert says(design, words) and (design.figures["rms_error"].value == 0) == exact


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([*THREE[:2], THREE[1]], "pose 3 repeats pose 2"),
        ([[x, 0, 0, 0, 0, 0] for x in (0, 10, 40)], "slider"),
        (rows_of(np.array([about(*FIXED, a) for a in (0, 30, 80)])), "one hinge"),
    ],
)
def test_a_task_that_needs_no_dyad_is_refused_with_a_change_that_works(rows, words):
    with pytest.raises(linkwright.LinkwrightError, match=words) as refusal:
        solve(rows)
    assert refusal.value.inputs == ("poses",)
    changed = np.array(rows, float)
    changed[2, 1] += float(re.search(r"; (\S+) mm", str(refusal.value))[1])
    assert solve(changed).candidates


@pytest.mark.slow
def test_awkward_poses_give_a_finite_design_or_a_message():
    solved = 0
    for seed in range(24):
        random = np.random.default_rng(seed)
        rows = random.normal(size=(random.choice([3, 3, 4, 7]), 6))
        rows *= random.choice([0, 1e-4, 1, 60, 60], 6)
        try:
            design = solve(rows, mode=random.choice(["synthesis", "analysis"]))
        except linkwright.LinkwrightError as error:
            assert error.inputs == ("poses",), seed  # the refusal of what is not finite names none
        else:
            assert np.isfinite(design.scene.bounds).all(), seed
            solved += 1
    assert solved >= 8


def test_a_thorough_layout_clears_a_loop_that_a_quick_one_does_not():
    rows = np.random.default_rng(0).uniform(-70, 70, (2, 3, 6))[1]
    quick, thorough = (solve(rows, hub_layout=k, travel="full-turn") for k in ("quick", "thorough"))
    assert says(quick, "collide") and not says(thorough, "collide")
    assert thorough.details == quick.details
    assert not [part for part in thorough.scene.parts if part.colour == colours.RED]


def test_a_collision_beyond_the_last_pose_is_avoided_by_stopping_there():
    rows = [THREE[0], [-40, 20, 40, -20, 10, 0], [-80, 60, 120, -60, 20, 30]]
    assert says(solve(rows, travel="full-turn"), "set the travel to first-to-last")
    assert not says(solve(rows), "collide")


def rods_through_plate(design, half):
    """Whether the middle line of a link's rod passes through the plate, in each frame."""
    through = []
    for part in design.scene.parts:
        if part.name.startswith("link"):
            rod = part.body()[1]
            ends = rod.placement @ [[0, 0], [0, 0], [rod.bottom, rod.top], [1, 1]]
            a, b = (np.linalg.inv(part_poses(design, "plate")) @ part.poses @ ends).T
            crossing = a[:2] + (b - a)[:2] * a[2] / (a[2] - b[2])
            through.append((a[2] * b[2] < 0) & (np.abs(crossing.T) < half).all(1))
    return np.any(through, axis=0)


def test_the_links_are_laid_out_clear_of_a_plate_or_else_it_is_named():
    rows = [THREE[0], [-40, 20, 40, -30, 0, 0], [-80, 100, 100, -80, 20, 40]]
    bare, small, large = (solve(rows, plate=size) for size in ("1, 1", "160, 120", "2000, 2000"))
    assert rods_through_plate(bare, [0.08, 0.06]).any()
    assert not rods_through_plate(small, [0.08, 0.06]).any() and not small.warnings
    pierced = rods_through_plate(large, [1, 1])
    assert pierced.any() and says(large, "plate")
    gaps = next(plot for plot in large.plots if "Gap" in plot.title).curves[0].y
    assert np.all(gaps[pierced] < 0)


def test_a_collision_is_named_in_red_at_a_moment_when_the_solids_do_overlap(tmp_path):
    design = solve(np.random.default_rng(0).uniform(-70, 70, (3, 6)), travel="full-turn")
    (warning,) = (text for text in design.warnings if "collide" in text)
    red = tuple(part.name for part in design.scene.parts if part.colour == colours.RED)
    frame = int(re.search(r"frame (\d+)", warning)[1])
    assert len(red) == 2 and all(name in warning.split("collide")[0] for name in red)
    assert f"{design.scene.times[frame]:.3g} s" in warning and "hub_layout" in warning
    linkwright.export(design, tmp_path / "a.step")
    found = overlaps(design.scene, read_step(tmp_path / "a.step")[1], [frame, frame - 10, 20])
    assert (*red, frame) in found
    gaps = next(plot for plot in design.plots if "Gap" in plot.title).curves[0].y
    assert all(gaps[when] < 0 for _, _, when in found)


@pytest.mark.parametrize(("height", "pairs"), [(5, [{"base", "link"}]), (-9, [])])
def test_a_rod_that_leaps_a_post_between_two_frames_is_caught(height, pairs):
    """A rod 1000 radii long turns by 1 degree a frame, which is 9 radii at the post."""
    angles = np.arange(20.0)
    turns = np.array([about(np.zeros(3), [0, 0, 1], angle) for angle in angles])
    up, centres = np.array([0.0, 0, 1]), np.array([[0.0, 0, 0], [1000, 0, 0]])
    hinges = {"A0": Line(centres[0], up), "A": Line(centres[1], up)}
    members = {"base": at_rest(), "link": turns, "body": turns}
    chain = motion.Chain(members, hinges, np.c_[angles, 0 * angles], turns, np.array([0, 19]))
    hubs = centres[:, None] + np.array([[-2.2, 2.2], [2.2, -2.2]])[..., None] * up
    knuckles = hubs + np.array([[-4.2, 4.2], [-4.2, 4.2]])[..., None] * [1, 0, 0]
    post = 500 * np.array([np.cos(np.radians(10.5)), np.sin(np.radians(10.5)), 0])
    stems = np.array([[post + height * up, post - 50 * up], [knuckles[1, 1], [1030, 0, 0]]])
    gaps, found = collisions.check(
        chain, layout.Layout(np.array(1.0), centres, hubs, knuckles, stems)
    )
    assert gaps.min() > 0
    assert [set(collision.parts) for collision in found] == pairs
    assert [collision.frame for collision in found] == [10] * len(pairs)


@pytest.mark.parametrize(("rows", "pin"), [(THREE, None), (FIVE, 5)])
def test_the_step_has_bores_on_the_axes_and_no_overlaps(rows, pin, tmp_path):
    design = solve(rows, pin_diameter=pin)
    linkwright.export(design, tmp_path / "a.step")
    _, parts = read_step(tmp_path / "a.step")
    link = parts["link A" if rows is THREE else "link"]
    bore = pytest.approx((pin or design.figures["pin_diameter"].to("mm")) / 2)
    bores = [(point, way) for point, way, radius in link.cylinders if radius == bore]
    for axis in ("fixed_axis", "moving_axis_at_start"):
        assert any(is_line(design.details[axis], *line) for line in bores)
    assert all(part.is_one_valid_solid for part in parts.values())
    for a, b in itertools.combinations(parts.values(), 2):
        assert ReadPart(BRepAlgoAPI_Common(a.shape, b.shape).Shape(), "").volume < 1e-6


def test_the_dxf_gives_lengths_twists_and_the_offsets_of_the_hubs(tmp_path):
    design = solve()
    linkwright.export(design, tmp_path / "a.dxf")
    space = ezdxf.readfile(tmp_path / "a.dxf").modelspace()
    measured = np.reshape([e.get_measurement() for e in space.query("DIMENSION")], (4, 3))
    assert measured[:, 2] == pytest.approx([32.881677, 33.983981] * 2)
    texts = " ".join(e.dxf.text for e in space.query("TEXT"))
    assert texts.count("45.74") == texts.count("43.87") == 2
    lugs = [s.placement for s in design.scene.parts[1].body() if s.region.holes]
    (p, u), (q, v) = ((1000 * lug[:3, 3], lug[:3, 2]) for lug in lugs)
    offsets = np.linalg.lstsq(np.c_[u, -v], q - p, rcond=None)[0]
    assert measured[1, :2] == pytest.approx(np.abs(offsets))
