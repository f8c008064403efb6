"""How a delay spreads through a plan: along each ship's route, and to the next ship at each berth."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from graphlib import TopologicalSorter
from itertools import pairwise

from solver.case import TOLERANCE, Case, Downtime
from solver.check import HOUR
from solver.stays import Stay, stays
from solver.verdict import Call, Leg, Voyage


@dataclass(eq=False)
class Appointment:
    """A leg and what must begin in time at its end: a stop, a downtime, or the end of the ship's time.

    Times are hours since the first ship is available.
    """

    ship: str
    what: Call | Downtime | None
    departure: float
    arrival: float
    start: float  # as planned; nothing starts sooner
    due: float  # the latest start
    hours: float = 0.0
    resumes: float = -math.inf  # the end of a downtime
    closures: Sequence[tuple[float, float]] = ()
    previous: "Appointment | None" = field(default=None, repr=False)  # of the same ship
    behind: "Appointment | None" = field(default=None, repr=False)  # the last stop before it at its berth

    @property
    def sailing(self) -> float:
        return self.arrival - self.departure

    @property
    def overlap(self) -> float:
        """With the ship before it at the berth, as far as the checker's tolerance allows one."""
        return max(0.0, self.behind.start + self.behind.hours - self.start) if self.behind else 0.0


def appointments(case: Case, voyages: Sequence[Voyage]) -> list[Appointment]:
    """Ship by ship, in sailing order. The voyages must keep their windows and berths."""
    dawn = min((ship.available_from for ship in case.ships), default=datetime.min)
    every: list[Appointment] = []
    stops: dict[str, list[Appointment]] = {}
    for voyage in voyages:
        own = list(_appointments_of(case, voyage, dawn))
        for previous, following in pairwise(own):
            following.previous = previous
        stops[voyage.ship] = [made for made in own if isinstance(made.what, Call)]
        every += own
    for first, second in _successions(case, stays(case, voyages)):
        if first.calls and not second.alongside:
            stops[second.ship][second.calls[0]].behind = stops[first.ship][first.calls[-1]]
    return every


def causes_first(every: Sequence[Appointment]) -> list[Appointment]:
    waits_for = {made: [other for other in (made.previous, made.behind) if other] for made in every}
    return list(TopologicalSorter(waits_for).static_order())


def slacks(every: Sequence[Appointment]) -> dict[Appointment, tuple[float, Appointment]]:
    """How late the ship may arrive for each, all else being on time, and which is missed beyond that."""
    leave_by: dict[Appointment, list[tuple[float, Appointment]]] = {made: [] for made in every}
    found = {}
    for made in reversed(causes_first(every)):
        limits = [(made.due, made), *((end - made.hours, limit) for end, limit in leave_by[made])]
        latest, limit = min(limits, key=lambda pair: pair[0])
        for begins, ends in sorted(made.closures, reverse=True):
            if latest < ends - TOLERANCE and latest + made.hours > begins:
                latest = begins - made.hours
        latest = max(latest, made.start)
        found[made] = (latest - made.arrival, limit)
        if made.previous:
            leave_by[made.previous].append((latest - made.sailing, limit))
        if made.behind:
            leave_by[made.behind].append((latest, limit))
    return found


def _appointments_of(case: Case, voyage: Voyage, dawn: datetime) -> Iterator[Appointment]:
    def hours(moment: datetime) -> float:
        return (moment - dawn) / HOUR

    def ending(leg: Leg, what: Call | Downtime | None, start: datetime, due: datetime) -> Appointment:
        latest = hours(max(start, due))
        return Appointment(voyage.ship, what, hours(leg.departure), hours(leg.arrival), hours(start), latest)

    for index, call in enumerate((*voyage.calls, None)):
        for docking in (docking for docking in voyage.dockings if docking.calls_before == index):
            made = ending(docking.leg, docking.downtime, docking.leg.arrival, docking.downtime.begins)
            made.resumes = hours(docking.downtime.ends)
            yield made
        if call:
            made = ending(call.leg, call, call.start, call.window.closes)
            made.hours = (call.end - call.start) / HOUR
            shut = (closure for closure in case.closures_at(call.site) if closure.ends > call.start)
            made.closures = [(hours(closure.begins), hours(closure.ends)) for closure in shut]
            yield made

    ship, finish = case.ship[voyage.ship], voyage.finish
    leg = voyage.last_leg or Leg(ship.start, ship.start, 0.0, False, finish, finish)
    docked = any(docking.calls_before == len(voyage.calls) for docking in voyage.dockings)
    if ship.available_until and (leg.is_move or (voyage.calls and not docked)):
        yield ending(leg, None, finish, ship.available_until)


def _successions(case: Case, every: Sequence[Stay]) -> Iterator[tuple[Stay, Stay]]:
    """Pairs of stays that follow each other at a berth. Each takes the berth that has been free longest."""
    at_berths: dict[str, list[Stay]] = {}
    for stay in sorted(every, key=lambda stay: (stay.start, not stay.alongside, stay.end, stay.ship)):
        berths = case.site[stay.site].berths
        if berths is not None and (stay.end - stay.start) / HOUR > TOLERANCE:
            last = at_berths.setdefault(stay.site, [])
            if len(last) == berths:
                yield last.pop(min(range(berths), key=lambda berth: last[berth].end)), stay
            last.append(stay)
