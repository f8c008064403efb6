from dataclasses import replace
from datetime import datetime, timedelta

import pytest

from solver.check import check
from solver.plan import Plan
from solver.planning.replanning.comparison import differences
from solver.planning.why.explain import offers
from solver.planning.why.remedies import Remedy, apply
from solver.planning.why.repairing import repairs
from tests.cases import at, plan, small_case, window, with_cargo, with_ship

FIRST = plan(Big="+C1 -C1")


def texts(case, made=FIRST):
    return [repair.change.text for repair in repairs(case, made, "C2")]


def test_each_way_to_find_time():
    case = with_cargo(small_case(), "C2", load_window=window(0, 8.5))
    assert texts(case, Plan()) == [
        "Keep the load window of C2 open 1 h 30 min longer",
        "Free Big 1 h 30 min sooner",
    ]


def test_the_window_of_another_cargo():
    case = with_cargo(
        with_cargo(small_case(), "C2", load_window=window(15, 15)), "C1", load_window=window(14, 20)
    )
    assert texts(case) == [
        "Keep the load window of C1 open 2 h longer",
        "Keep the load window of C2 open 6 h longer",
        "Open the load window of C2 2 h sooner",
        "Let Small arrive at P2 empty (DP)",
    ]


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"forbidden": frozenset({("Big", "P2")})}, "Allow Big at P2"),
        (
            {"forbidden": frozenset({("Big", "P2")}), "draft_limits": {("Big", "P2"): 40}},
            "Allow Big at P2 with 50 % on board (CF)",
        ),
        ({"dp_limits": {("Big", "P2"): None}}, "Let Big arrive at P2 empty (DP)"),
    ],
)
def test_the_matrices(changes, expected):
    assert expected in texts(replace(small_case(), **changes), Plan())


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        (with_cargo(small_case(), "C2", pinned_ship="Small"), "Unpin C2 from Small"),
        (with_cargo(small_case(), "C2", barred_ships=frozenset({"Big"})), "Lift the bar on C2 for Big"),
        (with_cargo(small_case(), "C2", volume=100_500), "Lift 500 m³ less of C2"),
        (with_ship(small_case(), "Big", out_of_service=True), "Put Big back in service"),
        (with_ship(small_case(), "Big", available_until=at(30)), "Keep Big available 4 h longer"),
        (with_ship(small_case(), "Big", frozen_until=at(45)), "End the freeze on Big 5 h sooner"),
    ],
)
def test_the_fleet_and_the_decisions(case, expected):
    assert expected in texts(case, Plan())


def test_a_cargo_that_fits_needs_no_repair():
    assert texts(small_case()) == []


def test_each_repair_is_one_cell_that_works_and_no_less_would(solved):
    case, best = solved
    for cargo in check(case, best).left_out:
        for repair in repairs(case, best, cargo):
            assert check(repair.case, repair.plan).valid
            assert repair.plan.carriers() == best.carriers() | {cargo: repair.ship}
            assert len(list(differences(case, repair.case))) == 1
            change = repair.change
            if isinstance(change.value, datetime) and change.size > 1 / 60:
                later = change.remedy in (Remedy.LOAD_UNTIL, Remedy.DISCHARGE_UNTIL, Remedy.AVAILABLE_UNTIL)
                less = replace(change, value=change.value + timedelta(minutes=-1 if later else 1))
                assert not any(offer.plan for offer in offers(apply(case, less), best, cargo))
