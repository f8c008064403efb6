"""Pricing, narrowing, listing and restricting, each against every route of a small case."""

import os
from contextlib import suppress
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from solver.engine.compiling import compile_case
from solver.routes.parameters import RouteParameters
from solver.routes.pricing import desk
from solver.routes.pricing import pricer as pricing
from solver.routes.pricing.graph import build_graph
from solver.routes.pricing.pricer import Pricer
from solver.routes.pricing.unstored import Unstored, all_stored
from solver.routes.relaxation.columns import columns_of_paths, stacked
from solver.routes.relaxation.master import Duals
from solver.routes.relaxation.master_cuts import Cuts
from solver.routes.restrictions import Assignment, Company, barred_routes, restricted_graphs
from tests.brute_force import all_routes
from tests.cases import random_case, small_case, with_cargo

# Seed 5 has so many routes that listing them takes as long as all the other tests here.
SEEDS = range(int(os.environ.get("PDP_TEST_SEEDS", "0"))) or [*range(5), *range(6, 40), 41]


def every_route(case, network):
    """As columns, with the checker's costs."""
    ships, paths, costs = [], [], []
    for k, name in enumerate(network.ships):
        for stops, cost in all_routes(case, case.ship[name]):
            owners = [network.arrays.bound_to[network.cargoes.index(stop.cargo)] for stop in stops]
            if set(owners) <= {-1, k}:
                ships.append(k)
                paths.append(
                    np.array([[*(network.stop_numbers[stop] for stop in stops[::-1]), -1]], np.int16)
                )
                costs.append(cost)
    columns = columns_of_paths(network, np.array(ships, np.int32), stacked(paths))
    assert columns.cost == pytest.approx(costs)
    return columns


class Market:
    """A case with random duals on more cuts than one word of bits holds."""

    def __init__(self, case, seed):
        self.network = network = compile_case(case)
        self.rng = rng = np.random.default_rng(seed)
        self.n, self.ships = len(network.cargoes), len(network.ships)
        height, count = self.n + self.ships, rng.choice([0, 4, 150])
        twelfths = [rng.choice([[6, 6], [4, 8]]) for _ in range(count)]
        sizes = [rng.permutation(height) < rng.choice([3, 5]) for _ in range(count)]
        cuts = np.array([rng.choice(t, height) * on for t, on in zip(twelfths, sizes, strict=True)], np.uint8)
        self.duals = Duals(
            np.append(rng.uniform(0, 50_000, self.n), rng.uniform(-30_000, 30_000, self.ships)),
            np.zeros(1),
            Cuts.of_subsets(cuts.reshape(count, height)),
            rng.uniform(0, 60_000 / max(count, 1), count),
        )
        self.graphs = [build_graph(network, k, 10**6) for k in range(self.ships)]
        self.unstored = [Unstored.of(network, k) for k in range(self.ships)]
        self.pricer = Pricer(
            network, RouteParameters(labels=100_000, storing_width=np.inf), 10_000, lambda work: None
        )
        self.routes = every_route(case, network)
        self.reduced = self.duals.reduced_costs(self.routes)
        self.cheapest = np.array([self.reduced[self.routes.ship == k].min() for k in range(self.ships)])

    def listed(self, graphs, width):
        pool, reached = self.pricer.list_routes(graphs, self.duals, self.cheapest, width)
        assert reached == width
        return costs_by_set(pool)

    def within(self, width, among=True):
        return costs_by_set(self.routes[among & (self.reduced - self.cheapest[self.routes.ship] < width)])


def costs_by_set(columns):
    columns = columns.distinct()
    return {
        tuple(np.flatnonzero(rows)): round(cost, 3)
        for rows, cost in zip(columns.rows, columns.cost, strict=True)
    }


@cache
def market(seed):
    return Market(random_case(seed, 5, 3, decisions=seed % 2 == 1), seed)


@pytest.mark.parametrize("kept", ["graphs", "unstored"])
@pytest.mark.parametrize("seed", SEEDS)
def test_exact_pricing_finds_each_ships_best_route(seed, kept):
    m = market(seed)
    columns, cheapest, _ = m.pricer.price(getattr(m, kept), m.duals)
    assert np.all(cheapest <= m.cheapest + 1e-6)
    assert np.minimum(cheapest, 0) == pytest.approx(np.minimum(m.cheapest, 0), abs=1e-6)
    reduced = m.duals.reduced_costs(columns)
    for k in np.flatnonzero(m.cheapest < 0):
        assert reduced[columns.ship == k].min() == pytest.approx(m.cheapest[k])


