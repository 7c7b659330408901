"""Every command, declared once for its menu, its button, its shortcut and its tooltip."""

from dataclasses import dataclass
from enum import Enum, auto

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QWidget

from app.editor.pens import PENS
from app.render.orbit import STANDARD_VIEWS
from app.render.theme import Theme
from app.window.editor.targets import TARGET_PENS
from app.window.widgets.look import icon


class Need(Enum):
    """What must be on screen for a command to be enabled."""

    NOTHING = auto()
    DESIGN = auto()
    RESULT_LINKAGE = auto()
    LEFT_BEHIND = auto()
    DRAWING = auto()
    PICTURE = auto()
    TARGET = auto()
    SEARCH = auto()
    WORK = auto()
    TABLE = auto()
    RECOVERY = auto()


@dataclass(frozen=True)
class Command:
    key: str
    text: str
    tip: str
    icon: str = ""
    shortcuts: str = ""
    toggle: bool = False
    needs: Need = Need.DESIGN


def _always(
    key: str, text: str, tip: str, icon: str = "", shortcuts: str = "", *, toggle: bool = False
) -> Command:
    return Command(key, text, tip, icon, shortcuts, toggle, Need.NOTHING)


def _drawing(
    key: str, text: str, tip: str, icon: str = "", shortcuts: str = "", *, toggle: bool = False
) -> Command:
    needs = Need.PICTURE if key == "pen ruler" else Need.DRAWING
    return Command(key, text, tip, icon, shortcuts, toggle, needs)


def _table(key: str, text: str, tip: str) -> Command:
    return Command(f"table {key}", text, tip, needs=Need.TABLE)


def _panel(key: str, text: str, shortcut: str) -> Command:
    return Command(f"{key} panel", text, f"Show or hide the {key}", "", shortcut, toggle=True)


