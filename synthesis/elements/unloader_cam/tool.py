"""An inertia unloader for a cyclic mechanism (Georgievsky and Polyudov).

A grooved cam on the rocking working link drives a second inertia, so that the two kinetic energies
have a constant sum. The inertia torque on the drive then cancels at every speed.
"""

import math

import numpy as np

from geometry.base.messages import Message, named
from geometry.base.units import ANGLE, ENERGY, FORCE, INERTIA, LENGTH, NUMBER, TORQUE
from geometry.numerics.motion_laws import LawName
from geometry.scene.scene import FRAMES, Column
from synthesis.core.design import Design, Figure
from synthesis.core.proportion import Size, out_of_scale
from synthesis.elements.unloader_cam.groove import Groove, Survey, cut_groove
from synthesis.elements.unloader_cam.inputs import LEAST_ROLLER, Mode, UnloaderInputs, Walls
from synthesis.elements.unloader_cam.laws import named_law, table_law
from synthesis.elements.unloader_cam.layout import check_roller, place_follower
from synthesis.elements.unloader_cam.mechanism import Motion
from synthesis.elements.unloader_cam.peaks import peak_loads, steepness
from synthesis.elements.unloader_cam.plots import groove_plots, motion_plots, torque_plots
from synthesis.elements.unloader_cam.rolling import loads, roll
from synthesis.elements.unloader_cam.scene import Blank, cam_scene

_STEEP = math.radians(50)
"""The pressure angle, in the middle half of the swing, that earns a warning."""


def _wall_warnings(inputs: UnloaderInputs, survey: Survey, groove: Groove, jam: float) -> list[str]:
    zone = f"the {ANGLE.show(jam, digits=2)} of the drive's turn about either end of the swing"
    warnings = []
    if groove.islands:
        warnings.append(
            "The pressure angle reaches 90° at the stroke ends, so the roller can jam on starting "
            f"in {zone}. Start from mid-stroke, or leave out the inner wall (set walls to outer)."
        )
    else:
        warnings.append(
            "With no inner wall, only its own motion holds the roller to the groove. Start from "
            f"mid-stroke: in {zone}, the pressure angle is too near 90° for the cam to move it."
        )
    if survey.mechanism.law.jumps_at_mid_stroke:
        warnings.append(
            "This law's acceleration jumps at mid-stroke, where the groove has no radius: the "
            "roller's force has no bound, and any roller undercuts the inner wall. "
            "The modified trapezoid is the nearest law without that."
        )
    if inputs.walls is Walls.OUTER:
        return warnings
    fitting = 2 * (survey.inner_radius - inputs.clearance)
    remedy = "Use a smaller roller or a larger cam."
    if LEAST_ROLLER <= fitting < inputs.roller_diameter:
        remedy = Message("A {roller_diameter} of at most {} avoids that.", LENGTH.at_most(fitting))
    if not groove.islands:
        warnings.append("The undercut leaves no inner wall, so the groove is a pocket. " + remedy)
    elif groove.undercut > inputs.tolerance or 0 < survey.inner_radius < (
        inputs.roller_diameter / 2 + inputs.clearance
    ):
        warnings.append(
            "The inner wall is undercut, which gives the roller up to "
            + LENGTH.amount(groove.undercut, 2)
            + " of play on starting. "
            + remedy
        )
    return warnings


def _groove_table(survey: Survey, roller: float) -> tuple[Column, ...]:
    phases = np.linspace(0, 1, 1441)
    motion, (points, tangents) = (
        survey.mechanism.motion(phases),
        survey.mechanism.centre_line(phases),
    )
    outer = points + 1j * roller * tangents
    return (
        Column("drive angle", ANGLE, math.tau * phases),
        Column("cam angle", ANGLE, motion.cam),
        Column("follower angle", ANGLE, motion.follower),
        Column("centre.x", LENGTH, points.real),
        Column("centre.y", LENGTH, points.imag),
        Column("outer.x", LENGTH, outer.real),
        Column("outer.y", LENGTH, outer.imag),
    )


