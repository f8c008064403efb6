import subprocess
import sys
from dataclasses import replace
from functools import cache, partial

import pytest

from pdp_desktop.example import example_case
from solver.arcs import method, tree
from solver.arcs.reach import ship_reach
from solver.arcs.size import too_large
from solver.engine.incumbent import Incumbent
from solver.events import BoundRaised
from solver.options import ArcOptions, Method, Options
from solver.result import Status
from solver.solve import solve
from tests.brute_force import best_plan, score
from tests.cases import harbour_case, plan, random_case, small_case, window, with_cargo
from tests.solver.arcs.points import harbour

UNAIDED = ArcOptions(heuristic_start=False)
WAYS = {
    "arcs": Options(Method.ARCS, 60),
    "arcs unaided": Options(Method.ARCS, 60, arcs=UNAIDED),
    "no cuts unaided": Options(Method.ARCS_NO_CUTS, 60, arcs=UNAIDED),
}


@cache
def solved_by_brute_force(seed, decisions):
    case = random_case(seed, cargoes=4, decisions=decisions)
    return case, score(case, best_plan(case))


def assert_proves(case, expected, options):
    events = []
    result = solve(case, options, on_event=events.append)
    left_out, cost = expected
    assert result.proven
    assert score(case, result.plan) == (left_out, pytest.approx(cost, rel=1e-6))
    assert result.shortfall == left_out
    assert all(event.bound <= cost * (1 + 1e-6) for event in events if isinstance(event, BoundRaised))
    return result


@pytest.mark.parametrize("way", WAYS)
def test_the_case_worked_by_hand(way):
    result = assert_proves(small_case(), (0, 2950), WAYS[way])
    assert result.status is Status.OPTIMAL
    assert result.plan in (plan(Big="+C1 +C2 -C1 -C2"), plan(Big="+C1 +C2 -C2 -C1"))


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("decisions", [False, True], ids=["free", "decisions"])
@pytest.mark.parametrize("seed", range(100, 116))
def test_it_agrees_with_brute_force(seed, decisions, way):
    assert_proves(*solved_by_brute_force(seed, decisions), WAYS[way])


@pytest.mark.parametrize("way", ["arcs", "no cuts unaided"])
@pytest.mark.parametrize("seed", range(30))
def test_it_keeps_closures_downtime_and_the_buffer(seed, way):
    case = harbour_case(seed)
    case = replace(case, sites=tuple(replace(site, berths=None) for site in case.sites))
    assert_proves(case, score(case, best_plan(case)), WAYS[way])


def test_with_berths_it_proves_the_best_plan_or_says_that_it_cannot():
    proofs = []
    for seed in range(0, 40, 2):
        case = harbour_case(seed)
        left_out, cost = score(case, best_plan(case))
        result = solve(case, WAYS["arcs"])
        proofs.append(result.proven)
        assert result.proven or result.notices == (method.NO_BERTHS,)
        assert result.shortfall <= left_out and (result.bound or 0) <= cost * (1 + 1e-6)
        assert not result.proven or score(case, result.plan) == (left_out, pytest.approx(cost, rel=1e-6))
    assert set(proofs) == {True, False}


def test_the_random_cases_hold_every_kind_of_decision():
    cases = [solved_by_brute_force(seed, True) for seed in range(100, 116)]
    cargoes = [cargo for case, _ in cases for cargo in case.cargoes]
    assert any(cargo.barred_ships for cargo in cargoes)
    assert any(cargo.on_board_of for cargo in cargoes)
    assert any(case.settings.change_cost for case, _ in cases)
    assert any(ship.frozen_stops for case, _ in cases for ship in case.ships)
    assert any(left_out for _, (left_out, _) in cases)


@pytest.mark.parametrize("seed", range(100, 110))
def test_it_is_exact_when_the_states_forget_the_hold(seed, monkeypatch):
    monkeypatch.setattr(method, "ship_reach", partial(ship_reach, most_states=0))
    assert_proves(*solved_by_brute_force(seed, True), WAYS["arcs unaided"])


@pytest.mark.parametrize("way", ["arcs unaided", "no cuts unaided"])
@pytest.mark.parametrize("excess", [0, 5e-7, 3e-6, 1e-4, 1e-2])
@pytest.mark.parametrize("rule", ["window", "capacity"])
def test_a_plan_that_only_just_fits_or_fails(rule, excess, way):
    """One voyage takes all three cargoes, unless the last is a hair too late or too large."""
    if rule == "window":
        morning = {"load_window": window(10, 12 - excess)}
        case = harbour([30, 30, 30], A=morning, B=morning, C=morning)
        case = with_cargo(case, "A", discharge_window=window(0, 100_000))
    else:
        case = harbour([30, 30, 40 + excess])
    expected = score(case, best_plan(case))
    assert (expected == (0, pytest.approx(20))) == (excess < 1e-6)
    assert_proves(case, expected, WAYS[way])


def test_a_solution_that_the_checker_refuses_is_never_a_proof(monkeypatch):
    """Without its time rows the model offers plans that are late, and must work through them."""
    rows, offer, verdicts = tree.constraints, Incumbent.offer, []
    monkeypatch.setattr(tree, "constraints", lambda v, goal: rows(v, goal)[:5] + rows(v, goal)[9:])
    monkeypatch.setattr(Incumbent, "offer", lambda *args: verdicts.append(offer(*args)) or verdicts[-1])
    tight = {"load_window": window(10, 11), "spot_cost": 500}
    case = harbour([10, 10, 10], A=tight, B={**tight, "load_window": window(10, 11.5)}, C=tight)
    case = with_cargo(case, "C", load_window=window(11, 11.9))
    monkeypatch.setattr(method, "ship_reach", partial(ship_reach, most_states=0))
    assert_proves(case, score(case, best_plan(case)), WAYS["no cuts unaided"])
    assert False in verdicts


def test_a_huge_spot_cost_does_not_blur_the_proof():
    case = with_cargo(small_case(), "C1", spot_cost=1e13)
    assert_proves(case, (0, 2950), WAYS["arcs unaided"])


def test_a_plan_that_costs_nothing_is_proven():
    case = harbour([10])
    assert_proves(replace(case, distances={("P", "T"): 0}), (0, 0), WAYS["arcs unaided"])


def test_cuts_are_counted_by_family_and_the_baseline_has_none():
    case = example_case(cargoes=7, ships=3, seed=1, berths=False)
    with_cuts, without = (solve(case, Options(way, 60)) for way in (Method.ARCS, Method.ARCS_NO_CUTS))
    assert with_cuts.proven and without.proven
    assert with_cuts.cost == pytest.approx(without.cost)
    assert with_cuts.cuts["fork"] and not without.cuts


def test_a_case_too_large_is_said_so_and_still_gets_a_plan():
    case = example_case(cargoes=51, ships=25, seed=1, berths=False)
    assert "51 cargoes" in too_large(case)
    result = solve(case, Options(Method.ARCS, 1.5))
    assert result.notices == (too_large(case),)
    assert result.plan.routes and result.bound is None
    assert too_large(replace(case, cargoes=case.cargoes[:50])) is None


def test_the_size_can_be_asked_without_loading_a_solver():
    code = "import sys, solver.arcs.size; sys.exit('mip' in sys.modules or 'numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
