"""The result sheets: Summary, Plan, Ships, Unserved, Gantt and Convergence."""

from collections.abc import Iterator, Mapping
from datetime import datetime, timedelta

from openpyxl import Workbook
from openpyxl.chart import Reference, ScatterChart, Series
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.drawing.line import LineProperties
from openpyxl.worksheet.worksheet import Worksheet

from pdp_desktop.spreadsheet.writers import MOMENT, MONEY, SHARE, TENTHS, WHOLE, Content, Field, formatting
from pdp_desktop.tables.layout import PLAN
from pdp_desktop.workbook.reading import OPENINGS
from pdp_desktop.workbook.reports.gantt import write_gantt
from pdp_desktop.workbook.reports.summary import write_summary
from solver.case import Case
from solver.check import check
from solver.plan import Action, Plan
from solver.planning import reasons_left_out
from solver.result import Result, Sample
from solver.verdict import Verdict

PLAN_FIELDS = (
    *(Field(column.name) for column in PLAN.columns),
    Field("Site"),
    Field("Arrival", MOMENT),
    Field("Wait (h)", TENTHS),
    Field("Start", MOMENT),
    Field("End", MOMENT),
    Field("Window from", MOMENT),
    Field("Window until", MOMENT),
    Field("Volume (m3)", WHOLE),
    Field("On board (m3)", WHOLE),
    Field("Leg (nm)", TENTHS),
    Field("Cost", MONEY),
    Field("Rule broken", width=60),
)


def result_book(
    case: Case, plan: Plan, result: Result | None, titles: Mapping[str, str], stale: bool = False
) -> Workbook:
    verdict = check(case, plan)
    book = formatting.empty_book()
    sheets = {
        name: formatting.new_sheet(book, titles.get(name, name), name != "Summary") for name in OPENINGS
    }
    for sheet in sheets.values():
        sheet.sheet_properties.tabColor = formatting.NAVY
    write_summary(sheets["Summary"], case, verdict, result, stale)
    fields = PLAN_FIELDS[:-1] if verdict.valid else PLAN_FIELDS
    formatting.put_table(
        sheets["Plan"], fields, (row[: len(fields)] for row in _stops(case, plan, verdict)), grouped=True
    )
    _ships(sheets["Ships"], case, verdict)
    _unserved(sheets["Unserved"], case, plan, verdict)
    write_gantt(sheets["Gantt"], verdict)
    _convergence(sheets["Convergence"], result)
    return book


def _hours(start: datetime, end: datetime) -> float:
    return (end - start) / timedelta(hours=1)


def _stops(case: Case, plan: Plan, verdict: Verdict) -> Iterator[list[Content]]:
    voyages = {voyage.ship: voyage for voyage in verdict.voyages}
    for ship in dict.fromkeys((*voyages, *(route.ship for route in plan.routes))):
        calls = iter(voyages[ship].calls if ship in voyages else ())
        for index, stop in enumerate(plan.stops_of(ship)):
            broken = [b.message for b in verdict.breaches if (b.ship, b.stop_index) == (ship, index)]
            details: list[Content] = [None] * (len(PLAN_FIELDS) - 4)
            # A stop that names no ship or cargo of the case has no times, but keeps its row.
            if stop.cargo in case.cargo and (call := next(calls, None)):
                details = [
                    call.site, call.leg.arrival, _hours(call.leg.arrival, call.start), call.start, call.end,
                    call.window.opens, call.window.closes, call.volume, call.on_board, call.leg.miles,
                    call.cost.total,
                ]  # fmt: skip
            yield [ship, stop.cargo, stop.action.value, *details, "; ".join(broken) or None]


