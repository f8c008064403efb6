"""A read-only table of text and figures that sorts, and copies to Excel."""

from collections.abc import Sequence
from datetime import datetime

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QSize, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QHeaderView, QTableView

from pdp_desktop.gui.views.common.phrases import WARNING, tooltip
from pdp_desktop.gui.views.drawing.colours import Colours
from pdp_desktop.gui.views.drawing.picture import LEFT, RIGHT

Cell = str | float | datetime | None
Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
# Qt asks for seven roles of every cell in view, and looking these up each time is most of the cost.
DISPLAY, ALIGNMENT = int(Role.DisplayRole), int(Role.TextAlignmentRole)
FOREGROUND, TOOLTIP = int(Role.ForegroundRole), int(Role.ToolTipRole)
WITH_HEADINGS = QKeySequence("Ctrl+Shift+C")
WIDEST_COLUMN = 260
WIDEST_HEADING = 130


class Signed(float):
    """A change, which is shown with its sign."""


def cell_text(cell: Cell) -> str:
    match cell:
        case datetime():
            return cell.isoformat(" ", "minutes")
        case Signed():
            return f"{cell:+,.0f}" if abs(cell) >= 0.5 else "0"
        case float() | int():
            return f"{cell:,.10g}"
    return cell or ""


class ListingModel(QAbstractTableModel):
    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.headings: Sequence[str] = ()
        self.rows: list[Sequence[Cell]] = []
        self.figures: set[int] = set()  # the columns that hold numbers
        self._given: Sequence[Sequence[Cell]] = ()
        self._order = (-1, Qt.SortOrder.AscendingOrder)

    def fill(self, headings: Sequence[str], rows: Sequence[Sequence[Cell]]) -> None:
        self.beginResetModel()
        self.headings, self._given, self.rows = headings, rows, list(rows)
        kinds = [{type(cell) for cell in column if cell is not None} for column in zip(*rows, strict=True)]
        self.figures = {column for column, kind in enumerate(kinds) if kind and kind <= {int, float, Signed}}
        column, order = self._order
        if 0 <= column < len(headings):
            self.rows.sort(key=lambda row: _rank(row[column]), reverse=order == Qt.SortOrder.DescendingOrder)
        self.endResetModel()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._order = (column, order)
        self.fill(self.headings, self._given)

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.rows)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(self.headings)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> object:
        if orientation == Qt.Orientation.Horizontal and section < len(self.headings):
            if role == DISPLAY:
                return self.headings[section]
            if role == TOOLTIP:
                return tooltip([self.headings[section]])
            if role == ALIGNMENT:
                return RIGHT if section in self.figures else LEFT
        return None

    def data(self, index: Index, role: int = DISPLAY) -> object:
        if role == ALIGNMENT:
            return RIGHT if index.column() in self.figures else LEFT
        if role not in (DISPLAY, FOREGROUND, TOOLTIP):
            return None
        cell = self.rows[index.row()][index.column()]
        if role == FOREGROUND:
            alarming = isinstance(cell, str) and cell.startswith(WARNING)
            return Colours.of(QApplication.palette()).alarm if alarming else None
        text = cell_text(cell)
        return text if role == DISPLAY else tooltip([text]) if len(text) > 20 else None


def _rank(cell: Cell) -> tuple[int, float, str]:
    if isinstance(cell, float | int):
        return 0, cell, ""
    return 1 if cell else 2, 0, cell_text(cell).casefold()


def _for_excel(cell: Cell) -> str:
    if isinstance(cell, float | int):
        return f"{cell:.10g}"
    text = " ".join(cell_text(cell).split())
    return f"'{text}" if text.startswith(("=", "+", "-", "@", '"')) else text  # not a formula


class Listing(QTableView):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.content = ListingModel(self)
        self.setModel(self.content)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        header = self.horizontalHeader()
        header.setTextElideMode(Qt.TextElideMode.ElideRight)
        header.setHighlightSections(False)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        self.setSortingEnabled(True)

    def fill(self, headings: Sequence[str], rows: Sequence[Sequence[Cell]]) -> None:
        self.content.fill(headings, rows)
        self.horizontalHeader().setStretchLastSection(len(headings) - 1 not in self.content.figures)
        # Qt's own fitting would ask the model about every cell, many times over.
        for column, heading in enumerate(headings):
            texts = sorted(map(cell_text, {row[column] for row in rows}), key=len)[-4:]
            widths = [self.fontMetrics().horizontalAdvance(text) for text in [f"{heading}  ", *texts]]
            widths[0] = min(widths[0], WIDEST_HEADING)
            self.setColumnWidth(column, min(max(widths) + 14, WIDEST_COLUMN))

    def whole_size(self) -> QSize:
        """The size at which nothing scrolls."""
        across, down, frame = self.horizontalHeader(), self.verticalHeader(), 2 * self.frameWidth() + 2
        return QSize(across.length() + frame, down.length() + across.sizeHint().height() + frame)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Both ways to copy bring the headings; with no row selected, they take every row."""
        if (
            event.matches(QKeySequence.StandardKey.Copy)
            or QKeySequence(event.keyCombination()) == WITH_HEADINGS
        ):
            chosen = sorted(index.row() for index in self.selectionModel().selectedRows())
            chosen = chosen or list(range(len(self.content.rows)))
            rows = [self.content.headings, *(self.content.rows[row] for row in chosen)]
            QApplication.clipboard().setText("".join("\t".join(map(_for_excel, row)) + "\n" for row in rows))
        else:
            super().keyPressEvent(event)
