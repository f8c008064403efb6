"""Times a plan round the berths and the downtimes, by holding stops back no further than needed.

Ships and orders stay as they are. Whatever comes out is still judged by the checker.
"""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from itertools import islice, product

from solver.case import TOLERANCE, Case, Ship
from solver.check import HOUR, check_route, check_voyages
from solver.plan import Action, Plan, Stop, route_of
from solver.sequencing import Berthed, Visit, hurried, sequenced
from solver.stays import Stay, overfull, stays
from solver.verdict import Voyage

MOST_SPLITS = 64  # of one route round its downtimes
MOST_EXCUSED = 12  # stays that are let clash, so that the rest can be timed
RETIMING_STEPS, EXCUSING_STEPS = 1500, 200  # the window waits for these

Held = dict[Stop, datetime]


def timed(case: Case, plan: Plan, most_steps: int | None = None) -> Plan | None:
    """The plan with no clash at any berth; None if no such timing was found. Other rules are not judged."""
    return _Timetable(case, plan).timed(excusing=False, most_steps=most_steps)


def retime(case: Case, plan: Plan) -> Plan:
    """As `timed`, but where that fails, as few ships clash as could be arranged."""
    timetable = _Timetable(case, plan)
    return timetable.timed(excusing=True, most_steps=RETIMING_STEPS) or timetable.unheld


def clashing_stays(case: Case, plan: Plan) -> list[Stay]:
    """Each that finds no berth free, followed by those that are there before it."""
    return [stay for latest, others in overfull(case, occupancy(case, plan)) for stay in (latest, *others)]


def clashing_stops(case: Case, plan: Plan) -> list[Stop]:
    """Those that still clash when the plan is timed as well as it can be."""
    crowd = clashing_stays(case, retime(case, plan))
    return [plan.stops_of(stay.ship)[index] for stay in crowd for index in stay.calls]


def occupancy(case: Case, plan: Plan) -> list[Stay]:
    return stays(case, check_voyages(case, plan))


def sail_round_downtimes(
    case: Case, ship: Ship, stops: Sequence[Stop], held: Mapping[Stop, datetime] | None = None
) -> tuple[Voyage, Held]:
    """One ship alone, with what must be held back to put each stop on its side of the downtimes.

    The sides that `held` gives are kept if they break no rule. Otherwise, or with None, the cheapest
    are chosen.
    """
    if not case.downtimes_of(ship):
        return check_route(case, ship, stops), {}
    stops = [stop for stop in stops if stop.cargo in case.cargo]
    splits = list(islice(_splits(case, ship, stops), MOST_SPLITS))
    if held is not None or not splits:
        given = [docking.calls_before for docking in check_route(case, ship, stops, held).dockings]
        kept = _sail(case, ship, stops, given)
        if not (kept[0].breaches and splits):
            return kept
    return min(
        (_sail(case, ship, stops, split) for split in splits),
        key=lambda sailed: (len(sailed[0].breaches), sailed[0].cost.total),
    )


def _splits(case: Case, ship: Ship, stops: Sequence[Stop]) -> Iterator[Sequence[int]]:
    """For each downtime, how many stops come before it: wherever the ship is empty and the windows allow."""
    aboard = sum(cargo.on_board_of == ship.name for cargo in case.cargoes)
    empty = [0] * (not aboard)
    for index, stop in enumerate(stops, 1):
        aboard += 1 if stop.action == Action.LOAD else -1
        empty += [index] * (not aboard)
    windows = [case.cargo[stop.cargo].window(stop.action) for stop in stops]
    places = [
        [
            index
            for index in empty
            if all(window.opens <= downtime.begins for window in windows[:index])
            and all(window.closes >= downtime.ends for window in windows[index:])
        ]
        for downtime in case.downtimes_of(ship)
    ]
    tried = islice(product(*places), MOST_SPLITS**2)
    return (split for split in tried if list(split) == sorted(split))


def _sail(case: Case, ship: Ship, stops: Sequence[Stop], split: Sequence[int]) -> tuple[Voyage, Held]:
    held = {
        stops[index]: downtime.ends
        for downtime, index in zip(case.downtimes_of(ship), split, strict=True)
        if index < len(stops)
        and not downtime.comes_before(case.cargo[stops[index].cargo].window(stops[index].action).opens, None)
    }
    return check_route(case, ship, stops, held), held


