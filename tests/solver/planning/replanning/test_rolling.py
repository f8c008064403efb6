from dataclasses import replace
from datetime import timedelta

import pytest

from solver.case import Closure, Downtime
from solver.check import check
from solver.options import Options
from solver.planning.committed.commitments import conflicts
from solver.planning.replanning.rolling import RollError, roll
from solver.solve import solve
from tests.brute_force import best_plan, score
from tests.cases import (
    at,
    harbour_case,
    held,
    plan,
    random_case,
    rivals,
    small_case,
    stops,
    window,
    with_cargo,
    with_ship,
)

# Big loads C1 from hour 10 to 15 and C2 from 17 to 22, and discharges from 32 to 36 and 36 to 40.
BOTH = plan(Big="+C1 +C2 -C1 -C2")


@pytest.mark.parametrize(
    ("to", "start", "free", "on_board", "rest"),
    [
        (-5, "T", 0, [], "+C1 +C2 -C1 -C2"),
        (0, "T", 0, [], "+C1 +C2 -C1 -C2"),
        (3, "P1", 10, [], "+C1 +C2 -C1 -C2"),
        (10, "P1", 10, [], "+C1 +C2 -C1 -C2"),
        (11, "P1", 15, ["C1"], "+C2 -C1 -C2"),
        (15, "P1", 15, ["C1"], "+C2 -C1 -C2"),
        (23, "T", 32, ["C1", "C2"], "-C1 -C2"),
        (33, "T", 36, ["C2"], "-C2"),
        (50, "T", 50, [], ""),
    ],
)
def test_what_has_begun_is_completed(to, start, free, on_board, rest):
    case, remainder = roll(small_case(), BOTH, at(to))
    assert (case.ship["Big"].start, case.ship["Big"].available_from) == (start, at(free))
    assert [cargo.name for cargo in case.cargoes if cargo.on_board_of == "Big"] == on_board
    assert remainder.stops_of("Big") == stops(rest)
    assert set(case.cargo) == {stop.cargo for stop in stops(rest)}
    assert case.ship["Small"].available_from == at(max(0, to))


def test_a_waiting_ship_is_free_at_once():
    case, _ = roll(with_cargo(small_case(), "C1", load_window=window(18, 20)), BOTH, at(13))
    assert (case.ship["Big"].start, case.ship["Big"].available_from) == ("P1", at(13))


def test_a_leg_to_the_end_position_is_completed():
    case, rest = roll(with_ship(small_case(), "Big", end="P1"), BOTH, at(41))
    assert (case.ship["Big"].start, case.ship["Big"].available_from) == ("P1", at(50))
    assert check(case, rest).cost.total == 0


def test_a_ship_whose_time_has_run_out_goes_out_of_service():
    case, rest = roll(with_ship(small_case(), "Small", available_until=at(8)), BOTH, at(11))
    assert case.ship["Small"].out_of_service and not case.ship["Big"].out_of_service
    assert check(case, rest).valid


def test_decisions_carry_over():
    case = with_ship(small_case(), "Big", frozen_stops=stops("+C1 +C2"), frozen_until=at(20))
    case = with_cargo(
        with_cargo(case, "C1", agreed_ship="Small"), "C2", pinned_ship="Big", agreed_ship="Small"
    )
    early, late = roll(case, BOTH, at(11))[0], roll(case, BOTH, at(21))[0]
    assert (early.ship["Big"].frozen_stops, early.ship["Big"].frozen_until) == (stops("+C2"), at(20))
    assert (late.ship["Big"].frozen_stops, late.ship["Big"].frozen_until) == ((), None)
    assert early.cargo["C1"].agreed_ship == "Big" and early.cargo["C2"] == case.cargo["C2"]


def test_a_cargo_left_out_stays():
    assert list(roll(small_case(), plan(Big="+C1 -C1"), at(99))[0].cargo) == ["C2"]


def test_times_are_whole_milliseconds_and_never_later():
    case = with_ship(small_case(), "Big", speed=7)  # arrives at 14:17:08.571428
    assert roll(case, BOTH, at(1))[0].ship["Big"].available_from == at(14) + timedelta(seconds=1028.571)


def test_an_invalid_plan_is_refused():
    with pytest.raises(RollError, match="never discharges C1"):
        roll(small_case(), plan(Big="+C1"), at(11))


def test_the_remainder_stays_valid_and_on_time_at_every_moment(solved):
    case, best = solved
    calls = {call.stop: call for voyage in check(case, best).voyages for call in voyage.calls}
    edges = {moment for call in calls.values() for moment in (call.start, call.end, call.leg.arrival)}
    for to in edges | {at(hours) for hours in range(-7, 260, 19)}:
        rolled, rest = roll(case, best, to)
        verdict = check(rolled, rest)
        assert verdict.valid and not conflicts(rolled, rest)
        assert verdict.left_out == check(case, best).left_out
        for call in (call for voyage in verdict.voyages for call in voyage.calls):
            assert call.start > to - timedelta(milliseconds=1)
            assert abs(call.start - calls[call.stop].start) <= timedelta(milliseconds=1)


