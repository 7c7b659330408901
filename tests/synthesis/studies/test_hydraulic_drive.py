import math
import re

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import linkwright
from geometry.base.arrays import at

MASS, AREAS, LEAK, FRICTION = 215.746, np.array([63.6e-4, 31e-4]), 2.34535e-11, 5264.2
SPRINGS = np.array([2.49471e7, 1.215975e7])
PAPER = {"mass": MASS, "viscous_friction": FRICTION}
PAPER |= dict.fromkeys(("supply_leakage", "return_leakage"), LEAK * 6e10)
TIGHT = {"supply_leakage": 0, "return_leakage": 0}


def solve(**given):
    return linkwright.solve("hydraulic-drive", **PAPER | given)


def values(**given):
    return {name: figure.value for name, figure in solve(**given).figures.items()}


def roots(friction, springs=SPRINGS, leak=LEAK):
    r, (c1, c2) = np.polynomial.Polynomial([0, 1]), springs
    a1, a2 = springs * leak / AREAS**2
    return ((MASS * r + friction) * (r + a1) * (r + a2) + c1 * (r + a2) + c2 * (r + a1)).roots()


@pytest.mark.parametrize(
    ("springs", "natural", "shares", "root", "creep", "deflection", "travel"),
    [
        (
            "stiffnesses",
            939.708,
            (25.4723, 23.0426, 60.7149),
            61.3857 + 938.367j,
            125.077,
            52.4894,
            -129.055,
        ),
        (
            "volumes",
            414.721,
            (4.85648, 4.83762, 21.8941),
            21.9247 + 414.652j,
            24.6916,
            269.492,
            -452.608,
        ),
    ],
)
def test_the_shaper_has_its_check_values(springs, natural, shares, root, creep, deflection, travel):
    printed = {"supply_stiffness": 129794, "return_stiffness": 60720.8}
    given = {"springs": springs} | (printed if springs == "stiffnesses" else {})
    found = values(**given)
    total = sum(found[f"{cause}_decay"] for cause in ("supply", "return", "friction"))
    assert (found["supply_decay"], found["return_decay"], total) == pytest.approx(shares, 1e-5)
    expected = {
        "natural_frequency": natural / math.tau,
        "frequency": root.imag / math.tau,
        "decay_rate": root.real,
        "decrement": math.tau * root.real / root.imag,
        "creep_rate": creep,
        "deflection": deflection * 1e-6,
        "speed_loss": 4.67359e-3,
    }
    assert {name: found[name] for name in expected} == pytest.approx(expected, 1e-5)
    history = solve(**given, duration="10 ms").scene.series[0].values
    assert history[-1] == pytest.approx(travel * 1e-6, 1e-5)


def test_the_history_is_that_of_the_pressure_equations():
    scene = solve(position=0.25, supply_dead_volume=0.5, return_dead_volume=0.2).scene
    e1, e2 = 1.569e9 / (AREAS * [0.2, 0.6] + [5e-4, 2e-4])

    def rates(_, state):
        _, v, p1, p2 = state
        force = AREAS @ [p1, -p2] - FRICTION * v - 1e4
        return v, force / MASS, e1 * (-AREAS[0] * v - LEAK * p1), e2 * (AREAS[1] * v - LEAK * p2)

    run = solve_ivp(
        rates, (0, scene.duration), [0] * 4, "DOP853", scene.times, rtol=1e-9, atol=1e-12
    )
    for column, expected in zip(scene.series, run.y, strict=True):
        assert column.values == pytest.approx(expected, abs=1e-6 * np.abs(expected).max())


def test_the_compliance_is_the_closed_form():
    hertz, size, phase = (column.values for column in solve().tables["response"])
    s = 1j * math.tau * hertz
    oil = sum(c * s / (s + c * LEAK / area**2) for c, area in zip(SPRINGS, AREAS, strict=True))
    assert size * np.exp(1j * phase) * (MASS * s**2 + FRICTION * s + oil) == pytest.approx(1, 1e-4)


def test_a_steel_wall_softens_the_oil():
    modulus = 1 / (1 / 1.569e9 + 2 * math.sqrt(AREAS[0] / math.pi) / (210e9 * 0.005))
    assert values(wall_thickness=5)["supply_stiffness"] == pytest.approx(modulus * AREAS[0] / 0.4)


def test_no_position_is_softer_than_the_softest():
    found, x = values(supply_dead_volume=1), np.linspace(0.01, 0.79, 20001)
    springs = 1.569e9 * (AREAS[0] ** 2 / (1e-3 + AREAS[0] * x) + AREAS[1] / (0.8 - x))
    assert found["softest_position"] == pytest.approx(x[springs.argmin()] / 0.8, abs=1e-4)
    assert found["lowest_frequency"] == pytest.approx(math.sqrt(springs.min() / MASS) / math.tau)


@pytest.mark.parametrize("leak", [LEAK, 40 * LEAK, 400 * LEAK])
def test_a_root_starts_to_grow_at_the_critical_friction(leak):
    given = dict.fromkeys(TIGHT, f"{leak} m^3/s/Pa")
    critical = values(load=1, **given)["critical_friction"]
    above, below = (roots(critical * k, leak=leak).real.max() for k in (0.999, 1.001))
    assert above < 0 < below


def test_a_ram_that_cannot_ring_says_so():
    design = solve(viscous_friction=1e6, **TIGHT)
    assert design.figures["frequency"].value == 0 and "too heavily" in design.warnings[0]
    slowest = np.roots([MASS, 1e6, SPRINGS.sum()]).max()
    assert design.figures["decay_rate"].value == pytest.approx(-slowest, 1e-5)


def test_positions_that_self_excite_are_warned_of_and_not_plotted():
    design = solve(viscous_friction=-5000, position=0.1)
    (plot,) = (plot for plot in design.plots if plot.y.label == "Decrement")
    assert "self-excites at some positions" in design.warnings[0]
    assert plot.curves[0].y.min() > 0 and np.abs(plot.curves[0].x - 0.5).min() > 0.05


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"viscous_friction": -4300}, "self-excites"),
        ({"viscous_friction": -1, **TIGHT}, "self-excites"),
        ({"viscous_friction": 0, **TIGHT}, "no damping"),
        ({"position": 0}, "no oil on the supply side"),
        ({"position": 1}, "no oil on the return side"),
        ({"load": 1e7}, "no small vibration"),
        ({"duration": 10}, "cannot be drawn"),
    ],
)
def test_a_refusal_names_its_cause_and_a_value_that_works(given, words):
    with pytest.raises(linkwright.LinkwrightError, match=words) as caught:
        solve(**given)
    name, value = re.search(r"Make (\w+) at \w+ (.*?)(?:,|\.$)", str(caught.value)).groups()
    assert name == caught.value.inputs[0]
    assert values(**given | {name: value})["decay_rate"] > 0


def test_the_ram_moves_by_the_stated_magnification():
    design = solve()
    factor, scene = design.figures["magnification"].value, design.scene
    (ram,) = (part for part in scene.parts if part.name == "ram")
    assert ram.poses[:, 0, 3] - 0.4 == pytest.approx(factor * scene.series[0].values)
    assert factor > 1 and f"× {factor:g}" in scene.remark


def test_dragging_the_piston_sets_its_position():
    (handle,) = (handle for handle in solve().scene.handles if handle.inputs == ("position",))
    assert handle.drag(0, at(handle.track, 0) + 0.2) == pytest.approx((0.75,))
