"""Orders as a workbook, with a sheet for each ship."""

import math
import re
from collections.abc import Sequence

from openpyxl.worksheet.worksheet import Worksheet

from pdp_desktop.orders.content import HEADINGS, TITLE, Orders
from pdp_desktop.spreadsheet import address, letters
from pdp_desktop.spreadsheet.writers import TENTHS, WHOLE, book_content, formatting

WIDTHS = (16, 14, 18, 10, 19, 12, 19, 19, 19, 19, 19, 12, 13, 46)
FORMATS = {3: TENTHS, 5: "0.0#", 11: WHOLE, 12: WHOLE}
WORDS = (0, 1, 2, 13)
LONGEST_TITLE = 31  # Excel's limit, in UTF-16 units
TALLEST_ROW = 409


def orders_book(every: Sequence[Orders], title: str) -> bytes:
    book = formatting.empty_book()
    book.properties.title = "".join(filter(str.isprintable, title))[:255]
    for orders in every:
        _write(formatting.new_sheet(book, _title(orders.ship, book.sheetnames)), orders)
    return book_content(book)


def _title(ship: str, taken: Sequence[str]) -> str:
    plain = "".join(c if c.isprintable() and ord(c) < 0x10000 else " " for c in ship)
    plain = re.sub(r"[\\/?*\[\]:]|_(?=x[0-9A-Fa-f]{4}_)", "-", plain).strip("' ") or "Ship"
    used = {name.casefold() for name in (*taken, "History")}  # Excel keeps that one for itself
    endings = ("", *(f" ({number})" for number in range(2, len(used) + 2)))
    titles = (plain[: LONGEST_TITLE - len(ending)].rstrip("' ") + ending for ending in endings)
    return next(title for title in titles if title.casefold() not in used)


def _write(sheet: Worksheet, orders: Orders) -> None:
    sheet.sheet_view.showGridLines = False
    sheet.oddFooter.left.text = orders.warning or None  # in place of the file's name
    for column, width in enumerate(WIDTHS, 1):
        sheet.column_dimensions[letters(column)].width = width
    _across(sheet, 1, 1, f"{TITLE}: {orders.ship}", 1.6)
    sheet["A1"].font = formatting.TITLE
    if orders.warning:
        _across(sheet, 2, 1, orders.warning, 1.3)
        sheet["A2"].font = formatting.font(13, True, "B3400A")
    for row, (name, value) in enumerate(orders.particulars, 3):
        formatting.put(sheet, row, 1, name).font = formatting.BOLD
        _across(sheet, row, 2, value)
    row += 2
    if orders.lines:
        for index, heading in enumerate(HEADINGS):
            formatting.put_heading(sheet, row, index + 1, heading, right=index not in WORDS)
        sheet.row_dimensions[row].height = 46
        sheet.print_title_rows = f"{row}:{row}"
        for line in orders.lines:
            row += 1
            for index, content in enumerate(line):
                form = FORMATS.get(index, formatting.TEXT)
                cell = formatting.put(sheet, row, index + 1, None if content == "" else content, form, True)
                formatting.dress(cell, border=formatting.RULED)
            _fit(sheet, row, max(_lines(str(line[index] or ""), WIDTHS[index]) for index in WORDS))
        row += 2
    for offset, remark in enumerate(orders.remarks):
        _across(sheet, row + offset, 1, remark)


def _across(sheet: Worksheet, row: int, column: int, text: str, scale: float = 1.0) -> None:
    formatting.put(sheet, row, column, text, wrap=True)
    sheet.merge_cells(f"{address(row, column)}:{address(row, len(WIDTHS))}")
    _fit(sheet, row, scale * _lines(text, sum(WIDTHS[column - 1 :]) / scale))


def _lines(text: str, width: float) -> int:
    return sum(math.ceil(max(1, len(line)) / (width - 3)) for line in text.split("\n"))


def _fit(sheet: Worksheet, row: int, lines: float) -> None:
    sheet.row_dimensions[row].height = min(TALLEST_ROW, 15 * lines + 3)
