"""One ship's graph of states, as the labelling search reads it from either end."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solver.engine.network import Flags, Floats, Ints, Network, Records
from solver.routes.labelling import Side, Words
from solver.routes.quays import stop_rules
from solver.routes.states import SINK, SLACK, SOURCE, explore


@dataclass(frozen=True, eq=False)
class Graph:
    stop: Ints  # [state]
    opens: Floats
    closes: Floats
    hold: Words
    tail: Ints  # [arc] ascending
    head: Ints
    hours: Floats  # from the start of the tail's stop to arriving at the head's
    cost: Floats
    loads: Ints
    horizon: tuple[float, float]
    own_bit: Ints
    last_chance: tuple[Floats, Floats]  # forward and backward
    rules: tuple[tuple[Records, Records], tuple[Records, Records]]  # likewise, each with its closures

    @cached_property
    def forward(self) -> Side:
        return Side(
            origin=SOURCE,
            goal=SINK,
            horizon=self.horizon,
            stop=self.stop,
            opens=self.opens,
            closes=self.closes,
            first_arc=self._first_arcs(self.tail),
            target=self.head,
            hours=self.hours,
            cost=self.cost,
            loads=self.loads,
            own_bit=self.own_bit,
            last_chance=self.last_chance[0],
            rules=self.rules[0][0],
            closures=self.rules[0][1],
        )

    @cached_property
    def backward(self) -> Side:
        order = np.argsort(self.head, kind="stable")
        return self.forward._replace(
            origin=SINK,
            goal=SOURCE,
            horizon=(-self.horizon[1], -self.horizon[0]),
            opens=-self.closes,
            closes=SLACK - self.opens,
            first_arc=self._first_arcs(self.head),
            target=self.tail[order],
            hours=self.hours[order],
            cost=self.cost[order],
            loads=self.loads[order],
            last_chance=self.last_chance[1],
            rules=self.rules[1][0],
            closures=self.rules[1][1],
        )

    @property
    def has_rules(self) -> bool:
        return len(self.rules[0][0]) > 0

    @property
    def nbytes(self) -> int:
        """With both sides built."""
        return 52 * len(self.tail) + 44 * len(self.stop) + self.hold.nbytes

    def keeping(self, arcs: Flags) -> "Graph":
        """Only these arcs, and the states that they touch."""
        tail, head = self.tail[arcs], self.head[arcs]
        alive = np.zeros(len(self.stop), np.bool_)
        alive[tail] = alive[head] = alive[:2] = True
        number = np.cumsum(alive, dtype=np.int32) - 1
        return replace(
            self,
            stop=self.stop[alive],
            opens=self.opens[alive],
            closes=self.closes[alive],
            hold=self.hold[alive],
            tail=number[tail],
            head=number[head],
            hours=self.hours[arcs],
            cost=self.cost[arcs],
            loads=self.loads[arcs],
        )

    def _first_arcs(self, ends: Ints) -> Ints:
        first = np.zeros(len(self.stop) + 1, np.int32)
        np.cumsum(np.bincount(ends, minlength=len(self.stop)), out=first[1:])
        return first


def build_graph(network: Network, k: int, most_arcs: int) -> Graph | None:
    """Every route of ship k is a path of this graph. None if it would have more than `most_arcs` arcs."""
    a, n = network.arrays, len(network.cargoes)
    shortest = network.shortest_hours(k)
    states = explore(network, k, shortest, most_arcs)
    if states is None:
        return None
    tails, heads = states.stop[states.tail], states.stop[states.head]
    opens, closes, handling = a.opens[k], a.closes[k], a.handling_hours[k]
    latest = np.minimum(closes[states.stop], 1e9)
    free_load = np.append(np.where(a.bound_to < 0, np.arange(n), -1), np.full(n + 2, -1)).astype(np.int32)

    # Only a cargo that could be loaded, discharged and loaded again within its window needs a bit.
    load, drop = np.arange(n), np.arange(n, 2 * n)
    discharged = np.maximum(
        opens[drop], opens[load] + handling[load] + shortest[a.place[load], a.place[drop]]
    )
    back = discharged + handling[drop] + shortest[a.place[drop], a.place[load]]
    repeatable = np.flatnonzero(a.may_carry[k] & (back <= closes[load] + SLACK))
    own_bit = np.full(n, -1, np.int32)
    own_bit[repeatable] = np.arange(len(repeatable))
    there = a.place[repeatable]
    ahead = np.minimum(closes[repeatable], 1e12) - handling[:, None] - shortest[np.ix_(a.place, there)]
    behind = -(opens[repeatable] + handling[repeatable] + shortest[np.ix_(there, a.place)].T)
    behind[repeatable, own_bit[repeatable]] = np.inf  # going backward, a loading counts on leaving it

    return Graph(
        stop=states.stop,
        opens=states.opens,
        hold=states.hold,
        closes=latest,
        tail=states.tail,
        head=states.head,
        hours=handling[tails] + a.leg_hours[k, a.place[tails], a.place[heads]],
        cost=network.arc_costs(k, tails, heads),
        loads=free_load[heads],
        horizon=(float(opens[: 2 * n].min()), float(closes[: 2 * n].max())),
        own_bit=own_bit,
        last_chance=(np.ascontiguousarray(ahead + SLACK), np.ascontiguousarray(behind + SLACK)),
        rules=stop_rules(network, k),
    )
