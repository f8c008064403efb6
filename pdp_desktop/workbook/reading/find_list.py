"""Locating a list: which rows are records, and which are titles, totals or notes."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import timedelta

from pdp_desktop.spreadsheet import NO_STORED_VALUE, Cell, Fault, Names, WorkbookError, fold, letters
from pdp_desktop.tables import (
    NUMBER_KINDS,
    TIME_KINDS,
    UNFILLED,
    Conventions,
    Heading,
    OwnCell,
    Placement,
    Row,
    Unreadable,
    Value,
    missing_columns,
    read_cell,
    typed_dates,
    typed_numbers,
    units,
)
from pdp_desktop.tables.layout import LISTS, SITE_KINDS, Column, Kind, Sheet, Unit
from pdp_desktop.workbook.reading.heading_rows import (
    HeadingRow,
    choose_columns,
    heading_row,
    spread,
)
from pdp_desktop.workbook.reading.own_columns import marked_columns, own_columns
from pdp_desktop.workbook.reading.side_columns import filled, find_side_columns
from pdp_desktop.workbook.reading.stated_units import with_stated_units
from pdp_desktop.workbook.reading.survey import Entry, Page, Survey

TOTAL = re.compile(
    r"\b((sub-? ?)?tota(l|ls|is)|sum|soma|average|mean|media|count|contagem|m[ai][xn](imum|imo)?)\b"
)
_AGGREGATE = re.compile(r"\b(SUM|SUBTOTAL|AVERAGE|COUNTA?|MIN|MAX)\(", re.IGNORECASE)


def shape(name: str) -> str:
    """NT-01 and NT-26 have one shape."""
    return re.sub(r"\d+", "0", fold(name))


@dataclass(frozen=True)
class LocatedList:
    placement: Placement
    records: Mapping[str, Mapping[str, Entry]]  # by row id, then by column key
    own: Mapping[str, Mapping[str, OwnCell]] = field(default_factory=dict)  # then by heading

    def names(self) -> list[str]:
        cells = (record["name"].cell for record in self.records.values() if "name" in record)
        return [cell.text for cell in cells if not cell.flaw]

    def rows(self, survey: Survey, ships: Names, sites: Names) -> tuple[Row, ...]:
        def value(entry: Entry) -> Value:
            read = survey.value(entry)
            names = ships if entry.column.kind is Kind.SHIP else sites
            if isinstance(read, str) and entry.column.kind in (Kind.SHIP, *SITE_KINDS):
                return names.find(read) or read
            if isinstance(read, tuple) and entry.column.kind is Kind.SHIPS:
                whole = ships.find(entry.cell.text)  # one name with a comma in it needs no quotes
                return (whole,) if whole else tuple(sorted({ships.find(str(n)) or str(n) for n in read}))
            return read

        return tuple(
            Row(
                {key: read for key, entry in record.items() if (read := value(entry)) is not None},
                row_id,
                own=self.own.get(row_id, {}),
            )
            for row_id, record in self.records.items()
        )


def locate_list(
    survey: Survey,
    page: Page,
    sheet: Sheet,
    found: HeadingRow,
    sites: Names,
    partial: bool = False,
    mapped: bool = False,
) -> LocatedList:
    """`partial` needs no column but the name. `mapped`: the planner has chosen which columns to skip."""
    grid = page.grid
    matches = {(found.row, c): (heading.column, found.texts[c]) for c, heading in found.known.items()}
    theirs = {column for _, column in survey.leave_alone(page, sheet, matches)}
    found = replace(found, known={c: heading for c, heading in found.known.items() if c not in theirs})
    found, first_row, unit_cells = with_stated_units(survey, page, found)
    marked = marked_columns(found.texts) - found.known.keys()
    side = find_side_columns(grid, found, marked)
    columns = choose_columns(survey, page, sheet, found, mapped, side.taken | theirs | marked, side.doubtful)
    own = own_columns(grid, found.row, found.texts, {*columns, *side.taken}) if sheet in LISTS else {}
    own_cells = {}
    for lacking in [] if partial else missing_columns(sheet, {h.column.key for h in columns.values()}):
        survey.fault(page, None, f'row {found.row} has no heading "{lacking.heading}"')
    factors = {
        h.column.key: survey.factor(page, (found.row, c), h.column, h.unit) for c, h in columns.items()
    }
    for row, cells in grid.rows.items():
        if row < found.row and (skipped := [column for column in cells if (row, column) not in unit_cells]):
            survey.note(page, (row, min(skipped)), "a row above the headings is skipped")
    headed = {*found.texts, *side.taken}
    records: dict[str, dict[str, Entry]] = {}
    rows, seen = {}, Counter[str]()
    for row, cells in _Sorter(survey, page, sheet, columns, sites).records(first_row):
        record, whole = {}, spread(grid, row)
        for column in sorted(whole.keys() - headed):
            message = f"column {letters(column)} has no heading, and is skipped"
            survey.note(page, (row, column), message, warning=min(headed) - 1 <= column <= max(headed) + 1)
        for column in columns.keys() & side.clocks.keys() - cells.keys():
            clock = filled(whole, side.clocks[column])
            if clock and typed_dates.time_of_day(clock) != timedelta():
                flaw = f"at {page.cell(row, side.clocks[column])} is a time without its date"
                cells[column] = Cell(typed_dates.time_text(clock), flaw=flaw)
        for column, cell in cells.items():
            ours = columns[column].column
            if cell.value == UNFILLED and ours.needs_value and ours.kind is not Kind.NAME:
                continue
            entry = survey.entry(page, (row, column), ours, cell, factors[ours.key])
            record[ours.key] = side.completed(survey, entry, columns[column], whole)
            if column in whole and column not in grid.rows[row]:
                survey.note(page, (row, column), "a merged cell is read for each of its rows")
        # The same file gives the same ids, so edits recovered after a crash still find their rows.
        keys = ("name",) if sheet.named else ("ship", "site", "begins")
        naming = [record[key] for key in keys if key in record]
        name = " ".join(entry.cell.text for entry in naming)
        seen[name] += 1
        row_id = f"{name}#{seen[name]}"
        records[row_id], rows[row_id] = record, row
        own_cells[row_id] = {
            heading: OwnCell.read(whole.get(at), grid.epoch, (row, at) in grid.formulas)
            for heading, at in own.items()
        }
        if row in grid.hidden_rows:
            survey.note(page, (row, min(cells)), "a hidden row is read like any other", warning=True)
        if naming and naming[0].cell.shown.struck:
            survey.note(page, naming[0].at, "a struck-through row is read like any other", warning=True)
        if len(records) > sheet.max_rows:
            raise WorkbookError([Fault(f"has more than the limit of {sheet.max_rows:,} rows", grid.title)])
    by_key = {heading.column.key: column for column, heading in columns.items()}
    clocks = {key: side.clocks[column] for key, column in by_key.items() if column in side.clocks}
    beside = {key: (side.units[c], side.usual_units[c]) for key, c in by_key.items() if c in side.units}
    for key, (_, unit) in beside.items():
        heading = columns[by_key[key]]
        factors[key] = (
            units.factor(heading.column, units.joined(heading.column, unit, heading.unit) or "") or 1.0
        )
    placement = Placement(
        grid.title,
        found.row,
        rows,
        by_key,
        factors,
        first_row=first_row,
        clocks=clocks,
        units=beside,
        own=own,
    )
    return LocatedList(placement, records, own_cells)


def _pending(cells: Mapping[int, Cell]) -> set[int]:
    """The columns whose formulas have no stored value, and so may hold anything."""
    return {column for column, cell in cells.items() if cell.flaw == NO_STORED_VALUE}


class _Sorter:
    """In doubt a row is a record, so that its gaps are reported. Every other row gets a note."""

    def __init__(
        self, survey: Survey, page: Page, sheet: Sheet, columns: Mapping[int, Heading], sites: Names
    ) -> None:
        self.survey, self.page, self.sheet, self.headings, self.sites = survey, page, sheet, columns, sites
        self.columns = {column: heading.column for column, heading in columns.items()}
        self.name_column = next((c for c, column in self.columns.items() if column.key == "name"), 0)
        self.needed = {c for c, column in self.columns.items() if column.needs_value} - {self.name_column}

    def records(self, first_row: int) -> Iterator[tuple[int, dict[int, Cell]]]:
        grid = self.page.grid
        last, shapes, foreign = first_row - 1, set[str](), False
        for row in grid.rows:
            if row < first_row:
                continue
            if not any(column in self.columns for column in grid.rows[row]):
                self.survey.note(self.page, (row, min(grid.rows[row])), "a cell beside the table is skipped")
                continue
            cells = {column: cell for column, cell in spread(grid, row).items() if column in self.columns}
            if not cells:
                continue
            name = cells[self.name_column].text if self.name_column in cells else ""
            fitting = {column for column, cell in cells.items() if self._fits(self.columns[column], cell)}
            foreign = foreign and row - 1 in grid.rows
            if len(fitting) < 2 and self._repeats_headings(row):
                last, foreign = row, False
            elif self._is_spare(row, cells, fitting):
                self.survey.note(self.page, (row, min(cells)), "a spare row of formulas is skipped")
            elif self._is_total(row, cells, name):
                self.survey.note(self.page, (row, min(cells)), "a row of totals is skipped")
            elif self._is_record(cells, fitting, row == last + 1, shape(name) in shapes, foreign):
                last = row
                shapes |= {shape(name)} if name else set()
                yield row, cells
            else:
                # Words in several columns head some other table, which runs to the next blank row.
                foreign = foreign or (len(cells) > 1 and not fitting)
                text = cells[min(cells)].text[:40]
                message = f'"{text}" does not start a {self.sheet.noun}\'s row, and is skipped'
                self.survey.note(self.page, (row, min(cells)), message, warning=len(cells) > 1)

    def _is_record(
        self, cells: Mapping[int, Cell], fitting: set[int], adjacent: bool, familiar: bool, foreign: bool
    ) -> bool:
        unfilled = any(cells[column].value == UNFILLED for column in self.needed & cells.keys())
        if unfilled or self.needed <= fitting | _pending(cells) or len(fitting) >= 4:
            return True
        if foreign:
            return False
        if familiar:
            return adjacent or len(cells) > 1
        return len(fitting) >= (1 if adjacent or len(cells) >= 4 else 2)

    def _fits(self, column: Column, cell: Cell) -> bool:
        if column.kind in SITE_KINDS:
            return self.sites.find(cell.text) is not None
        if column.kind in (Kind.NAME, Kind.TEXT, Kind.SHIP, Kind.SHIPS) or cell.flaw:
            return False
        if isinstance(cell.value, str) and column.kind in NUMBER_KINDS:
            return bool(typed_numbers.readings(column, cell.text))
        if isinstance(cell.value, str) and column.kind in TIME_KINDS:
            return bool(typed_dates.readings(cell.text))
        value = read_cell(column, cell, Conventions(), epoch=self.page.grid.epoch)[0]
        return not isinstance(value, Unreadable)

    def _is_spare(self, row: int, cells: Mapping[int, Cell], fitting: set[int]) -> bool:
        """Formulas filled down for rows to come. A row that is wholly drawn from another sheet is not one."""
        formulas = self.page.grid.formulas
        if any((row, c) not in formulas or _AGGREGATE.match(formulas[row, c]) for c in cells):
            return False
        if not self.sheet.named:
            dates = {c for c, column in self.columns.items() if column.kind in TIME_KINDS}
            return not dates & (fitting | _pending(cells))
        name = cells.get(self.name_column)
        if name is None or name.value == 0:
            given = {c for c in fitting if cells[c].value != 0}
            sited = any(self.columns[c].kind in (Kind.PLATFORM, Kind.TERMINAL) for c in given)
            return not sited and not (self.needed and self.needed <= given | _pending(cells))
        placed = {c for c, column in self.columns.items() if column.kind in (*SITE_KINDS, *TIME_KINDS)}
        # A numbered row that waits to be typed in may show errors. One that looks everything up may not.
        waiting = any((row, column) not in formulas for column in placed & self.needed)
        flawed = not waiting and any(cell.flaw for cell in cells.values())
        return bool(placed) and not flawed and not placed & fitting

    def _is_total(self, row: int, cells: Mapping[int, Cell], name: str) -> bool:
        if any(cell.value == UNFILLED for cell in cells.values()):
            return False
        formulas = self.page.grid.formulas
        summed = {column for column in cells if _AGGREGATE.search(formulas.get((row, column), ""))}
        for column, cell in cells.items():
            ours = self.columns[column]
            placed = ours.kind in (*SITE_KINDS, *TIME_KINDS, Kind.SITE_TYPE) or ours.unit is Unit.DEGREES
            # "Total | Suape | 120,000" names a site, but still lacks the dates of a cargo.
            by_site = ours.kind in SITE_KINDS and TOTAL.search(fold(name))
            if placed and not by_site and column not in summed and self._fits(ours, cell):
                return False
        texts = (cell.text for cell in self.page.grid.rows[row].values() if isinstance(cell.value, str))
        figures_alone = all(self.columns[column].kind in NUMBER_KINDS for column in cells)
        return bool(summed) or figures_alone or bool(TOTAL.search(fold(next(texts, ""))))

    def _repeats_headings(self, row: int) -> bool:
        again = heading_row(self.page.grid, self.sheet, row)
        if again.count < max(3, len(self.needed)):
            return False
        if all(again.known.get(column, heading) == heading for column, heading in self.headings.items()):
            self.survey.note(self.page, (row, min(again.known)), "the headings are repeated, and skipped")
        else:
            message = "a second table starts here with other columns or units; join the two, or move it away"
            self.survey.fault(self.page, (row, min(again.known)), message)
        return True
