"""A case compiled to per-ship arrays: all that the algorithms see.

Cargo c has two stops: c loads it and c + n discharges it. Times are hours from the first ship's start.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.case import TOLERANCE, Case, Charge, Place, Ship, SiteKind
from solver.plan import Action, Plan, Route, Stop

Floats = NDArray[np.float64]
Ints = NDArray[np.int32]
Flags = NDArray[np.bool_]
Routes = Sequence[Sequence[int]]  # the stops of each ship


class Arrays(NamedTuple):
    """Limits and closing times include the tolerance, so a plain `<=` tests them.

    Stop 2n is the ship's start and 2n + 1 its end: `place`, `opens` and the like cover them too.
    """

    place: Ints  # [stop] index into the leg tables
    volume: Floats  # [stop] positive to load, negative to discharge
    leg_hours: Floats  # [ship, place, place]
    leg_cost: Floats  # [ship, place, place] fuel and berthing
    is_move: Flags  # [ship, place, place]
    opens: Floats  # [ship, stop]
    closes: Floats  # [ship, stop]
    handling_hours: Floats  # [ship, stop]
    handling_cost: Floats  # [ship, stop] with the cost of changing ship
    peak_limit: Floats  # [ship, stop] on board before and after the stop: capacity and CF
    arrival_limit: Floats  # [ship, stop] on board on arriving after a move: DP
    may_carry: Flags  # [ship, cargo]
    bound_to: Ints  # [cargo] the ship that has it on board or frozen, else -1
    on_board: Flags  # [cargo] at the start: it has no loading stop
    start_load: Floats  # [ship]
    after_loading: Flags  # [ship, stop] a move from it to a loading is a platform change
    frozen: Ints  # [ship, position] the stops that a route must begin with
    frozen_count: Ints  # [ship]
    leave_cost: Floats  # [cargo] spot cost and the cost of changing ship
    mandatory: Flags  # [cargo]
    platform_change: float


@dataclass(frozen=True, eq=False)
class Network:
    arrays: Arrays
    ships: tuple[str, ...]  # those in service
    cargoes: tuple[str, ...]

    def plan(self, routes: Routes) -> Plan:
        stops = list(self._stop_numbers)
        return Plan(
            tuple(
                Route(ship, tuple(stops[number] for number in route))
                for ship, route in zip(self.ships, routes, strict=True)
                if len(route)
            )
        )

    def routes(self, plan: Plan) -> list[list[int]]:
        return [[self._stop_numbers[stop] for stop in plan.stops_of(ship)] for ship in self.ships]

    def arc_costs(self, ship: int | Ints, tails: NDArray[np.integer], heads: NDArray[np.integer]) -> Floats:
        """The cost of sailing from each tail stop to its head stop and handling there."""
        a, n = self.arrays, len(self.cargoes)
        leg = (ship, a.place[tails], a.place[heads])
        changes_platform = a.is_move[leg] & a.after_loading[ship, tails] & (heads < n)
        return a.leg_cost[leg] + a.handling_cost[ship, heads] + a.platform_change * changes_platform

    def shortest_hours(self, ship: int) -> Floats:
        """[place, place] by any way round: a planner's table may break the triangle inequality."""
        hours = self.arrays.leg_hours[ship].copy()
        np.fill_diagonal(hours, 0.0)
        for via in range(len(hours) - 2):
            np.minimum(hours, hours[:, via, None] + hours[via], out=hours)
        return hours

    @cached_property
    def frozen_ends(self) -> tuple[Ints, Floats]:
        """For each ship, its last frozen stop or else its start, and the cost of getting there."""
        a, start = self.arrays, 2 * len(self.cargoes)
        paths = [
            np.array([start, *stops[:count]]) for stops, count in zip(a.frozen, a.frozen_count, strict=True)
        ]
        costs = [self.arc_costs(k, path[:-1], path[1:]).sum() for k, path in enumerate(paths)]
        return np.array([path[-1] for path in paths], np.int32), np.array(costs)

    @cached_property
    def cost_ceiling(self) -> float:
        """More than any plan can cost."""
        a, n = self.arrays, len(self.cargoes)
        dearest_leg = a.leg_cost.max(axis=1, initial=0.0)[:, a.place]
        per_stop = (dearest_leg + a.handling_cost).max(axis=0, initial=0.0)
        carried = per_stop[:n] + per_stop[n : 2 * n] + a.platform_change
        return float(np.maximum(carried, a.leave_cost).sum() + dearest_leg[:, -1].sum()) + 1.0

    @cached_property
    def _stop_numbers(self) -> dict[Stop, int]:
        return {stop: number for number, stop in enumerate(_stops(self.cargoes))}


