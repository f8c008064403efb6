"""Excel 97-2003 and OpenDocument sheets as grids.

These are the readers that pandas uses, called directly: its frames drop what a cell shows, such as whether
a date has a time, and turn errors into blanks.
"""

import io
import re
from collections.abc import Callable, Iterator
from datetime import datetime
from typing import Any

from pdp_desktop.spreadsheet.faults import WorkbookError
from pdp_desktop.spreadsheet.grid import EPOCH_1900, EPOCH_1904, NO_STORED_VALUE, Cell, Grid, Shown, shown_by
from pdp_desktop.spreadsheet.readers.xlsx import MAX_FILLED_ROWS

_ERROR = "is an Excel error; expected a value"
_MOST_REPEATS = 1_000


def read_xls(content: bytes, name: str) -> list[Grid]:
    import xlrd

    book = _opened(
        name, lambda: xlrd.open_workbook(file_contents=content, formatting_info=True, logfile=io.StringIO())
    )
    grids = []
    for sheet in book.sheets():
        grid = Grid(sheet.name, epoch=EPOCH_1904 if book.datemode else EPOCH_1900)
        grid.merges = [(top + 1, left + 1, bottom, right) for top, bottom, left, right in sheet.merged_cells]
        grid.hidden_rows = {row + 1 for row, info in sheet.rowinfo_map.items() if info.hidden}
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row), 1):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    stored = Cell(xlrd.error_text_from_code.get(cell.value, "#N/A"), flaw=_ERROR)
                elif cell.ctype == xlrd.XL_CELL_BOOLEAN:
                    stored = Cell(bool(cell.value))
                else:
                    form = book.format_map.get(book.xf_list[cell.xf_index].format_key)
                    stored = Cell(cell.value, shown_by(form.format_str or "") if form else Shown())
                grid.put(row + 1, column, stored)
        grids.append(grid)
    return grids


def read_ods(content: bytes, name: str) -> list[Grid]:
    from odf.opendocument import load

    grids = []
    for table in _children(_opened(name, lambda: load(io.BytesIO(content)).spreadsheet), "table"):
        grid, row = Grid(_attributes(table)["name"]), 1
        for line in _lines(table):
            repeats = int(_attributes(line).get("number-rows-repeated", 1))
            cells = _ods_row(grid, row, line)
            if cells and len(grid.rows) + repeats > MAX_FILLED_ROWS:
                raise WorkbookError(f"{name} is above the limit of {MAX_FILLED_ROWS:,} filled rows")
            for again in range(row, row + repeats) if cells else ():
                for column, cell in cells.items():
                    grid.put(again, column, cell)
                if _attributes(line).get("visibility", "visible") != "visible":
                    grid.hidden_rows.add(again)
            row += repeats
        grids.append(grid)
    return grids


def _opened(name: str, read: Callable[[], Any]) -> Any:
    try:
        return read()
    except Exception as error:  # each reader fails on a bad file in its own many ways
        if "encrypted" in str(error):
            raise WorkbookError(
                f"{name} is password-protected; remove the password and save it again"
            ) from error
        raise WorkbookError(f"{name} is damaged, or is not a spreadsheet ({error})") from error


def _children(node: Any, *names: str) -> list[Any]:
    return [child for child in node.childNodes if getattr(child, "qname", ("", ""))[1] in names]


def _attributes(node: Any) -> dict[str, str]:
    return {key[1]: value for key, value in node.attributes.items() if "documentfoundation" not in key[0]}


def _lines(node: Any) -> Iterator[Any]:
    for child in _children(node, "table-row", "table-header-rows", "table-row-group", "table-rows"):
        yield from (child,) if child.qname[1] == "table-row" else _lines(child)


def _ods_row(grid: Grid, row: int, line: Any) -> dict[int, Cell]:
    from odf.teletype import extractText

    cells: dict[int, Cell] = {}
    column = 1
    for node in _children(line, "table-cell", "covered-table-cell"):
        facts = _attributes(node)
        repeats = int(facts.get("number-columns-repeated", 1))
        text = "\n".join(extractText(paragraph) for paragraph in _children(node, "p"))
        if node.qname[1] == "table-cell" and (
            cell := _ods_cell(facts, text, "error" in node.attributes.values())
        ):
            cells |= dict.fromkeys(range(column, column + min(repeats, _MOST_REPEATS)), cell)
            if "formula" in facts:
                grid.formulas[row, column] = facts["formula"]
            if (down := int(facts.get("number-rows-spanned", 1))) > 1:
                grid.merges.append((row, column, row + down - 1, column))
        column += repeats
    return cells


def _ods_cell(facts: dict[str, str], text: str, failed: bool) -> Cell | None:
    kind = facts.get("value-type")
    if failed:
        return Cell(text, flaw=_ERROR)
    if kind in ("float", "currency", "percentage"):
        unit = re.fullmatch(r"[-\d.,\s]+(\D.*)", text)
        digits = len(text) if text.isdecimal() and text.startswith("0") else 0
        shown = Shown(percent=kind == "percentage", literal=unit[1] if unit else "", digits=digits)
        return Cell(float(facts["value"]), shown)
    if kind == "date":
        stored = facts["date-value"]
        shown = Shown(date=True, time=":" in (text or stored))
        return Cell(datetime.fromisoformat(stored).replace(tzinfo=None), shown)
    if kind == "time":
        lengths = {"D": 86_400, "H": 3600, "M": 60, "S": 1}
        seconds = sum(
            float(n) * lengths[unit] for n, unit in re.findall(r"([\d.]+)([DHMS])", facts["time-value"])
        )
        return Cell(seconds / 86_400 * (-1 if facts["time-value"][0] == "-" else 1), Shown(time=True))
    if kind == "boolean":
        return Cell(facts["boolean-value"] == "true")
    if "formula" in facts and not text and kind is None:
        return None if '""' in facts["formula"] else Cell(facts["formula"], flaw=NO_STORED_VALUE)
    return Cell(text) if text else None
