from dataclasses import replace

import pytest

from solver.check import check
from solver.plan import Action, Plan, Stop
from solver.planning.fitting.obstacles import Obstacles
from solver.planning.why.explain import impossible_cargoes, moved, offers, reason_left_out, reasons_left_out
from solver.verdict import Rule
from tests.brute_force import all_routes
from tests.cases import at, plan, small_case, window, with_cargo, with_ship

BOTH = plan(Big="+C1 +C2 -C1 -C2")


def test_the_extra_cost_of_a_move():
    here, there = offers(small_case(), BOTH, "C1")
    assert here.carries_it and here.extra_cost == 0
    # Big falls from 2,950 to 2,600, and Small pays 1,000 + 600.
    assert (there.extra_cost, there.text) == (1250, "Small can take C1 for 1,250 more")
    assert moved(small_case(), BOTH, "C1", "Small") == plan(Big="+C2 -C2", Small="+C1 -C1")


@pytest.mark.parametrize(
    ("case", "text"),
    [
        (
            with_cargo(small_case(), "C1", volume=50_001),
            "Small is too small: its capacity is 50,000 m³, and C1 is 50,001 m³",
        ),
        (replace(small_case(), forbidden=frozenset({("Small", "T")})), "Small may not berth at T (A)"),
        (
            replace(small_case(), forbidden=frozenset({("Small", "T")}), draft_limits={("Small", "T"): 60}),
            "Small is too deep for T: its draft (CF 60 %) allows 30,000 m³, and C1 is 40,000 m³",
        ),
        (
            replace(small_case(), dp_limits={("Small", "P1"): None}),
            "Small may not load at P1 (DP): the DP matrix says no",
        ),
        (
            with_ship(small_case(), "Small", available_from=at(17)),
            "Small arrives at P1 7 h after the load window of C1 closes, at the earliest",
        ),
        (with_cargo(small_case(), "C1", pinned_ship="Big"), "C1 is pinned to Big"),
    ],
)
def test_the_rule_that_bars_a_ship_comes_with_its_figures(case, text):
    offer = offers(case, BOTH, "C1")[1]
    assert (offer.text, offer.never, offer.plan, offer.extra_cost) == (text, True, None, None)


def test_a_ship_that_is_only_busy():
    case = with_cargo(small_case(), "C2", volume=70_000, load_window=window(15, 20))
    offer = offers(case, plan(Big="+C1 -C1"), "C2")[0]
    assert (offer.breach.rule, offer.breach.excess, offer.never) == (Rule.CAPACITY, 10_000, False)
    reason = reason_left_out(case, plan(Big="+C1 -C1"), "C2")
    assert "at P2 by 2027-01-04 20:00" in reason and "110,000 m³" in reason


def test_a_reason_names_the_site_at_fault():
    case = replace(small_case(), forbidden=frozenset({("Big", "P1"), ("Small", "P1")}))
    reason = "No ship can carry it. Big may not berth at P1 (A); likewise 1 more ship."
    assert impossible_cargoes(case) == reasons_left_out(case, plan(Big="+C2 -C2")) == {"C1": reason}


@pytest.mark.parametrize(
    ("spot", "words"), [(300, "Spot is cheaper"), (400, "Ship Big could still carry it")]
)
def test_spot_is_called_cheaper_only_when_it_is(spot, words):
    case = with_cargo(small_case(), "C1", spot_cost=spot)
    reason = reason_left_out(case, plan(Big="+C2 -C2"), "C1")
    assert reason.startswith(words) and "350" in reason


def test_a_cargo_reached_only_by_a_detour_is_not_called_impossible():
    case = replace(small_case(), distances={**small_case().distances, ("T", "P2"): 900, ("P2", "T"): 100})
    assert not check(case, plan(Big="+C2 -C2")).valid and check(case, BOTH).valid
    assert impossible_cargoes(case) == {}
    assert offers(case, BOTH, "C1")[1].text.startswith("Without C1, Big arrives at P2 50 h after")


def test_a_stale_plan_and_an_empty_fleet():
    assert offers(small_case(), plan(Big="+C9 -C9", Ghost="+C1 -C1"), "C1")[0].extra_cost == 2600
    assert "fleet is empty" in reason_left_out(replace(small_case(), ships=()), Plan(), "C1")


def test_no_obstacle_is_claimed_where_a_route_exists(solved):
    case, _ = solved
    obstacles = Obstacles(case)
    for ship in case.ships:
        carried = {stop.cargo for stops, _ in all_routes(case, ship) for stop in stops}
        free = carried - {s.cargo for other in case.ships if other != ship for s in other.frozen_stops}
        assert not [name for name in free if obstacles.between(case.cargo[name], ship)]


def every_move(case, best, cargo, ship):
    rest = best
    for route in best.routes:
        rest = rest.with_route(route.ship, [stop for stop in route.stops if stop.cargo != cargo])
    stops, (load, discharge) = rest.stops_of(ship), (Stop(cargo, action) for action in Action)
    for i in range(len(stops) + 1):
        for j in range(i, len(stops) + 1):
            yield check(case, rest.with_route(ship, (*stops[:i], load, *stops[i:j], discharge, *stops[j:])))


def test_each_offer_is_the_cheapest_valid_move(solved):
    case, best = solved
    before = check(case, best)
    assert tuple(reasons_left_out(case, best)) == before.left_out
    for cargo in case.cargo:
        for offer in offers(case, best, cargo):
            if offer.carries_it:
                continue
            costs = [v.cost.total for v in every_move(case, best, cargo, offer.ship) if v.valid]
            if costs:
                after = check(case, offer.plan)
                assert after.valid and after.cost.total == pytest.approx(min(costs))
                assert offer.extra_cost == pytest.approx(min(costs) - before.cost.total, abs=1e-6)
            else:
                assert offer.plan is None and offer.breach
