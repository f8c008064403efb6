"""The Gantt chart by ship."""

from datetime import datetime
from functools import partial

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QColor, QPainter

from pdp_desktop.gui.views.common.checked_plan import CheckedPlan, Outage, Visit
from pdp_desktop.gui.views.common.decisions import Decisions
from pdp_desktop.gui.views.common.phrases import (
    abbreviations,
    cargo_lines,
    leg_lines,
    moment,
    outage_text,
    wait_lines,
)
from pdp_desktop.gui.views.common.row_chart import Row
from pdp_desktop.gui.views.common.selection import Selection
from pdp_desktop.gui.views.drawing.marks import Mark, Shape
from pdp_desktop.gui.views.gantt.chart import Bar, stack
from pdp_desktop.gui.views.gantt.marking import MarkableGantt
from pdp_desktop.gui.widgets.labels import count
from pdp_desktop.tables.layout import DEMAND
from solver.activities import Doing
from solver.case import Cargo, Ship
from solver.plan import Action
from solver.verdict import Voyage


def _left_out_bar(checked: CheckedPlan, cargo: Cargo) -> Bar:
    title = f"{cargo.name} is {'left out' if cargo.spot_cost is None else 'left to the spot market'}"
    window = cargo.load_window
    return Bar(
        cargo.name,
        None,
        None,
        window.opens,
        window.closes,
        cargo.name,
        lambda: [title, *cargo_lines(cargo), *checked.own_lines(DEMAND, cargo.name)],
    )


def _before_lines(ship: Ship) -> list[str]:
    alongside = [f"Until then it is alongside at {ship.start}"] * ship.alongside
    return [f"{ship.name} is available from {moment(ship.available_from)}", *alongside]


