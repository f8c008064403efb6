"""Fits changed routes into a plan's berths, disturbing as few other ships as it can.

First the changed ships wait their turn. If that makes one late, they are timed together with the ships in
their way, and with any that those then meet. Last, a ship that no longer needs to wait is let go.
"""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from solver.case import TOLERANCE, Case
from solver.check import HOUR, check_route
from solver.plan import Plan, Stop, route_of
from solver.planning.fitting.itinerary import Itinerary, Sailing, itinerary_of, sail
from solver.planning.fitting.steps import Steps
from solver.stays import Stay, overfull, stays
from solver.timing import timed
from solver.verdict import Voyage

MOST_STEPS = 300  # of each timing, which a window cannot interrupt
_SLIGHT = TOLERANCE * HOUR


class Wait(NamedTuple):
    """A stay that finds every berth taken."""

    sailing: Sailing
    stay: Stay
    others: list[Stay]

    @property
    def until(self) -> datetime:
        return min(other.end for other in self.others)


class Blocked(NamedTuple):
    """What came of one ship waiting its turn: the last wait is one too many."""

    waits: list[Wait]
    voyage: Voyage


class Fitted(NamedTuple):
    plan: Plan
    extra_cost: float  # of the voyages


class Harbour:
    """A plan as it is sailed. It names no ship or cargo that the case lacks."""

    def __init__(self, case: Case, plan: Plan) -> None:
        self.case, self.plan = case, plan
        self._sailings: dict[str, Sailing] = {}

    def sailing(self, ship: str) -> Sailing:
        if ship not in self._sailings:
            held = self.plan.held_on(ship)
            voyage = check_route(self.case, self.case.ship[ship], self.plan.stops_of(ship), held)
            self._sailings[ship] = Sailing(voyage, held)
        return self._sailings[ship]

    def itinerary(self, ship: str) -> Itinerary:
        return itinerary_of(self.case, self.sailing(ship).voyage)

    @cached_property
    def stays(self) -> dict[str, list[Stay]]:
        return {ship: stays(self.case, [self.sailing(ship).voyage]) for ship in self.case.ship}

    @cached_property
    def clashes(self) -> list[list[Stay]]:
        return _clashes(self.case, self.stays)

    def fitted(self, case: Case, changed: Mapping[str, Sailing]) -> Steps[Fitted | Blocked]:
        """`changed` holds each ship that sails otherwise in this case; the first has the first turn."""
        if case.limits_berths:
            trial = _Trial(self, case)
            if blocked := trial.take_turns(changed):
                yield
                trial = _Trial(self, case)
                ships = {*changed, *(other.ship for wait in blocked.waits for other in wait.others)}
                if not (yield from trial.time_together(changed, ships)):
                    # The planner may be mending one clash of several.
                    trial = _Trial(self, case, self._clashing_stops())
                    if not self.clashes or trial.take_turns(changed):
                        return blocked
                    if len(_clashes(case, trial.stays)) > len(self.clashes):
                        return blocked
            yield from trial.let_go()
            changed = trial.changed
        plan, extra = self.plan, 0.0
        for ship, sailing in changed.items():
            plan = plan.with_route(ship, sailing.stops, sailing.held)
            extra += sailing.voyage.cost.total - self.sailing(ship).voyage.cost.total
        return Fitted(plan, extra)

    def _clashing_stops(self) -> set[tuple[str, Stop]]:
        crowded = (stay for clash in self.clashes for stay in clash)
        return {(s.ship, self.sailing(s.ship).stops[index]) for s in crowded for index in s.calls}


def _clashes(case: Case, by_ship: Mapping[str, list[Stay]]) -> list[list[Stay]]:
    every = (stay for own in by_ship.values() for stay in own)
    return [[stay, *others] for stay, others in overfull(case, every)]


def _sides(voyage: Voyage) -> list[int]:
    return [docking.calls_before for docking in voyage.dockings]


