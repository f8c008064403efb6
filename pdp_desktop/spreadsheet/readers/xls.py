"""Excel 97-2003 sheets as grids.

xlrd is called directly: pandas and calamine drop what a cell shows, such as whether a date has a time, and
turn errors into blanks.
"""

import io
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from pdp_desktop.spreadsheet.addresses import At
from pdp_desktop.spreadsheet.faults import WorkbookError
from pdp_desktop.spreadsheet.grid import EPOCH_1900, EPOCH_1904, IS_ERROR, Cell, Grid, Shown, shown_by
from pdp_desktop.spreadsheet.readers.binary_formulas import mark_formulas, number_in
from pdp_desktop.spreadsheet.readers.book import Book, check_length

_FORMULA, _END, _BEGIN = 0x06, 0x0A, 0x809


def read_xls(content: bytes, name: str) -> Book:
    import xlrd

    with _failure_reported(name):
        file = xlrd.open_workbook(
            file_contents=content, formatting_info=True, on_demand=True, logfile=io.StringIO()
        )
        book = Book(name, {n.name: text for n in file.name_obj_list if (text := _constant(n))})
        # xlrd shows these two only for a sheet that is loaded, or not at all.
        for title, hidden, start in zip(
            file.sheet_names(), file._sheet_visibility, file._sh_abs_posn, strict=False
        ):
            book.add(title, partial(_grid, file, name, title, start), bool(hidden))
    return book


@contextmanager
def _failure_reported(name: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:  # xlrd fails on a bad file in many ways
        if "encrypted" in str(error):
            raise WorkbookError(
                f"{name} is password-protected; remove the password and save it again"
            ) from error
        raise WorkbookError(f"{name} is damaged, or is not a spreadsheet ({error})") from error


def _constant(name: Any) -> str | None:
    tokens = name.raw_formula[: name.basic_formula_len]
    if tokens[:1] == b"\x17" and len(tokens) > 3:
        return '"' + tokens[3:].decode("utf-16-le" if tokens[2] else "latin-1", "replace") + '"'
    return number_in(tokens)


def _grid(file: Any, name: str, title: str, start: int) -> Grid:
    import xlrd

    with _failure_reported(name):
        sheet = file.sheet_by_name(title)
        formats = [_shown(file, style) for style in file.xf_list]
    grid = Grid(title, epoch=EPOCH_1904 if file.datemode else EPOCH_1900)
    grid.merges = [(top + 1, left + 1, bottom, right) for top, bottom, left, right in sheet.merged_cells]
    grid.hidden_rows = {row + 1 for row, info in sheet.rowinfo_map.items() if info.hidden}
    for row in range(sheet.nrows):
        for column, cell in enumerate(sheet.row(row), 1):
            shown = formats[cell.xf_index]
            if cell.ctype == xlrd.XL_CELL_ERROR:
                stored = Cell(xlrd.error_text_from_code.get(cell.value, "#N/A"), shown, IS_ERROR)
            else:
                stored = Cell(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value, shown)
            grid.put(row + 1, column, stored)
        check_length(grid)
    if file.biff_version >= 50:
        mark_formulas(grid, _formulas(file.mem, start))
    return grid


def _shown(file: Any, style: Any) -> Shown:
    form = file.format_map.get(style.format_key)
    struck = any(font.struck_out for font in file.font_list[style.font_index : style.font_index + 1])
    return shown_by((form and form.format_str) or "")._replace(struck=struck)


def _formulas(stream: bytes, at: int) -> dict[At, bytes]:
    """xlrd gives a formula's value as though it were typed."""
    found, depth = {}, 0
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        depth += (kind == _BEGIN) - (kind == _END)
        if not depth:
            break
        if kind == _FORMULA:
            row, column = struct.unpack_from("<HH", stream, at + 4)
            found[row + 1, column + 1] = bytes(stream[at + 26 : at + 4 + size])
        at += 4 + size
    return found
