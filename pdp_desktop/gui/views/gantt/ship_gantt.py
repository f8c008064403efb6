"""The Gantt chart by ship."""

from functools import partial

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QColor, QPainter

from pdp_desktop.gui.views.common.checked_plan import Visit
from pdp_desktop.gui.views.common.decisions import Decisions
from pdp_desktop.gui.views.common.phrases import abbreviations, cargo_lines, leg_lines, moment, span
from pdp_desktop.gui.views.common.row_chart import Row
from pdp_desktop.gui.views.common.selection import Selection
from pdp_desktop.gui.views.drawing.marks import Mark, Shape
from pdp_desktop.gui.views.gantt.chart import Bar, Gantt, stack
from pdp_desktop.gui.widgets.labels import count
from solver.case import TOLERANCE, Cargo
from solver.check import HOUR
from solver.plan import Action
from solver.verdict import Call, Leg, Voyage
from solver.wording import duration_text


def _left_out_bar(cargo: Cargo) -> Bar:
    title = f"{cargo.name} is {'left out' if cargo.spot_cost is None else 'left to the spot market'}"
    window = cargo.load_window
    return Bar(
        cargo.name, None, None, window.opens, window.closes, cargo.name, lambda: [title, *cargo_lines(cargo)]
    )


def _wait_lines(ship: str, call: Call) -> list[str]:
    hours = (call.start - call.leg.arrival) / HOUR
    return [f"{ship} waits {duration_text(hours)} at {call.site}", span(call.leg.arrival, call.start)]


class ShipGantt(Gantt):
    title = "Gantt by ship"

    def __init__(self, selection: Selection, decisions: Decisions | None = None) -> None:
        super().__init__(selection, decisions)
        self._voyages: dict[str, Voyage] = {}
        self._marks: dict[str, Mark] = {}

    def prepare(self) -> None:
        case, verdict = self.checked.case, self.checked.verdict
        self._voyages = {voyage.ship: voyage for voyage in verdict.voyages}
        self.rows, self.bars = [], []
        self.short_labels = abbreviations(case.cargo)
        if verdict.left_out:
            bars = sorted(
                (_left_out_bar(case.cargo[name]) for name in verdict.left_out), key=lambda b: b.start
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
            self.bars.append([self.bar_for(Visit(ship.name, call), call.stop.cargo) for call in voyage.calls])

    def legend(self) -> list[Mark]:
        case, marks = self.checked.case, self._all_marks()
        unused = {
            "pinned": not any(cargo.pinned_ship for cargo in case.cargoes),
            "frozen": not any(ship.frozen_until or ship.frozen_stops for ship in case.ships),
            "unavailable": not any(ship.out_of_service or ship.available_until for ship in case.ships),
        }
        if self.checked.verdict.left_out:
            marks["left out"] = Mark("Left out: its load window", Shape.BAR, self.left_out_colour)
        return super().legend() + [mark for key, mark in marks.items() if not unused.get(key)] + self.alerts()

    def _all_marks(self) -> dict[str, Mark]:
        colours = self.colours
        frost = QColor(colours.green)
        frost.setAlpha(60)
        return {
            "laden": Mark("Sailing laden", Shape.BAND, colours.grey(0.62)),
            "empty": Mark("Sailing empty", Shape.BAND, colours.grey(0.27)),
            "waiting": Mark("Waiting", Shape.DOTS, colours.grey(0.6)),
            "window": Mark("Window", Shape.BRACKET, colours.tint(colours.blue, 0.7)),
            "pinned": Mark("Pinned", Shape.TRIANGLE, colours.ink),
            "frozen": Mark("Frozen", Shape.BAR, frost),
            "unavailable": Mark("Not available", Shape.HATCH, colours.grey(0.35)),
        }

    def draw(self, painter: QPainter) -> None:
        self._marks = self._all_marks()
        super().draw(painter)

    def draw_row(self, painter: QPainter, index: int, box: QRectF) -> None:
        voyage = self._voyages.get(self.rows[index].ship or "")
        if voyage:
            self._draw_terms(painter, voyage, box)
            self._draw_windows(painter, voyage, box)
            for call in voyage.calls:
                self._draw_leg(painter, voyage, call.leg, call.on_arrival > TOLERANCE, box)
                if call.start > call.leg.arrival:
                    wait = self.between(call.leg.arrival, call.start, box)
                    self._marks["waiting"].draw(painter, wait.translated(0, 0.5 - box.height() % 2 / 2))
                    self.add_spot(wait, partial(_wait_lines, voyage.ship, call), None, voyage.ship)
            if voyage.last_leg:
                self._draw_leg(painter, voyage, voyage.last_leg, False, box)
        super().draw_row(painter, index, box)
        for bar in self.bars[index]:
            if self.checked.case.cargo[bar.cargo].pinned_ship:
                shape = self.bar_box(bar, box)
                self._marks["pinned"].draw(painter, QRectF(shape.left() - 3, shape.top() - 1, 6, 6))

    def _draw_terms(self, painter: QPainter, voyage: Voyage, box: QRectF) -> None:
        ship = self.checked.case.ship[voyage.ship]
        if ship.out_of_service:
            self._marks["unavailable"].draw(painter, box)
        elif ship.available_until:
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

    def _draw_leg(self, painter: QPainter, voyage: Voyage, leg: Leg, laden: bool, box: QRectF) -> None:
        if leg.arrival > leg.departure:
            shape = self.between(leg.departure, leg.arrival, box)
            self._marks["laden" if laden else "empty"].draw(painter, shape)
            self.add_spot(shape, partial(leg_lines, self.checked, voyage.ship, leg), None, voyage.ship)
