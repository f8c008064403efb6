"""Importing a fleet or demand sheet on its own: first a preview, then into the tables."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import islice
from pathlib import Path

from pdp_desktop.spreadsheet import (
    Cell,
    Fault,
    Grid,
    Names,
    Note,
    WorkbookError,
    fold,
    from_serial,
    letters,
    squash,
)
from pdp_desktop.spreadsheet.readers import TooLong, damage_reported, open_list, read_file
from pdp_desktop.tables import (
    Conventions,
    Doubt,
    Heading,
    Row,
    Tables,
    build_case,
    match_heading,
    missing_columns,
    unit_in,
)
from pdp_desktop.tables.layout import DEMAND, FLEET, SITES, Column, Sheet
from pdp_desktop.workbook.reading.find_list import LocatedList, locate_list
from pdp_desktop.workbook.reading.heading_rows import HeadingRow, find_headings, heading_row
from pdp_desktop.workbook.reading.side_columns import find_side_columns
from pdp_desktop.workbook.reading.survey import Page, Survey

PREVIEWED_ROWS = 200
HeadingMap = Mapping[str, str | None]  # from a heading to a column's key; None skips it
_BY_EVIDENCE = Conventions()


@dataclass(frozen=True)
class Preview:
    sheet: Sheet
    pages: tuple[str, ...]  # the file's sheets
    page: str
    headings: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]  # the first ones, as text
    mapping: HeadingMap  # for every heading; plain enough to be remembered as JSON
    grid: Grid = field(repr=False)
    found: HeadingRow = field(repr=False)
    notes: tuple[Note, ...] = ()

    @property
    def missing(self) -> list[Column]:
        """The columns that replacing needs and no heading supplies. Merging needs the name alone."""
        return missing_columns(self.sheet, {key for key in self.mapping.values() if key})

    def side_columns(self, mapping: HeadingMap) -> dict[str, str]:
        """By heading, what each column is that is read with another, such as "time of Load from"."""
        found = _mapped(self, mapping)
        side, headings = (
            find_side_columns(self.grid, found),
            dict(zip(found.texts, self.headings, strict=True)),
        )
        return {
            headings[column]: f"{what} of {found.known[owner].column.name}"
            for what, columns in (("time", side.clocks), ("unit", side.units))
            for owner, column in columns.items()
            if column in headings
        }


@dataclass(frozen=True)
class Imported:
    tables: Tables  # faulty cells included
    faults: tuple[Fault, ...]  # of the imported cells, with their places in the imported file
    notes: tuple[Note, ...]
    doubts: tuple[Doubt, ...] = ()  # likewise


def preview_sheet(
    path: Path | str, sheet: Sheet, page: str | None = None, mapping: HeadingMap | None = None
) -> Preview:
    """`mapping` is one remembered from earlier imports. Without `page`, the likeliest sheet is taken."""
    path = Path(path)
    grids, notes = _grids(path, sheet, page)
    remembered = {fold(heading): key for heading, key in (mapping or {}).items()}
    located = [
        (g, found) for g in grids if page in (None, g.title) and (found := _headings(g, sheet, remembered))
    ]
    if not located:
        raise WorkbookError(
            f"{path.name} has no table with a row of headings" + (f" in {page}" if page else "")
        )
    grid, found = max(located, key=lambda pair: (_is_named(pair[0].title, sheet), pair[1].count))
    if rivals := [g.title for g, other in located if g is not grid and other.count >= found.count]:
        message = f'the sheet "{grid.title}" is read, and not: {", ".join(rivals)}'
        notes.append(Note(message, title=path.name, warning=True))
    below = [cells for row, cells in grid.rows.items() if row > found.row and len(cells) > 1]
    filled = {column for cells in below[:PREVIEWED_ROWS] for column in cells}
    found = replace(found, texts={c: found.texts.get(c, "") for c in sorted({*found.texts, *filled})})
    repeats = Counter(found.texts.values())
    headings = {
        c: text if text and repeats[text] == 1 else f"{text} [{letters(c)}]".lstrip()
        for c, text in found.texts.items()
    }
    keys = {column.key for column in sheet.columns}
    guessed = {}
    for column, heading in headings.items():
        key = found.known[column].column.key if column in found.known else None
        key = remembered.get(fold(heading)) or key
        guessed[heading] = key if key in keys else None
    body = islice((cells for row, cells in grid.rows.items() if row > found.row), PREVIEWED_ROWS)
    rows = tuple(tuple(_shown(grid, cells.get(column)) for column in headings) for cells in body)
    pages = tuple(other.title for other in grids)
    return Preview(
        sheet, pages, grid.title, tuple(headings.values()), rows, guessed, grid, found, tuple(notes)
    )


def import_sheet(
    tables: Tables,
    preview: Preview,
    mapping: HeadingMap | None = None,
    *,
    merge: bool = False,
    conventions: Conventions = _BY_EVIDENCE,
) -> Imported:
    """Replace the list, or merge by name: the file's columns then win, and all other cells and rows stay."""
    sheet, survey = preview.sheet, Survey()
    page = Page(sheet.name, preview.grid)
    found = _mapped(preview, preview.mapping if mapping is None else mapping)
    found = replace(found, texts={c: text for c, text in found.texts.items() if text or c in found.known})
    if not any(heading.column.key == "name" for heading in found.known.values()):
        seen = ", ".join(preview.headings[:12])
        message = f'row {found.row} has no heading "{sheet.columns[0].name}"; its headings are: {seen}'
        raise WorkbookError([Fault(message, sheet.name, title=preview.grid.title)])
    sites = Names(tables.names(SITES))
    located = locate_list(survey, page, sheet, found, sites, partial=merge, mapped=mapping is not None)
    _check_field_counts(survey, page, located)
    if not located.records:
        survey.fault(page, None, f"there is no {sheet.noun} under the headings")
    if survey.faults:
        raise WorkbookError(survey.faults)
    cells = (value for of in (FLEET, DEMAND) for row in tables.rows(of) for value in row.cells.values())
    survey.settle(conventions, [value for value in cells if isinstance(value, datetime)])
    arrivals = located.rows(survey, Names(tables.names(FLEET)), sites)
    joined, places, remarks = _joined(tables, sheet, arrivals, located, merge)

    placement = replace(located.placement, rows=places)
    built = build_case(replace(joined, placements={**joined.placements, sheet.name: placement}))
    rows = joined.rows(sheet)

    def is_imported(told: Fault) -> bool:
        return told.sheet == sheet.name and isinstance(told.row, int) and rows[told.row].id in places

    doubts = tuple(note for note in built.notes if isinstance(note, Doubt) and is_imported(note))
    notes = (*preview.notes, *survey.notes, *remarks)
    return Imported(joined, tuple(filter(is_imported, built.faults)), notes, doubts)


