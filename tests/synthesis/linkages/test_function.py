import math
import re
from functools import cache
from itertools import combinations

import numpy as np
import pytest
import shapely
from hypothesis import assume, given, seed, settings
from hypothesis import strategies as st
from scipy.optimize import minimize

import linkwright
from geometry.base.errors import InputError, NoSolutionError
from geometry.numerics.formula import parse
from geometry.numerics.formula_values import find_flaw, values
from geometry.shapes.profiles import flatten
from synthesis.core import progress
from synthesis.core.registry import TOOLS
from synthesis.core.search_fields import Answers
from tests.capped import capped_errors

TOOL = TOOLS["function"]
LOG = {"formula": "log10(x)", "x_range": "1, 2", "input_swing": 60, "output_swing": 60}
SHARES = np.linspace(0, 1, 4001)


@cache
def solve(**inputs):
    return linkwright.solve("function", **inputs)


def log_turns(shares):
    return math.radians(60) * np.log2(1 + shares)


def lengths(linkage):
    pairs = ("A0", "A"), ("A", "B"), ("B0", "B"), ("A0", "B0")
    return np.array([linkage.distance(*pair) for pair in pairs])


def rocker(a, b, c, d, crank_angles, root):
    """The textbook half-tangent solution of the loop, which the tool does not use."""
    p, q = 2 * c * (d - a * np.cos(crank_angles)), -2 * a * c * np.sin(crank_angles)
    r = a * a - b * b + c * c + d * d - 2 * a * d * np.cos(crank_angles)
    return np.unwrap(2 * np.arctan2(-q + root * np.sqrt(p * p + q * q - r * r), r - p))


def motion(linkage, turns):
    """The rocker's angles and the least transmission angle, for turns from the drawn position."""
    a, b, c, d = lengths(linkage)
    angles, drawn = np.angle(linkage.joints["A"]) + turns, linkage.joints["B"] - d
    both = (rocker(a, b, c, d, angles, root) for root in (1, -1))
    output = min(both, key=lambda each: abs(c * np.exp(1j * each[0]) - drawn))
    cosines = (b * b + c * c - a * a - d * d + 2 * a * d * np.cos(angles)) / (2 * b * c)
    return output, math.acos(np.abs(cosines).max())


def log_errors(design, shares=SHARES):
    output, _ = motion(design.linkage, shares * math.radians(60))
    return np.angle(
        np.exp(1j * (output - design.figures["output_start"].value - log_turns(shares)))
    )


def test_every_candidate_has_its_stated_error_and_keeps_the_limits():
    candidates = solve(**LOG).candidates
    for candidate in candidates:
        output, least = motion(candidate.linkage, SHARES * math.radians(60))
        error, *_ = candidate.figures.values()
        assert error.value == pytest.approx(np.ptp(output - log_turns(SHARES)) / 2, rel=1e-4)
        assert candidate.figures["min_transmission_angle"].value == pytest.approx(least, abs=1e-6)
        assert least >= math.radians(30)
        assert lengths(candidate.linkage).max() <= 10 * lengths(candidate.linkage).min()
    errors = [candidate.figures["max_error"].value for candidate in candidates]
    assert len(errors) >= 6 and errors == sorted(errors)
    for first, second in combinations((each.linkage.joints for each in candidates), 2):
        assert abs(first["A"] - second["A"]) + abs(first["B"] - second["B"]) > 0.005


def test_a_minimax_error_has_six_equal_peaks_of_alternating_sign():
    """Five free parameters, by Chebyshev's alternation theorem."""
    errors = log_errors(solve(**LOG, max_link_ratio=50))
    peaks = np.sign(errors[np.abs(errors) > 0.995 * np.abs(errors).max()])
    assert np.count_nonzero(np.diff(peaks)) >= 5


def test_another_optimiser_cannot_better_a_fit_that_lies_on_a_limit():
    design = solve(**LOG, min_transmission_angle=45)
    shares, best = SHARES[::20], design.figures["max_error"].value
    a, b, c, d = lengths(design.linkage)
    starts = [design.figures[name].value for name in ("input_start", "output_start")]

    def errors(p, root):
        output = rocker(*p[:3], 1, p[3] + shares * math.radians(60), root)
        return np.angle(np.exp(1j * (output - p[4] - log_turns(shares)))) / best

    def spare(p):
        square = 1 + p[0] ** 2 - 2 * p[0] * np.cos(p[3] + shares * math.radians(60))
        cosines = (p[1] ** 2 + p[2] ** 2 - square) / (2 * p[1] * p[2])
        ratios = 10 * np.append(p[:3], 1) - np.append(p[:3], 1)[:, None]
        sides = p[5] - errors(p, root), p[5] + errors(p, root)
        return np.concatenate([*sides, 0.5 - cosines**2, ratios.ravel()])

    start = np.array([a / d, b / d, c / d, *starts, 1.0])
    root = min((1, -1), key=lambda root: np.abs(errors(start, root)).max())
    found = minimize(
        lambda p: p[5], start, method="SLSQP", constraints={"type": "ineq", "fun": spare}
    )
    assert design.figures["min_transmission_angle"].to("deg") == pytest.approx(45, abs=0.01)
    assert found.fun == pytest.approx(1, abs=0.005)


