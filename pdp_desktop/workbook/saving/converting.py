"""A workbook of another format as an .xlsx with the same cells in the same places, ready to be saved."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.cell.cell import ERROR_CODES
from openpyxl.styles import Font
from openpyxl.workbook.defined_name import DefinedName

from pdp_desktop.spreadsheet import (
    Cell,
    Grid,
    Note,
    SaveError,
    Shown,
    address,
    another_name,
    same_file,
)
from pdp_desktop.spreadsheet.readers import Book, Sheets, TooLong, open_workbook, storable
from pdp_desktop.spreadsheet.writers import book_content
from pdp_desktop.tables import Placement, Tables
from pdp_desktop.tables.layout import ALL_LISTS, Sheet
from pdp_desktop.workbook.reading import CASE_NAME, PLAN_NAME, read_tables
from pdp_desktop.workbook.source import Source


def converted(source: Source | None, destination: Path) -> tuple[Source | None, tuple[Note, ...]]:
    """What to save into. None where the case must be written afresh."""
    if source is None or isinstance(book := open_workbook(source.content, source.path.name), Sheets):
        return source, ()
    name = source.path.name
    if same_file(destination, source.path):
        message = f"{name} is not an .xlsx workbook, so it is never written over. Save under another name."
        raise SaveError(message, destination, another_name(destination, suffix=".xlsx"))
    content, left_out = _content(book, source)
    found = read_tables(open_workbook(content, name), source.conventions, None, source.tables.namesakes)
    if found.faults or any(_records(found.tables, s) != _records(source.tables, s) for s in ALL_LISTS):
        return None, (
            Note(f"The new workbook holds the case alone; all else stays in {name}.", warning=True),
        )
    lost = "".join(f', nor the long sheet "{title}"' for title in left_out)
    message = (
        f"The new workbook holds the values of {name}, but not its formulas, charts or formatting{lost}."
    )
    return replace(source, content=content), (Note(message, warning=True),)


def _records(tables: Tables, sheet: Sheet) -> dict[int, set[str]]:
    """The filled columns of each row that is a record."""
    places = tables.placements[sheet.name].rows if sheet.name in tables.placements else {}
    return {places[row.id]: set(row.cells) for row in tables.rows(sheet)}


def _content(book: Book, source: Source) -> tuple[bytes, list[str]]:
    made, left_out = openpyxl.Workbook(), []
    made.remove(made.active)
    lists = {p.title: p for sheet in ALL_LISTS if (p := source.tables.placements.get(sheet.name))}
    for tab in book.tabs:
        try:
            grid = book.grid(tab)
        except TooLong:
            left_out.append(tab.title)
            continue
        made.epoch = grid.epoch
        sheet = made.create_sheet(re.sub(r"[\\/*?:\[\]]", "_", tab.title)[:31].strip("'"))
        sheet.sheet_state = "hidden" if tab.hidden else "visible"
        _fill(sheet, grid, lists.get(tab.title))
    for name in sorted(book.defined.keys() & {CASE_NAME, PLAN_NAME}):
        made.defined_names[name] = DefinedName(name, attr_text=book.defined[name], hidden=True)
    shown = [sheet for sheet in made if sheet.sheet_state == "visible"] or made.worksheets
    shown[0].sheet_state, made.active = "visible", made.index(shown[0])
    return book_content(made), left_out


def _fill(sheet: Any, grid: Grid, placement: Placement | None) -> None:
    records = set(placement.rows.values()) if placement else set()
    widths: dict[str, int] = {}
    for row, cells in grid.rows.items():
        # As values, the formulas of totals and spare rows would pass for records.
        aside = placement is not None and row >= placement.first_row and row not in records
        for column, cell in cells.items():
            if aside and (row, column) in grid.formulas:
                continue
            target = sheet.cell(row, column)
            _put(target, cell)
            if cell.shown.struck:
                target.font = Font(name="Calibri", size=11, strike=True)
            width = 18 if cell.shown.date else min(len(cell.text) + 2, 30)
            widths[target.column_letter] = max(widths.get(target.column_letter, 10), width)
        if row in grid.hidden_rows:
            sheet.row_dimensions[row].hidden = True
    for letter, width in widths.items():
        sheet.column_dimensions[letter].width = width
    for top, left, bottom, right in grid.merges:
        sheet.merged_cells.add(f"{address(top, left)}:{address(bottom, right)}")


def _put(target: Any, cell: Cell) -> None:
    target.number_format = number_format(cell.shown)
    if not isinstance(cell.value, str):
        target.value = cell.value
    elif cell.flaw:
        target.value = cell.value if cell.value in ERROR_CODES else "#N/A"
    else:
        target.value, target.data_type = storable(cell.value), "s"


def number_format(shown: Shown) -> str:
    if shown.date:
        return "yyyy-mm-dd hh:mm" if shown.time else "yyyy-mm-dd"
    if shown.time:
        return "[h]:mm"
    if shown.percent:
        return "0.0#%"
    figure = "0" * shown.digits or "General"
    if shown.scale > 1:
        figure = "0" + "," * (len(str(shown.scale)) // 3)
    return figure + (' "{}"'.format(shown.literal.replace('"', "")) if shown.literal else "")
