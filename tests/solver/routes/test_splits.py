"""Which splits are offered, which is chosen, and when."""

import numpy as np
import pytest

from solver.engine.compiling import compile_case
from solver.routes import doubts, listing, trials
from solver.routes.doubts import Doubts
from solver.routes.forecast import promising_splits
from solver.routes.frontier import Frontier, Node, Reach
from solver.routes.generation import Certificate
from solver.routes.listing import Lister
from solver.routes.relaxation.columns import Columns
from solver.routes.relaxation.master import Master, Snapshot, Terms
from solver.routes.relaxation.master_cuts import Cuts
from solver.routes.restrictions import Assignment, Company
from tests.cases import random_case
from tests.solver.routes.test_pricing import market
from tests.solver.test_against_brute_force import THRESHOLDS, known, proven_with


def master_of(columns, n, leave_cost=1e5):
    terms = Terms(np.full(n, leave_cost), np.ones(n, bool), np.zeros((1, n), bool), np.zeros(1), 100.0)
    master = Master(terms, Snapshot(columns, Cuts.of_subsets(columns.rows[:0].astype(np.uint8)), 1e7))
    master.solve()
    return master


def test_each_half_is_paired_with_just_the_columns_that_it_bars(monkeypatch):
    """Under random weights, and with cargo on board at the start, frozen or left out."""
    kinds = set()
    for seed in range(6, 20):
        m, rng = market(seed), np.random.default_rng(seed)
        master = master_of(m.routes, m.n)
        weights = rng.uniform(0.01, 0.1, len(master.solution))
        monkeypatch.setattr(Master, "solution", weights)
        found = Doubts(master, m.network, weights)
        monkeypatch.undo()
        for number in range(len(found.of_time)):
            for side, half in enumerate(found.split(number)):
                barred = (master.first_route + np.flatnonzero(half.bars_route(m.routes, m.n))).tolist()
                if isinstance(half, Assignment) and not half.choices[-1]:
                    barred.append(half.cargo)
                assert sorted(found.barred[found.halves == 2 * number + side]) == sorted(barred) != []
                kinds.add((type(half), getattr(half, "other", 0) is None))
    assert kinds == {(Assignment, False), (Company, False), (Company, True)}


def two_rings(network, alone_costs):
    """Cargoes 0 to 2 sail in pairs by halves, and so do 3 to 5. Sailing alone costs by the ring."""
    n, ships, routes = len(network.cargoes), len(network.ships), []
    for ring, alone in enumerate(alone_costs):
        for first in range(3):
            pair = [3 * ring + first, 3 * ring + (first + 1) % 3]
            routes += [
                (k, cost, on)
                for k in range(3 * ring, 3 * ring + 3)
                for cost, on in ((1e4, pair), (alone, pair[:1]))
            ]
    routes += [(k, 0.0, []) for k in range(ships)]
    path, rows = np.full((len(routes), 5), -1, np.int16), np.zeros((len(routes), n + ships), bool)
    for i, (k, _, on) in enumerate(routes):
        path[i, : 2 * len(on)], rows[i, [*on, n + k]] = [c + n for c in on] + on, True
    ship, cost, _ = zip(*routes, strict=True)
    return Columns(np.array(ship, np.int32), np.array(cost), path, rows, np.zeros((len(routes), 0, 5)))


@pytest.mark.parametrize("dear_ring", [0, 1])
@pytest.mark.parametrize("even", [doubts.EVEN, 0.9], ids=["even", "none so even"])
def test_the_forecast_prefers_the_doubt_that_is_dear_to_settle(dear_ring, even, monkeypatch):
    monkeypatch.setattr(doubts, "EVEN", even)
    network = compile_case(random_case(0, 6, 6))
    master = master_of(two_rings(network, np.roll([9000.0, 5100.0], dear_ring)), 6)
    assert master.value == pytest.approx(3e4)
    first, _ = next(iter(promising_splits(master, network, 3)))
    assert isinstance(first, Company) and first.cargo // 3 == dear_ring


