"""Making a workbook's bytes hold new tables, and proving it by reading them again."""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from pdp_desktop.spreadsheet import Grid, Note, address, fold
from pdp_desktop.spreadsheet.readers import Package, Sheets
from pdp_desktop.spreadsheet.writers import (
    Frame,
    PackageEditor,
    can_insert_columns,
    frames,
    graft,
    insert_columns,
)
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
from pdp_desktop.tables.layout import (
    ALL_LISTS,
    EVERY_SETTING,
    LISTS,
    MATRICES,
    SETTINGS,
    SPANS,
    Matrix,
    Sheet,
)
from pdp_desktop.workbook.reading import read_tables
from pdp_desktop.workbook.reports import case_sheets
from pdp_desktop.workbook.saving.cell_writer import Patch
from pdp_desktop.workbook.saving.changed_cells import (
    Edits,
    in_file_order,
    list_edits,
    matrix_edits,
    settings_edits,
)
from pdp_desktop.workbook.saving.framing import Framing
from pdp_desktop.workbook.versions import free_name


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
    absent: list[Sheet | Matrix] = [*LISTS, *(sheet for sheet in SPANS if new.rows(sheet))]
    absent += [matrix for matrix in MATRICES if new.matrix(matrix)]
    if any(new.settings.get(column.key, column.default) != column.default for column in EVERY_SETTING):
        absent.append(SETTINGS)
    if absent := [sheet for sheet in absent if sheet.name not in old.placements]:
        editor = PackageEditor(content, name)
        book = case_sheets(absent)
        for made in book.worksheets:
            made.title = free_name(made.title, made.title, old.namesakes)
        graft(editor, book)
        content = editor.content()
        added = read_tables(
            Sheets(Package(content, name)), conventions, None, old.namesakes
        ).tables.placements
        old = replace(old, placements={**added, **old.placements})

    editor, sheets = PackageEditor(content, name), Sheets(Package(content, name))
    edits, losses = _edits(editor, sheets, old, new), []
    if crowded := {title: edits[title].framing for title in edits if edits[title].framing.room}:
        unframed = [title for title, framing in crowded.items() if not _make_room(editor, title, framing)]
        losses = [
            f"the new columns of {title} stand outside its Excel table or filter, since what lies beside it "
            "cannot be moved; sorting there would leave them behind"
            for title in unframed
        ]
        content = editor.content()
        old = _moved_aside(old, {title: f for title, f in crowded.items() if title not in unframed})
        editor, sheets = PackageEditor(content, name), Sheets(Package(content, name))
        edits = _edits(editor, sheets, old, new, unframed)
    patch = Patch(editor, sheets, edits)
    patch.apply()
    content = editor.content() if patch.edits else content

    found = read_tables(Sheets(Package(content, name)), conventions, new, old.namesakes)
    if found.faults:
        raise Mismatch(str(found.faults[0]))
    notes = [*patch.notes, *_left_outside(edits)]
    return Rewritten(content, _confirmed(old, new, found.tables), notes, losses + patch.losses)


def _left_outside(edits: Mapping[str, Edits]) -> Iterator[Note]:
    """Where a frame holds only part of the case's columns, an edit may fall outside it."""
    for title, changes in edits.items():
        frame, right = changes.framing.frame, changes.framing.right
        written = [at for at, write in changes.cells.items() if write.value is not None]
        if frame and not frame.walled and (outside := [at for at in written if at[1] > right]):
            message = "it is outside the Excel table or filter, so sorting would leave it behind; widen that"
            yield Note(message, title, address(*min(outside)), warning=True)


def _edits(
    editor: PackageEditor, sheets: Sheets, old: Tables, new: Tables, walled: Collection[str] = ()
) -> dict[str, Edits]:
    """By sheet title. The frames of the `walled` sheets cannot gain columns."""
    tabs = {tab.title: tab for tab in sheets.tabs}

    def page(layout: Sheet | Matrix) -> tuple[Grid, list[Frame]]:
        tab = tabs[old.placements[layout.name].title]
        return sheets.grid(tab), [replace(f, walled=tab.title in walled) for f in frames(editor, tab)]

    edits = [list_edits(old, new, s, *page(s)) for s in ALL_LISTS if s.name in old.placements]
    edits += [matrix_edits(old, new, m, *page(m)) for m in MATRICES if m.name in old.placements]
    edits += [settings_edits(old, new, *page(SETTINGS))] if SETTINGS.name in old.placements else []
    return {changes.placement.title: changes for changes in edits}


def _make_room(editor: PackageEditor, title: str, framing: Framing) -> bool:
    assert framing.frame is not None
    tab = next(tab for tab in editor.tabs if tab.title == title)
    top, left, bottom, _ = framing.frame.whole
    after = framing.right - framing.room
    if possible := can_insert_columns(editor, tab, (top, left, bottom, after)):
        insert_columns(editor, tab, after, framing.room)
    return possible


def _moved_aside(tables: Tables, widened: Mapping[str, Framing]) -> Tables:
    """The planner's own columns, where they are after room was made."""
    placements = dict(tables.placements)
    for name, placement in tables.placements.items():
        if framing := widened.get(placement.title):
            after = framing.right - framing.room
            own = {heading: at + framing.room * (at > after) for heading, at in placement.own.items()}
            placements[name] = replace(placement, own=own)
    return replace(tables, placements=placements)


def _confirmed(old: Tables, new: Tables, read: Tables) -> Tables:
    placements = dict(read.placements)
    for sheet in (sheet for sheet in ALL_LISTS if sheet.name in old.placements):
        rows, again = in_file_order(old, new, sheet), read.rows(sheet)
        if len(rows) != len(again):
            raise Mismatch(f"{sheet.name} would have {len(again)} rows, not {len(rows)}")
        for row, other in zip(rows, again, strict=True):
            for key in dict.fromkeys((*row.cells, *other.cells)):
                _expect(f"{sheet.name}, {row.name}", row.get(key), other.get(key))
        if (placement := placements.get(sheet.name)) is None:
            raise Mismatch(f"{sheet.name} would not be read")
        added = set(new.own_headings(sheet)) - old.placements[sheet.name].own.keys()
        if lost := set(map(fold, added)) - set(map(fold, placement.own)):
            raise Mismatch(f'{sheet.name} would lose the column "{min(lost)}"')
        places = {row.id: placement.rows[other.id] for row, other in zip(rows, again, strict=True)}
        placements[sheet.name] = replace(placement, rows=places)
    for matrix in MATRICES:
        if new.matrix(matrix) != read.matrix(matrix):
            wanted, got = (
                {(fold(a), fold(b)): v for (a, b), v in t.matrix(matrix).items()} for t in (new, read)
            )
            for pair in wanted | got:
                _expect(f"{matrix.name}, {pair[0]}, {pair[1]}", wanted.get(pair), got.get(pair))
    for column in EVERY_SETTING:
        _expect(column.name, *(tables.settings.get(column.key, column.default) for tables in (new, read)))
    return replace(new, placements=placements, missing=frozenset(), namesakes=old.namesakes)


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
