"""The case as plain cells, faulty ones included.

`Tables` never changes: each edit returns new tables that share the rest with the old, so undo is keeping
the old ones. `==` compares the cells alone.
"""

import uuid
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from datetime import datetime

from pdp_desktop.spreadsheet import Names, fold
from pdp_desktop.tables.layout import (
    ALL_LISTS,
    CLOSURES,
    DEMAND,
    DOWNTIME,
    FLEET,
    MATRICES,
    SITE_KINDS,
    SITES,
    Column,
    Kind,
    Matrix,
    Sheet,
)
from pdp_desktop.tables.own_cells import OwnCell
from pdp_desktop.tables.placement import Placement
from solver.case import ADVISORY, Settings
from solver.plan import Stop
from solver.record import Entry


@dataclass(frozen=True)
class Unreadable:
    """A cell as it was typed, and why that is no value for its column."""

    text: str
    problem: str


Value = str | float | bool | datetime | tuple[str, ...] | tuple[Stop, ...] | Unreadable | None
Pair = tuple[str, str]
NO = "no"  # in DP and Distances; not False, which equals the limit 0
_ADVISORY = {part.name for part in fields(Settings) if part.metadata == ADVISORY}


@dataclass(frozen=True)
class Row:
    cells: Mapping[str, Value]  # by column key; blanks are absent
    # Survives edits and renaming, so that a save finds the row in the file.
    id: str = field(default_factory=lambda: uuid.uuid4().hex, compare=False)

    # While its name is blank or another row's, other cells still know the row by this one.
    former_name: str = field(default="", compare=False)
    own: Mapping[str, OwnCell] = field(default_factory=dict)  # the planner's own columns, by heading

    @property
    def referred_to_as(self) -> str:
        return self.former_name or self.name

    @property
    def name(self) -> str:
        name = self.cells.get("name")
        return name if isinstance(name, str) else ""

    def get(self, key: str) -> Value:
        return self.cells.get(key)


@dataclass(frozen=True)
class UnknownName:
    """A matrix heading that names no ship or site. Its cells are kept under that name."""

    matrix: str
    name: str
    across: bool  # in the sites' direction
    cell: str = field(default="", compare=False)


