"""From a file of any format to grids of cells."""

from pdp_desktop.spreadsheet.readers.book import Book, TooLong
from pdp_desktop.spreadsheet.readers.formats import open_list, open_workbook
from pdp_desktop.spreadsheet.readers.markup import (
    ATTRIBUTES,
    LONGEST_TEXT,
    OUTDATED,
    attribute,
    element,
    escaped,
    storable,
    with_attribute,
)
from pdp_desktop.spreadsheet.readers.package import (
    MAX_PART,
    OLE_FILE,
    Link,
    Package,
    Tab,
    damage_reported,
    links_part,
    open_zip,
    read_file,
)
from pdp_desktop.spreadsheet.readers.xlsx import Sheets

__all__ = [
    "ATTRIBUTES",
    "LONGEST_TEXT",
    "MAX_PART",
    "OLE_FILE",
    "OUTDATED",
    "Book",
    "Link",
    "Package",
    "Sheets",
    "Tab",
    "TooLong",
    "attribute",
    "damage_reported",
    "element",
    "escaped",
    "links_part",
    "open_list",
    "open_workbook",
    "open_zip",
    "read_file",
    "storable",
    "with_attribute",
]
