"""The compiled moves of the search."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.engine.jit import index, kernel, step
from solver.engine.network import Arrays, Flags, Floats, Ints

NOISE = 1.2  # the widest spread of the random factor on a ship's extra cost
BLINK = 0.02  # the chance of overlooking a ship, so that the greedy choice varies


class Fleet(NamedTuple):
    """The plan being changed. Position 0 of a route is the ship's start, and its last position the end."""

    path: Ints  # [ship, position]
    length: Ints  # [ship]
    leaves: Floats  # [ship, position] earliest departure
    latest: Floats  # [ship, position] latest start that keeps the rest in time
    load: Floats  # [ship, position] after the stop
    cost: Floats  # [ship]
    carrier: Ints  # [cargo] -1 when left out


class Scratch(NamedTuple):
    old_path: Ints  # [ship, position] to undo a move
    old_length: Ints  # [ship] 0 while the ship is untouched
    old_carrier: Ints  # [cargo]
    waiting: Ints  # the cargoes to place
    rank: Floats  # [cargo] their order
    favourite: Ints  # [cargo] the ship to try first, or -1
    leaving: Flags  # [cargo]
    grudge: Floats  # [cargo] grows while a mandatory cargo is out, so that others give way to it
    best_path: Ints
    best_length: Ints
    best: Floats  # [0] the best plan's cost, with the penalty for each mandatory cargo left out
    random: NDArray[np.uint64]


@step
def _uniform(s: Scratch) -> float:
    """SplitMix64: the state is ours, so a seed gives the same plan on any thread."""
    s.random[0] += np.uint64(0x9E3779B97F4A7C15)
    z = s.random[0]
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return (z >> np.uint64(11)) / 9007199254740992.0


@step
def _arc_cost(a: Arrays, k: int, tail: int, head: int) -> float:
    n, here, there = len(a.mandatory), a.place[tail], a.place[head]
    if head < n and a.after_loading[k, tail] and a.is_move[k, here, there]:
        return a.leg_cost[k, here, there] + a.platform_change
    return a.leg_cost[k, here, there]


@step
def _start_at(a: Arrays, k: int, tail: int, head: int, leaves: float, load: float) -> float:
    """When `head` starts after leaving `tail` with this load; infinite if a rule forbids it."""
    here, there = a.place[tail], a.place[head]
    start = max(leaves + a.leg_hours[k, here, there], a.opens[k, head])
    if (
        start > a.closes[k, head]
        or max(load, load + a.volume[head]) > a.peak_limit[k, head]
        or (load > a.arrival_limit[k, head] and a.is_move[k, here, there])
    ):
        return np.inf
    return start


@step
def _sail(a: Arrays, f: Fleet, k: int) -> bool:
    """Recompute a route's times, loads and cost. False if it breaks a rule."""
    last = f.length[k] - 1
    f.leaves[k, 0], f.load[k, 0], cost = a.opens[k, f.path[k, 0]], a.start_load[k], 0.0
    for i in range(last):
        tail, head = f.path[k, i], f.path[k, i + 1]
        start = _start_at(a, k, tail, head, f.leaves[k, i], f.load[k, i])
        if start == np.inf:
            return False
        f.leaves[k, i + 1] = start + a.handling_hours[k, head]
        f.load[k, i + 1] = f.load[k, i] + a.volume[head]
        cost += _arc_cost(a, k, tail, head) + a.handling_cost[k, head]
    f.cost[k] = cost
    f.latest[k, last] = min(a.closes[k, f.path[k, last]], 1e18)
    for i in range(last - 1, 0, -1):
        tail, head = f.path[k, i], f.path[k, i + 1]
        hours = a.handling_hours[k, tail] + a.leg_hours[k, a.place[tail], a.place[head]]
        f.latest[k, i] = min(a.closes[k, tail], f.latest[k, i + 1] - hours)
    return True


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
        start = _start_at(a, k, f.path[k, i], cargo, f.leaves[k, i], f.load[k, i])
        if start == np.inf:
            continue
        extra = _arc_cost(a, k, f.path[k, i], cargo) - _arc_cost(a, k, f.path[k, i], f.path[k, i + 1])
        tail, leaves = cargo, start + a.handling_hours[k, cargo]
        for j in range(i, f.length[k] - 1):
            head, load = f.path[k, j + 1], f.load[k, j]
            total = extra + _arc_cost(a, k, tail, drop) + _arc_cost(a, k, drop, head)
            onward = _arc_cost(a, k, tail, head)
            if j > i:
                total -= onward
            if total < best:
                done = _start_at(a, k, tail, drop, leaves, load + volume) + a.handling_hours[k, drop]
                if _start_at(a, k, drop, head, done, load) <= f.latest[k, j + 1]:
                    best, best_i, best_j = total, i, j
            start = _start_at(a, k, tail, head, leaves, load + volume)
            if start > f.latest[k, j + 1] or start > a.closes[k, drop]:
                break
            if j == i:
                extra += onward
            tail, leaves = head, start + a.handling_hours[k, head]
    return best + handling, best_i, best_j


