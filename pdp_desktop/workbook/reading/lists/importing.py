"""Importing a previewed list into the tables."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from datetime import datetime

from pdp_desktop.spreadsheet import Fault, Names, Note, WorkbookError, address
from pdp_desktop.tables import TIME_KINDS, Conventions, Doubt, Row, Tables, build_case, with_arrivals
from pdp_desktop.tables.layout import DEMAND, FLEET, SITE_KINDS, SITES, Sheet
from pdp_desktop.workbook.reading.find_list import LocatedList, locate_list
from pdp_desktop.workbook.reading.lists.lifted import without_delivered
from pdp_desktop.workbook.reading.lists.list_dates import write_out_dates
from pdp_desktop.workbook.reading.lists.meanings import meaning_name
from pdp_desktop.workbook.reading.lists.previewing import HeadingMap, Preview
from pdp_desktop.workbook.reading.lists.rewording import Reworded, reworded
from pdp_desktop.workbook.reading.survey import Page, Survey

DENSITIES = (0.5, 1.2)  # t/m³
_BY_EVIDENCE = Conventions()


class DensityUnknown(WorkbookError):
    """Ask for the oil's density, and read again."""


@dataclass(frozen=True)
class Imported:
    tables: Tables  # faulty cells included
    faults: tuple[Fault, ...]  # of the imported cells, with their places in the imported file
    notes: tuple[Note, ...]
    doubts: tuple[Doubt, ...] = ()  # likewise


def density_in(text: str) -> float | None:
    """In t/m³, from a figure in that or in kg/m³. None if no oil is like it."""
    match = re.fullmatch(r"(\d*[.,]?\d+) ?((t|kg) ?/ ?m[3³])?", text.strip())
    figure = float(match[1].replace(",", ".")) if match else 0.0
    return next((d for d in (figure, figure / 1000) if DENSITIES[0] <= d <= DENSITIES[1]), None)


def import_sheet(
    tables: Tables,
    preview: Preview,
    mapping: HeadingMap | None = None,
    *,
    merge: bool = False,
    conventions: Conventions = _BY_EVIDENCE,
    density: float | None = None,
    year: int | None = None,
    founding: bool = False,
) -> Imported:
    """Replace the list, or merge by name: the file's columns then win, and all other cells and rows stay.

    `density` turns tonnes into m³, and `year` is that of the first date where no date has one. A `founding`
    list starts a case: its sites are not there yet, and any column may be missing.
    """
    sheet, survey, unseen = preview.sheet, Survey(), mapping is None
    # A list of changes under our own headings may hold any other columns, and nobody is there to ask.
    if mapping is None:
        exact = merge and "name" in preview.exact_mapping.values()
        mapping = preview.exact_mapping if exact else preview.mapping
    copy = reworded(preview.grid, sheet, preview.found, preview.chosen(mapping))
    if not founding and not any(heading.column.key == "name" for heading in copy.found.known.values()):
        seen = ", ".join(preview.headings[:12])
        message = f'row {copy.found.row} has no heading "{sheet.columns[0].name}"; its headings are: {seen}'
        raise WorkbookError([Fault(message, sheet.name, title=preview.grid.title)])
    if density is not None and not DENSITIES[0] <= density <= DENSITIES[1]:
        raise DensityUnknown(
            f"the density is {density:g}; expected t/m3 from {DENSITIES[0]} to {DENSITIES[1]}"
        )
    if copy.weighed and density is None:
        raise DensityUnknown([_lacks_density(preview, heading) for heading in preview.weighed(mapping)])
    cells = (value for of in (FLEET, DEMAND) for row in tables.rows(of) for value in row.cells.values())
    dates = [value for value in cells if isinstance(value, datetime)]
    conventions, on_dates = write_out_dates(copy, conventions, dates, year)

    page, found = Page(sheet.name, copy.grid), copy.found
    found = replace(found, texts={c: text for c, text in found.texts.items() if text or c in found.known})
    sites = Names(tables.names(SITES))
    familiar = Names([*tables.names(SITES), *_sites_named(copy)]) if founding else sites
    guessed = _guesses_told(preview, mapping) if unseen else []
    partial, mapped = merge or founding, not unseen or bool(guessed)
    located = _as_in_the_file(locate_list(survey, page, sheet, found, familiar, partial, mapped), copy)
    _check_field_counts(survey, Page(sheet.name, preview.grid), located)
    if not located.records:
        survey.fault(page, None, f"there is no {sheet.noun} under the headings")
    unclear = _unclear(preview) if unseen and not merge else []
    if survey.faults or unclear:
        raise WorkbookError([*survey.faults, *unclear])
    survey.settle(conventions, dates)
    arrivals = located.rows(survey, Names(tables.names(FLEET)), sites)
    arrivals = tuple(_by_volume(row, copy, located.placement.rows[row.id], density) for row in arrivals)
    arrivals, lifted = without_delivered(tables, arrivals) if sheet is DEMAND else (arrivals, [])
    for key in copy.weighed:
        message = f"{sheet.column(key).name} is converted from tonnes at {density:g} t/m³"
        survey.note(page, (found.row, located.placement.columns[key]), message, warning=True)
    joined, places, remarks = _joined(tables, sheet, arrivals, located, merge)

    placement = replace(located.placement, rows=places)
    built = build_case(replace(joined, placements={**joined.placements, sheet.name: placement}))
    rows = joined.rows(sheet)

    def is_imported(told: Fault) -> bool:
        return told.sheet == sheet.name and isinstance(told.row, int) and rows[told.row].id in places

    doubts = tuple(note for note in built.notes if isinstance(note, Doubt) and is_imported(note))
    notes = (*preview.notes, *guessed, *on_dates, *survey.notes, *lifted, *remarks)
    return Imported(joined, tuple(filter(is_imported, built.faults)), notes, doubts)


