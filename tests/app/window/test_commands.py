"""Every action has a menu entry and a tooltip, and no key means two things."""

import re
from collections import Counter

import pytest
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QAbstractButton, QCheckBox, QMenu, QPushButton, QToolButton

import resources
from app.window.commands.actions import COMMANDS

USUAL = "new, open, import, save, export, report, quit, undo, redo, copy, paste, fit, play, help"
BUTTONS = {
    "Open a project…": "open",
    "Import a file…": "import",
    "Back to the project": "cancel",
    "Recover unsaved work…": "recover",
    "Follow a tutorial": "tutorials",
    "Read the manual": "manual",
    "Search again": "search",
    "Dismiss": "dismiss",
    "Stop": "stop",
    "Cancel": "stop",
    "Add row": "table add",
    "Remove": "table remove",
    "Paste": "table paste",
    "Load…": "table load",
}
"""The command that does the same as each button that is not one itself."""


def menus(window):
    return [menu for menu in window.findChildren(QMenu) if menu.title()]


def twice(items):
    return [item for item, count in Counter(items).items() if count > 1]


def test_every_action_is_in_a_menu_with_a_tooltip_and_does_something(user):
    window = user.window
    entries = [a for menu in menus(window) for a in menu.actions() if not a.isSeparator()]
    named = [a for a in window.findChildren(QAction) if a.text() and a.isVisible() and not a.menu()]
    assert len(named) > 80 and [a.text() for a in named if a not in entries] == []
    # Qt gives an action with no tooltip its own text for one.
    assert [a.text() for a in entries if a.toolTip() == QAction(a.text()).toolTip()] == []
    signals = ("2triggered(bool)", "2triggered()", "2toggled(bool)")
    idle = [k for k, a in window.commands.items() if not any(map(a.receivers, signals))]
    assert set(idle) <= {"snap"}  # which is only read


def test_no_shortcut_or_menu_letter_is_ambiguous(user):
    window = user.window

    def letters(owner):
        texts = (action.text().upper() for action in owner.actions())
        return [f"Alt+{letter}" for text in texts for letter in re.findall(r"&(\w)", text)]

    keys = [key.toString() for a in window.findChildren(QAction) for key in a.shortcuts()]
    assert "" not in keys and twice([*keys, *letters(window.menuBar())]) == []
    assert [(m.title(), twice(letters(m))) for m in menus(window) if twice(letters(m))] == []
    assert [key for key in USUAL.split(", ") if window.commands[key].shortcut().isEmpty()] == []


def test_the_manual_lists_every_shortcut():
    pages = [resources.MANUAL / name for name in ("window.md", "tools/linkage.md")]
    listed = set(re.split(r"[\s,|]+", " ".join(page.read_text("utf-8") for page in pages)))
    keys = {command.shortcuts.split(";")[0] for command in COMMANDS.values() if command.shortcuts}
    assert keys - listed == set()


@pytest.mark.parametrize("tool", ["linkage", "motion"])
def test_every_button_has_a_tooltip_and_a_command(user, tool):
    user.start(tool)
    page, form = user.window.start_page, user.form
    buttons = user.window.findChildren(QPushButton) + user.window.findChildren(QToolButton)
    ours = [b for b in buttons if (b.text() or b.toolTip()) and not isinstance(b, QCheckBox)]
    assert len(ours) > 80 and [b.text() for b in ours if not b.toolTip()] == []

    def is_command(button: QAbstractButton):
        if isinstance(button, QToolButton) and button.defaultAction():
            return button.defaultAction() in user.window.commands.values()
        return BUTTONS.get(button.text()) in user.window.commands

    # A card is a choice of the Add design command, and the form's buttons are values.
    cards = {*page.cards.values(), *page.examples.values()}
    actions = [b for b in ours if b not in cards and not form.isAncestorOf(b)]
    assert [b.text() for b in actions if not is_command(b)] == []


def test_keys_zoom_and_set_the_speed(user):
    user.start("evans")
    fitted = user.sketch.viewport
    user.press("Ctrl++")
    assert user.sketch.viewport.dot < 0.8 * fitted.dot
    assert user.sketch.viewport.centre == pytest.approx(fitted.centre)
    user.press("Ctrl+-")
    assert user.sketch.viewport.dot == pytest.approx(fitted.dot)
    user.press("]")
    assert user.window.playback.speed == 2
    assert not any(user.window.commands[key].isEnabled() for key in ("search", "stop", "table add"))


def test_the_table_menu_works_the_table_that_is_shown(user):
    user.start("spatial-dyad")
    rows = len(user.design.inputs.poses)
    user.window.commands["table add"].trigger()
    user.wait()
    assert len(user.workspace.plots.shown_table.model.rows) == rows + 1
    tabs = user.workspace.plots.tabs
    user.click(tabs, tabs.tabRect(tabs.count() - 1).center())
    assert not user.window.commands["table add"].isEnabled()


def test_the_stop_key_ends_a_slow_solve(user, qtbot):
    user.start("evans")
    stop, design = user.window.commands["stop"], user.design
    user.session.edit({"tolerances": "study", "builds": 100_000})
    qtbot.waitUntil(stop.isEnabled, timeout=60_000)
    user.press("Shift+F5")
    qtbot.waitUntil(lambda: not stop.isEnabled())
    assert user.design.inputs == design.inputs
