"""One of two Gantt charts that stand side by side, with the same rows, dates and scrolling."""

from datetime import datetime

from pdp_desktop.gui.views.common.checked_plan import CheckedPlan
from pdp_desktop.gui.views.common.row_chart import Row
from pdp_desktop.gui.views.common.selection import Selection
from pdp_desktop.gui.views.drawing.marks import Mark
from pdp_desktop.gui.views.gantt.ship_gantt import ShipGantt


class PairedGantt(ShipGantt):
    both: "tuple[PairedGantt, ...]" = ()

    @classmethod
    def pair(cls, selection: Selection) -> "tuple[PairedGantt, PairedGantt]":
        both = (cls(selection), cls(selection))
        for gantt, other in (both, both[::-1]):
            gantt.both = both
            gantt.plot.sigXRangeChanged.connect(other._keep_pace)
            gantt.scroll_bar.valueChanged.connect(other.scroll_bar.setValue)
        return both

    def display_both(self, first: CheckedPlan, second: CheckedPlan) -> None:
        for gantt, checked in zip(self.both, (first, second), strict=True):
            gantt.checked = checked
            gantt.prepare()
        tallest_rows: dict[str | None, Row] = {}  # by ship; None is the row of cargoes left out
        for row in sorted((row for gantt in self.both for row in gantt.rows), key=lambda row: bool(row.ship)):
            tallest_rows[row.ship] = max(tallest_rows.get(row.ship, row), row, key=lambda row: row.lanes)
        for gantt in self.both:
            own = {row.ship: (row, bars) for row, bars in zip(gantt.rows, gantt.bars, strict=True)}
            gantt.rows, gantt.bars = [], []
            for ship, tallest in tallest_rows.items():
                row, bars = own.get(ship) or (Row(tallest.name, details=["None in this scenario"]), [])
                row.lanes = tallest.lanes
                gantt.rows.append(row)
                gantt.bars.append(bars)
        for gantt in self.both:
            gantt.fit()

    def legend(self) -> list[Mark]:
        return list({mark.label: mark for gantt in self.both for mark in ShipGantt.legend(gantt)}.values())

    def margins(self) -> tuple[float, float, float, float]:
        return max((ShipGantt.margins(gantt) for gantt in self.both), default=super().margins())

    def times(self) -> list[datetime]:
        return [time for gantt in self.both for time in ShipGantt.times(gantt)]

    def reveal(self, index: int) -> None:
        """A cargo may be on another ship over there, which must not scroll this one out of view."""
        if self.hasFocus() or not any(gantt.hasFocus() for gantt in self.both):
            super().reveal(index)

    def refresh(self) -> None:
        self.zoomed = any(gantt.zoomed for gantt in self.both)
        super().refresh()

    def fit(self) -> None:
        for gantt in self.both:
            gantt.zoomed = False
        self.refresh()

    def _keep_pace(self, _: object, hours: tuple[float, float]) -> None:
        self.plot.setXRange(*hours, padding=0)
