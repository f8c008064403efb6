"""The method `auto`: the search finds plans while the route model proves a bound."""

from dataclasses import replace

import numpy as np

from solver.engine.incumbent import Incumbent
from solver.engine.worker_pool import Over, run_workers
from solver.events import Phase
from solver.options import OPTIMAL_GAP
from solver.routes.columns import columns_of_plan
from solver.routes.frontier import Frontier, Node
from solver.routes.graph import Graph, build_graph
from solver.routes.master import Snapshot, Terms
from solver.routes.parameters import RouteParameters
from solver.routes.parts import improve_in_parts
from solver.routes.pricing import OutOfLabels, Pricer
from solver.routes.worker import Worker
from solver.search.annealing import Search

TOO_MANY_ROUTES = (
    "This case has too many possible routes for a proof within the memory limit, so the solver only looks "
    "for better plans. Narrower windows or a shorter period would allow a proof."
)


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
        self._too_large = False
        self._typical_cost = 1.0

    def lead(self) -> None:
        incumbent = self._incumbent
        search = Search(incumbent, incumbent.options.seed)
        n = len(incumbent.network.cargoes)
        search.advance(self._parameters.opening_moves * n / incumbent.options.threads)
        result = incumbent.result
        self._typical_cost = (result.cost or incumbent.network.cost_ceiling) / max(1, n - result.left_out)
        incumbent.enter(Phase.BOUNDING)
        if graphs := self._graphs():
            self._search_trees(graphs, search)
        else:
            self._too_large = True
        if self._too_large:
            del graphs
            self._frontier = None
            incumbent.notify(TOO_MANY_ROUTES)
            incumbent.enter(Phase.SEARCHING)
            self._improve_in_parts(search, 0)

    def assist(self, number: int) -> None:
        incumbent = self._incumbent
        search = Search(incumbent, incumbent.options.seed + number)
        while not (incumbent.over or self._too_large):
            if frontier := self._frontier:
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
        """One tree for each number of mandatory cargoes left out, until one holds a plan."""
        incumbent, network = self._incumbent, self._incumbent.network
        a, unit = network.arrays, self._typical_cost / 100
        free = a.bound_to < 0
        counted = a.mandatory & free
        loadable = np.zeros(len(free) + 1, np.bool_)  # arcs that load nothing mark the last entry
        for graph in graphs:
            loadable[graph.loads] = True
        incumbent.prove_shortfall(int((counted & ~loadable[:-1]).sum()))

        columns = columns_of_plan(network, incumbent.best_routes)
        snapshot = Snapshot(columns, columns.rows[:0], 3 * self._typical_cost)
        while True:
            shortfall = incumbent.result.shortfall
            terms = Terms(a.leave_cost * free, np.ones_like(free), counted, shortfall, unit)
            root = Node(0.0, graphs, snapshot)
            self._frontier = Frontier(root, terms, self._parameters.tree_bytes, incumbent.raise_bound)
            self._work(self._frontier, search, 0)
            if self._too_large or incumbent.result.left_out == shortfall:
                return
            incumbent.prove_shortfall(shortfall + 1)
            snapshot = root.snapshot

    def _work(self, frontier: Frontier, search: Search, number: int) -> None:
        incumbent = self._incumbent
        worker = Worker(incumbent, frontier, self._pricer(search), incumbent.options.seed + number)
        try:
            if number == 0:
                worker.explore(frontier.root)
            while not (frontier.exhausted or self._too_large):
                if incumbent.over:
                    raise Over
                if not worker.step():
                    search.advance(1)
        except OutOfLabels:
            self._too_large = True  # its node stays open, so the bound so far stays valid

    def _pricer(self, search: Search) -> Pricer:
        incumbent, paid = self._incumbent, 0

        def pause(work: int) -> None:
            """The search gets its turn here, by work done and not by the clock, so that runs repeat."""
            nonlocal paid
            if incumbent.over:
                raise Over
            early = self._alone and not (self._frontier and self._frontier.prospect)
            if not (early or incumbent.result.left_out > incumbent.result.shortfall):
                paid = work
            elif work > paid:
                before = search.moves
                search.advance((work - paid) / self._parameters.labels_per_move)
                paid += (search.moves - before) * self._parameters.labels_per_move

        return Pricer(incumbent.network, self._parameters, self._typical_cost, pause)

    def _improve_in_parts(self, search: Search, number: int) -> None:
        if self._parameters.part_arcs:
            small = replace(
                self._parameters, graph_arcs=self._parameters.part_arcs, part_arcs=0, opening_moves=0
            )
            seed = self._incumbent.options.seed + number
            improve_in_parts(self._incumbent, search, seed, lambda part: solve_by_routes(part, small))
