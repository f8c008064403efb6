"""The compiled steps that change, time, cost and restore a route."""

import numpy as np

from solver.engine.jit import index, inlined, step
from solver.search.berths import book, cancel, find_berths
from solver.search.legs import arc_cost, start_at, uniform
from solver.search.state import Fleet, Problem, Scratch

MOST_PUSHES = 12  # in one move


@step
def sail(a: Problem, f: Fleet, k: int) -> bool:
    """Recompute a route's times, loads and cost, site rules aside. False if it breaks another rule."""
    last = f.ships[k].length - 1
    leaves, load = a.stops[k, f.routes[k, 0].stop].opens, a.ships[k].start_load
    f.routes[k, 0].start, f.routes[k, 0].leaves, f.routes[k, 0].load = leaves, leaves, load
    cost, mark = 0.0, np.uint64(k + 1)
    for i in range(1, last + 1):
        tail, head = f.routes[k, i - 1].stop, f.routes[k, i].stop
        leaves = start_at(a, k, tail, head, leaves, load) + a.stops[k, head].handling_hours
        if leaves == np.inf:
            return False
        load += a.stops[k, head].volume
        cost += arc_cost(a, k, tail, head) + a.stops[k, head].handling_cost
        f.routes[k, i].leaves, f.routes[k, i].load, f.routes[k, i].spent = leaves, load, cost
        mark = (mark ^ (mark >> np.uint64(29))) * np.uint64(0xBF58476D1CE4E5B9) + np.uint64(head)
    f.ships[k].cost, f.ships[k].mark, f.ships[k].adrift = cost, mark, a.has_site_rules
    f.routes[k, last].latest, aboard = min(a.stops[k, f.routes[k, last].stop].closes, 1e18), 0
    f.routes[k, last].empty = False
    for i in range(last - 1, -1, -1):
        tail, head = f.routes[k, i].stop, f.routes[k, i + 1].stop
        hours = (
            a.stops[k, tail].handling_hours + a.legs[k, a.stops[k, tail].place, a.stops[k, head].place].hours
        )
        f.routes[k, i].latest = min(a.stops[k, tail].closes, f.routes[k, i + 1].latest - hours)
        f.routes[k, i].empty = aboard == 0 and i >= a.ships[k].frozen_count
        aboard += 1 if tail >= len(a.cargoes) else -1
    return True


@step
def moor(a: Problem, f: Fleet, k: int) -> bool:
    """Time a route under the site rules, and book it. If it cannot be, its bookings stay as they were."""
    for i in range(f.ships[k].length):
        f.trial[i].stop = f.routes[k, i].stop
    if not find_berths(a, f, k, index(f.ships[k].length)):
        return False
    for i in range(f.ships[k].length):
        f.routes[k, i].start = f.trial[i].start
    book(a, f, k)
    return True


@inlined
def sail_anew(a: Problem, f: Fleet, s: Scratch, k: int) -> bool:
    """After a change to the route. False if it breaks a rule that this move heeds as it goes."""
    return sail(a, f, k) and (not s.now[0].careful or moor(a, f, k))


@step
def moor_all(a: Problem, f: Fleet, s: Scratch) -> bool:
    """Time the ships that are adrift. One that finds no berth takes another's, which is then adrift."""
    k, pushes, calm = index(uniform(s) * len(f.ships)), 0, 0
    while calm < len(f.ships):
        if not f.ships[k].adrift or moor(a, f, k):
            k, calm = (k + 1 if k + 1 < len(f.ships) else 0), calm + 1
        elif f.ships[k].blocked_by < 0 or pushes >= MOST_PUSHES:
            return False
        else:
            booking = f.bookings[f.ships[k].blocked_by]
            touch(f, s, index(booking.ship))
            f.ships[booking.ship].adrift, booking.ship = True, -1
            pushes, calm = pushes + 1, 0
    return True


@inlined
def touch(f: Fleet, s: Scratch, k: int) -> None:
    if s.ships[k].old_length == 0:
        s.ships[k].old_length, s.ships[k].old_cost = f.ships[k].length, f.ships[k].cost
        for i in range(f.ships[k].length):
            s.saved[k, i].old_stop, s.saved[k, i].old_start = f.routes[k, i].stop, f.routes[k, i].start


@step
def restore(a: Problem, f: Fleet, s: Scratch, k: int) -> None:
    for i in range(1, f.ships[k].length - 1 if a.has_berths else 0):
        cancel(f, k, f.routes[k, i].stop)
    f.ships[k].length = s.ships[k].old_length
    for i in range(f.ships[k].length):
        f.routes[k, i].stop, f.routes[k, i].start = s.saved[k, i].old_stop, s.saved[k, i].old_start
    sail(a, f, k)
    book(a, f, k)


@inlined
def insert_stop(f: Fleet, k: int, after: int, stop: int) -> None:
    for i in range(f.ships[k].length, after + 1, -1):
        f.routes[k, i].stop = f.routes[k, i - 1].stop
    f.routes[k, after + 1].stop = stop
    f.ships[k].length += 1
