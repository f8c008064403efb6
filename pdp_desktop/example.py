"""Synthetic cases on the Brazilian coast. The terminals are real places; all else is drawn at random."""

import random
from bisect import bisect, insort
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import combinations

from pdp_desktop.sea import sea_miles
from solver.case import Cargo, Case, Place, Position, Settings, Ship, Site, SiteKind, Window
from solver.check import HOUR, check_route
from solver.plan import Action, Plan, Stop, route_of
from solver.planning import Obstacles
from solver.verdict import Call, Voyage

DEFAULT_SEED = 1
START = datetime(2027, 1, 4)
CARGOES_PER_SHIP_AND_DAY = 0.18
FIRST_LOADING = 60  # hours after the start, so that the fleet can reach it
DELAY = timedelta(hours=3)  # the step by which a cargo is put off
SLIGHT = timedelta(milliseconds=1)  # more than the rounding of a time, less than the checker allows
SETTINGS = Settings(fuel_price=580, platform_change_penalty=8500)

# Position, share of the cargoes, berthing cost, and the chance that A bars a ship of each class.
TERMINALS = {
    "São Sebastião": (Position(-23.81, -45.38), 40, 13_000, (0, 0, 0)),
    "Angra dos Reis": (Position(-23.07, -44.24), 22, 12_500, (0, 0.05, 0.05)),
    "Madre de Deus": (Position(-12.77, -38.64), 12, 11_000, (0, 0.4, 0.95)),
    "Tramandaí": (Position(-30.03, -50.08), 9, 9500, (0, 0.05, 0.1)),
    "São Francisco do Sul": (Position(-26.22, -48.41), 8, 9500, (0, 0.45, 0.8)),
    "Ilha d'Água": (Position(-22.82, -43.15), 5, 10_500, (0, 0.3, 0.9)),
    "Suape": (Position(-8.40, -34.94), 4, 10_000, (0, 0.55, 0.95)),
}
BERTHS = {"São Sebastião": 3, "Angra dos Reis": 2, "Madre de Deus": 2, "Tramandaí": 2}  # elsewhere one
# Number of platforms, and the latitudes and longitudes between which they lie.
BASINS = {
    "Campos": (16, (-22.8, -21.9), (-40.5, -39.8)),
    "Santos": (7, (-25.5, -24.8), (-43.2, -42.4)),
    "Vitória": (3, (-21.0, -20.4), (-39.9, -39.5)),
}
# Panamax, Aframax and Suezmax: thousands of m³, and tonnes of fuel a day under sail.
CLASSES = (((70, 80), (31, 37)), ((108, 120), (45, 53)), ((158, 170), (56, 68)))
CLASS_CYCLE = (1, 2, 1, 2, 0, 1, 2)


def example_case(cargoes: int = 50, ships: int = 25, seed: int = DEFAULT_SEED, berths: bool = True) -> Case:
    """A case that has a complete plan. The fewer the ships, the longer the period it covers."""
    return example_with_plan(cargoes, ships, seed, berths)[0]


def example_with_plan(cargoes: int, ships: int, seed: int, berths: bool = True) -> tuple[Case, Plan]:
    """The case, and the costly plan of one cargo a voyage that shows it has a complete one."""
    if cargoes < 1 or ships < 1:
        raise ValueError("An example needs at least one cargo and one ship.")
    rng = random.Random(seed)
    coast = _with_fleet(rng, _coast(rng), ships)
    if berths:
        coast = replace(coast, sites=tuple(replace(s, berths=BERTHS.get(s.name, 1)) for s in coast.sites))
    hours = round(24 * cargoes / (CARGOES_PER_SHIP_AND_DAY * ships))
    fleet = {ship.name: ship for ship in coast.ships}  # each where and when it is next free
    booked, quays = [], _Berths(coast.sites)
    for hour in sorted(rng.randint(0, hours) for _ in range(cargoes)):
        cargo, able = _cargo(rng, coast, START + (FIRST_LOADING + hour) * HOUR)
        booked.append(_book(coast, fleet, quays, cargo, able))

    demand: list[Cargo] = []
    voyages: dict[str, list[tuple[int, str]]] = {name: [] for name in fleet}
    held: dict[Stop, datetime] = {}
    for turn, (cargo, voyage) in sorted(enumerate(booked), key=lambda entry: entry[1][0].load_window.opens):
        demand.append(replace(cargo, name=f"C{len(demand) + 1:0{max(3, len(str(cargoes)))}}"))
        voyages[voyage.ship].append((turn, demand[-1].name))
        held |= {Stop(demand[-1].name, c.stop.action): c.start for c in voyage.calls if c.held_from}
    routes = (
        route_of(ship, [Stop(name, action) for _, name in sorted(made) for action in Action], held)
        for ship, made in voyages.items()
    )
    return replace(coast, cargoes=tuple(demand)), Plan(tuple(routes))


