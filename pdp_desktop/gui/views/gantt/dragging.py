"""The Gantt chart by ship, on which a cargo can be dragged to another ship."""

from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF, Qt, QTimer
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QApplication

from pdp_desktop.gui.views.common.decisions import Decisions
from pdp_desktop.gui.views.common.phrases import offer_headline, saves
from pdp_desktop.gui.views.common.selection import Selection
from pdp_desktop.gui.views.drawing.colours import ink_on
from pdp_desktop.gui.views.drawing.marks import Mark, Shape
from pdp_desktop.gui.views.drawing.picture import CENTRE, LEFT
from pdp_desktop.gui.views.gantt.ship_gantt import ShipGantt
from pdp_desktop.gui.views.why.advice import Advice
from solver.planning import Offer


@dataclass
class Drag:
    cargo: str
    start: QPointF
    point: QPointF
    under_way: bool = False


class DraggableGantt(ShipGantt):
    def __init__(self, selection: Selection, decisions: Decisions, advice: Advice) -> None:
        super().__init__(selection, decisions)
        self._decisions, self._advice = decisions, advice
        self._drag: Drag | None = None
        self._edge_scroll = QTimer(self, interval=60)
        self._edge_scroll.timeout.connect(self._scroll_at_edge)
        advice.changed.connect(self._show_offers)

    def badges(self) -> dict[str, str]:
        """What each ship shows during a drag."""
        return {
            ship: "✕ " * bool(offer.breach) + offer_headline(offer, self.checked.currency)
            for ship, offer in self._offers().items()
        }

    def draw(self, painter: QPainter) -> None:
        super().draw(painter)
        if self._drag and self._drag.under_way:
            self._draw_offers(painter, self._drag)
            painter.setClipping(False)
            self._draw_cargo(painter, self._drag)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        spot = self.spot_at(event.position())
        free = self._decisions.enabled and not self.marking
        if event.button() == Qt.MouseButton.LeftButton and spot and spot.cargo and free:
            self.select_at(event.position())
            self._drag = Drag(spot.cargo, event.position(), event.position())
        else:
            self._end_drag()
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if (drag := self._drag) is None:
            super().mouseMoveEvent(event)
            return
        drag.point = event.position()
        drag.under_way |= (drag.point - drag.start).manhattanLength() >= QApplication.startDragDistance()
        if drag.under_way:
            barred = (offer := self._offer_at(drag.point)) and offer.breach
            self.viewport().setCursor(
                Qt.CursorShape.ForbiddenCursor if barred else Qt.CursorShape.ClosedHandCursor
            )
            if not self._edge_scroll.isActive():
                self._edge_scroll.start()
            self.repaint_soon()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if (drag := self._drag) is None:
            super().mouseReleaseEvent(event)
            return
        self._end_drag()
        row, checked = self.row_at(event.position()), self.checked
        if not (drag.under_way and row and row.ship and self._decisions.enabled):
            return
        if drag.cargo in checked.case.cargo:
            # Asked afresh, since a quick drop can come before the advice.
            offer = checked.offer(drag.cargo, row.ship)
            if offer and offer.plan and not offer.carries_it:
                pin = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
                self._decisions.move.emit(drag.cargo, row.ship, offer.plan, pin)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self._drag is None:
            super().keyPressEvent(event)
        elif event.key() == Qt.Key.Key_Escape:
            self._end_drag()

    def _show_offers(self) -> None:
        if self._drag:
            self.repaint_soon()

    def _end_drag(self) -> None:
        self._drag = None
        self._edge_scroll.stop()
        self.viewport().unsetCursor()
        self.repaint_soon()

    def _scroll_at_edge(self) -> None:
        if self._drag:
            y, area = self._drag.point.y(), self.area
            step = (y > area.bottom() - 4) - (y < area.top() + 4)
            self.scroll_bar.setValue(self.scroll_bar.value() + step * self.line)

    def _offers(self) -> dict[str, Offer]:
        advice, drag = self._advice, self._drag
        current = drag and drag.under_way and advice.cargo == drag.cargo and advice.checked is self.checked
        return (advice.offers or {}) if current else {}

    def _offer_at(self, point: QPointF) -> Offer | None:
        row = self.row_at(point)
        return self._offers().get(row.ship or "") if row else None

    def _draw_offers(self, painter: QPainter, drag: Drag) -> None:
        colours, offers, badges, area = self.colours, self._offers(), self.badges(), self.area
        width = max((self.text_width(text) for text in badges.values()), default=0) + 12
        # On the far side from the cargo, so that they hide none of its neighbours.
        left = area.right() - width if drag.start.x() < area.center().x() else area.left()
        target = self.row_at(drag.point)
        for row, box in zip(self.rows, self.row_boxes(), strict=True):
            if (offer := offers.get(row.ship or "")) is None:
                continue
            able = colours.green if saves(offer.extra_cost) else colours.blue
            fill = colours.grey(0.1) if offer.breach or offer.carries_it else able
            badge = QRectF(left, box.top(), width, box.height() - 1)
            painter.fillRect(badge, fill)
            self.write(painter, badge.adjusted(6, 0, 0, 0), badges[offer.ship], LEFT, ink_on(fill))
            if row is target:
                Mark("", Shape.FRAME, colours.alarm if offer.breach else able).draw(painter, box)

    def _draw_cargo(self, painter: QPainter, drag: Drag) -> None:
        offer = self._offer_at(drag.point)
        if offer and offer.breach:
            hint = offer.text
        else:
            hint = f"{offer.text if offer else 'Drop it on a ship'}. Hold Shift to pin it there; Esc cancels."
        self.draw_hint(painter, hint)
        ghost = QRectF(0, 0, self.text_width(drag.cargo) + 12, self.line + 2)
        ghost.moveCenter(drag.point - QPointF(ghost.width() / 2 + 8, 0))
        painter.fillRect(ghost, self.colours.ink)
        self.write(painter, ghost, drag.cargo, CENTRE, self.colours.paper)
