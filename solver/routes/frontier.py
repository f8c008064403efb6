"""The nodes of the tree that are still open, and the bound that they leave."""

import bisect
import itertools
import threading
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from solver.routes.generation import Certificate
from solver.routes.pricing.pricer import Pricer
from solver.routes.pricing.unstored import Graphs, count_arcs
from solver.routes.relaxation.master import Master, Snapshot, Terms
from solver.routes.restrictions import Restriction, barred_routes, restricted_graphs, restricted_terms
from solver.routes.trials import Halves, Record

DIVE_REACH = 30  # of a dive's pools at first, in the master's units


@dataclass(eq=False)
class Node:
    bound: float
    graphs: Graphs
    snapshot: Snapshot
    restrictions: tuple[Restriction, ...] = ()
    applied: int = 0  # how many of the restrictions the graphs obey already
    nbytes: int = 0
    cores: Graphs = ()  # see `Generation`
    certificate: Certificate | None = None  # its own, or until then its parent's
    narrow_below: float = np.inf  # the gap at which narrowing the graphs again will pay
    listed_gap: float = np.inf  # at which a pool was last tried, since it was priced
    priced: bool = False  # it has its own bound, and waits to be split

    def open(self, terms: Terms) -> Master:
        self.graphs = restricted_graphs(self.graphs, self.restrictions[self.applied :])
        self.cores = restricted_graphs(self.cores, self.restrictions[self.applied :])
        self.applied = len(self.restrictions)
        master = Master(terms, self.snapshot)
        barred = barred_routes(master.columns, len(terms.leave_cost), self.restrictions)
        master.restrict(restricted_terms(terms, self.restrictions), barred)
        return master

    def narrow(self, pricer: Pricer, cutoff: float) -> None:
        if (proof := self.certificate) and 0 < (gap := cutoff - proof.bound) < self.narrow_below:
            arcs, self.narrow_below = count_arcs(self.graphs), 0.85 * gap
            self.graphs = pricer.narrow(self.graphs, proof.duals, proof.cheapest, gap)
            if count_arcs(self.graphs) >= 0.9 * arcs:
                self.narrow_below = 0.6 * gap


@dataclass
class Effort:
    """Of all threads together. It only steers, so a lost update does no harm."""

    tree_work: int = 0
    dive_work: int = 0  # but for that of threads with nothing else to do
    dives: int = 0
    idle_dives: int = 0  # since one found a better plan


@dataclass
class Reach:
    width: float  # about the widest gap that a pool closes

    def widen(self) -> None:
        """Other duals may fit more."""
        self.width *= 1.03


class Frontier:
    """Best bound first. Shared by the threads."""

    def __init__(self, root: Node, terms: Terms, most_bytes: int, on_bound: Callable[[float], None]) -> None:
        self.root, self.terms = root, terms
        self.prospect: Node | None = None  # the root as it stands, once it is worth diving from
        self.record: Record = {}
        self.node_reach = Reach(np.inf)
        # Without berths the search finds good plans, and pools only slow the dives.
        self.dive_reach = Reach(DIVE_REACH * terms.unit if root.snapshot.columns.timed else 0.0)
        self.cbc = threading.Lock()  # it solves one pool at a time
        self.effort = Effort()
        self._bytes_left, self._on_bound = most_bytes, on_bound
        self._waiting: list[tuple[float, int, Node]] = []
        self._taken = {root}
        self._tickets = itertools.count()
        self.floor = np.inf  # the least bound of the nodes that were closed without being cut off
        self.abandoned = False
        self._lock = threading.Lock()

    @property
    def exhausted(self) -> bool:
        with self._lock:
            return not (self._waiting or self._taken)

    @property
    def waiting(self) -> int:
        return len(self._waiting)

    def take(self, urgent: Callable[[Node], bool] = lambda node: False) -> Node | None:
        """The lowest of the urgent nodes, or else of all."""
        with self._lock:
            if not self._waiting:
                return None
            first = next((i for i, entry in enumerate(self._waiting) if urgent(entry[-1])), 0)
            node = self._waiting.pop(first)[-1]
            self._bytes_left += node.nbytes
            self._taken.add(node)
            return node

    def raise_bound(self, node: Node, bound: float) -> None:
        with self._lock:
            if bound > node.bound:
                node.bound = bound
                self._publish()

    def put_back(self, node: Node) -> bool:
        """Unless no other node has a lower bound. A better plan may yet make a split needless."""
        nbytes = node.snapshot.columns.nbytes + _graph_bytes(node)
        with self._lock:
            if not (self._waiting and self._waiting[0][0] < node.bound and nbytes < self._bytes_left):
                return False
            self._taken.remove(node)
            self._push(replace(node, nbytes=nbytes, priced=True))
            return True

    def split(self, node: Node, halves: Halves) -> None:
        shared = _graph_bytes(node) // 2
        with self._lock:
            for half, snapshot in halves.items():
                child = replace(
                    node, snapshot=snapshot, nbytes=shared + snapshot.columns.nbytes, priced=False
                )
                if self._bytes_left < child.nbytes:
                    child = Node(node.bound, self.root.graphs, self.root.snapshot)
                self._push(replace(child, restrictions=(*node.restrictions, half)))
            self._taken.remove(node)

    def _push(self, node: Node) -> None:
        self._bytes_left -= node.nbytes
        bisect.insort(self._waiting, (node.bound, next(self._tickets), node))

    def close(self, node: Node, cut_off: bool) -> None:
        with self._lock:
            if not cut_off:
                self.floor = min(self.floor, node.bound)
            self._taken.remove(node)
            self._publish()

    def _publish(self) -> None:
        bounds = [node.bound for node in self._taken] + [entry[0] for entry in self._waiting[:1]]
        self._on_bound(min([self.floor, *bounds]))


def _graph_bytes(node: Node) -> int:
    return sum(graph.nbytes for graph in (*node.graphs, *node.cores))