def _coast(rng: random.Random) -> Case:
    sites = [Site(name, SiteKind.TERMINAL, at, cost) for name, (at, _, cost, _) in TERMINALS.items()]
    for basin, (count, latitudes, longitudes) in BASINS.items():
        for number in range(count):
            at = Position(round(rng.uniform(*latitudes), 3), round(rng.uniform(*longitudes), 3))
            cost = rng.choice([5000, 6000, 6000, 7000])
            sites.append(Site(f"{basin}-{number + 1:02}", SiteKind.PLATFORM, at, cost, rng.random() < 0.55))
    distances: dict[tuple[Place, Place], float] = {}
    for here, there in combinations(sites, 2):
        assert here.position and there.position
        miles = max(0.1, round(sea_miles(here.position, there.position), 1))
        distances[here.name, there.name] = distances[there.name, here.name] = miles
    return Case((), (), tuple(sites), SETTINGS, distances=distances)


def _with_fleet(rng: random.Random, coast: Case, count: int) -> Case:
    platforms = [site.name for site in coast.sites if site.kind is SiteKind.PLATFORM]
    ships, forbidden, draft_limits = [], set(), {}
    dp_limits: dict[tuple[str, str], float | None] = {}
    for number in range(count):
        name, size = f"NT-{number + 1:0{max(2, len(str(count)))}}", CLASS_CYCLE[number % len(CLASS_CYCLE)]
        capacities, fuels = CLASSES[size]
        fuel = rng.uniform(*fuels)
        ships.append(
            Ship(
                name,
                capacity=1000 * rng.randint(*capacities),
                fuel_sailing=round(fuel, 1),
                fuel_idle=round(fuel * rng.uniform(0.19, 0.27), 1),
                dp=number == 0 or rng.random() < 0.62,  # so that even a lone ship can load somewhere
                start=rng.choice(rng.choice([list(TERMINALS), platforms])),
                available_from=START + rng.choice([0, 0, 0, 0, 6, 12, 36, 48, 72]) * HOUR,
                end=rng.choice(list(TERMINALS)[:2]) if rng.random() < 0.2 else None,
            )
        )
        for terminal, (*_, barred) in TERMINALS.items():
            if rng.random() < barred[size]:
                forbidden.add((name, terminal))
                if rng.random() < 0.7:
                    draft_limits[name, terminal] = float(rng.randrange(40, 90, 10))
        for platform in platforms:
            if rng.random() < 0.08:
                forbidden.add((name, platform))
            elif rng.random() < 0.005:
                dp_limits[name, platform] = rng.choice([None, 0.0, 40.0])
    return replace(
        coast,
        ships=tuple(ships),
        forbidden=frozenset(forbidden),
        draft_limits=draft_limits,
        dp_limits=dp_limits,
    )


