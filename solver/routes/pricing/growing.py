"""The labelling search for a ship with too many states to store: it makes those that its labels reach.

Under duals near the best, most labels are dominated by one with less on board, and lead to no new states.
"""

from typing import NamedTuple

import numpy as np

from solver.engine.jit import index, inlined, kernel
from solver.engine.network import Arrays, Floats, Records
from solver.routes.pricing.holds import Holds, note_extended, outdone, worth_of
from solver.routes.pricing.labelling import (
    Found,
    Labels,
    Prices,
    Side,
    Stairs,
    first_label,
    follow,
    take_earliest,
    trace_best_routes,
)
from solver.routes.pricing.states import ONE, SINK, Space, drop_dead_ends, expand, unpack_hold
from solver.routes.relaxation.columns import arc_cost

ANY_COMPANY, COMPANY, SUCCESSION = range(3)
# What a restriction asks of the arcs that lead to a stop. `other` is a cargo on board, or the stop before.
BAR = np.dtype([("stop", np.int32), ("kind", np.int32), ("other", np.int32), ("required", np.int32)])
HOLD_SIZES = 8  # that the beam tells apart


class Growth(NamedTuple):
    opens: Floats  # [stop]
    closes: Floats
    bars: Records
    beam: Floats  # [stop, size of the hold, lane] the least cost so far; no lanes for an exact search
    margin: float  # by which a label must lose to one of another state


@kernel
def grow(
    a: Arrays,
    k: int,
    s: Space,
    g: Side,
    p: Prices,
    w: Labels,
    t: Holds,
    growth: Growth,
    unbounded: Stairs,
    found: Found,
    mode: int,
    limit: float,
) -> tuple[bool, int, int, int]:
    """Find routes of reduced cost under `limit`. `g` is a view of `s`, with room for what it adds.

    Returns whether there was room, and the number of labels and of the states and arcs left in `s`.
    Those hold every route that is less than the margin dearer than the best.
    """
    states, arcs, holds = index(2 + a.frozen_count[k]), index(0), index(2 * len(a.quays))
    _describe_states(s, g, growth, index(0), states)
    queue, ruled = first_label(g, p, w, index(0)), index(len(g.rules) > 0)
    while True:
        current, queue = take_earliest(w, queue)
        if current < 0:
            trace_best_routes(g, w, found, index(0), queue[0])
            states, arcs = drop_dead_ends(s, states, arcs)
            return True, queue[0], states, arcs
        state = index(w.state[current])
        if state >= 2 + a.frozen_count[k]:
            kept, holds = _worth_extending(a, k, s, g, p, w, t, growth, current, holds, mode)
            if not kept:
                continue
        if s.rank[state] < 0:
            # Labels come in order of time, so no later one can sail an arc that this one cannot.
            old, first = states, arcs
            states, arcs = expand(a, k, s, state, w.time[current], states, arcs)
            if states < 0:
                return False, queue[0], states, arcs
            _describe_states(s, g, growth, old, states)
            arcs = _describe_arcs(a, k, s, g, growth, state, first, arcs)
            g.first_arc[state], s.rank[state] = first, arcs
        own_arcs = index(g.first_arc[state]), index(s.rank[state])
        queue = follow(g, p, w, unbounded, found, current, own_arcs, queue, mode, limit, ruled)
        if queue[0] + 1 >= len(w.state) or w.comparisons[0] < 0 or holds + len(t.allowance) > len(t.holds):
            return False, queue[0], states, arcs


@inlined
def _worth_extending(
    a: Arrays,
    k: int,
    s: Space,
    g: Side,
    p: Prices,
    w: Labels,
    t: Holds,
    growth: Growth,
    label: int,
    holds: int,
    mode: int,
) -> tuple[bool, int]:
    """Also how many holds there are, with the label's."""
    state = index(w.state[label])
    stop, count = s.stop[state], unpack_hold(s, state, len(t.allowance))
    if count and growth.beam.shape[2]:
        size, lane = min(count, HOLD_SIZES) - 1, index(s.code[state] >> np.uint64(40)) % growth.beam.shape[2]
        cost = w.cost[label] + _clearing_cost(a, k, s, stop, count)
        if cost >= growth.beam[stop, size, lane]:
            return False, holds
        growth.beam[stop, size, lane] = cost
    if growth.margin == np.inf:
        return True, holds
    root = index(2 * a.place[stop] + a.after_loading[k, stop])
    worth, last_bound = worth_of(t, w.cost[label], s.held, count)
    t.extended[label].leaves, t.extended[label].worth = w.time[label] + a.handling_hours[k, stop], worth
    if outdone(t, g, p, w, label, root, s.held, count, last_bound, worth - growth.margin, mode):
        return False, holds
    return True, note_extended(t, label, root, s.held, count, holds)


@inlined
def _clearing_cost(a: Arrays, k: int, s: Space, stop: int, count: int) -> float:
    """Roughly, of the discharges in `held`: always on to the nearest."""
    total, place, done = 0.0, a.place[stop], np.uint64(0)
    for _ in range(min(count, 64)):
        least, nearest = np.inf, index(0)
        for i in range(min(count, 64)):
            if not (done >> np.uint64(i)) & ONE and a.leg_cost[k, place, a.place[s.held[i]]] < least:
                least, nearest = a.leg_cost[k, place, a.place[s.held[i]]], i
        total += least + a.handling_cost[k, s.held[nearest]]
        place, done = a.place[s.held[nearest]], done | ONE << np.uint64(nearest)
    return total


@inlined
def _describe_states(s: Space, g: Side, growth: Growth, first: int, last: int) -> None:
    for state in range(first, last):
        g.opens[state], g.closes[state] = growth.opens[s.stop[state]], growth.closes[s.stop[state]]


@inlined
def _describe_arcs(
    a: Arrays, k: int, s: Space, g: Side, growth: Growth, state: int, first: int, last: int
) -> int:
    """Drops those that are barred. Returns how many arcs there are."""
    n, tail, kept = len(a.mandatory), s.stop[state], first
    for arc in range(first, last):
        head = s.stop[s.head[arc]]
        if s.head[arc] != SINK and _barred(s, growth, state, head):
            continue
        s.head[kept] = s.head[arc]
        g.hours[kept] = a.handling_hours[k, tail] + a.leg_hours[k, a.place[tail], a.place[head]]
        g.cost[kept] = arc_cost(a, k, index(tail), index(head))
        g.loads[kept] = head if head < n and a.bound_to[head] < 0 else -1
        kept += 1
    return kept


@inlined
def _barred(s: Space, growth: Growth, state: int, head: int) -> bool:
    for i in range(len(growth.bars)):
        bar = growth.bars[i]
        if bar.stop != head:
            continue
        met = s.stop[state] == bar.other and bar.kind == SUCCESSION
        if bar.kind == COMPANY:
            met = bool((s.hold[state, bar.other >> 6] >> np.uint64(bar.other & 63)) & ONE)
        for word in range(s.hold.shape[1] if bar.kind == ANY_COMPANY else 0):
            met = met or bool(s.hold[state, word])
        if met != bool(bar.required):
            return True
    return False
