"""The route method must match brute force, whichever of its short cuts a case goes through."""

import os
from collections import Counter
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from solver import sequencing
from solver.check import check
from solver.engine.compiling import compile_case
from solver.engine.incumbent import Incumbent
from solver.events import BoundRaised, PlanFound
from solver.options import Method, Options
from solver.plan import Plan
from solver.planning.committed.commitments import salvage
from solver.result import Status
from solver.routes import diver, frontier, listing
from solver.routes.frontier import Frontier
from solver.routes.method import solve_by_routes
from solver.routes.parameters import RouteParameters
from solver.routes.pricing.desk import OutOfLabels
from solver.routes.pricing.pricer import Pricer
from solver.routes.pricing.twins import first_twins
from solver.routes.relaxation import berth_cuts, master
from solver.routes.relaxation.separation import Separator
from solver.solve import solve
from tests.brute_force import best_plan, score
from tests.cases import crowded_case, harbour_case, knot_case, queue_case, random_case, with_twins

SEEDS = int(os.environ.get("PDP_TEST_SEEDS", "60"))
# Without the search's help, so that pricing has to find the best plan itself.
UNAIDED = RouteParameters(
    opening_moves=0, fitting_moves=0, polishing_moves=0, labels_per_move=10**12, labels=100_000
)
NO_POOL = replace(UNAIDED, pool_routes=1, pool_width=1e9)
THRESHOLDS = {
    "cuts": NO_POOL,
    "branching": replace(NO_POOL, root_cut_rounds=0, node_cut_rounds=0),
    "cuts in the tree": replace(NO_POOL, root_cut_rounds=0, cuts_per_round=1),
    "whole pool": replace(UNAIDED, root_cut_rounds=0),
    "part of the pool": replace(UNAIDED, root_cut_rounds=1, cuts_per_round=1, pool_routes=14, pool_width=0),
    "CBC cut short": replace(UNAIDED, root_cut_rounds=0, pool_nodes=0),
    "little memory": replace(NO_POOL, root_cut_rounds=0, tree_bytes=0, master_routes=4, core_arcs=1),
    "unstored": replace(NO_POOL, graph_arcs=0, kept_arcs=6, lanes=(1,), root_cut_rounds=0, halves_rounds=0),
    "cuts until stored": replace(UNAIDED, ship_arcs=0, storing_width=1e9, halves_rounds=0),
}
SPLITTING = ("branching", "little memory", "unstored")


@cache
def known(kind, seed):
    case = {
        "plain": lambda: random_case(seed, 6, 3),
        "decisions": lambda: random_case(seed, 6, 3, decisions=True),
        "crowded": lambda: crowded_case(seed),
        "twins": lambda: with_twins(crowded_case(3 * seed + 1, 6, 4)),
        "queue": lambda: queue_case(seed),
        "knot": lambda: knot_case(seed),
        "harbour": lambda: harbour_case(seed, 4 + (seed % 4 == 0), 3),
    }[kind]()
    return case, score(case, best_plan(case))


def assert_best(case, best, result, events):
    left_out, cost = best
    assert score(case, result.plan) == (left_out, pytest.approx(cost, rel=1e-6))
    assert result.proven
    assert result.status is (Status.INFEASIBLE if left_out else Status.OPTIMAL)
    assert all(event.bound <= cost * (1 + 1e-6) for event in events if isinstance(event, BoundRaised))
    assert all(check(case, event.plan).valid for event in events if isinstance(event, PlanFound))


def proven_with(parameters, case, best, seed, first=None):
    first, events = first or salvage(case, Plan()), []
    network = compile_case(case, first)
    incumbent = Incumbent(case, network, Options(threads=1, seed=seed), events.append)
    incumbent.offer_plan(first)
    solve_by_routes(incumbent, parameters)
    assert_best(case, best, incumbent.result, events)
    return incumbent.result


@pytest.mark.parametrize("kind", ["plain", "decisions", "crowded", "harbour", "queue"])
@pytest.mark.parametrize("seed", range(SEEDS))
def test_auto_proves_the_best_plan(kind, seed):
    case, best = known(kind, seed)
    events = []
    result = solve(case, Options(threads=1 + seed % 2, seed=seed), on_event=events.append)
    assert_best(case, best, result, events)


