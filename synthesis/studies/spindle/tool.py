"""A spindle's stiffness, modes and response.

On rolling bearings after Danylchenko and Petryshyn, and on hydrostatic ones after Gustin,
Adzhemyan and Vardanyan (1974).
"""

import math
from dataclasses import dataclass, field

import numpy as np

from geometry.base.arrays import Floats
from geometry.base.errors import InputError, NoSolutionError
from geometry.base.messages import Message, named
from geometry.base.text import listed
from geometry.base.units import ANGLE, FINE_LENGTH, FREQUENCY, LENGTH, SHARE
from synthesis.core.design import Design, Figure
from synthesis.studies.magnification import magnification_figure
from synthesis.studies.quantities import COMPLIANCE
from synthesis.studies.spindle import plots
from synthesis.studies.spindle.inputs import (
    HIGHEST,
    MODES,
    RADIAL,
    ShaftMass,
    Show,
    SpindleInputs,
)
from synthesis.studies.spindle.layout import NOSE, Layout, check_fit, lay_out
from synthesis.studies.spindle.response import SENSOR, SOURCE, TIP, Response, measured
from synthesis.studies.spindle.scene import Motion, spindle_scene

_TRUSTED_MODES = 15
_MODE_SIZE = 1e-6
"""A mode has no size of its own, so its largest motion is taken as this."""


@dataclass
class _Findings:
    figures: dict[str, Figure] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def _mode_count(inputs: SpindleInputs, layout: Layout) -> int:
    lumped = inputs.uses("mass_model") and inputs.mass_model is ShaftMass.LUMPED
    count = min(3 if lumped else MODES, len(layout.whole.frequencies))
    if inputs.show is Show.MODE and inputs.mode_number > count:
        raise InputError.of(
            "mode_number",
            Message(
                "this spindle has {} modes. Make {mode_number} at most {}, or {mass_model} "
                "distributed.",
                count,
                count,
            ),
        )
    return count


def _common(layout: Layout, response: Response, count: int, frequency: float) -> dict[str, Figure]:
    whole, (peak_at, peak) = layout.whole, response.extreme(real=False)
    here = complex(response.at(frequency)[TIP, 0])
    return {
        "nose_stiffness": Figure("Nose stiffness", layout.held.stiffness_at(NOSE), RADIAL),
        **{
            f"frequency_{n}": Figure(f"Natural frequency {n}", float(omega / math.tau), FREQUENCY)
            for n, omega in enumerate(whole.frequencies[:count], 1)
        },
        "damping_ratio": Figure("Damping ratio, mode 1", float(whole.damping_ratios[0])),
        "peak_compliance": Figure("Peak compliance", peak, COMPLIANCE),
        "peak_frequency": Figure("Frequency at the peak", peak_at, FREQUENCY),
        "compliance": Figure("Compliance at frequency", abs(here), COMPLIANCE),
        "phase": Figure("Phase at frequency", float(np.angle(here)), ANGLE),
    }


def _on_oil(inputs: SpindleInputs, layout: Layout, response: Response, found: _Findings) -> None:
    points, figures = layout.on_point_springs(), found.figures
    stiffness, first = points.stiffness_at(NOSE), float(points.frequencies[0] / math.tau)
    amplitude = inputs.force * figures["compliance"].value
    figures |= {
        "tip_amplitude": Figure("Nose amplitude", amplitude, FINE_LENGTH),
        "point_stiffness": Figure("Stiffness on points", stiffness, RADIAL),
        "point_frequency": Figure("Frequency 1 on points", first, FREQUENCY),
        "clamping_gain": Figure(
            "Gain from clamping", figures["nose_stiffness"].value / stiffness - 1, SHARE
        ),
    }
    hertz, least = response.extreme(real=True)
    if least < 0 and hertz < response.hertz[-1]:
        width = -1 / (2 * inputs.cutting_coefficient * least)
        figures["floor_width"] = Figure("Chatter-free width", width, LENGTH)
        figures["floor_frequency"] = Figure("Chatter frequency", hertz, FREQUENCY)
    else:
        found.warnings.append(
            "The response plotted ends before the frequency of chatter, so no width of cut is "
            "given. Raise the highest frequency to find it."
        )


def _doubt(response: Response, hertz: Floats) -> list[str]:
    unsteady = response.unsteady(hertz)
    listed = ", ".join(FREQUENCY.show(each, digits=4) for each in unsteady)
    warning = (
        f"At {listed} the housing or the tool is near an antiresonance, so the converted reading "
        "is unreliable: a shift of 2% in frequency changes it by more than a quarter."
    )
    return [warning] if listed else []


def _reading(inputs: SpindleInputs, layout: Layout, response: Response, found: _Findings) -> None:
    ratio, reading = complex(response.ratio(inputs.frequency)[0]), inputs.sensor_amplitude
    held, whole = (each.stiffness_at(layout.tip) for each in (layout.held, layout.whole))
    found.figures |= {
        "tip_stiffness": Figure("Tip stiffness", held, RADIAL),
        "tip_ground_stiffness": Figure("Tip stiffness to ground", whole, RADIAL),
        "tip_ratio": Figure("Tip over housing", abs(ratio)),
        "tip_ratio_phase": Figure("Tip's phase to housing", float(np.angle(ratio)), ANGLE),
        "tip_amplitude": Figure("Tip amplitude", abs(ratio) * reading, FINE_LENGTH),
        "relative_amplitude": Figure("Tip against housing", abs(ratio - 1) * reading, FINE_LENGTH),
    }
    found.warnings += _doubt(response, np.array([inputs.frequency]))


