"""How the sheets that we write look, on screen and on paper."""

from collections.abc import Iterable, Sequence
from copy import copy
from datetime import datetime
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.worksheet.worksheet import Worksheet

from pdp_desktop.spreadsheet.addresses import address, letters
from pdp_desktop.spreadsheet.grid import shown_by
from pdp_desktop.spreadsheet.readers import storable

MOMENT = "yyyy-mm-dd hh:mm"
WHOLE, TENTHS, MONEY, SHARE, TEXT = "#,##0", "#,##0.0", "#,##0.00", "0.00%", "@"
NAVY = "1F3A5F"
RULE = Side(style="thin", color="A6B1BF")

Content = str | float | datetime | None


class Field(NamedTuple):
    heading: str
    format: str = TEXT
    width: float = 0  # 0 fits the content; otherwise long text wraps


def font(size: float = 11, bold: bool = False, colour: str = "000000") -> Font:
    return Font(name="Calibri", size=size, bold=bold, color=colour)


def fill(colour: str) -> PatternFill:
    return PatternFill("solid", fgColor=colour)


BODY, BOLD, TITLE = font(), font(bold=True), font(16, True, NAVY)
_LEFT = Alignment(horizontal="left", vertical="top", indent=1)
_RIGHT = Alignment(horizontal="right", vertical="top", indent=1)
_WRAPPED = Alignment(horizontal="left", vertical="top", wrap_text=True, indent=1)
RULED = Border(top=RULE)
_TALLEST_ROW = 409  # points; Excel allows no more
_styles: WeakKeyDictionary[Workbook, dict[object, tuple[Any, object]]] = WeakKeyDictionary()


def dress(cell: Any, **parts: object) -> None:
    """Set a cell's font, fill and the like. openpyxl hashes each anew, which is slow."""
    known = _styles.setdefault(cell.parent.parent, {})
    key = (tuple(cell._style or ()), *parts, *map(id, parts.values()))
    if key in known:
        cell._style = copy(known[key][0])
        return
    for name, part in parts.items():
        setattr(cell, name, part)
    known[key] = copy(cell._style), parts  # kept, so that their ids stay their own


def empty_book() -> Workbook:
    book = Workbook()
    book.remove(book.worksheets[0])
    book.properties.creator = "PDP Desktop"
    return book


def new_sheet(book: Workbook, title: str, landscape: bool = True) -> Worksheet:
    sheet = book.create_sheet(title)
    sheet.page_setup.orientation = "landscape" if landscape else "portrait"
    sheet.page_setup.paperSize = sheet.PAPERSIZE_A4
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.fitToHeight = 0
    sheet.page_margins.left = sheet.page_margins.right = 0.4
    sheet.page_margins.top = sheet.page_margins.bottom = 0.8
    sheet.oddHeader.left.text = "&A"
    sheet.oddFooter.left.text = "&F"
    sheet.oddFooter.right.text = "Page &P of &N"
    return sheet


def put(
    sheet: Worksheet, row: int, column: int, value: Content, form: str = TEXT, wrap: bool = False
) -> Cell:
    cell = sheet.cell(row, column)
    if isinstance(value, str):
        cell.value = storable(value)
        cell.data_type = "s"  # or =1+1 would be a formula, and #N/A an error
        form = TEXT if len(value) < 255 else "General"  # Excel shows longer text cells as ####
    elif value is not None:
        cell.value = value
        form = MOMENT if isinstance(value, datetime) else "General" if form == TEXT else form
    alignment = _RIGHT if not isinstance(value, str) else _WRAPPED if wrap else _LEFT
    dress(cell, number_format=form, font=BODY, alignment=alignment)
    return cell


def put_heading(sheet: Worksheet, row: int, column: int, text: str, right: bool = False) -> None:
    cell = put(sheet, row, column, text)
    cell.font, cell.fill = font(bold=True, colour="FFFFFF"), fill(NAVY)
    cell.alignment = Alignment("right" if right else "left", "top", wrap_text=True, indent=1)


def put_table(
    sheet: Worksheet, fields: Sequence[Field], rows: Iterable[Sequence[Content]], grouped: bool = False
) -> None:
    """A whole sheet: headings that stay in view and on each page, a filter, and columns that fit."""
    widths = [max(10, *map(len, field.heading.split())) + 3.0 for field in fields]
    last, previous = 1, None
    for last, values in enumerate(rows, 2):
        for index, (field, value) in enumerate(zip(fields, values, strict=True)):
            cell = put(sheet, last, index + 1, value, field.format, wrap=bool(field.width))
            if grouped and values[0] != previous:
                dress(cell, border=RULED)
            shown = value if isinstance(value, str) else f"{value:,.2f}" if isinstance(value, float) else ""
            shown += shown_by(field.format).literal if isinstance(value, float) else ""
            widths[index] = max(widths[index], 19 if isinstance(value, datetime) else len(shown) + 4)
        previous = values[0]
    for column, (field, width) in enumerate(zip(fields, widths, strict=True), 1):
        put_heading(sheet, 1, column, field.heading, right=field.format != TEXT)
        sheet.column_dimensions[letters(column)].width = field.width or min(width, 50)
    sheet.row_dimensions[1].height = 46  # two lines, with the filter's buttons under them
    sheet.freeze_panes = "B2"
    sheet.auto_filter.ref = f"A1:{address(last, len(fields))}"
    sheet.print_title_rows = "1:1"


class Form:
    """A sheet of titled sections, with a label and its values on each line."""

    def __init__(self, sheet: Worksheet, title: str, widths: Sequence[float]) -> None:
        self.sheet, self.row, self.widths = sheet, 2, widths
        sheet.sheet_view.showGridLines = False
        put(sheet, 1, 1, title).font = TITLE
        sheet.row_dimensions[1].height = 28
        for column, width in enumerate(widths, 1):
            sheet.column_dimensions[letters(column)].width = width

    def section(self, *headings: str, figures: bool = True) -> None:
        self.row += 1
        for column in range(len(self.widths)):
            text = headings[column] if column < len(headings) else ""
            put_heading(self.sheet, self.row, column + 1, text, right=figures and column > 0)
        self.row += 1

    def line(
        self, label: str, *values: Content, form: str | Sequence[str] = TEXT, bold: bool = False
    ) -> None:
        for column, value in enumerate((label, *values), 1):
            cell = put(
                self.sheet, self.row, column, value, form if isinstance(form, str) else form[column - 2]
            )
            cell.font = BOLD if bold else BODY
            if column > 1:
                cell.alignment = _RIGHT
        self.row += 1

    def sentence(self, text: str) -> None:
        put(self.sheet, self.row, 1, text, wrap=True)
        self.sheet.merge_cells(f"A{self.row}:{address(self.row, len(self.widths))}")
        self.sheet.row_dimensions[self.row].height = min(
            _TALLEST_ROW, 15 * (1 + len(text) // sum(self.widths))
        )
        self.row += 1
