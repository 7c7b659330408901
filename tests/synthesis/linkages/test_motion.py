import cmath
import re
from functools import cache
from itertools import combinations

import numpy as np
import pytest
from scipy.optimize import least_squares

import linkwright
from geometry.assembly.sketch import link_colours
from geometry.mechanism.elements.motor import Motor
from geometry.mechanism.elements.slider import Slider
from geometry.mechanism.linkage import Linkage
from geometry.scene import colours
from geometry.scene.strokes import Layer, Viewing
from geometry.solver.circuit import Circuit
from synthesis.core import progress
from synthesis.core.registry import TOOLS
from synthesis.core.search_fields import Answers
from synthesis.linkages.motion.dyads import fitted
from synthesis.linkages.motion.poses import Poses
from tests.synthesis.linkages.pose_tasks import dyad_gap, gap_to, random_task

TOOL = TOOLS["motion"]
LOOSE = {"min_transmission_angle": 0, "max_link_ratio": 1000}
TIPPER = [[0, 0, 0], [70, 70, -10], [170, 95, -35], [260, 60, -70]]

# Purwar, Deshpande and Ge (2017), sections 6.1 and 6.2.
STAMPING = [
    [-1.081, 2.132, 1.05],
    [-0.484, 1.268, 338.42],
    [-0.425, -1.436, 287.26],
    [-1.139, -2.438, 271.23],
    [-0.524, -1.158, 316.1],
]
EXCAVATOR = [
    [-2.118, 0.762, 269.59],
    [-1.825, -0.831, 296.62],
    [0.732, 0.141, 358.67],
    [0.945, 2.739, 279.98],
]
# Ge, Purwar, Zhao and Deshpande (2017), sections 6.1 and 6.3.
LANDING_GEAR = [
    [0.323, -0.04, 52.5946],
    [1.6205, 2.638, 33.942],
    [3.638, 5.5535, 24.5727],
    [6.475, 5.982, 56.293],
    [8.26, 7.1725, 89.7237],
]
SIT_TO_STAND = [[-6.41, -9.8, 0], [-3.85, -10.5, 0], [-0.4, 6.3, 0], [1, 6.3, 0], [0.9, 8.6, 0]]
# Deshpande and Purwar (2017), the examples of section 7.
NO_DYADS = [
    [-5.74803, -0.00787402, 88.5679],
    [-4.12598, 0.795276, 2.16642],
    [-2.72441, 1.67717, 356.968],
    [-1.54331, 0.433071, 1.03102],
    [1.22835, -0.590551, 345.624],
]
DOUBLING_BACK = [
    [-0.0125, -0.0374, 66.3],
    [0.303, 0.634, 35.5],
    [0.599, 1.83, 352],
    [0.268, 2.3, 331],
    [0.606, 1.31, 22.2],
]
# A four-bar with frame 9, crank 15, coupler 5 and rocker 13, with its angles rounded to 0.01°.
KNOWN_FOUR_BAR = [
    [12.9904, 7.5, 29.71],
    [10.6066, 10.6066, 7.03],
    [7.5, 12.9904, -5.33],
    [3.8823, 14.4889, -17.38],
    [0, 15, -36.87],
]


def solve(poses=TIPPER, **given):
    return linkwright.solve("motion", poses=poses, **given)


def shared(poses):
    """The design with default inputs, searched for once however many tests look at it."""
    return _searched(tuple(map(tuple, poses)))


_searched = cache(solve)


def carried(poses, point):
    """Where a point of the body, given at the first pose, lies at each."""
    x, y, angle = np.transpose(poses)
    return x + 1j * y + (point - x[0] - 1j * y[0]) * np.exp(1j * np.radians(angle - angle[0]))