def test_a_node_waits_unsplit_only_behind_a_lower_bound_and_within_the_memory():
    m, bounds = market(0), []
    master = master_of(m.routes, m.n)
    halves = dict.fromkeys([Company(0, None, True), Company(0, None, False)], master.snapshot())

    def raised_child(most_bytes):
        frontier = Frontier(Node(10.0, m.graphs, master.snapshot()), master.terms, most_bytes, bounds.append)
        frontier.split(frontier.root, halves)
        child = frontier.take()
        assert not frontier.put_back(child)
        frontier.raise_bound(child, 20.0)
        return frontier, child

    frontier, child = raised_child(0)
    assert not frontier.put_back(child)

    frontier, child = raised_child(10**9)
    assert frontier.put_back(child)
    frontier.close(frontier.take(), cut_off=True)
    assert bounds[-1] == 20.0 and not frontier.exhausted
    again = frontier.take()
    assert again.priced and again.restrictions == child.restrictions
    frontier.split(again, halves)
    assert not frontier.take().priced


@pytest.mark.parametrize("forecast", [0.0, np.nan])
def test_a_useless_forecast_loses_no_plan(forecast, monkeypatch):
    made = []

    def useless(*arguments):
        made.append(dict.fromkeys(promising_splits(*arguments), np.full(2, forecast)))
        return made[-1]

    monkeypatch.setattr(trials, "promising_splits", useless)
    with np.errstate(all="ignore"):
        for seed in range(20):
            proven_with(THRESHOLDS["branching"], *known("crowded", seed), seed)
    assert made


def test_beyond_the_most_questions_only_the_most_even_are_asked(monkeypatch):
    network = compile_case(random_case(0, 6, 6))
    master = master_of(two_rings(network, [9000.0, 5100.0]), 6)
    middle = master.centre(12).solution
    every = Doubts(master, network, middle)
    monkeypatch.setattr(doubts, "MOST_QUESTIONS", 2)
    few = Doubts(master, network, middle)
    evenness = np.bincount(every.halves, middle[every.barred]).reshape(-1, 2).min(axis=1)
    assert len(few.of_time) == 2 < len(every.of_time)
    assert [few.split(i) for i in range(2)] == [every.split(i) for i in range(2)]
    assert evenness[:2].min() >= evenness[2:].max() - 1e-9


def test_a_large_pool_goes_first_while_cbc_is_free_and_is_not_waited_for(monkeypatch):
    m = market(0)
    master = master_of(m.routes, m.n)
    frontier = Frontier(Node(0.0, m.graphs, master.snapshot()), master.terms, 10**9, lambda bound: None)
    frontier.split(frontier.root, {Company(c, None, True): master.snapshot() for c in range(4)})
    nodes = [frontier.take() for _ in range(4)]
    frontier.split(nodes[0], {Company(0, None, False): master.snapshot()})
    for node, bound in zip(nodes[1:], (50.0, 82.0, 95.0), strict=True):
        node.certificate = Certificate(bound, m.duals, m.cheapest)
        frontier.raise_bound(node, bound)
        assert frontier.put_back(node)

    listed = []
    monkeypatch.setattr(listing, "cutoff_on", lambda *arguments: 100.0)
    monkeypatch.setattr(Lister, "_list", lambda lister, graphs, certificate, gap, useful: listed.append(gap))
    lister = Lister(None, frontier, m.pricer, None, Reach(20.0))
    with frontier.cbc:
        assert frontier.take(lister.is_urgent).bound == 0
    large, wide, small = (frontier.take(lister.is_urgent) for _ in range(3))
    assert [large.bound, wide.bound, small.bound] == [82, 50, 95]

    with frontier.cbc:
        for node in (large, wide, small):
            lister.attempt(node, master)
        assert not lister.exhausts(m.graphs, master, small.certificate)
    assert listed == [5]
    for node in (large, wide, small):
        lister.attempt(node, master)
    assert listed == [5, 18] and not lister.is_urgent(large)
