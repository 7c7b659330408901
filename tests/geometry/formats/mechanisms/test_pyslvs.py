import cmath
import math
import pickle
import zlib

import numpy as np
import pytest
import yaml
from numpy.testing import assert_allclose

from geometry.base.errors import InputError
from geometry.mechanism.skeleton import Fault
from geometry.solver.circuit import Circuit
from tests.mechanism_files import FOUR_BAR, TURNS, database, meeting, read, tracks

PROJECT = {"mechanism": FOUR_BAR, "input": [[0, 1]], "pyslvs_ver": "22.07.0"}


def rounded(*joints):
    """An expression to four decimals. A joint is its place, its links and maybe a slot's angle."""
    rows = (
        f"J[{f'RP, A[{math.degrees(slot[0]):.4f}]' if slot else 'R'}, "
        f"P[{complex(point).real:.4f}, {complex(point).imag:.4f}], L[{links.replace(' ', ',')}]]"
        for point, links, *slot in joints
    )
    return f"M[{', '.join(rows)}]"


@pytest.mark.parametrize(
    "content",
    [
        FOUR_BAR,
        "# a four-bar\n" + FOUR_BAR.replace(", ", " ,\n ").replace("]]]", "]], #[ no\nmore #] ]"),
        yaml.safe_dump(PROJECT, width=30),
        yaml.safe_dump(PROJECT, default_flow_style=True),
        database(
            {"mechanism": "M[]", "inputsdata": ()}, {"mechanism": FOUR_BAR, "inputsdata": ((0, 1),)}
        ),
        database({"mechanism": FOUR_BAR, "inputsdata": ((0, "ground", "L1"),)}),
    ],
    ids=["expression", "comments", "block", "one line", "database", "early database"],
)
def test_each_container_gives_the_four_bar(content):
    linkage, notes = read(content)
    assert_allclose(
        tracks(linkage)["P2"], meeting(40 * np.exp(1j * TURNS), 100, 120, 80), atol=1e-3
    )
    assert "states no unit" in notes
    assert ("gives no input" in notes) == (isinstance(content, str) and "input" not in content)


def test_the_unit_can_be_chosen():
    linkage, notes = read(FOUR_BAR, units="in")
    assert linkage.distance("P0", "P1") == pytest.approx(40 * 0.0254)
    assert "unit" not in notes


def test_the_stored_input_is_kept_and_a_missing_one_is_the_crank():
    assert read(yaml.safe_dump(PROJECT | {"input": [[3, 2]]}))[0].drivers[0].joints == ("P3", "P2")
    rocker_first = rounded((100, "ground a"), (136 + 71j, "a b"), (40, "b c"), (0, "ground c"))
    linkage, notes = read(rocker_first)
    assert linkage.drivers[0].joints == ("P3", "P2")
    assert "a motor was put on 'c' at P3" in notes


def test_a_scotch_yoke_of_two_blocks_moves_harmonically():
    linkage, _ = read(
        "M[J[R, P[0,0], L[ground, crank]], J[R, P[20,0], L[crank, block]],"
        "J[P, A[90], P[20,0], L[yoke, block]], J[P, A[0], P[70,0], L[ground, yoke]],"
        "J[R, P[90,15], L[yoke]]]"
    )
    found = tracks(linkage)
    assert_allclose(found[linkage.tracer], 70 + 15j + 20 * np.cos(TURNS), atol=1e-5)
    assert found["P2 start"].imag.max() < -20 and found["P2 end"].imag.min() > 20


def test_a_slot_turns_with_the_first_link_named():
    lever = (30, "lever crank", math.atan2(40, 30)), (-40j, "ground lever"), (90 + 80j, "lever")
    towards = 30 * np.exp(1j * TURNS) + 40j
    found = tracks(read(rounded((0, "ground crank"), *lever))[0])
    assert_allclose(found["P3"], -40j + 150 * towards / abs(towards), atol=2e-3)


