"""The compiled steps that change, time, cost and restore a route."""

import numpy as np

from solver.engine.jit import index, inlined, step
from solver.search.berths import book, cancel, find_berths
from solver.search.legs import arc_cost, start_at
from solver.search.state import Fleet, Problem, Scratch


@step
def sail(a: Problem, f: Fleet, k: int) -> bool:
    """Time a route that has changed. False if it breaks a rule; its bookings then stay as they were."""
    if a.has_site_rules:
        for i in range(f.ships[k].length):
            f.trial[i].stop = f.routes[k, i].stop
        if not find_berths(a, f, k, index(f.ships[k].length)):
            return False
        for i in range(f.ships[k].length):
            f.routes[k, i].start = f.trial[i].start
    return sail_as_booked(a, f, k)


@step
def sail_as_booked(a: Problem, f: Fleet, k: int) -> bool:
    """Recompute a route's times, loads and cost. False if it breaks a rule."""
    last = f.ships[k].length - 1
    f.routes[k, 0].leaves, f.routes[k, 0].load, cost = (
        a.stops[k, f.routes[k, 0].stop].opens,
        a.ships[k].start_load,
        0.0,
    )
    for i in range(last):
        tail, head = f.routes[k, i].stop, f.routes[k, i + 1].stop
        start = start_at(a, k, tail, head, f.routes[k, i].leaves, f.routes[k, i].load)
        if start == np.inf:
            return False
        if a.has_site_rules and i + 1 < last:
            start = f.routes[k, i + 1].start
        f.routes[k, i + 1].leaves = start + a.stops[k, head].handling_hours
        f.routes[k, i + 1].load = f.routes[k, i].load + a.stops[k, head].volume
        cost += arc_cost(a, k, tail, head) + a.stops[k, head].handling_cost
    f.ships[k].cost = cost
    f.routes[k, last].latest = min(a.stops[k, f.routes[k, last].stop].closes, 1e18)
    for i in range(last - 1, 0, -1):
        tail, head = f.routes[k, i].stop, f.routes[k, i + 1].stop
        hours = (
            a.stops[k, tail].handling_hours + a.legs[k, a.stops[k, tail].place, a.stops[k, head].place].hours
        )
        f.routes[k, i].latest = min(a.stops[k, tail].closes, f.routes[k, i + 1].latest - hours)
    if a.has_berths:
        book(a, f, k)
    return True


@inlined
def touch(f: Fleet, s: Scratch, k: int) -> None:
    if s.ships[k].old_length == 0:
        s.ships[k].old_length = f.ships[k].length
        for i in range(f.ships[k].length):
            s.saved[k, i].old_stop, s.saved[k, i].old_start = f.routes[k, i].stop, f.routes[k, i].start


@step
def restore(a: Problem, f: Fleet, s: Scratch, k: int) -> None:
    for i in range(1, f.ships[k].length - 1 if a.has_berths else 0):
        cancel(f, k, f.routes[k, i].stop)
    f.ships[k].length = s.ships[k].old_length
    for i in range(f.ships[k].length):
        f.routes[k, i].stop, f.routes[k, i].start = s.saved[k, i].old_stop, s.saved[k, i].old_start
    sail_as_booked(a, f, k)


@inlined
def insert_stop(f: Fleet, k: int, after: int, stop: int) -> None:
    for i in range(f.ships[k].length, after + 1, -1):
        f.routes[k, i].stop = f.routes[k, i - 1].stop
    f.routes[k, after + 1].stop = stop
    f.ships[k].length += 1
