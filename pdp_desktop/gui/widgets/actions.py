"""Commands for menus, toolbars and buttons."""

from collections.abc import Callable

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QPushButton


def action(
    parent: QObject, text: str, run: Callable[[], object], keys: str | QKeySequence.StandardKey = ""
) -> QAction:
    command = QAction(text, parent)
    command.setShortcut(QKeySequence(keys))
    command.triggered.connect(lambda: run())
    return command


def button(text: str, run: Callable[[], object], primary: bool = False) -> QPushButton:
    widget = QPushButton(text)
    widget.setAutoDefault(False)
    widget.setProperty("primary", primary)
    widget.clicked.connect(lambda: run())
    return widget
