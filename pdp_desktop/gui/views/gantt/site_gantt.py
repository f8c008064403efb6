"""The Gantt chart by site: a lane for each berth, the closures and the clashes."""

from datetime import datetime
from functools import partial

from PySide6.QtCore import QLineF, QPoint, QRectF
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QMenu

from pdp_desktop.gui.views.common.checked_plan import Outage, Visit
from pdp_desktop.gui.views.common.decisions import Decisions
from pdp_desktop.gui.views.common.phrases import WARNING, abbreviations, clash_text, outage_text, span
from pdp_desktop.gui.views.common.row_chart import Row
from pdp_desktop.gui.views.common.selection import Selection
from pdp_desktop.gui.views.drawing.marks import Mark, Shape
from pdp_desktop.gui.views.drawing.picture import CENTRE
from pdp_desktop.gui.views.gantt.chart import Bar, stack
from pdp_desktop.gui.views.gantt.marking import MarkableGantt
from pdp_desktop.gui.widgets.labels import count
from pdp_desktop.tables.layout import SITES
from solver.activities import berth_lanes
from solver.case import Site
from solver.check import HOUR
from solver.stays import Stay
from solver.verdict import Call

MOST_EMPTY_LANES = 6  # a planner may write 99 berths for "plenty"
Flag = tuple[datetime, datetime, str]


def _idle_lines(stay: Stay) -> list[str]:
    return [f"{stay.ship} is alongside at {stay.site}", span(stay.start, stay.end)]


