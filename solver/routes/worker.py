"""One thread's share of branch-cut-and-price."""

import itertools
from dataclasses import replace
from functools import partial

import numpy as np

from solver.engine.incumbent import Incumbent
from solver.engine.worker_pool import Over
from solver.events import Phase
from solver.routes.branching import timing_split
from solver.routes.diver import Diver
from solver.routes.frontier import Frontier, Node
from solver.routes.generation import EARLY_SHARE, ROUGH, Certificate, Generation
from solver.routes.listing import Lister
from solver.routes.pricing.desk import OutOfLabels
from solver.routes.pricing.pricer import Pricer
from solver.routes.pricing.unstored import all_stored, stored_parts
from solver.routes.quotas import cutoff_on
from solver.routes.relaxation.caps import Caps
from solver.routes.relaxation.master import Master
from solver.routes.relaxation.master_cuts import Cuts
from solver.routes.relaxation.separation import Separator
from solver.routes.trials import Halves, choose_split
from solver.search.annealing import Search

LAST_NODES = 20  # explored once the gap counts as closed, as a plan a hair cheaper may be among them
FIRST_ATTEMPT = 2  # the round of cuts at the root after which plans are sought
WORTH_A_PASS = 0.15  # the share of the gap that a pass of cuts must close, to be followed by an extra one
WORTH_A_ROUND = 0.3  # the same for a round that gains little of the cost