def assert_sound(candidate, poses, weight, least=30):
    """Checks a candidate's figures against a fine simulation. The outward run must be in order."""
    linkage, frames = candidate.linkage, 20000
    circuit = Circuit(linkage)
    assert not circuit.has_limit_positions and not circuit.has_change_points
    outward = 0.5 if linkage.drivers[0].travel or "M" in linkage.joints else 1
    at = circuit.at(np.linspace(0, outward, frames, endpoint=outward < 1))
    arm = at["P"] - at["A"]
    turns = arm / arm[0] * cmath.rect(1, np.radians(candidate.details["body_angle"]))
    x, y, angle = np.transpose(poses)[:, :, None]
    gaps = np.abs(1000 * at["P"] - x - 1j * y)
    twists = np.abs(np.angle(turns * np.exp(-1j * np.radians(angle))))
    met = np.hypot(gaps, 1000 * weight * twists).argmin(1)
    met[0] = 0
    assert (np.diff(met) > 0).all()
    rows, step = np.arange(len(poses)), 1000 * np.abs(np.diff(at["P"])).max()
    figures = candidate.figures
    assert figures["position_error"].to("mm") == pytest.approx(gaps[rows, met].max(), abs=step)
    assert figures["angle_error"].value == pytest.approx(twists[rows, met].max(), abs=1e-3)
    assert figures["min_transmission_angle"].to("deg") >= least
    assert figures["link_ratio"].value <= 10
    if {"B", "B0"} <= at.keys() and "M" not in at:
        between = np.angle((at["B"] - at["A"]) / (at["B"] - at["B0"]))
        simulated = np.arcsin(np.abs(np.sin(between))).min()
        assert figures["min_transmission_angle"].value == pytest.approx(simulated, abs=1e-6)


def assert_all_sound(design, poses, least=30):
    assert design.candidates
    for candidate in design.candidates[::3]:
        assert_sound(candidate, poses, design.chosen["angle_weight"], least)


def is_exact(design):
    return all(design.figures[name].value < 1e-9 for name in ("position_error", "angle_error"))


def dragged(design, **given):
    inputs = design.inputs.changed(given)
    return TOOL.solve(inputs.replaced({"found": Answers((design.linkage,), refit=True)}))


def advised(message):
    """The values that a message asks for."""
    changes = message.split("if you make ")[1].split(". ")[0].rstrip(".")
    return dict(change.split(" ", 1) for change in re.split(", | and ", changes))


@pytest.fixture(scope="module")
def tipper():
    return shared(TIPPER)


def test_five_poses_of_a_four_bar_give_back_both_its_dyads():
    random = np.random.default_rng(7)
    for _ in range(20):
        poses, joints = random_task(random, 5)
        design = solve(poses, **LOOSE)
        assert dyad_gap(design.details["dyads"], joints) < 1e-6
        assert is_exact(design)


@pytest.mark.parametrize(
    ("poses", "pivots"),
    [
        (
            STAMPING,
            [
                (-2.97854 + 0.29543j, -3.39552 + 0.87341j),
                (-3.06482 - 1.11035j, -2.87987 - 0.38102j),
                (-3.08678 - 0.06342j, -2.75379 + 0.82896j),
                (-3.62264 - 0.0842j, 0.4168 + 2.52035j),
            ],
        ),
        (
            DOUBLING_BACK,
            [(1.61104 + 1.53974j, 1.19033 + 1.01933j), (4.26456 - 0.7733j, -4.7328 - 0.87659j)],
        ),
        (
            KNOWN_FOUR_BAR,
            [
                (11.30895 + 19.9766j, 11.94946 + 17.73421j),
                (9.04608 + 0.0031j, 17.35322 + 9.99622j),
                (-4.71132 + 7.05791j, 8.42261 + 8.71391j),
                (-0.00293 + 0.00286j, 12.98817 + 7.49998j),
            ],
        ),
    ],
)
def test_every_real_dyad_of_five_poses_is_listed(poses, pivots):
    """The pivots were worked out separately from the poses as they are printed."""
    dyads = shared(poses).details["dyads"]
    assert [dyad["kind"] for dyad in dyads] == ["RR"] * len(pivots)
    assert max(gap_to(dyads, *ends) for ends in pivots) < 2e-5


def test_the_published_stamping_crank_rocker_is_found():
    printed = {"A0": -3.0649 - 1.1104j, "A": -2.879 - 0.3815j}
    printed |= {"B0": -3.6238 - 0.0837j, "B": 0.4426 + 2.5354j}
    # Its transmission angle falls to a third of a degree.
    linkages = [each.linkage for each in solve(STAMPING, **LOOSE).candidates]
    gaps = [max(abs(1000 * each.joints[j] - printed[j]) for j in printed) for each in linkages]
    assert min(gaps) < 0.035  # the poses are printed to three decimals


