"""The record of a case as accounts: what a roll adds to it, and what it says was delivered and spent."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import datetime

from solver.case import Cargo, Case
from solver.check import check
from solver.plan import Action, Plan
from solver.record import Entry, Happening
from solver.verdict import Call, Cost

NOISE = 1e-6


def spent(entries: Iterable[Entry]) -> Cost:
    return sum((Cost(e.fuel, e.berthing, e.platform_change, 0.0, e.ship_change) for e in entries), Cost())


def deliveries(entries: Iterable[Entry]) -> list[Entry]:
    return [entry for entry in entries if entry.what is Happening.DISCHARGE]


def handling(cargo: Cargo, action: Action, ship: str, when: datetime) -> Entry:
    loading, window = action == Action.LOAD, cargo.load_window
    what, site = (Happening.LOAD, cargo.platform) if loading else (Happening.DISCHARGE, cargo.terminal)
    return Entry(
        what, when, ship, cargo.name, site, cargo.volume, load_from=window.opens, load_until=window.closes
    )


def done_between(case: Case, plan: Plan, rolled: Case, rest: Plan, to: datetime) -> Iterator[Entry]:
    """Entries whose costs are those of the plan, less those of the rest of it."""
    for before, after in zip(check(case, plan).voyages, check(rolled, rest).voyages, strict=True):
        made = [
            _made(case, before.ship, call) for call in before.calls[: len(before.calls) - len(after.calls)]
        ]
        yield from made
        paid = spent(made) + after.cost
        under_way = {
            part: amount
            for part in ("fuel", "berthing", "platform_change")
            if abs(amount := getattr(before.cost, part) - getattr(paid, part)) > NOISE
        }
        if under_way:
            place = rolled.ship[before.ship].start
            sailing = Entry(Happening.SAILING, to, before.ship, site=place if isinstance(place, str) else "")
            yield replace(sailing, **under_way)
    carriers = plan.carriers()
    for cargo in case.cargoes:
        ship = carriers.get(cargo.name)
        if settled := _change_cost(case, cargo.name, ship) - _change_cost(rolled, cargo.name, ship):
            yield Entry(Happening.SHIP_CHANGE, to, ship or "", cargo.name, ship_change=settled)


def _made(case: Case, ship: str, call: Call) -> Entry:
    entry, cost = handling(case.cargo[call.stop.cargo], call.stop.action, ship, call.start), call.cost
    return replace(entry, fuel=cost.fuel, berthing=cost.berthing, platform_change=cost.platform_change)


def _change_cost(case: Case, cargo: str, ship: str | None) -> float:
    moved = cargo in case.cargo and case.cargo[cargo].agreed_ship not in (None, ship)
    return case.settings.change_cost if moved else 0.0
