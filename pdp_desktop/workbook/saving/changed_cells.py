"""Which cells of which sheets must change for the file to hold the new tables."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from pdp_desktop.spreadsheet import At, Grid, Names, fold
from pdp_desktop.spreadsheet.writers import Frame, within
from pdp_desktop.tables import UNFILLED, OwnCell, Placement, Row, Tables, Unreadable, Value
from pdp_desktop.tables.layout import (
    DISTANCES,
    EVERY_SETTING,
    SETTING_NAME,
    SETTING_VALUE,
    SETTINGS,
    SITES,
    Column,
    Matrix,
    Sheet,
)
from pdp_desktop.workbook.saving.framing import Framing, framing
from pdp_desktop.workbook.saving.own_columns import OwnColumns
from pdp_desktop.workbook.versions import free_name, namesake

_LABEL = SETTING_NAME


class Write(NamedTuple):
    column: Column
    value: Value
    factor: float = 1.0
    like: At | None = None  # a cell to take the style from
    part: str = ""  # "date" or "time", where a moment is kept in two cells
    own: OwnCell | None = None  # in a column of the planner's own


@dataclass
class Edits:
    """Positions are those of the file as it stands; `appended` rows go after `last_row`."""

    placement: Placement
    last_row: int
    framing: Framing
    columns: Collection[int] = ()  # those that we read
    reused: list[int] = field(default_factory=list)  # blank rows that become records
    cells: dict[At, Write] = field(default_factory=dict)
    removed: list[int] = field(default_factory=list)
    appended: list[dict[int, Write]] = field(default_factory=list)
    widths: dict[int, float] = field(default_factory=dict)
    unmerged: set[tuple[int, int, int, int]] = field(default_factory=set)

    def __bool__(self) -> bool:
        return bool(self.cells or self.removed or self.appended)


def paired(old: Tables, new: Tables, sheet: Sheet) -> dict[str, Row]:
    """The new row for each old row's id: the same row, or else its like. In the file's order."""

    def likeness(row: Row) -> str:
        return fold(row.name) if sheet.named else repr([row.get(column.key) for column in sheet.columns])

    by_id = {row.id: row for row in new.rows(sheet)}
    old_ids = {row.id for row in old.rows(sheet)}
    by_name = {likeness(row): row for row in reversed(new.rows(sheet)) if row.id not in old_ids}
    places = old.placements[sheet.name].rows
    pairs = {}
    for row in sorted(old.rows(sheet), key=lambda row: places[row.id]):
        if match := by_id.get(row.id) or by_name.pop(likeness(row), None):
            pairs[row.id] = match
    return pairs


def in_file_order(old: Tables, new: Tables, sheet: Sheet) -> list[Row]:
    kept = list(paired(old, new, sheet).values())
    ids = {row.id for row in kept}
    return kept + [row for row in new.rows(sheet) if row.id not in ids]


def list_edits(old: Tables, new: Tables, sheet: Sheet, grid: Grid, frames: Sequence[Frame]) -> Edits:
    placement = old.placements[sheet.name]
    top, columns = placement.heading_row, dict(placement.columns)
    framed = framing(frames, top, placement.first_row, columns.values())
    framed.take_in_strays(grid, top, [at for key, at in columns.items() if sheet.column(key).optional])
    edits = Edits(placement, max(placement.rows.values(), default=placement.first_row - 1), framed)
    sides = [*placement.clocks.values(), *(at for at, _ in placement.units.values())]
    used = {key for row in new.rows(sheet) for key in row.cells}
    extra = [column for column in sheet.columns if column.key in used and column.key not in columns]
    headings = [_heading(old, sheet, column) for column in extra]
    own, last = OwnColumns(old, new, sheet, grid), max(*columns.values(), *sides, 0)
    trial = deepcopy(framed).new_columns(grid, top, edits.last_row, last, [*headings, *own.added])
    headings += own.headings(
        apart=trial.start - 1 not in (*columns.values(), *sides, *placement.own.values())
    )
    free = framed.new_columns(grid, top, edits.last_row, last, headings)
    for heading, at in zip(headings, free, strict=True):
        edits.cells[top, at] = Write(_LABEL, heading, like=(top, max(placement.columns.values())))
        edits.widths[at] = max(18, len(heading) + 3)
    columns |= {column.key: at for column, at in zip(extra, free, strict=False)}
    own.place(free[len(extra) :])

    def writes(row: Row) -> dict[int, Write]:
        cells = dict(row.cells)
        blank = [c.key for c in sheet.columns[1:] if c.needs_value and c.key in columns.keys() - cells.keys()]
        # A row with next to nothing in it would be taken for a note when it is read again.
        if blank and sum(not isinstance(value, Unreadable) for value in cells.values()) < 6:
            cells[blank[-1]] = UNFILLED
        made = {
            at: Write(sheet.column(key), cells.get(key), placement.factors.get(key, 1.0))
            for key, at in columns.items()
        }
        return made | _side_writes(placement, made)

    pairs = paired(old, new, sheet)
    current: dict[At, Write] = {}
    for row in old.rows(sheet):
        at = placement.rows[row.id]
        if row.id not in pairs:
            _remove_row(edits, grid, at, (*columns.values(), *sides, *own.marked))
        elif pairs[row.id] != row or grid.merges or own.added:
            before, after = writes(row), writes(pairs[row.id])
            changed = _with_units(placement, {across for across in after if after[across] != before[across]})
            changed |= own.changed(row, pairs[row.id], at)
            for across, write in (after | _own_writes(own.writable(pairs[row.id], at))).items():
                current[at, across] = write
                if across in changed:
                    edits.cells[at, across] = write
    _unmerge(edits, grid, current)
    edits.appended = [
        writes(row) | _own_writes(own.of_new_row(row)) for row in in_file_order(old, new, sheet)[len(pairs) :]
    ]
    edits.columns = [*columns.values(), *sides]
    _use_spare_rows(edits, grid, edits.columns)
    return edits


def _own_writes(cells: Mapping[int, OwnCell]) -> dict[int, Write]:
    return {
        at: Write(_LABEL, None if cell.value == "" else cell.value, own=cell) for at, cell in cells.items()
    }


def _heading(old: Tables, sheet: Sheet, column: Column) -> str:
    return free_name(column.heading, namesake(sheet, column), old.namesakes)


def _side_writes(placement: Placement, row: Mapping[int, Write]) -> dict[int, Write]:
    """A row's times and units, where those have columns of their own."""
    made = {at: Write(_LABEL, None) for at, _ in placement.units.values()}
    for key, (at, unit) in placement.units.items():
        if row[placement.columns[key]].value is not None:
            made[at] = Write(_LABEL, unit)
    for key, at in placement.clocks.items():
        moment, made[at] = row[placement.columns[key]], Write(_LABEL, None)
        if isinstance(moment.value, datetime):
            made |= {placement.columns[key]: moment._replace(part="date"), at: moment._replace(part="time")}
    return made


