"""A ship's stops with its downtimes among them, so that each stop keeps its side when the route changes."""

from itertools import pairwise
from typing import NamedTuple

from solver.case import Case
from solver.check import check_route
from solver.plan import Stop
from solver.timing import Held
from solver.verdict import Voyage

Itinerary = tuple[Stop | int, ...]  # a downtime by its place in the case, since a repair may shorten it


class Sailing(NamedTuple):
    voyage: Voyage
    held: Held

    @property
    def stops(self) -> list[Stop]:
        return [call.stop for call in self.voyage.calls]


def itinerary_of(case: Case, voyage: Voyage) -> Itinerary:
    steps: list[Stop | int] = [call.stop for call in voyage.calls]
    for docking in reversed(voyage.dockings):
        steps.insert(docking.calls_before, case.downtimes.index(docking.downtime))
    return tuple(steps)


def sail(case: Case, ship: str, itinerary: Itinerary) -> Sailing:
    """One ship alone. A stop is held back only where its window would put it before the downtime."""
    held = {}
    for before, stop in pairwise(itinerary):
        if isinstance(before, int) and isinstance(stop, Stop):
            downtime = case.downtimes[before]
            if not downtime.comes_before(case.cargo[stop.cargo].window(stop.action).opens, None):
                held[stop] = downtime.ends
    stops = [step for step in itinerary if isinstance(step, Stop)]
    return Sailing(check_route(case, case.ship[ship], stops, held), held)
