import random
from collections import Counter

import numpy as np
import pytest

from pdp_desktop.example import example_case
from solver.arcs.model import Goal
from solver.arcs.relaxation import Relaxation
from solver.arcs.root import Root, RootParameters
from solver.arcs.tree import Tree
from solver.arcs.variables import Variables
from solver.engine.compiling import compile_case
from solver.options import ArcOptions
from tests.solver.arcs.points import fleet_of, harbour, known_routes, mix, table

NO_CUTS = ArcOptions(families=())


def cost_if_feasible(network, fleet, flows):
    """The model's cost with only these arcs open, or None."""
    v = Variables(network, fleet)
    v.upper[v.x] = flows[v.ship, v.tail, v.head]
    relaxation = Relaxation(v, Goal(len(network.cargoes), network.cost_ceiling))
    return relaxation.bound if relaxation.solve(10) else None


def some_plans(seed, count):
    network, routes = known_routes(seed)
    n, rng = len(network.cargoes), random.Random(seed)
    for _ in range(count):
        left, plan, cost = set(range(n)), [], 0.0
        for own in routes:
            fitting = [(route, price) for route, price in own if all(stop % n in left for stop in route)]
            route, price = rng.choice(fitting)
            left -= {stop % n for stop in route}
            plan, cost = [*plan, route], cost + price
        yield plan, cost + network.arrays.leave_cost[list(left)].sum()


@pytest.mark.parametrize("seed", range(24))
def test_valid_plans_are_solutions_at_the_checkers_cost(seed):
    network, _ = known_routes(seed)
    for fleet in (fleet_of(network), fleet_of(network, most_states=0)):
        for plan, cost in some_plans(seed, 3):
            flows = np.array([table(network, route) for route in plan])
            assert cost_if_feasible(network, fleet, flows) == pytest.approx(cost, rel=1e-7)


@pytest.mark.parametrize("walk", ["+A -B +C +B -A -C", "+A +B +C -A -B -C"], ids=["order", "capacity"])
def test_the_model_alone_refuses_a_broken_route_where_no_time_passes(walk):
    instant = {"load_hours": 0, "discharge_hours": 0}
    case = harbour(
        [40, 40, 40] if walk.startswith("+A +B") else [10, 10, 10], A=instant, B=instant, C=instant
    )
    case.distances["P", "T"] = 0
    network = compile_case(case)
    fleet = fleet_of(network)
    assert cost_if_feasible(network, fleet, mix(network, {"+A +B -A +C -B -C": 1})[None]) == pytest.approx(0)
    assert cost_if_feasible(network, fleet, mix(network, {walk: 1})[None]) is None


@pytest.mark.parametrize("seed", range(24))
def test_the_root_keeps_every_plan_under_its_cutoff(seed):
    network, _ = known_routes(seed)
    plans = sorted(some_plans(seed, 200), key=lambda plan: plan[1])[:10]
    root = Root(network, fleet_of(network), ArcOptions())
    assert list(root.rounds(Goal(len(network.cargoes), plans[-1][1] + 0.01), lambda: 10.0))
    assert root.bound <= plans[0][1] + 1e-3
    for plan, _ in plans:
        flows = np.array([table(network, route) for route in plan])
        assert all(cut.weights @ flows.ravel()[cut.flows] >= cut.least - 1e-9 for cut in root.cuts)
        for reach, route in zip(root.fleet, plan, strict=True):
            assert reach.admits(route)


@pytest.fixture(scope="module")
def fractional():
    network = compile_case(example_case(cargoes=9, ships=4, seed=2, berths=False))
    return network, fleet_of(network), Goal(0, network.cost_ceiling)


def search(fractional, options, nodes):
    network, fleet, goal = fractional
    bounds, counts = [0.0], Counter()
    tree = Tree(Variables(network, fleet), goal, [], options)

    def watch(progress):
        bounds.append(progress.bound or 0.0)
        return False

    tree.search(60, watch, counts.update, nodes)
    return max(bounds), counts


def test_the_callbacks_cuts_reach_cbc_and_raise_its_bound(fractional):
    plain, none = search(fractional, NO_CUTS, nodes=1)
    with_cuts, counts = search(fractional, ArcOptions(), nodes=1)
    assert not none
    assert counts["fork"] and counts["precedence"]
    assert with_cuts > 1.01 * plain > 0


def test_the_callback_rests_after_its_nodes(fractional):
    weak = {"families": ("subtour",), "cuts_per_family": 1, "strong_branching": False}
    totals = [search(fractional, ArcOptions(cut_nodes=n, **weak), nodes=20)[1].total() for n in (0, 1, 10)]
    assert 0 == totals[0] < totals[1] < totals[2]


def test_cuts_raise_the_root_bound(fractional):
    network, fleet, goal = fractional
    bounds = []
    for options in (NO_CUTS, ArcOptions()):
        root = Root(network, fleet, options, RootParameters(remove_arcs=False))
        list(root.rounds(goal, lambda: 60.0))
        bounds.append(root.bound)
    assert bounds[1] > 1.01 * bounds[0] > 0
