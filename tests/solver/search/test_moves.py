"""Every plan that the annealing passes through must be one that the checker accepts, at the same cost."""

import sys
from collections import Counter

import numpy as np
import pytest

from solver.check import check
from solver.search.annealing import Search, SearchParameters
from tests.cases import crowded_case, harbour_case, queue_case, random_case
from tests.solver.search.searches import incumbent_of

DRAWS = {
    "decisions": lambda seed: random_case(seed, 12, 5, decisions=True),
    "crowded": lambda seed: crowded_case(seed, 12, 5),
    "harbour": lambda seed: harbour_case(seed, 10, 5),
    "queue": lambda seed: queue_case(seed, 8, 5),
}


def walk(case, seed, steps, compiled=True):
    incumbent = incumbent_of(case, compiled)
    network, n = incumbent.network, len(case.cargoes)
    search = Search(incumbent, seed, SearchParameters(batch=5, hot=2.0))
    fleet, prices = search._fleet, network.arrays.leave_cost
    for _ in range(steps):
        search.advance(1)
        routes, starts = [], np.zeros(2 * n + 2)
        for route, length in zip(fleet.routes, fleet.ships["length"], strict=True):
            routes.append(route["stop"][1 : length - 1].tolist())
            starts[routes[-1]] = route["start"][1 : length - 1]
        verdict = check(case, network.plan(routes, starts))
        assert verdict.breaches == ()
        assert set(verdict.left_out) == {network.cargoes[c] for c in np.flatnonzero(fleet.carrier < 0)}
        assert verdict.cost.total == pytest.approx(
            fleet.ships["cost"].sum() + prices[fleet.carrier < 0].sum()
        )


@pytest.mark.parametrize("kind", DRAWS)
def test_each_plan_on_the_way_keeps_every_rule(kind):
    for seed in range(20):
        walk(DRAWS[kind](seed), seed, 20)


def test_those_walks_exchange_voyages_and_push_ships_off_their_berths():
    reached = Counter()

    def watch(frame, event, answer):
        if event == "return" and frame.f_code.co_name == "_swap":
            reached["exchanges"] += 1
        elif event == "return" and frame.f_code.co_name == "moor_all" and frame.f_locals["pushes"]:
            reached["pushes that work" if answer else "pushes undone"] += 1

    sys.setprofile(watch)
    try:
        for seed in range(3):
            walk(DRAWS["queue"](seed), seed, 8, compiled=False)
    finally:
        sys.setprofile(None)
    assert len(reached) == 3, reached
