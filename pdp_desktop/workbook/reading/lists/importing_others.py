"""Importing a matrix, the settings, closures or downtime from a sheet of another file."""

from dataclasses import replace
from pathlib import Path

from pdp_desktop.spreadsheet import Grid, Names, Note, WorkbookError
from pdp_desktop.tables import Conventions, Tables, build_case, missing_columns
from pdp_desktop.tables.layout import FLEET, SETTINGS, SITES, VERSION, Matrix, Sheet
from pdp_desktop.workbook.reading.find_list import locate_list
from pdp_desktop.workbook.reading.find_matrix import locate_matrix
from pdp_desktop.workbook.reading.find_settings import locate_settings
from pdp_desktop.workbook.reading.heading_rows import find_headings
from pdp_desktop.workbook.reading.lists.importing import Imported
from pdp_desktop.workbook.reading.lists.previewing import is_named, list_grids
from pdp_desktop.workbook.reading.survey import Page, Survey


def matrix_pages(tables: Tables, path: Path, matrix: Matrix) -> list[Grid]:
    """The sheet with the matrix's name, or else each that holds one of its shape."""
    grids = list_grids(path, matrix)[0]
    down, sites = tables.names(matrix.down), tables.names(SITES)
    found = [grid for grid in grids if is_named(grid.title, matrix)] or [
        grid
        for grid in grids
        if locate_matrix(Survey(), Page(matrix.name, grid), matrix, down, sites).entries
    ]
    if not found:
        wanted = f"{matrix.down.noun}s down and sites across, named as in this case"
        raise WorkbookError(f"{path.name} has no matrix for {matrix.name}; expected {wanted}")
    return found


def import_matrix(tables: Tables, grid: Grid, matrix: Matrix, conventions: Conventions) -> Imported:
    """The file's rows and columns replace the case's cells, blanks included. The other cells stay."""
    survey, page = Survey(), Page(matrix.name, grid)
    located = locate_matrix(survey, page, matrix, tables.names(matrix.down), tables.names(SITES))
    if survey.faults:
        raise WorkbookError(survey.faults)
    survey.settle(conventions)
    cells, placement = located.cells(survey), located.placement
    assert placement
    covered = [(a, b) for a, b in tables.matrix(matrix) if a in placement.rows and b in placement.columns]
    joined = tables.with_matrix_cells(matrix, dict.fromkeys(covered) | cells)
    unknown = dict.fromkeys((*tables.unknown_names, *located.unknown_names))
    joined = replace(joined, unknown_names=tuple(unknown))
    built = build_case(replace(joined, placements={matrix.name: placement}))
    done = Note(f"{len(cells)} filled, and {len(set(covered) - cells.keys())} cleared", matrix.name)
    faults = tuple(fault for fault in built.faults if fault.sheet == matrix.name)
    return Imported(joined, faults, (done, *survey.notes))


def import_settings(tables: Tables, grid: Grid, conventions: Conventions) -> Imported:
    survey = Survey()
    entries = locate_settings(survey, Page(SETTINGS.name, grid)).entries
    if survey.faults:
        raise WorkbookError(survey.faults)
    survey.settle(conventions)
    for key in sorted(entries.keys() - {VERSION.key}):
        tables = tables.with_setting(key, survey.value(entries[key]))
    return Imported(tables, (), tuple(survey.notes))


def import_spans(tables: Tables, grid: Grid, sheet: Sheet, conventions: Conventions) -> Imported:
    """Closures or downtime. A sheet without their headings only shares the name."""
    survey, found, sites = Survey(), find_headings(grid, sheet), Names(tables.names(SITES))
    if not found or missing_columns(sheet, {heading.column.key for heading in found.known.values()}):
        message = f"the sheet lacks the headings of {sheet.name}, and is skipped"
        return Imported(tables, (), (Note(message, title=grid.title, warning=True),))
    located = locate_list(survey, Page(sheet.name, grid), sheet, found, sites)
    if survey.faults:
        raise WorkbookError(survey.faults)
    survey.settle(conventions)
    rows = located.rows(survey, Names(tables.names(FLEET)), sites)
    return Imported(tables.with_rows(sheet, rows), (), tuple(survey.notes))
