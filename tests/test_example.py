from datetime import timedelta

import pytest

from pdp_desktop.example import example_case, example_with_plan
from solver.case import SiteKind
from solver.check import check


@pytest.mark.parametrize(
    ("cargoes", "ships", "seed"), [(1, 1, 0), (30, 1, -4), (40, 3, 2), (3, 40, 5), (142, 25, 7), (500, 90, 1)]
)
def test_every_example_has_a_complete_plan(cargoes, ships, seed):
    case, plan = example_with_plan(cargoes, ships, seed)
    verdict = check(case, plan)
    assert (len(case.cargo), len(case.ship)) == (cargoes, ships)
    assert verdict.valid and not verdict.left_out


def test_platforms_have_one_berth_and_terminals_up_to_three():
    berths = {
        kind: {site.berths for site in example_case(1, 1).sites if site.kind == kind} for kind in SiteKind
    }
    assert (berths["platform"], berths["terminal"]) == ({1}, {1, 2, 3})


def test_an_example_without_berths_has_a_complete_plan_that_holds_nothing_back():
    case, plan = example_with_plan(40, 9, 2, berths=False)
    assert not case.limits_berths and check(case, plan).valid
    assert not any(route.held for route in plan.routes)


def test_the_seed_decides_the_case():
    assert example_case(seed=5) == example_case(seed=5) != example_case(seed=6)


def test_the_fleet_is_kept_busy_and_the_matrices_are_used():
    case = example_case(142, 25)
    days = (case.cargoes[-1].load_window.opens - case.cargoes[0].load_window.opens) / timedelta(days=1)
    assert 4 <= 142 / days <= 5
    assert case.draft_limits and set(case.draft_limits) < case.forbidden
    assert {ship.dp for ship in case.ships} == {True, False}


def test_distances_go_round_the_land():
    case = example_case()
    straight = case.position("Angra dos Reis").miles_to(case.position("Suape"))
    assert case.distance("Angra dos Reis", "Suape") > 1.05 * straight
