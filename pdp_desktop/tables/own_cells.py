"""Cells of the planner's own columns, such as a grade or a remark. No plan depends on them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime, time

from pdp_desktop.spreadsheet import Cell, Shown, fold, from_serial

_GENERAL = Shown()
_LAST_SERIAL = 2_958_465


@dataclass(frozen=True)
class OwnCell:
    value: str | float | bool | datetime = ""
    shown: Shown = _GENERAL
    computed: bool = False  # by a formula in the workbook, which is never written over

    @classmethod
    def read(cls, cell: Cell | None, epoch: datetime, computed: bool) -> "OwnCell":
        if cell is None or (cell.flaw and not str(cell.value).startswith("#")):
            return cls(computed=computed)
        value, shown = cell.value, cell.shown._replace(struck=False)
        if isinstance(value, float) and shown.date and 1 <= value < _LAST_SERIAL:
            value = from_serial(value, epoch)
        if isinstance(value, datetime):
            shown = Shown(True, shown.time or value.time() != time())
        return cls(value, Shown() if isinstance(value, str | bool) else shown, computed)

    @property
    def text(self) -> str:
        value, shown = self.value, self.shown
        if isinstance(value, datetime):
            return value.isoformat(" ", "minutes") if shown.time else value.date().isoformat()
        if isinstance(value, float) and shown.time and 0 <= value < _LAST_SERIAL:
            return "{:02}:{:02}".format(*divmod(round(value * 1440), 60))
        return Cell(value, shown).text


BLANK = OwnCell()


def with_arrivals(
    kept: Mapping[str, OwnCell], arrivals: Mapping[str, OwnCell], headings: list[str]
) -> dict[str, OwnCell]:
    """A row's own cells after an import. `headings` are those that its list had before."""
    spelt = {fold(heading): heading for heading in headings}
    cells = dict(kept)
    for heading, cell in arrivals.items():
        heading = spelt.get(fold(heading), heading)
        if not cells.get(heading, BLANK).computed:
            cells[heading] = replace(cell, computed=False)  # its formula stays behind in the other file
    return cells
