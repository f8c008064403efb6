"""What is gathered while a file's tables are located, and the turning of their cells into values."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from pdp_desktop.spreadsheet import At, Cell, Fault, Grid, Note, address
from pdp_desktop.tables import (
    NUMBER_KINDS,
    TIME_KINDS,
    WARNINGS,
    Ambiguity,
    Choice,
    Conventions,
    DateOrder,
    Question,
    Unreadable,
    Value,
    read_cell,
    typed_dates,
    typed_numbers,
    units,
)
from pdp_desktop.tables.layout import PREFIX, SETTINGS, Column, Sheet
from pdp_desktop.workbook.versions import is_prefixed, left_alone, namesake

_LABELS = {
    "dmy": "day first",
    "mdy": "month first",
    "ymd": "year first",
    "comma": "decimal comma",
    "point": "decimal point",
}


@dataclass(frozen=True, eq=False)
class Page:
    """A grid, as the sheet of the layout that it stands for."""

    sheet: str
    grid: Grid
    transposed: bool = False

    def cell(self, row: int, column: int) -> str:
        return address(column, row) if self.transposed else address(row, column)

    @property
    def title(self) -> str:
        return self.grid.title if self.grid.title != self.sheet else ""

    def turned(self) -> "Page":
        grid = Grid(self.grid.title, epoch=self.grid.epoch)
        for row, cells in self.grid.rows.items():
            for column, cell in cells.items():
                grid.rows.setdefault(column, {})[row] = cell
        grid.rows = dict(sorted(grid.rows.items()))
        grid.merges = [(left, top, right, bottom) for top, left, bottom, right in self.grid.merges]
        grid.formulas = {(column, row): text for (row, column), text in self.grid.formulas.items()}
        return Page(self.sheet, grid, not self.transposed)


class Entry(NamedTuple):
    """A cell that belongs to the case, before the conventions are settled."""

    page: Page
    at: tuple[int, int]
    column: Column
    cell: Cell
    factor: float = 1.0
    clock: tuple[int, Cell, timedelta | None] | None = None  # a date's time: its column, cell and reading

    @property
    def place(self) -> str:
        return f"{self.page.grid.title} {self.page.cell(*self.at)}"


class Survey:
    def __init__(self, possible_namesakes: Collection[str] = ()) -> None:
        self.possible_namesakes = possible_namesakes
        self.namesakes: set[str] = set()
        self.faults: list[Fault] = []  # in the tables' shape, which no edit of a cell would mend
        self.conventions = Conventions()
        self._notes: dict[tuple[str, str], tuple[Note, int]] = {}
        self._texts: list[Entry] = []
        self._dated: list[Entry] = []
        self._standards: dict[str, tuple[str, str]] = {}

    def fault(self, page: Page, at: tuple[int, int] | None, message: str) -> None:
        self.faults.append(Fault(message, page.sheet, page.cell(*at) if at else "", title=page.title))

    def note(self, page: Page, at: tuple[int, int] | None, message: str, warning: bool = False) -> None:
        """The same remark on many cells of a sheet is told once."""
        first, count = self._notes.get((page.sheet, message), (None, 0))
        if first is None:
            first = Note(message, page.sheet, page.cell(*at) if at else "", title=page.title, warning=warning)
        self._notes[page.sheet, message] = first, count + 1

    @property
    def notes(self) -> list[Note]:
        return [
            replace(note, message=f"{note.message} (and {count - 1} more like it)") if count > 1 else note
            for note, count in self._notes.values()
        ]

    def leave_alone(self, page: Page, sheet: Sheet, found: Mapping[At, tuple[Column, str]]) -> set[At]:
        """Of headings with their texts, those that are the planner's own."""
        replaced = {column for column, text in found.values() if is_prefixed(text)}
        theirs = set()
        for at, (column, text) in found.items():
            key = namesake(sheet, column)
            if is_prefixed(text) or not (column in replaced or key in self.possible_namesakes):
                continue
            theirs.add(at)
            self.namesakes.add(key)
            if column in replaced:
                self.note(page, at, f'"{text}" is skipped, since "{PREFIX}{column.name}" is read')
            else:
                what = "setting" if sheet is SETTINGS else "column"
                self.note(page, at, left_alone(what, text, column.heading), warning=True)
        return theirs

    def factor(self, page: Page, at: tuple[int, int] | None, column: Column, unit: str) -> float:
        """Convert a heading's unit, or refuse it."""
        factor = units.factor(column, unit)
        if factor is None:
            self.fault(page, at, units.refusal(column, unit))
        elif factor != 1:
            self.note(page, at, f"{column.name} is converted from {unit} (× {factor:.12g})")
        if standard := units.standard(column, unit):
            topic, name = standard
            place = f"{page.grid.title} {page.cell(*at) if at else ''}"
            other, where = self._standards.setdefault(topic, (name, place))
            if other != name:
                message = (
                    f"the {topic} is {name.upper()} here and {other.upper()} at {where}; use one throughout"
                )
                self.fault(page, at, message)
        return factor or 1.0

    def doubt_currency(self, entry: Entry) -> None:
        """The setting only labels costs, so it must not differ from the currency that a heading gives."""
        setting = units.standard(SETTINGS.column("fuel_price"), entry.cell.text)
        name, where = self._standards.get("currency", (None, ""))
        if setting and name and name != setting[1]:
            message = f"Currency is {entry.cell.text}, and {where} says {name.upper()}; nothing is converted"
            self.note(entry.page, entry.at, message, warning=True)

    def entry(
        self, page: Page, at: tuple[int, int], column: Column, cell: Cell, factor: float = 1.0
    ) -> Entry:
        entry = Entry(page, at, column, cell, factor)
        if isinstance(cell.value, str):
            self._texts.append(entry)
        elif column.kind in TIME_KINDS:
            self._dated.append(entry)
        return entry

    def settle(self, given: Conventions, known: Iterable[datetime] = ()) -> None:
        """Find the decimal mark and date order that fit every cell, or raise `Ambiguity`.

        `known` are the dates of the case that an imported list is to join.
        """
        texts = [entry for entry in self._texts if not entry.cell.flaw]
        numbers = (
            (e, typed_numbers.readings(e.column, e.cell.text)) for e in texts if e.column.kind in NUMBER_KINDS
        )
        times = [(e, typed_dates.readings(e.cell.text)) for e in texts if e.column.kind in TIME_KINDS]
        order = given.date_order or self._year_first(times, known) or _verdict("date_order", times, _day)
        mark = given.decimal or _verdict("decimal", numbers, lambda number: f"{number:.15g}")
        if isinstance(order, Question) or isinstance(mark, Question):
            raise Ambiguity([answer for answer in (order, mark) if isinstance(answer, Question)])
        self.conventions = Conventions(order, mark)
        if not given.date_order and order != DateOrder.YMD:
            self._suspect_swapped_dates([found for _, found in times])

    def value(self, entry: Entry) -> Value:
        value, remark = read_cell(
            entry.column, entry.cell, self.conventions, entry.factor, entry.page.grid.epoch
        )
        if entry.clock and isinstance(value, datetime):
            value, remark = _at_its_time(entry, value), "takes its time from the column beside it"
        if entry.cell.doubt:
            message = f"its formula {entry.cell.doubt}; recalculate the file in Excel and save it"
            self.note(entry.page, entry.at, message, warning=True)
        # Where everything is text, that is worth telling only with the convention that was found.
        if remark and not (entry.page.grid.untyped and remark.endswith(("as a number", "as a date"))):
            self.note(entry.page, entry.at, f"{entry.column.name} {remark}", remark in WARNINGS)
        return value

    def _stored_dates(self) -> list[datetime]:
        stored = (read_cell(e.column, e.cell, Conventions(), epoch=e.page.grid.epoch)[0] for e in self._dated)
        return [value for value in stored if isinstance(value, datetime)]

    def _year_first(
        self, times: list[tuple[Entry, dict[str, typed_dates.Moment]]], known: Iterable[datetime]
    ) -> str | Question | None:
        """None unless dates such as 27-01-06 lie nearer the rest of the case with the year first."""
        short = [(e, found, first) for e, found in times if (first := typed_dates.year_first(e.cell.text))]
        if not short:
            return None
        lead = typed_dates.year_first_lead([e.cell.text for e, _ in times], [*known, *self._stored_dates()])
        if lead is typed_dates.Lead.CLEAR:
            entry, _, (moment, _) = short[0]
            message = f'dates are read year first, so "{entry.cell.text}" is {_day(moment)}'
            self.note(entry.page, entry.at, message)
            return DateOrder.YMD.value
        for entry, found, first in short if lead is typed_dates.Lead.SLIGHT else ():
            if found and first not in found.values():
                return _question("date_order", entry, {DateOrder.YMD.value: first, **found}, _day)
        return None

    def _suspect_swapped_dates(self, typed: list[dict[str, typed_dates.Moment]]) -> None:
        """Excel, set to the other order, converts 06/01 the wrong way round and leaves 13/01 as text."""
        if not typed or any(len(found) != 1 for found in typed):
            return
        days = [(value.day, value.month) for value in self._stored_dates()]
        months = {moment.month for found in typed for moment, _ in found.values()}
        if days and all(day <= 12 for day, _ in days):
            swapped = sum(day in months and month not in months for day, month in days)
            if swapped > len(days) / 2:
                message = (
                    "dates up to the 12th are real dates in other months, and later ones are text: "
                    "Excel seems to have swapped day and month. Enter the dates again, "
                    "or give --date-order if they are right"
                )
                self.fault(self._dated[0].page, self._dated[0].at, message)


