"""What both Gantt charts share: bars on a date axis, and moving among them by keyboard."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime

from PySide6.QtCore import QPoint, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QKeyEvent, QPainter
from PySide6.QtWidgets import QMenu, QToolTip

from pdp_desktop.gui.views.common.checked_plan import Visit
from pdp_desktop.gui.views.common.decisions import Decisions
from pdp_desktop.gui.views.common.phrases import tooltip, visit_lines
from pdp_desktop.gui.views.common.row_chart import RowChart
from pdp_desktop.gui.views.common.selection import Selection
from pdp_desktop.gui.views.drawing.axes import DateAxis, from_hours, to_hours
from pdp_desktop.gui.views.drawing.colours import ink_on
from pdp_desktop.gui.views.drawing.marks import Mark, Shape
from pdp_desktop.gui.views.drawing.picture import CENTRE, LEFT, MARGIN
from solver.plan import Action

USUAL_STOP = 9  # hours
NARROWEST_BAR = 3.0  # pixels: handling may take no time at all


@dataclass
class Bar:
    """A cargo being handled, or the window of one that is left out."""

    cargo: str
    ship: str | None
    action: Action | None
    start: datetime
    end: datetime
    label: str
    lines: Callable[[], list[str]]
    broken: bool = False
    lane: int = 0
    fragile: bool = False


def stack(bars: list[Bar], first: int = 0) -> int:
    """Give each bar the next lane from `first` that is free when it starts. Returns how many there are."""
    free: list[datetime] = []
    for bar in sorted(bars, key=lambda bar: bar.start):
        lane = next((n for n, time in enumerate(free) if (time - bar.start).total_seconds() < 1), len(free))
        free[lane : lane + 1] = [bar.end]
        bar.lane = first + lane
    return first + max(1, len(free))


class Gantt(RowChart):
    def __init__(self, selection: Selection, decisions: Decisions | None = None) -> None:
        super().__init__(selection, decisions, DateAxis("bottom"))
        self.plot.setLimits(minXRange=2, maxXRange=24 * 365 * 200)
        self.bars: list[list[Bar]] = []  # by row
        self.short_labels: dict[str, str] = {}
        self._cursor = (-1, -1)  # the row and the bar that the arrow keys move from
        self._across = self.pixels_across()

    def bar_for(self, visit: Visit, label: str) -> Bar:
        call, checked = visit.call, self.checked
        return Bar(
            call.stop.cargo,
            visit.ship,
            call.stop.action,
            call.start,
            call.end,
            label,
            lambda: visit_lines(checked, visit),
            broken=bool(checked.breaches_at(visit)),
            fragile=call.stop in checked.fragile,
        )

    @property
    def left_out_colour(self) -> QColor:
        return self.colours.tint(self.colours.purple, 0.6)

    def fill(self, bar: Bar) -> QColor:
        if bar.action is None:
            return self.left_out_colour
        return self.colours.blue if bar.action == Action.LOAD else self.colours.orange

    def legend(self) -> list[Mark]:
        return [
            Mark("Loading", Shape.BAR, self.colours.blue),
            Mark("Discharging", Shape.BAR, self.colours.orange),
        ]

    @property
    def fragile_mark(self) -> Mark:
        risk = self.checked.risk if self.decisions else None  # two scenarios side by side share a legend
        missed = f": {risk.expected_missed:.1f} windows missed on average" if risk else ""
        return Mark(f"Fragile{missed}", Shape.DIAMOND, self.colours.alarm)

    def alerts(self) -> list[Mark]:
        return ([self.fragile_mark] if self.checked.fragile else []) + super().alerts()

    def times(self) -> list[datetime]:
        """Those that the full range takes in."""
        times = [time for bars in self.bars for bar in bars for time in (bar.start, bar.end)]
        return [*times, *(self.checked.period or ())]

    def set_range(self) -> None:
        if times := self.times():
            start = to_hours(min(times))
            self.plot.setXRange(start, max(to_hours(max(times)), start + 24), padding=0.012)

    def x_of(self, time: datetime) -> float:
        return self._across(to_hours(time))

    def between(self, start: datetime, end: datetime, box: QRectF) -> QRectF:
        """The part of a row from one time to another."""
        left = self.x_of(start)
        return QRectF(left, box.top(), self.x_of(end) - left, box.height())

    def lane_box(self, lane: int, start: datetime, end: datetime, row: QRectF) -> QRectF:
        inset, left = max(1, round(self.lane_height * 0.12)), self.x_of(start)
        top = round(row.top() + lane * self.lane_height) + inset
        width = max(self.x_of(end) - left - 1, NARROWEST_BAR)
        return QRectF(left, top, width, round(self.lane_height) - 2 * inset)

    def bar_box(self, bar: Bar, row: QRectF) -> QRectF:
        return self.lane_box(bar.lane, bar.start, bar.end, row)

    def draw_hint(self, painter: QPainter, hint: str) -> None:
        """In place of the date axis."""
        painter.setClipping(False)
        strip = QRectF(0, self.area.bottom() + 1, self.width(), self.height() - self.area.bottom() - 1)
        painter.fillRect(strip, self.colours.ink)
        self.write(painter, strip.adjusted(MARGIN, 0, -MARGIN, 0), hint, LEFT, self.colours.paper)

    def draw(self, painter: QPainter) -> None:
        self._across = self.pixels_across()
        if cargo := self.checked.case.cargo.get(self.selection.cargo or ""):
            painter.setClipRect(self.area)
            windows = [(cargo.load_window, self.colours.blue), (cargo.discharge_window, self.colours.orange)]
            for window, colour in windows[bool(cargo.on_board_of) :]:
                wash = QColor(colour)
                wash.setAlpha(28)
                painter.fillRect(
                    self.between(window.opens, window.closes, self.area).adjusted(0, 0, 1, 0), wash
                )
        super().draw(painter)

    def draw_row(self, painter: QPainter, index: int, box: QRectF) -> None:
        frames, fragile = [], []
        low, high = self.plot.vb.viewRange()[0]
        usual = box.width() * USUAL_STOP / (high - low)
        for bar in self.bars[index]:
            shape = self.bar_box(bar, box)
            if not shape.intersects(box):
                continue
            fill = self.fill(bar)
            painter.fillRect(shape, fill)
            room = shape.intersected(box).adjusted(0, -3, 0, 3)
            # Judged by a usual stop as well as by this one, so that neighbours are labelled alike.
            whole = self.text_width(bar.label) + 2 <= min(room.width(), usual)
            label = bar.label if whole else self.short_labels.get(bar.label, bar.label)
            if self.text_width(label.zfill(2)) <= room.width():
                self.write(painter, room, label, CENTRE, ink_on(fill))
            if bar.fragile:  # as far into the bar as its label allows
                spare = shape.width() - self.text_width(label)
                inset = min(spare / 2 - 10 if spare >= 0 else shape.width() / 2 - 4, 2)
                fragile.append(QRectF(shape.left() + max(inset, -7), shape.center().y() - 4, 8, 8))
            if bar.broken:
                frames.append((self.colours.alarm, shape))
            if bar.cargo == self.selection.cargo:
                frames.append((self.colours.ink, shape.adjusted(-2, -2, 2, 2) if bar.broken else shape))
            self.add_spot(shape.adjusted(-1, -1, 1, 1), bar.lines, bar.cargo, bar.ship)
        for colour, shape in frames:
            Mark("", Shape.FRAME, colour).draw(painter, shape)
        for shape in fragile:
            Mark("", Shape.DIAMOND, self.colours.paper).draw(painter, shape.adjusted(-1.5, -1.5, 1.5, 1.5))
            self.fragile_mark.draw(painter, shape)

    def time_at(self, point: QPoint | None) -> datetime | None:
        """Under the pointer, to the hour; for the keyboard, the end of the selected stop."""
        if point is None:
            place = self.place()
            return self.bars[place[0]][place[1]].end if place and place[1] >= 0 else None
        if not self.area.contains(QPointF(point)):
            return None
        return from_hours(round(self.plot.vb.mapSceneToView(QPointF(point)).x()))

    def fill_menu(self, menu: QMenu, point: QPoint | None) -> None:
        if point is not None:
            self.select_at(QPointF(point))
        if self.decisions and not self.notice():
            self.decisions.fill_menu(menu, self.checked, self.selection, self.time_at(point))

    def select_at(self, point: QPointF) -> None:
        self._cursor = (-1, -1)
        for row, box in enumerate(self.row_boxes()):
            for index, bar in enumerate(self.bars[row]):
                if self.bar_box(bar, box).contains(point):
                    self._cursor = (row, index)
        super().select_at(point)

    def turn_to(self, name: str, time: datetime) -> None:
        """Bring a row and a time into view."""
        for row in (index for index, row in enumerate(self.rows) if row.name == name):
            own = (n for n, bar in enumerate(self.bars[row]) if bar.cargo == self.selection.cargo)
            self._cursor = (row, next(own, -1))
            self.reveal(row)
            self._reveal_time(time)

    def selected_row(self) -> int | None:
        """A site with no stop has nothing to select, so there the keyboard's place counts."""
        row, index = self._cursor
        bare = 0 <= row < len(self.rows) and index < 0 and not (self.rows[row].ship or self.bars[row])
        return row if bare and not (self.selection.ship or self.selection.cargo) else super().selected_row()

    def follow_selection(self) -> None:
        if place := self.place():
            self.reveal(place[0])
        self.repaint_soon()

    def step_row(self, step: int) -> None:
        place = self.place()
        if not self.rows:
            return
        row = min(max(place[0] + step, 0), len(self.rows) - 1) if place else 0
        bars = self.bars[row]
        if place and place[1] >= 0 and bars:
            time = self.bars[place[0]][place[1]].start
            self._go(row, min(range(len(bars)), key=lambda index: abs(bars[index].start - time)))
        else:
            self._go(row, 0 if bars else -1)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        sideways = event.key() in (Qt.Key.Key_Left, Qt.Key.Key_Right)
        if sideways and not event.modifiers() & Qt.KeyboardModifier.ShiftModifier and self.rows:
            row, index = self.place() or (0, -1)
            index += 1 if event.key() == Qt.Key.Key_Right else -1
            self._go(row, min(max(index, 0), len(self.bars[row]) - 1))
        else:
            super().keyPressEvent(event)

    def place(self) -> tuple[int, int] | None:
        """The selection's row and bar, or its row and -1."""
        places = [
            (row, index)
            for row, bars in enumerate(self.bars)
            for index, bar in enumerate(bars)
            if bar.cargo == self.selection.cargo
        ]
        if places:
            return self._cursor if self._cursor in places else places[0]
        row = self.selected_row()
        return None if row is None else (row, -1)

    def _reveal_time(self, time: datetime) -> None:
        (low, high), hours = self.plot.vb.viewRange()[0], to_hours(time)
        if not low <= hours <= high:
            self.plot.vb.translateBy(x=hours - (low + high) / 2)

    def _go(self, row: int, index: int) -> None:
        self._cursor = (row, index)
        self.reveal(row)
        if index < 0:
            self.selection.set(None, self.rows[row].ship)
            QToolTip.hideText()
            self.repaint_soon()
            return
        bar = self.bars[row][index]
        self.selection.set(bar.cargo, bar.ship)
        self._reveal_time(bar.start)
        self._across = self.pixels_across()
        corner = self.bar_box(bar, self.row_boxes()[row]).bottomRight().toPoint()
        QToolTip.showText(self.mapToGlobal(corner), tooltip(bar.lines()), self)
