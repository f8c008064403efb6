"""What every table of the case shares: how a value is shown, typed and marked as faulty."""

from collections.abc import Sequence
from datetime import datetime

from PySide6.QtCore import QLocale, Qt
from PySide6.QtWidgets import QApplication

from pdp_desktop.gui.document import Document
from pdp_desktop.gui.editors.cell_style import CENTRE, LEFT, RIGHT, CellStyle
from pdp_desktop.gui.editors.grid import Block, Cell, GridModel, Index, Role, spread
from pdp_desktop.gui.widgets.convention_questions import settle
from pdp_desktop.gui.widgets.labels import count, tooltip
from pdp_desktop.gui.widgets.theme import Shade
from pdp_desktop.tables import (
    NUMBER_KINDS,
    TIME_KINDS,
    Conventions,
    DecimalMark,
    Value,
    cell_text,
    parse_text,
)
from pdp_desktop.tables.layout import Column, Kind

Place = tuple[int | str | None, str | None]  # a fault's row and column
FAULT_MARK = "✖ "
ALIGNMENT = dict.fromkeys(NUMBER_KINDS, RIGHT) | dict.fromkeys(TIME_KINDS, CENTRE)
ANSWERED = {int(role) for role in (Role.DisplayRole, Role.EditRole, Role.ToolTipRole, Role.CheckStateRole)}


def shown(column: Column, value: Value) -> str:
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M}"
    if isinstance(value, float):
        return f"{value:,.4f}".rstrip("0").removesuffix(".")
    return "" if value is None or value is True else cell_text(column, value)


class SheetModel(GridModel):
    def __init__(self, document: Document, sheet_name: str) -> None:
        super().__init__()
        self.document, self.sheet_name = document, sheet_name
        self.faults: dict[Place, str] = {}
        self._styles: dict[Cell, CellStyle] = {}
        self.modelAboutToBeReset.connect(self._styles.clear)
        # What is copied must suit the Excel on this machine.
        self._spelling = Conventions(decimal=DecimalMark.COMMA if QLocale().decimalPoint() == "," else None)
        document.edited.connect(self._follow)

    def column(self, row: int, column: int) -> Column:
        raise NotImplementedError

    def value(self, row: int, column: int) -> Value:
        raise NotImplementedError

    def place(self, row: int, column: int) -> Place:
        raise NotImplementedError

    def find(self, place: Place) -> Cell | None:
        raise NotImplementedError

    def refresh(self) -> None:
        self.repaint()

    def paste(self, block: Block, top: int, left: int) -> None:
        cells = spread(block, top, left)
        inside = {
            (r, c): text for (r, c), text in cells.items() if r < self.rowCount() and c < self.columnCount()
        }
        self.write(inside, "Paste")
        self.say_skipped(len(cells) - len(inside), "past the edge")

    def say_skipped(self, cells: int, why: str) -> None:
        if cells:
            self.document.said.emit(f"Not pasted: {count(cells, 'cell')} {why}.")

    def choices(self, row: int, column: int) -> list[str]:
        return []

    def text(self, row: int, column: int) -> str:
        return cell_text(self.column(row, column), self.value(row, column), self._spelling)

    def data(self, index: Index, role: int = Role.DisplayRole) -> object:
        if role not in ANSWERED:
            return None
        row, column = index.row(), index.column()
        if role == Role.EditRole:
            return self.text(row, column)
        if role == Role.ToolTipRole:
            return tooltip(self.faults.get(self.place(row, column)) or self.explanation(row, column))
        style = self.style(row, column)
        if role == Role.DisplayRole:
            return style.text
        return {True: Qt.CheckState.Checked, False: Qt.CheckState.Unchecked, None: None}[style.ticked]

    def style(self, row: int, column: int) -> CellStyle:
        if (style := self._styles.get((row, column))) is None:
            if self.place(row, column) in self.faults:
                text = FAULT_MARK + shown(self.column(row, column), self.value(row, column))
                style = CellStyle(text, Shade.BARRED, align=LEFT)
            else:
                style = self.sound_style(row, column)
            self._styles[row, column] = style
        return style

    def sound_style(self, row: int, column: int) -> CellStyle:
        spec, value = self.column(row, column), self.value(row, column)
        if spec.kind is Kind.FLAG:
            return CellStyle("", ticked=value is True)
        return CellStyle(shown(spec, value), align=ALIGNMENT.get(spec.kind, LEFT))

    def explanation(self, row: int, column: int) -> str:
        return ""

    def switch(self, row: int, column: int) -> bool | None:
        """Whether the tick box that this cell shows under the pointer is ticked. None if it shows none."""
        return None

    def parsed(self, typed: Sequence[tuple[Column, str]]) -> list[Value] | None:
        """None if the planner cancels the question of how to read them."""
        conventions = settle(QApplication.activeWindow(), typed, self.document.conventions)
        if conventions is None:
            return None
        self.document.conventions = conventions
        values = {cell: parse_text(*cell, conventions) for cell in set(typed)}
        return [values[cell] for cell in typed]

    def _follow(self) -> None:
        faults = reversed(self.document.built.faults)
        self.faults = {(f.row, f.column): f.message for f in faults if f.sheet == self.sheet_name}
        self._styles.clear()
        self.refresh()
