"""One tab of the case: a row of tools above a grid."""

from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from pdp_desktop.gui.editors.cell_editors import CellEditors
from pdp_desktop.gui.editors.grid import Grid
from pdp_desktop.gui.editors.sheet_model import Place, SheetModel


class Editor(QWidget):
    def __init__(self, cells: SheetModel, grid: Grid) -> None:
        super().__init__()
        self._cells, self.grid = cells, grid
        grid.setItemDelegate(CellEditors(grid))
        grid.setAccessibleName(cells.sheet_name)
        self.setFocusProxy(grid)
        self.tools = QHBoxLayout()
        self.body = QVBoxLayout(self)
        self.body.setContentsMargins(9, 6, 9, 0)
        self.body.addLayout(self.tools)
        self.body.addWidget(grid, 1)

    def go_to(self, place: Place) -> None:
        if cell := self._cells.find(place):
            self.grid.go_to(*cell)
