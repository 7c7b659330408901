"""The frequencies and logarithmic decrements in a measured ring-down, with standard errors."""

import math

import numpy as np

from geometry.base.errors import NoSolutionError
from geometry.base.messages import Message, named
from geometry.base.numbers import plain
from geometry.base.text import listed
from geometry.base.units import DAMPING, FREQUENCY, NUMBER, STIFFNESS, TIME
from geometry.formats.read.sheet import SIGNAL
from geometry.scene.scene import Column
from synthesis.core.design import Design, Figure
from synthesis.studies.ring_down.checks import Windows, autoregressions, windows
from synthesis.studies.ring_down.decay import Decay, find_decay
from synthesis.studies.ring_down.inputs import RingDownInputs
from synthesis.studies.ring_down.modes import Mode
from synthesis.studies.ring_down.plots import order_plots, record_plots, window_plots
from synthesis.studies.ring_down.samples import Samples, as_columns, even_samples, seconds
from synthesis.studies.ring_down.scene import ring_scene

_OF_A_MODE = {
    "frequency": ("Frequency", FREQUENCY),
    "frequency_error": ("Frequency std. error", FREQUENCY),
    "decrement": ("Decrement", NUMBER),
    "decrement_error": ("Decrement std. error", NUMBER),
    "damping_ratio": ("Damping ratio", NUMBER),
    "amplitude": ("Amplitude", NUMBER),
}


def design(inputs: RingDownInputs) -> Design:
    times, signal = as_columns(inputs.record)
    samples = even_samples(times, signal, inputs.start, inputs.end)
    decay = find_decay(samples, inputs.stretch)
    in_band = _in_band(decay.modes, inputs)
    modes = in_band[: inputs.max_modes]
    main = modes[0]
    by_amplitude = windows(decay, main)
    by_order = autoregressions(decay, modes, inputs.max_order)
    figures = _figures(decay, modes, inputs.modal_mass)
    return Design(
        figures,
        ring_scene(times, signal, decay, main),
        (
            *record_plots(decay, modes),
            *window_plots(by_amplitude, main),
            *order_plots(by_order, main),
        ),
        (*decay.warnings, *_doubts(samples, decay, in_band, len(modes), by_amplitude)),
        chosen={name: figures[f"fit_{name}"].value for name in ("start", "end")},
        tables=_tables(decay, modes, by_amplitude),
    )


def _hertz(modes: tuple[Mode, ...]) -> str:
    return ", ".join(FREQUENCY.show(mode.frequency, digits=4) for mode in modes)


def _in_band(modes: tuple[Mode, ...], inputs: RingDownInputs) -> tuple[Mode, ...]:
    low, high = inputs.min_frequency or 0.0, inputs.max_frequency or math.inf
    if kept := tuple(mode for mode in modes if low <= mode.frequency <= high):
        return kept
    frequency = modes[0].frequency
    cures = {}
    if low > frequency:
        cures["min_frequency"] = FREQUENCY.at_most(0.9 * frequency)
    if high < frequency:
        cures["max_frequency"] = FREQUENCY.at_least(1.1 * frequency)
    changes = listed(named(name) + f" to {value}" for name, value in cures.items())
    rings = f"No mode lies in the band: the record rings at {_hertz(modes)}."
    raise NoSolutionError(Message("{} Set {}.", rings, changes), *cures)


