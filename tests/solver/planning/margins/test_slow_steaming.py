from dataclasses import replace

import pytest

from solver.case import Downtime
from solver.check import HOUR, check
from solver.planning import slow_steaming_saving, steaming
from tests.brute_force import best_plan
from tests.cases import at, plan, random_case, small_case, window, with_cargo, with_ship


def waiting(opens, closes=100, **settings):
    """At 12.5 kn Big sails the 100 miles to P1 in 8 h, and burns (34 - 10) / 24 × 8 = 8 t above idle."""
    case = with_cargo(small_case(), "C1", load_window=window(opens, closes), discharge_window=window(0, 200))
    return replace(case, settings=replace(case.settings, speed=12.5, **settings))


def paces(case):
    return steaming(case, check(case, plan(Big="+C1 -C1")).voyages[0])


@pytest.mark.parametrize(
    ("case", "speed", "saved"),
    [
        (waiting(8), 12.5, 0),
        (waiting(10), 10, 8 * 0.36),
        (waiting(50), 10, 8 * 0.36),
        (waiting(20, minimum_speed=4), 5, 8 * 0.84),
        (waiting(9), 11.2, 8 * (1 - 0.896**2)),  # 11.11 is rounded up
        (waiting(20, 22, buffer=9.5, minimum_speed=4), 8, 8 * (1 - 0.64**2)),  # ready by 12.5
        (waiting(20, minimum_speed=13), 12.5, 0),
        (waiting(2, 4), 12.5, 0),  # late already
        (with_ship(waiting(20), "Big", fuel_idle=34), 12.5, 0),
        (with_ship(waiting(20), "Big", speed=20), 10, 5 * 0.75),
    ],
)
def test_a_leg_worked_by_hand(case, speed, saved):
    pace = paces(case).calls[0]
    assert (pace.speed, pace.fuel_saved) == (speed, pytest.approx(saved))
    assert abs(pace.arrival - at(100 / speed)) < HOUR / 1e6


def test_the_saving_of_a_plan_with_a_yard_and_an_end_position():
    """It loads at 10, ends its discharge at 27, is due in the yard at 37, and then has no wait to use."""
    case = with_ship(waiting(10), "Big", end="T", available_until=at(500))
    case = replace(case, downtimes=(Downtime("Big", "P2", at(37), at(60)),))
    found = paces(case)
    assert [pace.speed for pace in (*found.calls, *found.dockings, found.last_leg)] == [10, 12.5, 10, 12.5]
    assert found.dockings[0].arrival == at(37)
    saving = slow_steaming_saving(case, check(case, plan(Big="+C1 -C1")))
    assert (saving.fuel, saving.money, saving.co2, saving.share) == pytest.approx((5.76, 576, 17.93664, 0.18))


def test_no_advice_moves_handling_or_eats_the_buffer():
    slowed = 0
    for seed in range(8):
        case = random_case(seed, cargoes=3, ships=2)
        case = replace(case, settings=replace(case.settings, buffer=seed, minimum_speed=1))
        for voyage in check(case, best_plan(case)).voyages:
            for call, pace in zip(voyage.calls, steaming(case, voyage).calls, strict=True):
                assert (pace is None) == (call.leg.miles == 0)
                if pace and pace.fuel_saved:
                    slowed += 1
                    arrival = call.leg.departure + (call.leg.miles / pace.speed - 1e-6) * HOUR
                    assert arrival <= min(call.start, call.window.closes - seed * HOUR)
    assert slowed > 5
