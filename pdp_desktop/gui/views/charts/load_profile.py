"""One ship's load from stop to stop, against its capacity and the CF and DP limits."""

from collections.abc import Callable
from functools import partial
from itertools import compress

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QKeyEvent, QPainter, QPen, QPolygonF
from PySide6.QtWidgets import QComboBox

from pdp_desktop.gui.views.common.checked_plan import Visit
from pdp_desktop.gui.views.common.decisions import Decisions
from pdp_desktop.gui.views.common.phrases import moment, visit_lines
from pdp_desktop.gui.views.common.plan_picture import PlanPicture, Spot
from pdp_desktop.gui.views.common.selection import Selection
from pdp_desktop.gui.views.drawing.axes import AmountAxis
from pdp_desktop.gui.views.drawing.marks import Mark, Shape
from pdp_desktop.gui.views.drawing.picture import CENTRE, MARGIN
from solver.plan import Action
from solver.verdict import Call

HANDLING = (0.36, 0.64)  # the part of a stop's column in which the load changes


class LoadProfile(PlanPicture):
    title = "Load profile"

    def __init__(self, selection: Selection, decisions: Decisions | None = None) -> None:
        super().__init__(selection, decisions)
        self.ship = ""
        self.calls: tuple[Call, ...] = ()
        self.ships = QComboBox(self)
        self.ships.setAccessibleName("Ship")
        self.ships.setToolTip("The ship whose load is shown")
        self.ships.setMaxVisibleItems(20)
        self.ships.textActivated.connect(self._choose)
        self.plot = self.add_plot(left=AmountAxis("left", " m³"))
        self.plot.setMouseEnabled(True, False)

    @property
    def capacity(self) -> float:
        return self.checked.case.ship[self.ship].capacity if self.ship else 0.0

    def prepare(self) -> None:
        calls = {voyage.ship: voyage.calls for voyage in self.checked.verdict.voyages}
        choices = (self.selection.ship, self.ship, *(ship for ship in calls if calls[ship]), *calls)
        ship = next((ship for ship in choices if ship is not None and ship in calls), "")
        self.zoomed &= ship == self.ship
        self.ship, self.calls = ship, calls.get(ship, ())
        if list(calls) != [self.ships.itemText(index) for index in range(self.ships.count())]:
            self.ships.clear()
            self.ships.addItems(list(calls))
        self.ships.setCurrentText(ship)
        self.ships.setVisible(bool(calls))

    def follow_selection(self) -> None:
        self.prepare()
        self.refresh()

    def notice(self) -> str:
        return super().notice() or ("" if self.calls else f"{self.ship or 'The fleet'} carries nothing.")

    def legend(self) -> list[Mark]:
        draft = any(call.draft_limit is not None for call in self.calls)
        arrival = any(call.arrival_limit is not None for call in self.calls)
        return [
            Mark(f"On board {self.ship}", Shape.BAR, self.colours.tint(self.colours.blue, 0.3)),
            *compress(self._limits(), (True, draft, arrival)),
            *self.alerts(),
        ]

    def _limits(self) -> list[Mark]:
        return [
            Mark(f"Capacity {self.capacity:,.0f} m³", Shape.DASHES, self.colours.ink),
            Mark("Draft limit (CF)", Shape.LINE, self.colours.purple),
            Mark("Limit on arrival (DP)", Shape.TRIANGLE, self.colours.green),
        ]

    def margins(self) -> tuple[float, float, float, float]:
        return 2, self.ships.sizeHint().height() + 4, MARGIN, 4 * self.line + 10

    def refresh(self) -> None:
        self.ships.setGeometry(MARGIN, int(self.legend_height()), 170, self.ships.sizeHint().height())
        super().refresh()
        peak = max([self.capacity, 1.0, *(max(call.on_arrival, call.on_board) for call in self.calls)])
        self.plot.getAxis("left").setWidth(self.text_width(f"{peak * 1.1:,.0f} m³") + 12)
        self.plot.getAxis("left").setStyle(hideOverlappingLabels=False)
        self.plot.setYRange(0, peak * 1.1, padding=0)

    def set_range(self) -> None:
        count = max(1, len(self.calls))
        self.plot.setLimits(xMin=0, xMax=count, minXRange=1)
        self.plot.setXRange(0, count, padding=0)

    def draw(self, painter: QPainter) -> None:
        self.spots = []
        area, across, top = self.area, self.pixels_across(), self.plot.vb.viewRange()[1][1]

        def height(volume: float) -> float:
            return area.bottom() - area.height() * volume / top

        painter.setClipRect(area.adjusted(0, 0, 0, self.height()))
        outline = [QPointF(across(0), height(self.calls[0].on_arrival))]
        for index, call in enumerate(self.calls):
            outline.append(QPointF(across(index + HANDLING[0]), height(call.on_arrival)))
            outline.append(QPointF(across(index + HANDLING[1]), height(call.on_board)))
        outline.append(QPointF(across(len(self.calls)), outline[-1].y()))
        wash = QColor(self.colours.blue)
        wash.setAlpha(76)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(wash)
        foot = [QPointF(outline[-1].x(), area.bottom()), QPointF(outline[0].x(), area.bottom())]
        painter.drawPolygon(QPolygonF(outline + foot))
        painter.setPen(QPen(self.colours.blue, 2))
        painter.drawPolyline(outline)
        self._limits()[0].draw(painter, QRectF(area.left(), height(self.capacity), area.width(), 0))
        for index, call in enumerate(self.calls):
            column = QRectF(across(index), area.top(), across(index + 1) - across(index), area.height())
            if column.intersects(area):
                self._draw_limits(painter, call, column, height)
                self._draw_stop(painter, call, column)

    def _draw_limits(
        self, painter: QPainter, call: Call, column: QRectF, height: Callable[[float], float]
    ) -> None:
        _, revision, arrival = self._limits()
        taken = QRectF()
        for name, limit, mark in (("CF", call.draft_limit, revision), ("DP", call.arrival_limit, arrival)):
            if limit is None:
                continue
            y = height(limit)
            if mark is revision:
                mark.draw(painter, QRectF(column.left() + 3, y, column.width() - 6, 0))
            else:
                reach = QRectF(column.left() + 2, y, column.width() * HANDLING[0] - 2, 0)
                Mark("", Shape.LINE, mark.colour).draw(painter, reach)
                mark.draw(painter, QRectF(reach.center().x() - 4, y - 9, 8, 8))
            text = f"{name} {100 * limit / (self.capacity or 1):.3g} %"
            width = self.text_width(text) + 2
            label = QRectF(
                column.left() + 2, y - self.line - (2 if mark is revision else 10), width, self.line
            )
            if width <= column.width() - 2 and not label.intersects(taken):
                painter.fillRect(label, self.colours.paper)
                self.write(painter, label, text, CENTRE)
                taken = label

    def _draw_stop(self, painter: QPainter, call: Call, column: QRectF) -> None:
        visit, loading = Visit(self.ship, call), call.stop.action == Action.LOAD
        whole = column.adjusted(1, 1, -1, 4 * self.line + 8)
        strip = QRectF(whole.left(), column.bottom() + 2, whole.width(), 3)
        painter.fillRect(strip, self.colours.blue if loading else self.colours.orange)
        day, time = moment(call.start).rsplit(" ", 1)
        texts = (f"{'+' if loading else '−'}{call.stop.cargo}", call.site, day, time)
        for number, text in enumerate(texts if whole.width() > 2.4 * self.line else ()):
            box = QRectF(
                whole.left() + 1, strip.bottom() + 2 + number * self.line, whole.width() - 3, self.line
            )
            self.write(painter, box, text, CENTRE, self.colours.grey(0.75) if number else None)
        if call.stop.cargo == self.selection.cargo:
            wash = QColor(self.colours.ink)
            wash.setAlpha(20)
            painter.fillRect(whole, wash)
        if self.checked.breaches_at(visit):
            Mark("", Shape.FRAME, self.colours.alarm).draw(painter, whole)
        self.spots.append(Spot(whole, partial(visit_lines, self.checked, visit), call.stop.cargo, self.ship))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down) and self.ship:
            index = self.ships.currentIndex() + (1 if event.key() == Qt.Key.Key_Down else -1)
            self._choose(self.ships.itemText(index % self.ships.count()))
        else:
            super().keyPressEvent(event)

    def _choose(self, ship: str) -> None:
        self.selection.set(None, ship)
