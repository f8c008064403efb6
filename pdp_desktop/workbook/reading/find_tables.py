"""From a workbook's sheets to its tables."""

import re
from dataclasses import dataclass

from pdp_desktop.spreadsheet import Fault, Names, Note, WorkbookError, fold, squash
from pdp_desktop.spreadsheet.readers import Book, Tab, TooLong
from pdp_desktop.tables import Conventions, Tables, split_unit
from pdp_desktop.tables.layout import (
    ALL_LISTS,
    DEMAND,
    FLEET,
    LISTS,
    MATRICES,
    PLAN,
    SETTINGS,
    SHEETS,
    SITES,
    SPANS,
    VERSION,
    Matrix,
    Sheet,
)
from pdp_desktop.workbook.reading.find_list import LocatedList, locate_list
from pdp_desktop.workbook.reading.find_matrix import LocatedMatrix, locate_matrix
from pdp_desktop.workbook.reading.find_settings import locate_settings
from pdp_desktop.workbook.reading.heading_rows import find_headings
from pdp_desktop.workbook.reading.stamps import OPENINGS, VERSION_NAME, check_version
from pdp_desktop.workbook.reading.survey import Page, Survey
from pdp_desktop.workbook.scenario_sheet import TITLE


@dataclass(frozen=True)
class Found:
    tables: Tables
    conventions: Conventions
    faults: list[Fault]  # in the tables' shape
    notes: list[Note]


def read_tables(sheets: Book, conventions: Conventions, saved: Tables | None = None) -> Found:
    """`saved` are the tables just written, whose matrices may use the former name of a misnamed row."""
    name = sheets.name
    check_version(sheets.defined.get(VERSION_NAME, "1"), name)
    survey = Survey()
    tabs, faults, notes = _claim_tabs(sheets)
    pages = {sheet: Page(sheet.name, sheets.grid(tab)) for sheet, tab in tabs.items()}
    settings = locate_settings(survey, pages[SETTINGS]) if SETTINGS in pages else None
    if settings and (version := settings.entries.pop(VERSION.key, None)):
        check_version(version.cell.text.replace(",", "."), name)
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

    survey.settle(conventions)
    ships, sites = Names(names[FLEET]), Names(names[SITES])
    placements = {sheet.name: located.placement for sheet, located in lists.items()}
    placements |= {
        matrix.name: located.placement for matrix, located in matrices.items() if located.placement
    }
    placements |= {SETTINGS.name: settings.placement} if settings else {}
    tables = Tables(
        {s.name: lists[s].rows(survey, ships, sites) if s in lists else () for s in ALL_LISTS},
        {matrix.name: located.cells(survey) for matrix, located in matrices.items()},
        {key: survey.value(entry) for key, entry in settings.entries.items()} if settings else {},
        tuple(unknown for located in matrices.values() for unknown in located.unknown_names),
        placements,
        missing=frozenset(sheet.name for sheet in LISTS if sheet not in lists),
    )
    return Found(tables, survey.conventions, faults + survey.faults, notes + survey.notes)


def _mentions(title: str, matrix: Matrix) -> bool:
    words = re.findall(r"[^\W_]+", fold(title))
    return any(fold(name) in words for name in (matrix.name, *matrix.aliases))


def _claim_tabs(sheets: Book) -> tuple[dict[Sheet | Matrix, Tab], list[Fault], list[Note]]:
    spellings = {squash(name): sheet for sheet in SHEETS for name in (sheet.name, *sheet.aliases)}
    tabs: dict[Sheet | Matrix, Tab] = {}
    faults, notes, others = [], [], []
    for tab in sheets.tabs:
        if (sheet := spellings.get(squash(tab.title))) is None:
            others.append(tab)
        elif (first := tabs.setdefault(sheet, tab)) is not tab:
            message = f'this sheet and "{first.title}" both stand for {sheet.name}; rename one of them'
            faults.append(Fault(message, sheet.name, title=tab.title))
        elif tab.hidden:
            notes.append(Note("the sheet is hidden, and is read", sheet.name, title=tab.title, warning=True))
    for tab in others:
        stem, remark = split_unit(tab.title)
        sheet = spellings.get(squash(stem))
        # "Distances (km)" is the sheet itself; "Demand (2)" and "A (old)" are copies.
        if isinstance(sheet, Matrix) and sheet not in tabs and squash(remark) in ("km", "nm", "mn", ""):
            tabs[sheet] = tab
            continue
        absent = Names(n for s in SHEETS if s not in tabs for n in (s.name, *s.aliases))
        if meant := absent.nearest(tab.title, 0.85):
            faults.append(Fault(f"no sheet is named {meant}; rename this one if it is meant", tab.title))
        elif stem not in (*OPENINGS, *PLAN.aliases, TITLE, "Help"):
            near = absent.nearest(tab.title.split()[0] if tab.title.split() else "", 0.85)
            message = "the sheet is not part of the case, and is skipped"
            notes.append(
                Note(
                    message + (f"; rename it if it is {near}" if near else ""), tab.title, warning=bool(near)
                )
            )
    return tabs, faults, notes