def _with_units(placement: Placement, changed: set[int]) -> set[int]:
    """An edited figure is written in the list's usual unit, and so is each that shares its unit's cell."""
    pairs = [(placement.columns[key], at) for key, (at, _) in placement.units.items()]
    units = {at for figure, at in pairs if figure in changed}
    return changed | units | {figure for figure, at in pairs if at in units}


def matrix_edits(old: Tables, new: Tables, matrix: Matrix, grid: Grid, frames: Sequence[Frame]) -> Edits:
    placement = old.placements[matrix.name]
    turned = placement.transposed
    top, left = (placement.heading_row, placement.label_column)[:: -1 if turned else 1]
    # From here on, rows and columns are the sheet's own.
    rows, columns = (_Axis(old, new, matrix, across) for across in (turned, not turned))
    framed = framing(frames, top, top + 1, (left, *columns.old.values()))
    edits = Edits(placement, max(rows.old.values(), default=top), framed)
    right = max(columns.old.values(), default=left)
    if not rows.old and not columns.old and (rows.added or columns.added) and not grid.get(top, left):
        edits.cells[top, left] = Write(_LABEL, "From" if matrix is DISTANCES else "Ship")

    places = dict(columns.kept)
    free = framed.new_columns(grid, top, edits.last_row, right, columns.added)
    for name, at in zip(columns.added, free, strict=True):
        edits.cells[top, at] = Write(_LABEL, name, like=(top, right))
        places[name] = at
    for name, at in columns.kept.items():
        if name != columns.was[name]:
            edits.cells[top, at] = Write(_LABEL, name)
    for name, at in rows.kept.items():
        if name != rows.was[name]:
            edits.cells[at, left] = Write(_LABEL, name)
    for at in columns.removed:
        edits.cells |= {
            (row, at): Write(_LABEL, None) for row in (top, *rows.old.values()) if grid.get(row, at)
        }
    for at in rows.removed:
        _remove_row(edits, grid, at, (left, *columns.old.values()))

    before, after = (
        {(pair[::-1] if turned else pair): value for pair, value in tables.matrix(matrix).items()}
        for tables in (old, new)
    )
    factor = placement.factors.get("", 1.0)
    current: dict[At, Write] = {}
    for name, row in rows.kept.items():
        for other, column in places.items():
            value = after.get((name, other))
            changed = value != before.get((rows.was[name], columns.was.get(other, "")))
            if changed or grid.merges:
                current[row, column] = Write(matrix.cell, value, factor)
            if changed:
                edits.cells[row, column] = current[row, column]
    _unmerge(edits, grid, current)
    for name in rows.added:
        line = {
            places[other]: Write(matrix.cell, after[name, other], factor)
            for other in places
            if (name, other) in after
        }
        edits.appended.append({left: Write(_LABEL, name), **line})
    edits.columns = [left, *places.values()]
    _use_spare_rows(edits, grid, edits.columns)
    return edits


