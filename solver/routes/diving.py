"""Plans from the route model without proof: decide what the master is surest of, price again, repeat."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from solver.engine.network import Network
from solver.routes.branching import company_shares, likeliest, timing_split
from solver.routes.generation import Generation
from solver.routes.listing import Lister
from solver.routes.pricing.pricer import Pricer
from solver.routes.pricing.unstored import Graphs
from solver.routes.relaxation.columns import Columns
from solver.routes.relaxation.master import Master
from solver.routes.relaxation.separation import Separator
from solver.routes.restrictions import (
    Company,
    Restriction,
    barred_routes,
    restricted_graphs,
    restricted_terms,
)

CORE_WIDTH = 0.4  # of reduced cost, as a share of a typical cargo's cost
PRECISION = 1e-3
CUTS_PER_STEP = 30
POOL_MARGIN = 0.8  # of a pool's reach, as the bound lies under the master's value
MONTH = 150  # cargoes; a dive through more is coarser, and frees more of the best plan


def dive(
    master: Master,
    graphs: Graphs,
    first: Sequence[Restriction],
    pricer: Pricer,
    cutoff: Callable[[], float],
    offer: Callable[[Columns], bool],
    cut_off_clashes: Callable[[Master], bool],
    lister: Lister,
    rng: np.random.Generator,
) -> None:
    """Ends when `offer` takes a plan, or once it cannot end under the cutoff. It uses the master up.

    As soon as the routes left are few enough, CBC takes the remaining decisions.
    """
    network, separator = pricer.network, Separator(master, pricer.network)
    width, n = CORE_WIDTH * pricer.typical_cost, len(network.cargoes)
    coarseness = max(1.0, n / MONTH) ** 2
    precision = PRECISION * max(1.0, coarseness / 2)
    core: Graphs = []
    narrow_below = 4 * width
    refresh_at = -np.inf  # the master's value at which the core has grown stale
    step, unapplied = list(first), []
    for _ in range(10 * n):
        master.restrict(restricted_terms(master.terms, step), barred_routes(master.columns, n, step))
        core = restricted_graphs(core, step)
        unapplied += step
        for cutting in (True, False):
            if core:
                Generation(master, core, pricer).roughly(coarseness * width / 75)
            poolable = cutoff() - POOL_MARGIN * lister.reach.width
            if not core or master.value > min(refresh_at, poolable) or master.uses_stand_ins:
                graphs, unapplied = restricted_graphs(graphs, unapplied), []
                certificate = Generation(
                    master, graphs, pricer, berth_rounds=pricer.parameters.later_berth_rounds
                ).converge(partial(pricer.tolerance, precision), cutoff, proving=False)
                if certificate.bound >= cutoff() or master.value >= cutoff() - 1e-6 * width:
                    return
                gap = cutoff() - certificate.bound
                if lister.exhausts(graphs, master, certificate):
                    return
                if gap < narrow_below:
                    narrow_below = 0.6 * gap
                    graphs = pricer.narrow(graphs, certificate.duals, certificate.cheapest, gap)
                core = (
                    graphs
                    if gap < width
                    else pricer.narrow(graphs, certificate.duals, certificate.cheapest, width)
                )
                refresh_at = master.value + coarseness * width / 2
            if master.whole:
                break
            master.drop_routes(pricer.parameters.master_routes)
            master.drop_slack_cuts()
            if not cutting:
                break
            cuts = separator.broken_cuts(CUTS_PER_STEP, (2,))
            if not (master.add_berth_cuts(network, pricer.contended) or len(cuts)):
                break
            master.add_cuts(cuts)
        if not master.whole:
            step = likeliest(master, network, rng)
        elif offer(master.chosen):
            return
        elif cut_off_clashes(master):
            step = []
        elif halves := timing_split(master, network):
            step = [halves[0]]
        else:
            return


def voyages_outside_a_period(plan: Columns, network: Network, rng: np.random.Generator) -> list[Restriction]:
    """Keeps the plan's voyages, on whichever ships, except those that load in one random period."""
    n = len(network.cargoes)
    share = company_shares(plan, np.ones(len(plan)), n)
    rank = np.argsort(np.argsort(network.arrays.opens[0, :n] + rng.uniform(0, 48, n)))
    least, most = (20, 45) if network.arrays.has_berths else (25, 60)
    count = min(n * 0.6, rng.uniform(least, most) * max(1.0, n / MONTH))
    centre = np.clip(rng.uniform(0, n), count / 2, n - count / 2)
    kept = (np.abs(rank - centre) > count / 2) & plan.rows[:, :n].any(axis=0)
    restrictions: list[Restriction] = []
    for cargo in np.flatnonzero(kept).tolist():
        others = np.flatnonzero(share[cargo, :n] * kept).tolist()
        restrictions += [Company(cargo, other, True) for other in others]
        if not share[cargo, n]:
            restrictions.append(Company(cargo, None, False))
    return restrictions
