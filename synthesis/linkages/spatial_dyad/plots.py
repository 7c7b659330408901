"""The spatial dyad's plots."""

import numpy as np

from geometry.base.arrays import Floats
from geometry.base.units import ANGLE, LENGTH
from geometry.scene.scene import Scene
from synthesis.core.design import Axis, Curve, Plot, time_plot
from synthesis.linkages.spatial_dyad.dyad import pose_errors
from synthesis.linkages.spatial_dyad.motion import Chain
from synthesis.linkages.spatial_dyad.task import Fit, Task


def plots(task: Task, fit: Fit, chain: Chain, scene: Scene, gaps: Floats) -> tuple[Plot, ...]:
    angle, hinges = Axis("Angle", ANGLE), dict(zip(chain.hinges, chain.angles.T, strict=True))
    if chain.closed:
        hinges = {"A0, B": hinges["A0"], "A, B0": hinges["A"]}
    origin = dict(zip("xyz", chain.body[:, :3, 3].T, strict=True))
    motion = (
        time_plot("Motion", "Hinge angles", angle, scene, hinges),
        time_plot("Motion", "Body's origin", Axis("Position", LENGTH), scene, origin),
        time_plot("Motion", "Gap between parts", Axis("Gap", LENGTH), scene, {"gap": gaps}),
    )
    partner = 3 if chain.closed else 1
    drive, other = chain.angles[:, 0], chain.angles[:, partner]
    met = chain.angles[chain.stops]
    curves = (
        Curve("motion", drive, other),
        Curve("poses", met[:, 0], met[:, partner], False, dots=True),
    )
    name = list(chain.hinges)[partner]
    law = Plot("Fit", f"{name} against A0", Axis("A0", ANGLE), Axis(name, ANGLE), curves)

    kinds = (("Position", Axis("Distance", LENGTH)), ("Angle", angle))
    if chain.closed:
        labels = [str(row + 1) for row in task.distinct]
        aways = pose_errors(chain.body, task.poses[task.distinct, None])
        nearness = (
            time_plot(
                "Fit", f"{axis.label} to pose", axis, scene, dict(zip(labels, away, strict=True))
            )
            for (_, axis), away in zip(kinds, aways, strict=True)
        )
        return (*motion, *nearness, law)
    rows = np.arange(1.0, len(task.poses) + 1)
    errors = (
        Plot(
            "Fit",
            f"{kind} error",
            Axis("Pose"),
            axis,
            (Curve("error", rows, values.round(12), False, dots=len(rows) < 40),),
        )
        for (kind, axis), values in zip(kinds, (fit.position_errors, fit.angle_errors), strict=True)
    )
    return (*motion, *errors, law)
