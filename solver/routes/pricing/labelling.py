"""The labelling search over a ship's states. One kernel prices, bounds and lists routes, in either direction.

A label is a path from the origin, with its time, its reduced cost and two sets of bits: the thirds or
quarters that it has met of each cut, in a low and a high word, and the cargoes that it must not load again.
Here labels compete only within a state, so they always have the same cargoes on board.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.engine.jit import index, inlined, step, unsigned
from solver.engine.network import Flags, Floats, Ints, Records
from solver.routes.pricing.heap import pop, push
from solver.routes.pricing.quays import after_closures, mark_after, waiting_toll
from solver.routes.pricing.states import ONE, SLACK, SOURCE, Words, trailing_zeros

QUICK = 0  # the bits play no part in dominance: may miss the best route
EXACT = 1
LISTING = 2  # only labels with the same cargoes compete: finds the cheapest route of every set
TIMINGS = 3  # as listing, but no label competes: finds every order, and every wait that escapes a toll

Queue = tuple[int, int, int, float]  # labels made, the heap's size, the slice reached, and slices per hour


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
    rules: Records  # [stop] see `quays`; empty where there are no site rules
    closures: Records


class Prices(NamedTuple):
    prize: Floats  # [cargo]
    penalty: Floats  # [cut] paid at every whole met
    parts: Words  # [row, word] its thirds or quarters of each cut: a low and a high word for every 64
    thirds: Words  # [pair of words] the cuts that count in thirds
    keep: Words  # [stop, pair of words] the cuts that can still be met
    initial: Words  # [graph, word] the parts of the ship's own row
    first_mark: Ints  # the tolls of the berth cuts; see `quays`
    marks: Records  # [origin, mark]
    spans: Records
    first_slot: Ints  # [stop + 1] see `slots`
    slots: Records
    tie: float  # costs this near count as equal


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
    comparisons: NDArray[np.int64]  # [0] how many more the search may make


class Found(NamedTuple):
    used: Flags  # [arc] lies on a route under the limit
    paths: NDArray[np.int16]  # [graph, route, position] the best routes' stops, last first; else -1
    values: Floats  # [graph, route] their reduced costs; else infinite
    starts: Floats  # [graph, route, position]


@step
def label(
    g: Side,
    p: Prices,
    w: Labels,
    ahead: Stairs,
    mine: Stairs,
    found: Found,
    done: tuple[int, int],
    mode: int,
    limit: float,
) -> tuple[int, int]:
    """Find routes of reduced cost under `limit`, pruning by `ahead` unless it is empty.

    `done` is the number of graphs and of treads before this one's. Returns the number of treads, or -1 if the
    labels are too many to hold or to compare, and the number of labels.
    """
    # Two copies of the loop, so that a case without site rules pays nothing for them.
    if len(g.rules):
        return _search(g, p, w, ahead, mine, found, done, mode, limit, index(1))
    return _search(g, p, w, ahead, mine, found, done, mode, limit, index(0))


@inlined
def _search(
    g: Side,
    p: Prices,
    w: Labels,
    ahead: Stairs,
    mine: Stairs,
    found: Found,
    done: tuple[int, int],
    mode: int,
    limit: float,
    ruled: int,
) -> tuple[int, int]:
    for i in range(len(g.stop)):
        mine.top[i] = -1
    treads, queue = done[1], first_label(g, p, w, done[0])
    while True:
        current, queue = take_earliest(w, queue)
        if current < 0:
            trace_best_routes(g, w, found, done[0], queue[0])
            return treads, queue[0]
        treads, state = _add_tread(w, mine, current, treads), w.state[current]
        arcs = index(g.first_arc[state]), index(g.first_arc[state + 1])
        queue = follow(g, p, w, ahead, found, current, arcs, queue, mode, limit, ruled)
        if queue[0] + 1 >= len(w.state) or w.comparisons[0] < 0:
            return index(-1), queue[0]


@inlined
def follow(
    g: Side,
    p: Prices,
    w: Labels,
    ahead: Stairs,
    found: Found,
    current: int,
    arcs: tuple[int, int],
    queue: Queue,
    mode: int,
    limit: float,
    ruled: int,
) -> Queue:
    """Extend a label along a range of arcs, or until there is no room for more labels."""
    new, waiting, now_slice, slices_per_hour = queue
    state, now, exit_toll = w.state[current], w.time[current], 0.0
    if ruled:
        now, exit_toll = _leaving(g, p, state, now)
    for number in range(arcs[0], arcs[1]):
        arc = unsigned(number)
        target = unsigned(g.target[arc])
        time, tolls, later = max(now + g.hours[arc], g.opens[target]), (0.0, 0.0), np.inf
        if ruled and time <= g.closes[target]:
            time = _first_start(g, g.stop[target], now + g.hours[arc], time)
        while time <= g.closes[target]:
            if ruled:
                tolls, later = _tolls(g, p, state, target, time, exit_toll)
            if _extend(g, p, w, ahead, unsigned(current), arc, time, tolls, unsigned(new), mode, limit):
                found.used[arc] = True
                if _survives_rivals(g, p, w, unsigned(new), mode):
                    waiting = _queue(g, w, new, waiting, now_slice, slices_per_hour)
                    new += 1
                    if new + 1 >= len(w.state):
                        return new, waiting, now_slice, slices_per_hour
            time = later
    return new, waiting, now_slice, slices_per_hour


@inlined
def _leaving(g: Side, p: Prices, state: int, now: float) -> tuple[float, float]:
    """The time from which a label's arcs are sailed, and its toll if they end its stay."""
    here = g.rules[g.stop[state]]
    return max(now, here.floor), p.marks[
        g.origin, _mark_at_berth(g, p, g.stop[state], now + here.leave)
    ].level


