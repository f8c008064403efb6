"""XML Spreadsheet 2003, which company systems export under the name .xls."""

import re
from datetime import datetime
from functools import partial
from xml.etree.ElementTree import Element

from pdp_desktop.spreadsheet.addresses import LAST_COLUMN
from pdp_desktop.spreadsheet.grid import (
    EPOCH_1900,
    EPOCH_1904,
    IS_ERROR,
    NO_STORED_VALUE,
    Cell,
    Grid,
    Shown,
    shown_by,
)
from pdp_desktop.spreadsheet.readers.book import Book, check_length
from pdp_desktop.spreadsheet.readers.markup import local_attributes
from pdp_desktop.spreadsheet.readers.package import parse_xml
from pdp_desktop.spreadsheet.serials import to_serial

_NAMED_FORMATS = {"General Date": "d h", "Percent": "0%"}
_NAMED_FORMATS |= {f"{size} Date": "d" for size in ("Short", "Medium", "Long")}
_NAMED_FORMATS |= {f"{size} Time": "h" for size in ("Short", "Medium", "Long")}
_NAMED_FORMATS |= dict.fromkeys(("General Number", "Fixed", "Standard", "Scientific"), "")
_NAMED_FORMATS |= dict.fromkeys(("Currency", "Euro Currency", "Yes/No", "True/False", "On/Off"), "")


def read_xml_2003(text: str, name: str) -> Book:
    root = parse_xml(text)
    styles: dict[str, Shown] = {}
    for style in root.iterfind("{*}Styles/{*}Style"):
        facts = local_attributes(style)
        shown = styles.get(facts.get("Parent", "Default"), Shown())
        for form in style.iterfind("{*}NumberFormat"):
            code = local_attributes(form).get("Format", "")
            shown = shown_by(_NAMED_FORMATS.get(code, code))._replace(struck=shown.struck)
        for font in style.iterfind("{*}Font"):
            shown = shown._replace(struck=local_attributes(font).get("StrikeThrough") == "1")
        styles[facts.get("ID", "")] = shown
    epoch = EPOCH_1900 if root.find("{*}ExcelWorkbook/{*}Date1904") is None else EPOCH_1904
    book = Book(name)
    for facts in map(local_attributes, root.iterfind("{*}Names/{*}NamedRange")):
        if constant := re.fullmatch(r'=([\d.]+|"[^"]*")', facts.get("RefersTo", "")):
            book.defined[facts["Name"]] = constant[1]
    for sheet in root.iterfind("{*}Worksheet"):
        title = local_attributes(sheet).get("Name", "Sheet")
        hidden = "Hidden" in sheet.findtext("{*}WorksheetOptions/{*}Visible", "")
        book.add(title, partial(_grid, sheet, title, styles, epoch), hidden)
    return book


def _grid(sheet: Element, title: str, styles: dict[str, Shown], epoch: datetime) -> Grid:
    column_styles: dict[int, str] = {}
    column = 0
    for facts in map(local_attributes, sheet.iterfind("{*}Table/{*}Column")):
        first = int(facts.get("Index", column + 1))
        column = min(first + int(facts.get("Span", 0)), LAST_COLUMN)
        column_styles |= dict.fromkeys(range(first, column + 1), facts.get("StyleID", ""))
    grid, row = Grid(title, epoch=epoch), 0
    for line in sheet.iterfind("{*}Table/{*}Row"):
        of_row = local_attributes(line)
        row, column = int(of_row.get("Index", row + 1)), 0
        if of_row.get("Hidden") == "1":
            grid.hidden_rows.add(row)
        for node in line.iterfind("{*}Cell"):
            facts = local_attributes(node)
            column = int(facts.get("Index", column + 1))
            style = facts.get("StyleID") or of_row.get("StyleID") or column_styles.get(column) or "Default"
            data, formula = node.find("{*}Data"), facts.get("Formula")
            cell = None if data is None else _cell(data, styles.get(style, Shown()), epoch)
            if formula:
                grid.formulas[row, column] = formula
                cell = cell or Cell(formula, flaw=NO_STORED_VALUE)
            if cell:
                grid.put(row, column, cell)
            down, across = int(facts.get("MergeDown", 0)), int(facts.get("MergeAcross", 0))
            if down or across:
                grid.merges.append((row, column, row + down, column + across))
            column += across
        row += int(of_row.get("Span", 0))
        check_length(grid)
    return grid


def _cell(data: Element, shown: Shown, epoch: datetime) -> Cell | None:
    kind, text = local_attributes(data).get("Type", "String"), "".join(data.itertext())
    if kind == "String":
        return Cell(text, shown._replace(struck=shown.struck or data.find(".//{*}S") is not None))
    if not (text := text.strip()):
        return None
    if kind == "Error":
        return Cell(text, shown, IS_ERROR)
    if kind == "Boolean":
        return Cell(text.lower() in ("1", "true"), shown)
    try:
        if kind != "DateTime":
            return Cell(float(text), shown)
        moment = datetime.fromisoformat(text).replace(tzinfo=None)
    except ValueError:  # an export's "55.000,00" is still a number to a planner
        return Cell(text, shown)
    if moment < datetime(1900, 3, 1):  # a time or a duration, counted from Excel's day 0
        days = to_serial(moment, datetime(1899, 12, 31))
        return Cell(days, shown if shown.date or shown.time else shown._replace(time=True))
    if not (shown.date or shown.time):
        shown = shown._replace(date=True, time="T" in text)
    return Cell(to_serial(moment, epoch), shown)
