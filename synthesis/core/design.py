"""What every tool gives back: figures, plots, warnings and a scene."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from geometry.base.arrays import Floats, Points
from geometry.base.units import NUMBER, TIME, Quantity
from geometry.mechanism.linkage import Linkage
from geometry.mechanism.skeleton import Fault
from geometry.scene.scene import Column, Scene
from synthesis.core.inputs import Inputs


@dataclass(frozen=True)
class Figure:
    """A named result. `value` is in SI."""

    label: str
    value: float
    quantity: Quantity = NUMBER
    of: str = ""
    """Which of several like items it belongs to, where its key only numbers them."""

    def to(self, unit: str) -> float:
        """The value in another unit, such as "mm" or "rpm"."""
        return float(self.value / self.quantity.size_of(unit))


@dataclass(frozen=True)
class Axis:
    label: str
    quantity: Quantity = NUMBER
    log: bool = False


TIME_AXIS = Axis("Time", TIME)


@dataclass(frozen=True, eq=False)
class Curve:
    """SI samples. A `timed` curve has one for each frame, and the time cursor rides on it."""

    label: str
    x: Floats
    y: Floats
    timed: bool = True
    dashed: bool = False
    colour: str | None = None
    dots: bool = False
    """Whether to mark the samples and not join them."""


@dataclass(frozen=True, eq=False)
class Contours:
    """A value over a grid, with a row for each y. A masked value is left blank."""

    x: Floats
    y: Floats
    values: Floats
    axis: Axis


@dataclass(frozen=True, eq=False)
class Plot:
    """Up to three plots of one `group` are shown side by side."""

    group: str
    title: str
    x: Axis
    y: Axis
    curves: tuple[Curve, ...]
    marked_x: float | None = None
    """Where this design stands on a plot of alternatives."""
    contours: Contours | None = None
    to_scale: bool = False
    """Whether a length is drawn as long across as up, so that a shape is true."""


def time_plot(group: str, title: str, y: Axis, scene: Scene, curves: Mapping[str, Floats]) -> Plot:
    """Named values, one for each frame, against time."""
    lines = tuple(Curve(label, scene.times, values) for label, values in curves.items())
    return Plot(group, title, TIME_AXIS, y, lines)


@dataclass(frozen=True, eq=False)
class Candidate:
    """One of a search's answers. The tool's `candidate` input says which the Design shows."""

    figures: Mapping[str, Figure]
    linkage: Linkage | None = None
    details: Mapping[str, object] = field(default_factory=dict)
    """Further keys for its JSON object, with coordinates in mm."""
    trace: Points | None = None
    """What its linkage draws, for a thumbnail."""
    target: Points | None = None
    """What it should draw, likewise."""


@dataclass(frozen=True, eq=False)
class Design:
    figures: Mapping[str, Figure]
    scene: Scene
    plots: tuple[Plot, ...] = ()
    warnings: tuple[str, ...] = ()
    linkage: Linkage | None = None
    """A planar mechanism, as it stands in the first frame."""
    chosen: Mapping[str, float] = field(default_factory=dict)
    """The SI values taken for inputs that may be auto. They are shown only for those that are."""
    candidates: tuple[Candidate, ...] = ()
    """Best first."""
    details: Mapping[str, object] = field(default_factory=dict)
    """Further keys for the JSON object, with coordinates in mm."""
    tables: Mapping[str, tuple[Column, ...]] = field(default_factory=dict)
    """What can go to CSV besides the motion, by name."""
    settled: Mapping[str, object] = field(default_factory=dict)
    """Inputs that take these values from now on, such as a search's answers."""
    fault: Fault | None = None
    """Why a drawn linkage does not move. It is a Design all the same, so that it can be edited."""

    # Tool.solve fills these in.
    tool: str = ""
    name: str = ""
    inputs: Inputs = field(default_factory=Inputs)
    sources: tuple[Path, ...] = ()
    """The files from which its inputs were read. An export must not destroy them."""

    def working(self) -> "Design":
        """This design, or its fault as an error."""
        if self.fault:
            raise self.fault
        return self

    @property
    def is_finite(self) -> bool:
        numbers = [[figure.value for figure in self.figures.values()], self.scene.duration]
        numbers += [part.poses for part in self.scene.parts]
        numbers += [axis for plot in self.plots for c in plot.curves for axis in (c.x, c.y)]
        return all(np.isfinite(np.asarray(values)).all() for values in numbers)

    def __repr__(self) -> str:
        figures = (f"{name}={f.quantity.show(f.value)}" for name, f in self.figures.items())
        return f"<Design {self.tool}: {', '.join(figures)}>"
