from dataclasses import replace

from solver.planning import decisions
from solver.planning.comparison import (
    CargoChange,
    Difference,
    Lifting,
    Outcome,
    Scenario,
    compare,
    differences,
)
from solver.planning.rolling import roll
from tests.cases import at, plan, small_case, stops, window, with_cargo, with_ship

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


def test_after_a_roll_only_delivered_cargo_has_changed():
    comparison = compare(BASE, Scenario("Later", *roll(BASE.case, BASE.plan, at(33))))
    assert [(change.cargo, change.outcome) for change in comparison.cargoes] == [("C1", Outcome.REMOVED)]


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