def heading_place(preview: Preview, heading: str) -> str:
    return address(preview.found.row, preview.columns[heading])


def _lacks_density(preview: Preview, heading: str) -> Fault:
    message = f'"{heading}" is in tonnes, not m3 or bbl. Give the oil\'s density, as in --density 0.87'
    return Fault(message, preview.sheet.name, heading_place(preview, heading), title=preview.page)


def _guesses_told(preview: Preview, mapping: HeadingMap) -> list[Note]:
    notes = []
    for heading, meaning in mapping.items():
        if meaning and meaning != preview.exact_mapping[heading]:
            unitless = preview.guesses[heading].unitless
            message = f'"{heading}" is read as {meaning_name(preview.sheet, meaning)}' + ", in m3" * unitless
            place = heading_place(preview, heading)
            notes.append(Note(message, preview.sheet.name, place, title=preview.page, warning=unitless))
    return notes


def _unclear(preview: Preview) -> list[Fault]:
    faults = []
    for heading, options in preview.questions({}).items():
        names = " or ".join(meaning_name(preview.sheet, meaning) for meaning in options)
        message = f'"{heading}" may be {names}; rename it, or import the list in the window'
        faults.append(Fault(message, preview.sheet.name, heading_place(preview, heading), title=preview.page))
    return faults


def _sites_named(copy: Reworded) -> list[str]:
    """In the rows that have a date, and so are no titles, totals or notes."""
    kinds = {column: heading.column.kind for column, heading in copy.found.known.items()}
    dated = [column for column, kind in kinds.items() if kind in TIME_KINDS]
    rows = {row for column in dated for row, cell in copy.cells(column) if re.search(r"\d", cell.text)}
    sited = (column for column, kind in kinds.items() if kind in SITE_KINDS)
    return [cell.text for column in sited for row, cell in copy.cells(column) if row in rows]


def _as_in_the_file(located: LocatedList, copy: Reworded) -> LocatedList:
    """Both ends of a laycan are in one cell there."""
    firsts = {second: column for column, second in copy.seconds.items()}
    columns = {key: firsts.get(column, column) for key, column in located.placement.columns.items()}
    return replace(located, placement=replace(located.placement, columns=columns))


def _by_volume(row: Row, copy: Reworded, line: int, density: float | None) -> Row:
    tonnes = {key: row.get(key) for key, lines in copy.weighed.items() if line in lines}
    volumes = {key: round(t / density, 1) for key, t in tonnes.items() if density and isinstance(t, float)}
    return replace(row, cells={**row.cells, **volumes})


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
    given, headings = set(located.placement.columns), tables.own_headings(sheet)
    rows, places, cleared = {}, {}, Counter[str]()
    for arrival in arrivals:
        old = waiting.pop(names.find(arrival.name) or "", None) if arrival.name else None
        own = with_arrivals(old.own if old else {}, arrival.own, headings)
        row = Row(arrival.cells, own=own)
        if old:
            superseded = given | arrival.cells.keys()
            for end in ("start", "end"):  # a site takes the place of a position, and the other way round
                place = {f"{end}_site", f"{end}_latitude", f"{end}_longitude"}
                superseded |= place if place & arrival.cells.keys() else set()
            others = {key: value for key, value in old.cells.items() if key not in superseded}
            cleared.update(() if merge else (sheet.column(key).name for key in others))
            row = replace(
                old, cells={**(others if merge else {}), **arrival.cells, "name": old.name}, own=own
            )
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
