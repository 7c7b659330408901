"""No two solids of a linkage share any volume, by OpenCascade, at 12 frames of the cycle."""

import math
from dataclasses import replace

import numpy as np
import pytest

import linkwright
from app.project.examples import EXAMPLES
from geometry.scene.parts import Part
from geometry.shapes.poses import planar_poses
from geometry.shapes.profiles import Region, circle, rectangle
from geometry.shapes.solids import Extrusion
from synthesis.core.registry import TOOLS
from tests.step_reader import overlaps, read_step

LINKAGE_TOOLS = [
    "recuperator",
    *(name for name, tool in TOOLS.items() if ".linkages." in tool.module),
]


def common_volumes(design, folder):
    linkwright.export(design, folder / "a.step")
    frames = [n * design.scene.frames // 12 for n in range(12)]
    return overlaps(design.scene, read_step(folder / "a.step")[1], frames)


@pytest.mark.slow
@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_has_no_common_volume(name, tmp_path):
    assert common_volumes(linkwright.load(EXAMPLES[name].file), tmp_path) == {}


@pytest.mark.slow
@pytest.mark.parametrize("design", LINKAGE_TOOLS, indirect=True)
def test_a_tools_default_has_no_common_volume(design, tmp_path):
    assert common_volumes(design, tmp_path) == {}


def test_every_tool_with_a_linkage_is_among_those(design):
    assert design.linkage is None or design.tool in LINKAGE_TOOLS


def test_an_arm_that_sweeps_through_a_post_is_caught_in_that_frame_alone(tmp_path):
    design = linkwright.solve("evans")
    turns = planar_poses(np.exp(1j * np.radians(np.arange(360))), 0)
    arm = Extrusion(Region(rectangle(-0.005j, 0.1 + 0.005j)), 0, 0.004)
    post = Extrusion(Region(circle(0.08j, 0.002)), 0.003, 0.02)
    parts = (Part("arm", arm, "#ff0000", turns), Part("post", post, "#00ff00"))
    found = common_volumes(replace(design, scene=replace(design.scene, parts=parts)), tmp_path)
    assert found == {("arm", "post", 90): pytest.approx(math.pi * 2**2 * 1)}
