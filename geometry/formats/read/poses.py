"""Spatial poses from a table, whose column names say how it gives their orientation."""

import numpy as np
from numpy.typing import NDArray

from geometry.base.errors import InputError
from geometry.base.units import ANGLE, LENGTH, NUMBER, UnitSystem
from geometry.formats.read.sheet import Sheet
from geometry.formats.read.source import Question

_POSITION = dict.fromkeys(("x", "y", "z"), LENGTH)
_VECTOR = dict.fromkeys(("rx", "ry", "rz"), ANGLE)
POSE_COLUMNS = _POSITION | _VECTOR

_ROLL_PITCH_YAW, _PROPER_EULER = ("roll", "pitch", "yaw"), ("phi", "theta", "psi")
_EULER: dict[tuple[str, ...], str] = {_ROLL_PITCH_YAW: "xyz", _PROPER_EULER: "ZXZ"}
"""In SciPy's spelling: lower case turns about fixed axes, upper case about the body's."""
_MATRIX = tuple(f"r{row}{column}" for row in "123" for column in "123")
_CONVENTIONS: dict[str, tuple[tuple[str, ...], str]] = {
    "vector": (tuple(_VECTOR), "a rotation vector"),
    "rpy": (_ROLL_PITCH_YAW, "roll, pitch and yaw"),
    "zxz": (_PROPER_EULER, "Euler angles about z, x and z"),
    "wxyz": (("qw", "qx", "qy", "qz"), "a quaternion, w first"),
    "xyzw": (("qx", "qy", "qz", "qw"), "a quaternion, w last"),
    "matrix": (_MATRIX, "a rotation matrix, row by row"),
}
"""The columns of each, in the order that a table with no header has them."""
_ROUNDING = 0.02
"""How far a quaternion or a matrix may be from a true rotation."""


def poses_from(sheet: Sheet, system: UnitSystem) -> NDArray[np.float64]:
    """Rows of x, y, z, rx, ry, rz in SI."""
    names = _convention(sheet)
    if names == tuple(_VECTOR):
        return sheet.values(POSE_COLUMNS, system)

    from scipy.spatial.transform import Rotation

    quantity = ANGLE if names in _EULER else NUMBER
    table, lines = sheet.numbered(_POSITION | dict.fromkeys(names, quantity), system)
    given = table[:, 3:]

    def check(errors: NDArray[np.float64], wanted: str) -> None:
        if len(wrong := np.flatnonzero(errors > _ROUNDING)):
            raise InputError(f"{sheet.name}, line {lines[wrong[0]]} is not {wanted}")

    check(np.abs(given).max(axis=1) / 1e9, "an orientation")
    if names in _EULER:
        rotations = Rotation.from_euler(_EULER[names], given)
    elif "qw" in names:
        check(np.abs(np.linalg.norm(given, axis=1) - 1), "a quaternion of length 1")
        rotations = Rotation.from_quat(given, scalar_first=names[0] == "qw")
    else:
        matrices = given.reshape(-1, 3, 3)
        skew = np.abs(matrices @ matrices.transpose(0, 2, 1) - np.eye(3)).max(axis=(1, 2))
        check(skew + (np.linalg.det(matrices) < 0), "a rotation matrix")
        rotations = Rotation.from_matrix(matrices)
    return np.hstack([table[:, :3], rotations.as_rotvec()])


def _convention(sheet: Sheet) -> tuple[str, ...]:
    present = {key: names for key, (names, _) in _CONVENTIONS.items() if sheet.has(names)}
    present.pop("xyzw", None)  # named columns may be in any order
    chosen = "orientation" in sheet.source.answers
    if len(present) == 1 and not chosen:
        return next(iter(present.values()))
    spare = len(sheet.layout.numeric) - len(_POSITION)
    if spare < 3 and not present:
        return tuple(_VECTOR)  # whose missing columns are then named
    fitting = [key for key, (names, _) in _CONVENTIONS.items() if len(names) <= spare]
    question = Question(
        "orientation",
        "Orientation",
        "gives the orientation twice"
        if len(present) > 1
        else "does not name its orientation as rx, ry, rz or roll, pitch, yaw or the like",
        {key: _CONVENTIONS[key][1] for key in (present if len(present) > 1 else fitting)},
        "vector" if not sheet.header and 3 in (spare, sheet.quantities - len(_POSITION)) else None,
    )
    if question.usual and not chosen:  # the columns that the input's help shows need no note
        sheet.source.asked[question.key] = question
        return tuple(_VECTOR)
    return _CONVENTIONS[sheet.source.ask(question)][0]
