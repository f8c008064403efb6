"""One thread's search for plans in the tree: where it dives from, how often, and what it offers."""

import contextlib
from dataclasses import replace
from functools import partial

import numpy as np

from solver.engine.incumbent import Incumbent
from solver.routes.diving import dive, voyages_outside_a_period
from solver.routes.frontier import Frontier, Node
from solver.routes.listing import Lister
from solver.routes.pricing.desk import CALL_WORK, OutOfLabels
from solver.routes.pricing.pricer import Pricer
from solver.routes.pricing.unstored import stored_parts
from solver.routes.quotas import cutoff_on
from solver.routes.relaxation.berth_cuts import note_clashes
from solver.routes.relaxation.columns import Columns, columns_of_plan
from solver.routes.relaxation.master import Master
from solver.search.annealing import Search

TURNS = 4  # dives, of which one is of the rarer kind
POLISHING = 3  # dives in a row that find nothing, after which few keep to one period
PATIENCE = 4  # dives in a row that find nothing
SHORT_PLAN = 85  # cargoes


class Diver:
    def __init__(
        self, incumbent: Incumbent, frontier: Frontier, pricer: Pricer, search: Search, seed: int
    ) -> None:
        self._incumbent, self._frontier, self._pricer, self._search = incumbent, frontier, pricer, search
        self._rng = np.random.default_rng(seed % 2**64)
        self._effort = frontier.effort
        self._lister = Lister(incumbent, frontier, pricer, self.offer, frontier.dive_reach)
        self.pricing_work = 0
        # The search does poorly round berths, so a long plan with them owes more to dives, and needs more.
        network = incumbent.network
        self._length = max(1.0, len(network.cargoes) / SHORT_PLAN) if network.arrays.has_berths else 1.0

    @property
    def is_due(self) -> bool:
        """A wide gap is mostly the plan's. Dives that keep failing suggest that only the proof is missing."""
        p, effort = self._pricer.parameters, self._effort
        share = p.dive_share if self._gap * self._length < p.wide_gap else p.wide_dive_share
        # The more nodes wait, the more a better plan would save.
        weariness = 1 + effort.idle_dives / (PATIENCE * self._length**3 + self._frontier.waiting)
        return effort.dive_work * weariness < share * (effort.dive_work + effort.tree_work)

    @property
    def is_promising(self) -> bool:
        """For a thread with nothing else to do. The search would hinder the others less."""
        return (
            self._effort.idle_dives <= PATIENCE * self._length**3
            or self._gap > 2 * self._pricer.parameters.wide_gap
        )

    @property
    def _gap(self) -> float:
        gap = self._incumbent.result.gap
        return np.inf if gap is None else gap

    def dive_from(self, node: Node) -> int:
        """Or from the root, keeping most of the best plan's voyages. Returns its work."""
        incumbent, frontier, pricer = self._incumbent, self._frontier, self._pricer
        network, work, before = incumbent.network, pricer.work, incumbent.best_routes
        cutoff = partial(cutoff_on, frontier.terms, incumbent)
        first, plan = [], columns_of_plan(network, *incumbent.best[:2])
        if self._through_a_period() and frontier.prospect:
            node, first = frontier.prospect, voyages_outside_a_period(plan, network, self._rng)
        frontier.dive_reach.widen()
        if node is frontier.prospect:
            node.narrow(pricer, cutoff())

        node = replace(node, graphs=stored_parts(node.graphs), cores=())
        master, pool_work = node.open(frontier.terms), self._lister.work
        if first:
            master.add(plan)  # the graphs may lack its arcs
        with contextlib.suppress(OutOfLabels):
            dive(
                master,
                node.graphs,
                first,
                pricer,
                cutoff,
                self.offer,
                self.cut_off_clashes,
                self._lister,
                self._rng,
            )
        if incumbent.best_routes is not before:
            self._search.polish(pricer.parameters.polishing_moves * len(network.cargoes))
        self.pricing_work += pricer.work - work
        self._effort.idle_dives = self._effort.idle_dives + 1 if incumbent.best_routes is before else 0
        return pricer.work - work + self._lister.work - pool_work + master.work + CALL_WORK

    def _through_a_period(self) -> bool:
        """Periods polish a new plan. Once they keep failing, a better one is likely to differ all over."""
        effort = self._effort
        turn, effort.dives = effort.dives % TURNS, effort.dives + 1
        return turn == 1 if effort.idle_dives >= POLISHING * self._length**3 else turn > 0

    def cut_off_clashes(self, master: Master) -> bool:
        """Of a whole solution: first where no timing mends them, and else anywhere. False if it has none."""
        network, contended = self._incumbent.network, self._pricer.contended
        note_clashes(network, master.chosen, contended)
        return bool(
            master.add_berth_cuts(network, contended)
            or master.add_berth_cuts(network, np.ones_like(contended))
        )

    def offer(self, columns: Columns) -> bool:
        """False if no timing was found in which the routes keep clear of each other at the berths."""
        network = self._incumbent.network
        taken = self._incumbent.offer(columns.routes(network), columns.starts(network))
        if not (taken or columns.timed):
            raise AssertionError("the route model chose a plan that the checker refuses")
        return taken
