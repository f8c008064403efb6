from dataclasses import replace

import pytest

from solver.planning import decisions
from solver.planning.replanning.changes import headline, what_changed
from solver.planning.replanning.comparison import (
    CargoChange,
    Difference,
    Lifting,
    Outcome,
    Scenario,
    compare,
    differences,
)
from solver.planning.replanning.rolling import roll
from tests.cases import at, plan, small_case, stops, window, with_cargo, with_ship
from tests.week import PLAN, URGENT, week

BASE = Scenario("Base", small_case(), plan(Big="+C1 +C2 -C1 -C2"))


def test_a_scenario_equals_itself():
    comparison = compare(BASE, BASE)
    assert not comparison.inputs and not comparison.cargoes
    assert {line.change for line in comparison.costs} == {0}


def test_each_changed_cell_is_listed():
    case = with_cargo(with_ship(small_case(), "Big", dp=False), "C1", load_window=window(10, 29))
    case = replace(
        case,
        settings=replace(case.settings, speed=11),
        forbidden=frozenset({("Big", "T")}),
        dp_limits={("Big", "P1"): None},
        distances={**case.distances, ("T", "P1"): 90},
    )
    assert list(differences(small_case(), case)) == [
        Difference("Fleet", "Big", "DP", "yes", "no"),
        Difference("Demand", "C1", "Load until", at(20), at(29)),
        Difference("Settings", "Speed (kn)", "Value", 10, 11),
        Difference("A", "Big", "T", None, 1),
        Difference("DP", "Big", "P1", None, "no"),
        Difference("Distances", "T", "P1", 100, 90),
    ]


def test_a_removed_ship_is_told_once():
    before = replace(small_case(), forbidden=frozenset({("Small", "T")}))
    after = replace(small_case(), ships=small_case().ships[:1])
    assert list(differences(before, after)) == [Difference("Fleet", "Small", "", "present", "absent")]


def test_cost_by_part_and_the_cargoes_that_changed():
    comparison = compare(BASE, Scenario("Split", small_case(), plan(Big="+C2 -C2", Small="+C1 -C1")))
    assert [line.change for line in comparison.costs] == [800, 500, -50, 0, 0, 1250]
    assert comparison.cargoes == (
        CargoChange("C1", Outcome.SHIP, Lifting("Big", at(10), at(32)), Lifting("Small", at(10), at(25))),
        CargoChange("C2", Outcome.TIME, Lifting("Big", at(17), at(36)), Lifting("Big", at(15), at(30))),
    )


@pytest.mark.parametrize("hours", [(0,), (33,), (12, 33), (5, 18, 500)])
@pytest.mark.parametrize("steadied", [{}, {"freeze_hours": 9, "keep_ships": 100}])
def test_rolling_alone_changes_nothing(hours, steadied):
    case, rest = decisions.close_site(BASE.case, "T", at(1), at(2)), BASE.plan
    earlier = replace(BASE, case=case)
    for hour in hours:
        case, rest = roll(case, rest, at(hour), **steadied)
    for comparison in (compare(earlier, later := Scenario("Later", case, rest)), compare(later, earlier)):
        assert not comparison.inputs and not comparison.cargoes
        assert {line.change for line in comparison.costs} == {0}
        assert (comparison.since, comparison.spent + comparison.costs[-1].first) == (at(hours[-1]), 2950)


def urgent():
    """At hour 36, 1,000 of the week remains. U1 adds 1,100 in fuel and 700 in berthing."""
    case, _ = roll(week(), PLAN, at(36))
    return replace(case, cargoes=(*case.cargoes, URGENT)), plan(Big="-C2", Small="+U1 -U1 +C3 -C3")


