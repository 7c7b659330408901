"""Linkages that several tests and benchmarks use."""

import cmath
from dataclasses import replace

from app.project.examples import EXAMPLES
from geometry.formats.read.mechanisms import read_mechanism
from geometry.formats.read.source import Source
from geometry.mechanism.elements import groups
from geometry.mechanism.elements.actuator import Actuator
from geometry.mechanism.elements.motor import Motor
from geometry.mechanism.linkage import Linkage


def build(joints, ground, links, *drivers, **more):
    """One-letter joints in mm. `links` holds their names with spaces between, as in "OA AB"."""
    points = {name: complex(point) / 1000 for name, point in joints.items()}
    bodies = {name: tuple(name) for name in links.split()}
    motors = tuple(Motor(*driver) if isinstance(driver, str) else driver for driver in drivers)
    return changed(Linkage.of(points, ground, bodies, motors), **more)


def changed(linkage, *, masses=None, **values):
    """With other elements in some groups, such as `sliders`, and with other fields."""
    elements = [e for group in groups() for e in values.pop(group, getattr(linkage, group))]
    return replace(linkage, elements=tuple(elements), **values).with_masses(masses or {})


def example(name):
    return read_mechanism(Source.open(EXAMPLES[name].file))


def stephenson_ii():
    joints = {
        "O": 0,
        "A": 20,
        "B": 20 + 100j,
        "C": 80 - 20j,
        "D": 170 + 80j,
        "E": 90 - 80j,
        "Q": 150,
    }
    return build(joints, "OQ", "OA ABC BD CE QDE", "OA")


def double_butterfly():
    joints = {"O": 0, "P": -90 - 20j, "Q": 100 - 10j, "A": -25 + 30j, "B": 30 + 25j}
    joints |= {"C": -100 + 70j, "D": -45 + 85j, "E": 5 + 130j, "F": 35 + 80j, "G": 85 + 95j}
    return build(joints, "OPQ", "OAB PC QG AD BF CDE EFG", "OA")


def chain(joints):
    """A crank and a row of rockers, each moved by the last, with about so many joints."""
    points, links = {"O": 0j, "J0": cmath.rect(0.01, 1.0)}, {"crank": ("O", "J0")}
    for n in range(1, joints // 2):
        points |= {f"G{n}": 0.1 * n + 0j, f"J{n}": 0.1 * n + 0.001 * (n % 3) + 0.06j}
        links |= {f"rod {n}": (f"J{n - 1}", f"J{n}"), f"rocker {n}": (f"G{n}", f"J{n}")}
    ground = tuple(name for name in points if name[0] in "OG")
    return Linkage.of(points, ground, links, (Motor("O", "J0"),))


def bike():
    """A four-bar rear suspension whose shock, SL-SU, is 155 to 210 mm long and stands at 210."""
    joints = {"MP": -5 + 65j, "HL": -385 + 5j, "AX": -440 + 25j, "SS": -110 + 290j}
    joints |= {"RP": 10 + 250j, "SU": 75 + 285j, "SL": 75 + 75j}
    return Linkage.of(
        {name: point / 1000 for name, point in joints.items()},
        ("MP", "RP", "SL"),
        {"chainstay": ("MP", "HL"), "seatstay": ("HL", "SS", "AX"), "rocker": ("RP", "SS", "SU")},
        (Actuator("SL", "SU", (-0.055, 0.0)),),
        ("AX",),
    )
