import pickle
import random
from dataclasses import replace

import pytest

from solver.check import check
from solver.plan import Action, Plan, Route, Stop
from solver.planning.committed import discharging
from solver.planning.committed.commitments import ConflictError, conflicts, salvage
from solver.verdict import Rule
from tests.brute_force import all_routes
from tests.cases import (
    at,
    held,
    plan,
    random_case,
    rivals,
    small_case,
    stops,
    window,
    with_cargo,
    with_ship,
    with_site,
)

BOTH = plan(Big="+C1 +C2 -C1 -C2")


def named(case):
    return [(conflict.rule, conflict.ship, conflict.cargo) for conflict in conflicts(case)]


def test_a_valid_plan_is_kept_whole():
    assert salvage(small_case(), BOTH) == BOTH


def test_only_the_cargo_that_breaks_a_rule_is_dropped():
    case = with_cargo(small_case(), "C2", load_window=window(0, 16))
    assert salvage(case, BOTH) == plan(Big="+C1 -C1")


def test_unknown_names_and_a_second_carrier_are_dropped():
    stale = plan(Big="+C1 +C9 -C1 -C9", Small="+C1 -C1", Ghost="+C2 -C2")
    assert salvage(small_case(), stale) == plan(Big="+C1 -C1")


def test_cargo_that_has_gone_on_board_loses_its_loading():
    assert salvage(with_cargo(small_case(), "C1", on_board_of="Big"), BOTH) == plan(Big="+C2 -C1 -C2")


def test_frozen_stops_are_completed():
    case = with_ship(small_case(), "Small", frozen_stops=stops("+C1"))
    assert salvage(case, BOTH) == plan(Big="+C2 -C2", Small="+C1 -C1")


def test_the_order_of_discharges_is_searched():
    # C1 closes first but opens late and takes long, so C2 must go before it.
    case = with_cargo(small_case(), "C1", on_board_of="Big", discharge_window=window(10, 11))
    case = with_cargo(case, "C2", on_board_of="Big", discharge_window=window(0, 12))
    assert salvage(case, Plan()) == plan(Big="-C2 -C1")


def test_pinned_and_barred():
    case = with_cargo(small_case(), "C1", pinned_ship="Big", barred_ships=frozenset({"Big"}))
    assert named(case) == [(Rule.BAR, "Big", "C1")]


def test_bound_to_two_ships():
    case = with_ship(with_cargo(small_case(), "C1", on_board_of="Big"), "Small", frozen_stops=stops("+C1"))
    assert named(case) == [(Rule.FROZEN, "Small", "C1")]


def test_on_board_a_ship_out_of_service():
    case = with_ship(with_cargo(small_case(), "C1", on_board_of="Big"), "Big", out_of_service=True)
    assert named(case) == [(Rule.OUT_OF_SERVICE, "Big", "C1")]


def test_on_board_one_ship_and_pinned_to_another():
    case = with_cargo(small_case(), "C1", on_board_of="Big", pinned_ship="Small")
    assert named(case) == [(Rule.PIN, "Big", "C1")]


def test_on_board_and_barred_from_its_terminal():
    case = replace(with_cargo(small_case(), "C1", on_board_of="Big"), forbidden=frozenset({("Big", "T")}))
    assert named(case) == [(Rule.A, "Big", "C1")]


def test_an_end_position_out_of_reach():
    case = with_ship(small_case(), "Big", end="P1", available_until=at(9))
    assert named(case) == [(Rule.AVAILABILITY, "Big", None)]


def test_a_pin_that_cannot_be_met_only_leaves_the_cargo_out():
    assert named(with_cargo(small_case(), "C2", pinned_ship="Small")) == []


def test_the_error_survives_the_way_between_processes():
    with pytest.raises(ConflictError) as caught:
        salvage(with_cargo(small_case(), "C1", on_board_of="Small", volume=60_000), Plan())
    assert "Small" in str(caught.value)
    assert pickle.loads(pickle.dumps(caught.value)).conflicts == caught.value.conflicts