def test_an_exact_fit_has_no_error_at_the_chebyshev_points():
    design = solve(**LOG, fit="exact")
    shares = np.array([0, 0.5 - math.sqrt(3) / 4, 0.5, 0.5 + math.sqrt(3) / 4])
    assert log_errors(design, shares)[1:] == pytest.approx(0, abs=1e-9)
    error = design.figures["max_error"].value
    assert error == pytest.approx(np.abs(log_errors(design)).max(), rel=1e-4)
    assert error > solve(**LOG).figures["max_error"].value


@pytest.mark.parametrize(
    ("fit", "inputs", "held"),
    [
        ("exact", [50, 90, 140], True),
        ("minimax", [140, 120, 95, 80, 50], True),
        ("minimax", np.linspace(40, 220, 300), False),
    ],
)
def test_a_table_from_a_known_four_bar_gives_it_back(fit, inputs, held):
    outputs = np.degrees(rocker(40, 110, 80, 100, np.radians(inputs), -1))
    starts = {"input_start": inputs[0], "output_start": outputs[0]} if held else {}
    design = linkwright.solve(
        "function", pairs=np.column_stack([inputs, outputs]), fit=fit, **starts
    )
    assert lengths(design.linkage) == pytest.approx([0.04, 0.11, 0.08, 0.1], rel=1e-5)
    assert design.figures["max_error"].value < 1e-8


def test_a_given_start_angle_holds_in_every_candidate():
    for candidate in solve(**LOG, input_start=40).candidates:
        assert np.angle(candidate.linkage.joints["A"], deg=True) == pytest.approx(40)


def test_the_pointers_read_x_and_y_on_their_dials():
    design = solve(formula="1/x", x_range="3, 1", input_swing=-90, output_swing=60)
    x, y = (column.values for column in design.scene.series[-2:])
    assert (x[0], x[180]) == pytest.approx((3, 1))
    assert np.abs(y - 1 / x).max() == pytest.approx(design.figures["max_y_error"].value, rel=0.01)
    parts = {
        part.name: part.poses[:, 0, 0] + 1j * part.poses[:, 1, 0] for part in design.scene.parts
    }
    for pointer, link in (("x pointer", "crank"), ("y pointer", "rocker")):
        keyed = parts[pointer] / parts[link]
        assert keyed == pytest.approx(keyed[0])


@pytest.mark.parametrize(("swing", "ratio"), [(50, 1.2), (30, 1.0), (20, 1.5), (90, 1.1)])
def test_crank_rockers_have_their_swing_and_time_ratio(swing, ratio):
    angles = []
    for candidate in solve(rocker_swing=swing, time_ratio=ratio).candidates:
        output, least = motion(candidate.linkage, SHARES * math.tau)
        slow = SHARES[np.abs(output - output[0]).argmax()]
        assert math.degrees(np.ptp(output)) == pytest.approx(swing, abs=1e-3)
        assert slow / (1 - slow) == pytest.approx(ratio, abs=2e-3)
        assert candidate.figures["min_transmission_angle"].value == pytest.approx(least, abs=1e-5)
        angles.append(candidate.figures["min_transmission_angle"].to("deg"))
    assert len(angles) > 1 and angles == sorted(angles, reverse=True) and angles[-1] >= 30


def test_the_best_crank_rocker_matches_a_scan_of_the_crank_pivot():
    """A0 lies on a circle from which the rocker's chord subtends the slow turn less 180°."""
    half, excess = math.radians(25), math.pi * 0.2 / 2.2
    first, last, best = 1j * np.exp(-1j * half), 1j * np.exp(1j * half), 0.0
    for side in (1, -1):
        centre = 1j * (math.cos(half) + side * math.sin(half) / math.tan(excess))
        pivots = centre + abs(first - centre) * np.exp(1j * math.tau * SHARES)
        far, near, d = np.abs(pivots - first), np.abs(pivots - last), np.abs(pivots)
        a, b = np.abs(far - near) / 2, (far + near) / 2
        worst = np.max([np.abs(b * b + 1 - (d + k * a) ** 2) / (2 * b) for k in (1, -1)], axis=0)
        sound = ((first / pivots).imag * (last / pivots).imag > 0) & (worst < 1)
        sound &= np.isclose(np.abs(np.angle((first - pivots) / (last - pivots))), excess)
        best = max(best, np.arccos(worst[sound]).max(initial=0))
    found = solve(rocker_swing=50, time_ratio=1.2).figures["min_transmission_angle"].value
    assert found == pytest.approx(best, abs=1e-5)


