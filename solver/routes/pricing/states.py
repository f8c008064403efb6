"""The states that one ship can reach: a stop, and the cargoes on board after it.

Capacity, A, CF and DP depend on the state alone, so they are settled here. Pricing is then a search over
this graph with time as its only resource.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numba.cpython.unsafe import numbers
from numpy.typing import NDArray

from solver.engine.jit import index, inlined, kernel, step
from solver.engine.network import Arrays, Floats, Ints, Network
from solver.routes.pricing.heap import pop, push

Words = NDArray[np.uint64]
trailing_zeros: Any = numbers.trailing_zeros
ONE = np.uint64(1)
SOURCE, SINK = 0, 1  # the ship's frozen stops follow
SLACK = 1e-9  # hours: sums taken in another order may differ by this much


@dataclass(frozen=True)
class States:
    stop: Ints  # [state]
    opens: Floats  # [state] no route starts the stop sooner
    hold: Words  # [state, word] a bit for each cargo on board after the stop
    tail: Ints  # [arc] ascending
    head: Ints


class Space(NamedTuple):
    """The states and arcs found so far."""

    stop: Ints
    time: Floats
    hold: Words
    code: Words  # [state] a hash of the hold
    rank: Ints  # [state] -1 when new, and free for the caller until `drop_dead_ends`
    table: Ints  # open addressing; 0 is empty, as the source is never looked up
    tail: Ints
    head: Ints
    held: Ints  # the discharges that the state in hand has ahead of it
    due: Floats
    salt: Words  # [cargo], and then [stop]
    shortest: Floats  # [place, place] hours
    free: Ints  # the cargoes that the ship may load, by opening
    closed_by: Floats  # when each of them and all before it have closed


@inlined
def unpack_hold(w: Space, state: int, n: int) -> int:
    """Into `held`, ascending. Returns how many."""
    count = index(0)
    for word in range(w.hold.shape[1]):
        bits = w.hold[state, word]
        while bits:
            w.held[count] = n + word * 64 + index(trailing_zeros(bits))
            count += 1
            bits &= bits - ONE
    return count


@inlined
def _can_clear(a: Arrays, k: int, w: Space, count: int, stop: int, leaves: float) -> bool:
    """Whether the discharges in `held` can each follow `stop` in time, and each two in some order."""
    for i in range(count):
        one = w.held[i]
        if one == stop:
            continue
        start = max(a.opens[k, one], leaves + w.shortest[a.place[stop], a.place[one]] - SLACK)
        if start > a.closes[k, one]:
            return False
        w.due[i] = start + a.handling_hours[k, one]
        for j in range(i):
            two = w.held[j]
            if (
                two != stop
                and w.due[i] + w.shortest[a.place[one], a.place[two]] > a.closes[k, two]
                and w.due[j] + w.shortest[a.place[two], a.place[one]] > a.closes[k, one]
            ):
                return False
    return True


@inlined
def _state_after(w: Space, state: int, stop: int, cargo: int, states: int) -> int:
    """Its number, which is `states` if it is new."""
    for i in range(w.hold.shape[1]):
        w.hold[states, i] = w.hold[state, i]
    w.hold[states, cargo >> 6] ^= ONE << np.uint64(cargo & 63)
    code = w.code[state] ^ w.salt[cargo]
    slot = index((code + w.salt[stop]) >> np.uint64(8)) & (len(w.table) - 1)
    while w.table[slot]:
        same = w.stop[w.table[slot]] == stop
        for i in range(w.hold.shape[1]):
            same = same and w.hold[w.table[slot], i] == w.hold[states, i]
        if same:
            return index(w.table[slot])
        slot = (slot + 1) & (len(w.table) - 1)
    w.table[slot], w.stop[states], w.code[states] = states, stop, code
    w.time[states], w.rank[states] = np.inf, -1
    return states


@inlined
def _first_open(w: Space, time: float) -> int:
    low, high = index(0), len(w.free)
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if w.closed_by[middle] < time else (low, middle)
    return low


@step
def expand(a: Arrays, k: int, w: Space, state: int, time: float, states: int, arcs: int) -> tuple[int, int]:
    """Add the arcs that can be sailed if the state's stop starts at this time, and their new states.

    Returns how many states and arcs there now are; -1 if they may not fit.
    """
    n = len(a.mandatory)
    if states + n + 1 > len(w.stop) or arcs + n + 2 > len(w.tail):
        return index(-1), index(-1)
    if max(state - 1, 0) < a.frozen_count[k]:
        w.tail[arcs], w.head[arcs] = state, max(state + 1, 2)
        return states, arcs + 1
    tail, count, load, deadline = w.stop[state], unpack_hold(w, state, n), 0.0, np.inf
    for i in range(count):
        load -= a.volume[w.held[i]]
        deadline = min(deadline, a.closes[k, w.held[i]])
    if count == 0:
        w.tail[arcs], w.head[arcs] = state, SINK
        arcs += 1

    leaves = time + a.handling_hours[k, tail]
    first = _first_open(w, leaves)
    for choice in range(count + len(w.free) - first):
        stop = index(w.held[choice] if choice < count else w.free[first + choice - count])
        if stop < n and a.opens[k, stop] > deadline:
            break
        cargo, here, there = stop - n * (stop >= n), a.place[tail], a.place[stop]
        start = max(a.opens[k, stop], leaves + a.leg_hours[k, here, there])
        if (
            start > a.closes[k, stop]
            or max(load, load + a.volume[stop]) > a.peak_limit[k, stop]
            or (load > a.arrival_limit[k, stop] and a.is_move[k, here, there])
            or leaves + a.leg_hours[k, here, there] > a.due[k, stop]
            or (stop < n and (stop + n == tail or (w.hold[state, stop >> 6] >> np.uint64(stop & 63)) & ONE))
        ):
            continue
        w.held[count] = cargo + n
        if _can_clear(a, k, w, count + (stop < n), stop, start + a.handling_hours[k, stop]):
            head = _state_after(w, state, stop, cargo, states)
            w.tail[arcs], w.head[arcs] = state, head
            states, arcs = states + (head == states), arcs + 1
    return states, arcs


@step
def drop_dead_ends(w: Space, states: int, arcs: int) -> tuple[int, int]:
    """Keep the arcs from which the sink is reached, in the numbers of their ends' ranks among those left.

    Returns how many states and arcs are left. The table then holds each one's old number.
    """
    for state in range(states):
        w.rank[state] = -1
    w.rank[SINK], grown = 0, True
    while grown:
        grown = False
        for arc in range(arcs - 1, -1, -1):
            if w.rank[w.head[arc]] == 0 and w.rank[w.tail[arc]] < 0:
                w.rank[w.tail[arc]], grown = 0, True
    w.table[SOURCE], w.table[SINK], w.rank[SOURCE], w.rank[SINK] = SOURCE, SINK, SOURCE, SINK
    left, kept = index(2), index(0)
    for arc in range(arcs):
        if w.tail[arc] != SOURCE and w.rank[w.tail[arc]] == 0:
            w.table[left], w.rank[w.tail[arc]] = w.tail[arc], left
            left += 1
    for arc in range(arcs):
        if w.rank[w.head[arc]] >= 0:
            w.tail[kept], w.head[kept] = w.rank[w.tail[arc]], w.rank[w.head[arc]]
            kept += 1
    return left, kept


@kernel
def _explore(a: Arrays, k: int, w: Space, keys: Floats, items: Ints) -> tuple[int, int]:
    """States in order of their earliest time. Returns how many states and arcs; -1 if they do not fit."""
    states, arcs = index(2 + a.frozen_count[k]), index(0)
    waiting = push(keys, items, index(0), w.time[SOURCE], index(SOURCE))
    while waiting:
        time, state = keys[0], index(items[0])
        waiting = pop(keys, items, waiting)
        if time > w.time[state]:
            continue
        first, tail = arcs, w.stop[state]
        states, arcs = expand(a, k, w, state, time, states, arcs)
        if states < 0:
            return states, arcs
        leaves = time + a.handling_hours[k, tail]
        for arc in range(first, arcs):
            head = index(w.head[arc])
            start = max(
                a.opens[k, w.stop[head]], leaves + a.leg_hours[k, a.place[tail], a.place[w.stop[head]]]
            )
            if head != SINK and start < w.time[head]:
                w.time[head] = start
                waiting = push(keys, items, waiting, start, head)
    return drop_dead_ends(w, states, arcs)


def new_space(network: Network, k: int, shortest: Floats, free: Ints, most_arcs: int) -> Space:
    """With the source, the sink and the frozen stops. `free` are the cargoes that the ship may load."""
    a, n = network.arrays, len(network.cargoes)
    frozen, on_board = a.frozen[k, : a.frozen_count[k]], a.on_board & (a.bound_to == k)
    for stop in frozen:
        on_board[stop % n] = stop < n
    free = free[np.argsort(a.opens[k, free], kind="stable")].astype(np.int32)
    first, room = 2 + len(frozen), most_arcs // 2 + 3 * n + 4
    space = Space(
        stop=np.empty(room, np.int32),
        time=np.empty(room),
        hold=np.empty((room, (n + 63) // 64), np.uint64),
        code=np.empty(room, np.uint64),
        rank=np.empty(room, np.int32),
        table=np.zeros(2 << (room - 1).bit_length(), np.int32),
        tail=np.empty(most_arcs + n + 2, np.int32),
        head=np.empty(most_arcs + n + 2, np.int32),
        held=np.empty(n + 1, np.int32),
        due=np.empty(n + 1),
        salt=np.random.default_rng(0).integers(2**64, size=2 * n, dtype=np.uint64),
        shortest=shortest,
        free=free,
        closed_by=np.maximum.accumulate(a.closes[k, free]),
    )
    space.stop[:first], space.rank[:first] = (2 * n, 2 * n + 1, *frozen), -1
    space.time[:2], space.time[2:first] = a.opens[k, 2 * n], np.inf
    space.hold[:first], space.hold[SINK] = pack(on_board), 0
    space.code[:first] = np.bitwise_xor.reduce(space.salt[:n][on_board])
    return space


def states_left(space: Space, states: int, arcs: int) -> States:
    """After `drop_dead_ends`."""
    old = space.table[:states]
    tail, head = space.tail[:arcs].copy(), space.head[:arcs].copy()
    return States(space.stop[old], space.time[old], space.hold[old], tail, head)


def explore(network: Network, k: int, shortest: Floats, most_arcs: int) -> States | None:
    """None if there are more than `most_arcs` arcs. Closures and berths, which only delay, are left out."""
    a, room = network.arrays, 2**15
    free = np.flatnonzero(a.may_carry[k] & (a.bound_to < 0)).astype(np.int32)
    while True:
        room = min(4 * room, most_arcs)
        space = new_space(network, k, shortest, free, room)
        states, arcs = _explore(a, k, space, np.empty(len(space.tail) + 2), np.empty_like(space.tail))
        if states >= 0:
            return states_left(space, states, arcs)
        if room >= most_arcs:
            return None


def pack(flags: NDArray[np.bool_]) -> Words:
    """The last axis as 64-bit words."""
    count = flags.shape[-1]
    octets = np.zeros((*flags.shape[:-1], (count + 63) // 64 * 8), np.uint8)
    octets[..., : (count + 7) // 8] = np.packbits(flags, axis=-1, bitorder="little")
    return octets.view(np.uint64)
