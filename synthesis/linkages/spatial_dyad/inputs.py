"""The spatial dyad's inputs."""

from dataclasses import replace
from enum import StrEnum
from typing import Annotated

import numpy as np

from geometry.base.fields import Choice, Number, Numbers
from geometry.base.units import LENGTH, NUMBER
from geometry.formats.read.poses import POSE_COLUMNS
from synthesis.core.inputs import CANDIDATE, CYCLE_TIME, Inputs, length
from synthesis.core.table_fields import Poses, Rows
from synthesis.linkages.spatial_dyad.task import FARTHEST

_DEFAULT_POSES = np.array(
    [[0, 0, 0, 0, 0, 0], [40, 30, 30, 5, -20, 0], [100, 40, 10, -35, -40, 20]]
)
_TO_SI = [quantity.metric.size for quantity in POSE_COLUMNS.values()]
_Vector = tuple[float, ...]


class Mode(StrEnum):
    SYNTHESIS = "synthesis"
    ANALYSIS = "analysis"


class Effort(StrEnum):
    QUICK = "quick"
    THOROUGH = "thorough"


class Travel(StrEnum):
    FIRST_TO_LAST = "first-to-last"
    FULL_TURN = "full-turn"


def _point(label: str, help: str, section: str = "") -> Numbers:
    return Numbers(label, help, LENGTH, -FARTHEST, FARTHEST, 3, when=Mode.ANALYSIS, section=section)


def _direction(label: str) -> Numbers:
    return Numbers(
        label, "Along that axis, of any length.", NUMBER, -1e3, 1e3, 3, when=Mode.ANALYSIS
    )


class SpatialDyadInputs(Inputs):
    mode: Annotated[
        Mode,
        Choice(
            "Mode",
            "Synthesis finds the hinge axes. Analysis finds how well given axes meet the poses.",
            Mode,
        ),
    ] = Mode.SYNTHESIS
    poses: Annotated[
        Rows,
        Poses(
            "Poses",
            "The body's poses in order. x, y, z place its origin. rx, ry, rz are the axis of its "
            "turn times the angle, so 0, 0, 30 is 30 degrees about z.",
            least_rows=3,
            section="Task",
        ),
    ] = tuple(map(tuple, (_DEFAULT_POSES * _TO_SI).tolist()))
    body_size: Annotated[
        float | None,
        length(
            "Body size",
            "Angle errors are weighed as arcs of this radius, so a larger body favours angles. "
            "Auto is twice the RMS distance of the poses from their centre.",
            auto=True,
        ),
    ] = None
    max_distance: Annotated[
        float | None,
        Number(
            "Axis distance limit",
            "How far the search lets the fixed axis lie from the poses' centre, and the moving "
            "axis from the body's origin. Auto is 10 times the size of the task.",
            LENGTH,
            1e-4,
            FARTHEST,
            auto=True,
            when=Mode.SYNTHESIS,
        ),
    ] = None
    candidate: Annotated[int, CANDIDATE] = 1
    fixed_point: Annotated[
        _Vector, _point("Fixed point", "Any point of the fixed axis.", "Hinge axes")
    ] = (0.002, 0.047, -0.037)
    fixed_direction: Annotated[_Vector, _direction("Fixed direction")] = (-0.3, 0.6, 0.75)
    moving_point: Annotated[
        _Vector, _point("Moving point", "Any point of the moving axis, in the body's frame.")
    ] = (-0.015, -0.005, -0.023)
    moving_direction: Annotated[_Vector, _direction("Moving direction")] = (-0.4, 0.9, 0.0)
    plate: Annotated[
        _Vector | None,
        Numbers(
            "Plate",
            "The size in x and y of a plate round the body's origin, such as a lid, which the "
            "links must clear. Auto is none.",
            LENGTH,
            1e-4,
            FARTHEST,
            2,
            auto=True,
            section="Model",
        ),
    ] = None
    pin_diameter: Annotated[
        float | None,
        length("Pin diameter", "It sizes the lugs and rods too. Auto suits the links.", auto=True),
    ] = None
    hub_layout: Annotated[
        Effort,
        Choice(
            "Hub layout",
            "How hard to look for hub offsets that keep the parts clear. Thorough takes a second.",
            Effort,
        ),
    ] = Effort.QUICK
    travel: Annotated[
        Travel,
        Choice(
            "Travel",
            "How far a Bennett linkage runs, and so where its parts must be clear: from the first "
            "pose to the last, or on round a full turn.",
            Travel,
            section="Motion",
        ),
    ] = Travel.FIRST_TO_LAST
    cycle_time: Annotated[float, replace(CYCLE_TIME, section="")] = 8.0