class Worker:
    def __init__(
        self, incumbent: Incumbent, frontier: Frontier, pricer: Pricer, search: Search, seed: int
    ) -> None:
        self._incumbent, self._frontier, self._pricer = incumbent, frontier, pricer
        self._parameters = pricer.parameters
        self._diver = Diver(incumbent, frontier, pricer, search, seed)
        self._lister = Lister(incumbent, frontier, pricer, self._diver.offer, frontier.node_reach)
        self._sought = False  # whether plans have been sought at the root
        self._last_nodes = 0

    def step(self) -> bool:
        """Explore a node or dive. False if there is neither to do just now."""
        frontier = self._frontier
        if (node := frontier.take(self._lister.is_urgent)) is not None:
            self.explore(node)
        elif (frontier.prospect is None or frontier.effort.idle_dives > 2) and self._pricer.help():
            pass
        elif frontier.prospect and self._diver.is_promising and not frontier.exhausted:
            self._diver.dive_from(frontier.prospect)
        else:
            return False
        return True

    def explore(self, node: Node) -> None:
        frontier, diver = self._frontier, self._diver
        if self._cut_off(node):
            frontier.close(node, cut_off=True)
            return
        self._last_nodes += self._incumbent.settled and not node.priced
        if self._last_nodes > LAST_NODES:
            raise Over
        master, before = node.open(frontier.terms), self._work
        is_open = self._resolve(node, master)
        frontier.effort.tree_work += self._work - before + master.work
        while is_open and diver.is_due and not self._cut_off(node):
            work = diver.dive_from(node)
            frontier.effort.dive_work += work

    @property
    def _work(self) -> int:
        return self._pricer.work - self._diver.pricing_work + self._lister.work

    def _resolve(self, node: Node, master: Master) -> bool:
        """Close it, split it or put it back. False if it is closed."""
        frontier = self._frontier
        if node.priced:
            master.solve()
            node.narrow(self._pricer, self._cutoff())
        if not node.priced or master.whole or master.uses_stand_ins:
            self._cut_and_price(node, master)
            node.snapshot, node.listed_gap = master.snapshot(), np.inf
            if not node.priced and self._put_back(node, master):
                return True
        if not (self._cut_off(node) or master.whole):
            self._lister.attempt(node, master)
        if self._put_back(node, master):
            return True
        halves = None if self._cut_off(node) else self._split(node, master)
        node.snapshot = master.snapshot()
        if halves is None:
            frontier.close(node, self._cut_off(node))
        else:
            frontier.split(node, halves)
        return halves is not None

    def _put_back(self, node: Node, master: Master) -> bool:
        return not (self._cut_off(node) or master.whole) and self._frontier.put_back(node)

    def _split(self, node: Node, master: Master) -> Halves | None:
        """None where the node holds no better plan than the one that it has offered."""
        network, cutoff = self._incumbent.network, self._cutoff()
        if master.whole:
            split = timing_split(master, network) if master.columns.timed and master.value < cutoff else None
            return dict.fromkeys(split, master.snapshot()) if split else None
        self._incumbent.enter(Phase.PROVING)
        cores = node.cores or stored_parts(node.graphs)
        return choose_split(master, cores, self._pricer, cutoff, self._frontier.record)

    def _cutoff(self) -> float:
        return cutoff_on(self._frontier.terms, self._incumbent)

    def _cut_off(self, node: Node) -> bool:
        return node.bound >= self._cutoff()

    def _cut_and_price(self, node: Node, master: Master) -> None:
        """Rounds that each end in a bound. With cores, most cuts come in passes between them."""
        p, pricer, at_root = self._parameters, self._pricer, not node.restrictions
        separator = Separator(master, pricer.network)
        rounds = p.root_cut_rounds if at_root else p.node_cut_rounds
        if node.cores and not at_root:
            self._cut_on_cores(node, master, separator, rounds)
            rounds = 0
        values: list[float] = []
        efforts: list[int] = []
        certificate: Certificate | None = None
        for round_ in itertools.count():
            if at_root:
                self._incumbent.enter(Phase.BOUNDING)
            before = pricer.work
            if (renewed := self._generate_or_drop_cuts(node, master, certificate, len(values))) is None:
                rounds = 0
                continue
            certificate = node.certificate = renewed
            if self._cut_off(node):
                break
            if master.whole:
                if self._settled(master) or not self._diver.cut_off_clashes(master):
                    break
                continue
            master.drop_slack_cuts()
            values.append(master.value)
            efforts.append(pricer.work - before)
            if efforts[-1] > max(p.heavy_work, 3 * efforts[0]):
                rounds = 0  # cuts that reach over a long time multiply the labels
            cuts = master.cuts[:0]
            if round_ < rounds and not self._tailing(values):
                cuts = self._broken_cuts(master, separator, at_root and round_ < p.halves_rounds)
            if at_root:
                self._seek_plans(node, master, round_ >= FIRST_ATTEMPT or not len(cuts))
                if self._cut_off(node):
                    break
            node.narrow(pricer, self._cutoff())
            master.drop_routes(p.master_routes, 2 * (self._cutoff() - certificate.bound))
            if not len(cuts):
                break
            master.add_cuts(cuts)
            if node.cores and round_:
                self._cut_on_cores(node, master, separator, p.root_cut_passes)

    def _tailing(self, values: list[float]) -> bool:
        """Whether the last round of cuts gained little of the cost, and of the gap."""
        if len(values) <= FIRST_ATTEMPT + 1:
            return False
        little = self._pricer.tolerance(self._parameters.tailing, values[-1])
        return values[-1] - values[-2] < min(little, WORTH_A_ROUND * (self._cutoff() - values[-1]))

    def _broken_cuts(self, master: Master, separator: Separator, only_halves: bool = False) -> Cuts:
        p = self._parameters
        most = min(p.cuts_per_round, p.most_cuts - master.subset_count)
        cuts = separator.broken_cuts(most, (2,) if only_halves else (2, 3))
        self._incumbent.count_cuts({"subset-row": len(cuts)})
        return cuts

    def _cut_on_cores(self, node: Node, master: Master, separator: Separator, passes: int) -> None:
        """It proves nothing, and so needs little pricing. Passes that pay well are followed by more."""
        p, pricer = self._parameters, self._pricer
        generation, before = Generation(master, node.cores, pricer), 0.0
        for done in range(3 * passes):
            generation.roughly(0.3 * pricer.tolerance(p.precision, node.bound))
            gap = self._cutoff() - master.value
            if master.whole or master.uses_stand_ins or gap < 0:
                return
            if done >= passes and master.value - before < WORTH_A_PASS * gap:
                return
            before = master.value
            master.drop_slack_cuts()
            master.drop_routes(p.master_routes, 2 * gap)
            cuts = self._broken_cuts(master, separator)
            # A clash that each ship alone could wait out may hide one that no timing mends.
            probing = not (node.restrictions or done)
            master.add_berth_cuts(pricer.network, pricer.contended | probing)
            if not len(cuts):
                return
            master.add_cuts(cuts)

    def _generate_or_drop_cuts(
        self, node: Node, master: Master, last: Certificate | None, rounds_done: int
    ) -> Certificate | None:
        """None if the subset rows made the labels too many."""
        try:
            return self._generate(node, master, last, rounds_done)
        except OutOfLabels:
            if master.subset_count:
                master.drop_subset_rows()
                return None
            if not (rounds_done or node.restrictions):
                on_bound = partial(self._frontier.raise_bound, node)
                Generation(master, node.graphs, self._pricer).bound_at_most(on_bound)
            raise

    def _generate(
        self, node: Node, master: Master, last: Certificate | None, rounds_done: int
    ) -> Certificate:
        p, pricer, stored = self._parameters, self._pricer, all_stored(node.graphs)
        first = last is None and not node.restrictions
        caps = None
        if first or (last and not stored):
            caps = Caps(master, pricer.network, pricer.typical_cost, last.duals.rows if last else None)
        # Tolls make an unstored ship's labels many, so its first bound does without them.
        berth_rounds = p.later_berth_rounds if not first else p.berth_rounds if stored else 0
        generation = Generation(master, node.graphs, pricer, caps, berth_rounds, node.cores)
        on_bound = partial(self._frontier.raise_bound, node)
        if first and not stored:
            master.solve()
            for lanes in p.lanes:
                generation.sweep(lanes, ROUGH * master.value)
                self._show_prospect(node, master)
            if pricer.work < p.early_work and not generation.bound_at(EARLY_SHARE, on_bound):
                generation.sweep(p.lanes[-1], 0.0, patient=True)
                raise OutOfLabels
        early = stored and not node.restrictions and rounds_done < FIRST_ATTEMPT
        enough = partial(pricer.tolerance, p.early_precision if early else p.precision)
        certificate = generation.converge(enough, self._cutoff, on_bound)
        node.cores = generation.cores if stored else ()
        return certificate

    def _show_prospect(self, root: Node, master: Master) -> Node:
        prospect = replace(root, graphs=stored_parts(root.graphs), snapshot=master.snapshot())
        self._frontier.prospect = prospect
        return prospect

    def _seek_plans(self, root: Node, master: Master, ripe: bool) -> None:
        """Until the root is ripe, only other threads do, and only if it is slow to come."""
        alone = self._incumbent.options.threads == 1
        if ripe or (self._pricer.work > self._parameters.slow_root_work and not alone):
            prospect = self._show_prospect(root, master)
        if ripe and not self._sought:
            self._sought = True
            self._lister.attempt(root, master)
            if alone and not self._cut_off(root):
                self._frontier.effort.dive_work += self._diver.dive_from(prospect)

    def _settled(self, master: Master) -> bool:
        """Offer a whole solution. True if there is now a plan as cheap as it."""
        return self._diver.offer(master.chosen) and (
            not master.columns.timed or master.value >= cutoff_on(master.terms, self._incumbent)
        )
