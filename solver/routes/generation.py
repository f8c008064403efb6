"""Column generation: prices routes into the master until its value is a bound."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solver.engine.network import Flags, Floats
from solver.routes.pricing.desk import OutOfLabels
from solver.routes.pricing.graph import Graph
from solver.routes.pricing.pricer import Pricer
from solver.routes.pricing.unstored import Graphs, all_stored
from solver.routes.relaxation.caps import Caps
from solver.routes.relaxation.columns import Columns
from solver.routes.relaxation.master import Duals, Master

ROUGH = 0.03  # of the master's value: beams go on until they gain less, before the first exact round
EARLY_SHARE = 0.75  # of the duals, for a bound while the first exact round is under way
LEAST_SHARE_STEP = 0.02
CORE_ROUNDS = 4  # a core may hold the near arcs of about this many exact rounds
PROMISE = 10  # how far the gain that a round of pricing promises exceeds the true one, at least


@dataclass(frozen=True)
class Certificate:
    """A plan costs at least `bound`, plus what each of its routes' reduced cost exceeds `cheapest` by."""

    bound: float
    duals: Duals
    cheapest: Floats  # [ship]


class Generation:
    """An exact round gives a bound and adds to the core: the arcs of routes near each ship's best.

    The core is a small part of the graph, and most routes are found in it, by quick rounds. An unstored
    ship's exact round is dear, so beams of a few lanes add to its core first.
    """

    def __init__(
        self,
        master: Master,
        graphs: Graphs,
        pricer: Pricer,
        caps: Caps | None = None,
        berth_rounds: int = 0,
        cores: Graphs = (),
    ) -> None:
        """Berth cuts are sought `berth_rounds` times. Any `cores` are priced before the first exact round."""
        self._master, self._graphs, self._pricer = master, graphs, pricer
        self._caps, self._berth_rounds, self.cores = caps, berth_rounds, cores
        self._swept = False
        self._near: dict[int, Flags] = {}  # by each graph's id, the arcs of its core

    def converge(
        self,
        enough: Callable[[float], float],
        cutoff: Callable[[], float],
        on_bound: Callable[[float], None] = lambda bound: None,
        proving: bool = True,
    ) -> Certificate:
        """Ends when the bound reaches the cutoff, or else with the master solved and free of stand-ins.

        `enough` says how near to a value of the master the bound has to come. When `proving`, it comes nearer
        where that may close the node.
        """
        master, pricer = self._master, self._pricer
        best: Certificate | None = None
        master.solve()
        if self.cores:
            self._quickly(enough(master.value), 0.0)
        elif self._add_berth_cuts():
            master.solve()
        gain = np.inf
        while True:
            if not (all_stored(self._graphs) or (self._swept and gain == np.inf)):
                rough = max(enough(master.value), min(0.3 * gain, ROUGH * master.value))
                for lanes in pricer.parameters.lanes:
                    self.sweep(lanes, rough, patient=gain < np.inf)
            duals, value, before = master.duals, master.value, pricer.work
            try:
                columns, cheapest, near = pricer.price(self._graphs, duals)
            except OutOfLabels:
                if gain == 0 or all_stored(self._graphs) or master.subset_count:
                    raise
                gain = 0.0  # better duals may need fewer labels
                continue
            self._renew_cores(near)
            bound = duals.bound(master.terms, cheapest)
            if best is None or bound > best.bound:
                best = Certificate(bound, duals, cheapest)
                on_bound(bound)
            if best.bound >= cutoff():
                return best

            near_enough = enough(value)
            if proving:
                near_enough = 0.0 if master.whole else min(0.02 * (cutoff() - value), near_enough)
            columns, gain = master.improving(columns), value - bound
            if (value - best.bound < near_enough or not len(columns)) and not self._held_down:
                if not master.uses_stand_ins:
                    if self._caps:
                        master.cap_duals(np.inf)
                    return best
                master.raise_stand_in_cost()
            self._go_on(columns, gain, max(near_enough / 2, 0.1 * (value - best.bound)), pricer.work - before)

    def sweep(self, lanes: int, enough: float, patient: bool = False) -> None:
        """Beams, until one gains less than `enough` and few caps bind, or none. The master must be solved."""
        master, pricer, self._swept = self._master, self._pricer, True
        while True:
            duals, before = master.duals, pricer.work
            columns, cheapest, _ = pricer.price(self._graphs, duals, lanes)
            columns, gain = master.improving(columns), master.value - duals.bound(master.terms, cheapest)
            held_down = self._held_down and (patient or master.stood_in.mean() > 0.1)
            self._go_on(columns, gain, max(enough / 10, 0.1 * gain), pricer.work - before)
            if (gain <= enough or not len(columns)) and not held_down:
                return

    def bound_at(self, share: float, on_bound: Callable[[float], None]) -> bool:
        """From a share of the duals, under which far fewer labels matter. False if still too many do."""
        duals = self._master.duals.scaled(share)
        try:
            on_bound(duals.bound(self._master.terms, self._pricer.price(self._graphs, duals)[1]))
        except OutOfLabels:
            return False
        return True

    def bound_at_most(self, on_bound: Callable[[float], None]) -> None:
        """From the largest share that the labels allow."""
        self._master.solve()
        share = step = 0.5
        while step > LEAST_SHARE_STEP:
            step /= 2
            share += step if self.bound_at(share, on_bound) else -step

    def roughly(self, enough: float) -> None:
        """Add routes until a round lowers the master's value by less than this. It proves nothing."""
        master, before = self._master, np.inf
        while True:
            master.solve()
            if before - master.value < enough:
                return
            before = master.value
            columns, cheapest = self._pricer.price_quickly(self._graphs, master.duals)
            if -cheapest.sum() < PROMISE * enough or not len(columns := master.improving(columns)):
                return
            self._add(columns, np.inf)

    def _quickly(self, enough: float, work: float) -> None:
        """Add routes from the cores, and berth cuts, until those left would gain no more than `enough`.

        Caps that bind are raised for as long as `work` allows, as the cores may just lack the routes needed.
        """
        master, pricer = self._master, self._pricer
        work += pricer.work + master.work
        while True:
            master.solve()
            if (held_down := self._held_down) and pricer.work + master.work > work:
                return
            columns, cheapest = pricer.price_quickly(self.cores or self._graphs, master.duals)
            gain = -cheapest.sum()
            if (held_down or gain > enough) and (len(columns := master.improving(columns)) or held_down):
                self._add(columns, gain)
            elif not self._add_berth_cuts():
                return

    @property
    def _held_down(self) -> bool:
        return self._caps is not None and self._caps.binding

    def _go_on(self, columns: Columns, gain: float, enough: float, work: float) -> None:
        self._add(columns, gain)
        self._quickly(enough, work)

    def _renew_cores(self, near: list[Flags | None]) -> None:
        """Ships that share a graph share its core."""
        most, cores = CORE_ROUNDS * self._pricer.parameters.core_arcs, {}
        latest: dict[int, tuple[Graph, Flags]] = {}
        for graph, arcs in zip(self._graphs, near, strict=True):
            if isinstance(graph, Graph) and arcs is not None:
                latest[id(graph)] = graph, arcs | latest.get(id(graph), (graph, arcs))[1]
        for key, (graph, arcs) in latest.items():
            both = arcs | self._near.get(key, arcs)
            self._near[key] = (
                both if np.count_nonzero(both) < max(most, 2 * int(np.count_nonzero(arcs))) else arcs
            )
            cores[key] = graph.keeping(self._near[key])
        self.cores = [cores.get(id(graph), graph) for graph in self._graphs]

    def _add(self, columns: Columns, gain: float) -> None:
        if self._caps:
            self._caps.follow(gain)
        self._master.drop_routes(self._pricer.parameters.master_routes, excess=1.5)
        self._master.add(columns)

    def _add_berth_cuts(self) -> bool:
        pricer = self._pricer
        if not (self._berth_rounds and self._master.add_berth_cuts(pricer.network, pricer.contended)):
            return False
        self._berth_rounds -= 1
        return True
