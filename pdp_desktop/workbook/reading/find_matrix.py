"""Locating A, CF, DP and Distances, in any order and either way round."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import islice

from pdp_desktop.spreadsheet import Cell, Grid, Names, fold
from pdp_desktop.tables import (
    NO,
    Conventions,
    Pair,
    Placement,
    UnknownName,
    Unreadable,
    Value,
    read_cell,
    typed_numbers,
    units,
)
from pdp_desktop.tables.layout import DISTANCES, FLEET, SITES, A, Kind, Matrix
from pdp_desktop.workbook.reading.find_list import TOTAL, shape
from pdp_desktop.workbook.reading.heading_rows import SEARCHED_ROWS
from pdp_desktop.workbook.reading.survey import Entry, Page, Survey

SEARCHED_COLUMNS = 30
_CORNERS = ("ship", "navio", "from", "de")
# A corner that says the left-hand names are sites, or in Distances destinations.
_SITES_DOWN = re.compile(r"(site|ponto|platform|plataforma|terminal)")
_DESTINATIONS_DOWN = re.compile(r"(to|para|destino|destination)\b")
_ARROW_ACROSS = re.compile(r"\b(to|para|destino|destination)\b\s*(→|->|>)")


@dataclass
class LocatedMatrix:
    placement: Placement | None = None
    entries: dict[Pair, Entry] = field(default_factory=dict)
    unknown_names: list[UnknownName] = field(default_factory=list)

    def cells(self, survey: Survey) -> dict[Pair, Value]:
        return {
            pair: value for pair, entry in self.entries.items() if (value := survey.value(entry)) is not None
        }


@dataclass(frozen=True)
class _Frame:
    page: Page
    heading_row: int
    label_column: int
    score: int

    @property
    def corner(self) -> str:
        cell = self.page.grid.get(self.heading_row, self.label_column)
        return cell.text if cell else ""


def locate_matrix(
    survey: Survey, page: Page, matrix: Matrix, down: list[str], sites: list[str]
) -> LocatedMatrix:
    names_down, names_across = Names(down), Names(sites)
    frame = _orient(page, matrix, names_down, names_across)
    if frame is None:
        if (
            sum(_is_value(matrix, cell) for cells in page.grid.rows.values() for cell in cells.values())
            and sites
        ):
            wanted = f"{matrix.down.noun}s down and sites across, named as in {matrix.down.name} and Sites"
            survey.fault(page, None, f"no matrix was found; expected {wanted}")
        return LocatedMatrix(_bare(page))
    page, top, left = frame.page, frame.heading_row, frame.label_column
    grid = _unmerged(frame)
    located = LocatedMatrix()
    body = {row: cells for row, cells in grid.rows.items() if row > top}
    columns: dict[str, int] = {}
    rows: dict[str, int] = {}

    def place(label: Cell, at: tuple[int, int], line: Mapping[tuple[int, int], Cell], across: bool) -> None:
        names, known, taken = (names_across, sites, columns) if across else (names_down, down, rows)
        name = names.find(label.text)
        if name is None:
            if not label.flaw and not _is_meant(matrix, grid, label.text, line, names, known):
                survey.note(page, at, f'"{label.text[:40]}" is not part of the matrix, and is skipped')
                return
            name = label.text
            located.unknown_names.append(UnknownName(matrix.name, name, across, page.cell(*at)))
        if (first := taken.setdefault(name, at[across])) != at[across]:
            other = page.cell(top, first) if across else page.cell(first, left)
            survey.fault(page, at, f'"{name}" repeats {grid.title} {other}; a matrix names each once')

    named = [row for row, cells in body.items() if left in cells and names_down.find(cells[left].text)]
    for column, label in sorted(grid.rows[top].items()):
        if column > left:
            line = {(row, column): body[row][column] for row in named if column in body[row]}
            place(label, (top, column), line, True)
    inside = set(columns.values())
    # A nameless row right under the matrix is its totals, unless a name is still unaccounted for.
    reach = max(named, default=top) + (len(named) < len(down))
    for row, cells in body.items():
        line = {(row, column): cell for column, cell in cells.items() if column in inside}
        if left in cells:
            place(cells[left], (row, left), line, False)
        elif line and row <= reach and _holds_values(matrix, grid, line):
            survey.fault(page, (row, left), f"these values have no name; expected a {matrix.down.noun}")
        elif line:
            survey.note(page, min(line), "a row with no name is skipped", _holds_values(matrix, grid, line))
    for column in {c for row in named for c in body[row] if c > left} - grid.rows[top].keys():
        line = {(row, column): body[row][column] for row in named if column in body[row]}
        if column < max(inside, default=0) and _holds_values(matrix, grid, line):
            survey.fault(page, (top, column), "these values have no name; expected a site")
        else:
            survey.note(
                page, min(line), "a column with no name is skipped", _holds_values(matrix, grid, line)
            )

    factor = survey.factor(page, (top, left), matrix.cell, _unit(frame, matrix))
    for name, row in rows.items():
        cells = body[row]
        for site, column in columns.items():
            if column in cells and not (matrix is DISTANCES and name == site):
                located.entries[name, site] = survey.entry(
                    page, (row, column), matrix.cell, cells[column], factor
                )
    if matrix is A and rows and (unlisted := [n for n in down if n not in rows]):
        survey.note(page, None, f"A does not list {', '.join(unlisted[:5])}, so it bars no site for them")
    located.placement = Placement(
        grid.title, top, rows, columns, {"": factor}, left, top + 1, page.transposed
    )
    return located


def _bare(page: Page) -> Placement:
    """Where a matrix would go on a sheet that has none yet: under its corner word, or below all else."""
    for row, cells in page.grid.rows.items():
        for column, cell in cells.items():
            if fold(cell.text) in _CORNERS and row == max(page.grid.rows):
                return Placement(page.grid.title, row, label_column=column, first_row=row + 1)
    row = max(page.grid.rows, default=-1) + 2
    return Placement(page.grid.title, row, first_row=row + 1)


def _orient(page: Page, matrix: Matrix, down: Names, across: Names) -> _Frame | None:
    upright = _frame(page, down, across)
    corner = fold(upright.corner) if upright else ""
    if matrix is DISTANCES:
        turned = _DESTINATIONS_DOWN.match(corner) and not _ARROW_ACROSS.match(corner)
        return _frame(page.turned(), down, across) if turned else upright
    other = _frame(page.turned(), down, across)
    if upright is None or other is None:
        return upright or other
    if upright.score == other.score:  # ships and sites that are both numbered 1, 2, 3
        return other if _SITES_DOWN.match(corner) else upright
    return max(upright, other, key=lambda frame: frame.score)


def _frame(page: Page, down: Names, across: Names) -> _Frame | None:
    rows = page.grid.rows
    found: dict[int, list[str]] = {}
    for cells in rows.values():
        for column in sorted(cells)[:SEARCHED_COLUMNS]:
            if name := down.find(cells[column].text):
                found.setdefault(column, []).append(name)
    # A column of ones is no list of ships, even if one of them is named 1.
    labels = {column: set(names) for column, names in found.items() if len(set(names)) > len(names) / 2}
    best = None
    # Without one known name down the side, the labels are taken to be just left of the headings.
    for left in [*sorted(labels, key=lambda column: (-len(labels[column]), column))[:2], 0]:
        below = len(labels.get(left, ()))
        for row in islice(rows, SEARCHED_ROWS):
            label = rows[row][left].text if left in rows[row] else ""
            if down.find(label) and (best or fold(label) not in _CORNERS):
                if best and best.label_column == left:
                    break
                below -= 1
                continue
            heads = {
                c: name for c, cell in rows[row].items() if c > left and (name := across.find(cell.text))
            }
            score = len(set(heads.values())) + max(below, 0)
            if heads and (left or min(heads) > 1) and (best is None or score > best.score):
                best = _Frame(page, row, left or min(min(heads) - 1, min(rows[row])), score)
        if best and best.score > 1 + len(labels.get(left, ())):
            break
    return best


def _unmerged(frame: _Frame) -> Grid:
    """A value merged over several cells of the body holds for each."""
    grid = frame.page.grid
    inner = [m for m in grid.merges if m[0] > frame.heading_row and m[1] > frame.label_column]
    if not inner:
        return grid
    copy = Grid(grid.title, {row: dict(cells) for row, cells in grid.rows.items()}, formulas=grid.formulas)
    width = max(grid.rows[frame.heading_row])
    for top, left, bottom, right in inner:
        if cell := grid.get(top, left):
            for row in (row for row in copy.rows if top <= row <= bottom):
                copy.rows[row] |= dict.fromkeys(range(left, min(right, width) + 1), cell)
    return copy


def _is_value(matrix: Matrix, cell: Cell) -> bool:
    if cell.shown.date and not isinstance(cell.value, str):
        return False
    if matrix.cell.kind is not Kind.FLAG and typed_numbers.readings(matrix.cell, cell.text):
        return True
    value = read_cell(matrix.cell, cell, Conventions())[0]
    # A planner's own column of yes and no, beside the distances, is no site.
    return not isinstance(value, Unreadable) and not (matrix is DISTANCES and value == NO)


def _holds_values(matrix: Matrix, grid: Grid, line: Mapping[tuple[int, int], Cell]) -> bool:
    typed = not all(re.search(r"SUM|COUNT|SUBTOTAL", grid.formulas.get(at, "")) for at in line)
    return typed and sum(_is_value(matrix, cell) for cell in line.values()) > len(line) / 2


def _is_meant(
    matrix: Matrix,
    grid: Grid,
    text: str,
    line: Mapping[tuple[int, int], Cell],
    names: Names,
    known: list[str],
) -> bool:
    """Whether an unknown label is meant as a ship or site, rather than a total, a remark or a legend."""
    if names.nearest(text, 0.8) or (not text.isdecimal() and shape(text) in map(shape, known)):
        return True
    if TOTAL.search(fold(text)) or units.match_heading(FLEET.columns + SITES.columns, text):
        return False
    return _holds_values(matrix, grid, line)


def _unit(frame: _Frame, matrix: Matrix) -> str:
    """The unit in the corner, in a title or note, or in the sheet's name."""
    if matrix is not DISTANCES:
        return ""
    grid = frame.page.grid
    for text in (frame.corner, grid.title):
        unit = units.split_unit(text)[1]
        if unit and not re.search(r"\b(rows?|down|linhas?|to|para|from|de)\b|\d", fold(unit)):
            return unit
    notes = [
        cell.text
        for row, cells in grid.rows.items()
        for column, cell in cells.items()
        if isinstance(cell.value, str)
        and (row < frame.heading_row or len(cells) < 3 or column not in grid.rows[frame.heading_row])
    ]
    said = fold(" ".join((frame.corner, grid.title, *notes)))
    metric = re.search(r"\b(kms?|kilomet(er|re)s?|quilometros?)\b", said)
    nautical = re.search(r"\b(nm|nmi|mn|nautic\w+|maritimas)\b", said)
    if metric:
        return "km and nm" if nautical else "km"
    other = re.search(r"\b(statute miles|hours|horas|days|dias|met(er|re)s|metros)\b", said)
    return other[0] if other and not nautical else ""
