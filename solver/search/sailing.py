"""The compiled steps that change, time, cost and restore a route."""

import numpy as np

from solver.engine.jit import index, inlined, step
from solver.engine.network import Arrays
from solver.search.berths import book, cancel, find_berths
from solver.search.fleet import Fleet, Scratch, arc_cost, start_at


@inlined
def sail(a: Arrays, f: Fleet, k: int) -> bool:
    """Time a route that has changed. False if it breaks a rule; its bookings then stay as they were."""
    if a.has_site_rules:
        for i in range(f.length[k]):
            f.trial_path[i] = f.path[k, i]
        if not find_berths(a, f, k, index(f.length[k])):
            return False
        for i in range(f.length[k]):
            f.start[k, i] = f.trial_start[i]
    return sail_as_booked(a, f, k)


@step
def sail_as_booked(a: Arrays, f: Fleet, k: int) -> bool:
    """Recompute a route's times, loads and cost. False if it breaks a rule."""
    last = f.length[k] - 1
    f.leaves[k, 0], f.load[k, 0], cost = a.opens[k, f.path[k, 0]], a.start_load[k], 0.0
    for i in range(last):
        tail, head = f.path[k, i], f.path[k, i + 1]
        start = start_at(a, k, tail, head, f.leaves[k, i], f.load[k, i])
        if start == np.inf:
            return False
        if a.has_site_rules and i + 1 < last:
            start = f.start[k, i + 1]
        f.leaves[k, i + 1] = start + a.handling_hours[k, head]
        f.load[k, i + 1] = f.load[k, i] + a.volume[head]
        cost += arc_cost(a, k, tail, head) + a.handling_cost[k, head]
    f.cost[k] = cost
    f.latest[k, last] = min(a.closes[k, f.path[k, last]], 1e18)
    for i in range(last - 1, 0, -1):
        tail, head = f.path[k, i], f.path[k, i + 1]
        hours = a.handling_hours[k, tail] + a.leg_hours[k, a.place[tail], a.place[head]]
        f.latest[k, i] = min(a.closes[k, tail], f.latest[k, i + 1] - hours)
    if a.has_berths:
        book(a, f, k)
    return True


@inlined
def touch(f: Fleet, s: Scratch, k: int) -> None:
    if s.old_length[k] == 0:
        s.old_length[k] = f.length[k]
        for i in range(f.length[k]):
            s.old_path[k, i], s.old_start[k, i] = f.path[k, i], f.start[k, i]


@step
def restore(a: Arrays, f: Fleet, s: Scratch, k: int) -> None:
    for i in range(1, f.length[k] - 1 if a.has_berths else 0):
        cancel(f, k, f.path[k, i])
    f.length[k] = s.old_length[k]
    for i in range(f.length[k]):
        f.path[k, i], f.start[k, i] = s.old_path[k, i], s.old_start[k, i]
    sail_as_booked(a, f, k)


@inlined
def insert_stop(f: Fleet, k: int, after: int, stop: int) -> None:
    for i in range(f.length[k], after + 1, -1):
        f.path[k, i] = f.path[k, i - 1]
    f.path[k, after + 1] = stop
    f.length[k] += 1
