"""What a branch or a dive decides. A restriction only removes arcs or times, so pricing never changes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from solver.engine.network import Flags
from solver.routes.pricing.graph import Graph
from solver.routes.pricing.unstored import Graphs, Unstored, stored_parts
from solver.routes.relaxation.columns import START, Columns
from solver.routes.relaxation.master import Terms
from solver.routes.relaxation.master_cuts import EARLY


@dataclass(frozen=True)
class Assignment:
    """The cargo goes to one of these ships; the last entry stands for leaving it out."""

    cargo: int
    choices: tuple[bool, ...]

    def bars_route(self, columns: Columns, n: int) -> Flags:
        return columns.rows[:, self.cargo] & ~np.array(self.choices)[columns.ship]

    def bars_loading(self, k: int, holds: np.ndarray) -> Flags | bool:
        return not self.choices[k]

    def imposed_on(self, k: int, ship: Unstored) -> Unstored:
        return ship if self.choices[k] else ship.without(self.cargo)


@dataclass(frozen=True)
class Company:
    """Whether the cargo is loaded with another on board: the one named, or any if that is None.

    It settles which cargoes share a voyage and leaves open which ship makes it, so it splits the plans
    evenly where many ships are alike.
    """

    cargo: int
    other: int | None
    required: bool

    def bars_route(self, columns: Columns, n: int) -> Flags:
        barred = columns.rows[:, self.cargo].copy()
        path = columns.path[barred]
        # A cargo is on board if its discharge is still to come and its loading is not.
        later = np.arange(path.shape[1]) < (path == self.cargo).argmax(axis=1)[:, None]
        if self.other is None:
            loads, drops = path < n, (path >= n) & (path != self.cargo + n)
        else:
            loads, drops = path == self.other, path == self.other + n
        barred[barred] = ((drops & later).sum(axis=1) > (loads & later).sum(axis=1)) != self.required
        return barred

    def bars_loading(self, k: int, holds: np.ndarray) -> Flags | bool:
        if self.other is not None:
            holds = holds[:, [self.other >> 6]] & np.uint64(1 << (self.other & 63))
        return np.asarray(holds.any(axis=1) != self.required)

    def imposed_on(self, k: int, ship: Unstored) -> Unstored:
        return ship.with_company(self.cargo, self.other, self.required)


@dataclass(frozen=True)
class Succession:
    """Whether a stop, if it is made, comes straight after another."""

    stop: int
    after: int
    required: bool

    def bars_route(self, columns: Columns, n: int) -> Flags:
        return np.asarray(
            ((columns.path == self.stop) & ((columns.before(n) == self.after) != self.required)).any(axis=1)
        )

    def applied_to(self, graph: Graph) -> Graph:
        wrong = (graph.stop[graph.tail] == self.after) != self.required
        return graph.keeping(~((graph.stop[graph.head] == self.stop) & wrong))

    def imposed_on(self, k: int, ship: Unstored) -> Unstored:
        return ship.with_succession(self.stop, self.after, self.required)


@dataclass(frozen=True)
class Timing:
    """A stop, if it is made, starts within these times."""

    stop: int
    opens: float = -np.inf
    closes: float = np.inf

    def bars_route(self, columns: Columns, n: int) -> Flags:
        start = columns.berthing[..., START]
        return np.asarray(
            ((columns.path == self.stop) & ((start < self.opens - EARLY) | (start > self.closes))).any(axis=1)
        )

    def applied_to(self, graph: Graph) -> Graph:
        here = graph.stop == self.stop
        if not here.any():
            return graph
        opens = np.where(here, np.maximum(graph.opens, self.opens), graph.opens)
        return replace(
            graph, opens=opens, closes=np.where(here, np.minimum(graph.closes, self.closes), graph.closes)
        )

    def imposed_on(self, k: int, ship: Unstored) -> Unstored:
        return ship.with_window(self.stop, self.opens, self.closes)


Restriction = Assignment | Company | Succession | Timing


def restricted_terms(terms: Terms, restrictions: Sequence[Restriction]) -> Terms:
    may_leave = terms.may_leave.copy()
    for restriction in restrictions:
        if isinstance(restriction, Assignment):
            may_leave[restriction.cargo] &= restriction.choices[-1]
    return replace(terms, may_leave=may_leave)


def barred_routes(columns: Columns, n: int, restrictions: Sequence[Restriction]) -> Flags:
    barred = np.zeros(len(columns), np.bool_)
    for restriction in restrictions:
        barred |= restriction.bars_route(columns, n)
    return barred


def restricted_graphs(graphs: Graphs, restrictions: Sequence[Restriction]) -> list[Graph | Unstored]:
    """Identical ships go on sharing a graph for as long as the restrictions treat them alike."""
    on_loading = [one for one in restrictions if isinstance(one, Assignment | Company)]
    others = [one for one in restrictions if isinstance(one, Succession | Timing)]
    if not (graphs and restrictions):
        return list(graphs)
    cargoes = np.array([one.cargo for one in on_loading], np.int32)
    concerned = np.zeros(len(stored_parts(graphs)[0].own_bit) + 1, np.bool_)  # the last is for no loading
    concerned[cargoes] = True

    def stored(k: int, graph: Graph) -> Graph:
        arcs = np.flatnonzero(concerned[graph.loads])
        arcs = arcs[np.argsort(graph.loads[arcs], kind="stable")]
        holds, barred = graph.hold[graph.tail[arcs]], np.zeros(len(arcs), np.bool_)
        ends = np.searchsorted(graph.loads[arcs], [cargoes, cargoes + 1]).T.tolist()
        for restriction, (first, last) in zip(on_loading, ends, strict=True):
            if last > first:
                barred[first:last] |= restriction.bars_loading(k, holds[first:last])
        if barred.any():
            kept = np.ones(len(graph.tail), np.bool_)
            kept[arcs[barred]] = False
            graph = graph.keeping(kept)
        for other in others:
            graph = other.applied_to(graph)
        return graph

    def unstored(k: int, ship: Unstored) -> Unstored:
        ship = replace(ship, core=stored(k, ship.core))
        for restriction in restrictions:
            ship = restriction.imposed_on(k, ship)
        return ship

    done: dict[tuple[int, ...], Graph | Unstored] = {}
    keys = [
        (id(graph), *(one.choices[k] for one in on_loading if isinstance(one, Assignment)))
        for k, graph in enumerate(graphs)
    ]
    for k, (key, graph) in enumerate(zip(keys, graphs, strict=True)):
        if key not in done:
            done[key] = stored(k, graph) if isinstance(graph, Graph) else unstored(k, graph)
    return [done[key] for key in keys]
