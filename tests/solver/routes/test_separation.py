"""Subset rows that count a berth beside cargoes and ships."""

from dataclasses import replace
from itertools import product
from types import SimpleNamespace

import numpy as np
import pytest

from solver.engine.compiling import compile_case
from solver.routes.relaxation.berth_cuts import berth_cuts
from solver.routes.relaxation.columns import columns_of_paths
from solver.routes.relaxation.cuts import coefficients, limits, subset_rows
from solver.routes.relaxation.master import Duals
from solver.routes.relaxation.separation import Separator
from tests.cases import rivals

# Last stop first. The first two meet at the platform, the third waits, and the fourth takes both cargoes.
PATHS = [[2, 0, -1, -1, -1], [3, 1, -1, -1, -1], [3, 1, -1, -1, -1], [3, 2, 1, 0, -1]]
STARTS = [[25, 10, -1, -1, -1], [27, 12, -1, -1, -1], [30, 15, -1, -1, -1], [45, 40, 25, 20, -1]]


@pytest.fixture
def ring():
    """Half of each of three routes, of which any two share the berth, a cargo, or a cargo and a ship."""
    network = compile_case(rivals())
    ships = np.array([0, 1, 1, 0], np.int32)
    routes = columns_of_paths(network, ships, np.array(PATHS, np.int16), np.array(STARTS, float))
    berth = berth_cuts(network, routes, np.array([1.0, 1, 0, 0]), np.ones(6, bool))
    duals = Duals(np.zeros(4), np.zeros(1), berth, np.ones(len(berth)))
    master = SimpleNamespace(support=(routes[np.array([0, 1, 3])], np.full(3, 0.5)), duals=duals)
    return network, routes, master


def test_a_ring_through_a_berth_is_cut_off_and_a_ship_escapes_by_waiting(ring):
    network, routes, master = ring
    cuts = Separator(master, network).broken_cuts(10, (2,))
    assert cuts.timed.all() and not cuts.of_berths.any()
    assert cuts.coefficients(routes).tolist() == [[1, 1, 0, 1]] * 2 and cuts.limit.tolist() == [1, 1]


def test_a_berth_is_not_counted_where_ships_differ_in_handling_time(ring):
    network, _, master = ring
    hours = network.arrays.handling_hours * [[1.0], [1.5]]
    slower = replace(network, arrays=network.arrays._replace(handling_hours=hours))
    assert len(Separator(master, slower).broken_cuts(10, (2,))) == 0


def test_a_cut_that_only_earlier_solutions_break_is_not_returned(ring):
    network, routes, master = ring
    separator = Separator(master, network)
    for _ in range(3):
        assert len(separator.broken_cuts(10, (2,))) == 2
    master.support = routes[np.array([0, 1, 3])], np.array([0.3, 0.3, 0.4])
    assert len(separator.broken_cuts(10, (2,))) == 0


@pytest.mark.parametrize("berths", [1, 2, 3])
def test_a_row_with_room_for_several_counts_that_often(berths):
    """Two cargoes that sail together or each alone. Alone, they need a berth, and all but one are taken."""
    rows = np.array([[1, 1, 0], [1, 0, 1], [0, 1, 1]], bool)
    # Each other berth is taken by a further cargo, on either of two routes.
    others = np.repeat(np.eye(berths - 1, dtype=bool), 2, axis=0)
    at_berth = np.tile([False, False, True], (len(others), 1))
    rows = np.block([[rows, np.zeros((3, berths - 1), bool)], [at_berth, others]])
    x, room = np.full(len(rows), 0.5), np.int32([1, 1, berths] + [1] * (berths - 1))
    plans = np.array([plan for plan in product((0, 1), repeat=len(rows)) if (plan @ rows <= room).all()])

    cuts = subset_rows(rows, x, 10, (2,), room)
    assert cuts.tolist() == [[6] * (berths + 2)] and limits(cuts, room).tolist() == [berths + 0.0]
    assert coefficients(cuts, rows) @ x == [berths + 0.5]
    assert (plans @ coefficients(cuts, rows).T).max() == berths
