"""The wanted and the reached function, the structural error, and how the linkage moves."""

import numpy as np

from geometry.base.arrays import Floats
from geometry.base.units import ANGLE
from geometry.mechanism.skeleton import Positions
from geometry.scene import colours
from geometry.scene.scene import Scene
from synthesis.core.design import Axis, Curve, Plot, time_plot
from synthesis.linkages.function.proof import Following, rocker_angles, transmission_angles
from synthesis.linkages.function.task import Task


def speed_ratios(positions: Positions) -> Floats:
    """The rocker's speed over the crank's: the ratio of their moment arms about the coupler."""
    along = (positions["B"] - positions["A"]).conj()
    crank, rocker = positions["A"] - positions["A0"], positions["B"] - positions["B0"]
    return np.asarray((crank * along).imag / (rocker * along).imag)


def function_plots(
    task: Task, following: Following, positions: Positions, x: Floats, y: Floats
) -> list[Plot]:
    """`x` and `y` are what the dials read in each frame."""
    names = ("Input", "Output") if task.is_table else ("x", "y")
    across, up = (Axis(name, task.quantity) for name in names)
    rows = task.is_table and len(task.x) <= 60
    wanted = Curve(
        "wanted", task.x, task.y, timed=False, dashed=not rows, colour=colours.ORANGE, dots=rows
    )
    if task.is_table:
        errors = [Curve("error", task.x, following.errors, timed=False)]
    else:
        order = np.argsort(task.x)
        errors = [Curve("error", x, np.interp(x, task.x[order], following.errors[order]))]
    if task.precision is not None:
        met = task.x[task.precision], following.errors[task.precision]
        errors.append(Curve("exact", *met, timed=False, dots=True, colour=colours.RED))
    transmission = Curve("at B", x, transmission_angles(positions))
    return [
        Plot("Function", "Wanted and reached", across, up, (Curve("reached", x, y), wanted)),
        Plot("Function", "Structural error", across, Axis("Error", ANGLE), tuple(errors)),
        Plot("Function", "Transmission angle", across, Axis("Angle", ANGLE), (transmission,)),
    ]


def motion_plots(scene: Scene, positions: Positions) -> list[Plot]:
    angle = Axis("Angle", ANGLE)
    curves = (
        ("Output angle", angle, {"rocker": rocker_angles(positions)}),
        ("Speed over crank's", Axis("Ratio"), {"rocker": speed_ratios(positions)}),
        ("Transmission angle", angle, {"at B": transmission_angles(positions)}),
    )
    return [time_plot("Motion", title, axis, scene, lines) for title, axis, lines in curves]
