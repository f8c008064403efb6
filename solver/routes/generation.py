"""Column generation: prices routes into the master until its value is a bound."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solver.engine.network import Floats
from solver.routes.master import Duals, Master
from solver.routes.pricing import Graphs, Pricer


@dataclass(frozen=True)
class Certificate:
    """A plan costs at least `bound`, plus what each of its routes' reduced cost exceeds `cheapest` by."""

    bound: float
    duals: Duals
    cheapest: Floats  # [ship]

    def limits(self, cutoff: float) -> Floats:
        """For each ship, the reduced cost from which a route is of no use to a plan under the cutoff."""
        return self.cheapest + (cutoff - self.bound)


def generate(
    master: Master,
    graphs: Graphs,
    pricer: Pricer,
    precision: float,
    cutoff: Callable[[], float],
    on_bound: Callable[[float], None] = lambda bound: None,
) -> Certificate:
    """Ends when the bound reaches the cutoff, or else with the master solved and free of stand-ins.

    An exact round gives a bound and adds to the core: the arcs of routes near each ship's best. The core is
    a small part of the graph, and most routes are found in it.
    """
    best: Certificate | None = None
    core = [np.zeros(len(graph.tail), np.bool_) for graph in graphs]
    master.solve()
    if master.add_berth_cuts(pricer.network, pricer.contended):
        master.solve()
    while True:
        duals, value = master.duals, master.value
        columns, cheapest, near = pricer.price(graphs, duals)
        bound = duals.bound(master.terms, cheapest)
        if best is None or bound > best.bound:
            best = Certificate(bound, duals, cheapest)
            on_bound(bound)
        if best.bound >= cutoff():
            return best

        near_enough = 0.0 if master.whole else min(0.02 * (cutoff() - value), precision * value)
        columns = master.improving(columns)
        if value - best.bound < near_enough or not len(columns):
            if not master.uses_stand_ins:
                return best
            master.raise_stand_in_cost()
        for arcs, more in zip(core, near, strict=True):
            arcs |= more
        master.add(columns)
        cores = [graph.keeping(arcs) for graph, arcs in zip(graphs, core, strict=True)]
        generate_quickly(master, cores, pricer, max(near_enough / 2, 0.1 * (value - best.bound)))


def generate_quickly(master: Master, graphs: Graphs, pricer: Pricer, enough: float) -> None:
    """Add routes and berth cuts until the routes left would gain no more than `enough`. It proves nothing."""
    rounds = pricer.parameters.berth_rounds
    while True:
        master.solve()
        columns, cheapest = pricer.price_quickly(graphs, master.duals)
        if -cheapest.sum() <= enough or not len(columns := master.improving(columns)):
            rounds -= 1
            if rounds < 0 or not master.add_berth_cuts(pricer.network, pricer.contended):
                return
            continue
        if len(master.columns) > 1.5 * pricer.parameters.master_routes:
            master.drop_routes(pricer.parameters.master_routes)
        master.add(columns)
