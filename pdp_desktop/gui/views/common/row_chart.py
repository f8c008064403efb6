"""A chart with a named row for each ship or site, which scrolls when the rows do not fit."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QKeyEvent, QPainter, QWheelEvent
from PySide6.QtWidgets import QScrollBar

from pdp_desktop.gui.views.common.decisions import Decisions
from pdp_desktop.gui.views.common.phrases import WARNING
from pdp_desktop.gui.views.common.plan_picture import PlanPicture, Spot
from pdp_desktop.gui.views.common.selection import Selection
from pdp_desktop.gui.views.drawing.picture import LEFT, MARGIN
from pdp_desktop.tables.layout import FLEET
from solver.case import Ship

TALLEST_ROW = 34
WIDEST_NAME = 150


@dataclass
class Row:
    name: str
    ship: str | None = None
    lanes: int = 1
    details: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def label(self) -> str:
        return f"{WARNING} {self.name}" if self.warnings else self.name

    def lines(self) -> list[str]:
        more = [f"and {len(self.warnings) - 12} more"] if len(self.warnings) > 12 else []
        return [self.name, *self.details, *(f"{WARNING} {text}" for text in self.warnings[:12]), *more]


class RowChart(PlanPicture):
    def __init__(self, selection: Selection, decisions: Decisions | None, axis: pg.AxisItem) -> None:
        super().__init__(selection, decisions)
        self.rows: list[Row] = []
        self.lane_height = float(self.line)
        self._in_view = QRectF()
        self.scroll_bar = QScrollBar(Qt.Orientation.Vertical, self)
        self.scroll_bar.setSingleStep(self.line)
        self.scroll_bar.valueChanged.connect(self.repaint_soon)
        self.plot = self.add_plot(bottom=axis)
        self.plot.setMouseEnabled(self.zoomable, False)

    def draw_row(self, painter: QPainter, index: int, box: QRectF) -> None:
        raise NotImplementedError

    def ship_row(self, ship: Ship) -> Row:
        details = [f"{ship.capacity:,.0f} m³, {'DP' if ship.dp else 'conventional'}"]
        if ship.out_of_service:
            details.append("Out of service")
        details += self.checked.own_lines(FLEET, ship.name)
        warnings = [breach.message for breach in self.checked.breaches_by_ship.get(ship.name, ())]
        return Row(ship.name, ship.name, details=details, warnings=warnings)

    def margins(self) -> tuple[float, float, float, float]:
        widest = max((self.text_width(row.label) for row in self.rows), default=0)
        return min(widest, WIDEST_NAME) + 2 * MARGIN, 0, self.scroll_bar.sizeHint().width() + 2, 2

    def refresh(self) -> None:
        super().refresh()
        area, bar = self.area, self.scroll_bar
        self.lane_height = min(max(area.height() / self._lanes(), self.line + 1), TALLEST_ROW)
        bar.setRange(0, max(0, round(self.lane_height * self._lanes() - area.height())))
        bar.setPageStep(int(area.height()))
        width = bar.sizeHint().width()
        bar.setGeometry(self.width() - width - 1, int(area.top()), width, int(area.height()))
        bar.setVisible(bar.maximum() > 0 and not self.notice())

    def full_height(self) -> int:
        return math.ceil(self.height() - self.area.height() + self._lanes() * (self.line + 4))

    def row_boxes(self) -> list[QRectF]:
        area, boxes = self.area, []
        top = area.top() - self.scroll_bar.value()
        for row in self.rows:
            bottom = top + row.lanes * self.lane_height
            boxes.append(QRectF(area.left(), round(top), area.width(), round(bottom) - round(top)))
            top = bottom
        return boxes

    def row_at(self, point: QPointF) -> Row | None:
        if not self.area.top() <= point.y() <= self.area.bottom() or not 0 <= point.x() <= self.width():
            return None
        rows = zip(self.rows, self.row_boxes(), strict=True)
        return next((row for row, box in rows if box.top() <= point.y() < box.bottom()), None)

    def add_spot(
        self, box: QRectF, lines: Callable[[], list[str]], cargo: str | None, ship: str | None
    ) -> None:
        """Only the part in view can be pointed at."""
        self.spots.append(Spot(box.intersected(self._in_view), lines, cargo, ship))

    def reveal(self, index: int) -> None:
        box, area = self.row_boxes()[index], self.area
        shift = min(box.top() - area.top(), max(0, box.bottom() - area.bottom()))
        self.scroll_bar.setValue(self.scroll_bar.value() + round(shift))

    def selected_row(self) -> int | None:
        return next(
            (i for i, row in enumerate(self.rows) if row.ship and row.ship == self.selection.ship), None
        )

    def step_row(self, step: int) -> None:
        ships = [row.ship for row in self.rows if row.ship]
        if ships:
            place = ships.index(self.selection.ship) + step if self.selection.ship in ships else 0
            self.selection.set(None, ships[min(max(place, 0), len(ships) - 1)])

    def follow_selection(self) -> None:
        if (index := self.selected_row()) is not None:
            self.reveal(index)
        super().follow_selection()

    def draw(self, painter: QPainter) -> None:
        self.spots = []
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)  # crisper, and several times quicker
        area, selected = self.area, self.selected_row()
        self._in_view = area
        band = QRectF(0, area.top(), area.right(), area.height())
        stripe, highlight = QColor(self.colours.ink), QColor(self.colours.blue)
        stripe.setAlpha(9)
        highlight.setAlpha(42)
        for index, (row, box) in enumerate(zip(self.rows, self.row_boxes(), strict=True)):
            if not box.intersects(area):
                continue
            whole = QRectF(0, box.top(), box.right(), box.height())
            painter.setClipRect(band)
            if index == selected or index % 2:
                painter.fillRect(whole, highlight if index == selected else stripe)
            name = QRectF(MARGIN, box.top(), box.left() - 2 * MARGIN + 2, box.height()) & band
            if name.height() >= self.line - 2:
                self.write(painter, name, row.label, LEFT, self.colours.alarm if row.warnings else None)
            self.spots.append(Spot(whole & band, partial(Row.lines, row), ship=row.ship))
            painter.setClipRect(area)
            self.draw_row(painter, index, box)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier or not self.scroll_bar.maximum():
            super().wheelEvent(event)
        else:
            self.scroll_bar.setValue(self.scroll_bar.value() - event.angleDelta().y() * self.line // 40)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self.step_row(1 if event.key() == Qt.Key.Key_Down else -1)
        else:
            super().keyPressEvent(event)

    def _lanes(self) -> int:
        return max(1, sum(row.lanes for row in self.rows))
