"""Light and dark colours. Tints are told apart by colour-blind readers, and never stand without a symbol."""

from enum import Enum, StrEnum

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

Role = QPalette.ColorRole


class Theme(StrEnum):
    SYSTEM = "system"
    LIGHT = "light"
    DARK = "dark"


class Shade(Enum):
    """A colour in the light and in the dark theme."""

    WINDOW = ("#f2f4f7", "#1c2026")
    SHEET = ("#ffffff", "#252a32")
    STRIPE = ("#f8f9fb", "#292f38")
    LINE = ("#d5dae1", "#3d4550")
    TEXT = ("#1b2430", "#e6e9ee")
    MUTED = ("#5d6877", "#9ea8b6")
    ACCENT = ("#0b66b3", "#5aabf0")
    ON_ACCENT = ("#ffffff", "#0d1620")
    ALARM = ("#b3400a", "#ff9d6b")
    CAUTION = ("#8f6a00", "#e8c547")
    GOOD = ("#cfe5f7", "#1f4463")
    LIMITED = ("#fcefb4", "#4d461f")
    BARRED = ("#f3b99b", "#94421a")
    UNUSED = ("#e6e9ed", "#333a44")

    @property
    def colour(self) -> QColor:
        return QColor(self._value_[_Current.dark])


class _Current:
    dark = False


STYLE = """
QToolBar {{ border: 0; background: transparent; padding: 0 6px; spacing: 2px }}
QToolBar QToolButton {{ padding: 0 5px; border: 1px solid transparent; border-radius: 4px }}
QToolBar QToolButton:hover, QToolBar QToolButton:focus {{ background: {GOOD} }}
QDialogButtonBox {{ dialogbuttonbox-buttons-have-icons: 0 }}
QTabWidget::pane {{ border: 0; border-top: 1px solid {LINE} }}
QTabBar::tab {{ padding: 7px 12px; border: 0; border-bottom: 2px solid transparent; color: {MUTED} }}
QTabBar::tab:hover {{ color: {TEXT} }}
QTabBar::tab:selected {{ color: {ACCENT}; border-bottom-color: {ACCENT} }}
QTabBar::tab:selected:focus {{ background: {GOOD} }}
QCheckBox::indicator:unchecked {{ border: 1px solid {MUTED}; background: {SHEET} }}
QTableView {{ gridline-color: {LINE}; border: 1px solid {LINE} }}
QListView, QTreeView, QTextBrowser {{ border: 1px solid {LINE} }}
QPushButton[primary="true"] {{
    background: {ACCENT}; color: {ON_ACCENT}; font-weight: bold;
    border: 2px solid {ACCENT}; border-radius: 5px; padding: 4px 16px }}
QPushButton[primary="true"]:hover, QPushButton[primary="true"]:focus {{ border-color: {TEXT} }}
QPushButton[primary="true"]:disabled {{ background: {UNUSED}; border-color: {UNUSED}; color: {MUTED} }}
QLabel[role="muted"] {{ color: {MUTED} }}
QLabel[role="heading"] {{ font-size: 13pt; font-weight: bold }}
QLabel[role="title"] {{ font-size: 24pt; font-weight: bold }}
QLabel[role="strong"] {{ font-weight: bold }}
QLabel[role="figure"] {{ font-size: 11pt; font-weight: bold }}
QFrame#card, #status {{ background: {SHEET}; border: 1px solid {LINE}; border-radius: 6px }}
#status > QWidget, #sheet {{ background: transparent }}
"""

PALETTE = {
    Role.Window: Shade.WINDOW,
    Role.WindowText: Shade.TEXT,
    Role.Base: Shade.SHEET,
    Role.AlternateBase: Shade.STRIPE,
    Role.Text: Shade.TEXT,
    Role.ButtonText: Shade.TEXT,
    Role.PlaceholderText: Shade.MUTED,
    Role.Highlight: Shade.ACCENT,
    Role.Accent: Shade.ACCENT,
    Role.HighlightedText: Shade.ON_ACCENT,
    Role.Link: Shade.ACCENT,
    Role.ToolTipBase: Shade.SHEET,
    Role.ToolTipText: Shade.TEXT,
    Role.Mid: Shade.LINE,
}


def apply_theme(theme: Theme) -> None:
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    dark = theme is Theme.DARK
    if theme is Theme.SYSTEM:
        dark = application.styleHints().colorScheme() == Qt.ColorScheme.Dark
    _Current.dark = dark
    shades = {shade.name: shade.value[dark] for shade in Shade}
    palette = QPalette(QColor(shades["UNUSED" if dark else "STRIPE"]), QColor(shades["WINDOW"]))
    for role, shade in PALETTE.items():
        palette.setColor(role, QColor(shade.value[dark]))
    for role in (Role.WindowText, Role.Text, Role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor("#6b7584" if dark else "#9aa3af"))
    # A style sheet holds on to the palette that was current when it was set.
    application.setStyleSheet("")
    application.setStyle("Fusion")
    application.setPalette(palette)
    application.setStyleSheet(STYLE.format(**shades))
