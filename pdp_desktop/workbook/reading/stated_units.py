"""Units that a list states outside its headings: under them, over them, or in a title or note."""

import re
from dataclasses import replace

from pdp_desktop.spreadsheet import At, Grid, fold, squash
from pdp_desktop.tables import TIME_KINDS, Heading, typed_numbers, units
from pdp_desktop.tables.layout import Column, Unit
from pdp_desktop.workbook.reading.heading_rows import HeadingRow, covering
from pdp_desktop.workbook.reading.survey import Page, Survey

_SUBJECTS = {
    Unit.VOLUME: "volum|quantit|quantidade|capaci",
    Unit.FUEL: "fuel|consum",
    Unit.SPEED: "speed|velocidade",
    Unit.HOURS: "duration|duraca?o|handling",
    Unit.MONEY: "cost|custo",
}
_PHRASE = re.compile(r"(?:[(\[:]|\b(?:in|em) )(?= ?((?:[^()\[\];,.]|[,.](?=\d))+))")


def with_stated_units(survey: Survey, page: Page, found: HeadingRow) -> tuple[HeadingRow, int, set[At]]:
    """Also returns the first row after the headings and their units, and the cells that gave a unit."""
    grid, known, used = page.grid, dict(found.known), set()
    below = _unit_row(grid, found)

    def take(column: int, at: At, unit: str) -> None:
        heading = known[column]
        used.add(at)
        if (joined := units.joined(heading.column, unit, heading.unit)) is None:
            other = f'"{heading.unit}" at {grid.title} {page.cell(found.row, column)}'
            survey.fault(page, at, f'{heading.column.name} is in "{unit}" here and in {other}; keep one')
        else:
            known[column] = Heading(heading.column, joined)

    for column, unit in (below or {}).items():
        take(column, (found.row + 1, column), unit)
    remarks = _remarks(grid, found)
    for column, heading in found.known.items():
        if (ours := heading.column).unit is Unit.NONE and ours.kind not in TIME_KINDS:
            continue
        over = (
            at for row in (found.row - 1, found.row - 2) if grid.get(*(at := covering(grid, row, column)))
        )
        above = next(over, None)
        text = grid.rows[above[0]][above[1]].text if above else ""
        lettered = len(text) == 1 and text.isupper()  # as in a row that letters the columns
        if above and above != covering(grid, found.row, column) and not lettered:
            # A cell over several columns, such as Hours, need not be meant for each.
            shared = above in (covering(grid, above[0], column + step) for step in (-1, 1))
            unit = re.sub(r"^(in|em) ", "", text.strip("()[] "), flags=re.IGNORECASE)
            if units.suits(ours, unit) or (units.is_unit(unit) and ours.unit is not Unit.NONE and not shared):
                take(column, above, unit)
                continue
        for at, text in remarks.items() if ours.unit in _SUBJECTS and not known[column].unit else ():
            others = [other.column for other in found.known.values() if other.column is not ours]
            unit = _unit_said(ours, others, text, is_title=at[0] < found.row)
            if unit and _tells_of_converting(text, unit):
                message = f"{ours.name} is not read in {unit}; if it should be, say so in its heading"
                survey.note(page, at, message, warning=True)
            elif unit:
                take(column, at, unit)
                if units.factor(ours, unit) != 1:
                    survey.note(page, at, f"{ours.name} is read in {unit}, as this cell says", warning=True)
    return replace(found, known=known), found.row + (1 if below is None else 2), used


def _unit_row(grid: Grid, found: HeadingRow) -> dict[int, str] | None:
    """The units in the row under the headings, if that is what it holds."""
    cells = grid.rows.get(found.row + 1, {})
    below = {c: (h.column, cells[c].text.strip("()[]")) for c, h in found.known.items() if c in cells}
    measured = {c: pair for c, pair in below.items() if pair[0].unit is not Unit.NONE}
    if any(typed_numbers.readings(*pair) for pair in measured.values()):
        return None
    dated = any(ours.kind in TIME_KINDS and fold(text) in ("date", "data") for ours, text in below.values())
    if not dated and not any(units.factor(*pair) or units.is_unit(pair[1]) for pair in measured.values()):
        return None
    return {column: text for column, (_, text) in measured.items() if squash(text) or text == "%"}


def _remarks(grid: Grid, found: HeadingRow) -> dict[At, str]:
    """Rows of words alone. With a figure beside it, a unit is that figure's."""
    return {
        (row, column): fold(cell.text)
        for row, cells in grid.rows.items()
        if row < found.row or (row > found.row and len(cells) == 1)
        if not any(re.fullmatch(r"[-\d., ]+", cell.text) and not cell.shown.date for cell in cells.values())
        for column, cell in cells.items()
    }


def _tells_of_converting(text: str, unit: str) -> bool:
    """As in "Volumes in bbl were turned into m3"."""
    return bool(re.search(r"conver[st]|\bm3\b", text.replace(unit, " ", 1)))


def _unit_said(column: Column, others: list[Column], text: str, is_title: bool) -> str:
    """As in "Volumes in thousand m3", or in a title such as "Liftings (bbl)"."""

    def names(columns: list[Column], words: str) -> bool:
        return any(fold(name) in words for c in columns for name in (c.name, *c.aliases))

    siblings = [other for other in others if other.unit is column.unit]
    for phrase in _PHRASE.finditer(text[:300]):
        before = re.split(r"[;,.)]| and | e ", text[: phrase.start()])[-1]
        general = re.search(rf"\b({_SUBJECTS[column.unit]})", before) and not names(siblings, before)
        named = (general or names([column], before)) and not re.search(r"\d|total", before)
        words = phrase[1].split()
        for unit in (" ".join(words[:count]) for count in range(min(len(words), 4), 0, -1)):
            titled = is_title and column.unit is Unit.VOLUME and len(unit) > 1 and units.factor(column, unit)
            if (named or titled) and units.suits(column, unit):
                return unit
            if named and column.unit is Unit.VOLUME and units.is_unit(unit):
                return unit  # to be refused
    return ""
