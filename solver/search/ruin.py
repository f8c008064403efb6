"""The first half of a move: related cargoes are taken off their ships."""

import numpy as np

from solver.engine.jit import index, inlined, step
from solver.engine.network import Ints
from solver.search.berths import cancel
from solver.search.legs import uniform
from solver.search.sailing import insert_stop, restore, sail_anew, touch
from solver.search.state import Fleet, Problem, Scratch


@step
def ruin(a: Problem, f: Fleet, s: Scratch, related: Ints, near: int, span: float) -> None:
    seed = _choose_seed(a, f, s, related, near)
    if a.cargoes[seed].bound_to >= 0:
        _shift_discharge(a, f, s, seed)
    wanted = 2 + int(uniform(s) ** 2 * 11)
    kind = uniform(s)
    if kind < 0.15 and f.carrier[seed] >= 0:
        _trade_stretches(a, f, s, seed, span)
        wanted = wanted // 2 - 1
    reach = span * uniform(s) * (0.3 if kind > 0.7 else 2.0)
    skip = uniform(s) * 0.8
    for other in related[seed]:
        if wanted <= 0:
            break
        if f.carrier[other] >= 0 and (other == seed or uniform(s) > skip):
            wanted -= _lift_off_round(a, f, s, other, reach)


@inlined
def _choose_seed(a: Problem, f: Fleet, s: Scratch, related: Ints, seed: int) -> int:
    """This cargo or, now and then, the nearest to it that must be carried and is not."""
    if s.now[0].waiting and uniform(s) < 0.3:
        for other in related[seed]:
            if f.carrier[other] < 0 and a.cargoes[other].mandatory:
                return index(other)
    return seed


@inlined
def _trade_stretches(a: Problem, f: Fleet, s: Scratch, seed: int, span: float) -> None:
    """Two ships trade a stretch of their work, which one cargo at a time would rarely achieve."""
    one, two = index(f.carrier[seed]), int(uniform(s) * len(f.ships))
    first = a.stops[one, seed].opens - (np.inf if uniform(s) < 0.3 else uniform(s) * span)
    last = a.stops[one, seed].closes + (np.inf if uniform(s) < 0.5 else uniform(s) * 2 * span)
    _lift_off(a, f, s, one, first, last, two)
    _lift_off(a, f, s, two, first, last, one if uniform(s) < 0.7 else index(-1))


@inlined
def _lift_off_round(a: Problem, f: Fleet, s: Scratch, cargo: int, reach: float) -> int:
    """The cargo, and those that its ship loads within a span of `reach` hours round it."""
    k = index(f.carrier[cargo])
    for i in range(1, f.ships[k].length - 1):
        if f.routes[k, i].stop == cargo:
            first = f.routes[k, i].leaves - reach * uniform(s)
            return _lift_off(a, f, s, k, first, first + reach + 1e-9, index(-1))
    return 0


@step
def _lift_off(a: Problem, f: Fleet, s: Scratch, k: int, first: float, last: float, favourite: int) -> int:
    """Take off ship k the cargoes loaded between these times. Once per ship and move."""
    n = len(a.cargoes)
    if s.ships[k].old_length:
        return 0
    touch(f, s, k)
    kept, count = 1, 0
    for i in range(1, f.ships[k].length):
        stop = f.routes[k, i].stop
        if stop < n:
            s.cargoes[stop].leaving = a.cargoes[stop].bound_to < 0 and first <= f.routes[k, i].leaves <= last
        if stop >= 2 * n or not s.cargoes[stop % n].leaving:
            f.routes[k, kept].stop = stop
            kept += 1
    f.ships[k].length = kept
    # A shorter route can be a worse one: the detour may have been the quick way round.
    possible = sail_anew(a, f, s, k)
    if not possible:
        restore(a, f, s, k)
    for i in range(1, s.ships[k].old_length - 1):
        stop = s.saved[k, i].old_stop
        if stop < n and s.cargoes[stop].leaving:
            s.cargoes[stop].leaving = False
            if possible:
                f.carrier[stop], s.cargoes[stop].favourite = -1, favourite
                s.cargoes[stop].old_carrier, s.cargoes[s.now[0].waiting].waiting = k, stop
                s.now[0].waiting += 1
                count += 1
                if a.has_berths:
                    cancel(f, k, stop)
                    cancel(f, k, stop + n)
    return count


@step
def _shift_discharge(a: Problem, f: Fleet, s: Scratch, cargo: int) -> None:
    """Cargo that is bound to its ship can still be discharged at another point of the route."""
    k, drop = index(a.cargoes[cargo].bound_to), cargo + len(a.cargoes)
    first = a.ships[k].frozen_count + 1
    for i in range(first, f.ships[k].length - 1):
        if f.routes[k, i].stop == drop:
            touch(f, s, k)
            for j in range(i, f.ships[k].length - 1):
                f.routes[k, j].stop = f.routes[k, j + 1].stop
            f.ships[k].length -= 1
            insert_stop(f, k, first - 1 + int(uniform(s) * (f.ships[k].length - first)), drop)
            if not sail_anew(a, f, s, k):
                restore(a, f, s, k)
            return