def design(inputs: UnloaderInputs) -> Design:
    tabled = inputs.law is LawName.TABLE
    law, table_miss = table_law(inputs.law_table) if tabled else (named_law(inputs.law), 0.0)
    mechanism = place_follower(inputs, law)
    survey, roller = Survey(mechanism), inputs.roller_diameter / 2
    check_roller(survey, inputs.roller_diameter)
    inner = roller + inputs.clearance if inputs.walls is Walls.BOTH else None
    groove, blank = cut_groove(survey, roller, inner, inputs.tolerance), Blank.round(survey, roller)

    load, frequency = inputs.load_inertia, inputs.speed / math.tau
    balancing = load * mechanism.inertia_ratio
    unloader = inputs.unloader_inertia if inputs.mode is Mode.ANALYSIS else balancing
    rolling, phases = roll(groove.outer_wall, roller, mechanism), np.arange(FRAMES) / FRAMES
    found = loads(rolling, mechanism, (load, unloader), frequency, FRAMES)
    motion = Motion(**{k: rolling.at(v, phases) for k, v in vars(rolling.motion).items()})
    pressure = rolling.at(rolling.pressure_angle, phases)
    jamming = math.pi / 2 - math.atan(inputs.friction_coefficient)
    steepest, jam, jam_phase = steepness(survey, jamming)

    series = (
        Column("cam angle", ANGLE, motion.cam),
        Column("follower angle", ANGLE, motion.follower),
        Column("torque without", TORQUE, found.bare),
        Column("torque with", TORQUE, found.total),
        Column("pressure angle", ANGLE, pressure),
        Column("contact force", FORCE, found.contact_force),
    )
    spin = rolling.at(rolling.spin, phases)
    scene = cam_scene(
        mechanism, groove, blank, roller, motion, spin, unloader / load, 1 / frequency, series
    )

    stroke_time = mechanism.stroke / frequency
    bare = load * law.peak_acceleration * inputs.swing / stroke_time**2
    peaks = peak_loads(survey, rolling, (load, unloader))
    left, drive, drive_left, force = (peak * frequency**2 for peak in peaks)
    energy = load * (law.peak_speed * inputs.swing / stroke_time) ** 2 / 2
    balancing_swing = inputs.unloader_swing * math.sqrt(balancing / unloader)
    figures = {
        "energy_parameter": Figure("Energy parameter Y", law.energy_parameter),
        "unloader_inertia": Figure("Unloader inertia", unloader, INERTIA),
        "link_torque_without": Figure("Link torque, without", bare, TORQUE),
        "link_torque_with": Figure("Link torque, with", left, TORQUE),
        "drive_torque_without": Figure("Drive torque, without", drive, TORQUE),
        "drive_torque_with": Figure("Drive torque, with", drive_left, TORQUE),
        "torque_ratio": Figure("Share of torque left", left / bare, NUMBER),
        "energy": Figure("Energy exchanged", energy, ENERGY),
        "contact_force": Figure("Peak roller force", force, FORCE),
        "pressure_angle": Figure("Pressure angle, middle", steepest, ANGLE),
        "jam_angle": Figure("Jam zone, cam angle", jam, ANGLE),
        "jam_phase": Figure("Jam zone, drive angle", jam_phase, ANGLE),
        "min_curvature_radius": Figure("Tightest bend", survey.inner_radius, LENGTH),
        "undercut": Figure("Undercut", groove.undercut, LENGTH),
        "groove_error": Figure("Groove error", groove.error, LENGTH),
        "coast_angle": Figure("Coast in a dwell", mechanism.coast, ANGLE),
        "follower_travel": Figure("Follower travel", mechanism.travel, ANGLE),
        "centre_distance": Figure("Centre distance", mechanism.follower.centre_distance, LENGTH),
    }
    if inputs.mode is Mode.ANALYSIS:
        figures["balancing_inertia"] = Figure("Inertia that balances", balancing, INERTIA)
        figures["balancing_swing"] = Figure("Swing that balances", balancing_swing, ANGLE)
    if tabled:
        figures["table_error"] = Figure("Table fit error", table_miss * inputs.swing, ANGLE)

    warnings = _wall_warnings(inputs, survey, groove, jam_phase)
    if abs(unloader / balancing - 1) > 0.02:
        warnings.append(
            f"The unloader is too {'heavy' if unloader > balancing else 'light'} for this "
            f"groove and leaves {100 * left / bare:.0f}% of the torque. An "
            + named("unloader_inertia")
            + f" of {INERTIA.show(balancing, digits=4)} balances it."
        )
    elif left > 0.03 * bare:
        warnings.append(
            f"The torque is so sensitive to this groove's shape that {100 * left / bare:.0f}% of "
            "it is left. A longer arm or a smaller roller helps."
        )
    if inputs.mode is Mode.SYNTHESIS:
        inertias = Size("the unloader's inertia", unloader), Size("the load's inertia", load)
        warnings += out_of_scale(
            *inertias, 50, Message("A larger {unloader_swing} needs less."), INERTIA
        )
    if steepest > _STEEP:
        warnings.append(
            Message(
                "The pressure angle is {} even in the middle half of the swing. A larger "
                "{cam_radius} or a smaller {unloader_swing} eases it.",
                ANGLE.show(steepest, digits=3),
            )
        )
    if blank.strikes_follower_shaft(mechanism):
        warnings.append(
            "The cam sweeps across the follower's axis, so that shaft must hang from a bearing "
            "above. A longer arm moves it clear."
        )
    radii = np.abs(mechanism.follower.roller(motion.follower))
    return Design(
        figures=figures,
        scene=scene,
        plots=(
            *torque_plots(scene, found, inputs.speed),
            *motion_plots(scene, motion, mechanism.middle, (load, unloader)),
            *groove_plots(scene, motion, radii, pressure, jamming, found),
        ),
        warnings=tuple(warnings),
        chosen={"centre_distance": mechanism.follower.centre_distance},
        tables={"groove": _groove_table(survey, roller)},
    )
