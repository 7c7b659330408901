"""The flywheel-lever recuperator (Yudovskii, 1985).

A four-link with equal arms passes a flywheel's energy to a load and takes it back, so the load
swings from rest to rest with no shock and no brake.
"""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from geometry.base.messages import Message
from geometry.base.units import (
    ANGLE,
    ANGULAR_ACCELERATION,
    ANGULAR_SPEED,
    ENERGY,
    INERTIA,
    LENGTH,
    POWER,
    TIME,
)
from synthesis.core.design import Axis, Curve, Design, Figure, Plot
from synthesis.core.proportion import Size, out_of_scale
from synthesis.drives.inertia_drive.dynamics import Friction, InertiaDrive
from synthesis.drives.inertia_drive.fields import Mode
from synthesis.drives.inertia_drive.limits import check_flywheel, with_friction
from synthesis.drives.inertia_drive.position_function import STEPS, peak
from synthesis.drives.inertia_drive.regimes import Regime, held_at_period, held_at_speed, run_down
from synthesis.drives.inertia_drive.results import (
    Frames,
    motor_figures,
    rest_figures,
    run_down_plots,
)
from synthesis.drives.recuperator.four_link import (
    FourLink,
    arm_swing,
    frame_ratio,
    outward_stroke,
    stroke_factors,
)
from synthesis.drives.recuperator.inputs import RecuperatorInputs
from synthesis.drives.recuperator.scene import recuperator_scene
from synthesis.drives.recuperator.sizing import COARSE, ROD_RATIOS, Drive, gentlest, size_drive
from synthesis.linkages.parts import with_parts

_RESIZINGS = 5


def _inertia_drive(drive: Drive, friction: Friction) -> InertiaDrive:
    stroke = outward_stroke(drive.rod_ratio, STEPS).geared(drive.gear_ratio)
    return InertiaDrive(stroke, (drive.load_inertia,) * 2, drive.flywheel_inertia, friction)


def _load_peaks(regime: Regime) -> tuple[float, float]:
    """The load's greatest speed and acceleration."""
    motion = regime.drive.along(regime.run, regime.motor_torque)
    return peak(motion.speeds[0]), peak(motion.accelerations[0])


def _analysed(inputs: RecuperatorInputs, friction: Friction) -> tuple[Drive, Regime]:
    drive = Drive(
        inputs.rod_ratio,
        inputs.gear_ratio,
        inputs.load_inertia,
        inputs.flywheel_inertia,
        inputs.flywheel_speed,
    )
    check_flywheel(drive.load_inertia / drive.gear_ratio**2, drive.flywheel_inertia)
    return drive, held_at_speed(_inertia_drive(drive, friction), drive.flywheel_speed)


def _acceleration_limit(inputs: RecuperatorInputs) -> float:
    return inputs.max_acceleration or math.tau * inputs.load_swing / inputs.stroke_time**2


def _synthesised(inputs: RecuperatorInputs, friction: Friction) -> tuple[Drive, Regime]:
    """Sizing leaves friction out, so its limit is tightened by whatever friction adds."""
    swing, time, limit = inputs.load_swing, inputs.stroke_time, _acceleration_limit(inputs)
    drive, tightened = size_drive(swing, time, limit, inputs.load_inertia), limit
    regime = held_at_period(_inertia_drive(drive, friction), 2 * time)
    for _ in range(_RESIZINGS):
        excess = _load_peaks(regime)[1] / limit
        if excess <= 1 + 1e-6 or tightened <= gentlest(swing, time):
            break
        tightened = max(tightened / excess / 1.002, gentlest(swing, time))
        drive = size_drive(swing, time, tightened, inputs.load_inertia)
        regime = held_at_period(_inertia_drive(drive, friction), 2 * time)
    return replace(drive, flywheel_speed=regime.speed), regime


def _rod_ratio_plots(drive: Drive) -> list[Plot]:
    rods = np.array(sorted({*ROD_RATIOS, drive.rod_ratio}))
    tau, eps = np.transpose([stroke_factors(rod, drive.inertia_ratio, COARSE) for rod in rods])

    def plot(title: str, axis: Axis, **curves: object) -> Plot:
        lines = tuple(Curve(k, rods, np.asarray(v), timed=False) for k, v in curves.items())
        return Plot("Rod ratio", title, Axis("Rod ratio"), axis, lines, drive.rod_ratio)

    return [
        plot("Load arm's swing", Axis("ψ", ANGLE), swing=[arm_swing(rod) for rod in rods]),
        plot("Stroke time × flywheel speed", Axis("τ"), tau=tau),
        plot("Acceleration / flywheel speed²", Axis("ε"), peak=eps, start=1 - 1 / rods),
    ]