class _Axis:
    """The lines of a matrix in one direction: which stay, under what name, which go and which are new."""

    def __init__(self, old: Tables, new: Tables, matrix: Matrix, across: bool) -> None:
        sheet, placement = SITES if across else matrix.down, old.placements[matrix.name]
        self.old = placement.columns if across else placement.rows
        pairs = paired(old, new, sheet)
        filled = dict.fromkeys(pair[across] for pair in new.matrix(matrix))
        unknown_names = [s.name for s in new.unknown_names if s.matrix == matrix.name and s.across == across]
        alive = {*(row.referred_to_as for row in new.rows(sheet)), *unknown_names, *filled}
        renamed = {
            fold(row.referred_to_as): pairs[row.id].referred_to_as
            for row in reversed(old.rows(sheet))
            if row.id in pairs
        }
        self.kept: dict[str, int] = {}
        self.was: dict[str, str] = {}
        self.removed: list[int] = []
        for label, at in self.old.items():
            name = renamed.get(fold(label)) or label
            if name in alive and name not in self.kept:
                self.kept[name], self.was[name] = at, label
            else:
                self.removed.append(at)
        # A ship that the planner left off the matrix stays off it until it has a value there.
        listed = {row.referred_to_as for row in pairs.values()} if self.old else set()
        wanted = [name for name in new.axes(matrix)[across] if name not in listed or name in filled]
        spelt = Names((*self.kept, *filled, *wanted, *unknown_names))
        lines = dict.fromkeys(spelt.find(name) or name for name in (*wanted, *unknown_names, *filled))
        self.added = [name for name in lines if name not in self.kept]


def settings_edits(old: Tables, new: Tables, grid: Grid, frames: Sequence[Frame]) -> Edits:
    placement = old.placements[SETTINGS.name]
    edits = Edits(placement, 0, Framing())
    way = -1 if placement.transposed else 1
    name_at, value_at = placement.columns["name"], placement.columns["value"]
    line, model = placement.first_row, max(placement.rows.values(), default=0)

    def put(at: int, across: int, write: Write) -> None:
        row, column = (at, across)[::way]
        edits.cells[row, column] = write

    if not grid.rows:
        put(line, name_at, Write(_LABEL, SETTING_NAME.name))
        put(line, value_at, Write(_LABEL, SETTING_VALUE.name))
        line += 1
    for column in EVERY_SETTING:
        value = new.settings.get(column.key, column.default)
        if value == old.settings.get(column.key, column.default):
            continue
        if column.key in placement.rows:
            put(placement.rows[column.key], value_at, Write(column, value, placement.factors[column.key]))
        else:
            row, across = (model, name_at)[::way]
            put(
                line,
                name_at,
                Write(_LABEL, _heading(old, SETTINGS, column), like=(row, across) if model else None),
            )
            put(line, value_at, Write(column, value))
            line += 1
    if line > placement.first_row and model and not placement.transposed:
        # Settings need no headings, so their frame is known by its last row.
        holds = (f for f in frames if within(f.area, (model, name_at)) and within(f.area, (model, value_at)))
        frame = next((f for f in holds if not f.totals), None)
        edits.framing, edits.last_row = Framing(frame, [f for f in frames if f is not frame]), line - 1
    return edits


def _remove_row(edits: Edits, grid: Grid, row: int, ours: Iterable[int]) -> None:
    """Empty the table's columns, the planner's own next to them included; another table beside it stays."""
    placement = edits.placement
    headed = grid.rows.get(placement.label_column if placement.transposed else placement.heading_row, {})
    columns = set(ours)
    if (frame := edits.framing.frame) and frame.part:
        columns.update(range(frame.area[1], frame.area[3] + 1))
    for step in (1, -1):
        for column in sorted(headed, reverse=step < 0):
            if column - step in columns and not edits.framing.beside(row, column):
                columns.add(column)
    filled = {*grid.rows.get(row, {}), *(column for column in columns if (row, column) in grid.formulas)}
    edits.cells |= {(row, column): Write(_LABEL, None) for column in columns & filled}
    edits.removed.append(row)


def _use_spare_rows(edits: Edits, grid: Grid, ours: Collection[int]) -> None:
    """An Excel table's blank rows are filled before it grows."""
    model = edits.last_row if edits.placement.rows else 0
    for row in edits.framing.spare_rows(grid, edits.last_row)[: len(edits.appended)]:
        writes = edits.appended.pop(0)
        edits.cells |= {(row, at): Write(_LABEL, None) for at in ours if (row, at) in grid.formulas}
        edits.cells |= {
            (row, at): w._replace(like=(model, at) if model else None) for at, w in writes.items()
        }
        edits.reused.append(row)
        edits.last_row = row


def _unmerge(edits: Edits, grid: Grid, current: Mapping[At, Write]) -> None:
    """A merged value that changes for one of its rows is written out for each."""
    for area in grid.merges:
        top, left, bottom, right = area
        inside = [at for at in current if top <= at[0] <= bottom and left <= at[1] <= right]
        if inside and (
            any(at in edits.cells for at in inside) or any(top <= r <= bottom for r in edits.removed)
        ):
            edits.unmerged.add(area)
            edits.cells |= {at: current[at] for at in inside}
