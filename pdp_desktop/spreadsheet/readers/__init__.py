"""From a file of any format to grids of cells."""

from pdp_desktop.spreadsheet.readers.csv_files import read_delimited
from pdp_desktop.spreadsheet.readers.markup import (
    ATTRIBUTES,
    LONGEST_TEXT,
    OUTDATED,
    attribute,
    element,
    escaped,
    storable,
    unprefixed,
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
from pdp_desktop.spreadsheet.readers.xls_and_ods import read_ods, read_xls
from pdp_desktop.spreadsheet.readers.xlsx import Sheets

__all__ = [
    "ATTRIBUTES",
    "LONGEST_TEXT",
    "MAX_PART",
    "OLE_FILE",
    "OUTDATED",
    "Link",
    "Package",
    "Sheets",
    "Tab",
    "attribute",
    "damage_reported",
    "element",
    "escaped",
    "links_part",
    "open_zip",
    "read_delimited",
    "read_file",
    "read_ods",
    "read_xls",
    "storable",
    "unprefixed",
    "with_attribute",
]
