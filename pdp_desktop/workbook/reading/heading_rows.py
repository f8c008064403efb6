"""Finding a list's row of headings, whatever lies above and beside it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import islice

from pdp_desktop.spreadsheet import At, Cell, Grid, Names, fold
from pdp_desktop.tables import Heading, match_heading, units
from pdp_desktop.tables.layout import LISTS, Sheet
from pdp_desktop.workbook.reading.own_columns import own_columns
from pdp_desktop.workbook.reading.survey import Page, Survey

SEARCHED_ROWS = 500


@dataclass(frozen=True)
class HeadingRow:
    row: int
    texts: Mapping[int, str]  # by column, as is `known`
    known: Mapping[int, Heading]

    @property
    def count(self) -> int:
        return len({heading.column for heading in self.known.values()})


def spread(grid: Grid, row: int) -> dict[int, Cell]:
    """A row's cells, with those merged down into it from above."""
    cells = dict(grid.rows.get(row, {}))
    for top, left, bottom, _ in grid.merges:
        if top < row <= bottom:
            cells.pop(left, None)
            if cell := grid.get(top, left):
                cells[left] = cell
    return cells


def covering(grid: Grid, row: int, column: int) -> At:
    """The cell that shows there: the first of a merged area, or else that one."""
    inside = (m[:2] for m in grid.merges if m[0] <= row <= m[2] and m[1] <= column <= m[3])
    return next(inside, (row, column))


def heading_row(grid: Grid, sheet: Sheet, row: int) -> HeadingRow:
    texts = {column: cell.text for column, cell in sorted(spread(grid, row).items())}
    above = {column: cell.text for column, cell in grid.rows.get(row - 1, {}).items()}
    for top, left, bottom, right in grid.merges:
        if top == bottom == row - 1 and left in above:
            above |= dict.fromkeys(range(left, right + 1), above[left])
    known = {}
    for column, text in texts.items():
        heading = match_heading(sheet.columns, text)
        if heading is None and column in above:  # "Load" over "from" and "until"
            heading = match_heading(sheet.columns, f"{above[column]} {text}")
        if heading:
            known[column] = heading
    return HeadingRow(row, texts, known)


def find_headings(grid: Grid, sheet: Sheet) -> HeadingRow | None:
    """The first of the rows that hold the most of the sheet's headings."""
    best = None
    for row in islice(grid.rows, SEARCHED_ROWS):
        found = heading_row(grid, sheet, row)
        if found.count > (best.count if best else 1):
            best = found
            if not units.missing_columns(sheet, {heading.column.key for heading in found.known.values()}):
                break
    return best


def choose_columns(
    survey: Survey,
    page: Page,
    sheet: Sheet,
    found: HeadingRow,
    mapped: bool,
    taken: set[int],
    doubtful: set[int],
) -> dict[int, Heading]:
    """One column for each key, with a word on those that are misspelt, repeated or not ours.

    Those `taken` are dealt with already, and the `doubtful` ones look as if they should be.
    """
    blocks: list[list[int]] = []
    for column in sorted({*found.texts, *taken}):
        if blocks and blocks[-1][-1] == column - 1:
            blocks[-1].append(column)
        else:
            blocks.append([column])
    main = max(blocks, key=lambda block: sum(column in found.known for column in block))

    def rank(column: int) -> tuple[bool, bool, bool]:
        heading = found.known[column]
        dated = bool(re.search(r"\bdat[ae]\b", fold(units.split_unit(found.texts[column])[0])))
        return column not in main, units.factor(heading.column, heading.unit) != 1, dated

    chosen: dict[str, int] = {}
    for column in sorted(found.known, key=rank):
        first = chosen.setdefault(found.known[column].column.key, column)
        if first != column:
            twin = f'"{found.texts[column]}" repeats {page.grid.title} {page.cell(found.row, first)}'
            if rank(first) == rank(column):
                survey.fault(page, (found.row, column), f"{twin}; rename the column that is not to be read")
            else:
                survey.note(page, (found.row, column), f"{twin}, and is skipped", warning=True)

    # A heading that is only like one of version 2 may be older than it, so it is no fault.
    absent, later = (
        Names(n for c in sheet.columns if c.key not in chosen and c.since == since for n in c.spellings)
        for since in (1, 2)
    )
    own = own_columns(page.grid, found.row, found.texts, {*chosen.values(), *taken}) if sheet in LISTS else {}
    for column, text in found.texts.items():
        if column in found.known or column in taken:
            continue
        if not mapped and (meant := absent.nearest(units.split_unit(text)[0], 0.88)):
            survey.fault(
                page, (found.row, column), f'the heading "{text}" is not known; did you mean "{meant}"?'
            )
        else:
            message = f'the column "{text}" is not part of the case, and is skipped'
            alike = later.nearest(units.split_unit(text)[0], 0.7) or absent.nearest(text, 0.65)
            advice = f'; rename it if it is "{alike}"' if alike else ""
            if column in doubtful and not alike:
                advice = "; to have it read, head it Time or Unit and put it right after its date or figure"
            if column in own.values() and not advice:
                message = (
                    f'the column "{text}" is your own: it is kept with its rows, and skipped in planning'
                )
            survey.note(page, (found.row, column), message + advice, warning=bool(advice))
    return {column: found.known[column] for column in sorted(chosen.values())}
