"""Fits one route in between the berths that the other ships have booked."""

import numpy as np

from solver.case import TOLERANCE
from solver.engine.jit import index, inlined, step
from solver.search.legs import start_at
from solver.search.state import Fleet, Problem

SLIGHT = TOLERANCE / 2  # an overlap that does not count


@step
def find_berths(a: Problem, f: Fleet, k: int, length: int) -> bool:
    """The earliest starts of `f.trial` under every rule. False if it has none."""
    i, f.ships[k].blocked_by = index(1), -1
    f.trial[0].start, load = a.stops[k, f.trial[0].stop].opens, a.ships[k].start_load
    first, first_load, not_before = index(0), load, -np.inf  # of the stay under way
    while i < length:
        tail, head, place = f.trial[i - 1].stop, f.trial[i].stop, a.stops[k, f.trial[i].stop].place
        leaves, goes_on = f.trial[i - 1].start + a.stops[k, tail].handling_hours, _stays_on(a, k, tail, head)
        if not goes_on and i != first:
            first, first_load, not_before = i, load, -np.inf
        start = max(start_at(a, k, tail, head, leaves, load), not_before)
        start = _after_closures(a, place, start, a.stops[k, head].handling_hours)
        if (
            start == np.inf
            or start > a.stops[k, head].closes
            or leaves + a.legs[k, a.stops[k, tail].place, place].hours > a.stops[k, head].due
        ):
            return False
        free = _taken_until(
            a, f, k, place, leaves if goes_on else start, start + a.stops[k, head].handling_hours
        )
        if free == -np.inf:
            f.trial[i].start, load = start, load + a.stops[k, head].volume
            i += 1
        elif first == 0:
            return False  # it is alongside from its start, and cannot give way
        else:
            i, load, not_before = first, first_load, free
    return True


@step
def book(a: Problem, f: Fleet, k: int) -> None:
    """Each stop holds the berth from the end of the one before, if that is of the same stay."""
    f.ships[k].adrift, leaves = False, f.routes[k, 0].start
    for i in range(1, f.ships[k].length - 1 if a.has_berths else 0):
        stop, start = f.routes[k, i].stop, f.routes[k, i].start
        booking = f.bookings[f.booking_of[stop]]
        booking.ship, booking.begins = k, leaves if _stays_on(a, k, f.routes[k, i - 1].stop, stop) else start
        leaves = booking.ends = start + a.stops[k, stop].handling_hours


@inlined
def cancel(f: Fleet, k: int, stop: int) -> None:
    """Unless another ship has booked the stop since."""
    booking = f.bookings[f.booking_of[stop]]
    if booking.ship == k:
        booking.ship = -1


@inlined
def _stays_on(a: Problem, k: int, tail: int, head: int) -> bool:
    return a.stops[k, head].place == (
        a.ships[k].moored_at if tail == 2 * len(a.cargoes) else a.stops[k, tail].place
    )


@inlined
def _after_closures(a: Problem, place: int, start: float, hours: float) -> float:
    for i in range(a.quays[place].first_closure, a.quays[place].last_closure):
        if start < a.closures[i].ends and start + hours > a.closures[i].begins:
            start = a.closures[i].ends
    return start


@inlined
def _taken_until(a: Problem, f: Fleet, k: int, place: int, begins: float, ends: float) -> float:
    """When a spell without a free berth within this span eases; minus infinity if there is none."""
    berths = a.quays[place].berths
    for i in range(f.first_booking[place], f.first_booking[place + 1] if berths else 0):
        one = f.bookings[i]
        moment = max(begins, one.begins) + SLIGHT
        if moment >= min(ends, one.ends) or one.ship < 0 or one.ship == k:
            continue
        there, eases, first_out = 0, np.inf, i
        for j in range(f.first_booking[place], f.first_booking[place + 1]):
            other = f.bookings[j]
            if other.begins <= moment < other.ends and other.ship >= 0 and other.ship != k:
                there += 1
                if other.ends < eases:
                    eases, first_out = other.ends, j
        if there >= berths:
            if f.bookings[first_out].ship < len(f.ships):
                f.ships[k].blocked_by = first_out
            return eases
    return -np.inf
