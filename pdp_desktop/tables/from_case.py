"""From a case to its tables."""

import math
from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime

from pdp_desktop.spreadsheet import fold
from pdp_desktop.tables.case_tables import NO, Pair, Row, Tables, Value
from pdp_desktop.tables.layout import (
    CF,
    CLOSURES,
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
    settings = {column.key: float(getattr(case.settings, column.key)) for column in SETTINGS.columns}
    return apply_case(Tables(settings=settings), case)


def apply_case(tables: Tables, case: Case) -> Tables:
    """Make the tables hold `case`, keeping the identity of each row and every cell that still holds."""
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
    settings = {
        column.key: float(getattr(case.settings, column.key))
        for column in SETTINGS.columns
        if column.key in tables.settings or getattr(case.settings, column.key) != column.default
    }
    return replace(tables, lists=lists, matrices=matrices, settings=settings, unknown_names=())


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
        cells = {
            key: float(value) if type(value) is int else value
            for key, value in record.items()
            if not (value is None or value is False or value in ((), ""))
            and not (old and key not in old.cells and value == defaults[key])
        }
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
