"""How the studies read in the window, in either system of units."""

import math
import re
from functools import cache

import numpy as np
import pytest

import linkwright
from geometry.base.fields import Measured
from geometry.base.units import UnitSystem
from geometry.scene.strokes import Measure, Text, Viewing
from synthesis.core.curves import thinned
from synthesis.core.registry import TOOLS
from synthesis.studies.frequency_response import with_peaks

STUDIES = [name for name, tool in TOOLS.items() if ".studies." in tool.module]
solve = cache(linkwright.solve)


def sketched(tool, frame, kind):
    viewing = Viewing(1e-4, UnitSystem.INCH)
    drawn = (each for mark in solve(tool).scene.marks for each in mark.draw(frame, viewing))
    return viewing, [each for each in drawn if isinstance(each, kind)]


@pytest.mark.parametrize("tool", STUDIES)
def test_no_metric_length_mass_or_force_is_left_in_inches(tool):
    design = solve(tool)
    shown = [field for field in design.inputs.fields().values() if isinstance(field, Measured)]
    shown += [*design.figures.values(), *(a for plot in design.plots for a in (plot.x, plot.y))]
    symbols = {each.quantity.unit(UnitSystem.INCH).symbol for each in shown}
    symbols -= {"N·mm²/A²"}  # a magnet's constant has no customary unit
    assert not [each for each in symbols if re.search(r"\b([µmnc]?m|k?g|k?N|L|[MG]Pa)\b", each)]


def test_oil_pressure_is_in_psi():
    pressure = solve("plunger-pair").figures["peak_pressure"]
    assert pressure.quantity.show(6.894757e6, UnitSystem.INCH, 4) == "1000 psi"


def test_a_stated_scale_is_given_in_inches_too():
    assert "10 mm (0.3937 in)" in sketched("ring-down", 0, Text)[1][-1].text


def test_a_tilting_plungers_diameter_never_turns_upside_down():
    for frame in range(0, 120, 10):
        viewing, measures = sketched("plunger-pair", frame, Measure)
        assert measures[0].text(viewing).angle == pytest.approx(math.pi / 2)


def test_extra_samples_lie_evenly_round_a_resonances_circle():
    omegas = with_peaks(np.array([1.0, 200.0]), np.array([100.0]), np.array([0.1]), 11)[1:-1]
    phases = np.angle(1 / (100**2 - omegas**2 + 0.2j * omegas), deg=True)
    assert phases == pytest.approx(-15 * np.arange(1, 12), abs=0.1)


def test_thinning_keeps_a_spike_of_one_sample():
    x, y = np.arange(1e5), np.zeros(100_000)
    y[[31_415, 99_999]] = 2, -3
    fewer, kept = thinned(x, y)
    assert len(fewer) <= 1400 and fewer[kept != 0].tolist() == [31_415, 99_999]
