import random
from dataclasses import replace
from datetime import datetime, timedelta

import pytest

from solver.case import Cargo, Window
from solver.check import HOUR, check
from solver.plan import Action, Plan
from solver.planning import decisions
from solver.planning.committed import lateness
from solver.planning.committed.accepting import accept_delays, accepted_delays, delay_text
from solver.planning.committed.commitments import ConflictError, conflicts
from solver.record import Happening
from tests.cases import at, harbour_case, plan, small_case, stops, window, with_cargo, with_ship, with_site


def laden(free=71):
    """Big lies at P1, 10 h from T, with C1 on board. It discharges in 4 h, and by hour 80."""
    case = with_ship(small_case(), "Big", start="P1", available_from=at(free))
    return with_cargo(case, "C1", on_board_of="Big")


def both_laden():
    """Big reaches T's one berth at 81, and Small at 82. Big needs it for 10 h, and Small for 4."""
    case = with_cargo(laden(), "C1", discharge_hours=10)
    case = with_ship(with_cargo(case, "C2", on_board_of="Small"), "Small", start="P2", available_from=at(72))
    return with_site(case, "T", berths=1)


def accepted(case, start=None):
    case, rest = accept_delays(case, start)
    assert check(case, rest).valid
    return case, [(entry.cargo or entry.what, entry.hours) for entry in accepted_delays(case)]


def test_a_case_that_is_on_time_is_left_alone():
    best = plan(Big="+C1 +C2 -C1 -C2")
    assert accept_delays(small_case(), best) == (small_case(), best)


def test_only_the_missed_window_moves():
    case, delays = accepted(laden())
    assert case == with_cargo(laden(), "C1", discharge_window=window(20, 81)) and delays == [("C1", 1)]
    assert delay_text(case.record[0]) == (
        "C1 is 1 h late: its discharge window at T is extended from 7 Jan 08:00 to 7 Jan 09:00 for Big"
    )


def test_a_second_delay_is_counted_from_the_first_window():
    assert accepted(with_ship(accepted(laden())[0], "Big", available_from=at(73)))[1] == [("C1", 3)]


def test_a_window_that_is_moved_back_is_listed_no_more():
    case = with_cargo(accepted(laden())[0], "C1", discharge_window=window(20, 80))
    assert not list(accepted_delays(case))


def test_the_order_with_the_fewest_late_hours_is_taken():
    case = with_cargo(with_cargo(laden(), "C1", discharge_hours=9), "C2", on_board_of="Big")
    assert accepted(case, plan(Big="-C1 -C2"))[1] == [("C2", 1), ("C1", 5)]  # and not 1 and 10


def test_many_cargoes_on_board_are_ordered_too():
    cargoes = (
        Cargo(f"K{n}", "P1", "T", 1000, window(0, 1), 1, window(0, 86 - n), 1, on_board_of="Big")
        for n in range(7)
    )
    assert accepted(replace(laden(), cargoes=tuple(cargoes)))[1] == [(f"K{6 - n}", 1) for n in range(7)]


def test_a_late_frozen_loading_knocks_on_to_its_discharge():
    case = with_ship(small_case(), "Big", available_from=at(60), frozen_stops=stops("+C1"))
    assert accepted(case)[1] == [("C1", 50), ("C1", 5)]


def test_a_buffer_is_given_up_before_a_window_moves():
    case = with_ship(small_case(), "Big", available_from=at(10), frozen_stops=stops("+C1"))
    case = with_cargo(case, "C1", discharge_window=window(20, 37), buffer=6)  # it arrives at 35
    assert accepted(case)[0] == with_cargo(case, "C1", buffer=2)


def test_a_closure_is_waited_out():
    assert accepted(decisions.close_site(laden(60), "T", at(72), at(90)))[1] == [("C1", 10)]


def test_the_quicker_ship_goes_first_at_a_berth():
    assert accepted(both_laden())[1] == [("C1", 6), ("C2", 2)]  # and not 1 and 11


def test_past_the_budget_first_come_is_first_served(monkeypatch):
    monkeypatch.setattr(lateness, "MOST_STEPS", 0)
    assert accepted(both_laden())[1] == [("C1", 1), ("C2", 11)]


def test_a_ship_that_is_alongside_keeps_its_berth():
    case = with_ship(with_site(laden(60), "T", berths=1), "Small", alongside=True, available_from=at(83))
    assert accepted(case)[1] == [("C1", 3)]


def test_a_ship_is_kept_until_it_has_finished():
    case, delays = accepted(with_ship(laden(60), "Big", available_until=at(72), end="P2"))
    assert case.ship["Big"].available_until == at(84) and delays == [(Happening.KEPT_LONGER, 12)]


def test_a_missed_downtime_keeps_its_length_and_pushes_the_next():
    case = decisions.add_downtime(laden(60), "Big", "T", at(71), at(91))
    case, delays = accepted(decisions.add_downtime(case, "Big", "P1", at(102), at(110)))
    assert [(d.begins, d.ends) for d in case.downtimes] == [(at(74), at(94)), (at(104), at(112))]
    assert delays == [(Happening.DOWNTIME_PUT_OFF, 3), (Happening.DOWNTIME_PUT_OFF, 2)]


def test_a_ship_that_is_kept_longer_meets_a_downtime_beyond_its_time():
    case = decisions.add_downtime(
        with_ship(laden(60), "Big", available_until=at(71)), "Big", "T", at(72), at(80)
    )
    assert accepted(case)[0].downtimes[0].begins == at(74)


@pytest.mark.parametrize(
    "case",
    [
        with_ship(laden(), "Big", out_of_service=True),
        with_ship(laden(), "Big", capacity=10),
        decisions.close_site(laden(), "T", at(0), datetime(2200, 1, 1)),
        decisions.close_site(both_laden(), "T", at(0), datetime.max),
        with_cargo(laden(), "C1", barred_ships=frozenset({"Big"})),
    ],
)
def test_what_time_cannot_cure_is_still_refused(case):
    with pytest.raises(ConflictError):
        accept_delays(case)


@pytest.mark.parametrize("seed", range(40))
def test_no_window_moves_further_than_it_must(seed):
    rng, case = random.Random(seed), harbour_case(seed)
    for cargo in case.cargoes:
        ship = rng.choice(case.ships)
        trial = with_cargo(case, cargo.name, on_board_of=ship.name)
        trial = with_ship(trial, ship.name, available_from=ship.available_from + rng.randint(0, 60) * HOUR)
        if lateness.least_late(trial, Plan()):
            case = trial
    case = accepted(case)[0]
    for entry in (entry for entry in case.record if entry.what is Happening.LATE_DISCHARGE):
        moved = case.cargo[entry.cargo].window(Action.DISCHARGE)
        sooner = Window(moved.opens, moved.closes - timedelta(minutes=1))
        assert conflicts(with_cargo(case, entry.cargo, discharge_window=sooner))
