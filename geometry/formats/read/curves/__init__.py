"""Reads the curves of a DXF or SVG drawing, or the tracks of a table of points."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from geometry.base.errors import InputError
from geometry.base.text import full_stop
from geometry.base.units import LENGTH, UnitSystem
from geometry.formats.read.curves.curve import FARTHEST, ImportedCurve, Pieces
from geometry.formats.read.curves.kinds import Kind, kind_of
from geometry.formats.read.sheet import Sheet, read_tracks
from geometry.formats.read.source import Ambiguous, Question, Source, note_implausible_size

__all__ = ["ImportedCurve", "chosen_curve", "is_drawing", "read_curves"]

_XY = {"x": LENGTH, "y": LENGTH}


def is_drawing(source: Source) -> bool:
    return kind_of(source) is not None


def read_curves(source: Source, system: UnitSystem = UnitSystem.METRIC) -> list[ImportedCurve]:
    """At least one curve. `system` is for a table that states no unit."""
    source.refuse_if_empty()
    kind = kind_of(source)
    curves = _table_curves(source, system) if kind is None else _drawn_curves(source, kind)
    left, bottom, right, top = np.array([curve.bounds for curve in curves]).T
    note_implausible_size(source, float(np.max([right - left, top - bottom])))
    return curves


def _drawn_curves(source: Source, kind: Kind) -> list[ImportedCurve]:
    if kind == "dwg":
        raise InputError(f"{source.name} is a DWG drawing. Save it as DXF.")
    from geometry.formats.read.curves.chaining import chain

    pieces = Pieces(source)
    # A damaged file may overflow; chain() refuses whatever is not finite.
    with np.errstate(all="ignore"):
        if kind == "dxf":
            from geometry.formats.read.curves.dxf import read_dxf as read
        else:
            from geometry.formats.read.curves.svg import read_svg as read
        with _collector_paused():
            read(pieces)
        curves = chain(pieces)
    if not curves:
        only = f", only {pieces.omissions}" if pieces.left_out else ""
        raise InputError(f"{source.name} has no curves{only}. Draw lines, arcs or splines.")
    if pieces.left_out:
        source.note(f"Left out of {source.name}: {pieces.omissions}.")
    return curves


def chosen_curve(source: Source, system: UnitSystem = UnitSystem.METRIC) -> ImportedCurve:
    """The only curve, or the one that the user picks."""
    curves = read_curves(source, system)
    if len(curves) == 1 and "curve" not in source.answers:
        return curves[0]
    answers = {str(n): f"{n}: {curve.describe(system)}" for n, curve in enumerate(curves, 1)}
    reason = f"has {len(curves)} curves, which `linkwright inspect` lists"
    return curves[int(source.ask(Question("curve", "Curve", reason, answers))) - 1]


@contextmanager
def _collector_paused() -> Iterator[None]:
    """A parser makes millions of objects and no garbage, so looking for some only costs time."""
    running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if running:
            gc.enable()


def _table_curves(source: Source, system: UnitSystem) -> list[ImportedCurve]:
    """A track that cannot be read, such as a marker that was never seen, spoils no other."""
    curves, errors = [], []
    for track in read_tracks(source, _XY):
        try:
            curves.append(_table_curve(track, system))
        except Ambiguous:
            raise
        except InputError as error:
            errors.append(error)
    if not curves:
        raise errors[0]
    for each in errors:
        source.note("A track was left out. " + full_stop(str(each)))
    return curves


def _table_curve(sheet: Sheet, system: UnitSystem) -> ImportedCurve:
    rows = sheet.values(_XY, system)
    if len(rows) < 2:
        raise InputError(f"{sheet.name} has one point, and a curve needs two or more.")
    if not np.abs(rows).max() < FARTHEST:
        raise InputError(
            f"{sheet.name} has a point over {FARTHEST / 1000:,.0f} km from the origin."
        )
    points = rows[:, 0] + 1j * rows[:, 1]
    # A computed table repeats its first point only to rounding, as sin(2π) does sin(0).
    closed = len(points) > 3 and abs(points[-1] - points[0]) <= 1e-9 * np.ptp(rows, axis=0).max()
    return ImportedCurve(points[:-1] if closed else points, bool(closed), sheet.track)
