"""Synthetic cases for the tests: one to work by hand, and seeded random ones full of traps."""

import random
from dataclasses import replace
from datetime import datetime, timedelta

from solver.case import Cargo, Case, Closure, Downtime, Position, Settings, Ship, Site, SiteKind, Window
from solver.check import check, check_route
from solver.plan import Action, Plan, Route, Stop
from solver.planning.committed.commitments import conflicts

START = datetime(2027, 1, 4)


def at(hours):
    return START + timedelta(hours=hours)


def window(opens, closes):
    return Window(at(opens), at(closes))


def stops(text):
    """'+C1 -C1' loads and then discharges C1."""
    return tuple(Stop(word[1:], Action.LOAD if word[0] == "+" else Action.DISCHARGE) for word in text.split())


def plan(**routes):
    return Plan(tuple(Route(ship, stops(text)) for ship, text in routes.items()))


def with_ship(case, name, **changes):
    return replace(case, ships=tuple(replace(s, **changes) if s.name == name else s for s in case.ships))


def with_cargo(case, name, **changes):
    return replace(case, cargoes=tuple(replace(c, **changes) if c.name == name else c for c in case.cargoes))


def with_site(case, name, **changes):
    return replace(case, sites=tuple(replace(s, **changes) if s.name == name else s for s in case.sites))


def held(plan, text, hours):
    """The plan with one stop, such as '+C1', held back until that hour."""
    (stop,) = stops(text)
    ship = plan.carriers()[stop.cargo]
    return plan.with_route(ship, plan.stops_of(ship), plan.held_on(ship) | {stop: at(hours)})


def rivals():
    """`small_case` with both cargoes at P1, which has one berth. Big can load from 10 and Small from 12."""
    case = with_cargo(small_case(), "C2", platform="P1", load_window=window(12, 40))
    return with_site(case, "P1", berths=1)


def small_case():
    """At 10 kn, a mile costs Big 10 and Small 5.

    The best plan is Big: +C1 +C2 -C1 -C2. It sails 100 + 20 + 100 miles (2,200), berths three times
    (100 + 100 + 500) and changes platform once (50): 2,950.
    """
    return Case(
        ships=(
            Ship("Big", 100_000, 34, 10, True, "T", at(0)),
            Ship("Small", 50_000, 17, 5, False, "T", at(0)),
        ),
        cargoes=(
            Cargo("C1", "P1", "T", 40_000, window(10, 20), 5, window(20, 80), 4),
            Cargo("C2", "P2", "T", 50_000, window(15, 40), 5, window(20, 80), 4),
        ),
        sites=(
            Site("T", SiteKind.TERMINAL, Position(-23.8, -45.39), 500),
            Site("P1", SiteKind.PLATFORM, Position(-25.0, -44.1), 100, dp=True),
            Site("P2", SiteKind.PLATFORM, Position(-25.2, -44.4), 100, dp=False),
        ),
        settings=Settings(speed=10, fuel_price=100, platform_change_penalty=50),
        distances={("T", "P1"): 100, ("T", "P2"): 100, ("P1", "P2"): 20},
    )


def random_case(seed, cargoes=5, ships=3, decisions=False):
    """One-way distances that break the triangle inequality, zero handling times and every kind of limit.

    With `decisions`: also bars, cargo on board, frozen stops, agreed ships and ships out of service.
    """
    rng = random.Random(seed)
    while True:
        case = _draw(rng, cargoes, ships)
        if decisions:
            case = _decide(rng, case)
        if not conflicts(case):
            return case


def crowded_case(seed, cargoes=8, ships=5):
    """Voyages that hold two or three cargoes, and dear berths: its linear relaxation is often fractional."""
    rng = random.Random(seed)
    case = random_case(seed, cargoes, ships, decisions=seed % 3 == 0)
    while True:
        drawn = case
        for cargo in case.cargoes:
            opens = rng.randint(30, 60) + rng.choice([0, 0, 0, 70])
            drawn = with_cargo(
                drawn,
                cargo.name,
                volume=rng.choice([30_000, 45_000, 50_000]),
                load_window=window(opens, opens + 30),
                discharge_window=window(opens + 45, opens + 75),
            )
        drawn = replace(
            drawn,
            ships=tuple(replace(ship, frozen_stops=(), capacity=100_000) for ship in case.ships),
            sites=tuple(replace(s, berthing_cost=20_000 if s.name[0] == "T" else 0) for s in case.sites),
            settings=replace(case.settings, platform_change_penalty=rng.choice([0, 2000])),
        )
        if not conflicts(drawn):
            return drawn
        case = random_case(rng.random(), cargoes, ships)