def _grids(path: Path, sheet: Sheet, page: str | None) -> tuple[list[Grid], list[Note]]:
    """A sheet that is too long is passed over, unless it may be the list."""
    book = open_list(read_file(path), path.name, lambda text: match_heading(sheet.columns, text))
    grids, long = [], {}
    for tab in book.tabs:
        try:
            with damage_reported(path.name):
                grids.append(book.grid(tab))
        except TooLong as error:
            if tab.title == page or (page is None and _is_named(tab.title, sheet)):
                raise
            long[tab.title] = error
    if long and not any(len(cells) > 1 for grid in grids for cells in grid.rows.values()):
        raise next(iter(long.values()))
    sure = any(_is_named(grid.title, sheet) for grid in grids)
    skipped = [
        Note(f"{e.faults[0].message}, and is skipped", title=t, warning=not sure) for t, e in long.items()
    ]
    return grids, book.notes + skipped


def _is_named(title: str, sheet: Sheet) -> bool:
    return squash(title) in map(squash, (sheet.name, *sheet.aliases))


def _headings(grid: Grid, sheet: Sheet, remembered: HeadingMap) -> HeadingRow | None:
    """Where few headings are known, the first of the rows with the most words."""

    def merit(row: int) -> tuple[int, int]:
        texts = [cell.text for cell in grid.rows[row].values() if isinstance(cell.value, str)]
        words = [text for text in texts if not text[0].isdigit()]
        return sum(bool(remembered.get(fold(text))) for text in words), len(words)

    if found := find_headings(grid, sheet):
        return found
    row = max(islice(grid.rows, 50), key=merit, default=None)
    return heading_row(grid, sheet, row) if row and merit(row)[1] > 1 else None


