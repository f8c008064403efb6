"""What the master keeps and what it lets go."""

import numpy as np
import pytest

from solver.engine.compiling import compile_case
from solver.routes.relaxation.columns import columns_of_paths
from solver.routes.relaxation.master import IDLE_SOLVES, Master, Snapshot, Terms
from solver.routes.relaxation.master_cuts import Cuts
from tests.cases import rivals

NETWORK = compile_case(rivals())


def route(ship, stops=(), starts=()):
    path, times = np.array([[*stops[::-1], -1]], np.int16), np.array([[*starts[::-1], -1.0]])
    return columns_of_paths(NETWORK, np.array([ship], np.int32), path, times)


@pytest.fixture
def master():
    """Each ship carries one cargo, and they meet at the platform."""
    routes = route(0, (0, 2), (10, 25)) + route(1, (1, 3), (12, 27)) + route(0) + route(1)
    nothing = np.zeros(2, bool)
    terms = Terms(np.zeros(2), nothing, nothing[None], np.zeros(1), 10.0)
    master = Master(terms, Snapshot(routes, Cuts.of_subsets(routes.rows[:0].astype(np.uint8)), 1e6))
    master.solve()
    return master


def test_a_trial_leaves_the_master_as_it_was_but_for_the_routes_that_it_used(master):
    value, both = master.value, route(0, (0, 2, 1, 3), (10, 25, 40, 55))
    with master.on_trial(master.terms, np.array([False, True, False, False])) as solved:
        assert solved and master.uses_stand_ins
        master.add(both + route(1, (0, 2), (10, 25)))
        master.solve()
        assert master.value == pytest.approx(both.cost[0] + route(1).cost[0])
    assert master.columns.rows[4:].tolist() == both.rows.tolist()
    master.solve()
    assert master.value == pytest.approx(min(value, both.cost[0] + route(1).cost[0]))
    master.restrict(master.terms, np.arange(5) == 4)
    master.solve()
    assert master.value == pytest.approx(value)


def test_a_route_at_other_times_is_new_and_the_same_route_is_not(master):
    assert master.add_berth_cuts(NETWORK, np.ones(6, bool)) == 1
    master.solve()
    later = route(1, (1, 3), (15, 30))
    assert master.improving(master.columns + later).berthing[:, :3].tolist() == later.berthing.tolist()


def test_a_berth_cut_without_a_toll_stays_a_while(master):
    master.add_cuts(Cuts.at_berths(4, [(1, NETWORK.berth_of[0], 90.0, 90.0, -1)]))
    for _ in range(IDLE_SOLVES):
        master.solve()
    master.drop_slack_cuts()
    assert len(master.cuts) == 1
    master.solve()
    master.drop_slack_cuts()
    assert len(master.cuts) == 0
