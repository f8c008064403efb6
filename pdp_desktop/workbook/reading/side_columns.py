"""Columns that complete one of ours: the time beside a date, and the unit beside a figure."""

import re
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from pdp_desktop.spreadsheet import Cell, Grid, Names, fold
from pdp_desktop.tables import DASHES, TIME_KINDS, Heading, match_heading, typed_dates, units
from pdp_desktop.tables.layout import Column, Sheet, Unit
from pdp_desktop.workbook.reading.heading_rows import HeadingRow, covering, spread
from pdp_desktop.workbook.reading.survey import Entry, Survey

_TIME = re.compile(r"\b(time( of day)?|hour|hora|horario|hr|hh ?:?mm)\b")
_UNIT = re.compile(r"\b(units?( of measure)?|unidades?( de medida)?|unid|und?|uom|um|currency|moeda)\b")


@dataclass
class SideColumns:
    """Each is by the column that it completes."""

    clocks: dict[int, int] = field(default_factory=dict)
    units: dict[int, int] = field(default_factory=dict)
    usual_units: dict[int, str] = field(default_factory=dict)
    doubtful: set[int] = field(default_factory=set)  # look like such columns, but of none that we can tell
    padded: set[int] = field(default_factory=set)  # clocks in which 30 is 00:30, since 1330 is there too

    @property
    def taken(self) -> set[int]:
        return {*self.clocks.values(), *self.units.values()}

    def completed(self, survey: Survey, entry: Entry, heading: Heading, cells: Mapping[int, Cell]) -> Entry:
        """`cells` are the whole of the entry's row."""
        (row, column), ours, page = entry.at, entry.column, entry.page
        if clock := filled(cells, self.clocks.get(column)):
            time = typed_dates.time_of_day(clock, self.clocks[column] in self.padded)
            return entry._replace(clock=(self.clocks[column], clock, time))
        if column not in self.units or entry.cell.text in DASHES:
            return entry
        at = (row, self.units[column])
        if unit := filled(cells, at[1]):
            if (joined := units.joined(ours, unit.text, heading.unit)) is not None:
                return entry._replace(factor=survey.factor(page, at, ours, joined))
            survey.fault(
                page, at, f'{ours.name} is in "{unit.text}" here and "{heading.unit}" in its heading'
            )
        elif not heading.unit and units.factor(ours, self.usual_units[column]) != 1:
            survey.fault(
                page, at, f'{ours.name} has no unit; expected one such as "{self.usual_units[column]}"'
            )
        return entry


def could_be_misread(sheet: Sheet, heading: str) -> bool:
    """Whether a planner's heading could pass for one of ours, misspelt or not, or for a time or a unit."""
    ours, label = Names(name for c in sheet.columns for name in c.spellings), fold(heading).replace("_", " ")
    alike = match_heading(sheet.columns, heading) or ours.nearest(units.split_unit(heading)[0], 0.88)
    return bool(alike or _TIME.search(label) or _UNIT.search(label))


def filled(cells: Mapping[int, Cell], column: int | None) -> Cell | None:
    cell = cells.get(column or 0)
    return cell if cell and fold(cell.text) not in DASHES else None


def find_side_columns(grid: Grid, found: HeadingRow, skipped: Collection[int] = ()) -> SideColumns:
    ours = {column: heading.column for column, heading in found.known.items()}
    rows = (spread(grid, row) for row in grid.rows if row > found.row)
    # Records have a name and a figure or date, unlike notes and a second row of headings.
    body = [
        cells
        for cells in rows
        if len(ours.keys() & cells.keys()) > 1
        and any(re.match(r"\W*\d|.*\d\d", cells[c].text) for c in ours.keys() & cells.keys())
    ]
    side = SideColumns()
    for column in sorted({*found.texts, *(c for cells in body for c in cells)} - {*ours, *skipped}):
        under = grid.get(found.row + 1, column)
        label = fold(
            found.texts.get(column) or (under.text if under and _TIME.search(fold(under.text)) else "")
        )
        lines = [cells for cells in body if filled(cells, column)]
        if not _take_clock(side, grid, found, column, label, lines) and lines:
            _take_unit(side, ours, column, label, lines)
    return side


