"""The method `auto`: the search finds plans while the route model proves a bound."""

import heapq
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

import numpy as np

from solver.engine.incumbent import Incumbent
from solver.engine.worker_pool import Over, run_workers
from solver.events import Phase
from solver.options import OPTIMAL_GAP
from solver.routes.frontier import Frontier, Node
from solver.routes.generation import Generation
from solver.routes.parameters import RouteParameters
from solver.routes.pricing.desk import OutOfLabels
from solver.routes.pricing.errands import Errands
from solver.routes.pricing.graph import Graph, build_graph
from solver.routes.pricing.pricer import Pricer
from solver.routes.pricing.twins import first_twins
from solver.routes.pricing.unstored import Graphs, Unstored
from solver.routes.quotas import Quota, cutoff_on
from solver.routes.relaxation.berth_cuts import busy_stops
from solver.routes.relaxation.columns import columns_of_plan, no_columns
from solver.routes.relaxation.master import MOST_UNITS, UNITS, SimplexFailed, Snapshot, Terms
from solver.routes.relaxation.master_cuts import Cuts
from solver.routes.shortfall import counting_terms, proven_by
from solver.routes.worker import Worker
from solver.search.annealing import Search, settle

TOO_MANY_ROUTES = (
    "This case has too many possible routes for a proof within the memory limit. Any bound shown is true, "
    "but may lie well under the best cost, and the solver now only looks for better plans. Narrower windows "
    "or a shorter period would allow a proof."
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
        self._errands = Errands()
        self._contended = busy_stops(incumbent.network)
        # The routes and cuts of the last tree, for the next.
        self._known = no_columns(incumbent.network)
        self._cuts = Cuts.of_subsets(self._known.rows.astype(np.uint8))
        self._given_up: str | None = None  # why there will be no proof

    def lead(self) -> None:
        incumbent = self._incumbent
        search = Search(incumbent, incumbent.options.seed)
        n = len(incumbent.network.cargoes)
        search.advance(self._parameters.opening_moves * n / incumbent.options.threads)
        incumbent.enter(Phase.BOUNDING)
        self._search_trees(self._graphs(), search)
        if self._given_up:
            self._frontier = None
            incumbent.notify(self._given_up)
            incumbent.enter(Phase.SEARCHING)
            settle(incumbent, search)

    def assist(self, number: int) -> None:
        incumbent = self._incumbent
        search = Search(incumbent, incumbent.options.seed + number)
        while not incumbent.over:
            if (frontier := self._frontier) and not (frontier.abandoned or frontier.exhausted):
                self._work(frontier, search, number)
            search.advance(1)

    def _graphs(self) -> Graphs:
        network, p = self._incumbent.network, self._parameters
        twins, arcs = first_twins(network), 0
        graphs: list[Graph | Unstored] = []
        # Tolls leave an unstored ship no dominance between states, so with berths more are stored.
        share = p.graph_arcs // len(np.unique(twins))
        most = 3 * share if network.arrays.has_berths else min(share // 4, p.ship_arcs)
        for k, twin in enumerate(twins):
            if self._incumbent.over:
                raise Over
            if twin < k:
                graphs.append(graphs[twin])
            elif graph := build_graph(network, k, min(most, max(0, p.graph_arcs - arcs))):
                graphs.append(graph)
                arcs += len(graph.tail)
            else:
                graphs.append(Unstored.of(network, k))
        return graphs

    def _search_trees(self, graphs: Graphs, search: Search) -> None:
        """First for the fewest mandatory cargoes left out, and then for the least cost."""
        incumbent = self._incumbent
        a = incumbent.network.arrays
        loadable = np.zeros(len(a.mandatory) + 1, np.bool_)  # arcs that load nothing mark the last entry
        for graph in graphs:
            loadable[graph.loads if isinstance(graph, Graph) else np.flatnonzero(graph.may_load)] = True
        incumbent.prove_shortfall(int((a.mandatory & (a.bound_to < 0) & ~loadable[:-1]).sum()))
        while not self._counted() and search.moves < self._parameters.fitting_moves * len(a.mandatory):
            if incumbent.over:
                raise Over
            search.advance(1)
        if not self._counted():
            self._count_left_out(graphs, search)
            settle(incumbent, search, until=self._counted)  # where the tree could not tell
        if self._counted():
            self._given_up = None
            floor = self._search_quotas(graphs, search)
            if not self._given_up:
                incumbent.raise_bound(floor)
        if not (self._given_up or incumbent.result.proven):
            self._given_up = TOO_FINE

    def _counted(self) -> bool:
        result = self._incumbent.result
        return result.left_out == result.shortfall

    def _count_left_out(self, graphs: Graphs, search: Search) -> None:
        incumbent, terms = self._incumbent, counting_terms(self._incumbent)
        self._frontier = frontier = self._plant(
            graphs, terms, lambda bound: incumbent.prove_shortfall(proven_by(bound, terms, incumbent))
        )
        self._work(frontier, search, 0)
        # Its cuts were chosen with no regard to cost.
        self._known = frontier.root.snapshot.columns

    def _search_quotas(self, graphs: Graphs, search: Search) -> float:
        """Returns the least bound of the nodes that were closed without being cut off."""
        incumbent, floor = self._incumbent, np.inf
        waiting = [Quota.unlimited(incumbent)]
        while waiting and not self._given_up:
            if (quota := heapq.heappop(waiting).affordable(incumbent)) is None:
                continue
            elsewhere = min([floor, *(other.bound for other in waiting)])
            terms = quota.terms(incumbent, incumbent.typical_cost)
            frontier = self._plant(
                graphs, terms, partial(self._publish, terms.offset, quota.bound, elsewhere)
            )
            root = frontier.root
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

    def _plant(self, graphs: Graphs, terms: Terms, publish: Callable[[float], None]) -> Frontier:
        """A tree that starts from the best plan, and from the routes and cuts of the tree before it."""
        columns = columns_of_plan(self._incumbent.network, *self._incumbent.best[:2])
        columns += self._known[self._known.cost < MOST_UNITS * terms.unit]
        root = Node(0.0, graphs, Snapshot(columns, self._cuts, 3 * terms.unit * UNITS))
        return Frontier(root, terms, self._parameters.tree_bytes, publish)

    def _publish(self, offset: float, least: float, elsewhere: float, bound: float) -> None:
        self._incumbent.raise_bound(min(max(bound + offset, least), elsewhere))

    def _split(self, quota: Quota, frontier: Frontier, search: Search) -> list[Quota]:
        root, terms = frontier.root, frontier.terms
        cutoff = partial(cutoff_on, terms, self._incumbent)
        with self._guarded(frontier):
            master, pricer = root.open(terms), self._pricer(search, frontier)
            generation = Generation(master, root.graphs, pricer, berth_rounds=self._parameters.berth_rounds)
            generation.converge(lambda value: 0.01 * value, cutoff, partial(frontier.raise_bound, root))
            root.snapshot = master.snapshot()
            if root.bound < cutoff():
                return quota.split(root.bound + terms.offset, terms.counted[1:] @ master.left_out)
        return []

    def _work(self, frontier: Frontier, search: Search, number: int) -> None:
        incumbent = self._incumbent
        worker = Worker(
            incumbent, frontier, self._pricer(search, frontier), search, incumbent.options.seed + number
        )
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
            if not (
                isinstance(trouble, _Abandoned) or frontier.abandoned or self._too_coarse(frontier.terms)
            ):
                self._given_up = TOO_MANY_ROUTES if isinstance(trouble, OutOfLabels) else TOO_FINE
            frontier.abandoned = True

    def _too_coarse(self, terms: Terms) -> bool:
        return not terms.counting and self._incumbent.typical_cost * RESCALE < terms.unit * UNITS

    def _go_on(self, frontier: Frontier) -> None:
        if self._incumbent.over:
            raise Over
        if frontier.terms.counting and self._counted():
            raise _Abandoned
        if frontier.abandoned or self._too_coarse(frontier.terms):
            raise _Abandoned

    def _pricer(self, search: Search, frontier: Frontier) -> Pricer:
        incumbent, paid = self._incumbent, 0

        def pause(work: int) -> None:
            """The search gets its turn here, by work done and not by the clock, so that runs repeat."""
            nonlocal paid
            self._go_on(frontier)
            if not (frontier.terms.counting or (self._alone and not frontier.prospect)):
                paid = work
            elif work > paid:
                before = search.moves
                search.advance((work - paid) / self._parameters.labels_per_move)
                paid += (search.moves - before) * self._parameters.labels_per_move

        return Pricer(
            incumbent.network,
            self._parameters,
            frontier.terms.unit * UNITS,
            pause,
            self._contended,
            self._errands,
        )
