"""Applies a theme to Qt, and makes the small widgets that every panel uses."""

import html
import json
from collections.abc import Callable
from dataclasses import asdict
from functools import cache
from importlib.metadata import distribution
from pathlib import Path
from string import Template

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QColor, QFont, QFontDatabase, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtWidgets import (
    QApplication,
    QBoxLayout,
    QFrame,
    QLabel,
    QPushButton,
    QScrollArea,
    QToolButton,
    QWidget,
)

import resources
from app.render.theme import FALLBACK_FONT_FILE, FONT, FONT_FILES, Theme

_Role = QPalette.ColorRole
_ICON_PIXELS = 72


@cache
def _prepare() -> None:
    for file in (*FONT_FILES, FALLBACK_FONT_FILE):
        QFontDatabase.addApplicationFont(str(file))
    QApplication.setStyle("Fusion")
    QApplication.setFont(font(13))
    QApplication.setWindowIcon(QIcon(str(resources.FOLDER / "icons" / "linkwright.svg")))


def font(size: float) -> QFont:
    chosen = QFont(FONT)
    chosen.setPixelSize(round(size))
    chosen.setHintingPreference(QFont.HintingPreference.PreferVerticalHinting)
    chosen.setStyleStrategy(QFont.StyleStrategy.NoSubpixelAntialias)
    return chosen


def apply_palette(theme: Theme) -> None:
    _prepare()
    palette = QPalette(QColor(theme.panel), QColor(theme.panel))
    for role, colour in {
        _Role.Base: theme.field,
        _Role.AlternateBase: theme.panel,
        _Role.Text: theme.ink,
        _Role.WindowText: theme.ink,
        _Role.ButtonText: theme.ink,
        _Role.Highlight: theme.selected,
        _Role.HighlightedText: theme.ink,
        _Role.PlaceholderText: theme.faint,
        _Role.Link: theme.accent,
    }.items():
        palette.setColor(role, QColor(colour))
    QApplication.setPalette(palette)


def style_sheet(theme: Theme) -> str:
    sheet = Template((resources.FOLDER / "themes" / "window.qss").read_text(encoding="utf-8"))
    return sheet.substitute(asdict(theme), icons=(resources.FOLDER / "icons").as_posix())


@cache
def _icon_font() -> tuple[QFont, dict[str, str]]:
    """The font and each icon's code, from QtAwesome's files. Importing it takes half a second."""
    folder = Path(str(distribution("qtawesome").locate_file("qtawesome/fonts")))
    file, codes = (next(folder.glob(f"materialdesignicons6*.{end}")) for end in ("ttf", "json"))
    family = QFontDatabase.applicationFontFamilies(QFontDatabase.addApplicationFont(str(file)))[0]
    chosen = QFont(family)
    chosen.setPixelSize(_ICON_PIXELS * 8 // 9)
    chosen.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    chosen.setStyleStrategy(QFont.StyleStrategy.NoSubpixelAntialias)
    return chosen, json.loads(codes.read_bytes())


@cache
def icon(name: str, theme: Theme, colour: str | None = None) -> QIcon:
    """A Material Design icon."""
    (chosen, codes), made = _icon_font(), QIcon()
    inks = {QIcon.Mode.Normal: colour or theme.ink, QIcon.Mode.Disabled: theme.disabled}
    for mode, ink in inks.items():
        pixmap = QPixmap(_ICON_PIXELS, _ICON_PIXELS)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            painter.setFont(chosen)
            painter.setPen(QColor(ink))
            painter.drawText(pixmap.rect(), Qt.AlignmentFlag.AlignCenter, chr(int(codes[name], 16)))
        made.addPixmap(pixmap, mode)
    return made


def label(text: str = "", style: str = "", *, wrap: bool = False) -> QLabel:
    """A label that never reads its text as HTML. `style` names a rule of the style sheet."""
    made = QLabel(text.upper() if style == "heading" else text)
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setObjectName(style)
    made.setWordWrap(wrap)
    return made


def say(note: QLabel, text: str) -> None:
    """Show text in a label that takes no room while it has none."""
    note.setText(text)
    note.setVisible(bool(text))


def push_button(text: str, tip: str, action: Callable[[], object], style: str = "") -> QPushButton:
    """One that Enter in a field does not press."""
    made = QPushButton(text, autoDefault=False)
    made.setObjectName(style)
    made.setToolTip(tip)
    made.clicked.connect(lambda: action())
    return made


def button(action: QAction, *, text: bool = False) -> QToolButton:
    made = QToolButton()
    made.setDefaultAction(action)
    made.setIconSize(QSize(18, 18))
    made.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    if text:
        made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    return made


def arrange(
    parent: QWidget,
    *items: QWidget | None,
    across: bool = False,
    margins: tuple[int, int, int, int] = (0, 0, 0, 0),
    spacing: int = 0,
    stretched: QWidget | None = None,
) -> QBoxLayout:
    """Lay widgets out in a column or a row. None is a gap that takes the spare room."""
    way = QBoxLayout.Direction.LeftToRight if across else QBoxLayout.Direction.TopToBottom
    layout = QBoxLayout(way, parent)
    layout.setContentsMargins(*margins)
    layout.setSpacing(spacing)
    for item in items:
        if item is None:
            layout.addStretch(1)
        else:
            layout.addWidget(item, int(item is stretched))
    return layout


def frame(style: str = "") -> QFrame:
    made = QFrame()
    made.setObjectName(style)
    return made


def row(*items: QWidget | None, style: str = "", inset: int = 0, spacing: int = 2) -> QFrame:
    made = frame(style)
    arrange(made, *items, across=True, margins=(inset, 0, inset, 0), spacing=spacing)
    return made


def scrolled(content: QWidget) -> QScrollArea:
    """It scrolls up and down only, and leaves the keys to what it holds."""
    area = QScrollArea(widgetResizable=True)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setWidget(content)
    return area


def size_window(window: QWidget, width: int, height: int) -> None:
    """As large as that, or as the screen has room for with the window's frame."""
    window.resize(QSize(width, height).boundedTo(window.screen().availableSize() - QSize(20, 40)))


def clear(layout: QBoxLayout) -> None:
    while item := layout.takeAt(0):
        if widget := item.widget():
            widget.hide()
            widget.deleteLater()


def plain_tip(text: str) -> str:
    """Qt reads a tooltip as HTML if it looks like it."""
    return f"<p style='white-space: pre'>{html.escape(text)}</p>"