class _Trial:
    def __init__(self, harbour: Harbour, case: Case, excused: Collection[tuple[str, Stop]] = ()) -> None:
        self._harbour, self._case, self._excused = harbour, case, excused
        self.changed: dict[str, Sailing] = {}
        self.stays = dict(harbour.stays)
        self._freed: list[Stay] = []
        self._prompt: set[str] = set()  # timed together, so held back no further than needed

    def take_turns(self, changed: Mapping[str, Sailing]) -> Blocked | None:
        for sailing in changed.values():
            outcome = self._waited(sailing)
            if isinstance(outcome, Blocked):
                return outcome
            self._put(outcome)
        return None

    def time_together(self, changed: Mapping[str, Sailing], ships: set[str]) -> Steps[bool]:
        case, alone = self._case, dict(changed)
        while True:
            fleet = tuple(ship for ship in case.ships if ship.name in ships)
            routes = []
            for ship in fleet:
                if ship.name not in alone:
                    alone[ship.name] = self._alone(ship.name)
                stops, held = alone[ship.name].stops, alone[ship.name].held
                routes.append(route_of(ship.name, stops, held))
            yield
            plan = timed(replace(case, ships=fleet), Plan(tuple(routes)), MOST_STEPS)
            yield
            if plan is None:
                return False
            for ship in fleet:
                held = plan.held_on(ship.name)
                if ship.name not in self.changed or self.changed[ship.name].held != held:
                    self._put(Sailing(check_route(case, ship, plan.stops_of(ship.name), held), held))
            yield
            crowds = ({stay.ship for stay in clash} for clash in _clashes(case, self.stays))
            met = {ship for crowd in crowds if crowd & ships for ship in crowd}
            if met <= ships:
                self._prompt = ships
                return not met
            ships = ships | met

    def let_go(self) -> Steps[None]:
        while self._freed:
            ships = sorted(set(self._held_up_by(self._freed)) - self._prompt)
            self._freed, self._prompt = [], set()
            for ship in ships:
                yield
                outcome = self._waited(self._alone(ship))
                if isinstance(outcome, Sailing):
                    pairs = zip(self._sailing(ship).voyage.calls, outcome.voyage.calls, strict=True)
                    gains = [old.start - new.start for old, new in pairs]
                    if min(gains) > -_SLIGHT and max(gains) > _SLIGHT:
                        self._put(outcome)

    def _held_up_by(self, gone: list[Stay]) -> Iterator[str]:
        for ship, own in self.stays.items():
            calls = self._sailing(ship).voyage.calls
            for stay in own:
                since = calls[stay.calls[0]].held_from if stay.calls else None
                if since and any(g.site == stay.site and since < g.end and g.start < stay.end for g in gone):
                    yield ship

    def _sailing(self, ship: str) -> Sailing:
        return self.changed.get(ship) or self._harbour.sailing(ship)

    def _alone(self, ship: str) -> Sailing:
        """Held back for no berth."""
        if ship in self.changed:
            return sail(self._case, ship, itinerary_of(self._case, self.changed[ship].voyage))
        return sail(self._case, ship, self._harbour.itinerary(ship))

    def _put(self, sailing: Sailing) -> None:
        ship, own = sailing.voyage.ship, stays(self._case, [sailing.voyage])
        kept = {(stay.site, stay.start, stay.end) for stay in own}
        self._freed += [stay for stay in self.stays[ship] if (stay.site, stay.start, stay.end) not in kept]
        self.changed[ship], self.stays[ship] = sailing, own

    def _waited(self, sailing: Sailing) -> Sailing | Blocked:
        """The ship waits for each berth, and every other ship stays as it is."""
        first, rivals, waits = sailing.voyage, dict[str, list[Stay]](), []
        for ship, own in self.stays.items():
            for stay in own if ship != first.ship else ():
                rivals.setdefault(stay.site, []).append(stay)
        while wait := next(self._waits(sailing, rivals), None):
            waits.append(wait)
            if wait.stay.alongside:
                return Blocked(waits, sailing.voyage)
            sailing = held_back(self._case, sailing, wait.stay, wait.until)
            if len(sailing.voyage.breaches) > len(first.breaches) or _sides(sailing.voyage) != _sides(first):
                return Blocked(waits, sailing.voyage)
        return sailing

    def _waits(self, sailing: Sailing, rivals: Mapping[str, list[Stay]]) -> Iterator[Wait]:
        for stay in stays(self._case, [sailing.voyage]):
            berths = self._case.site[stay.site].berths
            excused = any((stay.ship, sailing.voyage.calls[i].stop) in self._excused for i in stay.calls)
            if berths is None or excused:
                continue
            near = [s for s in rivals.get(stay.site, ()) if s.start < stay.end and s.end > stay.start]
            for moment in sorted(max(stay.start, other.start) for other in near):
                there = [other for other in near if other.start <= moment and other.end - moment > _SLIGHT]
                if len(there) >= berths and stay.end - moment > _SLIGHT:
                    yield Wait(sailing, stay, there)


def held_back(case: Case, sailing: Sailing, stay: Stay, until: datetime) -> Sailing:
    held = sailing.held | {sailing.stops[stay.calls[0]]: until}
    return Sailing(check_route(case, case.ship[stay.ship], sailing.stops, held), held)
