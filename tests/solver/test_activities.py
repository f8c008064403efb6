from dataclasses import replace
from itertools import pairwise

import pytest

from solver.activities import Doing, activities, berth_lanes
from solver.case import Closure, Downtime
from solver.check import HOUR, check
from solver.plan import Plan
from solver.stays import overfull, stays
from solver.timing import retime
from tests.cases import START, at, harbour_case, plan, small_case, stops, window, with_cargo, with_ship

BOTH = plan(Big="+C1 -C1", Small="+C2 -C2")


def one_platform(berths=1):
    case = with_cargo(small_case(), "C2", platform="P1", load_window=window(12, 40))
    return replace(case, sites=tuple(replace(s, berths=berths) if s.name == "P1" else s for s in case.sites))


def held(hours):
    return BOTH.with_route("Small", stops("+C2 -C2"), {stops("+C2")[0]: at(hours)})


def log(case, routes, ship):
    found = activities(case, check(case, routes).voyages)[ship]
    return [(activity.doing, (activity.end - START) / HOUR) for activity in found]


def test_a_wait_is_split_by_its_reasons():
    case = replace(one_platform(), closures=(Closure("P1", at(18), at(22)),))
    case = with_cargo(case, "C2", load_hours=4)
    assert log(case, held(15), "Small")[:5] == [
        (Doing.SAILING_EMPTY, 10),
        (Doing.AWAITING_WINDOW, 12),
        (Doing.AWAITING_BERTH, 18),
        (Doing.AWAITING_CLOSURE, 22),
        (Doing.LOADING, 26),
    ]
    wait = activities(case, check(case, held(15)).voyages)["Small"][2]
    assert [(stay.ship, stay.end) for stay in wait.behind] == [("Big", at(15))]


@pytest.mark.parametrize("berths", [2, None])
def test_a_hold_is_not_blamed_on_berths_that_are_free(berths):
    assert log(one_platform(berths), held(15), "Small")[2] == (Doing.HELD_BACK, 15)


def test_a_freeze_holds_a_stop_back():
    case = with_ship(one_platform(None), "Small", frozen_until=at(14))
    assert log(case, BOTH, "Small")[1:3] == [(Doing.AWAITING_WINDOW, 12), (Doing.HELD_BACK, 14)]


def test_a_ship_sails_to_its_downtime_and_waits_for_it():
    case = replace(small_case(), downtimes=(Downtime("Small", "P1", at(30), at(50)),))
    assert log(case, Plan(), "Small") == [
        (Doing.SAILING_EMPTY, 10),
        (Doing.AWAITING_DOWNTIME, 30),
        (Doing.DOWNTIME, 50),
    ]


@pytest.mark.parametrize("seed", range(40))
def test_activities_fill_each_voyage_and_lanes_overflow_only_with_a_clash(seed):
    case = harbour_case(seed)
    routes = Plan()
    for number, cargo in enumerate(case.cargoes):
        ship = case.ships[number % len(case.ships)].name
        routes = routes.with_route(ship, routes.stops_of(ship) + stops(f"+{cargo.name} -{cargo.name}"))
    for tried in (routes, retime(case, routes)):
        voyages = check(case, tried).voyages
        for voyage, found in zip(voyages, activities(case, voyages).values(), strict=True):
            assert all(abs(a.end - b.start) / HOUR < 1e-6 for a, b in pairwise(found))
            hours = sum((activity.end - activity.start) / HOUR for activity in found)
            assert hours == pytest.approx((voyage.finish - case.ship[voyage.ship].available_from) / HOUR)
        every = stays(case, voyages)
        lanes = berth_lanes(case, every)
        assert sum(len(lane) for site in lanes.values() for lane in site) == len(every)
        overflowing = {site for site in lanes if len(lanes[site]) > (case.site[site].berths or 99)}
        assert overflowing == {stay.site for stay, _ in overfull(case, every)}
