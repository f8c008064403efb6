"""Several ships' graphs laid end to end, so that one call of a kernel searches them all.

A small graph takes less time to search than to hand over, and threads take turns at handing over.
"""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.engine.jit import index, inlined, kernel
from solver.engine.network import Flags, Floats, Indices, Ints
from solver.routes.pricing.graph import Graph
from solver.routes.pricing.labelling import LISTING, Found, Labels, Prices, Side, Stairs, label
from solver.routes.relaxation.columns import stacked

STATES_PER_SLICE = 4  # of time, in the queue of labels
COMPARISONS_PER_WORK = 25


class Sides(NamedTuple):
    """Each graph numbers its own states and arcs."""

    joined: Side
    first_state: Ints  # [graph + 1]
    first_arc: Ints


class Convoy:
    def __init__(self, graphs: Sequence[Graph]) -> None:
        self.graphs = graphs
        self.first_state = np.array([0, *(len(graph.stop) for graph in graphs)]).cumsum(dtype=np.int32)
        self.first_arc = np.array([0, *(len(graph.tail) for graph in graphs)]).cumsum(dtype=np.int32)

    @cached_property
    def forward(self) -> Sides:
        return self._joined([graph.forward for graph in self.graphs])

    @cached_property
    def backward(self) -> Sides:
        return self._joined([graph.backward for graph in self.graphs])

    def counts(self, arcs: Flags) -> Indices:
        """[graph]"""
        return np.diff(np.searchsorted(np.flatnonzero(arcs), self.first_arc))

    def by_arc(self, values: NDArray[Any]) -> NDArray[Any]:
        return np.repeat(values, np.diff(self.first_arc))

    def arcs_of_each(self, values: NDArray[Any]) -> list[NDArray[Any]]:
        return _parts(values, self.first_arc)

    def states_of_each(self, values: NDArray[Any]) -> list[NDArray[Any]]:
        return _parts(values, self.first_state)

    def _joined(self, sides: list[Side]) -> Sides:
        joined = sides[0]
        if len(sides) > 1:
            each = dict(zip(Side._fields, zip(*sides, strict=True), strict=True))
            plain = ("stop", "opens", "closes", "first_arc", "target", "hours", "cost", "loads", "own_bit")
            arrays: dict[str, Any] = {name: np.concatenate(each[name]) for name in plain}
            joined = joined._replace(
                **arrays,
                last_chance=stacked(each["last_chance"]),
                rules=np.frombuffer(bytearray().join(each["rules"]), joined.rules.dtype),
            )
        return Sides(joined, self.first_state, self.first_arc)


def _parts(values: NDArray[Any], first: Ints) -> list[NDArray[Any]]:
    ends = first.tolist()
    return [values[begin:end] for begin, end in pairwise(ends)]


@kernel
def label_each(
    c: Sides,
    p: Prices,
    w: Labels,
    ahead: Stairs,
    mine: Stairs,
    found: Found,
    mode: int,
    limits: Floats,
    done: tuple[int, int],
    most_work: int,
) -> tuple[tuple[int, int], int]:
    """Search graph after graph, until that has taken `most_work`. `done` counts graphs and treads.

    Returns those counts, with -1 treads if a graph's labels were too many, and the work that it took.
    """
    (number, treads), work, comparisons = done, index(0), w.comparisons[0]
    while number < len(limits) and work < most_work and treads >= 0:
        first, last = index(c.first_state[number]), index(c.first_state[number + 1])
        arcs = index(c.first_arc[number]), index(c.first_arc[number + 1])
        w.comparisons[0] = comparisons
        treads, made = label(
            _side(c.joined, number, len(limits), (first, last), arcs),
            p,
            _room(w, treads, last - first, mode),
            _stairs(ahead, first, last),
            _stairs(mine, first, last),
            Found(found.used[arcs[0] : arcs[1]], found.paths, found.values, found.starts),
            (number, treads),
            mode,
            limits[number],
        )
        number, work = number + 1, work + made + (comparisons - w.comparisons[0]) // COMPARISONS_PER_WORK
    w.comparisons[0] = comparisons
    return (number, treads), work


@inlined
def _side(g: Side, number: int, graphs: int, states: tuple[int, int], arcs: tuple[int, int]) -> Side:
    cargoes, stops, ruled = len(g.own_bit) // graphs, len(g.last_chance) // graphs, len(g.rules) // graphs
    return Side(
        g.origin,
        g.goal,
        g.horizon,
        g.stop[states[0] : states[1]],
        g.opens[states[0] : states[1]],
        g.closes[states[0] : states[1]],
        g.first_arc[states[0] + number : states[1] + number + 1],
        g.target[arcs[0] : arcs[1]],
        g.hours[arcs[0] : arcs[1]],
        g.cost[arcs[0] : arcs[1]],
        g.loads[arcs[0] : arcs[1]],
        g.own_bit[number * cargoes : (number + 1) * cargoes],
        g.last_chance[number * stops : (number + 1) * stops],
        g.rules[number * ruled : (number + 1) * ruled],
        g.closures,
    )


@inlined
def _room(w: Labels, treads: int, states: int, mode: int) -> Labels:
    """Each label may make a tread, and the earlier graphs' treads stay."""
    return Labels(
        w.rivals[: len(w.rivals) if mode == LISTING else states],
        w.next,
        w.state[: len(w.state) - treads],
        w.parent,
        w.time,
        w.cost,
        w.bits,
        w.keys,
        w.items,
        w.slices[: states // STATES_PER_SLICE + 1],
        w.queued,
        w.comparisons,
    )


@inlined
def _stairs(stairs: Stairs, first: int, last: int) -> Stairs:
    return Stairs(stairs.top[first:last], stairs.soonest[first:last], stairs.time, stairs.cost, stairs.below)
