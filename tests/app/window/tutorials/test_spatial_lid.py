import numpy as np
import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from scipy.spatial.transform import Rotation

from tests.app.window.tutorials.conftest import PAGES
from tests.step_reader import read_step


@pytest.mark.slow
def test_a_lid_is_guided_through_three_poses(user, shot, tmp_path):
    rows = np.loadtxt(PAGES / "spatial-lid.csv", int, delimiter=",", skiprows=1)
    user.start("spatial-dyad")
    user.type("plate", "160, 120")
    user.type("pin_diameter", "8")
    table = user.workspace.plots.tables["poses"]
    user.click(table.view.viewport(), table.view.visualRect(table.model.index(1, 0)).center())
    for key in "\t".join(map(str, rows[1:].ravel())) + "\r":
        QTest.keyClick(table.view.focusWidget(), key)
        QApplication.processEvents()
    user.wait()
    user.window.playback.scrub(user.design.scene.frames * 2 // 3)
    shot("spatial-lid-3d")
    user.window.playback.scrub(0)

    assert user.design.warnings == ()
    lengths = np.array([user.figure(name) for name in ("link_length", "frame")])
    angles = [user.figure(name, "deg") for name in ("twist", "frame_twist", "fixed_swing")]
    assert lengths == pytest.approx([110.36, 82.88], abs=0.005)
    assert angles == pytest.approx([73.095, 45.934, 69.226], abs=0.0005)
    assert lengths / np.sin(np.radians(angles[:2])) == pytest.approx([115.3] * 2, abs=0.05)
    user.click(tabs := user.workspace.views.tabs, tabs.tabRect(0).center())
    shot("spatial-lid-sketch")

    user.export(tmp_path / "lid.step", content="assembly")
    parts = read_step(tmp_path / "lid.step")[1]
    bores = {
        name: [(np.array(p), np.array(way)) for p, way, r in part.cylinders if abs(r - 4) < 1e-6]
        for name, part in parts.items()
    }

    def is_held(fixed, moving):
        """A link can join two bores if each point of one keeps its distance from the other's."""
        turns = Rotation.from_rotvec(rows[:, 3:], degrees=True)
        tracks = [turns.apply(moving[0] + k * moving[1]) + rows[:, :3] for k in (0, 50)]
        gaps = [
            np.linalg.norm(t - fixed[0] - k * fixed[1], axis=1) for t in tracks for k in (0, 50)
        ]
        return np.ptp(gaps, axis=1).max() < 1e-4

    for link in ("link A", "link B"):
        first, second = bores[link]
        assert is_held(first, second) or is_held(second, first)
