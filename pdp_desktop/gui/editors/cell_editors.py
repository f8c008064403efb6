"""The widget in which a cell is typed. Each accepts free text, so nothing typed is ever thrown away."""

from dataclasses import replace

from PySide6.QtCore import QDate, QPoint, Qt
from PySide6.QtGui import QIcon, QPainter, QPen, QPixmap
from PySide6.QtWidgets import (
    QCalendarWidget,
    QComboBox,
    QLineEdit,
    QMenu,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
    QWidgetAction,
)

from pdp_desktop.gui.editors.grid import Index
from pdp_desktop.gui.editors.sheet_model import SheetModel
from pdp_desktop.gui.widgets.actions import action
from pdp_desktop.gui.widgets.theme import Shade
from pdp_desktop.tables import TIME_KINDS

SELECTED = QStyle.StateFlag.State_Selected.value
FOCUSED = QStyle.StateFlag.State_HasFocus.value
HOVERED = QStyle.StateFlag.State_MouseOver.value


def _arrow() -> QIcon:
    picture = QPixmap(32, 32)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(Shade.TEXT.colour)
        painter.drawPolygon([QPoint(7, 12), QPoint(25, 12), QPoint(16, 22)])
    return QIcon(picture)


class _TimeEdit(QLineEdit):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, placeholderText="2027-01-06 12:00", frame=False)
        pick = action(self, "Pick the day (Alt+Down)", self._pick, "Alt+Down")
        pick.setIcon(_arrow())
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance(self.placeholderText()) + 44)
        self.addAction(pick, QLineEdit.ActionPosition.TrailingPosition)

    def _pick(self) -> None:
        day, _, time = self.text().partition(" ")
        menu, calendar = QMenu(self), QCalendarWidget()
        calendar.setSelectedDate(QDate.fromString(day, "yyyy-MM-dd"))
        calendar.setMinimumSize(calendar.sizeHint() * 1.2)  # a menu would cut off the last week
        holder = QWidgetAction(menu)
        holder.setDefaultWidget(calendar)
        menu.addAction(holder)

        def picked(date: QDate) -> None:
            self.setText(f"{date.toString('yyyy-MM-dd')} {time or '00:00'}")
            menu.close()

        calendar.clicked.connect(picked)
        calendar.activated.connect(picked)
        menu.popup(self.mapToGlobal(QPoint(0, self.height())))
        calendar.setFocus()


class CellEditors(QStyledItemDelegate):
    def __init__(self, cells: SheetModel, parent: QWidget) -> None:
        super().__init__(parent)
        self._cells = cells

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        """As in Excel, the selection is a veil and a frame, so that a cell's own colour shows.

        Qt's own painting would call into Python for seven roles of every cell.
        """
        cell, box, state = (index.row(), index.column()), option.rect, option.state.value
        style = self._cells.style(*cell)
        if state & (HOVERED | FOCUSED) and (ticked := self._cells.switch(*cell)) is not None:
            style = replace(style, ticked=ticked)
        if state & SELECTED:
            painter.fillRect(box, Shade.SHEET.colour)  # over the view's own highlight
        style.draw(painter, box)
        if state & SELECTED:
            veil = Shade.ACCENT.colour
            veil.setAlpha(55)
            painter.fillRect(box, veil)
        if state & FOCUSED:
            painter.setPen(QPen(Shade.ACCENT.colour, 2, j=Qt.PenJoinStyle.MiterJoin))
            painter.drawRect(box.adjusted(1, 1, -1, -1))

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        cells = self._cells
        if choices := cells.choices(index.row(), index.column()):
            box = QComboBox(parent, editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
            box.addItems(choices)
            return box
        if cells.column(index.row(), index.column()).kind in TIME_KINDS:
            return _TimeEdit(parent)
        return QLineEdit(parent, frame=False)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        super().setEditorData(editor, index)
        if isinstance(editor, QComboBox) and (line := editor.lineEdit()):
            line.selectAll()
