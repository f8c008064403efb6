"""One ship's graph of states, as the labelling search reads it from either end."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.engine.network import Flags, Floats, Ints, Network, Records
from solver.routes.pricing.labelling import Side
from solver.routes.pricing.quays import stop_rules
from solver.routes.pricing.states import SINK, SLACK, SOURCE, States, Words, explore

MIXER = np.uint64(0x9E3779B97F4A7C15)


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
        kept = np.flatnonzero(arcs)  # taking by number is much quicker than by flag
        tail, head = self.tail.take(kept), self.head.take(kept)
        alive = np.zeros(len(self.stop), np.bool_)
        alive[tail] = alive[head] = alive[:2] = True
        states, number = np.flatnonzero(alive), np.empty(len(alive), np.int32)
        number[states] = np.arange(len(states))
        return replace(
            self,
            stop=self.stop.take(states),
            opens=self.opens.take(states),
            closes=self.closes.take(states),
            hold=self.hold.take(states, axis=0),
            tail=number.take(tail),
            head=number.take(head),
            hours=self.hours.take(kept),
            cost=self.cost.take(kept),
            loads=self.loads.take(kept),
        )

    def joined(self, other: "Graph") -> "Graph":
        """The states and arcs of both, which must be parts of one ship's graph."""

        def both(name: str) -> NDArray[Any]:
            return np.concatenate([getattr(self, name), getattr(other, name)])

        stop, hold = both("stop"), both("hold")
        mixed = (hold ^ (hold >> np.uint64(29))) * (
            np.arange(1, 2 * hold.shape[1], 2, dtype=np.uint64) * MIXER
        )
        mixed = (mixed ^ (mixed >> np.uint64(32))) * MIXER
        _, first, same = np.unique(mixed.sum(axis=1) + stop.astype(np.uint64), True, True)
        if (stop[first[same]] != stop).any() or (hold[first[same]] != hold).any():
            return other  # two states with one hash
        number = np.argsort(np.argsort(first)).astype(np.int32)[same]  # the source and the sink stay first
        states, shift = np.sort(first), np.repeat([0, len(self.stop)], [len(self.tail), len(other.tail)])
        tail, head = number[both("tail") + shift], number[both("head") + shift]
        _, arcs = np.unique(tail.astype(np.int64) * len(states) + head, return_index=True)
        by_state: dict[str, Any] = {name: both(name)[states] for name in ("stop", "opens", "closes", "hold")}
        by_arc: dict[str, Any] = {name: both(name)[arcs] for name in ("hours", "cost", "loads")}
        return replace(self, tail=tail[arcs], head=head[arcs], **by_state, **by_arc)

    def _first_arcs(self, ends: Ints) -> Ints:
        first = np.zeros(len(self.stop) + 1, np.int32)
        np.cumsum(np.bincount(ends, minlength=len(self.stop)), out=first[1:])
        return first


def build_graph(network: Network, k: int, most_arcs: int) -> Graph | None:
    """Every route of ship k is a path of this graph. None if it would have more than `most_arcs` arcs."""
    shortest = network.shortest_hours(k)
    states = explore(network, k, shortest, most_arcs)
    return None if states is None else graph_of(network, k, shortest, states)


def with_states(graph: Graph, network: Network, k: int, states: States) -> Graph:
    """Another part of the same ship's graph."""
    return replace(graph, **_states_and_arcs(network, k, states))


def _states_and_arcs(network: Network, k: int, states: States) -> dict[str, Any]:
    a, n = network.arrays, len(network.cargoes)
    tails, heads = states.stop[states.tail], states.stop[states.head]
    free_load = np.append(np.where(a.bound_to < 0, np.arange(n), -1), np.full(n + 2, -1)).astype(np.int32)
    return vars(states) | {
        "closes": np.minimum(a.closes[k, states.stop], 1e9),
        "hours": a.handling_hours[k, tails] + a.leg_hours[k, a.place[tails], a.place[heads]],
        "cost": network.arc_costs(k, tails, heads),
        "loads": free_load[heads],
    }


def graph_of(network: Network, k: int, shortest: Floats, states: States) -> Graph:
    a, n = network.arrays, len(network.cargoes)
    opens, closes, handling = a.opens[k], a.closes[k], a.handling_hours[k]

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
        **_states_and_arcs(network, k, states),
        horizon=(float(opens[: 2 * n].min()), float(closes[: 2 * n].max())),
        own_bit=own_bit,
        last_chance=(np.ascontiguousarray(ahead + SLACK), np.ascontiguousarray(behind + SLACK)),
        rules=stop_rules(network, k),
    )
