from dataclasses import replace

import pytest

import linkwright
from geometry.base.messages import Message
from geometry.base.units import LENGTH

AWKWARD = "<b>=1+1 $x$ Ø µ 日本"


@pytest.fixture(scope="session")
def awkward():
    return AWKWARD


@pytest.fixture(scope="session")
def four_bar():
    """It is named awkwardly, as are its coupler and its tracer. A turn takes 4 s."""
    linkage = {
        "joints": {"O": [0, 0], "A": [0, 30], "B": [80, 90], "Q": [100, 0], "</svg>": [20, 100]},
        "ground": ["O", "Q"],
        "links": {"crank": ["O", "A"], "=" + AWKWARD: ["A", "B", "</svg>"], "rocker": ["Q", "B"]},
        "drivers": [{"pivot": "O", "joint": "A"}],
        "tracer": "</svg>",
    }
    design = linkwright.solve("linkage", linkage=linkage, frames=40)
    warnings = (Message("A rod of {} may bind.", LENGTH.amount(0.254)),)
    return replace(design, name=AWKWARD, plots=design.plots[:3], warnings=warnings)
