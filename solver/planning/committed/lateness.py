"""The least late way to make the stops that the ships are bound to, if every deadline can give."""

import heapq
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import count, permutations

from solver.case import Case, Downtime, Ship
from solver.check import HOUR, check_route
from solver.plan import Action, Plan, Stop, route_of
from solver.planning.committed.commitments import pending_discharges
from solver.planning.committed.discharging import least_late_order
from solver.planning.fitting.delays import LATENESS
from solver.stays import Stay, overfull, stays
from solver.timing import Held, sail_round_downtimes
from solver.verdict import Rule, Voyage

MOST_PERMUTED = 5  # discharges of one ship, of which every order is tried
MOST_STEPS = 1000  # orders at the berths; after these, first come is first served
_NEVER = datetime(9000, 1, 1)


@dataclass(frozen=True)
class LateRoute:
    """One ship's bound stops, as late as they come."""

    stops: tuple[Stop, ...]
    split: tuple[int, ...]  # how many stops come before each downtime
    held: Held
    voyage: Voyage
    downtimes: tuple[Downtime, ...]  # the ship's own, each put off until it can be there
    hours: float  # past all its deadlines together


Routes = Mapping[str, LateRoute]


def least_late(case: Case, plan: Plan) -> Routes | None:
    """By ship. None where more time is no cure. Of equally late orders, that of `plan` is kept."""
    orders = {ship.name: _orders(case, ship, plan) for ship in case.ships}
    if not all(orders.values()):
        return None
    tick, seen = count(0, -1), set()  # of equals, the newest first
    waiting: list[tuple[float, int, Mapping[str, int], Routes]] = []

    def consider(chosen: Mapping[str, int], routes: Routes) -> None:
        key = (*chosen.values(), *(frozenset(route.held.items()) for route in routes.values()))
        if key not in seen:
            seen.add(key)
            hours = round(sum(route.hours for route in routes.values()), 6)
            heapq.heappush(waiting, (hours, next(tick), chosen, routes))

    def begin(chosen: Mapping[str, int]) -> None:
        consider(chosen, {ship: orders[ship][number] for ship, number in chosen.items()})

    # Waiting never makes a ship less late, so the first to have no clash is the least late.
    begin(dict.fromkeys(orders, 0))
    for _ in range(MOST_STEPS):
        if not waiting:
            return None
        _, _, chosen, routes = heapq.heappop(waiting)
        if not (crowd := _first_crowd(case, routes)):
            return routes
        for ship in dict.fromkeys(stay.ship for stay in crowd):
            if chosen[ship] + 1 < len(orders[ship]):
                begin({**chosen, ship: chosen[ship] + 1})
        for ahead, behind in permutations(crowd, 2):
            if not behind.alongside:
                consider(chosen, _giving_way(case, routes, behind, ahead.end))
    return _first_come_first_served(case, waiting[0][3]) if waiting else None


def plan_of(routes: Routes) -> Plan:
    return Plan(tuple(route_of(ship, r.stops, r.held) for ship, r in routes.items() if r.stops))


def _first_crowd(case: Case, routes: Routes) -> list[Stay]:
    """The stays of the first clash, the one that finds no berth last."""
    clashes = overfull(case, stays(case, (route.voyage for route in routes.values())))
    return next(([*others, latest] for latest, others in clashes), [])


def _giving_way(case: Case, routes: Routes, stay: Stay, until: datetime) -> Routes:
    route = routes[stay.ship]
    held = route.held | {route.stops[stay.calls.start]: until}
    return {**routes, stay.ship: _sailed(case, case.ship[stay.ship], route.stops, route.split, held)}


def _first_come_first_served(case: Case, routes: Routes) -> Routes | None:
    while crowd := _first_crowd(case, routes):
        *there, latest = crowd
        free = min(stay.end for stay in there)
        if latest.alongside or free > _NEVER:
            return None
        routes = _giving_way(case, routes, latest, free)
    return routes


def _orders(case: Case, ship: Ship, plan: Plan) -> list[LateRoute]:
    """Those that break no rule but a deadline, the least late first."""
    frozen, held, pending = ship.frozen_stops, plan.held_on(ship.name), pending_discharges(case, ship)
    if any(stop.cargo not in case.cargo for stop in frozen):
        return []
    drops = tuple(Stop(name, Action.DISCHARGE) for name in pending)
    planned = tuple(dict.fromkeys(stop for stop in (*plan.stops_of(ship.name), *drops) if stop in drops))
    orders = [planned]
    if len(drops) <= MOST_PERMUTED:
        orders += permutations(drops)
    else:
        orders += [least_late_order(case, ship, frozen, pending, {}).stops, drops]
    routes = (
        _sailed(case, ship, (*frozen, *order), split, {})
        for order in dict.fromkeys(orders)
        for split in _splits(case, ship, (*frozen, *order), held)
    )
    possible = (r for r in routes if all(b.rule in LATENESS for b in r.voyage.breaches))
    return sorted(possible, key=lambda route: round(route.hours, 6))


def _splits(case: Case, ship: Ship, stops: Sequence[Stop], held: Held) -> Iterator[tuple[int, ...]]:
    """The plan's sides of the downtimes, and the best ones. A downtime waits for the ship to be empty."""
    if not case.downtimes_of(ship):
        yield ()
        return
    aboard = sum(cargo.on_board_of == ship.name for cargo in case.cargoes)
    empty = [0] * (not aboard)
    for index, stop in enumerate(stops, 1):
        aboard += 1 if stop.action == Action.LOAD else -1
        empty += [index] * (not aboard)
    yield from dict.fromkeys(
        tuple(
            next((i for i in empty if i >= docking.calls_before), len(stops)) for docking in sailed.dockings
        )
        for sailed in (check_route(case, ship, stops, held), sail_round_downtimes(case, ship, stops)[0])
    )


def _sailed(case: Case, ship: Ship, stops: tuple[Stop, ...], split: tuple[int, ...], held: Held) -> LateRoute:
    moved: list[Downtime] = []
    hours, held = 0.0, dict(held)
    endless = replace(ship, available_until=None)
    for downtime, index in zip(case.downtimes_of(ship), split, strict=True):
        someday = replace(downtime, begins=_NEVER, ends=_NEVER + HOUR)
        trial = replace(case, downtimes=(*moved, someday))
        leg = check_route(trial, endless, stops[:index], held).dockings[-1].leg
        in_dock = not (index or moved or leg.is_move)
        late = 0.0 if in_dock else whole_minutes((min(leg.arrival, _NEVER) - downtime.begins) / HOUR)
        ends = min(downtime.ends, datetime.max - (late + 1) * HOUR) + late * HOUR if late else downtime.ends
        moved.append(replace(downtime, begins=downtime.begins + late * HOUR, ends=ends))
        hours += late
        if index < len(stops):
            held[stops[index]] = max(ends, held.get(stops[index], ends))
    voyage = check_route(replace(case, downtimes=tuple(moved)) if moved else case, ship, stops, held)
    # A buffer is given up before any window is.
    hours += sum(b.excess / 1000 if b.rule is Rule.BUFFER else b.excess for b in voyage.breaches)
    return LateRoute(stops, split, held, voyage, tuple(moved), hours)


def whole_minutes(hours: float) -> float:
    """Rounded up, but not for less than the checker overlooks."""
    return max(0, math.ceil(hours * 60 - 1e-5)) / 60
