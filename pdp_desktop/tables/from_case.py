"""From a case to its tables."""

import math
from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime

from pdp_desktop.spreadsheet import fold
from pdp_desktop.tables.case_tables import NO, Pair, Row, Tables, Value
from pdp_desktop.tables.derived import Deriver
from pdp_desktop.tables.layout import (
    CF,
    CLOSURES,
    DEFAULTS,
    DEMAND,
    DISTANCES,
    DOWNTIME,
    DP,
    FLEET,
    LATEST_END,
    SETTINGS,
    SITES,
    A,
    Sheet,
)
from solver.case import Cargo, Case, Closure, Downtime, Place, Position, Ship, Site


def tables_from_case(case: Case) -> Tables:
    return apply_case(Tables(settings=_settings(case)), case)


def apply_case(tables: Tables, case: Case, exact: bool = False) -> Tables:
    """Make the tables hold `case`, keeping the identity of each row and every cell that still holds.

    A derived value that `case` leaves as it was stays a blank, and follows its source if that has changed.
    With `exact` it is written out instead, so that the tables give `case` and no other.
    """
    lists = {
        FLEET.name: _rows(tables, FLEET, [_ship(ship) for ship in case.ships]),
        DEMAND.name: _rows(tables, DEMAND, [_cargo(cargo) for cargo in case.cargoes]),
        SITES.name: _rows(tables, SITES, [_site(site) for site in case.sites]),
        CLOSURES.name: _rows(tables, CLOSURES, [_same_named(CLOSURES, span) for span in case.closures]),
        DOWNTIME.name: _rows(tables, DOWNTIME, [_same_named(DOWNTIME, span) for span in case.downtimes]),
    }
    # A CF of 0 or less means what a blank means, so the case does not hold it.
    no_allowance: dict[Pair, Value] = {
        (ship, site): value
        for (ship, site), value in tables.matrix(CF).items()
        if isinstance(value, float) and value <= 0 and ship in case.ship and site in case.site
    }
    matrices: dict[str, Mapping[Pair, Value]] = {
        A.name: dict.fromkeys(case.forbidden, True),
        CF.name: no_allowance | {pair: float(limit) for pair, limit in case.draft_limits.items()},
        DP.name: {pair: NO if limit is None else float(limit) for pair, limit in case.dp_limits.items()},
        DISTANCES.name: {
            (origin, destination): NO if miles == math.inf else float(miles)
            for (origin, destination), miles in case.distances.items()
            if isinstance(origin, str) and isinstance(destination, str) and origin != destination
        },
    }
    settings = {c.key: tables.settings[c.key] for c in DEFAULTS.columns if c.key in tables.settings} | {
        key: value
        for key, value in _settings(case).items()
        if key in tables.settings or value != SETTINGS.column(key).default
    }
    applied = replace(tables, lists=lists, matrices=matrices, settings=settings, unknown_names=())
    return _with_blanks_kept(tables, replace(applied, record=case.record or tables.record), exact)


def _settings(case: Case) -> dict[str, Value]:
    values = {column.key: getattr(case.settings, column.key) for column in SETTINGS.columns}
    return {
        key: value if isinstance(value, str) else float(value) for key, value in values.items() if value != ""
    }


def _with_blanks_kept(before: Tables, after: Tables, exact: bool) -> Tables:
    was, now = Deriver(before), Deriver(after)
    blanks = {row.id: was.blanks(row.cells) for row in before.rows(DEMAND)}
    rows = []
    for row in after.rows(DEMAND):
        cells = dict(row.cells)
        follows = not (exact or "on_board_of" in cells)  # a cargo on board keeps its window
        for key, old in blanks.get(row.id, {}).items():
            new = now.cell(row.cells, key)
            if new and (cells.get(key) == new.value or (follows and cells.get(key) == old.value)):
                cells.pop(key, None)
        rows.append(replace(row, cells=cells))
    return after.with_rows(DEMAND, rows)


def _rows(tables: Tables, sheet: Sheet, records: list[dict[str, Value]]) -> tuple[Row, ...]:
    def identity(cells: Mapping[str, Value]) -> str:
        """Without From, which rolling forward may move."""
        ends = min(until, LATEST_END) if isinstance(until := cells.get("ends"), datetime) else None
        return fold(f"{cells.get('name')} {cells.get('ship')} {cells.get('site')} {ends}")

    known: dict[str, list[Row]] = {}
    for row in tables.rows(sheet):
        known.setdefault(identity(row.cells), []).append(row)
    defaults = {column.key: column.default for column in sheet.columns}
    rows = []
    for record in records:
        old = alike.pop(0) if (alike := known.get(identity(record))) else None
        cells: dict[str, Value] = {
            key: float(value) if type(value) is int else value
            for key, value in record.items()
            if not (value is None or value is False or value in ((), ""))
            and not (old and key not in old.cells and value == defaults[key])
        }
        cells |= {c.key: old.cells[c.key] for c in sheet.columns if c.inert and old and c.key in old.cells}
        rows.append(replace(old, cells=cells) if old else Row(cells))
    return tuple(rows)


def _place(end: str, place: Place | None) -> dict[str, Value]:
    if isinstance(place, Position):
        return {f"{end}_latitude": place.latitude, f"{end}_longitude": place.longitude}
    return {f"{end}_site": place}


def _same_named(sheet: Sheet, record: Ship | Cargo | Site | Closure | Downtime) -> dict[str, Value]:
    return {c.key: getattr(record, c.key) for c in sheet.columns if hasattr(record, c.key)}


def _ship(ship: Ship) -> dict[str, Value]:
    return _same_named(FLEET, ship) | _place("start", ship.start) | _place("end", ship.end)


def _cargo(cargo: Cargo) -> dict[str, Value]:
    return _same_named(DEMAND, cargo) | {
        "load_from": cargo.load_window.opens,
        "load_until": cargo.load_window.closes,
        "discharge_from": cargo.discharge_window.opens,
        "discharge_until": cargo.discharge_window.closes,
        "barred_ships": tuple(sorted(cargo.barred_ships)),
    }


def _site(site: Site) -> dict[str, Value]:
    return _same_named(SITES, site) | {
        "kind": site.kind.value,
        "latitude": site.position.latitude if site.position else None,
        "longitude": site.position.longitude if site.position else None,
    }
