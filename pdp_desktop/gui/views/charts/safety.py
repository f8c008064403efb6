"""The price of safety: each plan's cost against the windows that it is expected to miss."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QEvent, QLineF, QModelIndex, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QHelpEvent, QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QToolTip

from pdp_desktop.gui.views.common.checked_plan import CheckedPlan
from pdp_desktop.gui.views.common.listing import Cell, Listing, Signed
from pdp_desktop.gui.views.common.phrases import WARNING, tooltip
from pdp_desktop.gui.views.drawing.axes import AmountAxis
from pdp_desktop.gui.views.drawing.marks import Mark, Shape
from pdp_desktop.gui.views.drawing.picture import CENTRE, LEFT, MARGIN, Picture
from pdp_desktop.gui.widgets.labels import count
from solver.money import money_heading, money_text
from solver.planning import Risk, chance_text
from solver.result import Result
from solver.verdict import Verdict

REACH = 12  # pixels from a point within which a click takes it


@dataclass(frozen=True)
class Trial:
    """What a solve with one buffer came to. Without a plan it has no verdict and no risk."""

    buffer: float
    result: Result
    verdict: Verdict | None = None
    risk: Risk | None = None

    @property
    def name(self) -> str:
        return f"{self.buffer:g} h"

    @property
    def caveat(self) -> str:
        """What its cost and risk do not tell."""
        short, verdict = self.result.left_out, self.verdict
        spot = len(verdict.left_out) - len(verdict.mandatory_left_out) if verdict else 0
        words = [f"{count(short, 'cargo', 'cargoes')} left out"] * bool(short)
        words += [f"{spot:,} to spot"] * bool(spot) + ["not proven"] * (not self.result.proven)
        return ", ".join(words)

    @property
    def standing(self) -> str:
        result, verdict = self.result, self.verdict
        failure = (result.failure or "").strip().splitlines()
        if verdict is None:
            return f"{WARNING} No plan. {' '.join(dict.fromkeys(failure[:1] + failure[-1:]))}".strip()
        words = [f"{WARNING} " * bool(result.left_out) + (self.caveat.capitalize() or "Optimal")]
        if result.left_out:
            forced = result.shortfall >= result.left_out
            words.append("no plan leaves out fewer" if forced else "a fuller plan may exist")
        elif result.gap and not result.proven:
            words.append(f"gap {math.ceil(result.gap * 10_000) / 100:g} %")
        return "; ".join(words + ["the solver failed"] * bool(failure))


class SafetyPlot(Picture):
    title = "The price of safety"
    zoomable = False
    chosen = Signal(object)  # Trial

    def __init__(self) -> None:
        super().__init__()
        self._points: list[tuple[Trial, QPointF]] = []  # missed windows and cost
        self._in_hand: QPointF | None = None
        self._short = 0  # mandatory cargoes that the plan in hand leaves out
        self._notice = self._currency = ""
        self.plot = self.add_plot(left=AmountAxis("left"), bottom=AmountAxis("bottom"))
        self.plot.setMouseEnabled(False, False)
        self.setMouseTracking(True)
        self.setMinimumHeight(220)

    def show_trials(self, trials: Sequence[Trial], in_hand: CheckedPlan, notice: str) -> None:
        self._points = [
            (trial, QPointF(trial.risk.expected_missed, trial.verdict.cost.total))
            for trial in trials
            if trial.risk and trial.verdict
        ]
        risk = in_hand.risk if self._points else None
        self._in_hand = QPointF(risk.expected_missed, in_hand.verdict.cost.total) if risk else None
        self._short, self._notice = len(in_hand.verdict.mandatory_left_out), notice
        self._currency = in_hand.currency
        self.refresh()

    def notice(self) -> str:
        return "" if self._points else self._notice

    def legend(self) -> list[Mark]:
        marks = dict.fromkeys(self._mark(trial).label for trial, _ in self._points)
        used = [mark for mark in self._marks() if mark.label in marks]
        return used + [self._hand_mark] * (self._in_hand is not None)

    def margins(self) -> tuple[float, float, float, float]:
        return MARGIN, self.line + 2, 2 * MARGIN, self.line + 6

    def set_range(self) -> None:
        if self._points:
            points = [point for _, point in self._points]
            points += [] if self._in_hand is None else [self._in_hand]
            costs, most = [point.y() for point in points], max(0.5, *(point.x() for point in points))
            room = max((max(costs) - min(costs)) * 0.15, max(costs) * 2e-3, 1.0)
            self.plot.getAxis("left").setWidth(self.text_width(f"{max(costs) + room:,.1f}") + 12)
            across, up = (-0.04 * most, 1.1 * most), (min(costs) - room, max(costs) + room)
            self.plot.setRange(xRange=across, yRange=up, padding=0)

    def places(self) -> list[tuple[Trial, QPointF]]:
        """In pixels."""
        return [(trial, self.plot.vb.mapViewToScene(point)) for trial, point in self._points]

    def frontier(self) -> list[QPointF]:
        """The complete plans from the cheapest, without any that is both dearer and riskier than another."""
        found: list[QPointF] = []
        complete = (point for trial, point in self._points if not trial.result.left_out)
        for point in sorted(complete, key=lambda point: (point.y(), point.x())):
            if not found or point.x() < found[-1].x():
                found.append(point)
        return found

    def trial_at(self, point: QPointF) -> Trial | None:
        """Of two at one place, that with the larger buffer, which costs nothing more."""
        near = [(round(QLineF(point, place).length()), trial) for trial, place in reversed(self.places())]
        distance, trial = min(near, key=lambda pair: pair[0], default=(REACH, None))
        return trial if distance < REACH else None

    def draw(self, painter: QPainter) -> None:
        area, grey = self.plot.vb.mapRectToScene(self.plot.vb.rect()), self.colours.grey(0.75)
        cost = money_heading("Cost", self._currency)
        self.write(painter, QRectF(MARGIN, area.top() - self.line - 2, 200, self.line), cost, LEFT, grey)
        foot = QRectF(area.left(), self.height() - self.line - 4, area.width(), self.line)
        self.write(painter, foot, "Windows missed, on average", CENTRE, grey)
        places = self.places()
        painter.setPen(self.colours.grey(0.35))
        painter.drawPolyline([self.plot.vb.mapViewToScene(point) for point in self.frontier()])
        taken = [_square(place, 7) for _, place in places]
        if self._in_hand is not None:
            taken.append(_square(self.plot.vb.mapViewToScene(self._in_hand), 9))
            self._hand_mark.draw(painter, taken[-1])
        for trial, place in places:
            self._mark(trial).draw(painter, _square(place, 5))
            text = ", ".join(filter(None, (trial.name, trial.caveat)))
            taken.append(box := self._free_box(place, self.text_width(text) + 2, area, taken))
            self.write(painter, box, text, LEFT)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        over = self.trial_at(event.position())
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor if over else Qt.CursorShape.ArrowCursor)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        if event.button() == Qt.MouseButton.LeftButton and (trial := self.trial_at(event.position())):
            self.chosen.emit(trial)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            trial = self.trial_at(QPointF(event.pos()))
            text = tooltip(_lines(trial, self._currency)) if trial else ""
            QToolTip.showText(event.globalPos(), text, self)
            return True
        return super().viewportEvent(event)

    @property
    def _hand_mark(self) -> Mark:
        short = f", with {count(self._short, 'cargo', 'cargoes')} left out" if self._short else ""
        return Mark(f"The plan in hand{short}", Shape.FRAME, self.colours.ink)

    def _marks(self) -> tuple[Mark, Mark, Mark]:
        return (
            Mark("Optimal for its buffer", Shape.DISC, self.colours.blue),
            Mark("Not proven best", Shape.SQUARE, self.colours.orange),
            Mark("Leaves cargo out, which its cost omits", Shape.TRIANGLE, self.colours.alarm),
        )

    def _mark(self, trial: Trial) -> Mark:
        return self._marks()[2 if trial.result.left_out else 0 if trial.result.proven else 1]

    def _free_box(self, place: QPointF, width: float, area: QRectF, taken: list[QRectF]) -> QRectF:
        """For a label: the nearest that covers no point and no other label."""
        boxes = [
            QRectF(left, place.y() + (rows - 0.5) * self.line, width, self.line)
            for rows in (-1, 0, 1, -2, 2, -3, 3, -4, 4)
            for left in (place.x() + 11, place.x() - 11 - width)
        ]
        return next((b for b in boxes if area.contains(b) and not any(map(b.intersects, taken))), boxes[0])


class SafetyTable(Listing):
    """The same plans as figures, and the way to take one from the keyboard."""

    chosen = Signal(object)  # Trial

    def __init__(self) -> None:
        super().__init__("Plans by buffer")
        self._trials: Sequence[Trial] = ()
        self.setSortingEnabled(False)
        self.setSelectionMode(Listing.SelectionMode.SingleSelection)
        self.doubleClicked.connect(self._choose)

    @property
    def current(self) -> Trial | None:
        row = self.currentIndex().row()
        return self._trials[row] if 0 <= row < len(self._trials) else None

    def show_trials(self, trials: Sequence[Trial], currency: str) -> None:
        row, self._trials = self.currentIndex().row(), trials
        costs = [trial.verdict.cost.total for trial in trials if trial.verdict and not trial.result.left_out]
        amounts = (money_heading(heading, currency) for heading in ("Cost", "Extra"))
        headings = ("Buffer (h)", *amounts, "Extra (%)", "Windows missed", "None missed (%)", "Plan")
        self.fill(headings, [_row(trial, min(costs, default=0.0)) for trial in trials])
        self.setFixedHeight(self.whole_size().height() + self.horizontalScrollBar().sizeHint().height())
        self.selectRow(row)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._choose(self.currentIndex())
        else:
            super().keyPressEvent(event)

    def _choose(self, index: QModelIndex) -> None:
        if index.isValid():
            self.chosen.emit(self._trials[index.row()])


def _square(middle: QPointF, radius: float) -> QRectF:
    return QRectF(middle.x() - radius, middle.y() - radius, 2 * radius, 2 * radius)


def _row(trial: Trial, cheapest: float) -> list[Cell]:
    """A plan that leaves cargo out has no extra cost, since it does less."""
    if trial.verdict is None or trial.risk is None:
        return [trial.buffer, *[None] * 5, trial.standing]
    cost, risk, whole = trial.verdict.cost.total, trial.risk, not trial.result.left_out
    return [
        trial.buffer,
        round(cost),
        Signed(cost - cheapest) if whole else None,
        round(100 * (cost / cheapest - 1), 2) if whole and cheapest else None,
        round(risk.expected_missed, 2),
        int(100 * risk.chance_of_none + 1e-9),
        trial.standing,
    ]


def _lines(trial: Trial, currency: str) -> list[str]:
    assert trial.verdict is not None
    assert trial.risk is not None
    return [
        f"A buffer of {trial.name} costs {money_text(trial.verdict.cost.total, currency, 0)}",
        f"Windows missed, on average: {trial.risk.expected_missed:.2f}",
        f"Chance of missing none: {chance_text(trial.risk.chance_of_none)}",
        trial.standing,
        "Click to take this plan",
    ]
