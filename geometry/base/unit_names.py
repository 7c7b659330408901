"""The names that engineers give to units, and what each may stand for.

A name may have several meanings, as "lb" has. The quantity that is wanted decides between them.
"""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cache
from itertools import product


@dataclass(frozen=True)
class Meaning:
    units: tuple[str, ...]
    """Pint's names, to be multiplied. A power after the name belongs to the last, as in kgm2."""
    doubt: str = ""
    """Where the writer may have meant another unit: the words that follow "was taken as"."""
    only: str = ""
    """The SI unit of the one quantity for which the name has this meaning."""


_AS_IN_PINT = """
    m km dm cm mm µm um nm in ft yd thou µin uin inch feet
    s ms µs us ns sec min h hr
    kg g mg Mg t lb oz slug tonne
    N mN cN daN kN MN lbf ozf kgf gf tf kip
    Pa hPa kPa MPa GPa bar mbar atm psi ksi Mpsi mmHg inHg cP P
    J mJ kJ MJ Wh kWh W mW kW MW A mA kA
    Hz mHz kHz MHz GHz rad mrad µrad urad deg gon arcmin arcsec turn rpm rps
    L l mL ml cc mph kph ppm pi
"""
_OTHER_NAMES = {
    "in": "ins inches \" ″ ” ''",
    "ft": "' ′ ’",  # noqa: RUF001
    "thou": "mil mils",
    "µm": "μm µ μ micron microns",
    "s": "secs",
    "min": "mins",
    "h": "hrs",
    "kg": "kgs",
    "g": "gm gms",
    "lb": "lbs lbm pound pounds",
    "oz": "ounce ounces",
    "lbf": "lb lbs pound pounds",
    "ozf": "oz ounce ounces",
    "kgf": "kp",
    "kip": "kips klbf",
    "Mpsi": "Msi",
    "deg": "° º degs",
    "rad": "rads",
    "turn": "rev revs",
    "percent": "%",
}
_FOR_ONE_QUANTITY = {
    "rad": {"arcmin": "' ′", "arcsec": "\" ″ ''"},
    "rad/s": {"turn": "r U tr giri", "rpm": "Upm"},
    "Hz": {"Hz": "cps", "1/min": "cpm"},
    "m/s": {"in/s": "ips", "ft/s": "fps", "ft/min": "fpm sfm", "kph": "kmh", "knot": "kn"},
    "m/s^2": {"standard_gravity": "g"},
    "m^3/s": {"L/min": "lpm", "ft^3/min": "cfm"},
    "Pa*s": {"mPa": "mPa", "cP": "cps"},
}
_SHORT_TON = "the US short ton of 907.185 kg. Write t for 1000 kg, or long_ton for 1016.05 kg"
_TON_FORCE = "the weight of a US short ton, 8.896 kN. Write tf for that of 1000 kg"
_US_GALLON = "3.785 L. Write imperial_gallon for 4.546 L"
_DOUBTFUL = (
    (
        "grad grads GRAD",
        Meaning(("gon",), "the gon, of which 400 make a turn. Write deg for degrees"),
    ),
    ("Grad", Meaning(("deg",), "degrees, as in German. Write gon if 400 make a turn")),
    ("ton tons", Meaning(("short_ton",), _SHORT_TON)),
    ("ton tons tonf", Meaning(("force_short_ton",), _TON_FORCE)),
    ("t tonne tonnes mt", Meaning(("tf",), "the weight of 1000 kg, 9.807 kN", only="N")),
    ("gr", Meaning(("g",), "the gram. Write grain for 64.8 mg")),
    ("mt", Meaning(("t",), "the metric ton of 1000 kg")),
    ("mt", Meaning(("m",), "the metre")),
    ("kg", Meaning(("kgf",), "kgf, the weight of a kilogram, 9.807 N")),
    ("g", Meaning(("gf",), "gf, the weight of a gram, 9.807 mN")),
    ("gal gallon gallons", Meaning(("gallon",), f"the US gallon of {_US_GALLON}")),
    ("gpm", Meaning(("gallon/min",), f"US gallons a minute, each of {_US_GALLON}")),
    ("hp horsepower", Meaning(("hp",), "745.7 W. Write PS for the metric 735.5 W")),
    ("PS CV", Meaning(("metric_horsepower",), "the metric horsepower of 735.5 W", only="W")),
)
_SLIPS = (
    ("Mm", Meaning(("mm",), "the millimetre, not the megametre")),
    ("Ms", Meaning(("ms",), "the millisecond, not the megasecond")),
    ("MG", Meaning(("mg",), "the milligram, not the megagram")),
    ("ML Ml", Meaning(("mL",), "the millilitre, not the megalitre")),
    ("mpa", Meaning(("MPa",), "the megapascal, not the millipascal", only="Pa")),
)
"""Wrong capitals that happen to spell a unit which no one means."""
_RUN_TOGETHER = (
    ("N mN cN daN kN MN kgf gf kp kg g", "m cm mm"),
    ("lb lbs lbf oz ozf kip slug g", "in ft"),
    ("in ft", "lb lbs lbf oz ozf kip"),
    ("N kN Pa mPa", "s"),
    ("N mN kN", "m cm mm", "s"),
)
"""The products that are written as one word. Any wider rule would take mm for an area."""


def meanings(name: str) -> list[Meaning]:
    return _vocabulary().get(name, [])


def in_other_case(name: str) -> list[Meaning]:
    """Of the names that differ from this one by their capitals alone."""
    if name in _vocabulary() and not name.islower():
        return []  # Nm is no slip for nm, though nm may be one for Nm
    alike = (known for known in _vocabulary() if known.casefold() == name.casefold())
    found = (meaning for known in alike if known != name for meaning in meanings(known))
    return [meaning for meaning in found if all(meaning != slip for _, slip in _SLIPS)]


@cache
def _vocabulary() -> dict[str, list[Meaning]]:
    known = defaultdict[str, list[Meaning]](list)
    entries = [(name, Meaning((name,))) for name in _AS_IN_PINT.split()]
    entries += [(names, Meaning((unit,))) for unit, names in _OTHER_NAMES.items()]
    for si, units in _FOR_ONE_QUANTITY.items():
        entries += [(names, Meaning((unit,), only=si)) for unit, names in units.items()]
    for names, meaning in (*entries, *_DOUBTFUL, *_SLIPS):
        for name in names.split():
            known[name].append(meaning)
    for pattern in _RUN_TOGETHER:
        for pieces in product(*map(str.split, pattern)):
            for first, *others in product(*(known[name] for name in pieces)):
                units_after = tuple(unit for other in others for unit in other.units)
                known["".join(pieces)].append(replace(first, units=first.units + units_after))
    return dict(known)
