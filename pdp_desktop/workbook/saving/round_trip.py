"""Making a workbook's bytes hold new tables, and proving it by reading them again."""

import math
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from pdp_desktop.spreadsheet import Note, fold
from pdp_desktop.spreadsheet.readers import Package, Sheets
from pdp_desktop.spreadsheet.writers import PackageEditor, graft
from pdp_desktop.tables import (
    DASHES,
    UNFILLED,
    Conventions,
    DateOrder,
    DecimalMark,
    Tables,
    Unreadable,
    Value,
)
from pdp_desktop.tables.layout import LISTS, MATRICES, SETTINGS, Matrix, Sheet
from pdp_desktop.workbook.reading import read_tables
from pdp_desktop.workbook.reports import case_sheets
from pdp_desktop.workbook.saving.cell_writer import Patch
from pdp_desktop.workbook.saving.changed_cells import in_file_order, list_edits, matrix_edits, settings_edits


class Mismatch(ValueError):
    """The patched file would not read back as the tables."""


@dataclass(frozen=True)
class Rewritten:
    content: bytes
    tables: Tables  # with their places in that content
    notes: list[Note]
    losses: list[str]


def rewrite(content: bytes, name: str, old: Tables, new: Tables, conventions: Conventions) -> Rewritten:
    """`old` is what `content` holds."""
    if new is old and not old.missing:
        return Rewritten(content, old, [], [])
    conventions = Conventions(
        conventions.date_order or DateOrder.DMY, conventions.decimal or DecimalMark.POINT
    )
    absent: list[Sheet | Matrix] = [*LISTS, *(matrix for matrix in MATRICES if new.matrix(matrix))]
    if any(new.settings.get(column.key, column.default) != column.default for column in SETTINGS.columns):
        absent.append(SETTINGS)
    if absent := [sheet for sheet in absent if sheet.name not in old.placements]:
        editor = PackageEditor(content, name)
        graft(editor, case_sheets(absent))
        content = editor.content()
        added = read_tables(Sheets(Package(content, name)), conventions).tables.placements
        old = replace(old, placements={**added, **old.placements})

    editor, sheets = PackageEditor(content, name), Sheets(Package(content, name))
    tabs = {tab.title: tab for tab in sheets.tabs}
    grids = {sheet: sheets.grid(tabs[placement.title]) for sheet, placement in old.placements.items()}
    edits = [list_edits(old, new, sheet, grids[sheet.name]) for sheet in LISTS]
    edits += [
        matrix_edits(old, new, matrix, grids[matrix.name]) for matrix in MATRICES if matrix.name in grids
    ]
    edits += [settings_edits(old, new, grids[SETTINGS.name])] if SETTINGS.name in grids else []
    patch = Patch(editor, sheets, {changes.placement.title: changes for changes in edits})
    patch.apply()
    content = editor.content() if patch.edits else content

    found = read_tables(Sheets(Package(content, name)), conventions, new)
    if found.faults:
        raise Mismatch(str(found.faults[0]))
    return Rewritten(content, _confirmed(old, new, found.tables), patch.notes, patch.losses)


def _confirmed(old: Tables, new: Tables, read: Tables) -> Tables:
    placements = dict(read.placements)
    for sheet in LISTS:
        rows, again = in_file_order(old, new, sheet), read.rows(sheet)
        if len(rows) != len(again):
            raise Mismatch(f"{sheet.name} would have {len(again)} rows, not {len(rows)}")
        for row, other in zip(rows, again, strict=True):
            for key in {*row.cells, *other.cells}:
                _expect(f"{sheet.name}, {row.name}", row.get(key), other.get(key))
        placement = placements[sheet.name]
        places = {row.id: placement.rows[other.id] for row, other in zip(rows, again, strict=True)}
        placements[sheet.name] = replace(placement, rows=places)
    for matrix in MATRICES:
        if new.matrix(matrix) != read.matrix(matrix):
            wanted, got = (
                {(fold(a), fold(b)): v for (a, b), v in t.matrix(matrix).items()} for t in (new, read)
            )
            for pair in {*wanted, *got}:
                _expect(f"{matrix.name}, {pair[0]}, {pair[1]}", wanted.get(pair), got.get(pair))
    for column in SETTINGS.columns:
        _expect(column.name, *(tables.settings.get(column.key, column.default) for tables in (new, read)))
    return replace(new, placements=placements, missing=frozenset())


def _expect(place: str, wanted: Value, got: Value) -> None:
    if wanted == got or isinstance(wanted, Unreadable) or (got is None and wanted in (*DASHES, UNFILLED)):
        return
    if isinstance(wanted, float) and isinstance(got, float):
        same = math.isclose(wanted, got, rel_tol=1e-12, abs_tol=1e-6)
    elif isinstance(wanted, datetime) and isinstance(got, datetime):
        same = abs(wanted - got) < timedelta(milliseconds=1)
    elif isinstance(wanted, tuple) and isinstance(got, tuple):
        same = sorted(fold(str(item)) for item in wanted) == sorted(fold(str(item)) for item in got)
    else:
        same = isinstance(wanted, str) and isinstance(got, str) and fold(wanted) == fold(got)
    if not same:
        raise Mismatch(f"{place} would read as {got}, not {wanted}")
