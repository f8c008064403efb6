"""Offers, reasons and repairs with berths, closures, downtime and a buffer."""

from dataclasses import replace
from datetime import datetime, timedelta
from itertools import combinations_with_replacement, pairwise

import pytest

from solver.case import Cargo, Downtime
from solver.check import check, check_route
from solver.plan import Action, Plan, Stop
from solver.planning import decisions
from solver.planning.fitting.obstacles import Obstacles
from solver.planning.replanning.comparison import differences
from solver.planning.why import explain, repairing
from solver.planning.why.explain import impossible_cargoes, offers, reason_left_out, reasons_left_out
from solver.planning.why.remedies import Remedy, apply
from solver.planning.why.repairing import repairs
from solver.timing import timed
from solver.verdict import Rule
from tests.brute_force import all_voyages, berthed, best_plan
from tests.cases import at, harbour_case, plan, small_case, stops, window, with_cargo, with_ship

FIRST = plan(Big="+C1 -C1")
SEEDS = range(40)


def one_berth(first=(10, 10), second=(10, 12)):
    """Both cargoes load at P1 for 5 h. C1 is for Big and C2 for Small, and each can be there at 10 h."""
    case = decisions.one_ship_at_each_platform(small_case())
    case = with_cargo(case, "C1", volume=90_000, load_window=window(*first))
    return with_cargo(case, "C2", platform="P1", load_window=window(*second), pinned_ship="Small")


def small_offer(case, made=FIRST):
    return offers(case, made, "C2")[1]


def texts(case, made=FIRST):
    return [repair.change.text for repair in repairs(case, made, "C2")]


def test_the_new_ship_waits_its_turn():
    offer = small_offer(one_berth(second=(10, 20)))
    assert offer.plan.held_on("Small") == {stops("+C2")[0]: at(15)} and not offer.plan.held_on("Big")


def test_another_ship_is_held_back_and_later_let_go():
    case = one_berth(first=(10, 30))
    both = small_offer(case).plan
    assert both.held_on("Big") == {stops("+C1")[0]: at(15)} and check(case, both).valid
    far = replace(case.ship["Small"], name="Far", available_from=at(40))
    case = replace(case, ships=(*case.ships, far))
    case = with_cargo(case, "C2", pinned_ship=None, load_window=window(10, 60))
    assert not offers(case, both, "C2")[2].plan.held_on("Big")


def test_a_timing_that_runs_out_of_steps_is_a_refusal(monkeypatch):
    monkeypatch.setattr("solver.planning.fitting.harbour.MOST_STEPS", 0)
    offer = small_offer(one_berth(first=(10, 30)))
    assert offer.breach.rule is Rule.BERTHS and not offer.never


def test_a_taken_berth_is_named():
    offer = small_offer(one_berth())
    assert (offer.breach.rule, offer.never) == (Rule.BERTHS, False)
    assert offer.text == (
        "P1 is taken by Big until 4 Jan 15:00, so Small starts there 3 h after the load window of C2 closes"
    )
    reason = reason_left_out(one_berth(), FIRST, "C2")
    assert reason.startswith("P1 is overbooked. P1 has 1 berth") and reason.endswith(f"{offer.text}.")


def test_a_wait_that_makes_a_later_stop_late():
    case = with_cargo(one_berth(second=(10, 20)), "C2", discharge_window=window(20, 26))
    assert reason_left_out(case, FIRST, "C2") == (
        "No berth is free for it. In this plan, P1 is taken by Big until 4 Jan 15:00, and after that wait "
        "Small arrives at T 4 h after the discharge window of C2 closes."
    )


def test_the_next_place_is_tried_up_to_a_limit(monkeypatch):
    case = with_cargo(one_berth(second=(10, 60)), "C2", volume=20_000, discharge_window=window(20, 99))
    case = replace(
        case, cargoes=(*case.cargoes, Cargo("C3", "P1", "T", 1, window(15, 15), 1, window(26, 26), 1))
    )
    made = plan(Big="+C1 -C1", Small="+C3 -C3")
    assert small_offer(case, made).plan.stops_of("Small") == stops("+C3 -C3 +C2 -C2")
    monkeypatch.setattr(explain, "MOST_BERTHINGS", 1)
    assert small_offer(case, made).breach.rule is Rule.BERTHS


def test_one_clash_of_several_can_be_mended():
    case = with_cargo(one_berth(), "C2", volume=20_000)
    extra = Cargo("C3", "P1", "T", 1, window(50, 60), 1, window(60, 99), 1)
    case = replace(case, cargoes=(*case.cargoes, extra))
    after = offers(case, plan(Big="+C1 -C1 +C3 -C3", Small="+C2 -C2"), "C3")[1].plan
    assert after.carriers()["C3"] == "Small" and len(check(case, after).breaches) == 1


