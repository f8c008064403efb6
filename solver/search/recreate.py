"""The second half of a move: each cargo that is out is put where it costs least, with some noise."""

import numpy as np

from solver.engine.jit import index, inlined, step
from solver.engine.network import Arrays
from solver.search.berths import find_berths
from solver.search.fleet import Fleet, Scratch, arc_cost, start_at, uniform
from solver.search.sailing import insert_stop, sail, touch

NOISE = 1.2  # the widest spread of the random factor on a ship's extra cost
BLINK = 0.02  # the chance of overlooking a ship, so that the greedy choice varies


@step
def recreate(a: Arrays, f: Fleet, s: Scratch, everywhere: bool) -> None:
    count = _line_up(a, f, s)
    # A cargo that is dearer than its spot cost alone may pay once others share the voyage.
    daring = 1.0 + (uniform(s) if uniform(s) < 0.3 else 0.0)
    # The ship that is cheapest for one cargo is often too small for the next.
    noise = NOISE * uniform(s) if uniform(s) < 0.6 else 0.0
    for turn in range(count):
        cargo = index(s.waiting[turn])
        limit = s.price[cargo] * daring
        ship, load_at, drop_at = index(s.favourite[cargo]), index(-1), index(-1)
        s.favourite[cargo] = -1
        if ship >= 0 and a.may_carry[ship, cargo]:
            _, load_at, drop_at = _cheapest_slot(a, f, ship, cargo, limit * 2)
        if load_at < 0:
            ship, load_at, drop_at = _cheapest_ship(a, f, s, cargo, limit, noise, everywhere)
        if load_at >= 0:
            _put_on(a, f, s, ship, cargo, load_at, drop_at)


@inlined
def _line_up(a: Arrays, f: Fleet, s: Scratch) -> int:
    """Sort the cargoes that are out into `s.waiting`, by one of a few orders. Returns how many."""
    order, count = uniform(s), 0
    for cargo in range(len(a.mandatory)):
        if f.carrier[cargo] < 0:
            s.rank[cargo], i = _rank(a, s, cargo, order), count
            while i > 0 and s.rank[s.waiting[i - 1]] > s.rank[cargo]:
                s.waiting[i] = s.waiting[i - 1]
                i -= 1
            s.waiting[i] = cargo
            count += 1
    return count


@inlined
def _rank(a: Arrays, s: Scratch, cargo: int, order: float) -> float:
    """Traded cargoes go first. Then, often, those that have long been out."""
    if s.favourite[cargo] >= 0:
        rank = a.opens[0, cargo] - 1e9
    elif order < 0.5:
        rank = uniform(s)
    elif order < 0.7:
        rank = -a.volume[cargo] * (1 + 0.3 * uniform(s))
    else:
        rank = (a.opens[0, cargo] + 48 * uniform(s)) * (1 if order < 0.87 else -1)
    if s.old_carrier[cargo] < 0 and a.mandatory[cargo] and uniform(s) < 0.5:
        rank -= 1e8
    return rank


@inlined
def _cheapest_ship(
    a: Arrays, f: Fleet, s: Scratch, cargo: int, limit: float, noise: float, everywhere: bool
) -> tuple[int, int, int]:
    """The ship, and the positions after which to load and to discharge; -1 if none is under `limit`."""
    ship, load_at, drop_at = index(-1), index(-1), index(-1)
    # A cargo that was already out has been tried on the ships that did not change.
    anywhere = everywhere or s.old_carrier[cargo] >= 0 or uniform(s) < 0.02
    for k in range(len(f.length)):
        if a.may_carry[k, cargo] and (anywhere or s.old_length[k]) and uniform(s) > BLINK:
            bias = 1.0 + noise * (uniform(s) - 0.5)
            extra, i, j = _cheapest_slot(a, f, k, cargo, limit / bias)
            if i >= 0:
                limit, ship, load_at, drop_at = extra * bias, k, i, j
    return ship, load_at, drop_at


@step
def _cheapest_slot(a: Arrays, f: Fleet, k: int, cargo: int, limit: float) -> tuple[float, int, int]:
    """The least extra cost under `limit`, and the positions after which to load and to discharge."""
    drop, volume = cargo + len(a.mandatory), a.volume[cargo]
    handling = a.handling_cost[k, cargo] + a.handling_cost[k, drop]
    best, best_i, best_j = limit - handling, -1, -1
    for i in range(a.frozen_count[k], f.length[k] - 1):
        if f.leaves[k, i] > a.closes[k, cargo]:
            break
        if f.latest[k, i + 1] < a.opens[k, cargo]:
            continue
        start = start_at(a, k, f.path[k, i], cargo, f.leaves[k, i], f.load[k, i])
        if start == np.inf:
            continue
        extra = arc_cost(a, k, f.path[k, i], cargo) - arc_cost(a, k, f.path[k, i], f.path[k, i + 1])
        tail, leaves = cargo, start + a.handling_hours[k, cargo]
        for j in range(i, f.length[k] - 1):
            head, load = f.path[k, j + 1], f.load[k, j]
            total = extra + arc_cost(a, k, tail, drop) + arc_cost(a, k, drop, head)
            onward = arc_cost(a, k, tail, head)
            if j > i:
                total -= onward
            if total < best:
                done = start_at(a, k, tail, drop, leaves, load + volume) + a.handling_hours[k, drop]
                in_time = start_at(a, k, drop, head, done, load) <= f.latest[k, j + 1]
                if in_time and (not a.has_site_rules or _has_berths(a, f, k, cargo, i, j)):
                    best, best_i, best_j = total, i, j
            start = start_at(a, k, tail, head, leaves, load + volume)
            if start > f.latest[k, j + 1] or start > a.closes[k, drop]:
                break
            if j == i:
                extra += onward
            tail, leaves = head, start + a.handling_hours[k, head]
    return best + handling, best_i, best_j


@inlined
def _has_berths(a: Arrays, f: Fleet, k: int, cargo: int, load_at: int, drop_at: int) -> bool:
    for i in range(f.length[k]):
        f.trial_path[i + (i > load_at) + (i > drop_at)] = f.path[k, i]
    f.trial_path[load_at + 1], f.trial_path[drop_at + 2] = cargo, cargo + len(a.mandatory)
    return find_berths(a, f, k, index(f.length[k] + 2))


@inlined
def _put_on(a: Arrays, f: Fleet, s: Scratch, k: int, cargo: int, load_at: int, drop_at: int) -> None:
    touch(f, s, k)
    insert_stop(f, k, drop_at, cargo + len(a.mandatory))
    insert_stop(f, k, load_at, cargo)
    f.carrier[cargo] = k
    if not sail(a, f, k):
        f.cost[k] = np.inf  # rounding at a limit: the move is refused
