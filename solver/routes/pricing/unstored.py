"""A ship with too many states to store. Its graph is grown anew under each set of duals."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from solver.engine.network import Arrays, Flags, Floats, Network, Records
from solver.routes.pricing.graph import Graph, graph_of
from solver.routes.pricing.growing import ANY_COMPANY, BAR, COMPANY, SUCCESSION
from solver.routes.pricing.holds import allowances
from solver.routes.pricing.states import States, new_space


@dataclass(eq=False)
class Unstored:
    """What the ship may still do, under a node's restrictions. Identical ships share one."""

    arrays: Arrays
    ship: int
    shortest: Floats  # [place, place] hours
    may_load: Flags  # [cargo]
    opens: Floats  # [stop]
    closes: Floats
    allowance: Floats  # [cargo] see `holds`
    bars: Records
    core: Graph  # the arcs of its best routes so far; the one field that changes

    @classmethod
    def of(cls, network: Network, k: int) -> "Unstored":
        a, shortest = network.arrays, network.shortest_hours(k)
        free, none = a.may_carry[k] & (a.bound_to < 0), np.zeros(0, np.int32)
        space = new_space(network, k, shortest, none, 0)
        core = graph_of(
            network, k, shortest, States(space.stop[:2], space.time[:2], space.hold[:2], none, none)
        )
        closes = np.minimum(a.closes[k], 1e9)
        return cls(a, k, shortest, free, a.opens[k], closes, allowances(network, k), np.zeros(0, BAR), core)

    @property
    def nbytes(self) -> int:
        return self.core.nbytes

    def without(self, cargo: int) -> "Unstored":
        return replace(self, may_load=self.may_load & (np.arange(len(self.may_load)) != cargo))

    def with_company(self, cargo: int, other: int | None, required: bool) -> "Unstored":
        """A discharge that the cargo needs to be still to come cannot be skipped."""
        a, k, n = self.arrays, self.ship, len(self.may_load)
        if not self.may_load[cargo]:
            return self
        needed = np.arange(n) == other
        if other is None:
            loaded = (a.opens[k, :n] <= a.closes[k, cargo]) | (a.bound_to == k)
            needed = loaded & (a.closes[k, n : 2 * n] >= a.opens[k, cargo])
        bar = (cargo, ANY_COMPANY if other is None else COMPANY, other or 0, required)
        return self._barring(bar, np.where(needed & required, np.inf, self.allowance))

    def with_succession(self, stop: int, after: int, required: bool) -> "Unstored":
        return self._barring((stop, SUCCESSION, after, required), self.allowance)

    def with_window(self, stop: int, opens: float, closes: float) -> "Unstored":
        here = np.arange(len(self.opens)) == stop
        return replace(
            self,
            opens=np.where(here, np.maximum(self.opens, opens), self.opens),
            closes=np.where(here, np.minimum(self.closes, closes), self.closes),
        )

    @property
    def has_successions(self) -> bool:
        return bool((self.bars["kind"] == SUCCESSION).any())

    def _barring(self, bar: tuple[int, int, int, bool], allowance: Floats) -> "Unstored":
        return replace(self, bars=np.append(self.bars, np.array([bar], BAR)), allowance=allowance)


Graphs = Sequence[Graph | Unstored]  # [ship]


def stored_parts(graphs: Graphs) -> list[Graph]:
    return [graph if isinstance(graph, Graph) else graph.core for graph in graphs]


def all_stored(graphs: Graphs) -> bool:
    return all(isinstance(graph, Graph) for graph in graphs)


def count_arcs(graphs: Graphs) -> int:
    return sum(len(graph.tail) for graph in stored_parts(graphs))
