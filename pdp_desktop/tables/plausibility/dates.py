"""Dates in another year than the rest of the case."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from statistics import median_low

from pdp_desktop.tables.inspection import Inspector
from pdp_desktop.tables.layout import CLOSURES, DEMAND, DOWNTIME, FLEET, Sheet
from pdp_desktop.tables.plausibility.doubt import Doubt, doubt
from solver.case import Cargo, Case, Closure, Downtime, Window

GAP = timedelta(days=270)  # with nothing to do: a wrong year leaves more, and a long plan less
A_YEAR_TOO_LONG = (timedelta(days=365), timedelta(days=400))  # a longer window is open on purpose
USUAL_WINDOW = timedelta(days=35)


def doubt_dates(inspector: Inspector, case: Case) -> Iterator[Doubt]:
    free = {index: ship.available_from for index, ship in enumerate(case.ships) if not ship.out_of_service}
    windows = [(index, *part) for index, cargo in enumerate(case.cargoes) for part in _windows(cargo)]
    if not (free and windows):
        return
    periods = _periods([*free.values(), *(window.opens for _, _, window in windows)])
    manned = [period for period in periods if any(period[0] <= time <= period[-1] for time in free.values())]
    period = max(manned, key=len)
    start, end = period[0], period[-1]
    ship = min((index for index in free if start <= free[index] <= end), key=free.__getitem__)

    far: dict[int, tuple[str, datetime]] = {}
    for index, action, window in windows:
        if window.opens > end or window.closes < start - GAP:
            far.setdefault(index, (f"{action}_from", window.opens))
    if far:
        index, (key, time) = next(iter(far.items()))
        finding = (
            f"{DEMAND.column(key).name} of {case.cargoes[index].name} is {time.day} {time:%B %Y}, "
            f"{_apart(time, free[ship])} the fleet's {inspector.mention(FLEET, ship, 'available_from')}, "
            f"{free[ship].day} {free[ship]:%B %Y}"
        )
        advice = "Check the year, and the order of day, month and year"
        yield doubt(inspector, DEMAND, list(far), key, finding, advice, (case.cargoes[i].name for i in far))

    if strays := [index for index, time in free.items() if not start <= time <= end]:
        time = free[strays[0]]
        finding = (
            f"{case.ships[strays[0]].name} is available from {time.day} {time:%B %Y}, "
            f"{_apart(time, free[ship])} {case.ships[ship].name}"
        )
        yield doubt(inspector, FLEET, strays, "available_from", finding, "Check the year")

    yield from _doubt_spans(inspector, CLOSURES, case.closures, start, end)
    yield from _doubt_spans(inspector, DOWNTIME, case.downtimes, start, end)

    if median_low(window.closes - window.opens for _, _, window in windows) <= USUAL_WINDOW:
        wide = {
            index: (action, window)
            for index, action, window in windows
            if index not in far and A_YEAR_TOO_LONG[0] <= window.closes - window.opens <= A_YEAR_TOO_LONG[1]
        }
        if wide:
            index, (action, window) = next(iter(wide.items()))
            key = f"{action}_from" if window.opens < start else f"{action}_until"
            days = (window.closes - window.opens).days
            finding = f"the {action} window of {case.cargoes[index].name} is {days} days long"
            yield doubt(inspector, DEMAND, list(wide), key, finding, "Check the year")


def _doubt_spans(
    inspector: Inspector, sheet: Sheet, spans: Sequence[Closure | Downtime], start: datetime, end: datetime
) -> Iterator[Doubt]:
    """`start` and `end` are those of the rest of the case."""
    if far := [
        index for index, span in enumerate(spans) if span.begins > end + GAP or span.ends < start - GAP
    ]:
        time = spans[far[0]].begins
        apart = _apart(time, end if time > end else start)
        finding = f"this {sheet.noun} is from {time.day} {time:%B %Y}, {apart} the rest of the case"
        yield doubt(inspector, sheet, far, "begins", finding, "Check the year")
    least, most = A_YEAR_TOO_LONG
    if long := [
        i for i, span in enumerate(spans) if i not in far and least <= span.ends - span.begins <= most
    ]:
        span = spans[long[0]]
        finding = f"this {sheet.noun} is {(span.ends - span.begins).days} days long"
        key = "begins" if span.begins < start - GAP else "ends"
        yield doubt(inspector, sheet, long, key, finding, "Check the year")


def _windows(cargo: Cargo) -> list[tuple[str, Window]]:
    both = [("load", cargo.load_window), ("discharge", cargo.discharge_window)]
    return both[1:] if cargo.on_board_of else both


def _periods(times: list[datetime]) -> list[list[datetime]]:
    periods: list[list[datetime]] = []
    for time in sorted(times):
        if not periods or time - periods[-1][-1] > GAP:
            periods.append([])
        periods[-1].append(time)
    return periods


def _apart(time: datetime, other: datetime) -> str:
    days = abs(time - other).days
    length = f"{round(days / 365.25)} years" if days > 700 else f"{round(days / 30.44)} months"
    return f"{length} {'before' if time < other else 'after'}"
