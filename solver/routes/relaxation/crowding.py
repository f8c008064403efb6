"""The kernel that finds the moments and the spans at which a site's berths are overfull."""

from typing import NamedTuple

import numpy as np

from solver.engine.jit import index, inlined, kernel, step
from solver.engine.network import Flags, Floats, Indices, Records
from solver.routes.relaxation.columns import FREES, PLACE, START, SURELY, TAKES
from solver.routes.relaxation.master_cuts import BRIEF, EARLY


class Calls(NamedTuple):
    """In order of place, and then of when they free the berth. A mooring is a call of no weight."""

    berthing: Floats  # [call, PLACE to FREES]
    stop: Indices
    weight: Floats


class Crowds(NamedTuple):
    least_excess: float  # ships, at a moment
    least_span_excess: float
    spanning: Flags  # [stop] whether it may have a span
    found: Floats  # [cut] limit, place, moment, end of span and stop
    spans: Floats  # [stop] its best span's load, moment and end
    touching: Floats  # [stop] scratch
    near: Indices  # [call] scratch


@kernel
def find_crowds(c: Calls, quays: Records, moorings: Records, w: Crowds) -> int:
    """At moments or, at a site where there are none, over spans. Returns how many."""
    count, first = index(0), index(0)
    while first < len(c.stop):
        place, last = index(c.berthing[first, PLACE]), first
        while last < len(c.stop) and c.berthing[last, PLACE] == place:
            last += 1
        here = Calls(c.berthing[first:last], c.stop[first:last], c.weight[first:last])
        berths, before = index(quays[place].berths), count
        count = _crowded_moments(here, place, berths, moorings, w, count)
        if count == before:
            count = _crowded_spans(here, place, berths, w, count)
        first = last
    return count


@step
def _crowded_moments(c: Calls, place: int, berths: int, moorings: Records, w: Crowds, count: int) -> int:
    """Of moments with the same stays or fewer, one is enough."""
    before = -np.inf
    for first in range(len(c.stop)):
        end, there, joined, free = c.berthing[first, FREES], 0.0, False, berths
        if end == before:
            continue
        for call in range(first, len(c.stop)):
            if c.berthing[call, TAKES] + BRIEF < end:
                there += c.weight[call]
                joined |= c.berthing[call, TAKES] + BRIEF >= before
        for i in range(len(moorings)):
            free -= moorings[i].place == place and moorings[i].ends >= end - EARLY
        if joined and there > free + w.least_excess:
            count = _note(w, count, free, place, end - EARLY, end - EARLY, index(-1))
        before = end
    return count


@step
def _crowded_spans(c: Calls, place: int, berths: int, w: Crowds, count: int) -> int:
    """For each stop, the span that it and the others overfill most. Spans run from one end to another."""
    ends = c.berthing[:, FREES]
    for first in range(len(ends)):
        if first and ends[first] == ends[first - 1]:
            continue
        # One stop adds one ship at most, so the others must all but fill the rest.
        throughout, near = 0.0, index(-1)
        for last in range(len(ends) - 1, first, -1):
            throughout += c.weight[last] * (c.berthing[last, SURELY] + BRIEF < ends[first])
            if ends[last] > ends[last - 1] and throughout > berths - 1 + w.least_span_excess:
                if near < 0:
                    near = _gather(c, first, ends[last], w)
                _weigh_span(c, w.near[:near], ends[first], ends[last], throughout, w)
    for stop in c.stop:
        if w.spanning[stop] and w.spans[stop, 0] > berths + w.least_span_excess:
            count = _note(w, count, berths, place, w.spans[stop, 1] - EARLY, w.spans[stop, 2] - EARLY, stop)
        w.spans[stop, 0] = 0.0
    return count


@inlined
def _gather(c: Calls, first: int, until: float, w: Crowds) -> int:
    """The calls that may count in a span from the first one's end."""
    count = index(0)
    for call in range(first, len(c.stop)):
        if c.berthing[call, SURELY] < until:
            w.near[count], count = call, count + 1
    return count


@inlined
def _weigh_span(c: Calls, near: Indices, moment: float, until: float, throughout: float, w: Crowds) -> None:
    """Of spans that are as full, the latest and then the longest is kept."""
    for call in near:
        w.touching[c.stop[call]] = throughout
    for call in near:
        counted = c.berthing[call, SURELY] + BRIEF < moment and c.berthing[call, FREES] >= until
        touches = c.berthing[call, START] + BRIEF < until
        w.touching[c.stop[call]] += c.weight[call] * (index(touches) - index(counted))
    for call in near:
        load, best = w.touching[c.stop[call]], w.spans[c.stop[call]]
        if load > best[0] + (1e-6 if best[1] == moment else -1e-6):
            best[0], best[1], best[2] = load, moment, until


@inlined
def _note(w: Crowds, count: int, limit: int, place: int, moment: float, until: float, stop: int) -> int:
    cut = w.found[count]
    cut[0], cut[1], cut[2], cut[3], cut[4] = limit, place, moment, until, stop
    return count + 1
