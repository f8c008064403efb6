"""A table view that selects, types, copies and pastes as Excel does."""

import csv
import io
from collections.abc import Mapping, Sequence

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QAction, QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractItemDelegate, QTableView, QWidget

from pdp_desktop.gui.widgets.actions import action

Index = QModelIndex | QPersistentModelIndex
Cell = tuple[int, int]  # row and column, as shown
Block = list[list[str]]
ROOT = QModelIndex()
Role = Qt.ItemDataRole
# Qt asks for these of every cell that it paints, and joining flags is slow.
READ_ONLY = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
EDITABLE = READ_ONLY | Qt.ItemFlag.ItemIsEditable
TICKABLE = EDITABLE | Qt.ItemFlag.ItemIsUserCheckable


class GridModel(QAbstractTableModel):
    """Cells that are read and written as text. Each write is one step to undo."""

    def text(self, row: int, column: int) -> str:
        raise NotImplementedError

    def write(self, cells: Mapping[Cell, str], verb: str) -> None:
        raise NotImplementedError

    def paste(self, block: Block, top: int, left: int) -> None:
        raise NotImplementedError

    def setData(self, index: Index, value: object, role: int = Role.EditRole) -> bool:
        # An editor opened and closed must not round what it showed.
        if str(value) != self.text(index.row(), index.column()):
            self.write({(index.row(), index.column()): str(value)}, "Edit")
        return True

    def flags(self, index: Index) -> Qt.ItemFlag:
        return EDITABLE

    def repaint(self) -> None:
        if self.rowCount() and self.columnCount():
            self.dataChanged.emit(self.index(0, 0), self.index(self.rowCount() - 1, self.columnCount() - 1))
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, self.columnCount() - 1)
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, self.rowCount() - 1)


def spread(block: Block, top: int, left: int) -> dict[Cell, str]:
    return {
        (top + down, left + across): text for down, row in enumerate(block) for across, text in enumerate(row)
    }


def to_clipboard(block: Sequence[Sequence[str]]) -> None:
    text = io.StringIO()
    # Excel would run a pasted name that starts like a formula.
    safe = [["'" + cell if _runs_as_formula(cell) else cell for cell in row] for row in block]
    writer = csv.writer(text, dialect="excel-tab", lineterminator="\n")
    for row in safe:
        writer.writerow([] if row == [""] else row)
    QGuiApplication.clipboard().setText(text.getvalue())


def from_clipboard() -> Block:
    text = io.StringIO(QGuiApplication.clipboard().text(), newline="")
    return [
        [cell[1:] if cell[:1] == "'" and _runs_as_formula(cell[1:]) else cell for cell in row] or [""]
        for row in csv.reader(text, dialect="excel-tab")
    ]


def _runs_as_formula(text: str) -> bool:
    return text.startswith(("=", "+", "-", "@")) and not text[1:].replace(".", "").replace(",", "").isdigit()


class Grid(QTableView):
    def __init__(self, cells: GridModel) -> None:
        super().__init__()
        self.cells = cells
        self.setModel(cells)
        self.setWordWrap(False)
        self.setTabKeyNavigation(True)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.verticalHeader().setMinimumSectionSize(self.fontMetrics().height())
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        keys = QKeySequence.StandardKey
        self.offer(action(self, "Cu&t", self.cut, keys.Cut))
        self.offer(action(self, "&Copy", self.copy, keys.Copy))
        self.offer(action(self, "Copy with &headings", self.copy_with_headings, "Ctrl+Shift+C"))
        self.offer(action(self, "&Paste", self.paste, keys.Paste))
        self.offer(action(self, "Fill &down", self.fill_down, "Ctrl+D"))
        self.offer(action(self, "Fill &right", self.fill_right, "Ctrl+R"))
        self.offer(action(self, "C&lear", self.clear, keys.Delete))

    def offer(self, command: QAction) -> None:
        """Add a command to the context menu; its shortcut works while the grid has the focus."""
        command.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.addAction(command)

    def selected(self) -> list[Cell]:
        return sorted({(index.row(), index.column()) for index in self.selectedIndexes()})

    def go_to(self, row: int, column: int) -> None:
        index = self.cells.index(row, column)
        self.selectionModel().setCurrentIndex(index, self.selectionModel().SelectionFlag.ClearAndSelect)
        self.scrollTo(index)
        self.setFocus()

    def finish_typing(self) -> None:
        """Take in a cell that is still being typed, as before a save or a solve."""
        if editor := self.indexWidget(self.currentIndex()):
            self.commitData(editor)
            self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)

    def fill(self, text: str, verb: str = "Fill") -> None:
        self.cells.write(dict.fromkeys(self.selected(), text), verb)

    def clear(self) -> None:
        self.fill("", "Clear")

    def cut(self) -> None:
        self.copy()
        self.fill("", "Cut")

    def copy(self) -> None:
        if block := self._block():
            to_clipboard(block)

    def copy_with_headings(self) -> None:
        if self.selected():
            to_clipboard(self.with_headings())

    def with_headings(self) -> Block:
        columns = sorted({column for _, column in self.selected()})
        return [[self.heading(Qt.Orientation.Horizontal, column) for column in columns], *self._block()]

    def heading(self, orientation: Qt.Orientation, section: int) -> str:
        return str(self.cells.headerData(section, orientation, Role.EditRole))

    def paste(self) -> None:
        block, selected = from_clipboard(), self.selected()
        if len(block) == 1 and len(block[0]) == 1 and selected:
            self.fill(block[0][0], "Paste")
        elif block:
            top = min((row for row, _ in selected), default=self.cells.rowCount())
            self.cells.paste(block, top, min((column for _, column in selected), default=0))

    def fill_down(self) -> None:
        selected = self.selected()
        rows = {row for row, _ in selected}
        source = min(rows, default=0) - (len(rows) == 1)
        if source >= 0:
            self.cells.write({(r, c): self.cells.text(source, c) for r, c in selected if r != source}, "Fill")

    def fill_right(self) -> None:
        selected = self.selected()
        columns = {column for _, column in selected}
        source = min(columns, default=0) - (len(columns) == 1)
        if source >= 0:
            self.cells.write({(r, c): self.cells.text(r, source) for r, c in selected if c != source}, "Fill")

    def fills_on_typing(self, editor: QWidget) -> bool:
        """As in Excel, Ctrl+Enter puts what was typed in every selected cell."""
        return bool(QGuiApplication.keyboardModifiers() & Qt.KeyboardModifier.ControlModifier)

    def commitData(self, editor: QWidget) -> None:
        if editor.isHidden():  # Enter commits a moment later, and Save or Solve may have done it since
            return
        if self.fills_on_typing(editor) and len(self.selected()) > 1:
            self.fill(str(editor.metaObject().userProperty().read(editor)))
        else:
            super().commitData(editor)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        super().closeEditor(editor, hint)
        if hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache and len(self.selected()) == 1:
            self._step_down()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            if self.state() != QTableView.State.EditingState:
                self._step_down()
        else:
            super().keyPressEvent(event)

    def _step_down(self) -> None:
        here = self.currentIndex()
        if here.isValid() and here.row() + 1 < self.cells.rowCount():
            self.go_to(here.row() + 1, here.column())

    def _block(self) -> Block:
        selected = set(self.selected())
        rows, columns = (sorted({cell[axis] for cell in selected}) for axis in (0, 1))
        return [[self.cells.text(r, c) if (r, c) in selected else "" for c in columns] for r in rows]
