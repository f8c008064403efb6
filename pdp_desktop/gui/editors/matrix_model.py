"""A matrix of the case: names down, sites across, and a mark and a colour in each cell."""

import textwrap
from collections.abc import Mapping

from PySide6.QtCore import Qt

from pdp_desktop.gui.document import Document
from pdp_desktop.gui.editors.cell_style import CellStyle
from pdp_desktop.gui.editors.grid import ROOT, Block, Cell, Index, Role
from pdp_desktop.gui.editors.sheet_model import Place, SheetModel
from pdp_desktop.spreadsheet import Names
from pdp_desktop.tables import Pair, Value
from pdp_desktop.tables.layout import Column, Matrix


class MatrixModel(SheetModel):
    matrix: Matrix
    hint: str
    legend: tuple[tuple[CellStyle, str], ...]

    def __init__(self, document: Document) -> None:
        super().__init__(document, self.matrix.name)
        self.down: list[str] = []
        self.across: list[str] = []

    def style_of(self, pair: Pair) -> CellStyle:
        raise NotImplementedError

    def sentence(self, pair: Pair) -> str:
        raise NotImplementedError

    def toggled(self, pair: Pair) -> str | None:
        """What a click or the space bar writes; None where they do nothing."""
        return None

    def heading(self, name: str, across: bool) -> str:
        return (
            textwrap.fill(name, max(10, len(name) * 2 // 3 + 1), break_long_words=False) if across else name
        )

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.down)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.across)

    def column(self, row: int, column: int) -> Column:
        return self.matrix.cell

    def place(self, row: int, column: int) -> Pair:
        return self.down[row], self.across[column]

    def entry(self, pair: Pair) -> Value:
        return self.document.tables.matrix(self.matrix).get(pair)

    def value(self, row: int, column: int) -> Value:
        return self.entry(self.place(row, column))

    def find(self, place: Place) -> Cell | None:
        down, across = place
        if down not in self.down or across not in self.across:
            return None
        return self.down.index(str(down)), self.across.index(str(across))

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> object:
        across = orientation == Qt.Orientation.Horizontal
        if role not in (Role.DisplayRole, Role.EditRole):
            return None
        name = (self.across if across else self.down)[section]
        return self.heading(name, across) if role == Role.DisplayRole else name

    def sound_style(self, row: int, column: int) -> CellStyle:
        return self.style_of(self.place(row, column))

    def explanation(self, row: int, column: int) -> str:
        return self.sentence(self.place(row, column))

    def refresh(self) -> None:
        down, across = self.document.tables.axes(self.matrix)
        if (down, across) == (self.down, self.across):
            self.repaint()
        else:
            self.beginResetModel()
            self.down, self.across = down, across
            self.endResetModel()

    def paste(self, block: Block, top: int, left: int) -> None:
        """A block with names down its side and across its top goes by those names, in any order."""
        down, across = Names(self.down), Names(self.across)
        sites = [across.find(text) for text in block[0][1:]]
        rows = [down.find(row[0]) for row in block[1:]]
        # Names that are numbers could pass for figures, so the corner must not be one too.
        if not (any(sites) and any(rows)) or block[0][0].replace(".", "").replace(",", "").isdigit():
            super().paste(block, top, left)
            return
        cells = {
            (self.down.index(name), self.across.index(site)): text
            for name, row in zip(rows, block[1:], strict=True)
            for site, text in zip(sites, row[1:], strict=False)
            if name and site
        }
        self.write(cells, "Paste")
        self.say_skipped(sum(len(row) - 1 for row in block[1:]) - len(cells), "under unknown names")

    def write(self, cells: Mapping[Cell, str], verb: str) -> None:
        if values := self.parsed([(self.matrix.cell, text) for text in cells.values()]):
            changes = {self.place(*cell): value for cell, value in zip(cells, values, strict=True)}
            tables = self.document.tables.with_matrix_cells(self.matrix, changes)
            self.document.edit(f"{verb} in {self.matrix.name}", tables)
