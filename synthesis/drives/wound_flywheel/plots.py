"""The stresses across the rim, and how this design stands among the others."""

import numpy as np

from geometry.base.arrays import Floats
from geometry.base.units import LENGTH, STRESS, Quantity, Unit
from geometry.scene import colours
from synthesis.core.curves import dot
from synthesis.core.design import Axis, Contours, Curve, Plot
from synthesis.drives.wound_flywheel.rim import THICKEST, ballast_radial
from synthesis.drives.wound_flywheel.rotor import Rotor

SPECIFIC_ENERGY = Quantity("energy for each unit of mass", "J/kg", Unit("Wh/kg", 3600.0))

_WINDING_RATIO, _BORE_RATIO, _EFFICIENCY = Axis("Winding ratio x"), Axis("Bore ratio r"), Axis("Kb")


def _line(label: str, x: Floats, y: Floats, colour: str | None = None) -> Curve:
    return Curve(label, x, y, timed=False, colour=colour)


def stress_plots(rotor: Rotor, stock: str) -> list[Plot]:
    """`stock` is the word for what is wound."""
    radii, radius, stress = rotor.across_winding(81), Axis("Radius", LENGTH), Axis("Stress", STRESS)
    within = np.linspace(rotor.bore_ratio, rotor.winding_ratio, 41)
    pressed = rotor.unit_stress * ballast_radial(within, rotor.bore_ratio, rotor.ballast_ratio)
    hoop = [_line("mean", radii, rotor.hoop(radii))]
    if abs(rotor.layup.stress_gain - 1) > 1e-9:
        hoop.append(_line(stock, radii, rotor.layup.stress_gain * hoop[0].y))
    whole = np.append(within * rotor.outer_radius, radii)
    radial = (
        _line("ballast", whole, np.append(pressed, rotor.radial(radii))),
        Curve("none", radii, rotor.radial_without_ballast(radii), timed=False, dashed=True),
    )
    growth = (_line("", radii, rotor.growth(radii)),)
    return [
        Plot("Stresses", "Hoop stress", radius, stress, tuple(hoop)),
        Plot("Stresses", "Radial stress", radius, stress, radial),
        Plot("Stresses", "Growth at top speed", radius, Axis("Growth", LENGTH), growth),
    ]


def efficiency_plots(rotor: Rotor) -> list[Plot]:
    """Every x and r, each with the ballast that it needs, and the path of this ballast."""
    rim, x, r, ratio = rotor.rim, rotor.winding_ratio, rotor.bore_ratio, rotor.ballast_ratio
    # Both axes share their steps, so that the edge r = x is straight.
    bores = np.linspace(0, 1, 81)
    windings = bores[bores >= max(min(0.4, x - 0.05), THICKEST) - 1e-9]
    grid_x, grid_r = np.meshgrid(windings, bores)
    inside = np.minimum(grid_r, grid_x - 1e-6)
    values = rim.efficiency(grid_x, inside, rim.ballast_ratio(grid_x, inside))
    contours = Contours(windings, bores, np.ma.masked_where(grid_r > grid_x, values), _EFFICIENCY)

    # The bore closes as a cube root, so the samples crowd towards that end.
    fine = np.linspace(windings[0], 1, 2001)
    path_x = fine[rim.bore(fine, ratio) >= 0]
    path_x = np.union1d(path_x[0] + (1 - path_x[0]) * np.linspace(0, 1, 81) ** 3, [x])
    path_r = np.maximum(rim.bore(path_x, ratio), 0)
    on_map = (
        _line("this ballast", path_x, path_r, colours.INK),
        dot("this design", x, r, colours.INK),
    )
    along = (
        _line("", path_x, rim.efficiency(path_x, path_r, ratio)),
        dot("", x, rotor.efficiency, colours.RED),
    )
    return [
        Plot("Efficiency", "Efficiency", _WINDING_RATIO, _BORE_RATIO, on_map, contours=contours),
        Plot("Efficiency", "With this ballast", _WINDING_RATIO, _EFFICIENCY, along),
    ]


def ballast_plots(rotor: Rotor, least_bore: float) -> list[Plot]:
    """The optimum for lighter and heavier ballasts, at this anisotropy."""
    rim, ratio = rotor.rim, rotor.ballast_ratio
    ratios = np.geomspace(min(0.1, ratio), max(5, 1.5 * ratio), 60)
    x, r = rim.optimum(ratios, least_bore)
    efficiency = rim.efficiency(x, r, ratios)
    mean_density = rotor.layup.density * (1 - x**2 + ratios * (x**2 - r**2))
    specific = efficiency * rotor.peak_hoop / mean_density
    own_specific = rotor.energy / (rotor.winding_mass + rotor.ballast_mass)

    def plot(title: str, axis: Axis, *curves: Curve) -> Plot:
        return Plot("Ballast", title, Axis("Ballast ratio"), axis, curves, ratio)

    return [
        plot(
            "Best efficiency",
            _EFFICIENCY,
            _line("", ratios, efficiency),
            dot("", ratio, rotor.efficiency, colours.RED),
        ),
        plot("Best radii", Axis("Ratio"), _line("x", ratios, x), _line("r", ratios, r)),
        plot(
            "Energy by mass",
            Axis("Energy", SPECIFIC_ENERGY),
            _line("", ratios, specific),
            dot("", ratio, own_specific, colours.RED),
        ),
    ]
