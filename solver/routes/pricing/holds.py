"""Dominance between states: a label with less on board can follow any route of one with more.

It just skips the other's extra discharges (Ropke and Cordeau 2009). That may cost more here, or be slower or
not allowed, so each cargo has an allowance for skipping it, which is infinite where it cannot be skipped.
The labels that were extended are kept in a tree of their holds, with a root for each way to leave a place.
"""

from typing import NamedTuple

import numpy as np

from solver.engine.jit import index, inlined
from solver.engine.network import Floats, Ints, Network, Records
from solver.routes.pricing.labelling import EXACT, Labels, Prices, Side, covers
from solver.routes.pricing.states import ONE

# A hold: its parent's and one more cargo, which is higher than the parent's.
HOLD = np.dtype(
    [
        ("parent", np.int32),
        ("cargo", np.int32),
        ("newest", np.int64),  # label, or -1
        ("children", np.uint64),  # a bit for each one's cargo, modulo 64
        ("least", np.float64),  # worth, here and below
    ]
)
EXTENDED = np.dtype([("leaves", np.float64), ("worth", np.float64), ("older", np.int64)])


class Holds(NamedTuple):
    allowance: Floats  # [cargo]
    holds: Records  # the roots first
    table: Ints  # open addressing; 0 is empty, as a root is never looked up
    extended: Records  # [label] its worth is its cost less the allowances of its hold
    stack: Ints


def new_holds(allowance: Floats, places: int, most_holds: int, labels: int) -> Holds:
    holds = np.empty(2 * places + most_holds + len(allowance), HOLD)
    holds[: 2 * places] = (-1, -1, -1, 0, np.inf)
    table = np.zeros(2 << (len(holds) - 1).bit_length(), np.int32)
    stack = np.empty((len(allowance) + 2) ** 2, np.int32)
    return Holds(allowance, holds, table, np.empty(labels, EXTENDED), stack)


def allowances(network: Network, k: int) -> Floats:
    """[cargo] the most that ship k can pay more by skipping its discharge, between any two stops."""
    a, n = network.arrays, len(network.cargoes)
    stops = np.flatnonzero(np.append(np.tile(a.may_carry[k] | (a.bound_to == k), 2), [True, True]))
    # One stop stands for all of its kind at a place.
    stops = stops[np.unique(2 * a.place[stops] + (stops < n), return_index=True)[1]]
    tails, heads = stops[stops != 2 * n + 1], stops[stops != 2 * n]
    here, there = a.place[tails], a.place[heads]
    hours = a.leg_hours[k][np.ix_(here, there)]
    cost = network.arc_costs(k, tails[:, None], heads) - a.handling_cost[k, heads]
    limited = a.arrival_limit[k, heads] < a.peak_limit[k, heads]

    allowance = np.full(n, np.inf)
    for place in a.place[stops[(stops >= n) & (stops < 2 * n)]].tolist():
        cargoes = np.flatnonzero(a.place[n : 2 * n] == place)
        detour = a.leg_hours[k, here, place, None] + a.leg_hours[k, place, there]
        sailable = detour < np.inf
        # DP limits an arrival after a move, which the skipped stop may have spared the ship.
        if sailable.any() and not (limited & ~a.is_move[k, place, there]).any():
            saved = (hours[sailable] - detour[sailable]).max()
            extra = (cost - a.leg_cost[k, here, place, None] - a.leg_cost[k, place, there])[sailable].max()
            quick = cargoes[saved <= a.handling_hours[k, n + cargoes]]
            allowance[quick] = extra - a.handling_cost[k, n + quick]
    return allowance


@inlined
def worth_of(t: Holds, cost: float, held: Ints, count: int) -> tuple[float, int]:
    """Also the position in `held` of the last discharge that cannot be skipped, or -1."""
    n, last_bound = len(t.allowance), index(-1)
    for i in range(count):
        if t.allowance[held[i] - n] < np.inf:
            cost -= t.allowance[held[i] - n]
        else:
            last_bound = i
    return cost, last_bound


@inlined
def outdone(
    t: Holds,
    g: Side,
    p: Prices,
    w: Labels,
    label: int,
    root: int,
    held: Ints,
    count: int,
    last_bound: int,
    worth: float,
    mode: int,
) -> bool:
    """Whether a label with a part of this hold left the place no later, and is worth no more than this."""
    n, leaves = len(t.allowance), t.extended[label].leaves
    t.stack[0], t.stack[1], size = root, 0, index(2)
    while size:
        size -= 2
        hold, position = index(t.stack[size]), index(t.stack[size + 1])
        other = index(t.holds[hold].newest) if position > last_bound else index(-1)
        while other >= 0:
            w.comparisons[0] -= 1
            lead = worth - t.extended[other].worth
            if (
                lead >= 0
                and t.extended[other].leaves <= leaves
                and (mode != EXACT or covers(g, p, w, other, label, lead))
            ):
                return True
            other = index(t.extended[other].older)
        for i in range(position, count):
            cargo = index(held[i] - n)
            if (t.holds[hold].children >> np.uint64(cargo & 63)) & ONE:
                child = t.table[_slot(t, hold, cargo)]
                if child and t.holds[child].least <= worth:
                    t.stack[size], t.stack[size + 1] = child, i + 1
                    size += 2
            if t.allowance[cargo] == np.inf:
                break
    return False


@inlined
def note_extended(t: Holds, label: int, root: int, held: Ints, count: int, holds: int) -> int:
    """Returns how many holds there now are."""
    hold, worth = root, t.extended[label].worth
    for i in range(count):
        cargo = index(held[i] - len(t.allowance))
        slot = _slot(t, hold, cargo)
        if not t.table[slot]:
            t.holds[hold].children |= ONE << np.uint64(cargo & 63)
            child = t.holds[holds]
            child.parent, child.cargo, child.newest, child.children, child.least = hold, cargo, -1, 0, worth
            t.table[slot] = holds
            holds += 1
        hold = index(t.table[slot])
        t.holds[hold].least = min(t.holds[hold].least, worth)
    t.extended[label].older, t.holds[hold].newest = t.holds[hold].newest, label
    return holds


@inlined
def _slot(t: Holds, parent: int, cargo: int) -> int:
    """Where the table has that child, or would have it."""
    code = np.uint64(parent * 32768 + cargo) * np.uint64(0x9E3779B97F4A7C15)
    slot = index(code >> np.uint64(32)) & (len(t.table) - 1)
    while t.table[slot] and not (
        t.holds[t.table[slot]].parent == parent and t.holds[t.table[slot]].cargo == cargo
    ):
        slot = (slot + 1) & (len(t.table) - 1)
    return slot
