"""The search's compiled loop: exchange voyages, or ruin and recreate, and keep the change or undo it."""

import math

import numpy as np

from solver.engine.jit import index, inlined, kernel, step
from solver.engine.network import Ints
from solver.search.berths import book
from solver.search.exchange import exchange
from solver.search.legs import uniform
from solver.search.recreate import recreate
from solver.search.ruin import ruin
from solver.search.sailing import moor_all, restore, sail
from solver.search.state import Fleet, Problem, Scratch

EXCHANGES = 12  # tried before each ruin
CAREFUL = 0.3  # the share of ruins that keep the site rules at every step
# Moves stay a while among related cargoes, whose quotes are then fresh.
DWELL = 40
NEAR = 20


@kernel
def anneal(
    a: Problem,
    f: Fleet,
    s: Scratch,
    related: Ints,
    moves: int,
    temperature: float,
    cooling: float,
    span: float,
    grudge_step: float,
) -> None:
    """Try `moves` changes on the routes in `f`, and keep the best plan met in `s`."""
    _take_stock(a, f, s)
    focus = index(0)
    for move in range(moves):
        if move % DWELL == 0:
            focus = index(uniform(s) * len(a.cargoes))
        for _ in range(EXCHANGES if temperature else 0):
            allowed = -temperature * math.log(1.0 - uniform(s))
            if exchange(a, f, s, _near(s, related, focus), allowed):
                _conclude(a, f, s, allowed)
        allowed = -temperature * math.log(1.0 - uniform(s))
        for turn in range(s.now[0].waiting):
            cargo = s.cargoes[turn].waiting
            s.cargoes[cargo].grudge += grudge_step * a.cargoes[cargo].mandatory
        s.now[0].careful = a.has_site_rules and (move == 0 or uniform(s) < CAREFUL)
        ruin(a, f, s, related, _near(s, related, focus), span)
        whole = recreate(a, f, s, allowed - _rise(f, s, False), move == 0)
        _conclude(a, f, s, allowed if whole else -np.inf)
        temperature *= cooling


@inlined
def _near(s: Scratch, related: Ints, focus: int) -> int:
    return index(related[focus, int(uniform(s) * min(NEAR, related.shape[1]))])


@inlined
def _take_stock(a: Problem, f: Fleet, s: Scratch) -> None:
    """All else follows from the paths and their starts."""
    for cargo in range(len(a.cargoes)):
        f.carrier[cargo], s.cargoes[cargo].waiting = -1, cargo
    for stop in range(len(f.booking_of)):
        f.bookings[f.booking_of[stop]].ship = -1
    for k in range(len(f.ships)):
        sail(a, f, k)
        book(a, f, k)
        _claim_cargoes(f, k)
    s.now[0].waiting = len(a.cargoes)
    _shorten_queue(f, s)


@step
def _conclude(a: Problem, f: Fleet, s: Scratch, allowed: float) -> None:
    """Keep the move if it costs no more than is allowed and can be timed, or else undo it."""
    kept = allowed >= 0 and _rise(f, s, True) <= allowed
    kept = kept and (not a.has_site_rules or moor_all(a, f, s))
    for turn in range(0 if kept else s.now[0].waiting):
        f.carrier[s.cargoes[turn].waiting] = -1
    for k in range(len(f.ships)):
        if s.ships[k].old_length:
            if not kept:
                restore(a, f, s, k)
            _claim_cargoes(f, k)
            s.ships[k].old_length = 0
    _shorten_queue(f, s)
    worth = _worth(f, s) if kept else np.inf
    if worth < s.now[0].best * (1 - 1e-13):
        _keep_as_best(f, s, worth)


@inlined
def _claim_cargoes(f: Fleet, k: int) -> None:
    for i in range(1, f.ships[k].length - 1):
        if f.routes[k, i].stop >= len(f.carrier):
            f.carrier[f.routes[k, i].stop - len(f.carrier)] = k


@inlined
def _shorten_queue(f: Fleet, s: Scratch) -> None:
    """Between moves, the cargoes that are out wait, and no others."""
    count = 0
    for turn in range(s.now[0].waiting):
        cargo = s.cargoes[turn].waiting
        s.cargoes[cargo].favourite, s.cargoes[cargo].old_carrier = -1, -1
        if f.carrier[cargo] < 0:
            s.cargoes[count].waiting = cargo
            count += 1
    s.now[0].waiting = count


@inlined
def _rise(f: Fleet, s: Scratch, whole: bool) -> float:
    """What the move has cost. Until it is whole, the cargoes that are waiting cost nothing."""
    rise = 0.0
    for turn in range(s.now[0].waiting):
        cargo = s.cargoes[turn].waiting
        change = int(whole and f.carrier[cargo] < 0) - int(s.cargoes[cargo].old_carrier < 0)
        rise += change * (s.cargoes[cargo].price + s.cargoes[cargo].grudge)
    for k in range(len(f.ships)):
        if s.ships[k].old_length:
            rise += f.ships[k].cost - s.ships[k].old_cost
    return rise


@inlined
def _worth(f: Fleet, s: Scratch) -> float:
    cost = 0.0
    for k in range(len(f.ships)):
        cost += f.ships[k].cost
    for turn in range(s.now[0].waiting):
        cost += s.cargoes[s.cargoes[turn].waiting].price
    return cost


@inlined
def _keep_as_best(f: Fleet, s: Scratch, worth: float) -> None:
    s.now[0].best = worth
    for k in range(len(f.ships)):
        s.ships[k].best_length = f.ships[k].length
        for i in range(f.ships[k].length):
            s.saved[k, i].best_stop, s.saved[k, i].best_start = f.routes[k, i].stop, f.routes[k, i].start
