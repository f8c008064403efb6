"""The planner's own columns in a table: their cells as text, and typed text as what the column holds."""

from collections.abc import Iterable
from datetime import datetime, time
from functools import cache

from pdp_desktop.spreadsheet import Shown, trim
from pdp_desktop.tables import BLANK, OwnCell, Value
from pdp_desktop.tables.layout import Column, Kind, Unit

_KEY = "own:"
_TEXT = Column("own", "Text", Kind.TEXT)
_DATE = Column("own", "Date", Kind.TIME)
_NUMBER = Column("own", "Number", Kind.NUMBER, minimum=None)
_PERCENT = Column("own", "Percentage", Kind.PERCENT, unit=Unit.PERCENT, minimum=None)
_HOURS = Column("own", "Hours", Kind.NUMBER, unit=Unit.HOURS)


@cache
def own_column(heading: str) -> Column:
    meaning = "Your own column. It is saved with its rows, and no plan depends on it."
    return Column(_KEY + heading, heading, Kind.TEXT, help=meaning, optional=True)


def is_own(column: Column) -> bool:
    return column.key.startswith(_KEY)


def usual_cell(cells: Iterable[OwnCell]) -> OwnCell:
    """A number or date if the column mostly holds those, and else a blank."""
    filled = [cell for cell in cells if cell.value != ""]
    figures = [cell for cell in filled if isinstance(cell.value, float | datetime)]
    return figures[0] if 2 * len(figures) > len(filled) else BLANK


def read_as(model: OwnCell) -> Column:
    """How to read what is typed in place of a cell such as `model`."""
    if not isinstance(model.value, float):
        return _DATE if isinstance(model.value, datetime) else _TEXT
    return _PERCENT if model.shown.percent else _HOURS if model.shown.time else _NUMBER


def typed_cell(model: OwnCell, text: str, value: Value) -> OwnCell:
    """`value` is the text as read. What is no number or date stays text, and is never a fault."""
    if isinstance(value, datetime):
        return OwnCell(value, Shown(True, model.shown.time or value.time() != time()))
    if isinstance(value, float):
        return OwnCell(value / (100 if model.shown.percent else 24 if model.shown.time else 1), model.shown)
    return OwnCell(trim(text))
