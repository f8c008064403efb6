"""The Gantt sheet, in coloured cells: a row for each ship and, where sites limit them, for each berth."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime, time, timedelta
from typing import NamedTuple

from openpyxl.styles import Alignment, Border, PatternFill
from openpyxl.worksheet.worksheet import Worksheet

from pdp_desktop.spreadsheet import address, letters
from pdp_desktop.spreadsheet.writers import formatting
from pdp_desktop.workbook.reading import OPENINGS
from solver.activities import Activity, Doing, berth_lanes
from solver.case import Case
from solver.plan import Action
from solver.stays import stays
from solver.verdict import Verdict

MOST_COLUMNS = 120
MOST_EMPTY_BERTHS = 6  # of a site; further ones get a lane only when used
DOWNTIME_SHOWN = timedelta(days=7)  # past the last work, or a distant one would squeeze the rest

_WAITING, _SAILING, _LOADING, _DISCHARGING = "Waiting", "Sailing", "Loading (L)", "Discharging (D)"
_BERTH, _CLOSURE, _DOWNTIME, _UNAVAILABLE = "Waiting for a berth", "Closure", "Downtime", "Not yet available"
# Safe for colour-blind readers, and told apart in grey by the L or D of each label.
_PLAIN = {
    kind: formatting.fill(colour)
    for kind, colour in {
        _WAITING: "E4E7EB",
        _SAILING: "A9D3EE",
        _LOADING: "E69F00",
        _DISCHARGING: "3FB596",
    }.items()
}
_FILLS = _PLAIN | {
    _BERTH: formatting.fill("CC79A7"),
    _CLOSURE: PatternFill("lightUp", fgColor="D55E00", bgColor="FFFFFF"),
    _DOWNTIME: PatternFill("lightDown", fgColor="1F3A5F", bgColor="B8C2D6"),
    _UNAVAILABLE: PatternFill("lightUp", fgColor="8A7F5C", bgColor="F3EFDF"),
}
_KINDS = {
    Doing.SAILING_LADEN: _SAILING,
    Doing.SAILING_EMPTY: _SAILING,
    Doing.AWAITING_BERTH: _BERTH,
    Doing.AWAITING_CLOSURE: _CLOSURE,
    Doing.DOWNTIME: _DOWNTIME,
    Doing.LOADING: _LOADING,
    Doing.DISCHARGING: _DISCHARGING,
}
_TOP = 4
_SMALL, _FLUSH = formatting.font(10), Alignment(horizontal="left", vertical="center")
_RULED = Border(left=formatting.RULE)
_UNDERLINED = Border(bottom=formatting.RULE), Border(bottom=formatting.RULE, left=formatting.RULE)


class _Span(NamedTuple):
    kind: str
    start: datetime
    end: datetime
    label: str = ""


def write_gantt(
    sheet: Worksheet, case: Case, verdict: Verdict, log: Mapping[str, Sequence[Activity]], detailed: bool
) -> None:
    """`detailed` is for a case with berths, closures, downtime or held stops."""
    sheet.sheet_view.showGridLines = False
    formatting.put(sheet, 1, 1, OPENINGS["Gantt"][0]).font = formatting.TITLE
    sheet.row_dimensions[1].height = 28
    voyages = [voyage for voyage in verdict.voyages if voyage.calls or voyage.last_leg or voyage.dockings]
    lanes = list(_lanes(case, verdict)) if case.limits_berths or case.closures else []
    names = (*case.ship, *(name for name, _ in lanes))
    sheet.column_dimensions["A"].width = max([22, *(min(40, len(name) + 4) for name in names)])
    if not voyages:
        formatting.put(sheet, 2, 1, "No ship sails in this plan.")
        return
    start = min(case.ship[voyage.ship].available_from for voyage in voyages)
    worked = max(
        [
            start,
            *(v.calls[-1].end for v in voyages if v.calls),
            *(v.finish for v in voyages if not v.dockings),
        ]
    )
    chart = _Chart(sheet, start, min(max(voyage.finish for voyage in voyages), worked + DOWNTIME_SHOWN))

    chart.head(_TOP, "Ship")
    for number, voyage in enumerate(voyages):
        before = [_Span(_UNAVAILABLE, chart.origin, case.ship[voyage.ship].available_from)] * detailed
        chart.draw(_TOP + 1 + 2 * number, voyage.ship, [*before, *_ship_spans(log[voyage.ship])])
    if lanes:
        top = _TOP + 2 * len(voyages) + 2
        formatting.put(sheet, top, 1, "Gantt by site").font = formatting.TITLE
        sheet.row_dimensions[top].height = 28
        chart.head(top + 1, "Site")
        for number, (name, spans) in enumerate(lanes):
            chart.draw(top + 2 + 2 * number, name, spans)
    chart.explain()
    sheet.freeze_panes = address(_TOP + 1, 2)
    sheet.print_title_rows = f"1:{_TOP}"


def _ship_spans(done: Sequence[Activity]) -> list[_Span]:
    """What has a label comes last, so that it shows wherever it shares a cell."""
    spans = []
    for activity in done:
        kind, label = _KINDS.get(activity.doing, _WAITING), ""
        if activity.call and kind in (_LOADING, _DISCHARGING):
            label = f"{kind[0]} {activity.call.stop.cargo}"
        elif activity.downtime and kind == _DOWNTIME:
            label = f"{activity.downtime.reason or _DOWNTIME} at {activity.downtime.site}"
        spans.append(_Span(kind, activity.start, activity.end, label))
    return sorted(spans, key=lambda span: bool(span.label))


def _lanes(case: Case, verdict: Verdict) -> Iterator[tuple[str, list[_Span]]]:
    """Of the sites that are called at or closed."""
    calls = {voyage.ship: voyage.calls for voyage in verdict.voyages}
    used = berth_lanes(case, stays(case, verdict.voyages))
    for site in case.sites:
        closures, lanes = case.closures_at(site.name), used.get(site.name, [])
        if not (lanes or closures):
            continue
        count = max(len(lanes), min(site.berths or 1, MOST_EMPTY_BERTHS))
        for number in range(count):
            spans, lane = [], lanes[number] if number < len(lanes) else []
            spans += [_Span(_WAITING, stay.start, stay.end) for stay in lane]
            spans += [_Span(_CLOSURE, c.begins, c.ends, "" if number else c.reason) for c in closures]
            for stay in lane:
                for call in (calls[stay.ship][index] for index in stay.calls):
                    kind = _LOADING if call.stop.action is Action.LOAD else _DISCHARGING
                    spans.append(_Span(kind, call.start, call.end, stay.ship * (call.start == stay.start)))
                if stay.alongside:
                    spans.append(_Span(_WAITING, stay.start, stay.start, stay.ship))
            which = f", berth {number + 1}" if site.berths and site.berths > 1 else ""
            yield site.name + (", no berth free" if site.berths and number >= site.berths else which), spans


class _Chart:
    """A time axis along the sheet's columns."""

    def __init__(self, sheet: Worksheet, start: datetime, end: datetime) -> None:
        self.sheet, self.origin = sheet, datetime.combine(start, time())
        hours = (end - self.origin) / timedelta(hours=1)
        step = next(
            (h for h in (1, 2, 3, 4, 6, 8, 12) if hours / h <= MOST_COLUMNS),
            24 * math.ceil(hours / 24 / MOST_COLUMNS),
        )
        self.slot = timedelta(hours=step)
        self.group = 24 // step if step <= 6 else 6  # columns under one date
        self.count = (int(hours / step) // self.group + 1) * self.group
        self.drawn: set[str] = set()
        for column in range(2, max(self.count, 44) + 2):
            sheet.column_dimensions[letters(column)].width = 2

    def head(self, row: int, heading: str) -> None:
        formatting.put_heading(self.sheet, row, 1, heading)
        for column in range(0, self.count, self.group):
            formatting.put_heading(self.sheet, row, column + 2, "")
            cell = self.sheet.cell(row, column + 2, self.origin + column * self.slot)
            cell.number_format, cell.alignment = "d mmm", Alignment(horizontal="left")
            self.sheet.merge_cells(f"{address(row, column + 2)}:{address(row, column + self.group + 1)}")

    def draw(self, row: int, name: str, spans: Iterable[_Span]) -> None:
        """On two lines, so that neighbouring labels do not cover each other. A later span lies on top."""
        sheet, lines = self.sheet, (row, row + 1)
        formatting.put(sheet, row, 1, name).font = formatting.BOLD
        labels: dict[tuple[int, int], str] = {}
        labelled = 0
        for kind, start, end, label in spans:
            if end < self.origin or (start - self.origin) / self.slot >= self.count:
                continue
            first = min(self.count - 1, max(0, round((start - self.origin) / self.slot)))
            least = bool(label) or kind == _CLOSURE
            for column in range(
                first, min(self.count, max(round((end - self.origin) / self.slot), first + least))
            ):
                self.drawn.add(kind)
                for line in lines:
                    formatting.dress(sheet.cell(line, column + 2), fill=_FILLS[kind])
            if label:
                at, labelled = (row + labelled % 2, first + 2), labelled + 1
                labels[at] = f"{labels[at]}, {label}" if at in labels else label
        for at, label in labels.items():
            formatting.dress(formatting.put(sheet, *at, label), font=_SMALL, alignment=_FLUSH)
        for column in range(-1, self.count):
            dated = column % self.group == 0
            formatting.dress(sheet.cell(row + 1, column + 2), border=_UNDERLINED[dated])
            if dated:
                formatting.dress(sheet.cell(row, column + 2), border=_RULED)
        for line in lines:
            sheet.row_dimensions[line].height = 17

    def explain(self) -> None:
        formatting.put(self.sheet, 2, 1, f"One cell is {self.slot / timedelta(hours=1):g} h")
        for index, kind in enumerate(kind for kind in _FILLS if kind in _PLAIN or kind in self.drawn):
            row, column = 2 + index // len(_PLAIN), 2 + 11 * (index % len(_PLAIN))
            self.sheet.cell(row, column).fill = _FILLS[kind]
            formatting.put(self.sheet, row, column + 1, kind)
