"""Finds every state that one ship can reach: a stop, and the cargoes on board after it.

Capacity, A, CF and DP depend on the state alone, so they are settled here once. Pricing is then a search
over this graph with time as its only resource.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.engine.jit import index, kernel, step
from solver.engine.network import Arrays, Floats, Ints, Network
from solver.routes.heap import pop, push

SOURCE, SINK = 0, 1
SLACK = 1e-9  # hours: sums taken in another order may differ by this much


@dataclass(frozen=True)
class States:
    stop: Ints  # [state]
    opens: Floats  # [state] earliest start
    hold: NDArray[np.uint64]  # [state, word] a bit for each cargo on board after the stop
    tail: Ints  # [arc] ascending
    head: Ints


class _Space(NamedTuple):
    stop: Ints
    time: Floats
    hold: NDArray[np.uint64]
    code: NDArray[np.uint64]  # [state] a hash of the hold
    table: Ints  # open addressing; 0 is empty, as the source is never looked up
    tail: Ints
    head: Ints
    keys: Floats
    items: Ints
    held: Ints
    due: Floats
    salt: NDArray[np.uint64]  # [stop]


@step
def _can_clear(a: Arrays, k: int, w: _Space, shortest: Floats, count: int, stop: int, leaves: float) -> bool:
    """Whether the discharges in `held` can each follow `stop` in time, and each two in some order."""
    for i in range(count):
        one = w.held[i]
        if one == stop:
            continue
        start = max(a.opens[k, one], leaves + shortest[a.place[stop], a.place[one]] - SLACK)
        if start > a.closes[k, one]:
            return False
        w.due[i] = start + a.handling_hours[k, one]
        for j in range(i):
            two = w.held[j]
            if (
                two != stop
                and w.due[i] + shortest[a.place[one], a.place[two]] > a.closes[k, two]
                and w.due[j] + shortest[a.place[two], a.place[one]] > a.closes[k, one]
            ):
                return False
    return True


@kernel
def _explore(a: Arrays, k: int, w: _Space, shortest: Floats, free: Ints) -> tuple[int, int]:
    """States in order of their earliest time. Returns how many states and arcs; -1 if they do not fit."""
    n, words, one = len(a.mandatory), w.hold.shape[1], np.uint64(1)
    states, arcs = 2, 0
    waiting = push(w.keys, w.items, index(0), w.time[SOURCE], index(SOURCE))
    while waiting:
        time, state = w.keys[0], w.items[0]
        waiting = pop(w.keys, w.items, waiting)
        if time > w.time[state]:
            continue
        tail, count, load, deadline = w.stop[state], index(0), 0.0, np.inf
        for cargo in range(n):
            if (w.hold[state, cargo >> 6] >> np.uint64(cargo & 63)) & one:
                w.held[count] = cargo + n
                count += 1
                load += a.volume[cargo]
                deadline = min(deadline, a.closes[k, cargo + n])
        leaves = time + a.handling_hours[k, tail]
        if states + n + 1 > len(w.stop) or max(arcs, waiting) + n + 2 > len(w.tail):
            return -1, -1
        if count == 0:
            w.tail[arcs], w.head[arcs] = state, SINK
            arcs += 1

        for choice in range(count + len(free)):
            stop = index(w.held[choice] if choice < count else free[choice - count])
            if a.opens[k, stop] > deadline or a.closes[k, stop] < leaves or (stop < n and stop + n == tail):
                continue
            cargo, here, there = stop % n, a.place[tail], a.place[stop]
            word, bit = cargo >> 6, one << np.uint64(cargo & 63)
            start = max(a.opens[k, stop], leaves + a.leg_hours[k, here, there])
            if (
                (stop < n and w.hold[state, word] & bit)
                or start > a.closes[k, stop]
                or leaves + a.leg_hours[k, here, there] > a.due[k, stop]
                or max(load, load + a.volume[stop]) > a.peak_limit[k, stop]
                or (load > a.arrival_limit[k, stop] and a.is_move[k, here, there])
            ):
                continue
            w.held[count] = cargo + n
            if not _can_clear(a, k, w, shortest, count + (stop < n), stop, start + a.handling_hours[k, stop]):
                continue

            for i in range(words):
                w.hold[states, i] = w.hold[state, i]
            w.hold[states, word] ^= bit
            code = w.code[state] ^ w.salt[cargo]
            slot = index((code + w.salt[stop]) >> np.uint64(8)) & (len(w.table) - 1)
            while w.table[slot]:
                same = w.stop[w.table[slot]] == stop
                for i in range(words):
                    same = same and w.hold[w.table[slot], i] == w.hold[states, i]
                if same:
                    break
                slot = (slot + 1) & (len(w.table) - 1)
            if not w.table[slot]:
                w.table[slot], w.stop[states], w.code[states], w.time[states] = states, stop, code, np.inf
                states += 1
            head = index(w.table[slot])
            w.tail[arcs], w.head[arcs] = state, head
            arcs += 1
            if start < w.time[head]:
                w.time[head] = start
                waiting = push(w.keys, w.items, waiting, start, head)
    return states, arcs


def explore(network: Network, k: int, shortest: Floats, most_arcs: int) -> States | None:
    """None if there are more than `most_arcs` arcs. Closures and berths, which only delay, are left out."""
    a, n = network.arrays, len(network.cargoes)
    stop, time = 2 * n, a.opens[k, 2 * n]
    on_board = a.on_board & (a.bound_to == k)
    frozen_stops, frozen_times = a.frozen[k, : a.frozen_count[k]], [time]
    for frozen in frozen_stops:
        time += a.handling_hours[k, stop]
        time = max(a.opens[k, frozen], time + a.leg_hours[k, a.place[stop], a.place[frozen]])
        stop, on_board[frozen % n] = frozen, frozen < n
        frozen_times.append(time)
    free = np.flatnonzero(a.may_carry[k] & (a.bound_to < 0)).astype(np.int32)
    salt = np.random.default_rng(0).integers(2**64, size=2 * n, dtype=np.uint64)

    room = 4 * n + 8
    while True:
        room = min(max(4 * room, 2**17), most_arcs + 2 * n + 4)
        state_room = room // 2 + 2 * n + 4
        space = _Space(
            stop=np.empty(state_room, np.int32),
            time=np.empty(state_room),
            hold=np.empty((state_room, (n + 63) // 64), np.uint64),
            code=np.zeros(state_room, np.uint64),
            table=np.zeros(2 << state_room.bit_length(), np.int32),
            tail=np.empty(room, np.int32),
            head=np.empty(room, np.int32),
            keys=np.empty(room),
            items=np.empty(room, np.int32),
            held=np.empty(n + 1, np.int32),
            due=np.empty(n + 1),
            salt=salt,
        )
        space.stop[:2], space.time[:2] = (stop, 2 * n + 1), time
        space.hold[SOURCE], space.hold[SINK] = pack(on_board), 0
        space.code[SOURCE] = np.bitwise_xor.reduce(salt[:n][on_board])
        states, arcs = _explore(a, k, space, shortest, free)
        if states >= 0:
            found = States(
                space.stop[:states],
                space.time[:states],
                space.hold[:states],
                space.tail[:arcs],
                space.head[:arcs],
            )
            return _after_frozen_stops(found, np.append(2 * n, frozen_stops), np.array(frozen_times))
        if room >= most_arcs:
            return None


def _after_frozen_stops(free: States, stops: Ints, times: Floats) -> States:
    """A chain from the ship's start to its last frozen stop takes the place of the source."""
    chain = np.append(SOURCE, len(free.stop) + np.arange(len(stops) - 1))
    stop, opens = np.append(free.stop, stops[1:]).astype(np.int32), np.append(free.opens, times[1:])
    stop[SOURCE], opens[SOURCE] = stops[0], times[0]
    hold = np.concatenate([free.hold, free.hold[[SOURCE] * (len(stops) - 1)]])
    tail = np.concatenate([np.where(free.tail == SOURCE, chain[-1], free.tail), chain[:-1]], dtype=np.int32)
    head, order = np.concatenate([free.head, chain[1:]], dtype=np.int32), np.argsort(tail, kind="stable")
    return States(stop, opens, hold, tail[order], head[order])


def pack(flags: NDArray[np.bool_]) -> NDArray[np.uint64]:
    """The last axis as 64-bit words."""
    count = flags.shape[-1]
    octets = np.zeros((*flags.shape[:-1], (count + 63) // 64 * 8), np.uint8)
    octets[..., : (count + 7) // 8] = np.packbits(flags, axis=-1, bitorder="little")
    return octets.view(np.uint64)
