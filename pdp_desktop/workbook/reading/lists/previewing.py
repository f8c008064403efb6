"""Finding a list in a file of its own, and what each of its columns seems to be."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path

from pdp_desktop.spreadsheet import Cell, Grid, Note, WorkbookError, fold, from_serial, letters, squash
from pdp_desktop.spreadsheet.readers import TooLong, damage_reported, open_list, read_file
from pdp_desktop.tables import match_heading, missing_columns
from pdp_desktop.tables.layout import DEMAND, Column, Matrix, Sheet
from pdp_desktop.workbook.reading.heading_rows import HeadingRow, find_headings, heading_row, spread
from pdp_desktop.workbook.reading.lists.guessing import Guess, guess_columns
from pdp_desktop.workbook.reading.lists.meanings import USUAL, is_meaning, keys_of
from pdp_desktop.workbook.reading.lists.rewording import mapped_headings, weighed_rows
from pdp_desktop.workbook.reading.lists.trade_words import wording
from pdp_desktop.workbook.reading.side_columns import find_side_columns

PREVIEWED_ROWS = 200
SEARCHED_ROWS = 50
HeadingMap = Mapping[str, str | None]  # from a heading to one of `meanings`; None skips it


@dataclass(frozen=True)
class Preview:
    sheet: Sheet
    pages: tuple[str, ...]  # the file's sheets
    page: str
    headings: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]  # the first ones, as text
    mapping: HeadingMap  # for every heading; plain enough to be remembered as JSON
    grid: Grid = field(repr=False)
    found: HeadingRow = field(repr=False)
    notes: tuple[Note, ...] = ()
    guesses: Mapping[str, Guess] = field(default_factory=dict, repr=False)  # by heading

    @property
    def missing(self) -> list[Column]:
        """The columns that replacing needs and no heading supplies. Merging needs the name alone."""
        return missing_columns(self.sheet, filled_by(self.mapping))

    @property
    def exact_mapping(self) -> HeadingMap:
        """Of the layout's own headings alone."""
        known = self.found.known
        return {h: known[c].column.key if c in known else None for h, c in self.columns.items()}

    @property
    def columns(self) -> dict[str, int]:
        return dict(zip(self.headings, self.found.texts, strict=True))

    def chosen(self, mapping: HeadingMap) -> dict[int, tuple[str, Guess]]:
        """By column: its meaning, which is the previewed one unless `mapping` says otherwise."""
        return {
            column: (meaning, self.guesses[heading])
            for heading, column in self.columns.items()
            if (meaning := mapping.get(heading, self.mapping[heading]))
        }

    def side_columns(self, mapping: HeadingMap) -> dict[str, str]:
        """By heading, what each column is that is read with another, such as "time of Load from"."""
        found = mapped_headings(self.sheet, self.found, self.chosen(mapping))
        side, headings = find_side_columns(self.grid, found), {c: h for h, c in self.columns.items()}
        return {
            headings[column]: f"{what} of {found.known[owner].column.name}"
            for what, columns in (("time", side.clocks), ("unit", side.units))
            for owner, column in columns.items()
            if column in headings
        }

    def weighed(self, mapping: HeadingMap) -> list[str]:
        """The headings whose figures are in tonnes, and so need a density."""
        found = mapped_headings(self.sheet, self.found, self.chosen(mapping))
        return [h for h, c in self.columns.items() if c in found.known and weighed_rows(self.grid, found, c)]

    def questions(self, answers: HeadingMap) -> dict[str, tuple[str, ...]]:
        """By heading, the meanings to choose from, for those that `answers` leaves open.

        A heading of two meanings is asked about while one of them is unfilled. One that says nothing to us
        is asked about only if it could be a column that the list cannot do without.
        """
        mapping = {**self.mapping, **answers}
        taken, beside = filled_by(mapping), self.side_columns(mapping)
        unplaced = {h: g for h, g in self.guesses.items() if not (mapping[h] or h in answers or h in beside)}

        def free(meanings: tuple[str, ...]) -> tuple[str, ...]:
            return tuple(meaning for meaning in meanings if taken.isdisjoint(keys_of(meaning)))

        offered = {key for g in unplaced.values() for meaning in free(g.options) for key in keys_of(meaning)}
        needed = {column.key for column in missing_columns(self.sheet, taken)} - offered
        needed -= {"name"} if self.sheet is DEMAND else set()  # cargoes can be numbered
        usual, found = set(USUAL[self.sheet]), {}
        for heading, guess in unplaced.items():
            if any(not keys_of(m) or usual.intersection(keys_of(m)) for m in free(guess.options)):
                found[heading] = free(guess.options)
            elif any(needed.intersection(keys_of(meaning)) for meaning in free(guess.fits)):
                found[heading] = free(guess.fits)
        return found


def filled_by(mapping: HeadingMap) -> set[str]:
    return {key for meaning in mapping.values() for key in keys_of(meaning)}