def test_what_remains_is_compared_with_what_would_have_remained():
    comparison = compare(Scenario("Monday", week(), PLAN), Scenario("Tuesday", *urgent()))
    assert headline(comparison) == "Tuesday costs 1,800 (180.0 %) more than Monday."
    assert what_changed(comparison) == [
        "Both are counted from 5 Jan 12:00, without the 4,800 that each had spent by then.",
        "In the case: U1 is new.",
        "In the plan: U1 goes on Small.",
        "In the cost: fuel +1,100, berthing +700.",
    ]


def test_a_move_is_told_with_and_without_its_charge():
    case, _ = roll(week(), PLAN, at(26), keep_ships=200)
    case = replace(case, settings=replace(case.settings, currency="$"))
    moved = Scenario("Moved", case, plan(Big="+C2 -C2 +C3 -C3"))
    assert what_changed(compare(Scenario("Monday", week(), PLAN), moved))[1:] == [
        "In the case: Currency is now $.",
        "In the plan: C3 moves from Small to Big.",
        "In the cost: fuel +$1,000, ship change +$200; +$1,000 without ship change.",
    ]


def test_what_was_spent_on_a_change_between_two_rolls_still_counts():
    comparison = compare(Scenario("Monday", week(), PLAN), Scenario("Friday", *roll(*urgent(), at(105))))
    assert (comparison.costs[-1].first, comparison.costs[-1].second) == (1000, 2800)
    assert [(c.cargo, c.outcome) for c in comparison.cargoes] == [("U1", Outcome.ADDED)]
    assert not comparison.inputs


def test_an_earlier_plan_that_cannot_be_rolled_is_compared_with_all_that_was_spent():
    broken = Scenario("Monday", with_ship(week(), "Big", capacity=10), PLAN)
    comparison = compare(broken, Scenario("Tuesday", *urgent()))
    assert (comparison.costs[-1].first, comparison.costs[-1].second) == (5800, 7600)
    assert [(found.row, found.column) for found in comparison.inputs] == [
        ("Big", "Capacity (m³)"),
        ("U1", ""),
    ]
    assert "Monday has no valid plan to roll forward" in what_changed(comparison)[0]


def test_a_scenario_without_a_plan():
    comparison = compare(BASE, Scenario("Unsolved", small_case()))
    assert (comparison.costs[-1].first, comparison.costs[-1].change, comparison.cargoes) == (2950, None, ())


def test_berths_buffers_closures_and_downtime():
    both = decisions.close_site(small_case(), "P2", at(1), at(2))
    before = decisions.close_site(decisions.close_site(both, "P1", at(0), at(9)), "T", at(0), at(1))
    after = decisions.add_downtime(
        decisions.close_site(both, "P1", at(0), at(6), "swell"), "Big", "T", at(90), at(99)
    )
    after = decisions.one_ship_at_each_platform(with_cargo(after, "C1", buffer=3))
    after = replace(after, settings=replace(after.settings, buffer=6))
    assert list(differences(before, after)) == [
        Difference("Demand", "C1", "Buffer (h)", None, 3),
        Difference("Sites", "P1", "Berths", None, 1),
        Difference("Sites", "P2", "Berths", None, 1),
        Difference("Closures", "P1, 4 Jan 00:00 to 4 Jan 09:00", "Until", at(9), at(6)),
        Difference("Closures", "P1, 4 Jan 00:00 to 4 Jan 09:00", "Reason", None, "swell"),
        Difference("Closures", "T, 4 Jan 00:00 to 4 Jan 01:00", "", "present", "absent"),
        Difference("Downtime", "Big, 7 Jan 18:00 to 8 Jan 03:00", "", "absent", "present"),
        Difference("Settings", "Buffer (h)", "Value", 0, 6),
    ]


def test_a_held_stop_is_a_change_of_time():
    held = BASE.plan.with_route("Big", BASE.plan.stops_of("Big"), {stops("-C2")[0]: at(50)})
    (change,) = compare(BASE, Scenario("Held", BASE.case, held)).cargoes
    assert (change.cargo, change.outcome, change.second.discharge) == ("C2", Outcome.TIME, at(50))
