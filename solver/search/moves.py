"""The search's compiled loop: ruin, recreate, and keep the change or undo it."""

import math

from solver.engine.jit import inlined, kernel
from solver.engine.network import Ints
from solver.search.legs import uniform
from solver.search.recreate import recreate
from solver.search.ruin import ruin
from solver.search.sailing import restore, sail_as_booked
from solver.search.state import Fleet, Problem, Scratch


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
        for k in range(len(f.ships)):
            s.ships[k].old_length = 0
        temperature *= cooling


@inlined
def _take_stock(a: Problem, f: Fleet) -> None:
    """All else follows from the paths and their starts."""
    for cargo in range(len(a.cargoes)):
        f.carrier[cargo] = -1
    for stop in range(len(f.booking_of)):
        f.bookings[f.booking_of[stop]].ship = -1
    for k in range(len(f.ships)):
        sail_as_booked(a, f, k)
        for i in range(1, f.ships[k].length - 1):
            f.carrier[f.routes[k, i].stop % len(a.cargoes)] = k


@inlined
def _note_carriers(a: Problem, f: Fleet, s: Scratch, grudge_step: float) -> None:
    for cargo in range(len(a.cargoes)):
        s.cargoes[cargo].old_carrier = f.carrier[cargo]
        if f.carrier[cargo] < 0 and a.cargoes[cargo].mandatory:
            s.cargoes[cargo].grudge += grudge_step


@inlined
def _worth(a: Problem, f: Fleet, s: Scratch) -> tuple[float, float]:
    cost, grudges = 0.0, 0.0
    for k in range(len(f.ships)):
        cost += f.ships[k].cost
    for cargo in range(len(a.cargoes)):
        if f.carrier[cargo] < 0:
            cost += s.cargoes[cargo].price
            grudges += s.cargoes[cargo].grudge
    return cost, grudges


@inlined
def _keep_as_best(f: Fleet, s: Scratch, worth: float) -> None:
    s.best[0] = worth
    for k in range(len(f.ships)):
        s.ships[k].best_length = f.ships[k].length
        for i in range(f.ships[k].length):
            s.saved[k, i].best_stop, s.saved[k, i].best_start = f.routes[k, i].stop, f.routes[k, i].start


@inlined
def _undo(a: Problem, f: Fleet, s: Scratch) -> None:
    for k in range(len(f.ships)):
        if s.ships[k].old_length:
            restore(a, f, s, k)
    for cargo in range(len(a.cargoes)):
        f.carrier[cargo] = s.cargoes[cargo].old_carrier