MENUS: dict[str, tuple[Command | None, ...]] = {
    "&File": (
        _always("new", "&New project", "Start an empty project", "file-outline", "Ctrl+N"),
        _always("open", "&Open…", "Open a project", "folder-open-outline", "Ctrl+O"),
        _always(
            "import",
            "&Import…",
            "Bring in a curve, a table or another program's linkage",
            "tray-arrow-down",
            "Ctrl+I",
        ),
        Command(
            "recover",
            "Recover &unsaved work…",
            "Reopen the work that a crash left behind",
            needs=Need.RECOVERY,
        ),
        None,
        _always("save", "&Save", "Save the project", "content-save-outline", "Ctrl+S"),
        _always("save as", "Save &as…", "Save under another name", "", "Ctrl+Shift+S"),
        Command(
            "export",
            "&Export…",
            "Write parts, drawings, CAD models, pictures, videos or data",
            "tray-arrow-up",
            "Ctrl+E",
        ),
        Command(
            "report",
            "Re&port…",
            "Write a report of this design, as PDF or HTML",
            "file-document-outline",
            "Ctrl+R",
        ),
        None,
        _always("quit", "&Quit", "Close Linkwright", "", "Ctrl+Q"),
    ),
    "&Edit": (
        _always("undo", "Undo", "Take back the last change", "undo", "Ctrl+Z"),
        _always("redo", "Redo", "Make that change again", "redo", "Ctrl+Shift+Z; Ctrl+Y"),
        _always("cancel", "Cancel edit", "Drop a drag, or a value that does not work", "", "Esc"),
        None,
        Command(
            "copy",
            "&Copy",
            "Copy what is selected, or else all the figures",
            "content-copy",
            "Ctrl+C",
        ),
        _drawing("cut", "Cu&t", "Move the selection to the clipboard", "", "Ctrl+X"),
        _always("paste", "&Paste", "Bring in copied joints, cells, SVG or a linkage", "", "Ctrl+V"),
        _drawing("erase", "&Delete", "Delete the selection", "eraser", "Del; Backspace"),
        _drawing("select all", "Select &all", "Select every joint and link", "", "Ctrl+A"),
        None,
        Command(
            "copy view",
            "Copy &view as picture",
            "Copy the sketch or the 3D view, whichever is shown",
            "image-outline",
            "Ctrl+Shift+C",
        ),
        Command(
            "copy plots",
            "Copy p&lots as picture",
            "Copy the plots that are shown",
            "chart-line",
            "Ctrl+Shift+P",
        ),
        None,
        _drawing(
            "mirror sideways",
            "&Mirror left to right",
            "Mirror the selection, or all",
            "flip-horizontal",
        ),
        _drawing(
            "mirror upright",
            "Mirror top to &bottom",
            "Mirror the selection, or all",
            "flip-vertical",
        ),
        _drawing("scale", "&Scale…", "Scale the selection, or all", "resize"),
    ),
    "&Design": (
        _always("add", "&Add design", "Add a design from the start page", "plus", "Ctrl+T"),
        Command("duplicate", "&Duplicate", "Copy this design", "content-duplicate", "Ctrl+D"),
        Command("rename", "&Rename", "Rename this design", "", "F2"),
        Command("reset", "Reset &inputs", "Return to the tool's defaults"),
        Command(
            "as linkage",
            "&Edit as linkage",
            "Open this result as a drawing",
            "pencil-outline",
            "Ctrl+L",
            needs=Need.RESULT_LINKAGE,
        ),
        Command(
            "dismiss",
            "Dis&miss the list",
            "Hide the list of what Edit as linkage did not carry over",
            needs=Need.LEFT_BEHIND,
        ),
        Command("delete", "De&lete", "Delete this design", "trash-can-outline"),
        None,
        Command("search", "Search a&gain", "Search afresh", "magnify", "F5", needs=Need.SEARCH),
        Command(
            "stop",
            "Sto&p",
            "End a search or a slow solve, and keep what it has found",
            "stop",
            "Shift+F5",
            needs=Need.WORK,
        ),
        *(
            Command(
                f"{way.lower()} candidate", f"{way} candidate", tip, "", keys, needs=Need.SEARCH
            )
            for way, tip, keys in (
                ("Next", "Show the gallery's next linkage", "Ctrl+PgDown"),
                ("Previous", "Show the gallery's previous linkage", "Ctrl+PgUp"),
            )
        ),
        None,
        Command(
            "sweep",
            "&Sweep…",
            "Plot any figure against a range of one input",
            "chart-bell-curve-cumulative",
            "Ctrl+Shift+W",
        ),
        Command(
            "compare",
            "&Compare…",
            "Set the project's designs side by side",
            "compare-horizontal",
            "Ctrl+Shift+D",
        ),
    ),
    "D&raw": (
        *(
            _drawing(
                f"pen {pen.key}",
                pen.title,
                f"{pen.title}: {pen.prompts[0]}",
                pen.icon,
                pen.shortcut,
                toggle=True,
            )
            for pen in PENS.values()
        ),
        None,
        _drawing(
            "picture", "Picture to trace…", "Lay a picture under the drawing", "image-outline"
        ),
        _drawing(
            "snap",
            "Snap",
            "Snap to the grid and to round angles; hold Alt not to",
            "magnet",
            toggle=True,
        ),
    ),
    "&Task": (
        *(
            Command(
                f"target {pen.key}", pen.title, pen.prompt, pen.icon, toggle=True, needs=Need.TARGET
            )
            for pen in TARGET_PENS.values()
        ),
        None,
        Command(
            "free pivots",
            "Free the pivots",
            "Drop the fixed pivots and the pivot region",
            "pin-off-outline",
            needs=Need.TARGET,
        ),
    ),
    "Ta&ble": (
        _table("add", "&Add row", "Add a row after the selected one"),
        _table("remove", "&Remove rows", "Remove the selected rows"),
        _table("paste", "&Paste table", "Replace the table with cells copied from a spreadsheet"),
        _table("load", "&Load table…", "Replace the table with a file's"),
    ),
    "&View": (
        Command("sketch", "&Sketch", "Show the sketch", "", "Ctrl+1"),
        Command("solid", "&3D", "Show the 3D view", "", "Ctrl+2"),
        Command("fit", "&Fit", "Fit the whole cycle in the view", "fit-to-screen-outline", "F"),
        Command(
            "zoom in", "Zoom &in", "Enlarge the view", "magnify-plus-outline", "Ctrl++; Ctrl+="
        ),
        Command("zoom out", "Zoom o&ut", "Reduce the view", "magnify-minus-outline", "Ctrl+-"),
        None,
        *(
            Command(f"view {name}", name, f"{name} view of the 3D model", "", f"Ctrl+{number}")
            for number, name in enumerate(STANDARD_VIEWS, 3)
        ),
        None,
        Command("grid", "&Grid", "Show the grid", "grid", toggle=True),
        Command("outlines", "&Outlines", "Show the parts' outlines", "shape-outline", toggle=True),
        Command("traces", "&Traces", "Show the traced paths", "vector-curve", toggle=True),
        Command("dimensions", "Di&mensions", "Show the dimensions", "ruler", toggle=True),
        Command("labels", "&Names", "Show the joints' names", "format-letter-case", toggle=True),
        Command(
            "explode",
            "Explode",
            "Draw the parts apart in the 3D view",
            "arrow-expand-vertical",
            "Ctrl+Shift+E",
            toggle=True,
        ),
        None,
        _always("mm", "Millimetres", "Work in millimetres", toggle=True),
        _always("in", "Inches", "Work in inches", toggle=True),
        None,
        _always("dark", "&Dark theme", "Switch light and dark", "weather-night", toggle=True),
    ),
    "&Motion": (
        Command("play", "Play", "Play or pause", "play", "Space"),
        Command("back", "Step back", "Go back one frame", "chevron-left", "Left"),
        Command("forward", "Step forward", "Go on one frame", "chevron-right", "Right"),
        Command("rewind", "First frame", "Go to the first frame", "page-first", "Home"),
        None,
        Command("faster", "Faster", "Play faster", "", "]"),
        Command("slower", "Slower", "Play more slowly", "", "["),
    ),
    "&Window": (
        _panel("inputs", "&Inputs", "F6"),
        _panel("plots", "&Plots and tables", "F7"),
        _panel("results", "&Results", "F8"),
        None,
        _always("reset layout", "Reset &layout", "Return the window and its panels to their sizes"),
    ),
    "&Help": (
        _always(
            "help", "This &tool", "Open this tool's page of the manual", "help-circle-outline", "F1"
        ),
        _always("manual", "&Manual", "Open the manual", "book-open-outline", "Shift+F1"),
        _always("tutorials", "T&utorials", "Follow a job from start to finish", "school-outline"),
        _always("keys", "Mouse and &keys", "List the shortcuts", "keyboard-outline"),
        None,
        _always("about", "&About Linkwright", "Show the version and the licences"),
    ),
}
COMMANDS = {command.key: command for menu in MENUS.values() for command in menu if command}


def make_action(command: Command, parent: QWidget) -> QAction:
    action = QAction(command.text, parent, checkable=command.toggle)
    keys = QKeySequence.listFromString(command.shortcuts) if command.shortcuts else []
    action.setShortcuts(keys)
    shown = keys[0].toString(QKeySequence.SequenceFormat.NativeText) if keys else ""
    action.setToolTip(f"{command.tip} ({shown})" if shown else command.tip)
    action.setStatusTip(command.tip)
    action.setIconVisibleInMenu(not command.toggle)
    return action


def build_menus(window: QMainWindow) -> tuple[dict[str, QAction], dict[str, QMenu]]:
    actions, menus = {}, {}
    for title, commands in MENUS.items():
        menu = menus[title] = window.menuBar().addMenu(title)
        menu.setToolTipsVisible(True)
        for command in commands:
            if command is None:
                menu.addSeparator()
                continue
            actions[command.key] = make_action(command, window)
            menu.addAction(actions[command.key])
    return actions, menus


def paint_icons(actions: dict[str, QAction], theme: Theme) -> None:
    for key, action in actions.items():
        if name := COMMANDS[key].icon:
            action.setIcon(icon(name, theme))