def _figures(decay: Decay, modes: tuple[Mode, ...], mass: float | None) -> dict[str, Figure]:
    main, samples = modes[0], decay.samples
    figures = {
        name: Figure(label, float(getattr(main, name)), quantity)
        for name, (label, quantity) in _OF_A_MODE.items()
    }
    figures |= {
        "quality_factor": Figure("Quality factor", 0.5 / main.damping_ratio),
        "natural_frequency": Figure("Undamped frequency", main.natural_frequency, FREQUENCY),
        "half_life": Figure("Time to half amplitude", math.log(2) / main.decay_rate, TIME),
    }
    if mass is not None:
        stiffness = mass * (math.tau * main.natural_frequency) ** 2
        figures["stiffness"] = Figure("Equivalent spring", stiffness, STIFFNESS)
        figures["damping"] = Figure("Equivalent damper", 2 * mass * main.decay_rate, DAMPING)
    for n, mode in enumerate(modes[1:], 2):
        for name, (label, quantity) in _OF_A_MODE.items():
            value = float(getattr(mode, name))
            figures[f"{name}_{n}"] = Figure(f"Mode {n} {label.lower()}", value, quantity)
    return figures | {
        "modes_found": Figure("Modes found", len(decay.modes)),
        "offset": Figure("Offset", decay.fit.offset),
        "residual": Figure("Residual, rms", float(decay.residual.std())),
        "fit_start": Figure("Fitted from", samples.first, TIME),
        "fit_end": Figure("Fitted to", samples.time(decay.fit.count - 1), TIME),
        "sample_rate": Figure("Sample rate", 1 / samples.step, FREQUENCY),
    }


def _doubts(
    samples: Samples, decay: Decay, modes: tuple[Mode, ...], shown: int, by_amplitude: Windows
) -> list[str]:
    doubts = []
    if samples.rounding:
        doubts.append(
            f"The time stamps are rounded to {TIME.show(samples.rounding)}. The samples were "
            f"taken as evenly spaced, at {FREQUENCY.show(1 / samples.step)}."
        )
    if modes[shown:]:
        doubts.append(f"The record also rings at {_hertz(modes[shown:])}. Ask for more modes.")
    if fast := tuple(mode for mode in modes[:shown] if mode.frequency * samples.step > 0.25):
        doubts.append(
            f"There are fewer than 4 samples in a period at {_hertz(fast)}. Unless the record was "
            "filtered, that may be the alias of a higher frequency."
        )
    if trend := by_amplitude.trend():
        large, small = trend
        doubts.append(
            f"The decrement is {plain(large, 2)} at large swings and {plain(small, 2)} at small "
            f"ones, as from {'dry friction' if small > large else 'drag or slipping joints'} or "
            "two modes too close to part. The figure is an average."
        )
    elif modes[0].misfit > 0.05:
        doubts.append(
            f"The fit leaves much unexplained near {_hertz(modes[:1])}. The frequency may shift "
            "with amplitude, or something may still be shaking the part. Take the figures as rough."
        )
    strips = np.array_split(decay.residual, min(decay.fit.count // 12, 40))
    sizes = np.sqrt([np.mean(strip**2) for strip in strips])
    if sizes.max() > max(4 * float(np.median(sizes)), 0.05 * modes[0].amplitude):
        place = decay.samples.time(sum(map(len, strips[: sizes.argmax()])))
        doubts.append(
            f"The fit misses the record most from {seconds(place)}. Look at the residual, and "
            "set start or end to leave out any disturbance."
        )
    return doubts


def _tables(
    decay: Decay, modes: tuple[Mode, ...], by_amplitude: Windows
) -> dict[str, tuple[Column, ...]]:
    samples = decay.samples
    return {
        "modes": tuple(
            Column(
                name.replace("_", " "), quantity, np.array([getattr(mode, name) for mode in modes])
            )
            for name, (_, quantity) in _OF_A_MODE.items()
        ),
        "fit": (
            Column("time", TIME, samples.first + samples.step * np.arange(decay.fit.count)),
            Column("signal", SIGNAL, samples.signal),
            Column("fit", SIGNAL, samples.signal - decay.residual),
            Column("residual", SIGNAL, decay.residual),
        ),
        "windows": (
            Column("amplitude", SIGNAL, by_amplitude.amplitudes),
            Column("decrement", NUMBER, by_amplitude.decrements),
            Column("decrement error", NUMBER, by_amplitude.errors),
        ),
    }
