"""The smallest single changes to a case that let a left-out cargo into the plan.

The other cargoes keep their ships and their order, so a solve may find a way in with a smaller change.
"""

import math
from collections.abc import Generator, Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from enum import StrEnum

from solver.case import TOLERANCE, Cargo, Case, Ship, Window
from solver.check import check_route
from solver.plan import Action, Plan
from solver.planning import decisions
from solver.planning.explain import Explainer
from solver.planning.insertion import with_route
from solver.verdict import Breach, Rule, Voyage

LATE_PLACES_TRIED = 30  # in each route, the least late first


class Remedy(StrEnum):
    LOAD_UNTIL = "load until"
    DISCHARGE_UNTIL = "discharge until"
    LOAD_FROM = "load from"
    DISCHARGE_FROM = "discharge from"
    AVAILABLE_FROM = "available from"
    AVAILABLE_UNTIL = "available until"
    FROZEN_UNTIL = "frozen until"
    A = "A"
    CF = "CF"
    DP = "DP"
    UNPIN = "pinned ship"
    UNBAR = "barred ships"
    IN_SERVICE = "out of service"
    VOLUME = "volume"


@dataclass(frozen=True)
class Change:
    """One cell of the case. `size` is in hours, percentage points or m³, and 0 for a yes or no."""

    remedy: Remedy
    text: str
    size: float = 0.0
    value: datetime | float | None = None
    cargo: str | None = None
    ship: str | None = None
    site: str | None = None


@dataclass(frozen=True)
class Repair:
    change: Change
    ship: str  # the one that then carries the cargo
    case: Case
    plan: Plan
    extra_cost: float  # of that ship's voyage

    @property
    def text(self) -> str:
        return f"{self.change.text}: {self.ship} then carries it"


def repairs(case: Case, plan: Plan, cargo: str, per_remedy: int = 3) -> list[Repair]:
    """The smallest few of each remedy, each passed by the checker. Empty if the cargo needs none."""
    steps = repair_steps(case, plan, cargo, per_remedy)
    while True:
        try:
            next(steps)
        except StopIteration as ended:
            return list(ended.value)


def repair_steps(
    case: Case, plan: Plan, cargo: str, per_remedy: int = 3
) -> Generator[None, None, list[Repair]]:
    """`repairs` in short steps, for a window to run between its events."""
    explainer, parcel = Explainer(case, plan), case.cargo[cargo]
    if cargo in explainer.plan.carriers():
        return []
    for ship in case.ships:
        if explainer.offer(cargo, ship.name).plan is not None:
            return []
        yield
    best: dict[tuple[object, ...], Repair] = {}
    for ship in case.ships:
        insertions = explainer.timetable(ship).insertions(parcel)
        before = check_route(case, ship, explainer.plan.stops_of(ship.name)).cost.total
        for _, _, stops in insertions[: sum(i.on_time for i in insertions) + LATE_PLACES_TRIED]:
            yield
            voyage = check_route(case, ship, stops)
            for change in _changes(ship, parcel, voyage):
                cell = (change.remedy, change.cargo, change.ship, change.site)
                if cell in best and best[cell].change.size < change.size:
                    continue
                changed = apply(case, change)
                mended = check_route(changed, changed.ship[ship.name], stops)
                extra = mended.cost.total - before
                if not mended.breaches and (cell not in best or (change.size, extra) < _rank(best[cell])):
                    routes = with_route(explainer.plan, ship.name, stops)
                    best[cell] = Repair(change, ship.name, changed, routes, extra)
    ranked = sorted(best.values(), key=_rank)
    return [r for remedy in Remedy for r in [r for r in ranked if r.change.remedy is remedy][:per_remedy]]


def _rank(repair: Repair) -> tuple[float, float]:
    return repair.change.size, repair.extra_cost


def apply(case: Case, change: Change) -> Case:
    cargo, ship, value = change.cargo or "", change.ship or "", change.value
    pair = (ship, change.site or "")
    match change.remedy, value:
        case Remedy.LOAD_FROM | Remedy.LOAD_UNTIL, datetime() as moment:
            window = _stretched(case.cargo[cargo].load_window, moment)
            return decisions.change_cargo(case, cargo, load_window=window)
        case Remedy.DISCHARGE_FROM | Remedy.DISCHARGE_UNTIL, datetime() as moment:
            window = _stretched(case.cargo[cargo].discharge_window, moment)
            return decisions.change_cargo(case, cargo, discharge_window=window)
        case Remedy.AVAILABLE_FROM, _:
            return decisions.change_ship(case, ship, available_from=value)
        case Remedy.AVAILABLE_UNTIL, _:
            return decisions.change_ship(case, ship, available_until=value)
        case Remedy.FROZEN_UNTIL, _:
            return decisions.change_ship(case, ship, frozen_until=value)
        case Remedy.A, _:
            return replace(case, forbidden=case.forbidden - {pair})
        case Remedy.CF, float() as percent:
            return replace(case, draft_limits={**case.draft_limits, pair: percent})
        case Remedy.DP, float() as percent:
            return replace(case, dp_limits={**case.dp_limits, pair: percent})
        case Remedy.UNPIN, _:
            return decisions.pin(case, cargo, None)
        case Remedy.UNBAR, _:
            return decisions.unbar(case, cargo, ship)
        case Remedy.IN_SERVICE, _:
            return decisions.out_of_service(case, ship, False)
        case Remedy.VOLUME, _:
            return decisions.change_cargo(case, cargo, volume=value)
    raise ValueError(f"{value!r} is no value for {change.remedy}")


