"""Telling a file's format by its content, since exports are named .xls whatever they hold."""

import re
from collections.abc import Callable

from pdp_desktop.spreadsheet.readers.book import Book
from pdp_desktop.spreadsheet.readers.csv_files import read_delimited
from pdp_desktop.spreadsheet.readers.ods import read_flat_ods, read_ods
from pdp_desktop.spreadsheet.readers.package import OLE_FILE, Package, Parts, damage_reported
from pdp_desktop.spreadsheet.readers.text_encodings import decoded, opening
from pdp_desktop.spreadsheet.readers.web_pages import read_web_archive, read_web_page
from pdp_desktop.spreadsheet.readers.xls import read_xls
from pdp_desktop.spreadsheet.readers.xlsb import read_xlsb
from pdp_desktop.spreadsheet.readers.xlsx import Sheets
from pdp_desktop.spreadsheet.readers.xml_2003 import read_xml_2003

_ZIP = b"PK\x03\x04"


def open_workbook(content: bytes, name: str) -> Book:
    """A file of a format that holds several sheets. An .xlsx or .xlsm file gives `Sheets`."""
    with damage_reported(name):
        return _workbook(content, name) or Sheets(Package(content, name))


def open_list(content: bytes, name: str, is_heading: Callable[[str], object]) -> Book:
    """Any workbook, a web page or a CSV file."""
    with damage_reported(name):
        if book := _workbook(content, name):
            return book
        start = opening(content)
        if re.match(r"([\w-]+:.*\s+)*?mime-version:", start[:1000], re.IGNORECASE):
            return read_web_archive(content, name)
        if start.startswith("<") or re.search(r"<table[\s>].*<t[dh][\s>]", start, re.IGNORECASE | re.DOTALL):
            return read_web_page(content, name)
        grid, notes = read_delimited(content, name, is_heading)
        return Book.of(name, [grid], notes)


def _workbook(content: bytes, name: str) -> Book | None:
    if content.startswith(OLE_FILE):
        return read_xls(content, name)
    if content.startswith(_ZIP):
        parts = Parts(content, name)
        if parts.has("content.xml") or parts.has("encrypted-package"):
            return read_ods(parts)
        return read_xlsb(parts) if parts.main.endswith(".bin") else Sheets(Package(content, name))
    start = opening(content)
    root = re.search(r"<(?:\w+:)?(\w+)", start) if start.startswith("<") else None
    if root is None or root[1] not in ("Workbook", "document"):
        return None
    text, notes = decoded(content, name)
    book = (read_xml_2003 if root[1] == "Workbook" else read_flat_ods)(text.lstrip(), name)
    book.notes += notes
    return book
