"""The closures of sites and the downtime of ships, side by side in one tab."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import QHBoxLayout, QWidget

from pdp_desktop.gui.document import Document
from pdp_desktop.gui.editors.list_editor import ListEditor
from pdp_desktop.gui.widgets.labels import label
from pdp_desktop.tables.layout import CLOSURES, DOWNTIME

MEANINGS = {
    CLOSURES: "Closures: nothing is loaded or discharged at the site.",
    DOWNTIME: "Downtime: the ship lies empty at a site, as for dry dock.",
}


class OutagePage(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.closures, self.downtime = (ListEditor(document, sheet) for sheet in MEANINGS)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(0)
        for editor in (self.closures, self.downtime):
            editor.body.insertWidget(0, label(MEANINGS[editor.sheet], "strong", wrap=True))
            editor.grid.horizontalHeader().setStretchLastSection(True)
            for command in editor.actions():  # both have the same keys
                command.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
            row.addWidget(editor, len(editor.sheet.columns))

    @property
    def current(self) -> ListEditor:
        focused = self.focusWidget()
        return self.downtime if focused and self.downtime.isAncestorOf(focused) else self.closures

    def focusInEvent(self, event: QFocusEvent) -> None:
        self.closures.setFocus()
