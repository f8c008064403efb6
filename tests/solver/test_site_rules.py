"""Berths, closures, downtime and the buffer in the checker, worked by hand on `small_case`."""

import math
from dataclasses import replace
from datetime import datetime

import pytest

from solver.case import Closure, Downtime
from solver.check import check
from solver.plan import Plan
from solver.verdict import Rule
from tests.cases import at, held, plan, rivals, small_case, stops, window, with_cargo, with_ship, with_site

# Big loads C1 from hour 10 to 15 and C2 from 17 to 22, and discharges from 32 to 36 and 36 to 40.
BOTH = plan(Big="+C1 +C2 -C1 -C2")
APART = plan(Big="+C1 -C1", Small="+C2 -C2")


def starts(case, plan, ship=0):
    return [(call.start - at(0)).total_seconds() / 3600 for call in check(case, plan).voyages[ship].calls]


def rules(case, plan):
    return [breach.rule for breach in check(case, plan).breaches]


def test_a_clash_names_the_site_the_ships_and_the_hours():
    (breach,) = check(rivals(), APART).breaches
    assert (breach.rule, breach.site, breach.cargo, breach.excess) == (Rule.BERTHS, "P1", "C2", 3)
    assert breach.message == (
        "P1 has 1 berth, and Big and Small are there together for 3 h, from 4 Jan 12:00 to 4 Jan 15:00"
    )
    assert rules(with_site(rivals(), "P1", berths=2), APART) == []


def test_a_stay_may_begin_as_another_ends():
    verdict = check(rivals(), held(APART, "+C2", 15))
    call = verdict.voyages[1].calls[0]
    assert verdict.valid and (call.held_from, call.start) == (at(12), at(15))
    assert rules(rivals(), held(APART, "+C2", 14.99)) == [Rule.BERTHS]
    assert "is held back" in check(rivals(), held(APART, "+C2", 41)).breaches[0].message


def test_a_stay_of_no_hours_holds_nothing():
    assert rules(with_cargo(rivals(), "C2", load_hours=0), APART) == []


def test_waiting_between_two_stops_of_a_stay_holds_the_berth():
    third = replace(small_case().cargo["C1"], name="C3", load_window=window(30, 40))
    case = with_cargo(replace(rivals(), cargoes=(*rivals().cargoes, third)), "C2", load_window=window(18, 20))
    assert rules(case, plan(Big="+C1 +C3 -C1 -C3", Small="+C2 -C2")) == [Rule.BERTHS]


def test_a_ship_alongside_holds_its_berth_until_it_is_available():
    case = with_ship(rivals(), "Small", start="P1", available_from=at(11))
    assert rules(case, plan(Big="+C1 -C1")) == []
    assert rules(with_ship(case, "Small", alongside=True), plan(Big="+C1 -C1")) == [Rule.BERTHS]


@pytest.mark.parametrize(
    ("spans", "hours", "start"),
    [
        ([(15, 30)], 5, 10),
        ([(0, 10)], 5, 10),
        ([(14, 16)], 5, 16),
        ([(16, 19), (9, 12), (11, 13)], 5, 19),
        ([(9, 12)], 0, 12),
        ([(10, 12)], 0, 10),
    ],
)
def test_handling_waits_out_closures(spans, hours, start):
    case = replace(small_case(), closures=tuple(Closure("P1", at(a), at(b)) for a, b in spans))
    case = with_cargo(case, "C1", load_hours=hours)
    assert rules(case, BOTH) == [] and starts(case, BOTH)[0] == start


def test_a_closure_that_outlasts_the_window_is_the_breach():
    (breach,) = check(replace(small_case(), closures=(Closure("P1", at(14), at(22)),)), BOTH).breaches
    assert (breach.rule, breach.excess) == (Rule.CLOSURE, 2)


def docked(begins, ends, site="P2"):
    case = with_cargo(small_case(), "C2", load_window=window(15, 70), discharge_window=window(20, 99))
    return replace(case, downtimes=(Downtime("Big", site, at(begins), at(ends)),))


