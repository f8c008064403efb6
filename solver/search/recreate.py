"""The second half of a move: each cargo that is out is put where it costs least, with some noise."""

import numpy as np

from solver.engine.jit import index, inlined, step
from solver.search.berths import find_berths
from solver.search.legs import arc_cost, start_at, uniform
from solver.search.sailing import insert_stop, sail, touch
from solver.search.state import Fleet, Problem, Scratch

NOISE = 1.2  # the widest spread of the random factor on a ship's extra cost
BLINK = 0.02  # the chance of overlooking a ship, so that the greedy choice varies


@step
def recreate(a: Problem, f: Fleet, s: Scratch, everywhere: bool) -> None:
    count = _line_up(a, f, s)
    # A cargo that is dearer than its spot cost alone may pay once others share the voyage.
    daring = 1.0 + (uniform(s) if uniform(s) < 0.3 else 0.0)
    # The ship that is cheapest for one cargo is often too small for the next.
    noise = NOISE * uniform(s) if uniform(s) < 0.6 else 0.0
    for turn in range(count):
        cargo = index(s.cargoes[turn].waiting)
        limit = s.cargoes[cargo].price * daring
        ship, load_at, drop_at = _cheapest_ship(a, f, s, cargo, limit, noise, everywhere)
        if load_at >= 0:
            _put_on(a, f, s, ship, cargo, load_at, drop_at)


@inlined
def _line_up(a: Problem, f: Fleet, s: Scratch) -> int:
    """Sort the cargoes that are out into the `waiting` field, by one of a few orders. Returns how many."""
    order, count = uniform(s), 0
    for cargo in range(len(a.cargoes)):
        if f.carrier[cargo] < 0:
            s.cargoes[cargo].rank, i = _rank(a, s, cargo, order), count
            while i > 0 and s.cargoes[s.cargoes[i - 1].waiting].rank > s.cargoes[cargo].rank:
                s.cargoes[i].waiting = s.cargoes[i - 1].waiting
                i -= 1
            s.cargoes[i].waiting = cargo
            count += 1
    return count


@inlined
def _rank(a: Problem, s: Scratch, cargo: int, order: float) -> float:
    """Traded cargoes go first. Then, often, those that have long been out."""
    if s.cargoes[cargo].favourite >= 0:
        rank = a.stops[0, cargo].opens - 1e9
    elif order < 0.5:
        rank = uniform(s)
    elif order < 0.7:
        rank = -a.stops[0, cargo].volume * (1 + 0.3 * uniform(s))
    else:
        rank = (a.stops[0, cargo].opens + 48 * uniform(s)) * (1 if order < 0.87 else -1)
    if s.cargoes[cargo].old_carrier < 0 and a.cargoes[cargo].mandatory and uniform(s) < 0.5:
        rank -= 1e8
    return rank


@inlined
def _cheapest_ship(
    a: Problem, f: Fleet, s: Scratch, cargo: int, limit: float, noise: float, everywhere: bool
) -> tuple[int, int, int]:
    """The ship, and the positions after which to load and to discharge; -1 if none is under `limit`."""
    ship, load_at, drop_at = index(-1), index(-1), index(-1)
    favourite, s.cargoes[cargo].favourite = index(s.cargoes[cargo].favourite), -1
    # A cargo that was already out has been tried on the ships that did not change.
    anywhere = everywhere or s.cargoes[cargo].old_carrier >= 0 or uniform(s) < 0.02
    for turn in range(-1 if favourite >= 0 else 0, len(f.ships)):
        k = favourite if turn < 0 else turn
        if a.may_carry[k, cargo] and (
            turn < 0 or ((anywhere or s.ships[k].old_length) and uniform(s) > BLINK)
        ):
            bias = 0.5 if turn < 0 else 1.0 + noise * (uniform(s) - 0.5)
            extra, i, j = _cheapest_slot(a, f, k, cargo, limit / bias)
            if i >= 0:
                limit, ship, load_at, drop_at = extra * bias, k, i, j
                if turn < 0:
                    break  # a traded cargo goes to its new ship if it fits there at all
    return ship, load_at, drop_at


@inlined
def _cheapest_slot(a: Problem, f: Fleet, k: int, cargo: int, limit: float) -> tuple[float, int, int]:
    """The least extra cost under `limit`, and the positions after which to load and to discharge."""
    drop, volume = cargo + len(a.cargoes), a.stops[k, cargo].volume
    handling = a.stops[k, cargo].handling_cost + a.stops[k, drop].handling_cost
    best, best_i, best_j = limit - handling, -1, -1
    for i in range(a.ships[k].frozen_count, f.ships[k].length - 1):
        if f.routes[k, i].leaves > a.stops[k, cargo].closes:
            break
        if f.routes[k, i + 1].latest < a.stops[k, cargo].opens:
            continue
        start = start_at(a, k, f.routes[k, i].stop, cargo, f.routes[k, i].leaves, f.routes[k, i].load)
        if start == np.inf:
            continue
        extra = arc_cost(a, k, f.routes[k, i].stop, cargo) - arc_cost(
            a, k, f.routes[k, i].stop, f.routes[k, i + 1].stop
        )
        tail, leaves = cargo, start + a.stops[k, cargo].handling_hours
        for j in range(i, f.ships[k].length - 1):
            head, load = f.routes[k, j + 1].stop, f.routes[k, j].load
            total = extra + arc_cost(a, k, tail, drop) + arc_cost(a, k, drop, head)
            onward = arc_cost(a, k, tail, head)
            if j > i:
                total -= onward
            if total < best:
                done = start_at(a, k, tail, drop, leaves, load + volume) + a.stops[k, drop].handling_hours
                in_time = start_at(a, k, drop, head, done, load) <= f.routes[k, j + 1].latest
                if in_time and (not a.has_site_rules or _has_berths(a, f, k, cargo, i, j)):
                    best, best_i, best_j = total, i, j
            start = start_at(a, k, tail, head, leaves, load + volume)
            if start > f.routes[k, j + 1].latest or start > a.stops[k, drop].closes:
                break
            if j == i:
                extra += onward
            tail, leaves = head, start + a.stops[k, head].handling_hours
    return best + handling, best_i, best_j


@inlined
def _has_berths(a: Problem, f: Fleet, k: int, cargo: int, load_at: int, drop_at: int) -> bool:
    for i in range(f.ships[k].length):
        f.trial[i + (i > load_at) + (i > drop_at)].stop = f.routes[k, i].stop
    f.trial[load_at + 1].stop, f.trial[drop_at + 2].stop = cargo, cargo + len(a.cargoes)
    return find_berths(a, f, k, index(f.ships[k].length + 2))


@inlined
def _put_on(a: Problem, f: Fleet, s: Scratch, k: int, cargo: int, load_at: int, drop_at: int) -> None:
    touch(f, s, k)
    insert_stop(f, k, drop_at, cargo + len(a.cargoes))
    insert_stop(f, k, load_at, cargo)
    f.carrier[cargo] = k
    if not sail(a, f, k):
        f.ships[k].cost = np.inf  # rounding at a limit: the move is refused