def dragged(design, frame):
    (handle,) = design.scene.handles
    (value,) = handle.drag(0, frame + 0.02j)
    start = Answers((design.candidates[2].linkage,), refit=True)
    return TOOL.solve(design.inputs.replaced({handle.inputs[0]: value, "found": start}))


@pytest.mark.parametrize("inputs", [LOG, {"rocker_swing": 50, "time_ratio": 1.2}])
def test_dragging_the_frame_scales_the_chosen_linkage(inputs):
    before = solve(**inputs)
    assert lengths(dragged(before, 0.15).linkage) == pytest.approx(
        1.5 * lengths(before.candidates[2].linkage)
    )


@pytest.mark.parametrize("inputs", [LOG, {"rocker_swing": 50, "time_ratio": 1.2}])
def test_a_drag_into_a_length_limit_reshapes_the_linkage(inputs):
    before = solve(**inputs)
    shortest = lengths(before.candidates[2].linkage)[:3].min()
    limit = {"min_link_length": min(shortest, 0.09)}
    limited = TOOL.solve(
        before.inputs.replaced(limit | {"found": Answers((before.candidates[2].linkage,) * 3)})
    )
    assert lengths(dragged(limited, 0.095).linkage).min() >= limit["min_link_length"]


def test_a_very_good_fit_gives_up_accuracy_to_stay_within_a_limit():
    best = solve()
    longest = lengths(best.linkage).max()
    task = best.inputs.replaced({"frame": 0.105, "max_link_length": longest, "found": None})
    refitted = TOOL.solve(task.replaced({"found": Answers((best.linkage,), refit=True)}))
    assert lengths(refitted.linkage).max() <= longest
    searched = TOOL.solve(task).figures["max_error"].value
    assert refitted.figures["max_error"].value == pytest.approx(searched, rel=0.02)


def test_a_project_reopens_with_the_same_candidates(tmp_path):
    design = solve(**LOG, candidate=3)
    linkwright.export(design, tmp_path / "log.linkwright")
    with progress.listening(lambda *_: pytest.fail("it searched again")):
        again = linkwright.load(tmp_path / "log.linkwright")
    assert again.linkage == design.linkage == solve(**LOG).candidates[2].linkage
    assert [each.figures for each in again.candidates] == [c.figures for c in design.candidates]


def test_a_search_shows_candidates_early_and_stops_when_cancelled():
    shares = []

    def listener(share, found):
        shares.append(share)
        if found:
            raise progress.Cancelled

    with progress.listening(listener), pytest.raises(progress.Cancelled):
        linkwright.solve("function")
    assert shares[-1] < 0.2


@pytest.mark.parametrize(
    ("inputs", "names"),
    [
        ({"max_link_ratio": 1}, ["max_link_ratio"]),
        ({"input_swing": 300, "min_transmission_angle": 80, "max_link_ratio": 2}, None),
        ({"fit": "exact", "input_start": 55, "output_start": 107, "max_link_length": 120}, None),
        ({"time_ratio": 2}, ["min_transmission_angle"]),
        ({"rocker_swing": 10, "min_link_length": 60, "max_link_length": 110}, None),
        ({"min_link_length": 150}, ["min_link_length"]),
    ],
)
def test_limits_that_nothing_meets_come_with_values_that_work(inputs, names):
    with pytest.raises(linkwright.LinkwrightError) as caught:
        solve(**inputs)
    advice = dict(re.findall(r"(\w+) ([\d.]+)(?:°| mm)? or (?:less|more)", str(caught.value)))
    assert advice and set(advice) <= set(caught.value.inputs) and names in (None, list(advice))
    assert solve(**inputs | advice).candidates


def test_too_quick_a_return_comes_with_a_time_ratio_that_works():
    with pytest.raises(NoSolutionError) as caught:
        solve(time_ratio=2)
    ratio = float(re.search(r"time_ratio (\d\.\d+)", str(caught.value))[1])
    assert solve(time_ratio=ratio).figures["min_transmission_angle"].to("deg") < 30.1


