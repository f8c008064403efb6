"""The Gantt chart by site, which flags two ships at one site at once."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from pdp_desktop.gui.views.common.checked_plan import Visit
from pdp_desktop.gui.views.common.phrases import WARNING, abbreviations, clash_text
from pdp_desktop.gui.views.common.row_chart import Row
from pdp_desktop.gui.views.drawing.marks import Mark, Shape
from pdp_desktop.gui.views.gantt.chart import Bar, Gantt, stack
from pdp_desktop.gui.widgets.labels import count


class SiteGantt(Gantt):
    title = "Gantt by site"

    def prepare(self) -> None:
        self.rows, self.bars = [], []
        self.short_labels = abbreviations(self.checked.case.ship)
        for site, visits in self.checked.visits_by_site.items():
            bars = [self._bar(visit) for visit in visits]
            details = [f"{self.checked.case.site[site].kind.capitalize()}, {count(len(bars), 'stop')}"]
            warnings = [clash_text(clash) for clash in self.checked.clashes if clash.site == site]
            lanes = stack(bars, first=bool(warnings))  # the flags have a lane, or they would cover names
            self.rows.append(Row(site, None, lanes, details, warnings))
            self.bars.append(bars)

    def notice(self) -> str:
        return super().notice() or ("" if self.rows else "No ship calls anywhere in this plan.")

    def legend(self) -> list[Mark]:
        found = len(self.checked.clashes)
        label = f"{count(found, 'clash', 'clashes')}: two ships at one site at once"
        clashes = (
            Mark(label, Shape.TRIANGLE, self.colours.alarm)
            if found
            else Mark("No two ships are at one site at once")
        )
        return [*super().legend(), clashes, *self.alerts()]

    def fill(self, bar: Bar) -> QColor:
        faded = self.selection.ship not in (None, bar.ship)
        return self.colours.tint(super().fill(bar), 0.5 if faded else 1)

    def draw_row(self, painter: QPainter, index: int, box: QRectF) -> None:
        site = self.rows[index].name
        shapes = [self.between(c.start, c.end, box) for c in self.checked.clashes if c.site == site]
        for shape in shapes:
            painter.fillRect(shape.adjusted(-1, 0, 1, 0), self.colours.tint(self.colours.alarm, 0.4))
        super().draw_row(painter, index, box)
        for shape in shapes:
            Mark("", Shape.TRIANGLE, self.colours.alarm).draw(
                painter, QRectF(shape.left() - 4, box.top() + self.lane_height - 9, 8, 8)
            )

    def _bar(self, visit: Visit) -> Bar:
        bar, clashes = self.bar_for(visit, visit.ship), self.checked.clashes
        own = bar.lines
        bar.lines = lambda: own() + [f"{WARNING} {clash_text(c)}" for c in clashes if c.involves(visit)]
        return bar
