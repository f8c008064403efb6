"""What each ship is doing when, and at which berth: the facts behind every Gantt chart."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import StrEnum

from solver.case import TOLERANCE, Case, Downtime
from solver.plan import Action
from solver.stays import Stay, overfull, stays
from solver.verdict import Call, Leg, Voyage

_SLIGHT = timedelta(hours=TOLERANCE)


class Doing(StrEnum):
    SAILING_LADEN = "Sailing laden"
    SAILING_EMPTY = "Sailing empty"
    LOADING = "Loading"
    DISCHARGING = "Discharging"
    AWAITING_WINDOW = "Waiting for a window"
    AWAITING_CLOSURE = "Waiting out a closure"
    AWAITING_BERTH = "Waiting for a berth"
    HELD_BACK = "Held back"  # by a freeze, or by a `Not before` for which no berth is the reason
    AWAITING_DOWNTIME = "Waiting for downtime"
    DOWNTIME = "Downtime"

    @property
    def is_waiting(self) -> bool:
        return self.name.startswith("AWAITING") or self is Doing.HELD_BACK


@dataclass(frozen=True)
class Activity:
    doing: Doing
    start: datetime
    end: datetime
    leg: Leg  # that is being sailed, or that led here
    call: Call | None = None  # that it is or leads to
    downtime: Downtime | None = None  # likewise
    behind: tuple[Stay, ...] = ()  # the stays that keep it waiting for a berth


def activities(case: Case, voyages: Sequence[Voyage]) -> dict[str, list[Activity]]:
    """By ship, in order and without gaps from `Available from` to the finish. Only handling may last 0 h."""
    by_site: dict[str, list[Stay]] = {}
    for stay in stays(case, voyages) if case.limits_berths else ():
        by_site.setdefault(stay.site, []).append(stay)
    return {
        voyage.ship: [
            activity
            for activity in _activities(case, voyage, by_site)
            if activity.end > activity.start or activity.doing in (Doing.LOADING, Doing.DISCHARGING)
        ]
        for voyage in voyages
    }


def berth_lanes(case: Case, every: Iterable[Stay]) -> dict[str, list[list[Stay]]]:
    """By site, lanes of stays that do not overlap. A lane beyond the site's berths holds only clashes.

    There are only as many lanes as are used. A stay of zero hours opens none but the first.
    """
    found: dict[str, list[list[Stay]]] = {site.name: [] for site in case.sites}
    free: dict[tuple[str, int], datetime] = {}
    for stay in sorted(every, key=lambda stay: (stay.start, not stay.alongside, stay.end)):
        lanes, instant = found[stay.site], stay.end - stay.start <= _SLIGHT
        vacant = (n for n in range(len(lanes)) if free[stay.site, n] - stay.start <= _SLIGHT)
        lane = next(vacant, 0 if instant else len(lanes))
        if lane == len(lanes):
            lanes.append([])
        lanes[lane].append(stay)
        free[stay.site, lane] = max(stay.end, free.get((stay.site, lane), stay.end))
    return {site: lanes for site, lanes in found.items() if lanes}


def _activities(case: Case, voyage: Voyage, by_site: dict[str, list[Stay]]) -> Iterator[Activity]:
    ship = case.ship[voyage.ship]
    for index in range(len(voyage.calls) + 1):
        for docking in (docking for docking in voyage.dockings if docking.calls_before == index):
            leg, downtime = docking.leg, docking.downtime
            begins = max(leg.arrival, downtime.begins)
            yield Activity(Doing.SAILING_EMPTY, leg.departure, leg.arrival, leg, downtime=downtime)
            yield Activity(Doing.AWAITING_DOWNTIME, leg.arrival, begins, leg, downtime=downtime)
            yield Activity(Doing.DOWNTIME, begins, downtime.ends, leg, downtime=downtime)
        if index < len(voyage.calls):
            call = voyage.calls[index]
            sailing = Doing.SAILING_LADEN if call.on_arrival > TOLERANCE else Doing.SAILING_EMPTY
            yield Activity(sailing, call.leg.departure, call.leg.arrival, call.leg, call)
            thaw = ship.frozen_until if index >= len(ship.frozen_stops) else None
            others = [stay for stay in by_site.get(call.site, ()) if stay.ship != ship.name]
            yield from _waits(case, call, thaw, others)
            handling = Doing.LOADING if call.stop.action == Action.LOAD else Doing.DISCHARGING
            yield Activity(handling, call.start, call.end, call.leg, call)
    if last := voyage.last_leg:
        yield Activity(Doing.SAILING_EMPTY, last.departure, last.arrival, last)


def _waits(case: Case, call: Call, thaw: datetime | None, others: Sequence[Stay]) -> Iterator[Activity]:
    """In the order in which the checker applies them: the window, a freeze, closures, then `Not before`."""
    ends = [(Doing.AWAITING_WINDOW, call.window.opens), (Doing.HELD_BACK, thaw or datetime.min)]
    behind: tuple[Stay, ...] = ()
    if call.held_from is None:
        ends.append((Doing.AWAITING_CLOSURE, call.start))
    else:
        behind = _in_the_way(case, call, call.held_from, others)
        held = Doing.AWAITING_BERTH if behind else Doing.HELD_BACK
        ends.append((Doing.AWAITING_CLOSURE, call.held_from))
        for closure in case.closures_at(call.site):
            ends += (held, closure.begins), (Doing.AWAITING_CLOSURE, closure.ends)
        ends.append((held, call.start))
    clock = call.leg.arrival
    for doing, end in ends:
        end = call.start if call.start - end <= _SLIGHT else end
        if end - clock > _SLIGHT or end == call.start:
            yield Activity(doing, clock, end, call.leg, call, behind=behind * (doing is Doing.AWAITING_BERTH))
            clock = end


def _in_the_way(case: Case, call: Call, since: datetime, others: Sequence[Stay]) -> tuple[Stay, ...]:
    """The stays that fill the site's berths at some time while the stop is held back."""
    waiting = Stay("", call.site, since, call.start, range(0))
    during = [stay for stay in others if stay.end - since > _SLIGHT and stay.start < call.start]
    full = {stay for late, there in overfull(case, [waiting, *during]) for stay in (late, *there)}
    return tuple(sorted((stay for stay in during if stay in full), key=lambda stay: stay.end))