def test_the_published_landing_gear_is_a_slider_crank():
    design = solve(LANDING_GEAR, min_transmission_angle=10)
    link, slider = design.details["dyads"]
    assert link["fixed"] == pytest.approx([6.5211, 10.09114], abs=2e-5)
    assert link["moving"] == pytest.approx([6.5054, 4.2172], abs=1e-3)
    assert slider["kind"] == "PR" and slider["moving"] == pytest.approx([-0.9567, 4.4989], abs=1e-3)
    assert slider["direction"] == pytest.approx(45.331, abs=0.02)
    assert design.linkage.sliders and design.figures["position_error"].to("mm") < 1e-3
    assert "slider stands in" in design.warnings[0]


def test_the_published_excavator_pivots_give_its_moving_pivots():
    pivots = {"crank_pivot": [-0.9339, -0.1591], "rocker_pivot": [3.1776, 0.115]}
    design = solve(EXCAVATOR, **pivots, **LOOSE)
    assert is_exact(design)
    assert 1000 * design.linkage.joints["A"] == pytest.approx(-3.2388 + 0.225j, abs=5e-3)
    assert 1000 * design.linkage.joints["B"] == pytest.approx(-0.2016 + 1.3827j, abs=5e-3)


@pytest.mark.parametrize("count", [2, 3, 4])
def test_few_poses_give_a_dozen_distinct_exact_linkages(count):
    design = shared(TIPPER[:count])
    assert len(design.candidates) == 12 and not design.warnings
    assert all(each.figures["position_error"].value < 1e-12 for each in design.candidates)
    assert_all_sound(design, TIPPER[:count])
    for one, other in combinations((each.linkage.joints for each in design.candidates), 2):
        assert max(abs(one[name] - other.get(name, 9)) for name in one) > 0.005


@pytest.mark.parametrize("count", [2, 3, 4])
def test_given_pivots_pick_out_the_four_bar_that_the_poses_came_from(count):
    poses, joints = random_task(np.random.default_rng(3), count, least_transmission=35)
    a0, b0 = ([joints[name].real, joints[name].imag] for name in ("A0", "B0"))
    design = solve(poses, crank_pivot=a0, rocker_pivot=b0)
    assert is_exact(design)
    for name in joints if count > 2 else ("A0", "B0"):
        assert 1000 * design.linkage.joints[name] == pytest.approx(joints[name], abs=1e-6)


def centre_point_gaps(poses, points):
    """Zero where a fixed point's four places, as the body sees them, lie on one circle."""
    x, y, angle = np.transpose(poses)
    seen = (points[..., None] - x - 1j * y) * np.exp(-1j * np.radians(angle))
    a, b, c, d = np.moveaxis(seen, -1, 0)
    return np.sin(np.angle((a - c) * (b - d) / ((a - d) * (b - c))))


def test_a_pivot_goes_to_the_nearest_centre_point_and_stays_there(tipper):
    wanted = 1000 * tipper.linkage.joints["A0"] + 6 + 4j
    design = dragged(tipper, crank_pivot=[wanted.real, wanted.imag])
    snapped = 1000 * complex(*design.inputs.crank_pivot)
    assert is_exact(design) and 1000 * design.linkage.joints["A0"] == pytest.approx(snapped)
    assert abs(centre_point_gaps(TIPPER, np.array(snapped))) < 1e-10
    ring = wanted + 0.999 * (snapped - wanted) * np.exp(1j * np.linspace(0, 2 * np.pi, 720))
    assert np.ptp(np.sign(centre_point_gaps(TIPPER, ring))) == 0
    assert TOOL.solve(design.inputs).inputs.crank_pivot == design.inputs.crank_pivot


def test_a_typed_pivot_that_has_to_move_says_so():
    assert "crank_pivot has moved" in solve(crank_pivot=[225, -45]).warnings[0]


def curves(design, colour):
    (stroke,) = (
        each
        for each in design.scene.draw(0, Viewing(1e-3))
        if each.layer is Layer.CONSTRUCTION and each.colour == colour
    )
    return [1000 * path[0].vertices for path in stroke.paths]


@pytest.mark.parametrize(("link", "kept"), [("crank", "B0"), ("rocker", "A0")])
def test_a_pivot_dragged_to_its_thick_stretch_gives_an_exact_linkage(tipper, link, kept):
    for stretch in curves(tipper, link_colours(tipper.linkage)[link]):
        for point in stretch[[0, -1]]:
            design = dragged(tipper, **{f"{link}_pivot": [point.real, point.imag]})
            assert is_exact(design)
            assert design.linkage.joints[kept] == pytest.approx(tipper.linkage.joints[kept])


