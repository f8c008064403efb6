"""One tab of the case: a row of tools above a grid."""

from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtGui import QFocusEvent, QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from pdp_desktop.gui.editors.cell_editors import CellEditors
from pdp_desktop.gui.editors.grid import Grid
from pdp_desktop.gui.editors.sheet_model import Place, SheetModel


class Editor(QWidget):
    def __init__(self, cells: SheetModel, grid: Grid) -> None:
        super().__init__()
        self._cells, self.grid = cells, grid
        grid.setItemDelegate(CellEditors(cells, grid))
        grid.setAccessibleName(cells.sheet_name)
        self.tools = QHBoxLayout()
        self.body = QVBoxLayout(self)
        self.body.setContentsMargins(9, 6, 9, 0)
        self.body.addLayout(self.tools)
        self.body.addWidget(grid, 1)

    def focusInEvent(self, event: QFocusEvent) -> None:
        self.grid.setFocus()  # as a focus proxy, the grid would take Tab ahead of the tools

    def showEvent(self, event: QShowEvent) -> None:
        """The tools come before the grid, which keeps the Tab key for its cells."""
        children = self.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly)
        tools = [c for c in children if c is not self.grid and c.focusPolicy() & Qt.FocusPolicy.TabFocus]
        for earlier, later in pairwise([*sorted(tools, key=QWidget.x), self.grid]):
            self.setTabOrder(earlier, later)

    def go_to(self, place: Place) -> None:
        if cell := self._cells.find(place):
            self.grid.go_to(*cell)