def compile_case(case: Case) -> Network:
    ships = [ship for ship in case.ships if not ship.out_of_service]
    cargoes = case.cargoes
    names = tuple(cargo.name for cargo in cargoes)
    n, fleet = len(cargoes), len(ships)
    stops = _stops(names)
    number = {stop: index for index, stop in enumerate(stops)}
    stop_sites = [cargo.platform for cargo in cargoes] + [cargo.terminal for cargo in cargoes]
    site_number = {site: index for index, site in enumerate(dict.fromkeys(stop_sites))}
    sites = list(site_number)
    place = np.array([*(site_number[site] for site in stop_sites), len(sites), len(sites) + 1], np.int32)
    origin = min((ship.available_from for ship in ships), default=datetime.min)

    def hours(moment: datetime | None) -> float:
        return np.inf if moment is None else (moment - origin).total_seconds() / 3600

    windows = [cargo.load_window for cargo in cargoes] + [cargo.discharge_window for cargo in cargoes]
    volume = np.array([cargo.volume for cargo in cargoes], np.float64)
    change_cost = case.settings.change_cost

    def per_ship(values: Sequence[float]) -> Floats:
        return np.tile(np.array([*values, 0.0, 0.0]), (fleet, 1))

    legs = (fleet, len(sites) + 2, len(sites) + 2)
    a = Arrays(
        place=place,
        volume=np.concatenate([volume, -volume, [0.0, 0.0]]),
        leg_hours=np.zeros(legs),
        leg_cost=np.zeros(legs),
        is_move=np.zeros(legs, np.bool_),
        opens=per_ship([hours(window.opens) for window in windows]),
        closes=per_ship([hours(window.closes) + TOLERANCE for window in windows]),
        handling_hours=per_ship([c.load_hours for c in cargoes] + [c.discharge_hours for c in cargoes]),
        handling_cost=per_ship([0.0] * 2 * n),
        peak_limit=per_ship([0.0] * 2 * n),
        arrival_limit=np.full((fleet, 2 * n + 2), np.inf),
        may_carry=np.zeros((fleet, n), np.bool_),
        bound_to=np.full(n, -1, np.int32),
        on_board=np.array([cargo.on_board_of is not None for cargo in cargoes], np.bool_),
        start_load=np.zeros(fleet),
        after_loading=np.tile(np.arange(2 * n + 2) < n, (fleet, 1)),
        frozen=np.full((fleet, 1 + max((len(ship.frozen_stops) for ship in ships), default=0)), -1, np.int32),
        frozen_count=np.array([len(ship.frozen_stops) for ship in ships], np.int32),
        leave_cost=np.array(
            [(c.spot_cost or 0.0) + (change_cost if c.agreed_ship else 0.0) for c in cargoes], np.float64
        ),
        mandatory=np.array([cargo.spot_cost is None for cargo in cargoes], np.bool_),
        platform_change=float(case.settings.platform_change_penalty),
    )

    between_sites = None if case.tariffs else [[case.distance(i, j) for j in sites] for i in sites]
    for k, ship in enumerate(ships):
        _fill_legs(case, ship, sites, between_sites, a, k)
        peak, arrival = np.array([_limits(case, ship, site) for site in sites]).reshape(-1, 2).T
        a.peak_limit[k] = np.append(peak, [ship.capacity] * 2)[place] + TOLERANCE
        a.arrival_limit[k, :n] = arrival[place[:n]] + TOLERANCE

        frozen = [number[stop] for stop in ship.frozen_stops]
        a.frozen[k, : len(frozen)] = frozen
        if ship.frozen_until is not None:
            free = np.setdiff1d(np.arange(2 * n), frozen)
            a.opens[k, free] = np.maximum(a.opens[k, free], hours(ship.frozen_until))
        a.after_loading[k, 2 * n] = ship.just_loaded
        a.opens[k, 2 * n :] = hours(ship.available_from)
        a.closes[k, 2 * n :] = hours(ship.available_until) + TOLERANCE

        if tariff := case.tariffs.get(ship.name):
            for s, stop in enumerate(stops):  # a tariff may cover cargoes that the case no longer has
                if charge := tariff.handling.get(stop):
                    a.handling_hours[k, s], a.handling_cost[k, s] = charge.hours, charge.cost
        for c, cargo in enumerate(cargoes):
            a.may_carry[k, c] = cargo.pinned_ship in (None, ship.name) and ship.name not in cargo.barred_ships
            if cargo.agreed_ship not in (None, ship.name):
                a.handling_cost[k, n + c] += change_cost
            if cargo.on_board_of == ship.name:
                a.start_load[k] += cargo.volume
            if cargo.on_board_of == ship.name or c in frozen:
                a.bound_to[c] = k

    loadable = (volume <= a.peak_limit[:, :n]) & (a.arrival_limit[:, :n] >= 0)
    a.may_carry[:] &= (loadable | a.on_board) & (volume <= a.peak_limit[:, n : 2 * n])
    a.may_carry[:] &= (a.bound_to < 0) | (a.bound_to == np.arange(fleet)[:, None])
    return Network(a, tuple(ship.name for ship in ships), names)


