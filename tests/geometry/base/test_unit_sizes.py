"""The sizes are those of NIST Special Publication 811, appendix B."""

import json
import math

import pytest

import linkwright
from app.cli import main
from geometry.base import units
from geometry.base.errors import InputError
from geometry.base.unit_sizes import noting_units
from geometry.base.units import (
    ACCELERATION,
    ANGLE,
    DAMPING,
    FORCE,
    FREQUENCY,
    INERTIA,
    LENGTH,
    MASS,
    POWER,
    SHAFT_SPEED,
    SPEED,
    STIFFNESS,
    STRESS,
    TORQUE,
    UNBALANCE,
    VISCOSITY,
    UnitSystem,
)
from geometry.formats.read.sheet import read_sheet
from geometry.formats.read.source import Source

RPM = 0.1047198


def read(quantity, text):
    notes = []
    with noting_units(notes.append):
        return quantity.parse(text), notes


@pytest.mark.parametrize(
    ("quantity", "spellings", "size"),
    [
        (TORQUE, "Nm|N.m|N-m|N m|N·m|N⋅m|nm|NM|N.M.|newton-meters|kN mm", 1),
        (TORQUE, "Nmm|N.mm|mNm|nmm|NMM", 1e-3),
        (TORQUE, "kNm|KNm|knm|kN-m", 1e3),
        (TORQUE, "ft-lb|lb-ft|ft.lbs.|ft. lb.|FT-LBS|ftlb|lbft|lbf·ft|foot-pounds", 1.355818),
        (TORQUE, "in-lb|lb-in|in.-lb|inlbs|lbf.in|inch-pounds", 0.1129848),
        (TORQUE, "oz-in|in-oz|ozin|ozf·in", 7.061552e-3),
        (TORQUE, "kgf·cm|kgfcm|kp cm", 0.0980665),
        (FORCE, "lb|lbs|LB|lb.|pounds|pound-force|lb_force", 4.448222),
        (FORCE, "kn|KN|Kn", 1e3),
        (FORCE, "kip|kips|KIP", 4448.222),
        (FORCE, "kgf|kp|KGF|kg-force", 9.80665),
        (FORCE, "MN", 1e6),
        (FORCE, "mN", 1e-3),
        (STIFFNESS, "lb/in|lbs/in.|LB/IN|pounds per inch", 175.1268),
        (STIFFNESS, "n/mm|N/MM|N mm-1|kn/m", 1e3),
        (DAMPING, "Ns/m|N-s/m|N/(m/s)|kg/s", 1),
        (DAMPING, "lb-s/in|lb·sec/in", 175.1268),
        (LENGTH, "mil|mils|MIL|thou", 2.54e-5),
        (LENGTH, "in.|IN.|''|”|Inches", 0.0254),
        (LENGTH, "MM|mm.", 1e-3),
        (MASS, "KG|Kg|kgs", 1),
        (MASS, "lb|LBS|lbm|pound|Pounds|POUND", 0.4535924),
        (MASS, "oz|ounce|Ounces", 0.02834952),
        (SPEED, "kn|KN|knots", 1852 / 3600),
        (STRESS, "Mpa|MPA|N/mm2|n/mm²", 1e6),
        (STRESS, "PSI|lb/in²|lb/sq. in.", 6894.757),
        (INERTIA, "kg·cm²|kgcm2|kg-cm^2|KG CM2", 1e-4),
        (INERTIA, "lb-in²|lb.in2", 2.926397e-4),
        (INERTIA, "lb-in-s²|in-lb-sec^2", 0.1129848),
        (UNBALANCE, "gmm|g-mm", 1e-6),
        (UNBALANCE, "oz-in", 7.200779e-4),
        (SHAFT_SPEED, "RPM|r.p.m.|rev/min|r/min|U/min|1/min|/min|min-1|min^-1|min⁻¹|tr/min", RPM),
        (SHAFT_SPEED, "rev/s|rps|revs per second", math.tau),
        (SHAFT_SPEED, "°/s|deg/sec", 0.01745329),
        (FREQUENCY, "hz|HZ|1/s|s-1|cps|rev/s", 1),
        (FREQUENCY, "1/min|rpm|cpm", 1 / 60),
        (FREQUENCY, "rad/s", 1 / math.tau),
        (VISCOSITY, "mPas|mPa.s|mpa s|cP|cp", 1e-3),
        (VISCOSITY, "Pas|Pa-s|kg/m-s|kg/(m·s)", 1),
        (SPEED, "ms-1|m s⁻¹|M/S", 1),
        (ACCELERATION, "g|G", 9.80665),
        (ANGLE, "'|arcmin", 2.908882e-4),
    ],
)
def test_an_engineers_spelling_is_read_without_remark(quantity, spellings, size):
    for spelling in spellings.split("|"):
        assert read(quantity, f"30 {spelling}") == (pytest.approx(30 * size), []), spelling


