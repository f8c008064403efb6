"""From a workbook's sheets to its tables."""

import re
from dataclasses import dataclass, replace

from pdp_desktop.spreadsheet import Fault, Names, Note, WorkbookError, fold
from pdp_desktop.spreadsheet.readers import Book, TooLong
from pdp_desktop.tables import Conventions, Tables, build_case
from pdp_desktop.tables.layout import (
    ALL_LISTS,
    DEMAND,
    FLEET,
    LISTS,
    MATRICES,
    SETTINGS,
    SITES,
    SPANS,
    VERSION,
    Matrix,
    Sheet,
)
from pdp_desktop.workbook.reading.find_list import LocatedList, locate_list
from pdp_desktop.workbook.reading.find_matrix import LocatedMatrix, locate_matrix
from pdp_desktop.workbook.reading.find_settings import locate_settings
from pdp_desktop.workbook.reading.find_tabs import claim_tabs
from pdp_desktop.workbook.reading.heading_rows import find_headings
from pdp_desktop.workbook.reading.survey import Page, Survey
from pdp_desktop.workbook.versions import VERSION_NAME, known_version, namesake, possible_namesakes


@dataclass(frozen=True)
class Found:
    tables: Tables
    conventions: Conventions
    faults: list[Fault]  # in the tables' shape
    notes: list[Note]
    possible_namesakes: frozenset[str] = frozenset()


def read_tables(
    sheets: Book,
    conventions: Conventions,
    saved: Tables | None = None,
    namesakes: frozenset[str] | None = None,
) -> Found:
    """`saved` are the tables just written, whose matrices may use the former name of a misnamed row.

    `namesakes` are given where the same workbook has been read before.
    """
    version = _version(sheets)
    if namesakes is not None:
        return _read(sheets, conventions, saved, namesakes)
    possible = possible_namesakes(sheets.defined, version)
    found = _read(sheets, conventions, saved, possible)
    # A sheet with our headings shares more than a name. It is read, unless that would stop the workbook.
    for sheet, note in claim_tabs(sheets, possible).withheld.items():
        try:
            trial = _read(sheets, conventions, saved, possible - {namesake(sheet)})
        except WorkbookError as error:
            faults = list(error.faults)
        else:
            before = _faults(found)
            if not (faults := [fault for fault in _faults(trial) if fault not in before]):
                found, possible = trial, possible - {namesake(sheet)}
                continue
        found.notes.append(replace(note, message=f"it cannot be read as it is: {faults[0]}"))
    return replace(found, possible_namesakes=possible)


def _faults(found: Found) -> list[Fault]:
    return [*found.faults, *build_case(found.tables).faults]


def _version(sheets: Book) -> float | None:
    stamps = [sheets.defined[VERSION_NAME]] if VERSION_NAME in sheets.defined else []
    versions = [known_version(stamp, sheets.name) for stamp in stamps]
    if tab := claim_tabs(sheets, ()).tabs.get(SETTINGS):
        settings = locate_settings(Survey(), Page(SETTINGS.name, sheets.grid(tab)))
        if entry := settings.entries.get(VERSION.key):
            versions.append(known_version(entry.cell.text.replace(",", "."), sheets.name))
    return max(versions, default=None)


def _read(sheets: Book, conventions: Conventions, saved: Tables | None, namesakes: frozenset[str]) -> Found:
    name, survey, claim = sheets.name, Survey(namesakes), claim_tabs(sheets, namesakes)
    tabs = claim.tabs
    pages = {sheet: Page(sheet.name, sheets.grid(tab)) for sheet, tab in tabs.items()}
    settings = locate_settings(survey, pages[SETTINGS]) if SETTINGS in pages else None
    if settings:
        settings.entries.pop(VERSION.key, None)
    if not any(sheet in pages for sheet in LISTS):
        titles = ", ".join(tab.title for tab in sheets.tabs[:10])
        raise WorkbookError(f"{name} has no Fleet, Demand or Sites sheet; its sheets are: {titles}")

    lists: dict[Sheet, LocatedList] = {}
    names: dict[Sheet, list[str]] = {sheet: [] for sheet in ALL_LISTS}
    for sheet in (SITES, FLEET, DEMAND, *SPANS):
        if sheet not in pages:
            continue
        if found := find_headings(pages[sheet].grid, sheet):
            lists[sheet] = locate_list(survey, pages[sheet], sheet, found, Names(names[SITES]))
            names[sheet] = lists[sheet].names()
        else:
            wanted = ", ".join(column.heading for column in sheet.columns[:4])
            survey.fault(pages[sheet], None, f"no row of headings was found; expected {wanted} and the rest")
    for sheet in (FLEET, SITES):
        names[sheet] += [row.former_name for row in saved.rows(sheet) if row.former_name] if saved else []
    matrices = {
        matrix: locate_matrix(survey, pages[matrix], matrix, names[matrix.down], names[SITES])
        if matrix in pages
        else LocatedMatrix()
        for matrix in MATRICES
    }
    for matrix in (matrix for matrix in MATRICES if matrix not in pages):
        for tab in (tab for tab in sheets.tabs if tab not in tabs.values() and _mentions(tab.title, matrix)):
            # Skipping "A - berths" would lift every bar.
            try:
                page = Page(matrix.name, sheets.grid(tab))
            except TooLong:  # no matrix is
                continue
            if locate_matrix(Survey(), page, matrix, names[matrix.down], names[SITES]).entries:
                message = (
                    f'name this sheet {matrix.name} to have it read, or without "{matrix.name}" to skip it'
                )
                survey.fault(page, None, f"no sheet is named {matrix.name}; {message}")

    if settings and "currency" in settings.entries:
        survey.doubt_currency(settings.entries["currency"])
    survey.settle(conventions)
    ships, sites = Names(names[FLEET]), Names(names[SITES])
    placements = {sheet.name: located.placement for sheet, located in lists.items()}
    placements |= {
        matrix.name: located.placement for matrix, located in matrices.items() if located.placement
    }
    placements |= {SETTINGS.name: settings.placement} if settings else {}
    values = {key: survey.value(entry) for key, entry in settings.entries.items()} if settings else {}
    tables = Tables(
        {s.name: lists[s].rows(survey, ships, sites) if s in lists else () for s in ALL_LISTS},
        {matrix.name: located.cells(survey) for matrix, located in matrices.items()},
        {key: value for key, value in values.items() if value is not None},
        tuple(unknown for located in matrices.values() for unknown in located.unknown_names),
        placements,
        missing=frozenset(sheet.name for sheet in LISTS if sheet not in lists),
        namesakes=frozenset(claim.namesakes | survey.namesakes),
    )
    return Found(tables, survey.conventions, claim.faults + survey.faults, claim.notes + survey.notes)


def _mentions(title: str, matrix: Matrix) -> bool:
    words = re.findall(r"[^\W_]+", fold(title))
    return any(fold(name) in words for name in (matrix.name, *matrix.aliases))