def with_twins(case):
    """All ships but the last are copies of the first."""
    first, *others, last = case.ships
    copies = [ship.name for ship in others]

    def copied(table):
        own = {(ship, site): value for (ship, site), value in table.items() if ship not in copies}
        return own | {
            (name, site): v for (ship, site), v in own.items() if ship == first.name for name in copies
        }

    return replace(
        case,
        ships=(first, *(replace(first, name=name) for name in copies), last),
        cargoes=tuple(replace(cargo, pinned_ship=None) for cargo in case.cargoes),
        forbidden=frozenset(copied(dict.fromkeys(case.forbidden))),
        draft_limits=copied(case.draft_limits),
        dp_limits=copied(case.dp_limits),
    )


def harbour_case(seed, cargoes=4, ships=3):
    """Berths, closures, downtime and buffers that bind, over the traps and decisions of `random_case`."""
    rng = random.Random(seed)
    while True:
        case = random_case(rng.random(), cargoes, ships, decisions=seed % 2 == 1)
        uses = [rng.random() < share for share in (0.85, 0.4, 0.4, 0.35)]
        for add, used in zip((_add_berths, _add_closures, _add_downtimes, _add_buffers), uses, strict=True):
            case = add(rng, case) if used else case
        if any(uses) and not conflicts(case):
            return case


def queue_case(seed, cargoes=5, ships=4):
    """More handling than one platform and one terminal can fit, so that the order at the berths decides."""
    rng = random.Random(seed)
    fleet = [
        Ship(f"S{k}", 100, rng.randint(30, 40), 10, True, rng.choice("PQTT"), at(rng.choice([0, 0, 4, 9])))
        for k in range(ships)
    ]
    demand = []
    for number in range(cargoes):
        opens, due = rng.randint(4, 3 * cargoes), rng.randint(3 * cargoes, 6 * cargoes)
        demand.append(
            Cargo(
                f"C{number}",
                rng.choice("PPPPQ"),
                "T",
                rng.choice([50, 60, 60, 60]),
                window(opens, opens + rng.choice([0, 3, 8, 14, 20])),
                rng.choice([0, 2, 3, 5, 7, 8]),
                window(due, due + rng.choice([0, 5, 12, 18, 25])),
                rng.choice([0, 3, 5, 8]),
                spot_cost=rng.choice([None, 3000, 4000]),
            )
        )
    sites = [Site(name, SiteKind.PLATFORM, None, 100, True, berths=1) for name in "PQ"]
    return Case(
        tuple(fleet),
        tuple(demand),
        (*sites, Site("T", SiteKind.TERMINAL, None, 200, berths=rng.choice([1, 1, 2]))),
        Settings(speed=10, fuel_price=100, buffer=rng.choice([0, 0, 0, 2])),
        distances={("P", "T"): 40, ("Q", "T"): 50, ("P", "Q"): rng.choice([0, 10])},
        closures=tuple(
            Closure(site, at(hour), at(hour + 2)) for site in "PT" if (hour := rng.randint(8, 80)) < 35
        ),
    )


def knot_case(seed):
    """Three loadings that fit one berth only if each is made half at one time and half at another."""
    rng, case = random.Random(seed), queue_case(seed, 4, 4)
    unit = rng.choice([2, 3, 4])
    for cargo, (opens, closes, hours) in zip(case.cargoes, [(0, 3, 3), (1, 2, 1), (3, 4, 1)], strict=False):
        case = with_cargo(
            case,
            cargo.name,
            platform="P",
            volume=60,
            load_window=window(15 + unit * opens, 15 + unit * closes + rng.choice([0, 0, 0.5, unit])),
            load_hours=unit * hours,
            discharge_window=window(0, 90),
            pinned_ship=rng.choice([None, "S" + cargo.name[1:]]),
        )
    return replace(case, closures=())


def _add_berths(rng, case):
    """Few sites, long handling and cargoes too large to share a ship, so that ships meet."""
    for cargo in case.cargoes:
        if not any(cargo.name == stop.cargo for ship in case.ships for stop in ship.frozen_stops):
            opens = rng.randint(20, 45)
            case = with_cargo(
                case,
                cargo.name,
                platform=rng.choice(["P1", "P1", "P2"]),
                volume=rng.choice([20_000, 50_000, 60_000, 60_000]),
                load_window=window(opens, opens + rng.choice([0, 9, 20, 40])),
                load_hours=rng.choice([0, 7, 12, 12]),
                discharge_window=window(opens + rng.choice([0, 15, 30]), opens + rng.choice([35, 50, 80])),
                discharge_hours=rng.choice([0, 8, 14]),
            )
    for ship in case.ships:
        case = with_ship(case, ship.name, alongside=rng.random() < 0.25, just_loaded=rng.random() < 0.2)
    sites = tuple(replace(site, berths=rng.choice([1, 1, 1, 1, 2, None])) for site in case.sites)
    return replace(
        case, sites=sites, forbidden=frozenset(pair for pair in sorted(case.forbidden) if rng.random() < 0.4)
    )


def _add_closures(rng, case):
    spans = [(rng.choice(case.sites).name, rng.randint(15, 90)) for _ in range(rng.randint(2, 6))]
    closures = [Closure(site, at(begins), at(begins + rng.choice([0, 3, 10, 25]))) for site, begins in spans]
    return replace(case, closures=tuple(closures))