def _spectrum(response: Response, hertz: Floats, tool: Floats, found: _Findings) -> None:
    strongest = np.argsort(-tool)[:3]
    found.figures |= {
        "spectrum_peak": Figure("Largest line at tool", float(tool.max()), FINE_LENGTH),
        "spectrum_peak_frequency": Figure("Largest line at", float(hertz[strongest[0]]), FREQUENCY),
        "spectrum_total": Figure("All lines at tool", float(np.linalg.norm(tool)), FINE_LENGTH),
    }
    found.warnings += _doubt(response, np.sort(hertz[strongest]))


def _cautions(layout: Layout, highest: float) -> list[str]:
    warnings = [
        f"The {name.lower()} ends before the start of {tube.left_out} of its sections, which "
        "had no effect."
        for name, tube in layout.tubes.items()
        if tube.left_out
    ]
    hertz = layout.whole.frequencies / math.tau
    for mode in np.flatnonzero((layout.whole.damping_ratios < 1e-4) & (hertz < highest))[:1]:
        warnings.append(
            f"Mode {mode + 1}, at {FREQUENCY.show(hertz[mode], digits=4)}, is all but undamped. "
            "The material's own damping is left out, so a real peak there would be lower."
        )
    beyond = hertz[_TRUSTED_MODES:]
    if len(beyond) and highest > beyond[0]:
        warnings.append(
            f"Above {FREQUENCY.at_most(beyond[0])} lie more modes than slender beams describe, so "
            "do not trust the response there."
        )
    return warnings


def _motion(inputs: SpindleInputs, layout: Layout, response: Response, index: int) -> Motion:
    if inputs.show is not Show.RESPONSE:
        hertz = float(layout.whole.frequencies[index] / math.tau)
        subject = f"Mode {index + 1} at {FREQUENCY.show(hertz, digits=4)}, taken as "
        subject += FINE_LENGTH.amount(_MODE_SIZE)
        return Motion(layout, layout.whole.mode(index).astype(complex), hertz, subject).sized(
            _MODE_SIZE
        )
    hertz, loaded, force = inputs.frequency, TIP, inputs.force
    if layout.sensor:
        loaded, force = SOURCE, inputs.sensor_amplitude / response.at(hertz, SOURCE)[SENSOR, 0]
    shaken = force * response.model.shaken(math.tau * hertz, loaded)
    return Motion(layout, shaken, hertz, f"Motion at {FREQUENCY.show(hertz, digits=4)}")


def _design(inputs: SpindleInputs, layout: Layout) -> Design:
    count, (hertz, amplitudes) = _mode_count(inputs, layout), measured(inputs)
    past_modes = float(np.clip(1.5 * layout.whole.frequencies[count - 1] / math.tau, 0.1, HIGHEST))
    top, lines = inputs.max_frequency or past_modes, np.append(hertz, inputs.frequency)
    response, shapes = Response.of(inputs, layout, top, lines), plots.mode_lines(layout, count)
    found = _Findings(
        _common(layout, response, count, inputs.frequency), _cautions(layout, max(top, lines.max()))
    )
    (_reading if layout.sensor else _on_oil)(inputs, layout, response, found)
    peak = math.tau * found.figures["peak_frequency"].value
    weakest = int(np.abs(layout.whole.frequencies - peak).argmin())
    shown = inputs.mode_number - 1 if inputs.show is Show.MODE else weakest
    drawn = plots.response_plots(response, inputs.frequency)
    drawn += plots.mode_plots(layout, shapes, shown) + plots.stiffness_plots(inputs, layout)
    tables = {"response": plots.response_table(response), "modes": plots.mode_table(shapes)}
    if len(hertz):
        table = tables["spectrum"] = plots.spectrum_table(hertz, amplitudes, response.ratio(hertz))
        _spectrum(response, hertz, table[2].values, found)
        drawn = plots.spectrum_plots(table) + drawn
    motion = _motion(inputs, layout, response, shown)
    return Design(
        found.figures | magnification_figure(motion.factor),
        spindle_scene(motion),
        tuple(drawn),
        tuple(dict.fromkeys(found.warnings)),
        chosen={"max_frequency": top},
        tables=tables,
    )


def design(inputs: SpindleInputs) -> Design:
    layout = lay_out(inputs)
    check_fit(inputs, layout)
    try:
        return _design(inputs, layout)
    except np.linalg.LinAlgError:
        names = ["sections", "tool_sections"] if layout.sensor else ["shaft_sections"]
        raise NoSolutionError.of(
            tuple(names),
            "the shaft is too slender beside its supports to work out. Make every diameter in "
            + Message("{} at least {}.", listed(map(named, names)), LENGTH.at_least(0.01)),
        ) from None
