from dataclasses import replace

import pytest

from solver.check import check
from solver.planning import decisions
from solver.planning.replanning.rolling import roll, usual_saving
from solver.planning.replanning.spending import deliveries, spent
from tests.brute_force import best_plan
from tests.cases import at, harbour_case, plan, random_case, stops, with_cargo
from tests.week import PLAN, week


def test_the_record_of_a_roll_by_hand():
    case, rest = roll(week(), PLAN, at(36))
    assert [(e.what, e.ship, e.cargo, e.when, e.cost) for e in case.record] == [
        ("load", "Small", "C1", at(10), 600),
        ("discharge", "Small", "C1", at(25), 1000),
        ("load", "Big", "C2", at(30), 1100),
        ("sailing", "Big", "", at(36), 1500),
        ("sailing", "Small", "", at(36), 600),
        ("rolled forward", "", "", at(36), 0),
    ]
    assert check(case, rest).cost.total == 1000


@pytest.mark.parametrize("seed", range(12))
def test_spent_and_remaining_are_the_plans_cost_over_several_rolls(seed):
    case = harbour_case(seed) if seed % 2 else random_case(seed, cargoes=4, decisions=True)
    rest = best_plan(case)
    whole, carried = check(case, rest).cost, set(rest.carriers())
    for hour in (7, 31, 32.5, 70, 2000):
        case, rest = roll(case, rest, at(hour), freeze_hours=seed % 3 * 12, keep_ships=seed % 4 * 100)
        verdict = check(case, rest)
        assert verdict.valid and (spent(case.record) + verdict.cost).parts() == pytest.approx(whole.parts())
        assert all(entry.cost >= 0 for entry in case.record)
    assert {entry.cargo for entry in deliveries(case.record)} == carried


def test_a_change_of_ship_is_spent_once_it_is_agreed():
    case = decisions.agree(week(), plan(Big="+C3 -C3"))
    case, rest = roll(
        replace(case, settings=replace(case.settings, change_cost=70)), PLAN, at(1), keep_ships=9
    )
    assert (spent(case.record).ship_change, check(case, rest).cost.ship_change) == (70, 0)


def test_a_steadied_roll_freezes_the_next_stops_and_agrees_the_ships():
    case, _ = roll(week(), PLAN, at(36), freeze_hours=65, keep_ships=200)
    assert [(s.frozen_stops, s.frozen_until) for s in case.ships] == [
        (stops("-C2"), None),
        (stops("+C3"), None),
    ]
    assert ([c.agreed_ship for c in case.cargoes], case.settings.change_cost) == (["Big", "Small"], 200)
    assert roll(case, plan(Big="-C2", Small="+C3 -C3"), at(37), freeze_hours=1)[0].ship["Small"].frozen_stops
    with pytest.raises(ValueError, match="0 or more"):
        roll(week(), PLAN, at(36), keep_ships=-1)


def test_the_usual_saving_is_a_tenth_of_a_cargos_cost_or_the_cases_own():
    case = with_cargo(week(), "C1", spot_cost=1e9)
    assert usual_saving(case, PLAN) == usual_saving(case, plan(Big="+C2 -C2", Small="+C3 -C3")) == 200
    assert usual_saving(replace(case, settings=replace(case.settings, change_cost=75)), PLAN) == 75
