"""Better plans for a case too large to bound: a few ships and their cargoes at a time, solved exactly."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solver.case import Case, Closure
from solver.engine.compiling import compile_case
from solver.engine.incumbent import Incumbent
from solver.plan import Plan
from solver.search.annealing import Search
from solver.timing import occupancy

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
        began, before = incumbent.seconds, incumbent.result.plan or Plan()
        part = _choose_part(incumbent, before, size, rng)
        if part.network.cargoes and part.result.plan is not None:
            solve_part(part)
        size *= 1.15 if part.result.proven and part.seconds < PART_SECONDS / 3 else 0.9
        size = float(np.clip(size, 4, 120))
        part_paid = _splice(incumbent, before, part)

        until = incumbent.seconds + (incumbent.seconds - began) * search_share / (1 - search_share)
        while incumbent.seconds < until and not incumbent.over:
            search.advance(1)
        search_share = float(np.clip(search_share + (-0.1 if part_paid else 0.05), 0.05, 0.8))


def _choose_part(incumbent: Incumbent, plan: Plan, size: float, rng: np.random.Generator) -> Incumbent:
    case, network = incumbent.case, incumbent.network
    ships: list[str] = []
    cargoes: set[str] = set()
    for name in dict.fromkeys(network.ships[k] for k in rng.permutation(len(network.ships))):
        if len(ships) < 2 or len(cargoes) < size:
            ships.append(name)
            cargoes.update(stop.cargo for stop in plan.stops_of(name))
    carried = plan.carriers()
    left_out = [name for name in network.cargoes if name not in carried]
    cargoes.update(left_out[i] for i in rng.permutation(len(left_out))[:LEFT_OUT_TRIED])

    small = replace(
        case,
        ships=tuple(case.ship[name] for name in ships),
        cargoes=tuple(cargo for cargo in case.cargoes if cargo.name in cargoes),
        closures=(*case.closures, *_taken_by_others(case, plan, ships)),
    )
    seconds = min(PART_SECONDS, incumbent.seconds_left)
    options = replace(incumbent.options, time_limit=seconds, threads=1, gap=0.0)
    own = Plan(tuple(route for route in plan.routes if route.ship in ships))
    part = Incumbent(small, compile_case(small, own), options)
    part.offer_plan(own)
    return part


def _taken_by_others(case: Case, plan: Plan, ships: list[str]) -> list[Closure]:
    """To the part, a site with one berth is as good as closed while another ship is there."""
    every = occupancy(case, plan) if case.limits_berths else []
    return [
        Closure(stay.site, stay.start, stay.end)
        for stay in every
        if case.site[stay.site].berths == 1 and stay.ship not in ships and stay.end > stay.start
    ]


def _splice(incumbent: Incumbent, before: Plan, part: Incumbent) -> bool:
    """Put the part's routes into the best plan, unless another thread has changed its ships meanwhile."""
    now, new, ships = incumbent.result.plan or before, part.result.plan or before, part.case.ship
    plan = now if all(now.stops_of(ship) == before.stops_of(ship) for ship in ships) else before
    if all(new.stops_of(ship) == before.stops_of(ship) for ship in ships):
        return False
    for ship in ships:
        plan = plan.with_route(ship, new.stops_of(ship), new.held_on(ship))
    return incumbent.offer_plan(plan)
