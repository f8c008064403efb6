"""One thread's share of branch-cut-and-price."""

import contextlib
import itertools
from dataclasses import replace
from functools import partial

import numpy as np

from solver.engine.incumbent import Incumbent
from solver.engine.worker_pool import Over
from solver.events import Phase
from solver.routes.branching import Split, choose_split, timing_split
from solver.routes.caps import Caps
from solver.routes.columns import Columns, columns_of_plan
from solver.routes.cuts import subset_rows
from solver.routes.desk import CALL_WORK, OutOfLabels
from solver.routes.diving import dive, voyages_outside_a_period
from solver.routes.frontier import Frontier, Node
from solver.routes.generation import EARLY_SHARE, ROUGH, Certificate, Generation
from solver.routes.master import Master
from solver.routes.master_cuts import Cuts
from solver.routes.pool import solve_pool
from solver.routes.pricing import Pricer
from solver.routes.quotas import cutoff_on
from solver.routes.unstored import all_stored, count_arcs, stored_parts
from solver.search.annealing import Search
from solver.timing import clashing_stops

LAST_NODES = 20  # explored once the gap counts as closed, as a plan a hair cheaper may be among them
FIRST_ATTEMPT = 2  # the round of cuts at the root after which plans are sought


class Worker:
    def __init__(
        self, incumbent: Incumbent, frontier: Frontier, pricer: Pricer, search: Search, seed: int
    ) -> None:
        self._incumbent, self._frontier, self._pricer = incumbent, frontier, pricer
        self._search, self._parameters = search, pricer.parameters
        self._rng = np.random.default_rng(seed % 2**64)
        self._pool_width = np.inf  # of the last listing that filled the pool
        self._sought = False  # whether plans have been sought at the root
        self._nodes = 0
        self._last_nodes = 0
        self._simplex_work = 0
        self._dive_work = 0
        self._idle_dives = 0  # since one found a better plan

    def step(self) -> bool:
        """Explore a node or dive. False if there is neither to do just now."""
        if (node := self._frontier.take()) is not None:
            self.explore(node)
        elif (self._frontier.prospect is None or self._idle_dives > 2) and self._pricer.help():
            pass
        elif (prospect := self._frontier.prospect) is not None and not self._frontier.exhausted:
            self._dive(prospect)
        else:
            return False
        return True

    def explore(self, node: Node) -> None:
        frontier = self._frontier
        if self._cut_off(node):
            frontier.close(node, cut_off=True)
            return
        self._nodes += 1
        self._last_nodes += self._incumbent.settled
        if self._last_nodes > LAST_NODES:
            raise Over
        master, before = node.open(frontier.terms), self._pricer.work
        certificate = self._cut_and_price(node, master)
        node.snapshot = master.snapshot()
        if not (self._cut_off(node) or master.whole):
            self._solve_pool(node, master, certificate)
        halves = (
            None
            if self._cut_off(node)
            else self._split(node, master, self._pricer.work - before + master.work)
        )
        self._simplex_work += master.work
        if halves is None:
            frontier.close(node, self._cut_off(node))
            return
        frontier.split(node, halves)
        while self._dive_work < self._work * self._dive_share() and not self._cut_off(node):
            self._dive(node)

    @property
    def _work(self) -> int:
        return self._pricer.work + self._simplex_work

    def _dive_share(self) -> float:
        """A wide gap is mostly the plan's. Dives that keep failing suggest that only the proof is missing."""
        p, gap = self._parameters, self._incumbent.result.gap
        return (p.dive_share if gap is not None and gap < p.wide_gap else p.wide_dive_share) / (
            1 + self._idle_dives / 8
        )

    def _split(self, node: Node, master: Master, work: int) -> Split | None:
        """None where the node holds no better plan than the one that it has offered."""
        network, cutoff = self._incumbent.network, self._cutoff()
        if master.whole:
            return timing_split(master, network) if master.columns.timed and master.value < cutoff else None
        self._incumbent.enter(Phase.PROVING)
        trials = max(2, self._parameters.branch_trials // (1 + len(node.restrictions)))
        return choose_split(
            master, network, cutoff, self._frontier.record, trials, work * self._parameters.trial_share
        )

    def _cutoff(self) -> float:
        return cutoff_on(self._frontier.terms, self._incumbent)

    def _cut_off(self, node: Node) -> bool:
        return node.bound >= self._cutoff()

    def _cut_and_price(self, node: Node, master: Master) -> Certificate:
        p, pricer, at_root = self._parameters, self._pricer, not node.restrictions
        rounds = p.root_cut_rounds if at_root else p.node_cut_rounds
        bounds: list[float] = []
        efforts: list[int] = []
        certificate: Certificate | None = None
        for round_ in itertools.count():
            if at_root:
                self._incumbent.enter(Phase.BOUNDING)
            before = pricer.work
            try:
                certificate = self._generate(node, master, certificate)
            except OutOfLabels:
                if not len(master.subset_rows):
                    if at_root and not bounds:
                        on_bound = partial(self._frontier.raise_bound, node)
                        Generation(master, node.graphs, pricer).bound_at_most(on_bound)
                    raise
                master.drop_subset_rows()
                rounds = 0
                continue
            if self._cut_off(node):
                break
            if master.whole:
                if self._settled(master) or not self._cut_off_clashes(master):
                    break
                continue
            master.drop_slack_cuts()
            bounds.append(master.value)
            efforts.append(pricer.work - before)
            if efforts[-1] > max(p.heavy_work, 3 * efforts[0]):
                rounds = 0  # cuts that reach over a long time multiply the labels
            cuts = master.subset_rows[:0]
            # Cuts are worth going on with while they close a fair part of the gap, or of a likely one.
            likely_gap = min(self._cutoff() - certificate.bound, 0.004 * certificate.bound)
            if round_ < rounds and not (len(bounds) > 3 and bounds[-1] - bounds[-4] < p.tailing * likely_gap):
                cuts = subset_rows(
                    master.columns.rows,
                    master.x,
                    min(p.cuts_per_round, p.most_cuts - len(master.subset_rows)),
                    (2,) if at_root and round_ < p.halves_rounds else (2, 3),
                )

            if at_root and round_ >= (FIRST_ATTEMPT if len(cuts) else 0):
                self._seek_plans(node, master, certificate)
                if self._cut_off(node):
                    break
            elif at_root and pricer.work > p.slow_root_work and self._incumbent.options.threads > 1:
                self._show_prospect(node, master)
            gap = self._cutoff() - certificate.bound
            if gap < node.narrow_below:
                arcs = count_arcs(node.graphs)
                node.graphs = pricer.narrow(node.graphs, certificate.duals, certificate.cheapest, gap)
                node.narrow_below = gap * (0.85 if count_arcs(node.graphs) < 0.9 * arcs else 0.6)
            master.drop_routes(p.master_routes, 2 * gap)
            if not len(cuts):
                break
            master.add_cuts(Cuts.of_subsets(cuts))
            self._incumbent.count_cuts({"subset-row": len(cuts)})
        assert certificate
        return certificate

    def _generate(self, node: Node, master: Master, last: Certificate | None) -> Certificate:
        pricer, stored = self._pricer, all_stored(node.graphs)
        first = last is None and not node.restrictions
        caps = None
        if first or (last and not stored):
            caps = Caps(master, pricer.network, pricer.typical_cost, last.duals.rows if last else None)
        # Tolls make an unstored ship's labels many, so its first bound does without them.
        generation = Generation(master, node.graphs, pricer, caps, berths=stored or not first)
        on_bound = partial(self._frontier.raise_bound, node)
        if first and not stored:
            master.solve()
            for lanes in self._parameters.lanes:
                generation.sweep(lanes, ROUGH * master.value)
                self._show_prospect(node, master)
            if pricer.work < self._parameters.early_work and not generation.bound_at(EARLY_SHARE, on_bound):
                generation.sweep(self._parameters.lanes[-1], 0.0, patient=True)
                raise OutOfLabels
        return generation.converge(
            partial(pricer.tolerance, self._parameters.precision), self._cutoff, on_bound
        )

    def _show_prospect(self, root: Node, master: Master) -> Node:
        prospect = replace(root, graphs=stored_parts(root.graphs), snapshot=master.snapshot())
        self._frontier.prospect = prospect
        return prospect

    def _seek_plans(self, root: Node, master: Master, certificate: Certificate) -> None:
        first_time, self._sought = not self._sought, True
        prospect = self._show_prospect(root, master)
        if first_time:
            self._solve_pool(root, master, certificate)
            if self._incumbent.options.threads == 1 and not self._cut_off(root):
                self._dive(prospect)

    def _solve_pool(self, node: Node, master: Master, certificate: Certificate) -> None:
        """A plan with a route from outside the pool costs at least the bound plus the pool's width."""
        p, incumbent, cutoff, at_root = (
            self._parameters,
            self._incumbent,
            self._cutoff(),
            not node.restrictions,
        )
        gap = cutoff - certificate.bound
        if not at_root and gap > 1.3 * self._pool_width and self._nodes % 16:
            return
        if at_root:
            incumbent.enter(Phase.LISTING)
        try:
            pool, width = self._pricer.list_routes(
                node.graphs, certificate.duals, certificate.cheapest, min(gap, 3 * self._pool_width)
            )
        except OutOfLabels:
            return
        if width < gap:
            self._pool_width = width
            if not at_root or width < max(p.pool_width * certificate.bound, p.pool_share * gap):
                return
        outside = certificate.bound + width if width < gap else cutoff
        if not all_stored(node.graphs):
            outside = certificate.bound

        # CBC sees the berths as their tolls, which are paid back in full: a relaxation for any timing.
        duals = certificate.duals
        tolls = duals.cuts.of_berths & (duals.penalties > 0)
        pool = replace(pool, cost=pool.cost + duals.charges(pool, tolls))
        refund = float(duals.penalties[tolls] @ duals.cuts.limit[tolls])

        def raise_bound(bound: float) -> None:
            # Rounding in the refund must not leave a node that is cut off a hair short of it.
            self._frontier.raise_bound(
                node, min(cutoff if bound >= cutoff + refund else bound - refund, outside)
            )

        incumbent.enter(Phase.PROVING)
        outcome = solve_pool(
            pool, master.terms, master.subset_rows, cutoff + refund, p.pool_nodes, incumbent, raise_bound
        )
        if outcome.chosen is not None:
            self._offer(outcome.chosen)
        raise_bound(outcome.bound)

    def _dive(self, node: Node) -> None:
        """From the node, or more often from the root, keeping most of the best plan's voyages."""
        incumbent, frontier, network = self._incumbent, self._frontier, self._incumbent.network
        work, before, terms = self._work, incumbent.best_routes, frontier.terms
        first, plan = [], columns_of_plan(network, *incumbent.best[:2])
        # With berths a dive through the whole plan is slow, and far quicker once a few periods are mended.
        cycle, whole = (8, 3 * (incumbent.options.threads > 1)) if network.arrays.has_berths else (4, 0)
        if next(frontier.dives) % cycle != whole and frontier.prospect:
            node, first = frontier.prospect, voyages_outside_a_period(plan, network, self._rng)

        node, cutoff = replace(node, graphs=stored_parts(node.graphs)), partial(cutoff_on, terms, incumbent)
        master = node.open(terms)
        if first:
            master.add(plan)  # the graphs may lack its arcs
        with contextlib.suppress(OutOfLabels):
            dive(
                master,
                node.graphs,
                first,
                network,
                self._pricer,
                cutoff,
                self._offer,
                self._cut_off_clashes,
                self._rng,
            )
        if incumbent.best_routes is not before:
            self._search.polish(self._parameters.polishing_moves * len(network.cargoes))
        self._simplex_work += master.work
        self._dive_work += self._work - work + CALL_WORK
        self._idle_dives = self._idle_dives + 1 if incumbent.best_routes is before else 0

    def _settled(self, master: Master) -> bool:
        """Offer a whole solution. True if there is now a plan as cheap as it."""
        return self._offer(master.chosen) and (
            not master.columns.timed or master.value >= cutoff_on(master.terms, self._incumbent)
        )

    def _cut_off_clashes(self, master: Master) -> bool:
        """Of a whole solution: first where no timing mends them, and else anywhere. False if it has none."""
        network, contended = self._incumbent.network, self._pricer.contended
        for stop in clashing_stops(network.case, network.plan(master.chosen.routes(network))):
            contended[network.stop_numbers[stop]] = True
        return bool(
            master.add_berth_cuts(network, contended)
            or master.add_berth_cuts(network, np.ones_like(contended))
        )

    def _offer(self, columns: Columns) -> bool:
        """False if no timing was found in which the routes keep clear of each other at the berths."""
        network = self._incumbent.network
        taken = self._incumbent.offer(columns.routes(network), columns.starts(network))
        if not (taken or columns.timed):
            raise AssertionError("the route model chose a plan that the checker refuses")
        return taken
