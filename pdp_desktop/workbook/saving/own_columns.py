"""What a save writes in the planner's own columns: only what was changed, and never on a formula."""

from collections.abc import Sequence

from pdp_desktop.spreadsheet import Grid, fold
from pdp_desktop.tables import BLANK, OwnCell, Row, Tables
from pdp_desktop.tables.layout import Sheet
from pdp_desktop.workbook.reading import OWN_MARK, could_be_misread


class OwnColumns:
    def __init__(self, old: Tables, new: Tables, sheet: Sheet, grid: Grid) -> None:
        self.sheet, self.grid, self.placement = sheet, grid, old.placements[sheet.name]
        rows = new.rows(sheet)
        # Tables that know nothing of a column, as an older scenario's may not, must not empty it.
        known = dict.fromkeys(heading for row in rows for heading in row.own)
        there = {fold(heading): at for heading, at in self.placement.own.items()}
        self.places = {heading: there[fold(heading)] for heading in known if fold(heading) in there}
        self.added = [heading for heading in known if heading not in self.places]
        heads = grid.rows.get(self.placement.heading_row, {})
        self.marked = [
            at for at in self.placement.own.values() if at in heads and heads[at].text.startswith(OWN_MARK)
        ]
        records = set(self.placement.rows.values())
        self._worked_out = {column for row, column in grid.formulas if row in records}

    def headings(self, apart: bool) -> list[str]:
        """Of the added columns. `apart`: they will not adjoin the list."""
        return [
            OWN_MARK * (apart or text.startswith(OWN_MARK) or could_be_misread(self.sheet, text)) + text
            for text in self.added
        ]

    def place(self, columns: Sequence[int]) -> None:
        self.places |= dict(zip(self.added, columns, strict=True))

    def writable(self, row: Row, line: int) -> dict[int, OwnCell]:
        """By column, for a row that the file has."""
        places = (
            (heading, at) for heading, at in self.places.items() if (line, at) not in self.grid.formulas
        )
        return {at: row.own.get(heading, BLANK) for heading, at in places}

    def changed(self, before: Row, after: Row, line: int) -> set[int]:
        was, now = self.writable(before, line), self.writable(after, line)
        fresh = {self.places[heading] for heading in self.added}
        return {at for at, cell in now.items() if cell.value != (BLANK if at in fresh else was[at]).value}

    def of_new_row(self, row: Row) -> dict[int, OwnCell]:
        """A column of formulas is left for the workbook to fill."""
        cells = {at: row.own.get(heading, BLANK) for heading, at in self.places.items()}
        return {
            at: cell
            for at, cell in cells.items()
            if cell.value != "" and not (cell.computed and at in self._worked_out)
        }
