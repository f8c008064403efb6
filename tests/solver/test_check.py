"""Each rule and cost, worked by hand on `small_case`.

T is 100 miles (10 h) from P1 and P2, which are 20 miles (2 h) apart. A mile costs Big 10 and Small 5.
"""

from dataclasses import replace

import pytest

from solver.case import Charge, Position, Site, SiteKind, Tariff
from solver.check import check
from solver.plan import Plan, Route
from solver.verdict import Cost, Rule
from tests.cases import at, plan, small_case, stops, window, with_cargo, with_ship

BOTH = plan(Big="+C1 +C2 -C1 -C2")


@pytest.fixture
def case():
    return small_case()


def broken(case, made):
    return [
        (breach.rule, breach.stop_index, round(breach.excess, 9)) for breach in check(case, made).breaches
    ]


def rules(case, made):
    return {breach.rule for breach in check(case, made).breaches}


def with_settings(case, **changes):
    return replace(case, settings=replace(case.settings, **changes))


def test_timetable_and_cost_by_part(case):
    verdict = check(case, BOTH)
    calls = verdict.voyages[0].calls
    assert verdict.valid and not verdict.left_out
    assert [call.start for call in calls] == [at(10), at(17), at(32), at(36)]
    assert [call.on_board for call in calls] == [40_000, 90_000, 50_000, 0]
    assert [call.leg.is_move for call in calls] == [True, True, True, False]
    assert verdict.voyages[0].finish == at(40)
    assert verdict.cost == Cost(fuel=2200, berthing=700, platform_change=50)


@pytest.mark.parametrize("route", ["+C1", "-C1", "-C1 +C1", "+C1 +C1 -C1", "+C1 -C1 -C1"])
def test_a_cargo_is_loaded_once_and_then_discharged_once(case, route):
    assert Rule.PAIRING in rules(case, plan(Big=route))


def test_a_cargo_goes_on_one_ship(case):
    assert rules(case, plan(Big="+C1 -C1", Small="+C1 -C1")) == {Rule.PAIRING}
    assert rules(case, plan(Big="+C1", Small="-C1")) == {Rule.PAIRING}


def test_discharges_come_in_any_order(case):
    assert check(case, plan(Big="+C1 +C2 -C2 -C1")).valid


def test_unknown_names(case):
    assert rules(case, plan(Ghost="+C1 -C1")) == rules(case, plan(Big="+C9 -C9")) == {Rule.UNKNOWN_NAME}


def test_a_pinned_cargo_goes_on_its_ship_or_on_none(case):
    case = with_cargo(case, "C1", pinned_ship="Small")
    assert rules(case, BOTH) == {Rule.PIN}
    assert check(case, plan(Small="+C1 -C1")).valid and check(case, Plan()).valid


def test_a_barred_ship(case):
    assert rules(with_cargo(case, "C1", barred_ships=frozenset({"Big"})), BOTH) == {Rule.BAR}


def test_the_leg_to_the_end_position_costs_fuel_and_no_berthing_even_when_empty(case):
    case = with_ship(case, "Small", end="P1")
    assert check(case, Plan()).cost == Cost(fuel=500)
    assert check(with_ship(case, "Small", out_of_service=True), Plan()).cost == Cost()


@pytest.mark.parametrize(("end", "finish"), [(None, 40), ("T", 40), ("P1", 50)])
def test_a_ship_finishes_in_time_with_handling_included(case, end, finish):
    assert check(with_ship(case, "Big", end=end, available_until=at(finish)), BOTH).valid
    late = with_ship(case, "Big", end=end, available_until=at(finish - 1))
    assert broken(late, BOTH) == [(Rule.AVAILABILITY, 3, 1)]


def test_handling_starts_inside_the_window_and_may_end_after_it(case):
    assert check(with_cargo(case, "C2", load_window=window(17, 17)), BOTH).valid
    assert broken(with_cargo(case, "C2", load_window=window(0, 10)), BOTH) == [(Rule.WINDOW, 1, 7)]


