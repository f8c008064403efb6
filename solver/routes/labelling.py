"""The labelling search over a ship's states. One kernel prices, bounds and lists routes, in either direction.

A label is a path from the origin, with its time, its reduced cost and two sets of bits: the cuts of which
it has met an odd number of rows, and the cargoes that it must not load again. Labels compete only within
a state, so they always have the same cargoes on board.
"""

from typing import Any, NamedTuple

import numpy as np
from numba.cpython.unsafe import numbers
from numpy.typing import NDArray

from solver.engine.jit import index, kernel, step
from solver.engine.network import Flags, Floats, Ints
from solver.routes.heap import pop, push
from solver.routes.states import SLACK

Words = NDArray[np.uint64]
trailing_zeros: Any = numbers.trailing_zeros

QUICK = 0  # the bits play no part in dominance: may miss the best route
EXACT = 1
LISTING = 2  # only labels with the same cargoes compete: finds the cheapest route of every set


class Side(NamedTuple):
    """The graph seen from one end. From the sink, times are negated, so they rise in both directions."""

    origin: int
    goal: int
    horizon: tuple[float, float]  # the span in which nearly all labels lie
    stop: Ints  # [state]
    opens: Floats
    closes: Floats
    first_arc: Ints  # [state + 1]
    target: Ints  # [arc]
    hours: Floats
    cost: Floats
    loads: Ints  # the cargo that the arc leads to loading, or -1
    own_bit: Ints  # [cargo] or -1, for a cargo that time alone keeps from being loaded twice
    last_chance: Floats  # [stop, own bit] after this time the cargo is out of reach, and is forgotten


class Prices(NamedTuple):
    prize: Floats  # [cargo]
    penalty: Floats  # [cut] paid at every second row met
    toggles: Words  # [cargo, word] its cuts
    keep: Words  # [stop, word] the cuts that can still be met
    initial: Words  # [word] the cuts that hold the ship's own row


class Stairs(NamedTuple):
    """For each state, the least cost at each time: the bound for a search from the other end."""

    top: Ints  # [state] its latest and cheapest tread, or -1
    soonest: Floats  # [state]
    time: Floats  # [tread]
    cost: Floats
    below: Ints


class Labels(NamedTuple):
    rivals: Ints  # [state, or a hash when listing] the head of a list
    next: Ints
    state: Ints  # -1 once dominated
    parent: Ints
    time: Floats
    cost: Floats
    bits: Words  # [label, word] the cuts' words and then the cargoes'
    keys: Floats  # a heap of the labels in the current slice of time
    items: Ints
    slices: Ints  # [slice] the head of a list of the labels that wait in it
    queued: Ints


class Found(NamedTuple):
    used: Flags  # [arc] lies on a route under the limit
    paths: NDArray[np.int16]  # [route, position] the best routes' stops, last first
    values: Floats  # [route] their reduced costs


@step
def _covers(w: Labels, p: Prices, one: int, two: int, lead: float) -> bool:
    """Whether label one, being `lead` cheaper, stays no dearer than label two however they go on."""
    cut_words = len(p.initial)
    for word in range(cut_words, w.bits.shape[1]):
        if w.bits[one, word] & ~w.bits[two, word]:
            return False
    for word in range(cut_words):
        odd = w.bits[one, word] & ~w.bits[two, word]
        while odd:
            lead -= p.penalty[word * 64 + index(trailing_zeros(odd))]
            if lead < 0:
                return False
            odd &= odd - np.uint64(1)
    return True