def _figures(drive: Drive, regime: Regime, arm: float) -> dict[str, Figure]:
    """What the load does, then the drive to build, then what that saves."""
    rod, gear, speed = drive.rod_ratio, drive.gear_ratio, drive.flywheel_speed
    time, energy = regime.run.duration / 2, drive.flywheel_inertia * speed**2 / 2
    load_speed, load_acceleration = _load_peaks(regime)
    return {
        "load_swing": Figure("Load swing", arm_swing(rod) / gear, ANGLE),
        "stroke_time": Figure("Stroke time", time, TIME),
        "peak_load_speed": Figure("Load's peak speed", load_speed, ANGULAR_SPEED),
        "peak_load_acceleration": Figure(
            "Load's peak acceleration", load_acceleration, ANGULAR_ACCELERATION
        ),
        "flywheel_inertia": Figure("Flywheel inertia", drive.flywheel_inertia, INERTIA),
        "flywheel_speed": Figure("Flywheel speed", speed, ANGULAR_SPEED),
        "gear_ratio": Figure("Gear ratio", gear),
        "rod": Figure("Rod", rod * arm, LENGTH),
        "frame": Figure("Frame", frame_ratio(rod) * arm, LENGTH),
        "rod_ratio": Figure("Rod ratio", rod),
        "inertia_ratio": Figure("Inertia ratio", drive.inertia_ratio),
        "swing": Figure("Load arm's swing", arm_swing(rod), ANGLE),
        "start_acceleration": Figure(
            "Arm's acceleration, start", (rod - 1) / rod * speed**2, ANGULAR_ACCELERATION
        ),
        "peak_acceleration": Figure(
            "Arm's acceleration, peak", load_acceleration * gear, ANGULAR_ACCELERATION
        ),
        "energy_kept": Figure("Energy kept a stroke", energy, ENERGY),
        "power_saved": Figure("Braking power saved", energy / time, POWER),
    }


def design(inputs: RecuperatorInputs) -> Design:
    is_analysis = inputs.mode is Mode.ANALYSIS
    friction = Friction(inputs.coulomb_friction, inputs.viscous_friction, inputs.square_friction)
    drive, regime = with_friction(
        friction, partial(_analysed if is_analysis else _synthesised, inputs)
    )
    arm, rod, gear, speed = inputs.arm, drive.rod_ratio, drive.gear_ratio, drive.flywheel_speed
    limit, load_acceleration = _acceleration_limit(inputs), _load_peaks(regime)[1]

    four_link = FourLink(rod)
    frames = Frames.of(regime, lambda phases: four_link.curve_at(phases).geared(gear))
    scene, assembly = recuperator_scene(
        inputs, four_link, arm, gear, frames, rod_is_given=is_analysis
    )
    plots = [*frames.plots(scene), *_rod_ratio_plots(drive)]

    start, eps = (rod - 1) / rod, load_acceleration * gear / speed**2
    warnings = []
    if eps > 2 * start:
        warnings.append(
            f"The load's acceleration peaks at {eps / start:.3g} times its starting value, where "
            "the heavy flywheel reverses. A lighter flywheel evens it out."
        )
    if not is_analysis and load_acceleration > limit * (1 + 1e-6):
        warnings.append(
            "Friction and the motor raise the load's acceleration to "
            f"{ANGULAR_ACCELERATION.show(load_acceleration, digits=4)}, which is over the limit. "
            "Allow more, or a longer stroke."
        )
    if not is_analysis:
        flywheel = Size("the flywheel's inertia", drive.flywheel_inertia)
        load = Size("the load's inertia", inputs.load_inertia)
        lighter = Message("A higher {max_acceleration} or a smaller {load_swing} needs less.")
        warnings += out_of_scale(flywheel, load, 20, lighter, INERTIA)
    figures = _figures(drive, regime, arm)
    if regime.drive.friction:
        rest = run_down(regime.drive, speed)
        figures |= motor_figures(regime) | rest_figures(rest, motor_off=True)
        plots += run_down_plots(regime, rest, 0.0)
    found = Design(
        figures=figures,
        scene=scene,
        plots=tuple(plots),
        warnings=tuple(warnings),
        linkage=assembly.linkage,
        chosen={"max_acceleration": limit},
    )
    return with_parts(found, inputs, assembly)