def test_a_pivot_dragged_off_its_stretch_and_back_is_exact_again(tipper):
    astray = dragged(tipper, crank_pivot=[177, -143])
    assert not is_exact(astray) and "thick stretch" in astray.warnings[0]
    assert is_exact(dragged(astray, crank_pivot=[216, -62]))


def test_the_sketch_draws_both_of_burmesters_curves(tipper):
    centres, circles = (np.concatenate(curves(tipper, c)) for c in (colours.VIOLET, colours.GREEN))
    assert np.median(np.abs(centre_point_gaps(TIPPER, centres))) < 1e-3
    a, b, c, d = carried(TIPPER, circles[:, None]).T
    assert np.median(np.abs(np.sin(np.angle((a - c) * (b - d) / ((a - d) * (b - c)))))) < 1e-3


def test_a_ghost_stands_at_each_pose(tipper):
    ghosts = [part for part in tipper.scene.parts if part.name.startswith("pose")]
    for part, (x, y, angle) in zip(ghosts, TIPPER, strict=True):
        assert part.illustrative and 1000 * part.pose(0)[:2, 3] == pytest.approx([x, y])
        assert np.degrees(np.arctan2(*part.pose(0)[1::-1, 0])) == pytest.approx(angle)


def test_a_rocking_crank_travels_from_the_first_pose_to_the_last(tipper):
    assert tipper.linkage.drivers[0].travel
    assert 1000 * tipper.scene.points["P"][[0, 180]] == pytest.approx([0, 260 + 60j], abs=1e-9)


def test_a_driving_dyad_lets_a_steady_motor_rock_the_crank():
    design = solve(drive="dyad")
    assert Circuit(design.linkage).turns_fully and is_exact(design)
    assert 1000 * design.scene.points["P"][[0, 180]] == pytest.approx([0, 260 + 60j], abs=1e-9)
    assert_all_sound(design, TIPPER)


def test_a_full_turn_can_be_asked_for():
    design = solve(TIPPER[:3], drive="full-turn")
    assert all(Circuit(each.linkage).turns_fully for each in design.candidates)
    assert_all_sound(design, TIPPER[:3])


@pytest.mark.parametrize(("mechanism", "pin"), [("slider-crank", "B"), ("inverted-slider", "B0")])
def test_a_slider_can_stand_for_the_rocker(mechanism, pin):
    design = solve(mechanism=mechanism)
    assert is_exact(design) and design.linkage.sliders[0].joint == pin
    assert_all_sound(design, TIPPER)


@pytest.mark.parametrize("kind", ["PR", "RP"])
def test_five_poses_of_a_slider_linkage_give_back_its_slider(kind):
    a = 40 * np.exp(1j * np.radians([20, 70, 130, 170, 250]))
    pin = a.real + np.sqrt(130**2 - (a.imag - 15) ** 2) + 15j if kind == "PR" else 120 + 0 * a
    along = (pin - a) / np.abs(pin - a)
    point = a + along * (60 + 50j)
    design = solve(np.column_stack([point.real, point.imag, np.angle(along, deg=True)]).tolist())
    sliders = [dyad for dyad in design.details["dyads"] if dyad["kind"] == kind]
    assert (
        gap_to(sliders, pin[0], pin[0]) < 1e-6 and gap_to(design.details["dyads"], 0, a[0]) < 1e-6
    )
    assert is_exact(design) and any(each.linkage.sliders for each in design.candidates)


def poses_along(origins, ways):
    points = origins + ways / np.abs(ways) * (30 + 20j)
    return np.column_stack([points.real, points.imag, np.angle(ways, deg=True)]).tolist()


def trammel(swing, count):
    """A bar of 100 mm with its ends on the two axes."""
    angles = np.radians(np.linspace(20, 20 + swing, count))
    return poses_along(100 * np.cos(angles), -np.exp(-1j * angles))


@pytest.mark.parametrize("count", [5, 8])
def test_a_trammels_poses_are_met_by_a_crank_to_the_middle_of_its_bar(count):
    design = solve(trammel(100, count))
    assert is_exact(design) and design.linkage.sliders
    assert design.linkage.joints["A0"] == pytest.approx(0, abs=1e-12)
    assert design.linkage.joints["A"] == pytest.approx(cmath.rect(0.05, np.radians(20)))
    assert_sound(design.candidates[0], trammel(100, count), design.chosen["angle_weight"])