def test_equal_turns_are_left_to_minimax_which_finds_a_parallelogram():
    with pytest.raises(NoSolutionError, match=r"parallelogram.*fit minimax"):
        solve(formula="x", output_swing=90, fit="exact")
    crank, coupler, arm, frame = lengths(solve(formula="x", output_swing=90).linkage)
    assert (crank, coupler) == pytest.approx((arm, frame))


@pytest.mark.parametrize(
    "inputs", [{}, LOG, {"mode": "table"}, {"rocker_swing": 50, "time_ratio": 1.2}]
)
def test_no_two_parts_collide(inputs):
    def footprint(part, frame):
        (solid,), pose = part.body(), part.pose(frame)
        rings = [flatten(path) for path in solid.region.paths]
        rings = [ring * complex(*pose[:2, 0]) + complex(*pose[:2, 3]) for ring in rings]
        outer, *holes = (np.column_stack([ring.real, ring.imag]) for ring in rings)
        return shapely.Polygon(outer, holes)

    parts = solve(**inputs).scene.parts
    for first, second in combinations(parts, 2):
        if min(first.shape.top, second.shape.top) > max(first.shape.bottom, second.shape.bottom):
            for frame in range(0, 360, 30):
                a, b = footprint(first, frame), footprint(second, frame)
                assert (a & b).area < 0.005 * min(a.area, b.area), (first.name, second.name)


def test_an_exact_fit_with_a_reversed_link_comes_with_start_angles_that_work():
    with pytest.raises(NoSolutionError, match="input_start 55° and output_start 107°"):
        solve(fit="exact", input_start=235, output_start=107, min_transmission_angle=10)
    assert solve(fit="exact", input_start=55, output_start=107, min_transmission_angle=10).linkage


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        ({"formula": "sqr(x)"}, "'sqr' is not a known name. Did you mean 'sqrt'?"),
        ({"formula": "t^2"}, "The variable is x"),
        ({"formula": "x.real"}, "'.' is not allowed"),
        ({"formula": "__import__('os')"}, "'__import__' is not"),
        ({"formula": "sin x"}, "sin needs brackets"),
        ({"formula": "(x + 1"}, "')' is missing"),
        ({"formula": "x +"}, "ends after '+'"),
        ({"formula": "y ="}, "empty"),
        ({"formula": "1,000 * x"}, "ambiguous"),
        ({"formula": "1/2x"}, "under the division"),
        ({"formula": "max(x, 0,5)"}, "max(x; 0,5)"),
        ({"formula": "(" * 30 + "x" + ")" * 30}, "nested"),
        ({"formula": "x+" * 150 + "x"}, "200 at most"),
        ({"formula": "3"}, "constant"),
        ({"formula": "sin(x)^2 + cos(x)^2 - 1"}, "constant"),
        ({"formula": "9^9^9^x"}, "too large"),
        ({"x_range": "2, 2"}, "x_range: the first and the last x are the same"),
        ({"output_swing": 0}, "output_swing: it must be 1° or more"),
        ({"pairs": ((0, 0), (10, 5))}, "needs 3"),
        ({"pairs": ((0, 0), (10, 5), (10, 9))}, "row 3, 10°, repeats"),
        ({"pairs": ((340, 0), (350, 5), (10, 9))}, "row 3, 10°, turns back"),
        ({"pairs": ((0, 5), (10, 5), (20, 5))}, "output angle is constant"),
    ],
)
def test_a_bad_function_is_refused_with_its_cause(inputs, words):
    with pytest.raises(InputError, match=re.escape(words)) as caught:
        solve(**inputs)
    assert set(inputs) <= set(caught.value.inputs)


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("1/(x - 2.1234)", "pole at x = 2.1234,"),
        ("x + 1e-9/(x^2 - 2)", "pole at x = 1.41421,"),
        ("1/(x^2 - 2*pi*x + pi^2)", "pole at x = 3.14159,"),
        ("tan(x)", "pole at x = 1.5708,"),
        ("ln(abs(x - e))", "pole at x = 2.71828,"),
        ("atan(1/(x - pi))", "pole at x = 3.14159,"),
        ("(x - pi)^-2", "pole at x = 3.14159,"),
        ("sqrt((x - 2.1234)^2 - 1e-12)", "no value at x = 2.1234,"),
        ("asin(1.0000000001 sin(x/2))", "no value at x = 3.141"),
        ("(3 - x)^1.5", "fractional power of a negative"),
    ],
)
def test_a_pole_or_gap_between_samples_is_found_with_a_range_that_works(formula, words):
    with pytest.raises(InputError, match=re.escape(words)) as caught:
        solve(formula=formula)
    low, high = map(float, re.search(r": ([\d.]+), ([\d.]+) works", str(caught.value)).groups())
    assert high - low > 1 and find_flaw(parse(formula), low, high) is None


