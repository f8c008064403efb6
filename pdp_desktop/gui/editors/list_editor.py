"""One of the case's lists, with rows to add, duplicate and remove."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLineEdit

from pdp_desktop.gui.document import Document
from pdp_desktop.gui.editors.editor import Editor
from pdp_desktop.gui.editors.grid import Grid
from pdp_desktop.gui.editors.list_model import ListModel
from pdp_desktop.gui.editors.sheet_model import Place, shown
from pdp_desktop.gui.widgets.actions import action, button
from pdp_desktop.gui.widgets.labels import label
from pdp_desktop.tables import TIME_KINDS, Row
from pdp_desktop.tables.layout import FLEET, SITES, Column, Kind, Sheet

ROWS_MEASURED = 200  # of numbers and dates, which are much alike
WIDEST_COLUMN = 360


class ListEditor(Editor):
    def __init__(self, document: Document, sheet: Sheet) -> None:
        self.cells = ListModel(document, sheet)
        super().__init__(self.cells, Grid(self.cells))
        self.document, self.sheet = document, sheet
        self._fitted = False
        self._measured: Sequence[Row] = ()
        # By name. True where the removal calls for a decision, and has been dealt with.
        self.takes_removal: Callable[[Sequence[str]], bool] = lambda names: False
        self.filter = QLineEdit(placeholderText="Filter (Ctrl+F)", clearButtonEnabled=True)
        self.filter.setMaximumWidth(240)
        self.filter.textChanged.connect(self.cells.filter)
        self.filter.returnPressed.connect(self.grid.setFocus)
        self.addAction(action(self, "Filter", self.filter.setFocus, "Ctrl+F"))
        self._count = label(role="muted")
        self.tools.addWidget(self.filter)
        for text, run, keys in (
            (f"Add {sheet.noun}", self.add, "Ctrl++"),
            ("Duplicate", self.duplicate, "Ctrl+Shift+D"),
            ("Remove", self.remove, "Ctrl+-"),
        ):
            self.tools.addWidget(button(text, run))
            self.grid.offer(action(self, text if run == self.add else f"{text} rows", run, keys))
        self.tools.addWidget(self._count, 1)

        header = self.grid.horizontalHeader()
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        header.setHighlightSections(False)
        self.grid.setSortingEnabled(True)
        self.grid.setAlternatingRowColors(True)
        self.grid.offer(action(self, "Sort by this column", self._sort_here, "Alt+S"))
        if sheet is FLEET:
            self.grid.offer(action(self, "Show the columns that rolling fills", self.cells.unfold))
        if sheet is SITES:
            self.grid.offer(action(self, "Show pump rates and fixed hours", self.cells.unfold))
        self.cells.columnsInserted.connect(lambda _, first, last: self._fit_columns(first, last + 1))
        self.grid.horizontalScrollBar().valueChanged.connect(self._keep_names_in_view)
        self.cells.modelReset.connect(self._show_count)
        document.edited.connect(self._show_count)
        document.edited.connect(self._widen)
        document.opened.connect(self._start_afresh)

    def selected_rows(self) -> list[int]:
        return sorted({self.cells.order[row] for row, _ in self.grid.selected()})

    def add(self) -> None:
        tables = self.document.tables
        name = tables.free_name(self.sheet, f"New {self.sheet.noun}")
        added = tables.with_new_row(self.sheet, {"name": name} if self.sheet.named else {})
        self.document.edit(f"Add {self.sheet.noun}", added)
        self.go_to((len(tables.rows(self.sheet)), "name"))

    def duplicate(self) -> None:
        tables, first = self.document.tables, len(self.cells.rows)
        for index in self.selected_rows():
            tables = tables.with_duplicate(self.sheet, index)
        self.document.edit(f"Duplicate in {self.sheet.name}", tables)
        self.go_to((first, "name"))

    def remove(self) -> None:
        here = self.grid.currentIndex()
        row, column = here.row(), here.column()
        if not self.takes_removal([self.cells.rows[index].name for index in self.selected_rows()]):
            tables = self.document.tables.without_rows(self.sheet, self.selected_rows())
            self.document.edit(f"Remove from {self.sheet.name}", tables)
        self.grid.go_to(min(row, self.cells.rowCount() - 1), column)

    def go_to(self, place: Place) -> None:
        if self.cells.find(place) is None:
            self.filter.clear()
        super().go_to(place)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._fit()

    def _start_afresh(self) -> None:
        self.filter.clear()
        self.cells.unfold(False)
        self.grid.sortByColumn(-1, Qt.SortOrder.AscendingOrder)
        self._fitted = False
        if self.isVisible():
            self._fit()

    def _fit(self) -> None:
        if not self._fitted:
            self._fitted = True
            self._fit_columns(0, self.cells.columnCount())

    def _fit_columns(self, first: int, end: int) -> None:
        for index, column in list(enumerate(self.cells.columns))[first:end]:
            usual = "00000000" if self.sheet.named else "00000000000"  # a closure's site is typed later
            least = "2027-00-00 00:00" if column.kind in TIME_KINDS else usual if index < 3 else ""
            rows = self.document.tables.rows(self.sheet)
            self.grid.setColumnWidth(index, self._width(column, rows, column.heading, least))

    def _widen(self) -> None:
        """For the cells that an import, a paste or typing has changed. None is narrowed."""
        rows, before = self.document.tables.rows(self.sheet), {row.id: row for row in self._measured}
        self._measured = rows
        changed = [row for row in rows if before.get(row.id) is not row] if self._fitted else []
        for index, column in enumerate(self.cells.columns if changed else ()):
            old = (before[row.id].get(column.key) if row.id in before else None for row in changed)
            new = [row for row, value in zip(changed, old, strict=True) if row.get(column.key) != value]
            if (width := self._width(column, new, "")) > self.grid.columnWidth(index) and new:
                self.grid.setColumnWidth(index, width)

    def _width(self, column: Column, rows: Sequence[Row], *least: str) -> int:
        alike = column.kind is Kind.NUMBER or column.kind in TIME_KINDS
        texts = {
            shown(column, self.cells.in_view(row, column)) for row in rows[: ROWS_MEASURED if alike else None]
        }
        longest = (*least, *sorted(texts, key=len)[-8:])
        return min(max(map(self.fontMetrics().horizontalAdvance, longest)) + 22, WIDEST_COLUMN)

    def _sort_here(self) -> None:
        header, column = self.grid.horizontalHeader(), self.grid.currentIndex().column()
        again = (header.sortIndicatorSection(), header.sortIndicatorOrder()) == (
            column,
            Qt.SortOrder.AscendingOrder,
        )
        self.grid.sortByColumn(column, Qt.SortOrder.DescendingOrder if again else Qt.SortOrder.AscendingOrder)
        self.grid.go_to(0, column)

    def _keep_names_in_view(self, offset: int) -> None:
        self.cells.head_rows_by_name(offset > self.grid.columnWidth(0) // 4)

    def _show_count(self) -> None:
        visible, rows = self.cells.rowCount(), len(self.cells.rows)
        text = f"  {rows:,} in all" if visible == rows else f"  {visible:,} of {rows:,} shown"
        self._count.setText(text + ". Grey italics are worked out, not typed." * bool(self.cells.derived))
