"""The unloader's plots."""

import numpy as np

from geometry.base.arrays import Floats
from geometry.base.units import ANGLE, ANGULAR_SPEED, ENERGY, FORCE, LENGTH, SHAFT_SPEED, TORQUE
from geometry.scene.scene import Scene
from synthesis.core.curves import limit_line
from synthesis.core.design import Axis, Curve, Plot, time_plot
from synthesis.elements.unloader_cam.mechanism import Motion
from synthesis.elements.unloader_cam.rolling import Loads


def torque_plots(scene: Scene, loads: Loads, speed: float) -> list[Plot]:
    torque, torques = Axis("Torque", TORQUE), {"without": loads.bare, "with": loads.total}
    on_drive = {name: values * loads.velocity_coefficient for name, values in torques.items()}
    # The path through the groove is the same at every speed, so each torque goes as its square.
    shares = np.linspace(0, 2, 41)
    peaks = tuple(
        Curve(name, shares * speed, shares**2 * np.abs(values).max(), timed=False)
        for name, values in torques.items()
    )
    return [
        time_plot("Torque", "Link shaft", torque, scene, torques),
        time_plot("Torque", "Drive shaft", torque, scene, on_drive),
        Plot("Torque", "Link peak", Axis("Drive speed", SHAFT_SPEED), torque, peaks, speed),
    ]


def motion_plots(
    scene: Scene, motion: Motion, middle: float, inertias: tuple[float, float]
) -> list[Plot]:
    speeds = {
        "link": motion.cam_rate / scene.duration,
        "unloader": motion.follower_rate / scene.duration,
    }
    angles = {"link": motion.cam, "unloader": motion.follower - middle}
    energies = {
        name: inertia * speed**2 / 2
        for (name, speed), inertia in zip(speeds.items(), inertias, strict=True)
    }
    energies["sum"] = energies["link"] + energies["unloader"]
    return [
        time_plot("Motion", "Angle", Axis("Angle", ANGLE), scene, angles),
        time_plot("Motion", "Speed", Axis("Speed", ANGULAR_SPEED), scene, speeds),
        time_plot("Motion", "Energy", Axis("Energy", ENERGY), scene, energies),
    ]


def groove_plots(
    scene: Scene, motion: Motion, radii: Floats, pressure: Floats, jamming: float, loads: Loads
) -> list[Plot]:
    cam = Axis("Cam angle", ANGLE)
    steepness = (Curve("groove", motion.cam, pressure), limit_line("jams", motion.cam, jamming))
    return [
        Plot("Groove", "Centre line", cam, Axis("Radius", LENGTH), (Curve("", motion.cam, radii),)),
        Plot("Groove", "Pressure angle", cam, Axis("Angle", ANGLE), steepness),
        time_plot(
            "Groove", "Outer wall", Axis("Force", FORCE), scene, {"roller": loads.contact_force}
        ),
    ]
