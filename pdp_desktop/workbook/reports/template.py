"""The empty case workbook, with drop-downs, validation and help."""

from collections.abc import Iterable

from openpyxl import Workbook
from openpyxl.styles import Alignment
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

from pdp_desktop.spreadsheet import address, letters
from pdp_desktop.spreadsheet.writers import formatting
from pdp_desktop.tables import NUMBER_KINDS, TIME_KINDS, expectation
from pdp_desktop.tables.layout import (
    ALL_LISTS,
    DISTANCES,
    EVERY_SETTING,
    FLEET,
    MATRICES,
    MAX_SITES,
    SETTING_NAME,
    SETTING_VALUE,
    SETTINGS,
    SHEETS,
    SITE_KINDS,
    SITES,
    SPANS,
    VERSION,
    A,
    Column,
    Kind,
    Matrix,
    Sheet,
)

_ADVICE = (
    "Fill in Sites first, then Fleet and Demand: their drop-downs list the sites and ships.",
    "Columns are found by heading, in any order. Your own columns, sheets, titles and totals are kept.",
    "A heading may name another unit, as in Volume (bbl). Give every time in the same time zone.",
    "Blank handling hours and discharge windows are derived from the rates and days in Settings, if given.",
    "Closures and Downtime are optional sheets, with a row for each span of time.",
    "In A, CF and DP, list ships down column A and sites along row 1. In Distances, list sites both ways.",
)


def template_book(spans: bool = True) -> Workbook:
    """Without `spans`, Closures and Downtime are left out until they are used."""
    book = case_sheets((sheet for sheet in SHEETS if spans or sheet not in SPANS), linked=True)
    _help(formatting.new_sheet(book, "Help"))
    return book


def case_sheets(wanted: Iterable[Sheet | Matrix], linked: bool = False) -> Workbook:
    """`linked` adds the drop-downs that list another sheet's names."""
    book = formatting.empty_book()
    for layout in wanted:
        sheet = formatting.new_sheet(book, layout.name)
        if isinstance(layout, Matrix):
            _matrix(sheet, layout)
        elif layout is SETTINGS:
            _settings(sheet)
        else:
            _list(sheet, layout, linked)
    return book


def _list(sheet: Worksheet, layout: Sheet, linked: bool) -> None:
    for number, column in enumerate(layout.columns, 1):
        figure = column.kind in (*NUMBER_KINDS, *TIME_KINDS)
        formatting.put_heading(sheet, 1, number, column.heading, right=figure)
        dimension = sheet.column_dimensions[letters(number)]
        dimension.width = 13 if column.kind in (*NUMBER_KINDS, Kind.FLAG) else 20
        if column.kind in TIME_KINDS:
            dimension.number_format = formatting.MOMENT
        elif not figure:
            dimension.number_format = formatting.TEXT
            dimension.alignment = Alignment(horizontal="left", indent=1)
        _validate(sheet, column, f"{address(2, number)}:{address(layout.max_rows + 1, number)}", linked)
    sheet.row_dimensions[1].height = 32
    sheet.freeze_panes = "B2"
    sheet.print_title_rows = "1:1"


def _matrix(sheet: Worksheet, matrix: Matrix) -> None:
    formatting.put_heading(sheet, 1, 1, "From" if matrix is DISTANCES else "Ship")
    if matrix is A:
        sheet["A1"].number_format = '@" (1 = barred)"'  # shown, while the heading stays Ship
    sheet.column_dimensions["A"].width = 22
    sheet.sheet_format.defaultColWidth = 12
    sheet.row_dimensions[1].height = 46
    sheet.freeze_panes = "B2"
    _validate(sheet, matrix.cell, f"B2:{address(matrix.down.max_rows + 1, MAX_SITES + 1)}", False)


def _settings(sheet: Worksheet) -> None:
    formatting.put_heading(sheet, 1, 1, SETTING_NAME.name)
    formatting.put_heading(sheet, 1, 2, SETTING_VALUE.name, right=True)
    for row, column in enumerate((*EVERY_SETTING, VERSION), 2):
        formatting.put(sheet, row, 1, column.heading)
        formatting.put(sheet, row, 2, 1 if column is VERSION else column.default)
        _validate(sheet, column, address(row, 2), False)
    sheet.column_dimensions["A"].width = 40
    sheet.column_dimensions["B"].width = 14


def _validate(sheet: Worksheet, column: Column, area: str, linked: bool) -> None:
    rule = DataValidation(allow_blank=True, showErrorMessage=True, errorTitle=column.name[:32])
    rule.error = f"Expected {expectation(column)}."
    if column is A.cell:
        rule.showInputMessage, rule.promptTitle, rule.prompt = True, "Is the ship barred here?", column.help
    if column.kind is Kind.FLAG:
        rule.type, rule.formula1 = "list", '"0,1"' if column is A.cell else '"yes,no"'
    elif column.kind is Kind.SITE_TYPE:
        rule.type, rule.formula1 = "list", '"platform,terminal"'
    elif column.kind in (Kind.SHIP, *SITE_KINDS) and linked:
        names = FLEET if column.kind is Kind.SHIP else SITES
        rule.type, rule.formula1 = "list", f"{names.name}!$A$2:$A${names.max_rows + 1}"
    elif column.kind in TIME_KINDS:
        rule.type, rule.operator, rule.formula1 = "date", "greaterThan", "32874"  # 1990
    elif column.kind in (Kind.DP_LIMIT, Kind.DISTANCE):
        rule.type, rule.formula1 = "custom", f'OR(B2="no",AND(ISNUMBER(B2),B2>=0,B2<={column.maximum:.0f}))'
    elif column.kind in NUMBER_KINDS:
        least = 0.001 if column.positive else column.minimum or 0
        rule.type = "whole" if column.whole else "decimal"
        rule.formula1, rule.formula2 = f"{least:g}", f"{column.maximum:.0f}"
        rule.error = f"Expected a {'whole ' * column.whole}number from {least:g} to {column.maximum:,.0f}."
    else:
        return
    rule.add(area)
    sheet.add_data_validation(rule)


def _help(sheet: Worksheet) -> None:
    form = formatting.Form(sheet, "How to fill in this workbook", (38, 12, 95))
    for advice in _ADVICE:
        form.sentence(advice)
    groups = [(layout.name, layout.columns) for layout in ALL_LISTS]
    for title, columns in (
        *groups,
        (SETTINGS.name, EVERY_SETTING),
        ("Matrices", tuple(matrix.cell for matrix in MATRICES)),
    ):
        form.section(title, "Needed", "Meaning", figures=False)
        for column in columns:
            needed = "yes" if column.needs_value or column.key == "start_site" else "no"
            needed = "or derived" if column.derivable else needed
            for number, text in enumerate((column.heading, needed, column.help), 1):
                formatting.put(sheet, form.row, number, text, wrap=True)
            form.row += 1
