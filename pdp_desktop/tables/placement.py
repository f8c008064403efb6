"""Where each cell of the tables lies in the file."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from pdp_desktop.spreadsheet import address


@dataclass(frozen=True)
class Placement:
    """One table in its sheet. In a transposed matrix, `rows` holds column numbers, and `columns` rows."""

    title: str
    heading_row: int = 1
    rows: Mapping[str, int] = field(default_factory=dict)  # by row id, matrix row name or setting key
    columns: Mapping[str, int] = field(default_factory=dict)  # by column key or site name
    factors: Mapping[str, float] = field(default_factory=dict)  # from the file's unit to ours, by key
    label_column: int = 1  # of a matrix
    first_row: int = 2  # below the headings and their units
    transposed: bool = False
    clocks: Mapping[str, int] = field(default_factory=dict)  # by key, the column with a date's time
    units: Mapping[str, tuple[int, str]] = field(default_factory=dict)  # that with a unit, and the usual one
    own: Mapping[str, int] = field(default_factory=dict)  # the planner's own columns, by heading

    def at(self, row: str, column: str) -> tuple[int, int] | None:
        if row not in self.rows or column not in self.columns:
            return None
        place = self.rows[row], self.columns[column]
        return place[::-1] if self.transposed else place

    def cell(self, row: str, column: str) -> str:
        place = self.at(row, column)
        return address(*place) if place else ""