@step
def _touch(f: Fleet, s: Scratch, k: int) -> None:
    if s.old_length[k] == 0:
        s.old_length[k] = f.length[k]
        for i in range(f.length[k]):
            s.old_path[k, i] = f.path[k, i]


@step
def _restore(a: Arrays, f: Fleet, s: Scratch, k: int) -> None:
    f.length[k] = s.old_length[k]
    for i in range(f.length[k]):
        f.path[k, i] = s.old_path[k, i]
    _sail(a, f, k)


@step
def _insert(f: Fleet, k: int, after: int, stop: int) -> None:
    for i in range(f.length[k], after + 1, -1):
        f.path[k, i] = f.path[k, i - 1]
    f.path[k, after + 1] = stop
    f.length[k] += 1


@step
def _lift_off(a: Arrays, f: Fleet, s: Scratch, k: int, first: float, last: float, favourite: int) -> int:
    """Take off ship k the cargoes loaded between these times. Once per ship and move."""
    n = len(a.mandatory)
    if s.old_length[k]:
        return 0
    _touch(f, s, k)
    kept, count = 1, 0
    for i in range(1, f.length[k]):
        stop = f.path[k, i]
        if stop < n:
            s.leaving[stop] = a.bound_to[stop] < 0 and first <= f.leaves[k, i] <= last
        if stop >= 2 * n or not s.leaving[stop % n]:
            f.path[k, kept] = stop
            kept += 1
    f.length[k] = kept
    # A shorter route can be a worse one: the detour may have been the quick way round.
    possible = _sail(a, f, k)
    if not possible:
        _restore(a, f, s, k)
    for i in range(1, s.old_length[k] - 1):
        stop = s.old_path[k, i]
        if stop < n and s.leaving[stop]:
            s.leaving[stop] = False
            if possible:
                f.carrier[stop], s.favourite[stop] = -1, favourite
                count += 1
    return count


@step
def _shift_discharge(a: Arrays, f: Fleet, s: Scratch, cargo: int) -> None:
    """Cargo that is bound to its ship can still be discharged at another point of the route."""
    k, drop = index(a.bound_to[cargo]), cargo + len(a.mandatory)
    first = a.frozen_count[k] + 1
    for i in range(first, f.length[k] - 1):
        if f.path[k, i] == drop:
            _touch(f, s, k)
            for j in range(i, f.length[k] - 1):
                f.path[k, j] = f.path[k, j + 1]
            f.length[k] -= 1
            _insert(f, k, first - 1 + int(_uniform(s) * (f.length[k] - first)), drop)
            if not _sail(a, f, k):
                _restore(a, f, s, k)
            return


@step
def _ruin(a: Arrays, f: Fleet, s: Scratch, related: Ints, span: float) -> None:
    n, ships = len(a.mandatory), len(f.length)
    seed = int(_uniform(s) * n)
    if _uniform(s) < 0.3:
        for other in related[seed]:
            if f.carrier[other] < 0 and a.mandatory[other]:
                seed = other
                break
    nobody = index(-1)
    if a.bound_to[seed] >= 0:
        _shift_discharge(a, f, s, seed)
    wanted = 2 + int(_uniform(s) ** 2 * 14)
    kind = _uniform(s)
    if kind < 0.25 and f.carrier[seed] >= 0:
        # Two ships trade a stretch of their work, which one cargo at a time would rarely achieve.
        one, two = index(f.carrier[seed]), int(_uniform(s) * ships)
        first = a.opens[one, seed] - (np.inf if _uniform(s) < 0.3 else _uniform(s) * span)
        last = a.closes[one, seed] + (np.inf if _uniform(s) < 0.5 else _uniform(s) * 2 * span)
        wanted = wanted // 2 - 1
        _lift_off(a, f, s, one, first, last, two)
        _lift_off(a, f, s, two, first, last, one if _uniform(s) < 0.7 else nobody)
    reach = span * _uniform(s) * (0.3 if kind > 0.7 else 2.0)
    skip = _uniform(s) * 0.8
    for other in related[seed]:
        if wanted <= 0:
            break
        k = index(f.carrier[other])
        if k >= 0 and (other == seed or _uniform(s) > skip):
            for i in range(1, f.length[k] - 1):
                if f.path[k, i] == other:
                    first = f.leaves[k, i] - reach * _uniform(s)
                    wanted -= _lift_off(a, f, s, k, first, first + reach + 1e-9, nobody)
                    break


