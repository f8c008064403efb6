"""What the rules say of each arc of one ship, taken on its own."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from solver.case import TOLERANCE
from solver.engine.network import Arrays, Flags, Floats, Network
from solver.sequencing import Visit

ROUNDING = 1e-8  # sums taken in another order than the checker's must not lose a plan


@dataclass(frozen=True, eq=False)
class Legs:
    """Tables are [tail, head] or [stop]. Stop 2n is the ship's start and 2n + 1 its end."""

    allowed: Flags
    cost: Floats
    hours: Floats  # handling at the tail, and sailing
    shortest: Floats  # the same by any way round: distances may break the triangle inequality
    load_limit: Floats  # on board while sailing the arc
    opens: Floats
    closes: Floats
    volume: Floats
    on_board: Flags  # [cargo] at the start

    @property
    def cargoes(self) -> int:
        return len(self.on_board)


def with_buffer_in_windows(network: Network) -> Network:
    """To be ready by a time is a window that closes then. Any wait for the true one counts as handling."""
    a = network.arrays
    opens = np.minimum(a.opens, a.due)
    possible = a.opens <= a.closes
    closes = np.where(possible, np.minimum(a.closes, a.due), opens - 1)
    handling = a.handling_hours + (a.opens - opens)
    return replace(network, arrays=a._replace(opens=opens, closes=closes, handling_hours=handling))


def keeps_closures(network: Network, ship: int, route: Sequence[int]) -> bool:
    """Whether the route is in time with the closures within its windows, which the model leaves out."""
    a, n = network.arrays, len(network.cargoes)
    leaves = a.opens[ship, 2 * n]
    for tail, head in pairwise([2 * n, *route, 2 * n + 1]):
        arrival, hours = (
            leaves + a.leg_hours[ship, a.place[tail], a.place[head]],
            a.handling_hours[ship, head],
        )
        shut = a.closures[a.closures["place"] == a.place[head]].tolist()
        visit = Visit(
            a.opens[ship, head],
            a.closes[ship, head],
            hours,
            shut=tuple((b - TOLERANCE, e) for _, b, e in shut),
        )
        start = visit.start_from(arrival)
        if start > visit.closes or arrival > a.due[ship, head]:
            return False
        leaves = start + hours
    return True


def ship_legs(network: Network, ship: int) -> Legs:
    a = network.arrays
    tails, heads = np.indices((len(a.place), len(a.place)))
    hours = a.handling_hours[ship, tails] + a.leg_hours[ship, a.place[tails], a.place[heads]]
    load_limit = np.minimum(capacity_and_draft(a, ship), dynamic_positioning(a, ship)) + ROUNDING
    opens, closes = a.opens[ship], a.closes[ship] + ROUNDING
    allowed = route_shape(a) & berthing(a, ship) & frozen_stops(a, ship)
    allowed &= np.isfinite(hours) & (opens[:, None] + hours <= closes) & (load_limit >= 0)
    allowed[-2] &= load_limit[-2] >= a.start_load[ship]
    hours = np.where(allowed, hours, np.inf)
    shortest = hours.copy()
    np.fill_diagonal(shortest, 0.0)
    for via in range(len(shortest)):
        np.minimum(shortest, shortest[:, via, None] + shortest[via], out=shortest)
    cost = network.arc_costs(ship, tails, heads)
    on_board = a.on_board & (a.bound_to == ship)
    return Legs(allowed, cost, hours, shortest, load_limit, opens, closes, a.volume, on_board)


def route_shape(a: Arrays) -> Flags:
    """(6), (7), (17): no arc into a start or out of an end, and none that parts a cargo's stops wrongly."""
    n = len(a.on_board)
    start, end, loads = 2 * n, 2 * n + 1, np.arange(n)
    allowed = ~np.eye(2 * n + 2, dtype=np.bool_)
    allowed[:, start] = allowed[end] = allowed[loads, end] = allowed[loads + n, loads] = False
    allowed[start, loads + n] = a.on_board
    return allowed


def berthing(a: Arrays, ship: int) -> Flags:
    """(14), (21): no arc to or from a stop that A, DP, a pin or a bar closes to the ship."""
    stops = np.concatenate([a.may_carry[ship] & ~a.on_board, a.may_carry[ship], [True, True]])
    return stops[:, None] & stops


def frozen_stops(a: Arrays, ship: int) -> Flags:
    """The only way on from the start is through the frozen stops, in their order."""
    allowed = np.ones((len(a.place), len(a.place)), np.bool_)
    path = np.append(len(a.place) - 2, a.frozen[ship, : a.frozen_count[ship]])
    allowed[path[:-1]] = allowed[:, path[1:]] = False
    allowed[path[:-1], path[1:]] = True
    return allowed


def capacity_and_draft(a: Arrays, ship: int) -> Floats:
    """(16), (18): the load fits the stop it leaves, and the next one before and after handling."""
    peak = a.peak_limit[ship]
    return np.minimum(peak[:, None], peak - np.maximum(a.volume, 0.0))


def dynamic_positioning(a: Arrays, ship: int) -> Floats:
    """(19), (20): the load with which the ship may arrive at a platform after a move."""
    return np.where(a.is_move[ship][np.ix_(a.place, a.place)], a.arrival_limit[ship], np.inf)
