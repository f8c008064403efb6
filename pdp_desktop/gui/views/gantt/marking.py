"""Closures and downtime on a Gantt chart: hatched, marked out as a span, and removed from the menu."""

from dataclasses import dataclass
from datetime import datetime
from functools import partial

from PySide6.QtCore import QPoint, QPointF, QRectF, Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QMenu

from pdp_desktop.gui.views.common.checked_plan import CheckedPlan, Outage
from pdp_desktop.gui.views.common.decisions import Decisions
from pdp_desktop.gui.views.common.phrases import moment, outage_lines, span
from pdp_desktop.gui.views.common.row_chart import Row
from pdp_desktop.gui.views.common.selection import Selection
from pdp_desktop.gui.views.drawing.axes import from_hours
from pdp_desktop.gui.views.drawing.marks import Mark, Shape
from pdp_desktop.gui.views.drawing.picture import CENTRE
from pdp_desktop.gui.views.gantt.chart import NARROWEST_BAR, Gantt
from solver.check import HOUR

FIRST_SPAN = 24 * HOUR
KEY_STEP = 6 * HOUR
LOOK_AHEAD = 0.25  # of the plan's length: a dry dock months away must not squeeze the plan


@dataclass
class Marking:
    row: int
    anchor: datetime
    reach: datetime

    @property
    def times(self) -> tuple[datetime, datetime]:
        return min(self.anchor, self.reach), max(self.anchor, self.reach)


class MarkableGantt(Gantt):
    outage_label = ""  # in the legend
    mark_text = ""  # in the menu, with the row's name and the time

    def __init__(self, selection: Selection, decisions: Decisions | None = None) -> None:
        super().__init__(selection, decisions)
        self.marking: Marking | None = None

    def outages(self, row: Row) -> list[Outage] | None:
        """None for a row that can have none."""
        raise NotImplementedError

    def marked(self, decisions: Decisions, row: Row, begins: datetime, ends: datetime) -> None:
        raise NotImplementedError

    def display(self, checked: CheckedPlan) -> None:
        self.marking = None
        super().display(checked)

    @property
    def outage_mark(self) -> Mark:
        return Mark(self.outage_label, Shape.CROSSHATCH, self.colours.grey(0.55))

    def times(self) -> list[datetime]:
        if not (times := super().times()):
            return times
        last = max(times)
        spare = min((last - min(times)) * LOOK_AHEAD, datetime.max - last)
        near = (o for row in self.rows for o in self.outages(row) or () if o.begins - last < spare)
        return [*times, *(max(last, min(outage.ends, last + spare)) for outage in near)]

    def draw_outages(self, painter: QPainter, row: Row, box: QRectF) -> None:
        for outage in self.outages(row) or ():
            shape = self.between(outage.begins, outage.ends, box).adjusted(0, 1, 0, -1)
            shape.setWidth(max(shape.width(), NARROWEST_BAR))
            self.outage_mark.draw(painter, shape)
            room = shape.intersected(box)
            if outage.reason and (width := self.text_width(outage.reason) + 6) < room.width() - 8:
                label = QRectF(0, 0, width, min(self.line, shape.height()))
                label.moveCenter(room.center())
                painter.fillRect(label, self.colours.paper)
                self.write(painter, label, outage.reason, CENTRE)
            self.add_spot(shape, partial(outage_lines, outage), None, row.ship)

    def draw(self, painter: QPainter) -> None:
        super().draw(painter)
        if marking := self.marking:
            shape = self.between(*marking.times, self.row_boxes()[marking.row])
            painter.setClipRect(self.area)
            Mark("", Shape.CROSSHATCH, self.colours.ink).draw(painter, shape)
            self.draw_hint(
                painter,
                f"{self.rows[marking.row].name}: {span(*marking.times)}. "
                "Click where it ends, or use ← → and Enter; Esc cancels.",
            )

    def fill_menu(self, menu: QMenu, point: QPoint | None) -> None:
        super().fill_menu(menu, point)
        index, decisions, period = self._row_for(point), self.decisions, self.checked.period
        if index is None or decisions is None or period is None:
            return
        row, time = self.rows[index], self.time_at(point)
        anchor = (time or period[0]).replace(second=0, microsecond=0)
        menu.addSeparator()
        text = self.mark_text.format(name=row.name.replace("&", "&&").replace("\t", " "), time=moment(anchor))
        decisions.add(menu, text, partial(self._begin, Marking(index, anchor, anchor + FIRST_SPAN)))
        for outage in self.outages(row) or ():
            # The pointer's time is to the hour, and an outage may be shorter.
            if point is None or time is None or outage.begins - HOUR <= time <= outage.ends + HOUR:
                decisions.offer_removal(menu, outage)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        left, point = event.button() == Qt.MouseButton.LeftButton, event.position().toPoint()
        if self.marking:
            if not left:
                self._end()
        elif left and event.modifiers() & Qt.KeyboardModifier.ShiftModifier and self._may_mark():
            if (index := self._row_for(point)) is not None and (time := self.time_at(point)):
                self._begin(Marking(index, time, time))
        else:
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.marking:
            self._reach(self.marking, event.position())
        else:
            super().mouseMoveEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if marking := self.marking:
            self._reach(marking, event.position())
            self._finish(marking)
        else:
            super().mouseReleaseEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if (marking := self.marking) is None:
            super().keyPressEvent(event)
        elif event.key() in (Qt.Key.Key_Left, Qt.Key.Key_Right):
            marking.reach += KEY_STEP if event.key() == Qt.Key.Key_Right else -KEY_STEP
            self.repaint_soon()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._finish(marking)
        elif event.key() == Qt.Key.Key_Escape:
            self._end()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        if event.reason() != Qt.FocusReason.PopupFocusReason:
            self._end()
        super().focusOutEvent(event)

    def _may_mark(self) -> bool:
        return bool(self.decisions and self.decisions.enabled and not self.notice())

    def _row_for(self, point: QPoint | None) -> int | None:
        """The row under the pointer, or else the selection's, if it can have an outage."""
        if point is None:
            index = place[0] if (place := self.place()) else None
        else:
            row = self.row_at(QPointF(point))
            index = next((i for i, other in enumerate(self.rows) if other is row), None)
        return None if index is None or self.outages(self.rows[index]) is None else index

    def _begin(self, marking: Marking) -> None:
        self.setFocus()
        self.marking = marking
        self.viewport().setCursor(Qt.CursorShape.SizeHorCursor)
        self.repaint_soon()

    def _reach(self, marking: Marking, point: QPointF) -> None:
        marking.reach = from_hours(round(self.plot.vb.mapSceneToView(point).x()))
        self.repaint_soon()

    def _finish(self, marking: Marking) -> None:
        begins, ends = marking.times
        self._end()
        if self.decisions and self._may_mark():
            self.marked(
                self.decisions, self.rows[marking.row], begins, ends if ends > begins else ends + FIRST_SPAN
            )

    def _end(self) -> None:
        self.marking = None
        self.viewport().unsetCursor()
        self.repaint_soon()
