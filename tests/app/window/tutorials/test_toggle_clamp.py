"""Follows docs/tutorials/toggle-clamp.md. The forces are those of its check by hand."""

import math

import pytest

import linkwright
from tests.app.window.tutorials.conftest import PAGES
from tests.drafter import Drafter


@pytest.mark.slow
def test_a_toggle_clamp_is_drawn_and_its_pad_force_read(user, shot):
    user.start("linkage")
    draw = Drafter(user)
    draw.use("plate", 0, 50j, -100, 0)
    draw.use(None, 50j, 60 + 60j, 200 + 100j, 50j)
    draw.use("bar", 60 + 60j, 120 + 50j)
    user.press("Esc")
    draw.use("ground", 0)
    draw.use("motor", 120 + 50j)
    draw.choose("Motion", "Rocking")
    draw.set("To", "171")
    assert user.design.warnings == ()
    shot("toggle-clamp-drawn")

    draw.use("load", 200 + 100j)
    draw.set("Force y", "-100")
    draw.use("pad", -100, -100 - 40j)
    assert user.figure("pad_force", "N") == pytest.approx(504, abs=0.5)
    user.type("gravity", "0")
    assert user.figure("pad_force", "N") == pytest.approx(500)
    assert user.design.warnings == ()
    saved = linkwright.solve("linkage", linkage=PAGES / "toggle-clamp.json", gravity=0)
    assert saved.linkage.joints == pytest.approx(draw.linkage.joints)
    assert saved.figures["pad_force"].value == pytest.approx(500)

    user.choose("arrows", "force")
    draw.use("select")
    tabs = user.workspace.plots.tabs
    user.click(tabs, tabs.tabRect(2).center())
    assert user.workspace.plots.canvas.plots[0].title == "Pad force"
    forces = {column.name: column.values[0] for column in user.design.tables["forces"]}
    assert math.hypot(forces["F on ground.Fx"], forces["F on ground.Fy"]) == pytest.approx(
        1014, abs=0.5
    )
    shot("toggle-clamp-forces")

    draw.use(None, 60 + 60j)
    draw.set("y", "55")
    assert user.figure("pad_force", "N") == pytest.approx(1000)