def preview_sheet(
    path: Path | str, sheet: Sheet, page: str | None = None, mapping: HeadingMap | None = None
) -> Preview:
    """`mapping` is one remembered from earlier imports. Without `page`, the likeliest sheet is taken."""
    path = Path(path)
    grids, notes = list_grids(path, sheet, page)
    previews = [p for g in grids if page in (None, g.title) and (p := preview_grid(g, sheet, mapping))]
    if not previews:
        raise WorkbookError(
            f"{path.name} has no table with a row of headings" + (f" in {page}" if page else "")
        )

    def merit(preview: Preview) -> tuple[int, int]:
        exact = preview.found.count
        return exact if exact > 2 else 0, len(filled_by(preview.mapping))

    best = max(previews, key=lambda preview: (is_named(preview.page, sheet), *merit(preview)))
    if rivals := [other.page for other in previews if other is not best and merit(other) >= merit(best)]:
        message = f'the sheet "{best.page}" is read, and not: {", ".join(rivals)}'
        notes.append(Note(message, title=path.name, warning=True))
    return replace(best, pages=tuple(grid.title for grid in grids), notes=tuple(notes))


def preview_grid(grid: Grid, sheet: Sheet, mapping: HeadingMap | None = None) -> Preview | None:
    remembered = {fold(heading): key for heading, key in (mapping or {}).items()}
    if not (found := _headings(grid, sheet, remembered)):
        return None
    below = [cells for row, cells in grid.rows.items() if row > found.row and len(cells) > 1]
    filled = {column for cells in below[:PREVIEWED_ROWS] for column in cells}
    found = replace(found, texts={c: found.texts.get(c, "") for c in sorted({*found.texts, *filled})})
    repeats = Counter(found.texts.values())
    headings = {
        c: text if text and repeats[text] == 1 else f"{text} [{letters(c)}]".lstrip()
        for c, text in found.texts.items()
    }
    guesses = guess_columns(grid, sheet, found)
    # Beside a full set of our own headings, the rest are the planner's, as they are in a workbook.
    exact = {c: heading.column.key for c, heading in found.known.items()}
    if set(USUAL[sheet]) - {"start_site"} <= set(exact.values()) and not missing_columns(
        sheet, set(exact.values())
    ):
        guesses = {c: Guess(exact.get(c), exact=c in exact, unit=g.unit) for c, g in guesses.items()}
    chosen = {c: m for c, h in headings.items() if (m := remembered.get(fold(h))) and is_meaning(sheet, m)}
    taken = {key for meaning in chosen.values() for key in keys_of(meaning)}
    guessed = {
        headings[c]: chosen.get(c) or (g.meaning if g.exact or taken.isdisjoint(keys_of(g.meaning)) else None)
        for c, g in guesses.items()
    }
    body = islice((cells for row, cells in grid.rows.items() if row > found.row), PREVIEWED_ROWS)
    rows = tuple(tuple(_shown(grid, cells.get(column)) for column in headings) for cells in body)
    by_heading = {headings[column]: guess for column, guess in guesses.items()}
    return Preview(
        sheet, (grid.title,), grid.title, tuple(guessed), rows, guessed, grid, found, (), by_heading
    )


def list_grids(
    path: Path, sheet: Sheet | Matrix | None = None, page: str | None = None
) -> tuple[list[Grid], list[Note]]:
    """A sheet that is too long is passed over, unless it may be the list."""
    book = open_list(read_file(path), path.name, _heading_test(sheet))
    grids, long = [], {}
    for tab in book.tabs:
        try:
            with damage_reported(path.name):
                grids.append(book.grid(tab))
        except TooLong as error:
            if tab.title == page or (page is None and sheet and is_named(tab.title, sheet)):
                raise
            long[tab.title] = error
    if long and not any(len(cells) > 1 for grid in grids for cells in grid.rows.values()):
        raise next(iter(long.values()))
    sure = sheet and any(is_named(grid.title, sheet) for grid in grids)
    skipped = [
        Note(f"{e.faults[0].message}, and is skipped", title=t, warning=not sure) for t, e in long.items()
    ]
    return grids, book.notes + skipped


def is_named(title: str, sheet: Sheet | Matrix) -> bool:
    return squash(title) in map(squash, (sheet.name, *sheet.aliases))


def _heading_test(sheet: Sheet | Matrix | None) -> Callable[[str], object]:
    columns = sheet.columns if isinstance(sheet, Sheet) else ()
    return lambda text: match_heading(columns, text) or _is_familiar(text)


def _is_familiar(text: str) -> bool:
    said = wording(text)
    return bool(said.ideas) and not said.strange and len(text) > 1 and ";" not in text


def _headings(grid: Grid, sheet: Sheet, remembered: HeadingMap) -> HeadingRow | None:
    """Where few headings are ours, the first of the rows with the most words that we know, or else words."""

    def merit(row: int) -> tuple[int, int, int]:
        texts = [cell.text for cell in spread(grid, row).values() if isinstance(cell.value, str)]
        words = [text for text in texts if not text[0].isdigit()]
        familiar = sum(map(_is_familiar, words)) if len(words) == len(spread(grid, row)) else 0
        return sum(bool(remembered.get(fold(text))) for text in words), familiar * (familiar > 1), len(words)

    found = find_headings(grid, sheet)
    if found and found.count > 2:
        return found
    row = max(islice(grid.rows, SEARCHED_ROWS), key=merit, default=None)
    if found and (row is None or merit(row)[1] <= merit(found.row)[1] + 1):
        return found
    return heading_row(grid, sheet, row) if row and merit(row)[2] > 1 else None


def _shown(grid: Grid, cell: Cell | None) -> str:
    if cell and isinstance(cell.value, float) and cell.shown.date and 0 <= cell.value < 1e6:
        return Cell(from_serial(cell.value, grid.epoch)).text
    if cell and isinstance(cell.value, float) and cell.shown.time:
        return f"{cell.value * 24:.6g} h"
    return cell.text if cell else ""
