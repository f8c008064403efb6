"""From tables to a case, or to every fault that stands in its way."""

import math
from collections import Counter
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import combinations
from typing import Any

from pdp_desktop.spreadsheet import Fault, Note
from pdp_desktop.tables.case_tables import NO, Tables, Unreadable
from pdp_desktop.tables.conflict_cells import check_commitments, check_downtimes, note_delays
from pdp_desktop.tables.derived import DERIVABLE, way_to_fill
from pdp_desktop.tables.inspection import Inspector
from pdp_desktop.tables.layout import (
    CF,
    CLOSURES,
    DEMAND,
    DISTANCES,
    DOWNTIME,
    DP,
    FLEET,
    LATEST_END,
    MATRICES,
    SITES,
    SPANS,
    A,
    Matrix,
    Sheet,
)
from pdp_desktop.tables.plausibility import doubt, doubts
from solver.case import (
    Cargo,
    Case,
    Closure,
    Downtime,
    Place,
    Position,
    Settings,
    Ship,
    Site,
    SiteKind,
    Window,
)
from solver.plan import Plan
from solver.wording import listed

Record = dict[str, Any]


@dataclass(frozen=True)
class Built:
    case: Case | None  # None while there are faults
    faults: tuple[Fault, ...]
    notes: tuple[Note, ...]
    late_case: Case | None = None  # where accepting a delay would mend every fault


def build_case(tables: Tables, start: Plan | None = None) -> Built:
    """`start` is the plan in hand: its routes can show that a ship's commitments can be met."""
    inspector = Inspector(tables)
    ships, cargoes, sites = (inspector.records(sheet) for sheet in (FLEET, DEMAND, SITES))
    _check_ships(inspector, ships)
    _check_cargoes(inspector, cargoes)
    _check_sites(inspector, sites)
    spans = {sheet: inspector.records(sheet) for sheet in SPANS}
    for sheet, records in spans.items():
        for index, record in enumerate(records):
            _check_order(inspector, sheet, index, record, "begins", "ends")
            record["ends"] = min(record.get("ends", LATEST_END), LATEST_END)
    matrices = {matrix: _matrix(inspector, matrix) for matrix in MATRICES}
    settings = inspector.settings()
    if inspector.faults:
        return Built(None, tuple(inspector.faults), tuple(inspector.notes))
    case = Case(
        tuple(map(_ship, ships)),
        tuple(map(_cargo, cargoes)),
        tuple(map(_site, sites)),
        Settings(**settings),
        forbidden=frozenset(matrices[A]),
        draft_limits={pair: limit for pair, limit in matrices[CF].items() if limit > 0},
        dp_limits={pair: None if limit == NO else limit for pair, limit in matrices[DP].items()},
        distances={leg: math.inf if miles == NO else miles for leg, miles in matrices[DISTANCES].items()},
        closures=tuple(Closure(**record) for record in spans[CLOSURES]),
        downtimes=tuple(Downtime(**record) for record in spans[DOWNTIME]),
        record=tables.record,
    )
    check_downtimes(inspector, case)
    case = replace(case, estimates=_estimates(inspector, case))
    inspector.notes[:0] = doubts(inspector, case)
    note_delays(inspector, case)
    late = not inspector.faults and check_commitments(inspector, case, start)
    faults, notes = tuple(inspector.faults), tuple(inspector.notes)
    return Built(None if faults else case, faults, notes, case if late else None)


def _check_ships(inspector: Inspector, ships: list[Record]) -> None:
    for index, ship in enumerate(ships):
        _check_order(inspector, FLEET, index, ship, "available_from", "available_until")
        if ship.get("fuel_sailing", float("inf")) < ship.get("fuel_idle", 0):
            idle = f"{inspector.mention(FLEET, index, 'fuel_idle')}, {ship['fuel_idle']:g}"
            message = f"Fuel sailing, {ship['fuel_sailing']:g}, is below {idle}; sailing would earn money"
            inspector.fault(FLEET, index, "fuel_sailing", message)
        typed = inspector.tables.rows(FLEET)[index].cells
        for end in ("start", "end"):
            site, latitude = f"{end}_site", f"{end}_latitude"
            placed = _check_position(inspector, FLEET, index, f"{end}_")
            if site in typed and latitude in typed:
                other = inspector.mention(FLEET, index, latitude)
                inspector.fault(FLEET, index, site, f"a site is given as well as {other}; clear one of them")
            elif end == "start" and site not in typed and not placed:
                message = "Start site is blank; expected a site, or a start latitude and longitude"
                inspector.fault(FLEET, index, site, message)