class ShipGantt(MarkableGantt):
    title = "Gantt by ship"
    outage_label = Doing.DOWNTIME
    mark_text = "&Downtime for {name} from {time}…"

    def __init__(self, selection: Selection, decisions: Decisions | None = None) -> None:
        super().__init__(selection, decisions)
        self._marks: dict[str, Mark] = {}
        self._used: set[str] = set()  # of the marks

    def prepare(self) -> None:
        case, verdict = self.checked.case, self.checked.verdict
        self._used = self._marks_in_use()
        self.rows, self.bars = [], []
        self.short_labels = abbreviations(case.cargo)
        if verdict.left_out:
            bars = sorted(
                (_left_out_bar(self.checked, case.cargo[name]) for name in verdict.left_out),
                key=lambda b: b.start,
            )
            missed = len(verdict.mandatory_left_out)
            warnings = [count(missed, "mandatory cargo", "mandatory cargoes")] if missed else []
            self.rows.append(Row("Left out", lanes=stack(bars), warnings=warnings))
            self.bars.append(bars)
        for voyage in verdict.voyages:
            ship = case.ship[voyage.ship]
            self.rows.append(self.ship_row(ship))
            if ship.frozen_until:
                self.rows[-1].details.append(f"Frozen up to {moment(ship.frozen_until)}")
            self.rows[-1].details += map(outage_text, case.downtimes_of(ship))
            self.bars.append([self.bar_for(Visit(ship.name, call), call.stop.cargo) for call in voyage.calls])

    def outages(self, row: Row) -> list[Outage] | None:
        ship = self.checked.case.ship.get(row.ship or "")
        return list(self.checked.case.downtimes_of(ship)) if ship and not ship.out_of_service else None

    def marked(self, decisions: Decisions, row: Row, begins: datetime, ends: datetime) -> None:
        decisions.dock.emit(row.name, begins, ends)

    def legend(self) -> list[Mark]:
        marks = [mark for key, mark in self._all_marks().items() if key in self._used]
        return super().legend() + marks + self.alerts()

    def _marks_in_use(self) -> set[str]:
        checked, ships = self.checked, self.checked.case.ships
        uses = {
            "window": checked.visits,
            "pinned": any(cargo.pinned_ship for cargo in checked.case.cargoes),
            "frozen": any(ship.frozen_until or ship.frozen_stops for ship in ships),
            "unavailable": any(ship.out_of_service or ship.available_until for ship in ships)
            or len({ship.available_from for ship in ships}) > 1,
            "left out": checked.verdict.left_out,
            Doing.DOWNTIME: any(voyage.dockings for voyage in checked.verdict.voyages),
        }
        doings = {activity.doing for log in checked.activities.values() for activity in log}
        return {key for key, used in uses.items() if used} | doings

    def _all_marks(self) -> dict[str, Mark]:
        colours = self.colours
        frost = QColor(colours.green)
        frost.setAlpha(60)
        return {
            **{
                doing: Mark(doing, shape, colour)
                for doing, shape, colour in (
                    (Doing.SAILING_LADEN, Shape.BAND, colours.grey(0.62)),
                    (Doing.SAILING_EMPTY, Shape.BAND, colours.grey(0.27)),
                    (Doing.AWAITING_WINDOW, Shape.DOTS, colours.grey(0.6)),
                    (Doing.AWAITING_BERTH, Shape.BAND, colours.purple),
                    (Doing.AWAITING_CLOSURE, Shape.LINE, colours.green),
                    (Doing.HELD_BACK, Shape.DASHES, colours.purple),
                    (Doing.AWAITING_DOWNTIME, Shape.DASHES, colours.grey(0.35)),
                )
            },
            Doing.DOWNTIME: self.outage_mark,
            "window": Mark("Window", Shape.BRACKET, colours.tint(colours.blue, 0.7)),
            "pinned": Mark("Pinned", Shape.TRIANGLE, colours.ink),
            "frozen": Mark("Frozen", Shape.BAR, frost),
            "unavailable": Mark("Not available", Shape.HATCH, colours.grey(0.3)),
            "left out": Mark("Left out: its load window", Shape.BAR, self.left_out_colour),
        }

    def draw(self, painter: QPainter) -> None:
        self._marks = self._all_marks()
        super().draw(painter)

    def draw_row(self, painter: QPainter, index: int, box: QRectF) -> None:
        voyage = self.checked.voyages.get(self.rows[index].ship or "")
        if voyage:
            self._draw_terms(painter, voyage, box)
            self._draw_windows(painter, voyage, box)
            self.draw_outages(painter, self.rows[index], box)
            self._draw_activities(painter, voyage.ship, box)
        super().draw_row(painter, index, box)
        for bar in self.bars[index]:
            if self.checked.case.cargo[bar.cargo].pinned_ship:
                shape = self.bar_box(bar, box)
                self._marks["pinned"].draw(painter, QRectF(shape.left() - 3, shape.top() - 1, 6, 6))

    def _draw_terms(self, painter: QPainter, voyage: Voyage, box: QRectF) -> None:
        ship = self.checked.case.ship[voyage.ship]
        if ship.out_of_service:
            self._marks["unavailable"].draw(painter, box)
        elif "unavailable" in self._used:
            before = self.between(ship.available_from, ship.available_from, box)
            before.setLeft(min(before.right(), box.left()))
            self._marks["unavailable"].draw(painter, before)
            self.add_spot(before, partial(_before_lines, ship), None, ship.name)
            if ship.available_until:
                after = self.between(ship.available_until, ship.available_until, box)
                after.setRight(max(after.left(), box.right()))
                self._marks["unavailable"].draw(painter, after)
        frozen = [call.end for call in voyage.calls[: len(ship.frozen_stops)]]
        if until := ship.frozen_until or max(frozen, default=None):
            self._marks["frozen"].draw(painter, self.between(min(ship.available_from, until), until, box))

    def _draw_windows(self, painter: QPainter, voyage: Voyage, box: QRectF) -> None:
        """Load windows hang from the top of the row, and discharge windows stand on its foot."""
        strength = 1.0 if voyage.ship == self.selection.ship else 0.45
        for action, colour, edge, tips in (
            (Action.LOAD, self.colours.blue, box.top() + 1, box.top() + 4),
            (Action.DISCHARGE, self.colours.orange, box.bottom() - 2, box.bottom() - 5),
        ):
            lines: list[QLineF] = []
            for window in (call.window for call in voyage.calls if call.stop.action == action):
                left, right = self.x_of(window.opens), self.x_of(window.closes)
                lines += (
                    QLineF(left, edge, right, edge),
                    QLineF(left, edge, left, tips),
                    QLineF(right, edge, right, tips),
                )
            painter.setPen(self.colours.tint(colour, strength))
            painter.drawLines(lines)

    def _draw_activities(self, painter: QPainter, ship: str, box: QRectF) -> None:
        """Sailing and waiting; handling has its bars, and downtime its hatching."""
        for activity in self.checked.activities[ship]:
            shape = self.between(activity.start, activity.end, box)
            if activity.doing.is_waiting:
                self._marks[activity.doing].draw(painter, shape.translated(0, 0.5 - box.height() % 2 / 2))
                self.add_spot(shape, partial(wait_lines, ship, activity), None, ship)
            elif activity.doing in (Doing.SAILING_LADEN, Doing.SAILING_EMPTY):
                self._marks[activity.doing].draw(painter, shape)
                self.add_spot(shape, partial(leg_lines, self.checked, ship, activity.leg), None, ship)
