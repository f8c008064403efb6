"""Column generation: prices routes into the master until its value is a bound."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solver.engine.network import Flags, Floats
from solver.routes.caps import Caps
from solver.routes.columns import Columns
from solver.routes.desk import OutOfLabels
from solver.routes.graph import Graph
from solver.routes.master import Duals, Master
from solver.routes.pricing import Pricer
from solver.routes.unstored import Graphs, all_stored

ROUGH = 0.03  # of the master's value: beams go on until they gain less, before the first exact round
EARLY_SHARE = 0.75  # of the duals, for a bound while the first exact round is under way
LEAST_SHARE_STEP = 0.02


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
        self, master: Master, graphs: Graphs, pricer: Pricer, caps: Caps | None = None, berths: bool = True
    ) -> None:
        """Without `berths`, no cuts on them are added."""
        self._master, self._graphs, self._pricer = master, graphs, pricer
        self._caps, self._berths = caps, berths
        self._swept = False
        self._core: list[Flags | None] = [None] * len(graphs)

    def converge(
        self,
        enough: Callable[[float], float],
        cutoff: Callable[[], float],
        on_bound: Callable[[float], None] = lambda bound: None,
    ) -> Certificate:
        """Ends when the bound reaches the cutoff, or else with the master solved and free of stand-ins.

        `enough` says how near to a value of the master the bound has to come.
        """
        master, pricer = self._master, self._pricer
        best: Certificate | None = None
        master.solve()
        if self._add_berth_cuts():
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
                if gain == 0 or all_stored(self._graphs) or len(master.subset_rows):
                    raise
                gain = 0.0  # better duals may need fewer labels
                continue
            bound = duals.bound(master.terms, cheapest)
            if best is None or bound > best.bound:
                best = Certificate(bound, duals, cheapest)
                on_bound(bound)
            if best.bound >= cutoff():
                return best

            near_enough = 0.0 if master.whole else min(0.02 * (cutoff() - value), enough(value))
            columns, gain = master.improving(columns), value - bound
            if (value - best.bound < near_enough or not len(columns)) and not self._held_down:
                if not master.uses_stand_ins:
                    if self._caps:
                        master.cap_duals(np.inf)
                    return best
                master.raise_stand_in_cost()
            self._core = [
                more if arcs is None or more is None else arcs | more
                for arcs, more in zip(self._core, near, strict=True)
            ]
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

    def quickly(
        self, enough: float, work: float = 0.0, cores: Graphs | None = None, rounds: int | None = None
    ) -> None:
        """Add routes and berth cuts until those left would gain no more than `enough`. It proves nothing.

        Caps that bind are raised for as long as `work` allows, as the cores may just lack the routes needed.
        """
        master, pricer = self._master, self._pricer
        rounds = pricer.parameters.berth_rounds if rounds is None else rounds
        work += pricer.work + master.work
        while True:
            master.solve()
            if (held_down := self._held_down) and pricer.work + master.work > work:
                return
            columns, cheapest = pricer.price_quickly(cores or self._graphs, master.duals)
            gain = -cheapest.sum()
            if (held_down or gain > enough) and (len(columns := master.improving(columns)) or held_down):
                self._add(columns, gain)
            elif (rounds := rounds - 1) < 0 or not self._add_berth_cuts():
                return

    @property
    def _held_down(self) -> bool:
        return self._caps is not None and self._caps.binding

    def _go_on(self, columns: Columns, gain: float, enough: float, work: float) -> None:
        self._add(columns, gain)
        cores = [
            graph.keeping(arcs) if isinstance(graph, Graph) and arcs is not None else graph
            for graph, arcs in zip(self._graphs, self._core, strict=True)
        ]
        self.quickly(enough, work, cores)

    def _add(self, columns: Columns, gain: float) -> None:
        if self._caps:
            self._caps.follow(gain)
        self._master.drop_routes(self._pricer.parameters.master_routes, excess=1.5)
        self._master.add(columns)

    def _add_berth_cuts(self) -> bool:
        return self._berths and self._master.add_berth_cuts(self._pricer.network, self._pricer.contended) > 0