@inlined
def _first_start(g: Side, stop: int, arrival: float, time: float) -> float:
    """Under the buffer and the closures."""
    return np.inf if arrival > g.rules[stop].due else after_closures(g.rules, g.closures, stop, time)


@inlined
def _tolls(
    g: Side, p: Prices, state: int, target: int, time: float, exit_toll: float
) -> tuple[tuple[float, float], float]:
    """What the berth cuts charge for the arc and for its stop, and the next start that may be charged less.

    The stop's toll is kept apart because the search from the other end has paid it too.
    """
    tail, head, marks = g.stop[state], g.stop[target], p.marks[g.origin]
    there = g.rules[head]
    stays_on = g.rules[tail].berth == there.berth
    toll, later = 0.0 if stays_on else exit_toll, np.inf
    if there.berth < 0 or not (p.first_mark[len(g.rules) + there.berth] or len(p.slots)):
        return (toll, 0.0), later

    mark = mark_after(marks, p.first_mark[head], time)
    own = marks[mark].level
    while marks[mark].moment < np.inf and marks[mark + 1].level >= marks[mark].level:
        mark += 1
    later = marks[mark].moment
    if len(p.slots):
        for i in range(p.first_slot[head], p.first_slot[head + 1]):
            if p.slots[i].since <= time < p.slots[i].until:
                later = min(later, p.slots[i].until)
    if not stays_on:
        mark = _mark_at_berth(g, p, head, time + there.enter)
        toll, later = toll - marks[mark].level, min(later, marks[mark].moment - there.enter)
    elif g.origin == SOURCE:
        toll += waiting_toll(g.rules, p.spans, tail, head, time)
    else:  # at the earliest start, which is charged least
        toll += waiting_toll(g.rules, p.spans, head, tail, -g.closes[state])
    if target == g.goal:
        toll += marks[_mark_at_berth(g, p, head, time + there.leave)].level
    if later <= g.closes[target]:
        return (toll, own), after_closures(g.rules, g.closures, head, later + there.nudge)
    return (toll, own), np.inf


@inlined
def _mark_at_berth(g: Side, p: Prices, stop: int, moment: float) -> int:
    berth = g.rules[stop].berth
    return mark_after(p.marks[g.origin], p.first_mark[len(g.rules) + berth if berth >= 0 else -1], moment)


@inlined
def first_label(g: Side, p: Prices, w: Labels, number: int) -> Queue:
    for i in range(len(w.rivals)):
        w.rivals[i] = -1
    for i in range(len(w.slices)):
        w.slices[i] = -1
    for word in range(w.bits.shape[1]):
        w.bits[0, word] = p.initial[number, word] if word < p.initial.shape[1] else np.uint64(0)
    w.state[0], w.parent[0], w.time[0], w.cost[0] = g.origin, -1, g.opens[g.origin], 0.0
    if len(g.rules):
        stop = g.stop[g.origin]
        w.cost[0] = -p.marks[g.origin, _mark_at_berth(g, p, stop, w.time[0] + g.rules[stop].enter)].level
    waiting = push(w.keys, w.items, index(0), w.time[0], index(0))
    return index(1), waiting, index(0), (len(w.slices) - 1) / (g.horizon[1] - g.horizon[0] + 1.0)


@inlined
def _queue(g: Side, w: Labels, new: int, waiting: int, now_slice: int, slices_per_hour: float) -> int:
    """Labels wait in slices of time, which keeps the heap tiny. Returns the heap's size."""
    if w.state[new] == g.goal:
        return waiting
    due = int(min((w.time[unsigned(new)] - g.horizon[0]) * slices_per_hour, len(w.slices) - 1))
    if due <= now_slice:
        return push(w.keys, w.items, waiting, w.time[new], new)
    w.queued[new], w.slices[due] = w.slices[due], new
    return waiting


