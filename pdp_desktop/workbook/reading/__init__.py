"""Finding the tables in a planner's sheets and lists, however they are laid out."""

from pdp_desktop.workbook.reading.find_tables import read_tables
from pdp_desktop.workbook.reading.heading_rows import find_headings
from pdp_desktop.workbook.reading.lists.importing import (
    DensityUnknown,
    Imported,
    density_in,
    heading_place,
    import_sheet,
)
from pdp_desktop.workbook.reading.lists.importing_others import (
    import_matrix,
    import_settings,
    import_spans,
    matrix_pages,
)
from pdp_desktop.workbook.reading.lists.list_dates import YearUnknown
from pdp_desktop.workbook.reading.lists.meanings import (
    USUAL,
    VOLUME_UNITS,
    key_of,
    keys_of,
    meaning_name,
    meaning_named,
    meanings_of,
)
from pdp_desktop.workbook.reading.lists.previewing import (
    HeadingMap,
    Preview,
    filled_by,
    is_named,
    list_grids,
    preview_grid,
    preview_sheet,
)
from pdp_desktop.workbook.reading.lists.typed_positions import position_in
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
    "USUAL",
    "VOLUME_UNITS",
    "DensityUnknown",
    "HeadingMap",
    "Imported",
    "Preview",
    "Workbook",
    "YearUnknown",
    "case_stamp",
    "could_be_misread",
    "density_in",
    "filled_by",
    "find_headings",
    "heading_place",
    "hold_cells",
    "import_matrix",
    "import_settings",
    "import_sheet",
    "import_spans",
    "is_named",
    "key_of",
    "keys_of",
    "list_grids",
    "matrix_pages",
    "meaning_name",
    "meaning_named",
    "meanings_of",
    "plan_stamp",
    "position_in",
    "preview_grid",
    "preview_sheet",
    "read_plan",
    "read_tables",
    "read_workbook",
    "result_tabs",
    "with_holds",
]
