from dataclasses import replace

import pytest

from solver.check import check
from solver.plan import Plan
from solver.planning import decisions
from solver.verdict import Rule
from tests.cases import at, plan, small_case, stops

BOTH = plan(Big="+C1 +C2 -C1 -C2")


def test_each_decision_binds_and_can_be_lifted():
    case = small_case()
    pinned, barred = decisions.pin(case, "C1", "Small"), decisions.bar(case, "C1", "Big")
    laid_up = decisions.out_of_service(case, "Big")
    assert not any(check(decided, BOTH).valid for decided in (pinned, barred, laid_up))
    assert decisions.pin(pinned, "C1", None) == decisions.unbar(barred, "C1", "Big") == case
    assert decisions.out_of_service(laid_up, "Big", False) == case


@pytest.mark.parametrize(("until", "kept"), [(5, ""), (17, "+C1"), (18, "+C1 +C2"), (99, "+C1 +C2 -C1 -C2")])
def test_freezing_keeps_the_stops_that_start_sooner(until, kept):
    case = decisions.freeze(small_case(), BOTH, "Big", at(until))
    assert case.ship["Big"].frozen_stops == stops(kept)
    assert check(case, BOTH) == check(small_case(), BOTH)
    assert decisions.unfreeze(case, "Big") == small_case()


def test_agreeing_a_plan_or_part_of_it():
    agreed = decisions.agree(small_case(), BOTH)
    assert [cargo.agreed_ship for cargo in agreed.cargoes] == ["Big", "Big"]
    assert [cargo.agreed_ship for cargo in decisions.agree(small_case(), BOTH, ["C2"]).cargoes] == [
        None,
        "Big",
    ]
    assert decisions.agree(agreed, Plan()) == small_case()


def test_an_unknown_name_is_refused():
    with pytest.raises(KeyError):
        decisions.pin(small_case(), "C1", "Ghost")


def test_a_closure_and_a_downtime_bind():
    closed = decisions.close_site(small_case(), "P1", at(0), at(30), "swell")
    docked = decisions.add_downtime(small_case(), "Big", "T", at(25), at(28))
    assert check(closed, BOTH).breaches[0].rule is Rule.CLOSURE
    assert check(docked, BOTH).breaches[0].rule is Rule.DOWNTIME
    with pytest.raises(ValueError, match="P1 must end after"):
        decisions.close_site(small_case(), "P1", at(3), at(3))
    with pytest.raises(ValueError, match="Big must end after"):
        decisions.add_downtime(small_case(), "Big", "T", at(3), at(2))


def test_one_ship_at_each_platform_keeps_the_berths_that_are_given():
    terminal, first, second = small_case().sites
    case = replace(small_case(), sites=(terminal, first, replace(second, berths=2)))
    assert [site.berths for site in decisions.one_ship_at_each_platform(case).sites] == [None, 1, 2]