@step
def _recreate(a: Arrays, f: Fleet, s: Scratch, everywhere: bool) -> None:
    n, order, count = len(a.mandatory), _uniform(s), 0
    for cargo in range(n):
        if f.carrier[cargo] >= 0:
            continue
        if s.favourite[cargo] >= 0:
            rank = a.opens[0, cargo] - 1e9
        elif order < 0.5:
            rank = _uniform(s)
        elif order < 0.7:
            rank = -a.volume[cargo] * (1 + 0.3 * _uniform(s))
        else:
            rank = (a.opens[0, cargo] + 48 * _uniform(s)) * (1 if order < 0.87 else -1)
        if s.old_carrier[cargo] < 0 and a.mandatory[cargo] and _uniform(s) < 0.5:
            rank -= 1e8
        s.rank[cargo], i = rank, count
        while i > 0 and s.rank[s.waiting[i - 1]] > rank:
            s.waiting[i] = s.waiting[i - 1]
            i -= 1
        s.waiting[i] = cargo
        count += 1

    # A cargo that is dearer than its spot cost alone may pay once others share the voyage.
    daring = 1.0 + (_uniform(s) if _uniform(s) < 0.3 else 0.0)
    # The ship that is cheapest for one cargo is often too small for the next.
    noise = NOISE * _uniform(s) if _uniform(s) < 0.6 else 0.0
    for turn in range(count):
        cargo, ship, load_at, drop_at = index(s.waiting[turn]), index(-1), index(-1), index(-1)
        best = np.inf if a.mandatory[cargo] else a.leave_cost[cargo] * daring
        favourite = index(s.favourite[cargo])
        if favourite >= 0 and a.may_carry[favourite, cargo]:
            _, load_at, drop_at = _cheapest_slot(a, f, favourite, cargo, best * 2)
            ship = favourite if load_at >= 0 else -1
        if ship < 0:
            # A cargo that was already out has been tried on the ships that did not change.
            anywhere = everywhere or s.old_carrier[cargo] >= 0 or _uniform(s) < 0.02
            for k in range(len(f.length)):
                if a.may_carry[k, cargo] and (anywhere or s.old_length[k]) and _uniform(s) > BLINK:
                    bias = 1.0 + noise * (_uniform(s) - 0.5)
                    extra, i, j = _cheapest_slot(a, f, k, cargo, best / bias)
                    if i >= 0:
                        best, ship, load_at, drop_at = extra * bias, k, i, j
        s.favourite[cargo] = -1
        if ship >= 0:
            _touch(f, s, ship)
            _insert(f, ship, drop_at, cargo + n)
            _insert(f, ship, load_at, cargo)
            f.carrier[cargo] = ship
            if not _sail(a, f, ship):
                f.cost[ship] = np.inf  # rounding at a limit: the move is refused


@step
def _worth(a: Arrays, f: Fleet, s: Scratch, penalty: float) -> tuple[float, float]:
    cost, grudges = 0.0, 0.0
    for k in range(len(f.length)):
        cost += f.cost[k]
    for cargo in range(len(a.mandatory)):
        if f.carrier[cargo] < 0:
            cost += a.leave_cost[cargo] + penalty * a.mandatory[cargo]
            grudges += s.grudge[cargo]
    return cost, grudges


@kernel
def anneal(
    a: Arrays,
    f: Fleet,
    s: Scratch,
    related: Ints,
    moves: int,
    temperature: float,
    cooling: float,
    span: float,
    penalty: float,
    grudge_step: float,
) -> None:
    """Try `moves` changes on the routes in `f.path`, and keep the best plan met in `s`."""
    n, ships = len(a.mandatory), len(f.length)
    for cargo in range(n):
        f.carrier[cargo] = -1
    for k in range(ships):
        _sail(a, f, k)
        for i in range(1, f.length[k] - 1):
            f.carrier[f.path[k, i] % n] = k

    for move in range(moves):
        for cargo in range(n):
            s.old_carrier[cargo] = f.carrier[cargo]
            if f.carrier[cargo] < 0 and a.mandatory[cargo]:
                s.grudge[cargo] += grudge_step
        before, old_grudges = _worth(a, f, s, penalty)
        _ruin(a, f, s, related, span)
        _recreate(a, f, s, move == 0)
        after, grudges = _worth(a, f, s, penalty)

        if after < s.best[0] * (1 - 1e-13):
            s.best[0] = after
            for k in range(ships):
                s.best_length[k] = f.length[k]
                for i in range(f.length[k]):
                    s.best_path[k, i] = f.path[k, i]
        refused = after + grudges > before + old_grudges - temperature * math.log(1.0 - _uniform(s))
        for k in range(ships):
            if refused and s.old_length[k]:
                _restore(a, f, s, k)
            s.old_length[k] = 0
        if refused:
            for cargo in range(n):
                f.carrier[cargo] = s.old_carrier[cargo]
        temperature *= cooling