def test_solving_again_is_no_dearer_than_the_remainder(solved):
    for hours in (20, 45):
        case, rest = roll(*solved, at(hours))
        left_out, cost = score(case, rest)
        assert score(case, best_plan(case)) <= (left_out, cost + 1e-6)


def test_the_next_platform_change_is_still_charged_after_a_loading():
    case, rest = roll(small_case(), BOTH, at(11))
    assert case.ship["Big"].just_loaded and check(case, rest).cost.platform_change == 50


def test_a_ship_that_is_handling_keeps_its_berth():
    apart = held(plan(Big="+C1 -C1", Small="+C2 -C2"), "+C2", 15)
    case, rest = roll(rivals(), apart, at(13))
    assert case.ship["Big"].alongside and not case.ship["Small"].alongside
    assert rest == held(plan(Big="-C1", Small="+C2 -C2"), "+C2", 15)
    assert not check(case, plan(Big="-C1", Small="+C2 -C2")).valid
    assert not roll(rivals(), apart, at(16))[0].ship["Big"].alongside


@pytest.mark.parametrize(("to", "free", "left"), [(41, 50, 1), (55, 55, 1), (61, 70, 0), (75, 75, 0)])
def test_a_downtime_under_way_is_completed_and_what_is_past_is_dropped(to, free, left):
    case = replace(
        small_case(),
        downtimes=(Downtime("Big", "P2", at(60), at(70)),),
        closures=(Closure("P1", at(0), at(5)), Closure("T", at(45), at(60))),
    )
    case, _ = roll(case, BOTH, at(to))
    assert (case.ship["Big"].start, case.ship["Big"].available_from) == ("P2", at(free))
    assert len(case.downtimes) == len(case.closures) == left


def test_a_ship_that_came_in_good_time_does_not_lose_its_buffer_by_waiting():
    case = with_cargo(small_case(), "C1", load_window=window(18, 20), buffer=8)
    case, rest = roll(case, BOTH, at(15))
    assert check(case, rest).valid and case.ship["Big"].frozen_stops == stops("+C1")


def spent(case, plan, to):
    """Each leg that has begun, with the berthing and platform change at its end; and what is delivered."""
    total = 0.0
    for voyage in check(case, plan).voyages:
        for call in voyage.calls:
            loaded = next((c for c in voyage.calls if c.stop.cargo == call.stop.cargo), call).start < to
            on_board = case.cargo[call.stop.cargo].on_board_of is not None
            total += (call.cost.total - call.cost.ship_change) * (call.leg.departure < to)
            total += call.cost.ship_change * (call.start < to if on_board else loaded)
        yard = sum(docking.fuel for docking in voyage.dockings)
        total += sum(docking.fuel for docking in voyage.dockings if docking.leg.departure < to)
        if voyage.last_leg and voyage.last_leg.departure < to:
            total += voyage.cost.fuel - yard - sum(call.cost.fuel for call in voyage.calls)
    return total


def straight(case):
    """With distances on a line, where no detour is shorter and no two sites coincide."""
    mile = {site.name: 37 * number for number, site in enumerate(case.sites)}
    return replace(case, distances={(i, j): abs(mile[i] - mile[j]) for i in mile for j in mile if i != j})


@pytest.mark.parametrize("seed", range(40))
def test_rolls_add_up_and_solving_again_gains_nothing(seed):
    case = harbour_case(seed) if seed % 3 else random_case(seed, 5, decisions=seed % 2 == 1)
    case = case if conflicts(straight(case)) else straight(case)
    best = solve(case, Options(threads=1))
    voyages = check(case, best.plan).voyages
    edges = {moment for v in voyages for c in v.calls for moment in (c.start, c.end, c.leg.arrival)}
    for number, to in enumerate(sorted(edges | {at(hours) for hours in range(-7, 160, 11)})):
        rolled, rest = roll(case, best.plan, to)
        remains = score(rolled, rest)[1]
        assert spent(case, best.plan, to) + remains == pytest.approx(best.cost)
        assert score(*roll(rolled, rest, to + timedelta(hours=9))) == pytest.approx(
            score(*roll(case, best.plan, to + timedelta(hours=9)))
        )
        if number % 4 == seed % 4 and case == straight(case):
            again = solve(rolled, Options(threads=1), rest)
            assert (again.left_out, again.cost) == (best.left_out, pytest.approx(remains))


def test_a_time_that_the_planner_chose_survives():
    assert roll(rivals(), held(plan(Small="+C2 -C2"), "+C2", 30), at(13))[1] == held(
        plan(Small="+C2 -C2"), "+C2", 30
    )