def _take_clock(
    side: SideColumns, grid: Grid, found: HeadingRow, column: int, label: str, lines: list[dict[int, Cell]]
) -> bool:
    dates = {c: h.column for c, h in found.known.items() if h.column.kind in TIME_KINDS}
    named = _named(dates, _TIME, label)
    owner = named or column - 1
    merged = covering(grid, found.row, column) == covering(grid, found.row, owner)
    called = bool(named or re.fullmatch(rf"{_TIME.pattern}[\W\d]*(\(.*\))?", label))
    cells = [line[column] for line in lines]
    clocks = sum(typed_dates.shows_time(cell) for cell in cells) > len(cells) / 2
    if not (called or clocks or (merged and owner in dates)):
        return False
    padded = any(re.fullmatch(r"\d{3,4}", cell.text) for cell in cells)
    times = [(line[owner], typed_dates.time_of_day(line[column], padded)) for line in lines if owner in line]
    # Beside dates that hold other times of their own, it is some time of the planner's.
    others = sum(typed_dates.time_within(date) not in (None, time) for date, time in times) > len(times) / 2
    meant = called or (clocks and not label) or (merged and any(time is not None for _, time in times))
    if meant and owner in dates and owner not in side.clocks and not others:
        side.clocks[owner] = column
        side.padded |= {column} if padded else set()
        return True
    side.doubtful |= {column} if lines and dates and (called or owner in dates) else set()
    return False


def _take_unit(
    side: SideColumns, ours: Mapping[int, Column], column: int, label: str, lines: list[dict[int, Cell]]
) -> None:
    texts = Counter(line[column].text for line in lines)
    measured = {c: own for c, own in ours.items() if own.unit is not Unit.NONE and c not in side.units}
    named = _named(measured, _UNIT, label)
    called = bool(named or _UNIT.fullmatch(label.strip(".: ")))
    # "Unit" may as well head production units, and "no" is a knot only in Portuguese.
    if sum(n for text, n in texts.items() if units.is_unit(text) and fold(text) != "no") <= len(lines) / 2:
        side.doubtful |= {column} if named or (called and column - 1 in measured) else set()
        return
    suited = [c for c, own in measured.items() if any(units.suits(own, text) for text in texts)]
    # After a figure of the planner's own, it is that figure's unit.
    theirs = column - 1 not in ours and any(
        re.fullmatch(r"[-\d., ]+", line[column - 1].text) and not line[column - 1].shown.date
        for line in lines
        if column - 1 in line
    )
    if named:
        owners = [named]
    elif theirs or (label and not called):
        owners = []
    else:
        beside = [c for c in (column - 1, column + 1) if c in suited][:1]
        owners = beside or (suited if called else [])
        # Tonnes beside a volume must be refused, but a currency is no unit of the hours before it.
        if not owners and not any(re.search(units.CURRENCY, fold(text)) for text in texts):
            before = column - 1 in measured and measured[column - 1].unit in (Unit.FUEL, Unit.SPEED)
            volumes = [
                c for c, own in measured.items() if own.unit is Unit.VOLUME and (called or c == column - 1)
            ]
            owners = [column - 1] if before else volumes
    if len({measured[owner].unit for owner in owners}) != 1:
        side.doubtful.add(column)
        return
    for owner in owners:
        side.units[owner], side.usual_units[owner] = column, texts.most_common(1)[0][0]


def _named(columns: Mapping[int, Column], word: re.Pattern[str], label: str) -> int | None:
    """The column that a heading such as "Load from time" or "Unidade do volume" belongs to."""
    rest, count = word.subn(" ", label.replace("_", " "))
    rest = re.sub(r"^\W*(of|d[aeo]) |\(\W*\)", "", rest)
    heading = match_heading(tuple(columns.values()), rest) if count else None
    return next((c for c, column in columns.items() if heading and column is heading.column), None)
