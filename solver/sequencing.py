"""In what order ships take a site's berths: a search on plain hours, for `timing`.

It finds the first moment with more stays than berths, and tries each pair of them one after the other.
It is exact unless it runs out of steps.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from solver.case import TOLERANCE

MOST_STEPS = 3000  # orders of a pair that are tried
MOST_DEPTH = 500  # pairs ordered at once; below Python's limit on recursion
SLIGHT = TOLERANCE / 2  # an overlap that does not count


class Visit(NamedTuple):
    opens: float
    closes: float  # the latest start
    hours: float
    sailing: float | None = None  # to the next visit in the list, if that waits for this one
    shut: tuple[tuple[float, float], ...] = ()  # closures, in the order in which they begin

    def start_from(self, ready: float) -> float:
        start = max(ready, self.opens)
        for begins, ends in self.shut:
            if start < ends and start + self.hours > begins + TOLERANCE:
                start = ends
        return start

    def next_ready(self, start: float) -> float:
        return -math.inf if self.sailing is None else start + self.hours + self.sailing


class Berthed(NamedTuple):
    """A stay, by its first and last visit."""

    site: str
    berths: int
    first: int
    last: int


def sequenced(
    visits: Sequence[Visit], stays: Sequence[Berthed], most_steps: int | None = None
) -> tuple[list[float] | None, Berthed]:
    """A start for each visit, or else None and a stay that could not be placed."""
    search = _Search(visits, stays, MOST_STEPS if most_steps is None else most_steps)
    found = search.run([visit.opens for visit in visits], [0] * len(visits), 0)
    return (found if isinstance(found, list) else None), search.culprit


def hurried(visits: Sequence[Visit], stays: Sequence[Berthed], starts: Sequence[float]) -> list[float]:
    """From starts that do not clash, those in which no stay can begin sooner without moving another."""
    starts = list(starts)
    stay_from = {stay.first: stay for stay in stays}
    rivals = _by_site(stays)
    before: list[float] = []
    while before != starts:
        before, number = list(starts), 0
        while number < len(visits):
            stay = stay_from.get(number)
            ready = visits[number - 1].next_ready(starts[number - 1]) if number else -math.inf
            last = stay.last if stay else number
            while (sooner := _run_from(visits, number, last, ready))[0] < starts[number] + SLIGHT:
                others = [_span(visits, starts, s) for s in rivals[stay.site] if s != stay] if stay else []
                span = (sooner[0], sooner[-1] + visits[last].hours)
                if (ready := _taken_until(others, stay.berths if stay else 1, *span)) == -math.inf:
                    starts[number : last + 1] = sooner
                    break
            number = last + 1
    return starts


def _by_site(stays: Sequence[Berthed]) -> dict[str, list[Berthed]]:
    return {site: list(group) for site, group in groupby(sorted(stays), key=lambda stay: stay.site)}


def _span(visits: Sequence[Visit], starts: Sequence[float], stay: Berthed) -> tuple[float, float]:
    return starts[stay.first], starts[stay.last] + visits[stay.last].hours


def _run_from(visits: Sequence[Visit], first: int, last: int, ready: float) -> list[float]:
    starts = []
    for visit in visits[first : last + 1]:
        starts.append(visit.start_from(ready))
        ready = visit.next_ready(starts[-1])
    return starts


def _taken_until(others: Sequence[tuple[float, float]], berths: int, start: float, end: float) -> float:
    """When the first spell without a free berth within this span ends; minus infinity if there is none."""
    for moment in sorted(max(start, begins) for begins, _ in others):
        there = [ends for begins, ends in others if begins <= moment < ends - SLIGHT]
        if moment < end - SLIGHT and len(there) >= berths:
            return min(there)
    return -math.inf


class _Search:
    """Depth first. Each start carries the set of decisions that pushed it, as bits by depth.

    A failure so names its causes, and the search jumps back over the decisions that played no part.
    """

    def __init__(self, visits: Sequence[Visit], stays: Sequence[Berthed], most_steps: int) -> None:
        self._visits, self._sites = visits, list(_by_site(stays).values())
        self._latest = [visit.closes for visit in visits]
        for number in range(len(visits) - 2, -1, -1):
            if (lag := visits[number].next_ready(0.0)) > -math.inf:
                self._latest[number] = min(self._latest[number], self._latest[number + 1] - lag + 1e-8)
        self._waits_for: dict[int, list[tuple[int, int]]] = {}  # by visit: those after it, and the decision
        self._steps_left = most_steps
        self._failed_at = -math.inf
        self.culprit = stays[0] if stays else Berthed("", 0, 0, 0)

    def run(self, starts: list[float], causes: list[int], depth: int) -> list[float] | int:
        """The starts, or else the decisions that are to blame."""
        crowd = self._first_crowd(starts)
        if not crowd:
            return starts
        bit, blamed = 1 << depth, 0
        for ahead, behind in self._orders(starts, crowd):
            self._steps_left -= 1
            if self._steps_left < 0 or depth > MOST_DEPTH:
                blamed = 0
                break
            followers = self._waits_for.setdefault(ahead.last, [])
            followers.append((behind.first, bit))
            later, why = list(starts), list(causes)
            failure = self._push_on(later, why, ahead.last)
            found = self.run(later, why, depth + 1) if failure is None else failure
            followers.pop()
            if isinstance(found, list) or not found & bit:
                return found
            blamed |= found & ~bit
        if starts[crowd[-1].first] > self._failed_at:
            self._failed_at, self.culprit = starts[crowd[-1].first], crowd[-1]
        return blamed

    def _first_crowd(self, starts: Sequence[float]) -> list[Berthed]:
        soonest, crowd = math.inf, []
        for stays in self._sites:
            there: list[tuple[float, Berthed]] = []
            for (start, end), stay in sorted((_span(self._visits, starts, stay), stay) for stay in stays):
                if start >= soonest:
                    break
                if end - start > SLIGHT:
                    there = [*(pair for pair in there if pair[0] - start > SLIGHT), (end, stay)]
                    if len(there) > stay.berths:
                        soonest, crowd = start, [stay for _, stay in there]
        return crowd

    def _orders(self, starts: Sequence[float], crowd: Sequence[Berthed]) -> Iterator[tuple[Berthed, Berthed]]:
        """The least delay first. A stay with no handling can also shrink to nothing: it follows itself."""
        visits = self._visits
        pairs = [
            (starts[ahead.last] + visits[ahead.last].hours - starts[behind.first], ahead, behind)
            for ahead in crowd
            for behind in crowd
            if ahead != behind or not any(visit.hours for visit in visits[ahead.first : ahead.last + 1])
        ]
        return ((ahead, behind) for _, ahead, behind in sorted(pairs))

    def _push_on(self, starts: list[float], causes: list[int], origin: int) -> int | None:
        """Delay all that waits for `origin`. Returns the causes of a visit that is then too late."""
        visits, waiting, laps = self._visits, [origin], 0
        while waiting:
            number = waiting.pop()
            visit = visits[number]
            ends = starts[number] + visit.hours
            followers = [(other, bit, ends) for other, bit in self._waits_for.get(number, ())]
            if visit.sailing is not None:
                followers.append((number + 1, 0, ends + visit.sailing))
            for other, bit, ready in followers:
                if ready > starts[other] + 1e-9:
                    starts[other], causes[other] = visits[other].start_from(ready), causes[number] | bit
                    laps += other == origin  # stays that wait for each other in a ring never settle
                    if starts[other] > self._latest[other] or laps > len(visits):
                        return causes[other]
                    waiting.append(other)
        return None
