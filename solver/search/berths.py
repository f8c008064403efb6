"""Fits one route in between the berths that the other ships have booked."""

import numpy as np

from solver.case import TOLERANCE
from solver.engine.jit import index, inlined, step
from solver.engine.network import Arrays
from solver.search.fleet import Fleet, start_at

SLIGHT = TOLERANCE / 2  # an overlap that does not count


@step
def find_berths(a: Arrays, f: Fleet, k: int, length: int) -> bool:
    """The earliest starts of `f.trial_path` under every rule, into `f.trial_start`. False if it has none."""
    path, i = f.trial_path, index(1)
    f.trial_start[0], load = a.opens[k, path[0]], a.start_load[k]
    first, first_load, not_before = index(0), load, -np.inf  # of the stay under way
    while i < length:
        tail, head, place = path[i - 1], path[i], a.place[path[i]]
        leaves, goes_on = f.trial_start[i - 1] + a.handling_hours[k, tail], _stays_on(a, k, tail, head)
        if not goes_on and i != first:
            first, first_load, not_before = i, load, -np.inf
        start = max(start_at(a, k, tail, head, leaves, load), not_before)
        start = _after_closures(a, place, start, a.handling_hours[k, head])
        if (
            start == np.inf
            or start > a.closes[k, head]
            or leaves + a.leg_hours[k, a.place[tail], place] > a.due[k, head]
        ):
            return False
        free = _taken_until(a, f, k, place, leaves if goes_on else start, start + a.handling_hours[k, head])
        if free == -np.inf:
            f.trial_start[i], load = start, load + a.volume[head]
            i += 1
        elif first == 0:
            return False  # it is alongside from its start, and cannot give way
        else:
            i, load, not_before = first, first_load, free
    return True


@inlined
def book(a: Arrays, f: Fleet, k: int) -> None:
    """Each stop holds the berth from the end of the one before, if that is of the same stay."""
    for i in range(1, f.length[k] - 1):
        booking = f.bookings[f.booking_of[f.path[k, i]]]
        goes_on = _stays_on(a, k, f.path[k, i - 1], f.path[k, i])
        booking.ship, booking.begins = k, f.leaves[k, i - 1] if goes_on else f.start[k, i]
        booking.ends = f.leaves[k, i]


@inlined
def cancel(f: Fleet, k: int, stop: int) -> None:
    """Unless another ship has booked the stop since."""
    booking = f.bookings[f.booking_of[stop]]
    if booking.ship == k:
        booking.ship = -1


@inlined
def _stays_on(a: Arrays, k: int, tail: int, head: int) -> bool:
    return a.place[head] == (a.moored_at[k] if tail == 2 * len(a.mandatory) else a.place[tail])


@inlined
def _after_closures(a: Arrays, place: int, start: float, hours: float) -> float:
    for i in range(a.quays[place].first_closure, a.quays[place].last_closure):
        if start < a.closures[i].ends and start + hours > a.closures[i].begins:
            start = a.closures[i].ends
    return start


@inlined
def _taken_until(a: Arrays, f: Fleet, k: int, place: int, begins: float, ends: float) -> float:
    """When a spell without a free berth within this span eases; minus infinity if there is none."""
    berths = a.quays[place].berths
    for i in range(f.first_booking[place], f.first_booking[place + 1] if berths else 0):
        one = f.bookings[i]
        moment = max(begins, one.begins) + SLIGHT
        if moment >= min(ends, one.ends) or one.ship < 0 or one.ship == k:
            continue
        there, eases = 0, np.inf
        for j in range(f.first_booking[place], f.first_booking[place + 1]):
            other = f.bookings[j]
            if other.begins <= moment < other.ends and other.ship >= 0 and other.ship != k:
                there, eases = there + 1, min(eases, other.ends)
        if there >= berths:
            return eases
    return -np.inf