def _cargo(rng: random.Random, coast: Case, opens: datetime) -> tuple[Cargo, list[str]]:
    """A cargo with the ships that may carry it, of which there is at least one."""
    platforms = [site.name for site in coast.sites if site.kind is SiteKind.PLATFORM]
    while True:
        platform = rng.choice(platforms)
        terminal = rng.choices(list(TERMINALS), [share for _, share, _, _ in TERMINALS.values()])[0]
        volume = 5000 * round(rng.triangular(15_000, 85_000, 42_000) / 5000 + rng.uniform(-1, 1))
        volume = min(80_000, max(20_000, volume))
        load_hours, discharge_hours = round(4 + volume / 4400), round(4 + volume / 5400)
        passage = load_hours + coast.distance(platform, terminal) / SETTINGS.speed
        due = opens + round(passage + rng.choice([0, 12, 24, 48])) * HOUR
        cargo = Cargo(
            "",
            platform,
            terminal,
            volume,
            Window(opens, opens + rng.choice([24, 24, 36, 48, 48, 72]) * HOUR),
            load_hours,
            Window(due, due + rng.choice([48, 72, 72, 96]) * HOUR),
            discharge_hours,
        )
        obstacles = Obstacles(replace(coast, cargoes=(cargo,)))
        if able := [ship.name for ship in coast.ships if not obstacles.unfit(cargo, ship)]:
            return cargo, able


class _Berths:
    """The times for which each berth is booked. A site with no limit keeps no book."""

    def __init__(self, sites: Iterable[Site]) -> None:
        self._booked: dict[str, list[list[tuple[datetime, datetime]]]] = {
            site.name: [[] for _ in range(site.berths or 0)] for site in sites
        }

    def first_free(self, site: str, ready: datetime, hours: float) -> datetime:
        return min((self._gap(berth, ready, hours * HOUR) for berth in self._booked[site]), default=ready)

    def take(self, call: Call) -> None:
        for berth in self._booked[call.site]:
            if self._gap(berth, call.start, call.end - call.start - SLIGHT) <= call.start + SLIGHT:
                insort(berth, (call.start, call.end))
                return

    @staticmethod
    def _gap(berth: list[tuple[datetime, datetime]], start: datetime, length: timedelta) -> datetime:
        for begins, ends in berth[bisect(berth, start, key=lambda span: span[1]) :]:
            if start + length <= begins:
                break
            start = ends
        return start


def _book(
    coast: Case, fleet: dict[str, Ship], berths: _Berths, cargo: Cargo, able: list[str]
) -> tuple[Cargo, Voyage]:
    """Give the cargo to the ship that has waited longest, putting it off until one can make it."""
    ships = sorted((fleet[name] for name in able), key=lambda ship: ship.available_from)
    passage = (cargo.load_hours + coast.distance(cargo.platform, cargo.terminal) / SETTINGS.speed) * HOUR
    while True:
        loads = berths.first_free(cargo.platform, cargo.load_window.opens, cargo.load_hours)
        arrives = max(loads + passage, cargo.discharge_window.opens)
        discharges = berths.first_free(cargo.terminal, arrives, cargo.discharge_hours)
        overdue = max(loads - cargo.load_window.closes, discharges - cargo.discharge_window.closes)
        case = replace(coast, cargoes=(cargo,))
        for ship in ships:
            if overdue > timedelta() or ship.available_from > cargo.load_window.closes:
                break
            if voyage := _voyage(case, ship, berths):
                fleet[ship.name] = replace(ship, start=cargo.terminal, available_from=voyage.calls[-1].end)
                for call in voyage.calls:
                    berths.take(call)
                return cargo, voyage
        delay = max(1, overdue // DELAY) * DELAY
        cargo = replace(
            cargo,
            load_window=_later(cargo.load_window, delay),
            discharge_window=_later(cargo.discharge_window, delay),
        )


def _voyage(case: Case, ship: Ship, berths: _Berths) -> Voyage | None:
    """With the case's one cargo, each stop waiting for a free berth. None if that breaks a rule."""
    stops = [Stop(case.cargoes[0].name, action) for action in Action]
    held: dict[Stop, datetime] = {}
    voyage = check_route(case, ship, stops)
    for index, stop in enumerate(stops):
        call = voyage.calls[index]
        if voyage.breaches:
            return None
        if (free := berths.first_free(call.site, call.start, (call.end - call.start) / HOUR)) > call.start:
            held[stop] = free
            voyage = check_route(case, ship, stops, held)
    return None if voyage.breaches else voyage


def _later(window: Window, delay: timedelta) -> Window:
    return Window(window.opens + delay, window.closes + delay)