class SiteGantt(MarkableGantt):
    title = "Gantt by site"
    outage_label = "Closed"
    mark_text = "&Close {name} from {time}…"

    def __init__(self, selection: Selection, decisions: Decisions | None = None) -> None:
        super().__init__(selection, decisions)
        self.flags: dict[str, list[Flag]] = {}  # the clashes, by site
        self.idle: dict[str, list[tuple[int, Stay]]] = {}  # by site: stays with time between stops, by lane

    def prepare(self) -> None:
        checked = self.checked
        self.rows, self.bars, self.flags, self.idle = [], [], {}, {}
        self.short_labels = abbreviations(checked.case.ship)
        for clash in checked.clashes:
            self.flags.setdefault(clash.site, []).append((clash.start, clash.end, clash_text(clash)))
        for stay, breach in checked.berthless:
            flag = (stay.start, stay.start + breach.excess * HOUR, breach.message)
            self.flags.setdefault(stay.site, []).append(flag)
        lanes = berth_lanes(checked.case, checked.stays)
        for site in () if checked.missing else checked.case.sites:
            if site.name in lanes or checked.case.closures_at(site.name):
                self._add_row(site, lanes.get(site.name, []))

    def outages(self, row: Row) -> list[Outage]:
        return list(self.checked.case.closures_at(row.name))

    def marked(self, decisions: Decisions, row: Row, begins: datetime, ends: datetime) -> None:
        decisions.close_site.emit(row.name, begins, ends)

    def notice(self) -> str:
        return super().notice() or ("" if self.rows else "No ship calls anywhere in this plan.")

    def legend(self) -> list[Mark]:
        case, marks = self.checked.case, super().legend()
        if self.idle:
            marks.append(self._idle_mark)
        if case.closures:
            marks.append(self.outage_mark)
        if found := sum(map(len, self.flags.values())):
            trouble = "more ships than berths" if case.limits_berths else "two ships at one site at once"
            label = f"{count(found, 'clash', 'clashes')}: {trouble}"
            marks.append(Mark(label, Shape.TRIANGLE, self.colours.alarm))
        elif case.limits_berths:
            limited = all(case.site[row.name].berths for row in self.rows)
            marks.append(Mark("A lane is a berth; no clash" if limited else "No clash at a site with berths"))
        else:
            marks.append(Mark("No two ships are at one site at once"))
        return marks + self.alerts()

    def fill(self, bar: Bar) -> QColor:
        faded = self.selection.ship not in (None, bar.ship)
        return self.colours.tint(super().fill(bar), 0.5 if faded else 1)

    def fill_menu(self, menu: QMenu, point: QPoint | None) -> None:
        super().fill_menu(menu, point)
        if self.decisions and self.checked.platforms_clash:
            self.decisions.add(
                menu, "&One ship at a time at every platform", self.decisions.one_berth_each.emit
            )

    def draw_row(self, painter: QPainter, index: int, box: QRectF) -> None:
        row = self.rows[index]
        flags = self.flags.get(row.name, [])
        self._draw_lanes(painter, row, box, first=bool(flags))
        self.draw_outages(painter, row, box.adjusted(0, self.lane_height * bool(flags), 0, 0))
        shapes = [self.between(start, end, box) for start, end, _ in flags]
        for shape in shapes:
            painter.fillRect(shape.adjusted(-1, 0, 1, 0), self.colours.tint(self.colours.alarm, 0.4))
        for lane, stay in self.idle.get(row.name, ()):
            shape = self.lane_box(lane, stay.start, stay.end, box)
            self._idle_mark.draw(painter, shape)
            if stay.alongside and not stay.calls and self.text_width(stay.ship) < shape.width():
                self.write(painter, shape, stay.ship, CENTRE)
            self.add_spot(shape, partial(_idle_lines, stay), None, stay.ship)
        super().draw_row(painter, index, box)
        for shape, (_, _, text) in zip(shapes, flags, strict=True):
            flag = QRectF(shape.left() - 4, box.top() + self.lane_height - 9, 8, 8)
            Mark("", Shape.TRIANGLE, self.colours.alarm).draw(painter, flag)
            self.add_spot(flag.adjusted(-2, -4, 2, 0), partial(list, [text]), None, None)

    @property
    def _idle_mark(self) -> Mark:
        return Mark("Waiting at the berth", Shape.BAR, self.colours.grey(0.22))

    def _draw_lanes(self, painter: QPainter, row: Row, box: QRectF, first: int) -> None:
        """A rule between sites, dots between berths, and a wash over the lanes that are no berth."""
        painter.setPen(self.colours.grey(0.24))
        painter.drawLine(QLineF(box.topLeft(), box.topRight()))
        if (berths := self.checked.case.site[row.name].berths) is None:
            return
        for lane in range(first + 1, row.lanes):
            y = round(box.top() + lane * self.lane_height)
            Mark("", Shape.DOTS, self.colours.grey(0.2)).draw(painter, QRectF(box.left(), y, box.width(), 0))
        if first + berths < row.lanes:
            beyond = box.adjusted(0, (first + berths) * self.lane_height, 0, 0)
            painter.fillRect(beyond, self.colours.tint(self.colours.alarm, 0.12))

    def _add_row(self, site: Site, lanes: list[list[Stay]]) -> None:
        warnings = [text for _, _, text in self.flags.get(site.name, ())]
        first = bool(warnings)  # the flags have a lane, or they would cover names
        if site.berths is None:
            bars = [
                self._bar(visit.ship, visit.call) for visit in self.checked.visits_by_site.get(site.name, ())
            ]
            height, berths = stack(bars, first), ", no limit on berths" * self.checked.case.limits_berths
        else:
            bars = [
                bar for lane, stays in enumerate(lanes, first) for s in stays for bar in self._berth(s, lane)
            ]
            height = first + max(len(lanes), min(site.berths, MOST_EMPTY_LANES))
            berths = f", {count(site.berths, 'berth')}"
        if bars or site.name in self.idle or self.checked.case.closures_at(site.name):
            details = [f"{site.kind.capitalize()}{berths}, {count(len(bars), 'stop')}"]
            details += map(outage_text, self.checked.case.closures_at(site.name))
            details += self.checked.own_lines(SITES, site.name)
            self.rows.append(Row(site.name, None, height, details, warnings))
            self.bars.append(sorted(bars, key=lambda bar: bar.start))

    def _berth(self, stay: Stay, lane: int) -> list[Bar]:
        calls = self.checked.voyages[stay.ship].calls
        bars = [self._bar(stay.ship, calls[index], lane) for index in stay.calls]
        if (stay.end - stay.start) / HOUR - sum((bar.end - bar.start) / HOUR for bar in bars) > 1 / 60:
            self.idle.setdefault(stay.site, []).append((lane, stay))
        return bars

    def _bar(self, ship: str, call: Call, lane: int = 0) -> Bar:
        visit = Visit(ship, call)
        bar, clashes = self.bar_for(visit, ship), self.checked.clashes
        own, bar.lane = bar.lines, lane
        bar.lines = lambda: own() + [f"{WARNING} {clash_text(c)}" for c in clashes if c.involves(visit)]
        return bar
