"""The method `auto`: the search finds plans while the route model proves a bound."""

import heapq
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

import numpy as np

from solver.engine.incumbent import Incumbent
from solver.engine.worker_pool import Over, run_workers
from solver.events import Phase
from solver.options import OPTIMAL_GAP
from solver.routes.berth_cuts import busy_stops
from solver.routes.columns import columns_of_plan
from solver.routes.frontier import Frontier, Node
from solver.routes.generation import generate
from solver.routes.graph import Graph, build_graph
from solver.routes.master import MOST_UNITS, UNITS, SimplexFailed, Snapshot, Terms
from solver.routes.master_cuts import Cuts
from solver.routes.parameters import RouteParameters
from solver.routes.parts import improve_in_parts
from solver.routes.pricing import OutOfLabels, Pricer
from solver.routes.quotas import Quota, cutoff_on
from solver.routes.worker import Worker
from solver.search.annealing import Search, settle

TOO_MANY_ROUTES = (
    "This case has too many possible routes for a proof within the memory limit, so the solver only looks "
    "for better plans. Narrower windows or a shorter period would allow a proof."
)
TOO_FINE = (
    "The costs or times of this case differ by less than the arithmetic can tell, so the solver cannot prove "
    "more than the bound shown, and only looks for better plans."
)
RESCALE = 8  # a tree starts again once the typical cost has fallen by this factor


class _Abandoned(Exception):
    """Unwinds a thread from a tree whose tolerances have become too coarse, or that cannot go on."""


def solve_by_routes(incumbent: Incumbent, parameters: RouteParameters | None = None) -> None:
    if incumbent.options.gap <= OPTIMAL_GAP:
        incumbent.stop_gap = 0.0  # the workers end the solve themselves, a little after the gap closes
    method = _Method(incumbent, parameters or RouteParameters())
    run_workers(incumbent, method.lead, method.assist)


