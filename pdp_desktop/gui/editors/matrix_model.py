"""A matrix of the case: names down, sites across, and a mark and a colour in each cell."""

import textwrap
from collections.abc import Mapping
from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtGui import QFont

from pdp_desktop.gui.document import Document
from pdp_desktop.gui.editors.grid import ROOT, Block, Cell, Index, Role
from pdp_desktop.gui.editors.sheet_model import Place, SheetModel
from pdp_desktop.gui.labels import tooltip
from pdp_desktop.gui.theme import Shade
from pdp_desktop.workbook.layout import Column, Matrix
from pdp_desktop.workbook.names import Names
from pdp_desktop.workbook.tables import Pair, Value


@dataclass(frozen=True)
class Mark:
    text: str
    shade: Shade = Shade.SHEET
    muted: bool = False
    bold: bool = False


class MatrixModel(SheetModel):
    matrix: Matrix
    hint: str
    legend: tuple[tuple[Mark, str], ...]

    def __init__(self, document: Document) -> None:
        super().__init__(document, self.matrix.name)
        self.down: list[str] = []
        self.across: list[str] = []
        self._marks: dict[Cell, Mark] = {}
        self._bold = QFont()
        self._bold.setBold(True)

    def mark(self, pair: Pair) -> Mark:
        raise NotImplementedError

    def sentence(self, pair: Pair) -> str:
        raise NotImplementedError

    def toggled(self, pair: Pair) -> str | None:
        """What the space bar writes; None where it does nothing."""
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

    def look(self, row: int, column: int, role: int) -> object:
        if role == Role.ToolTipRole:
            return tooltip(self.sentence(self.place(row, column)))
        if role == Role.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignCenter
        if (mark := self._marks.get((row, column))) is None:
            mark = self._marks[row, column] = self.mark(self.place(row, column))
        if role == Role.DisplayRole:
            return mark.text
        if role == Role.BackgroundRole:
            return mark.shade.colour
        if role == Role.ForegroundRole and mark.muted:
            return Shade.MUTED.colour
        return self._bold if role == Role.FontRole and mark.bold else None

    def refresh(self) -> None:
        down, across = self.document.tables.axes(self.matrix)
        self._marks = {}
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