@pytest.mark.parametrize("links", ["crank lever", "lever crank"])
@pytest.mark.parametrize("tip", [21 + 58j, -21 + 58j])
def test_an_input_that_turns_a_pin_in_a_slot_has_the_pin_and_the_lever_points_at_it(links, tip):
    """Pyslvs 22.7 gives these paths in either order of the links, and at any angle."""
    joints = (0, "ground crank"), (-40j, "ground lever"), (12 + 16j, links, 0), (tip, "lever")
    linkage, notes = read(yaml.safe_dump({"mechanism": rounded(*joints), "input": [[0, 2]]}))
    towards = (12 + 16j) * np.exp(1j * TURNS) + 40j
    swing = towards / abs(towards) / (towards[0] / abs(towards[0]))
    assert_allclose(tracks(linkage)["P3"], -40j + (tip + 40j) * swing, atol=1e-6)
    assert np.ptp(np.angle(tracks(linkage, 3600)["P3"] + 40j, deg=True)) == pytest.approx(60)
    assert "Its slot is in 'lever', and runs through P1" in notes


def test_a_slot_stays_in_the_crank_if_the_input_turns_another_of_its_joints():
    slot = (12 + 16j, "crank lever", math.atan2(4, 3))
    text = rounded((0, "ground crank"), (30 + 40j, "crank"), (-5j, "ground lever"), slot)
    found = tracks(read(yaml.safe_dump({"mechanism": text, "input": [[0, 1]]}))[0])
    assert_allclose(np.angle(found["P3"] / found["P1"]), 0, atol=1e-5)
    assert_allclose(abs(found["P3"] + 5j), abs(12 + 21j), atol=1e-3)


STORED = {"trial": FOUR_BAR, "Bob's, short": FOUR_BAR.replace("40, 0", "30, 0")}


@pytest.mark.parametrize(
    "saved",
    [
        lambda drawn, stored: yaml.safe_dump(
            {"mechanism": drawn, "input": [[3, 2]], "storage": stored}, sort_keys=False
        ),
        lambda drawn, stored: database(
            {"mechanism": drawn, "inputsdata": ((3, 2),), "storage": tuple(stored.items())}
        ),
    ],
    ids=["yaml", "database"],
)
def test_stored_mechanisms_are_chosen_by_name_and_have_no_input_of_the_drawn_one(saved):
    def crank(drawn, stored, **answers):
        linkage, notes = read(saved(drawn, stored), **answers)
        return round(1000 * linkage.distance("P0", "P1")), linkage.drivers[0].pivot, notes

    drawn = FOUR_BAR.replace("40, 0", "35, 0")
    assert crank(drawn, STORED)[:2] == (35, "P3")
    assert crank(drawn, STORED, mechanism="bob's, short")[:2] == (30, "P0")
    assert "#mechanism=Bob's, short" in crank("M[]", STORED)[2]
    length, pivot, notes = crank("M[]", {"trial": FOUR_BAR})
    assert (length, pivot) == (40, "P0") and "stored mechanism 'trial' was taken" in notes
    with pytest.raises(InputError, match="one of drawn, trial, Bob"):
        crank(drawn, STORED, mechanism="other")


def test_a_sliding_input_becomes_an_actuator_that_stops_short_of_the_dead_points():
    text = rounded((0, "ground crank"), (30j, "crank rod"), (40, "ground rod", 0))
    linkage, notes = read(yaml.safe_dump({"mechanism": text, "input": [[2, 2]]}))
    slider = tracks(linkage, 360)["P2"].real
    assert 20 < slider.min() < 22 and 77 < slider.max() < 80
    assert "sliding input at P2" in notes


