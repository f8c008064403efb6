"""Locating the settings, listed down or across, with or without their headings."""

from dataclasses import dataclass

from pdp_desktop.spreadsheet import Names, squash
from pdp_desktop.tables import Heading, Placement, match_heading, split_unit, units
from pdp_desktop.tables.layout import EVERY_SETTING, SETTING_NAME, SETTING_VALUE, SETTINGS, VERSION
from pdp_desktop.workbook.reading.survey import Entry, Page, Survey

_COLUMNS = (*EVERY_SETTING, VERSION)


@dataclass(frozen=True)
class LocatedSettings:
    placement: Placement
    entries: dict[str, Entry]


def locate_settings(survey: Survey, page: Page) -> LocatedSettings:
    found = _matches(page, _COLUMNS)
    # A planner may well head a column Currency, which must not turn the sheet.
    telling = [at for at, heading in found.items() if not heading.column.inert] or list(found)
    if len({row for row, _ in telling}) < len({column for _, column in telling}):
        page = page.turned()
        found = _matches(page, _COLUMNS)
    grid = page.grid
    matches = {at: (heading.column, grid.rows[at[0]][at[1]].text) for at, heading in found.items()}
    titles = {row for row, _ in _matches(page, (SETTING_NAME, SETTING_VALUE))}
    matches = {at: match for at, match in matches.items() if not (match[0].inert and at[0] in titles)}
    theirs = survey.leave_alone(page, SETTINGS, matches)
    found = {at: heading for at, heading in found.items() if at in matches and at not in theirs}
    heads = {h.column.key: at for at, h in reversed(_matches(page, (SETTING_NAME, SETTING_VALUE)).items())}
    lefts = [column for _, column in found]
    top, left = heads.get("name", (0, max(lefts, key=lefts.count, default=1)))
    filled = [c for row, _ in found for c in grid.rows[row] if c > left]
    right = heads["value"][1] if "value" in heads else min(filled, default=left + 1)
    unit_column = next(
        (
            c
            for c, cell in grid.rows.get(top, {}).items()
            if squash(cell.text) in ("unit", "units", "unidade")
        ),
        0,
    )
    known = Names(name for column in _COLUMNS if column.since == 1 for name in column.spellings)
    rows: dict[str, int] = {}
    entries, factors = {}, {}
    for row, cells in grid.rows.items():
        heading = found.get((row, left))
        if row == top or (row, left) in theirs:
            continue
        if heading is None:
            text = cells.get(left, cells[min(cells)]).text
            if right in cells and (meant := known.nearest(split_unit(text)[0], 0.8)):
                survey.fault(page, (row, left), f'the setting "{text}" is not known; did you mean "{meant}"?')
            else:
                message = f'"{text[:40]}" is not a setting, and is skipped'
                survey.note(page, (row, left), message, warning=right in cells)
            continue
        column = heading.column
        if (first := rows.setdefault(column.key, row)) != row:
            survey.fault(page, (row, left), f"{column.name} repeats {grid.title} {page.cell(first, left)}")
            continue
        beside = cells.get(unit_column or right + 1)
        stated = beside.text.strip("-()[] ") if beside else ""
        if not unit_column and not units.is_unit(stated):
            stated = ""
        if (unit := units.joined(column, stated, heading.unit)) is None:
            message = (
                f'{column.name} is in "{heading.unit}" here and in "{stated}" beside its value; keep one'
            )
            survey.fault(page, (row, left), message)
            continue
        for other in sorted(cells.keys() - {left, right, (unit_column or right + 1) if stated else 0}):
            if other not in grid.rows.get(top, {}):
                survey.note(page, (row, other), "a cell beside the settings is skipped")
        factors[column.key] = survey.factor(page, (row, left), column, unit)
        if right in cells:
            entries[column.key] = survey.entry(page, (row, right), column, cells[right], factors[column.key])
        elif column.default is not None:
            survey.note(
                page, (row, right), f"{column.name} is blank, so it is {column.default:g}", warning=True
            )
    for at, heading in found.items():
        if heading.column.key not in rows:
            message = f"{heading.column.name} is outside the column that lists the settings"
            if heading.column.since == 1:
                survey.fault(page, at, message)
            else:
                survey.note(page, at, f"{message}, and is skipped", warning=True)
    first_row = max(grid.rows, default=0) + 1
    columns = {"name": left, "value": right}
    return LocatedSettings(
        Placement(grid.title, top, rows, columns, factors, left, first_row, page.transposed), entries
    )


def _matches(page: Page, columns: tuple) -> dict[tuple[int, int], Heading]:
    return {
        (row, column): heading
        for row, cells in page.grid.rows.items()
        for column, cell in cells.items()
        if isinstance(cell.value, str) and (heading := match_heading(columns, cell.text))
    }
