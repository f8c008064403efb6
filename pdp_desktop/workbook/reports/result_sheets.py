"""The result sheets: Summary, Plan, Ships, Unserved, Gantt and Convergence."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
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
from solver.activities import Activity, Doing, activities
from solver.case import Case
from solver.check import check
from solver.money import money_format, money_text
from solver.plan import Action, Plan, Stop
from solver.planning import CO2_PER_TONNE, Pace, RiskError, reasons_left_out, risk_of, steaming
from solver.result import Result, Sample
from solver.verdict import Verdict, Voyage

PLAN_FIELDS = (
    *(Field(column.name) for column in PLAN.columns if not column.optional),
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
)
SPEED_FIELDS = (
    Field("Advised speed (kn)", "0.0#"),
    Field("It saves fuel (t)", TENTHS),
    Field("It saves money", MONEY),
    Field("It saves CO2 (t)", TENTHS),
)
RISK_FIELDS = (Field("Slack (h)", TENTHS), Field("Chance of missing", "0.0%"), Field("Fragile"))
_WAITS = {
    Doing.AWAITING_WINDOW: "For a window (h)",
    Doing.AWAITING_BERTH: "For a berth (h)",
    Doing.AWAITING_CLOSURE: "For a closure (h)",
    Doing.HELD_BACK: "Held back (h)",
    Doing.AWAITING_DOWNTIME: "For downtime (h)",
}
_REMARK_WIDTH = 60
Log = Mapping[str, Sequence[Activity]]  # by ship


def result_book(
    case: Case,
    plan: Plan,
    result: Result | None,
    titles: Mapping[str, str],
    stale: bool = False,
    version: int = 1,
) -> Workbook:
    verdict = check(case, plan)
    book = formatting.empty_book()
    sheets = {
        name: formatting.new_sheet(book, titles.get(name, name), name != "Summary") for name in OPENINGS
    }
    for sheet in sheets.values():
        sheet.sheet_properties.tabColor = formatting.NAVY
    write_summary(sheets["Summary"], case, verdict, result, stale, version)
    log = activities(case, verdict.voyages)
    detailed = bool(
        case.limits_berths or case.closures or case.downtimes or any(route.held for route in plan.routes)
    )
    waits = _waits_told_apart(case, log) if detailed else []
    _plan(sheets["Plan"], case, plan, verdict, log, waits)
    _ships(sheets["Ships"], case, verdict, log, waits)
    _unserved(sheets["Unserved"], case, plan, verdict)
    write_gantt(sheets["Gantt"], case, verdict, log, detailed)
    _convergence(sheets["Convergence"], result)
    return book


def _priced(fields: Sequence[Field], case: Case) -> list[Field]:
    """The currency goes in the format, so that the headings stay as programs know them."""
    money = money_format(MONEY, case.settings.currency)
    return [Field(field.heading, money, field.width) if field.format == MONEY else field for field in fields]


def _hours(start: datetime, end: datetime) -> float:
    return (end - start) / timedelta(hours=1)


def _spent(done: Iterable[Activity], *doings: Doing) -> float:
    return sum((_hours(a.start, a.end) for a in done if a.doing in doings), 0.0)


def _waits_told_apart(case: Case, log: Log) -> list[Doing]:
    seen = {activity.doing for done in log.values() for activity in done} | {Doing.AWAITING_WINDOW}
    seen |= {Doing.AWAITING_BERTH} if case.limits_berths else set()
    return [doing for doing in _WAITS if doing in seen]


def _plan(sheet: Worksheet, case: Case, plan: Plan, verdict: Verdict, log: Log, waits: list[Doing]) -> None:
    """With no `waits` to tell apart, the case has none of the rules that hold a stop back."""
    holds = [Field(PLAN.column("not_before").name, MOMENT)] if waits else []
    waits = [doing for doing in waits if doing is not Doing.AWAITING_DOWNTIME]
    fields = [*PLAN_FIELDS[:3], *holds, *PLAN_FIELDS[3:6], *(Field(_WAITS[doing], TENTHS) for doing in waits)]
    risks = _risk_cells(case, verdict)
    fields += [*PLAN_FIELDS[6:], *RISK_FIELDS, *(() if case.tariffs else SPEED_FIELDS)]
    docked = any(voyage.calls and voyage.dockings for voyage in verdict.voyages)
    remarks = [Field("Downtime", width=_REMARK_WIDTH)] * docked + [
        Field("Rule broken", width=_REMARK_WIDTH)
    ] * (not verdict.valid)

    voyages, rows = {voyage.ship: voyage for voyage in verdict.voyages}, []
    for ship in dict.fromkeys((*voyages, *(route.ship for route in plan.routes))):
        calls, held = enumerate(voyages[ship].calls if ship in voyages else ()), plan.held_on(ship)
        paces = steaming(case, voyages[ship]) if ship in voyages else None
        for index, stop in enumerate(plan.stops_of(ship)):
            row: list[Content] = [ship, stop.cargo, stop.action.value, *(held.get(stop) for _ in holds)]
            downtime = ""
            # A stop that names no ship or cargo of the case has no times, but keeps its row.
            if paces and stop.cargo in case.cargo and (made := next(calls, None)):
                number, call = made
                own = [activity for activity in log[ship] if activity.call is call]
                row += [
                    call.site, call.leg.arrival, _hours(call.leg.arrival, call.start),
                    *(_spent(own, doing) or None for doing in waits), call.start, call.end,
                    call.window.opens, call.window.closes, call.volume, call.on_board, call.leg.miles,
                    call.cost.total, *risks.get(stop, [None] * len(RISK_FIELDS)),
                    *_speed_cells(case, paces.calls[number]),
                ]  # fmt: skip
                downtime = "; ".join(_downtimes_beside(voyages[ship], number, case.settings.currency))
            broken = [b.message for b in verdict.breaches if (b.ship, b.stop_index) == (ship, index)]
            row += [None] * (len(fields) - len(row))
            row += [downtime or None] * docked + ["; ".join(broken) or None] * (not verdict.valid)
            rows.append(row)
    formatting.put_table(sheet, _priced([*fields, *remarks], case), rows, grouped=True)
    for number, row in enumerate(rows, 2):
        if (longest := max((len(str(text)) for text in row[len(fields) :]), default=0)) > _REMARK_WIDTH:
            sheet.row_dimensions[number].height = 15 * min(20, math.ceil(longest / _REMARK_WIDTH))


def _speed_cells(case: Case, pace: Pace | None) -> tuple[Content, ...]:
    if pace is None:
        return ()
    rates = (1.0, case.settings.fuel_price, CO2_PER_TONNE)
    return (pace.speed, *(pace.fuel_saved * rate or None for rate in rates))


def _risk_cells(case: Case, verdict: Verdict) -> dict[Stop, tuple[Content, ...]]:
    try:
        stops = risk_of(case, verdict).stops
    except RiskError:  # the columns stay, blank, since the planner's formulas may name them
        return {}
    return {each.stop: (each.slack, each.chance, "fragile" if each.fragile else None) for each in stops}


def _downtimes_beside(voyage: Voyage, number: int, currency: str) -> Iterator[str]:
    """A downtime is no stop, so it is told on the row of the next one, or else of the last."""
    for docking in voyage.dockings:
        if min(docking.calls_before, len(voyage.calls) - 1) == number:
            downtime, miles = docking.downtime, docking.leg.miles
            yield (
                f"{'Before' if docking.calls_before == number else 'After'} this stop: "
                f"{downtime.reason or 'downtime'} at {downtime.site}, "
                f"{downtime.begins:%Y-%m-%d %H:%M} to {downtime.ends:%Y-%m-%d %H:%M}"
                + (f", after {miles:,.1f} nm that cost {money_text(docking.fuel, currency)}" if miles else "")
            )


def _ships(sheet: Worksheet, case: Case, verdict: Verdict, log: Log, waits: list[Doing]) -> None:
    docked = any(voyage.dockings for voyage in verdict.voyages)
    figures = (
        "Distance (nm)", *["To downtime (nm)"] * docked, "Sailing (h)", "Waiting (h)",
        *map(_WAITS.__getitem__, waits), "Handling (h)", *["Downtime (h)"] * docked,
    )  # fmt: skip
    fields = [
        *map(Field, OPENINGS["Ships"], (formatting.TEXT, WHOLE, WHOLE)),
        Field("Fullest (% of capacity)", "0%"),
        Field("Available from", MOMENT),
        Field("Finish", MOMENT),
        *(Field(name, TENTHS) for name in figures),
        *(Field(name, MONEY) for name in ("Fuel cost", "Berthing cost", "Other cost", "Cost")),
    ]
    rows = []
    for voyage in verdict.voyages:
        ship, calls, cost, done = case.ship[voyage.ship], voyage.calls, voyage.cost, log[voyage.ship]
        to_yards = [docking.leg for docking in voyage.dockings]
        legs = [leg for leg in (*(call.leg for call in calls), *to_yards, voyage.last_leg) if leg]
        delivered = [call.volume for call in calls if call.stop.action is Action.DISCHARGE]
        fullest = max((max(call.on_arrival, call.on_board) for call in calls), default=0.0)
        row: list[Content] = [
            ship.name, len(delivered), sum(delivered), fullest / ship.capacity, ship.available_from,
            "out of service" if ship.out_of_service else voyage.finish if legs else None,
            None if case.tariffs else sum(leg.miles or 0.0 for leg in legs),
            *[sum(leg.miles or 0.0 for leg in to_yards)] * docked,
            sum(_hours(leg.departure, leg.arrival) for leg in legs),
            _spent(done, *_WAITS), *(_spent(done, doing) for doing in waits),
            sum(_hours(call.start, call.end) for call in calls),
            *[_spent(done, Doing.DOWNTIME)] * docked,
            cost.fuel, cost.berthing, cost.platform_change + cost.ship_change, cost.total,
        ]  # fmt: skip
        rows.append(row)
    formatting.put_table(sheet, _priced(fields, case), rows)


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
    formatting.put_table(sheet, _priced(fields, case), rows)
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
