import numpy as np
import pytest

from synthesis.studies.beam import Beam, Link, Place, Structure

TIP = Place("bar", 1.0)


def cantilever(edges, rigidity):
    beam = Beam(np.array(edges, float), np.array(rigidity, float), np.ones(len(rigidity)))
    return Structure({"bar": beam}, [Link(Place("bar", 0.0), 1e10, tilt_stiffness=1e10)])


@pytest.mark.parametrize("edges", [[0, 1], [0, 0.5, 0.5 + 1e-12, 1], np.linspace(0, 1, 501)])
def test_a_cantilever_has_its_textbook_modes_however_it_is_divided(edges):
    roots = np.array([1.87510407, 4.69409113, 7.85475744, 10.99554073])
    found = cantilever(edges, np.ones(len(edges) - 1)).frequencies
    assert found[:4] == pytest.approx(roots**2, rel=1e-6)


def test_a_stepped_cantilever_bends_as_castigliano_says():
    compliance = (1 - 0.63**3) / (3 * 8) + 0.63**3 / (3 * 0.5)
    assert cantilever([0, 0.37, 1], [8, 0.5]).stiffness_at(TIP) == pytest.approx(1 / compliance)


def test_the_reduced_response_of_a_cantilever_is_the_closed_form():
    b = np.array([0.5, 3.0, 6.0, 9.0])
    exact = (np.sin(b) * np.cosh(b) - np.cos(b) * np.sinh(b)) / (1 + np.cos(b) * np.cosh(b)) / b**3
    found = cantilever([0, 1], [1]).reduced([TIP], 100.0).receptances(b**2, 0)
    assert found[0] == pytest.approx(exact, rel=1e-5)


def test_a_beam_on_an_even_bed_bounces_and_rocks_at_one_frequency_and_damping():
    beam = Beam(np.array([0.0, 2]), np.array([50.0]), np.array([3.0]))
    bed = Structure({"bar": beam}, [Link(TIP, 600 * (1 + 0.04j), damping=6.0, length=2.0)])
    assert bed.frequencies[:2] == pytest.approx([10, 10])
    assert bed.damping_ratios[:2] == pytest.approx([0.02 + 0.05] * 2)