@inlined
def take_earliest(w: Labels, queue: Queue) -> tuple[int, Queue]:
    """The next label that is not dominated, or -1."""
    new, waiting, now_slice, slices_per_hour = queue
    while waiting or now_slice < len(w.slices) - 1:
        if waiting:
            current = index(w.items[0])
            waiting = pop(w.keys, w.items, waiting)
            if w.state[current] >= 0:
                return current, (new, waiting, now_slice, slices_per_hour)
        else:
            now_slice += 1
            current = index(w.slices[now_slice])
            while current >= 0:
                if w.state[current] >= 0:
                    waiting = push(w.keys, w.items, waiting, w.time[current], current)
                current = index(w.queued[current])
    return -1, (new, waiting, now_slice, slices_per_hour)


@inlined
def _add_tread(w: Labels, mine: Stairs, current: int, treads: int) -> int:
    """Labels come in order of time, so only a cheaper one makes a tread. Returns how many there are."""
    state, time, cost = w.state[current], w.time[current], w.cost[current]
    top = mine.top[state]
    if top < 0:
        mine.soonest[state] = time
    elif cost >= mine.cost[top]:
        return treads
    mine.time[treads], mine.cost[treads], mine.below[treads], mine.top[state] = time, cost, top, treads
    return treads + 1


@inlined
def _extend(
    g: Side,
    p: Prices,
    w: Labels,
    ahead: Stairs,
    current: int,
    arc: int,
    time: float,
    tolls: tuple[float, float],
    new: int,
    mode: int,
    limit: float,
) -> bool:
    """Write into `new` the label that follows the arc. False if it loads a cargo again or cannot pay."""
    target, cargo = unsigned(g.target[arc]), index(g.loads[arc])
    cost, own = w.cost[current] + g.cost[arc] + tolls[0] + tolls[1], index(-1)
    if cargo >= 0:
        cost -= p.prize[unsigned(cargo)]
        own = cargo if mode >= LISTING else index(g.own_bit[unsigned(cargo)])
        if own >= 0 and (w.bits[current, p.initial.shape[1] + (own >> 6)] >> np.uint64(own & 63)) & ONE:
            return False
    rest = 0.0 if target == g.goal else _least_to_go(ahead, target, time) - tolls[1]
    if cost + rest >= limit:
        return False
    stop = index(g.stop[target])
    cost = _pay_cuts(p, w, current, new, cargo, stop, cost)
    if len(p.slots):
        for i in range(p.first_slot[stop], p.first_slot[stop + 1]):
            if p.slots[i].since <= time < p.slots[i].until:
                cost = _pay_cuts(p, w, new, new, index(p.slots[i].row), stop, cost)
    if cost + rest >= limit:
        return False
    w.state[new], w.parent[new], w.cost[new] = target, current, cost
    w.time[new] = 0.0 if target == g.goal else time
    if w.bits.shape[1] > p.initial.shape[1]:
        _remember_cargoes(g, p, w, current, new, own, mode)
    return True


@inlined
def _least_to_go(ahead: Stairs, state: int, time: float) -> float:
    """From the search that began at the other end, whose times are negated."""
    if not len(ahead.top):
        return -np.inf
    tread = ahead.top[state]
    while tread >= 0 and ahead.time[unsigned(tread)] + time > SLACK:
        tread = ahead.below[unsigned(tread)]
    return ahead.cost[tread] if tread >= 0 else np.inf


@inlined
def _pay_cuts(p: Prices, w: Labels, current: int, new: int, row: int, stop: int, cost: float) -> float:
    """Each whole met of a cut costs its penalty. Cuts that can no longer be met are forgotten."""
    for pair in range(len(p.thirds)):
        low, high = w.bits[current, 2 * pair], w.bits[current, 2 * pair + 1]
        if row >= 0:
            more_low, more_high = p.parts[row, 2 * pair], p.parts[row, 2 * pair + 1]
            carry = low & more_low
            whole = (high & more_high) | (carry & (high | more_high))
            low, high = low ^ more_low, high ^ more_high ^ carry
            three = low & high & p.thirds[pair]
            low, high = (low ^ three) | (whole & p.thirds[pair]), high ^ three  # four thirds leave one
            whole |= three
            while whole:
                cost += p.penalty[pair * 64 + index(trailing_zeros(whole))]
                whole &= whole - ONE
        w.bits[new, 2 * pair], w.bits[new, 2 * pair + 1] = low & p.keep[stop, pair], high & p.keep[stop, pair]
    return cost


