"""Where in a route a cargo could go, screened by time and load before the checker sees it."""

import math
from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import accumulate
from typing import NamedTuple

from solver.case import TOLERANCE, Cargo, Place, Ship
from solver.check import HOUR
from solver.plan import Action, Plan, Route, Stop
from solver.planning.obstacles import Passages, actions_of, site_of


class Insertion(NamedTuple):
    late: float  # hours, at the worst stop
    fullest: float  # m³ on board
    stops: tuple[Stop, ...]

    @property
    def on_time(self) -> bool:
        return self.late <= 2 * TOLERANCE  # generous, since the checker has the last word


class _Visit(NamedTuple):
    stop: Stop
    site: str
    opens: float
    closes: float
    handling: float
    volume: float  # negative for a discharge


class _Progress(NamedTuple):
    place: Place
    clock: float
    late: float
    on_board: float
    fullest: float


def with_route(plan: Plan, ship: str, stops: Sequence[Stop]) -> Plan:
    routes = {route.ship: plan.stops_of(route.ship) for route in plan.routes} | {ship: tuple(stops)}
    return Plan(tuple(Route(name, made) for name, made in routes.items() if made))


class Timetable:
    """One ship's stops, in hours since it became available."""

    def __init__(self, passages: Passages, ship: Ship, stops: Sequence[Stop]) -> None:
        self.passages, self.ship, self.stops = passages, ship, tuple(stops)
        self.first_free = min(len(ship.frozen_stops), len(stops))
        self.visits = [self._visit(stop, index < self.first_free) for index, stop in enumerate(stops)]
        on_board = sum(cargo.volume for cargo in passages.case.cargoes if cargo.on_board_of == ship.name)
        self.before = [_Progress(ship.start, 0.0, 0.0, on_board, on_board)]
        for visit in self.visits:
            self.before.append(self._make(self.before[-1], visit))
        closings = [*(visit.closes for visit in self.visits), math.inf]
        self.due = list(accumulate(reversed(closings), min))[::-1]  # the first closing from each stop on

    def insertions(self, cargo: Cargo, at_most: float = math.inf) -> list[Insertion]:
        """Every way to add the cargo that is at most so many hours late, the least late first."""
        new = [self._visit(Stop(cargo.name, action), frozen=False) for action in actions_of(cargo)]
        found = [
            insertion
            for index in range(self.first_free, len(self.stops) + 1)
            if self.before[index].clock - at_most <= new[0].closes
            and new[0].opens - at_most <= self.due[index]
            for insertion in self._place(new, index, self.before[index], self.stops[:index], at_most)
        ]
        return sorted(found, key=lambda insertion: insertion.late)

    def _place(
        self, new: Sequence[_Visit], index: int, now: _Progress, made: tuple[Stop, ...], at_most: float
    ) -> Iterator[Insertion]:
        """Make the first new visit now, and the second, if any, before each later stop in turn."""
        now, made = self._make(now, new[0]), (*made, new[0].stop)
        while now.late <= at_most:
            if len(new) > 1:
                yield from self._place(new[1:], index, now, made, at_most)
            if index == len(self.visits):
                if len(new) == 1 and (late := self._finish(now)) <= at_most:
                    yield Insertion(late, now.fullest, made)
                return
            now, made = self._make(now, self.visits[index]), (*made, self.stops[index])
            index += 1

    def _make(self, now: _Progress, visit: _Visit) -> _Progress:
        start = max(now.clock + self.passages.direct(self.ship, now.place, visit.site), visit.opens)
        late, on_board = max(now.late, start - visit.closes), now.on_board + visit.volume
        return _Progress(visit.site, start + visit.handling, late, on_board, max(now.fullest, on_board))

    def _finish(self, now: _Progress) -> float:
        ship = self.ship
        if ship.available_until is None:
            return now.late
        home = 0.0 if ship.end is None else self.passages.direct(ship, now.place, ship.end)
        return max(now.late, now.clock + home - self._hours(ship.available_until))

    def _visit(self, stop: Stop, frozen: bool) -> _Visit:
        cargo = self.passages.case.cargo[stop.cargo]
        window = cargo.load_window if stop.action == Action.LOAD else cargo.discharge_window
        opens = window.opens if frozen else max(window.opens, self.ship.frozen_until or window.opens)
        handling = self.passages.handling(self.ship, stop)
        site = site_of(cargo, stop.action)
        volume = cargo.volume if stop.action == Action.LOAD else -cargo.volume
        return _Visit(stop, site, self._hours(opens), self._hours(window.closes), handling, volume)

    def _hours(self, moment: datetime) -> float:
        return (moment - self.ship.available_from) / HOUR