@pytest.mark.parametrize("start", range(5, 90, 5))
def test_an_oldham_couplings_poses_are_met_by_a_crank_between_its_shafts(start):
    ways = np.exp(1j * np.radians(start + np.array([0, 30, 70, 110, 150])))
    design = solve(poses_along(100 * ways.real * ways, ways))
    assert is_exact(design) and design.linkage.joints["A0"] == pytest.approx(0.05)


def test_a_trammel_past_its_dead_point_is_named_with_a_crank_that_drives_it():
    (warning, *_) = solve(trammel(240, 5)).warnings
    assert "elliptic trammel" in warning and "(0 mm, 0 mm) to (46.985 mm, 17.101 mm)" in warning
    a = 46.985 + 17.101j
    joints = {"A0": 0j, "A": a, "B": 2 * a.real + 0j, "C": 2j * a.imag, "G": 120 + 0j, "H": 120j}
    links = {"crank": ("A0", "A"), "bar": ("A", "B", "C")}
    sliders = Slider("B", ("A0", "G")), Slider("C", ("A0", "H"))
    drawn = Linkage.of(joints, ("A0", "G", "H"), links, (Motor("A0", "A"), *sliders))
    circuit = Circuit(drawn)
    assert circuit.turns_fully and circuit.at(np.array([0.5]))["B"] == pytest.approx(-2 * a.real)


def test_two_sliders_that_leave_no_crank_are_named():
    pins = np.linspace(-287, 313, 6) + 0j
    (warning, *_) = solve(poses_along(pins, 80j - pins)).warnings
    assert "Two sliders" in warning and "(-287 mm, 0 mm)" in warning and "(0 mm, 80 mm)" in warning


def test_many_poses_of_a_four_bar_give_it_back():
    poses, joints = random_task(np.random.default_rng(5), 300, least_transmission=35)
    design = solve(poses)
    for name, joint in joints.items():
        assert 1000 * design.linkage.joints[name] == pytest.approx(joint, abs=1e-6)


def test_noisy_poses_are_fitted_as_well_as_scipy_fits_them_from_the_true_linkage():
    random = np.random.default_rng(12)  # one whose optimum keeps the limits, which SciPy ignores
    poses, joints = random_task(random, 9, least_transmission=45)
    cranks = np.angle(carried(poses, joints["A"]) - joints["A0"])
    first = [*np.array([*joints.values(), complex(*poses[0][:2])]).view(float), 0]
    noisy = np.array(poses) + random.normal(0, 0.3, (9, 3))

    def misses(values):
        (a0, a, b, b0, p), angles = values[:10].view(complex), np.r_[0, values[11:]]
        pin = a0 + (a - a0) * np.exp(1j * angles)
        reach, coupler = np.abs(b0 - pin), abs(b - a)
        cosine = (coupler**2 + reach**2 - abs(b - b0) ** 2) / (2 * coupler * reach)
        opening = np.arccos(np.clip(cosine, -1, 1))
        heading = np.angle(b0 - pin) + np.sign(((b - a) / (b0 - a)).imag) * opening
        turn = np.exp(1j * (heading - heading[0]))
        gap = pin + turn * (p - a) - noisy[:, 0] - 1j * noisy[:, 1]
        twist = np.angle(turn * np.exp(1j * (values[10] - np.radians(noisy[:, 2] - noisy[0, 2]))))
        return np.r_[gap.real, gap.imag, 80 * twist]

    best = least_squares(misses, np.r_[first, cranks[1:] - cranks[0]], x_scale="jac")
    design = solve(noisy.tolist(), angle_weight=80)
    assert design.figures["rms_error"].to("mm") <= 1.001 * np.sqrt(2 * best.cost / 9)
    assert_all_sound(design, noisy)


@pytest.mark.parametrize(
    ("poses", "cause"),
    [(NO_DYADS, "no pair of real dyads"), (DOUBLING_BACK, "defects"), (SIT_TO_STAND, "translate")],
)
def test_poses_with_no_sound_exact_linkage_get_the_nearest_and_the_cause(poses, cause):
    design = shared(poses)
    assert cause in design.warnings[0] and not is_exact(design)
    assert_sound(design.candidates[0], poses, design.chosen["angle_weight"])