@inlined
def _remember_cargoes(g: Side, p: Prices, w: Labels, current: int, new: int, own: int, mode: int) -> None:
    """Add the cargo just loaded and, unless listing, forget those that are now out of reach."""
    cut_words, stop = p.initial.shape[1], g.stop[w.state[new]]
    for word in range(w.bits.shape[1] - cut_words):
        bits = w.bits[current, cut_words + word]
        if own >> 6 == word:
            bits |= ONE << np.uint64(own & 63)
        unchecked = np.uint64(0) if mode >= LISTING else bits
        while unchecked:
            bit = trailing_zeros(unchecked)
            if w.time[new] > g.last_chance[stop, word * 64 + index(bit)]:
                bits ^= ONE << bit
            unchecked &= unchecked - ONE
        w.bits[new, cut_words + word] = bits


@inlined
def _survives_rivals(g: Side, p: Prices, w: Labels, new: int, mode: int) -> bool:
    """False if a label dominates the new one. Those that it dominates are struck off."""
    state, time, cost = w.state[new], w.time[new], w.cost[new]
    if mode == TIMINGS or (mode != LISTING and state == g.goal):
        return True
    slot = unsigned(_listing_slot(p, w, new) if mode == LISTING else index(state))
    # Labels with the same cargoes have met the same of each cut, but for its slots.
    blind = mode == QUICK or (mode == LISTING and (state == g.goal or not len(p.slots)))
    rival, before = index(w.rivals[slot]), index(-1)
    while rival >= 0:
        other = unsigned(rival)
        w.comparisons[0] -= 1
        lead, competes = cost - w.cost[other], mode != LISTING or _same_cargoes(p, w, other, new)
        if (
            competes
            and lead >= -p.tie
            and w.time[other] <= time
            and (blind or covers(g, p, w, other, new, lead + p.tie))
        ):
            return False
        if competes and lead <= 0 and time <= w.time[other] and (blind or covers(g, p, w, new, other, -lead)):
            _strike_off(w, slot, before, rival)
        else:
            before = rival
        rival = index(w.next[other])
    w.next[new], w.rivals[slot] = w.rivals[slot], new
    return True


@inlined
def _listing_slot(p: Prices, w: Labels, new: int) -> int:
    """A hash of the label's state and cargoes."""
    code = np.uint64(w.state[new])
    for word in range(p.initial.shape[1], w.bits.shape[1]):
        code = (code ^ w.bits[new, word] ^ (code >> np.uint64(29))) * np.uint64(0x9E3779B97F4A7C15)
    return index(code >> np.uint64(36)) % len(w.rivals)


@inlined
def _same_cargoes(p: Prices, w: Labels, one: int, two: int) -> bool:
    same = w.state[one] == w.state[two]
    for word in range(p.initial.shape[1], w.bits.shape[1]):
        same = same and w.bits[one, word] == w.bits[two, word]
    return same


@inlined
def covers(g: Side, p: Prices, w: Labels, one: int, two: int, lead: float) -> bool:
    """Whether label one, being `lead` cheaper, stays no dearer than label two however they go on."""
    cut_words = p.initial.shape[1]
    for word in range(cut_words, w.bits.shape[1]):
        barred = w.bits[one, word] & ~w.bits[two, word]
        while barred:
            own = (word - cut_words) * 64 + index(trailing_zeros(barred))
            if w.time[two] <= g.last_chance[g.stop[w.state[two]], own]:
                return False
            barred &= barred - ONE
    for pair in range(len(p.thirds)):
        high, other_high = w.bits[one, 2 * pair + 1], w.bits[two, 2 * pair + 1]
        lower_ahead = w.bits[one, 2 * pair] & ~w.bits[two, 2 * pair]
        nearer = (high & ~other_high) | (lower_ahead & (high | ~other_high))  # to a whole
        while nearer:
            lead -= p.penalty[pair * 64 + index(trailing_zeros(nearer))]
            if lead < 0:
                return False
            nearer &= nearer - ONE
    return True


@inlined
def _strike_off(w: Labels, slot: int, before: int, rival: int) -> None:
    w.state[rival] = -1 - w.state[rival]  # negative marks it, and a path can still be traced
    if before < 0:
        w.rivals[slot] = w.next[rival]
    else:
        w.next[before] = w.next[rival]


@inlined
def trace_best_routes(g: Side, w: Labels, found: Found, number: int, labels: int) -> None:
    waiting = index(0)
    for current in range(labels if found.values.shape[1] else 0):
        if w.state[current] == g.goal:
            waiting = push(w.keys, w.items, waiting, w.cost[current], index(current))
    for route in range(min(waiting, found.values.shape[1])):
        found.values[number, route], current, position = w.keys[0], w.parent[w.items[0]], 0
        waiting = pop(w.keys, w.items, waiting)
        while current > 0:
            found.paths[number, route, position] = g.stop[max(w.state[current], -1 - w.state[current])]
            found.starts[number, route, position] = w.time[current]
            current, position = w.parent[current], position + 1
