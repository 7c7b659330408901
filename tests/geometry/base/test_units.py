import math
import random

import pint
import pytest
from hypothesis import given
from hypothesis import strategies as st

from geometry.base import units
from geometry.base.errors import InputError
from geometry.base.unit_sizes import noting_units
from geometry.base.units import ANGLE, ANGULAR_SPEED, AREA, INERTIA, LENGTH, NUMBER, UnitSystem

QUANTITIES = [value for value in vars(units).values() if isinstance(value, units.Quantity)]


@pytest.mark.parametrize(
    ("quantity", "text", "expected"),
    [
        (LENGTH, "150", 0.15),
        (LENGTH, "4 in", 0.1016),
        (LENGTH, '4"', 0.1016),
        (LENGTH, "4 IN", 0.1016),
        (LENGTH, "1 1/2 in", 0.0381),
        (LENGTH, "3/8in", 0.009525),
        (LENGTH, "12,5 cm", 0.125),
        (LENGTH, "0,125 m", 0.125),
        (LENGTH, "1e2\N{NO-BREAK SPACE}mm", 0.1),
        (LENGTH, "20 µm", 2e-5),
        (AREA, "\N{MINUS SIGN}65 cm2", -0.0065),
        (AREA, "65 cm²", 0.0065),
        (ANGLE, "90°", math.pi / 2),
        (ANGLE, "1 rad", 1.0),
        (ANGULAR_SPEED, "300rpm", 10 * math.pi),
        (INERTIA, "2kg*m^2", 2.0),
        (INERTIA, "5 g cm**2", 5e-7),
        (NUMBER, "3 %", 0.03),
    ],
)
def test_values_are_read_as_people_type_them(quantity, text, expected):
    assert quantity.parse(text) == pytest.approx(expected, rel=1e-12)


def test_a_bare_number_is_in_inches_for_those_who_work_in_them():
    assert LENGTH.parse("2", UnitSystem.INCH) == 0.0508


@pytest.mark.parametrize(
    ("quantity", "text", "reason"),
    [
        (LENGTH, "4 kg", "not a unit of length; use mm or in"),
        (LENGTH, "4 blargs", "not a unit of length"),
        (LENGTH, "4 m**9**9**9", "not a unit of length"),
        (LENGTH, "nan", "not a finite number"),
        (LENGTH, "1e999", "not a finite number"),
        (LENGTH, "1.2.3", "not a finite number"),
        (LENGTH, "1,500", "write 1500 or 1.500"),
        (ANGULAR_SPEED, "5 Hz", "such as rpm"),
        (NUMBER, "3 deg", "plain number"),
    ],
)
def test_a_doubtful_value_is_refused_with_the_reason(quantity, text, reason):
    with pytest.raises(InputError, match=reason):
        quantity.parse(text)


def test_every_shown_unit_has_the_size_that_pint_gives_it():
    registry = pint.UnitRegistry()
    for quantity in QUANTITIES:
        for unit in map(quantity.unit, UnitSystem):
            size = registry.Quantity(1.0, unit.name).to(quantity.si).magnitude
            assert unit.size == pytest.approx(size, rel=1e-12), unit


@given(st.sampled_from(QUANTITIES), st.sampled_from(UnitSystem), st.floats(1e-9, 1e12))
def test_a_shown_value_reads_back_and_a_stated_limit_is_on_the_safe_side(quantity, system, value):
    assert quantity.parse(quantity.show(value, system), system) == pytest.approx(value, rel=1e-5)
    assert quantity.parse(quantity.at_most(value)) <= value * (1 + 1e-10)
    assert quantity.parse(quantity.at_least(value)) >= value * (1 - 1e-10)


def outcomes(texts):
    """How many lengths were read, each finite, and how many were refused, each with a reason."""
    read = refused = 0
    for text in texts:
        try:
            assert math.isfinite(LENGTH.parse(text)), text
            read += 1
        except InputError as error:
            assert str(error)
            refused += 1
    return read, refused


def test_any_text_gives_a_finite_number_or_a_refusal():
    rng = random.Random(1)
    letters = "0123456789.,/ -e^*minkgs²\"'()"
    texts = ("".join(rng.choices(letters, k=rng.randrange(10))) for _ in range(2000))
    assert min(outcomes(texts)) > 100


@pytest.mark.parametrize("unit", ["cm squared", "square cm", "sq cm", "cm²", "cm³ cm⁻¹"])
def test_a_power_may_be_a_word_or_a_superscript(unit):
    assert AREA.parse(f"3 {unit}") == pytest.approx(3e-4)


def test_any_unit_gives_a_finite_number_or_a_refusal():
    rng = random.Random(2)
    pieces = ["km", "Ym", "ym", "min", "^9", "⁹", "-", "/", " ", " cubed", "sq "]
    texts = (
        f"{rng.uniform(-1, 1) * 10.0 ** rng.randrange(309)} "
        + "".join(rng.choices(pieces, k=rng.randrange(6)))
        for _ in range(1000)
    )
    with noting_units(lambda _: None):
        assert min(outcomes(texts)) > 100