def test_the_published_poses_with_no_solution_have_no_dyads():
    rows = tuple((x / 1000, y / 1000, np.radians(angle)) for x, y, angle in NO_DYADS)
    assert not len(fitted(Poses.of(rows)))


def test_a_warning_names_the_limit_that_keeps_an_exact_linkage_out():
    changes = advised(shared(STAMPING).warnings[0])
    assert [*changes] == ["min_transmission_angle"] and is_exact(solve(STAMPING, **changes))


def test_translation_along_an_arc_gives_a_parallelogram():
    arc = 100 * np.exp(1j * np.radians([50, 70, 85, 100, 125]))
    design = solve([[point.real, point.imag, 20] for point in arc])
    lengths = {name: figure.value for name, figure in design.figures.items()}
    assert is_exact(design) and lengths["coupler"] == pytest.approx(lengths["frame"])
    assert [lengths["crank"], lengths["rocker"]] == pytest.approx([0.1, 0.1])


def test_a_repeated_pose_is_left_out_with_a_warning():
    design = solve([*TIPPER[:2], [70, 70, 350], TIPPER[2]])
    assert is_exact(design) and design.warnings[0].startswith("Pose 3 repeats")


@pytest.mark.parametrize(
    ("poses", "words"),
    [
        ([[5, 5, 10]] * 3, "repeat"),
        ([[0, 0, 0]], "2 to"),
        ([[0, 0, 0], [1e6, 0, 5]], "within"),
        ([[60, 20, 0], [10, 70, 90], [-40, 20, 180]], "hinge at 10 mm, 20 mm"),
    ],
)
def test_poses_that_set_no_task_are_refused_with_the_cause(poses, words):
    with pytest.raises(linkwright.LinkwrightError, match=words) as refusal:
        solve(poses)
    assert refusal.value.inputs == ("poses",)


@pytest.mark.parametrize("limit", [{"max_link_length": 5}, {"max_link_ratio": 1}])
def test_a_limit_that_nothing_meets_is_named_with_a_value_that_works(limit):
    with pytest.raises(linkwright.NoSolutionError) as refusal:
        solve(**limit)
    assert refusal.value.inputs == (*limit,)
    assert solve(**advised(str(refusal.value))).candidates


def test_ground_pivots_keep_to_their_region():
    design = solve(TIPPER[:3], pivot_region=[[0, -150], [200, -150], [200, -80], [0, -80]])
    for linkage in (each.linkage for each in design.candidates):
        for pivot in (linkage.joints[name] for name in {"A0", "B0"} & linkage.joints.keys()):
            assert 0 <= pivot.real <= 0.2 and -0.15 <= pivot.imag <= -0.08


@pytest.mark.parametrize("count", [2, 3, 4, 5, 8])
def test_dragging_a_pose_moves_the_linkage_a_little(count):
    poses, _ = random_task(np.random.default_rng(2), count, least_transmission=45)
    design = solve(poses)
    poses[1][0] += 0.001 if count == 5 else 0.1  # five close poses magnify this 2000 times
    refitted = dragged(design, poses=poses)
    assert is_exact(refitted) == (count <= 5)
    assert refitted.figures["position_error"].to("mm") < 0.1
    assert refitted.linkage.joints == pytest.approx(design.linkage.joints, abs=0.02)


def test_kept_linkages_give_the_same_figures_without_a_search():
    design = TOOL.solve(shared(NO_DYADS).inputs.changed({"candidate": 2}))
    with progress.listening(lambda share, found: pytest.fail("it searched")):
        again = TOOL.solve(design.inputs)
    assert again.figures == design.figures and again.linkage == design.candidates[1].linkage


def test_a_search_repeats_for_its_seed_and_can_be_cancelled(tipper):
    assert solve().linkage == tipper.linkage != solve(seed=1).linkage

    def cancel(share, found):
        if found:
            raise progress.Cancelled

    with progress.listening(cancel), pytest.raises(progress.Cancelled):
        solve()


def test_an_exact_linkage_near_a_dead_point_is_reported_as_exact():
    poses = [[0.248, 11.488, 4.133], [71.684, 74.443, 3.691], [130.525, 125.032, 9.966]]
    design = solve(poses, mechanism="inverted-slider", min_transmission_angle=0.55)
    assert all(each.figures["position_error"].value < 1e-9 for each in design.candidates)
