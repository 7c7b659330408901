"""The recuperative inertia drive as an oscillator (Yudovskii, 1990).

A transmission passes kinetic energy between a load and a flywheel. There is no spring, so geometry
sets the amplitude and energy sets the frequency.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from geometry.base.errors import InputError, NoSolutionError
from geometry.base.messages import Message
from geometry.base.numbers import plain
from geometry.base.units import (
    ANGLE,
    ANGULAR_ACCELERATION,
    ANGULAR_SPEED,
    ENERGY,
    INERTIA,
    TIME,
    TORQUE,
)
from synthesis.core.design import Axis, Curve, Design, Figure, Plot
from synthesis.drives.inertia_drive.dynamics import Friction, InertiaDrive
from synthesis.drives.inertia_drive.fields import Mode
from synthesis.drives.inertia_drive.limits import (
    INERTIA_RATIOS,
    check_flywheel,
    is_usable_ratio,
    significant,
    with_friction,
)
from synthesis.drives.inertia_drive.position_function import (
    STEPS,
    PositionFunction,
    peak,
    stroke_phases,
)
from synthesis.drives.inertia_drive.regimes import (
    Overdamped,
    Regime,
    held_at_period,
    held_at_speed,
    run_down,
    run_with,
)
from synthesis.drives.inertia_drive.results import (
    Frames,
    motor_figures,
    rest_figures,
    run_down_plots,
    start_up_plots,
)
from synthesis.drives.oscillator.ellipsograph import ellipsograph_scene
from synthesis.drives.oscillator.inputs import OscillatorInputs, Transmission
from synthesis.drives.recuperator.four_link import FourLink, outward_stroke
from synthesis.drives.recuperator.scene import recuperator_scene
from synthesis.linkages.parts import with_parts


def _drive(inputs: OscillatorInputs) -> InertiaDrive:
    """The drive, as yet without friction."""
    out, flywheel = inputs.load_inertia, inputs.flywheel_inertia
    back = inputs.return_inertia or out
    check_flywheel(out, flywheel)
    if not is_usable_ratio(back / flywheel):
        low, high = (flywheel * ratio for ratio in INERTIA_RATIOS)
        raise InputError.of(
            "return_inertia",
            f"for this flywheel it must be from {INERTIA.at_least(low)} to "
            f"{INERTIA.at_most(high)}, or the exchange of energy is a blow.",
        )
    if inputs.transmission is Transmission.CIRCLE:
        stroke = PositionFunction.circle(inputs.amplitude, stroke_phases())
    else:
        stroke = outward_stroke(inputs.rod_ratio, STEPS)
    return InertiaDrive(stroke, (out, back), flywheel, Friction())


def _regime(inputs: OscillatorInputs, drive: InertiaDrive, friction: Friction) -> Regime:
    drive = replace(drive, friction=friction)
    if inputs.mode is Mode.SYNTHESIS:
        return held_at_period(drive, inputs.period)
    if inputs.motor_torque is None:
        return held_at_speed(drive, inputs.flywheel_speed)
    torque = significant(inputs.motor_torque)
    try:
        return run_with(drive, inputs.flywheel_speed, torque)
    except Overdamped:
        if not torque or friction.rises_with_speed:
            raise
        # Less friction is no remedy here: it would let the motor run away.
        raise NoSolutionError.of(
            ("motor_torque", "flywheel_speed"),
            "it falls so far short of the dry friction that the drive stops at once. Use auto, "
            "which gives "
            + TORQUE.amount(friction.coulomb)
            + Message(", or a higher {flywheel_speed}."),
        ) from None


def _check_start(regime: Regime) -> None:
    """Refuse a run that the motor wrenches off its dead centre faster than the steps follow."""
    drive = regime.drive
    push = regime.speed**2 / (20 * drive.course.travels[0])
    if not regime.repeats and drive.push(regime.motor_torque) > push:
        most = drive.friction.coulomb + push * drive.flywheel_inertia
        raise InputError.of(
            "motor_torque",
            Message(
                "the load starts at a dead centre, and the flywheel is too slow to carry it off "
                "against so strong a motor. Use {} or less, or add {viscous_friction} or "
                "{square_friction} to see the steady cycle.",
                TORQUE.at_most(most),
            ),
        )


def _figures(regime: Regime) -> dict[str, Figure]:
    drive, run = regime.drive, regime.run
    motion, figures = drive.along(run, regime.motor_torque), {}
    out, whole = run.time_at(0.5), run.time_at(1.0)
    if run.phases[-1] >= 1:
        figures["period"] = Figure("Period" if regime.repeats else "First cycle", whole, TIME)
    if run.phases[-1] >= 0.5:
        figures["outward_time"] = Figure("Outward stroke", out, TIME)
    if run.phases[-1] >= 1:
        figures["return_time"] = Figure("Return stroke", whole - out, TIME)
    if regime.repeats:
        figures["steady_speed"] = Figure("Steady flywheel speed", regime.speed, ANGULAR_SPEED)
        figures |= motor_figures(regime)
    return figures | {
        "load_swing": Figure("Load swing", float(np.ptp(drive.stroke.angles[0])), ANGLE),
        "peak_load_speed": Figure("Load's peak speed", peak(motion.speeds[0]), ANGULAR_SPEED),
        "peak_load_acceleration": Figure(
            "Load's peak acceleration", peak(motion.accelerations[0]), ANGULAR_ACCELERATION
        ),
        "inertia_ratio": Figure("Inertia ratio", drive.load_inertias[0] / drive.flywheel_inertia),
        "energy": Figure("Stored energy", drive.flywheel_inertia * regime.speed**2 / 2, ENERGY),
    }


def _warnings(regime: Regime) -> list[str]:
    drive, run, warnings = regime.drive, regime.run, []
    push = drive.push(regime.motor_torque)
    if not regime.repeats and push > 0:
        warnings.append(
            "The motor beats dry friction and no loss rises with speed, so the drive speeds up "
            "without end. Add viscous or square-law friction, or set the motor to auto."
        )
    elif not regime.repeats and regime.motor_torque:
        warnings.append(
            "The motor has nothing to spare over dry friction, so the drive runs down. Set it to "
            "auto for the torque that keeps the speed."
        )
    if run.phases[-1] < 1:
        warnings.append("Friction takes nearly all of the energy before one cycle is complete.")
    if regime.repeats and run.speeds.max() > 2 * run.speeds.min():
        warnings.append(
            f"The stored energy varies {plain((run.speeds.max() / run.speeds.min()) ** 2, 3)}-fold "
            "in a cycle, so the motor does more of the work than the flywheel."
        )
    return warnings


def _transmission_plots(frames: Frames) -> list[Plot]:
    regime = frames.regime
    drive, (out, back) = regime.drive, regime.drive.load_inertias
    whole = drive.curve_at(np.linspace(0, 1, 257))
    stroke = drive.curve_at(stroke_phases(256))
    outline = whole.angles - whole.angles[:, :1]
    curves = (Curve("", outline[0], outline[1], timed=False, dashed=True),)
    ratio = out / drive.flywheel_inertia
    ratios = ratio * np.linspace(0.5, 2, 19) ** 2
    periods = [stroke.arcs(i).sum() + stroke.arcs(i * back / out).sum() for i in ratios]
    period = Curve("", ratios, np.array(periods) / regime.speed, timed=False)
    portraits = tuple(
        Curve(name, outline[0], whole.coasting(i)[0][0] * regime.speed, timed=False)
        for name, i in (("i", ratio), ("i/4", ratio / 4), ("4i", ratio * 4))
    )
    load, speed, group = Axis("Load", ANGLE), Axis("Speed", ANGULAR_SPEED), "Transmission"
    riding = Curve("", frames.turned[0], frames.turned[1])
    return [
        Plot(group, "Position function", load, Axis("Flywheel", ANGLE), (riding, *curves)),
        Plot(
            group,
            "Period without losses",
            Axis("Inertia ratio i"),
            Axis("Period", TIME),
            (period,),
            ratio,
        ),
        Plot(group, "Coasting", load, speed, portraits),
    ]


def design(inputs: OscillatorInputs) -> Design:
    friction = Friction(inputs.coulomb_friction, inputs.viscous_friction, inputs.square_friction)
    regime = with_friction(friction, partial(_regime, inputs, _drive(inputs)))
    _check_start(regime)
    drive, assembly = regime.drive, None
    if inputs.transmission is Transmission.CIRCLE:
        frames = Frames.of(regime, partial(PositionFunction.circle, inputs.amplitude))
        scene = ellipsograph_scene(inputs.amplitude, inputs.rod, frames)
    else:
        four_link = FourLink(inputs.rod_ratio)
        frames = Frames.of(regime, four_link.curve_at)
        scene, assembly = recuperator_scene(
            inputs, four_link, inputs.arm, 1.0, frames, rod_is_given=True
        )

    figures, plots = _figures(regime), [*frames.plots(scene), *_transmission_plots(frames)]
    spare = drive.push(regime.motor_torque) > 0
    if spare:
        is_started = inputs.mode is Mode.ANALYSIS and inputs.motor_torque is not None
        plots += start_up_plots(regime, inputs.flywheel_speed if is_started else regime.speed / 4)
    if drive.friction and (regime.repeats or not spare):
        # A drive that keeps going is run down with its motor off.
        torque = 0.0 if regime.repeats else regime.motor_torque
        rest = run_down(drive, regime.speed, torque)
        figures |= rest_figures(rest, motor_off=regime.repeats)
        plots += run_down_plots(regime, rest, torque)
    found = Design(
        figures=figures,
        scene=scene,
        plots=tuple(plots),
        warnings=tuple(_warnings(regime)),
        linkage=assembly.linkage if assembly else None,
        chosen={"return_inertia": drive.load_inertias[1], "motor_torque": regime.motor_torque},
    )
    return with_parts(found, inputs, assembly) if assembly else found
