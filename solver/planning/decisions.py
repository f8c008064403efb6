"""The planner's decisions. Each returns a new case; `conflicts` names any that clash."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime
from typing import Any

from solver.case import Case, Closure, Downtime, SiteKind
from solver.check import check_route
from solver.plan import Plan


def change_cargo(case: Case, cargo: str, **changes: Any) -> Case:
    changed = replace(case.cargo[cargo], **changes)
    return replace(case, cargoes=tuple(changed if c.name == cargo else c for c in case.cargoes))


def change_ship(case: Case, ship: str, **changes: Any) -> Case:
    changed = replace(case.ship[ship], **changes)
    return replace(case, ships=tuple(changed if s.name == ship else s for s in case.ships))


def pin(case: Case, cargo: str, ship: str | None) -> Case:
    """The cargo goes on this ship or on none. None lifts the pin."""
    return change_cargo(case, cargo, pinned_ship=None if ship is None else case.ship[ship].name)


def bar(case: Case, cargo: str, *ships: str) -> Case:
    barred = case.cargo[cargo].barred_ships | {case.ship[ship].name for ship in ships}
    return change_cargo(case, cargo, barred_ships=barred)


def unbar(case: Case, cargo: str, *ships: str) -> Case:
    return change_cargo(case, cargo, barred_ships=case.cargo[cargo].barred_ships - set(ships))


def freeze(case: Case, plan: Plan, ship: str, until: datetime) -> Case:
    """Keep the ship's stops that start before `until`, and let no other start sooner."""
    calls = check_route(case, case.ship[ship], plan.stops_of(ship), plan.held_on(ship)).calls
    kept = tuple(call.stop for call in calls if call.start < until)
    return change_ship(case, ship, frozen_stops=kept, frozen_until=until)


def unfreeze(case: Case, ship: str) -> Case:
    return change_ship(case, ship, frozen_stops=(), frozen_until=None)


def out_of_service(case: Case, ship: str, out: bool = True) -> Case:
    return change_ship(case, ship, out_of_service=out)


def agree(case: Case, plan: Plan, cargoes: Iterable[str] | None = None) -> Case:
    """Make the plan's ship the agreed one for these cargoes, or for all. An empty plan clears them."""
    chosen = set(case.cargo if cargoes is None else cargoes)
    carriers = {cargo: ship for cargo, ship in plan.carriers().items() if ship in case.ship}
    agreed = (replace(c, agreed_ship=carriers.get(c.name)) if c.name in chosen else c for c in case.cargoes)
    return replace(case, cargoes=tuple(agreed))


def close_site(case: Case, site: str, begins: datetime, ends: datetime, reason: str = "") -> Case:
    if ends <= begins:
        raise ValueError(f"The closure of {site} must end after it begins")
    return replace(case, closures=(*case.closures, Closure(case.site[site].name, begins, ends, reason)))


def add_downtime(
    case: Case, ship: str, site: str, begins: datetime, ends: datetime, reason: str = ""
) -> Case:
    """`conflicts` names one that the ship cannot keep."""
    if ends <= begins:
        raise ValueError(f"The downtime of {ship} must end after it begins")
    downtime = Downtime(case.ship[ship].name, case.site[site].name, begins, ends, reason)
    return replace(case, downtimes=(*case.downtimes, downtime))


def one_ship_at_each_platform(case: Case) -> Case:
    """A platform whose berths are given keeps them."""
    sites = (replace(s, berths=s.berths or 1) if s.kind is SiteKind.PLATFORM else s for s in case.sites)
    return replace(case, sites=tuple(sites))