def _stops(cargoes: Sequence[str]) -> list[Stop]:
    return [Stop(cargo, action) for action in (Action.LOAD, Action.DISCHARGE) for cargo in cargoes]


def _fill_legs(
    case: Case, ship: Ship, sites: list[str], between_sites: list[list[float]] | None, a: Arrays, k: int
) -> None:
    start, end = len(sites), len(sites) + 1
    origins: list[Place] = [*sites, ship.start]
    if between_sites is None:
        tariff = case.tariffs[ship.name]
        destinations: list[tuple[int, Place | None]] = [*enumerate(sites), (end, ship.end)]
        for i, here in enumerate(origins):
            for j, there in destinations:
                if there is not None:
                    charge = tariff.legs.get((here, there), Charge(np.inf, 0.0))
                    a.leg_hours[k, i, j], a.leg_cost[k, i, j] = charge.hours, charge.cost
                    a.is_move[k, i, j] = here != there
    else:
        miles = np.zeros((end + 1, end + 1))
        miles[:start, :start] = between_sites
        miles[start, :start] = [case.distance(ship.start, site) for site in sites]
        if ship.end is not None:
            miles[:end, end] = [case.distance(here, ship.end) for here in origins]
        a.is_move[k] = miles > 0
        a.leg_hours[k] = miles / (ship.speed or case.settings.speed)
        hourly = case.settings.fuel_price * (ship.fuel_sailing - ship.fuel_idle) / 24
        a.leg_cost[k] = hourly * np.where(np.isfinite(miles), a.leg_hours[k], 0.0)
    a.is_move[k, start, :start] |= ship.arriving
    a.leg_cost[k, :, :start] += a.is_move[k, :, :start] * [case.site[site].berthing_cost for site in sites]


def _limits(case: Case, ship: Ship, site_name: str) -> tuple[float, float]:
    """The most on board at the site, and on arriving there; -1 where the ship may not come."""
    site, pair = case.site[site_name], (ship.name, site_name)
    peak = ship.capacity
    if pair in case.forbidden:
        share = case.draft_limits.get(pair, 0.0)
        peak = min(peak, ship.capacity * share / 100) if share > 0 else -1.0
    if site.kind is not SiteKind.PLATFORM:
        return peak, np.inf
    if pair in case.dp_limits:
        percent = case.dp_limits[pair]
    elif ship.dp:
        percent = case.settings.dp_ship_limit
    else:
        percent = case.settings.conventional_ship_limit if site.dp else None
    return peak, -1.0 if percent is None else ship.capacity * percent / 100
