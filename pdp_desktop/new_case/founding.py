"""Reading a planner's lists into one set of tables."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from pathlib import Path

from pdp_desktop.new_case.own_lists import OwnList
from pdp_desktop.new_case.sites import with_sites_created
from pdp_desktop.spreadsheet import Fault, Note, WorkbookError, fold
from pdp_desktop.tables import Ambiguity, Conventions, Tables, Unreadable, split_unit
from pdp_desktop.tables.layout import DEMAND, FLEET, LISTS, MATRICES, SETTINGS, SITES, SPANS, Sheet
from pdp_desktop.workbook.reading import (
    Imported,
    YearUnknown,
    filled_by,
    import_matrix,
    import_settings,
    import_sheet,
    import_spans,
    is_named,
    list_grids,
)

SAME_SEASON = timedelta(days=21)  # how far a list's dates may lie outside the other list's


@dataclass(frozen=True)
class Founded:
    tables: Tables  # faulty and blank cells included
    notes: tuple[Note, ...]  # with their places in the lists
    faults: tuple[Fault, ...] = ()  # likewise, of cells that cannot be read


def found_case(
    lists: Collection[OwnList],
    conventions: Conventions,
    density: float | None = None,
    year: int | None = None,
) -> Founded:
    """Raises `Ambiguity`, `YearUnknown` or `DensityUnknown` to ask, and `WorkbookError` to refuse."""
    tables, notes, faults = Tables(), list[Note](), list[Fault]()
    waiting = sorted(lists, key=lambda own: (own.sheet is not SITES, LISTS.index(own.sheet)))
    # A list whose dates are unclear waits for the other, which may settle them.
    for last_try in (False, True):
        errors: list[WorkbookError] = []
        for own in list(waiting):
            try:
                imported = _read(tables, own, conventions, density, year)
            except WorkbookError as error:
                errors.append(error if isinstance(error, Ambiguity) else _in_its_file(error, own))
                continue
            waiting.remove(own)
            tables = _numbered(imported.tables, own)
            notes += [_placed(note, own) for note in imported.notes if _is_news(note)]
            faults += [replace(f, title=_title(f, own)) for f in imported.faults if _is_unreadable(f, tables)]
        if errors and last_try:
            raise _together(errors)
    tables = with_sites_created(tables)
    for path in dict.fromkeys(own.path for own in lists):
        tables = _with_other_sheets(tables, path, conventions, notes)
    return Founded(with_sites_created(tables), tuple(dict.fromkeys(notes)), tuple(faults))


def _read(
    tables: Tables, own: OwnList, conventions: Conventions, density: float | None, year: int | None
) -> Imported:
    known = _dates(tables, FLEET) + _dates(tables, DEMAND)

    def read(conventions: Conventions) -> Imported:
        return import_sheet(
            tables,
            own.preview,
            own.mapping,
            conventions=conventions,
            density=density,
            year=None if known else year,
            founding=True,
        )

    try:
        return read(conventions)
    except Ambiguity as ambiguity:
        (question, *others), fitting = ambiguity.questions, []
        for choice in question.choices if known and question.setting == "date_order" and not others else ():
            with suppress(WorkbookError):
                imported = read(question.answered(conventions, choice))
                dates = _dates(imported.tables, own.sheet, ("available_from", "load_from"))
                if dates and min(known) - SAME_SEASON <= min(dates) <= max(dates) <= max(known) + SAME_SEASON:
                    message = f'"{question.text}" is read {choice.label}, which alone suits the other list'
                    note = Note(message, title=question.place, warning=True)
                    fitting.append(replace(imported, notes=(note, *imported.notes)))
        if len(fitting) != 1:
            raise
        return fitting[0]


def _dates(tables: Tables, sheet: Sheet, keys: tuple[str, ...] = ()) -> list[datetime]:
    keys = keys or ("available_from", "load_from", "load_until")
    return [at for row in tables.rows(sheet) for key in keys if isinstance(at := row.get(key), datetime)]


def _numbered(tables: Tables, own: OwnList) -> Tables:
    """Many a programme has no name for a cargo but its line."""
    if own.sheet is not DEMAND or "name" in filled_by(own.mapping):
        return tables
    rows = enumerate(tables.rows(DEMAND), 1)
    return tables.with_rows(DEMAND, (replace(r, cells={**r.cells, "name": f"C{n:03}"}) for n, r in rows))


def _is_news(note: Note) -> bool:
    """What became of each column has been shown already, and every row is new."""
    return bool(note.cell or note.warning) and not note.message.startswith('the column "')


def _is_unreadable(fault: Fault, tables: Tables) -> bool:
    """Unknown sites and blanks are what the later steps are for."""
    assert isinstance(fault.row, int) and fault.column
    return isinstance(tables.lists[fault.sheet][fault.row].get(fault.column), Unreadable)


def _title(told: Fault, own: OwnList) -> str:
    title = told.title or told.sheet
    if len(own.preview.pages) == 1:
        title = title.removeprefix(own.preview.page).strip()
    return own.path.name if title == own.path.name else f"{own.path.name} {title}".strip()


def _placed(note: Note, own: OwnList) -> Note:
    return replace(note, title=_title(note, own), row=None)


def _in_its_file(error: WorkbookError, own: OwnList) -> WorkbookError:
    return type(error)([replace(fault, title=_title(fault, own)) for fault in error.faults])


def _together(errors: list[WorkbookError]) -> WorkbookError:
    """Faults come before questions, since no answer would mend them."""
    refusals = [error for error in errors if not isinstance(error, Ambiguity | YearUnknown)]
    if len(refusals) > 1:
        return WorkbookError([fault for error in refusals for fault in error.faults])
    return (refusals or [error for error in errors if isinstance(error, Ambiguity)] or errors)[0]


def _with_other_sheets(tables: Tables, path: Path, conventions: Conventions, notes: list[Note]) -> Tables:
    """A workbook that lacks only Sites may have matrices and settings, and no bar in them may be lost."""
    for grid in list_grids(path)[0]:
        stem, unit = split_unit(grid.title)
        title = stem if fold(unit) in ("km", "nm", "mn") else grid.title
        read = [import_settings(tables, grid, conventions)] if is_named(grid.title, SETTINGS) else []
        read += [import_spans(tables, grid, s, conventions) for s in SPANS if is_named(grid.title, s)]
        read += [import_matrix(tables, grid, m, conventions) for m in MATRICES if is_named(title, m)]
        for imported in read:
            tables = imported.tables
            notes += [replace(note, row=None) for note in imported.notes if note.warning]
    return tables
