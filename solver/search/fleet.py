"""The plan that the search is changing, and the compiled steps that time, cost and restore a route."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.engine.jit import step
from solver.engine.network import Arrays, Flags, Floats, Ints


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
def uniform(s: Scratch) -> float:
    """SplitMix64: the state is ours, so a seed gives the same plan on any thread."""
    s.random[0] += np.uint64(0x9E3779B97F4A7C15)
    z = s.random[0]
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return (z >> np.uint64(11)) / 9007199254740992.0


@step
def arc_cost(a: Arrays, k: int, tail: int, head: int) -> float:
    n, here, there = len(a.mandatory), a.place[tail], a.place[head]
    if head < n and a.after_loading[k, tail] and a.is_move[k, here, there]:
        return a.leg_cost[k, here, there] + a.platform_change
    return a.leg_cost[k, here, there]


@step
def start_at(a: Arrays, k: int, tail: int, head: int, leaves: float, load: float) -> float:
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
def sail(a: Arrays, f: Fleet, k: int) -> bool:
    """Recompute a route's times, loads and cost. False if it breaks a rule."""
    last = f.length[k] - 1
    f.leaves[k, 0], f.load[k, 0], cost = a.opens[k, f.path[k, 0]], a.start_load[k], 0.0
    for i in range(last):
        tail, head = f.path[k, i], f.path[k, i + 1]
        start = start_at(a, k, tail, head, f.leaves[k, i], f.load[k, i])
        if start == np.inf:
            return False
        f.leaves[k, i + 1] = start + a.handling_hours[k, head]
        f.load[k, i + 1] = f.load[k, i] + a.volume[head]
        cost += arc_cost(a, k, tail, head) + a.handling_cost[k, head]
    f.cost[k] = cost
    f.latest[k, last] = min(a.closes[k, f.path[k, last]], 1e18)
    for i in range(last - 1, 0, -1):
        tail, head = f.path[k, i], f.path[k, i + 1]
        hours = a.handling_hours[k, tail] + a.leg_hours[k, a.place[tail], a.place[head]]
        f.latest[k, i] = min(a.closes[k, tail], f.latest[k, i + 1] - hours)
    return True


@step
def touch(f: Fleet, s: Scratch, k: int) -> None:
    if s.old_length[k] == 0:
        s.old_length[k] = f.length[k]
        for i in range(f.length[k]):
            s.old_path[k, i] = f.path[k, i]


@step
def restore(a: Arrays, f: Fleet, s: Scratch, k: int) -> None:
    f.length[k] = s.old_length[k]
    for i in range(f.length[k]):
        f.path[k, i] = s.old_path[k, i]
    sail(a, f, k)


@step
def insert_stop(f: Fleet, k: int, after: int, stop: int) -> None:
    for i in range(f.length[k], after + 1, -1):
        f.path[k, i] = f.path[k, i - 1]
    f.path[k, after + 1] = stop
    f.length[k] += 1
