"""A solve as a whole: its start, its limits and what it may claim."""

from dataclasses import replace
from datetime import timedelta

import pytest

from pdp_desktop.example import example_case
from solver.case import Charge, Closure, Downtime, SiteKind, Tariff
from solver.check import check
from solver.engine.compiling import compile_case
from solver.engine.incumbent import Incumbent
from solver.events import BoundRaised, PlanFound
from solver.options import Method, Options
from solver.plan import Action, Plan, Stop
from solver.result import Status
from solver.routes.method import TOO_MANY_ROUTES, solve_by_routes
from solver.routes.parameters import RouteParameters
from solver.search.annealing import Search
from solver.solve import solve
from tests.cases import at, plan, small_case, with_cargo, with_ship


def new_incumbent(case, on_event=None, **options):
    incumbent = Incumbent(case, compile_case(case), Options(**{"threads": 1} | options), on_event)
    incumbent.offer_plan(Plan())
    return incumbent


@pytest.fixture(scope="module")
def fortnight():
    case = example_case(36, 14, 3, berths=False)
    result = solve(case, Options(threads=1))
    assert result.status is Status.OPTIMAL
    return case, result


def test_the_hand_worked_case():
    result = solve(small_case())
    assert (result.status, result.cost, result.bound, result.gap) == (Status.OPTIMAL, 2950, 2950, 0)


@pytest.mark.parametrize("method", Method)
def test_cases_with_nothing_to_decide(method):
    idle = solve(with_ship(replace(small_case(), cargoes=()), "Big", end="P1"), Options(method))
    assert (idle.status, idle.cost) == (Status.OPTIMAL, pytest.approx(1000))
    stranded = solve(replace(small_case(), ships=()), Options(method))
    assert (stranded.status, stranded.left_out, stranded.proven) == (Status.INFEASIBLE, 2, True)


def test_a_case_that_costs_nothing_is_proven():
    case = with_cargo(with_cargo(small_case(), "C1", spot_cost=0.0), "C2", spot_cost=0.0)
    result = solve(case)
    assert (result.status, result.cost) == (Status.OPTIMAL, 0)


def test_what_is_valid_of_the_start_is_the_first_plan():
    events = []
    solve(small_case(), start=plan(Big="+C1 -C1 +Gone -Gone", Small="+C2 -C2"), on_event=events.append)
    assert next(event.plan for event in events if isinstance(event, PlanFound)) == plan(Big="+C1 -C1")


def test_no_time_at_all_still_gives_a_plan():
    result = solve(small_case(), Options(time_limit=0))
    assert (result.status, result.bound) == (Status.FEASIBLE, None)


def test_one_thread_and_one_seed_repeat_themselves(fortnight):
    case, first = fortnight
    again = solve(case, Options(threads=1))
    assert again.plan == first.plan
    assert [(s.cost, s.bound) for s in again.history] == [(s.cost, s.bound) for s in first.history]


@pytest.mark.parametrize(
    "changes",
    [
        {"pool_routes": 1, "pool_width": 1e9},
        {"root_cut_rounds": 0, "pool_routes": 200, "pool_width": 0},
        {"root_cut_rounds": 0, "node_cut_rounds": 0, "pool_routes": 1, "pool_width": 1e9},
    ],
)
def test_cutting_listing_and_branching_agree_beyond_brute_force(fortnight, changes):
    case, best = fortnight
    incumbent = new_incumbent(case, threads=2, seed=5)
    solve_by_routes(incumbent, RouteParameters(**changes))
    assert incumbent.result.status is Status.OPTIMAL
    assert incumbent.result.cost == pytest.approx(best.cost, rel=1e-6)


@pytest.mark.parametrize("after", [1, 3, 6])
def test_a_solve_cut_short_has_an_honest_bound(fortnight, after):
    case, best = fortnight
    bounds = []

    def stop_in_time(event):
        if isinstance(event, BoundRaised):
            bounds.append(event.bound)
            if len(bounds) == after:
                incumbent.end()

    incumbent = new_incumbent(case, stop_in_time)
    solve_by_routes(incumbent)
    assert bounds == sorted(bounds)
    assert len(bounds) >= after
    assert bounds[-1] <= best.cost * (1 + 1e-9)


def test_a_target_gap_ends_the_solve_without_a_claim(fortnight):
    case, best = fortnight
    result = solve(case, Options(gap=0.3, threads=1))
    assert result.status is Status.FEASIBLE
    assert result.gap <= 0.3
    assert result.bound <= best.cost