@pytest.mark.parametrize(
    ("quantity", "unit", "size", "said"),
    [
        (ANGLE, "grad", 0.01570796, "400 make a turn"),
        (ANGLE, "GRAD", 0.01570796, "400 make a turn"),
        (MASS, "MG", 1e-6, "the milligram"),
        (ANGLE, "Grad", 0.01745329, "degrees"),
        (MASS, "ton", 907.1847, "short ton"),
        (MASS, "TONS", 907.1847, "short ton"),
        (FORCE, "ton", 8896.443, "short ton"),
        (MASS, "gr", 1e-3, "the gram"),
        (UNBALANCE, "gr-mm", 1e-6, "the gram"),
        (MASS, "mt", 1e3, "metric ton"),
        (MASS, "MT", 1e3, "metric ton"),
        (LENGTH, "mt", 1, "the metre"),
        (LENGTH, "Mm", 1e-3, "the millimetre"),
        (TORQUE, "kg-cm", 0.0980665, "kgf"),
        (TORQUE, "kgcm", 0.0980665, "kgf"),
        (POWER, "HP", 745.6999, "745.7 W"),
        (POWER, "PS", 735.4988, "metric"),
        (STRESS, "mPa", 1e-3, "millipascal"),
        (units.VOLUME, "gal", 3.785412e-3, "US gallon"),
        (units.TIME, "a", 31557600, "the year"),
    ],
)
def test_a_treacherous_unit_is_read_with_a_note(quantity, unit, size, said):
    value, (note,) = read(quantity, f"2 {unit}")
    assert value == pytest.approx(2 * size)
    assert "was taken as" in note and said in note


@pytest.mark.parametrize(
    ("quantity", "text", "reason"),
    [
        (FORCE, "5 mn", "may mean mN or MN"),
        (POWER, "5 mw", "may mean mW or MW"),
        (TORQUE, "5 mnm", r"may mean mN\*m or MN\*m"),
        (SHAFT_SPEED, "3001/min", "write 300 1/min or 3001 1/min"),
        (SHAFT_SPEED, "5 1/s", "not a unit of angular speed"),
        (ANGLE, "5 mil", "not a unit of angle"),
        (LENGTH, "5 Nm", "not a unit of length"),
        (LENGTH, "5 min", "not a unit of length"),
        (units.AREA, "5 mm", "not a unit of area"),
        (TORQUE, "5 mN", "not a unit of torque"),
        (FORCE, "5 kg", "kgf"),
        (MASS, "5 lbf", "not a unit of mass"),
        (DAMPING, "5 lbs/in", "not a unit of damping"),
        (units.NUMBER, "3 dB", "plain number"),
    ],
)
def test_a_unit_with_two_readings_or_none_is_refused(quantity, text, reason):
    with pytest.raises(InputError, match=reason):
        quantity.parse(text)


def test_the_note_reaches_the_command_line_and_its_json(capfd):
    assert main(["solve", "recuperator", "mode=synthesis", "load_swing=200grad", "--json"]) == 0
    result = json.loads(capfd.readouterr().out)
    assert result["inputs"]["load_swing"]["value"] == pytest.approx(180)
    assert result["warnings"][0].startswith("load_swing: 'grad' was taken as the gon")
    assert main(["sweep", "evans", "--vary", "stroke=0.1:0.2mt:2"]) == 0
    assert capfd.readouterr().out.count("warning: 'mt' was taken as the metre") == 1


def test_the_note_reaches_python():
    design = linkwright.solve("evans", stroke="0.15 mt")
    assert design.warnings[0] == "stroke: 'mt' was taken as the metre."
    with pytest.warns(UserWarning, match="taken as the metre"):
        assert design.figures["stroke"].to("mt") == pytest.approx(0.15)
    swept = linkwright.sweep(design, "stroke", "0.1 mt", 0.2, 2)
    assert all("taken as the metre" in point.warnings[0] for point in swept.points)


def test_a_tables_heading_takes_the_same_units_with_the_same_notes():
    source = Source.pasted("angle [grad],mass [ton],torque [ft-lb]\n90,1,1\n180,2,2\n")
    wanted = {"angle": ANGLE, "mass": MASS, "torque": TORQUE}
    values = read_sheet(source).values(wanted, UnitSystem.METRIC)
    assert values[0] == pytest.approx([math.pi / 2, 907.1847, 1.355818])
    angle, mass = source.remarks
    assert "taken as degrees" in angle and "'ton' was taken as the US short ton" in mass