def _check_cargoes(inspector: Inspector, cargoes: list[Record]) -> None:
    for index, cargo in enumerate(cargoes):
        _check_order(inspector, DEMAND, index, cargo, "load_from", "load_until")
        _check_order(inspector, DEMAND, index, cargo, "discharge_from", "discharge_until")
    _note_derived(inspector)


def _note_derived(inspector: Inspector) -> None:
    rated = {row.get("kind") for row in inspector.tables.rows(SITES) if "pump_rate" in row.cells}
    for column in DERIVABLE:
        key = column.key
        found = {
            i: d for i, row in enumerate(inspector.derived) if (d := row.get(key)) and d.value is not None
        }
        unrated = [index for index, derived in found.items() if derived.unrated]
        # Beside sites that have a rate, fixed hours alone are more likely an oversight.
        if unrated and ("platform" if key == "load_hours" else "terminal") in rated:
            name = inspector.tables.rows(DEMAND)[unrated[0]].name
            finding = f"{column.name} of {name} is only {found[unrated[0]].working}, with no time for pumping"
            advice = f"If that is not meant, {way_to_fill(key)}"
            inspector.notes.append(doubt(inspector, DEMAND, unrated, key, finding, advice))
    counts = Counter(column.name for row in inspector.derived for column in DERIVABLE if column.key in row)
    if counts:
        blanks = listed([f"{name} ({count:,})" for name, count in counts.items()])
        message = f"blank cells are worked out from Settings and Sites: {blanks}"
        inspector.notes.append(Note(message, DEMAND.name, title=inspector.title(DEMAND)))


def _check_sites(inspector: Inspector, sites: list[Record]) -> None:
    for index in range(len(sites)):
        _check_position(inspector, SITES, index, "")


def _check_order(
    inspector: Inspector, sheet: Sheet, index: int, record: Record, first: str, last: str
) -> None:
    if first in record and last in record and record[last] < record[first]:
        derived = sheet is DEMAND and last in inspector.derived[index]
        name = inspector.mention(sheet, index, last) if derived else sheet.column(last).name
        message = (
            f"{name}, {record[last]:%Y-%m-%d %H:%M}, is before "
            f"{inspector.mention(sheet, index, first)}, {record[first]:%Y-%m-%d %H:%M}"
        )
        inspector.fault(sheet, index, last, message)


def _check_position(inspector: Inspector, sheet: Sheet, index: int, prefix: str) -> bool:
    """Whether either coordinate is given."""
    keys = (f"{prefix}latitude", f"{prefix}longitude")
    given = [key for key in keys if key in inspector.tables.rows(sheet)[index].cells]
    if len(given) == 1:
        blank = keys[given[0] == keys[0]]
        message = (
            f"{sheet.column(blank).name} is blank, but {inspector.mention(sheet, index, given[0])} is not"
        )
        inspector.fault(sheet, index, blank, message)
    return bool(given)