@kernel
def label(
    g: Side, p: Prices, w: Labels, ahead: Stairs, mine: Stairs, found: Found, mode: int, limit: float
) -> tuple[int, int]:
    """Find routes of reduced cost under `limit`, pruning by `ahead` unless it is empty.

    Returns the number of routes and of labels; -1 routes if the labels do not fit.
    """
    one, words, cut_words = np.uint64(1), w.bits.shape[1], len(p.initial)
    for i in range(len(w.rivals)):
        w.rivals[i] = -1
    for i in range(len(g.stop)):
        mine.top[i] = -1
    for word in range(words):
        w.bits[0, word] = p.initial[word] if word < cut_words else np.uint64(0)
    w.state[0], w.parent[0], w.time[0], w.cost[0] = g.origin, -1, g.opens[g.origin], 0.0
    new, treads = index(1), 0
    waiting = push(w.keys, w.items, index(0), w.time[0], index(0))

    # Labels wait in slices of time, which keeps the heap tiny.
    now_slice, last_slice = 0, len(w.slices) - 1
    slices_per_hour = last_slice / (g.horizon[1] - g.horizon[0] + 1.0)
    for i in range(len(w.slices)):
        w.slices[i] = -1

    while waiting or now_slice < last_slice:
        if not waiting:
            now_slice += 1
            current = w.slices[now_slice]
            while current >= 0:
                if w.state[current] >= 0:
                    waiting = push(w.keys, w.items, waiting, w.time[current], index(current))
                current = w.queued[current]
            continue
        current = w.items[0]
        waiting = pop(w.keys, w.items, waiting)
        state = w.state[current]
        if state < 0:
            continue
        now, so_far, top = w.time[current], w.cost[current], mine.top[state]
        if top < 0:
            mine.soonest[state] = now
        if top < 0 or so_far < mine.cost[top]:
            mine.time[treads], mine.cost[treads], mine.below[treads], mine.top[state] = (
                now,
                so_far,
                top,
                treads,
            )
            treads += 1

        for arc in range(g.first_arc[state], g.first_arc[state + 1]):
            target, cargo = g.target[arc], g.loads[arc]
            time = max(now + g.hours[arc], g.opens[target])
            if time > g.closes[target]:
                continue
            cost, own = so_far + g.cost[arc], -1
            if cargo >= 0:
                cost -= p.prize[cargo]
                own = cargo if mode == LISTING else g.own_bit[cargo]
                if own >= 0 and (w.bits[current, cut_words + (own >> 6)] >> np.uint64(own & 63)) & one:
                    continue
            rest = -np.inf
            if target == g.goal:
                rest, time = 0.0, 0.0
            elif len(ahead.top):
                tread = ahead.top[target]
                while tread >= 0 and ahead.time[tread] + time > SLACK:
                    tread = ahead.below[tread]
                rest = ahead.cost[tread] if tread >= 0 else np.inf
            if cost + rest >= limit:
                continue

            stop = g.stop[target]
            for word in range(cut_words):
                bits = w.bits[current, word]
                if cargo >= 0:
                    even = bits & p.toggles[cargo, word]
                    bits ^= p.toggles[cargo, word]
                    while even:
                        cost += p.penalty[word * 64 + index(trailing_zeros(even))]
                        even &= even - one
                w.bits[new, word] = bits & p.keep[stop, word]
            if cost + rest >= limit:
                continue
            found.used[arc] = True
            code = np.uint64(target)
            for word in range(cut_words, words):
                bits = w.bits[current, word]
                if own >> 6 == word - cut_words:
                    bits |= one << np.uint64(own & 63)
                unchecked = np.uint64(0) if mode == LISTING else bits
                while unchecked:
                    bit = trailing_zeros(unchecked)
                    if time > g.last_chance[stop, (word - cut_words) * 64 + index(bit)]:
                        bits ^= one << bit
                    unchecked &= unchecked - one
                w.bits[new, word] = bits
                code = (code ^ bits ^ (code >> np.uint64(29))) * np.uint64(0x9E3779B97F4A7C15)

            if mode == LISTING or target != g.goal:
                slot = index(code >> np.uint64(36)) % len(w.rivals) if mode == LISTING else index(target)
                rival, before, beaten = index(w.rivals[slot]), index(-1), False
                while rival >= 0 and not beaten:
                    competes, lead = True, cost - w.cost[rival]
                    if mode == LISTING:
                        competes = w.state[rival] == target
                        for word in range(cut_words, words):
                            competes = competes and w.bits[rival, word] == w.bits[new, word]
                    if competes and lead >= -1e-9 and w.time[rival] <= time:
                        beaten = mode != EXACT or _covers(w, p, rival, new, lead + 1e-9)
                    if (
                        competes
                        and not beaten
                        and lead <= 0
                        and time <= w.time[rival]
                        and (mode != EXACT or _covers(w, p, new, rival, -lead))
                    ):
                        w.state[rival] = -1 - target  # negative marks it, and a path can still be traced
                        if before < 0:
                            w.rivals[slot] = w.next[rival]
                        else:
                            w.next[before] = w.next[rival]
                    else:
                        before = rival
                    rival = index(w.next[rival])
                if beaten:
                    continue
                w.next[new], w.rivals[slot] = w.rivals[slot], new

            w.state[new], w.parent[new], w.time[new], w.cost[new] = target, current, time, cost
            if target != g.goal:
                due = int(min((time - g.horizon[0]) * slices_per_hour, last_slice))
                if due > now_slice:
                    w.queued[new], w.slices[due] = w.slices[due], new
                else:
                    waiting = push(w.keys, w.items, waiting, time, new)
            new += 1
            if new + 1 >= len(w.state):
                return -1, new

    for current in range(new):
        if w.state[current] == g.goal:
            waiting = push(w.keys, w.items, waiting, w.cost[current], index(current))
    routes = waiting
    for route in range(min(routes, len(found.values))):
        found.values[route], current, position = w.keys[0], w.parent[w.items[0]], 0
        waiting = pop(w.keys, w.items, waiting)
        while current > 0:
            found.paths[route, position] = g.stop[max(w.state[current], -1 - w.state[current])]
            current, position = w.parent[current], position + 1
        found.paths[route, position] = -1
    return routes, new