class _Method:
    def __init__(self, incumbent: Incumbent, parameters: RouteParameters) -> None:
        self._incumbent, self._parameters = incumbent, parameters
        self._alone = incumbent.options.threads == 1
        self._frontier: Frontier | None = None
        self._contended = busy_stops(incumbent.network)
        # The routes and cuts of the last tree, for the next.
        self._known = columns_of_plan(incumbent.network, *incumbent.best[:2])[np.arange(0)]
        self._cuts = Cuts.of_subsets(self._known.rows)
        self._given_up: str | None = None  # why there will be no proof

    def lead(self) -> None:
        incumbent = self._incumbent
        search = Search(incumbent, incumbent.options.seed)
        n = len(incumbent.network.cargoes)
        search.advance(self._parameters.opening_moves * n / incumbent.options.threads)
        incumbent.enter(Phase.BOUNDING)
        if graphs := self._graphs():
            self._search_trees(graphs, search)
        else:
            self._given_up = TOO_MANY_ROUTES
        if self._given_up:
            del graphs
            self._frontier = None
            incumbent.notify(self._given_up)
            incumbent.enter(Phase.SEARCHING)
            if self._given_up is TOO_FINE:
                settle(incumbent, search)
            else:
                self._improve_in_parts(search, 0)

    def assist(self, number: int) -> None:
        incumbent = self._incumbent
        search = Search(incumbent, incumbent.options.seed + number)
        while not (incumbent.over or self._given_up is TOO_MANY_ROUTES):
            if (frontier := self._frontier) and not (frontier.abandoned or frontier.exhausted):
                self._work(frontier, search, number)
            search.advance(1)
        self._improve_in_parts(search, number)

    def _graphs(self) -> list[Graph] | None:
        graphs: list[Graph] = []
        ships, arcs, most = len(self._incumbent.network.ships), 0, self._parameters.graph_arcs
        for k in range(ships):
            if self._incumbent.over:
                raise Over
            # Ships far over their share show early that the fleet will not fit.
            room = min(most, int(most * (0.3 + 1.5 * (k + 1) / ships))) - arcs
            if (graph := build_graph(self._incumbent.network, k, room)) is None:
                return None
            arcs += len(graph.tail)
            graphs.append(graph)
        return graphs

    def _search_trees(self, graphs: list[Graph], search: Search) -> None:
        """Each number of mandatory cargoes left out is tried in turn, until one allows a plan."""
        incumbent, network = self._incumbent, self._incumbent.network
        a = network.arrays
        loadable = np.zeros(len(a.mandatory) + 1, np.bool_)  # arcs that load nothing mark the last entry
        for graph in graphs:
            loadable[graph.loads] = True
        incumbent.prove_shortfall(int((a.mandatory & (a.bound_to < 0) & ~loadable[:-1]).sum()))

        while True:
            floor = self._search_quotas(graphs, search)
            if self._given_up:
                return
            if incumbent.result.left_out == incumbent.result.shortfall:
                incumbent.raise_bound(floor)
                self._given_up = None if incumbent.result.proven else TOO_FINE
                return
            if floor < np.inf:
                self._given_up = TOO_FINE
                return
            incumbent.prove_shortfall(incumbent.result.shortfall + 1)

    def _search_quotas(self, graphs: list[Graph], search: Search) -> float:
        """Returns the least bound of the nodes that were closed without being cut off."""
        incumbent, floor = self._incumbent, np.inf
        waiting = [Quota.unlimited(incumbent)]
        while waiting and not self._given_up:
            if (quota := heapq.heappop(waiting).affordable(incumbent)) is None:
                continue
            elsewhere = min([floor, *(other.bound for other in waiting)])
            frontier = self._plant(graphs, quota, elsewhere)
            root, terms = frontier.root, frontier.terms
            if quota.single:
                self._frontier = frontier
                self._work(frontier, search, 0)
                parts = []
            else:
                parts = self._split(quota, frontier, search)
            self._known, self._cuts = root.snapshot.columns, root.snapshot.cuts
            if frontier.abandoned or self._too_coarse(terms):
                parts = [replace(quota, bound=max(quota.bound, root.bound + terms.offset))]
            else:
                floor = min(floor, frontier.floor + terms.offset)
            for part in parts:
                heapq.heappush(waiting, part)
        return floor

    def _plant(self, graphs: list[Graph], quota: Quota, elsewhere: float) -> Frontier:
        """A tree that starts from the best plan, and from the routes and cuts of the tree before it."""
        incumbent, typical_cost = self._incumbent, self._incumbent.typical_cost
        terms = quota.terms(incumbent, typical_cost)
        columns = columns_of_plan(incumbent.network, *incumbent.best[:2])
        columns += self._known[self._known.cost < MOST_UNITS * terms.unit]
        root = Node(0.0, graphs, Snapshot(columns, self._cuts, 3 * typical_cost))

        def publish(bound: float) -> None:
            incumbent.raise_bound(min(max(bound + terms.offset, quota.bound), elsewhere))

        return Frontier(root, terms, self._parameters.tree_bytes, publish)

    def _split(self, quota: Quota, frontier: Frontier, search: Search) -> list[Quota]:
        root, terms = frontier.root, frontier.terms
        cutoff = partial(cutoff_on, terms, self._incumbent)
        with self._guarded(frontier):
            master, pricer = root.open(terms), self._pricer(search, frontier)
            generate(master, root.graphs, pricer, 0.01, cutoff, partial(frontier.raise_bound, root))
            root.snapshot = master.snapshot()
            if root.bound < cutoff():
                return quota.split(root.bound + terms.offset, terms.counted[1:] @ master.left_out)
        return []

    def _work(self, frontier: Frontier, search: Search, number: int) -> None:
        incumbent = self._incumbent
        worker = Worker(incumbent, frontier, self._pricer(search, frontier), incumbent.options.seed + number)
        with self._guarded(frontier):
            if number == 0:
                worker.explore(frontier.root)
            while not frontier.exhausted:
                self._go_on(frontier)
                if not worker.step():
                    search.advance(1)

    @contextmanager
    def _guarded(self, frontier: Frontier) -> Iterator[None]:
        """The node in hand stays open, so the bound so far stays valid."""
        try:
            yield
        except (_Abandoned, OutOfLabels, SimplexFailed) as trouble:
            if not isinstance(trouble, _Abandoned) and not self._too_coarse(frontier.terms):
                self._given_up = TOO_MANY_ROUTES if isinstance(trouble, OutOfLabels) else TOO_FINE
            frontier.abandoned = True

    def _too_coarse(self, terms: Terms) -> bool:
        return self._incumbent.typical_cost * RESCALE < terms.unit * UNITS

    def _go_on(self, frontier: Frontier) -> None:
        if self._incumbent.over:
            raise Over
        if frontier.abandoned or self._too_coarse(frontier.terms):
            raise _Abandoned

    def _pricer(self, search: Search, frontier: Frontier) -> Pricer:
        incumbent, paid = self._incumbent, 0

        def pause(work: int) -> None:
            """The search gets its turn here, by work done and not by the clock, so that runs repeat."""
            nonlocal paid
            self._go_on(frontier)
            early = self._alone and not frontier.prospect
            if not (early or incumbent.result.left_out > incumbent.result.shortfall):
                paid = work
            elif work > paid:
                before = search.moves
                search.advance((work - paid) / self._parameters.labels_per_move)
                paid += (search.moves - before) * self._parameters.labels_per_move

        return Pricer(
            incumbent.network, self._parameters, frontier.terms.unit * UNITS, pause, self._contended
        )

    def _improve_in_parts(self, search: Search, number: int) -> None:
        if self._parameters.part_arcs:
            small = replace(
                self._parameters, graph_arcs=self._parameters.part_arcs, part_arcs=0, opening_moves=0
            )
            seed = self._incumbent.options.seed + number
            improve_in_parts(self._incumbent, search, seed, lambda part: solve_by_routes(part, small))