@pytest.mark.parametrize(
    ("formula", "end"),
    [
        ("sqrt(0.01 - x^2)", 0.1),
        ("sqrt(x - x^2)", 1),
        ("1/(x^2 - 2x + 1.0001)", 2),
        ("x^x", 1),
        ("acos(cos(x))", 7),
        ("tan(x)", 1.57),
    ],
)
def test_a_formula_that_only_comes_near_a_flaw_is_accepted(formula, end):
    assert find_flaw(parse(formula), 0, end) is None


@pytest.mark.parametrize(
    ("formula", "at_three"),
    [
        ("Y = X^2", 9),
        ("f(x) = -x**2", -9),
        ("2^x^2", 512),
        ("2^-x", 0.125),
        ("0,5x²", 4.5),
        ("x(x \N{MINUS SIGN} 1)(x + 1)", 24),
        ("12 / x / 2 - 1 - 1", 0),
        ("SIN(10x°)", 0.5),
        ("log(e^x) + lg(100)", 5),
        ("pow(2,3) + max(1,x)", 11),
        ("min(x; 2,5)", 2.5),
        ("max(x, sqrt(12,25))", 3.5),
        ("2e-1x + 2e", 0.6 + 2 * math.e),
    ],
)
def test_a_formula_is_read_as_people_write_it(formula, at_three):
    assert values(parse(formula), np.array([3.0])) == pytest.approx(at_three)


def written(operand, needed):
    text, binding, _ = operand
    return text if binding >= needed else f"({text})"


def joined(left, sign, right, space):
    binding, value = {
        "+": (1, lambda: left[2] + right[2]),
        "-": (1, lambda: left[2] - right[2]),
        "*": (2, lambda: left[2] * right[2]),
        "/": (2, lambda: left[2] / right[2] if right[2] else math.nan),
    }[sign]
    return space.join([written(left, binding), sign, written(right, binding + 1)]), binding, value()


def grown(terms):
    """Each term is its text with the fewest brackets, how tightly it binds, and its value."""
    return st.one_of(
        st.builds(joined, terms, st.sampled_from("+-*/"), terms, st.sampled_from(["", " "])),
        terms.map(lambda t: (f"-{written(t, 3)}", 3, -t[2])),
        terms.map(lambda t: (f"{written(t, 5)}^2", 4, t[2] * t[2])),
        terms.map(lambda t: (f"ATan({t[0]})", 5, math.atan(t[2]))),
        terms.map(lambda t: (f"abs( {t[0]} )", 5, abs(t[2]))),
    )


LEAVES = [("x", 5, 0.7), ("X", 5, 0.7), ("Pi", 5, math.pi), ("2,5", 5, 2.5), ("3e-1", 5, 0.3)]


@seed(5)
@settings(max_examples=200)
@given(st.recursive(st.sampled_from(LEAVES), grown, max_leaves=8), st.sampled_from(["", "y = "]))
def test_a_random_formula_has_the_value_that_it_was_built_with(term, head):
    text, _, value = term
    assume(math.isfinite(value))
    assert values(parse(head + text), np.array([0.7])) == pytest.approx(value)


def test_any_text_is_a_formula_or_gets_a_message():
    words = st.sampled_from([*"x()+-*/^,;.=2e ", "tan(", "ln(", "max(", "1e999"])
    usable = set()

    @seed(5)
    @settings(max_examples=300)
    @given(st.lists(words | st.characters(), max_size=10).map("".join))
    def attempt(text):
        try:
            term = parse(text)
        except InputError as error:
            assert str(error).isprintable()
        else:
            if not find_flaw(term, -1, 2):
                assert np.isfinite(values(term, np.linspace(-1, 2, 301))).all()
                usable.add(text)

    attempt()
    assert len(usable) >= 3


def test_a_formula_past_a_limit_is_refused_under_caps_on_memory_and_time():
    refusals = {
        "'x+' * 10**6 + 'x'": "200 at most",
        "'(' * 99 + 'x' + ')' * 99": "nested more than 20",
        "'-' * 199 + 'x'": "nested more than 20",
        "'9^' * 99 + 'x'": "nested more than 20",
        "'9^' * 18 + 'x'": "too large",
        "'x^' + '9' * 198": "too large",
        "'π' * 199 + ' '": "constant",
    }
    solving = "import linkwright; linkwright.solve('function', formula={})"
    errors = capped_errors(map(solving.format, refusals))
    for words, error in zip(refusals.values(), errors, strict=True):
        assert words in (error or "")