def _ships(sheet: Worksheet, case: Case, verdict: Verdict) -> None:
    fields = [
        *map(Field, OPENINGS["Ships"], (formatting.TEXT, WHOLE, WHOLE)),
        Field("Fullest (% of capacity)", "0%"),
        Field("Available from", MOMENT),
        Field("Finish", MOMENT),
        *(Field(name, TENTHS) for name in ("Distance (nm)", "Sailing (h)", "Waiting (h)", "Handling (h)")),
        *(Field(name, MONEY) for name in ("Fuel cost", "Berthing cost", "Other cost", "Cost")),
    ]
    rows = []
    for voyage in verdict.voyages:
        ship, calls, cost = case.ship[voyage.ship], voyage.calls, voyage.cost
        legs = [leg for leg in (*(call.leg for call in calls), voyage.last_leg) if leg]
        delivered = [call.volume for call in calls if call.stop.action is Action.DISCHARGE]
        fullest = max((max(call.on_arrival, call.on_board) for call in calls), default=0.0)
        row: list[Content] = [
            ship.name, len(delivered), sum(delivered), fullest / ship.capacity, ship.available_from,
            "out of service" if ship.out_of_service else voyage.finish if legs else None,
            None if case.tariffs else sum(leg.miles or 0.0 for leg in legs),
            sum(_hours(leg.departure, leg.arrival) for leg in legs),
            sum(_hours(call.leg.arrival, call.start) for call in calls),
            sum(_hours(call.start, call.end) for call in calls),
            cost.fuel, cost.berthing, cost.platform_change + cost.ship_change, cost.total,
        ]  # fmt: skip
        rows.append(row)
    formatting.put_table(sheet, fields, rows)


def _unserved(sheet: Worksheet, case: Case, plan: Plan, verdict: Verdict) -> None:
    fields = [
        *map(Field, OPENINGS["Unserved"], (formatting.TEXT,) * 3, (0, 0, 70)),
        Field("Platform"),
        Field("Terminal"),
        Field("Volume (m3)", WHOLE),
        Field("Load from", MOMENT),
        Field("Spot cost", MONEY),
    ]
    reasons = reasons_left_out(case, plan) if verdict.left_out and verdict.valid else {}
    rows = [
        (
            cargo.name, "mandatory" if cargo.spot_cost is None else "spot",
            reasons.get(cargo.name, "It is not in this plan, which must be solved again."),
            cargo.platform, cargo.terminal, cargo.volume, cargo.load_window.opens, cargo.spot_cost,
        )
        for cargo in map(case.cargo.__getitem__, verdict.left_out)
    ]  # fmt: skip
    formatting.put_table(sheet, fields, rows)
    if not rows:
        formatting.put(sheet, 2, 3, "Every cargo is carried.")


def _convergence(sheet: Worksheet, result: Result | None) -> None:
    samples = list(result.history) if result else []
    if result and samples and result.seconds > samples[-1].seconds:
        samples.append(Sample(result.seconds, samples[-1].cost, samples[-1].bound))
    fields = [*map(Field, OPENINGS["Convergence"], ("0.00", MONEY, MONEY)), Field("Gap", SHARE)]
    rows = [(s.seconds, s.cost, s.bound, Result(cost=s.cost, bound=s.bound).gap) for s in samples]
    formatting.put_table(sheet, fields, rows)
    if not rows:
        formatting.put(sheet, 2, 1, "No solve recorded a cost or a bound for this plan.")
        return
    chart = ScatterChart(scatterStyle="lineMarker")
    chart.title, chart.x_axis.title, chart.y_axis.title = "Best cost and lower bound", "Time (s)", "Cost"
    for title in (chart.title, chart.x_axis.title, chart.y_axis.title):
        title.overlay = False
    chart.x_axis.delete = chart.y_axis.delete = chart.roundedCorners = False
    chart.x_axis.majorGridlines, chart.x_axis.axPos = None, "b"
    chart.y_axis.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill="D9DDE3"))
    chart.y_axis.number_format = WHOLE
    chart.legend.position, chart.width, chart.height = "b", 20, 11
    # The first bounds lie far below the rest, and would flatten the part that matters.
    if last := samples[-1].bound or samples[-1].cost:
        chart.y_axis.scaling.min = float(f"{0.9 * last:.2g}")
    times = Reference(sheet, 1, 2, 1, len(rows) + 1)
    for column, colour, symbol in ((2, "0072B2", "circle"), (3, "D55E00", "triangle")):
        series = Series(Reference(sheet, column, 1, column, len(rows) + 1), times, title_from_data=True)
        series.smooth, series.marker.symbol, series.marker.size = False, symbol, 4
        series.graphicalProperties = GraphicalProperties(ln=LineProperties(solidFill=colour, w=19_050))
        series.marker.graphicalProperties = GraphicalProperties(
            solidFill=colour, ln=LineProperties(solidFill=colour)
        )
        chart.series.append(series)
    sheet.add_chart(chart, "F2")