def _shown(grid: Grid, cell: Cell | None) -> str:
    if cell and isinstance(cell.value, float) and cell.shown.date and 0 <= cell.value < 1e6:
        return Cell(from_serial(cell.value, grid.epoch)).text
    if cell and isinstance(cell.value, float) and cell.shown.time:
        return f"{cell.value * 24:.6g} h"
    return cell.text if cell else ""


def _mapped(preview: Preview, mapping: HeadingMap) -> HeadingRow:
    known = {}
    for (column, text), heading in zip(preview.found.texts.items(), preview.headings, strict=True):
        if key := mapping.get(heading, preview.mapping[heading]):
            ours, guess = preview.sheet.column(key), preview.found.known.get(column)
            known[column] = guess if guess and guess.column is ours else Heading(ours, unit_in(ours, text))
    return replace(preview.found, known=known)


def _check_field_counts(survey: Survey, page: Page, located: LocatedList) -> None:
    """In a CSV, a separator inside an unquoted value pushes the rest of the line into the wrong columns."""
    counts, top = page.grid.field_counts, located.placement.heading_row
    for row in located.placement.rows.values() if counts else ():
        # A decimal comma can push a blank off the end; with other separators a trailing one is harmless.
        if (counts[row] if page.grid.separator == "," else max(page.grid.rows[row])) > counts[top]:
            message = f"the line has {counts[row]} fields, and the headings {counts[top]}"
            survey.fault(
                page, (row, 1), f"{message}; put quotation marks round a value that holds the separator"
            )


def _joined(
    tables: Tables, sheet: Sheet, arrivals: tuple[Row, ...], located: LocatedList, merge: bool
) -> tuple[Tables, dict[str, int], list[Note]]:
    """The new tables, each imported row's line in the file by its id there, and what happened."""
    names = Names(tables.names(sheet))
    waiting = {row.name: row for row in reversed(tables.rows(sheet))}
    given = set(located.placement.columns)
    rows, places, cleared = {}, {}, Counter[str]()
    for arrival in arrivals:
        old = waiting.pop(names.find(arrival.name) or "", None) if arrival.name else None
        row = Row(arrival.cells)
        if old:
            superseded = set(given)
            for end in ("start", "end"):  # a site takes the place of a position, and the other way round
                place = {f"{end}_site", f"{end}_latitude", f"{end}_longitude"}
                superseded |= place if place & arrival.cells.keys() else set()
            others = {key: value for key, value in old.cells.items() if key not in superseded}
            cleared.update(() if merge else (sheet.column(key).name for key in others))
            row = replace(old, cells={**(others if merge else {}), **arrival.cells, "name": old.name})
        rows[row.id], places[row.id] = row, located.placement.rows[arrival.id]
    before = {row.id: row for row in tables.rows(sheet)}
    joined = tables.with_rows(sheet, (before | rows if merge else rows).values())
    joined = joined.forgetting(sheet, set(tables.names(sheet)) - set(joined.names(sheet)))
    added, removed = len(rows.keys() - before.keys()), 0 if merge else len(before.keys() - rows.keys())
    notes = [Note(f"{added} added, {len(rows) - added} updated and {removed} removed", sheet.name)]
    if cleared:
        message = (
            f"the file has no column for {', '.join(cleared)}, so those cells are cleared; merging keeps them"
        )
        notes.append(Note(message, sheet.name, warning=True))
    if sheet is FLEET and added and any(joined.matrices[name] for name in ("A", "CF", "DP")):
        notes.append(
            Note(
                "new ships have no cells in A, CF or DP yet, so A bars no site for them",
                sheet.name,
                warning=True,
            )
        )
    return joined, places, notes
