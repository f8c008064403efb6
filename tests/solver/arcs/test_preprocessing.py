from itertools import pairwise

import numpy as np
import pytest

from solver.arcs.reach import Reach, ship_reach
from solver.arcs.states import MOST_STATES
from solver.arcs.symmetry import one_order_per_berthing
from solver.engine.compiling import compile_case
from tests.cases import small_case, window, with_ship
from tests.solver.arcs.points import fleet_of, harbour, known_routes, table

SEEDS = range(24)


def test_arcs_are_removed_per_ship():
    big, small = fleet_of(compile_case(small_case()))
    load_1, load_2 = 0, 1
    assert big.arcs[load_1, load_2]
    assert not big.arcs[load_2, load_1]  # 15 h + 5 h + 2 h is past C1's window
    assert not small.arcs[:, load_2].any()  # a conventional ship at a conventional platform


def test_dp_removes_an_arc_that_capacity_allows():
    case = with_ship(small_case(), "Big", capacity=95_000)
    assert ship_reach(compile_case(case), 0).arcs[0, 1]
    case.dp_limits["Big", "P2"] = 40.0  # 38,000 m³, and C1 is 40,000
    assert not ship_reach(compile_case(case), 0).arcs[0, 1]


def test_windows_are_tightened():
    reach = ship_reach(compile_case(harbour([50], A={"discharge_window": window(0, 40)})), 0)
    load, discharge, start = 0, 1, 2
    assert reach.earliest[start, load] == 10
    assert reach.earliest[load, discharge] == 21
    assert reach.latest[load, discharge] == pytest.approx(29, abs=1e-5)


@pytest.mark.parametrize("most_states", [MOST_STATES, 0], ids=["with holds", "holds forgotten"])
@pytest.mark.parametrize("seed", SEEDS)
def test_every_valid_route_survives(seed, most_states):
    network, routes = known_routes(seed)
    a, n = network.arrays, len(network.cargoes)
    for ship, reach in enumerate(fleet_of(network, most_states=most_states)):
        assert routes[ship]
        for route, _ in routes[ship]:
            path = [2 * n, *route, 2 * n + 1]
            clock, load = a.opens[ship, 2 * n], a.start_load[ship]
            for index, arc in enumerate(pairwise(path)):
                assert reach.arcs[arc]
                assert clock <= reach.latest[arc] + 1e-7
                assert reach.load[0][arc] - 1e-7 <= load <= reach.load[1][arc] + 1e-7
                clock, load = (
                    max(clock + reach.legs.hours[arc], a.opens[ship, arc[1]]),
                    load + a.volume[arc[1]],
                )
                assert clock >= reach.earliest[arc] - 1e-7
                assert all(reach.before(stop)[arc] for stop in path[index + 1 : -1] if stop < n)
                assert all(reach.after(stop - n)[arc] for stop in path[1 : index + 1] if stop >= n)
            carried = [stop - n for stop in route if stop >= n]
            assert not any(
                reach.in_conflict(one, other) for one in carried for other in carried if one < other
            )


@pytest.mark.parametrize("seed", SEEDS)
def test_a_budget_keeps_every_route_within_it(seed):
    network, routes = known_routes(seed)
    rng = np.random.default_rng(seed)
    for reach, valid in zip(fleet_of(network), routes, strict=True):
        prices = rng.random(reach.arcs.shape) * reach.arcs
        spent = [np.vdot(prices, table(network, route)) for route, _ in valid]
        budget = np.median(spent) + 1e-9
        kept = Reach(reach.states.within(prices, budget))
        for (route, _), amount in zip(valid, spent, strict=True):
            if amount <= budget:
                assert kept.admits(route)
        assert not reach.states.within(prices, -1.0).tail.size


def test_one_order_is_kept_at_a_berthing_unless_the_windows_nest():
    network = compile_case(harbour([10, 10, 10], C={"load_window": window(20, 30)}))
    arcs = one_order_per_berthing(network.arrays, 0, ship_reach(network, 0)).arcs
    assert arcs[0, 1] and not arcs[1, 0]
    assert arcs[0, 2] and arcs[2, 0]


def test_one_order_per_berthing_keeps_every_cost_of_every_set_of_cargoes():
    dropped = 0
    for seed in SEEDS:
        network, routes = known_routes(seed)
        for ship, reach in enumerate(fleet_of(network)):
            narrowed = one_order_per_berthing(network.arrays, ship, reach)
            kept = [(route, cost) for route, cost in routes[ship] if narrowed.admits(route)]
            dropped += len(routes[ship]) - len(kept)
            before, after = ({(frozenset(r), round(c, 3)) for r, c in some} for some in (routes[ship], kept))
            assert before == after, seed
    assert dropped > 100
