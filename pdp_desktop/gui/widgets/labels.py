"""Labels, lists and tooltips in which a planner's text stays text, whatever markup it looks like."""

from html import escape

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QListWidget


def label(text: str = "", role: str = "", wrap: bool = False) -> QLabel:
    """`role` is one of the theme's: muted, heading, title, strong or figure."""
    widget = QLabel()
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setText(text)
    widget.setProperty("role", role)
    widget.setWordWrap(wrap)
    return widget


def text_list(name: str) -> QListWidget:
    """A list whose lines wrap, and are never cut short."""
    lines = QListWidget()
    lines.setAccessibleName(name)
    lines.setSpacing(2)
    lines.setWordWrap(True)
    lines.setTextElideMode(Qt.TextElideMode.ElideNone)
    lines.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    lines.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
    return lines


def tooltip(text: str) -> str:
    return "<qt>" + escape(text).replace("\n", "<br>") + "</qt>" if text else ""


def menu_text(text: str) -> str:
    return text.replace("&", "&&")


def count(number: int, one: str, many: str = "") -> str:
    return f"{number:,} {one if number == 1 else many or one + 's'}"
