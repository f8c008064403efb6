"""News from the fleet, and what becomes of oil whose ship or cargo leaves the plan."""

from collections.abc import Collection
from dataclasses import replace
from datetime import datetime

from solver.case import Case, Place, SiteKind
from solver.check import HOUR, check_route
from solver.plan import Action, Plan
from solver.planning.committed.accepting import accept_delays
from solver.planning.committed.commitments import pending_discharges
from solver.planning.committed.lateness import whole_minutes
from solver.planning.decisions import change_cargo, change_ship
from solver.planning.replanning.spending import handling


def on_board(case: Case, ship: str) -> list[str]:
    return [cargo.name for cargo in case.cargoes if cargo.on_board_of == ship]


def report_ship(case: Case, name: str, place: Place, free: datetime, alongside: bool) -> Case:
    """The ship is free at that place and time. `alongside`: it lies at a berth there until then."""
    ship = case.ship[name]
    site = case.site[place] if isinstance(place, str) else None
    moved, alongside = place != ship.start, alongside and site is not None
    berthed_to_discharge = moved and alongside and site is not None and site.kind is SiteKind.TERMINAL
    return change_ship(
        case,
        name,
        start=place,
        available_from=free,
        available_until=ship.available_until and max(ship.available_until, free),
        just_loaded=ship.just_loaded and not berthed_to_discharge,
        # Where it was expected, its berthing is already paid, or already owed.
        arriving=bool((moved or ship.arriving) and not alongside and site and site.berthing_cost),
        alongside=bool(alongside and site and site.berths),
    )


def deliver_then_retire(case: Case, plan: Plan, name: str) -> tuple[Case, Plan]:
    """The ship discharges what it has on board, and is available no longer. Raises ConflictError."""
    aboard = on_board(case, name)
    kept = tuple(stop for stop in case.ship[name].frozen_stops if stop.cargo in aboard)
    case = change_ship(case, name, frozen_stops=kept)
    stops = [stop for stop in plan.stops_of(name) if stop.cargo in pending_discharges(case, case.ship[name])]
    case, plan = accept_delays(case, plan.with_route(name, [*kept, *stops], plan.held_on(name)))
    ship, stops = case.ship[name], list(plan.stops_of(name))
    finish = check_route(replace(case, downtimes=()), ship, stops, plan.held_on(name)).finish
    until = ship.available_from + whole_minutes((finish - ship.available_from) / HOUR) * HOUR
    return accept_delays(change_ship(case, name, frozen_stops=tuple(stops), available_until=until), plan)


def transfer(case: Case, cargoes: Collection[str], ship: str) -> Case:
    """They are on board this other ship from its start."""
    for name in cargoes:
        cargo = case.cargo[name]
        pin, agreed = cargo.pinned_ship and ship, cargo.agreed_ship and ship
        case = change_cargo(case, name, on_board_of=ship, pinned_ship=pin, agreed_ship=agreed)
    return _released(case, cargoes)


def not_loaded(case: Case, cargoes: Collection[str]) -> Case:
    """They are still at their platforms, for any ship to lift."""
    ships = {case.cargo[name].on_board_of for name in cargoes}
    for name in cargoes:
        case = change_cargo(case, name, on_board_of=None, agreed_ship=None)
    return _emptied(_released(case, cargoes), ships)


def delivered(case: Case, cargoes: Collection[str]) -> Case:
    """They leave the case, and the record has them as discharged by the time that their ship is free."""
    entries = [
        handling(cargo, Action.DISCHARGE, cargo.on_board_of, case.ship[cargo.on_board_of].available_from)
        for cargo in case.cargoes
        if cargo.name in cargoes and cargo.on_board_of
    ]
    return removed(replace(case, record=(*case.record, *entries)), cargoes)


def removed(case: Case, cargoes: Collection[str]) -> Case:
    ships = {case.cargo[name].on_board_of for name in cargoes}
    case = replace(case, cargoes=tuple(cargo for cargo in case.cargoes if cargo.name not in cargoes))
    return _emptied(_released(case, cargoes), ships)


def _released(case: Case, cargoes: Collection[str]) -> Case:
    ships = (
        replace(ship, frozen_stops=tuple(stop for stop in ship.frozen_stops if stop.cargo not in cargoes))
        for ship in case.ships
    )
    return replace(case, ships=tuple(ships))


def _emptied(case: Case, ships: Collection[str | None]) -> Case:
    for ship in filter(None, ships):
        if not on_board(case, ship):
            case = change_ship(case, ship, just_loaded=False)
    return case