def as_tariffs(case):
    """The same case as a Hemmati instance gives it: each ship's own times and costs."""
    names, tariffs = [site.name for site in case.sites], {}
    for ship in case.ships:
        hourly = case.settings.fuel_price * (ship.fuel_sailing - ship.fuel_idle) / 24
        hours = {(i, j): case.distance(i, j) / case.settings.speed for i in names for j in names}
        handling = {Stop(c.name, Action.LOAD): Charge(c.load_hours, 0.0) for c in case.cargoes}
        handling |= {Stop(c.name, Action.DISCHARGE): Charge(c.discharge_hours, 0.0) for c in case.cargoes}
        tariffs[ship.name] = Tariff({leg: Charge(h, h * hourly) for leg, h in hours.items()}, handling)
    return replace(case, tariffs=tariffs)


def with_site_rules(case):
    ship, cargo = case.ships[0], case.cargoes[5]
    return replace(
        case,
        sites=tuple(replace(site, berths=1 + (site.kind is SiteKind.TERMINAL)) for site in case.sites),
        closures=(
            Closure(cargo.platform, cargo.load_window.opens, cargo.load_window.opens + timedelta(hours=5)),
        ),
        downtimes=(Downtime(ship.name, ship.start, at(200), at(230)),),
    )


@pytest.fixture(
    scope="module",
    params=[lambda case: case, as_tariffs, with_site_rules],
    ids=["workbook", "tariffs", "site rules"],
)
def each_kind(request, fortnight):
    case = request.param(fortnight[0])
    return case, solve(case, Options(threads=1))


@pytest.mark.parametrize("threads", [1, 2])
def test_beyond_the_cap_on_stored_graphs_the_best_plan_is_still_proven(each_kind, threads):
    case, best = each_kind
    incumbent = new_incumbent(case, threads=threads)
    solve_by_routes(incumbent, RouteParameters(graph_arcs=300))
    assert (incumbent.result.status, incumbent.result.notices) == (Status.OPTIMAL, ())
    assert incumbent.result.cost == pytest.approx(best.cost, rel=1e-6)


@pytest.mark.parametrize(("graph_arcs", "labels", "share"), [(0, 1200, 0.3), (10**6, 400, 0.0)])
def test_beyond_the_cap_on_labels_the_bound_is_true_and_plans_still_improve(
    each_kind, graph_arcs, labels, share
):
    case, best = each_kind
    better = []

    def stop_once_improved(event):
        if isinstance(event, PlanFound) and incumbent and incumbent.result.notices:
            better.append(event.cost)
            incumbent.end()

    incumbent = None
    incumbent = new_incumbent(case, stop_once_improved, time_limit=120)
    Search(incumbent, 0).construct()
    unaided = {"opening_moves": 0, "fitting_moves": 0, "polishing_moves": 0, "labels_per_move": 10**12}
    solve_by_routes(incumbent, RouteParameters(graph_arcs=graph_arcs, labels=labels, **unaided))
    assert incumbent.result.notices == (TOO_MANY_ROUTES,)
    assert better
    assert check(case, incumbent.result.plan).valid
    assert share * best.cost <= (incumbent.result.bound or 0) <= best.cost
    assert incumbent.result.status is not Status.OPTIMAL


def test_pricing_ends_where_the_simplex_ignores_a_slightly_better_route():
    incumbent = new_incumbent(example_case(24, 7, 233, berths=False), seed=233)
    unaided = {"opening_moves": 0, "fitting_moves": 0, "polishing_moves": 0, "labels_per_move": 10**12}
    solve_by_routes(incumbent, RouteParameters(root_cut_rounds=0, pool_routes=300, pool_width=0, **unaided))
    assert incumbent.result.proven is True


def test_a_plan_under_the_bound_is_a_failure_not_a_proof():
    incumbent = new_incumbent(small_case())
    incumbent.raise_bound(3000)
    with pytest.raises(AssertionError, match="beats the bound"):
        incumbent.offer(incumbent.network.routes(plan(Big="+C1 +C2 -C1 -C2")))


def test_a_bound_is_held_back_while_the_best_plan_is_incomplete():
    incumbent = new_incumbent(small_case())
    incumbent.raise_bound(2000)
    assert incumbent.result.bound is None
    assert not incumbent.offer(incumbent.network.routes(plan(Small="+C1 +C2 -C1 -C2")))
    assert incumbent.offer(incumbent.network.routes(plan(Big="+C1 +C2 -C1 -C2")))
    assert (incumbent.result.cost, incumbent.result.bound) == (2950, 2000)