def test_waiting_is_free_and_delays_what_follows(case):
    verdict = check(with_cargo(case, "C1", load_window=window(18, 20)), BOTH)
    assert [call.start for call in verdict.voyages[0].calls] == [at(18), at(25), at(40), at(44)]
    assert verdict.cost.total == 2950


@pytest.mark.parametrize(("over", "valid"), [(0.5e-6, True), (2e-6, False)])
def test_tolerance_of_times_and_loads(case, over, valid):
    assert check(with_cargo(case, "C2", load_window=window(0, 17 - over)), BOTH).valid is valid
    assert check(with_cargo(case, "C2", volume=60_000 + over), BOTH).valid is valid


def test_capacity(case):
    assert broken(with_cargo(case, "C2", volume=61_000), BOTH) == [(Rule.CAPACITY, 1, 1000)]


def test_own_speed_and_a_one_way_distance(case):
    case = with_ship(replace(case, distances={**case.distances, ("P1", "T"): 60}), "Big", speed=20)
    voyage = check(case, plan(Big="+C1 -C1")).voyages[0]
    assert [call.leg.arrival for call in voyage.calls] == [at(5), at(18)]
    assert voyage.cost.fuel == 800


def test_a_start_at_sea_is_measured_on_the_globe(case):
    case = with_ship(case, "Big", start=Position(-26.0, -44.1))
    assert check(case, BOTH).voyages[0].calls[0].leg.miles == pytest.approx(60.04, abs=0.01)


def test_a_bars_every_stop_but_not_a_start_or_an_end(case):
    case = replace(with_ship(case, "Big", start="P1", end="P1"), forbidden=frozenset({("Big", "P1")}))
    assert check(case, plan(Big="+C2 -C2")).valid
    assert broken(case, BOTH) == [(Rule.A, 0, 0)]


@pytest.mark.parametrize(
    ("site", "percent", "expected"),
    [
        ("T", 90, []),
        ("T", 89, [(Rule.CF, 2, 1000)]),  # before the first discharge
        ("P2", 90, []),
        ("P2", 60, [(Rule.CF, 1, 30_000)]),  # after the loading
        ("P2", 0, [(Rule.A, 1, 0)]),
        ("P2", -1, [(Rule.A, 1, 0)]),
    ],
)
def test_cf_limits_the_load_before_and_after_a_stop(case, site, percent, expected):
    case = replace(case, forbidden=frozenset({("Big", site)}), draft_limits={("Big", site): percent})
    assert broken(case, BOTH) == expected


def test_cf_has_no_effect_without_a(case):
    assert check(replace(case, draft_limits={("Big", "T"): 10}), BOTH).valid


@pytest.mark.parametrize(
    ("ship_dp", "platform_dp", "limit"), [(True, True, 50_000), (True, False, 50_000), (False, True, 30_000)]
)
def test_dp_limits_the_load_on_arrival(case, ship_dp, platform_dp, limit):
    case = replace(case, sites=(*case.sites[:2], replace(case.sites[2], dp=platform_dp)))
    case = with_cargo(with_ship(case, "Big", dp=ship_dp), "C2", volume=10_000)
    assert check(with_cargo(case, "C1", volume=limit), BOTH).valid
    assert broken(with_cargo(case, "C1", volume=limit + 1), BOTH) == [(Rule.DP, 1, 1)]


def test_the_dp_limits_are_settings(case):
    assert broken(with_settings(case, dp_ship_limit=35), BOTH) == [(Rule.DP, 1, 5000)]


@pytest.mark.parametrize("start", ["T", "P2"])
def test_a_conventional_ship_never_loads_at_a_conventional_platform(case, start):
    assert rules(with_ship(case, "Small", start=start), plan(Small="+C2 -C2")) == {Rule.DP}


def test_a_dp_cell_replaces_the_rule(case):
    assert check(replace(case, dp_limits={("Small", "P2"): 0}), plan(Small="+C2 -C2")).valid
    assert broken(replace(case, dp_limits={("Big", "P2"): 0}), BOTH) == [(Rule.DP, 1, 40_000)]
    assert broken(replace(case, dp_limits={("Big", "P1"): None}), BOTH) == [(Rule.DP, 0, 0)]


