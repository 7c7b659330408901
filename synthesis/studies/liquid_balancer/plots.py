"""What the liquid does at each speed, wherever the model holds."""

import numpy as np

from geometry.base.arrays import Floats
from geometry.base.units import ANGLE, LENGTH, SHAFT_SPEED, SHARE, VOLUME
from geometry.scene import colours
from geometry.scene.scene import Column
from synthesis.core.curves import broken_curve, level
from synthesis.core.design import Axis, Curve, Plot
from synthesis.studies.liquid_balancer.rotor import Balancer, ClosedRing

_SPEED = Axis("Speed", SHAFT_SPEED, log=True)


def speed_plots(balancer: Balancer, speeds: Floats, running: float) -> tuple[Plot, ...]:
    holds, dry = balancer.holds(speeds), balancer.rotor.whirl(speeds)

    def plot(title: str, y: Axis, with_liquid: Floats, without: Floats) -> Plot:
        wet = broken_curve("wet", speeds, with_liquid, holds, colours.BLUE)
        curves = (*wet, Curve("dry", speeds, without, timed=False, dashed=True))
        return Plot("Against speed", title, _SPEED, y, curves, running)

    residual, wet = balancer.residual(speeds), np.abs(balancer.whirl(speeds))
    plots = (
        plot("Unbalance left", Axis("Share", SHARE), residual, np.ones_like(speeds)),
        plot("Deflection", Axis("Radius", LENGTH), wet, np.abs(dry)),
        plot("Angle", Axis("Lag", ANGLE), balancer.liquid_angle(speeds), np.abs(np.angle(dry))),
    )
    if not isinstance(balancer, ClosedRing):
        return plots
    least = balancer.least_volume(speeds)
    possible = least <= balancer.most_volume(speeds)
    curves = (
        *broken_curve("least", speeds, least, possible, colours.BLUE),
        level("given", speeds, balancer.volume),
    )
    volume = Axis("Volume", VOLUME, log=True)
    return *plots, Plot("Filling", "Volume that closes the ring", _SPEED, volume, curves, running)


def speed_table(balancer: Balancer, speeds: Floats) -> tuple[Column, ...]:
    speeds = speeds[balancer.holds(speeds)]
    return (
        Column("speed", SHAFT_SPEED, speeds),
        Column("residual ratio", SHARE, balancer.residual(speeds)),
        Column("deflection", LENGTH, np.abs(balancer.whirl(speeds))),
        Column("dry deflection", LENGTH, np.abs(balancer.rotor.whirl(speeds))),
        Column("liquid angle", ANGLE, balancer.liquid_angle(speeds)),
    )
