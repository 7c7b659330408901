import numpy as np
import pytest

from synthesis.studies.vibration import Resonance, Vibrating


def one_mass(m, c, k):
    return Vibrating(*np.array([m, c, k], float).reshape(3, 1, 1))


def test_one_mass_has_the_textbook_response_and_pole():
    omegas, system = np.linspace(0, 40, 9), one_mass(2, 8, 800)
    expected = 1 / (800 - 2 * omegas**2 + 8j * omegas)
    assert system.response(omegas, np.ones(1))[:, 0] == pytest.approx(expected)
    assert system.modes().poles == pytest.approx([-2 + 1j * np.sqrt(396)])
    assert system.modes().damping_ratios == pytest.approx([0.1])


@pytest.mark.parametrize("damping", [0, 1e-9])
def test_two_equal_masses_between_three_springs_swing_together_and_then_apart(damping):
    modes = Vibrating(np.eye(2), damping * np.eye(2), np.array([[2.0, -1], [-1, 2]])).modes()
    assert modes.frequencies == pytest.approx([1, np.sqrt(3)])
    assert modes.shapes[:, 0] * modes.shapes[:, 1] == pytest.approx([1, -1])


def test_a_coordinate_without_mass_adds_only_its_own_creep():
    system = Vibrating(np.diag([1.0, 0]), np.diag([0, 2e-9]), np.diag([4e6, 6e-9]))
    assert system.modes().poles == pytest.approx([-3, 2000j])


def test_an_undamped_resonance_is_refused():
    with pytest.raises(Resonance):
        one_mass(1, 0, 4).response(np.array([1.0, 2.0]), np.ones(1))


@pytest.mark.parametrize("spinning", [False, True])
def test_a_response_balances_its_load_at_every_frequency(spinning):
    m, c, k, loss = np.random.default_rng(1).normal(size=(4, 3, 3))
    omegas, load = np.array([0.0, 0.7, 3.0]), np.array([1, 2j, 0])
    dampings = [c * (w if spinning else 1) for w in omegas]
    system = Vibrating(m, np.array(dampings) if spinning else c, k + 1j * loss)
    for w, damping, q in zip(omegas, dampings, system.response(omegas, load), strict=True):
        assert (k + 1j * loss) @ q + 1j * w * damping @ q - w**2 * m @ q == pytest.approx(load)
