"""Changing an .xlsx package in place, and making new sheets to put into one."""

from pdp_desktop.spreadsheet.writers import formatting, references
from pdp_desktop.spreadsheet.writers.column_shifts import can_insert_columns, insert_columns
from pdp_desktop.spreadsheet.writers.excel_tables import Frame, column_formulas, extend, frames, lay_over
from pdp_desktop.spreadsheet.writers.formatting import (
    MOMENT,
    MONEY,
    SHARE,
    TENTHS,
    WHOLE,
    Content,
    Field,
    Form,
)
from pdp_desktop.spreadsheet.writers.mentions import rewrite_formulas
from pdp_desktop.spreadsheet.writers.outdated_formulas import outdated
from pdp_desktop.spreadsheet.writers.package_editor import PackageEditor
from pdp_desktop.spreadsheet.writers.references import Shift
from pdp_desktop.spreadsheet.writers.row_shifts import shift_rows
from pdp_desktop.spreadsheet.writers.sheet_transfer import book_content, graft
from pdp_desktop.spreadsheet.writers.sheet_xml import Area, SheetXml, overlap, places, within
from pdp_desktop.spreadsheet.writers.styles import Styles

__all__ = [
    "MOMENT",
    "MONEY",
    "SHARE",
    "TENTHS",
    "WHOLE",
    "Area",
    "Content",
    "Field",
    "Form",
    "Frame",
    "PackageEditor",
    "SheetXml",
    "Shift",
    "Styles",
    "book_content",
    "can_insert_columns",
    "column_formulas",
    "extend",
    "formatting",
    "frames",
    "graft",
    "insert_columns",
    "lay_over",
    "outdated",
    "overlap",
    "places",
    "references",
    "rewrite_formulas",
    "shift_rows",
    "within",
]