@pytest.mark.parametrize("width", [7_001.3, 40_001.3, 1e9])
@pytest.mark.parametrize("seed", SEEDS)
def test_narrowing_and_listing_lose_no_route_within_the_width(seed, width):
    m = market(seed)
    assert m.listed(m.graphs, width) == m.within(width)
    assert m.listed(m.pricer.narrow(m.graphs, m.duals, m.cheapest, width), width) == m.within(width)
    stored = m.pricer.narrow(m.unstored, m.duals, m.cheapest, width)
    assert all_stored(stored)
    assert m.listed(stored, width) == m.within(width)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_full_pool_is_complete_up_to_the_width_it_reports(seed):
    m = market(seed)
    pricer = Pricer(m.network, replace(m.pricer.parameters, pool_routes=6), 10_000, lambda work: None)
    pool, width = pricer.list_routes(m.graphs, m.duals, m.cheapest, 1e9)
    assert len(pool) <= 6
    assert m.within(width - 1e-6).items() <= costs_by_set(pool).items()
    useful, reached = pricer.list_routes(m.graphs, m.duals, m.cheapest, 1e9, useful=width)
    assert (costs_by_set(useful), reached) == (costs_by_set(pool), width)
    if width < 1e9:
        assert pricer.list_routes(m.graphs, m.duals, m.cheapest, 1e9, useful=1e9)[1] < 1e9


@pytest.mark.parametrize("seed", SEEDS)
def test_a_restriction_bars_the_same_routes_in_the_master_and_in_the_graphs(seed):
    m = market(seed)
    cargo, other = m.rng.permutation(m.n)[:2].tolist()
    choices = m.rng.random(m.ships + 1) < 0.5
    for halves in (
        [Company(cargo, other, required) for required in (True, False)],
        [Company(cargo, None, required) for required in (True, False)],
        [Assignment(cargo, tuple(side)) for side in (choices, ~choices)],
    ):
        barred = [barred_routes(m.routes, m.n, [half]) for half in halves]
        assert not np.any(barred[0] & barred[1])
        for half, lost in zip(halves, barred, strict=True):
            assert m.listed(restricted_graphs(m.graphs, [half]), 1e9) == m.within(1e9, ~lost)
            grown = m.pricer.narrow(restricted_graphs(m.unstored, [half]), m.duals, m.cheapest, 1e9)
            assert m.listed(grown, 1e9) == m.within(1e9, ~lost)


@pytest.mark.parametrize("name", ["C1", "C2"])
def test_any_cargo_on_board_can_be_discharged_first(name):
    case = with_cargo(small_case(), name, on_board_of="Big")
    m = Market(case, 0)
    assert (2,) in m.within(1e9)  # Big's own row alone: it only discharges
    assert m.listed(m.graphs, 1e9) == m.within(1e9)


@pytest.mark.parametrize(
    ("module", "limit"), [(pricing, "CONVOY_ARCS"), (desk, "PAUSE_WORK")], ids=["alone", "pausing"]
)
@pytest.mark.parametrize("seed", range(5))
def test_ships_are_priced_and_narrowed_alike_in_convoy_or_not(seed, module, limit, monkeypatch):
    m = market(seed)

    def outcome():
        pauses = []
        pricer = Pricer(m.network, m.pricer.parameters, 10_000, pauses.append)
        columns, cheapest, near = pricer.price(m.graphs, m.duals)
        quick = pricer.price_quickly(m.graphs, m.duals)[0]
        narrowed = pricer.narrow(m.graphs, m.duals, cheapest, 7000.0)
        arrays = [columns.path, cheapest, *near, quick.path, *(g.head for g in narrowed)]
        return [array.tolist() for array in (*arrays, *(g.closes for g in narrowed))], len(pauses)

    together, pauses = outcome()
    monkeypatch.setattr(module, limit, 1)
    apart, more_pauses = outcome()
    assert apart == together and more_pauses >= pauses * m.ships


def test_a_convoy_with_little_room_prices_exactly_or_says_that_it_cannot():
    m, fitted = market(0), []
    for labels in range(2, 400):
        pricer = Pricer(m.network, replace(m.pricer.parameters, labels=labels), 10_000, lambda work: None)
        with suppress(desk.OutOfLabels):
            cheapest = pricer.price(m.graphs, m.duals)[1]
            assert np.minimum(cheapest, 0) == pytest.approx(np.minimum(m.cheapest, 0), abs=1e-6)
            fitted.append(labels)
    assert 2 < fitted[0] < 399
