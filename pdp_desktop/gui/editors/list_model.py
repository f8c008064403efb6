"""One of the case's lists as a table that can be sorted and filtered."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime

from PySide6.QtCore import Qt

from pdp_desktop.gui.document import Document
from pdp_desktop.gui.editors.grid import EDITABLE, ROOT, TICKABLE, Block, Cell, Index, Role, spread
from pdp_desktop.gui.editors.sheet_model import Place, SheetModel, shown
from pdp_desktop.gui.widgets.labels import tooltip
from pdp_desktop.spreadsheet import Names, fold
from pdp_desktop.tables import Row, Tables, Value, cell_text
from pdp_desktop.tables.layout import FLEET, SITE_KINDS, SITES, Column, Kind, Sheet

ROLLED = ("just_loaded", "arriving", "alongside")  # the last columns of Fleet, which rolling fills


class ListModel(SheetModel):
    """As in Excel, an edit neither moves nor hides its row: sorting and filtering happen when asked for."""

    def __init__(self, document: Document, sheet: Sheet) -> None:
        super().__init__(document, sheet.name)
        self.sheet = sheet
        self.rows: tuple[Row, ...] = ()
        self.order: list[int] = []  # indexes into `rows`, as shown
        self._width = len(sheet.columns)
        self._unfolded = False
        self._by_name = False
        self._filter = ""
        self._sorting = (-1, Qt.SortOrder.AscendingOrder)

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.order)

    def columnCount(self, parent: Index = ROOT) -> int:
        return self._width

    def unfold(self, unfolded: bool = True) -> None:
        """Show the columns that rolling fills, even while they are blank."""
        self._unfolded = unfolded
        self._fit_width(self.rows)

    def column(self, row: int, column: int) -> Column:
        return self.sheet.columns[column]

    def value(self, row: int, column: int) -> Value:
        return self.rows[self.order[row]].get(self.sheet.columns[column].key)

    def place(self, row: int, column: int) -> Place:
        return self.order[row], self.sheet.columns[column].key

    def find(self, place: Place) -> Cell | None:
        row, key = place
        keys = [column.key for column in self.sheet.columns[: self._width]]
        if not isinstance(row, int) or row not in self.order:
            return None
        return self.order.index(row), keys.index(key) if key in keys else 0

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> object:
        if orientation == Qt.Orientation.Vertical:
            return self._row_heading(self.order[section]) if role == Role.DisplayRole else None
        if role == Role.ToolTipRole:
            return tooltip(self.sheet.columns[section].help)
        return self.sheet.columns[section].heading if role in (Role.DisplayRole, Role.EditRole) else None

    def head_rows_by_name(self, by_name: bool) -> None:
        if by_name != self._by_name:
            self._by_name = by_name
            self.repaint()

    def _row_heading(self, index: int) -> int | str:
        """Its row in the workbook, which is how faults name it."""
        row, source = self.rows[index], self.document.source
        if self._by_name:
            return cell_text(self.sheet.columns[0], row.get(self.sheet.columns[0].key))
        placement = source.tables.placements.get(self.sheet.name) if source else None
        return placement.rows.get(row.id, "+") if placement else index + 2

    def flags(self, index: Index) -> Qt.ItemFlag:
        return TICKABLE if self.sheet.columns[index.column()].kind is Kind.FLAG else EDITABLE

    def setData(self, index: Index, value: object, role: int = Role.EditRole) -> bool:
        if role == Role.CheckStateRole:
            value = "yes" if Qt.CheckState(value) == Qt.CheckState.Checked else "no"
        return super().setData(index, value)

    def choices(self, row: int, column: int) -> list[str]:
        tables, kind = self.document.tables, self.sheet.columns[column].kind
        if kind in (Kind.PLATFORM, Kind.TERMINAL):
            return sorted(site.name for site in tables.rows(SITES) if site.get("kind") == kind)
        if kind in (Kind.SITE, Kind.SHIP):
            return sorted(tables.names(SITES if kind is Kind.SITE else FLEET))
        return {Kind.SITE_TYPE: ["platform", "terminal"], Kind.FLAG: ["yes", "no"]}.get(kind, [])

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorting = (column, order)
        self._arrange(self.rows)

    def filter(self, text: str) -> None:
        self._filter = text
        self._arrange(self.rows)

    def refresh(self) -> None:
        rows = self.document.tables.rows(self.sheet)
        self._fit_width(rows)
        if [row.id for row in rows] == [row.id for row in self.rows]:
            self.rows = rows
            self.repaint()
        else:
            self._arrange(rows)

    def paste(self, block: Block, top: int, left: int) -> None:
        """Rows past the end are added. Under a row of headings, each column goes to its namesake."""
        known = {
            fold(name): index
            for index, column in enumerate(self.sheet.columns)
            for name in (column.heading, column.name, *column.aliases)
        }
        columns = [known[fold(text)] for text in block[0] if fold(text) in known]
        if len(block) > 1 and len(columns) == len(block[0]):
            block = block[1:]
        else:
            columns = list(range(left, len(self.sheet.columns)))
        cells = spread(block, top, 0)
        inside = {(row, columns[at]): text for (row, at), text in cells.items() if at < len(columns)}
        self.write(inside, "Paste")
        self.say_skipped(len(cells) - len(inside), "past the last column")

    def write(self, cells: Mapping[Cell, str], verb: str) -> None:
        columns = self.sheet.columns
        values = self.parsed([(columns[column], text) for (_, column), text in cells.items()])
        if not values:
            return
        changes: dict[int, dict[str, Value]] = {}
        for (row, column), value in zip(cells, values, strict=True):
            index = self.order[row] if row < len(self.order) else len(self.rows) + row - len(self.order)
            changes.setdefault(index, {})[columns[column].key] = value
        tables = self._renamed(changes)
        ships, sites = Names(tables.names(FLEET)), Names(tables.names(SITES))
        lists = {
            c.key: ships if c.kind is Kind.SHIP else sites
            for c in columns
            if c.kind in (Kind.SHIP, *SITE_KINDS)
        }
        rows = list(tables.rows(self.sheet))
        for index, changed in sorted(changes.items()):
            for key, value in changed.items():
                if key in lists and isinstance(value, str):
                    changed[key] = lists[key].find(value) or value
            old = rows[index] if index < len(self.rows) else Row({})
            if self.sheet is SITES and changed.get("kind") == "platform" and old.get("kind") is None:
                changed.setdefault("berths", old.get("berths") or 1.0)
            new = replace(old, cells={k: v for k, v in {**old.cells, **changed}.items() if v is not None})
            if index < len(self.rows):
                rows[index] = new
            elif new.cells:
                rows.append(new)
        self.document.edit(f"{verb} in {self.sheet.name}", tables.with_rows(self.sheet, rows))

    def _fit_width(self, rows: tuple[Row, ...]) -> None:
        used = self._unfolded or any(key in row.cells for row in rows for key in ROLLED)
        width = sum(used or column.key not in ROLLED for column in self.sheet.columns)
        if width > self._width:
            self.beginInsertColumns(ROOT, self._width, width - 1)
            self._width = width
            self.endInsertColumns()
        elif width < self._width:
            self.beginRemoveColumns(ROOT, width, self._width - 1)
            self._width = width
            self.endRemoveColumns()

    def _renamed(self, changes: Mapping[int, Mapping[str, Value]]) -> Tables:
        """Names pasted into other rows are the same ships or sites in another order, not renamed ones."""
        tables = self.document.tables
        typed = {index: cells["name"] for index, cells in changes.items() if "name" in cells}
        overwritten = {fold(self.rows[i].referred_to_as): i for i in typed if i < len(self.rows)}
        pasted = {fold(name): index for index, name in typed.items() if isinstance(name, str)}
        if any(overwritten.get(name, index) != index for name, index in pasted.items()):
            gone = {self.rows[i].referred_to_as for name, i in overwritten.items() if name not in pasted}
            rows = (replace(row, former_name="") if i in typed else row for i, row in enumerate(self.rows))
            return tables.with_rows(self.sheet, rows).forgetting(self.sheet, gone)
        for index in overwritten.values():
            if typed[index] != self.rows[index].name:
                tables = tables.with_cell(self.sheet, index, "name", typed[index])
        return tables

    def _arrange(self, rows: tuple[Row, ...]) -> None:
        known = {row.id for row in self.rows}
        words = [fold(word) for word in self._filter.split()]
        order = [i for i, row in enumerate(rows) if row.id not in known or self._matches(row, words)]
        column, direction = self._sorting
        if column >= 0:
            by = self.sheet.columns[column]
            order.sort(key=lambda i: _rank(by, rows[i]), reverse=direction == Qt.SortOrder.DescendingOrder)
            order.sort(key=lambda i: (rows[i].id not in known, rows[i].get(by.key) is None))
        self.beginResetModel()
        self.rows, self.order = rows, order
        self.endResetModel()

    def _matches(self, row: Row, words: list[str]) -> bool:
        if not words:
            return True
        cells = [(column, row.cells[column.key]) for column in self.sheet.columns if column.key in row.cells]
        text = "\t".join(fold(spelt(*cell)) for cell in cells for spelt in (shown, cell_text))
        return all(word in text for word in words)


def _rank(column: Column, row: Row) -> tuple[int, object]:
    value = row.get(column.key)
    if isinstance(value, float | datetime):
        return 0, value
    return 1, fold(cell_text(column, value))