FREE = with_cargo(small_case(), "C2", platform="P1", load_window=window(10, 14), pinned_ship="Small")
CLOSED = decisions.close_site(FREE, "P1", at(12), at(20), "swell")
DOCKED = decisions.add_downtime(FREE, "Small", "T", at(0), at(6), "survey")
BUFFERED = with_cargo(FREE, "C2", buffer=6)


@pytest.mark.parametrize(
    ("case", "rule", "words"),
    [
        (
            CLOSED,
            Rule.CLOSURE,
            "P1 is closed from 4 Jan 12:00 to 4 Jan 20:00 (swell), and Small starts at P1 6 h",
        ),
        (DOCKED, Rule.DOWNTIME, "Small has a downtime at T from 4 Jan 00:00 to 4 Jan 06:00 (survey), and"),
        (
            decisions.add_downtime(FREE, "Small", "T", at(27), at(60)),
            Rule.DOWNTIME,
            "at least 2 h late for it",
        ),
        (BUFFERED, Rule.BUFFER, "2 h too late to keep a buffer of 6 h"),
        (
            with_ship(one_berth(), "Big", start="P1", alongside=True, available_from=at(13)),
            Rule.BERTHS,
            "P1 is taken by Big until 4 Jan 13:00",
        ),
        (
            replace(FREE, distances={**FREE.distances, ("T", "P1"): float("inf"), ("P1", "T"): 100}),
            Rule.CLOSED_LEG,
            "Small cannot sail to P1",
        ),
    ],
)
def test_what_bars_a_ship_in_every_plan(case, rule, words):
    offer = small_offer(case, Plan())
    assert offer.never and offer.breach.rule is rule and words in offer.text
    assert words in impossible_cargoes(case)["C2"]


def test_a_closure_in_the_way_of_this_plan_only():
    case = with_cargo(with_cargo(small_case(), "C1", load_window=window(10, 10)), "C2", pinned_ship="Big")
    case = decisions.close_site(
        with_cargo(case, "C2", load_window=window(10, 20)), "P2", at(18), at(24), "swell"
    )
    offer = offers(with_ship(case, "Big", frozen_stops=stops("+C1")), FIRST, "C2")[0]
    assert not offer.never and offer.text == (
        "P2 is closed from 4 Jan 18:00 to 5 Jan 00:00 (swell), "
        "so Big starts there 4 h after the load window of C2 closes"
    )


def test_the_legs_to_a_yard_are_in_the_extra_cost():
    case = replace(FREE, downtimes=(Downtime("Small", "P2", at(50), at(60)),))
    assert small_offer(case, Plan()).extra_cost == 1600  # it would have sailed the 100 miles to P2 anyway


def test_repairs_for_a_taken_berth():
    assert texts(one_berth()) == [
        "Give P1 another berth, 2 in all",
        "Keep the load window of C2 open 3 h longer",
        "Keep the load window of C1 open 5 h longer",
    ]


def test_a_late_ship_is_given_time_for_the_berth_as_well():
    case = with_ship(one_berth(), "Small", available_from=at(3))
    assert "Keep the load window of C2 open 3 h longer" in texts(case)


def test_repairs_for_a_closure_a_downtime_and_a_buffer():
    closure = "Shorten the closure of P1 from 4 Jan 12:00 to 4 Jan 20:00 (swell)"
    assert texts(CLOSED, Plan())[:2] == [f"{closure}: end it 6 h sooner", f"{closure}: begin it 3 h later"]
    assert "Cut the buffer of C2 by 2 h, to 4 h" in texts(BUFFERED, Plan())
    everywhere = replace(FREE, settings=replace(FREE.settings, buffer=6))
    assert "Cut the buffer in Settings by 2 h, to 4 h" in texts(everywhere, Plan())
    assert texts(DOCKED, Plan())[-2].endswith("(survey): end it 2 h sooner")


def test_a_short_closure_is_lifted():
    case = decisions.close_site(with_cargo(FREE, "C2", load_window=window(10, 10)), "P1", at(11), at(12))
    lifted = repairs(case, Plan(), "C2")[0]
    assert lifted.change.text.startswith("Lift the closure of P1") and not lifted.case.closures


@pytest.mark.parametrize(
    ("limit", "value"), [("MOST_MINUTES", 60), ("MOST_TRIALS", 0), ("MOST_BERTHINGS", 0)]
)
def test_the_limits_of_the_search_for_repairs(monkeypatch, limit, value):
    monkeypatch.setattr(repairing, limit, value)
    assert not [text for text in texts(one_berth()) if "window" in text]


