"""Changing an .xlsx package in place, and making new sheets to put into one."""

from pdp_desktop.spreadsheet.writers import formatting, references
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
from pdp_desktop.spreadsheet.writers.outdated_formulas import outdated
from pdp_desktop.spreadsheet.writers.package_editor import PackageEditor
from pdp_desktop.spreadsheet.writers.references import Shift
from pdp_desktop.spreadsheet.writers.row_shifts import shift_rows
from pdp_desktop.spreadsheet.writers.sheet_transfer import book_content, graft
from pdp_desktop.spreadsheet.writers.sheet_xml import SheetXml, places, within
from pdp_desktop.spreadsheet.writers.styles import Styles

__all__ = [
    "MOMENT",
    "MONEY",
    "SHARE",
    "TENTHS",
    "WHOLE",
    "Content",
    "Field",
    "Form",
    "PackageEditor",
    "SheetXml",
    "Shift",
    "Styles",
    "book_content",
    "formatting",
    "graft",
    "outdated",
    "places",
    "references",
    "shift_rows",
    "within",
]
