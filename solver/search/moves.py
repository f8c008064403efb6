"""The search's compiled loop: ruin, recreate, and keep the change or undo it."""

import math

from solver.engine.jit import inlined, kernel
from solver.engine.network import Arrays, Ints
from solver.search.fleet import Fleet, Scratch, uniform
from solver.search.recreate import recreate
from solver.search.ruin import ruin
from solver.search.sailing import restore, sail_as_booked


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
    grudge_step: float,
) -> None:
    """Try `moves` changes on the routes in `f.path`, and keep the best plan met in `s`."""
    _take_stock(a, f)
    for move in range(moves):
        _note_carriers(a, f, s, grudge_step)
        before, old_grudges = _worth(a, f, s)
        ruin(a, f, s, related, span)
        recreate(a, f, s, move == 0)
        after, grudges = _worth(a, f, s)
        if after < s.best[0] * (1 - 1e-13):
            _keep_as_best(f, s, after)
        if after + grudges > before + old_grudges - temperature * math.log(1.0 - uniform(s)):
            _undo(a, f, s)
        for k in range(len(f.length)):
            s.old_length[k] = 0
        temperature *= cooling


@inlined
def _take_stock(a: Arrays, f: Fleet) -> None:
    """All else follows from the paths and their starts."""
    for cargo in range(len(a.mandatory)):
        f.carrier[cargo] = -1
    for stop in range(len(f.booking_of)):
        f.bookings[f.booking_of[stop]].ship = -1
    for k in range(len(f.length)):
        sail_as_booked(a, f, k)
        for i in range(1, f.length[k] - 1):
            f.carrier[f.path[k, i] % len(a.mandatory)] = k


@inlined
def _note_carriers(a: Arrays, f: Fleet, s: Scratch, grudge_step: float) -> None:
    for cargo in range(len(a.mandatory)):
        s.old_carrier[cargo] = f.carrier[cargo]
        if f.carrier[cargo] < 0 and a.mandatory[cargo]:
            s.grudge[cargo] += grudge_step


@inlined
def _worth(a: Arrays, f: Fleet, s: Scratch) -> tuple[float, float]:
    cost, grudges = 0.0, 0.0
    for k in range(len(f.length)):
        cost += f.cost[k]
    for cargo in range(len(a.mandatory)):
        if f.carrier[cargo] < 0:
            cost += s.price[cargo]
            grudges += s.grudge[cargo]
    return cost, grudges


@inlined
def _keep_as_best(f: Fleet, s: Scratch, worth: float) -> None:
    s.best[0] = worth
    for k in range(len(f.length)):
        s.best_length[k] = f.length[k]
        for i in range(f.length[k]):
            s.best_path[k, i], s.best_start[k, i] = f.path[k, i], f.start[k, i]


@inlined
def _undo(a: Arrays, f: Fleet, s: Scratch) -> None:
    for k in range(len(f.length)):
        if s.old_length[k]:
            restore(a, f, s, k)
    for cargo in range(len(a.mandatory)):
        f.carrier[cargo] = s.old_carrier[cargo]