def test_a_further_loading_at_one_berthing_is_free_of_dp_and_of_charges(case):
    same_site = with_cargo(case, "C2", platform="P1")
    no_distance = replace(case, distances={**case.distances, ("P1", "P2"): 0})
    for variant in (same_site, no_distance):
        verdict = check(with_settings(variant, dp_ship_limit=0), BOTH)
        assert verdict.valid and verdict.cost == Cost(fuel=2000, berthing=600)


def test_no_platform_change_from_a_start_or_after_a_discharge(case):
    case = with_cargo(with_ship(case, "Big", start="P2"), "C2", load_window=window(15, 60))
    verdict = check(case, plan(Big="+C1 -C1 +C2 -C2"))
    assert verdict.valid and verdict.cost == Cost(fuel=3200, berthing=1200)


def test_no_berthing_cost_at_the_start_site(case):
    assert check(with_ship(case, "Big", start="P1"), plan(Big="+C1 -C1")).cost == Cost(1000, 500)


@pytest.mark.parametrize("spot", [0, 700])
def test_only_a_cargo_with_a_spot_cost_is_charged_when_left_out(case, spot):
    verdict = check(with_cargo(case, "C1", spot_cost=spot), Plan())
    assert (verdict.left_out, verdict.mandatory_left_out) == (("C1", "C2"), ("C2",))
    assert verdict.valid and verdict.cost == Cost(spot=spot)


def test_leaving_the_agreed_ship_costs_once(case):
    case = with_settings(with_cargo(case, "C1", agreed_ship="Small"), change_cost=30)
    plans = (plan(Small="+C1 -C1"), BOTH, Plan())
    assert [check(case, made).cost.ship_change for made in plans] == [0, 30, 30]


def test_cargo_on_board_is_only_discharged_and_by_that_ship(case):
    case = with_cargo(case, "C1", on_board_of="Big")
    assert check(case, plan(Big="-C1")).valid
    assert rules(case, Plan()) == rules(case, BOTH) == {Rule.ON_BOARD}
    assert Rule.ON_BOARD in rules(case, plan(Small="-C1"))


def test_cargo_on_board_counts_toward_capacity_cf_and_dp(case):
    case = with_cargo(case, "C1", on_board_of="Big", volume=51_000)
    case = replace(case, forbidden=frozenset({("Big", "P2")}), draft_limits={("Big", "P2"): 80})
    expected = [(Rule.CAPACITY, 0, 1000), (Rule.CF, 0, 21_000), (Rule.DP, 0, 1000)]
    assert broken(case, plan(Big="+C2 -C1 -C2")) == expected


def test_frozen_stops_come_first_and_others_wait(case):
    case = with_ship(case, "Big", frozen_stops=stops("+C1"), frozen_until=at(30))
    assert [call.start for call in check(case, BOTH).voyages[0].calls[:2]] == [at(10), at(30)]
    assert rules(case, Plan()) == rules(case, plan(Big="+C2 -C2")) == {Rule.FROZEN}
    assert broken(with_ship(case, "Big", frozen_until=at(43)), BOTH) == [(Rule.WINDOW, 1, 3)]


def test_a_ship_out_of_service_carries_nothing(case):
    assert rules(with_ship(case, "Big", out_of_service=True), BOTH) == {Rule.OUT_OF_SERVICE}


def test_a_tariff_replaces_distances_and_handling(case):
    load, discharge = stops("+C1 -C1")
    tariff = Tariff(
        {("T", "P1"): Charge(12, 70), ("P1", "T"): Charge(9, 60)},
        {load: Charge(1, 5), discharge: Charge(2, 6)},
    )
    case = replace(
        case, sites=tuple(Site(s.name, SiteKind.PORT) for s in case.sites), tariffs={"Big": tariff}
    )
    verdict = check(case, Plan((Route("Big", (load, discharge)),)))
    assert verdict.valid and verdict.cost.total == 141 and verdict.voyages[0].finish == at(24)
