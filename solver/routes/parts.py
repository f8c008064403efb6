"""Better plans for a case too large to bound: a few ships and their cargoes at a time, solved exactly."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solver.engine.incumbent import Incumbent
from solver.engine.network import Routes, compile_case
from solver.plan import Plan
from solver.search.annealing import Search

PART_SECONDS = 3.0
LEFT_OUT_TRIED = 10


def improve_in_parts(
    incumbent: Incumbent, search: Search, seed: int, solve_part: Callable[[Incumbent], None]
) -> None:
    """The search gets more of the time while parts bring nothing."""
    rng = np.random.default_rng(seed % 2**64)
    size = 30.0  # cargoes in a part
    search_share = 0.5
    while not incumbent.over:
        began, before = incumbent.seconds, incumbent.best_routes
        part = _choose_part(incumbent, before, size, rng)
        if part.network.cargoes:
            solve_part(part)
        size *= 1.15 if part.result.proven and part.seconds < PART_SECONDS / 3 else 0.9
        size = float(np.clip(size, 4, 120))
        part_paid = _splice(incumbent, before, part)

        until = incumbent.seconds + (incumbent.seconds - began) * search_share / (1 - search_share)
        while incumbent.seconds < until and not incumbent.over:
            search.advance(1)
        search_share = float(np.clip(search_share + (-0.1 if part_paid else 0.05), 0.05, 0.8))


def _choose_part(incumbent: Incumbent, routes: Routes, size: float, rng: np.random.Generator) -> Incumbent:
    case, network = incumbent.case, incumbent.network
    plan = network.plan(routes)
    ships: list[str] = []
    cargoes: set[str] = set()
    for k in rng.permutation(len(network.ships)):
        if len(ships) < 2 or len(cargoes) < size:
            ships.append(network.ships[k])
            cargoes.update(stop.cargo for stop in plan.stops_of(ships[-1]))
    carried = plan.carriers()
    left_out = [name for name in network.cargoes if name not in carried]
    cargoes.update(left_out[i] for i in rng.permutation(len(left_out))[:LEFT_OUT_TRIED])

    small = replace(
        case,
        ships=tuple(case.ship[name] for name in ships),
        cargoes=tuple(cargo for cargo in case.cargoes if cargo.name in cargoes),
    )
    options = replace(
        incumbent.options, time_limit=min(PART_SECONDS, incumbent.seconds_left), threads=1, gap=0.0
    )
    part = Incumbent(small, compile_case(small), options)
    part.offer(part.network.routes(plan))
    return part


def _splice(incumbent: Incumbent, before: Routes, part: Incumbent) -> bool:
    """Put the part's routes into the best plan, unless another thread has changed its ships meanwhile."""
    network, now = incumbent.network, incumbent.best_routes
    new = network.routes(part.result.plan or Plan())
    chosen = [ship in part.network.ships for ship in network.ships]
    untouched = all(old == route for old, route, mine in zip(before, now, chosen, strict=True) if mine)
    rest = now if untouched else before
    incumbent.offer([route if mine else old for route, old, mine in zip(new, rest, chosen, strict=True)])
    return any(route != old for route, old, mine in zip(new, before, chosen, strict=True) if mine)
