"""Where in a route a cargo could go, screened by time and load before the checker sees it."""

import math
from collections.abc import Iterator
from datetime import datetime
from itertools import accumulate
from typing import NamedTuple

from solver.case import TOLERANCE, Cargo, Place, Ship
from solver.check import HOUR
from solver.plan import Action, Stop
from solver.planning.fitting.itinerary import Itinerary
from solver.planning.fitting.obstacles import Passages, actions_of, site_of
from solver.sequencing import Visit


class Insertion(NamedTuple):
    late: float  # hours, at the worst stop
    fullest: float  # m³ on board
    itinerary: Itinerary

    @property
    def on_time(self) -> bool:
        return self.late <= 2 * TOLERANCE  # generous, since the checker has the last word


class _Visit(NamedTuple):
    step: Stop | int
    site: str
    opens: float
    closes: float
    handling: float
    volume: float = 0.0  # negative for a discharge
    buffer: float = 0.0
    shut: Visit | None = None  # where the site has closures


class _Progress(NamedTuple):
    place: Place
    clock: float
    late: float
    on_board: float
    fullest: float


class Timetable:
    """One ship's stops and downtimes, in hours since it became available. Other ships play no part."""

    def __init__(self, passages: Passages, ship: Ship, itinerary: Itinerary) -> None:
        self.passages, self.ship, self.itinerary = passages, ship, itinerary
        stops = [index for index, step in enumerate(itinerary) if isinstance(step, Stop)]
        self.first_free = max(stops[: len(ship.frozen_stops)], default=-1) + 1
        self.visits = [
            self._visit(step, index < self.first_free) if isinstance(step, Stop) else self._downtime(step)
            for index, step in enumerate(itinerary)
        ]
        self._docks = [index for index, step in enumerate(itinerary) if isinstance(step, int)]
        on_board = sum(cargo.volume for cargo in passages.case.cargoes if cargo.on_board_of == ship.name)
        self.before = [_Progress(ship.start, 0.0, 0.0, on_board, on_board)]
        for visit in self.visits:
            self.before.append(self._make(self.before[-1], visit))
        closings = [*(visit.closes for visit in self.visits), math.inf]
        self.due = list(accumulate(reversed(closings), min))[::-1]  # the first closing from each stop on

    def insertions(self, cargo: Cargo, at_most: float = math.inf) -> list[Insertion]:
        """Every way to add the cargo that is at most so many hours late, the least late first."""
        new = [self._visit(Stop(cargo.name, action), frozen=False) for action in actions_of(cargo)]
        begun = (index + 1 for index in self._docks if new[0].opens > self.visits[index].closes + TOLERANCE)
        found = [
            insertion
            for index in range(max((self.first_free, *begun)), len(self.visits) + 1)
            if self.before[index].clock <= new[0].closes + at_most
            and new[0].opens - at_most <= self.due[index]
            for insertion in self._place(new, index, self.before[index], self.itinerary[:index], at_most)
        ]
        return sorted(found, key=lambda insertion: insertion.late)

    def _place(
        self, new: list[_Visit], index: int, now: _Progress, made: Itinerary, at_most: float
    ) -> Iterator[Insertion]:
        """Make the first new visit now, and the second, if any, before each later stop in turn."""
        now, made = self._make(now, new[0]), (*made, new[0].step)
        while now.late <= at_most:
            if len(new) > 1:
                yield from self._place(new[1:], index, now, made, at_most)
                if index in self._docks:
                    return
            if index == len(self.visits):
                if len(new) == 1 and (late := self._finish(now, made)) <= at_most:
                    yield Insertion(late, now.fullest, made)
                return
            now, made = self._make(now, self.visits[index]), (*made, self.itinerary[index])
            index += 1

    def _make(self, now: _Progress, visit: _Visit) -> _Progress:
        _, site, opens, closes, handling, volume, buffer, shut = visit
        ready = now.clock + self.passages.direct(self.ship, now.place, site)
        start = shut.start_from(ready) if shut else max(ready, opens)
        late, on_board = max(now.late, start - closes, ready + buffer - closes), now.on_board + volume
        return _Progress(site, start + handling, late, on_board, max(now.fullest, on_board))

    def _finish(self, now: _Progress, made: Itinerary) -> float:
        ship = self.ship
        if ship.available_until is None:
            return now.late
        home = 0.0 if ship.end is None else self.passages.direct(ship, now.place, ship.end)
        if not home and isinstance(made[-1], int):  # it may end its days in dock
            return now.late
        return max(now.late, now.clock + home - self._hours(ship.available_until))

    def _visit(self, stop: Stop, frozen: bool) -> _Visit:
        case, hours = self.passages.case, self._hours
        cargo = case.cargo[stop.cargo]
        site, window = site_of(cargo, stop.action), cargo.window(stop.action)
        opens = hours(window.opens if frozen else max(window.opens, self.ship.frozen_until or window.opens))
        closes, handling = hours(window.closes), self.passages.handling(self.ship, stop)
        volume = cargo.volume if stop.action == Action.LOAD else -cargo.volume
        shut = None
        if closures := case.closures_at(site):
            shut = Visit(
                opens, closes, handling, None, tuple((hours(c.begins), hours(c.ends)) for c in closures)
            )
        return _Visit(stop, site, opens, closes, handling, volume, case.buffer(self.ship, stop), shut)

    def _downtime(self, number: int) -> _Visit:
        downtime = self.passages.case.downtimes[number]
        begins = max(0.0, self._hours(downtime.begins))
        return _Visit(number, downtime.site, begins, begins, self._hours(downtime.ends) - begins)

    def _hours(self, moment: datetime) -> float:
        return (moment - self.ship.available_from) / HOUR