def test_a_downtime_is_sailed_to_even_with_nothing_to_carry():
    verdict = check(docked(40, 50), Plan())
    assert verdict.valid and (verdict.cost.fuel, verdict.cost.berthing) == (1000, 0)
    assert rules(docked(9, 50), Plan()) == [Rule.DOWNTIME]
    assert check(with_ship(docked(40, 50), "Big", available_from=at(50)), Plan()).cost.total == 0


def test_holding_a_stop_back_puts_it_after_a_downtime():
    twice = plan(Big="+C1 -C1 +C2 -C2")
    assert rules(docked(40, 50), twice) == [Rule.DOWNTIME]
    after = held(twice, "+C2", 50)
    assert rules(docked(40, 50), after) == [] and starts(docked(40, 50), after) == [10, 25, 50, 65]
    assert check(docked(40, 50), after).cost.berthing == 100 + 500 + 500  # none at P2, where it starts again


def test_a_ship_must_be_empty_for_its_downtime():
    breach = check(docked(18, 30), held(BOTH, "+C2", 30)).breaches[0]
    assert (breach.rule, breach.cargo) == (Rule.DOWNTIME, "C1")


def test_a_ship_may_begin_or_end_its_days_in_dock():
    assert rules(docked(-5, 8, "T"), Plan()) == []
    assert rules(docked(-5, 8, "P2"), Plan()) == [Rule.DOWNTIME]
    assert rules(with_ship(docked(40, 50), "Big", available_until=at(45)), Plan()) == []
    assert rules(with_ship(docked(40, 50), "Big", available_until=at(45), end="T"), Plan()) == [
        Rule.AVAILABILITY
    ]


def with_buffer(case, hours):
    return replace(case, settings=replace(case.settings, buffer=hours))


def test_the_buffer_is_on_being_ready_and_not_on_starting():
    assert rules(with_buffer(small_case(), 10), held(BOTH, "+C1", 20)) == []
    (breach,) = check(with_buffer(small_case(), 11), BOTH).breaches
    assert (breach.rule, breach.cargo, breach.excess) == (Rule.BUFFER, "C1", 1)


def test_holding_back_uses_up_the_next_stops_buffer():
    case = with_cargo(small_case(), "C2", buffer=20)
    assert rules(case, held(BOTH, "+C1", 13)) == []
    assert rules(case, held(BOTH, "+C1", 14)) == [Rule.BUFFER]


def test_there_is_no_buffer_on_what_is_committed_or_where_it_is_zero():
    case = with_buffer(small_case(), 11)
    assert rules(with_cargo(case, "C1", buffer=0), BOTH) == []
    assert rules(with_ship(case, "Big", frozen_stops=stops("+C1")), BOTH) == []
    assert rules(with_cargo(with_buffer(case, 500), "C1", on_board_of="Big"), plan(Big="-C1")) == []


def test_a_closed_leg_cannot_be_sailed():
    case = replace(small_case(), distances={**small_case().distances, ("P1", "P2"): math.inf})
    assert rules(case, BOTH) == [Rule.CLOSED_LEG]


def test_what_rolling_leaves_on_a_ship_is_charged():
    case = with_ship(small_case(), "Big", start="P1")
    second, first = plan(Big="+C2 -C2"), plan(Big="+C1 -C1")
    assert check(with_ship(case, "Big", just_loaded=True), second).cost.platform_change == 50
    assert check(with_ship(case, "Big", just_loaded=True), first).cost.platform_change == 0
    assert check(with_ship(case, "Big", arriving=True), first).cost.berthing == 100 + 500


def test_a_closure_until_further_notice_is_a_breach_and_no_crash():
    case = replace(small_case(), closures=(Closure("P1", at(0), datetime.max),))
    assert rules(case, BOTH)[0] == Rule.CLOSURE
