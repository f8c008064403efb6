"""What the window shows before a case is open."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QFrame, QHBoxLayout, QListWidgetItem, QVBoxLayout, QWidget

from pdp_desktop.assets import resource
from pdp_desktop.gui.widgets.actions import button
from pdp_desktop.gui.widgets.labels import label, text_list


class StartPage(QWidget):
    lists_asked = Signal()
    open_asked = Signal()
    example_asked = Signal()
    new_asked = Signal()
    recent_asked = Signal(Path)

    def __init__(self) -> None:
        super().__init__()
        icon = label()
        icon.setPixmap(QIcon(str(resource("icon.svg"))).pixmap(72, 72))
        names = QVBoxLayout()
        names.addWidget(label("PDP Desktop", "title"))
        names.addWidget(label("Which tanker lifts which cargo, and when, at the least cost.", "muted"))
        masthead = QHBoxLayout()
        masthead.setSpacing(16)
        masthead.addWidget(icon)
        masthead.addLayout(names, 1)
        names.setSpacing(0)

        self.lists_button = button("Start from your lists…", self.lists_asked.emit, primary=True)
        self.open_button = button("Open a workbook…", self.open_asked.emit)
        self.example_button = button("Open the example", self.example_asked.emit)
        self.new_button = button("New case", self.new_asked.emit)
        choices = QHBoxLayout()
        for choice, hint in (
            (self.lists_button, "Your ships and your cargoes."),
            (self.open_button, "Or drop one on this window."),
            (self.example_button, "50 synthetic cargoes off Brazil."),
            (self.new_button, "Type or paste your own."),
        ):
            choice.setMinimumHeight(42)
            column = QVBoxLayout()
            column.setSpacing(4)
            column.addWidget(choice)
            column.addWidget(label(hint, "muted"), alignment=Qt.AlignmentFlag.AlignHCenter)
            choices.addLayout(column, 1)

        self._recent_heading = label("Recent", "heading")
        self.recent = text_list("Recent workbooks")
        self.recent.setMaximumHeight(210)
        self.recent.itemClicked.connect(self._chosen)
        self.recent.itemActivated.connect(self._chosen)

        card = QFrame()
        card.setObjectName("card")
        body = QVBoxLayout(card)
        body.setContentsMargins(36, 32, 36, 32)
        body.setSpacing(18)
        body.addLayout(masthead)
        body.addLayout(choices)
        body.addWidget(self._recent_heading)
        body.addWidget(self.recent)
        QVBoxLayout(self).addWidget(card, alignment=Qt.AlignmentFlag.AlignCenter)

    def show_recent(self, paths: Sequence[Path]) -> None:
        self.recent.clear()
        for path in paths:
            item = QListWidgetItem(f"{path.name}   ·   {path.parent}", self.recent)
            item.setData(Qt.ItemDataRole.UserRole, str(path))
        self.recent.setVisible(bool(paths))
        self._recent_heading.setVisible(bool(paths))

    def _chosen(self, item: QListWidgetItem) -> None:
        if self.isVisible():  # a double click must not open the file twice
            self.recent_asked.emit(Path(item.data(Qt.ItemDataRole.UserRole)))
