"""A label with less on board may stand in for one with more, on roomy ships and under many sets of duals."""

import os
import random
from dataclasses import replace

import numpy as np
import pytest

from solver.case import Cargo, Case, Closure, Settings, Ship, Site, SiteKind
from solver.engine.compiling import compile_case
from solver.routes.parameters import RouteParameters
from solver.routes.pricing.graph import build_graph
from solver.routes.pricing.holds import allowances
from solver.routes.pricing.pricer import Pricer
from solver.routes.pricing.unstored import Unstored
from solver.routes.relaxation.master import Duals
from solver.routes.relaxation.master_cuts import Cuts
from solver.routes.restrictions import Company, Succession, restricted_graphs
from tests.cases import at, small_case, window, with_cargo

SEEDS = range(int(os.environ.get("PDP_TEST_SEEDS", "12")))
TRAPS = ["none", "platform change", "slow leg", "DP", "closures", "berths"]


def roomy(seed, trap="none"):
    """Sites along a coast, where skipping a discharge always pays but for the one trap."""
    rng = random.Random(seed)
    miles = dict(zip(["P1", "P2", "T1", "T2"], rng.sample(range(0, 70, 10), 4), strict=True))
    if trap == "DP":
        miles["P2"] = miles["T1"]
    distances = {(i, j): abs(miles[i] - miles[j]) for i in miles for j in miles if i != j}
    if trap == "slow leg":
        distances["P1", "P2"] = distances["P2", "P1"] = 500
    sites = tuple(
        Site(name, SiteKind.PLATFORM if "P" in name else SiteKind.TERMINAL, None, 100, True, berths=berths)
        for name in miles
        for berths in [1 if trap == "berths" else None]
    )
    cargoes = []
    for number in range(7):
        opens = rng.randint(0, 40)
        route = (rng.choice(["P1", "P2"]), rng.choice(["T1", "T2"]), rng.choice([20, 30]))
        hours = [rng.choice([0, 1, 2]) for _ in range(2)]
        windows = (
            window(opens, opens + rng.choice([0, 6, 20])),
            window(opens + rng.choice([0, 20]), opens + 40),
        )
        cargoes.append(Cargo(f"C{number}", *route, windows[0], hours[0], windows[1], hours[1]))
    return Case(
        tuple(Ship(f"S{k}", 100, 34, 10, True, start, at(0)) for k, start in enumerate(["T1", "P1"])),
        tuple(cargoes),
        sites,
        Settings(
            speed=10,
            fuel_price=100,
            platform_change_penalty=2000 * (trap == "platform change"),
            buffer=2 * (trap == "closures"),
        ),
        distances=distances,
        dp_limits={(f"S{k}", "P2"): 0.0 for k in range(2) if trap == "DP"},
        closures=tuple(
            Closure(s, at(h), at(h + 4)) for s in miles for h in [rng.randint(5, 50)] if trap == "closures"
        ),
    )


def random_duals(network, rng):
    """Some cargoes are not worth carrying for their own sake, and some are worth a detour."""
    n, height = len(network.cargoes), len(network.cargoes) + len(network.ships)
    parts = rng.choice([4, 8], (4, height)) * (rng.random((4, height)) < 0.4)
    cuts, penalties = Cuts.of_subsets(parts.astype(np.uint8)), rng.uniform(0, 600, 4) * rng.integers(2)
    if network.arrays.has_berths:
        tolls = [(1, place, hour, hour, -1) for place in range(4) for hour in rng.uniform(0, 60, 3)]
        cuts, penalties = cuts + Cuts.at_berths(height, tolls), np.append(penalties, rng.uniform(0, 3000, 12))
    prizes = rng.uniform(0, 1, n) * rng.choice([-100, 300, 6000], n)
    return Duals(np.append(prizes, np.full(height - n, 1e6)), np.zeros(1), cuts, penalties)


@pytest.mark.parametrize("trap", TRAPS)
@pytest.mark.parametrize("seed", SEEDS)
def test_a_grown_graph_prices_as_the_stored_one_does(seed, trap):
    """The stored graph is compared with every route in `test_pricing` and `test_quays`."""
    network, rng = compile_case(roomy(seed, trap)), np.random.default_rng(seed)
    n, ships = len(network.cargoes), range(len(network.ships))
    pricer = Pricer(network, RouteParameters(labels=500_000), 1000, lambda work: None)
    stored, unstored = (
        [build_graph(network, k, 10**6) for k in ships],
        [Unstored.of(network, k) for k in ships],
    )
    for turn in range(20):
        duals, (one, other) = random_duals(network, rng), rng.permutation(n)[:2].tolist()
        splits = [Company(one, other, True), Company(one, None, True), Succession(one, n + other, True)]
        grown, whole = (
            pricer.price(restricted_graphs(graphs, splits[turn % 5 :][:1]), duals)[1]
            for graphs in (unstored, stored)
        )
        assert grown == pytest.approx(whole, abs=1e-6)


def test_skipping_a_discharge_may_cost_a_platform_change():
    def dearest(penalty):
        case = small_case()
        case = replace(case, settings=replace(case.settings, platform_change_penalty=penalty))
        return allowances(compile_case(with_cargo(case, "C2", platform="P2")), 0).max()

    assert dearest(0) == 0
    assert 900_000 < dearest(1_000_000) < 1_000_000


def test_a_discharge_on_the_quicker_way_round_cannot_be_skipped():
    assert np.isfinite(allowances(compile_case(roomy(0)), 0)).all()
    assert np.isinf(allowances(compile_case(roomy(0, "slow leg")), 0)).all()


def test_a_beam_never_finds_a_route_cheaper_than_the_best():
    network, rng = compile_case(roomy(2)), np.random.default_rng(0)
    n, ships = len(network.cargoes), range(len(network.ships))
    pricer = Pricer(network, RouteParameters(labels=500_000, kept_arcs=40), 1000, lambda work: None)
    unstored, none = [Unstored.of(network, k) for k in ships], Cuts.of_subsets(np.zeros((0, n + 2), np.uint8))
    duals = Duals(np.append(rng.uniform(0, 3000, n), [0.0, 0.0]), np.zeros(1), none, np.zeros(0))
    columns, estimate, _ = pricer.price(unstored, duals, lanes=1)
    least = pricer.price(unstored, duals)[1]
    assert len(columns) and np.all(estimate >= least - 1e-6)
    assert pricer.price_quickly(unstored, duals)[1] == pytest.approx(np.minimum(least, 0))  # in the cores
    assert all(len(ship.core.tail) <= 120 for ship in unstored)