def _add_downtimes(rng, case):
    spans = [(rng.choice(case.ships).name, rng.randint(-5, 100)) for _ in range(rng.randint(1, 3))]
    downtimes = [
        Downtime(ship, rng.choice(case.sites).name, at(begins), at(begins + rng.choice([2, 10, 25])))
        for ship, begins in spans
    ]
    return replace(case, downtimes=tuple(downtimes))


def _add_buffers(rng, case):
    for cargo in case.cargoes:
        case = with_cargo(case, cargo.name, buffer=rng.choice([None, None, 0, 15]))
    return replace(case, settings=replace(case.settings, buffer=rng.choice([0, 4, 12])))


def _draw(rng, cargo_count, ship_count):
    terminals, platforms = ["T1", "T2"], ["P1", "P2", "P3"]
    names = terminals + platforms
    sites = [
        Site(
            name,
            SiteKind.PLATFORM if name in platforms else SiteKind.TERMINAL,
            Position(-26 - index / 4, -44 + index / 3),
            rng.choice([0, 2000, 7000]),
            dp=name in platforms and rng.random() < 0.65,
        )
        for index, name in enumerate(names)
    ]
    fleet = [
        Ship(
            f"S{number + 1}",
            capacity=rng.choice([60_000, 100_000, 100_000, 150_000]),
            fuel_sailing=rng.randint(30, 60),
            fuel_idle=rng.randint(5, 12),
            dp=rng.random() < 0.65,
            start=rng.choice(names),
            available_from=at(rng.choice([0, 0, 12, 30])),
            end=rng.choice([None, None, rng.choice(names)]),
            available_until=rng.choice([None, None, at(rng.randint(110, 220))]),
            speed=rng.choice([None, None, 10, 15]),
        )
        for number in range(ship_count)
    ]
    if ship_count > 1 and rng.random() < 0.15:
        fleet[1] = replace(fleet[0], name=fleet[1].name)
    demand = []
    for number in range(cargo_count):
        opens = rng.randint(5, 15 * cargo_count)
        due = opens + rng.choice([0, 0, 12, 30])
        demand.append(
            Cargo(
                f"C{number + 1}",
                rng.choice(platforms),
                rng.choice(terminals),
                rng.choice([20_000, 30_000, 30_000, 50_000]),
                window(opens, opens + rng.choice([0, 12, 40, 70])),
                rng.choice([0, 0, 6]),
                window(due, due + rng.choice([40, 70, 120])),
                rng.choice([0, 0, 6]),
                spot_cost=rng.choice([None, None, None, 15_000, 60_000]),
                pinned_ship=rng.choice(fleet).name if rng.random() < 0.12 else None,
            )
        )
    pairs = [(ship.name, name) for ship in fleet for name in names]
    return Case(
        tuple(fleet),
        tuple(demand),
        tuple(sites),
        Settings(fuel_price=600, platform_change_penalty=rng.choice([0, 4000, 30_000])),
        forbidden=frozenset(pair for pair in pairs if rng.random() < 0.2),
        draft_limits={pair: rng.choice([30, 50, 80]) for pair in pairs if rng.random() < 0.6},
        dp_limits={
            pair: rng.choice([None, 0, 30, 100])
            for pair in pairs
            if pair[1] in platforms and rng.random() < 0.2
        },
        distances={(i, j): rng.choice([0, 25, 25, 70, 70, 160, 380]) for i in names for j in names if i != j},
    )


def _decide(rng, case):
    names = [ship.name for ship in case.ships]
    case = replace(case, settings=replace(case.settings, change_cost=rng.choice([0, 3000, 25_000])))
    for cargo in case.cargoes:
        case = with_cargo(
            case,
            cargo.name,
            barred_ships=frozenset(name for name in names if rng.random() < 0.12),
            on_board_of=rng.choice(names) if rng.random() < 0.15 else None,
            agreed_ship=rng.choice([None, *names]),
        )
    if rng.random() < 0.15:
        case = with_ship(case, rng.choice(names), out_of_service=True)
    ship = rng.choice(case.ships)
    for _ in range(20 if rng.random() < 0.6 else 0):
        chosen = [c for c in case.cargoes if c.on_board_of == ship.name or rng.random() < 0.4]
        order = [cargo.name for cargo in chosen for _ in range(1 if cargo.on_board_of else 2)]
        rng.shuffle(order)
        route = tuple(
            Stop(name, Action.LOAD if name in order[index + 1 :] else Action.DISCHARGE)
            for index, name in enumerate(order)
        )
        if route and not check_route(case, ship, route).breaches:
            calls = check(case, Plan((Route(ship.name, route),))).voyages[names.index(ship.name)].calls
            count = rng.randint(0, len(route))
            until = rng.choice([None, calls[max(0, count - 1)].start + timedelta(hours=8)])
            return with_ship(case, ship.name, frozen_stops=route[:count], frozen_until=until)
    return case
