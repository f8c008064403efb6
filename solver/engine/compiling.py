"""From a case to its network."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

import numpy as np

from solver.case import TOLERANCE, Case, Charge, Place, Ship, SiteKind
from solver.engine.network import QUAY, SPAN, Arrays, Floats, Network, Records, stretches
from solver.plan import Plan, Route


class _Stretch(NamedTuple):
    """A ship from its start or one downtime to the next downtime or its end."""

    ship: Ship
    first: bool
    open: bool  # to cargo that is not bound to it


def compile_case(case: Case, start: Plan | None = None) -> Network:
    """Frozen stops stay on the side of each downtime that they have in `start`."""
    fleet = [part for ship in case.ships if not ship.out_of_service for part in _stretches(case, ship, start)]
    cargoes = case.cargoes
    sites = list(dict.fromkeys([cargo.platform for cargo in cargoes] + [cargo.terminal for cargo in cargoes]))
    origin = min((part.ship.available_from for part in fleet), default=datetime.min)
    a = _arrays(case, [part.ship for part in fleet], sites, origin)
    moorings = [
        (sites.index(ship.start), -np.inf, _hours(origin, ship.available_from))
        for ship in case.ships
        if ship.alongside and ship.start in sites
    ]
    names = tuple(part.ship.name for part in fleet), tuple(cargo.name for cargo in cargoes)
    network = Network(a, *names, case, origin, np.array(moorings, SPAN))

    between_sites = None if case.tariffs else [[case.distance(i, j) for j in sites] for i in sites]
    for k, part in enumerate(fleet):
        _fill_legs(case, part.ship, sites, between_sites, a, k)
        _fill_limits(case, part.ship, sites, a, k)
        _fill_times(network, part.ship, k)
        _fill_cargoes(network, part, k)
    _close_windows_round_closures(a)
    _bar_what_cannot_be_carried(a, np.array([part.open for part in fleet], np.bool_))
    return network


def _stretches(case: Case, ship: Ship, start: Plan | None) -> Iterator[_Stretch]:
    downtimes = case.downtimes_of(ship)
    held = [h for route in (start.routes if start else ()) if route.ship == ship.name for h in route.held]
    frozen = stretches(case, ship, Plan((Route(ship.name, ship.frozen_stops, tuple(held)),)))
    for number, downtime in enumerate([*downtimes, None]):
        part = replace(ship, frozen_stops=tuple(frozen[number]))
        if number:
            site, free = downtimes[number - 1].site, downtimes[number - 1].ends
            part = replace(
                part, start=site, available_from=free, just_loaded=False, arriving=False, alongside=False
            )
        if downtime:
            part = replace(part, end=downtime.site, available_until=downtime.begins)
        # A ship may begin or end its days in dock.
        in_dock = bool(downtimes) and (part.available_until or datetime.max) < part.available_from
        if in_dock:
            part = replace(part, available_until=part.available_from)
        yield _Stretch(part, number == 0, not (in_dock or any(frozen[number + 1 :])))


def _hours(origin: datetime, moment: datetime | None) -> float:
    return np.inf if moment is None else (moment - origin).total_seconds() / 3600


def _arrays(case: Case, ships: Sequence[Ship], sites: list[str], origin: datetime) -> Arrays:
    """With all that does not depend on the ship filled in."""
    cargoes, n, fleet = case.cargoes, len(case.cargoes), len(ships)
    site_number = {site: index for index, site in enumerate(sites)}
    stop_sites = [cargo.platform for cargo in cargoes] + [cargo.terminal for cargo in cargoes]
    windows = [cargo.load_window for cargo in cargoes] + [cargo.discharge_window for cargo in cargoes]
    volume = np.array([cargo.volume for cargo in cargoes], np.float64)
    change_cost = case.settings.change_cost
    quays, closures = _quays(case, sites, origin)
    has_berths = bool(quays["berths"].any())
    has_buffer = any(case.settings.buffer if cargo.buffer is None else cargo.buffer for cargo in cargoes)
    moored_at = [site_number.get(str(ship.start), -1) if ship.alongside else -1 for ship in ships]

    def per_ship(values: Sequence[float]) -> Floats:
        return np.tile(np.array([*values, 0.0, 0.0]), (fleet, 1))

    legs = (fleet, len(sites) + 2, len(sites) + 2)
    return Arrays(
        place=np.array([*(site_number[site] for site in stop_sites), len(sites), len(sites) + 1], np.int32),
        volume=np.concatenate([volume, -volume, [0.0, 0.0]]),
        leg_hours=np.zeros(legs),
        leg_cost=np.zeros(legs),
        is_move=np.zeros(legs, np.bool_),
        opens=per_ship([_hours(origin, window.opens) for window in windows]),
        closes=per_ship([_hours(origin, window.closes) + TOLERANCE for window in windows]),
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
        due=np.full((fleet, 2 * n + 2), np.inf),
        quays=quays,
        closures=closures,
        moored_at=np.array([place if quays["berths"][place] else -1 for place in moored_at], np.int32),
        has_berths=has_berths,
        has_site_rules=has_berths or has_buffer or len(closures) > 0,
    )


def _quays(case: Case, sites: list[str], origin: datetime) -> tuple[Records, Records]:
    quays, closures = np.zeros(len(sites) + 2, QUAY), list[tuple[int, float, float]]()
    for place, site in enumerate(sites):
        berths, first = case.site[site].berths or 0, len(closures)
        for closure in case.closures_at(site):
            closures.append((place, _hours(origin, closure.begins) + TOLERANCE, _hours(origin, closure.ends)))
        quays[place] = (berths if berths < len(case.ships) else 0, first, len(closures))
    return quays, np.array(closures, SPAN)


def _fill_limits(case: Case, ship: Ship, sites: list[str], a: Arrays, k: int) -> None:
    n = len(case.cargoes)
    peak, arrival = np.array([_limits(case, ship, site) for site in sites]).reshape(-1, 2).T
    a.peak_limit[k] = np.append(peak, [ship.capacity] * 2)[a.place] + TOLERANCE
    a.arrival_limit[k, :n] = arrival[a.place[:n]] + TOLERANCE


def _fill_times(network: Network, ship: Ship, k: int) -> None:
    a, case, n = network.arrays, network.case, len(network.cargoes)
    frozen = [network.stop_numbers[stop] for stop in ship.frozen_stops]
    a.frozen[k, : len(frozen)] = frozen
    if ship.frozen_until is not None:
        free = np.setdiff1d(np.arange(2 * n), frozen)
        a.opens[k, free] = np.maximum(a.opens[k, free], network.hours(ship.frozen_until))
    a.opens[k, 2 * n :] = network.hours(ship.available_from)
    a.closes[k, 2 * n :] = _hours(network.origin, ship.available_until) + TOLERANCE
    if a.has_site_rules:
        buffers = np.array([case.buffer(ship, stop) for stop in network.stop_numbers], np.float64)
        a.due[k, : 2 * n] = np.where(buffers > 0, a.closes[k, : 2 * n] - buffers, np.inf)
    if tariff := case.tariffs.get(ship.name):
        for stop, number in network.stop_numbers.items():  # it may cover cargoes that the case lacks
            if charge := tariff.handling.get(stop):
                a.handling_hours[k, number], a.handling_cost[k, number] = charge.hours, charge.cost


def _fill_cargoes(network: Network, part: _Stretch, k: int) -> None:
    a, case, ship, n = network.arrays, network.case, part.ship, len(network.cargoes)
    a.after_loading[k, 2 * n] = ship.just_loaded
    frozen = set(a.frozen[k].tolist())
    for c, cargo in enumerate(case.cargoes):
        a.may_carry[k, c] = cargo.pinned_ship in (None, ship.name) and ship.name not in cargo.barred_ships
        if cargo.agreed_ship not in (None, ship.name):
            a.handling_cost[k, n + c] += case.settings.change_cost
        aboard = part.first and cargo.on_board_of == ship.name
        if aboard:
            a.start_load[k] += cargo.volume
        if aboard or c in frozen:
            a.bound_to[c] = k


def _close_windows_round_closures(a: Arrays) -> None:
    """A closure that covers the opening or the close of a window moves it. Those within it remain."""
    for place, begins, ends in a.closures.tolist():
        a.opens[(a.place == place) & (a.opens < ends) & (a.opens + a.handling_hours > begins)] = ends
    for place, begins, ends in np.sort(a.closures, order="ends")[::-1].tolist():
        cut = (a.place == place) & (a.closes < ends) & (a.closes + a.handling_hours > begins)
        a.closes[cut] = begins - a.handling_hours[cut]


def _bar_what_cannot_be_carried(a: Arrays, is_open: np.ndarray) -> None:
    fleet, n = a.may_carry.shape
    load, drop, volume = slice(0, n), slice(n, 2 * n), a.volume[:n]
    loadable = (volume <= a.peak_limit[:, load]) & (a.arrival_limit[:, load] >= 0)
    a.may_carry[:] &= (loadable | a.on_board) & (volume <= a.peak_limit[:, drop])
    timely = (
        (a.closes[:, load] >= a.opens[:, -1:]) & (a.opens[:, drop] <= a.closes[:, -1:]) & is_open[:, None]
    )
    a.may_carry[:] &= np.where(a.bound_to < 0, timely, a.bound_to == np.arange(fleet)[:, None])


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
