"""Writing out a list's laycans and its dates without a year."""

import re
from collections import Counter
from collections.abc import Sequence
from datetime import datetime, timedelta
from statistics import median_low

from pdp_desktop.spreadsheet import Cell, Fault, Note, Shown, WorkbookError, address, fold
from pdp_desktop.tables import (
    DASHES,
    TIME_KINDS,
    UNFILLED,
    Ambiguity,
    Choice,
    Conventions,
    DateOrder,
    Question,
    read_cell,
    typed_dates,
)
from pdp_desktop.workbook.reading.lists import laycans
from pdp_desktop.workbook.reading.lists.rewording import Reworded

_TIMED, _DAY_ALONE = Shown(date=True, time=True), Shown(date=True)
_NO_SPAN = "is not a span of days; expected one such as 6-8 Jan or 30 Jan-2 Feb"
_SOME_DAY = datetime(2028, 7, 1)  # of a leap year, which has every day
_YEAR = timedelta(days=366)
_ORDERS = {DateOrder.DMY.value: "day first", DateOrder.MDY.value: "month first"}


class YearUnknown(WorkbookError):
    """Ask in which year the list begins, and read again."""


def write_out_dates(
    copy: Reworded, given: Conventions, known: Sequence[datetime], year: int | None
) -> tuple[Conventions, list[Note]]:
    """`known` are the case's other dates, and `year` that of the list's first. Returns the order used."""
    dated = {c: h.column for c, h in copy.found.known.items() if h.column.kind in TIME_KINDS}
    windows = [column for column in copy.seconds if column in dated]
    cells = {(row, c): cell for c in dated if c not in copy.seconds.values() for row, cell in copy.cells(c)}
    typed = {at: cell.text for at, cell in cells.items() if isinstance(cell.value, str) and not cell.flaw}

    def read(at: tuple[int, int], near: datetime) -> dict[str, laycans.Span]:
        return (at[1] in windows and laycans.spans(typed[at], near)) or laycans.days(typed[at], near)

    ours = [at for at in typed if at[1] in windows or not typed_dates.readings(typed[at])]
    readings = {at: found for at in sorted(ours) if (found := read(at, _SOME_DAY))}
    if not readings and not windows:
        return given, []
    whole = [typed_dates.readings(typed[at]) for at in typed if at not in ours]
    order = given.date_order if given.date_order in _ORDERS else _order(copy, typed, readings, whole)
    reading = Conventions(order or given.date_order)
    stated = (read_cell(dated[at[1]], cell, reading, epoch=copy.grid.epoch)[0] for at, cell in cells.items())
    dates = [value for value in stated if isinstance(value, datetime)]
    spans = {at: found.get(order or next(iter(found))) for at, found in readings.items()}
    dates += [span[0] for at, span in spans.items() if span and not laycans.lacks_year(typed[at])]
    yearless = {at: span[0] for at, span in spans.items() if span and laycans.lacks_year(typed[at])}
    near = _anchor(copy, typed, yearless, dates or known, year) if yearless else _SOME_DAY

    # Where some spans are text, a stored date is one that Excel has made of "6-8".
    worded = {c for (_, c), span in spans.items() if span and span[0].date() != span[1].date()}
    notes: list[Note] = []
    for at, cell in sorted(cells.items()):
        (row, column), found = at, read(at, near) if at in readings else {}
        span = found.get(order or next(iter(found), ""))
        if span and at in yearless and not notes:
            message = f'"{cell.text}" has no year, and is read as {_span_text(span)}; likewise any other'
            notes.append(Note(message, cell=address(*at), title=copy.grid.title, warning=True))
        if column in windows and span:
            copy.put(row, column, Cell(span[0], _TIMED))
            copy.put(row, copy.seconds[column], Cell(span[1], _TIMED))
        elif span:
            copy.put(row, column, Cell(span[0], _TIMED if span[0] == span[1] else _DAY_ALONE))
        elif column in windows and (at in typed or column in worded) and not _is_blank(cell):
            shown = read_cell(dated[column], cell, reading, epoch=copy.grid.epoch)[0]
            # The question mark keeps it from being read as a date once it is saved.
            text = f"{shown:%Y-%m-%d}?" if isinstance(shown, datetime) else cell.text
            for place in (column, copy.seconds[column]):
                copy.put(row, place, Cell(text, flaw=cell.flaw or _NO_SPAN))
    return Conventions(given.date_order or order, given.decimal), notes


def _is_blank(cell: Cell) -> bool:
    return fold(cell.text) in (*DASHES, UNFILLED)


def _order(
    copy: Reworded,
    typed: dict[tuple[int, int], str],
    readings: dict[tuple[int, int], dict[str, laycans.Span]],
    whole: list[dict[str, typed_dates.Moment]],
) -> str | None:
    """The one order that fits every cell. None where it makes no difference."""
    keys = [*(found.keys() for found in readings.values()), *(found.keys() for found in whole)]
    votes = Counter(order for orders in keys if len(orders) == 1 for order in orders)
    unclear = next((at for at, found in readings.items() if len(set(found.values())) > 1), None)
    if unclear and len(votes) != 1:
        choices = tuple(
            Choice(order, f"{_ORDERS[order]}: {_span_text(span, year=False)}")
            for order, span in readings[unclear].items()
        )
        raise Ambiguity([Question("date_order", _place(copy, unclear), typed[unclear], choices)])
    return votes.most_common(1)[0][0] if votes else None


def _anchor(
    copy: Reworded,
    typed: dict[tuple[int, int], str],
    yearless: dict[tuple[int, int], datetime],
    dates: Sequence[datetime],
    year: int | None,
) -> datetime:
    """A day in the midst of the list, near which each date without a year is taken to be."""
    if dates and not year:
        return median_low(dates)
    titles = [copy.grid.title]
    titles += (c.text for row, line in copy.grid.rows.items() if row < copy.found.row for c in line.values())
    named = {int(found) for text in titles for found in re.findall(r"(?<![\d-])20\d\d(?![\d-])", text)}
    # The list begins after the longest stretch of the year that has none of its dates.
    days = sorted({moment.replace(year=_SOME_DAY.year) for moment in yearless.values()})
    first = max(range(len(days)), key=lambda index: (days[index] - days[index - 1]).days % 366)
    # Across a year's end, a title's one year may be either.
    year = year or (named.pop() if len(named) == 1 and first == 0 else None)
    if year is None:
        at = min(yearless)
        message = f'"{typed[at]}" has no year, and no other date tells it. Give --year, as of its first date'
        raise YearUnknown([Fault(message, cell=address(*at), title=copy.grid.title)])
    length = days[first - 1] - days[first]
    return datetime(year, days[first].month, min(days[first].day, 28)) + (length % _YEAR) / 2


def _place(copy: Reworded, at: tuple[int, int]) -> str:
    return f"{copy.grid.title} {address(*at)}"


def _span_text(span: laycans.Span, year: bool = True) -> str:
    days = dict.fromkeys(f"{moment.day} {moment:%B}" + f" {moment.year}" * year for moment in span)
    return " to ".join(days)