@dataclass(frozen=True)
class Tables:
    lists: Mapping[str, tuple[Row, ...]] = field(default_factory=lambda: {s.name: () for s in ALL_LISTS})
    matrices: Mapping[str, Mapping[Pair, Value]] = field(
        default_factory=lambda: {m.name: {} for m in MATRICES}
    )
    settings: Mapping[str, Value] = field(default_factory=dict)  # by key; absent means the default
    unknown_names: tuple[UnknownName, ...] = ()
    placements: Mapping[str, Placement] = field(default_factory=dict, compare=False)  # by sheet name
    missing: frozenset[str] = field(default=frozenset(), compare=False)  # lists that the file lacks
    # The planner's own sheets, columns and settings in the file that only share a name with ours.
    namesakes: frozenset[str] = field(default=frozenset(), compare=False)
    record: tuple[Entry, ...] = ()  # what rolling has delivered and spent, and the delays accepted

    def rows(self, sheet: Sheet) -> tuple[Row, ...]:
        return self.lists[sheet.name]

    def names(self, sheet: Sheet) -> list[str]:
        return list(dict.fromkeys(row.name for row in self.rows(sheet) if row.name))

    def own_headings(self, sheet: Sheet) -> list[str]:
        return list(dict.fromkeys(heading for row in self.rows(sheet) for heading in row.own))

    def plans_as(self, other: "Tables") -> bool:
        """Whether they differ at most in the planner's own columns, and settings such as the currency."""

        def planned(tables: Tables) -> tuple[object, ...]:
            lists = {name: [row.cells for row in rows] for name, rows in tables.lists.items()}
            settings = {key: value for key, value in tables.settings.items() if key not in _ADVISORY}
            return lists, tables.matrices, settings, tables.unknown_names

        return self is other or planned(self) == planned(other)

    def platforms(self) -> list[str]:
        return [row.name for row in self.rows(SITES) if row.name and row.get("kind") == "platform"]

    def matrix(self, matrix: Matrix) -> Mapping[Pair, Value]:
        """By (name down, site across); blanks are absent."""
        return self.matrices[matrix.name]

    def axes(self, matrix: Matrix) -> tuple[list[str], list[str]]:
        """The names down and across."""
        sites = [
            row for row in self.rows(SITES) if not matrix.platforms_only or row.get("kind") == "platform"
        ]
        return self._labels(matrix.down, self.rows(matrix.down)), self._labels(SITES, sites)

    def _labels(self, sheet: Sheet, rows: Iterable[Row]) -> list[str]:
        spelt = Names(row.referred_to_as for row in self.rows(sheet))
        return list(dict.fromkeys(name for row in rows if (name := spelt.find(row.referred_to_as))))

    def with_cell(self, sheet: Sheet, index: int, key: str, value: Value) -> "Tables":
        """Set one cell. A new name carries through to every cell that refers to the old one."""
        rows = list(self.rows(sheet))
        old = rows[index]
        column = sheet.column(key)
        rows[index] = replace(old, cells=_set(old.cells, {key: _tidy(column, self._spelt(column, value))}))
        if key != "name":
            return self.with_rows(sheet, rows)
        others = {fold(row.referred_to_as) for i, row in enumerate(rows) if i != index}
        was = old.referred_to_as if fold(old.referred_to_as) not in others else ""
        rows[index] = replace(rows[index], former_name=was)
        return self.with_rows(sheet, rows)._with_names_carried(sheet)

    def _with_names_carried(self, sheet: Sheet) -> "Tables":
        """Finish the renamings whose new names are neither blank nor another row's, all in one step."""
        rows = self.rows(sheet)
        taken = Counter(fold(row.name) for row in rows)
        ready = [row for row in rows if row.former_name and row.name and taken[fold(row.name)] == 1]
        while True:
            ids = {row.id for row in ready}
            held = {fold(row.referred_to_as) for row in rows if row.id not in ids}
            if all(fold(row.name) not in held for row in ready):
                break
            ready = [row for row in ready if fold(row.name) not in held]
        if not ready:
            return self
        tables = self.with_rows(sheet, (replace(r, former_name="") if r.id in ids else r for r in rows))
        return tables._referring(sheet, {fold(row.former_name): row.name for row in ready})

    def renamed(self, sheet: Sheet, old: str, new: str) -> "Tables":
        """Rename a ship, site or cargo throughout."""
        return self.with_cell(sheet, [row.name for row in self.rows(sheet)].index(old), "name", new)

    def with_rows(self, sheet: Sheet, rows: Iterable[Row]) -> "Tables":
        return replace(self, lists={**self.lists, sheet.name: tuple(rows)})

    def with_new_row(
        self, sheet: Sheet, cells: Mapping[str, Value] | None = None, own: Mapping[str, OwnCell] | None = None
    ) -> "Tables":
        """Add a row at the end."""
        tidy = {key: _tidy(sheet.column(key), value) for key, value in (cells or {}).items()}
        return self.with_rows(sheet, (*self.rows(sheet), Row(_set({}, tidy), own=own or {})))

    def with_duplicate(self, sheet: Sheet, index: int) -> "Tables":
        """Add a copy of a row at the end, under a free name, with its matrix cells."""
        row = self.rows(sheet)[index]
        if not sheet.named:
            return self.with_new_row(sheet, row.cells)
        name = self.free_name(sheet, row.name)
        cells = {key: value for key, value in row.cells.items() if key != "frozen_stops"}
        own = {heading: cell for heading, cell in row.own.items() if not cell.computed}
        tables = self.with_new_row(sheet, {**cells, "name": name}, own)
        for matrix in MATRICES:
            copies: dict[Pair, Value] = {}
            for (down, across), value in self.matrix(matrix).items():
                if matrix.down is sheet and down == row.name:
                    copies[name, across] = value
                if sheet is SITES and across == row.name:
                    copies[down, name] = value
            tables = tables.with_matrix_cells(matrix, copies)
        return tables

    def free_name(self, sheet: Sheet, stem: str = "") -> str:
        first = stem or f"{sheet.noun.capitalize()} 1"
        taken, stem = Names(self.names(sheet)), stem or sheet.noun.capitalize()
        candidates = (f"{stem} {number}" for number in range(2, len(self.rows(sheet)) + 3))
        return next(name for name in (first, *candidates) if taken.find(name) is None)

    def without_rows(self, sheet: Sheet, indexes: Iterable[int]) -> "Tables":
        """Remove rows, with what `forgetting` drops. Any other mention of them becomes a fault."""
        doomed = set(indexes)
        tables = self.with_rows(sheet, (row for i, row in enumerate(self.rows(sheet)) if i not in doomed))
        before, after = ({row.referred_to_as for row in t.rows(sheet)} for t in (self, tables))
        return tables.forgetting(sheet, before - after - {""})

    def forgetting(self, sheet: Sheet, gone: set[str]) -> "Tables":
        """Drop the matrix cells, bars, closures and downtime of names that have left a list."""
        if not gone:
            return self._with_names_carried(sheet)
        matrices = {
            matrix.name: {
                (down, across): value
                for (down, across), value in self.matrix(matrix).items()
                if not (matrix.down is sheet and down in gone) and not (sheet is SITES and across in gone)
            }
            for matrix in MATRICES
        }
        cargoes = list(self.rows(DEMAND))
        for index, row in enumerate(cargoes):
            if sheet is FLEET and isinstance(barred := row.get("barred_ships"), tuple):
                kept = tuple(name for name in barred if isinstance(name, str) and name not in gone)
                cargoes[index] = replace(row, cells=_set(row.cells, {"barred_ships": kept or None}))
        tables = replace(self, matrices=matrices).with_rows(DEMAND, cargoes)
        # A downtime outlives its site, as a fault: the ship is still out of use.
        for owner, spans, key in ((SITES, CLOSURES, "site"), (FLEET, DOWNTIME, "ship")):
            if sheet is owner:
                tables = tables.with_rows(spans, (r for r in self.rows(spans) if r.get(key) not in gone))
        return tables._with_names_carried(sheet)

    def with_matrix_cells(self, matrix: Matrix, changes: Mapping[Pair, Value]) -> "Tables":
        """Set or, with None, clear any number of cells."""
        tidy = {
            pair: _tidy(matrix.cell, value)
            for pair, value in changes.items()
            if matrix.down is not SITES or pair[0] != pair[1]
        }
        return replace(self, matrices={**self.matrices, matrix.name: _set(self.matrix(matrix), tidy)})

    def with_setting(self, key: str, value: Value) -> "Tables":
        return replace(self, settings=_set(self.settings, {key: value}))

    def with_unknown_name_mended(self, unknown: UnknownName, name: str | None) -> "Tables":
        """Give an unknown matrix heading's cells to the ship or site `name`, or with None drop them."""
        cells = dict(self.matrices[unknown.matrix])
        for pair in [pair for pair in cells if pair[unknown.across] == unknown.name]:
            value = cells.pop(pair)
            if name is not None:
                cells[(pair[0], name) if unknown.across else (name, pair[1])] = value
        unknown_names = tuple(other for other in self.unknown_names if other != unknown)
        return replace(self, matrices={**self.matrices, unknown.matrix: cells}, unknown_names=unknown_names)

    def _spelt(self, column: Column, value: Value) -> Value:
        """A ship's or site's name as its own list spells it."""
        if not isinstance(value, str) or column.kind not in (Kind.SHIP, *SITE_KINDS):
            return value
        return Names(self.names(FLEET if column.kind is Kind.SHIP else SITES)).find(value) or value

    def _referring(self, sheet: Sheet, new: Mapping[str, str]) -> "Tables":
        kinds = {FLEET: (Kind.SHIP, Kind.SHIPS), SITES: SITE_KINDS, DEMAND: (Kind.STOPS,)}[sheet]

        def name(text: str) -> str:
            return new.get(fold(text), text)

        def cell(value: Value) -> Value:
            if isinstance(value, tuple):
                stops = tuple(replace(s, cargo=name(s.cargo)) for s in value if isinstance(s, Stop))
                return stops or tuple(sorted(name(ship) for ship in value if isinstance(ship, str)))
            return name(value) if isinstance(value, str) else value

        lists = {}
        for other in ALL_LISTS:
            keys = {column.key for column in other.columns if column.kind in kinds}
            lists[other.name] = tuple(
                replace(row, cells={k: cell(v) if k in keys else v for k, v in row.cells.items()})
                for row in self.rows(other)
            )
        matrices = {
            matrix.name: {
                (name(down) if matrix.down is sheet else down, name(site) if sheet is SITES else site): value
                for (down, site), value in self.matrix(matrix).items()
            }
            for matrix in MATRICES
        }
        return replace(self, lists=lists, matrices=matrices)


def _tidy(column: Column, value: Value) -> Value:
    """One spelling for each meaning, so that equal tables compare equal."""
    if value == "" or value == () or (column.kind is Kind.FLAG and value is False):
        return None
    if column.kind in (Kind.DP_LIMIT, Kind.DISTANCE) and value is False:
        return NO
    return float(value) if type(value) is int else value


def _set(cells: Mapping, changes: Mapping) -> dict:
    return {key: value for key, value in {**cells, **changes}.items() if value is not None}
