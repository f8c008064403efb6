"""The order in which a ship's cargo on board is discharged least late, within a budget."""

import math
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import NamedTuple

from solver.berthing import berthing
from solver.case import TOLERANCE, Case, Place, Ship
from solver.check import HOUR, check_route
from solver.plan import Action, Stop
from solver.planning.fitting.obstacles import Passages
from solver.sequencing import Visit

BUDGETS = (2_000, 60_000)  # extensions of partial orders: a quick search, and a wider one if that is late


class Order(NamedTuple):
    stops: tuple[Stop, ...]
    best: bool  # no other order is less late


class _Drop(NamedTuple):
    stop: Stop
    site: str
    visit: Visit
    ready_by: float
    volume: float
    draft_limit: float


class _Partial(NamedTuple):
    late: float  # hours at the worst deadline, however the order goes on
    clock: float
    place: Place
    made: tuple[int, ...]


def least_late_order(
    case: Case, ship: Ship, first: Sequence[Stop], pending: Sequence[str], held: Mapping[Stop, datetime]
) -> Order:
    """The discharges of `pending`, to follow the stops in `first`. The most urgent first, if none can."""
    search = _Search(case, ship, first, pending, held)
    made, late, best = tuple(range(len(pending))), math.inf, False
    for budget in BUDGETS:
        found, best = search.run(max(1, budget // max(1, len(pending)) ** 2), late - TOLERANCE)
        if found:
            made, late = found.made, found.late
        if best := best or late <= TOLERANCE:
            break
    return Order(tuple(search.drops[number].stop for number in made), best)


class _Search:
    """Layer by layer. Of two orders of the same cargoes that end at one site, the worse is dropped."""

    def __init__(
        self,
        case: Case,
        ship: Ship,
        first: Sequence[Stop],
        pending: Sequence[str],
        held: Mapping[Stop, datetime],
    ) -> None:
        self._ship, self._passages = ship, Passages(case)
        self.drops = [self._drop(case, name) for name in pending]
        voyage = check_route(case, ship, first, held)
        self._start = _Partial(0.0, 0.0, ship.start, ())
        if voyage.calls:
            self._start = _Partial(0.0, self._hours(voyage.calls[-1].end), voyage.calls[-1].site, ())
        self._home, due = ship.end, ship.available_until
        if ahead := [d.downtime for d in voyage.dockings if d.calls_before == len(voyage.calls)]:
            self._home, due = ahead[0].site, ahead[0].begins
        self._due = math.inf if due is None else self._hours(due)
        sites = {drop.site for drop in self.drops}
        self._way_in = {
            site: min((self._sail(other, site) for other in sites - {site}), default=0.0) for site in sites
        }

    def run(self, width: int, less_than: float) -> tuple[_Partial | None, bool]:
        """The least late order under that many hours, and whether every order was considered."""
        layer, whole = [self._start], True
        for _ in self.drops:
            rivals: dict[tuple[frozenset[int], Place], float] = {}
            longer = sorted((step for partial in layer for step in self._steps(partial)), key=lambda p: p[:2])
            layer = []
            for partial in longer:
                key = (frozenset(partial.made), partial.place)
                if partial.late < less_than and partial.clock < rivals.get(key, math.inf):
                    rivals[key] = partial.clock
                    layer.append(partial)
            layer, whole = layer[:width], whole and len(layer) <= width
        return (layer[0] if layer else None), whole

    def _steps(self, partial: _Partial) -> list[_Partial]:
        left = [(number, drop) for number, drop in enumerate(self.drops) if number not in partial.made]
        on_board, handling = sum(d.volume for _, d in left), sum(d.visit.hours for _, d in left)
        urgent = sorted((drop.ready_by, number) for number, drop in left)[:2]
        sites = {drop.site for _, drop in left}
        steps = []
        for number, drop in left:
            ready = partial.clock + self._sail(partial.place, drop.site)
            if ready == math.inf or on_board > drop.draft_limit + TOLERANCE:
                continue
            start = drop.visit.start_from(ready)
            clock = start + drop.visit.hours
            if len(left) > 1:
                sailing = sum(self._way_in[site] for site in sites if site != drop.site)
            else:
                sailing = 0.0 if self._home is None else self._sail(drop.site, self._home)
            if sailing < math.inf:
                finish = start + handling + sailing
                waiting = (clock - due for due, other in urgent if other != number)
                late = max(
                    partial.late,
                    start - drop.visit.closes,
                    ready - drop.ready_by,
                    finish - self._due,
                    *waiting,
                )
                steps.append(_Partial(late, clock, drop.site, (*partial.made, number)))
        return steps

    def _drop(self, case: Case, name: str) -> _Drop:
        ship, cargo, stop = self._ship, case.cargo[name], Stop(name, Action.DISCHARGE)
        window, share = cargo.discharge_window, berthing(case, ship, case.site[cargo.terminal]).draft_limit
        visit = Visit(
            self._hours(max(window.opens, ship.frozen_until or window.opens)),
            self._hours(window.closes),
            self._passages.handling(ship, stop),
            shut=tuple(
                (self._hours(c.begins), self._hours(c.ends)) for c in case.closures_at(cargo.terminal)
            ),
        )
        limit = math.inf if share is None else ship.capacity * share / 100
        return _Drop(stop, cargo.terminal, visit, visit.closes - case.buffer(ship, stop), cargo.volume, limit)

    def _sail(self, origin: Place, destination: Place) -> float:
        return self._passages.direct(self._ship, origin, destination)

    def _hours(self, moment: datetime) -> float:
        return (moment - self._ship.available_from) / HOUR