@pytest.mark.parametrize("name", THRESHOLDS)
def test_lowered_thresholds_change_nothing(name, monkeypatch):
    """With dives, and without them wherever there were any."""
    calls, reached, dive = Counter(), {True: Counter(), False: Counter()}, diver.dive

    def counted(function):
        def call(*arguments):
            calls[function.__name__] += 1
            return function(*arguments)

        return call

    def solve_once(case, best, seed, diving):
        calls.clear()
        monkeypatch.setattr(diver, "dive", counted(dive) if diving else lambda *arguments: None)
        calls["cuts"] = bool(proven_with(THRESHOLDS[name], case, best, seed).cuts)

    monkeypatch.setattr(Frontier, "split", counted(Frontier.split))
    monkeypatch.setattr(listing, "solve_pool", counted(listing.solve_pool))
    # The last seed narrows the core until rounding matters.
    for seed in [*range(SEEDS // (3 if "stored" in name else 1)), 1030]:
        for kind in ("crowded", "decisions" if seed % 2 else "plain"):
            solve_once(*known(kind, seed), seed, diving=True)
            reached[True] += calls
            if calls["dive"]:
                solve_once(*known(kind, seed), seed, diving=False)
            reached[False] += calls
    aim = "solve_pool" if "pool" in name or "CBC" in name else "cuts" if "cuts" in name else "split"
    assert min(reached[True][aim], reached[False][aim]) >= 3, reached


@pytest.mark.parametrize("name", ["whole pool", "branching", "little memory", "few berth cuts", "unstored"])
def test_lowered_thresholds_change_nothing_with_site_rules(name, monkeypatch):
    """Unaided by the exact timing of a plan, so that cuts and splits have to settle the berths."""
    reached, split, cuts = Counter(), Frontier.split, master.berth_cuts

    def counted_split(tree, node, halves):
        reached[type(next(iter(halves))).__name__] += 1
        split(tree, node, halves)

    def counted_cuts(*arguments):
        found = cuts(*arguments)
        reached["berth cuts"] += len(found)
        reached["spans"] += int((found.stop >= 0).sum())
        return found

    def counted_subsets(*arguments):
        found = subsets(*arguments)
        reached["slots"] += int(found.timed.sum())
        return found

    subsets = Separator.broken_cuts
    monkeypatch.setattr(Separator, "broken_cuts", counted_subsets)
    monkeypatch.setattr(Frontier, "split", counted_split)
    monkeypatch.setattr(master, "berth_cuts", counted_cuts)
    monkeypatch.setattr(diver, "dive", lambda *arguments: None)
    cases = [known(kind, seed) for kind in ("harbour", "queue", "knot") for seed in range(SEEDS // 2)]
    firsts = [salvage(case, Plan()) for case, _ in cases]
    monkeypatch.setattr(sequencing, "MOST_STEPS", 0)
    if name in SPLITTING:
        monkeypatch.setattr(berth_cuts, "LEAST_SPAN_EXCESS", 9)  # so that a split has to undo each knot
    parameters = THRESHOLDS.get(name, replace(NO_POOL, berth_rounds=0, later_berth_rounds=0))
    for seed, ((case, best), first) in enumerate(zip(cases, firsts, strict=True)):
        proven_with(parameters, case, best, seed, first)
    assert reached["berth cuts"] >= 50, reached
    assert reached["slots"] >= 3 or not parameters.root_cut_rounds, reached
    assert reached["Timing"] >= 3 if name in SPLITTING else reached["spans"] >= 10, reached


@pytest.mark.parametrize("name", ["timings", "no berth cuts first", "one round", "only tolls", "diving"])
def test_pools_settle_the_berths(name, monkeypatch):
    reached, solve_pool = Counter(), listing.solve_pool

    def counted_pool(pool, terms, cuts, *rest):
        reached["berth rows"] += cuts.timed.any()
        return solve_pool(pool, terms, cuts, *rest)

    def count(owner, name):
        function = getattr(owner, name)

        def call(*arguments):
            reached[name, "unfinished"] += 1
            outcome = function(*arguments)
            reached[name, "unfinished"] -= 1
            reached[name] += bool(outcome)
            return outcome

        monkeypatch.setattr(owner, name, call)

    monkeypatch.setattr(listing, "solve_pool", counted_pool)
    count(listing, "cuts_against")
    count(listing.Lister, "exhausts")
    count(Pricer, "list_timings")
    if name == "diving":
        monkeypatch.setattr(listing.Lister, "attempt", lambda *arguments: None)
    else:
        monkeypatch.setattr(diver, "dive", lambda *arguments: None)
    monkeypatch.setattr(frontier, "DIVE_REACH", 1e9)
    monkeypatch.setattr(berth_cuts, "LEAST_SPAN_EXCESS", 9)  # which leaves the knots to the pools
    cases = [known(kind, seed) for kind in ("harbour", "queue", "knot") for seed in range(SEEDS // 2)]
    uncut = {"berth_rounds": 0, "later_berth_rounds": 0}
    changes, aim = {
        "timings": ({}, "berth rows"),
        "no berth cuts first": (uncut, "cuts_against"),
        "one round": (uncut | {"pool_rounds": 1}, "cuts_against"),
        "only tolls": ({"pool_timings": 0}, ("list_timings", "unfinished")),
        "diving": ({}, "exhausts"),
    }[name]
    for seed, (case, best) in enumerate(cases):
        proven_with(replace(THRESHOLDS["whole pool"], **changes), case, best, seed)
    assert reached[aim] >= 3, reached


def test_a_waiting_node_that_reopens_without_its_routes_is_priced_again(monkeypatch):
    put_back, waited = Frontier.put_back, []

    def forgetful(tree, node):
        kept = node.snapshot
        node.snapshot = replace(kept, columns=kept.columns[np.arange(0)], basis=None)
        waited.append(put_back(tree, node))
        node.snapshot = kept
        return waited[-1]

    monkeypatch.setattr(Frontier, "put_back", forgetful)
    monkeypatch.setattr(diver, "dive", lambda *arguments: None)
    for seed in range(SEEDS):
        proven_with(THRESHOLDS["branching"], *known("crowded", seed), seed)
    assert sum(waited) >= 3


@pytest.mark.parametrize("name", ["branching", "unstored", "cuts until stored"])
def test_identical_ships_share_a_graph_and_change_nothing(name):
    for seed in range(SEEDS // 3):
        case, best = known("twins", seed)
        assert len(set(first_twins(compile_case(case)))) < len(case.ships)
        proven_with(THRESHOLDS[name], case, best, seed)


def test_the_harbours_hold_every_rule_beside_every_decision():
    cases = [known("harbour", seed)[0] for seed in range(60)]
    decisions = {
        "pin": lambda case: any(cargo.pinned_ship for cargo in case.cargoes),
        "on board": lambda case: any(cargo.on_board_of for cargo in case.cargoes),
        "frozen": lambda case: any(ship.frozen_stops for ship in case.ships),
        "no hours": lambda case: any(cargo.load_hours == 0 for cargo in case.cargoes),
    }
    for rule in ("limits_berths", "closures", "downtimes", "buffer"):
        ruled = [case for case in cases if getattr(case.settings if rule == "buffer" else case, rule)]
        assert [name for name, decided in decisions.items() if not any(map(decided, ruled))] == [], rule


def test_giving_up_cuts_for_lack_of_labels_changes_nothing(monkeypatch):
    price, refusals = Pricer.price, []

    def without_room_for_cuts(pricer, graphs, duals, *lanes):
        if len(duals.cuts):
            refusals.append(duals)
            raise OutOfLabels
        return price(pricer, graphs, duals, *lanes)

    monkeypatch.setattr(Pricer, "price", without_room_for_cuts)
    for seed in range(SEEDS):
        proven_with(NO_POOL, *known("crowded", seed), seed)
    assert len(refusals) >= 3


@pytest.mark.parametrize("kind", ["decisions", "harbour", "queue"])
@pytest.mark.parametrize("seed", range(12))
def test_the_search_alone_gives_a_valid_plan_and_claims_nothing(kind, seed):
    case, (left_out, cost) = known(kind, seed)
    result = solve(case, Options(Method.HEURISTIC, threads=1))
    assert score(case, result.plan) >= (left_out, cost * (1 - 1e-9))
    assert result.left_out == left_out
    assert result.bound is None
    assert result.status is (Status.INCOMPLETE if left_out else Status.FEASIBLE)
