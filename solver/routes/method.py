"""The method `auto`: the search finds plans while the route model proves a bound."""

import numpy as np

from solver.contest import Contest
from solver.crew import Over, work_together
from solver.events import Phase
from solver.options import OPTIMAL_GAP
from solver.routes.columns import columns_of_plan
from solver.routes.frontier import Frontier, Node
from solver.routes.graph import Graph, build_graph
from solver.routes.master import Snapshot, Terms
from solver.routes.parameters import RouteParameters
from solver.routes.pricing import OutOfLabels, Pricer
from solver.routes.worker import Worker
from solver.search.annealing import Search

TOO_MANY_ROUTES = (
    "This case has too many possible routes to prove a bound within the memory limit, so the solver goes on "
    "looking for better plans only. Narrower windows or a shorter period would allow a proof."
)


def solve_by_routes(contest: Contest, parameters: RouteParameters | None = None) -> None:
    if contest.options.gap <= OPTIMAL_GAP:
        contest.stop_gap = 0.0  # see LAST_NODES
    method = _Method(contest, parameters or RouteParameters())
    work_together(contest, method.lead, method.assist)


class _Method:
    def __init__(self, contest: Contest, parameters: RouteParameters) -> None:
        self._contest, self._parameters = contest, parameters
        self._alone = contest.options.threads == 1
        self._frontier: Frontier | None = None
        self._typical_cost = 1.0

    def lead(self) -> None:
        contest = self._contest
        search = Search(contest, contest.options.seed)
        n = len(contest.network.cargoes)
        search.advance(self._parameters.opening_moves * n / contest.options.threads)
        result = contest.result
        self._typical_cost = (result.cost or contest.network.cost_ceiling) / max(1, n - result.left_out)
        contest.enter(Phase.BOUNDING)
        try:
            if graphs := self._graphs(n):
                self._search_trees(graphs, search)
                return
        except OutOfLabels:
            self._frontier = None
        contest.notify(TOO_MANY_ROUTES)
        contest.enter(Phase.SEARCHING)
        search.advance(np.inf)

    def assist(self, number: int) -> None:
        contest = self._contest
        search = Search(contest, contest.options.seed + number)
        pricer: Pricer | None = None
        worker, working_on = None, None
        while not contest.over:
            frontier = self._frontier
            if frontier is not working_on:
                pricer = pricer or self._pricer(search)
                worker = frontier and Worker(contest, frontier, pricer, contest.options.seed + number, False)
                working_on = frontier
            try:
                if not (worker and worker.step()):
                    search.advance(1)
            except OutOfLabels:
                pass  # its node stays open, so the bound stays valid

    def _graphs(self, most_held: int) -> list[Graph] | None:
        graphs, room = [], self._parameters.graph_arcs
        for k in range(len(self._contest.network.ships)):
            if self._contest.over:
                raise Over
            if (graph := build_graph(self._contest.network, k, room, most_held)) is None:
                return None
            room -= len(graph.tail)
            graphs.append(graph)
        return graphs

    def _search_trees(self, graphs: list[Graph], search: Search) -> None:
        """One tree for each number of mandatory cargoes left out, until one holds a plan."""
        contest, network = self._contest, self._contest.network
        a, pricer = network.arrays, self._pricer(search)
        free = a.bound_to < 0
        counted = a.mandatory & free
        loadable = np.zeros(len(free) + 1, np.bool_)
        for graph in graphs:
            loadable[graph.loads] = True
        contest.prove_shortfall(int((counted & ~loadable[:-1]).sum()))

        columns = columns_of_plan(network, contest.best_routes)
        snapshot = Snapshot(columns, columns.rows[:0], 3 * self._typical_cost)
        while True:
            shortfall = contest.result.shortfall
            terms = Terms(
                a.leave_cost * free, ~counted | (shortfall > 0), counted, shortfall, self._typical_cost / 100
            )
            root = Node(0.0, graphs, snapshot)
            frontier = self._frontier = Frontier(
                root, terms, self._parameters.tree_bytes, contest.raise_bound
            )
            worker = Worker(contest, frontier, pricer, contest.options.seed, self._alone)
            worker.explore(root)
            while not frontier.exhausted:
                if contest.over:
                    raise Over
                if not worker.step():
                    search.advance(1)
            if contest.result.left_out == shortfall:
                return
            contest.prove_shortfall(shortfall + 1)
            snapshot = root.snapshot

    def _pricer(self, search: Search) -> Pricer:
        contest, paid = self._contest, 0

        def pause(work: int) -> None:
            """The search gets its turn here, by work done and not by the clock, so that runs repeat."""
            nonlocal paid
            if contest.over:
                raise Over
            early = self._alone and not (self._frontier and self._frontier.prospect)
            if not (early or contest.result.left_out > contest.result.shortfall):
                paid = work
            elif work > paid:
                before = search.moves
                search.advance((work - paid) / self._parameters.labels_per_move)
                paid += (search.moves - before) * self._parameters.labels_per_move

        return Pricer(contest.network, self._parameters, self._typical_cost, pause)