def _at_its_time(entry: Entry, date: datetime) -> Value:
    assert entry.clock
    column, cell, time = entry.clock
    day = datetime.combine(date, datetime.min.time())
    own = typed_dates.time_within(entry.cell)
    if time is not None and own in (None, time):
        return day + time
    text = f"{day + (own or timedelta()):%Y-%m-%d %H:%M}" if own else f"{day:%Y-%m-%d}"
    beside = f'"{typed_dates.time_text(cell)}" at {entry.page.cell(entry.at[0], column)}'
    problem = "is not a time; expected one such as 14:30" if time is None else "is another time; keep one"
    return Unreadable(
        f"{text} {typed_dates.time_text(cell)}", f'"{text}" has {beside} beside it, which {problem}'
    )


def _day(at: datetime) -> str:
    return f"{at.day} {at:%B %Y}"


def _question(
    setting: str, entry: Entry, found: Mapping[str, tuple[Any, bool]], show: Callable[[Any], str]
) -> Question:
    choices = tuple(Choice(key, f"{_LABELS[key]}: {show(value)}") for key, (value, _) in found.items())
    return Question(setting, entry.place, entry.cell.text, choices)


def _verdict(
    setting: str, cells: Iterable[tuple[Entry, Mapping[str, tuple[Any, bool]]]], show: Callable[[Any], str]
) -> str | Question | None:
    votes = Counter[str]()
    question = None
    for entry, found in cells:
        if len(found) == 1:
            votes.update(found.keys())
        elif question is None and len(set(found.values())) > 1:
            question = _question(setting, entry, found, show)
    if question and len(votes) != 1:
        return question
    # Where the cells disagree, those of the minority become faults.
    return votes.most_common(1)[0][0] if votes else None