@pytest.fixture(scope="module", params=SEEDS)
def harbour(request):
    case = harbour_case(request.param)
    return case, best_plan(case)


def test_no_obstacle_is_claimed_where_a_plan_exists(harbour):
    case, _ = harbour
    obstacles = Obstacles(case)
    for ship in case.ships:
        for route, _ in all_voyages(case, ship):
            for stop in route.stops:
                obstacle = obstacles.between(case.cargo[stop.cargo], ship)
                if obstacle and obstacle.rule is not Rule.FROZEN:
                    assert Rule.BERTHS in {breach.rule for breach in check(case, Plan((route,))).breaches}
                    waited = berthed(case, Plan((route,)))
                    assert waited is None


def with_downtimes(case, made, ship):
    voyage = check_route(case, case.ship[ship], made.stops_of(ship), made.held_on(ship))
    steps = list(made.stops_of(ship))
    for docking in reversed(voyage.dockings):
        steps.insert(docking.calls_before, docking.downtime)
    return steps


def every_move(case, best, cargo, ship):
    """Each valid plan in which the other stops keep their order, and their side of each downtime."""
    own = load, discharge = [Stop(cargo, action) for action in Action]
    rest = {name: [s for s in with_downtimes(case, best, name) if s not in own] for name in case.ship}
    steps = rest[ship]
    for i, j in combinations_with_replacement(range(len(steps) + 1), 2):
        routes, made = rest | {ship: [*steps[:i], load, *steps[i:j], discharge, *steps[j:]]}, Plan()
        for name, route in routes.items():
            held = {s: d.ends for d, s in pairwise(route) if isinstance(d, Downtime)}
            made = made.with_route(name, [s for s in route if isinstance(s, Stop)], held)
        if all(with_downtimes(case, made, n) == routes[n] for n in routes) and (made := berthed(case, made)):
            yield check(case, made).cost.total


def held_too_long(case, made, before):
    """A new hold that a minute less would do for."""
    for route in made.routes:
        for hold in set(route.held) - {old for other in before.routes for old in other.held}:
            held = made.held_on(route.ship) | {hold.stop: hold.not_before - timedelta(minutes=1)}
            sooner, now = check(case, made.with_route(route.ship, route.stops, held)), check(case, made)
            starts = [[call.start for v in verdict.voyages for call in v.calls] for verdict in (sooner, now)]
            sides = [
                [d.calls_before for v in verdict.voyages for d in v.dockings] for verdict in (sooner, now)
            ]
            if sooner.valid and starts[0] != starts[1] and sides[0] == sides[1]:
                return hold
    return None


def test_each_offer_is_the_cheapest_move_that_can_be_berthed(harbour):
    case, best = harbour
    before = check(case, best)
    assert tuple(reasons_left_out(case, best)) == before.left_out
    for cargo in case.cargo:
        for offer in offers(case, best, cargo):
            if offer.carries_it:
                continue
            if costs := list(every_move(case, best, cargo, offer.ship)):
                after = check(case, offer.plan)
                assert after.valid and after.cost.total == pytest.approx(min(costs))
                assert offer.extra_cost == pytest.approx(min(costs) - before.cost.total, abs=1e-6)
                assert not held_too_long(case, offer.plan, best)
            else:
                assert offer.plan is None and offer.breach


def test_each_repair_is_one_cell_that_works_and_no_less_would(harbour):
    case, best = harbour
    for cargo in check(case, best).left_out:
        for repair in repairs(case, best, cargo):
            change, after = repair.change, check(repair.case, repair.plan)
            assert after.valid and repair.plan.carriers() == best.carriers() | {cargo: repair.ship}
            changed = list(differences(case, repair.case))
            if repair.wholesale:
                assert len({difference.table for difference in changed}) == 1
                continue
            assert len(changed) == 1
            if change.size > 1 / 60 and change.remedy is Remedy.BUFFER:
                less = change.value + 1 / 60
            elif change.size > 1 / 60 and isinstance(change.value, datetime):
                later = change.remedy.endswith("from" if change.spell else "until")
                later = later and change.remedy is not Remedy.FROZEN_UNTIL
                less = change.value + timedelta(minutes=-1 if later else 1)
            else:
                continue
            nearly = apply(case, replace(change, value=less))
            if not check(nearly, timed(nearly, best) or best).breaches:
                assert not list(every_move(nearly, best, cargo, repair.ship)), change