def _stretched(window: Window, moment: datetime) -> Window:
    return Window(min(window.opens, moment), max(window.closes, moment))


def _changes(ship: Ship, cargo: Cargo, voyage: Voyage) -> Iterator[Change]:
    """Changes that might clear every breach of the voyage at once."""
    breaches = voyage.breaches
    rules = {breach.rule for breach in breaches}
    if not rules:
        return
    if rules <= {Rule.WINDOW, Rule.AVAILABILITY}:
        yield from _more_time(ship, voyage)
    elif rules == {Rule.PIN}:
        yield Change(Remedy.UNPIN, f"Unpin {cargo.name} from {cargo.pinned_ship}", cargo=cargo.name)
    elif rules == {Rule.BAR}:
        text = f"Lift the bar on {cargo.name} for {ship.name}"
        yield Change(Remedy.UNBAR, text, cargo=cargo.name, ship=ship.name)
    elif rules == {Rule.OUT_OF_SERVICE}:
        yield Change(Remedy.IN_SERVICE, f"Put {ship.name} back in service", ship=ship.name)
    elif len({(breach.rule, breach.site) for breach in breaches}) == 1:
        yield from _easier_berth(ship, voyage, breaches[0])
    if rules <= {Rule.CAPACITY, Rule.CF, Rule.DP} and all(breach.excess for breach in breaches):
        less = math.ceil(max(breach.excess for breach in breaches) - TOLERANCE / 2)
        if less < cargo.volume:
            text = f"Lift {less:,} m³ less of {cargo.name}"
            yield Change(Remedy.VOLUME, text, less, cargo.volume - less, cargo=cargo.name)


def _more_time(ship: Ship, voyage: Voyage) -> Iterator[Change]:
    minutes = math.ceil((max(breach.excess for breach in voyage.breaches) - TOLERANCE / 2) * 60)
    hours, shift = minutes / 60, timedelta(minutes=minutes)
    span = " ".join(f"{n} {unit}" for n, unit in zip(divmod(minutes, 60), ("h", "min"), strict=True) if n)
    first = voyage.breaches[0]
    if first.rule is Rule.AVAILABILITY and ship.available_until:
        text = f"Keep {ship.name} available {span} longer"
        yield Change(Remedy.AVAILABLE_UNTIL, text, hours, ship.available_until + shift, ship=ship.name)
    elif len(voyage.breaches) == 1 and first.stop_index is not None:
        call = voyage.calls[first.stop_index]
        remedy = Remedy.LOAD_UNTIL if call.stop.action == Action.LOAD else Remedy.DISCHARGE_UNTIL
        text = f"Keep the {call.stop.action} window of {call.stop.cargo} open {span} longer"
        yield Change(remedy, text, hours, call.window.closes + shift, cargo=call.stop.cargo)

    # Starting sooner helps only from the last wait before the first late stop.
    for call in reversed(voyage.calls[: (first.stop_index or 0) + 1]):
        if call.start <= call.leg.arrival:
            continue
        if ship.frozen_until and ship.frozen_until > call.window.opens:
            text = f"End the freeze on {ship.name} {span} sooner"
            yield Change(Remedy.FROZEN_UNTIL, text, hours, ship.frozen_until - shift, ship=ship.name)
        remedy = Remedy.LOAD_FROM if call.stop.action == Action.LOAD else Remedy.DISCHARGE_FROM
        text = f"Open the {call.stop.action} window of {call.stop.cargo} {span} sooner"
        yield Change(remedy, text, hours, call.window.opens - shift, cargo=call.stop.cargo)
        return
    text = f"Free {ship.name} {span} sooner"
    yield Change(Remedy.AVAILABLE_FROM, text, hours, ship.available_from - shift, ship=ship.name)


def _easier_berth(ship: Ship, voyage: Voyage, breach: Breach) -> Iterator[Change]:
    def percent(volume: float) -> float:
        return float(min(100, math.ceil((volume - TOLERANCE / 2) / ship.capacity * 100)))

    site = breach.site
    calls = [call for call in voyage.calls if call.site == site]
    if breach.rule is Rule.A:
        yield Change(Remedy.A, f"Allow {ship.name} at {site}", ship=ship.name, site=site)
    elif breach.rule is Rule.CF:
        needed = percent(max(max(call.on_arrival, call.on_board) for call in calls))
        rise = needed - (calls[0].draft_limit or 0.0) / ship.capacity * 100
        text = f"Allow {ship.name} at {site} with {needed:g} % on board (CF)"
        yield Change(Remedy.CF, text, rise, needed, ship=ship.name, site=site)
    elif breach.rule is Rule.DP:
        needed = percent(max((call.on_arrival for call in calls if call.leg.is_move), default=0.0))
        rise = needed - max(call.arrival_limit or 0.0 for call in calls) / ship.capacity * 100
        load = f"with {needed:g} % on board" if needed else "empty"
        yield Change(
            Remedy.DP, f"Let {ship.name} arrive at {site} {load} (DP)", rise, needed, None, ship.name, site
        )
