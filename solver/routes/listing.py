"""Closes a node, or finds a plan in it, by giving CBC all the routes near the bound."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from solver.engine.incumbent import Incumbent
from solver.events import Phase
from solver.routes.frontier import Frontier, Node, Reach
from solver.routes.generation import Certificate
from solver.routes.pool import solve_pool
from solver.routes.pricing.desk import OutOfLabels
from solver.routes.pricing.pricer import Pricer
from solver.routes.pricing.unstored import Graphs, all_stored
from solver.routes.quotas import cutoff_on
from solver.routes.relaxation.berth_cuts import cuts_against
from solver.routes.relaxation.columns import Columns
from solver.routes.relaxation.master import Master, Terms
from solver.routes.relaxation.master_cuts import Cuts

BACKING_OFF = 0.7  # the share of a gap that was too wide, at which pools are tried again
NEWS = 0.9  # the share of its gap to which a better plan must bring a node, for a second attempt
SMALL = 0.5  # of the reach: a pool that is quick, and that a better plan may well make needless
LARGE = 0.7  # likewise: splitting the node is quicker than waiting for CBC

# CBC on a pool, under cuts, with a refund. See `Lister._run`.
Run = Callable[[Columns, Cuts, float], Columns | None]


class Lister:
    def __init__(
        self,
        incumbent: Incumbent,
        frontier: Frontier,
        pricer: Pricer,
        offer: Callable[[Columns], bool],
        reach: Reach,
    ) -> None:
        self._incumbent, self._frontier, self._pricer, self._offer = incumbent, frontier, pricer, offer
        self.reach = reach
        self.work = 0  # CBC's, roughly, in labels

    def is_urgent(self, node: Node) -> bool:
        """CBC serves one thread at a time, so a large pool is not left to the end. A small one may be."""
        if not (node.priced and node.certificate) or self._frontier.cbc.locked():
            return False
        gap = self._cutoff() - node.certificate.bound
        return SMALL * self.reach.width < gap <= min(self.reach.width, NEWS * node.listed_gap)

    def attempt(self, node: Node, master: Master) -> None:
        """At the root, a pool that is a little too narrow to close it is solved too."""
        if (certificate := node.certificate) is None:
            return
        useful = gap = self._cutoff() - certificate.bound
        if gap > NEWS * node.listed_gap or (self._frontier.cbc.locked() and gap > LARGE * self.reach.width):
            return
        node.listed_gap = gap
        if not node.restrictions:
            p = self._pricer.parameters
            useful = min(gap, max(p.pool_width * certificate.bound, p.pool_share * gap))
            self._incumbent.enter(Phase.LISTING)
        if useful > self.reach.width:
            self.reach.widen()
        elif listed := self._list(node.graphs, certificate, gap, useful):
            self._incumbent.enter(Phase.PROVING)
            self._solve(node, master, certificate, *listed)

    def exhausts(self, graphs: Graphs, master: Master, certificate: Certificate) -> bool:
        """For a dive. True once these graphs hold no better plan than the best."""
        gap = self._cutoff() - certificate.bound
        if gap > self.reach.width or self._frontier.cbc.locked():
            return False
        part = Node(certificate.bound, graphs, master.snapshot())
        if listed := self._list(graphs, certificate, gap, gap):
            self._solve(part, master, certificate, *listed)
        return part.bound >= self._cutoff()

    def _solve(
        self, node: Node, master: Master, certificate: Certificate, pool: Columns, width: float
    ) -> None:
        """A plan with a route from outside the pool costs at least the bound plus the pool's width."""
        cutoff = self._cutoff()
        outside = certificate.bound + width if width < cutoff - certificate.bound else cutoff
        if not all_stored(node.graphs):
            outside = certificate.bound
        run = partial(self._run, node, master.terms, outside)
        self._settle_berths(node.graphs, certificate, pool, width, master.cuts[~master.cuts.timed], run)
        if node.bound < self._cutoff():
            self.reach.width = BACKING_OFF * width

    def _settle_berths(
        self, graphs: Graphs, certificate: Certificate, pool: Columns, width: float, subsets: Cuts, run: Run
    ) -> None:
        """CBC gets the cuts that have a toll, and then those against each plan that cannot be timed."""
        pricer, duals = self._pricer, certificate.duals
        tolled, tolls = duals.cuts[duals.tolled], duals.penalties[duals.tolled]
        clashes, timings = subsets[:0], pool
        for _ in range(pricer.parameters.pool_rounds):
            try:
                if len(tolled) or len(clashes):
                    timings = pricer.list_timings(graphs, duals, certificate.cheapest, width, clashes)
            except OutOfLabels:
                if not len(clashes):
                    # Tolls that are paid back in full are a relaxation for any timing.
                    paying = replace(pool, cost=pool.cost + tolls @ tolled.coefficients(pool))
                    run(paying, subsets, float(tolls @ tolled.limit))
                return
            refused = run(timings, subsets + tolled + clashes, 0.0)
            if refused is None or not len(more := cuts_against(pricer.network, refused, pricer.contended)):
                return
            clashes += more

    def _run(
        self, node: Node, terms: Terms, outside: float, pool: Columns, cuts: Cuts, refund: float
    ) -> Columns | None:
        """Returns CBC's plan if it cannot be timed, and so keeps the node open."""
        frontier = self._frontier
        with frontier.cbc:
            if node.bound >= (cutoff := self._cutoff()):
                return None

            def raise_bound(bound: float) -> None:
                # Rounding in the refund must not leave a node that is cut off a hair short of it.
                bound = cutoff if bound >= cutoff + refund else bound - refund
                frontier.raise_bound(node, min(bound, outside))

            nodes = self._pricer.parameters.pool_nodes
            outcome = solve_pool(pool, terms, cuts, cutoff + refund, nodes, self._incumbent, raise_bound)
        self.work += len(pool) ** 2 // 2
        refused = outcome.chosen is not None and not self._offer(outcome.chosen)
        raise_bound(outcome.bound)
        return outcome.chosen if refused and node.bound < cutoff else None

    def _cutoff(self) -> float:
        return cutoff_on(self._frontier.terms, self._incumbent)

    def _list(
        self, graphs: Graphs, certificate: Certificate, gap: float, useful: float
    ) -> tuple[Columns, float] | None:
        """The pool and its width, unless that would be too narrow to be worth CBC's time."""
        try:
            pool, width = self._pricer.list_routes(
                graphs, certificate.duals, certificate.cheapest, gap, useful
            )
        except OutOfLabels:
            self.reach.width = BACKING_OFF * useful
            return None
        if width < gap:
            self.reach.width = max(width, BACKING_OFF * useful)
        return (pool, width) if width >= useful else None
