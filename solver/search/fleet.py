"""The plan that the search is changing, and the compiled steps on one leg of it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.engine.jit import inlined
from solver.engine.network import Arrays, Flags, Floats, Ints, Records

BOOKING = np.dtype([("ship", np.int64), ("begins", np.float64), ("ends", np.float64)])  # no ship is -1


class Fleet(NamedTuple):
    """The plan being changed. Position 0 of a route is the ship's start, and its last position the end."""

    path: Ints  # [ship, position]
    length: Ints  # [ship]
    leaves: Floats  # [ship, position] earliest departure
    latest: Floats  # [ship, position] latest start that keeps the rest in time
    load: Floats  # [ship, position] after the stop
    cost: Floats  # [ship]
    carrier: Ints  # [cargo] -1 when left out
    # Only where there are site rules.
    start: Floats  # [ship, position] as booked, which may be held back
    bookings: Records  # BOOKING: one for each stop and each ship that is alongside, by place
    first_booking: Ints  # [place + 1]
    booking_of: Ints  # [stop]
    trial_path: Ints  # [position] a route for which berths are sought
    trial_start: Floats


class Scratch(NamedTuple):
    old_path: Ints  # [ship, position] to undo a move
    old_length: Ints  # [ship] 0 while the ship is untouched
    old_start: Floats  # [ship, position]
    old_carrier: Ints  # [cargo]
    price: Floats  # [cargo] of leaving it out, with a penalty if it is mandatory
    waiting: Ints  # the cargoes to place
    rank: Floats  # [cargo] their order
    favourite: Ints  # [cargo] the ship to try first, or -1
    leaving: Flags  # [cargo]
    grudge: Floats  # [cargo] grows while a mandatory cargo is out, so that others give way to it
    best_path: Ints
    best_length: Ints
    best_start: Floats
    best: Floats  # [0] the best plan's cost, at those prices
    random: NDArray[np.uint64]


@inlined
def uniform(s: Scratch) -> float:
    """SplitMix64: the state is ours, so a seed gives the same plan on any thread."""
    s.random[0] += np.uint64(0x9E3779B97F4A7C15)
    z = s.random[0]
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return (z >> np.uint64(11)) / 9007199254740992.0


@inlined
def arc_cost(a: Arrays, k: int, tail: int, head: int) -> float:
    n, here, there = len(a.mandatory), a.place[tail], a.place[head]
    if head < n and a.after_loading[k, tail] and a.is_move[k, here, there]:
        return a.leg_cost[k, here, there] + a.platform_change
    return a.leg_cost[k, here, there]


@inlined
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