def _matrix(inspector: Inspector, matrix: Matrix) -> dict[Any, Any]:
    tables = inspector.tables
    down, across = inspector.names[matrix.down], inspector.names[SITES]
    for unknown in tables.unknown_names:
        sheet = SITES if unknown.across else matrix.down
        if unknown.matrix != matrix.name or inspector.lacks(sheet):
            continue
        if inspector.names[sheet].find(unknown.name) is None:
            message = f'"{unknown.name}" is not a {sheet.noun} in {sheet.name}'
            message += inspector.names[sheet].hint(unknown.name)
            row, column = (None, unknown.name) if unknown.across else (unknown.name, None)
            inspector.faults.append(
                Fault(message, matrix.name, unknown.cell, row, column, inspector.title(matrix))
            )
    typed = tables.matrix(matrix)
    rows = {name: down.find(name) for name in {pair[0] for pair in typed}}
    sites = {name: across.find(name) for name in {pair[1] for pair in typed}}
    # Cells whose ship or site has gone must not drop out unseen, or a bar would be lifted.
    known = {unknown.name for unknown in tables.unknown_names}
    if inspector.faults:
        known |= {row.former_name for sheet in (FLEET, SITES) for row in tables.rows(sheet)}
    for name, found in (*rows.items(), *sites.items()):
        if found is None and name not in known:
            message = f'it has cells for "{name}", which is no longer a ship or site'
            inspector.faults.append(Fault(message, matrix.name, title=inspector.title(matrix)))
    cells, limit = {}, matrix.cell.maximum
    for pair, value in typed.items():
        row, site = rows[pair[0]], sites[pair[1]]
        if row is None or site is None:
            continue
        problem = ""
        if isinstance(value, Unreadable) or (isinstance(value, float) and not 0 <= value <= limit):
            problem = inspector.judge(matrix.cell, value)[1]
        if problem:
            inspector.matrix_fault(matrix, pair, problem)
        elif not matrix.platforms_only or inspector.site_kinds[site] == "platform":
            cells[row, site] = value
        else:
            message = f"{site} is not a platform, so the cell for {row} there has no effect"
            inspector.notes.append(Note(message, matrix.name, "", *pair, inspector.title(matrix), True))
    return cells


def _place(record: Record, prefix: str) -> Any:
    if (latitude := record.pop(f"{prefix}latitude", None)) is not None:
        return Position(latitude, record.pop(f"{prefix}longitude"))
    return record.pop(f"{prefix}site", None)


def _ship(record: Record) -> Ship:
    start, end = _place(record, "start_"), _place(record, "end_")
    return Ship(start=start, end=end, dp=record.pop("dp", False), **record)


def _cargo(record: Record) -> Cargo:
    return Cargo(
        load_window=Window(record.pop("load_from"), record.pop("load_until")),
        discharge_window=Window(record.pop("discharge_from"), record.pop("discharge_until")),
        barred_ships=frozenset(record.pop("barred_ships", ())),
        **record,
    )


def _site(record: Record) -> Site:
    record = {key: value for key, value in record.items() if not SITES.column(key).inert}
    berths = int(record.pop("berths", 0)) or None
    return Site(position=_place(record, ""), kind=SiteKind(record.pop("kind")), berths=berths, **record)


def _estimates(inspector: Inspector, case: Case) -> dict[tuple[Place, Place], float]:
    """Measure the blank distances that some plan could sail."""
    calls = dict.fromkeys(site for cargo in case.cargoes for site in (cargo.platform, cargo.terminal))
    legs: list[tuple[Place, Place]] = list(combinations(calls, 2))
    for place in dict.fromkeys(end for ship in case.ships for end in (ship.start, ship.end) if end):
        legs += [(place, site) for site in calls if place not in calls]
    legs += [(ship.start, ship.end) for ship in case.ships if ship.end and ship.end != ship.start]
    for ship in case.ships:
        yards = dict.fromkeys(downtime.site for downtime in case.downtimes_of(ship))
        others = (*calls, *yards, ship.start, ship.end)
        legs += [(yard, other) for yard in yards for other in others if other and other != yard]
    estimates: dict[tuple[Place, Place], float] = {}
    unplaced: dict[Place, Place] = {}
    for leg in legs:
        if any(way in table for way in (leg, leg[::-1]) for table in (case.distances, estimates)):
            continue
        here, there = map(case.position, leg)
        if here and there:
            estimates[leg] = _sea_miles(here, there)
        else:
            unplaced.setdefault(*(leg[::-1] if here else leg))
    for index, site in enumerate(case.sites):
        if other := unplaced.get(site.name):
            other = f'"{other}"' if isinstance(other, str) else "a ship's position"
            message = f"{site.name} has no coordinates, and Distances has no figure between it and {other}"
            inspector.fault(SITES, index, "latitude", message)
    if estimates:
        count = "1 blank distance is" if len(estimates) == 1 else f"{len(estimates)} blank distances are"
        message = f"{count} estimated from the coordinates, round the land"
        inspector.notes.append(Note(message, DISTANCES.name, title=inspector.title(DISTANCES)))
    return estimates


@lru_cache(maxsize=200_000)
def _sea_miles(here: Position, there: Position) -> float:
    from pdp_desktop.sea import sea_miles

    return sea_miles(here, there)