@pytest.mark.parametrize("seed", range(60))
def test_any_jumble_is_salvaged_into_a_valid_plan(seed):
    case, rng = random_case(seed, decisions=True), random.Random(seed)
    every = [Stop(cargo.name, action) for cargo in case.cargoes for action in Action]
    jumble = Plan(tuple(Route(ship.name, tuple(rng.choices(every, k=6))) for ship in case.ships))
    assert check(case, salvage(case, jumble)).valid


@pytest.mark.parametrize("seed", range(60))
def test_with_all_cargo_on_board_a_conflict_means_that_no_route_exists(seed):
    case = random_case(seed, cargoes=3, ships=1)
    case = replace(case, cargoes=tuple(replace(cargo, on_board_of="S1") for cargo in case.cargoes))
    assert bool(conflicts(case)) == (next(all_routes(case, case.ships[0]), None) is None)


def laden(count, terminals, hours_short):
    """Big has small parcels for terminals 5 h apart, and must finish so much sooner than it can."""
    case, names = small_case(), [f"T{number}" for number in range(terminals)]
    model = replace(case.cargo["C1"], volume=100, discharge_window=window(0, 999), on_board_of="Big")
    cargoes = [
        replace(model, name=f"C{i}", terminal=names[i % terminals], discharge_hours=2 + i / 7)
        for i in range(count)
    ]
    needed = sum(cargo.discharge_hours for cargo in cargoes) + 5 * terminals
    return replace(
        with_ship(case, "Big", available_until=at(needed - hours_short)),
        cargoes=tuple(cargoes),
        sites=(*case.sites, *(replace(case.site["T"], name=name) for name in names)),
        distances={(i, j): 50 for i in ["T", "P1", *names] for j in names if i != j},
    )


@pytest.mark.parametrize(("count", "terminals"), [(12, 2), (12, 12), (30, 4)])
def test_many_cargoes_on_board_get_their_best_order(count, terminals):
    assert conflicts(laden(count, terminals, 0)) == []
    (conflict,) = conflicts(laden(count, terminals, 1))
    assert conflict.message.endswith("Big finishes 1 h after it stops being available, at best")


def test_where_there_are_too_many_orders_no_more_is_claimed_than_was_tried(monkeypatch):
    monkeypatch.setattr(discharging, "BUDGETS", (1, 1))
    case = with_ship(laden(6, 3, 1), "Big", end="P1")
    (conflict,) = conflicts(case)
    assert "too many orders to try them all" in conflict.message and "A Plan sheet" in conflict.message


def both_laden(closes):
    """Big and Small reach T, which has one berth, at hour 0."""
    case = with_site(small_case(), "T", berths=1)
    case = with_cargo(case, "C1", on_board_of="Big", discharge_window=window(0, closes))
    return with_cargo(case, "C2", on_board_of="Small", discharge_window=window(0, 1))


def test_laden_ships_take_turns_at_a_berth_or_conflict():
    assert salvage(both_laden(5), Plan()) == held(plan(Big="-C1", Small="-C2"), "-C1", 4)
    (conflict,) = conflicts(both_laden(3))
    assert (conflict.rule, conflict.site) == (Rule.BERTHS, "T") and "Big and Small" in conflict.message


def test_another_order_of_discharge_is_tried_to_free_a_berth():
    case = both_laden(2)
    third = replace(case.cargo["C1"], name="C3", terminal="U", discharge_window=window(0, 50))
    fourth = replace(case.cargo["C1"], name="C4", volume=1, discharge_window=window(0, 40))
    case = replace(
        case,
        cargoes=(*case.cargoes, third, fourth),
        sites=(*case.sites, replace(case.site["T"], name="U")),
        distances={**case.distances, ("T", "U"): 10},
    )
    case = with_cargo(case, "C2", discharge_window=window(4, 5))
    assert salvage(case, Plan()).stops_of("Big") == stops("-C1 -C3 -C4")


def test_a_free_cargo_gives_way_where_a_plan_cannot_be_berthed():
    case = with_cargo(
        with_cargo(rivals(), "C2", load_window=window(12, 13)), "C1", load_window=window(10, 16)
    )
    kept = salvage(case, plan(Big="+C1 -C1", Small="+C2 -C2"))
    assert check(case, kept).valid and len(kept.carriers()) == 1
