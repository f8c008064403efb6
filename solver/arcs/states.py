"""Preprocessing: the states a ship can be in, and the steps between them.

A state is a stop and the cargoes on board after it. Every valid route is a walk from the start state to the
end state, so whatever holds for all walks holds for all routes. A walk may carry a cargo twice.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from solver.arcs.legs import ROUNDING, Legs
from solver.engine.network import Flags, Floats

Indices = NDArray[np.int64]

MOST_STATES = 20_000  # per ship; beyond it the states forget what is on board
START, END = 0, 1  # the numbers of these two states
_STOP_BITS = 7  # a state's key is its hold, a bit per cargo, and then its stop


@dataclass(frozen=True, eq=False)
class States:
    legs: Legs
    knows_hold: bool  # else there is one state per stop, with any cargoes on board
    stop: Indices  # [state]
    hold: Flags  # [state, cargo] surely on board after the stop
    earliest: Floats  # [state] start of handling
    latest: Floats  # [state]
    tail: Indices  # [step] a state
    head: Indices  # [step]

    @cached_property
    def arc(self) -> Indices:
        """[step] its place in a flattened [tail, head] table."""
        return self.stop[self.tail] * len(self.legs.opens) + self.stop[self.head]

    @cached_property
    def hours(self) -> Floats:
        return self.legs.hours.ravel()[self.arc]

    def arrivals(self, times: Floats, steps: Indices | slice = slice(None)) -> Floats:
        """When handling starts at each step's head, given when it did at the tail."""
        return np.maximum(times + self.hours[steps], self.legs.opens[self.stop[self.head[steps]]])

    def departures(self, times: Floats, steps: Indices | slice = slice(None)) -> Floats:
        """The latest start at each step's tail that reaches its head by these times."""
        return np.minimum(times - self.hours[steps], self.legs.closes[self.stop[self.tail[steps]]])

    def forward(self, earliest: Floats, usable: Flags) -> Floats:
        """The earliest time at each state by the usable steps, from those that have a finite one."""

        def onward(times: Floats, steps: Indices) -> Floats:
            times = self.arrivals(times, steps)
            return np.where(times <= self.latest[self.head[steps]] + ROUNDING, times, np.inf)

        return _spread(earliest, self.tail, self.head, usable, onward)

    def backward(self, latest: Floats, usable: Flags) -> Floats:
        """The latest time at each state that still reaches one that has a time, by the usable steps."""

        def back(negated: Floats, steps: Indices) -> Floats:
            times = self.departures(-negated, steps)
            return np.where(times >= self.earliest[self.tail[steps]] - ROUNDING, -times, np.inf)

        return -_spread(-latest, self.head, self.tail, usable, back)

    def within(self, prices: Floats, budget: float) -> "States":
        """Only the steps on a walk whose arcs' prices, none negative, add up to no more than the budget."""
        price = prices.ravel()[self.arc]
        usable = price <= budget

        def cheapest(origin: int, source: Indices, target: Indices) -> Floats:
            spent = np.where(np.arange(len(self.stop)) == origin, 0.0, np.inf)
            return _spread(spent, source, target, usable, lambda so_far, steps: so_far + price[steps])[source]

        through = cheapest(START, self.tail, self.head) + price + cheapest(END, self.head, self.tail)
        return self.tightened(through <= budget)

    def tightened(self, usable: Flags) -> "States":
        """Tighten each state's window, and drop the steps and states that no timely walk uses."""
        number = np.arange(len(self.stop))
        earliest = self.forward(np.where(number == START, self.earliest, np.inf), usable)
        timed = replace(self, earliest=earliest)
        latest = timed.backward(np.where(number == END, self.latest, -np.inf), usable)
        usable = usable & np.isfinite(earliest[self.tail])
        usable &= self.arrivals(earliest[self.tail]) <= latest[self.head] + ROUNDING
        kept = number <= END
        kept[self.tail[usable]] = kept[self.head[usable]] = True
        renumbered = np.cumsum(kept) - 1
        return replace(
            self,
            stop=self.stop[kept],
            hold=self.hold[kept],
            earliest=earliest[kept],
            latest=latest[kept],
            tail=renumbered[self.tail[usable]],
            head=renumbered[self.head[usable]],
        )


def ship_states(legs: Legs, most: int = MOST_STATES) -> States:
    states = _explore(legs, True, most) or _explore(legs, False, len(legs.opens))
    assert states is not None
    return states.tightened(np.ones(len(states.tail), np.bool_))


def _spread(
    labels: Floats,
    source: Indices,
    target: Indices,
    usable: Flags,
    extend: Callable[[Floats, Indices], Floats],
) -> Floats:
    """Bellman and Ford's method: pass labels along the steps until none falls any further."""
    changed = labels < np.inf
    while len(steps := np.flatnonzero(changed[source] & usable)):
        lowered = labels.copy()
        np.minimum.at(lowered, target[steps], extend(labels[source[steps]], steps))
        changed, labels = lowered < labels, lowered
    return labels


def _explore(legs: Legs, knows_hold: bool, most: int) -> States | None:
    """Every state that the ship can reach in time; None if there are more than `most`."""
    n = legs.cargoes
    start, end = 2 * n, 2 * n + 1
    bits = (1 << np.arange(n, dtype=np.int64)) * knows_hold
    toggled = np.concatenate([bits, bits, [0, 0]])
    due = legs.closes[n:start] + ROUNDING - np.minimum(legs.shortest[:, n:start], 1e18)

    def unpack(keys: Indices) -> tuple[Indices, Flags]:
        return keys & (2**_STOP_BITS - 1), (keys[:, None] >> _STOP_BITS) & bits != 0

    def steps_from(keys: Indices, times: Floats) -> tuple[Indices, Indices, Floats]:
        stop, hold = unpack(keys)
        arrival = np.maximum(times[:, None] + legs.hours[stop], legs.opens)
        possible = legs.allowed[stop] & (arrival <= legs.closes)
        if knows_hold:
            possible &= (hold @ legs.volume[:n])[:, None] <= legs.load_limit[stop]
            possible[:, :n] &= ~hold
            possible[:, n:start] &= hold
            possible[:, end] &= ~hold.any(axis=1)
        origin, head = np.nonzero(possible)
        return origin, ((keys[origin] >> _STOP_BITS) ^ toggled[head]) << _STOP_BITS | head, arrival[possible]

    first = int(bits[legs.on_board].sum()) << _STOP_BITS | start
    known = {first: legs.opens[start], end: np.inf}
    keys, times = np.array([first]), legs.opens[[start]]
    while len(keys):
        _, reached, arrival = steps_from(keys, times)
        keys, which = np.unique(reached, return_inverse=True)
        if len(keys) > 5 * most:  # too many even to sift
            return None
        times = np.full(len(keys), np.inf)
        np.minimum.at(times, which, arrival)
        stop, hold = unpack(keys)
        timely = ~(hold & (times[:, None] > due[stop])).any(axis=1)
        keys, times = keys[timely], times[timely]
        sooner = times < [known.get(key, np.inf) for key in keys.tolist()]
        keys, times = keys[sooner], times[sooner]
        known.update(zip(keys.tolist(), times.tolist(), strict=True))
        if len(known) > most:
            return None

    keys, times = np.array(list(known)), np.array(list(known.values()))
    tail, reached, _ = steps_from(keys, times)
    order = np.argsort(keys)
    head = order[np.searchsorted(keys, reached, sorter=order).clip(max=len(keys) - 1)]
    found = keys[head] == reached
    stop, hold = unpack(keys)
    return States(legs, knows_hold, stop, hold, times, legs.closes[stop], tail[found], head[found])