class _Timetable:
    """A plan's stops as visits, in hours since the first ship is available."""

    def __init__(self, case: Case, plan: Plan) -> None:
        self._case, self._plan = case, plan
        self._voyages: dict[str, Voyage] = {}
        self._sides: dict[str, Held] = {}
        for ship in case.ships:
            stops, held = plan.stops_of(ship.name), plan.held_on(ship.name)
            self._voyages[ship.name], self._sides[ship.name] = sail_round_downtimes(case, ship, stops, held)
        self.unheld = self._holding(self._sides)
        self._dawn = min((ship.available_from for ship in case.ships), default=datetime.min)
        self._visits: list[Visit] = []
        self._first: dict[str, int] = {}  # the visit of each ship's first call

    def timed(self, excusing: bool, most_steps: int | None = None) -> Plan | None:
        case = self._case
        every = stays(case, self._voyages.values()) if case.limits_berths else []
        if not any(overfull(case, every)):
            return self.unheld
        for voyage in self._voyages.values():
            self._add_visits(voyage)
        berthed = [self._berthed(stay) for stay in every if case.site[stay.site].berths is not None]
        if (starts := self._as_given()) is not None:
            return self._holding(self._held(hurried(self._visits, berthed, starts)))
        for _ in range(MOST_EXCUSED):
            starts, culprit = sequenced(self._visits, berthed, most_steps)
            if starts is not None:
                return self._holding(self._held(hurried(self._visits, berthed, starts)))
            if not excusing:
                break
            berthed.remove(culprit)
            most_steps = EXCUSING_STEPS
        return None

    def _hours(self, moment: datetime) -> float:
        return (moment - self._dawn) / HOUR

    def _add_visits(self, voyage: Voyage) -> None:
        """The ship's time before it is available is a visit too, since it may be spent alongside."""
        ship, hours = self._case.ship[voyage.ship], self._hours
        self._visits.append(Visit(0.0, 0.0, hours(ship.available_from)))
        self._first[ship.name] = len(self._visits)
        next_docking = {d.calls_before: d for d in reversed(voyage.dockings)}
        for index, call in enumerate(voyage.calls):
            onward, due = voyage.last_leg, ship.available_until
            if docking := next_docking.get(index + 1):
                onward, due = docking.leg, docking.downtime.begins
            elif index + 1 < len(voyage.calls):
                following = voyage.calls[index + 1]
                onward, due = following.leg, following.window.closes - following.buffer * HOUR
            sailing = (onward.arrival - onward.departure) / HOUR if onward else 0.0
            handling, latest = (call.end - call.start) / HOUR, hours(call.window.closes)
            if due is not None:
                latest = min(latest, hours(due) - sailing - handling)
            goes_on = index + 1 < len(voyage.calls) and not docking
            shut = tuple((hours(c.begins), hours(c.ends)) for c in self._case.closures_at(call.site))
            # A stop that is late already may stay so, and no later.
            latest = max(latest + 0.9 * TOLERANCE, hours(call.start))
            self._visits.append(
                Visit(hours(call.start), latest, handling, sailing if goes_on else None, shut)
            )

    def _berthed(self, stay: Stay) -> Berthed:
        first, berths = self._first[stay.ship], self._case.site[stay.site].berths or 0
        return Berthed(
            stay.site, berths, first + stay.calls.start - stay.alongside, first + stay.calls.stop - 1
        )

    def _as_given(self) -> list[float] | None:
        """The starts that the plan's own held stops lead to, if those do."""
        case, plan = self._case, self._plan
        if not any(route.held for route in plan.routes):
            return None
        voyages = check_voyages(case, plan)
        if any(voyage.breaches for voyage in voyages) or any(overfull(case, stays(case, voyages))):
            return None
        return [hours for voyage in voyages for hours in (0.0, *(self._hours(c.start) for c in voyage.calls))]

    def _held(self, starts: Sequence[float]) -> dict[str, Held]:
        """Only the stops that would start sooner by themselves."""
        held = {ship: dict(sides) for ship, sides in self._sides.items()}
        for ship, voyage in self._voyages.items():
            for number, call in enumerate(voyage.calls, self._first[ship]):
                ready = self._visits[number - 1].next_ready(starts[number - 1])
                if starts[number] > self._visits[number].start_from(ready) + TOLERANCE / 100:
                    held[ship][call.stop] = self._dawn + starts[number] * HOUR
        return held

    def _holding(self, held: Mapping[str, Held]) -> Plan:
        ships = dict.fromkeys(route.ship for route in self._plan.routes)
        return Plan(tuple(route_of(ship, self._plan.stops_of(ship), held.get(ship, {})) for ship in ships))
