"""Each ship's cost by part, and its time by activity."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import partial

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from pdp_desktop.gui.views.common.decisions import Decisions
from pdp_desktop.gui.views.common.phrases import span
from pdp_desktop.gui.views.common.plan_picture import Spot
from pdp_desktop.gui.views.common.row_chart import Row, RowChart
from pdp_desktop.gui.views.common.selection import Selection
from pdp_desktop.gui.views.drawing.axes import AmountAxis
from pdp_desktop.gui.views.drawing.colours import ink_on
from pdp_desktop.gui.views.drawing.marks import Mark, Shape
from pdp_desktop.gui.views.drawing.picture import CENTRE, LEFT, MARGIN
from pdp_desktop.gui.widgets.labels import count
from solver.activities import Activity, Doing
from solver.case import TOLERANCE, Ship
from solver.check import HOUR
from solver.planning import Saving, slow_steaming_saving
from solver.verdict import Cost, Voyage

ACTIVITIES = ("Sailing laden", "Handling", "Sailing empty", "Waiting", Doing.AWAITING_BERTH, Doing.DOWNTIME)
BUSY, USUAL = 3, 4  # how many of those are work, and how many are listed even if no ship does them


@dataclass(frozen=True)
class Use:
    """Hours in each of ACTIVITIES, and the hours for which the ship is there to be used."""

    hours: tuple[float, ...]
    available: float

    @property
    def busy(self) -> float:
        return sum(self.hours[:BUSY])


def use_of(ship: Ship, log: Sequence[Activity], end: datetime) -> Use:
    """Up to `end`, which a last downtime may outlast."""
    hours = dict.fromkeys(ACTIVITIES, 0.0)
    for activity in log:
        doing = activity.doing
        name = doing if doing in hours else "Waiting" if doing.is_waiting else "Handling"
        hours[name] += (min(activity.end, end) - min(activity.start, end)) / HOUR
    until = ship.available_from if ship.out_of_service else min(end, ship.available_until or end)
    return Use(tuple(hours.values()), max((until - ship.available_from) / HOUR, sum(hours.values())))


def _cost_parts(cost: Cost) -> dict[str, float]:
    return {part.replace("_", " ").capitalize(): amount for part, amount in cost.parts().items()}


class Breakdown(RowChart):
    """A stacked bar in each row, with a caption in a column to the right."""

    zoomable = False
    unit = ""

    def __init__(self, selection: Selection, decisions: Decisions | None = None) -> None:
        super().__init__(selection, decisions, AmountAxis("bottom", self.unit))
        self.amounts: list[list[float]] = []
        self.captions: list[str] = []

    def fills(self) -> list[QColor]:
        raise NotImplementedError

    def margins(self) -> tuple[float, float, float, float]:
        left, top, right, bottom = super().margins()
        widest = max((self.text_width(caption) for caption in self.captions), default=0)
        return left, top, right + widest + 2 * MARGIN, bottom

    def draw_row(self, painter: QPainter, index: int, box: QRectF) -> None:
        across, total = self.pixels_across(), 0.0
        inset = max(1, round(box.height() * 0.14))
        for amount, fill in zip(self.amounts[index], self.fills(), strict=True):
            left, total = across(total), total + max(0.0, amount)
            painter.fillRect(
                QRectF(left, box.top() + inset, across(total) - left, box.height() - 2 * inset), fill
            )
        painter.setClipping(False)
        caption = QRectF(box.right() + MARGIN, box.top(), self.width() - box.right(), box.height())
        if (box & self.area).height() >= self.line - 2:
            self.write(painter, caption, self.captions[index], LEFT)


class CostChart(Breakdown):
    title = "Cost"
    _saving: Saving | None = None

    def fills(self) -> list[QColor]:
        colours = self.colours
        return [colours.blue, colours.orange, colours.green, colours.purple, colours.grey(0.45)]

    def prepare(self) -> None:
        case, verdict = self.checked.case, self.checked.verdict
        self._saving = slow_steaming_saving(case, verdict)
        voyages = sorted(verdict.voyages, key=lambda voyage: -voyage.cost.total)
        self.rows = [self.ship_row(case.ship[voyage.ship]) for voyage in voyages]
        costs = [voyage.cost for voyage in voyages]
        changes = verdict.cost.ship_change - sum(cost.ship_change for cost in costs)
        if (rest := Cost(spot=verdict.cost.spot, ship_change=changes)).total > TOLERANCE:
            self.rows.insert(0, Row("Left out"))
            costs.insert(0, rest)
        for row, cost in zip(self.rows, costs, strict=True):
            row.details += [
                f"{part}: {self.checked.money(amount)}"
                for part, amount in _cost_parts(cost).items()
                if amount
            ]
            if (own := self.checked.voyages.get(row.ship or "")) and (
                fuel := sum(d.fuel for d in own.dockings)
            ):
                row.details.append(f"Of the fuel, {self.checked.money(fuel)} is for sailing to downtime")
        self.amounts = [list(cost.parts().values()) for cost in costs]
        self.captions = [self.checked.money(cost.total) for cost in costs]

    def legend(self) -> list[Mark]:
        cost, money = self.checked.verdict.cost, self.checked.money
        parts = zip(_cost_parts(cost).items(), self.fills(), strict=True)
        marks = [Mark(f"{part} {money(amount)}", Shape.BAR, fill) for (part, amount), fill in parts if amount]
        if (saving := self._saving) and saving.fuel:
            amounts = f"{money(saving.money)}, {saving.fuel:,.0f} t of fuel and {saving.co2:,.0f} t of CO2"
            marks.append(Mark(f"Not counted: slow steaming saves about {amounts}"))
        return [Mark(f"Total {money(cost.total)}"), *marks, *(m for m in self.alerts() if not m.colour)]

    def margins(self) -> tuple[float, float, float, float]:
        left, _, right, bottom = super().margins()
        return left, self.line + 12, right, bottom

    def set_range(self) -> None:
        self.plot.setXRange(0, max([1.0, *map(sum, self.amounts)]) * 1.02, padding=0)

    def draw(self, painter: QPainter) -> None:
        super().draw(painter)
        painter.setClipping(False)
        parts = {part: max(0.0, amount) for part, amount in _cost_parts(self.checked.verdict.cost).items()}
        total, left = sum(parts.values()) or 1.0, float(MARGIN)
        for (part, amount), fill in zip(parts.items(), self.fills(), strict=True):
            box = QRectF(
                left, self.legend_height(), (self.width() - 2 * MARGIN) * amount / total, self.line + 5
            )
            painter.fillRect(box, fill)
            share = f"{100 * amount / total:.0f} %"
            fitting = (t for t in (f"{part} {share}", share) if self.text_width(t) + 4 < box.width())
            self.write(painter, box, next(fitting, ""), CENTRE, ink_on(fill))
            self.spots.append(Spot(box, partial(list, (part, f"{self.checked.money(amount)}, or {share}"))))
            left = box.right()


class UtilisationChart(Breakdown):
    title = "Fleet utilisation"
    unit = " %"
    summary = ""
    shown: Sequence[int] = range(USUAL)  # of ACTIVITIES

    def fills(self) -> list[QColor]:
        colours = self.colours
        fills = (
            colours.blue,
            colours.orange,
            colours.grey(0.5),
            colours.grey(0.16),
            colours.purple,
            colours.green,
        )
        return [fills[index] for index in self.shown]

    def prepare(self) -> None:
        self.rows, self.amounts, self.captions = [], [], []
        if (period := self.checked.period) is None:
            return
        busy = available = 0.0
        ships = self.checked.case.ship
        uses = {name: use_of(ships[name], log, period[1]) for name, log in self.checked.activities.items()}
        self.shown = [
            n for n in range(len(ACTIVITIES)) if n < USUAL or any(u.hours[n] for u in uses.values())
        ]
        for voyage in self.checked.verdict.voyages:
            ship, use = ships[voyage.ship], uses[voyage.ship]
            row = self.ship_row(ship)
            busy, available = busy + use.busy, available + use.available
            row.details += [f"{ACTIVITIES[index]}: {use.hours[index]:,.0f} h" for index in self.shown]
            self.rows.append(row)
            self.amounts.append([100 * use.hours[index] / (use.available or 1) for index in self.shown])
            self.captions.append(self._caption(ship, voyage, use))
        used = sum(bool(voyage.calls) for voyage in self.checked.verdict.voyages)
        self.summary = (
            f"{used} of {count(len(self.rows), 'ship')} used; the fleet is busy for "
            f"{100 * busy / (available or 1):.0f} % of its time, {span(*period)}"
        )

    def legend(self) -> list[Mark]:
        marks = [
            Mark(ACTIVITIES[n], Shape.BAR, fill) for n, fill in zip(self.shown, self.fills(), strict=True)
        ]
        return [*marks, Mark(self.summary)]

    def set_range(self) -> None:
        self.plot.setXRange(0, 100, padding=0)

    @staticmethod
    def _caption(ship: Ship, voyage: Voyage, use: Use) -> str:
        if not voyage.calls:
            return "Out of service" if ship.out_of_service else "No cargo"
        peak = max(max(call.on_arrival, call.on_board) for call in voyage.calls)
        cargoes = count(len({call.stop.cargo for call in voyage.calls}), "cargo", "cargoes")
        busy, full = 100 * use.busy / (use.available or 1), 100 * peak / (ship.capacity or 1)
        return f"{busy:.0f} % busy, {cargoes}, up to {full:.0f} % full"
