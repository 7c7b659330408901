"""Which commands can be used just now, and which are ticked."""

from collections.abc import Mapping

from PySide6.QtGui import QAction

from app.export.settings import View
from app.window.commands.actions import COMMANDS, Need
from app.window.editor.targets import TARGET_PENS
from app.window.panels.workspace import Workspace
from app.window.project.session import Session


def update_commands(
    commands: Mapping[str, QAction], session: Session, workspace: Workspace, *, working: bool
) -> None:
    """`working` is whether the workspace is shown, and not the start page.

    What needs running work, or work to recover, follows its own signal.
    """
    editor = workspace.editor
    drawing = working and editor.active and workspace.views.view is View.SKETCH
    targets = workspace.targets
    has_linkage = bool(session.design and session.design.linkage)
    met = {
        Need.NOTHING: True,
        Need.DESIGN: working,
        Need.RESULT_LINKAGE: working and has_linkage and not editor.active,
        Need.LEFT_BEHIND: working and bool(session.document.left_behind),
        Need.DRAWING: drawing,
        Need.SEARCH: working and session.kept is not None,
        Need.TABLE: working and workspace.plots.shown_table is not None,
        Need.TARGET: working and bool(targets.fields()) and workspace.views.view is View.SKETCH,
        Need.PICTURE: drawing and editor.linkage.backdrop is not None,
    }
    for key, command in COMMANDS.items():
        if key not in ("undo", "redo") and command.needs in met:
            commands[key].setEnabled(met[command.needs])
    for key, pen in TARGET_PENS.items():
        commands[f"target {key}"].setEnabled(met[Need.TARGET] and bool(targets.fields(pen.needs)))
        commands[f"target {key}"].setChecked(pen is targets.pen)
    commands[f"pen {editor.pen.key}"].setChecked(True)
    undo = "last entry" if session.draft and session.error else session.document.history.undo_name
    for key, step in (("undo", undo), ("redo", session.document.history.redo_name)):
        commands[key].setEnabled(step is not None or (key == "undo" and session.solver.is_editing))
        text = f"{key.title()}: {step}" if step else key.title()
        commands[key].setText(text.replace("&", "&&"))
    commands[session.project.system].setChecked(True)
