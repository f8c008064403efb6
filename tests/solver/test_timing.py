import random
from dataclasses import replace
from datetime import timedelta

import pytest

from solver import sequencing, timing
from solver.case import Downtime
from solver.check import check
from solver.plan import Plan
from solver.timing import retime, timed
from solver.verdict import Rule
from tests.brute_force import all_voyages, berthed
from tests.cases import at, harbour_case, held, plan, rivals, small_case, window, with_cargo

APART = plan(Big="+C1 -C1", Small="+C2 -C2")


def test_the_later_ship_waits_and_no_longer_than_it_must():
    assert timed(rivals(), APART) == held(APART, "+C2", 15)
    assert timed(rivals(), held(APART, "+C2", 30)) == held(APART, "+C2", 15)
    assert timed(rivals(), plan(Big="+C1 -C1")) == plan(Big="+C1 -C1")


def test_the_earlier_ship_waits_if_the_later_cannot():
    case = with_cargo(rivals(), "C2", load_window=window(12, 13))
    assert timed(case, APART) == held(APART, "+C1", 17)


def test_a_clash_that_no_timing_mends_stays():
    case = with_cargo(
        with_cargo(rivals(), "C2", load_window=window(12, 13)), "C1", load_window=window(10, 16)
    )
    assert timed(case, APART) is None
    assert [breach.rule for breach in check(case, retime(case, APART)).breaches] == [Rule.BERTHS]


def test_a_stop_is_put_after_the_downtime_that_it_cannot_precede():
    case = with_cargo(small_case(), "C2", load_window=window(15, 70), discharge_window=window(20, 99))
    case, twice = (
        replace(case, downtimes=(Downtime("Big", "P2", at(40), at(50)),)),
        plan(Big="+C1 -C1 +C2 -C2"),
    )
    assert timed(case, twice) == held(twice, "+C2", 50)


def test_a_search_that_runs_out_of_steps_gives_no_timing(monkeypatch):
    monkeypatch.setattr(sequencing, "MOST_STEPS", 0)
    monkeypatch.setattr(timing, "RETIMING_STEPS", 0)
    assert timed(rivals(), APART) is None
    assert retime(rivals(), APART) == APART


def some_plans(case, rng, count):
    routes = [[route for route, _ in all_voyages(case, ship)] for ship in case.ships]
    for _ in range(count):
        chosen, carried = [], set()
        for choices in rng.sample(routes, len(routes)):
            free = [route for route in choices if not carried & {stop.cargo for stop in route.stops}]
            chosen += [rng.choice(free)] if free else []
            carried |= {stop.cargo for route in chosen for stop in route.stops}
        if all(breach.rule is Rule.BERTHS for breach in check(case, Plan(tuple(chosen))).breaches):
            yield Plan(tuple(chosen))


def test_it_finds_a_timing_whenever_there_is_one_and_holds_nothing_back_needlessly():
    mended = hopeless = 0
    for seed in range(60):
        case = harbour_case(seed)
        for drawn in some_plans(case, random.Random(seed), 12):
            found = timed(case, drawn)
            assert (found is None) == (berthed(case, drawn) is None)
            hopeless += found is None
            if found is not None:
                mended += not check(case, drawn).valid
                assert check(case, found).valid
                assert check(case, found).cost.total == pytest.approx(check(case, drawn).cost.total)
                for route in found.routes if not case.downtimes else ():
                    for one in route.held:
                        sooner = found.held_on(route.ship) | {one.stop: one.not_before - timedelta(minutes=1)}
                        assert not check(case, found.with_route(route.ship, route.stops, sooner)).valid
    assert mended >= 30 and hopeless >= 10
