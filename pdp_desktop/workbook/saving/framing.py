"""How a table of the case lies in the planner's Excel table or filter, which must take in what we add."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from pdp_desktop.spreadsheet import Grid
from pdp_desktop.spreadsheet.writers import Frame, overlap

_TOTAL = re.compile(r"\b(SUM|SUBTOTAL|AVERAGE|COUNTA?|MIN|MAX)\(", re.IGNORECASE)


@dataclass
class Framing:
    frame: Frame | None = None
    others: Sequence[Frame] = ()
    headings: list[str] = field(default_factory=list)  # of the columns that it takes in
    room: int = 0  # columns to insert after it first, since something stands there

    def beside(self, row: int, column: int) -> bool:
        """Whether the cell is another Excel table's."""
        return any(other.part and overlap(other.whole, (row, column) * 2) for other in self.others)

    def new_columns(self, grid: Grid, top: int, bottom: int, after: int, headings: Sequence[str]) -> range:
        """Where columns go that are added to those up to `after`, in the rows `top` to `bottom`."""
        count, frame = len(headings), self.frame
        if frame:
            bottom = max(bottom, frame.whole[2])
        taken = {column for row, cells in grid.rows.items() if top <= row <= bottom for column in cells}
        taken |= {column for row, column in grid.formulas if top <= row <= bottom}
        for first, left, last, right in (*grid.merges, *(other.whole for other in self.others if other.part)):
            taken.update(range(left, right + 1) if first <= bottom and last >= top else ())
        edge = self.right
        free = after
        while any(column in taken for column in range(free + 1, free + count + 2)):  # keep a gap
            free += 1
        spare = frame is not None and not frame.part and free + count <= edge  # in a filter wider than needed
        if (
            not frame
            or spare
            or edge < after
            or frame.walled
            or (frame.part and frame.headed and frame.area[0] != top)
        ):
            return range(free + 1, free + count + 1)
        self.headings += headings
        if any(column in taken for column in range(edge + 1, edge + count + 2)):
            self.room = count
        return range(edge + 1, edge + count + 1)

    @property
    def right(self) -> int:
        return self.frame.area[3] + len(self.headings) if self.frame else 0

    def take_in_strays(self, grid: Grid, top: int, optional: Collection[int]) -> None:
        """Optional columns of ours just outside, where an earlier version put them."""
        while self.frame and self.frame.area[0] == top and (column := self.right + 1) in optional:
            cell = grid.get(top, column)
            plain = cell and isinstance(cell.value, str) and (top, column) not in grid.formulas
            below = (top, column, self.frame.whole[2], column)
            blocks = (*grid.merges, *(other.whole for other in self.others))
            if not cell or not plain or any(overlap(block, below) for block in blocks):
                return
            self.headings.append(str(cell.value))

    def spare_rows(self, grid: Grid, last_row: int) -> range:
        """The frame's rows after the last record that hold nothing but formulas."""
        if not self.frame:
            return range(0)
        _, left, bottom, _ = self.frame.area
        row = last_row + 1
        while row <= bottom and all(
            (row, column) in grid.formulas and not _TOTAL.search(grid.formulas[row, column])
            for column in grid.rows.get(row, {})
            if left <= column <= self.right
        ):
            if any(overlap(merge, (row, left, row, self.right)) for merge in grid.merges):
                break
            row += 1
        return range(last_row + 1, row)


def framing(frames: Sequence[Frame], top: int, first_row: int, columns: Collection[int]) -> Framing:
    """`top` is the row of headings, and `columns` are those that we read."""

    def held(frame: Frame) -> int:
        first, left, _, right = frame.area
        starts = top <= first < first_row if frame.headed else first == first_row
        return starts * sum(left <= column <= right for column in columns)

    best = max(frames, key=held, default=None)
    if best is None or not held(best):
        return Framing(None, frames)
    return Framing(best, [frame for frame in frames if frame is not best])
