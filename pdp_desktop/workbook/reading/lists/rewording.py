"""A copy of a planner's list in the layout's terms, so that it is read as any sheet of a workbook is."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from pdp_desktop.spreadsheet import At, Cell, Grid, fold
from pdp_desktop.tables import Heading, split_unit, unit_in
from pdp_desktop.tables.layout import Kind, Sheet, Unit
from pdp_desktop.tables.units import factor
from pdp_desktop.workbook.reading.heading_rows import HeadingRow, spread
from pdp_desktop.workbook.reading.lists.contents import DP_CLASS, NO_DP
from pdp_desktop.workbook.reading.lists.guessing import Guess
from pdp_desktop.workbook.reading.lists.meanings import CLOCK, PAIRS, POSITION, keys_of
from pdp_desktop.workbook.reading.lists.trade_words import tonnes_in, wording
from pdp_desktop.workbook.reading.lists.typed_positions import position_in

Chosen = Mapping[int, tuple[str, Guess]]  # by column: its meaning, and what was guessed of it
_FIGURE = re.compile(r"([\d.,' ]*\d)?\s*(.*)", re.DOTALL)


def mapped_headings(sheet: Sheet, found: HeadingRow, chosen: Chosen) -> HeadingRow:
    """A column that holds two of ours stands for the first."""
    known, texts = {}, dict(found.texts)
    for column, (meaning, guess) in chosen.items():
        if meaning == CLOCK:
            texts[column] = "Time"
            continue
        ours, unit, exact = sheet.column(keys_of(meaning)[0]), split_unit(meaning)[1], found.known.get(column)
        if exact and exact.column is ours and not unit and (guess.exact or factor(ours, exact.unit)):
            known[column] = exact
        elif ours.unit is Unit.NONE or meaning in PAIRS:
            known[column] = Heading(ours)
        else:
            # Brackets may hold a word of the heading, as in "Consumption (port)". Any other is a unit.
            bracketed = unit_in(ours, texts[column]) if wording(texts[column]).strange else ""
            heavy = wording(texts[column]).ideas & {"deadweight", "weight"}
            tonnes = "t" if ours.unit is Unit.VOLUME and heavy else ""
            known[column] = Heading(ours, unit or guess.unit or bracketed or tonnes)
    return replace(found, texts=texts, known=known)


def weighed_rows(grid: Grid, found: HeadingRow, column: int) -> dict[int, At | None]:
    """The rows whose volume is given as a weight, each with the cell that says so, if not its heading."""
    heading = found.known[column]
    if heading.column.unit is not Unit.VOLUME:
        return {}
    around = [(found.row + step, column) for step in (1, -1)]
    stated = next((at for at in around if (cell := grid.get(*at)) and tonnes_in(cell.text)), None)
    rows: dict[int, At | None] = {}
    for row, cells in grid.rows.items():
        if row <= found.row or column not in cells or (row, column) == stated:
            continue
        beside = cells.get(column + 1) if column + 1 not in found.known else None
        if unit := _own_unit(cells[column]):
            rows |= {row: (row, column)} if tonnes_in(unit) else {}
        elif beside and tonnes_in(beside.text):
            rows[row] = row, column + 1
        elif stated or tonnes_in(heading.unit):
            rows[row] = stated
    return rows


def _own_unit(cell: Cell) -> str:
    match = _FIGURE.fullmatch(cell.text) if isinstance(cell.value, str) else None
    return (match[2] if match[1] else "") if match else cell.shown.literal if cell.shown.scale == 1 else ""


def _as_volume(unit: str) -> str:
    tonnes = tonnes_in(unit)
    return unit if tonnes is None else "m3" if tonnes == 1 else "thousand m3"


@dataclass
class Reworded:
    grid: Grid
    found: HeadingRow
    seconds: dict[int, int] = field(default_factory=dict)  # by column, the added one for its second half
    weighed: dict[str, set[int]] = field(default_factory=dict)  # by key, the rows still to be converted

    def put(self, row: int, column: int, cell: Cell) -> None:
        self.grid.rows[row][column] = cell

    def cells(self, column: int) -> list[tuple[int, Cell]]:
        rows = self.grid.rows.items()
        return [(row, cells[column]) for row, cells in rows if row > self.found.row and column in cells]


def reworded(grid: Grid, sheet: Sheet, found: HeadingRow, chosen: Chosen) -> Reworded:
    """All but the dates, which `list_dates` rewrites."""
    found, heads = mapped_headings(sheet, found, chosen), {c: text for c, text in found.texts.items() if text}
    rows = {row: dict(cells) for row, cells in grid.rows.items()}
    if not all(guess.exact for _, guess in chosen.values()):  # the reader knows only our own again
        repeats = (r for r in grid.rows if r > found.row and {c: t.text for c, t in rows[r].items()} == heads)
        rows = {row: rows[row] for row in sorted(rows.keys() - set(repeats))}
    copy = Reworded(replace(grid, rows=rows, merges=list(grid.merges)), found)
    for column, (meaning, _) in chosen.items():
        if meaning in PAIRS:
            _add_second(copy, sheet, column, meaning)
        if meaning == POSITION:
            _split_positions(copy, column)
        elif meaning == "dp" or (column in found.known and found.known[column].column.kind is Kind.SITE_TYPE):
            for row, cell in copy.cells(column):
                word = _dp(cell) if meaning == "dp" else _site_type(cell)
                copy.put(row, column, Cell(word) if word and not cell.flaw else cell)
        elif column in found.known:
            _unweigh(copy, column)
    return copy


def _add_second(copy: Reworded, sheet: Sheet, column: int, meaning: str) -> None:
    found, grid = copy.found, copy.grid
    second = 2 + max(*found.texts, *(at for cells in grid.rows.values() for at in cells))
    ours = sheet.column(PAIRS[meaning][1])
    copy.seconds[column] = second
    copy.found = replace(
        found, texts={**found.texts, second: ours.name}, known={**found.known, second: Heading(ours)}
    )
    for row in [row for row in grid.rows if row > found.row]:
        if cell := spread(grid, row).get(column):
            copy.put(row, second, cell)
    for row, cell in copy.cells(second):
        copy.put(row, column, cell)
    grid.merges[:] = [merge for merge in grid.merges if merge[1] != column or merge[0] <= found.row]


def _split_positions(copy: Reworded, column: int) -> None:
    for row, cell in copy.cells(column):
        at = None if cell.flaw else position_in(cell.text)
        flawed = Cell(cell.text, flaw=cell.flaw or "is not a position; expected one such as -22.5, -40.1")
        copy.put(row, column, Cell(at.latitude) if at else flawed)
        copy.put(row, copy.seconds[column], Cell(at.longitude) if at else flawed)


def _dp(cell: Cell) -> str:
    text = fold(cell.text)
    return "yes" if DP_CLASS.fullmatch(text) or text in ("2", "3") else "no" if NO_DP.fullmatch(text) else ""


def _site_type(cell: Cell) -> str:
    ideas = wording(cell.text).ideas
    if "load" in ideas or "lifting" in ideas:
        return "" if "discharge" in ideas else "platform"
    return "terminal" if ideas & {"discharge", "terminal"} or fold(cell.text) in ("port", "porto") else ""


def _unweigh(copy: Reworded, column: int) -> None:
    """Tonnes are read as if they were cubic metres, and divided by the density afterwards."""
    rows, heading = weighed_rows(copy.grid, copy.found, column), copy.found.known[column]
    if heading.column.unit is Unit.VOLUME:
        known = {**copy.found.known, column: Heading(heading.column, _as_volume(heading.unit))}
        copy.found = replace(copy.found, known=known)
    for row, at in {at for at in rows.values() if at}:
        cell = copy.grid.rows[row][at]
        if isinstance(cell.value, str):
            unit = _own_unit(cell) or cell.text
            copy.put(row, at, cell._replace(value=f"{cell.text.removesuffix(unit)} {_as_volume(unit)}"))
        else:
            copy.put(
                row, at, cell._replace(shown=cell.shown._replace(literal=_as_volume(cell.shown.literal)))
            )
    if rows:
        copy.weighed[heading.column.key] = set(rows)
