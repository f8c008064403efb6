"""The second half of a move: each cargo that is out is put where it costs least, with some noise."""

import numpy as np

from solver.engine.jit import index, inlined, step
from solver.search.berths import find_berths
from solver.search.legs import arc_cost, start_at, uniform
from solver.search.sailing import insert_stop, sail_anew, touch
from solver.search.state import Fleet, Problem, Scratch

NOISE = 1.0  # the widest spread of the random factor on a ship's extra cost
BLINK = 0.02  # the chance of overlooking a ship, so that the greedy choice varies
ASKED_AGAIN = 20  # about how many ships are asked for a new quote though their last was too dear


@step
def recreate(a: Problem, f: Fleet, s: Scratch, room: float, everywhere: bool) -> bool:
    """False as soon as carrying these cargoes or leaving them out has cost more than `room`."""
    _line_up(a, s)
    # A cargo that is dearer than its spot cost alone may pay once others share the voyage.
    daring = 1.0 + (uniform(s) if uniform(s) < 0.3 else 0.0)
    # The ship that is cheapest for one cargo is often too small for the next.
    noise = NOISE * uniform(s) if uniform(s) < 0.6 else 0.0
    for turn in range(s.now[0].waiting):
        cargo = index(s.cargoes[turn].waiting)
        limit = (s.cargoes[cargo].price + s.cargoes[cargo].grudge) * daring
        k, load_at, drop_at = _cheapest_ship(a, f, s, cargo, limit, noise, everywhere)
        if load_at < 0:
            room -= s.cargoes[cargo].price + s.cargoes[cargo].grudge
        else:
            touch(f, s, k)
            insert_stop(f, k, drop_at, cargo + len(a.cargoes))
            insert_stop(f, k, load_at, cargo)
            f.carrier[cargo], before = k, f.ships[k].cost
            if not sail_anew(a, f, s, k):
                return False  # rounding at a limit
            room -= f.ships[k].cost - before
        if room < 0:
            return False
    return True


@inlined
def _line_up(a: Problem, s: Scratch) -> None:
    """Sort the cargoes that are waiting by one of a few orders."""
    order = uniform(s)
    for turn in range(s.now[0].waiting):
        cargo, i = index(s.cargoes[turn].waiting), turn
        s.cargoes[cargo].rank = _rank(a, s, cargo, order)
        while i > 0 and s.cargoes[s.cargoes[i - 1].waiting].rank > s.cargoes[cargo].rank:
            s.cargoes[i].waiting = s.cargoes[i - 1].waiting
            i -= 1
        s.cargoes[i].waiting = cargo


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
    favourite, careful = index(s.cargoes[cargo].favourite), s.now[0].careful
    # A cargo that was already out has been tried on the ships that did not change.
    anywhere = everywhere or s.cargoes[cargo].old_carrier >= 0 or uniform(s) < 0.02
    for turn in range(-1 if favourite >= 0 else 0, len(f.ships)):
        k = favourite if turn < 0 else turn
        quote, touched = s.quotes[cargo, k], s.ships[k].old_length > 0
        if not touched:
            if not anywhere:
                continue
            if quote.mark != f.ships[k].mark:
                unlikely = quote.extra >= limit and turn >= 0 and not everywhere
                if unlikely and uniform(s) * len(f.ships) > ASKED_AGAIN:
                    continue
                quote.mark = f.ships[k].mark
                quote.extra, quote.load_at, quote.drop_at = _cheapest_slot(
                    a, f, k, cargo, np.inf, bool(np.False_)
                )
            if quote.extra * (1.0 - noise / 2) >= limit:
                continue
        if turn >= 0 and uniform(s) < BLINK:
            continue
        bias = 0.5 if turn < 0 else 1.0 + noise * (uniform(s) - 0.5)
        extra, i, j = quote.extra, index(quote.load_at), index(quote.drop_at)
        if touched or (careful and extra * bias < limit):
            extra, i, j = _cheapest_slot(a, f, k, cargo, limit / bias, careful)
        if i >= 0 and extra * bias < limit:
            limit, ship, load_at, drop_at = extra * bias, k, i, j
            if turn < 0:
                break  # a traded cargo goes to its new ship if it fits there at all
    return ship, load_at, drop_at


@inlined
def _cheapest_slot(
    a: Problem, f: Fleet, k: int, cargo: int, limit: float, careful: bool
) -> tuple[float, int, int]:
    """The least extra cost under `limit`, and the positions after which to load and to discharge."""
    if not a.may_carry[k, cargo]:
        return np.inf, -1, -1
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
                if in_time and (not careful or _has_berths(a, f, k, cargo, i, j)):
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
