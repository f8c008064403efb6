"""A quick move: two ships exchange runs of whole voyages, each from empty to empty."""

import numpy as np

from solver.engine.jit import index, inlined, step
from solver.search.berths import cancel
from solver.search.legs import arc_cost, start_at, uniform
from solver.search.sailing import sail, touch
from solver.search.state import Fleet, Problem, Scratch


@inlined
def exchange(a: Problem, f: Fleet, s: Scratch, cargo: int, allowed: float) -> bool:
    """Make the cheapest exchange with a random ship from the cargo's voyage on, if its cost is allowed.

    A run may be empty, or the whole rest of its route. Site rules are left to the end of the move.
    """
    one, two, i = index(f.carrier[cargo]), index(uniform(s) * len(f.ships)), index(-1)
    if one < 0 or one == two:
        return False
    for at in range(f.ships[one].length):
        if f.routes[one, at].stop == cargo + len(a.cargoes):
            break
        if f.routes[one, at].empty:
            i = at
    if i < 0:
        return False
    j, met = index(-1), 0
    for at in range(f.ships[two].length - 1):
        if f.routes[two, at].leaves > f.routes[one, i + 1].latest:
            break
        if f.routes[two, at].empty and f.routes[one, i].leaves <= f.routes[two, at + 1].latest:
            met += 1
            if met == 1 or uniform(s) * met < 1:
                j = at
    if j < 0:
        return False
    middle = _try_on(a, f, one, i, two, j, index(0))
    last = _try_on(a, f, two, j, one, i, middle)
    best_i, best_j = i, j
    for x in range(middle):
        for y in range(middle + (x == 0), last):
            end_i, end_j = index(f.trial[x].position), index(f.trial[y].position)
            rise = _rejoin(a, f, one, end_i, y)
            if rise < np.inf:
                rise += _rejoin(a, f, two, end_j, x)
                if rise <= allowed and rise != 0:
                    allowed, best_i, best_j = rise, end_i, end_j
    if best_i == i and best_j == j:
        return False
    _swap(a, f, s, one, i, best_i, two, j, best_j)
    return True


@inlined
def _try_on(a: Problem, f: Fleet, giver: int, i: int, k: int, j: int, count: int) -> int:
    """Ship k goes on from its position j with the giver's stops after i, as far as it can.

    Each point where it is empty is added to `f.trial`, which had `count` entries. Returns how many it has.
    """
    tail, leaves, spent, load = f.routes[k, j].stop, f.routes[k, j].leaves, f.routes[k, j].spent, 0.0
    for at in range(i, f.ships[giver].length - 1):
        if f.routes[giver, at].empty:
            point = f.trial[count]
            point.position, point.stop, point.leaves, point.spent = at, tail, leaves, spent
            count += 1
        head = f.routes[giver, at + 1].stop
        if head >= 2 * len(a.cargoes) or (head < len(a.cargoes) and not a.may_carry[k, head]):
            break
        leaves = start_at(a, k, tail, head, leaves, load) + a.stops[k, head].handling_hours
        if leaves == np.inf:
            break
        spent += arc_cost(a, k, tail, head) + a.stops[k, head].handling_cost
        tail, load = head, load + a.stops[k, head].volume
    return count


@inlined
def _rejoin(a: Problem, f: Fleet, k: int, after: int, point: int) -> float:
    """What ship k's cost rises by if, from this trial point, it makes its own stops `after` this position."""
    tail, leaves, onward = f.trial[point].stop, f.trial[point].leaves, f.routes[k, after + 1]
    if leaves > onward.latest or start_at(a, k, tail, onward.stop, leaves, 0.0) > onward.latest:
        return np.inf
    spent = f.trial[point].spent + (arc_cost(a, k, tail, onward.stop) + a.stops[k, onward.stop].handling_cost)
    return spent - onward.spent


@step
def _swap(
    a: Problem, f: Fleet, s: Scratch, one: int, i: int, end_i: int, two: int, j: int, end_j: int
) -> None:
    touch(f, s, one)
    touch(f, s, two)
    for k, first, last, giver, begin, end in ((one, i, end_i, two, j, end_j), (two, j, end_j, one, i, end_i)):
        for at in range(first + 1, last + 1):
            cancel(f, k, s.saved[k, at].old_stop)
        for at in range(begin + 1, end + 1):
            f.routes[k, first + at - begin].stop = s.saved[giver, at].old_stop
        shift = (end - begin) - (last - first)
        for at in range(last + 1, s.ships[k].old_length):
            f.routes[k, at + shift].stop = s.saved[k, at].old_stop
        f.ships[k].length += shift
        if not sail(a, f, k):
            f.ships[k].cost = np.inf  # rounding at a limit: the move is refused
