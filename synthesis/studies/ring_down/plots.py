"""The record beside its fit, and the checks on that fit."""

import math

import numpy as np
from scipy import fft

from geometry.base.arrays import Floats
from geometry.base.units import FREQUENCY
from geometry.scene import colours
from synthesis.core.curves import level, thinned
from synthesis.core.design import TIME_AXIS, Axis, Curve, Plot
from synthesis.studies.ring_down.checks import Orders, Windows
from synthesis.studies.ring_down.decay import Decay
from synthesis.studies.ring_down.modes import Mode


def envelope(decay: Decay, modes: tuple[Mode, ...]) -> tuple[Floats, Floats]:
    """Times, and the sum of the modes' amplitudes at them."""
    n = np.linspace(0, 1, 120) ** 2 * (decay.fit.count - 1)
    sizes = np.abs(decay.fit.terms(n)[:, [mode.term for mode in modes]]).sum(axis=1)
    return decay.samples.first + decay.samples.step * n, sizes


def _line(label: str, x: Floats, y: Floats, colour: str) -> Curve:
    return Curve(label, *thinned(x, y), timed=False, colour=colour)


def record_plots(decay: Decay, modes: tuple[Mode, ...]) -> tuple[Plot, ...]:
    samples, offset = decay.samples, decay.fit.offset
    times = samples.first + samples.step * np.arange(decay.fit.count)
    when, sizes = envelope(decay, decay.modes)
    whole = (
        _line("Record", times, samples.signal, colours.BLUE),
        _line("Envelope", when, offset + sizes, colours.ORANGE),
        _line("", when, offset - sizes, colours.ORANGE),
    )
    few = min(math.ceil(4 / (modes[0].frequency * samples.step)), len(times))
    fine = np.linspace(0, few - 1, 600)
    smooth = offset + decay.fit.terms(fine).real.sum(axis=1)
    shown = slice(0, few, few // 200 + 1)
    close = (
        Curve("Record", times[shown], samples.signal[shown], False, colour=colours.BLUE, dots=True),
        _line("Fit", samples.first + samples.step * fine, smooth, colours.ORANGE),
    )
    frequencies = fft.rfftfreq(size := fft.next_fast_len(len(times), real=True), samples.step)
    band = slice(1, int(np.searchsorted(frequencies, 4 * max(m.frequency for m in decay.modes))))
    spectra = []
    for label, values, colour in (
        ("Record", samples.signal - offset, colours.BLUE),
        ("Residual", decay.residual, colours.SLATE),
    ):
        heights = 2 * np.abs(fft.rfft(values, size)[band]) / len(times)
        least = 1e-9 * modes[0].amplitude
        spectra.append(_line(label, frequencies[band], heights.clip(least), colour))
    left = (_line("", times, decay.residual, colours.SLATE),)
    hertz, signal = Axis("Frequency", FREQUENCY), Axis("Signal")
    return (
        Plot("Signal", "Decay", TIME_AXIS, signal, whole),
        Plot("Signal", "First cycles", TIME_AXIS, signal, close),
        Plot("Signal", "Spectrum", hertz, Axis("Amplitude", log=True), tuple(spectra)),
        Plot("Fit", "Residual", TIME_AXIS, signal, left),
    )


def window_plots(found: Windows, mode: Mode) -> tuple[Plot, ...]:
    if len(found.amplitudes) < 2:
        return ()
    dots = Curve("Windows", found.amplitudes, found.decrements, timed=False, dots=True)
    curves = dots, level("Fit", found.amplitudes, mode.decrement, colours.ORANGE)
    return (Plot("Fit", "Decrement by amplitude", Axis("Amplitude"), Axis("Decrement"), curves),)


def order_plots(methods: dict[str, Orders], mode: Mode) -> tuple[Plot, ...]:
    variances, decrements = [], []
    for (name, each), colour in zip(methods.items(), (colours.BLUE, colours.TEAL), strict=True):
        orders = np.arange(2, 2 + len(each.variances), dtype=float)
        variances.append(
            _line(name, orders, each.variances.clip(1e-18 * mode.amplitude**2), colour)
        )
        near, _, values = each.nearest(mode)
        if len(near):
            decrements.append(_line(name, near, values, colour))
    poles = methods["Least squares"].poles
    at = np.repeat(orders, [len(each) for each in poles])
    dots = Curve("Poles", at, np.concatenate(poles).imag / math.tau, timed=False, dots=True)
    fitted = level("Fit", orders, mode.frequency, colours.ORANGE)
    order, hertz = Axis("Order"), Axis("Frequency", FREQUENCY)
    decrements.append(level("Fit", orders, mode.decrement, colours.ORANGE))
    return (
        Plot("Order", "Residual variance", order, Axis("Variance S2", log=True), tuple(variances)),
        Plot("Order", "Poles", order, hertz, (dots, fitted) if len(at) else (fitted,)),
        Plot("Order", "Decrement", order, Axis("Decrement"), tuple(decrements)),
    )
