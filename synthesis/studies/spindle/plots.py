"""The spindle's plots and tables."""

import numpy as np
from scipy.interpolate import make_interp_spline

from geometry.base.arrays import Floats, Points
from geometry.base.units import ANGLE, FINE_LENGTH, FREQUENCY, LENGTH, NUMBER
from geometry.scene import colours
from geometry.scene.scene import Column
from synthesis.core.design import Axis, Curve, Plot
from synthesis.studies.beam import Structure
from synthesis.studies.frequency_response import HERTZ, bode_plots, compliance_plots, size_and_phase
from synthesis.studies.quantities import COMPLIANCE
from synthesis.studies.spindle.inputs import RADIAL, SpindleInputs
from synthesis.studies.spindle.layout import FRAME, HOUSING, NOSE, SPINDLE, TOOL, Layout, lay_out
from synthesis.studies.spindle.response import SENSOR, TIP, Response

COLOURS = {SPINDLE: colours.BLUE, TOOL: colours.ORANGE, HOUSING: colours.TEAL, FRAME: colours.SLATE}
_ALONG = Axis("From the nose", LENGTH)


def _curve(label: str, x: Floats, y: Floats, *, dashed: bool = False) -> Curve:
    return Curve(label, x, y, False, dashed, COLOURS.get(label))


def _lines(structure: Structure, coordinates: Floats) -> dict[str, tuple[Floats, Floats]]:
    places = {k: np.linspace(b.edges[0], b.edges[-1], 61) for k, b in structure.beams.items()}
    return {k: (x, structure.along(k, x) @ coordinates) for k, x in places.items()}


def mode_lines(layout: Layout, count: int) -> dict[str, tuple[Floats, Floats]]:
    """Each beam's x, and a column for each mode, whose largest motion is 1."""
    whole = layout.whole
    lines = _lines(whole, np.transpose([whole.mode(index) for index in range(count)]))
    every = np.vstack([y for _, y in lines.values()])
    largest = every[np.abs(every).argmax(axis=0), np.arange(count)]
    return {name: (x, y / largest) for name, (x, y) in lines.items()}


def mode_plots(layout: Layout, lines: dict[str, tuple[Floats, Floats]], shown: int) -> list[Plot]:
    """Three neighbouring modes, of which one is that `shown`."""
    count = lines[SPINDLE][1].shape[1]
    first = max(min(shown + 1, count) - 3, 0)

    def curves(mode: int) -> tuple[Curve, ...]:
        keyed = mode == first and len(lines) > 1  # one key serves a group
        return tuple(
            Curve(name if keyed else "", x, y[:, mode], False, colour=COLOURS[name])
            for name, (x, y) in reversed(lines.items())
        )

    return [
        Plot(
            "Modes",
            f"Mode {n + 1}, {FREQUENCY.show(omega / (2 * np.pi), digits=4)}",
            _ALONG,
            Axis("Shape"),
            curves(n),
        )
        for n, omega in enumerate(layout.whole.frequencies[first:count][:3], first)
    ]


def stiffness_plots(inputs: SpindleInputs, layout: Layout) -> list[Plot]:
    held, name = layout.held, "span" if layout.sensor else "clear_span"
    lines = _lines(held, held.deflected(layout.tip))
    bent = [_curve(k if layout.sensor else "Oil films", *line) for k, line in lines.items()]
    if not layout.sensor:
        points = layout.on_point_springs()
        line = _lines(points, points.deflected(NOSE))[SPINDLE]
        bent.append(_curve("Point springs", *line, dashed=True))
    span = getattr(inputs, name)
    spans = np.geomspace(max(span / 8, 0.02), min(2 * span, 2.0), 7)
    others = [lay_out(inputs.model_copy(update={name: s})).held.stiffness_at(NOSE) for s in spans]
    finer = np.geomspace(spans[0], spans[-1], 49)
    smooth = make_interp_spline(np.log(spans), np.log(others), 5)(np.log(finer))
    along, by_span = Axis(inputs.fields()[name].label, LENGTH), _curve("", finer, np.exp(smooth))
    return [
        Plot("Stiffness", "Under a tip force", _ALONG, Axis("Deflection", COMPLIANCE), tuple(bent)),
        Plot("Stiffness", "Nose stiffness", along, Axis("Stiffness", RADIAL), (by_span,), span),
    ]


def response_plots(response: Response, frequency: float) -> list[Plot]:
    hertz = response.hertz
    marked = frequency if hertz[0] <= frequency <= hertz[-1] else None
    plots = compliance_plots("Tip compliance", hertz, response.direct, marked)
    if len(response.sourced) > SENSOR:
        tip, sensor = response.sourced[[TIP, SENSOR]]
        both = _curve(TOOL, hertz, np.abs(tip)), _curve(HOUSING, hertz, np.abs(sensor))
        size, ratio = Axis("Size", COMPLIANCE, log=True), Axis("Ratio", log=True)
        plots.append(Plot("Reading", "Per force at source", HERTZ, size, both, marked))
        plots += bode_plots("Reading", "Tip over housing", hertz, tip / sensor, ratio, marked)
    return plots


def spectrum_table(hertz: Floats, housing: Floats, ratio: Points) -> tuple[Column, ...]:
    return (
        Column("frequency", FREQUENCY, hertz),
        Column("housing", FINE_LENGTH, housing),
        Column("tool", FINE_LENGTH, housing * np.abs(ratio)),
        Column("tool to housing", FINE_LENGTH, housing * np.abs(ratio - 1)),
        Column("phase", ANGLE, np.angle(ratio)),
    )


def spectrum_plots(table: tuple[Column, ...]) -> list[Plot]:
    hertz, *amplitudes = (column.values for column in table[:4])
    axes = Axis("Frequency", FREQUENCY), Axis("Amplitude", FINE_LENGTH)
    few = len(hertz) < 40  # single lines, with nothing known between them
    return [
        Plot("At tool", title, *axes, (Curve("", hertz, y, False, dots=few),))
        for title, y in zip(("Housing", "Tool", "Tool to housing"), amplitudes, strict=True)
    ]


def response_table(response: Response) -> tuple[Column, ...]:
    runs = [("tip", COMPLIANCE, response.direct)]
    if len(response.sourced) > SENSOR:
        tip, sensor = response.sourced[[TIP, SENSOR]]
        runs += [("tool", COMPLIANCE, tip), ("housing", COMPLIANCE, sensor)]
        runs.append(("ratio", NUMBER, tip / sensor))
    columns = [Column("frequency", FREQUENCY, response.hertz)]
    for name, quantity, values in runs:
        columns += size_and_phase(name, quantity, values, f"{name} phase")
    return tuple(columns)


def mode_table(lines: dict[str, tuple[Floats, Floats]]) -> tuple[Column, ...]:
    return tuple(
        column
        for name, (x, shapes) in lines.items()
        for column in (
            Column(f"{name.lower()} x", LENGTH, x),
            *(Column(f"{name.lower()} mode {n}", NUMBER, y) for n, y in enumerate(shapes.T, 1)),
        )
    )
