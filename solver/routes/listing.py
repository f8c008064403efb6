"""Closes a node, or finds a plan in it, by giving CBC all the routes near the bound."""

from collections.abc import Callable
from dataclasses import replace

from solver.engine.incumbent import Incumbent
from solver.events import Phase
from solver.routes.frontier import Frontier, Node
from solver.routes.generation import Certificate
from solver.routes.pool import solve_pool
from solver.routes.pricing.desk import OutOfLabels
from solver.routes.pricing.pricer import Pricer
from solver.routes.pricing.unstored import all_stored
from solver.routes.quotas import cutoff_on
from solver.routes.relaxation.columns import Columns
from solver.routes.relaxation.master import Master

BACKING_OFF = 0.7  # the share of a gap that was too wide, at which pools are tried again


class Lister:
    def __init__(
        self, incumbent: Incumbent, frontier: Frontier, pricer: Pricer, offer: Callable[[Columns], bool]
    ) -> None:
        self._incumbent, self._frontier, self._pricer, self._offer = incumbent, frontier, pricer, offer

    def attempt(self, node: Node, master: Master) -> None:
        """Unless another thread has CBC, as branching is quicker than waiting."""
        if node.certificate and self._frontier.cbc.acquire(blocking=False):
            try:
                self._solve(node, master, node.certificate)
            finally:
                self._frontier.cbc.release()

    def _solve(self, node: Node, master: Master, certificate: Certificate) -> None:
        """A plan with a route from outside the pool costs at least the bound plus the pool's width."""
        incumbent, frontier = self._incumbent, self._frontier
        cutoff = cutoff_on(frontier.terms, incumbent)
        gap = cutoff - certificate.bound
        if (listed := self._list(node, certificate, gap)) is None:
            return
        pool, width = listed
        outside = certificate.bound + width if width < gap else cutoff
        if not all_stored(node.graphs):
            outside = certificate.bound

        # CBC sees the berths as their tolls, which are paid back in full: a relaxation for any timing.
        duals = certificate.duals
        tolls = duals.cuts.timed & (duals.penalties > 0)
        pool = replace(pool, cost=pool.cost + duals.penalties[tolls] @ duals.cuts[tolls].coefficients(pool))
        refund = float(duals.penalties[tolls] @ duals.cuts.limit[tolls])

        def raise_bound(bound: float) -> None:
            # Rounding in the refund must not leave a node that is cut off a hair short of it.
            frontier.raise_bound(node, min(cutoff if bound >= cutoff + refund else bound - refund, outside))

        incumbent.enter(Phase.PROVING)
        cuts, nodes = master.cuts.subsets[~master.cuts.timed], self._pricer.parameters.pool_nodes
        outcome = solve_pool(pool, master.terms, cuts, cutoff + refund, nodes, incumbent, raise_bound)
        if outcome.chosen is not None:
            self._offer(outcome.chosen)
        raise_bound(outcome.bound)
        if node.bound < cutoff_on(frontier.terms, incumbent):
            frontier.pool_width = BACKING_OFF * width

    def _list(self, node: Node, certificate: Certificate, gap: float) -> tuple[Columns, float] | None:
        """The pool and its width, unless that would be too narrow to be worth CBC's time."""
        p, frontier, useful = self._pricer.parameters, self._frontier, gap
        if not node.restrictions:
            useful = min(gap, max(p.pool_width * certificate.bound, p.pool_share * gap))
            self._incumbent.enter(Phase.LISTING)
        if useful > frontier.pool_width:
            frontier.pool_width *= 1.03  # other duals may fit more
            return None
        try:
            pool, width = self._pricer.list_routes(
                node.graphs, certificate.duals, certificate.cheapest, gap, useful
            )
        except OutOfLabels:
            return None
        if width < gap:
            frontier.pool_width = max(width, BACKING_OFF * useful)
        return (pool, width) if width >= useful else None
