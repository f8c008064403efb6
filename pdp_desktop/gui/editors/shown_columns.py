"""Which columns the table of a list shows, and in what order."""

from pdp_desktop.gui.editors.own_columns import own_column
from pdp_desktop.tables import Tables, has_blanks
from pdp_desktop.tables.layout import SITES, Column, Sheet

# Shown only where they are used: the columns of Fleet that rolling fills, and the rates of Sites.
FOLDED = ("just_loaded", "arriving", "alongside", "pump_rate", "fixed_hours")


def shown_columns(tables: Tables, sheet: Sheet, unfolded: bool) -> list[Column]:
    used = unfolded or any(key in row.cells for row in tables.rows(sheet) for key in FOLDED)
    used = used or (sheet is SITES and has_blanks(tables))
    columns = [column for column in sheet.columns if used or column.key not in FOLDED]
    # The planner's own come right after the required ones, where they are still in view.
    after = max(at for at, column in enumerate(columns) if not column.optional) + 1
    columns[after:after] = map(own_column, tables.own_headings(sheet))
    return columns
