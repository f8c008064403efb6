"""Finding the tables in a planner's sheets and lists, however they are laid out."""

from pdp_desktop.workbook.reading.find_tables import read_tables
from pdp_desktop.workbook.reading.heading_rows import find_headings
from pdp_desktop.workbook.reading.importing import Imported, Preview, import_sheet, preview_sheet
from pdp_desktop.workbook.reading.opening import Workbook, read_workbook
from pdp_desktop.workbook.reading.own_columns import OWN_MARK
from pdp_desktop.workbook.reading.plan_sheet import hold_cells, read_plan, with_holds
from pdp_desktop.workbook.reading.side_columns import could_be_misread
from pdp_desktop.workbook.reading.stamps import (
    CASE_NAME,
    OPENINGS,
    PLAN_NAME,
    case_stamp,
    plan_stamp,
    result_tabs,
)

__all__ = [
    "CASE_NAME",
    "OPENINGS",
    "OWN_MARK",
    "PLAN_NAME",
    "Imported",
    "Preview",
    "Workbook",
    "case_stamp",
    "could_be_misread",
    "find_headings",
    "hold_cells",
    "import_sheet",
    "plan_stamp",
    "preview_sheet",
    "read_plan",
    "read_tables",
    "read_workbook",
    "result_tabs",
    "with_holds",
]