@pytest.mark.parametrize("seed", range(6))
def test_a_rounded_parallelogram_stays_one_even_with_a_third_crank(seed):
    random = np.random.default_rng(seed)
    crank, base = (cmath.rect(size, random.uniform(0, 6)) for size in (13.7, 41.3))
    feet = [0, base, base * (0.37 + 0.4j)][: 2 + seed % 2]
    ends = ((0, "ground"), (crank, "bar"))
    text = rounded(
        *((foot + end, f"{body} c{n}") for n, foot in enumerate(feet) for end, body in ends)
    )
    found = tracks(read(text)[0])
    assert_allclose(found["P3"], base + crank * np.exp(1j * TURNS), atol=1e-3)


def test_a_rounded_trammel_with_a_crank_draws_its_lines():
    tilt, pin = cmath.rect(1, 0.4), cmath.rect(25, 0.9)
    sliders = (
        (2 * pin.real * tilt, "ground rod", 0.4),
        (2j * pin.imag * tilt, "ground rod", 0.4 + math.pi / 2),
    )
    found = tracks(read(rounded((0, "ground crank"), (pin * tilt, "crank rod"), *sliders))[0])
    assert_allclose(found["P2"], 50 * np.cos(0.9 + TURNS) * tilt, atol=2e-3)


@pytest.mark.parametrize(
    ("joints", "fault"),
    [
        ([(0, "ground a"), (10, "a b"), (20j, "b")], "loose"),
        ([(0, "ground a"), (10j, "a b"), (20, "ground b")], "locked"),
    ],
)
def test_a_loose_or_locked_mechanism_still_imports(joints, fault):
    linkage, notes = read(rounded(*joints))
    assert "no single motor" in notes
    with pytest.raises(Fault, match=fault):
        Circuit(linkage)


def test_what_is_not_carried_over_is_named():
    more = {
        "storage": {"spare": FOUR_BAR},
        "path": {"run 1": [[[0, 1]]]},
        "algorithm": [{"time": 1}],
    }
    more |= {"background": {"background": "C:\\scans\\leg.png"}, "novelty": 1, "input": [[0, 9]]}
    _, notes = read(yaml.safe_dump(PROJECT | more))
    for item in ("'spare'", "'run 1'", "synthesis results", "'leg.png'", "'novelty'", "'0, 9'"):
        assert item in notes
    cells = {"mechanism": FOUR_BAR, "storage": (("spare", FOUR_BAR),), "pathdata": {"a": ()}}
    _, notes = read(database(*[cells | {"algorithmdata": []}] * 2))
    assert "'spare'" in notes and "recorded paths" in notes and "Earlier ones" in notes
    assert "synthesis" not in notes


def test_nothing_in_a_file_is_run(tmp_path):
    mark = tmp_path / "made"

    class Maker:
        def __reduce__(self):
            return mark.mkdir, ()

    with pytest.raises(InputError, match=r"pickle.*YAML"):
        read(pickle.dumps(Maker()))
    read(f"mechanism: {FOUR_BAR}\nlinks: !!python/object/apply:os.mkdir ['{mark}']")
    code = zlib.compress(f"__import__('os').mkdir({str(mark)!r})".encode())
    with pytest.raises(InputError, match="does not start with M"):
        read(database({"mechanism": code}))
    assert not mark.exists()


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (b"\x89HDF\r\n\x1a\n", "HDF5.*YAML"),
        ("mechanism:\n- {x: 0, y: 0}\npyslvs_ver: 18.9", "before 19.09"),
        ("mechanism: M[]\ninput: [", "damaged at line"),
        ("M[]", "holds no mechanism"),
        (FOUR_BAR[:-1], "joint P3 should be like"),
        (FOUR_BAR.replace("J[R", "J[RP", 1), "P0 slides, so it needs"),
        (FOUR_BAR.replace("L1, L2", "L1 L2"), "lacks a comma"),
        (database({"mechanism": b"not packed"}), "cannot be unpacked"),
        (database({"mechanism": FOUR_BAR})[:600], "damaged database"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_a_file_that_cannot_be_read_says_why(content, reason):
    with pytest.raises(InputError, match=reason):
        read(content)
